"""The instants of one load: its peak, and the starts of its rise. Each is placed between samples.

`noise` is the standard deviation of the load's noise. Errors are the half-widths of 95 % intervals.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import hypot, nan, sqrt

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.tables import Floats

_BAND = 3.0
"""A sample within this many standard deviations of a level may lie on either side of it."""


@dataclass(frozen=True)
class Peak:
    index: int
    time_s: float
    time_error_s: float
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Instant:
    time_s: float
    error_s: float
    load: float = nan
    """The load at that instant, where it is known better than from the line between two samples."""


UNKNOWN = Instant(nan, nan)


def locate_peak(time_s: Floats, load: Floats, index: int, noise: float) -> Peak:
    """`index` is the highest sample."""
    return _rounded_peak(time_s, load, index, noise) or _sharp_peak(time_s, load, index, noise)


def _rounded_peak(time_s: Floats, load: Floats, index: int, noise: float) -> Peak | None:
    """Where many samples lie within the noise of the top, the highest is just the luckiest: fit a parabola."""
    top = float(load[index])
    lower = load < top - min(14 * noise, 0.5 * top)
    first, last = _last(lower[:index]) + 1, index + int(lower[index:].argmax())
    if first == 0 or min(index - first, last - index) < 3 or last - first < 8:
        return None
    half_s = (time_s[last - 1] - time_s[first]) / 2
    basis = np.vander((time_s[first:last] - time_s[first]) / half_s - 1, 3)
    inverse = np.linalg.inv(basis.T @ basis)
    fitted = inverse @ (basis.T @ load[first:last])
    bend, slope, middle = fitted.tolist()
    residual = load[first:last] - basis @ fitted
    scatter = sqrt(residual @ residual / (last - first - 3))
    if bend >= 0 or abs(slope) > -1.2 * bend or scatter > 1.8 * noise:
        return None
    place = -slope / (2 * bend)
    value = middle + slope * place / 2
    if top - value > 4.5 * noise:
        return None
    value_error = 2 * scatter * sqrt(inverse[2, 2]) + 0.002 * -bend
    place_error = scatter * sqrt(inverse[1, 1] + 4 * place**2 * inverse[0, 0]) / -bend + 0.002
    at_s = float(time_s[first] + (place + 1) * half_s)
    nearest = int(time_s.searchsorted(at_s))
    # A lopsided crest draws the parabola's vertex aside, most where few samples show its shape.
    error_s = hypot(place_error * half_s, 3 * half_s / (last - first) * min(1, 20 / (last - first)))
    return Peak(nearest, at_s, error_s, value, value - value_error, value + value_error)


def _sharp_peak(time_s: Floats, load: Floats, index: int, noise: float) -> Peak:
    """The value is the highest sample. The time, and the most that the samples can have missed, come from where the
    rising and falling flanks would meet: exact in time for a cusp and for a parabola alike."""
    top, at_s = float(load[index]), float(time_s[index])
    if not 2 <= index < len(load) - 2:
        return Peak(index, at_s, nan, top, top - 2 * noise, nan)
    t, f = (time_s[index - 2 : index + 3] - at_s).tolist(), (load[index - 2 : index + 3] - top).tolist()
    slopes = [(f[i + 1] - f[i]) / (t[i + 1] - t[i]) for i in range(4)]
    meetings = []
    for left in (1, 2):
        rising, falling = slopes[left - 1], slopes[left + 1]
        if rising > falling:
            when = (f[left + 1] - f[left] + rising * t[left] - falling * t[left + 1]) / (rising - falling)
            excess = f[left] + rising * (when - t[left])
            if t[left] <= when <= t[left + 1] and excess > 0:
                meetings.append((when, excess))
    total = sum(excess for _, excess in meetings)
    shift_s = sum(when * excess for when, excess in meetings) / total if total else 0.0
    if (kink := _kink(time_s, load, index, noise)) is not None:
        shift_s = kink
    step_s, gentler = (t[4] - t[0]) / 4, min(max(slopes[:2]), max(-slopes[2], -slopes[3]))
    missed = max([0.06 * gentler * step_s, *(1.15 * excess for _, excess in meetings)])
    blur_s = min(2 * noise / gentler, 8 * step_s) if gentler > 0 else 2 * step_s
    return Peak(
        index, at_s + shift_s, hypot(0.35 * step_s, blur_s), top, top - 1.8 * noise, top + hypot(missed, 1.8 * noise)
    )


def _kink(time_s: Floats, load: Floats, index: int, noise: float) -> float | None:
    """How far a corner between two curved flanks lies from the sample `index`; None if the peak is no corner.

    A corner adds to the second differences of the samples on either side of it, to each by its nearness. A round
    peak, however narrow, adds to both neighbours.
    """
    if not 3 <= index < len(load) - 3:
        return None
    t, f = time_s[index - 3 : index + 4].tolist(), load[index - 3 : index + 4].tolist()
    steps = [later - earlier for earlier, later in pairwise(t)]
    left_flank, left, middle, right, right_flank = (f[i] - 2 * f[i + 1] + f[i + 2] for i in range(5))
    corner = middle - (left_flank + right_flank) / 2
    if max(steps) > 1.01 * min(steps) or corner > -max(abs(left_flank + right_flank) / 2, 20 * noise):
        return None
    left, right = left - left_flank, right - right_flank
    if min(abs(left), abs(right)) > -0.1 * corner or max(left_flank, right_flank, left, right) > -0.2 * corner:
        return None
    left, right = (share if share < -5 * noise else 0.0 for share in (left, right))
    return float((right - left) / (corner + left + right) * steps[0])


def locate_start(time_s: Floats, load: Floats, peak: int, level: float, noise: float) -> Instant:
    """Where the load last leaves `level` before the sample `peak`."""
    band = min(_BAND * noise, 0.2 * (load[peak] - level))
    inside = _last(load[:peak] <= level + band)
    if inside < 0 or band <= 0:
        return UNKNOWN
    crossing = _crossing(time_s, load, inside, level, band)
    if crossing.time_s <= time_s[inside]:
        return crossing
    foot = _foot(time_s, load, inside, peak, level, band)
    start = crossing if crossing.time_s < foot.time_s else foot
    # Across one clear step, a corner can only make the start later than the straight line does.
    straight_s = last_passing(time_s, load, inside + 1, level) if load[inside] < level - band else nan
    return Instant(straight_s, start.error_s) if start.time_s < straight_s else start


def _crossing(time_s: Floats, load: Floats, inside: int, level: float, band: float) -> Instant:
    """Where the line through the samples within the noise band meets `level`, if they come up from a trough."""
    under = _last(load[: inside + 1] < level - band)
    if under < 1:
        return UNKNOWN
    deeper = _last(load[:under] < level - 3 * band)
    if deeper < 0 or inside - under > 3 * (under - deeper) + 3:
        return UNKNOWN
    first = max(0, min(under, inside - 1) - (inside - under) // 2)
    root, slope, error = _line_root(time_s[first : inside + 1], load[first : inside + 1] - level, band / _BAND)
    return Instant(root, hypot(error, 0.1 * (time_s[inside + 1] - time_s[inside]))) if slope > 0 else UNKNOWN


def _foot(time_s: Floats, load: Floats, inside: int, peak: int, level: float, band: float) -> Instant:
    """The first samples of the rise carried back to `level`, as a straight line or as a parabola, whichever fits."""
    clear = inside + 1 + int((load[inside + 1 : peak + 1] > level + 6 * band).argmax())
    last = min(peak, max(clear, inside + 3))
    before_s, after_s = float(time_s[inside]), float(time_s[inside + 1])
    step_s, above = after_s - before_s, float(load[inside + 1]) - level
    earliest_s = before_s - 2 * step_s * band / max(above - band, band / (last - inside + 1))
    t, f = time_s[inside + 1 : last + 1], load[inside + 1 : last + 1] - level
    fits = []
    for power in (1, 2)[: len(t) - 1]:
        root, slope, error = _line_root(t, f ** (1 / power), band / _BAND / (1 if power == 1 else 2 * sqrt(f.mean())))
        if slope > 0:
            fitted = (slope * np.maximum(time_s[inside : last + 1] - root, 0)) ** power
            misfit = fitted - np.maximum(load[inside : last + 1] - level, -band)
            fits.append((float(misfit @ misfit), root, error))
    if not fits:
        return Instant(before_s + step_s / 2, step_s / 2, level)
    misfit_of_best, root, error = min(fits)
    rivals = [abs(other - root) for misfit, other, _ in fits if misfit < misfit_of_best + band**2]
    return Instant(min(max(root, earliest_s), after_s), hypot(error, 0.25 * step_s, 0.7 * max(rivals)), level)


def _line_root(time_s: Floats, values: Floats, noise: float) -> tuple[float, float, float]:
    """The least-squares line's zero, its slope, and the zero's error."""
    count = len(values)
    middle_s, mean = float(time_s.sum()) / count, float(values.sum()) / count
    offset_s = time_s - middle_s
    spread = float(offset_s @ offset_s)
    slope = float(offset_s @ values) / spread
    if slope <= 0:
        return nan, slope, nan
    return middle_s - mean / slope, slope, 2 * noise / slope * sqrt(1 / count + (mean / slope) ** 2 / spread)


def last_passing(time_s: Floats, load: Floats, peak: int, level: float) -> float:
    """When the load last came up through `level` before the sample `peak`."""
    below = _last(load[:peak] <= level)
    if below < 0 or load[below + 1] <= level:
        return nan
    share = (level - load[below]) / (load[below + 1] - load[below])
    return float(time_s[below] + share * (time_s[below + 1] - time_s[below]))


def locate_onset(time_s: Floats, load: Floats, peak: Peak, slow_level: float, start: Instant, noise: float) -> Instant:
    """Where the spike leaves the slow load under it: the knee under the chord that leads to the peak."""
    middle_s = last_passing(time_s, load, peak.index, (peak.value + slow_level) / 2)
    if not middle_s < peak.time_s:
        return start
    first = max(0, int(time_s.searchsorted(peak.time_s - 8 * (peak.time_s - middle_s))) - 2)
    t, f = time_s[first : peak.index + 1], load[first : peak.index + 1]
    knee = int((f - (t - t[0]) * ((f[-1] - f[0]) / (t[-1] - t[0]))).argmin())
    calm = (knee + 1) // 2
    if calm < 1:
        return start
    trend = f[0] + (t - t[0]) * ((f[calm] - f[0]) / (t[calm] - t[0]))
    excess = f - trend
    onset = locate_start(t, excess, len(t) - 1, 0.0, max(noise, 0.0005 * excess[-1]))
    return Instant(onset.time_s, onset.error_s) if onset.time_s > start.time_s or start is UNKNOWN else start


def _last(mask: NDArray[np.bool_]) -> int:
    """The index of the last True, or −1."""
    if not len(mask):
        return -1
    index = len(mask) - 1 - int(mask[::-1].argmax())
    return index if mask[index] else -1
