"""A source's rows as blocks of named channels in SI, with NaN for the numbers that stand for "no value"."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.records.columns.channels import Binding
from flumeloads.pipeline.records.columns.source import Source, UntimedRecord
from flumeloads.pipeline.records.store.samples import TIME, Samples, in_equal_blocks

USUAL = (-99.0, -999.0, -999.9, -999.99, -9999.0, -9999.9, -32_768.0, -99_999.0, -999_999.0, -1e6, 9999.0, 99_999.0)
_GREAT = (-1e15, 1e15)
"""OpenFOAM's, which waves2Foam writes where a gauge meets no surface."""
BEYOND_ANY_VALUE: Budget[float] = 1e19  # REEF3D writes −1e20 for no value, and recorders 1e38 for an overflow
_NEIGHBOURS: Studied[int] = 8  # on either side, that show how fast the signal moves


def converted(
    source: Source, bindings: Sequence[Binding], options: Reading, log: Log, progress: Callable[[float], None]
) -> Iterator[Samples]:
    """Blocks of time and of the bound channels, in SI. Missing samples are reported at the end."""
    marks: Counter[float] = Counter()
    empty: Counter[str] = Counter()
    count = 0
    for block in in_equal_blocks(_named(source, bindings, options.sample_rate_hz, progress)):
        time = block[TIME]
        time[~(np.abs(time) < BEYOND_ANY_VALUE)] = np.nan
        timed = ~np.isnan(time)
        count += int(timed.sum())
        for binding in bindings:
            values = block[binding.channel.name]
            if not source.marks_missing:
                marks.update(blank_exceptions(values, options.missing_values))
                if np.isnan(values.min()):
                    empty[binding.channel.name] += int(np.isnan(values[timed]).sum())
            if binding.scale != 1:
                values *= binding.scale
            if binding.shift:
                values += binding.shift
        yield block
    if empty := +empty:
        listed = ", ".join(f"{name} ({'all' if n == count else f'{n:,}'})" for name, n in list(empty.items())[:12])
        cause = (
            f" The exception value {' or '.join(f'{mark:.10g}' for mark in list(marks)[:3])} marks them."
            if marks
            else ""
        )
        log.warn(
            "samples_missing",
            f"{source.path.name}: samples are missing in {listed}{', …' if len(empty) > 12 else ''}.{cause}",
        )


def _named(
    source: Source, bindings: Sequence[Binding], rate_hz: float | None, progress: Callable[[float], None]
) -> Iterator[Samples]:
    if not source.timed and rate_hz is None:
        raise UntimedRecord(
            f"{source.path}: it holds no time. If its rows are evenly sampled, give [record] sample_rate_hz; if a "
            "column holds the time, name it as time_column. A table of peaks is no time series: it goes to "
            "flumeloads fit."
        )
    columns = list(dict.fromkeys(binding.column for binding in bindings))
    count = 0
    for time, values, done in source.read(columns):
        if time is None:
            time = np.arange(count, count + len(values[0])) / (rate_hz or 1)
        count += len(time)
        by_column = dict(zip(columns, values, strict=True))
        yield {TIME: time} | {binding.channel.name: by_column[binding.column] for binding in bindings}
        progress(done)


def blank_exceptions(values: Floats, stated: Sequence[float] | None) -> dict[float, int]:
    """Set exception values to NaN, in place, and count them. Without a stated list, the usual ones are looked for."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    counts = {}
    if low < -BEYOND_ANY_VALUE or high > BEYOND_ANY_VALUE:
        huge = np.abs(values) > BEYOND_ANY_VALUE
        counts[float(values[huge][0])] = int(huge.sum())
        values[huge] = np.nan
    for mark in sorted(USUAL + _GREAT if stated is None else stated):
        if low <= mark <= high and (hits := values == mark).any():
            rows = np.flatnonzero(hits) if stated is not None else _out_of_reach(values, hits, mark)
            if len(rows):
                counts[mark] = len(rows)
                values[rows] = np.nan
    return counts


def _out_of_reach(values: Floats, hits: Mask, mark: float) -> Indices:
    """The rows that equal `mark` though the signal beside them, moving as it does, could not have got there."""
    rows = np.flatnonzero(hits)
    others = np.flatnonzero(~hits & ~np.isnan(values))
    if len(others) < 2:
        return rows
    after, run, length = np.unique(np.searchsorted(others, rows), return_inverse=True, return_counts=True)
    around = values[others[np.clip(after[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS), 0, len(others) - 1)]]
    jump = np.abs(around[:, _NEIGHBOURS - 1 : _NEIGHBOURS + 1] - mark).min(axis=1)
    pace = np.abs(np.diff(around, axis=1)).max(axis=1)
    # A signal that rests on one value for several samples moves that much more slowly, or by one step of its converter.
    resolution = np.diff(np.unique(values[others])).min(initial=abs(mark))
    reach = 3 * np.maximum(pace / length, resolution if resolution < abs(mark) / 3 else 0.0)
    return np.compress((jump > reach)[run], rows)
