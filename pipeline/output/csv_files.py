"""A table as CSV, and back: unknown values empty, numbers to twelve digits, and text that stays text."""

import csv
import io
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from flumeloads.pipeline.common.catalogue import Description, description_of
from flumeloads.pipeline.common.tables import DTYPES
from flumeloads.pipeline.common.text import as_text, from_text

_DIGITS = 12
_ROWS_AT_A_TIME = 1 << 14


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write the table, without its index."""
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(map(as_text, table.columns))
    # Arrow quotes every text or none, so quotes appear only in a table that needs some.
    texts = (str(text) for name in table.columns if table[name].dtype.kind not in "if" for text in table[name].unique())
    quoting = "needed" if any(mark in text for text in texts for mark in ',"\r\n') else "none"
    with path.open("wb") as file:
        file.write(header.getvalue().encode())
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style=quoting)
        for first in range(0, len(table), _ROWS_AT_A_TIME):
            rows = table.iloc[first : first + _ROWS_AT_A_TIME]
            cells = {name: pa.array(_cells(rows[name]), from_pandas=True) for name in table.columns}
            pyarrow.csv.write_csv(pa.table(cells), file, options)


def _cells(column: "pd.Series[Any]") -> NDArray[Any]:
    if column.dtype.kind == "i":
        return column.to_numpy()
    if column.dtype.kind != "f":
        codes, values = pd.factorize(column)
        texts = [as_text(v) if isinstance(v, str) else str(v).lower() for v in values]
        return np.array([*(text or None for text in texts), None], object)[codes]
    # Without the last digits, which only show the arithmetic. Times since 1970 keep theirs.
    numbers = column.to_numpy(float)
    usual = (np.abs(numbers) > 1e-10) & (np.abs(numbers) < 1e6)
    scale = 10 ** (_DIGITS - 1 - np.floor(np.log10(np.abs(numbers), out=np.zeros_like(numbers), where=usual)))
    return np.where(usual, np.round(np.where(usual, numbers, 0) * scale) / scale, numbers)


def read_csv(path: Path, place: str) -> pd.DataFrame:
    """A table with the types that the catalogue gives at `place`. Raises `ValueError` where a cell does not fit."""
    cells = pd.read_csv(path, dtype=object, keep_default_na=False, encoding="utf-8-sig")
    return pd.DataFrame({name: _column(cells[name].tolist(), description_of(place, name)) for name in cells.columns})


def _column(texts: list[str], description: Description | None) -> NDArray[Any]:
    """One that is not described, such as a user's own, has the first type that its cells fit."""
    if description is None:
        for tried in (Description(""), Description("", "truth or empty")):
            with suppress(ValueError):
                return _column(texts, tried)
        description = Description("", "text")
    values: list[Any]
    if description.type == "text":
        values = [from_text(text) or None for text in texts]
    elif description.type.startswith("truth"):
        values = [bool(("false", "true").index(text.lower())) if text else None for text in texts]
    else:
        values = [text or "nan" for text in texts]
    return np.array(values, DTYPES[description.type])
