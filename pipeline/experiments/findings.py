"""What the papers' own analyses add to a run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flumeloads.pipeline.comparison.tables import COLUMNS, Comparison
from flumeloads.pipeline.experiments.load_factor import load_factors
from flumeloads.pipeline.experiments.piers.breaking import track_breaking
from flumeloads.pipeline.experiments.piers.design import design_diagram
from flumeloads.pipeline.experiments.piers.layer_force import layer_force
from flumeloads.pipeline.experiments.piers.morison_fit import FIT_COLUMNS, fit_morison
from flumeloads.pipeline.experiments.piers.section import section_pressures
from flumeloads.pipeline.experiments.piers.slamming import FACTOR_COLUMNS, slamming_factors
from flumeloads.pipeline.experiments.prototype import prototype_values
from flumeloads.pipeline.experiments.regular.diffraction import diffraction_test
from flumeloads.pipeline.experiments.regular.standing import standing_wave
from flumeloads.pipeline.experiments.study import Finding, Lacking, Study
from flumeloads.pipeline.experiments.walls.distribution import impact_distribution
from flumeloads.pipeline.experiments.walls.duration import impact_duration
from flumeloads.pipeline.experiments.walls.mass import impacting_mass
from flumeloads.pipeline.experiments.walls.uplift import uplift_loads
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.tables import Table, concatenate, from_rows


class Analysis(NamedTuple):
    title: str
    run: Callable[[Study], Finding]
    structures: tuple[str, ...]


_PILE, _FACE, _ANY = ("pile",), ("wall", "caisson"), ("wall", "caisson", "pile")

ANALYSES = {
    "design_diagram": Analysis("design diagram", design_diagram, _PILE),
    "swash_morison": Analysis("Morison force from SWASH's velocities", layer_force, _PILE),
    "breaking": Analysis("tracking of breaking", track_breaking, _PILE),
    "morison_fit": Analysis("fit of C_D and C_M", fit_morison, _PILE),
    "slamming": Analysis("curling and slamming factors", slamming_factors, _PILE),
    "section": Analysis("pressure around the section", section_pressures, _PILE),
    "regular_waves": Analysis("regular-wave test", diffraction_test, ("caisson", "pile")),
    "standing_wave": Analysis("phase-averaged force", standing_wave, _FACE),
    "impact_distribution": Analysis("pressure distribution of impacts", impact_distribution, _FACE),
    "impact_duration": Analysis("duration against rise time", impact_duration, _FACE),
    "impacting_mass": Analysis("impacting mass", impacting_mass, _FACE),
    "uplift": Analysis("uplift", uplift_loads, _ANY),
    "load_factor": Analysis("dynamic load factor", load_factors, _ANY),
    "prototype": Analysis("prototype values", prototype_values, _ANY),
}
"""By their key in `summary.json`, in the order in which they run."""


@dataclass(frozen=True)
class Findings:
    summary: dict[str, Any] = field(default_factory=dict)
    """Top-level entries of `summary.json`."""
    tables: dict[str, Table] = field(default_factory=dict)
    """By file stem. A table of the run that is named here is replaced, so it can gain columns or rows."""


def run_experiments(measurement: Measurement, comparison: Comparison, log: Log) -> Findings:
    kind, events = measurement.case.structure.kind, measurement.events
    tables = {"events": events.table, "envelope": events.envelope, "comparison": comparison.table}
    study, not_analysed = Study(measurement, comparison.setting, log, tables, {}), {}
    if kind == "pile":
        tables["events"] = study.events | study.blank(*FIT_COLUMNS, *FACTOR_COLUMNS)
    for key, analysis in ANALYSES.items():
        if kind not in analysis.structures:
            continue
        try:
            finding = analysis.run(study)
        except (Lacking, ValueError, IndexError, ArithmeticError) as reason:
            # The loads and events of a long record are worth more than one analysis that its numbers defeat.
            lacking = reason if isinstance(reason, Lacking) else Lacking(f"It failed here: {reason}", wanted=True)
            study.found[key], not_analysed[key] = None, str(lacking)
            if lacking.wanted:
                log.warn(f"No {analysis.title}. {lacking}")
            continue
        study.found[key] = finding.summary
        tables["events"] = study.events | finding.event_columns
        tables["comparison"] = concatenate([tables["comparison"], from_rows(finding.comparison_rows, COLUMNS)])
        tables |= finding.tables
    return Findings({**study.found, "not_analysed": not_analysed}, tables)
