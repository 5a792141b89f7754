"""The single waves of a regular test, and its steady part."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Mask, bridged
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.comparison.analyses.study import Lacking, Study
from flumeloads.pipeline.waves.crossings import QUIET

FEWEST_WAVES: Derived[int] = 2  # that can be compared with each other

_MOST_WAVES: Studied[float] = 2 / 3  # that must be of one period; and of the full ones, that must be steady
_VERY_EVEN: Studied[tuple[float, float, int]] = (3.0, 0.25, 6)  # or so many times as even, with this share and count
_RAMP: Studied[tuple[float, float]] = (0.005, 3.0)  # off the median, and times the usual, that puts a wave on a ramp
_PHASES: Budget[int] = 72  # at which a cycle is read


@dataclass(frozen=True)
class Cycles:
    """From one upward crossing to the next, on the load's bins."""

    time_s: Floats
    crossings_s: Floats
    usable: Mask

    @property
    def periods_s(self) -> Floats:
        return np.diff(self.crossings_s)

    def extremes(self, values: Floats) -> tuple[Floats, Floats]:
        """The highest and the lowest value in each cycle; NaN where it has a gap."""
        edges = np.searchsorted(self.time_s, self.crossings_s)
        padded = np.append(values, np.nan)
        return np.maximum.reduceat(padded, edges)[:-1], np.minimum.reduceat(padded, edges)[:-1]

    def by_phase(self, values: Floats, chosen: Mask, phase_deg: Floats) -> Floats:
        """Cycles × phases, where 0° is the crossing."""
        at_s = self.crossings_s[:-1][chosen, None] + self.periods_s[chosen, None] * (phase_deg % 360) / 360
        return np.asarray(np.interp(at_s, self.time_s, values))

    def crest_phase_deg(self, values: Floats, chosen: Mask) -> float:
        """Where the first harmonic is highest."""
        phase_deg = np.arange(_PHASES) * 360 / _PHASES
        mean = self.by_phase(bridged(values), chosen, phase_deg).mean(axis=0)
        return float(np.angle(mean @ np.exp(1j * np.radians(phase_deg)), deg=True))


@dataclass(frozen=True)
class Steady:
    accepted: bool
    waves: slice
    """The steady part; in a rejected test, all the waves of full height."""
    calmest: slice
    """The longest run within the tolerance."""


def regular_cycles(study: Study, series: Floats) -> Cycles:
    """Raises `Lacking` unless the series holds regular waves."""
    time_s, values = study.loads().grid.time_s, bridged(series)
    values = values - values.mean()
    band = QUIET * np.sqrt((values**4).sum() / max((values**2).sum(), 1e-300))
    side = (values > band).astype(int) - (values < -band)
    clear = np.flatnonzero(side)
    risen = clear[1:][np.diff(side[clear]) > 0]
    ups = np.flatnonzero((values[:-1] <= 0) & (values[1:] > 0))
    last = ups[np.searchsorted(ups, risen) - 1]
    crossings_s = time_s[last] - values[last] * (time_s[last + 1] - time_s[last]) / (values[last + 1] - values[last])
    if len(crossings_s) <= FEWEST_WAVES:
        raise Lacking(f"It needs at least {FEWEST_WAVES} whole regular waves. Give a longer record.")
    usable = np.abs(np.diff(crossings_s) / np.median(np.diff(crossings_s)) - 1) < SERIOUS_ERROR
    if usable.mean() < _MOST_WAVES:
        raise Lacking(f"It needs regular waves, and only {usable.mean():.0%} of these are of nearly one period.")
    for peak_s in study.column("peak_time_s")[~study.whole_history].tolist():
        usable &= ~((crossings_s[:-1] <= peak_s) & (peak_s <= crossings_s[1:]))
    return Cycles(time_s, crossings_s, usable)


def variation(values: Floats) -> Floats:
    """The range over the mean, along the last axis."""
    return np.asarray((np.nanmax(values, axis=-1) - np.nanmin(values, axis=-1)) / np.abs(np.nanmean(values, axis=-1)))


def steady_part(sizes: Floats, tolerance: float) -> Steady:
    """`sizes` is measures × waves, NaN where a wave cannot be used: its height first, then its forces.

    A few alike waves turn up in any slow swell of height. So a run within the tolerance is the steady part only if it
    holds most of the waves of full height, or is far more even and holds a good many.
    """
    known = np.asarray((sizes > 0).all(axis=0))
    if known.sum() < FEWEST_WAVES:
        raise Lacking(f"It needs {FEWEST_WAVES} whole waves that swing both ways, without gaps or clipping.")
    sizes = np.where(known, sizes, np.nan)
    # Weighted by energy, the median is that of the full waves however long the ramps last.
    typical = np.quantile(sizes[0, known], 0.5, weights=sizes[0, known] ** 2, method="inverted_cdf")
    full = np.flatnonzero(sizes[0] >= (1 - SERIOUS_ERROR) * typical)
    between = slice(int(full[0]), int(full[-1]) + 1)
    evenness, share, fewest = _VERY_EVEN
    calmest, flattest = (_longest_run(sizes, between, limit) for limit in (tolerance, tolerance / evenness))
    count = between.stop - between.start
    if _length(sizes, calmest) >= max(FEWEST_WAVES, _MOST_WAVES * count):
        return Steady(True, _trimmed(sizes, calmest), calmest)
    if _length(sizes, flattest) >= max(fewest, share * count):
        return Steady(True, flattest, calmest)
    return Steady(False, between, calmest)


def _length(sizes: Floats, run: slice) -> int:
    return int(np.isfinite(sizes[0, run]).sum())


def _longest_run(sizes: Floats, within: slice, tolerance: float) -> slice:
    """Waves that cannot be used neither count nor end a run."""
    places = within.start + np.flatnonzero(np.isfinite(sizes[0, within]))
    best, first = (0, 1), 0
    for last in range(1, len(places) + 1):
        # The window never shrinks: only a longer run than the best is of interest.
        window = sizes[:, places[first:last]]
        if (np.ptp(window, axis=1) <= tolerance * window.mean(axis=1)).all():
            best = (first, last)
        else:
            first += 1
    return slice(int(places[best[0]]), int(places[best[1] - 1]) + 1)


def _trimmed(sizes: Floats, run: slice) -> slice:
    """Without the last waves of the ramps, which are within the tolerance but would lower the mean."""
    off = np.abs(sizes[:, run] / np.nanmedian(sizes[:, run], axis=1, keepdims=True) - 1).max(axis=0)
    alike = np.flatnonzero(off <= max(_RAMP[0], _RAMP[1] * np.nanmedian(off)))
    return slice(run.start + int(alike[0]), run.start + int(alike[-1]) + 1)
