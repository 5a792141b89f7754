"""Parquet: the product's own record or any table of numbers, and through it a pandas frame or an xarray Dataset."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.names import is_time_name
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.columns.time_columns import HEAD_ROWS, Stamps, UntimedColumns, timed_sources
from flumeloads.pipeline.records.formats.extras import damage_reported
from flumeloads.pipeline.records.formats.text.cells import is_stamp
from flumeloads.pipeline.records.formats.text.rows import StampReader
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.record import (
    POSITIONS,
    Conversion,
    Description,
    positions_of,
    read_description,
    swash_run,
)
from flumeloads.pipeline.records.store.samples import TIME, Store, block_rows, open_store
from flumeloads.theory.errors import InputError

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
FRAME = Path("<frame>")
"""Stands for the file's name, in messages and in the results."""


def open_parquet(path: Path, options: Reading, log: Log) -> list[Source]:
    """The product's own record as it was stored, or else a table in which time is still to be found."""
    with damage_reported(path, "parquet"):
        description = read_description(path)
        if description:
            table = _ParquetTable(path, path, limits.SWASH_COLUMNS)
            if table.names == [TIME, *(channel.name for channel in description.record.channels)]:
                return [_own_record(table, description, log)]
    return open_table(path, path, options, log)


def open_table(
    path: Path, store: Store, options: Reading, log: Log, completed: Callable[[Column], Column] = lambda column: column
) -> list[Source]:
    """`path` names the table in messages. `completed` adds what is known of a column from elsewhere."""
    with damage_reported(path, "parquet"):
        table = _ParquetTable(path, store, limits.COLUMNS)
        columns = tuple(completed(Column(table.names[at], at + 1)) for at in table.kept)
        head = next(table.read(range(len(columns)), HEAD_ROWS)).values
    untimed = UntimedColumns(Source(path, "parquet", columns, table.read), head, table.stamps())
    return timed_sources(untimed, options, log)


def _own_record(table: "_ParquetTable", description: Description, log: Log) -> Source:
    log.extend(description.log)
    columns = tuple(
        Column(c.name, at, c.unit, kind=c.kind, conversion=conversion, **positions_of(c))
        for at, (c, conversion) in enumerate(
            zip(description.record.channels, description.record.conversions, strict=True), 2
        )
    )

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        for _, (time, *values), done in table.read([0, *(index + 1 for index in indices)]):
            yield Rows(time, values, done)

    source = Source(table.path, "flumeloads record", columns, read, exact_times=True, marks_missing=True)
    return replace(source, swash=description.record.swash, site=description.record.model, repaired=True)


class _ParquetTable:
    def __init__(self, path: Path, store: Store, column_limit: int) -> None:
        self.path, self._store = path, store
        with open_store(store) as file:
            limits.check_columns(path, file.metadata.num_columns, column_limit)
            self.names: list[str] = file.schema_arrow.names
            self._count = file.metadata.num_rows
            first = next(file.iter_batches(1), None)
        if first is None:
            raise InputError(f"{path}: the table has no rows. Export it again.")
        if len(set(self.names)) < len(self.names):
            raise InputError(f"{path}: two columns have one name. Give each its own.")
        self._texts: dict[int, StampReader] = {}
        self._origins: dict[int, int] = {}
        self._types = first.schema.types
        self.kept = [at for at, column in enumerate(first.columns) if self._take(at, column)]

    def _take(self, at: int, first: Any) -> bool:
        kind = first.type
        if pa.types.is_string(kind) or pa.types.is_large_string(kind):
            if is_stamp(cell := first[0].as_py() or ""):
                self._texts[at] = StampReader(cell)
            return at in self._texts
        if pa.types.is_timestamp(kind) or pa.types.is_duration(kind) or pa.types.is_time64(kind):
            self._origins[at] = 0 if pa.types.is_duration(kind) else first.view(pa.int64())[0].as_py() or 0
            return True
        return bool(pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind))

    def stamps(self) -> dict[int, Stamps]:
        stamps = {at: Stamps(origin * _SECONDS[self._types[at].unit]) for at, origin in self._origins.items()}
        stamps |= {at: reader.stamps for at, reader in self._texts.items()}
        return {self.kept.index(at): found for at, found in stamps.items()}

    def read(self, indices: Sequence[int], rows: int | None = None) -> Iterator[Rows]:
        wanted = [self.kept[index] for index in indices]
        names, count = list(dict.fromkeys(self.names[at] for at in wanted)), 0
        with damage_reported(self.path, "parquet"), open_store(self._store) as file:
            for batch in file.iter_batches(rows or block_rows(len(wanted) + 1), columns=names, use_threads=False):
                count += batch.num_rows
                yield Rows(None, [self._floats(at, batch.column(self.names[at])) for at in wanted], count / self._count)

    def _floats(self, at: int, column: Any) -> Floats:
        if at in self._texts:
            return self._texts[at].column(column.to_pylist())
        if at in self._origins:
            # Nanoseconds since 1970 need more digits than a float has, so the origin goes first.
            ticks = pc.subtract(column.view(pa.int64()), self._origins[at])
            return _as_floats(ticks) * _SECONDS[column.type.unit]
        return _as_floats(column)


def _as_floats(column: Any) -> Floats:
    return np.asarray(column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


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
