"""A table as CSV: unknown values empty, numbers to twelve digits, and text that stays text."""

import csv
import io
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from flumeloads.pipeline.tables import Floats, Table, as_text

_DIGITS = 12


def write_csv(table: Table, path: Path) -> None:
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(map(as_text, table))
    columns = [_numbers(column) if column.dtype.kind in "fiu" else _texts(column) for column in table.values()]
    # Arrow quotes every text or none, so quotes appear only in a table that needs some.
    texts = b"".join(column.buffers()[2] for column in columns if column.type == pa.string())
    quoting = "needed" if any(mark in texts for mark in b',"\r\n') else "none"
    with path.open("wb") as file:
        file.write(header.getvalue().encode())
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style=quoting)
        pyarrow.csv.write_csv(pa.RecordBatch.from_arrays(columns, names=list(table)), file, options)


def _numbers(column: NDArray[Any]) -> Any:
    if column.dtype.kind != "f":
        return pa.Array.from_buffers(pa.int64(), len(column), [None, pa.py_buffer(column.astype(np.int64))])
    buffers = [_bits(~np.isnan(column)), pa.py_buffer(_rounded(column.astype(float)))]
    return pa.Array.from_buffers(pa.float64(), len(column), buffers)


def _rounded(values: Floats) -> Floats:
    """Without the last digits, which only show the arithmetic. Times since 1970 keep theirs."""
    size = np.abs(values)
    usual = (size > 1e-10) & (size < 1e6)
    scale = 10 ** (_DIGITS - 1 - np.floor(np.log10(size, out=np.zeros_like(size), where=usual)))
    return np.where(usual, np.round(np.where(usual, values, 0) * scale) / scale, values)


def _texts(column: NDArray[Any]) -> Any:
    cells = list(map(lru_cache(maxsize=None, typed=True)(lambda value: _text(value).encode()), column.tolist()))
    lengths = np.fromiter(map(len, cells), np.int32, len(cells))
    offsets = np.append(0, np.cumsum(lengths)).astype(np.int32)
    buffers = [_bits(lengths > 0), pa.py_buffer(offsets), pa.py_buffer(b"".join(cells))]
    return pa.Array.from_buffers(pa.string(), len(cells), buffers)


def _text(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return as_text(value) if isinstance(value, str) else str(value)


def _bits(known: NDArray[np.bool_]) -> Any:
    return pa.py_buffer(np.packbits(known, bitorder="little"))
