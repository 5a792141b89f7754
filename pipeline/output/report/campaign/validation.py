"""How well a formula predicts tests that it has not seen, and the papers' summaries across tests."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import cycle
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, LogLocator
from numpy.typing import ArrayLike

from flumeloads.pipeline.campaign.fitting import SCORED
from flumeloads.pipeline.campaign.validation import ALL_TESTS, ranking
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, ORANGE, PALE, PALETTE, VERMILION, logarithmic, plain_text
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.comparison.sea_state import method_of
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.output.report.page import Block, Chart, Folded, Paragraph, Section, TextTable, Warnings
from flumeloads.pipeline.output.report.quantities import (
    UNKNOWN,
    DisplayUnit,
    counted,
    number,
    percent,
    quantity_name,
    unit_of,
)
from flumeloads.pipeline.output.report.style import Sheet, legend, method_name, panels
from flumeloads.theory import METHODS
from flumeloads.theory.methods import Compared

_MOST_POINTS = 4000
_IN_A_ROW = 3
SCORES_EXPLAINED = (
    "Each test is predicted with the published coefficients, with those calibrated on the other tests only, and by a "
    "constant from the other tests. Bias is the median of measured over predicted, and scatter the standard deviation "
    "of that ratio's logarithm. Any factor removes a bias, so a formula has skill only if it scatters less than the "
    "constant."
)
_HEADER = ["Method", "Quantity", "Coefficients", "Events", "Bias", "Scatter", "Within 25 %", "Under-predicted", "Note"]
_AGAINST = {"relative_depth": "Relative depth $d/L$ (–)", "steepness": "Steepness $H/L$ (–)"}
_BODIES = {"square": ("Square caisson", "b", "b^2"), "circular": ("Circular cylinder", "D", r"(\pi D^2/4)")}


def interval_text(estimate: Mapping[Any, Any]) -> str:
    """An estimate's interval in words, or a dash if an end is unknown."""
    ends = [number(estimate[end]) for end in ("low", "high")]
    return UNKNOWN if UNKNOWN in ends else " to ".join(ends)


def plot_points(
    axes: Axes, across: ArrayLike, up: ArrayLike, color: str, label: str, *, hollow: bool = False, marker: str = "o"
) -> None:
    """Of a large cloud, one point is drawn in each cell of a fine grid, so that its outliers stay."""
    points = np.array([across, up], float)
    x, y = points[:, np.isfinite(points).all(axis=0)]
    if not len(x):
        return
    if len(x) > _MOST_POINTS:
        cells = [(300 * (v - v.min()) / (np.ptp(v) or 1)).astype(int) for v in map(_spread_out, (x, y))]
        kept = np.unique(cells[0] * 301 + cells[1], return_index=True)[1]
        x, y = x[kept], y[kept]
    style: dict[str, Any] = {"mfc": "none", "mew": 0.6} if hollow else {"mew": 0}
    axes.plot(x, y, marker, color=color, ms=3.5 if len(x) < 1000 else 2, alpha=0.75, label=label, **style)


def _spread_out(values: Floats) -> Floats:
    return np.log(values) if values.min() > 0 else values


def _plot_agreement(axes: Axes, values: Floats) -> None:
    """Equal axes over the positive values, with the line of agreement and the band within 25 % of the measurement."""
    positive = values[values > 0]
    ends = np.array([positive.min() / 1.15, positive.max() * 1.15]) if len(positive) else np.array([0.1, 1])
    axes.fill_betweenx(ends, 0.75 * ends, 1.25 * ends, color=PALE, zorder=0, linewidth=0, label="Within 25 %")
    axes.plot(ends, ends, color=INK, linewidth=0.7, zorder=1)
    axes.set(xlim=ends, ylim=ends)


def _ranking(validation: pd.DataFrame) -> TextTable:
    header = ["Load", "Method", "Events", "Bias", "Scatter", "Calibrated", "Constant", "Skill", "Out of range"]
    rows = [
        [
            row["load"],
            method_name(row["method"]),
            *(row[name] for name in ("count", "bias", *SCORED, "skill")),
            int(row["outside"]) if row["in_range"] else "all",
        ]
        for row in ranking(validation)
    ]
    caption = "For each load the best comes first. Scatter is as published, then calibrated, then that of a constant."
    return TextTable(header, rows, caption)


def validation_section(validation: pd.DataFrame, predictions: pd.DataFrame, warnings: Sequence[str]) -> Section:
    """The ranking, the calibration's warnings, all scores, and a figure for each method."""
    method = f"{SCORES_EXPLAINED} A formula for impacts takes each impact's measured rise time."
    blocks: list[Block] = [_ranking(validation), Paragraph(method, quiet=True), Warnings(warnings)]
    for group, table in validation.groupby("group", sort=False):
        title = "All scores" if group == ALL_TESTS else f"{group}, calibrated on the group's other tests"
        blocks.append(Folded(title, [_scores(table, True), _scores(table, False)]))
    for name, table in predictions.groupby("method", sort=False):
        quantity, label = table["quantity"].iloc[0], method_name(str(name))
        if method_of(str(name)).compared is not Compared.BREAKER_HEIGHTS:
            caption = f"{label}: {quantity_name(quantity)}, and measured over predicted against d/L and H/L."
            own = table[table["quantity"] == quantity]
            against = {text: own[column] for column, text in _AGAINST.items()}
            blocks.append(_chart(f"validation_{name}", caption, own, quantity, against))
    return Section("Validation", blocks)


