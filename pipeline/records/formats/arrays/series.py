"""The time series among a file's arrays, each with its time, read a block at a time.

An array of one or two dimensions is read if it has time, and others are left out with a warning. Time is a vector that
is named so or marked so by the CF conventions, on the array's dimension. Without dimensions it is the nearest one of
the same length, and it may also be a column of the matrix or table.

Without time, the rate is an attribute or a single number such as `fs`, `sample_rate` or `dt`, of the array or a group
above it, and `t0` gives the start. Failing that, a group's name such as `200.05 Hz` gives it, with a warning.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import groupby
from typing import Any

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.records.columns.names import folded, hints_at_time, is_time_name, may_be_time
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.columns.time_columns import (
    HEAD_ROWS,
    SINCE_1970,
    UntimedColumns,
    at_stated_rate,
    is_clock,
    timed_sources,
)
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.arrays.contents import (
    Array,
    Contents,
    Fetch,
    array_columns,
    is_marked_as_time,
    lineage,
    stated_rate_hz,
    stated_start_s,
    text,
    time_unit,
    unapplied_factors,
    unpacked,
)
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.samples import block_rows
from flumeloads.theory.errors import InputError

_RATE_AS_NAME = re.compile(r"(\d+(?:\.\d*)?) ?Hz")
"""MARIN names each group after its rate, to two decimals."""


@dataclass(frozen=True)
class Timing:
    """Arrays whose timing is equal share a clock."""

    length: int
    time: Array | None = None
    group: str = ""
    rate_hz: float | None = None
    start_s: float = 0.0


def timed_arrays(contents: Contents, fetch: Fetch, options: Reading, log: Log) -> dict[Timing, list[tuple[Array, int]]]:
    """Each array with its axis of time."""
    bounds = {text(array.attributes.get("bounds")) for array in contents.arrays}
    arrays = [each for each in contents.arrays if each.is_numeric and each.long_axes and each.name not in bounds]
    times = [array for array in arrays if len(array.long_axes) == 1 and _is_time(array, fetch, options)]
    found = {array: _timing(contents, array, times, log) for array in arrays if array not in times}
    timed = {array for array, (timing, _) in found.items() if timing.time}
    across = {array.axes[axis] for array in timed for axis in array.long_axes if axis != found[array][1]} - {None}
    longest: dict[tuple[str, float | None], int] = {}
    for timing, _ in found.values():
        if not timing.time:
            peers = (timing.group, timing.rate_hz)
            longest[peers] = max(longest.get(peers, 0), timing.length)
    any_timed = bool(timed) or any(rate_hz for _, rate_hz in longest)
    tables: dict[Timing, list[tuple[Array, int]]] = {}
    left_out = []
    for array, (timing, axis) in found.items():
        if not timing.time and array.axes[axis] in across:
            continue  # It describes the sensors.
        # A group's rate does not hold for its shorter arrays, such as the sensors' heights.
        fits = timing.length == longest.get((timing.group, timing.rate_hz)) and (timing.rate_hz or not any_timed)
        if len(array.long_axes) <= 2 and (timing.time or fits or stated_rate_hz(array.attributes)):
            tables.setdefault(timing, []).append((array, axis))
        else:
            left_out.append(f"{array.group}/{array.name}".lstrip("/"))
    if left_out:
        log.warn(
            "channels_left_out",
            f"{contents.path.name}: {first_few(left_out, 8)} have no time of "
            "their own, or more than two dimensions, and were not read.",
        )
    return tables


def _is_time(array: Array, fetch: Fetch, options: Reading) -> bool:
    if options.time_column is not None:
        return folded(str(options.time_column)) in (folded(array.name), folded(f"{array.group}/{array.name}"))
    if is_marked_as_time(array) or is_time_name(array.name):
        return True
    unit = time_unit(array)[0]
    is_coordinate = array.path in array.axes and may_be_time(array.name, unit)
    hinted = may_be_time("t", unit) and (hints_at_time(array.name) or may_be_time(array.name, None))
    head = tuple(slice(HEAD_ROWS) for _ in array.shape)
    return is_coordinate or (hinted and is_clock(fetch(array, head).ravel()))


def _timing(contents: Contents, array: Array, times: list[Array], log: Log) -> tuple[Timing, int]:
    own_rate_hz = stated_rate_hz(array.attributes)
    pairs = [(time, axis) for time in times for axis in array.long_axes if _runs_along(array, axis, time)]
    if own_rate_hz:
        pairs = [(time, axis) for time, axis in pairs if time.group == array.group or array.axes[axis]]
    if pairs:
        time, axis = _nearest(contents, array, pairs, log)
        return Timing(max(*time.shape, array.shape[axis]), time), axis
    axis = max(array.long_axes, key=lambda axis: array.shape[axis])
    scopes = [array.attributes, *contents.above(array)]
    rate_hz = next(filter(None, map(stated_rate_hz, scopes)), None)
    start_s = next((start for start in map(stated_start_s, scopes) if start is not None), 0.0)
    if not rate_hz and (named := _RATE_AS_NAME.fullmatch(array.group.rpartition("/")[2])):
        rate_hz = float(named[1])
        log.warn(
            "time_guessed",
            f"{contents.path.name}: the group '{array.group}' holds no time, so its name was taken for its rate. "
            "If that is rounded, give [record] sample_rate_hz.",
        )
    return Timing(array.shape[axis], None, array.group, rate_hz, start_s), axis


def _runs_along(array: Array, axis: int, time: Array) -> bool:
    dimension = time.axes[time.long_axes[0]]
    if array.axes[axis] and dimension:
        return array.axes[axis] == dimension
    return array.shape[axis] == max(time.shape)


def _nearest(contents: Contents, array: Array, pairs: list[tuple[Array, int]], log: Log) -> tuple[Array, int]:
    """The array's own coordinate; else the time in its group, or the nearest above; else the one named most alike."""
    groups = lineage(array.group)

    def distance(pair: tuple[Array, int]) -> int:
        time, axis = pair
        if time.path == array.axes[axis]:
            return -1
        return groups.index(time.group) if time.group in groups else len(groups)

    least = min(map(distance, pairs))
    near = [pair for pair in pairs if distance(pair) == least]
    time, axis = max(near, key=lambda pair: SequenceMatcher(None, pair[0].path, array.path).ratio())
    if len(near) > 1 or least == len(groups):
        log.warn(
            "time_guessed",
            f"{contents.path.name}: the file does not say which time belongs to {array.path}, so {time.path} was "
            "taken for its length and name. Set [record] time_column to confirm or change that.",
        )
    return time, axis


