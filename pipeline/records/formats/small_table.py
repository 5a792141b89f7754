"""A table that fits in memory, with text and numbers mixed: peaks to fit, cases to predict, a campaign's tests.

A last row named `Total` or `Average` is refused, so that it is not taken for an entry.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.records.columns.names import folded, numbered, split_unit, suggestion
from flumeloads.pipeline.records.formats.extras import damage_reported
from flumeloads.pipeline.records.formats.sheets import XLS_MARK, ZIP_MARK, read_sheet
from flumeloads.pipeline.records.formats.text.cells import (
    decimal_mark,
    find_separator,
    is_comment,
    is_number,
    is_value,
    split,
    to_number,
)
from flumeloads.pipeline.records.formats.text.decoding import TextFile, check_is_text
from flumeloads.pipeline.records.formats.text.header import (
    Header,
    Row,
    RowPattern,
    find_header,
    find_shape,
    first_data_row,
    split_names,
    trimmed,
)
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

BLANK_CELLS = ("", "-", "--", "–", "nan", "n/a")
EMPTY_CELLS = (*BLANK_CELLS, "na", "none", "null")
"""In small letters. The words count only in a table where they can be no value: `none` is one of a case's."""
_SAMPLE_ROWS = 2000
_LINE_BYTES, _CELL_BYTES = 500, 80
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋－", "0123456789.,+-")
_SUMMARY = re.compile(r"((grand )?totals?|sum|average|summe|gesamt|totaal|std\.? ?dev\.?):?", re.IGNORECASE)


@dataclass(frozen=True)
class SmallTable:
    path: Path
    names: list[str]
    lines: list[int]
    """The line of the file, from 1, on which each row starts."""
    rows: list[Row]
    decimal: str | None = "."
    units: tuple[str | None, ...] = ()
    """From a row of units below the names, where the table has one."""

    def text(self, name: str) -> list[str]:
        column = self.position(name)
        return [row[column] for row in self.rows]

    def numbers(self, name: str, unit: str = "") -> Floats:
        """NaN where a cell is empty or marks a missing value. A cell may end in the column's `unit`."""
        values = np.empty(len(self.rows))
        for index, cell in enumerate(self.text(name)):
            try:
                values[index] = to_number(_bare(cell, unit), self.decimal)
            except ValueError as error:
                raise InputError(
                    f"{self.path}, line {self.lines[index]}, column '{name}': {error}. "
                    "Write a plain number such as 1234.5, or leave the cell empty."
                ) from None
        return values

    def position(self, name: str) -> int:
        """The column of that name, in any letter case and punctuation, and with or without its unit."""
        found = self._named(name)
        if not found:
            raise InputError(f"{self.path}: there is no column '{name}'. {suggestion(name, self.names)}")
        if len(found) > 1:
            columns = " and ".join(str(index + 1) for index in found)
            raise InputError(f"{self.path}: columns {columns} are all named '{name}'. Give each its own name.")
        return found[0]

    def has(self, name: str) -> bool:
        return bool(self._named(name))

    def _named(self, name: str) -> list[int]:
        """The strictest spelling that any column has decides."""
        whole, stems = self.names, [split_unit(label)[0] for label in self.names]
        for form, labels in ((str, whole), (folded, whole), (folded, stems), (_words, whole), (_words, stems)):
            if found := [index for index, label in enumerate(labels) if form(label) == form(name) != ""]:
                return found
        return []


def letters(text: str) -> str:
    """Letters and digits alone, in one case: `Load Type`, `load-type` and `LoadType` are alike."""
    return re.sub(r"[\W_]", "", folded(text))


def _bare(cell: str, unit: str) -> str:
    """With ASCII's digits for those of an East Asian keyboard, and without the unit."""
    cell = cell.translate(_FULL_WIDTH)
    number = cell.removesuffix(unit)
    return number if is_number(number.strip()) else cell


def _words(label: str) -> str:
    """Signs and points stay where they may count, as in `z=-0.1` and `F+`."""
    return folded(label) if re.search(r"\d|[+−-]\s*$", label) else letters(label)


def read_small_table(path: Path) -> SmallTable:
    """Delimited text in any dialect, xlsx, xls or parquet. Columns without a name are `column_1`, `column_2`, …"""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check the path.")
    with path.open("rb") as file:
        mark = file.read(4)
    if mark == b"PAR1":
        return _from_parquet(path)
    if mark in (ZIP_MARK, XLS_MARK):
        rows = dict(enumerate(read_sheet(path)[0], 1))
        return _from_rows(path, rows, {}, "\t")
    _check_size(path)
    lines = dict(_joined_lines(path))
    sample = list(lines.values())[:_SAMPLE_ROWS]
    check_is_text(path, sample)
    separator = find_separator(sample)
    if separator and separator not in sample[0]:  # It may only part the files that a cell lists.
        widths = {other: {len(split(line, other)) for line in sample} for other in ",;\t"}
        separator = next((other for other, own in widths.items() if len(own) == 1 and own != {1}), separator)
    rows = {number: split(line, separator) for number, line in lines.items() if not line.startswith(("```", "sep="))}
    ends = [*rows.values()][-2:]
    if separator is None and (any(len(row) < 2 for row in ends) or not any(map(is_value, ends[-1] if ends else []))):
        rows = {number: [lines[number].strip().strip('"')] for number in rows}
    return _from_rows(path, rows, lines, separator)


