"""Which columns of a table hold time, in what unit, and which channels belong to each.

Seconds since 1970 and the day numbers of Excel and MATLAB count from the first row, as clock times and dates do.
"""

import datetime
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.slips import FASTEST_HZ
from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.records.columns.names import (
    folded,
    hints_at_time,
    is_counter_name,
    is_time_name,
    may_be_time,
    suggestion,
    time_unit_within,
)
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.columns.units import TIME_SPELLINGS, find_unit
from flumeloads.theory.errors import InputError

HEAD_ROWS: Studied[int] = 300  # of a table, by which its time column is told
DAY_S = 86_400.0
_SECONDS = (1.0, 1e-3, 1e-6, 1e-9)
SINCE_1970: Derived[tuple[float, float]] = (1e9, 4e9)  # seconds: the years 2001 to 2096
_DAYS_TO_1970: Derived[tuple[int, int]] = (25_569, 719_529)  # from Excel's day 0 in 1899, and MATLAB's in the year 0
_SCALE_FACTOR = re.compile(r"1\s*/\s*10|10\s*\^|\de-\d|[x*×]\s*10", re.IGNORECASE)
_WRITTEN_DATES = ("delimited text", "xlsx", "xls")


@dataclass(frozen=True)
class Stamps:
    """A column of clock times or dates, which is read as seconds from `origin_s`."""

    origin_s: float
    period_s: float | None = None
    """After which a clock without a date starts again."""


@dataclass(frozen=True)
class UntimedColumns:
    """Columns of one length, of which none is yet known to be time. `read` gives rows without `time_s`."""

    template: Source
    head: Sequence[Floats]
    """The first values of each column."""
    stamps: dict[int, Stamps] = field(default_factory=dict)


def timed_sources(grid: UntimedColumns, options: Reading, log: Log) -> list[Source]:
    """A source for each time column, with the channels to its right; or to its left, if the last column is time."""
    columns, path = grid.template.columns, grid.template.path
    clocks = _clock_columns(grid, options, log)
    channels = [
        index
        for index, column in enumerate(columns)
        if index not in clocks
        and index not in grid.stamps
        and not is_time_name(column.label)
        and not _is_row_number(column, grid.head[index])
    ]
    if not channels:
        raise InputError(f"{path}: no column of numbers stands beside the time. Export the channels too.")
    owners: dict[tuple[int | None, int], list[int]] = {}
    time_follows = bool(clocks) and channels[0] < clocks[0] and channels[-1] < clocks[-1]
    for index in channels:
        near = [clock for clock in clocks if clock > index][:1] if time_follows else [c for c in clocks if c < index]
        owner = max(near, default=clocks[0] if clocks else None)
        owners.setdefault((owner, 1 if owner is None else _stride(grid.head[index])), []).append(index)
    sources = [(_source(grid, clock, owned, options, log), stride) for (clock, stride), owned in owners.items()]
    return [source if stride == 1 else source.without_empty_rows() for source, stride in sources]


def at_stated_rate(
    grid: UntimedColumns, own_hz: float | None, options: Reading, log: Log, start_s: float = 0.0
) -> list[Source]:
    """Where no column holds time, the file's own rate serves, unless the case gives another."""
    rate_hz = options.sample_rate_hz or own_hz
    if own_hz and rate_hz and not math.isclose(own_hz, rate_hz, rel_tol=1e-6):
        log.warn(
            "setting_overruled",
            f"{grid.template.path.name} states a rate of {own_hz:g} Hz, but [record] sample_rate_hz = {rate_hz:g} "
            "holds.",
        )
    sources = timed_sources(grid, options, log)
    return [source if source.timed or not rate_hz else source.clocked(start_s, 1 / rate_hz) for source in sources]


def _stride(values: Floats) -> int:
    """A slower channel may fill only every so many rows of a table."""
    strides = np.diff(np.flatnonzero(np.isfinite(values)))
    return int(strides[0]) if len(strides) > 1 and np.all(strides == strides[0]) else 1


