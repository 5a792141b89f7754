"""A campaign's `report.html`, which opens on the table that a client gets."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from flumeloads.pipeline.campaign.coefficients import pooled_events
from flumeloads.pipeline.campaign.study import DIAGRAMS, TESTS, CampaignStudy
from flumeloads.pipeline.common.axes import GREY, INK, PALETTE, logarithmic, plain_text
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.comparison.key_results import KEY_RESULTS, ONE_IN, ranked, wave_count
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.output.manifest import REPORT
from flumeloads.pipeline.output.report.campaign.coefficients import coefficients_section, laws_section
from flumeloads.pipeline.output.report.campaign.validation import papers_section, validation_section
from flumeloads.pipeline.output.report.page import (
    Block,
    Chart,
    Folded,
    Paragraph,
    Section,
    TextTable,
    Warnings,
    symbols,
    write_page,
)
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, percent, quantity_name, unit_of
from flumeloads.pipeline.output.report.style import Sheet, legend, panels
from flumeloads.theory import froude_factor

_HEADS = {
    "depth": "Depth",
    "incident hm0": "H_{m0}",
    "peak period": "T_{p}",
    "tm10": "T_{m−1,0}",
    "height 2 percent": "H_{2%}",
    "reflection coefficient": "C_{r}",
    "steady height": "Steady H",
    "steady period": "Steady T",
    "wave count": "Waves",
    "impact share": "Impacts",
    "max force": "F_{max}",
    "force 1 250": "F_{1/250}",
    "force 2 percent": "F_{2%}",
    "steady force": "Steady F",
    "min force": "F_{min}",
    "max moment": "M_{max}",
    "uplift at max force": "Uplift at F_{max}",
    "max pressure": "p_{max}",
}
"""By `quantity_name`, which is the same for a load per metre and a total one."""
_FORCES = {"max_force": ("$F_{max}$", "^"), "force_1_250": ("$F_{1/250}$", "o"), "force_2_percent": ("$F_{2\\%}$", "s")}
_FORCES |= {"steady_force": ("Steady mean", "D")}
_LINES = list(product(("-", "--", ":"), PALETTE))
"""With more tests than these, the curves get no legend."""
_OF_A_TEST = {"name": "Test", "status": "Status", "structure": "Structure", "events": "Events", "impacts": "Impacts"}
_OF_A_TEST |= {"k": "Median k", "k_rfh": symbols("Median k_{rFh}"), "folder": "Folder"}


def write_campaign_report(study: CampaignStudy, runs: Sequence[StoredRun], folder: Path) -> None:
    """Writes the campaign's `report.html` and its figures."""
    subtitle = f"{counted(len(runs), 'test')}: key results, validation and calibration"
    write_page(folder, "Campaign", campaign_sections(study, runs), subtitle=subtitle)


def campaign_sections(study: CampaignStudy, runs: Sequence[StoredRun]) -> list[Section]:
    """`runs` are the tests that ran, with their events, in the order of the key results."""
    events, predictions = pooled_events(runs), study.tables["predictions"]
    return [
        _key_results(study, runs),
        validation_section(study.tables["validation"], predictions, study.calibration["warnings"]),
        coefficients_section(study.calibration, runs, events),
        laws_section(study.calibration, events),
        papers_section(runs, predictions),
        _tests(study),
    ]


def _key_results(study: CampaignStudy, runs: Sequence[StoredRun]) -> Section:
    """At the prototype's scale where every test has one."""
    scales = {run.scale for run in runs}
    prefix = "prototype_" if runs and None not in scales else ""
    table, lengths = study.tables[prefix + KEY_RESULTS], sorted({scale[0] for scale in scales if scale})
    where = (
        f"the prototype's scale ({', '.join(f'1:{length:g}' for length in lengths)})" if prefix else "the tests' scale"
    )
    caption = f"At {where}, as in {prefix}{KEY_RESULTS}.csv. Each name opens that test's results."
    if table["wave_count"].between(ONE_IN, 1.5 * ONE_IN, "left").any():
        caption += f" In a test of under {1.5 * ONE_IN:.0f} waves, the highest 1/{ONE_IN} is the largest load alone."
    notes = {run.summary["case"].get("report", {}).get("notes") for run in runs}
    failed = [f"{row['name']}: {row['cause']}" for row in to_rows(study.tables[TESTS]) if row["cause"]]
    serious = [f"{run.name}: {finding['message']}" for run in runs for finding in run.serious_findings]
    blocks: list[Block] = [Paragraph(note) for note in notes if note and len(notes) == 1]
    blocks += [Warnings(failed, "Failed tests", serious=True), _key_table(table, runs, caption)]
    blocks.append(Warnings(serious, "Serious findings", serious=True))
    return Section("Key results", [*blocks, *_charts(study, runs, prefix, where)])


