"""Telling the waves from the still water before, between and after them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.series.smoothing import runs
from flumeloads.pipeline.tables import Floats

Mask: TypeAlias = NDArray[np.bool_]

_QUIET = 0.25
"""Of the waves' own standard deviation."""
_STILL_PERIODS_AT_AN_END = 1.5
_STILL_PERIODS_BETWEEN = 10


def among_waves(values: Floats, samples_per_period: float) -> Mask:
    """False where the surface stays quiet for longer than a lull in a sea does."""
    known = ~np.isnan(values)
    centred = np.where(known, values - values[known].mean(), 0)
    share = np.maximum(running_mean(known.astype(float), samples_per_period), 1e-9)
    mean = running_mean(centred, samples_per_period) / share
    variance = np.maximum(running_mean(centred**2, samples_per_period) / share - mean**2, 0)
    # Weighted by itself, the variance is that of the waves however long the still water lasts.
    quiet = variance * variance.sum() < _QUIET**2 * (variance**2).sum()

    moving = np.ones(values.size, dtype=bool)
    first, after = runs(quiet).T
    periods = np.where((first == 0) | (after == values.size), _STILL_PERIODS_AT_AN_END, _STILL_PERIODS_BETWEEN)
    for run in np.flatnonzero(after - first > periods * samples_per_period):
        moving[first[run] : after[run]] = False
    return moving if (moving & known).any() else known


def running_mean(values: Floats, width: float) -> Floats:
    """Centred, over the nearest odd number of samples, with zeros beyond the ends."""
    half = int(width / 2)
    sums = np.cumsum(np.pad(values, (half + 1, half)))
    return np.asarray((sums[2 * half + 1 :] - sums[: values.size]) / (2 * half + 1))
