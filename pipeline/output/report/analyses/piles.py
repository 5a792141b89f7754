"""A laboratory pile's coefficients, and the pressure around it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from flumeloads.pipeline.common.axes import BLUE, GREEN, GREY, INK, PALETTE
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.output.report.analyses.spreads import spread_table
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, TextTable, symbols
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, number, percent, quantity
from flumeloads.pipeline.output.report.style import Sheet, legend, panels


def draw_morison_terms(axes: Axes, history: pd.DataFrame, *, measured: bool) -> None:
    """The force in time, with its drag and inertia terms."""
    unit, time_s = DisplayUnit.fitting("N", history["force_n"]), history["time_s"]
    drag, inertia = unit(history["drag_force_n"]), unit(history["inertia_force_n"])
    if measured:
        axes.plot(time_s, unit(history["force_n"]), color=GREY, alpha=0.4, linewidth=5, label="This test")
    axes.plot(time_s, drag + inertia, color=INK, label="Morison")
    axes.plot(time_s, drag, "--", color=BLUE, label="Drag")
    axes.plot(time_s, inertia, "-.", color=GREEN, label="Inertia")
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlabel="Time (s)", ylabel=unit.label("Force"))


def fit_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    events = tables["events"]

    def draw(sheet: Sheet) -> None:
        wave, each = panels(sheet, 2, titled=True)
        draw_morison_terms(wave, tables["morison_fit"], measured=True)
        for name, symbol, colour, marker in (("drag", "$C_D$", BLUE, "o"), ("inertia", "$C_M$", GREEN, "s")):
            each.plot(events["keulegan_carpenter"], events[f"{name}_coefficient"], marker, color=colour, label=symbol)
            each.axhline(found[f"{name}_coefficient"], color=colour, linewidth=0.8)
        wave.set_title("The largest fitted wave")
        each.set(title="Each wave's own fit", xlabel="Keulegan–Carpenter number", ylabel="Coefficient")
        each.set_ylim(min(0, each.get_ylim()[0]), 1.1 * each.get_ylim()[1])
        legend(sheet)

    rows = [
        [
            symbols(label),
            found[f"{name}_coefficient"],
            f"{number(found[f'{name}_coefficient_low'])} to {number(found[f'{name}_coefficient_high'])}",
            percent(found[f"{name}_share"]),
        ]
        for name, label in (("drag", "C_{D}"), ("inertia", "C_{M}"))
    ]
    return [
        Paragraph(
            f"Least squares on {counted(found['waves'], 'non-breaking wave')} explain "
            f"{percent(found['explained_variance'], 1)} of the force's variance. "
            f"The kinematics are {found['kinematics']}."
        ),
        TextTable(["Coefficient", "Value", "95 % interval", "Share of the variance"], rows),
        Chart(
            "morison_fit", "Morison's equation fitted to the force. Thin lines are the whole record's fit.", draw, 3.0
        ),
    ]


def slamming_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    labels = {
        "slamming_force_n": "Slamming force",
        "curling_slamming_product": symbols(f"λ C_{{s}}, from the peak {found['source']}"),
        "impulse_curling_slamming_product": symbols("λ C_{s}, from the impulse"),
        "slamming_coefficient": symbols("C_{s}"),
        "curling_factor": "λ",
    }
    story = symbols(
        "Wienke's force, solved for its factors on {}. "
        "Mendes and Fonseca take λ = 0.46 and C_{s} = 6.28, a product of 2.89."
    )
    return [Paragraph(story.format(counted(found["breakers"], "breaker"))), spread_table(found, labels)]


def transverse_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    labels = {"transverse_force_n": "Largest transverse force", "transverse_share": "Over the force in line"}
    story = (
        "It is no part of the force in line with the waves. Mogridge and Jamieson found it negligible at 0° and 45°."
    )
    return [Paragraph(story), spread_table(found, labels)]


def section_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    around, forces = tables["section_pressures"], tables["section_forces"]

    def draw(sheet: Sheet) -> None:
        at_peak, largest = panels(sheet, 2, titled=True)
        heights = forces["z_m"][:: -(-len(forces["z_m"]) // len(PALETTE))]
        for axes, name, title in (
            (at_peak, "pressure_at_peak_force_pa", f"At the peak of event {found['event']}"),
            (largest, "max_pa", "Largest in the record"),
        ):
            unit = DisplayUnit.fitting("Pa", around[name])
            for z_m, marker in zip(heights, "os^vDPX", strict=False):
                ring = around[around["z_m"] == z_m]
                axes.plot(
                    ring["angle_deg"], unit(ring[name]), marker=marker, label=f"z = {z_m:.3g} m".replace("-", "−")
                )
            axes.axhline(0, color=GREY, linewidth=0.7)
            axes.set(title=title, xlabel="Angle from the front (°)", ylabel=unit.label("Pressure"))
            axes.set_xticks(np.unique(around["angle_deg"])[:: -(-len(np.unique(around["angle_deg"])) // 8)])
        legend(sheet)

    names = ("force_at_peak_n_per_m", "max_force_n_per_m", "min_force_n_per_m")
    rows = [
        [ring["z_m"], ring["sensors"], ring["whole_ring"], *(quantity(ring[name], "N/m") for name in names)]
        for ring in to_rows(forces)[::-1]
    ]
    header = ["z (m)", "Sensors", "Whole ring", "At the peak", "Largest", "Least"]
    blocks: list[Block] = [
        Chart("section", "The pressure around the pile.", draw, 2.8),
        TextTable(header, rows, "The in-line force per metre of height"),
    ]
    if found["max_force_n"] is not None:
        blocks.append(Paragraph(f"Summed over the rings, the force reaches {quantity(found['max_force_n'], 'N')}."))
    return blocks
