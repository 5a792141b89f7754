"""The conditioned gauges made ready for analysis: decimated onto one clock, with gaps and still water marked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_dilation

from flumeloads.pipeline.case.schema import Waves
from flumeloads.pipeline.common.arrays import Floats, Mask, bridged, runs
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.noise import noise_floor
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.survey import inspection_grid
from flumeloads.pipeline.waves.crossings import NEGLIGIBLE, among_waves, crossing_level
from flumeloads.pipeline.waves.spectra import FourierBasis, rough_period
from flumeloads.theory.errors import InputError

_SAMPLES_PER_WAVE: Derived[int] = 60  # the highest of them misses a sine's crest by 1 − cos(π/60) = 0.14 % at most
_FEWEST_SAMPLES: Studied[int] = 1000  # of a record, where it has them: one bore lasts long, but its front does not
_MOST_SAMPLES: Budget[int] = 1 << 21  # of each gauge, in memory
_MAX_NOISE_SIGMAS: Derived[float] = 3.0  # by which noise raises the highest of up to some hundred samples
_WHOLE_STEP: Budget[float] = 1e-3  # of a step: a record that falls short of one by less has it
_LIKE_NOISE: Derived[float] = 1.2  # the steps of white noise scatter √2 times as much as it does, a wave's far less
_BRIDGED_PERIODS: Studied[float] = 0.1  # the longest gap that is interpolated
_MORE_THAN_NOISE: Derived[float] = 6.0  # times the median that the filter takes off: 4 σ of normal noise


@dataclass(frozen=True)
class Gauge:
    """An even series of elevations, NaN where missing. Its own `depth_m` overrules the test's."""

    name: str
    x_m: float | None
    start_s: float
    step_s: float
    elevation_m: Floats
    depth_m: float | None = None


@dataclass(frozen=True)
class Trace:
    """A gauge that shows waves, on the common clock."""

    name: str
    x_m: float | None
    depth_m: float | None
    elevation_m: Floats
    """Above still water, without the noise above the waves' frequencies. NaN in a gap too long to bridge."""
    active: Mask
    """Neither still water nor a gap."""
    amplitudes: np.ndarray
    """The clock's transform of the elevation, less the level that its waves cross."""

    @property
    def hm0_m(self) -> float:
        return 4 * float(self.elevation_m[self.active].std())

    def tm02_s(self, basis: FourierBasis) -> float:
        """√(m0 / m2) of the active part: m2 is the variance of the surface's rate of rise, over 4π²."""
        rate = basis.series(1j * basis.frequency_hz * self.amplitudes)
        return self.hm0_m / 4 / float(rate[self.active].std())


def gauge_rows(signals: Signals, settings: Waves) -> list[int]:
    """The channels that the case names as its gauges, or else every elevation."""
    return [gauge_row(signals, name, "gauges") for name in settings.gauges or []] or signals.rows("elevation")


def gauge_row(signals: Signals, name: str, key: str) -> int:
    """The channel that `[waves] key` names."""
    rows = {signals.channels[row].name: row for row in signals.rows("elevation", "runup")}
    for known, row in rows.items():
        if known.casefold() == name.casefold():
            return row
    raise InputError(f"[waves] {key} names {name!r}, which is no gauge. The gauges are: {', '.join(rows) or 'none'}.")


def decimated(rows: list[int], signals: Signals, site: Site) -> list[Gauge]:
    """These channels as the means of even bins, but with their crests and troughs kept."""
    rough = inspection_grid(signals, site)
    period_s = rough_period([bridged(row) for row in rough.mean(signals.reader(rows))], rough.step_s)
    shortest_s = (rough.time_s[-1] - rough.time_s[0]) / _MOST_SAMPLES
    wanted_s = min(period_s / _SAMPLES_PER_WAVE, shortest_s * _MOST_SAMPLES / _FEWEST_SAMPLES)
    grid = signals.timeline.grid(signals.start, signals.stop, max(wanted_s, shortest_s))
    step_s = max(grid.step_s, shortest_s)
    time_s = grid.time_s[0] + step_s * np.arange(int(np.ptp(grid.time_s) / step_s + _WHOLE_STEP) + 1)
    in_gap = np.zeros(len(time_s), bool)
    for gap in signals.timeline.gaps_s:
        in_gap[slice(*np.searchsorted(time_s, gap))] = True
    gauges, noise = [], noise_floor(signals).noise
    sums, lows, highs = grid.reduce(signals.reader(rows), np.add, np.fmin, np.fmax)
    for row, mean, low, high in zip(rows, grid.means(sums), lows, highs, strict=True):
        name, x_m = signals.channels[row].name, signals.channels[row].x_m
        x_m = site.x_m if signals.channels[row].kind == "runup" and not site.from_swash else x_m
        elevation_m = np.where(in_gap, np.nan, np.interp(time_s, grid.time_s, mean))
        places = np.minimum(np.round((grid.time_s - time_s[0]) / step_s).astype(int), len(time_s) - 1)
        for sign, extremes in ((1, high), (-1, -low)):
            # Decimating must shave no crest: only as much of it as noise can have added.
            tops = 1 + np.flatnonzero((extremes[1:-1] >= extremes[:-2]) & (extremes[1:-1] > extremes[2:]))
            kept = np.maximum(sign * elevation_m[places[tops]], extremes[tops] - _MAX_NOISE_SIGMAS * noise[row])
            elevation_m[places[tops]] = sign * kept
        gauges.append(Gauge(name, x_m, float(time_s[0]), step_s, elevation_m, site.point_depths_m.get(name)))
    return gauges


