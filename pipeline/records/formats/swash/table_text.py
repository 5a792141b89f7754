"""The text of a SWASH table: its header, which is plain, absent or starts with `SWASH 1`, and its numbers.

The subroutine DTTIST (ocpids.ftn) writes seven time codings:
1 `19870530.153000`, 2 `30-May-87.15:30:00`, 3 `05/30/87.15:30:00`, 4 `15:30:00`, 5 `87/05/30.15:30:00`,
6 `8705301530` and 7 `153000.000`. Codings 1 and 7 are numbers, and the others are rewritten as one of those.

Rows that share a whole second are spread evenly. Coding 6 has whole minutes, so its rows count from 0 s at the deck's
interval or the case's `sample_rate_hz`. Both get a warning. Tables with dates that start at different times keep their
offset.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import decode
from flumeloads.pipeline.records.formats.swash.output import COORDINATES, KNOWN, LAYERED, OutputQuantity
from flumeloads.pipeline.records.formats.text.cells import to_number
from flumeloads.pipeline.records.formats.text.decoding import Piece, TextFile
from flumeloads.pipeline.records.formats.text.rows import parsed_in_order
from flumeloads.theory.errors import InputError

CODINGS = range(1, 8)
_DATED_FROM = 1e7
_JUMP_YEAR = 30  # SWASH's JUMPYEAR: a year of two digits under it lies after 2000
_MONTHS = b"jan feb mar apr may jun jul aug sep oct nov dec".split()
_WITH_COLONS = re.compile(rb"(?:(\d\d-[A-Za-z]{3}-\d\d|\d\d/\d\d/\d\d)[. ])?(\d\d):(\d\d):(\d\d)")
_TO_THE_MINUTE = re.compile(rb"(?<!\S)(\d{6})(\d\d)(\d\d)()(?!\S)")
_OTHER_LENGTHS = ("Hsig", "Hrms", "Setup", "Runup")


@dataclass(frozen=True)
class TextStamps:
    """The codings 2 to 6, told by a table's first stamp: a plain table does not state its own."""

    pattern: re.Pattern[bytes]
    first_date: bytes | None

    @property
    def to_the_minute(self) -> bool:
        return self.pattern is _TO_THE_MINUTE

    def as_numbers(self, data: bytes) -> bytes:
        return self.pattern.sub(self._number, data)

    def _number(self, stamp: re.Match[bytes]) -> bytes:
        day = _iso_date(stamp[1], self.first_date or stamp[1]) if stamp[1] else b""
        return stamp[0] if day is None else b" %s%s%s%s " % (day, stamp[2], stamp[3], stamp[4] or b"00")


def text_stamps(first_rows: list[str]) -> TextStamps | None:
    """How the rows write time, if not as a plain number."""
    data = "\n".join(first_rows).encode()
    found = _WITH_COLONS.search(data) or _TO_THE_MINUTE.search(data)
    return TextStamps(found.re, found[1]) if found else None


def is_dated(stamp: float) -> bool:
    """Whether a stamp in coding 1 or 7 holds a date."""
    return stamp >= _DATED_FROM


def origin_seconds(first: float) -> float | None:
    """Since 1970, of a first stamp that has a date."""
    return float(_since_1970(np.array([first]))[0]) if is_dated(first) else None


def stamp_seconds(stamps: Floats, first: float) -> Floats:
    """`hhmmss.mmm` as seconds, or `yyyymmdd.hhmmss` as seconds from the `first` stamp."""
    origin_s = origin_seconds(first)
    return _clock_seconds(stamps) if origin_s is None else _since_1970(stamps) - origin_s


