"""The load in time: every sample in a spool, and a decimated view of it in memory."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from flumeloads.pipeline.case.schema import Analysis
from flumeloads.pipeline.common.arrays import Floats, Mask, bridged
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.loads.ringing import find_ringing, report_ringing
from flumeloads.pipeline.loads.rule import LoadRule, choose_rule
from flumeloads.pipeline.signals.curve import NOTHING, Curve
from flumeloads.pipeline.signals.noise import noise_level
from flumeloads.pipeline.signals.quasi_static import WINDOW, check_window, find_impulsive, large_load, quasi_static
from flumeloads.pipeline.signals.signals import Recovery, Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Spool
from flumeloads.pipeline.signals.survey import inspection_grid
from flumeloads.pipeline.signals.time_scale import SHORTEST_PERIOD_S, TimeScale, load_time_scale
from flumeloads.pipeline.signals.timeline import Grid, Timeline
from flumeloads.theory import GRAVITY
from flumeloads.theory.errors import InputError

_BINS_PER_WAVE: Studied[int] = 112  # of the decimated load
_MOST_BINS: Budget[int] = 1 << 21  # in memory
_LONGEST_PERIOD: Studied[float] = 12.0  # in √(h/g), h being the water's height: a longer load only drains or floods
LEAST_NOISE: Derived[float] = 1e-6  # of the largest load: eight roundings of single precision


@dataclass(frozen=True)
class Loads:
    rule: LoadRule
    spool: Spool
    """Two rows: force and moment."""
    timeline: Timeline
    scale: TimeScale
    noise: float
    grid: Grid
    """Covers the analysis window. The arrays below have a value for each of its bins."""
    mean: Floats
    low: Floats
    high: Floats
    quasi_static_bins: int
    gravity_bins: float
    """The longest window that the water's own height gives a meaning to."""
    zero_doubt: Curve
    """The half-width of the 95 % interval of the force's zero."""
    ringing_hz: float | None = None
    """Of the structure on its load cells."""
    recovery: Recovery | None = None
    """Where the force was recovered from the load cells' reading."""

    @property
    def ringing_bins(self) -> float:
        return 1 / (self.ringing_hz * self.grid.step_s) if self.ringing_hz else 0.0

    @cached_property
    def impulsive(self) -> Mask:
        window, extremes = self.quasi_static_bins, (self.low, self.high)
        return find_impulsive(self.mean, window, extremes, self.noise, self.gravity_bins, self.ringing_bins)

    @cached_property
    def quasi_static(self) -> Floats:
        return quasi_static(self.mean, self.quasi_static_bins, self.impulsive, self.ringing_bins)

    def with_window(self, bins: int) -> "Loads":
        return replace(self, quasi_static_bins=max(1, bins))

    @property
    def has_force(self) -> bool:
        return self.rule.source != "one_sensor"

    def read(self, start: int, stop: int) -> tuple[Floats, Floats, Floats]:
        """Time, force and moment of a range of samples."""
        force, moment = self.spool.read([0, 1], start, stop).astype(float)
        return self.timeline.read(start, stop), force, moment

    def reading(self, start: int, stop: int) -> Floats:
        """Force and moment as the load cells read them, before the recovery."""
        assert self.recovery is not None
        return self.rule.apply(self.recovery.reading.read(self.rule.rows, start, stop))

    def quasi_static_at(self, time_s: Floats) -> Floats:
        first, last = np.searchsorted(self.grid.time_s, time_s[[0, -1]]) if len(time_s) else (0, 1)
        near = slice(max(0, first - 1), last + 1)
        return np.interp(time_s, self.grid.time_s[near], self.quasi_static[near])


def integrate_loads(
    signals: Signals,
    site: Site,
    window_s: float | None,
    gauge_period_s: float | None,
    nominal_period_s: float | None,
    log: Log,
    settings: Analysis | None = None,
) -> Loads | None:
    """None where no channel holds a load. `window_s` is the quasi-static one; None takes it from the load's period."""
    if (rule := choose_rule(signals, site, log, settings)) is None:
        return None
    spool = signals.workspace.spool(2, signals.spool.length)
    signals.workspace.map(
        lambda start, stop: spool.write([0, 1], start, rule.read(signals, start, stop)),
        signals.workspace.blocks(signals.start, signals.stop),
    )
    read_force, rough, timeline = partial(spool.read, [0]), inspection_grid(signals, site), signals.timeline
    force = rough.mean(read_force)[0]
    if np.isnan(force).all():
        raise InputError(
            f"Too few of {', '.join(signals.channels[row].name for row in rule.rows)} hold working values to give a "
            "load. Take the faulty ones out of [channels], or set [conditioning] faults = false if they work."
        )
    scale = load_time_scale(force, rough.step_s, site.wet, site.depth_m, gauge_period_s, nominal_period_s)
    check_window(window_s, scale.period_s, len(force) * rough.step_s)
    longest_s = _LONGEST_PERIOD * np.sqrt(water_height_m(large_load(bridged(force)), rule, site) / GRAVITY)
    gravity_s = WINDOW * max(longest_s, SHORTEST_PERIOD_S)
    window_s = window_s or min(WINDOW * scale.load_period_s, gravity_s)
    shortest_s = (signals.stop - signals.start) * timeline.step_s / _MOST_BINS
    grid = timeline.grid(
        signals.start, signals.stop, max(min(window_s, gravity_s) / WINDOW / _BINS_PER_WAVE, shortest_s)
    )
    sums, low, high = (rows[0].astype(float) for rows in grid.reduce(read_force, np.add, np.fmin, np.fmax))
    mean, bins = grid.means(sums), grid.bins(window_s)
    noise = noise_level(read_force, signals.start, signals.stop, scale.period_s / timeline.step_s).item()
    noise = max(noise, LEAST_NOISE * float(np.nanmax(np.abs(high))))
    loads = Loads(
        rule,
        spool,
        timeline,
        scale,
        noise,
        grid,
        mean,
        low,
        high,
        bins,
        gravity_s / grid.step_s,
        _zero_doubt(rule, signals),
        recovery=signals.recovery if rule.source == "force_channels" else None,
    )
    if rule.source == "force_channels" and timeline.even:
        ringing = find_ringing(read_force, signals, scale.period_s)
        if ringing and report_ringing(ringing, mean, log, loads.recovery):
            return replace(loads, ringing_hz=ringing.frequency_hz)
    return loads


def water_height_m(load: float, rule: LoadRule, site: Site) -> float:
    """How high water at rest would stand to give this load; endless if the depth is unknown."""
    if site.depth_m is None:
        return np.inf
    head = load / (site.density_kg_m3 * GRAVITY)
    if rule.source == "one_sensor":
        return site.depth_m + head
    width_m = 1.0 if rule.units.per_metre else site.structure.diameter_m or site.structure.width_m or head ** (1 / 3)
    return float(np.sqrt(site.depth_m**2 + 2 * head / (width_m or 1.0)))


def _zero_doubt(rule: LoadRule, signals: Signals) -> Curve:
    """The sensors' uncertainties add up, since they mostly share a cause."""
    weights = np.abs(rule.weights(np.ones(len(rule.rows), bool))[0]).tolist()
    uncertainties = (signals.zero_uncertainties.get(row, NOTHING) for row in rule.rows)
    return sum((Curve(d.time_s, weight * d.values) for d, weight in zip(uncertainties, weights, strict=True)), NOTHING)
