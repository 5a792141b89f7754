"""Each result at both scales, with what it assumes."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from flumeloads.pipeline.design.design import Design
from flumeloads.pipeline.output.report.design.figures import (
    draw_force,
    draw_load,
    draw_pile,
    draw_pressures,
    draw_thresholds,
    table_of,
)
from flumeloads.pipeline.output.report.page import (
    Block,
    Chart,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Section,
    TextTable,
    Warnings,
    symbols,
    write_page,
)
from flumeloads.pipeline.output.report.quantities import counted, number, percent, quantity, unit_of
from flumeloads.theory.glossary import split_unit

_SECTIONS: dict[tuple[str, str], dict[str, str]] = {
    ("force", "Force"): {
        "force": "Force",
        "force_low": "95 % interval, from",
        "force_high": "95 % interval, to",
        "standard_deviation": "Standard deviation of the peaks",
        "largest_measured": "Largest measured in this sea",
        "pareto_force": "By the generalised Pareto tail",
        "horizontal_force": "Horizontal force on the faces",
        "vertical_force": "Vertical force on the faces, upwards",
        "moment": "Moment about the foot, or the faces' pivot",
        "foot_z": "Height of the foot",
        "force_top": "Height of the top sensor, above which no load counts",
        "depth": "Depth",
        "breaker_height": "H_{b} of the highest third of the impacts",
        "relative_force": "F / (ρ g H_{b}²), with that H_{b}",
    },
    ("seas", "Sea states"): {},
    ("history", "History and diagram"): {
        "rise_time": "Rise time, median",
        "rise_time_low": "Rise time, 5 % are shorter",
        "rise_time_high": "Rise time, 5 % are longer",
        "triangle_rise_time": "Triangle's rise",
        "triangle_duration": "Triangle's duration",
        "impulse": "Triangle's impulse",
        "peak_pressure": "Largest pressure of the diagram",
        "local_pressure": "Largest pressure of the envelope",
    },
    ("pile", "Pile's diagram"): {
        "diagram_total_force": "Whole force",
        "diagram_total_moment": "Whole moment about the foot",
        "diagram_non_impulsive_force": "Non-impulsive force",
        "diagram_slamming_force": "Slam's force",
        "diagram_slamming_pressure": "Slam's pressure",
        "diagram_impact_bottom": "Slam, from the height",
        "diagram_impact_top": "Slam, up to the crest",
        "diagram_celerity": "Celerity",
    },
    ("scale", "Scale"): {},
    ("load_factor", "Load factor"): {
        "natural_period": "Natural period",
        "dynamic_load_factor": "Load factor of the triangle",
        "dynamic_load_factor_high": "Load factor that 5 % of the measured shapes pass",
        "equivalent_static_force": "Equivalent static force",
    },
    ("stability", "Stability"): {
        "mass": "Mass",
        "base_width": "Base width",
        "friction": "Friction",
        "uplift": "Uplift",
        "sliding_safety_factor": "Safety against sliding",
        "overturning_safety_factor": "Safety against overturning",
        "heel_pressure": "Pressure at the heel",
        "sliding_limit": "Force at which it starts to slide",
        "sliding": "Sliding under the design triangle",
        "sliding_storm_waves": "Waves in the storm",
        "storm_slides": "Loads that slide it, in a storm",
        "storm_sliding": "Sliding in a storm, mean",
        "storm_sliding_median": "Sliding in a storm, median",
        "storm_sliding_high": "Sliding that 5 % of storms pass",
        "storm_sliding_at_low_force": "Mean, with the forces at the interval's lower end",
        "storm_sliding_at_high_force": "Mean, with the forces at its upper end",
    },
    ("goda", "Goda's design"): {
        "goda_height": "Design wave",
        "goda_period": "Period",
        "goda_force": "Force",
        "goda_moment": "Moment",
        "goda_uplift": "Uplift",
        "goda_sliding_safety_factor": "Safety against sliding",
        "goda_overturning_safety_factor": "Safety against overturning",
        "force_over_goda": "The design force over Goda's",
    },
    ("corrections", "Corrections by hand"): {},
}
_OF_A_SEA = {
    **{"sea_state": "Sea", "tests": "Tests", "depth": "Depth", "hm0": "Hm0", "waves": "Waves", "impacts": "Impacts"},
    **{"force": "Force", "force_low": "From", "force_high": "To", "risk_share": "Share of the risk"},
    **{"sliding_safety_factor": "Sliding safety", "storm_sliding": "Sliding", "cause": "Why it has no design"},
}
_NEEDS = {
    "scale": "air-cushion scaling, which needs impacts and [scale] length",
    "load_factor": "the load factor, which needs a history and [structure] natural_period_s",
    "stability": "safeties and sliding, which need a wall with [structure] mass_kg_per_m and base_width_m",
}
_SHAPES = {"measured": "the measured shape of the highest loads", "klammer": "Klammer's shape", "goda": "Goda's shape"}


def write_design_page(design: Design, folder: Path) -> None:
    """Writes the design's `report.html` and its figures."""
    write_page(folder, f"Design load: {design.summary['name']}", design_sections(design))


