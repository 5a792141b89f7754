"""How much of a series is noise."""

import numpy as np

from flumeloads.pipeline.series.spool import Reader, excerpts
from flumeloads.pipeline.tables import Floats

_SHORTEST_STRETCH = 10


def noise_level(read: Reader, start: int, stop: int, samples_per_period: float) -> Floats:
    """Each row's standard deviation about a low polynomial, over a tenth of a wave: the median of many stretches.

    Unlike differences between neighbouring samples, this also sees noise that the amplifier has filtered.
    """
    length = int(np.clip(samples_per_period / 10, _SHORTEST_STRETCH, 4000))
    stretches = excerpts(read, start, stop, length, 101).astype(float)
    length = stretches.shape[-1]
    terms = min(length - 1, 4 if length > _SHORTEST_STRETCH else 8)
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, length), terms))[0]
    residual = stretches - (stretches @ basis) @ basis.T
    return known_median(np.sqrt((residual**2).sum(axis=-1) / (length - terms)))


def known_median(values: Floats) -> Floats:
    """The median of each row's finite values; zero for a row that has none."""
    return np.array([np.median(row[np.isfinite(row)]) if np.isfinite(row).any() else 0.0 for row in values])
