"""Traces decimated to a bounded number of real samples, among which are all the peaks."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import asinh, ceil, isnan

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.history import Loads

_LANDMARKS = 6
"""The ends of an event, its peak's sample, and those beside the start of its rise, with one to spare."""


@dataclass(frozen=True)
class EventTrace:
    time_s: Floats
    load: Floats
    quasi_static: Floats
    pressure: Floats
    """Sensors × samples."""


def extremes(values: Floats, starts: Indices) -> Mask:
    """Marks the lowest and the highest sample of each bin, or its first where all are missing."""
    kept, places = np.zeros(len(values), bool), np.arange(len(values))
    ends = np.append(starts[1:], len(values))
    for extreme in (np.fmin, np.fmax):
        reaches = values == extreme.reduceat(values, starts).repeat(ends - starts)
        first = np.minimum.reduceat(np.where(reaches, places, len(values)), starts)
        kept[np.where(first < ends, first, starts)] = True
    return kept


def decimated(time_s: Floats, values: Floats, bins: int) -> tuple[Floats, Floats]:
    """The samples that are the lowest or the highest of their bin, and the first and the last."""
    if len(values) <= 2 * bins:
        return time_s, values
    kept = extremes(values, np.arange(0, len(values), ceil(len(values) / bins)))
    kept[[0, -1]] = True
    return time_s[kept], values[kept]


def load_history(loads: Loads, bins: int) -> tuple[Floats, Floats]:
    """The whole load in about so many bins, with NaN in the record's gaps."""
    start, stop = loads.grid.edges[[0, -1]].tolist()
    workspace = loads.timeline.workspace
    size = min(ceil((stop - start) / bins), workspace.block_samples)

    def thin(first: int, last: int) -> Floats:
        load = loads.spool.read([0], first, last)[0]
        kept = extremes(load, np.arange(0, last - first, size))
        kept[0] |= first == start
        kept[-1] |= last == stop
        return np.array([loads.timeline.read(first, last)[kept], load[kept]])

    time_s, load = np.hstack([thin(*block) for block in workspace.blocks(start, stop, size)])
    return broken_at_gaps(*decimated(time_s, load, bins + 1), loads.timeline.gaps_s, bins // 10)


def broken_at_gaps(
    time_s: Floats, load: Floats, gaps_s: Iterable[tuple[float, float]], most: int
) -> tuple[Floats, Floats]:
    """With NaN in the `most` longest gaps, so that no line is drawn across them."""
    gaps = sorted(gaps_s, key=lambda gap: gap[0] - gap[1])[:most]
    middles_s = np.sort([(before + after) / 2 for before, after in gaps if time_s[0] <= before < time_s[-1]])
    places = time_s.searchsorted(middles_s)
    return np.insert(time_s, places, middles_s), np.insert(load, places, np.nan)


def fewest_points(sensors: int) -> int:
    """The points that a trace needs to keep its landmarks and each sensor's peak."""
    return _LANDMARKS + sensors + 40


def event_trace(event: Event, loads: Loads, time_s: Floats, load: Floats, pressure: Floats, points: int) -> EventTrace:
    """At most `points` of an event's samples: dense about its peak, and with the highest of each sensor."""
    if len(time_s) > points:
        kept = _telling_samples(event, time_s, load, pressure, points)
        time_s, load, pressure = time_s[kept], load[kept], pressure[:, kept]
    return EventTrace(time_s, load, loads.quasi_static_at(time_s), pressure)


def steep_part_s(event: Event) -> float:
    """How long the impulsive part of the rise lasts; failing that, the whole rise."""
    starts_s = (event.shape.onset.time_s, event.shape.start.time_s, event.first_time_s)
    return event.shape.peak.time_s - next(start_s for start_s in starts_s if not isnan(start_s))


def _telling_samples(event: Event, time_s: Floats, load: Floats, pressure: Floats, points: int) -> Indices:
    count, peak_s, own = len(time_s), event.shape.peak.time_s, event.start - event.lead
    peak, onset, start = time_s.searchsorted((peak_s, peak_s - steep_part_s(event), event.rise.start_s)).tolist()
    # Bins are even over the steep part, and widen in proportion to the distance beyond it.
    reach, bins = max(4, peak - onset), (points - _LANDMARKS - len(pressure)) // 2
    first, last = -asinh(peak / reach), asinh((count - peak) / reach)
    edges = peak + reach * np.sinh(first + (last - first) / bins * np.arange(bins))
    kept = extremes(load, np.unique(np.maximum(edges, 0).astype(np.intp)))
    kept[[0, -1, min(peak, count - 1), max(0, start - 1), min(start, count - 1)]] = True
    kept[own + np.fmax(pressure[:, own:], -np.inf).argmax(axis=1)] = True
    return np.flatnonzero(kept)


def close_up_s(event: Event) -> tuple[float, float]:
    """A stretch of time that shows the whole rise, and what follows the peak."""
    peak_s = event.shape.peak.time_s
    step_s = (event.last_time_s - event.first_time_s) / max(1, event.stop - event.start - 1)
    rise_s = max(float(np.fmax(event.rise.time_s, steep_part_s(event))), 5 * step_s)
    ringing_s = min(4 * steep_part_s(event), 0.06 * (event.last_time_s - event.first_time_s))
    return peak_s - 1.3 * rise_s, min(peak_s + max(0.7 * rise_s, ringing_s), event.last_time_s)
