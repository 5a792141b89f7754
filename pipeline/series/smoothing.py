"""Filters for a thinned series. Windows are counted in its bins."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from flumeloads.pipeline.tables import Floats

_ROWS_SORTED_AT_ONCE = 1 << 14


def bridged(values: Floats) -> Floats:
    """Missing values replaced by straight lines; zeros if none is known."""
    known = np.isfinite(values)
    if known.all():
        return values
    if not known.any():
        return np.zeros_like(values)
    return np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])


def runs(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """A row (start, stop) for each unbroken stretch of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def spans(time_s: Floats, mask: NDArray[np.bool_]) -> Floats:
    """A row (first time, last time) for each unbroken stretch of True."""
    return time_s[runs(mask) - np.array([0, 1], np.intp)]


def smoothed(values: Floats, window: int) -> Floats:
    half = window // 2
    if half < 1:
        return values
    kernel = np.hanning(2 * half + 3)[1:-1]
    return np.convolve(np.pad(values, half, "edge"), kernel / kernel.sum(), "valid")


def running_median(values: Floats, window: int) -> Floats:
    half = window // 2
    windows = sliding_window_view(np.pad(values, half, "edge"), 2 * half + 1)
    firsts = range(0, len(values), _ROWS_SORTED_AT_ONCE)
    return np.concatenate([np.sort(windows[i : i + _ROWS_SORTED_AT_ONCE])[:, half].copy() for i in firsts])


def running_max(values: Floats, window: int) -> Floats:
    size = window // 2 * 2 + 1
    result, covered = np.pad(values, size // 2, "edge"), 1
    while covered < size:
        shift = min(covered, size - covered)
        result, covered = np.maximum(result[:-shift], result[shift:]), covered + shift
    return result


def quasi_static(values: Floats, window: int) -> Floats:
    """The slow part of a load: the series with its spikes cut out and bridged.

    A low-pass filter would smear a spike into the slow part, and a running median would flatten every crest.
    """
    values = bridged(values)
    median = running_median(values, window)
    spikes = _spikes(values, median, window)
    slow = np.where(spikes, np.nan, values)
    stretches = runs(spikes)
    for start, stop in stretches[np.diff(stretches)[:, 0] > window].tolist():
        # Ringing can outlast the hump under it, which a bridge would then miss.
        inner = slice(start + window // 2, stop - window // 3)
        slow[inner] = median[inner]
    return smoothed(bridged(slow), window // 4)


def _spikes(values: Floats, median: Floats, window: int) -> NDArray[np.bool_]:
    """A spike stands out from a short median nearly as far as from a long one; a round crest only a ninth as far."""
    level = running_max(np.abs(median), 2 * window)
    broad, narrow = np.abs(values - median), np.abs(values - running_median(values, max(3, window // 3)))
    sharp = narrow > np.maximum(0.05 * level, broad / 4)
    towering = (broad > 0.5 * level) & (level > 0.05 * broad) & (narrow > broad / 5.5)
    cores = sharp | towering
    decaying = (-np.diff(values, append=values[-1]) > level / window) & (values > level / 2)
    flanks = cores | (broad > 0.1 * level) | decaying
    stretch = np.cumsum(~flanks)
    has_core = np.zeros(stretch[-1] + 1, bool)
    has_core[stretch[cores]] = True
    spikes = flanks & has_core[stretch]
    return np.convolve(spikes, np.ones(3, bool))[1:-1]
