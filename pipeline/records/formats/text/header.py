"""Which rows of a table are titles, names, units and data."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from flumeloads.pipeline.records.columns.names import is_time_name, may_be_time
from flumeloads.pipeline.records.columns.units import is_unit
from flumeloads.pipeline.records.formats.text.cells import is_comment, is_missing, is_number, is_stamp, is_value, split

Row = list[str]
_ROWS_IN_A_RUN = 3
_TIME_OF_DAY = re.compile(r"(?<![\d+])(?<!\d:)([01]?\d|2[0-3]):([0-5]\d):([0-5]\d(?:[.,]\d+)?)(?!\d|:\d)\s*([ap]m\b)?")
_START_LABELS = (r"start|begin|d[eé]but|ini[cz]io|\bt0\b", r"date|time|zeit|datum|record|acqui")
_OTHER_TIMES = re.compile(r"\bend|stop|finish|dura|dauer|length|elapsed|interval|step|export|save|modif|print|calib")


@dataclass(frozen=True)
class RowPattern:
    """What a row of data looks like."""

    width: int
    value_columns: tuple[int, ...]

    def fits(self, row: Row) -> bool:
        if len(trimmed(row)) > self.width + 1 or len(row) <= max(self.value_columns, default=0):
            return False
        cells = [row[column] for column in self.value_columns]
        return any(map(is_value, cells)) and all(is_value(cell) or is_missing(cell) for cell in cells)


@dataclass(frozen=True)
class Header:
    labels: Row
    units: list[str | None]
    names_row: int | None
    end: int
    """The first row below the names and their units."""


def stated_start_s(lines: Sequence[str]) -> float | None:
    """The time of day at which the lines above a table say that it starts. A label that names a start comes first."""
    stated = []
    for line in map(str.casefold, lines):
        if (clock := _TIME_OF_DAY.search(line)) and not _OTHER_TIMES.search(label := line[: clock.start()]):
            hours = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
            stated.append((label, 3600 * hours + 60 * int(clock[2]) + float(clock[3].replace(",", "."))))
    return next((at for words in _START_LABELS for label, at in reversed(stated) if re.search(words, label)), None)


def trimmed(row: Row) -> Row:
    """The row without the empty cells at its end."""
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return row[:end]


def find_shape(sample: Sequence[Row]) -> RowPattern | None:
    """The shape of most of the rows that hold numbers; None if none does."""
    counts = [sum(map(is_value, row)) for row in sample]
    rows = [row for row, count in zip(sample, counts, strict=True) if count and 2 * count >= counts[-1]]
    if not rows:
        return None
    length = Counter(len(row) for row in reversed(rows)).most_common(1)[0][0]
    rows = [row for row in rows if len(row) == length]
    columns = [[cell for cell in cells if not is_missing(cell)] for cells in zip(*rows, strict=True)]
    values = tuple(index for index, cells in enumerate(columns) if 2 * sum(map(is_value, cells)) > len(cells))
    return RowPattern(max(len(trimmed(row)) for row in rows), values) if values else None


def first_data_row(row_at: Callable[[int], Row], count: int, shape: RowPattern) -> int | None:
    """Where the first run of rows of that shape starts. Blank rows do not break a run."""
    run: list[int] = []
    longest: list[int] = []
    for index in range(count):
        if any(row := row_at(index)):
            run = [*run, index] if shape.fits(row) else []
            longest = run if len(run) > len(longest) else longest
            if len(run) == _ROWS_IN_A_RUN:
                break
    return longest[0] if longest else None


def find_header(above: Sequence[Row], shape: RowPattern, *, prefer_first: bool = False) -> Header:
    """The best row of names among the rows above the data, and the row of units below it.

    Among equals the last wins. Where a row of data may be all text, `prefer_first` takes the first below a blank row.
    """
    scores: dict[int, tuple[int, ...]] = {}
    paragraph = 0
    for index, row in enumerate(above):
        paragraph += bool(shape.value_columns) and (not any(row) or not prefer_first or shape.width == 1)
        names = [cell for cell in row if cell]
        if not names or len(row) < shape.width or len(trimmed(row)) > max(shape.width + 1, 4 * shape.width):
            continue
        timed = not prefer_first and any(is_time_name(name) or may_be_time(name, None) for name in names)
        numeric = 2 * sum(map(is_number, names)) >= len(names) and not (is_time_name(names[0]) or names[0] == "t")
        if numeric or any(is_stamp(name) or name.split()[:1] == ["="] for name in names):
            continue
        if scores and is_unit_row(row):
            continue
        filled = min(len(set(names) if shape.value_columns else names), shape.width)
        has_units = index + 1 < len(above) and is_unit_row(above[index + 1])
        named = sum(not is_number(name) for name in names) > 1
        whole = 2 * filled > shape.width
        scores[index] = (whole, named, not all(map(is_unit, names)), timed, filled, has_units, paragraph, -index)
    if not scores:
        return Header([""] * shape.width, [None] * shape.width, None, 0)
    best = max(scores, key=lambda index: scores[index])
    width = max(shape.width, len(trimmed(above[best])))
    below = next((index for index in range(best + 1, len(above)) if is_unit_row(above[index])), None)
    if below is None and best + 1 < len(above) and _has_unit_of_time(above[best], above[best + 1]):
        below = best + 1
    if below is None and best and len(over := above[best - 1]) >= width and all(map(is_unit, over[:width])):
        return Header(above[best][:width], [_unit_in(cell) for cell in over[:width]], best, best + 1)
    if below is None or (prefer_first and any(map(any, above[best + 1 : below]))):
        return Header(above[best][:width], [None] * width, best, best + 1)
    units = [_unit_in(cell) for cell in (above[below] + [""] * width)[:width]]
    return Header(above[best][:width], units, best, below + 1)


def is_unit_row(row: Row) -> bool:
    """Whether at least half of its cells are units, and none is a number."""
    cells = [cell for cell in row if cell]
    units = sum(is_unit(cell) or bool(re.fullmatch(r"\[.*\]|\(.*\)", cell)) for cell in cells)
    return bool(cells) and 2 * units >= len(cells) and not any(map(is_number, cells))


def _has_unit_of_time(names: Row, row: Row) -> bool:
    """A row of units that are mostly unknown still shows itself under the time."""
    return any(is_time_name(name) and cell and may_be_time(name, cell) for name, cell in zip(names, row, strict=False))


def _unit_in(cell: str) -> str | None:
    unit = cell.strip("[]() ")
    return None if unit.lower() in ("", "-", "unit", "units") else unit


def with_wrapped_names_joined(lines: Sequence[str]) -> list[str]:
    """A spreadsheet quotes a name that runs over several lines. The lines keep their number."""
    joined = list(lines)
    for at in range(len(joined) - 1):
        opened = joined[at].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', joined[at])
        if opened and any('"' in line for line in lines[at + 1 : at + 3]):
            joined[at], joined[at + 1] = "", f"{joined[at]} {joined[at + 1]}"
    return joined


def split_names(line: str, separator: str | None, width: int) -> Row:
    """A line above the data, split into `width` cells if there is a way: names may hold spaces."""
    if is_comment(line) and not re.match(r"\s*[#%][\t,;|]", line):
        line = line.lstrip().lstrip("#%/`").lstrip(" ")
    # Tecplot and Fluent wrap their lists of names.
    line = re.sub(r'(?i)^\s*variables\s*=\s*|^\((".*")\)\s*$', r"\1", line)
    cells = split(line, separator)
    if separator is not None and len(cells) > 1:
        return cells
    if separator is None and width == 1:
        return [line.strip().strip('"')]
    unsplit = cells if separator else [line.strip()]
    if len(line) > 100 * width or len(line.split()) > 10 * width:
        return unsplit
    return next((way for way in _ways_to_split(line.strip()) if len(way) == width), unsplit)


def _ways_to_split(line: str) -> Iterator[Row]:
    for separator in ",;":
        yield split(line, separator)
    if '"' not in line:
        yield re.split(r"\s*\t\s*|\s{2,}", line)
    words = split(re.sub(r"\[[^\]]*\]|\([^)]*\)", lambda unit: unit[0].replace(" ", "\u00a0"), line), None)
    if is_unit_row(words):
        yield words
    with_units = _joined(words, lambda word, _: word.startswith(("[", "(")))
    yield with_units
    yield _joined(words, lambda word, _: word.startswith(("[", "(")) or word.isdigit())
    yield _joined(words, lambda _, last: not last.endswith(("]", ")")) and not is_time_name(last))
    yield _joined(with_units, lambda word, last: "[" not in last and "(" not in last)
    yield _joined(with_units, lambda word, last: not is_time_name(last) and not re.search(r"[\d\])]$", last))
    yield _joined(words, lambda word, _: is_unit(word))


def _joined(words: Row, belongs_to_last: Callable[[str, str], bool]) -> Row:
    names: Row = []
    for word in words:
        if names and belongs_to_last(word, names[-1]):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return [name.replace("\u00a0", " ") for name in names]
