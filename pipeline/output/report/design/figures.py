"""The figures of a design, at prototype scale where it has one."""

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.axes import BLUE, GREY, INK, PALE, VERMILION, logarithmic
from flumeloads.pipeline.design.design import Design
from flumeloads.pipeline.output.report.quantities import DisplayUnit, unit_of
from flumeloads.pipeline.output.report.style import Sheet, legend, method_line, panels
from flumeloads.pipeline.statistics.spacings import RankedSample
from flumeloads.pipeline.statistics.weibull_paper import MOST_POINTS


def table_of(design: Design, name: str) -> pd.DataFrame | None:
    return design.tables.get(f"prototype_{name}", design.tables.get(name))


def draw_force(design: Design, sheet: Sheet) -> None:
    (axes,), summary, fit = panels(sheet), design.summary, design.weibull
    assert fit is not None
    values = summary[summary["at_scale"]]
    ending = "n_per_m" if "force_n_per_m" in values else "n"
    force, low, high = (values[f"{name}_{ending}"] for name in ("force", "force_low", "force_high"))
    factor, one_in = force / summary["model"][f"force_{ending}"], summary["sample"]["one_in"]
    unit, sample = DisplayUnit.fitting(unit_of(f"_{ending}"), force), RankedSample.of(fit.values).decimated(MOST_POINTS)
    farthest = 1.5 * max(one_in, sample.count + 1)
    axes.axvspan(sample.count + 1, farthest, color=PALE, alpha=0.6, linewidth=0, label="Beyond the data")
    rarity = 1 / (1 - sample.ranks / (sample.count + 1))
    axes.plot(rarity, unit(factor * sample.values), ".", color=BLUE, label=f"Sample ({sample.count:,})")
    curve = np.geomspace(rarity[0], farthest, 200)
    axes.plot(curve, unit(factor * fit.quantile(1 - 1 / curve)), color=INK, label="Modified Weibull")
    bars = unit([[force - low], [high - force]])
    axes.errorbar(one_in, unit(force), bars, fmt="D", color=VERMILION, capsize=3, label="Design force, 95 %")
    axes.set(xlim=(1, farthest), ylim=(0, None), ylabel=unit.label("Peak force"))
    axes.set_xlabel(f"Passed once in so many {summary['basis']}")
    logarithmic(axes, "x")
    legend(sheet)


def draw_load(design: Design, sheet: Sheet) -> None:
    history, diagram = table_of(design, "force_history"), table_of(design, "pressure_diagram")
    assert history is not None
    axes, *more = panels(sheet, 1 if diagram is None else 2)
    time_s, force = (history[name] for name in history)
    time_unit, unit = DisplayUnit.fitting("s", time_s), DisplayUnit.fitting(unit_of(str(force.name)), force)
    axes.plot(time_unit(time_s), unit(force), color=VERMILION, label="Design load")
    axes.set(xlabel=time_unit.label("Time"), ylabel=unit.label("Force"), xlim=(0, None), ylim=(0, None))
    if diagram is not None:
        (axes,), unit = more, DisplayUnit.fitting("Pa", diagram["pressure_pa"])
        axes.fill_betweenx(diagram["z_m"], unit(diagram["pressure_pa"]), color=VERMILION, alpha=0.15, linewidth=0)
        axes.plot(unit(diagram["pressure_pa"]), diagram["z_m"], color=VERMILION)
        if (goda := table_of(design, "goda_diagram")) is not None:
            axes.plot(unit(goda["pressure_pa"]), goda["z_m"], **method_line("goda"))[0].set_linestyle("--")
        axes.axhline(0, color=GREY, linewidth=0.7)
        axes.set(xlabel=unit.label("Pressure at the peak"), ylabel="Height $z$ (m)")
    legend(sheet)


def draw_pile(design: Design, sheet: Sheet) -> None:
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
