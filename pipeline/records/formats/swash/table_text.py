"""The text of a SWASH table: its header, which is plain, absent or starts with `SWASH 1`, and its numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import decode
from flumeloads.pipeline.records.formats.swash.output import COORDINATES, KNOWN, LAYERED, OutputQuantity
from flumeloads.pipeline.records.formats.swash.times import CODINGS, TextStamps
from flumeloads.pipeline.records.formats.text.cells import to_number
from flumeloads.pipeline.records.formats.text.decoding import Piece, TextFile
from flumeloads.pipeline.records.formats.text.rows import parse_quickly, parsed_in_order
from flumeloads.theory.errors import InputError

_OTHER_LENGTHS = ("Hsig", "Hrms", "Setup", "Runup")
_ONE_WORD_A_LINE = bytes.maketrans(b" \t", b"\n\n")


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
        if (quick := parse_quickly(data.translate(_ONE_WORD_A_LINE), "\x1f", 1, {0: pa.float64()})) is not None:
            return np.asarray(quick[0].to_numpy())
        words = decode(data).split()
        numbers = np.empty(len(words))
        for index, word in enumerate(words):
            try:
                numbers[index] = to_number(word, ".")
            except ValueError as error:
                raise _BadWord(index, str(error)) from None
        return numbers
