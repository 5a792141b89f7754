"""DHI's dfs0 time series, through DHI's own library."""

import datetime
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.formats.extras import damage_reported, optional_library
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.samples import block_rows
from flumeloads.theory.errors import InputError

_FORMAT = "DHI dfs0"
_DELETE_VALUES = {"Float": "Float", "Double": "Double", "Int": "Int", "UInt": "UnsignedInt"}
"""The library's name for the mark of a missing value, by an item's type."""


class _FileName(str):
    """The library encodes names as cp1252, which only Windows understands."""

    def encode(self, encoding: str = "utf-8", errors: str = "strict") -> bytes:
        return super().encode("mbcs") if os.name == "nt" else os.fsencode(str(self))


def open_dfs0(path: Path, options: Reading, log: Log) -> list[Source]:
    """One source, with a column for each item."""
    units = optional_library("mikecore.eum", "mikecore", path).eumWrapper
    with _opened(path) as file:
        items, axis = file.ItemInfo, file.FileInfo.TimeAxis
        limits.check_columns(path, len(items))
        if any(item.ElementCount != 1 for item in items):
            raise InputError(f"{path}: it holds a line, a grid or a mesh. Extract its points as a dfs0 file.")
        # The library would take any other unit for seconds.
        if not units.eumUnitsEqv(axis.TimeUnit, type(axis.TimeUnit).eumUsec):
            raise InputError(f"{path}: its axis is not time, so it is no time series. Export the signal.")
        columns = tuple(Column(item.Name, at, _unit(units, item.Quantity.Unit)) for at, item in enumerate(items, 1))
        origin_s = axis.StartDateTime.replace(tzinfo=datetime.UTC).timestamp() if axis.IsCalendar() else None
        if summed := [item.Name for item in items if item.ValueType]:
            log.warn(
                "layout_guessed",
                f"{path.name}: {', '.join(summed[:8])} are sums or means over time, but were read as samples.",
            )
    return [Source(path, _FORMAT, columns, partial(_read, path), origin_s=origin_s)]


def _unit(units: Any, unit: Any) -> str | None:
    """The library abbreviates metres and feet of water as lengths, though they are pressures of a fixed size."""
    spelling = units.eumGetUnitAbbreviation(unit).strip("-() ")
    return (
        f"{spelling}H2O" if spelling in ("m", "ft") and units.eumUnitsEqv(unit, unit.eumUPascal) else spelling or None
    )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    file = optional_library("mikecore.DfsFile", "mikecore", path).DfsFile()
    with damage_reported(path, _FORMAT):
        file.Open(_FileName(path))
        try:
            yield file
        finally:
            file.Close()


def _read(path: Path, indices: Sequence[int]) -> Iterator[Rows]:
    with _opened(path) as file:
        axis, count = file.FileInfo.TimeAxis, 0
        for table in _tables(file):
            steps = np.arange(count, count := count + len(table))
            time_s = (
                axis.ToSeconds(axis.StartTimeOffset + axis.TimeStep * steps) if axis.IsEquidistant() else table[:, 0]
            )
            yield Rows(time_s, [_values(file, at, table[:, at + 1]) for at in indices], count / axis.NumberOfTimeSteps)


def _values(file: Any, item: int, stored: Floats) -> Floats:
    """Read at once, a missing value of any type comes as the mark for doubles."""
    kinds = ("Double", _DELETE_VALUES.get(file.ItemInfo[item].DataType.name, "Double"))
    return np.where(np.isin(stored, [getattr(file.FileInfo, f"DeleteValue{kind}") for kind in kinds]), np.nan, stored)


def _tables(file: Any) -> Iterator[Floats]:
    """Rows of seconds and values. The library reads either the whole file at once, or slowly a value at a time."""
    length, width = file.FileInfo.TimeAxis.NumberOfTimeSteps, len(file.ItemInfo) + 1
    rows = block_rows(width)
    whole = _checked(file.ReadDfs0DataDouble()) if 8 * length * width <= limits.IN_MEMORY_BYTES else None
    for start in range(0, length, rows):
        count = min(rows, length - start)
        yield np.array([_next_row(file) for _ in range(count)]) if whole is None else whole[start : start + count]


def _next_row(file: Any) -> list[float]:
    cells = [_checked(file.ReadItemTimeStepNext()) for _ in file.ItemInfo]
    return [file.FileInfo.TimeAxis.ToSeconds(cells[0].Time), *(float(cell.Data[0]) for cell in cells)]


def _checked(data: Any) -> Any:
    if data is None:
        raise EOFError("it ends before its last time step")
    return data
