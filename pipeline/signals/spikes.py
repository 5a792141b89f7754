"""Electrical spikes and dropouts, told from impacts that are as narrow.

A Hampel filter on each channel's steps finds them: the trace leaves its course in one outlying step, and comes back in
another a few samples later. Filtering the steps, and not the values, works on a steep slope too.

Water can look like that on a load, but it only pushes, and it leaves other signs: a sensor next to this one is struck
too, or the trace is raised or rings afterwards.
"""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Defined, Derived, Studied
from flumeloads.pipeline.signals.noise import MAD_TO_SIGMA, WETTED
from flumeloads.pipeline.signals.signals import Mark, Signals
from flumeloads.pipeline.signals.spool import excerpts

_WIDEST_SPIKE: Defined[int] = 3  # samples
_WIDEST_DROPOUT: Defined[int] = 10  # samples; the Hampel filter's window holds twice as many steps on either side
_BESIDE: Studied[int] = 5  # samples on either side in which water shows itself
_SIGN_OF_WATER: Studied[float] = 0.03  # of a spike: the least peak on the next sensor, or the least wake
_ALIKE: Studied[float] = 0.9  # the least over the largest spike, where interference hits three sensors
_EXCERPTS: Budget[int] = 64  # that show how a channel usually runs
_MARGIN: Derived[int] = 3 * _WIDEST_DROPOUT  # samples that hold a dropout and the filter's window


@dataclass(frozen=True)
class Spike:
    """From `sample` on. One that is not `certain` may be water, and stays."""

    row: int
    sample: int
    time_s: float
    values: tuple[float, ...]
    repaired: tuple[float, ...]
    certain: bool = True


def neighbours(distances_m: Floats) -> Mask:
    """Which sensors are next to each other: no third lies nearer to both (the relative neighbourhood graph)."""
    detour_m = np.array([np.maximum(own, distances_m).min(axis=1) for own in distances_m])
    return np.asarray((distances_m <= detour_m) & ~np.eye(len(distances_m), dtype=bool))


def find_spikes(signals: Signals, noise: Floats, distances_m: Floats, threshold: float) -> list[Spike]:
    """`threshold` is in standard deviations of the noise. Widths in samples mean nothing on uneven times."""
    if not signals.timeline.even:
        return []
    count, rows = signals.spool.length, range(len(signals.channels))
    loads, beside = np.isin(rows, signals.rows(*LOAD_KINDS)), np.zeros((len(rows), len(rows)), bool)
    for kinds in (("pressure",), ("uplift",), ("force", "moment")):
        # Load cells carry one body, and a sensor without any noise or value is dead.
        if own := [row for row in signals.rows(*kinds) if np.isfinite(noise[row])]:
            beside[np.ix_(own, own)] = neighbours(distances_m[np.ix_(own, own)] * ("force" not in kinds))

    def read(own: Sequence[int], start: int, stop: int) -> Floats:
        """Mirrored beyond the record's ends."""
        block = signals.spool.read(own, max(0, start), min(count, stop))
        return (
            np.pad(block, ((0, 0), (max(0, -start), max(0, stop - count))), "reflect")
            if start < 0 or stop > count
            else block
        )

    def search(row: int, start: int, stop: int) -> list[tuple[int, int, int]]:
        first = start - 2 * _MARGIN
        found = _excursions(read([row], first, stop + 2 * _MARGIN)[0], threshold * noise[row]).tolist()
        return [(first + at, width, row) for at, width in found if start <= first + at < min(stop, count - width + 1)]

    pieces = [(row, *block) for row in rows for block in signals.workspace.blocks(0, count)]
    found, spikes = sorted(each for own in signals.workspace.map(search, pieces) for each in own), []
    usual = _usual_wake(signals, noise) if found else noise
    for (sample, width), together in groupby(found, lambda each: each[:2]):
        around = read(rows, sample - _MARGIN, sample + width + _MARGIN)
        repaired, near = around.copy(), slice(_MARGIN - _BESIDE - 1, _BESIDE + 1 - _MARGIN)
        for at, other_width, row in found[
            bisect(found, (sample - _WIDEST_DROPOUT,)) : bisect(found, (sample + width + _BESIDE + 1,))
        ]:
            first = at - sample + _MARGIN
            repaired[row, first : first + other_width] = _chord(around[row], first, other_width)
        line, own = _chord(around, _MARGIN, width), [each[2] for each in together]
        for row, certain in _electrical(around[:, near], repaired[:, near], own, noise, usual, loads, beside):
            values = tuple(around[row, _MARGIN:-_MARGIN].tolist())
            spikes.append(Spike(row, sample, signals.timeline.at(sample), values, tuple(line[row].tolist()), certain))
    return sorted(spikes, key=lambda spike: (spike.sample, signals.channels[spike.row].name))