def _scores(validation: pd.DataFrame, in_range: bool) -> TextTable:
    rows = [
        [method_name(row["method"]), quantity_name(row["quantity"])]
        + [row[name] for name in ("coefficients", "count", "bias", "scatter")]
        + [percent(row["share_within_25_percent"]), percent(row["share_under_predicted"]), row["note"] or ""]
        for row in to_rows(validation[validation["in_range"] == in_range])
    ]
    return TextTable(_HEADER, rows, f"Events {'within' if in_range else 'outside'} each method's range.")


def formula_chart(predictions: pd.DataFrame, measured: str) -> Chart:
    """Of a user's formula, from the `predictions` that `calibrate` gives."""
    inputs = predictions.drop(columns=["test", "measured", *SCORED]).select_dtypes("number")
    caption = "Measured against predicted, and their ratio against each input. A slope shows what the formula misses."
    return _chart(
        "validation", caption, predictions, measured, {plain_text(name): inputs[name] for name in inputs.columns}
    )


def _chart(name: str, caption: str, table: pd.DataFrame, quantity: str, against: Mapping[str, Any]) -> Chart:
    """Measured against predicted, and their ratio against each of `against`, which is by the axis's label."""
    rows = ceil((1 + len(against)) / _IN_A_ROW)
    return Chart(name, caption, partial(_draw, table, quantity, against, rows), 0.3 + 2.3 * rows)


def _draw(table: pd.DataFrame, quantity: str, against: Mapping[str, Any], rows: int, sheet: Sheet) -> None:
    first, *others = panels(sheet, ceil((1 + len(against)) / rows), rows, gap_in=0.62, left_in=0.62, right_in=0.15)
    unit, inside = DisplayUnit.fitting(unit_of(quantity), table["measured"]), table.get("in_range", np.True_)
    loads = table[["measured", "published", "calibrated"]] * np.sign(table["measured"].median())
    for in_range in (False, True):
        for name, color, marker in (("published", ORANGE, "s"), ("calibrated", BLUE, "o")):
            shown = (inside == in_range) & (loads[name] > 0) & (loads["measured"] > 0)
            label, own = name.capitalize() + ("" if in_range else ", out of range"), loads[shown]
            plot = partial(plot_points, color=color, label=label, hollow=not in_range, marker=marker)
            plot(first, unit(own[name]), unit(own["measured"]))
            for axes, values in zip(others, against.values(), strict=False):
                plot(axes, values[shown], own["measured"] / own[name])
    _plot_agreement(first, unit(loads).ravel())
    first.set(xlabel=unit.label("Predicted"), ylabel=unit.label("Measured"))
    logarithmic(first, "x")
    logarithmic(first, "y")
    if np.divide(*first.get_xlim()) < 1 / 25:  # The labels of so many ticks would collide.
        first.xaxis.set_major_locator(LogLocator(numticks=4))
    for axes, label in zip(others, against, strict=False):
        _finish_ratios(axes, label)
    for unused in others[len(against) :]:
        unused.set_visible(False)
    legend(sheet)


def _finish_ratios(axes: Axes, label: str) -> None:
    if not axes.lines:
        axes.text(0.5, 0.7, "The waves are unknown", color=GREY, ha="center", transform=axes.transAxes)
    ratios = np.concatenate([[0.8, 1.25], *(line.get_ydata() for line in axes.lines)])
    axes.axhline(1, color=INK, linewidth=0.7, zorder=1)
    axes.set(xlabel=label, ylabel="Measured / predicted (–)", ylim=(ratios.min() / 1.1, ratios.max() * 1.1))
    axes.locator_params(axis="x", nbins=4)
    logarithmic(axes, "y")
    if ratios.max() / ratios.min() < 4:
        axes.yaxis.set_major_locator(FixedLocator([0.33, 0.5, 0.65, 0.8, 1, 1.25, 1.5, 2, 3]))


def papers_section(runs: Sequence[StoredRun], predictions: pd.DataFrame) -> Section:
    """A caisson's loads against steepness, and the breaker height."""
    blocks: list[Block] = []
    for shape, (name, size, area) in _BODIES.items():
        tests = [waves for run in runs if (waves := run.summary.get("regular_waves")) and waves["shape"] == shape]
        if steady := [waves for waves in tests if waves["accepted"]]:
            caption = f"{name} in regular waves: a point for each test, and diffraction theory as lines."
            if discarded := len(tests) - len(steady):
                caption += f" Left out as not steady: {counted(discarded, 'test')}."
            blocks.append(Chart(f"{shape}_body_loads", caption, partial(_draw_bodies, steady, size, area), 3.4))
        elif tests:
            blocks.append(Paragraph(f"{name}: no test in regular waves is steady, so none is drawn against H/L."))
    for method in METHODS.values():
        if method.compared is Compared.BREAKER_HEIGHTS and len(
            heights := predictions[predictions["method"] == method.name]
        ):
            caption = (
                f"{method.label} against the measured incident height of each wave that gave an impact. "
                "The formula is a limit: points above the line broke before they reached it."
            )
            blocks.append(Chart(method.name.replace("-", "_"), caption, partial(_draw_breakers, heights), 3.8, 4.4))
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
            axes.plot(steepness, measured, marker, color=color, label=name * (len(series) <= len(PALETTE)))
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