def prepare(gauges: Sequence[Gauge], depth_m: float | None, log: Log) -> tuple[FourierBasis, list[Trace]] | None:
    """The clock that the gauges share, and those that show waves on it. None where none does."""
    spreads = [_wave_spread(gauge.elevation_m) for gauge in gauges]
    live = []
    for gauge, spread in zip(gauges, spreads, strict=True):
        if spread > NEGLIGIBLE * max(spreads):
            live.append(gauge)
        else:
            log.warn(
                "gauge_silent", f"Gauge {gauge.name} shows no waves (it is empty, flat or only noise), and is left out."
            )
    if not live:
        return None

    series, step_s = [gauge.elevation_m for gauge in live], live[0].step_s
    basis = FourierBasis(live[0].start_s, step_s, len(series[0]), rough_period(series, step_s))
    return basis, [_trace(gauge, basis, depth_m, log) for gauge in live]


def _wave_spread(values: Floats) -> float:
    """The standard deviation, or zero where neighbouring samples are as unrelated as noise."""
    known = values[~np.isnan(values)]
    if known.size < 3 or known.min() == known.max():
        return 0.0
    return float(known.std()) if np.diff(known).std() < _LIKE_NOISE * known.std() else 0.0


def _trace(gauge: Gauge, basis: FourierBasis, depth_m: float | None, log: Log) -> Trace:
    values = _bridged(gauge.name, gauge.elevation_m, basis, log)
    known = ~np.isnan(values)
    moving = among_waves(values, basis.samples_per_period)
    if seconds := float((known & ~moving).sum() * basis.step_s):
        note = f"Gauge {gauge.name}: {seconds:.3g} s of still water stay out of its statistics."
        log.step("gauge_still_water", note, channel=gauge.name, duration_s=seconds)
    level = crossing_level(values, known & moving, basis)
    amplitudes = basis.without_noise(basis.transform(values - level))
    elevation = _denoised(gauge.name, values, level + basis.series(amplitudes), log)
    depth = depth_m if gauge.depth_m is None else gauge.depth_m
    return Trace(gauge.name, gauge.x_m, depth if depth and depth > 0 else None, elevation, known & moving, amplitudes)


def _denoised(name: str, values: Floats, filtered: Floats, log: Log) -> Floats:
    """The filter may take off noise, and nothing else: beside a steep crest the samples stand as they are."""
    taken = np.abs(values - filtered)
    # Around a bore's front the filter rings on for long, and that is no noise either.
    noise = min(np.nanmedian(taken), np.nanmedian(np.abs(np.diff(values, 2))) / np.sqrt(6))
    steep = binary_dilation(taken > _MORE_THAN_NOISE * noise, iterations=2)
    result = np.where(steep | np.isnan(values), values, filtered)
    if (largest := float(np.nanmax(np.abs(values - result)))) > 1e-6 * np.nanmax(np.abs(values)):
        note = f"Gauge {name}: noise of up to {largest:.2g} m above the waves' frequencies is filtered out."
        log.step("gauge_noise", note, channel=name, largest_m=largest)
    return result


def _bridged(name: str, values: Floats, basis: FourierBasis, log: Log) -> Floats:
    """Straight lines across the gaps that are short beside a wave."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    first, after = runs(missing).T
    short = np.repeat(after - first <= max(1, _BRIDGED_PERIODS * basis.samples_per_period), after - first)
    filled, result = np.flatnonzero(missing)[short], values.copy()
    result[filled] = bridged(values)[filled]
    if filled.size:
        note = f"Gauge {name}: {filled.size} samples in short gaps are interpolated."
        log.step("gauge_gaps", note, channel=name, samples=filled.size)
    if lost := short.size - filled.size:
        log.warn(
            "gauge_gap",
            f"Gauge {name} lacks {lost * basis.step_s:.3g} s of its record. The waves in its gaps are left out.",
        )
    return result