def _chord(values: Floats, at: int, width: int) -> Floats:
    """So many samples from `at` on, along the last axis, on the straight line between those beside them."""
    before, after = values[..., at - 1, None], values[..., at + width, None]
    return np.asarray(before + (after - before) * np.arange(1, width + 1) / (width + 1))


def _excursions(values: Floats, least: float) -> Indices:
    """A row (first sample, width) for each stretch that leaves the trace by over `least` and comes back to it."""
    steps = np.diff(values)
    at = np.flatnonzero(np.abs(steps[_MARGIN:-_MARGIN]) > np.float32(least)) + _MARGIN
    # Most large steps are those of a steep wave, and are like the step before them.
    at = at[np.abs(steps[at]) > WETTED / 2 * np.abs(steps[at - 1])]
    if not len(at):
        return np.empty((0, 2), np.intp)
    reach = 2 * _WIDEST_DROPOUT
    window = steps[at[:, None] + np.arange(-reach, reach + 1)]
    off = np.abs(window - np.sort(window)[:, [reach]])
    limit = np.maximum(WETTED * MAD_TO_SIGMA * np.sort(off)[:, reach], least)
    at, limit = at[off[:, reach] > limit], limit[off[:, reach] > limit]
    widths = np.zeros(len(at), np.intp)
    for width in range(_WIDEST_DROPOUT, 0, -1) if len(at) else ():
        # Every sample lies off the chord, and the trace on either side runs along it.
        slope = (values[at + width + 1] - values[at]) / (width + 1)
        places = np.arange(1, width + 1)
        nearest = np.abs(values[at[:, None] + places] - values[at, None] - slope[:, None] * places).min(axis=1)
        kink = np.maximum(np.abs(steps[at - 1] - slope), np.abs(steps[at + width + 1] - slope))
        widths[nearest > np.maximum(limit, WETTED * kink)] = width
    found = np.column_stack([at + 1, widths])[widths > 0]
    # The way back from one excursion is not the start of another.
    apart, free = [], 0
    for first, width in found.tolist():
        if first > free:
            apart.append((first, width))
            free = first + width
    return np.array(apart, np.intp).reshape(-1, 2)


def _electrical(
    around: Floats, repaired: Floats, found: list[int], noise: Floats, usual: Floats, loads: Mask, beside: Mask
) -> list[tuple[int, bool]]:
    """Of the rows `found` at one moment, those that water does not explain, and whether that is certain.

    `around` has every row, with `_BESIDE` + 1 samples on either side. `repaired` is the same without any excursion.
    `usual` is the wake that each row shows without any water.
    """
    side, width = _BESIDE + 1, around.shape[1] - 2 * (_BESIDE + 1)
    line = _chord(around, side, width)
    jumps = around[:, side:-side] - line
    sizes = jumps[:, np.abs(jumps[found]).sum(axis=0).argmax()]
    # Another spike of like size is no wake of this one.
    calmed = np.where(np.abs(around - repaired) > np.abs(sizes[:, None]) / 3, repaired, around)
    calmed[:, side:-side] = line
    wakes = {row: _has_wake(calmed[row], abs(sizes[row]), usual[row]) for row in found}
    # Interference reaches the gauges too, or hits every sensor much alike. No wave does either.
    on_gauges, struck = not loads[found].all(), np.flatnonzero(loads & np.isfinite(sizes)).tolist()
    pushes = sizes[struck] * np.sign(sizes[found].sum())
    likeness = pushes.min() / pushes.max() if len(struck) > 2 and pushes.min() > 0 else 0.0
    may_be_water = width > 1 and sizes[found].sum() > 0 and (width > _WIDEST_SPIKE or all(wakes.values()))
    if likeness > _ALIKE ** (len(struck) - 2) and (on_gauges or not may_be_water):
        return [(row, bool(on_gauges or width == 1 or likeness > _ALIKE)) for row in sorted({*found, *struck})]
    verdicts = []
    for row in found:
        sign, size = np.sign(sizes[row]), abs(sizes[row])
        peaks = (-sign * np.diff(around[beside[row], side - 3 : 3 - side], 2)).max(axis=1) / 2
        echoed = (peaks > np.maximum(_SIGN_OF_WATER * size, WETTED * noise[beside[row]])).any()
        if on_gauges:
            verdicts.append((row, True))
        elif np.ptp(around[row, :side]) > 3 * size:
            continue  # It is the wake of something larger.
        elif jumps[row].sum() > 0 and width > _WIDEST_SPIKE and np.ptp(around[row, side:-side]):
            continue  # A dropout falls, or holds one value. This is a push, even if it rings.
        elif (jumps[row] < 0).any():
            # Water pulls so briefly only as it rings.
            verdicts += [] if wakes[row] and (echoed or (jumps[row] > 0).any()) else [(row, True)]
        elif not (echoed or wakes[row]):
            verdicts.append((row, bool(width == 1 or beside[row].any())))
    return verdicts


