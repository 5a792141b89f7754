"""Where one wave's load ends and the next begins, found on the load in bins.

In water, a wave is a crest of the band-passed load between two crossings of its running median, which needs no zero. On
a dry structure, a load is a peak over a threshold. Either way, crests that lie close together are declustered into one.
"""

from bisect import bisect, insort
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.ndimage import median_filter, minimum_filter1d, uniform_filter1d

from flumeloads.pipeline.case.corrections import LoadType
from flumeloads.pipeline.case.schema import Analysis
from flumeloads.pipeline.common.arrays import Floats, Indices, Mask, bridged, last_true, runs
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.filters import running_max, smoothed
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.quasi_static import ONE_SIDED, large_load, ringing_width
from flumeloads.theory.errors import InputError

_BAND: Studied[tuple[float, float]] = (0.2, 4.0)  # in load periods: the smoothing, and the running median
_MEDIAN_POINTS: Budget[int] = 64  # in the window of that median
_HANN_VARIANCE: Derived[float] = 1.5  # over n: the variance of white noise that a Hann window of n samples leaves
LEAST_CREST: Studied[float] = 0.03  # of the large loads: the least crest that is an event, and the least trough
_LEAST_SPLASH: Studied[float] = 0.05  # of the largest peak: the least peak that is too brief to survive smoothing
_DEEP_VALLEY: Studied[float] = 0.6  # of the lower crest beside it: a valley that falls further parts two bores
_SEPARATION: Studied[tuple[float, float]] = (0.33, 0.6)  # in periods: of irregular loads, and of regular ones
_LEAD: Studied[int] = 6  # the search for a rise starts this part of a load period before the event
_LOW_REST: Studied[float] = 0.15  # of the quasi-static peak: a pause higher up is part of the rise


@dataclass(frozen=True)
class ByHand:
    """What the case overrules of one event."""

    included: bool = False
    load_type: LoadType | None = None
    start_time_s: float | None = None
    peak_time_s: float | None = None
    reasons: tuple[str, ...] = ()

    @property
    def corrected(self) -> bool:
        return (self.load_type, self.start_time_s, self.peak_time_s) != (None, None, None)


AS_FOUND = ByHand()


@dataclass(frozen=True, slots=True)
class Span:
    """One event's bins. It owns `start` to `stop`, and its humps run from `first` to `last`.

    `lead` is far enough back to see `floor`, the lowest load before the peak: a trough, a rest or the last load's tail.
    """

    lead: int
    start: int
    stop: int
    first: int
    last: int
    peak: int
    floor: float
    quasi_static_peak: float
    by_hand: ByHand = AS_FOUND


@dataclass(frozen=True)
class Binned:
    """The load in bins, without its gaps, of which spans are cut."""

    loads: Loads

    @cached_property
    def mean(self) -> Floats:
        return bridged(self.loads.mean)

    @cached_property
    def high(self) -> Floats:
        return np.asarray(np.fmax(self.loads.high, -np.inf))

    @cached_property
    def period_bins(self) -> int:
        return self.loads.grid.bins(self.loads.scale.load_period_s)

    @cached_property
    def _settled(self) -> Floats:
        return np.asarray(uniform_filter1d(self.mean, max(1, ringing_width(self.loads.quasi_static_bins, 0))))

    def span(self, earliest: int, own: tuple[int, int], humps: tuple[int, int], peak: int) -> Span:
        """`earliest` is the bin after the peak of the event before."""
        (start, stop), (first, last), reach = own, humps, self.period_bins // _LEAD
        slow_peak, clear = quasi_static_peak(self.loads, first, last, peak), WETTED / 2 * self.loads.noise
        floor = self._lowest(start, peak)
        # A drift or a first film of water may lift the load long before it rises.
        foot = start + max(0, last_true(self.mean[start:peak] < max(floor, 0) + _LOW_REST * slow_peak))
        if (rest := self._lowest(max(start, foot - max(reach, peak - foot)), peak)) > clear:
            floor = rest
        if start == 0 and self.mean[min(peak, reach)] - self.mean[0] > LEAST_CREST * slow_peak + 2 * clear:
            floor = min(floor, 0.0)  # The record starts within the rise.
        return Span(max(earliest, start - reach), start, stop, first, last, peak, floor, slow_peak)

    def _lowest(self, first: int, last: int) -> float:
        """Averaging keeps the noise out of it, but would fill the narrow valley before a front."""
        own = slice(first, last + 1)
        return float(min(self._settled[own].min(), self.mean[own].min() + WETTED / 2 * self.loads.noise))


def quasi_static_peak(loads: Loads, first: int, last: int, peak: int) -> float:
    """The highest quasi-static load of these bins. A load whose peak is not impulsive is all quasi-static."""
    return float(loads.quasi_static[first:last].max() if loads.impulsive[peak] else loads.high[peak])


