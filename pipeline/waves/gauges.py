"""Gauge records made ready for analysis: on one clock, zeroed, with gaps and still water marked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.log import Log
from flumeloads.pipeline.series.smoothing import runs
from flumeloads.pipeline.tables import Floats
from flumeloads.pipeline.waves.activity import Mask, among_waves
from flumeloads.pipeline.waves.spectra import Clock, rough_period

_FEWEST_SAMPLES = 16
_BRIDGED_PERIODS = 0.1
_SILENT = 0.01
"""Of the liveliest gauge's standard deviation. Even a node of real standing waves moves more."""
_OFFSET_DEVIATIONS = 0.5
"""No set-up is so large a part of the waves' standard deviation: such a mean is the gauge's offset."""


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
    """Above still water, with the noise above the waves' frequencies removed. NaN in a gap too long to bridge."""
    active: Mask
    """Neither still water nor a gap."""
    amplitudes: np.ndarray
    """The clock's transform of the elevation."""

    @property
    def hm0_m(self) -> float:
        return 4 * float(self.elevation_m[self.active].std())

    def tm02_s(self, clock: Clock) -> float:
        """√(m0 / m2) of the active part: m2 is the variance of the surface's rate of rise, over 4π²."""
        rate = clock.series(1j * clock.frequency_hz * self.amplitudes)
        return self.hm0_m / 4 / float(rate[self.active].std())


def prepare(gauges: Sequence[Gauge], depth_m: float | None, log: Log) -> tuple[Clock, list[Trace]] | None:
    """None where no gauge shows waves."""
    spreads = [_wave_spread(gauge.elevation_m) for gauge in gauges]
    live = []
    for gauge, spread in zip(gauges, spreads, strict=True):
        if spread > _SILENT * max(spreads):
            live.append(gauge)
        else:
            log.warn(f"Gauge {gauge.name} shows no waves (it is empty, flat or only noise), and is left out.")
    if not live:
        return None

    start, step = min(gauge.start_s for gauge in live), min(gauge.step_s for gauge in live)
    count = round((max(g.start_s + g.step_s * (len(g.elevation_m) - 1) for g in live) - start) / step) + 1
    series = [_on_clock(gauge, start, step, count) for gauge in live]
    clock = Clock(start, step, count, rough_period(series, step))
    return clock, [_trace(gauge, values, clock, depth_m, log) for gauge, values in zip(live, series, strict=True)]


def _wave_spread(values: Floats) -> float:
    """The standard deviation, or zero where neighbouring samples are as unrelated as noise."""
    known = values[~np.isnan(values)]
    if known.size < _FEWEST_SAMPLES or known.min() == known.max():
        return 0.0
    return float(known.std()) if np.diff(known).std() < 1.2 * known.std() else 0.0


def _on_clock(gauge: Gauge, start_s: float, step_s: float, count: int) -> Floats:
    values = gauge.elevation_m
    if (gauge.start_s, gauge.step_s, values.size) == (start_s, step_s, count):
        return values
    samples = ((start_s - gauge.start_s + step_s * np.arange(count)) / gauge.step_s).round(6)
    return np.asarray(np.interp(samples, np.arange(values.size), values, left=np.nan, right=np.nan))


def _trace(gauge: Gauge, values: Floats, clock: Clock, depth_m: float | None, log: Log) -> Trace:
    values = _bridged(gauge.name, values, clock, log)
    known = ~np.isnan(values)
    moving = among_waves(values, clock.samples_per_period)
    level = _zero(gauge.name, values, known & ~moving, clock, log)
    amplitudes = clock.without_noise(clock.transform(values - level))
    elevation = np.where(known, clock.series(amplitudes), np.nan)
    depth = depth_m if gauge.depth_m is None else gauge.depth_m
    return Trace(gauge.name, gauge.x_m, depth if depth and depth > 0 else None, elevation, known & moving, amplitudes)


def _zero(name: str, values: Floats, still: Mask, clock: Clock, log: Log) -> float:
    """The still water before the waves; else the zero as given, unless that is plainly off."""
    first, after = runs(still).T
    level = float(np.median(values[first[0] : after[0]]) if first.size else np.nanmean(values))
    if first.size:
        seconds = float(still.sum() * clock.step_s)
        note = f"Gauge {name}: {seconds:.3g} s of still water stay out of its statistics."
        log.step("gauge_still_water", note, channel=name, duration_s=seconds)
    if not still[0] and abs(level) <= _OFFSET_DEVIATIONS * np.nanstd(values):
        return 0.0
    note = f"Gauge {name}: its {'still water' if first.size else 'mean level'}, {level:.3g} m, is taken as zero."
    log.step("gauge_zero", note, channel=name, level_m=level)
    return level


def _bridged(name: str, values: Floats, clock: Clock, log: Log) -> Floats:
    """Straight lines across the gaps that are short beside a wave."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    first, after = runs(missing).T
    short = np.repeat(after - first <= max(1, _BRIDGED_PERIODS * clock.samples_per_period), after - first)
    filled, known = np.flatnonzero(missing)[short], np.flatnonzero(~missing)
    values[filled] = np.interp(filled, known, values[known])
    if filled.size:
        note = f"Gauge {name}: {filled.size} samples in short gaps are interpolated."
        log.step("gauge_gaps", note, channel=name, samples=filled.size)
    if lost := short.size - filled.size:
        log.warn(f"Gauge {name} lacks {lost * clock.step_s:.3g} s of its record. The waves in its gaps are left out.")
    return values
