"""A record in delimited text.

Cells are separated by commas, semicolons, tabs, bars or spaces, with decimal points or commas and any line end. Titles,
comments (`#`, `%`), blank rows, a row of units, names with spaces, a column of row numbers, vectors in brackets,
Fortran's numbers and a footer may occur. The header may come again, but not with other names or units.

A last row is dropped as cut off if it has too few cells, or if it has no line end and fewer digits than the rows before
it. Any other row with too many or too few cells, or with a cell that is no number, is refused by its line.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import decode
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.columns.time_columns import UntimedColumns, timed_sources
from flumeloads.pipeline.records.formats.text.cells import is_stamp, split, to_number
from flumeloads.pipeline.records.formats.text.decoding import Piece, TextFile, WithoutBrackets, check_is_text
from flumeloads.pipeline.records.formats.text.header import stated_start_s
from flumeloads.pipeline.records.formats.text.layout import SAMPLE_LINES, Layout, find_layout
from flumeloads.pipeline.records.formats.text.rows import (
    BadRow,
    Parsed,
    RowParser,
    StampReader,
    is_cut,
    parsed_in_order,
)
from flumeloads.theory.errors import InputError

_EMPTY_ROW = re.compile(rb'\n[ \t,;|"]*(?=\n)')
_ROW_OF_VECTORS = re.compile(r"[-+.\deE\s]*\([(\s]*[-+.\deE]+,?\s+[-+.\deE]+")


def open_delimited(path: Path, options: Reading, log: Log) -> list[Source]:
    """A source for each column of time, or one without time."""
    file, lines = text_and_head(path, options)
    if _ROW_OF_VECTORS.match(next((line for line in reversed(lines) if line.strip()), "")):
        file = WithoutBrackets(path, options.encoding)
        lines = file.head(len(lines))
    layout = find_layout(path, lines, options, log)
    sources = timed_sources(text_grid(file, layout, "delimited text", log), options, log)
    if sources[0].timed:
        return sources
    return timed_sources(text_grid(file, layout, "delimited text", log, rows_tell_time=True), options, log)


def text_and_head(path: Path, options: Reading) -> tuple[TextFile, list[str]]:
    """The file, and enough of its first lines to find its layout."""
    file = TextFile(path, options.encoding)
    lines = file.head(SAMPLE_LINES)
    check_is_text(path, lines)
    return file, lines


def text_grid(
    file: TextFile, layout: Layout, format_name: str, log: Log, *, rows_tell_time: bool = False
) -> UntimedColumns:
    """The file's columns of numbers. With `rows_tell_time`, empty rows are reported, since they shift the time."""
    parser = row_parser(file.path, layout)
    body = _Body(file, parser, log, rows_tell_time)
    grid = grid_of(Source(file.path, format_name, (), body.read, place=body.place), parser)
    return replace(grid, template=replace(grid.template, header_start_s=stated_start_s(layout.above)))


def row_parser(path: Path, layout: Layout) -> RowParser:
    """A parser for the layout, which knows its columns of clock times."""
    stamps = {}
    for at in layout.value_columns:
        cells = [row[at] for row in layout.head[:5] if at < len(row) and is_stamp(row[at])]
        if cells:
            try:
                stamps[at] = StampReader(cells[0])
            except ValueError as error:
                raise InputError(f"{path}, line {len(layout.above) + 1}: {error}. Correct the cell.") from None
    return RowParser(layout, stamps)


def grid_of(source: Source, parser: RowParser) -> UntimedColumns:
    """`source`, which reads by the position in a row, with the layout's columns of numbers."""
    layout, kept = parser.layout, parser.layout.value_columns
    columns = tuple(Column(layout.labels[at], at + 1, layout.units[at]) for at in kept)
    template = Source(
        source.path, source.format, columns, lambda indices: source.read([kept[i] for i in indices]), place=source.place
    )
    stamps = {kept.index(at): reader.stamps for at, reader in parser.stamps.items()}
    return UntimedColumns(template, [_head(parser, at) for at in kept], stamps)


