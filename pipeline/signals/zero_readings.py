"""What a channel's record says of its zero: readings at rest, while it is dry, and over whole waves.

Each reading has a standard error, so that one which says little counts for little. `zero_fit.py` weighs them.
"""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from flumeloads.pipeline.common.arrays import Floats, Indices, Mask, bridged, runs
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.curve import Readings
from flumeloads.pipeline.signals.filters import running_range
from flumeloads.pipeline.signals.noise import WETTED, robust_deviation

_MEDIAN_FRAMES: Studied[int] = 5  # of the running median that takes out impacts and noise: a sixth of a wave at most
CALM: Studied[float] = 0.02  # of the waves' range: the most by which still water moves within a wave
FEW_WAVES: Studied[int] = 2  # the fewest that give a reading of their own
LEAST_ERROR: Studied[float] = 0.0002  # of the waves' range: no reading is better
_MOST_READINGS: Budget[int] = 128  # of one source
_PER_MEDIAN: Budget[int] = 256  # values of which a reading is the median
_FEWEST_PARTS: Derived[int] = 4  # of a rest: two readings show a slope, and four that it is straight
_SINE_TURN: Derived[float] = 9.0  # about a sine's trough, twice the time holds at most so many times the range
_SINE_CALM: Derived[float] = 0.09  # 2 arccos(0.96) / 2π: the periods for which a trough stays within 2 % of the range
_SET_UP: Studied[float] = 0.1  # of the waves' standard deviation: how far their mean may wander from still water
_HARDLY_MOVES: Studied[float] = 0.25  # of the water's motion under it; a wet sensor moves as much as that or more


