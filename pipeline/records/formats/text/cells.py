"""The cells of a line of text: what separates them, and each as a number."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

MISSING = frozenset(
    {"", "-", "--", "---", "?", "nan", "-nan", "+nan", "na", "n/a", "n.a.", "null", "none", "nat", "-nan(ind)"}
    | {"inf", "+inf", "-inf", "infinity", "-infinity", "1.#inf", "-1.#inf", "1.#qnan", "-1.#ind", "overflow"}
    | {"#n/a", "#nv", "#value!", "#div/0!", "#num!", "#ref!", "#name?", "#null!", "#wert!", "#zahl!", "#valeur!"}
    | {"<na>", "nan(ind)", "1.#qnan0", "-1.#qnan0", "-1.#ind00", "1.#inf00", "-1.#inf00", "over", "+over", "-over"}
)
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][+-]?\d+)?")
# Fortran drops the letter from an exponent of three digits.
_BARE_EXPONENT = re.compile(r"([+-]?\d?\.\d+)([+-]\d{3})")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’ \u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WHOLE = re.compile(r"[+-]?[0-9]{1,3}")
_MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-zA-Z]{0,6}"
DATE = re.compile(
    r"\d{1,4}[-/.](?:\d{1,2}|[A-Za-z]{3})[-/.]\d{1,4}"
    rf"|{_MONTH}[-/. ]+\d{{1,2}}[-/., ]+(?:\d\d){{1,2}}|\d{{1,2}}[-/. ]+{_MONTH}[-/., ]+\d{{4}}"
)
STAMP = re.compile(
    rf"(?:(?P<date>{DATE.pattern})[T\s_,-]+|(?P<days>\d{{1,5}}) days?,? )?"
    r"(?:(?P<hour>\d{1,3}):)?(?P<minute>\d{1,2}):(?P<second>\d{1,2}(?:[.,]\d*|:\d{3}|:\d{6})?)"
    r"\s*(?P<half>[AaPp][Mm])?\s*(?P<zone>Z|UTC|[+-]\d\d:?\d\d)?"
)
COMMENT_MARKS = ("#", "%", "//", "```")
_SEPARATORS = ("\t", ";", "|", ",")
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
# In Fortran's fixed widths, a minus sign may take the only space between two numbers.
_TOUCHING = re.compile(r"-(?<=\d-)(?=\d*\.\d)")
_LETTER = re.compile(r"[^-+.\dEeDd]")
_SAMPLE_CHARACTERS = 30_000


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or a program's word for no value."""
    return cell.lower() in MISSING or not cell.strip("*")


def is_number(cell: str) -> bool:
    """With either decimal mark, with grouped thousands, or as Fortran writes it."""
    cell = cell.replace("−", "-")
    return len(cell) < 400 and bool(
        _PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell) or _BARE_EXPONENT.fullmatch(cell)
    )