def _head(parser: RowParser, at: int) -> Floats:
    def lenient(cell: str) -> float:
        try:
            return parser.stamps[at].seconds(cell) if at in parser.stamps else to_number(cell, decimal, stated=True)
        except ValueError:
            return math.nan

    decimal = parser.layout.decimal or ","
    return np.array([lenient(row[at]) if at < len(row) else math.nan for row in parser.layout.head[:300]])


@dataclass(frozen=True)
class _Body:
    file: TextFile
    parser: RowParser
    log: Log
    rows_tell_time: bool

    def read(self, columns: Sequence[int]) -> Iterator[Rows]:
        def parse(data: bytes) -> tuple[Parsed, int]:
            parsed = self.parser.parse(data, columns)
            suspect = self.rows_tell_time and data.count(b"\n") != len(parsed.values[0])
            return parsed, len(_EMPTY_ROW.findall(data.strip(b' \t,;|"\n'))) if suspect else 0

        count, passed_over, empty, example = 0, 0, 0, ""
        try:
            for (parsed, empty_rows), done in parsed_in_order(self._pieces(), parse):
                empty += empty_rows
                passed_over += len(parsed.text_lines)
                example = example or next(iter(parsed.text_lines), "")
                count += len(parsed.values[0])
                yield Rows(None, parsed.values, done)
        except BadRow as bad:
            raise InputError(f"{self.file.path}, {self.place(count + bad.row)}: {bad.problem}.") from None
        if 0 < empty < 0.9 * count:
            self.log.warn(
                "rows_left_out",
                f"{self.file.path.name}: {empty:,} empty row(s) were passed over. The file holds no time, so if they "
                "stand for missing samples, all later times are too early: write NaN in them.",
            )
        if passed_over:
            self.log.warn(
                "rows_left_out",
                f"{self.file.path.name}: {passed_over:,} line(s) of text among the rows were passed over, "
                f"such as '{example}'.",
            )

    def place(self, row: int) -> str:
        lines = islice(enumerate(self.file.lines(), 1), len(self.parser.layout.above), None)
        numbers = (number for number, line in lines if self.parser.data_row(line))
        return f"line {next(islice(numbers, row, None), 'at the end')}"

    def _without_short_end(self, piece: Piece) -> Piece:
        """An editor adds a line end to a row that was cut off."""
        *earlier, last = piece.data.rstrip(b"\n").rsplit(b"\n", 2)
        row, layout = self.parser.data_row(decode(last)), self.parser.layout
        if not earlier or not row or layout.ragged or len(row) >= self.parser.least_width:
            return piece
        self.log.warn(
            "file_cut_off",
            f"{self.file.path.name}: the last row lacks cells and may have been cut off, so it was dropped.",
        )
        return Piece(b"\n".join([*earlier, b""]), piece.done)

    def _pieces(self) -> Iterator[Piece]:
        layout, before = self.parser.layout, b""
        filled = (piece for piece in self.file.pieces(len(layout.above)) if not piece.data.isspace())
        for piece, following in pairwise(chain(filled, [None])):
            assert piece is not None
            if following is None and piece.data.endswith(b"\n"):
                piece = self._without_short_end(piece)
            if piece.data.endswith(b"\n"):
                before = piece.data
                yield piece
                continue
            last = decode(piece.data)
            rows = [row for line in before.rsplit(b"\n", 30)[1:] if (row := self.parser.data_row(decode(line)))]
            if last.strip() and (self.file.cut_short or is_cut(split(last, layout.separator), rows)):
                note = "the last row has no line end and may have been cut off, so it was dropped."
                self.log.warn("file_cut_off", f"{self.file.path.name}: {note}")
            else:
                yield Piece(piece.data + b"\n", piece.done)
        if self.file.cut_short:
            note = f"{self.file.path.name}: the gzip file is cut off; the rows before the cut were read."
            self.log.warn("file_cut_off", note)
