"""The wave analysis from end to end.

The significant height is the mean of the highest third of the waves, and Tm02 is √(m0 / m2). The summary's Hm0 is the
root mean square over the gauges used, reflected waves included. Its peak period is the incident spectrum's, where
there is one.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.schema import Waves
from flumeloads.pipeline.common.arrays import Columns, Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.waves.crossings import (
    QUIET,
    WaveStatistics,
    among_waves,
    counted,
    height_2_percent_m,
    single_waves,
    wave_statistics,
)
from flumeloads.pipeline.waves.gauges import Gauge, Trace, decimated, gauge_rows, prepare
from flumeloads.pipeline.waves.incident import Incident, IncidentFinder
from flumeloads.pipeline.waves.propagation import Placement
from flumeloads.pipeline.waves.separation import Separation, best_array, separate
from flumeloads.pipeline.waves.spectra import FourierBasis

SUMMARY_KEYS = (
    "hm0_m",
    "peak_period_s",
    "tm10_s",
    "height_2_percent_m",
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
_EVENT_COLUMNS = ["wave_height_m", "wave_period_s", "crest_m"]
_CREST_LAG_PERIODS: Derived[float] = 0.1  # a load peaks from a quarter period before its crest to just after it
_FIGURE_HARMONICS: Budget[int] = 4  # of the peak frequency, up to which spectra are kept for the figure
_FIGURE_POINTS: Budget[int] = 400  # of each


@dataclass(frozen=True)
class WaveAnalysis:
    summary: dict[str, Any]
    """`SUMMARY_KEYS`, None where unknown."""
    gauges: pd.DataFrame
    spectra: pd.DataFrame = field(default_factory=pd.DataFrame)
    """`frequency_hz`, with `incident_m2_per_hz`, `reflected_m2_per_hz` and `resolved` where waves were separated."""
    gauge_spectra: pd.DataFrame = field(default_factory=pd.DataFrame)
    """In m²/Hz at the same frequencies, by gauge."""
    incident: pd.DataFrame | None = None
    """`time_s` and `elevation_m` of the incident waves at the structure."""
    waves: pd.DataFrame | None = None
    """The single waves of that series."""
    heights_m: Floats = field(default_factory=lambda: np.empty(0))
    """Of the incident waves, at the structure or else at the gauges."""
    period_s: float = float("nan")

    @property
    def mean_period_s(self) -> float | None:
        """Of the incident waves."""
        period_s: float | None = self.summary["incident_mean_period_s"]
        return period_s

    def at_events(self, peak_times_s: Floats) -> pd.DataFrame:
        """Each load's own incident wave: the one whose crest comes with the peak or soon after. NaN where unknown."""
        expected = np.asarray(peak_times_s, dtype=float) + _CREST_LAG_PERIODS * self.period_s
        if self.waves is None or self.waves.empty:
            return pd.DataFrame(np.nan, range(len(expected)), _EVENT_COLUMNS)
        crests = self.waves["crest_time_s"].to_numpy()
        nearest = self.waves.iloc[np.searchsorted((crests[:-1] + crests[1:]) / 2, expected)].reset_index()
        near = (nearest["crest_time_s"] - expected).abs() <= np.fmax(nearest["wave_period_s"], self.period_s) / 2
        own: pd.DataFrame = nearest[_EVENT_COLUMNS].where(near)
        return own


def measure_waves(signals: Signals, site: Site, settings: Waves, log: Log) -> WaveAnalysis:
    """The waves that a record's gauges show, and those that reach its structure."""
    rows = gauge_rows(signals, settings) or (signals.rows("runup")[:1] if site.wet else [])
    # A load per metre is a wall's, whatever it is called, and a gauge at its face holds the standing wave. A body that
    # is weighed whole stands free, and a gauge abreast of it holds the incident wave.
    weighed_whole = any(not (signals.channels[row].unit or "").endswith("/m") for row in signals.rows("force"))
    reflecting = site.structure.kind == "wall" or (site.structure.kind == "caisson" and not weighed_whole)
    stands_free = not reflecting and not site.from_swash  # SWASH's flow holds no pile.
    return analyse_waves(
        decimated(rows, signals, site) if rows else [],
        site.gauge_depth_m or site.depth_m,
        site.x_m if site.has_structure else None,
        reflecting and site.has_structure,
        log,
        structure_depth_m=site.depth_m,
        reflection_coefficient=settings.reflection_coefficient,
        direction=site.direction,
        size_m=stands_free * (site.structure.diameter_m or site.structure.width_m or 0.0),
    )


