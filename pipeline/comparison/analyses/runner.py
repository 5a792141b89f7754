"""The further analyses of a run in their order, and the prototype's values of all that they give."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask, known_max
from flumeloads.pipeline.common.tables import from_rows, scaled, stacked
from flumeloads.pipeline.comparison.analyses.breaking import track_breaking
from flumeloads.pipeline.comparison.analyses.diffraction import diffraction_test, transverse_force
from flumeloads.pipeline.comparison.analyses.distribution import breaker_types, impact_distribution, impact_duration
from flumeloads.pipeline.comparison.analyses.layer_force import layer_force
from flumeloads.pipeline.comparison.analyses.load_factor import load_factors, shock_spectrum
from flumeloads.pipeline.comparison.analyses.morison_fit import FIT_COLUMNS, fit_morison
from flumeloads.pipeline.comparison.analyses.pile_pressures import design_diagram, section_pressures
from flumeloads.pipeline.comparison.analyses.pressure_impulse import impacting_mass, pressure_impulses
from flumeloads.pipeline.comparison.analyses.slamming import FACTOR_COLUMNS, slamming_factors
from flumeloads.pipeline.comparison.analyses.stability import caisson_stability
from flumeloads.pipeline.comparison.analyses.standing import standing_wave
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study
from flumeloads.pipeline.comparison.analyses.uplift import uplift_loads
from flumeloads.pipeline.comparison.tables import COMPARISON, Comparison, compare_with_theory
from flumeloads.pipeline.loads.events import usable
from flumeloads.theory import bagnold_pressure

SCALED_TABLES = ("events", "envelope", "comparison", "design_diagram", "face_events")


class FurtherAnalysis(NamedTuple):
    title: str
    run: Callable[[Study], Contribution]
    structures: tuple[str, ...]
    tables: tuple[str, ...] = ()
    """The stems of the files that it adds."""


def prototype_values(study: Study) -> Contribution:
    """Froude's law for all, and Bagnold's beside it for the pressures of impacts."""
    scale, setting = study.scale, study.setting
    if scale is None:
        raise Lacking("It needs [scale] length, the prototype's size over the model's.")
    density = scale.density_kg_m3 or setting.density_kg_m3
    ratios = (scale.length, density / setting.density_kg_m3)
    model = {name: study.tables[name] for name in SCALED_TABLES if name in study.tables}
    tables = {name: scaled(table, *ratios, f"run/{name}.csv") for name, table in model.items()}

    def bagnold(pressure_pa: Floats, slow_pa: Floats, chosen: Mask) -> Floats:
        return np.where(chosen & (pressure_pa > 0), cushioned_pressure(pressure_pa, slow_pa, ratios), np.nan)

    events, envelope = tables["events"], tables["envelope"]
    impacts = study.column("impulsive") & study.kept & (not setting.from_swash)
    sensors = study.measurement.events.sensors
    each_pa = bagnold(sensors.peak_pa, sensors.quasi_static_pa, impacts[:, None])
    events["bagnold_peak_pressure_pa"] = known_max(each_pa, axis=1)
    impact_pa, slow_pa = (study.envelope[name].to_numpy() for name in ("impact_max_pa", "quasi_static_max_pa"))
    struck = impact_pa > study.analysis.impact_limit * slow_pa
    envelope["bagnold_impact_max_pa"] = bagnold(impact_pa, slow_pa, struck | (impact_pa == known_max(impact_pa)))
    units = study.measurement.units
    summary: dict[str, Any] = {
        "length_ratio": ratios[0],
        "density_ratio": ratios[1],
        "density_kg_m3": density,
        "depth_m": setting.depth_m * scale.length,
        f"max_force_{units.force}": known_max(events[f"peak_force_{units.force}"][usable.valid(events)]),
        f"max_moment_{units.moment}": known_max(events[f"peak_moment_{units.moment}"][usable.valid(events)]),
        "max_pressure_pa": known_max(envelope["max_pa"]),
        "impact_pressure_pa": known_max(envelope["impact_max_pa"]),
        "bagnold_impact_pressure_pa": known_max(envelope["bagnold_impact_max_pa"]),
    }
    note = f"Prototype values are at 1:{scale.length:g}, in water of {density:g} kg/m³"
    study.log.step(
        "scale", note + ("." if scale.density_kg_m3 else ", the model's own: [scale] density_kg_m3 sets it.")
    )
    return Contribution(summary, {f"prototype_{name}": table for name, table in tables.items()})


_PILE, _FACE, _ANY = ("pile",), ("wall", "caisson"), ("wall", "caisson", "pile")

ANALYSES = {
    "design_diagram": FurtherAnalysis("design diagram", design_diagram, _PILE, ("design_diagram",)),
    "swash_morison": FurtherAnalysis("Morison force from SWASH's velocities", layer_force, _PILE, ("morison_history",)),
    "breaking": FurtherAnalysis("tracking of breaking", track_breaking, _PILE, ("breaking",)),
    "morison_fit": FurtherAnalysis("fit of C_D and C_M", fit_morison, _PILE, ("morison_fit",)),
    "slamming": FurtherAnalysis("curling and slamming factors", slamming_factors, _PILE),
    "section": FurtherAnalysis(
        "pressure around the section", section_pressures, _PILE, ("section_pressures", "section_forces")
    ),
    "regular_waves": FurtherAnalysis("regular-wave test", diffraction_test, ("caisson", "pile"), ("regular_waves",)),
    "transverse": FurtherAnalysis("transverse force", transverse_force, ("caisson", "pile")),
    "standing_wave": FurtherAnalysis("phase-averaged force", standing_wave, _FACE, ("standing_wave",)),
    "impact_distribution": FurtherAnalysis(
        "pressure distribution of impacts", impact_distribution, _FACE, ("impact_steps",)
    ),
    "impact_duration": FurtherAnalysis("duration against rise time", impact_duration, _FACE),
    "breaker_types": FurtherAnalysis("k by breaker type", breaker_types, _FACE, ("breaker_types",)),
    "pressure_impulse": FurtherAnalysis("pressure impulse", pressure_impulses, _FACE, ("pressure_impulses",)),
    "impacting_mass": FurtherAnalysis("impacting mass", impacting_mass, _FACE, ("impacting_mass",)),
    "uplift": FurtherAnalysis("uplift", uplift_loads, _ANY, ("uplift_history",)),
    "stability": FurtherAnalysis("stability of the caisson", caisson_stability, _ANY, ("sliding_history",)),
    "shock_spectrum": FurtherAnalysis("shock spectrum", shock_spectrum, _ANY, ("shock_spectrum",)),
    "load_factor": FurtherAnalysis("dynamic load factor", load_factors, _ANY, ("response_spectrum",)),
    "prototype": FurtherAnalysis(
        "prototype values", prototype_values, _ANY, tuple(f"prototype_{name}" for name in SCALED_TABLES)
    ),
}
"""By their key in `summary.json`, in the order in which they run."""


_AFTER_THEORY = "prototype"


def run_analyses(study: Study) -> tuple[Comparison, dict[str, Any], dict[str, pd.DataFrame]]:
    """The comparison with theory, entries of `summary.json`, and tables by file stem.

    The theory is set beside what the analyses have measured too, such as the uplift, and is then scaled with the rest.
    """
    kind, found, not_analysed = study.setting.structure.kind, dict[str, Any](), {}
    tables = {
        "events": study.measurement.events.table,
        "envelope": study.envelope,
        "face_events": study.measurement.face_events,
        "comparison": from_rows([], COMPARISON),
    }
    if kind == "pile":
        tables["events"] = tables["events"].assign(**dict.fromkeys((*FIT_COLUMNS, *FACTOR_COLUMNS), np.nan))
    study = replace(study, tables=tables)
    for key, analysis in ANALYSES.items():
        if key == _AFTER_THEORY:
            comparison = compare_with_theory(study.measurement, study.events, study.setting, study.log)
            tables["comparison"] = stacked([comparison.table, tables["comparison"]])
        if kind not in analysis.structures:
            continue
        try:
            if analysis.structures == _FACE and study.setting.undescribed:
                raise Lacking(f"It does not apply: {study.setting.undescribed}.")
            contribution = analysis.run(study)
        except Lacking as lacking:
            found[key], not_analysed[key] = None, str(lacking)
            if lacking.wanted:
                study.log.warn("not_analysed", f"No {analysis.title}. {lacking}")
            continue
        found[key] = contribution.summary
        tables["events"] = study.events.assign(**contribution.event_columns)
        tables["comparison"] = stacked([tables["comparison"], from_rows(contribution.comparison_rows, COMPARISON)])
        tables |= contribution.tables
    return comparison, found | {"not_analysed": not_analysed}, tables


def cushioned_pressure(pressure_pa: Floats, slow_pa: Floats, ratios: tuple[float, float]) -> Floats:
    """At prototype scale: the quasi-static part by Froude's law, and the impulsive part by Bagnold's."""
    slow_pa = np.minimum(np.fmax(slow_pa, 0), pressure_pa)
    return np.asarray(
        slow_pa * ratios[0] * ratios[1] + bagnold_pressure(np.fmax(pressure_pa - slow_pa, 1e-12), *ratios)
    )
