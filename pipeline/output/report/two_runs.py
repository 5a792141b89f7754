"""The page of `flumeloads compare`, after Mendes and Fonseca's figure 2."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator

from flumeloads.pipeline.common.axes import BLUE, GREY, PALE, VERMILION, logarithmic, plain_text
from flumeloads.pipeline.comparison.two_runs import AGREEMENT, PARTS
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, Section, TextTable, Warnings, write_page
from flumeloads.pipeline.output.report.quantities import DisplayUnit, percent, quantity, unit_of
from flumeloads.pipeline.output.report.style import Sheet, legend, panels

_PLACES = ("first", "second")
_TITLES = {"non_impulsive": "Non-impulsive", "impulsive": "Impulsive"}
_SIZES = {"depth_m": "Depth", "diameter_m": "Diameter", "hm0_m": "Incident Hm0", "peak_period_s": "Peak period"}


def write_overlay(
    summary: dict[str, Any], tables: dict[str, pd.DataFrame], histories: list[pd.DataFrame], folder: Path
) -> None:
    """`histories` has each run's time and force, if they have a force in common."""
    runs = [summary[place] for place in _PLACES]
    names = [run["name"] for run in runs]
    sizes: list[list[object]] = [["Lengths multiplied by", *(f"{run['length_ratio']:.4g}" for run in runs)]]
    sizes += [
        [label, *(quantity(run.get(name), unit_of(name)) for run in runs)]
        for name, label in _SIZES.items()
        if any(name in run for run in runs)
    ]
    overview: list[Block] = [
        Paragraph(summary["verdict"]),
        TextTable(["Largest", *names, "First / second", "Deviation", "Within 25 %"], _maxima(summary)),
        Paragraph(f"The deviation is the other run's from {summary[summary['reference']]['name']}.", quiet=True),
        Warnings(summary["warnings"]),
    ]
    scale: list[Block] = [
        Paragraph(f"{summary['scale']} Loads follow Froude's law, in water of {summary['density_kg_m3']:g} kg/m³."),
        TextTable(["At one scale", *names], sizes),
    ]
    sections = [Section("Agreement", overview), Section("Envelopes", _envelopes(summary, tables))]
    if histories:
        caption = "The two forces at one scale, each on its own clock, and the share of the events that exceed a peak."
        chart = Chart("forces", caption, partial(_draw_forces, summary, tables["peaks"], histories), 5.4)
        sections.append(Section("Forces", [chart]))
    write_page(folder, " against ".join(names), [*sections, Section("Scale", scale)])


def _maxima(summary: dict[str, Any]) -> list[list[object]]:
    def verdict(found: dict[str, Any]) -> list[object]:
        return [found["ratio"], percent(found["deviation"], 1), found["within_25_percent"]]

    rows: list[list[object]] = [
        [f"{title} pressure", *(quantity(summary[part][f"{p}_pa"], "Pa") for p in _PLACES), *verdict(summary[part])]
        for part, title in _TITLES.items()
        if any(summary[part][f"{place}_pa"] for place in _PLACES)
    ]
    if any(cushioned := [summary["impulsive"][f"{place}_bagnold_pa"] for place in _PLACES]):
        rows.append(["Impulsive, by Bagnold's law", *(quantity(p, "Pa") for p in cushioned), None, None, None])
    if force := summary["force"]:
        name = force["quantity"]
        rows.append(["Force", *(quantity(summary[p][name], unit_of(name)) for p in _PLACES), *verdict(force)])
    return rows


