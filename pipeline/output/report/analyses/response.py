"""What the loads mean for the real structure: its dynamic response, and its size."""

from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.axes import BLUE, GREY, VERMILION, logarithmic
from flumeloads.pipeline.output.report.analyses.spreads import spread_table
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, TextTable
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, percent, quantity, unit_of
from flumeloads.pipeline.output.report.style import LOAD_STYLES, Sheet, legend, panels


def shock_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    spectrum = tables["shock_spectrum"]
    name = next(name for name in found if name.startswith("max_static_force"))
    peak, si_unit = found[name.replace("max_static", "peak")], unit_of(name)

    def draw(sheet: Sheet) -> None:
        (axes,) = panels(sheet)
        unit, periods_s = DisplayUnit.fitting(si_unit, spectrum[name]), spectrum["natural_period_s"]
        axes.plot(periods_s, unit(spectrum[name]), color=VERMILION, label="Largest of the impacts")
        axes.plot(periods_s, unit(spectrum[name.replace("max", "median")]), "-.", color=BLUE, label="Median")
        axes.axhline(peak / unit.size, color=GREY, linestyle="--", linewidth=0.9, label="Largest peak of an impact")
        axes.set(xlabel="Natural period (s)", ylabel=unit.label("Equivalent static force"), ylim=(0, None))
        logarithmic(axes, "x")
        legend(sheet)

    story = (
        f"From {counted(found['impacts'], 'impact')}, with {percent(found['damping_ratio'], 1)} damping and at the "
        f"record's scale. The worst natural period is {quantity(found['worst_period_s'], 's')}, where the equivalent "
        f"static force is {quantity(found[name], si_unit)}; their largest peak is {quantity(peak, si_unit)}. "
        "The spectrum covers impacts only."
    )
    events = tables["events"]
    if (highest := events[name.replace("max_static", "peak")][~events["excluded"]].max()) > peak:
        story += f" The record's largest load, {quantity(highest, si_unit)}, is not among them."
    if found["left_out"]:
        story += f" It lacks {counted(found['left_out'], 'impact')} with clipped, missing or suspect samples."
    caption = "The static force that deflects a structure as far as an impact does, each impact finding it at rest."
    return [Paragraph(story), Chart("shock_spectrum", caption, draw, 2.9)]


def load_factor_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    events, spectrum = tables["events"], tables["response_spectrum"]
    static = next(name for name in found if name.startswith("equivalent_static_force"))
    peak = events[static.replace("equivalent_static", "peak")]

    def draw(sheet: Sheet) -> None:
        each, periods = panels(sheet, 2, titled=True)
        unit = DisplayUnit.fitting(unit_of(static), events[static])
        for kind, style in LOAD_STYLES.items():
            if (own := (events["load_type"] == kind) & np.isfinite(events[static])).any():
                each.plot(unit(peak[own]), unit(events[static][own]), linestyle="none", **style)
        each.axline((0, 0), slope=1, color=GREY, linewidth=0.7, label="Factor of 1")
        each.set(title="Each event", xlabel=unit.label("Peak force"), ylabel=unit.label("Equivalent static force"))
        periods.plot(spectrum["natural_period_s"], spectrum["dynamic_load_factor"], color=BLUE)
        periods.axvline(found["natural_period_s"], color=GREY, linestyle="--", label="The case's natural period")
        periods.set(title=f"Event {found['event']}", xlabel="Natural period (s)", ylabel="Dynamic load factor")
        periods.set_ylim(0, None)
        logarithmic(periods, "x")
        legend(sheet)

    story = (
        f"For a natural period of {quantity(found['natural_period_s'], 's')} and "
        f"{percent(found['damping_ratio'], 1)} damping, from each event's measured history."
    )
    if left_out := int((events[static].isna() & ~events["excluded"]).sum()):
        story += f" It leaves out {counted(left_out, 'event')} without a sharp peak, or with faulty samples."
    caption = "The equivalent static forces, and the response spectrum of the event with the largest."
    labels = {"dynamic_load_factor": "Dynamic load factor", static: "Equivalent static force"}
    return [Paragraph(story), Chart("load_factor", caption, draw, 2.9), spread_table(found, labels)]


def prototype_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    envelope = tables["prototype_envelope"]
    labels = {
        "depth": "Depth",
        "max_force": "Largest force",
        "max_moment": "Largest moment",
        "max_pressure": "Largest pressure",
    }
    rows = [
        [label, quantity(value, unit_of(name))]
        for name, value in found.items()
        for stem, label in labels.items()
        if name.startswith(stem) and value is not None
    ]
    story = f"At 1:{found['length_ratio']:g} by Froude's law, in water of {found['density_kg_m3']:g} kg/m³."
    blocks: list[Block] = [Paragraph(f"{story} The files prototype_*.csv hold every event and height.")]
    if found["impact_pressure_pa"] is None:
        return [*blocks, TextTable(["", "Prototype"], rows)]

    def draw(sheet: Sheet) -> None:
        (axes,) = panels(sheet)
        unit = DisplayUnit.fitting("Pa", envelope["impact_max_pa"])
        axes.plot(unit(envelope["impact_max_pa"]), envelope["z_m"], "^", color=VERMILION, label="Froude")
        axes.plot(
            unit(envelope["bagnold_impact_max_pa"]), envelope["z_m"], "o", color=BLUE, mfc="none", label="Bagnold"
        )
        axes.set(xlabel=unit.label("Largest pressure of an impact"), ylabel="Height $z$ (m)", xlim=(0, None))
        legend(sheet)

    rows += [
        ["Impact pressure by Froude", quantity(found["impact_pressure_pa"], "Pa")],
        ["Impact pressure by Bagnold", quantity(found["bagnold_impact_pressure_pa"], "Pa")],
    ]
    caption = "Impact pressures in the prototype. Bagnold's law holds only where an air pocket cushions the peak."
    return [*blocks, TextTable(["", "Prototype"], rows), Chart("prototype_pressures", caption, draw, 2.9, 4.6)]
