"""The humps of a thinned series, and the time scale that they reveal."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from flumeloads.pipeline.series.smoothing import bridged, runs, smoothed
from flumeloads.pipeline.tables import Floats

SHORTEST_PERIOD_S = 0.25
"""Anything quicker is a ripple or a vibration, not a gravity wave."""

_DEEP_VALLEY = 0.6
_BINS_INSPECTED = 1 << 15
_HALF_SINE_WIDTH = 0.295
"""The share of its period in which a half sine gathers the middle 80 % of its area."""


@dataclass(frozen=True)
class TimeScale:
    period_s: float
    """From one wave to the next."""
    load_period_s: float
    """The period of a sine whose crest lasts as long as a typical load; shorter than `period_s` for lone bores."""
    regular: bool


def find_lobes(values: Floats, threshold: float) -> list[tuple[int, int]]:
    """Stretches that rise over `threshold`, parted where they fall under half of it or pass a deep valley."""
    lobes: list[tuple[int, int]] = []
    slope = np.diff(values)
    turns = 1 + np.flatnonzero((slope[:-1] > 0) != (slope[1:] > 0))
    stretches = runs(values > threshold / 2)
    if not len(stretches):
        return lobes
    high = np.maximum.reduceat(values, stretches[:, 0]) > threshold
    for (start, stop), (first, last) in zip(
        stretches[high].tolist(), np.searchsorted(turns, stretches[high]).tolist(), strict=True
    ):
        points = [start, *turns[first:last].tolist(), stop - 1]
        lobes.extend(pairwise([start, *_deep_valleys(points, values[points].tolist(), threshold), stop]))
    return lobes


def _deep_valleys(points: list[int], heights: list[float], threshold: float) -> list[int]:
    valleys, crest, trough, trough_at = [], heights[0], heights[0], points[0]
    for point, height in zip(points, heights, strict=True):
        lower_side = min(crest, height)
        if trough < _DEEP_VALLEY * lower_side and lower_side - trough > 2 * threshold:
            valleys.append(trough_at)
            crest = trough = height
        elif height > crest:
            crest = trough = height
        elif height < trough:
            trough, trough_at = height, point
    return valleys


def time_scale(values: Floats, step_s: float, *, oscillating: bool) -> TimeScale:
    """From a series that is zero at rest. `oscillating` says that it comes from waves in water, not bores on land."""
    values = _liveliest_part(bridged(values))
    load_period_s = SHORTEST_PERIOD_S
    for _ in range(3):
        body = smoothed(values, round(0.1 * load_period_s / step_s))
        # A large spike can hold most of its lobe's area, and would hide how long the wave under it lasts.
        width = _typical_width(_without_tops(body) if oscillating else body)
        load_period_s = max(SHORTEST_PERIOD_S, width * step_s / _HALF_SINE_WIDTH)
    lag, likeness = _repetition(body, round(SHORTEST_PERIOD_S / step_s))
    period_s, regular = lag * step_s, likeness > 0.75
    if not regular and not (oscillating and likeness > 0.2 and period_s < 4 * load_period_s):
        period_s = load_period_s
    return TimeScale(period_s, min(load_period_s, period_s), regular)


def _liveliest_part(values: Floats) -> Floats:
    parts = np.array_split(values, -(-len(values) // _BINS_INSPECTED))
    return max(parts, key=lambda part: float(np.abs(part).mean())).astype(float)


def _without_tops(body: Floats) -> Floats:
    loaded = body[body > 0.02 * body.max()]
    return np.minimum(body, np.quantile(loaded, 0.7)) if len(loaded) else body


def _typical_width(body: Floats) -> float:
    """The width in which a lobe gathers the middle 80 % of its area: the median, with lobes weighed by area."""
    lobes = np.array(find_lobes(body, 0.02 * max(body.max(), 0.0)))
    if not len(lobes):
        return 0.0
    gathered = np.append(0.0, np.cumsum(np.maximum(body, 0)))
    before, areas = gathered[lobes[:, 0]], gathered[lobes[:, 1]] - gathered[lobes[:, 0]]
    early, late = (np.interp(before + share * areas, gathered, np.arange(len(gathered))) for share in (0.1, 0.9))
    return float(np.quantile(late - early, 0.5, weights=areas, method="inverted_cdf"))


def _repetition(body: Floats, shortest: int) -> tuple[int, float]:
    """The first lag at which the series is nearly as like itself as at any, and that correlation."""
    limit = np.quantile(np.abs(body), 0.95)
    centred = np.clip(body, -limit, limit)
    centred = centred - centred.mean()
    size = 1 << (2 * len(body)).bit_length()
    correlation = np.fft.irfft(np.abs(np.fft.rfft(centred, size)) ** 2)[: len(body) // 2 + 2]
    if len(correlation) < 4 or correlation[0] <= 0:
        return 0, 0.0
    correlation /= correlation[0]
    inner = correlation[1:-1]
    crests = 1 + np.flatnonzero((inner > correlation[:-2]) & (inner >= correlation[2:]) & (inner > 0))
    crests = crests[crests >= max(shortest, int(np.argmax(correlation < 0)))]
    if not len(crests):
        return 0, 0.0
    lag = int(crests[np.argmax(correlation[crests] >= 0.8 * correlation[crests].max())])
    return lag, float(correlation[lag] * len(body) / (len(body) - lag))