def design_sections(design: Design) -> list[Section]:
    """The sections of a design's page, in order."""
    summary = design.summary
    found = {
        severity: [finding["message"] for finding in summary["findings"] if finding["severity"] == severity]
        for severity in ("serious", "caution", "note")
    }
    overview: list[Block] = [
        *([Paragraph(summary["notes"])] if summary["notes"] else []),
        Warnings(found["serious"], "Serious findings: the design may be wrong", serious=True),
        KeyFigures([KeyFigure(*figure) for figure in headline(summary)]),
        Warnings(found["caution"] + found["note"], "Assumed or uncertain"),
    ]
    if lacking := [text for key, text in _NEEDS.items() if key not in summary["assumptions"]]:
        overview.append(Paragraph(f"Not given here: {'; '.join(lacking)}.", quiet=True))
    sections, leading = [Section("Design", overview)], _leading(design)
    for (key, title), labels in _SECTIONS.items():
        blocks = [*leading.get(key, []), *_table(summary, labels)]
        if text := summary["assumptions"].get(key):
            blocks.append(Paragraph(text, quiet=True))
        sections.append(Section(title, blocks))
    return sections


def _table(summary: dict[str, Any], labels: dict[str, str]) -> list[Block]:
    scales = [scale for scale in ("model", "prototype") if summary[scale]]
    names = {split_unit(name)[0]: name for name, value in summary["model"].items() if value is not None}
    rows: list[list[object]] = [
        [symbols(label), *(_shown(summary[scale], names[stem]) for scale in scales)]
        for stem, label in labels.items()
        if stem in names
    ]
    return [TextTable(["", *(scale.title() for scale in scales)], rows)] if rows else []


def _shown(values: dict[str, Any], name: str) -> str:
    value, unit = values[name], split_unit(name)[1]
    return quantity(value, unit) if unit or not isinstance(value, int) else f"{value:,}"


def _seas(seas: pd.DataFrame) -> TextTable:
    names = {split_unit(str(name))[0]: str(name) for name in seas.dropna(axis=1, how="all")}
    shown = {names[stem]: label for stem, label in _OF_A_SEA.items() if stem in names}

    def cell(name: str, value: Any) -> object:
        if not isinstance(value, float):
            return value
        return percent(value) if name == "risk_share" else quantity(value, unit_of(name))

    rows = [
        [cell(name, value) for name, value in zip(shown, row, strict=True)]
        for row in seas[list(shown)].itertuples(False)
    ]
    return TextTable(list(shown.values()), rows)


def _leading(design: Design) -> dict[str, list[Block]]:
    summary, blocks = design.summary, dict[str, list[Block]]()
    at = "At prototype scale." if summary["prototype"] else "At the test's own scale."
    if "exceedance" in design.tables:
        caption = f"The loads of the sea {summary['governing_sea_state']}, their law and the design force. {at}"
        tail = f"The generalised Pareto tail's answer against its threshold. The interval covers the median. {at}"
        blocks["force"] = [
            Chart("force", caption, partial(draw_force, design), 3.2),
            Chart("thresholds", tail, partial(draw_thresholds, design), 2.6),
        ]
    if (seas := table_of(design, "sea_states")) is not None:
        blocks["seas"] = [_seas(seas), Paragraph(f"Each sea's own design. {at}", quiet=True)]
    blocks["history"] = []
    if "force_history" in design.tables:
        caption = f"The triangle, and the largest measured histories scaled to the design force. {at}"
        blocks["history"].append(Chart("load", caption, partial(draw_load, design), 3.0))
    if shape := _SHAPES.get(summary["sources"]["diagram"]):
        caption = f"The simultaneous diagram, which has {shape}, and any envelope of local pressures. {at}"
        blocks["history"].append(Chart("pressures", caption, partial(draw_pressures, design), 3.2))
    if corrections := summary["corrections"]:
        cells = [
            [c["test"], c["kind"], ", ".join(f"{k} = {v}" for k, v in c["values"].items()), c["reason"]]
            for c in corrections
        ]
        blocks["corrections"] = [TextTable(["Test", "Kind", "Where", "Reason"], cells)]
    if "pile_diagram" in design.tables:
        blocks["pile"] = [Chart("pile_diagram", f"The design diagram. {at}", partial(draw_pile, design))]
    prototype = summary["prototype"] or {}
    rows: list[list[object]] = [
        [label, _shown(summary["model"], name), _shown(prototype, name), _shown(prototype, f"bagnold_{name}")]
        for name, label in (
            ("force_n_per_m", "Force"),
            ("peak_pressure_pa", "Diagram"),
            ("local_pressure_pa", "Envelope"),
        )
        if f"bagnold_{name}" in prototype
    ]
    if rows:
        blocks["scale"] = [TextTable(["", "Model", "Prototype, by Froude", "With an air cushion, by Bagnold"], rows)]
    return blocks


