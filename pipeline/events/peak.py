"""The peak of one load, placed between its samples.

`noise` is the standard deviation of the load's noise. Errors are the half-widths of 95 % intervals.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import hypot, nan, sqrt

import numpy as np

from flumeloads.pipeline.series.smoothing import last_true
from flumeloads.pipeline.tables import Floats


@dataclass(frozen=True)
class Peak:
    index: int
    time_s: float
    time_error_s: float
    value: float
    low: float
    high: float


def locate_peak(time_s: Floats, load: Floats, index: int, noise: float) -> Peak:
    """`index` is the highest sample."""
    return _rounded_peak(time_s, load, index, noise) or _sharp_peak(time_s, load, index, noise)


def _rounded_peak(time_s: Floats, load: Floats, index: int, noise: float) -> Peak | None:
    """Where many samples lie within the noise of the top, the highest is just the luckiest: fit a parabola."""
    top = load.item(index)
    lower = load < top - min(14 * noise, 0.5 * top)
    first, last = last_true(lower[:index]) + 1, index + int(lower[index:].argmax())
    if first == 0 or min(index - first, last - index) < 3 or last - first < 8:
        return None
    first_s, count = time_s.item(first), last - first
    half_s = (time_s.item(last - 1) - first_s) / 2
    basis = np.empty((3, count))
    basis[1], basis[2] = (time_s[first:last] - (first_s + half_s)) / half_s, 1
    np.square(basis[1], out=basis[0])
    inverse = np.linalg.inv(basis @ basis.T)
    fitted = inverse @ (basis @ load[first:last])
    bend, slope, middle = fitted.tolist()
    residual = load[first:last] - fitted @ basis
    scatter = sqrt(residual @ residual / (count - 3))
    if bend >= 0 or abs(slope) > -1.2 * bend or scatter > 1.8 * noise:
        return None
    place = -slope / (2 * bend)
    value = middle + slope * place / 2
    if top - value > 4.5 * noise:
        return None
    value_error = 2 * scatter * sqrt(inverse[2, 2]) + 0.002 * -bend
    place_error = scatter * sqrt(inverse[1, 1] + 4 * place**2 * inverse[0, 0]) / -bend + 0.002
    at_s = first_s + (place + 1) * half_s
    nearest = int(time_s.searchsorted(at_s))
    # A lopsided crest draws the parabola's vertex aside, most where few samples show its shape.
    error_s = hypot(place_error * half_s, 3 * half_s / count * min(1, 20 / count))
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