def find_spans(loads: Loads, settings: Analysis, wet: bool, log: Log) -> tuple[list[Span], dict[str, Any]]:
    """A span for each wave's load, and the scales by which they were found."""
    grid, scale, binned = loads.grid, loads.scale, Binned(loads)
    _check_separation(settings.min_separation_s, loads, wet, log)
    width = max(int(_BAND[0] * binned.period_bins), ringing_width(0, loads.ringing_bins), 1)
    body = smoothed(binned.mean, width := min(width, len(binned.mean)))
    band = body - _running_median(body, grid.bins(_BAND[1] * scale.period_s)) if wet else body
    samples = width * grid.step_s / loads.timeline.step_s
    over_noise = loads.noise * float(np.clip(WETTED * np.sqrt(_HANN_VARIANCE / samples), 1, WETTED / 2))
    default = max(over_noise, least_crest := LEAST_CREST * large_load(band))
    threshold = min(default, settings.threshold or np.inf)
    # A noisy part of the record must not hide the small waves of a quiet one.
    quiet = _quietness(binned.mean, grid.bins(scale.period_s))
    thresholds = np.minimum(threshold, np.maximum(over_noise * quiet, least_crest))
    # Brief loads that come in a pattern repeat only with that pattern, but are separate all the same.
    wave_s = min(scale.period_s, 2 * scale.load_period_s) if scale.period_s == scale.own_period_s else scale.period_s
    separation_s = settings.min_separation_s or _SEPARATION[scale.regular] * wave_s

    least_peak = min(max(WETTED * loads.noise, _LEAST_SPLASH * binned.high.max()), settings.threshold or np.inf)
    crests = np.where(_splashes(binned, body, least_peak), np.maximum(band, 2 * threshold), band)
    lobes = _lobes(crests, thresholds) if wet else _bores(crests, threshold, binned.period_bins)
    groups, spans, earliest = _declustered(lobes, crests, grid.time_s, separation_s), [], 0
    for humps, (start, stop) in zip(groups, _territories(groups, body, binned.period_bins), strict=True):
        peak = start + int(binned.high[start:stop].argmax())
        if binned.high[peak] > (settings.threshold or loads.noise * quiet[peak]):
            spans.append(binned.span(earliest, (start, stop), humps, peak))
        earliest = peak + 1
    too_low = len(groups) - len(spans) if wet else None
    if spans and spans[0].peak < grid.bins(scale.period_s) // _LEAD and binned.high[spans[0].peak] < least_peak:
        log.step("events", "A small load in the record's first moments is taken for its start-up, and is no event.")
        spans = spans[1:]
    too_small = _small_waves(_lobes(band, over_noise), band, spans, groups, loads, separation_s) if wet else 0
    _report_lost(too_low or 0, too_small, len(spans), settings.threshold, log)
    return spans, {
        "period_s": scale.period_s,
        "regular": scale.regular,
        "noise": loads.noise,
        "threshold": float(settings.threshold or default),
        "min_separation_s": float(separation_s),
        "quasi_static_window_s": loads.quasi_static_bins * grid.step_s,
        "waves_without_event": None if too_low is None else too_low + too_small,
    }


def _check_separation(given_s: float | None, loads: Loads, wet: bool, log: Log) -> None:
    duration_s, period_s = float(np.ptp(loads.grid.time_s)), loads.scale.period_s
    setting, slip = f"[analysis] min_separation_s = {given_s or 0:g}", "It is in seconds, not milliseconds."
    if given_s and given_s > duration_s:
        raise InputError(f"{setting} is longer than the {duration_s:.4g} s that are analysed. {slip}")
    if given_s and wet and given_s > period_s:
        note = f"{setting} is longer than the waves' period of {period_s:.3g} s, so several waves share one event."
        log.warn("waves_without_event", f"{note} {slip}")


