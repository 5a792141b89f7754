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


def last_true(mask: NDArray[np.bool_]) -> int:
    """The index of the last True, or −1."""
    return mask.tobytes().rfind(1)


def widened(mask: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """True also beside each True."""
    padded = np.pad(mask, 1)
    return np.asarray(padded[:-2] | padded[1:-1] | padded[2:])


def spans(time_s: Floats, mask: NDArray[np.bool_]) -> Floats:
    """A row (first time, last time) for each unbroken stretch of True."""
    return time_s[runs(mask) - np.array([0, 1], np.intp)]


def smoothed(values: Floats, window: int) -> Floats:
    half = window // 2
    kernel = np.hanning(2 * half + 3)[1:-1].astype(values.dtype)
    return np.convolve(np.pad(values, half, "edge"), kernel / kernel.sum(), "valid")


def running_quantiles(values: Floats, window: int, *shares: float) -> Floats:
    """A row for each share."""
    half = window // 2
    windows = sliding_window_view(np.pad(values, half, "edge"), 2 * half + 1)
    ranks, firsts = [round(share * 2 * half) for share in shares], range(0, len(values), _ROWS_SORTED_AT_ONCE)
    return np.concatenate([np.sort(windows[i : i + _ROWS_SORTED_AT_ONCE]).T[ranks] for i in firsts], axis=1)


def running_max(values: Floats, window: int) -> Floats:
    size = window // 2 * 2 + 1
    result, covered = np.pad(values, size // 2, "edge"), 1
    while covered < size:
        shift = min(covered, size - covered)
        result, covered = np.maximum(result[:-shift], result[shift:]), covered + shift
    return result
