"""The wave analysis from end to end."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from flumeloads.pipeline.log import Log
from flumeloads.pipeline.tables import Floats, Table, from_rows
from flumeloads.pipeline.waves.activity import among_waves
from flumeloads.pipeline.waves.array import best_array
from flumeloads.pipeline.waves.crossings import WaveStatistics, single_waves, wave_statistics
from flumeloads.pipeline.waves.gauges import Gauge, Trace, prepare
from flumeloads.pipeline.waves.incident import Incident, IncidentFinder
from flumeloads.pipeline.waves.separation import Separation, separate
from flumeloads.pipeline.waves.site import Site
from flumeloads.pipeline.waves.spectra import Clock

GAUGE_COLUMNS: dict[str, type] = {
    "channel": str,
    **dict.fromkeys(("x_m", "depth_m", "duration_s", "hm0_m", "peak_period_s", "tm02_s"), float),
    **{name: int if name == "wave_count" else float for name in asdict(WaveStatistics())},
}
SUMMARY_KEYS = (
    "hm0_m",
    "peak_period_s",
    "incident_hm0_m",
    "reflection_coefficient",
    "source",
    "assumed_reflection_coefficient",
    "array_gauges",
    "usable_band_hz",
    "unresolved_share",
    "misfit_share",
    "structure_hm0_m",
    "incident_place",
    *(f"incident_{name}" for name in asdict(WaveStatistics())),
)
_EVENT_COLUMNS = ("wave_height_m", "wave_period_s", "crest_m")
_CREST_LAG_PERIODS = 0.1
"""A load peaks from a quarter period before its crest to just after it: this is the middle."""
_FIGURE_HARMONICS, _FIGURE_POINTS = 4, 400


@dataclass(frozen=True)
class WaveAnalysis:
    summary: dict[str, Any]
    """`SUMMARY_KEYS`, None where unknown."""
    gauges: Table
    spectra: Table = field(default_factory=dict)
    """`frequency_hz`, with `incident_m2_per_hz`, `reflected_m2_per_hz` and `resolved` where waves were separated."""
    gauge_spectra: Table = field(default_factory=dict)
    """In m²/Hz at the same frequencies, by gauge."""
    incident: Table | None = None
    """`time_s` and `elevation_m` of the incident waves at the structure."""
    waves: Table | None = None
    """The single waves of that series."""
    period_s: float = float("nan")

    def at_events(self, peak_times_s: Floats) -> Table:
        """Each load's own incident wave: the one whose crest comes with the peak or soon after. NaN where unknown."""
        expected = np.asarray(peak_times_s, dtype=float) + _CREST_LAG_PERIODS * self.period_s
        if self.waves is None or not (crests := self.waves["crest_time_s"]).size:
            return {name: np.full(expected.shape, np.nan) for name in _EVENT_COLUMNS}
        nearest = np.searchsorted((crests[:-1] + crests[1:]) / 2, expected)
        near = np.abs(crests[nearest] - expected) <= np.fmax(self.waves["wave_period_s"][nearest], self.period_s) / 2
        return {name: np.where(near, self.waves[name][nearest], np.nan) for name in _EVENT_COLUMNS}


