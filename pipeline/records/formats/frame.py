"""A record that is already in memory: a pandas frame, or an xarray Dataset."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.names import is_time_name
from flumeloads.pipeline.records.columns.source import Column, Source
from flumeloads.pipeline.records.formats.parquet import open_table
from flumeloads.pipeline.records.store.description import swash_run
from flumeloads.pipeline.records.store.record import POSITIONS, Conversion
from flumeloads.theory.errors import InputError

FRAME = Path("<frame>")
"""Stands for the file's name, in messages and in the results."""


def as_frame(record: Any) -> pd.DataFrame:
    """A Dataset's variable over time and sensors gives a column for each sensor, named by its coordinate."""
    if isinstance(record, pd.DataFrame):
        return record
    if not hasattr(record, "data_vars"):
        raise InputError(f"The record must be a pandas DataFrame or an xarray Dataset, not a {type(record).__name__}.")
    if not record.sizes:
        raise InputError("The Dataset has no dimension. Give it one for time.")
    time = max(record.sizes, key=lambda name: (is_time_name(str(name)), record.sizes[name]))
    series = [variable.transpose(time, ...) for variable in record.data_vars.values() if time in variable.dims]
    if not series or any(variable.ndim > 2 for variable in series):
        raise InputError(f"Each variable of the Dataset must run along {time} and at most one other dimension.")
    parts = [variable.to_pandas() if variable.ndim == 2 else variable.to_series().to_frame() for variable in series]
    units = {str(n): v.attrs.get("units") for v, part in zip(series, parts, strict=True) for n in part.columns}
    frame: pd.DataFrame = pd.concat(parts, axis=1)
    if time not in record.coords:
        frame = frame.reset_index(drop=True)
    units[str(time)] = record[time].attrs.get("units")
    frame.attrs["channels"] = {name: {"unit": unit} for name, unit in units.items()}
    return frame


def frame_as_parquet(frame: pd.DataFrame) -> BytesIO:
    """An index counts as a column, unless it only numbers the rows."""
    frame = frame.rename(columns=str)
    named = any(name is not None and name not in frame.columns for name in frame.index.names)
    if named or (frame.index.dtype.kind in "fmM" and not any(map(is_time_name, frame.columns))):
        frame = frame.reset_index(names=None if named else "time")
    frame.attrs = {}
    try:
        pq.write_table(pa.Table.from_pandas(frame, preserve_index=False), stored := BytesIO(), compression="none")
    except (pa.ArrowException, ValueError) as error:
        raise InputError(f"{FRAME}: {error.args[-1]}. Give each column its own name and one type of value.") from None
    return stored


def open_frame(stored: BytesIO, attrs: dict[Any, Any], options: Reading, log: Log) -> list[Source]:
    """`attrs` of the product's own frames say what each column is, and that it has been brought to SI."""
    conversions = {name: Conversion(**entry) for name, entry in attrs.get("conversions", {}).items()}
    described = attrs["channels"] if isinstance(attrs.get("channels"), dict) else {}

    def completed(column: Column) -> Column:
        entry: dict[str, Any] = own if isinstance(own := described.get(column.label), dict) else {}
        known = {key: entry[key] for key in ("kind", *POSITIONS) if key in entry}
        conversion = conversions.get(column.label)
        return replace(column, stated_unit=entry.get("unit"), conversion=conversion, in_memory=True, **known)

    if any((each.gain, each.offset, each.factor) != (1, 0, 1) for each in conversions.values()):
        log.warn(
            "unit_guessed",
            "The frame's attrs say that flumeloads has brought it to SI, so no unit or gain was applied twice. "
            "If you have converted its values since, clear its attrs.",
        )
    swash = swash_run(attrs["swash"]) if attrs.get("swash") else None
    sources = open_table(FRAME, stored, options, log, completed)
    return [replace(source, format="frame", swash=swash, exact_times=bool(conversions)) for source in sources]
