"""Filters for a thinned series. Windows are counted in its bins."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from flumeloads.pipeline.tables import Floats

_ROWS_SORTED_AT_ONCE = 1 << 14
_SPIKE_SHARE = 0.2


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
    """The slow part of a load, without its spikes.

    A running median ignores a spike, however high, but also flattens every crest. So what the median left out is put
    back wherever it is small beside the load, and nowhere near a spike.
    """
    values = bridged(values)
    median = running_median(values, window)
    left_out = values - median
    largest, limit = running_max(np.abs(left_out), window), _SPIKE_SHARE * running_max(np.abs(median), 2 * window)
    spikiness = np.divide(largest, limit, out=np.ones_like(limit), where=largest < limit) ** 2
    return smoothed(median + left_out * (1 - spikiness**2) ** 2, window // 5)