def analyse_waves(
    gauges: Sequence[Gauge],
    depth_m: float | None,
    structure_x_m: float | None,
    reflecting: bool,
    log: Log,
    *,
    structure_depth_m: float | None = None,
    reflection_coefficient: float | None = None,
    direction: int = 1,
    size_m: float = 0.0,
) -> WaveAnalysis:
    """`depth_m` is the depth at the gauges, and at the structure unless that has its own.

    Without a structure the incident waves are given where the gauges stand. `reflecting` is true for a wall or a
    caisson, false for a pile. `reflection_coefficient` is the case's, and serves only where the gauges measure none.
    `direction` is −1 where the incident waves travel towards −x. `size_m` is that of a body that stands free.
    """
    summary: dict[str, Any] = dict.fromkeys(SUMMARY_KEYS) | {"source": "none: no gauge shows waves"}
    along_the_waves = [g if g.x_m is None else replace(g, x_m=direction * g.x_m) for g in gauges]
    if (prepared := prepare(along_the_waves, depth_m, log)) is None:
        return WaveAnalysis(summary, _gauge_table(gauges, {}))
    basis, traces = prepared
    own_depth_m = depth_m if structure_depth_m is None else structure_depth_m
    own_x_m = np.inf if structure_x_m is None else direction * structure_x_m
    placement = Placement(own_x_m, own_depth_m, reflecting, basis.period_s, direction, size_m)
    exposed = [trace for trace in traces if not placement.shelters(trace)] or traces
    _warn_of_direction(traces, exposed, placement, log)
    ring = [trace.name for trace in placement.ring(exposed)]
    clear = [trace for trace in exposed if trace.name not in ring and trace.x_m is not None]
    if ring and clear:
        exposed = clear
        log.step("gauge_ring", f"The gauges {', '.join(ring)} stand around the body, and give no incident waves.")
    array = best_array(clear, basis, placement)
    separation = separate(array, placement if placement.exists else None, log) if array else None
    incident = IncidentFinder(exposed, basis, placement, reflection_coefficient, log).find(separation)
    log.step("incident_waves", f"Source of the incident waves: {incident.source}.")

    densities = {trace.name: basis.density(trace.amplitudes, trace.hm0_m) for trace in traces}
    rows = {trace.name: _gauge_row(trace, densities[trace.name], basis) for trace in traces}
    periodic = any(row["peak_period_s"] for row in rows.values())
    used = separation.array.traces if separation else incident.traces
    spectra = _spectra(separation, basis)
    main_density = spectra.get("incident_m2_per_hz", np.sum([densities[trace.name] for trace in used], axis=0))
    summary |= {
        "hm0_m": float(np.sqrt(np.mean([trace.hm0_m**2 for trace in used]))),
        "peak_period_s": basis.peak_period_s(main_density, used[0].active) if periodic else None,
        "incident_hm0_m": None if incident.hm0_m is None else float(incident.hm0_m),
        "source": incident.source,
        "assumed_reflection_coefficient": incident.assumed_reflection,
        "unresolved_share": array.unresolved_share if array else None,
        **_separation_summary(separation),
    }
    if summary["peak_period_s"] is None:
        log.warn(
            "few_waves",
            "The gauges hold too few waves for a peak period, and their Hm0 means little. Use the wave heights.",
        )
    summary["tm10_s"] = basis.tm10_s(
        separation.incident if separation else used[0].amplitudes, summary["peak_period_s"]
    )
    waves, statistics = _incident_waves(incident, separation, basis)
    heights_m = _heights_m(waves, incident, basis)
    summary["height_2_percent_m"] = height_2_percent_m(heights_m)

    series = {"time_s": basis.start_s + basis.step_s * np.arange(basis.count), "elevation_m": incident.elevation_m}
    shown = _shown(basis)
    return WaveAnalysis(
        summary=summary | statistics,
        gauges=_gauge_table(gauges, rows),
        spectra=pd.DataFrame({name: column[shown] for name, column in spectra.items()}),
        gauge_spectra=pd.DataFrame({name: density[shown] for name, density in densities.items()}),
        incident=None if incident.elevation_m is None else pd.DataFrame(series),
        waves=waves if statistics.get("incident_place") == "structure" else None,
        heights_m=heights_m,
        period_s=basis.period_s,
    )