def _since_1970(stamps: Floats) -> Floats:
    dates = np.floor(stamps).astype(np.int64)
    months = (dates // 10_000 - 1970) * 12 + dates // 100 % 100 - 1
    days = months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + dates % 100 - 1
    seconds: Floats = days * 86_400 + _clock_seconds(np.round((stamps - dates) * 1e6))
    return seconds


def _clock_seconds(hhmmss: Floats) -> Floats:
    seconds: Floats = np.round(hhmmss // 10_000 * 3600 + hhmmss // 100 % 100 * 60 + hhmmss % 100, 3)
    return seconds


@lru_cache(maxsize=64)
def _iso_date(text: bytes, first: bytes) -> bytes | None:
    """Codings 3 and 5 look alike. Only the days since the first date count, and the true coding makes them fewest."""
    starts, days = _readings(first), _readings(text)
    passed = [days[coding] - start for coding, start in starts.items() if coding in days and days[coding] >= start]
    return f"{next(iter(starts.values())) + min(passed):%Y%m%d}.".encode() if passed else None


def _readings(text: bytes) -> dict[int, date]:
    """The date in each coding that can have written it."""
    if b"-" in text:
        day, name, year = text.lower().split(b"-")
        fields = {2: (int(year), _MONTHS.index(name) + 1 if name in _MONTHS else 0, int(day))}
    else:
        a, b, c = map(int, re.findall(rb"\d\d", text))
        fields = {5: (a, b, c), 3: (c, a, b)} if b"/" in text else {6: (a, b, c)}
    dates = {}
    for coding, (short_year, month, day_of_month) in fields.items():
        with suppress(ValueError):
            dates[coding] = date(short_year + (2000 if short_year < _JUMP_YEAR else 1900), month, day_of_month)
    return dates


@dataclass(frozen=True)
class TableHeader:
    quantities: tuple[OutputQuantity, ...]
    line_count: int
    point_set: str | None = None
    locations_m: list[float] = field(default_factory=list)
    time_lines: bool = False
    """Whether a line with the time stands before the rows of each time."""
    plain: bool = True


def read_header(path: Path, lines: list[str]) -> TableHeader:
    """A NOHEAD table has no quantities."""
    if re.match(r"SWASH\s+\d", lines[0]):
        try:
            return _standard(path, lines)
        except InputError:
            raise
        except (StopIteration, ValueError, IndexError):
            raise InputError(
                f"{path}: the header of this SWASH table is damaged or cut short. Run SWASH again."
            ) from None
    run = next((at for at, line in enumerate(lines[:7]) if "SWASH version" in line), None)
    if run is None:
        return TableHeader((), 0)
    mark = lines[run].lstrip()[0]
    count = next((at for at, line in enumerate(lines) if line.strip() and line.lstrip()[0] != mark), len(lines))
    filled = [text for line in lines[run + 1 : count] if (text := line.strip()[1:].strip())]
    if len(filled) < 2:
        raise InputError(f"{path}: the header of this SWASH table lacks its names and units. Run SWASH again.")
    names, units = filled[0].split(), re.findall(r"\[([^\]]*)\]", filled[1])
    units += [""] * len(names)
    point_set = re.search(r"Table:\s*(\S+)", lines[run])
    quantities = tuple(OutputQuantity(name, unit.strip()) for name, unit in zip(names, units, strict=False))
    return TableHeader(quantities, count, point_set[1] if point_set else None)


def _standard(path: Path, lines: list[str]) -> TableHeader:
    numbered: Iterator[tuple[int, str]] = ((at, line) for at, line in enumerate(lines, 1) if line.strip())

    def word() -> str:
        return next(numbered)[1].split()[0]

    time_lines, locations = False, []
    while (keyword := word()) != "QUANT":
        if keyword == "TIME":
            time_lines = True
            if (coding := int(word())) not in CODINGS:
                raise InputError(
                    f"{path}: time coding option {coding} cannot be read. Write the table with HEAD and TSEC."
                )
        elif keyword in ("LOCATIONS", "LONLAT"):
            locations = [float(word()) for _ in range(int(word()))]
    quantities, end = [], 0
    for _ in range(int(word())):
        name, unit, count = word(), next(numbered)[1].rsplit("unit", 1)[0].strip(), int(word())
        end, line = next(numbered)
        if count < 1:
            raise ValueError(count)
        quantities.append(OutputQuantity(name, unit, count, float(line.split()[0])))
    return TableHeader(tuple(quantities), end, None, locations, time_lines, plain=False)


def with_true_names(path: Path, header: TableHeader, listed: list[str] | None, log: Log) -> TableHeader:
    """A deck may rename a quantity; its list of keywords says what each column is."""
    quantities = header.quantities
    if not quantities:
        if not listed:
            raise InputError(
                f"{path}: this table has no header, and the deck has no TABLE command that writes it. "
                'List its keywords in the case, such as [record] columns = ["TSEC", "WATLEV"].'
            )
        return replace(header, quantities=tuple(OutputQuantity(name) for name in listed))
    unknown = [quantity for quantity in quantities if quantity.name not in (*KNOWN, *COORDINATES)]
    names = {}
    if listed and len(listed) == len(quantities):
        names = {
            q.name: name
            for q, name in zip(quantities, listed, strict=True)
            if q in unknown and name in (*KNOWN, *COORDINATES)
        }
    elif not {"Watlev", "zk"} & {quantity.name for quantity in quantities}:
        lengths = [q.name for q in unknown if q.unit == "m" and q.name not in _OTHER_LENGTHS]
        # What SWASH writes for NOGRID belongs to no point, so it is no water level.
        if len(lengths) == 1 and header.point_set != "NOGRID":
            log.warn(
                "layout_guessed",
                f"{path.name}: the renamed column '{lengths[0]}' was taken for the water level. Give [record] "
                "deck to be sure.",
            )
            names = {lengths[0]: "Watlev"}
    return replace(header, quantities=tuple(replace(q, name=names.get(q.name, q.name)) for q in quantities))


def fitted_to_rows(path: Path, header: TableHeader, first_row: list[str], log: Log) -> TableHeader:
    """IND adds a column without a name, and a run with one layer names columns that it does not write."""
    quantities = header.quantities
    written = tuple(quantity for quantity in quantities if quantity.name not in LAYERED)
    if not header.plain or len(first_row) == len(quantities) == len(written):
        return header
    if len(first_row) == len(written) + 1 and first_row[0].isdigit():
        return replace(header, quantities=(OutputQuantity("index"), *written))
    if len(first_row) == len(written):
        log.warn(
            "layout_guessed",
            f"{path.name}: the run has one layer, so the layered columns that the header names are not in the rows.",
        )
        return replace(header, quantities=written)
    raise InputError(
        f"{path}, line {header.line_count + 1}: the row has {len(first_row)} values, but the columns are "
        f"{', '.join(quantity.name for quantity in quantities)}. Check [record] deck or columns; VEL gives two columns."
    )


class _BadWord(Exception):
    def __init__(self, index: int, problem: str) -> None:
        self.index, self.problem = index, problem


@dataclass(frozen=True)
class NumberStream:
    file: TextFile
    header: TableHeader
    stamps: TextStamps | None = None

    def parts(self, log: Log) -> Iterator[tuple[Floats, float]]:
        count = 0
        try:
            for numbers, done in parsed_in_order(self._pieces(log), self._parse):
                count += len(numbers)
                yield numbers, done
        except _BadWord as bad:
            raise self.error(count + bad.index, bad.problem) from None

    def first_numbers(self, piece_count: int) -> Floats:
        try:
            return self._parse(b"".join(piece.data for piece in islice(self._pieces(Log()), piece_count)))
        except _BadWord as bad:
            raise self.error(bad.index, bad.problem) from None

    def error(self, index: int, problem: str) -> InputError:
        """A refusal that names the line on which the number with that index stands."""
        number = self.header.line_count
        for line in islice(self.file.lines(), number, None):
            number += 1
            index -= len(self.words(line))
            if index < 0:
                break
        return InputError(f"{self.file.path}, line {number}: {problem}. Use the table as SWASH wrote it.")

    def words(self, line: str) -> list[str]:
        return decode(self._cleaned(line.encode())).split()

    def _pieces(self, log: Log) -> Iterator[Piece]:
        before = b""
        for piece in self.file.pieces(self.header.line_count):
            if piece.data.endswith(b"\n"):
                before = piece.data
                yield piece
            # SWASH's fields have fixed widths, so a whole last line is as long as one before it.
            elif len(piece.data.rstrip()) in {len(line.rstrip()) for line in before.rsplit(b"\n", 50)[1:]}:
                yield piece
            elif piece.data.strip():
                log.warn("file_cut_off", f"{self.file.path.name}: the last line is cut off, and was dropped.")
        if self.file.cut_short:
            log.warn(
                "file_cut_off", f"{self.file.path.name}: the gzip file is cut off; the rows before the cut were read."
            )

    def _cleaned(self, data: bytes) -> bytes:
        if self.header.time_lines:
            data = data.replace(b"date and time", b"").replace(b"time", b"")
        if self.stamps:
            data = self.stamps.as_numbers(data)
        return re.sub(rb"\*+", b" nan ", data) if b"*" in data else data

    def _parse(self, data: bytes) -> Floats:
        data = self._cleaned(data)
        with suppress(ValueError):
            return _plain_numbers(data)
        words = decode(data).split()
        numbers = np.empty(len(words))
        for index, word in enumerate(words):
            try:
                numbers[index] = to_number(word, ".")
            except ValueError as error:
                raise _BadWord(index, str(error)) from None
        return numbers


def _plain_numbers(data: bytes) -> Floats:
    """Arrow converts the words where they lie: the text is an array of them, in which every second entry is null."""
    filled = np.concatenate([[False], np.frombuffer(data, np.uint8) > ord(" "), [False]])
    edges = np.flatnonzero(filled[1:] != filled[:-1])
    if not len(edges):
        return np.empty(0)
    buffers = [pa.py_buffer(each) for each in (bytes([0b01010101]) * (len(edges) // 8 + 1), edges.astype("i4"), data)]
    numbers = pa.Array.from_buffers(pa.string(), len(edges) - 1, buffers).cast(pa.float64())
    return np.frombuffer(numbers.buffers()[1], float, len(numbers))[::2]
