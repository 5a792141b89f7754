"""The cells of an xlsx or xls workbook, as text."""

import datetime
import re
import zipfile
from pathlib import Path

from flumeloads.pipeline.records.columns.names import suggestion
from flumeloads.pipeline.records.formats.extras import damage_reported, optional_library
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"
_ADVICE = "Save the sheet as CSV, which may have any size."


def workbook_format(path: Path) -> str:
    """`xls` or `xlsx`, by the content."""
    with path.open("rb") as file:
        return "xls" if file.read(len(XLS_MARK)) == XLS_MARK else "xlsx"


def read_sheet(path: Path, sheet: str | None = None) -> tuple[list[list[str]], str, list[str]]:
    """The rows and name of the given sheet, or else of the largest, and the names of the other sheets with cells."""
    with damage_reported(path, kind := workbook_format(path)):
        if kind == "xlsx":
            _check_size(path)
        calamine = optional_library("python_calamine", "python-calamine", path)
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(f"{path}: there is no sheet '{sheet}'. {suggestion(sheet, book.sheet_names)}")
        sizes = {}
        for name in book.sheet_names if sheet is None else [sheet]:
            cells = book.get_sheet_by_name(name)
            if cells.height:
                sizes[name] = cells.height * cells.width
        if not sizes:
            raise InputError(f"{path}: the workbook is empty. Export it again.")
        chosen = max(sizes, key=lambda name: sizes[name])
        rows = book.get_sheet_by_name(chosen).to_python(skip_empty_area=False)
    return [[_text(cell) for cell in row] for row in rows], chosen, [name for name in sizes if name != chosen]


def _check_size(path: Path) -> None:
    """The library lays out a sheet's whole rectangle, so one far cell in a small file could fill the memory."""
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{path}: this is a zip archive and no xlsx workbook. Unpack it, or save it as xlsx.")
        limits.check_size(path, sum(part.file_size for part in archive.infolist()), limits.WORKBOOK_BYTES, _ADVICE)
        for name in archive.namelist():
            if not name.endswith(".xml"):
                continue
            rows, letters, data = 0, {b"A"}, b""
            with archive.open(name) as part:
                while more := part.read(1 << 20):
                    data = data[-40:] + more
                    places = re.findall(rb"""\sr=["']([A-Z]{1,3})(\d+)["']""", data)
                    letters.update(column for column, _ in places)
                    rows = max([rows, *(int(row) for _, row in places)])
            width = max(sum((code - 64) * 26**at for at, code in enumerate(column[::-1])) for column in letters)
            if rows * width > limits.WORKBOOK_CELLS:
                raise InputError(f"{path}: a sheet spans more than {limits.WORKBOOK_CELLS:,} cells. {_ADVICE}")


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, datetime.date) and not isinstance(cell, datetime.datetime):
        return f"{cell} 00:00:00"
    return str(cell).strip()
