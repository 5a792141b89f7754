"""Centred filters for a decimated series. A window is counted in bins, and made odd."""

import numpy as np
from scipy import ndimage

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Defined

LOW_PASS_ORDER: Defined[int] = 4  # of each pass of the low-pass filter: its gain is 1 / (1 + (f / cut-off)⁸)


def smoothed(values: Floats, window: int) -> Floats:
    """The running mean under a Hann window."""
    kernel = np.hanning((window | 1) + 2)[1:-1].astype(values.dtype)
    return np.convolve(np.pad(values, window // 2, "reflect"), kernel / kernel.sum(), "valid")


def running_quantile(values: Floats, window: int, share: float) -> Floats:
    """The value that this share of each window lies under."""
    return ndimage.rank_filter(values, round(share * (window // 2 * 2)), window | 1, mode="nearest")


def running_max(values: Floats, window: int) -> Floats:
    """The highest value of each window."""
    return ndimage.maximum_filter1d(values, window | 1, mode="nearest")


def running_range(values: Floats, window: int) -> Floats:
    """The highest value of each window less its lowest."""
    return running_max(values, window) - ndimage.minimum_filter1d(values, window | 1, mode="nearest")
