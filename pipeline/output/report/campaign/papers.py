"""The papers' summaries across tests: a caisson's loads against steepness, and the breaker height."""

from collections import defaultdict
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.study import CampaignStudy
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, PALETTE, VERMILION
from flumeloads.pipeline.output.report.campaign.points import plot_points
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, Section
from flumeloads.pipeline.output.report.quantities import counted
from flumeloads.pipeline.output.report.style import Sheet, legend, panels
from flumeloads.theory import METHODS
from flumeloads.theory.methods import Compared

_BODIES = {"square": ("Square caisson", "b", "b^2"), "circular": ("Circular cylinder", "D", r"(\pi D^2/4)")}
_MOST_SERIES = len(PALETTE)


def papers_section(study: CampaignStudy) -> Section:
    blocks: list[Block] = []
    for shape, (name, size, area) in _BODIES.items():
        tests = [
            waves
            for test in study.evidence.tests
            if (waves := test.summary.get("regular_waves")) and waves["shape"] == shape
        ]
        if steady := [waves for waves in tests if waves["accepted"]]:
            caption = f"{name} in regular waves: a point for each test, and diffraction theory as lines."
            if discarded := len(tests) - len(steady):
                caption += f" Left out as not steady: {counted(discarded, 'test')}."
            blocks.append(Chart(f"{shape}_body_loads", caption, partial(_draw_bodies, steady, size, area), 3.4))
        elif tests:
            blocks.append(Paragraph(f"{name}: no test in regular waves is steady, so none is drawn against H/L."))
    for (method, _), heights in study.held_out.items():
        if METHODS[method].compared is Compared.BREAKER_HEIGHTS:
            caption = (
                f"{METHODS[method].label} against the measured incident height of each wave that gave an impact. "
                "The formula is a limit: points above the line broke before they reached it."
            )
            blocks.append(Chart(method.replace("-", "_"), caption, partial(_draw_breakers, heights), 3.8, 4.4))
    return Section("Across the tests", blocks)


def _draw_bodies(tests: list[dict[str, Any]], size: str, area: str, sheet: Sheet) -> None:
    series: dict[tuple[float, float, float], list[dict[str, Any]]] = defaultdict(list)
    for test in tests:
        turn_deg = test.get("angle_deg", 0.0) * (test["shape"] == "square")
        series[round(test["relative_width"], 2), round(test["relative_depth"], 2), turn_deg].append(test)
    labels = {"force": rf"$F_{{max}}\,/\,\rho g H {area}$ (–)", "moment": rf"$M_{{max}}\,/\,C_m \rho g H {area} L$ (–)"}
    for axes, (load, label) in zip(panels(sheet, 2), labels.items(), strict=True):
        for (ratios, members), color, marker in zip(sorted(series.items()), cycle(PALETTE), cycle("os^Dv")):
            steepness, measured, predicted = (
                np.array([test[key] for test in members], float)
                for key in ("steepness", f"dimensionless_{load}", f"predicted_dimensionless_{load}")
            )
            name = f"{size}/L = {ratios[0]:.2f}, d/L = {ratios[1]:.2f}" + f", β = {ratios[2]:g}°" * bool(ratios[2])
            axes.plot(steepness, measured, marker, color=color, label=name * (len(series) <= _MOST_SERIES))
            # Linear theory does not depend on steepness, so a series of one test has a level line too.
            order = steepness.argsort()[[0, *range(len(members)), -1]]
            axes.plot([0, *np.sort(steepness), 1.1 * steepness.max()], predicted[order], color=color, linewidth=0.8)
        if not any(test[f"dimensionless_{load}"] for test in tests):
            axes.text(0.05, 0.05, f"No {load} was measured", color=GREY, transform=axes.transAxes)
        axes.set(xlabel="Steepness $H/L$ (–)", ylabel=label, xlim=(0, None), ylim=(0, 1.1 * axes.get_ylim()[1]))
    legend(sheet)


def _draw_breakers(heights: pd.DataFrame, sheet: Sheet) -> None:
    (axes,) = panels(sheet)
    for in_range, label in ((True, "Impacts"), (False, "Out of range")):
        rows = heights["in_range"] == in_range
        color = BLUE if in_range else VERMILION
        plot_points(axes, heights["measured"][rows], heights["published"][rows], color, label, hollow=not in_range)
    ends = (0, 1.1 * max(heights["measured"].max(), heights["published"].max()))
    axes.plot(ends, ends, color=INK, linewidth=0.7, label="Equal")
    axes.set(xlim=ends, ylim=ends, xlabel="Measured height (m)", ylabel="Calculated $H_b$ (m)")
    legend(sheet)
