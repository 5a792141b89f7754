"""Searches, means and integrals over many ranges of one series at once. Between samples, the series is straight."""

from math import nan

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from flumeloads.pipeline.common.arrays import Floats, Indices, Mask, reduced
from flumeloads.pipeline.common.origins import Budget

_FIRST_REACH: Budget[int] = 64  # samples that a search looks at first


def ranges(first: Indices, stop: Indices) -> tuple[Indices, Indices, Indices]:
    """The samples of all ranges end to end, and where each range starts among them and how many it has."""
    counts = stop - first
    firsts = np.cumsum(counts) - counts
    return np.arange(counts.sum()) + np.repeat(first - firsts, counts), firsts, counts


def samples_over(values: Floats, first: Indices, stop: Indices, level: Floats) -> tuple[Indices, Indices, Indices]:
    """As `ranges`, but only the samples at or over each range's level. The ranges are in order and do not overlap."""
    levels = np.append(np.column_stack([np.full(len(level), np.inf), level]), np.inf)
    lengths = np.diff(np.column_stack([first, stop]).ravel(), prepend=0, append=len(values))
    over = np.flatnonzero(values >= np.repeat(levels, lengths))
    return over, over.searchsorted(first), over.searchsorted(stop) - over.searchsorted(first)


def last_under(values: Floats, first: Indices, stop: Indices, level: Floats) -> Indices:
    """The last sample of each range that is at or under its level; −1 where there is none."""
    found, searching, reach = np.full(len(stop), -1), np.flatnonzero(stop > first), _FIRST_REACH
    backwards, done, level = values[::-1], len(values) - stop, level.astype(values.dtype)
    while len(searching):
        reach = min(reach, len(values))
        begin = np.minimum(done[searching], len(values) - reach)
        under = sliding_window_view(backwards, reach)[begin] <= level[searching, None]
        for row in np.flatnonzero(begin < done[searching]):
            under[row, : done[searching[row]] - begin[row]] = False
        steps = under.argmax(axis=1)
        last = len(values) - 1 - begin - steps
        hit = under[np.arange(len(begin)), steps] & (last >= first[searching])
        found[searching[hit]], done[searching] = last[hit], begin + reach
        searching, reach = searching[~hit & (len(values) - begin - reach > first[searching])], 2 * reach
    return found


def passing(time_s: Floats, values: Floats, first: Indices, top: Indices, level: Floats) -> Floats:
    """When the series last came up through each level before the sample `top`; NaN if it did not."""
    under = last_under(values, first, top, level)
    climb, passes = values[under + 1] - values[under], (under >= 0) & (values[under + 1] > level)
    share = np.divide(level - values[under], climb, out=np.full(len(top), nan), where=passes)
    return np.asarray(time_s[under] + share * (time_s[under + 1] - time_s[under]))


def block_means(
    time_s: Floats, values: Floats, first: Indices, stop: Indices, blocks: int
) -> tuple[Floats, Floats, Floats]:
    """Each range in so many blocks, as ranges × blocks: their times, their means and their samples, which may be none.

    `values` may hold several channels end to end, which then share `time_s`.
    """
    samples, firsts, lengths = ranges(first, stop)
    edges = lengths[:, None] * np.arange(blocks + 1) // blocks
    counts, begin = np.diff(edges), first[:, None] + edges[:, :-1]
    sums = np.add.reduceat(values[samples], (firsts[:, None] + edges[:, :-1]).ravel(), dtype=float)
    at_s = (time_s[begin % len(time_s)] + time_s[(begin + np.maximum(counts, 1) - 1) % len(time_s)]) / 2
    return at_s, sums.reshape(counts.shape) / np.maximum(counts, 1), counts.astype(float)


def impulse(time_s: Floats, load: Floats, start_s: float, end_s: float) -> float:
    """The integral of the load between two times."""
    return float(impulses(time_s, load, np.array([start_s]), np.array([end_s])).item())


def impulses(
    time_s: Floats,
    load: Floats,
    start_s: Floats,
    end_s: Floats,
    first_load: Floats | float = nan,
    inner: Floats | None = None,
) -> Floats:
    """The integral between each pair of times; NaN where a time is, or where it starts before the samples.

    `first_load` is the load at a start between two samples, where it is known better than from them. `inner` stands
    for the samples between the two times.
    """
    inner, known = load if inner is None else inner, (start_s >= time_s[0]) & ~np.isnan(end_s)
    start_s, end_s = np.where(known, (start_s, end_s), time_s[0])
    first, last = time_s.searchsorted(start_s, "right"), time_s.searchsorted(end_s) - 1
    any_inner, final = first <= last, len(time_s) - 1
    first, last = np.minimum(first, final), np.maximum(last, 0)

    def on_the_line(at_s: Floats, outer: Indices, other: Indices) -> Floats:
        step_s = np.where(outer == other, np.inf, time_s[other] - time_s[outer])
        rise = np.where(any_inner, inner[other], load[other]) - load[outer]
        return np.asarray(load[outer] + rise * (at_s - time_s[outer]) / step_s)

    before = np.maximum(first - 1, 0)
    given = ~np.isnan(first_load) & (time_s[before] < start_s)
    at_start = np.where(given, first_load, on_the_line(start_s, before, first))
    at_end = on_the_line(end_s, np.minimum(last + 1, final), last)
    strips = np.append(np.diff(time_s) * (inner[1:] + inner[:-1]), 0)
    between = np.where(first < last, reduced(np.add, strips, first, last), 0)
    ends = (time_s[first] - start_s) * (at_start + inner[first]) + (end_s - time_s[last]) * (inner[last] + at_end)
    return np.where(known, np.where(any_inner, between + ends, (end_s - start_s) * (at_start + at_end)) / 2, nan)


def whole_loads(
    time_s: Floats, load: Floats, own: Indices, humps: Indices, rise_start_s: Floats, clear: Floats, cut_off: Mask
) -> tuple[Floats, Floats]:
    """The impulse and the duration of all the positive load: from before the first sample of the `humps` that is over
    `clear`, to where it falls to zero after the last, or else to the end of the event's `own` samples.

    Both of these have a row of start and stop for each event.
    """
    over, firsts, counts = samples_over(load, humps[:, 0], humps[:, 1], clear)
    (earliest, latest), first, last = (own - [0, 1]).T, over[firsts], over[firsts + counts - 1]
    unloaded = np.concatenate([[-1], np.flatnonzero(load <= 0), [len(load)]])
    before, after = unloaded[unloaded.searchsorted(first) - 1], unloaded[unloaded.searchsorted(last)]

    def zero_s(under: Indices, over: Indices) -> Floats:
        return np.asarray(time_s[under] + load[under] / (load[under] - load[over]) * (time_s[over] - time_s[under]))

    start_s, end_s = rise_start_s.copy(), np.where(cut_off & (load[latest] > clear), nan, time_s[latest])
    early, falls = (time_s[first] < rise_start_s) & (before >= earliest), after <= latest
    start_s[early], end_s[falls] = zero_s(before[early], before[early] + 1), zero_s(after[falls], after[falls] - 1)
    # The two end strips cross zero between their samples.
    areas = impulses(time_s, load, start_s, end_s, inner=np.maximum(load, 0))
    return np.where(start_s >= time_s[earliest], areas, nan), end_s - start_s