def is_stamp(cell: str) -> bool:
    """Whether the cell is a clock time, with or without a date."""
    return ":" in cell and bool(STAMP.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Whether the cell is a number or a clock time."""
    return is_number(cell) or is_stamp(cell)


def to_number(cell: str, decimal: str | None, *, stated: bool = False) -> float:
    """NaN where the cell marks a missing value. The ValueError says what else is wrong.

    `decimal` is the file's decimal mark, None where it cannot be told; `stated` says that the user gave it.
    """
    cell = cell.strip().replace("−", "-")
    if is_missing(cell):
        return math.nan
    if not is_number(cell):
        raise ValueError(f"'{cell[:40]}' is not a number")
    if _EITHER.fullmatch(cell) and (decimal is None or decimal not in cell):
        digits = re.sub("[.,]", "", cell)
        if stated:
            return float(digits)
        raise ValueError(f"'{cell}' is ambiguous: it may be {cell.replace(',', '.')} or {digits}")
    if not _PLAIN.fullmatch(cell):
        grouped = _GROUPED.fullmatch(cell)
        cell = cell.replace(grouped[1], "") if grouped else _BARE_EXPONENT.sub(r"\1e\2", cell)
    return float(cell.replace(",", ".").lower().replace("d", "e"))


def may_group_thousands(columns: Sequence[Sequence[str]]) -> bool:
    """Whether the numbers look whole, so that 1.006 among 980 and 995 may be a thousand and six."""
    whole = False
    for cells in columns:
        plain = [int(cell) for cell in cells if _WHOLE.fullmatch(cell)]
        marked = [cell for cell in cells if ("." in cell or "," in cell) and is_number(cell)]
        if not all(map(_EITHER.fullmatch, marked)) or len(plain) < len(marked) / 10:
            return False
        whole |= len(set(plain)) > 4 and (bool(marked) or plain != sorted(plain))
    return whole


def decimal_mark(cells: Iterable[str], separator: str | None) -> str | None:
    """The mark that most numbers show unambiguously; None where all that have a comma are like 1,234."""
    sure, ambiguous = {".": 0, ",": 0}, {".": 0, ",": 0}
    for cell in cells:
        mark = cell[max(cell.rfind("."), cell.rfind(","))] if "." in cell or "," in cell else None
        if mark and is_number(cell):
            if cell.count(mark) > 1:
                sure["." if mark == "," else ","] += 1
            else:
                (ambiguous if _EITHER.fullmatch(cell) else sure)[mark] += 1
    if any(sure.values()):
        return "," if sure[","] > sure["."] else "."
    if ambiguous[","]:
        return "," if separator == ";" and not ambiguous["."] else None
    return "."


def split(line: str, separator: str | None) -> list[str]:
    """The line's cells, without their quotes. No separator means any spaces."""
    if separator is None:
        if _TOUCHING.search(line):
            line = re.sub(
                r"\S+", lambda word: word[0] if _LETTER.search(word[0]) else _TOUCHING.sub(" -", word[0]), line
            )
        return [quoted or word for quoted, word in _WORD.findall(line)]
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        # Under a separator that is not the file's, a quoted line end lies outside any quoted cell.
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def is_comment(line: str) -> bool:
    """Whether the line starts with a comment's mark. A spreadsheet's `#N/A` is none."""
    line = line.lstrip()
    return line.startswith(COMMENT_MARKS) and not (line[0] == "#" and is_missing(re.split(r"[\s,;|]", line)[0]))


def find_separator(lines: Sequence[str]) -> str | None:
    """The separator that most of the last lines hold, and that leaves the least text among their cells."""
    filled = [line for line in lines if line.strip(" \t,;|")]
    if filled and (declared := re.fullmatch(r'"?sep=([^"\w])"?\s*', filled[0])):
        return declared[1]
    sample = last_lines([line for line in filled if not is_comment(line)])
    sample = [line for line in sample if re.search(r"\d", line)] or sample
    held = [s for s in _SEPARATORS if sum(len(split(line, s)) > 1 for line in sample) > 0.5 * len(sample)]
    if not held:
        return None
    best = min(held, key=lambda separator: _text_left(sample, separator))
    if best == "," and _is_one_column_with_decimal_commas(filled):
        return None
    return None if _text_left(sample, None) < _text_left(sample, best) / 4 else best


def last_lines(lines: Sequence[str]) -> list[str]:
    """Enough of the last lines to show what a row looks like."""
    sample: list[str] = []
    size = 0
    for line in reversed(lines[-100:]):
        sample.append(line)
        size += len(line)
        if size > _SAMPLE_CHARACTERS and len(sample) >= 3:
            break
    return sample[::-1]


def _text_left(lines: Sequence[str], separator: str | None) -> int:
    cells = (cell for line in lines for cell in split(line, separator))
    return sum(len(cell) for cell in cells if not (is_value(cell) or is_missing(cell) or DATE.fullmatch(cell)))


def _is_one_column_with_decimal_commas(lines: Sequence[str]) -> bool:
    numbers = [bool(re.fullmatch(r"\s*[+-]?[\d.]+(,\d+([eE][+-]?\d+)?)?\s*", line)) for line in lines]
    if True not in numbers or sum(numbers) < 0.8 * (len(lines) - numbers.index(True)):
        return False
    first = numbers.index(True)
    widths = Counter(line.count(",") for line in lines[first:])
    if any(re.search(r"(^|\s|-)0\.|\.(\d{1,2}|\d{4,}),", line) for line in lines[first:]):
        return False
    return len(split(lines[first - 1], ",")) == 1 if first else len(widths) > 1
