"""The layout of a record in delimited text, found from its first lines."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.names import is_time_name, numbered, split_unit
from flumeloads.pipeline.records.formats.text.cells import (
    DATE,
    decimal_mark,
    find_separator,
    is_comment,
    is_missing,
    is_stamp,
    is_value,
    last_lines,
    may_group_thousands,
    split,
)
from flumeloads.pipeline.records.formats.text.header import (
    Header,
    Row,
    RowPattern,
    find_header,
    find_shape,
    first_data_row,
    split_names,
    trimmed,
    with_wrapped_names_joined,
)
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

SAMPLE_LINES = limits.HEADER_LINES + 100
_HEAD_CELLS = 20_000
_START_ROWS, _MOST_HEADER_ROWS = 20, 3
_REMARKS = re.compile(r"comment|kommentar|note|remark|event|marker|status|flag", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    separator: str | None
    decimal: str | None
    decimal_is_stated: bool
    labels: Row
    units: list[str | None]
    value_columns: tuple[int, ...]
    """The columns that hold numbers or times, or that have a name and are empty so far."""
    above: list[str]
    """The lines above the data."""
    head: list[Row]
    """The first rows of data."""
    ragged: bool = False
    """Whether a row may leave out its last cells."""


def find_layout(path: Path, lines: Sequence[str], options: Reading, log: Log, separator: str | None = None) -> Layout:
    """The separator, the decimal mark, the names and units, and where the rows start."""
    separator = separator or find_separator(lines)

    @cache
    def row_at(index: int) -> Row:
        return [] if is_comment(lines[index]) else split(lines[index], separator)

    sample = last_lines([line for line in lines if line.strip(" \t,;|") and not is_comment(line)])
    limits.check_columns(path, max((len(split(line, separator)) for line in sample[-3:]), default=0))
    shape = find_shape([split(line, separator) for line in sample])
    first = first_data_row(row_at, len(lines), shape) if shape else None
    if shape is None or first is None or first > limits.HEADER_LINES:
        raise InputError(
            f"{path}: no row of numbers was found in the first {min(len(lines), limits.HEADER_LINES):,} lines. "
            "A record has one row for each time, and one column for each channel."
        )
    header, shape = _header(path, with_wrapped_names_joined(lines[:first]), separator, shape, row_at(first), log)
    if header.names_row is not None:
        first = _first_row_below(header, first, row_at, shape, path, log)
    start = [row_at(index) for index in range(first, min(first + _START_ROWS, len(lines)))]
    if count := _header_rows(header.labels, start):
        log.warn(
            "rows_left_out",
            f"{path.name}, line {first + 1}: {count} row(s) of numbers were taken for part of the header, as they only "
            "number the columns or do not fit the times that follow.",
        )
        first += count
    rows = (row_at(index) for index in range(first, len(lines)))
    head = [row for row, _ in zip(rows, range(max(20, _HEAD_CELLS // shape.width)), strict=False) if any(row)]
    width = len(header.labels)
    columns = [[row[at] for row in head if at < len(row) and not is_missing(row[at])] for at in range(width)]
    if separator == "\t":
        header = _realigned(path, header, [at for at in range(width) if columns[at]], log)
    _check_is_wide(path, header.labels, head)
    numeric = [
        at for at in range(width) if _holds_values(header.labels[at], columns[at][:50], at in shape.value_columns)
    ]
    decimal = options.decimal or decimal_mark((cell for at in numeric for cell in columns[at][:200]), separator)
    if options.decimal is None and may_group_thousands([columns[at][:200] for at in numeric]):
        decimal = None
    ragged = sum(map(is_time_name, header.labels)) > 1
    names = max((at + 1 for at, label in enumerate(header.labels) if label and not _REMARKS.search(label)), default=0)
    if (cells := max(map(len, head))) < names and not ragged:
        log.warn(
            "layout_guessed",
            f"{path.name}: the header has {names} names, but the rows have {cells} cells. They were matched from the "
            f"left, so {', '.join(header.labels[cells:names])} got no values. Check the other names too.",
        )
    labels = numbered(header.labels)
    stated = options.decimal is not None
    return Layout(separator, decimal, stated, labels, header.units, tuple(numeric), list(lines[:first]), head, ragged)


def _header_rows(labels: Row, rows: Sequence[Row]) -> int:
    """How many of the first rows of numbers describe the columns, by their numbers, serial numbers or positions."""
    if len(rows) > 1 and rows[0] and _numbers_columns(rows[0], rows[1]):
        return 1
    at = _time_column(labels)
    try:
        steps = np.diff([float(row[at].replace(",", ".")) for row in rows if at is not None])
    except (ValueError, IndexError):
        return 0
    # Time must rise from the first sample on, and what stands before that must not lead up to it.
    count = int(np.argmax(steps > 0)) if len(steps) == _START_ROWS - 1 else 0
    if not count or count > _MOST_HEADER_ROWS or not (steps[count:] > 0).all():
        return 0
    return count + bool(steps[count] > 2 * steps[count + 1 :].max())


def _time_column(labels: Row) -> int | None:
    return next((at for at, label in enumerate(labels) if is_time_name(label) or split_unit(label)[0] == "t"), None)


def _numbers_columns(row: Row, following: Row) -> bool:
    """Whether the row is 0, 1, 2, …, as pandas heads columns that have no names."""
    cells = row if row[0] else row[1:]
    counts = any(cells == [str(start + at) for at in range(len(cells))] for start in (0, 1))
    return counts and len(cells) > 1 and all(re.search("[.,]", cell) for cell in following[-len(cells) :] or [""])


def _realigned(path: Path, header: Header, filled: list[int], log: Log) -> Header:
    """Tabs that are doubled to line up the text put names over empty columns, and values under no name."""
    named = [at for at, label in enumerate(header.labels) if label and not _REMARKS.search(label)]
    if named == filled or len(named) != len(filled) or named[:1] != filled[:1]:
        return header
    if all(header.labels[at] for at in filled):
        return header
    log.warn(
        "layout_guessed",
        f"{path.name}: names and values are set apart by different numbers of tabs, and were matched in order.",
    )
    origin, places = dict(zip(filled, named, strict=True)), range(len(header.labels))
    labels = [header.labels[origin[at]] if at in origin else "" for at in places]
    stated = [unit for unit in header.units if unit]
    units = dict(zip(filled, stated, strict=True)) if len(stated) == len(filled) else {}
    return replace(header, labels=labels, units=[units.get(at) for at in places])


def _check_is_wide(path: Path, labels: Row, head: list[Row]) -> None:
    """Rows that go round the sensors at each time would pass for one fast channel with rounded stamps."""
    rows = [row for row in head if len(row) >= len(labels)]
    if (time := _time_column(labels)) is None or not rows:
        return
    count = next((at for at, row in enumerate(rows) if row[time] != rows[0][time]), 0)
    for at, label in enumerate(labels if count > 1 and len(rows) >= 3 * count else []):
        cells = [row[at] for row in rows]
        if len(set(cells[:count])) == count and cells[count:] == cells[:-count]:
            raise InputError(
                f"{path}: each time has {count} rows, one for each '{label}'. "
                "Export one row for each time, and one column for each channel."
            )


def _holds_values(label: str, first_cells: Row, at_the_end: bool) -> bool:
    if not first_cells:
        return bool(label) and not _REMARKS.search(label)
    return at_the_end or is_time_name(label) or 2 * sum(map(is_value, first_cells)) > len(first_cells)


def _header(
    path: Path, lines: Sequence[str], separator: str | None, shape: RowPattern, first_row: Row, log: Log
) -> tuple[Header, RowPattern]:
    def find(width: int) -> Header:
        return find_header([split_names(line, separator, width) for line in lines], RowPattern(width, ()))

    header = find(shape.width)
    dated = [at for at in range(1, len(first_row)) if is_stamp(first_row[at]) and DATE.fullmatch(first_row[at - 1])]
    if header.names_row is not None:
        if dated and separator is None and not any(header.units):
            # A date and its clock time have two names, but one unit.
            rows = [split(line, None) for line in lines[header.end :] if line.strip()][:1]
            if rows and len(rows[0]) == shape.width - 1:
                units = find_header(
                    [header.labels, [*rows[0][: dated[0] - 1], "", *rows[0][dated[0] - 1 :]]], shape
                ).units
                header = replace(header, units=units)
        return header, shape
    # One name too few: a date and its clock time are two words, or a row's number has no name.
    shorter = find(shape.width - 1) if shape.width > 2 else header
    if (
        shorter.names_row is not None
        and (dated or first_row[0] in ("0", "1"))
        and not _split_decimals(first_row, separator)
    ):
        at = dated[0] - 1 if dated else 0
        labels, units = shorter.labels, shorter.units
        return Header([*labels[:at], "", *labels[at:]], [*units[:at], None, *units[at:]], 0, shorter.end), shape
    last = next((line for line in reversed(lines) if line.strip()), None)
    if last is not None:
        names = trimmed(split(last, separator))
        problem = f"the rows hold {shape.width} cells, but the line above them has {len(names)} names"
        if len(names) > 1 and _split_decimals(first_row, separator):
            raise InputError(
                f"{path}, line {len(lines) + 1}: {problem}. If commas both separate cells and mark decimals, "
                "the numbers are ambiguous: export the file with semicolons or tabs."
            )
        log.warn(
            "layout_guessed",
            f"{path.name}: {problem}, so the columns are known only by position: column_1, column_2, …",
        )
    elif shape.width % 2 == 0 and first_row[0] and _split_decimals(first_row, separator):
        log.warn(
            "layout_guessed",
            f"{path.name}: its commas were taken to separate whole numbers. If they mark decimals, "
            "put a line of names above the rows, or export the file with semicolons.",
        )
    return header, shape


def _split_decimals(row: Row, separator: str | None) -> bool:
    return separator == "," and not any("." in cell for cell in row)


def _first_row_below(
    header: Header, first: int, row_at: Callable[[int], Row], shape: RowPattern, path: Path, log: Log
) -> int:
    """A damaged first row is data all the same, so that it is refused by its line and not passed over."""
    for index in range(first - 1, header.end - 1, -1):
        row = row_at(index)
        if not any(row):
            continue
        if 2 * sum(map(is_value, row)) < len(shape.value_columns):
            break
        if (re.search(r"\d", row[0]) and not re.search(r"[:=]\s*$", row[0])) or is_missing(row[0]):
            first = index
        else:
            log.warn(
                "rows_left_out",
                f"{path.name}, line {index + 1}: the row '{row[0][:40]}' was taken for part of the header.",
            )
            break
    return first