def _warn_of_direction(traces: list[Trace], exposed: list[Trace], placement: Placement, log: Log) -> None:
    """A gauge at the wall would hide that all the others were left out as lying behind it."""
    if len(exposed) == len(traces) or not all(map(placement.is_beside, exposed)):
        return
    highest = max(filter(placement.shelters, traces), key=lambda trace: trace.hm0_m)
    if highest.hm0_m > QUIET * max(trace.hm0_m for trace in exposed):
        log.warn(
            "position_guessed",
            f"No gauge stands before the structure, and {highest.name} was left out as lying behind it, though its "
            "waves are high. If they come from that side, set [waves] direction.",
        )


def _gauge_row(trace: Trace, density: Floats, basis: FourierBasis) -> dict[str, Any]:
    waves = single_waves(trace.elevation_m, trace.active, basis)
    periodic = waves["wave_period_s"][waves["active"]].count() > 1
    peak_period_s = basis.peak_period_s(density, trace.active) if periodic else None
    return {
        "depth_m": trace.depth_m,
        "duration_s": trace.active.sum() * basis.step_s,
        "hm0_m": trace.hm0_m,
        "peak_period_s": peak_period_s,
        "tm10_s": basis.tm10_s(trace.amplitudes, peak_period_s),
        "tm02_s": trace.tm02_s(basis),
        **asdict(wave_statistics(waves)),
        "height_2_percent_m": height_2_percent_m(counted(waves)["wave_height_m"].to_numpy()),
    }


def _gauge_table(gauges: Sequence[Gauge], rows: dict[str, dict[str, Any]]) -> pd.DataFrame:
    every = [{"channel": g.name, "x_m": g.x_m, "wave_count": 0, **rows.get(g.name, {})} for g in gauges]
    return from_rows(every, "run/waves.csv")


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
    incident: Incident, separation: Separation | None, basis: FourierBasis
) -> tuple[pd.DataFrame | None, dict[str, Any]]:
    """The single waves at the structure, and their statistics; failing that, the statistics at the array."""
    elevation, place = incident.elevation_m, "structure"
    if elevation is None or np.isnan(elevation).all():
        if separation is None:
            return None, {}
        elevation, place = np.where(separation.known, basis.series(separation.incident), np.nan), "gauges"
    active = among_waves(elevation, basis.samples_per_period) & ~np.isnan(elevation)
    waves = single_waves(elevation, active, basis)
    statistics = {f"incident_{name}": value for name, value in asdict(wave_statistics(waves)).items()}
    hm0_m = 4 * float(elevation[active].std()) if place == "structure" else None
    return waves, statistics | {"incident_place": place, "structure_hm0_m": hm0_m}


def _heights_m(waves: pd.DataFrame | None, incident: Incident, basis: FourierBasis) -> Floats:
    """Where only the incident Hm0 is known, a gauge's own heights are scaled to it."""
    if waves is not None:
        return counted(waves)["wave_height_m"].to_numpy()
    if incident.hm0_m is None:
        return np.empty(0)
    trace = incident.traces[0]
    own = counted(single_waves(trace.elevation_m, trace.active, basis))
    return own["wave_height_m"].to_numpy() * incident.hm0_m / trace.hm0_m


def _spectra(separation: Separation | None, basis: FourierBasis) -> Columns:
    if separation is None:
        return {"frequency_hz": basis.frequency_hz}
    hm0, resolved = separation.incident_hm0_m, separation.array.resolved
    return {
        "frequency_hz": basis.frequency_hz,
        "incident_m2_per_hz": basis.density(separation.incident, hm0),
        "reflected_m2_per_hz": basis.density(separation.reflected, hm0 * separation.reflection_coefficient),
        "resolved": np.pad(resolved, (0, basis.frequency_hz.size - resolved.size)),
    }


def _shown(basis: FourierBasis) -> slice:
    last = int(np.searchsorted(basis.frequency_hz, _FIGURE_HARMONICS / basis.period_s))
    return slice(0, last, max(1, last // _FIGURE_POINTS))
