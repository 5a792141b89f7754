"""The numbers and clock times in the rows of delimited text, parsed in pieces side by side.

A date may start with the year, the day or the month, and may name its month in English. Where it has two readings, the
one that agrees with the other rows is taken. Times may pass midnight.
"""

import datetime
import math
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from pyarrow import csv

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.text import decode
from flumeloads.pipeline.records.columns.names import is_time_name, may_be_time
from flumeloads.pipeline.records.columns.time_columns import DAY_S, Stamps
from flumeloads.pipeline.records.formats.text.cells import STAMP, is_comment, is_missing, is_value, split, to_number
from flumeloads.pipeline.records.formats.text.decoding import Piece
from flumeloads.pipeline.records.formats.text.header import Row, is_unit_row, trimmed
from flumeloads.pipeline.records.formats.text.layout import Layout

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_DAY_OF_1970 = datetime.date(1970, 1, 1).toordinal()
THREADS = 2
_TABS_AS_SPACES = bytes.maketrans(b"\t", b" ")
_Result = TypeVar("_Result")


class StampReader:
    def __init__(self, first: str) -> None:
        found = STAMP.fullmatch(first)
        self._days = _readings(found["date"]) if found and found["date"] else {}
        self._first_s = 0.0
        self._whole_minute = lru_cache(1024)(self._parse)
        self._first_s = self._parse(first)
        day = next(iter(self._days.values()), _DAY_OF_1970) - _DAY_OF_1970
        period_s = None if self._days else DAY_S if found and found["hour"] else 3600
        if period_s == DAY_S and found and not found["half"] and 1 <= int(found["hour"]) <= 12:
            # It may be a clock of twelve hours, without AM or PM.
            period_s /= 2
        self.stamps = Stamps(day * DAY_S + self._first_s, period_s)

    def seconds(self, cell: str) -> float:
        """The ValueError says what is wrong with the cell."""
        minute, _, second = cell.rpartition(":")
        if second[2:3] == "." and second[3:].isdigit() and second[:2].isdigit():
            try:
                return self._whole_minute(minute + ":00") + float(second)
            except ValueError:
                pass
        return math.nan if is_missing(cell := cell.strip()) else self._parse(cell)

    def column(self, cells: Iterable[str | None]) -> Floats:
        return np.array([self.seconds(cell or "") for cell in cells], dtype=float)

    def _parse(self, cell: str) -> float:
        if not (found := STAMP.fullmatch(cell)):
            raise ValueError(f"'{cell[:40]}' is not a clock time")
        hour = int(found["hour"] or 0)
        if found["half"]:
            hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
        seconds = 3600 * hour + 60 * int(found["minute"]) + float(re.sub("[,:]", ".", found["second"]))
        seconds += DAY_S * int(found["days"] or 0)
        if (zone := found["zone"]) and zone[0] in "+-":
            seconds -= int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[-2:]))
        if self._days and found["date"]:
            # 01/02 and 02/02 are a day or a month apart: a record's rows are close in time.
            apart = [day - self._days[order] for order, day in _readings(found["date"]).items() if order in self._days]
            if not apart:
                raise ValueError(f"the date of '{cell}' is not written like the first")
            seconds += DAY_S * min(apart, key=abs)
        return seconds - self._first_s


@lru_cache(64)
def _readings(date: str) -> dict[str, int]:
    """The day's number under each order of day, month and year that gives a real date."""
    parts = re.split("[-/., ]+", date.lower())
    days = {}
    for order in ("ymd",) if len(parts[0]) > 2 and parts[0].isdigit() else ("dmy", "mdy", "ymd"):
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        try:
            number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
            days[order] = datetime.date(int(year) + (2000 if len(year) < 3 else 0), number, int(day)).toordinal()
        except ValueError:
            continue
    if not days:
        raise ValueError(f"'{date}' is not a date")
    return days


class BadRow(Exception):
    def __init__(self, row: int, problem: str) -> None:
        self.row, self.problem = row, problem


@dataclass(frozen=True)
class Parsed:
    values: list[Floats]
    text_lines: list[str] = field(default_factory=list)
    """Lines without numbers that were passed over."""


