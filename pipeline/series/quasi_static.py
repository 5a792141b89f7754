"""The slow part of a load: the series with its spikes cut out and bridged.

A low-pass filter would smear a spike into the slow part, and a running median alone would flatten every crest.
"""

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.series.smoothing import bridged, running_max, running_quantiles, runs, smoothed, widened
from flumeloads.pipeline.tables import Floats


def quasi_static(values: Floats, window: int, known_spikes: NDArray[np.bool_] | bool = False) -> Floats:
    """`window` is in bins: about a quarter of a wave. `known_spikes` are cut out besides those that are found."""
    values = bridged(values)
    quartile, median = running_quantiles(values, window, 0.25, 0.5)
    level = running_max(np.abs(median), 2 * window)
    broad, narrow = np.abs(values - median), np.abs(values - running_quantiles(values, max(3, window // 3), 0.5)[0])
    spikes = _spikes(values, level, broad, narrow, window) | known_spikes
    slow = bridged(np.where(spikes, np.nan, values))
    if spikes.any():
        start, stop = runs(spikes).T
        after, ahead = np.minimum(stop, len(values) - 1), np.minimum(stop + window // 2, len(values) - 1)
        hump_follows = (running_max(slow, window)[ahead] > slow[after]) & (slow[after] > 0)
        rings = np.logical_or.reduceat(spikes & (median - values > 0.3 * level), start)
        sharp = np.logical_or.reduceat(spikes & (narrow > 0.5 * level), start) & ~rings
        ringing_on, hump_follows, sharp = np.repeat([stop - start > 2 * window, hump_follows, sharp], stop - start, 1)
        # A bridge would miss a hump under long ringing. And with no hump behind it, what was cut out may be the wave's
        # own peaked crest: its body is put back, the more of it the blunter it is.
        crest = np.maximum(slow[spikes], np.where(sharp, quartile[spikes], median[spikes]))
        slow[spikes] = np.select([ringing_on, hump_follows], [median[spikes], slow[spikes]], crest)
    return without_ripple(slow, window)


def without_ripple(values: Floats, window: int) -> Floats:
    """The quasi-static part of a series that has no spikes."""
    return smoothed(values, window // 4)


def _spikes(values: Floats, level: Floats, broad: Floats, narrow: Floats, window: int) -> NDArray[np.bool_]:
    """A spike stands off a short median (`narrow`) nearly as far as off a long one (`broad`); a round crest only a
    ninth as far. Its flanks and its decay are cut out with it. `level` is the size of the slow load nearby."""
    sharp = narrow > np.maximum(0.05 * level, broad / 4)
    towering = (broad > 0.5 * level) & (level > 0.05 * broad) & (narrow > broad / 5.5)
    cores = sharp | towering
    decaying = (-np.diff(values, append=values[-1]) * window > level) & (values > level / 2)
    flanks = cores | (broad > 0.1 * level) | decaying
    stretch = np.cumsum(~flanks)
    has_core = np.zeros(stretch[-1] + 1, bool)
    has_core[stretch[cores]] = True
    return widened(flanks & has_core[stretch])
