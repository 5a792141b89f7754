"""How well each method predicts tests that it has not seen."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator

from flumeloads.pipeline.campaign.calibration.validating import ALL_TESTS
from flumeloads.pipeline.campaign.study import CampaignStudy
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, ORANGE, logarithmic
from flumeloads.pipeline.output.report.campaign.points import plot_agreement, plot_points
from flumeloads.pipeline.output.report.page import Block, Chart, Folded, Paragraph, Section, TextTable
from flumeloads.pipeline.output.report.quantities import DisplayUnit, percent, quantity_name, unit_of
from flumeloads.pipeline.output.report.style import Sheet, legend, method_name, panels
from flumeloads.theory import METHODS
from flumeloads.theory.methods import Compared

_HEADER = ["Method", "Quantity", "Coefficients", "Events", "Bias", "Scatter", "Within 25 %", "Under-predicted"]
_METHOD = (
    "Each test is predicted with the published coefficients, and with those calibrated on the other tests only. Bias "
    "is the median of measured over predicted, and scatter the standard deviation of that ratio's logarithm. "
    "A formula for impacts takes each impact's measured rise time."
)


def validation_section(study: CampaignStudy) -> Section:
    if not study.held_out:
        return Section("Validation", [])
    blocks: list[Block] = [Paragraph(_METHOD, quiet=True), _table(study, ALL_TESTS, True)]
    if (outside := _table(study, ALL_TESTS, False)).rows:
        blocks.append(Folded("Events outside a method's range", [outside]))
    for group in dict.fromkeys(row["group"] for row in study.scores if row["group"] != ALL_TESTS):
        blocks.append(Folded(f"{group}, calibrated on the group's other tests", [_table(study, group, True)]))
    main = {method: quantity for method, quantity in reversed(study.held_out)}
    for method, quantity in reversed(main.items()):
        if METHODS[method].compared is not Compared.BREAKER_HEIGHTS:
            caption = (
                f"{method_name(method)}: {quantity_name(quantity)}, and measured over predicted against d/L and H/L."
            )
            draw = partial(_draw, study.held_out[method, quantity], quantity)
            blocks.append(Chart(f"validation_{method}", caption, draw, 2.6))
    return Section("Validation", blocks)


def _table(study: CampaignStudy, group: str, in_range: bool) -> TextTable:
    rows = [
        [method_name(row["method"]), quantity_name(row["quantity"]), row["coefficients"], row["count"]]
        + [row.get("bias"), row.get("scatter")]
        + [percent(row.get(share)) for share in ("share_within_25_percent", "share_under_predicted")]
        for row in study.scores
        if row["group"] == group and row["in_range"] == in_range
    ]
    return TextTable(_HEADER, rows, "Events within each method's range." if in_range else "")


def _clouds(table: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, Floats, str, str, bool]]:
    for in_range in (False, True):
        for name, color in (("published", ORANGE), ("calibrated", BLUE)):
            events = table[(table["in_range"] == in_range) & (table[name] > 0) & (table["measured"] > 0)]
            label = name.capitalize() + ("" if in_range else ", out of range")
            yield events, events[name].to_numpy(), color, label, not in_range


def _draw(table: pd.DataFrame, quantity: str, sheet: Sheet) -> None:
    against, by_depth, by_steepness = panels(sheet, 3, gap_in=0.62, left_in=0.62, right_in=0.15)
    unit = DisplayUnit.fitting(unit_of(quantity), table["measured"])
    for events, predicted, color, label, hollow in _clouds(table):
        ratio, marker = events["measured"] / predicted, "s" if color == ORANGE else "o"
        for axes, x, y in (
            (against, unit(predicted), unit(events["measured"])),
            (by_depth, events["relative_depth"], ratio),
            (by_steepness, events["steepness"], ratio),
        ):
            plot_points(axes, x, y, color, label, hollow=hollow, marker=marker)
    plot_agreement(against, *(unit(table[name]) for name in ("measured", "published", "calibrated")))
    against.set(xlabel=unit.label("Predicted"), ylabel=unit.label("Measured"))
    logarithmic(against, "x")
    logarithmic(against, "y")
    _finish_ratios(by_depth, "Relative depth $d/L$ (–)")
    _finish_ratios(by_steepness, "Steepness $H/L$ (–)")
    legend(sheet)


def _finish_ratios(axes: Axes, label: str) -> None:
    if not axes.lines:
        axes.text(0.5, 0.7, "The waves are unknown", color=GREY, ha="center", transform=axes.transAxes)
    ratios = np.concatenate([[0.8, 1.25], *(line.get_ydata() for line in axes.lines)])
    axes.axhline(1, color=INK, linewidth=0.7, zorder=1)
    axes.set(xlabel=label, ylabel="Measured / predicted (–)", ylim=(ratios.min() / 1.1, ratios.max() * 1.1))
    axes.set_xlim(0, 1.05 * axes.get_xlim()[1])
    axes.locator_params(axis="x", nbins=4)
    logarithmic(axes, "y")
    if ratios.max() / ratios.min() < 4:
        axes.yaxis.set_major_locator(FixedLocator([0.33, 0.5, 0.65, 0.8, 1, 1.25, 1.5, 2, 3]))
