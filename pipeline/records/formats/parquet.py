"""Parquet: the product's own record, or any table of numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.columns.time_columns import HEAD_ROWS, Stamps, UntimedColumns, timed_sources
from flumeloads.pipeline.records.formats.extras import damage_reported
from flumeloads.pipeline.records.formats.text.cells import is_stamp
from flumeloads.pipeline.records.formats.text.rows import StampReader
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.description import Description, read_description
from flumeloads.pipeline.records.store.record import positions_of
from flumeloads.pipeline.records.store.samples import TIME, Store, block_rows, open_store
from flumeloads.theory.errors import InputError

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def open_parquet(path: Path, options: Reading, log: Log) -> list[Source]:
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
