"""A pier's design diagram, its Morison force from SWASH, and where its waves break."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from flumeloads.pipeline.common.axes import BLUE, GREY, INK, VERMILION
from flumeloads.pipeline.output.report.analyses.piles import draw_morison_terms
from flumeloads.pipeline.output.report.analyses.spreads import spread_table
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, TextTable, symbols
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, quantity
from flumeloads.pipeline.output.report.style import Sheet, legend, panels


def design_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    table = tables["design_diagram"]

    def draw(sheet: Sheet) -> None:
        slow, whole = panels(sheet, 2, sharey=True, titled=True, gap_in=0.35)
        for axes, title, name in (
            (slow, "Non-impulsive envelope", "non_impulsive_pa"),
            (whole, "Design diagram", "design_pa"),
        ):
            unit = DisplayUnit.fitting("Pa", table[name])
            under, over = unit(table["non_impulsive_pa"]), unit(table[name])
            axes.fill_betweenx(table["z_m"], 0, under, color=BLUE, alpha=0.2, linewidth=0, label="Non-impulsive")
            axes.fill_betweenx(table["z_m"], under, over, color=VERMILION, alpha=0.75, linewidth=0, label="Slamming")
            axes.plot(over, table["z_m"], color=INK, linewidth=1)
            axes.axhline(0, color=GREY, linewidth=0.7)
            axes.axhline(found["crest_m"], color=GREY, linestyle="--", linewidth=0.9, label="Crest")
            axes.set(title=title, xlabel=unit.label("Pressure"), xlim=(0, None))
        slow.set_ylabel("Height above still water (m)")
        legend(sheet)

    story = symbols(
        "The largest non-impulsive pressure, {}, comes in event {} under a crest η_{b} of {}, from {}. "
        "With λ = {:.3g}, C_{s} = {:.3g} and a celerity of {}, it slams with {} from {} up to the crest."
    ).format(
        quantity(found["largest_pressure_pa"], "Pa"),
        found["event"],
        quantity(found["crest_m"], "m"),
        found["crest_source"],
        found["curling_factor"],
        found["slamming_coefficient"],
        quantity(found["celerity_m_s"], "m/s"),
        quantity(found["slamming_pressure_pa"], "Pa"),
        quantity(found["impact_bottom_m"], "m"),
    )
    totals = [
        [label, quantity(found[f"{part}_force_n"], "N"), quantity(found[f"{part}_moment_nm"], "N m")]
        for part, label in (("non_impulsive", "Non-impulsive"), ("slamming", "Slamming"), ("total", "Total"))
        if found["total_force_n"] is not None
    ]
    caution = (
        "The totals put the diagram on the pile's whole width, with nothing behind it and every height at its largest "
        "at once. For the non-impulsive part that is an upper bound; Morison's force is the net one."
    )
    return [
        Paragraph(story),
        Chart("design_diagram", "The design diagram of Mendes and Fonseca's method.", draw),
        TextTable(["Part", "Force", "Moment about the foot"], totals),
        Paragraph(caution if totals else "The totals need [structure] diameter_m.", quiet=True),
    ]


def layer_force_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    def draw(sheet: Sheet) -> None:
        draw_morison_terms(panels(sheet)[0], tables["morison_history"], measured=False)
        legend(sheet)

    story = symbols(
        "With C_{D} = {:g} and C_{M} = {:g} on {} up to the moving surface, the force runs from {} to {}, "
        "and the moment reaches {}."
    ).format(
        found["drag_coefficient"],
        found["inertia_coefficient"],
        counted(found["layers"], "layer"),
        quantity(found["min_force_n"], "N"),
        quantity(found["max_force_n"], "N"),
        quantity(found["max_moment_nm"], "N m"),
    )
    return [Paragraph(story), Chart("swash_morison", f"The largest force, in event {found['event']}.", draw, 2.6)]


def breaking_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    gauges, events = tables["breaking"], tables["events"]
    along = len(gauges["x_m"]) > 1 and bool(gauges["breaking"].any())
    name = "wienke_force_n" if found["wienke_force_n"] else "wienke_pressure_pa"
    slams = {"Wienke, from each crest": events[name].to_numpy()}
    if name == "wienke_force_n" and np.isfinite(events["slamming_force_n"]).any():
        slams["This test"] = events["slamming_force_n"].to_numpy()

    def draw(sheet: Sheet) -> None:
        *others, sizes = panels(sheet, 1 + along, titled=True)
        if along:
            _draw_places(others[0], gauges)
        unit = DisplayUnit.fitting("N" if name == "wienke_force_n" else "Pa", *slams.values())
        for (label, values), colour, marker in zip(slams.items(), (VERMILION, INK), "^o", strict=False):
            ranked = np.sort(values[np.isfinite(values)])[::-1]
            share = 100 * np.arange(1, len(ranked) + 1) / (len(ranked) + 1)
            sizes.plot(unit(ranked), share, marker, color=colour, markersize=3, label=label)
        what = "Slamming force" if name == "wienke_force_n" else "Slamming pressure"
        sizes.set(title="Breakers at the pile", xlabel=unit.label(what), ylabel="Exceeded by (%)", ylim=(0, 100))
        legend(sheet)

    criterion = "SWASH's flag" if found["criterion"] == "swash_flag" else "the steepness of the front, or a slam"
    story = (
        f"By {criterion}, {found['at_pier']} of {counted(found['waves'], 'wave')} are breaking as they reach the pile. "
        f"Of the others, {found['seaward']} broke before it, {found['landward']} break behind it, and "
        f"{found['unbroken']} break at no gauge."
    )
    blocks: list[Block] = [Paragraph(story)]
    if along or found["at_pier"]:
        blocks.append(Chart("breaking", "The waves that break, and their slams at the pile.", draw, 3.0))
    labels = {"wienke_force_n": "Wienke's slamming force", "wienke_pressure_pa": "Wienke's slamming pressure"}
    return [*blocks, spread_table(found, labels)]


def _draw_places(where: Axes, gauges: pd.DataFrame) -> None:
    places = np.arange(len(gauges["x_m"]))
    where.bar(places - 0.2, gauges["breaking"], 0.4, color="0.75", label="Breaking there")
    where.bar(places + 0.2, gauges["first_breaking"], 0.4, color=BLUE, label="First seen breaking there")
    shown = places[:: -(-len(places) // 7)]
    where.set_xticks(shown, [f"{x_m:.4g}" for x_m in gauges["x_m"][shown]])
    where.set(title="Where waves break", xlabel="Gauge at x (m)", ylabel="Waves", xlim=(-1, len(places)))
    where.locator_params(axis="y", integer=True)