def _clock_columns(grid: UntimedColumns, options: Reading, log: Log) -> list[int]:
    columns = grid.template.columns
    if options.time_column is not None:
        return [_named_column(grid.template.path, columns, options.time_column)]
    filled = [index for index, values in enumerate(grid.head) if np.isfinite(values).any()]
    named = [index for index in filled if is_time_name(columns[index].label) and index not in grid.stamps]
    rising = [index for index in filled if _rises(grid.head[index])]
    if clocks := [index for index in named if index in rising]:
        return [index for index in clocks if index - 1 not in clocks]
    hinted = [at for at in rising if hints_at_time(columns[at].label) and is_clock(grid.head[at])]
    hinted = [at for at in hinted if at not in grid.stamps and may_be_time("t", columns[at].unit)]
    if hinted:
        return [index for index in hinted if index - 1 not in hinted]
    likely = [index for index in rising if may_be_time(columns[index].label, columns[index].stated_unit)]
    stamps = sorted(grid.stamps, key=lambda index: index not in rising)
    unordered = [index for index in filled if folded(columns[index].name) == "t" and not options.sample_rate_hz]
    if found := likely or stamps or named or unordered:
        return found[:1]
    if options.sample_rate_hz is None:
        for index in rising:
            if index == (1 if _is_counter(grid.head[0]) else 0) and _could_be_unnamed_time(
                columns[index], grid.head[index]
            ):
                log.warn(
                    "time_guessed",
                    f"{grid.template.path.name}: no column is named as time, so the rising column "
                    f"'{columns[index].label}' was taken for it. Set [record] time_column to confirm or change that.",
                )
                return [index]
        # A time that cannot be read is refused by its line.
        return [index for index, column in enumerate(columns) if is_time_name(column.label)][:1]
    return []


def _could_be_unnamed_time(column: Column, values: Floats) -> bool:
    rises = is_clock(values) or not (np.diff(values) < 0).any()
    return column.unit is None and len(values) > 2 and rises and not _is_counter(values)


def _named_column(path: Path, columns: Sequence[Column], wanted: int | str) -> int:
    for index, column in enumerate(columns):
        if wanted == column.position or folded(str(wanted)) in (folded(column.label), folded(column.name)):
            return index
    choices = suggestion(str(wanted), (column.label for column in columns))
    raise InputError(f"{path}: [record] time_column = {wanted!r} is no column of numbers or times. {choices}")