def analyse_waves(
    gauges: Sequence[Gauge],
    depth_m: float | None,
    structure_x_m: float,
    reflecting: bool,
    log: Log,
    *,
    structure_depth_m: float | None = None,
    reflection_coefficient: float | None = None,
) -> WaveAnalysis:
    """`depth_m` is the depth at the gauges, and at the structure unless that has its own.

    `reflecting` is true for a wall or a caisson, false for a pile. `reflection_coefficient` is the case's, and serves
    only where the gauges do not measure it.
    """
    summary: dict[str, Any] = dict.fromkeys(SUMMARY_KEYS) | {"source": "none: no gauge shows waves"}
    if (prepared := prepare(gauges, depth_m, log)) is None:
        return WaveAnalysis(summary, _gauge_table(gauges, {}))
    clock, traces = prepared
    site = Site(structure_x_m, depth_m if structure_depth_m is None else structure_depth_m, reflecting, clock.period_s)
    exposed = [trace for trace in traces if not site.shelters(trace)] or traces
    array = best_array(exposed, clock, site)
    separation = separate(array, site, log) if array else None
    incident = IncidentFinder(exposed, clock, site, reflection_coefficient, log).find(separation)
    log.step("incident_waves", f"Source of the incident waves: {incident.source}.")

    densities = {trace.name: clock.density(trace.amplitudes, trace.hm0_m) for trace in traces}
    rows = {trace.name: _gauge_row(trace, densities[trace.name], clock) for trace in traces}
    used = separation.array.traces if separation else incident.traces
    spectra = _spectra(separation, clock)
    main_density = spectra.get("incident_m2_per_hz", np.sum([densities[trace.name] for trace in used], axis=0))
    summary |= {
        "hm0_m": float(np.sqrt(np.mean([trace.hm0_m**2 for trace in used]))),
        "peak_period_s": clock.peak_period_s(main_density, used[0].active),
        "incident_hm0_m": None if incident.hm0_m is None else float(incident.hm0_m),
        "source": incident.source,
        "assumed_reflection_coefficient": incident.assumed_reflection,
        "unresolved_share": array.unresolved_share if array else None,
        **_separation_summary(separation),
    }
    if summary["peak_period_s"] is None:
        log.warn("The gauges hold too few waves for a peak period, and their Hm0 means little. Use the wave heights.")
    waves, statistics = _incident_waves(incident, separation, clock)
    time = clock.start_s + clock.step_s * np.arange(clock.count)
    shown = _shown(clock, min(column.size for column in spectra.values()))
    return WaveAnalysis(
        summary=summary | statistics,
        gauges=_gauge_table(gauges, rows),
        spectra={name: column[shown] for name, column in spectra.items()},
        gauge_spectra={name: density[shown] for name, density in densities.items()},
        incident=None if incident.elevation_m is None else {"time_s": time, "elevation_m": incident.elevation_m},
        waves=waves,
        period_s=clock.period_s,
    )


def _gauge_row(trace: Trace, density: Floats, clock: Clock) -> dict[str, Any]:
    return {
        "depth_m": trace.depth_m,
        "duration_s": trace.active.sum() * clock.step_s,
        "hm0_m": trace.hm0_m,
        "peak_period_s": clock.peak_period_s(density, trace.active),
        "tm02_s": trace.tm02_s(clock),
        **asdict(wave_statistics(single_waves(trace.elevation_m, trace.active, clock))),
    }


def _gauge_table(gauges: Sequence[Gauge], rows: dict[str, dict[str, Any]]) -> Table:
    every = [{"channel": g.name, "x_m": g.x_m, "wave_count": 0, **rows.get(g.name, {})} for g in gauges]
    return from_rows(every, GAUGE_COLUMNS)


def _separation_summary(separation: Separation | None) -> dict[str, Any]:
    if separation is None:
        return {}
    return {
        "incident_hm0_m": separation.incident_hm0_m,
        "reflection_coefficient": separation.reflection_coefficient,
        "array_gauges": [trace.name for trace in separation.array.traces],
        "usable_band_hz": list(separation.band_hz),
        "misfit_share": separation.misfit_share,
    }


def _incident_waves(
    incident: Incident, separation: Separation | None, clock: Clock
) -> tuple[Table | None, dict[str, Any]]:
    """The single waves at the structure, and their statistics; failing that, the statistics at the array."""
    elevation, place = incident.elevation_m, "structure"
    if elevation is None or np.isnan(elevation).all():
        if separation is None:
            return None, {}
        elevation, place = np.where(separation.known, clock.series(separation.incident), np.nan), "gauges"
    active = among_waves(elevation, clock.samples_per_period) & ~np.isnan(elevation)
    waves = single_waves(elevation, active, clock)
    statistics = {f"incident_{name}": value for name, value in asdict(wave_statistics(waves)).items()}
    statistics["incident_place"] = place
    if place == "gauges":
        return None, statistics
    return waves, statistics | {"structure_hm0_m": 4 * float(elevation[active].std())}


def _spectra(separation: Separation | None, clock: Clock) -> Table:
    if separation is None:
        return {"frequency_hz": clock.frequency_hz}
    hm0 = separation.incident_hm0_m
    return {
        "frequency_hz": separation.array.frequency_hz,
        "incident_m2_per_hz": clock.density(separation.incident, hm0),
        "reflected_m2_per_hz": clock.density(separation.reflected, hm0 * separation.reflection_coefficient),
        "resolved": separation.array.resolved,
    }


def _shown(clock: Clock, available: int) -> slice:
    last = min(int(np.searchsorted(clock.frequency_hz, _FIGURE_HARMONICS / clock.period_s)), available)
    return slice(0, last, max(1, last // _FIGURE_POINTS))