def headline(summary: dict[str, Any]) -> Iterator[tuple[str, str, str]]:
    """A label, a value and a note for each."""
    values, sample = summary[summary["at_scale"]], summary["sample"]
    unit = "n_per_m" if "force_n_per_m" in values else "n"
    scale = f"prototype, 1:{summary['length_ratio']:g}" if summary["prototype"] else "at the test's own scale"

    def shown(name: str) -> str:
        return quantity(values.get(name), unit_of(name))

    force, ends = shown(f"force_{unit}"), f"{shown(f'force_low_{unit}')} to {shown(f'force_high_{unit}')}"
    if summary["basis"] == "pile_diagram":
        yield "Design force", force, f"of the diagram with its slam, at no probability; {scale}"
    elif summary["basis"] == "regular_waves":
        scatter = shown(f"standard_deviation_{unit}")
        yield "Mean force", force, f"of {sample['count']} regular waves, standard deviation {scatter}; {scale}"
    else:
        yield "Design force", force, f"95 % interval {ends}; {_rarity(summary)}; {scale}"
        reach = f"the design force over the largest measured in the {counted(sample['waves'], 'wave')} of its sea"
        if sample["times_the_sample"] > 1:
            reach += f"; a test would need {number(sample['times_the_sample'], 2)} times as many to meet it once"
        yield "Against the data", f"{sample['over_largest_measured']:.2f}", reach
    if summary["sea_states"] > 1:
        yield "Governing sea", summary["governing_sea_state"], f"of {summary['sea_states']} sea states"
    if "vertical_force_n_per_m" in values:
        both = f"{shown('horizontal_force_n_per_m')} horizontal"
        yield "On the faces", f"{shown('vertical_force_n_per_m')} upwards", f"at the same instant as {both}"
    if "local_pressure_pa" in values:
        yield "Local pressure", shown("local_pressure_pa"), "the highest of the envelope, for the members"
    if sample and "diagram_total_force_n" in values:
        yield "Pile's diagram", shown("diagram_total_force_n"), f"with a slam of {shown('diagram_slamming_force_n')}"
    if "rise_time_s" in values:
        spread = f"90 % from {shown('rise_time_low_s')} to {shown('rise_time_high_s')}"
        yield "Rise time", shown("rise_time_s"), f"of the measured loads, carried to the design force; {spread}"
        triangle = f"of the triangle with the same peak, which lasts {shown('triangle_duration_s')}"
        yield "History's rise", shown("triangle_rise_time_s"), triangle
    if "bagnold_force_n_per_m" in values:
        yield "With an air cushion", shown("bagnold_force_n_per_m"), "by Bagnold's law"
    if "dynamic_load_factor" in values:
        yield "Load factor", shown("dynamic_load_factor"), f"as a static {shown(f'equivalent_static_force_{unit}')}"
    if "sliding_safety_factor" in values:
        yield "Sliding safety", shown("sliding_safety_factor"), f"overturning {shown('overturning_safety_factor')}"
    if "storm_sliding_m" in values:
        storm = f"mean for {values['sliding_storm_waves']:,} waves; 5 % of storms pass {shown('storm_sliding_high_m')}"
        yield "Sliding in a storm", shown("storm_sliding_m"), storm
    if "goda_force_n_per_m" in values:
        yield "Goda's design", shown("goda_force_n_per_m"), f"for a wave of {shown('goda_height_m')}"


def _rarity(summary: dict[str, Any]) -> str:
    if summary["return_years"]:
        return f"passed once in {summary['return_years']:g} year(s)"
    waves, hours = summary["equivalent_storm_waves"], summary["equivalent_storm_hours"]
    storm = f"in half the storms of {counted(round(waves), 'wave')}" + (f", or {number(hours, 2)} h" if hours else "")
    if summary["storm_waves"]:
        return f"passed {storm}"
    return (
        f"passed by one {summary['basis'].removesuffix('s')} in {number(summary['sample']['one_in'], 2)}, and {storm}"
    )