@dataclass(frozen=True)
class _Series:
    column: Column
    array: Array
    axis: int
    """Of time."""
    index: int = 0
    """Along the other axis."""
    zero: Any = None


def array_sources(contents: Contents, options: Reading, log: Log) -> list[Source]:
    """A source for each set of arrays that share a clock."""
    sources, count = [], 0
    with contents.opened() as fetch:
        tables = timed_arrays(contents, fetch, options, log)
        several_clocks = len({timing.time or timing.rate_hz for timing in tables}) > 1
        for timing, arrays in tables.items():
            limits.check_columns(contents.path, count + sum(int(np.prod(a.shape)) // a.shape[at] for a, at in arrays))
            time, origin_s = _time(timing.time, fetch, options) if timing.time else (None, None)
            members = [time] if time else []
            for array, axis in arrays:
                across = next((other for other in array.long_axes if other != axis), None)
                columns = array_columns(contents, fetch, array, across, log)
                members += [_Series(column, array, axis, at) for at, column in enumerate(columns)]
                _report_factors(contents, array, log)
            grid = _grid(contents, fetch, members, timing.length, count)
            if time:
                found = timed_sources(grid, options.model_copy(update={"time_column": count + 1}), log)
                sources += [each if origin_s is None else replace(each, origin_s=origin_s) for each in found]
            else:
                sources += _by_rate(grid, timing, several_clocks, options, log)
            count += len(members)
    if not sources:
        raise InputError(
            f"{contents.path}: no array holds numbers along time. Export each sensor as a vector, or all as a matrix "
            "of times by sensors."
        )
    return sources


def _time(array: Array, fetch: Fetch, options: Reading) -> tuple[_Series, float | None]:
    """Time since a date counts from its first value, whose moment is given too."""
    unit, epoch_s = time_unit(array)
    series = _Series(Column(array.name, 0, unit), array, array.long_axes[0])
    size = find_unit(options.time_unit or unit)
    head = fetch(array, tuple(slice(HEAD_ROWS) for _ in array.shape)).ravel()
    values = unpacked(head, array.attributes)
    known = np.flatnonzero(np.isfinite(values))
    if epoch_s is None or size is None or not len(known):
        return series, None
    return replace(series, zero=head[known[0]]), epoch_s + float(values[known[0]]) * size.factor


def _by_rate(grid: UntimedColumns, timing: Timing, several_clocks: bool, options: Reading, log: Log) -> list[Source]:
    """Among several clocks, the case's rate stands only for the one that it agrees with."""
    rate_hz = options.sample_rate_hz or timing.rate_hz
    if (
        several_clocks
        and rate_hz
        and timing.rate_hz
        and not math.isclose(timing.rate_hz, rate_hz, rel_tol=SERIOUS_ERROR)
    ):
        rate_hz = timing.rate_hz
    # With a rate, no rising channel is guessed to be time.
    options = options.model_copy(update={"sample_rate_hz": rate_hz})
    is_date = timing.start_s > SINCE_1970[0]
    sources = at_stated_rate(grid, timing.rate_hz, options, log, 0.0 if is_date else timing.start_s)
    return [replace(source, origin_s=source.origin_s or timing.start_s) if is_date else source for source in sources]


def _report_factors(contents: Contents, array: Array, log: Log) -> None:
    for scope in (array.attributes, *contents.above(array)):
        for key in unapplied_factors(scope):
            log.warn(
                "unit_guessed",
                f"{contents.path.name}: the attribute '{key}' was not applied, since the values may already hold it. "
                "If they do not, give each channel's gain and offset.",
            )


def _grid(contents: Contents, fetch: Fetch, members: list[_Series], length: int, before: int) -> UntimedColumns:
    def read(indices: Sequence[int]) -> Iterator[Rows]:
        rows = block_rows(len(members))
        with contents.opened() as fetch:
            for start in range(0, length, rows):
                stop = min(start + rows, length)
                yield Rows(None, list(_values(fetch, [members[at] for at in indices], start, stop)), stop / length)

    columns = tuple(replace(member.column, position=before + at) for at, member in enumerate(members, 1))
    head = list(_values(fetch, members, 0, min(length, HEAD_ROWS)))
    return UntimedColumns(Source(contents.path, contents.format, columns, read), head)


def _values(fetch: Fetch, members: Sequence[_Series], start: int, stop: int) -> Iterator[Floats]:
    for (array, axis), neighbours in groupby(members, lambda member: (member.array, member.axis)):
        stored = fetch(
            array, tuple(slice(start, stop) if at == axis else slice(None) for at in range(len(array.shape)))
        )
        table = np.moveaxis(stored, axis, -1).reshape(int(np.prod(array.shape)) // array.shape[axis], -1)
        for member in neighbours:
            values = unpacked(table[member.index], array.attributes, member.zero)
            # In NetCDF-4, a variable may end before its dimension does.
            yield np.concatenate([values, np.full(stop - start - len(values), np.nan)])