def _key_table(table: pd.DataFrame, runs: Sequence[StoredRun], caption: str) -> TextTable:
    columns: dict[str, Sequence[object]] = {"Test": [_link(run) for run in runs]}
    if table["serious_findings"].any():
        columns["Findings"] = [f"⚠\u00a0{count}\u00a0serious" if count else "" for count in table["serious_findings"]]
    if any(by_hand := [int(has_flag(run.events, "excluded", "included", "corrected").sum()) for run in runs]):
        columns["Corrected by hand"] = [counted(count, "event") if count else "" for count in by_hand]
    known = table.drop(columns=["name", "serious_findings"]).dropna(axis=1, how="all")
    # Remarks can be long, so they come last.
    for name in sorted(known.columns, key=lambda name: name == "remarks"):
        values, head = known[name], _HEADS.get(quantity_name(name))
        if name == "impact_share":
            columns["Impacts"] = [percent(share, 1) for share in values]
        elif name == "wave_count":
            columns["Waves"] = [int(count) if count > 0 else None for count in values]
        elif head and values.dtype.kind == "f":
            unit = DisplayUnit.fitting(unit_of(name).replace(" ", "\u00a0"), values)
            columns[unit.label(symbols(head))] = unit(values).tolist()
        else:
            columns[f"{name} "] = values.astype(object).where(values.notna(), "").tolist()
    return TextTable(list(columns), list(zip(*columns.values(), strict=True)), caption)


def _link(run: StoredRun) -> Markup:
    """To the test's report, or without one to its folder."""
    assert run.folder is not None
    target = f"{TESTS}/{run.folder.name}/{REPORT if (run.folder / REPORT).is_file() else ''}"
    return Markup('<a href="{}" style="white-space: nowrap">{}</a>').format(target, run.name)


def _charts(study: CampaignStudy, runs: Sequence[StoredRun], prefix: str, where: str) -> Iterator[Chart]:
    table = study.tables[prefix + KEY_RESULTS].reindex(range(len(runs)))
    ratios = {run.name: run.ratios if prefix else (1.0, 1.0) for run in runs}
    nominal_m = [ratios[run.name][0] * (run.summary["case"]["waves"]["height_m"] or np.nan) for run in runs]
    height_m = table["steady_height_m"].fillna(table["incident_hm0_m"]).fillna(pd.Series(nominal_m, dtype=float))
    for place, unit in enumerate(dict.fromkeys(run.units.force for run in runs if run.valid.any())):
        suffix, forces = "_total" * place, table.filter([f"{name}_{unit}" for name in _FORCES])
        if (forces.notna().any(axis=1) & height_m.notna()).any():
            caption = f"Force against wave height, at {where}. The height is the incident Hm0, that of the steady part "
            caption += "for regular waves, or without gauges the case's."
            yield Chart(
                f"force_against_height{suffix}", caption, partial(_draw_forces, forces, height_m, table["depth_m"])
            )
        own = [run for run in runs if run.units.force == unit and run.valid.any()]
        caption = f"The share of each test's waves whose peak force exceeds a value, at {where}."
        yield Chart(f"exceedance{suffix}", caption, partial(_draw_exceedance, own, ratios), 4.2)
    if (diagrams := study.tables.get(prefix + DIAGRAMS)) is not None and diagrams["z_m"].notna().any():
        caption = f"The pressures at the instant of each test's largest force, at {where}."
        yield Chart(DIAGRAMS, caption, partial(_draw_diagrams, diagrams, [run.name for run in runs]), 4.2)