def _check_size(path: Path) -> None:
    """A short line or cell takes far more memory than its text."""
    size = 0
    for data, _ in TextFile(path).pieces():
        cells = max(*map(data.count, (b",", b";", b"\t", b"|")), data.count(b" ") - 2 * data.count(b"  "))
        size += 2 * len(data) + _LINE_BYTES * data.count(b"\n") + _CELL_BYTES * cells
        limits.check_size(path, size, limits.SMALL_TABLE_BYTES, "Keep only the rows and columns that are needed.")


def _joined_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Lines with their numbers; a quoted cell may run over several."""
    start, held = 0, list[str]()
    for number, line in enumerate(TextFile(path).lines(), 1):
        odd = line.count('"') % 2 == 1
        if held:
            held.append(line)
            if odd:
                yield start, "\n".join(held)
                held = []
        elif odd and (line.startswith('"') or any(f'{separator}"' in line for separator in ",;\t")):
            start, held = number, [line]
        elif line.strip():
            yield number, line
    if held:
        raise InputError(f"{path}, line {start}: a quotation mark is never closed. Close or remove it.")


def _from_rows(path: Path, rows: dict[int, Row], lines: dict[int, str], separator: str | None) -> SmallTable:
    numbers = [number for number, row in rows.items() if any(row)]
    if not numbers:
        raise InputError(f"{path}: the table is empty. Give it a row of names and a row for each entry.")
    remarks = {number for number in numbers if is_comment(lines.get(number, ""))}
    sample = [rows[number] for number in numbers[:_SAMPLE_ROWS] if number not in remarks][-100:] or [rows[numbers[-1]]]
    limits.check_columns(path, max(map(len, sample)))
    shape = find_shape(sample)
    if shape is None:
        shape = RowPattern(Counter(len(trimmed(row)) for row in reversed(sample)).most_common(1)[0][0], ())
    header, start = _header(numbers, rows, lines, separator, shape)
    width = len(header.labels)
    # Among text columns a leading # may be data, so only a line of another width is a remark.
    body = [number for number in numbers if number >= start]
    body = [number for number in body if number not in remarks or len(rows[number]) == width > 1]
    for number in body:
        count = len(rows[number])
        if len(trimmed(rows[number])) > width or (separator is None and count < width):
            raise InputError(
                f"{path}, line {number}: the row has {count} cells, but the table has {width} columns. "
                "Put quotation marks around a cell that holds the separator, such as a decimal comma."
            )
    cells = [(rows[number] + [""] * width)[:width] for number in body]
    if len(cells) > 2 and _SUMMARY.fullmatch(next(filter(None, cells[-1]))):
        raise InputError(f"{path}, line {body[-1]}: this row sums up the others, and is no entry. Remove or rename it.")
    decimal = decimal_mark((cell for row in cells[:_SAMPLE_ROWS] for cell in row), separator)
    return SmallTable(path, numbered(header.labels), body, cells, decimal, tuple(header.units))


def _header(
    numbers: list[int], rows: dict[int, Row], lines: dict[int, str], separator: str | None, shape: RowPattern
) -> tuple[Header, int]:
    """The header, and the line on which the rows below it start."""
    count = min(len(numbers), limits.HEADER_LINES)
    first = first_data_row(lambda at: [] if is_comment(lines.get(numbers[at], "")) else rows[numbers[at]], count, shape)
    above: list[tuple[int, Row]] = []
    for number in numbers[: count if first is None else first]:
        if above and (above[-1][0] < number - 1 or is_comment(lines.get(number - 1, ""))):
            above.append((number - 1, []))
        above.append((number, split_names(lines[number], separator, shape.width) if lines else rows[number]))
    header = find_header([row for _, row in above], shape, prefer_first=True)
    if header.names_row is not None:
        return header, above[header.end - 1][0] + 1
    if above and len(names := above[-1][1]) > 1 and not any(map(is_value, names)):
        return Header(names, [None] * len(names), 0, 1), above[-1][0] + 1
    return header, numbers[first or 0]


def _from_parquet(path: Path) -> SmallTable:
    import pyarrow.parquet as pq

    with damage_reported(path, "parquet"), pq.ParquetFile(path) as file:
        limits.check_columns(path, file.metadata.num_columns)
        size = file.metadata.num_rows * (_LINE_BYTES + _CELL_BYTES * file.metadata.num_columns)
        limits.check_size(path, size, limits.SMALL_TABLE_BYTES, "Keep only the columns that are needed.")
        table = file.read()
        columns = [["" if v is None or v != v else str(v) for v in column.to_pylist()] for column in table.columns]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return SmallTable(path, list(table.column_names), list(range(1, len(rows) + 1)), rows)