class Trace:
    """One channel, decimated to frames: `per_wave` of them, a few dozen, in each wave."""

    def __init__(self, time_s: Floats, values: Floats, per_wave: int) -> None:
        self.time_s, self.values, self.per_wave = time_s, values, per_wave
        self.per_reading = max(FEW_WAVES * per_wave, len(values) // _MOST_READINGS)
        self.known: Mask = np.isfinite(values)
        width = min(_MEDIAN_FRAMES, per_wave // _MEDIAN_FRAMES | 1)
        self.slow: Floats = ndimage.median_filter(bridged(values), width, mode="mirror")
        """Without impacts, and bridged across gaps."""
        self.range = float(np.ptp(self.slow))
        self.noise: float = robust_deviation(np.diff(values, 3)) / (1 + 9 + 9 + 1) ** 0.5
        """Of one frame, from third differences, which the waves hardly add to."""
        self.tolerance = CALM * self.range + 2 / 3 * WETTED * self.noise
        """The range of still water. After the running median, noise spans about two thirds of its usual band."""
        self.resting = self._resting()
        self.liveliness = float(np.abs(self.slow - self.level()).mean())
        """How much it moves within a few waves, which a jump or a drift hardly adds to."""

    def _resting(self) -> Mask:
        """Where the channel is calm for a whole wave at an end of the record, or for longer than a lull within it."""
        width = min(self.per_wave, len(self.values) - 1) | 1
        calm = running_range(self.slow, width) <= self.tolerance
        calm[: width // 2] = calm[len(calm) - width // 2 :] = False
        calm = _widened(calm & ~_widened(~self.known, width), width)
        first, last = self.known.argmax(), len(calm) - self.known[::-1].argmax()
        for start, stop in runs(calm).tolist():
            # Half a wave at either edge gives no reading.
            if stop - start < (FEW_WAVES + 1) * width and start > first and stop < last:
                calm[start:stop] = False
        return calm

    def level(self) -> Floats:
        """The running mean over a few waves."""
        return ndimage.uniform_filter1d(self.slow, FEW_WAVES * self.per_wave)

    def deviation(self) -> float:
        """The standard deviation of the waves."""
        waves = self.known & ~self.resting
        return float(self.slow[waves].std()) if waves.any() else 0.0

    def motion(self) -> Floats:
        """The range of each frame and its two neighbours."""
        return running_range(bridged(self.values), 3)


def _widened(mask: Mask, width: int) -> Mask:
    return ndimage.maximum_filter1d(mask, width) if mask.any() else mask


class Surface:
    """When the surface falls through still water, by the pressure of a shallow sensor over its zero.

    It is timed on the way down, since impacts come on the way up. `error` is the standard error of that zero.
    """

    def __init__(self, head: Trace, error: float) -> None:
        values, time_s, self.error = head.values, head.time_s, error
        before = np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0) & ~head.resting[1:])
        share = values[before] / (values[before] - values[before + 1])
        self.crossings_s: Floats = time_s[before] + share * np.diff(time_s)[before]
        height = ndimage.uniform_filter1d(running_range(head.slow, head.per_wave), head.per_reading)
        # The water's speed lowers a deep sensor's reading then, and a delay between the sensors raises it.
        self.biases = [CALM * height, CALM * height**2 / (head.range or 1.0), head.level() / 2]


def at_rest(trace: Trace, rests: Indices) -> Readings:
    """The medians of parts of each rest. Their error is the slow scatter, as a seiche does not average away."""
    frames, counts, errors = [np.empty(0, np.intp)], [np.empty(0, np.intp)], []
    first, last = trace.known.argmax(), len(trace.known) - trace.known[::-1].argmax()
    for start, stop in rests.tolist():
        # The edge of a rest may hold the first stir of a wave.
        edge = min(trace.per_wave // 2, (stop - start) // _FEWEST_PARTS)
        start, stop = start + edge * (start > first), stop - edge * (stop < last)
        if count := len(own := start + np.flatnonzero(trace.known[start:stop])):
            places, values = own - own.mean(), trace.slow[own] - trace.slow[own].mean()
            off_the_line = values - places * (places @ values) / max(places @ places, 1)
            # The slope of a short rest may be that of a small wave.
            swell = values.std() * min(1, (2 * trace.per_wave / count) ** 4)
            parts = min(count, max(_FEWEST_PARTS, count // trace.per_reading))
            errors += [np.hypot(ndimage.uniform_filter1d(off_the_line, max(1, edge)).std(), swell)] * parts
            frames.append(own)
            counts.append(np.diff(count * np.arange(parts + 1) // parts))
    every = np.concatenate(frames)
    return Readings(*_grouped(trace.time_s[every], trace.values[every], np.concatenate(counts)), np.array(errors))


def _grouped(time_s: Floats, values: Floats, counts: Indices) -> tuple[Floats, Floats]:
    """The mean time and the median value of groups of so many in a row, from values spread evenly over each."""
    spread = np.arange(1, 2 * _PER_MEDIAN, 2) * counts[:, None] // (2 * _PER_MEDIAN)
    taken = (np.cumsum(counts) - counts)[:, None] + spread
    middle = np.sort(values[taken])[:, _PER_MEDIAN // 2 - 1 : _PER_MEDIAN // 2 + 1]
    return time_s[taken].mean(axis=1), middle.mean(axis=1, dtype=float)


def still_water(trace: Trace, has_troughs: bool) -> tuple[Indices, float]:
    """A row (first frame, frame after the last) for each rest, with that which opens the record, however short.

    A short calm may be a crest or a trough, unless it lasts far longer or ends far more abruptly than those of a sine.
    It may also be the flat trough of a shallow wave, if it comes again. So the second result is how far the first rest
    may lie off still water: as far as the waves do, where it only just counts as one.
    """
    first, rests = int(trace.known.argmax()), runs(trace.resting)
    slow = trace.slow[first:][: 2 * trace.per_wave + 1]
    reach = np.maximum.accumulate(slow) - np.minimum.accumulate(slow)
    lengths = np.arange(_MEDIAN_FRAMES + 1, np.searchsorted(reach, trace.tolerance, "right") + 1)
    if trace.resting[first] or not len(lengths) or not trace.range:
        return rests, 0.0
    # The running median shortens a turn by half its width. A few frames may be flatter than their noise by chance.
    within, after = (
        np.maximum(reach[np.minimum(ends, len(slow)) - 1], trace.noise) + LEAST_ERROR * trace.range
        for ends in (lengths, 2 * lengths - _MEDIAN_FRAMES // 2)
    )
    like_a_sine = np.minimum(_SINE_TURN * within / after, 2 * _SINE_CALM * trace.per_wave / lengths)
    best = (trace.deviation() * like_a_sine**4 + within).argmin()
    returns = np.diff(runs(np.abs(trace.slow - np.median(slow[: lengths[best]])) <= trace.tolerance)) >= lengths[-1]
    if like_a_sine[best] > 1 / 2 or (has_troughs and returns.sum() > FEW_WAVES):
        return rests, 0.0
    error = trace.deviation() * (2 * like_a_sine.item(best)) ** 4
    return np.concatenate([[[first, first + lengths[best]]], rests]), error


def over_whole_waves(trace: Trace, values: Floats, median: bool = False) -> Readings:
    """The running mean or median of these values among the waves. It shows how the zero changes, but not where it is.

    The waves may add any level as they begin, and a set-up that follows their energy.
    """
    width = 3 * trace.per_reading  # A Hann window of six periods passes under 0.2 % of a wave.
    if width > len(values):
        return Readings(*np.empty((3, 0)))
    hann = np.hanning(width + 2)[1:-1] / ((width + 1) / 2)
    inside = sliding_window_view(trace.known & ~trace.resting, width)[:: trace.per_reading].all(axis=1)
    time_s, windows = (
        sliding_window_view(each, width)[:: trace.per_reading][inside] for each in (trace.time_s, values)
    )
    if not len(windows):
        return Readings(*np.empty((3, 0)))
    means = (windows * hann).sum(axis=1)
    energy = ((windows - means[:, None]) ** 2 * hann).sum(axis=1)
    if median:
        means = np.quantile(windows, 0.5, axis=1, weights=hann, method="inverted_cdf")
    error = np.hypot(_scatter(means), _SET_UP * np.sqrt(energy) / 2)
    set_up = _SET_UP * (energy - energy.mean()) / (np.sqrt(energy.mean()) or 1.0)
    return Readings(time_s[:, width // 2], means, error, [np.full(len(means), trace.range), set_up])


def mean_level(trace: Trace, conserved: bool) -> Readings:
    """The mean of all the waves, as one reading. A gauge's is still water, as the water's volume is `conserved`.

    Steep waves have their mean off still water, about as far as off their median. Few waves say little.
    """
    waves = trace.known & ~trace.resting
    waves = waves if waves.any() else trace.known
    slow = trace.slow[waves]
    # The taper makes up for the parts of waves at either end.
    mean, count = np.average(slow, weights=np.hanning(len(slow) + 2)[1:-1]), len(slow) / trace.per_wave
    share = (CALM if conserved else _SET_UP) + min(1.0, count**-3)
    error = share * slow.std() + abs(mean - np.median(slow))
    return Readings(trace.time_s[waves].mean(keepdims=True), np.array([mean]), np.array([error]))


def level_in_the_air(trace: Trace, on_land: bool) -> Readings:
    """One reading of a channel that is dry for half of the time or more; on land, perhaps only at its lowest."""
    level = np.quantile(trace.slow[trace.known], CALM if on_land else 0.5, keepdims=True)
    return Readings(trace.time_s[trace.known].mean(keepdims=True), level, np.array([trace.deviation() / 2]))


def in_windows(trace: Trace, time_s: Floats, values: Floats) -> Readings:
    """The medians of these values over a few waves each."""
    time_s, values = time_s[np.isfinite(values)], values[np.isfinite(values)]
    if not len(values):
        return Readings(*np.empty((3, 0)))
    counts = np.diff(np.unique(np.append(np.searchsorted(time_s, trace.time_s[:: trace.per_reading]), len(time_s))))
    times_s, medians = _grouped(time_s, values, counts)
    within = robust_deviation(np.diff(values)) / np.sqrt(2 * counts)
    # One that stands off its neighbours counts less.
    off = np.abs(medians - ndimage.median_filter(medians, _MEDIAN_FRAMES, mode="nearest"))
    error = np.maximum(np.hypot(_scatter(medians), within), off)
    return Readings(times_s, medians, error)


def at_crossings(trace: Trace, surface: Surface) -> Readings:
    """A deep sensor while the surface passes still water. Set-up moves those moments, and hardly its reading then."""
    readings = in_windows(trace, surface.crossings_s, np.interp(surface.crossings_s, trace.time_s, trace.values))
    frames, count = np.searchsorted(trace.time_s, readings.time_s), len(readings.values)
    biases = [np.full(count, surface.error), *(bias[frames] for bias in surface.biases)]
    return replace(readings, error=readings.error + trace.range / max(1, count) ** 3, biases=biases)


def largest_jump(trace: Trace) -> int:
    """The frame at which one step best explains the level: the steepest near the extreme of its cumulative sum."""
    first = np.median(trace.slow[: FEW_WAVES * trace.per_wave])
    middle = (first + np.median(trace.slow[~trace.resting] if not trace.resting.all() else first)) / 2
    start = max(0, int(np.cumsum((trace.slow - middle) * np.sign(middle - first)).argmin()) - trace.per_wave)
    near = bridged(trace.values[start : start + 2 * trace.per_wave + 3]) * np.sign(middle - first)
    # An impact is as steep, but does not last.
    return start + 1 + int((np.minimum(near[1:-1], near[2:]) - near[:-2]).argmax()) if len(near) > 2 else 1


def step_at(trace: Trace, frame: int) -> float:
    """From a few waves before that frame to as many after it, by the mean of the middle third of their values."""
    width = 2 * FEW_WAVES * trace.per_wave
    sides = [np.sort(trace.values[max(0, first) : first + width]) for first in (frame - width, frame)]
    before, after = (side[len(side) // 3 : len(side) - len(side) // 3].mean() for side in sides)
    return float(after - before) if len(sides[1]) == width and np.isfinite(np.concatenate(sides)).all() else 0.0


def _scatter(readings: Floats) -> float:
    """About a smooth curve. A second difference has six times their variance, and a few may be small by chance."""
    if len(readings) <= 2:
        return float(np.ptp(readings))
    return float(np.sqrt(np.mean(np.diff(readings, 2) ** 2) / 6)) * (1 + _FEWEST_PARTS / (len(readings) - 2))


def on_the_floor(trace: Trace) -> Mask:
    """Where a channel lies on a flat floor between its loads, judged alone.

    The floor of a few waves is the narrowest band in the lower half of their values that holds a quarter of them. That
    of a sine is 15 % of its range wide.
    """
    count = max(1, len(trace.values) // trace.per_reading)
    width = len(trace.values) // count
    ranked, quarter = np.sort(trace.slow[: count * width].reshape(count, width)), width // 4
    bands = ranked[:, quarter : 2 * quarter + 1] - ranked[:, : quarter + 1]
    lowest, band = ranked[np.arange(count), bands.argmin(axis=1)], bands.min(axis=1)
    flat = band <= CALM * np.ptp(ranked, axis=1) + 2 * trace.noise
    floor = np.where(flat, lowest + band / 2, np.nan)[np.minimum(np.arange(len(trace.values)) // width, count - 1)]
    return np.asarray(trace.known & (np.abs(trace.slow - floor) <= trace.tolerance))


def left_dry(trace: Trace, motion: Floats, uncovered: Mask, water_motion: Floats) -> Mask:
    """Where the sensors under this one put the surface below it (`uncovered`), and it does not follow their motion."""
    still = uncovered & (motion <= np.maximum(_HARDLY_MOVES * water_motion, WETTED * trace.noise))
    # At the bottom of a trough the water itself hardly moves.
    width = trace.per_wave // 4 | 1
    between = ~_widened(~_widened(still, width), width)
    return np.asarray((still | (between & uncovered & (motion < water_motion))) & trace.known)


def thermal_pulls(trace: Trace, dry: Mask, least: float) -> Floats:
    """How far each wetting pulls the sensor down; zero where it does so by under `least`, or does not recover.

    A shocked sensor reads lower after a wetting than before, and then recovers. It did so while it was wet, too. A
    higher reading may be water that is still running off.
    """
    first, after = runs(dry).T
    # The first and last frames of an interval may still feel the water.
    early, late = trace.values[first + (after - first) // 6], trace.values[after - 1 - (after - first) // 6]
    before, recovered = late + (late - early) / 4, (late - early) * 3 / 2
    pulls, recoveries = before[:-1] - (before - recovered)[1:], recovered[1:]
    shocked = (pulls > max(least, WETTED * trace.noise)) & (recoveries > pulls / 3)
    return np.asarray(shocked * (pulls + recoveries * (first[1:] - after[:-1]) / (after - first)[1:]))