@dataclass(frozen=True)
class RowParser:
    layout: Layout
    stamps: dict[int, StampReader]

    def parse(self, data: bytes, columns: Sequence[int]) -> Parsed:
        if (values := self._parse_quickly(data, columns)) is not None:
            return Parsed(values)
        rows, text_lines = [], []
        for line in filter(None, decode(data).split("\n")):
            if row := self.data_row(line):
                rows.append(row)
            elif line.strip(' \t,;|"') and not is_comment(line):
                self._check_names_hold(line, len(rows))
                text_lines.append(line.strip()[:60])
        return Parsed(self.numbers(rows, columns), text_lines)

    def data_row(self, line: str) -> Row | None:
        """None for a blank line, a comment, a line of text, or a header line that comes again."""
        row = split(line, self.layout.separator)
        if not any(row) or is_comment(line) or row[0] in self._header_starts:
            return None
        if row[0][:1].isalpha() and not is_missing(row[0]) and (self.layout.ragged or self._is_label(row[0])):
            return None
        return row if any(map(is_value, row)) or all(map(is_missing, row)) else None

    def _is_label(self, cell: str) -> bool:
        """Whether a word stands where the time should, as in a footer of Max and Min."""
        return self._starts_with_time and not any(map(str.isdigit, cell))

    def _check_names_hold(self, line: str, row: int) -> None:
        cells = trimmed(split(line, self.layout.separator))
        first = self._naming_rows.get(cells[0], cells) if cells else cells
        if cells != first and len(cells) == len(first):
            raise BadRow(
                row,
                f"the header above this row has other names or units than the first ('{line.strip()[:60]}'). "
                "Keep one run in the file",
            )

    def numbers(self, rows: Sequence[Row], columns: Sequence[int]) -> list[Floats]:
        width = len(self.layout.labels)
        for index, row in enumerate(rows):
            too_long = len(row) > width and len(trimmed(row)) > width
            if (too_long or len(row) < self.least_width) and not self.layout.ragged:
                raise BadRow(
                    index, f"the row has {len(trimmed(row))} cells where {width} are expected. Correct or remove it"
                )
        return [self._column([row[at] if at < len(row) else "" for row in rows], at) for at in columns]

    def _column(self, cells: list[str], at: int) -> Floats:
        if at not in self.stamps and self._is_plain("".join(cells)):
            try:
                return np.array([float(cell.replace(",", ".") or "nan") for cell in cells], dtype=float)
            except ValueError:
                pass
        return np.fromiter(self._cells(cells, at), float, len(cells))

    def _is_plain(self, text: str) -> bool:
        foreign = {".": ",_", ",": "._", None: ".,_"}[self.layout.decimal]
        return not any(mark in text for mark in foreign)

    def _cells(self, cells: list[str], at: int) -> Iterator[float]:
        layout = self.layout
        for index, cell in enumerate(cells):
            try:
                if at in self.stamps:
                    yield self.stamps[at].seconds(cell)
                else:
                    yield to_number(cell, layout.decimal, stated=layout.decimal_is_stated)
            except ValueError as error:
                ambiguous = "ambiguous" in str(error)
                advice = 'Set [record] decimal = "." or ","' if ambiguous else "Correct the cell, or empty it"
                raise BadRow(index, f"in column '{layout.labels[at]}', {error}. {advice}") from None

    def _parse_quickly(self, data: bytes, columns: Sequence[int]) -> list[Floats] | None:
        separator, decimal = self.layout.separator, self.layout.decimal
        if decimal is None and (b"." in data or (separator != "," and b"," in data)):
            return None
        if separator is None:
            data = with_single_spaces(data)
        first = split(decode(data[: data.find(b"\n")]), separator)
        if not self.least_width <= len(first) <= len(self.layout.labels) + 1 or len(first) <= max(columns):
            return None
        types = {at: pa.string() if at in self.stamps else pa.float64() for at in columns}
        if len(first) > len(self.layout.labels):
            types[len(first) - 1] = pa.null()
        if (arrays := _read_with_arrow(data, separator or " ", len(first), types, decimal or ".")) is None:
            return None
        # Bare separators and comments are no rows; the slow way tells them from rows with empty cells.
        if all(arrays[at].null_count for at in columns) or any(mark in data for mark in (b"#", b"%")):
            return None
        try:
            return [
                self.stamps[at].column(arrays[at].to_pylist()) if at in self.stamps else arrays[at].to_numpy()
                for at in columns
            ]
        except ValueError:
            return None

    @cached_property
    def least_width(self) -> int:
        """Rows may leave out cells of text at their end, and columns that are empty from the start."""
        lengths = sorted(len(row) for row in self.layout.head)
        return min(max(self.layout.value_columns) + 1, lengths[len(lengths) // 2])

    @cached_property
    def _starts_with_time(self) -> bool:
        label = self.layout.labels[0]
        return 0 in self.layout.value_columns and (is_time_name(label) or may_be_time(label, self.layout.units[0]))

    @cached_property
    def _naming_rows(self) -> dict[str, Row]:
        """The header's rows of names and units, by their first cell."""
        rows = (trimmed(split(line, self.layout.separator)) for line in self.layout.above)
        names = set(self.layout.labels)
        return {row[0]: row for row in rows if row[1:] and row[0] and (is_unit_row(row) or set(row[:2]) <= names)}

    @cached_property
    def _header_starts(self) -> frozenset[str]:
        starts = (row[0] for line in self.layout.above if (row := split(line, self.layout.separator)))
        in_data = {row[0] for row in self.layout.head[:3]}
        return frozenset(s for s in starts if not is_value(s) and not is_missing(s) and s not in in_data)


def is_cut(last: Row, before: Sequence[Row]) -> bool:
    """Whether a last row that has no line end may lack cells or digits, to judge by the rows before it."""
    if not before:
        return False
    if len(last) < min(map(len, before)):
        return True
    peers = [row[-1] for row in before if len(row) == len(last) and is_value(row[-1])]
    if not peers:
        return False
    return not is_value(last[-1]) or _digits(last[-1]) < max(map(_digits, peers))


def _digits(cell: str) -> tuple[int, int, int]:
    """The lengths of the exponent, the decimals and, lacking both, the whole part."""
    number, _, exponent = re.sub("[dE]", "e", cell.replace("D", "e")).partition("e")
    whole, _, decimals = number.replace(",", ".").partition(".")
    return len(exponent), len(decimals), 0 if exponent or decimals else len(whole.lstrip("+-"))


def parsed_in_order(pieces: Iterable[Piece], parse: Callable[[bytes], _Result]) -> Iterator[tuple[_Result, float]]:
    """Each piece's result and the share that is done. A few pieces are parsed ahead, on other threads."""
    pending: deque[tuple[Future[_Result], float]] = deque()
    with ThreadPoolExecutor(THREADS) as pool:
        for piece in pieces:
            pending.append((pool.submit(parse, piece.data), piece.done))
            if len(pending) > 2 * THREADS:
                future, done = pending.popleft()
                yield future.result(), done
        for future, done in pending:
            yield future.result(), done


def _read_with_arrow(
    data: bytes, separator: str, width: int, types: Mapping[int, Any], decimal: str = "."
) -> dict[int, Any] | None:
    """The columns in `types`, as Arrow arrays; None if any row or cell is out of the ordinary."""
    try:
        table = csv.read_csv(
            pa.BufferReader(data),
            csv.ReadOptions(column_names=[str(at) for at in range(width)], use_threads=False, block_size=len(data) + 1),
            csv.ParseOptions(delimiter=separator),
            csv.ConvertOptions(
                column_types={str(at): kind for at, kind in types.items()},
                include_columns=[str(at) for at in types],
                null_values=[""],
                decimal_point=decimal,
            ),
        )
    except pa.ArrowInvalid:
        return None
    return dict(zip(types, table.columns, strict=True))


def with_single_spaces(data: bytes) -> bytes:
    """Aligned columns as cells with one space between them."""
    codes = np.frombuffer(data.translate(_TABS_AS_SPACES) if b"\t" in data else data, np.uint8)
    keep = codes != ord(" ")
    keep[1:] |= codes[:-1] > ord(" ")
    return bytes(codes[keep]).replace(b" \n", b"\n")