def _running_median(values: Floats, window: int) -> Floats:
    """Unlike a mean, it is not lifted by a large wave, and so hides no small one beside it."""
    stride = max(1, min(window, len(values)) // _MEDIAN_POINTS)
    few = values[::stride]
    medians = median_filter(few, max(1, min(window // stride, len(few)) - 1) | 1, mode="reflect")
    return np.interp(np.arange(len(values)), np.arange(len(few)) * stride, medians)


def _quietness(values: Floats, wave_bins: int) -> Floats:
    """The scatter from bin to bin in the noisiest wave nearby, over the record's median of that; at most 1."""
    bends, window = np.abs(np.diff(np.pad(values, 1, "edge"), 2)), min(wave_bins, len(values))
    scatter = running_max(np.maximum(uniform_filter1d(bends, window), 0), 2 * window)
    return np.divide(scatter, usual := np.median(scatter), out=np.ones(len(values)), where=scatter < usual)


def _splashes(binned: Binned, body: Floats, least: float) -> Mask:
    """Peaks with too little area to show once smoothed. A vibration, which swings as far down as up, is none."""
    loads, over = binned.loads, binned.high - body
    one_sided = over > ONE_SIDED * running_max(body - bridged(loads.low), loads.quasi_static_bins)
    # Smoothing also cuts the corner where a trough ends in a rest, from which the load falls on one side only.
    half = loads.quasi_static_bins // 2
    sides = [minimum_filter1d(binned.mean, 2 * half + 1, mode="constant", origin=origin) for origin in (-half, half)]
    return np.asarray(one_sided & (np.minimum(over, binned.high - np.maximum(np.maximum(*sides), 0)) > least))


def _lobes(values: Floats, threshold: Floats | float) -> Indices:
    """A row (start, stop) for each stretch that rises over `threshold`, as far as it stays over half of that."""
    stretches = runs(values > threshold / 2)
    return stretches[np.logical_or.reduceat(values > threshold, stretches[:, 0])] if len(stretches) else stretches


def _bores(load: Floats, threshold: float, period_bins: int) -> Indices:
    """Lobes, parted at deep valleys, since a bore may come before the last has drained. A drift rises too slowly."""
    slope, lobes = np.diff(load), list[tuple[int, int]]()
    turns = 1 + np.flatnonzero((slope[:-1] > 0) != (slope[1:] > 0))
    for start, stop in _lobes(load, threshold).tolist():
        points = [start, *turns[slice(*turns.searchsorted([start, stop]))].tolist(), stop - 1]
        lobes.extend(pairwise([start, *_deep_valleys(points, load[points].tolist(), threshold), stop]))
    rises = load + running_max(-load, 2 * period_bins) > threshold
    return np.array([lobe for lobe in lobes if rises[slice(*lobe)].any()], np.intp).reshape(-1, 2)


def _deep_valleys(points: list[int], heights: list[float], threshold: float) -> list[int]:
    valleys, crest, trough, trough_at = [], heights[0], heights[0], points[0]
    for point, height in zip(points, heights, strict=True):
        lower_side = min(crest, height)
        if trough < _DEEP_VALLEY * lower_side and lower_side - trough > 2 * threshold:
            valleys.append(trough_at)
            crest = trough = height
        elif height > crest:
            crest = trough = height
        elif height < trough:
            trough, trough_at = height, point
    return valleys


def _declustered(lobes: Indices, load: Floats, time_s: Floats, separation_s: float) -> list[tuple[int, int]]:
    """Each lobe joined to a larger one nearby: a second hump, a ring or a splash belongs to the same wave."""
    if not len(lobes):
        return []
    (first, last), energy = lobes.T, load**2
    sizes, levers = (np.add.reduceat(np.append(each, 0), lobes.ravel())[::2] for each in (energy, energy * time_s))
    centres, leaders = (levers / sizes).tolist(), list[float]()
    for lobe in np.argsort(-sizes, kind="stable").tolist():
        place = bisect(leaders, centres[lobe])
        if all(abs(other - centres[lobe]) >= separation_s for other in leaders[max(0, place - 1) : place + 1]):
            insort(leaders, centres[lobe])
    owner = np.searchsorted((np.array(leaders[1:]) + leaders[:-1]) / 2, centres)
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    return list(zip(first[starts].tolist(), np.maximum.reduceat(last, starts).tolist(), strict=True))


def _territories(groups: list[tuple[int, int]], body: Floats, reach: int) -> list[tuple[int, int]]:
    """Each group widened to the lowest point between it and its neighbours, but by no more than `reach`."""
    ends, starts = [0, *(last for _, last in groups)], [*(first for first, _ in groups), len(body)]
    afters, befores = [], []
    for end, start in zip(ends, starts, strict=True):
        nearest = max(end, start - reach // 2)
        valley = nearest + int(body[nearest : start + 1].argmin()) if start < len(body) else start
        afters.append(min(valley, end + reach))
        befores.append(valley)
    return list(zip(befores[:-1], afters[1:], strict=True))


def _small_waves(
    lobes: Indices, band: Floats, spans: list[Span], groups: list[tuple[int, int]], loads: Loads, separation_s: float
) -> int:
    """How many waves between the first event and the last stand out of the noise, but stay under the threshold."""
    if not spans:
        return 0
    waves, found = np.reshape(_declustered(lobes, band, loads.grid.time_s, separation_s), (-1, 2)), np.array(groups)
    among = (waves[:, 0] > spans[0].peak) & (waves[:, 1] < spans[-1].peak)
    apart = found[:, 0].searchsorted(waves[:, 1]) == found[:, 1].searchsorted(waves[:, 0], "right")
    return int(np.count_nonzero(among & apart))


def _report_lost(too_low: int, too_small: int, events: int, threshold: float | None, log: Log) -> None:
    if not (lost := too_low + too_small):
        return
    reasons = {f"peak under {'[analysis] threshold' if threshold else 'zero'}": too_low, "are too small": too_small}
    note = f"{lost} of {lost + events} waves give no event: "
    note += " and ".join(f"{count} {reason}" for reason, count in reasons.items() if count) + "."
    log.step("events", note)
    if lost > max(1, SERIOUS_ERROR * (lost + events)) and not threshold:
        advice = "Check the zero." if too_low > too_small else "A lower [analysis] threshold lists them."
        log.warn("waves_without_event", f"{note} {advice}")
