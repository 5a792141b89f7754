"""The figures of a design, at prototype scale where it has one."""

from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, PALE, VERMILION, logarithmic, plain_text
from flumeloads.pipeline.design.design import Design
from flumeloads.pipeline.output.report.quantities import DisplayUnit, unit_of
from flumeloads.pipeline.output.report.style import Sheet, legend, method_line, panels
from flumeloads.pipeline.statistics.result import MOST_POINTS


def table_of(design: Design, name: str) -> pd.DataFrame | None:
    """The design's table of that name, at the prototype's scale if there is one."""
    return design.tables.get(f"prototype_{name}", design.tables.get(name))


def _forces(table: pd.DataFrame) -> list[str]:
    return [name for name in table.columns if name.startswith("force_")]


def _design_force(design: Design, column: str) -> tuple[DisplayUnit, Floats]:
    """The value, and its interval's ends."""
    values = np.array([design.summary[column.replace("force", f"force{end}")] for end in ("", "_low", "_high")])
    unit = DisplayUnit.fitting(unit_of(column), values[0])
    return unit, np.asarray(unit(values))


def draw_force(design: Design, sheet: Sheet) -> None:
    """The chance of exceedance against the force, with the design on it."""
    (axes,), table, sample = panels(sheet), table_of(design, "exceedance"), design.summary["sample"]
    assert table is not None
    table = table.iloc[np.unique(np.geomspace(1, len(table), MOST_POINTS).round().astype(int)) - 1]
    unit, (force, low, high) = _design_force(design, column := _forces(table)[0])
    farthest = 1.5 * max(sample["one_in_waves"], sample["waves"] + 1)
    axes.axvspan(sample["waves"] + 1, farthest, color=PALE, alpha=0.6, linewidth=0, label="Beyond the data")
    axes.plot(1 / table["measured"], unit(table[column]), ".", color=BLUE, label="Measured")
    axes.plot(1 / table["fitted"], unit(table[column]), color=INK, label="Modified Weibulls")
    bars = [[force - low], [high - force]]
    axes.errorbar(sample["one_in_waves"], force, bars, fmt="D", color=VERMILION, capsize=3, label="Design force, 95 %")
    axes.set(xlim=(1, farthest), ylim=(0, None), xlabel="Passed once in so many waves", ylabel=unit.label("Peak force"))
    logarithmic(axes, "x")
    legend(sheet)


def draw_thresholds(design: Design, sheet: Sheet) -> None:
    """The Pareto tail's answer against its threshold."""
    (axes,), table = panels(sheet), table_of(design, "pareto_thresholds")
    assert table is not None
    unit, (force, low, high) = _design_force(design, _forces(table)[0])
    axes.axhspan(low, high, color=VERMILION, alpha=0.12, linewidth=0, label="Its 95 % interval")
    axes.axhline(force, color=VERMILION, label="Design force")
    threshold, own, least, most = (unit(table[name]) for name in table.columns[1:])
    axes.errorbar(threshold, own, [own - least, most - own], fmt="o", color=BLUE, capsize=3, label="Pareto tail, 95 %")
    axes.set(xlabel=unit.label("Threshold"), ylabel=unit.label("Force"), ylim=(0, None))
    legend(sheet)


def draw_load(design: Design, sheet: Sheet) -> None:
    """The design triangle, beside the measured histories scaled to it."""
    (axes,), triangle, measured = panels(sheet), table_of(design, "force_history"), table_of(design, "scaled_histories")
    assert triangle is not None
    unit, _ = _design_force(design, column := _forces(triangle)[0])
    time_unit = DisplayUnit.fitting("s", triangle["time_s"])

    def plot(history: pd.DataFrame, **style: Any) -> None:
        axes.plot(
            time_unit(history["time_s"] - history["time_s"].iloc[history[column].argmax()]),
            unit(history[column]),
            **style,
        )

    for place, (_, own) in enumerate(() if measured is None else measured.groupby(["test", "event"], sort=False)):
        plot(own, color=BLUE, linewidth=0.7, alpha=0.6, label=None if place else "Measured, scaled")
    plot(triangle, color=VERMILION, label="Triangle")
    span = time_unit(
        np.array([-0.5, 1.5]) * triangle["time_s"].max()
        - design.summary[design.summary["at_scale"]]["triangle_rise_time_s"]
    )
    axes.set(xlabel=time_unit.label("Time from the peak"), ylabel=unit.label("Force"), xlim=span)
    legend(sheet)


def draw_pressures(design: Design, sheet: Sheet) -> None:
    """Against the height on a wall; on faces, a panel for each, against the distance along it."""
    diagram, envelope = table_of(design, "pressure_diagram"), table_of(design, "pressure_envelope")
    assert diagram is not None
    envelope = diagram[:0] if envelope is None else envelope
    unit = DisplayUnit.fitting("Pa", pd.concat([diagram, envelope])["pressure_pa"])
    faces, place = (list(diagram["face"].unique()), "along_m") if "face" in diagram else ([None], "z_m")
    for axes, face in zip(panels(sheet, len(faces)), faces, strict=True):
        own, local = (table[table["face"] == face] if face else table for table in (diagram, envelope))
        axes.fill_betweenx(own[place], unit(own["pressure_pa"]), color=VERMILION, alpha=0.15, linewidth=0)
        axes.plot(unit(own["pressure_pa"]), own[place], color=VERMILION, label="Simultaneous")
        if len(local):
            axes.plot(unit(local["pressure_pa"]), local[place], "D", color=BLUE, markersize=4, label="Envelope")
        if not face and (goda := table_of(design, "goda_diagram")) is not None:
            axes.plot(unit(goda["pressure_pa"]), goda["z_m"], **method_line("goda"))[0].set_linestyle("--")
        axes.axhline(0, color=GREY, linewidth=0.7)
        axes.set(xlabel=unit.label("Pressure"), ylabel=f"Along {plain_text(face)} (m)" if face else "Height $z$ (m)")
    legend(sheet)


def draw_pile(design: Design, sheet: Sheet) -> None:
    """A pile's design pressure against the height."""
    (axes,), diagram = panels(sheet), table_of(design, "pile_diagram")
    assert diagram is not None
    unit = DisplayUnit.fitting("Pa", diagram["design_pa"])
    slow, whole = unit(diagram["non_impulsive_pa"]), unit(diagram["design_pa"])
    axes.fill_betweenx(diagram["z_m"], slow, color=BLUE, alpha=0.2, linewidth=0, label="Non-impulsive")
    axes.fill_betweenx(diagram["z_m"], slow, whole, color=VERMILION, alpha=0.75, linewidth=0, label="Slam")
    axes.plot(whole, diagram["z_m"], color=INK, label="Design")
    axes.axhline(0, color=GREY, linewidth=0.7)
    axes.set(xlabel=unit.label("Pressure"), ylabel="Height $z$ (m)", xlim=(0, None))
    legend(sheet)
