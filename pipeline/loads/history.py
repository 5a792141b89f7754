"""The load in time: every sample on disk, and a thinned view of it in memory."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.conditioning.survey import inspection_grid
from flumeloads.pipeline.loads.rule import LoadRule
from flumeloads.pipeline.series.clock import Clock, Grid
from flumeloads.pipeline.series.lobes import TimeScale, time_scale
from flumeloads.pipeline.series.noise import noise_level
from flumeloads.pipeline.series.quasi_static import quasi_static
from flumeloads.pipeline.series.spool import Spool
from flumeloads.pipeline.tables import Floats
from flumeloads.theory.errors import InputError

_BINS_PER_WAVE = 56
_MOST_BINS = 1 << 21
_QUASI_STATIC_WINDOW = 0.24
"""As a share of the load's period."""
_BORE_SHARE = 0.25
"""A bore spends most of its load's duration in draining away."""


@dataclass(frozen=True)
class Loads:
    rule: LoadRule
    spool: Spool
    """Two rows: force and moment."""
    clock: Clock
    scale: TimeScale
    noise: float
    grid: Grid
    """Covers the analysis window. The arrays below have a value for each of its bins."""
    mean: Floats
    low: Floats
    high: Floats
    quasi_static: Floats
    quasi_static_bins: int

    @property
    def has_force(self) -> bool:
        return self.rule.source != "one_sensor"

    def read(self, start: int, stop: int) -> tuple[Floats, Floats, Floats]:
        """Time, force and moment of a range of samples."""
        force, moment = self.spool.read([0, 1], start, stop).astype(float)
        return self.clock.read(start, stop), force, moment

    def between(self, start_s: float, end_s: float) -> tuple[Floats, Floats, Floats]:
        first, last = int(self.grid.edges[0]), int(self.grid.edges[-1])
        start, stop = (min(max(self.clock.index(time_s), first), last) for time_s in (start_s, end_s))
        return self.read(start, stop)

    def quasi_static_at(self, time_s: Floats) -> Floats:
        first, last = np.searchsorted(self.grid.time_s, time_s[[0, -1]]) if len(time_s) else (0, 1)
        near = slice(max(0, first - 1), last + 1)
        return np.interp(time_s, self.grid.time_s[near], self.quasi_static[near])


@dataclass(frozen=True)
class LoadUnits:
    """The endings of column names, and the units as printed."""

    per_metre: bool
    force: str
    moment: str
    impulse: str
    force_text: str
    moment_text: str
    impulse_text: str


PER_METRE = LoadUnits(True, "n_per_m", "nm_per_m", "ns_per_m", "N/m", "N m/m", "N s/m")
WHOLE_BODY = LoadUnits(False, "n", "nm", "ns", "N", "N m", "N s")


def load_units(rule: LoadRule | None) -> LoadUnits:
    return WHOLE_BODY if rule and rule.whole_body else PER_METRE


def integrate_loads(case: Case, rule: LoadRule, signals: Signals, site: Site, gauge_period_s: float | None) -> Loads:
    spool = Spool(signals.workspace.folder / "loads", 2, signals.spool.length)
    signals.workspace.map(
        lambda start, stop: spool.write([0, 1], start, rule.apply(signals.spool.read(rule.rows, start, stop))),
        signals.workspace.blocks(signals.start, signals.stop),
    )
    read_force, rough = partial(spool.read, [0]), inspection_grid(signals, site)
    force = rough.mean(read_force)[0]
    if np.isnan(force).all():
        names = ", ".join(signals.channels[row].name for row in rule.rows)
        raise InputError(
            f"Case {case.name!r}: too few of {names} hold working values to give a load. Take the faulty ones out of "
            "[channels], or set [conditioning] faults = false if they are sound."
        )
    scale = time_scale(force, rough.step_s, oscillating=site.wet)
    scale = _with_known_period(scale, gauge_period_s, case.waves.period_s) if site.wet else scale
    own_window_s = _QUASI_STATIC_WINDOW * scale.load_period_s * (1 if site.wet else _BORE_SHARE)
    window_s = case.analysis.quasi_static_window_s or own_window_s
    step_s = window_s / _QUASI_STATIC_WINDOW / _BINS_PER_WAVE
    shortest_s = (signals.stop - signals.start) * signals.clock.step_s / _MOST_BINS
    grid = signals.clock.grid(signals.start, signals.stop, max(step_s, shortest_s))
    sums, low, high = (rows[0].astype(float) for rows in grid.reduce(read_force, np.add, np.fmin, np.fmax))
    mean, bins = grid.means(sums), grid.bins(window_s)
    noise = noise_level(read_force, signals.start, signals.stop, scale.period_s / signals.clock.step_s).item()
    noise = max(noise, 1e-6 * float(np.nanmax(np.abs(high))))
    return Loads(rule, spool, signals.clock, scale, noise, grid, mean, low, high, quasi_static(mean, bins), bins)


def _with_known_period(scale: TimeScale, gauge_period_s: float | None, nominal_period_s: float | None) -> TimeScale:
    """A load may swing twice in a wave, or be a brief splash. The waves then tell how far apart events lie."""
    period_s = gauge_period_s or nominal_period_s
    trusted = period_s and (gauge_period_s or period_s < 2.5 * scale.period_s)
    if period_s and trusted and scale.period_s < 0.6 * period_s:
        return TimeScale(period_s, scale.load_period_s, scale.regular)
    return scale