def _envelopes(summary: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    ratios = tables["ratios"]
    if tables["envelopes"]["result"].nunique() < len(_PLACES):
        return []
    caption = (
        "The largest pressures at each height, at one scale, and the first run's over the second's; the band is where "
        "they agree within 25 %. A SWASH pile's impulsive pressure is the slamming diagram of its worst crest."
    )
    columns: list[Any] = [ratios["z_m"]]
    header = ["z (m)"]
    for part, title in _TITLES.items():
        unit = DisplayUnit.fitting("Pa", *(ratios[f"{place}_{part}_pa"] for place in _PLACES))
        columns += [*(unit(ratios[f"{place}_{part}_pa"]) for place in _PLACES), ratios[f"{part}_ratio"]]
        header += [*(unit.label(f"{title}, {place}") for place in _PLACES), "Ratio"]
    return [
        Chart("overlay", caption, partial(_draw, summary, tables), 4.2),
        TextTable(header, np.transpose(columns)[::-1].tolist(), "By height, from ratios.csv"),
    ]


def _draw_forces(summary: dict[str, Any], peaks: pd.DataFrame, histories: list[pd.DataFrame], sheet: Sheet) -> None:
    in_time, ranked = panels(sheet, 1, 2, titled=True)
    name = summary["force"]["quantity"].removeprefix("max_")
    unit = DisplayUnit.fitting(unit_of(name), peaks[f"peak_{name}"])
    for place, history, colour, marker in zip(_PLACES, histories, (BLUE, VERMILION), "ox", strict=True):
        own, label = peaks[peaks["result"] == place], f"{plain_text(summary[place]['name'])} ({place})"
        in_time.plot(history["time_s"], unit(history[name]), color=colour, linewidth=0.5, alpha=0.7)
        ranked.plot(own["exceedance"], unit(own[f"peak_{name}"]), marker, color=colour, ms=3.5, label=label)
    in_time.set(title="(a) Histories", xlabel="Time $t$ (s)", ylabel=unit.label("Force"))
    ranked.set(title="(b) Peaks", xlabel="Share of the events that exceed it", ylabel=unit.label("Peak force"))
    logarithmic(ranked, "x")
    legend(sheet)


def _draw(summary: dict[str, Any], tables: dict[str, pd.DataFrame], sheet: Sheet) -> None:
    *pressures, ratios = panels(sheet, 3, sharey=True, titled=True, gap_in=0.3)
    envelopes = tables["envelopes"]
    for axes, part, marker in zip(pressures, PARTS, "o^", strict=True):
        unit = DisplayUnit.fitting("Pa", envelopes["pressure_pa"][envelopes["part"] == part])
        for place, colour in zip(_PLACES, (BLUE, VERMILION), strict=True):
            own, run = envelopes[(envelopes["part"] == part) & (envelopes["result"] == place)], summary[place]
            dots: dict[str, Any] = {"marker": "o" if place == "first" else "x", "linestyle": "none"}
            style = {"linestyle": "-" if place == "first" else "--"} if run["from_swash"] else dots
            label = f"{plain_text(run['name'])} ({place})"
            axes.plot(unit(own["pressure_pa"]), own["z_m"], color=colour, label=label, **style)
        if not np.any(envelopes["part"] == part):
            axes.text(0.5, 0.5, "None", transform=axes.transAxes, ha="center", color=GREY)
        axes.set(title=_TITLES[part], xlabel=unit.label("Pressure"), xlim=(0, None))
        by_height = (tables["ratios"][f"{part}_ratio"], tables["ratios"]["z_m"])
        ratios.plot(*by_height, marker, color="black", mfc="white" if marker == "o" else "black", label=_TITLES[part])
    band = np.array([1 - AGREEMENT, 1 + AGREEMENT]) ** (-1 if summary["reference"] == "first" else 1)
    ratios.axvspan(band.min(), band.max(), color=PALE, zorder=0)
    ratios.axvline(1, color=GREY, linewidth=0.7)
    known = np.concatenate([[0.6, 1.6], *(tables["ratios"][f"{part}_ratio"] for part in PARTS)])
    ratios.set(title="Ratio", xlabel="First / second", xlim=(np.nanmin(known) / 1.15, np.nanmax(known) * 1.15))
    logarithmic(ratios, "x")
    if np.nanmax(known) > 20 * np.nanmin(known):
        ratios.xaxis.set_major_locator(LogLocator(numticks=5))
    pressures[0].set_ylabel("Height $z$ (m)")
    legend(sheet)