def _draw_forces(forces: pd.DataFrame, height_m: "pd.Series[float]", depth_m: "pd.Series[float]", sheet: Sheet) -> None:
    """A marker for each statistic, and a colour for each water level where those are few."""
    (axes,), unit = panels(sheet), DisplayUnit.fitting(unit_of(forces.columns[0]), forces)
    levels = depth_m.map("Depth {:.3g} m".format) if depth_m.nunique() <= len(PALETTE) else pd.Series("", depth_m.index)
    colours = dict(zip(dict.fromkeys(levels[depth_m.sort_values().index]), cycle(PALETTE)))
    for column, (label, marker) in zip(forces.columns, _FORCES.values(), strict=True):
        if forces[column].notna().any():
            edges = levels.map(colours).tolist()
            size, faces = (70, "none") if marker == "^" else (18, edges)
            axes.scatter(height_m, unit(forces[column]), size, marker=marker, facecolors=faces, edgecolors=edges)
            axes.plot([], [], marker, color=GREY, mfc="none" if marker == "^" else GREY, label=label)
    for level, colour in colours.items() if len(colours) > 1 else ():
        axes.plot([], [], color=colour, linewidth=4, label=level)
    axes.set(xlabel="Wave height (m)", ylabel=unit.label("Force"), ylim=(0, 1.05 * axes.get_ylim()[1]))
    axes.set_xlim(0, 1.05 * axes.get_xlim()[1])
    legend(sheet)


def _line(name: str, names: Sequence[str]) -> dict[str, Any]:
    """A test has the same line in every figure."""
    dashes, colour = _LINES[names.index(name) % len(_LINES)]
    return {"color": colour, "linestyle": dashes, "label": plain_text(name, 18) if len(names) <= len(_LINES) else None}


def _draw_exceedance(runs: Sequence[StoredRun], ratios: dict[str, tuple[float, float]], sheet: Sheet) -> None:
    peaks = [ranked(run.events[run.force][run.valid]) * froude_factor(run.force, *ratios[run.name]) for run in runs]
    (axes,), unit = panels(sheet), DisplayUnit.fitting(unit_of(runs[0].force), *peaks)
    for run, own in zip(runs, peaks, strict=True):
        shares = 100 * np.arange(1, len(own) + 1) / max(wave_count(run), len(own))
        axes.plot(unit(own), shares, marker=".", markevery=[0], **_line(run.name, list(ratios)))
    axes.set(xlabel=unit.label("Peak force"), ylabel="Exceeded by (% of the waves)", xlim=(0, None))
    logarithmic(axes, "y")
    legend(sheet)


def _draw_diagrams(diagrams: pd.DataFrame, names: Sequence[str], sheet: Sheet) -> None:
    (axes,), unit = panels(sheet), DisplayUnit.fitting("Pa", diagrams["pressure_pa"])
    lines = ["test", *diagrams.filter(["face", "y_m", "angle_deg"]).columns]
    for _, own in diagrams.groupby(lines, dropna=False, sort=False):
        axes.plot(unit(own["pressure_pa"]), own["z_m"], marker=".", **_line(own["test"].iloc[0], names))
    axes.axhline(0, color=INK, linewidth=0.7)
    axes.set(xlabel=unit.label("Pressure"), ylabel="Height above still water (m)")
    legend(sheet)


def _tests(study: CampaignStudy) -> Section:
    tests = to_rows(study.tables[TESTS])
    heads = _OF_A_TEST | {name: name for name in study.calibration["groups"] if name not in _OF_A_TEST}
    blocks: list[Block] = [TextTable(list(heads.values()), [[row.get(name) for name in heads] for row in tests])]
    if warned := [[row["name"], row["warnings"]] for row in tests if row["warnings"]]:
        title = f"Serious findings and cautions of {counted(len(warned), 'test')}"
        blocks.append(Folded(title, [TextTable(["Test", "Findings"], warned)]))
    return Section("Tests", blocks)