def _has_wake(repaired: Floats, size: float, usual: float) -> bool:
    """Whether the samples after a spike leave the line of those before it, further than is usual there."""
    before, after = map(float, _off_course(repaired))
    return bool(after > max(_SIGN_OF_WATER * size, WETTED * before, usual))


def _off_course(values: Floats) -> tuple[Floats, Floats]:
    """How far the first samples, and the last, lie from the line through the first. Time is the last axis."""
    places, first = np.arange(values.shape[-1]) - _BESIDE / 2, values[..., : _BESIDE + 1]
    slope = (first * places[: _BESIDE + 1]).sum(axis=-1, keepdims=True) / (places[: _BESIDE + 1] ** 2).sum()
    off = np.abs(values - first.mean(axis=-1, keepdims=True) - slope * places)
    return off[..., : _BESIDE + 1].max(axis=-1), off[..., -_BESIDE - 1 :].max(axis=-1)


def _usual_wake(signals: Signals, noise: Floats) -> Floats:
    """For each channel, the most that its noise and its hum, which is removed only later, can pass for a wake."""
    read = signals.reader(range(len(noise)))
    strays = _off_course(excerpts(read, 0, signals.spool.length, 2 * _BESIDE + _WIDEST_SPIKE + 2, _EXCERPTS))[1]
    return np.asarray(np.fmax(2 * WETTED * noise, WETTED / 2 * np.median(np.nan_to_num(strays), axis=1)))


def find_start_up(signals: Signals) -> list[Spike]:
    """A solver's first rows, where they hold its initial guess: far off the course that it then takes."""
    count, rows = signals.spool.length, range(len(signals.channels))
    if count < _MARGIN or signals.raw_range is None:
        return []
    first, spikes = signals.spool.read(rows, 0, _MARGIN), []
    for row, values in enumerate(first):
        off = np.abs(values[:_WIDEST_SPIKE] - values[_WIDEST_SPIKE]) > WETTED * np.ptp(values[_WIDEST_SPIKE:])
        if off[0] and abs(values[0] - values[_WIDEST_SPIKE]) > _SIGN_OF_WATER * np.ptp(signals.raw_range[row]):
            width = int(np.flatnonzero(off)[-1]) + 1
            held = (float(values[width]),) * width
            spikes.append(Spike(row, 0, signals.timeline.at(0), tuple(values[:width].tolist()), held))
    return spikes


def repair_spikes(signals: Signals, spikes: list[Spike]) -> None:
    """In place."""
    for spike in (spike for spike in spikes if spike.certain):
        signals.spool.write([spike.row], spike.sample, [np.array(spike.repaired)])


def report_spikes(signals: Signals, spikes: list[Spike], levels: Floats, simulated: bool, log: Log) -> list[Mark]:
    """List the samples that were replaced, and give the marks of those on loads."""
    removed = [
        {"channel": signals.channels[spike.row].name, "time_s": time_s, "value": value + levels.item(spike.row)}
        for spike in spikes
        if spike.certain
        for time_s, value in zip(
            signals.timeline.read(spike.sample, spike.sample + len(spike.values)).tolist(), spike.values, strict=True
        )
    ]
    if removed:
        what = "electrical spikes or dropouts, by a line between their neighbours"
        what = "the solver's start-up, by the first settled value" if simulated else what
        note = f"Replaced {len(removed)} sample(s), taken for {what}."
        log.step("spikes", note, count=len(removed), removed=removed)
        log.warn("spike_removed", f"{note} summary.json lists each; to keep them, set [conditioning] spikes = false.")
    return [
        Mark("spike_removed" if spike.certain else "spike_suspected", channel.name, spike.time_s, spike.time_s)
        for spike in spikes
        if (channel := signals.channels[spike.row]).kind in LOAD_KINDS
    ]
