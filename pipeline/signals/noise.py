"""How much of a series is noise."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, known_median
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.spool import Reader, excerpts

WETTED: Derived[float] = 6.0  # σ under which a peak is no load: normal noise passes that once in 10⁹ samples
MAD_TO_SIGMA: Derived[float] = 1.4826  # half of a normal variable lies within σ over this
EXCERPTS: Studied[tuple[int, int]] = (256, 101)  # samples that show a channel's noise, and how many such are looked at
_MOST_VALUES: Budget[int] = 1 << 14  # of which a median is taken
_SELDOM_MOVES: Studied[float] = 0.02  # a channel that changes at a smaller share of its samples shows only spikes
_STRETCHES_PER_WAVE: Studied[int] = 10  # the scatter is taken over this part of a wave, or over as many samples
_LONGEST_STRETCH: Budget[int] = 4000  # samples
_TERMS: Studied[int] = 4  # of the polynomial: a cubic; twice as many where a stretch is more than its part of a wave


@dataclass(frozen=True)
class NoiseFloor:
    """Each channel's noise from one sample to the next, and the smallest step that its numbers take."""

    noise: Floats
    resolution: Floats


def robust_deviation(values: Floats) -> float:
    """The standard deviation of normal values about zero, from their median size. NaN is left out."""
    some = values[:: 1 + len(values) // _MOST_VALUES]
    return MAD_TO_SIGMA * known_median(np.abs(some)[None]).item()


def noise_floor(signals: Signals) -> NoiseFloor:
    """From the median second difference in excerpts of the record, which the waves hardly add to."""
    stretches = excerpts(signals.reader(range(len(signals.channels))), 0, signals.spool.length, *EXCERPTS)
    usual = np.median(np.abs(np.diff(stretches, 2)), axis=-1)
    # A second difference has 1 + 4 + 1 times the variance of a sample.
    noise = MAD_TO_SIGMA * known_median(np.where(usual > 0, usual, np.nan)) / np.sqrt(6)
    steps = np.abs(np.diff(stretches)).reshape(len(stretches), -1)
    resolution = np.array([np.min(row[row > 0]) if np.mean(row > 0) > _SELDOM_MOVES else 0.0 for row in steps])
    noise = np.maximum(noise, resolution / 2)
    for row in np.flatnonzero(noise == 0).tolist():
        noise[row] = np.median(noise[signals.peers(row)])
    return NoiseFloor(noise, resolution)


def noise_level(read: Reader, start: int, stop: int, samples_per_period: float) -> Floats:
    """Each row's standard deviation about a low polynomial, over a tenth of a wave: the median of many stretches.

    Unlike differences between neighbouring samples, this also sees noise that the amplifier has filtered.
    """
    length = int(np.clip(samples_per_period / _STRETCHES_PER_WAVE, _STRETCHES_PER_WAVE, _LONGEST_STRETCH))
    stretches = excerpts(read, start, stop, length, EXCERPTS[1]).astype(float)
    length = stretches.shape[-1]
    terms = min(length - 1, _TERMS if length > _STRETCHES_PER_WAVE else 2 * _TERMS)
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, length), terms))[0]
    residual = stretches - (stretches @ basis) @ basis.T
    return known_median(np.sqrt((residual**2).sum(axis=-1) / (length - terms)))