def _rises(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    steps = np.diff(values)
    return len(values) > 1 and bool(values[-1] > values[0] and np.sum(steps > 0) > 2 * np.sum(steps < 0))


def is_clock(values: Floats) -> bool:
    """Whether the values rise in steps that are nearly even."""
    steps = np.diff(values[np.isfinite(values)].astype(float))
    return len(steps) > 0 and bool(np.std(steps) < 0.5 * np.mean(steps))


def _is_row_number(column: Column, values: Floats) -> bool:
    named = is_counter_name(column.label) and (column.position == 1 or len(column.label) > 2)
    return (named or column.label == "column_1") and _is_counter(values)


def _is_counter(values: Floats) -> bool:
    return len(values) > 1 and values[0] == np.round(values[0]) and bool(np.mean(np.diff(values) == 1) > 0.5)


def _source(grid: UntimedColumns, clock: int | None, owned: list[int], options: Reading, log: Log) -> Source:
    template = grid.template
    columns = tuple(template.columns[index] for index in owned)
    if clock is None:
        return replace(template.only(owned), timed=False)
    stamps = grid.stamps.get(clock)
    factor, origin, days = 1.0, 0.0, 0
    if stamps is None:
        factor = _seconds_per_unit(template.path, template.columns[clock], grid.head[clock], options, log)
        first = next(iter(grid.head[clock][np.isfinite(grid.head[clock])]), 0.0)
        origin = float(first) if SINCE_1970[0] < first * factor < SINCE_1970[1] else 0.0
        if factor == DAY_S:
            days = _days_to_1970(first)
            origin = float(first) if days else origin
    origin_s = stamps.origin_s if stamps else (origin - days) * factor or None
    if origin_s is not None:
        log.step("time", f"{template.path.name}: time counts from the first row's clock time.")
    convert = partial(_in_seconds, origin=origin, factor=factor, period_s=stamps.period_s if stamps else None)
    return replace(
        template,
        columns=columns,
        origin_s=origin_s,
        read=lambda at: convert(template.read([clock, *(owned[index] for index in at)])),
    )


def _seconds_per_unit(path: Path, column: Column, head: Floats, options: Reading, log: Log) -> float:
    stated = options.time_unit or column.unit or time_unit_within(column.label)
    stated = stated and TIME_SPELLINGS.get(stated.lower(), stated)
    if (unit := find_unit(stated or column.name)) and unit.si == "s":
        if (own := find_unit(column.unit)) and own != unit:
            log.warn("setting_overruled", f"{path.name}: [record] time_unit = {stated} overrules '{column.label}'.")
        return unit.factor
    if stated:
        raise InputError(
            f"{path}: the time column '{column.label}' is in '{stated}', which is no unit of time. "
            "Set [record] time_unit, or time_column if another column holds the time."
        )
    head = head[np.isfinite(head)]
    for factor in _SECONDS[1:]:
        if len(head) and SINCE_1970[0] < head[0] * factor < SINCE_1970[1]:
            return factor
    step = float(np.median(np.diff(head))) if len(head) > 1 else 0.0
    if len(head) > 1 and _days_to_1970(head[0]) and 0 < np.ptp(head) < len(head) / FASTEST_HZ:
        log.warn(
            "time_guessed",
            f"{path.name}: the time column '{column.label}' was taken as days, as Excel and MATLAB count dates. "
            "If it is not, set [record] time_unit.",
        )
        return DAY_S
    if step >= 1 and options.sample_rate_hz:
        # A count of samples, or whatever unit agrees with the rate.
        factors = (*_SECONDS, 1 / options.sample_rate_hz)
        return min(factors, key=lambda factor: abs(np.log(factor * step * (options.sample_rate_hz or 1))))
    if step >= 1:
        log.warn(
            "time_guessed",
            f"{path.name}: the time column '{column.label}' has no unit and steps by {step:g}. It was taken as "
            'seconds; if it is in milliseconds, set [record] time_unit = "ms".',
        )
    elif _SCALE_FACTOR.search(column.label):
        log.warn(
            "time_guessed",
            f"{path.name}: the time column '{column.label}' was taken as seconds, though its name seems to hold a "
            "factor. If it is in another unit, set [record] time_unit.",
        )
    return 1.0


def _days_to_1970(date: float) -> int:
    """From the day on which Excel or MATLAB starts to count; 0 if the number is a date of neither."""
    return next((days for days in _DAYS_TO_1970 if SINCE_1970[0] < (date - days) * DAY_S < SINCE_1970[1]), 0)


def _in_seconds(blocks: Iterator[Rows], origin: float, factor: float, period_s: float | None) -> Iterator[Rows]:
    last = 0.0
    for _, (time, *values), done in blocks:
        if origin or factor != 1:
            time = (time - origin) * factor
        if period_s and (known := np.isfinite(time)).any():
            time = time.copy()
            turns = np.cumsum(np.round(np.diff(time[known], prepend=last) / period_s))
            time[known] -= turns * period_s
            last = float(time[known][-1])
        yield Rows(time, values, done)


def dated_like(source: Source, others: list[Source], log: Log) -> Source:
    """With day and month exchanged, if only that brings it to the day of the other files."""
    origins_s = [other.origin_s for other in others if other.origin_s and other.path != source.path]
    if source.format not in _WRITTEN_DATES or not source.origin_s or source.origin_s < DAY_S:
        return source

    def is_near(moment_s: float) -> bool:
        return any(abs(moment_s - origin_s) < DAY_S for origin_s in origins_s)

    with suppress(ValueError, OverflowError, OSError):
        moment = datetime.datetime.fromtimestamp(source.origin_s, datetime.UTC)
        exchanged = moment.replace(month=moment.day, day=moment.month)
        if is_near(exchanged.timestamp()) and not is_near(source.origin_s):
            log.warn(
                "time_guessed",
                f"{source.path.name}: its date was read as {exchanged:%Y-%m-%d}, not {moment:%Y-%m-%d}, to agree with "
                "the other files.",
            )
            return replace(source, origin_s=source.origin_s + (exchanged - moment).total_seconds())
    return source
