"""The quasi-static part of a load: what is left when its ringing is averaged and its impulsive parts are cut out.

An impulsive part rises and falls faster than an unbroken wave can. Rates are in levels per window, where the level is
the size of the slow load nearby and the window about a quarter of a wave: a sine's greatest rate is then 1.6. So a
pointed crest, a bore's front and a steady vibration are not impulsive.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, median_filter

from flumeloads.pipeline.common.arrays import Floats, Mask, bridged
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.filters import running_max, smoothed
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.theory.errors import InputError

WINDOW: Studied[float] = 0.24  # of the load's period
_STEEP_RISE: Studied[float] = 3.0  # the rate from which a rise is too fast for a wave
_STEEP_FALL: Studied[float] = 2.0  # the same for a fall, and for the flanks of an impulsive part
_SHARP_BEND: Studied[float] = 10.0  # in levels per window squared: a turn too sharp for a wave, whose own is 2.3
_FADING: Studied[float] = 0.5  # the rate down to which a fall that is still easing is impulsive
_LEAST_LEVEL: Studied[float] = 0.2  # of the large loads: in a lull, a ripple is not impulsive
_LARGE: Studied[float] = 0.9  # of the positive load's area lies under the level of the large loads
ONE_SIDED: Studied[float] = 2.0  # times further up than down: a load that swings so is no vibration
_FRONT: Studied[int] = 3  # an impact's front lasts this part of the window at most
_RINGING: Studied[float] = 0.25  # of the window: what is shorter is ringing, and averaged before anything is cut
_RINGS_AVERAGED: Derived[int] = 3  # a Hann window passes under 1 % of a sine that fits into it three times or more
_NOISE_STEP: Derived[float] = 2.0  # σ: noise makes a larger step up at one bin in thirteen
_LONGEST_WINDOW: Budget[float] = 10.0  # periods
_NEVER: Budget[int] = 1 << 30  # bins
_SMOOTHING: Studied[float] = 0.5  # of the window, over which what is left is smoothed


def check_window(window_s: float | None, period_s: float, duration_s: float) -> None:
    """Refuse a given window that no record of this length and period can use, before it sizes any array."""
    if window_s and window_s > (longest_s := min(duration_s, _LONGEST_WINDOW * period_s)):
        raise InputError(
            f"[analysis] quasi_static_window_s = {window_s:g} must not pass {longest_s:.4g} s, for {duration_s:.4g} s "
            f"of loads with a period of {period_s:.3g} s. It is in seconds, not milliseconds, and about a quarter of "
            "that period is usual."
        )


def find_impulsive(
    mean: Floats,
    window: int,
    extremes: tuple[Floats, Floats] | None = None,
    noise: float = 0.0,
    longest: float = np.inf,
    ringing: float = 0.0,
) -> Mask:
    """The bins of each impulsive part, with its flanks and the peaks that follow at once.

    `window` is in bins, and `extremes` are each bin's lowest and highest value. A window of over `longest` bins makes
    no more of the load steep: what is slower than that is carried by gravity. `ringing` is the structure's own
    period in bins, if it is known.
    """
    mean, window = bridged(mean), max(1, round(min(window, longest)))
    low, high = (bridged(each) for each in extremes) if extremes else (mean, mean)
    body = smoothed(mean, width := ringing_width(window, ringing))
    median = np.minimum(*(median_filter(each, min(window, len(mean) - 1) | 1, mode="reflect") for each in (mean, body)))
    level = np.maximum(running_max(np.abs(median), 2 * window), _LEAST_LEVEL * large_load(median))
    slow, back = _Slow(window, body, median, level), max(1, window // _FRONT)
    tops = _tops(slow, low, high, back, noise, ringing)
    moving = _is_fast_or_fading(slow)
    since, until = _bins_since(tops), _bins_since(tops[::-1])[::-1]
    flanks = (np.minimum(since, until) <= width // 2 + 1) | (moving & ((since <= window) | (until <= back)))
    stretch = np.cumsum(~flanks)
    return np.asarray(flanks & np.isin(stretch, stretch[tops]))


class _Slow(NamedTuple):
    """The load without its ringing, its running median, and the size of that nearby."""

    window: int
    body: Floats
    median: Floats
    level: Floats


def _tops(slow: _Slow, low: Floats, high: Floats, back: int, noise: float, ringing: float) -> Mask:
    """Where the load falls steeply, within `back` bins of a sudden rise."""
    window, body, median, level = slow
    above = high - median > WETTED * noise
    # A vibration or a short wave swings down before it swings up, and an impact does not.
    swings_from = np.maximum(median, np.minimum(body, level)) if ringing else median
    reach = max(1, window - back, round(ringing) + back)
    one_sided = high - median > ONE_SIDED * _earlier_max(swings_from - low, reach)
    rate, height = np.diff(high, prepend=high[0]) * window, np.maximum(level, running_max(body, window))
    sudden = above & one_sided & (rate > _STEEP_RISE * height + _NOISE_STEP * noise * window)
    falls = above & (np.roll(rate, -1) < -_STEEP_FALL * height)
    return np.asarray(falls & (_bins_since(sudden) <= back))


def _is_fast_or_fading(slow: _Slow) -> Mask:
    window, body, median, level = slow
    slope = np.diff(body, prepend=body[0]) * window
    bend, size = np.diff(slope, append=slope[-1]) * window, np.maximum(level, body)
    fast = (np.abs(slope) > _STEEP_FALL * size) | (np.abs(bend) > _SHARP_BEND * size)
    fading = (slope < -_FADING * level) & (bend > 0) & (body > median)
    return np.asarray(fast | fading | _falls_to_a_hump(body, level, window))


def _falls_to_a_hump(body: Floats, level: Floats, window: int) -> Mask:
    """Where the load is on its way down to a saddle, from which it rises again."""
    slow = smoothed(body, int(_SMOOTHING * window))
    ahead = _bins_since(np.diff(slow, append=np.inf)[::-1] >= 0)[::-1]
    return np.asarray((ahead > 0) & (ahead <= window) & (slow[np.arange(len(slow)) + ahead] > level / 2))


def ringing_width(window: int, ringing: float) -> int:
    """The bins over which ringing of this period, in bins, is averaged."""
    return max(int(_RINGING * window), round(_RINGS_AVERAGED * ringing))


def quasi_static(mean: Floats, window: int, impulsive: Mask | None = None, ringing: float = 0.0) -> Floats:
    """The slow load. The `impulsive` bins are found unless given, and bridged by an arc bent as a sine is."""
    window = max(1, window)
    impulsive = find_impulsive(mean, window) if impulsive is None else impulsive
    body = smoothed(bridged(mean), width := ringing_width(window, ringing))
    chord = bridged(np.where(impulsive & ~impulsive.all(), np.nan, body))
    reach = np.minimum(_bins_since(~impulsive), window) * np.minimum(_bins_since(~impulsive[::-1])[::-1], window)
    arc = np.minimum(chord * (1 + (2 * np.pi * WINDOW / window) ** 2 * reach / 2), np.maximum(chord, body))
    # A second pass puts back what a smoothing takes off a crest.
    return without_ripple(2 * arc - smoothed(arc, width), window)


def without_ripple(values: Floats, window: int) -> Floats:
    """The quasi-static part of a series with nothing impulsive in it."""
    once = smoothed(values, width := int(_SMOOTHING * window))
    return once + smoothed(values - once, width)


def large_load(load: Floats) -> float:
    """The level of the large loads. It goes by area, so that time at rest does not dilute it."""
    positive = np.sort(load[load > 0])
    area = np.cumsum(positive)
    return float(positive[np.searchsorted(area, _LARGE * area[-1])]) if len(positive) else 0.0


def _bins_since(mask: Mask) -> NDArray[np.int32]:
    """Zero at each True; more than the length before the first."""
    places = np.arange(len(mask), dtype=np.int32)
    return places - np.maximum.accumulate(np.where(mask, places, np.int32(-_NEVER)))


def _earlier_max(values: Floats, count: int) -> Floats:
    """Of the `count` values before each. Before the record, those that follow its start stand in."""
    return maximum_filter1d(np.append(values[0], values[:-1]), count, mode="reflect", origin=(count - 1) // 2)
