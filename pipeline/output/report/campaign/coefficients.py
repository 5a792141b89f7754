"""The calibrated values beside the published ones, and Klammer's figures 6, 8 and 9 for the pooled impacts."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.coefficients import ENVELOPE_SHARE
from flumeloads.pipeline.campaign.validation import published_values
from flumeloads.pipeline.common.arrays import QUARTILES, Floats
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, PALE, VERMILION, logarithmic, plain_text
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.output.report.campaign.validation import interval_text, plot_points
from flumeloads.pipeline.output.report.page import (
    Block,
    Chart,
    Folded,
    Heading,
    Paragraph,
    Section,
    TextTable,
    Warnings,
    symbols,
)
from flumeloads.pipeline.output.report.quantities import DisplayUnit, number, percent, quantity_name, unit_of
from flumeloads.pipeline.output.report.style import Sheet, legend, method_name, panels
from flumeloads.pipeline.statistics.result import draw_fit
from flumeloads.theory import DESIGN_COEFFICIENTS, triangle_duration
from flumeloads.theory.impacts.breaker_types import TABLE_1
from flumeloads.theory.impacts.klammer import FALL_RATE_PER_S, FALL_S, FORCE_CONSTANT
from flumeloads.theory.piles.slam import CURLING_FACTOR
from flumeloads.theory.piles.wienke import SLAMMING_COEFFICIENT

_COEFFICIENTS = {
    "k": ("Mass parameter k", "$k$"),
    "k_rfh": ("Shape of the rise k_{rFh}", "$k_{rFh}$"),
    "k_dfh": ("Shape of the fall k_{dFh}", None),
    "impulse_ratio": ("Impulse ratio I_{rFh} / I_{dFh}", None),
    "drag_coefficient": ("Drag coefficient C_{d}", "$C_d$"),
    "inertia_coefficient": ("Inertia coefficient C_{m}", "$C_m$"),
    "curling_factor": ("Curling factor λ", r"$\lambda$"),
    "slamming_coefficient": ("Slamming coefficient C_{s}", "$C_s$"),
    "curling_slamming_product": ("λ C_{s}", r"$\lambda C_s$"),
}
_EQ_22 = 2.24
_LAWS = (
    ("Force law, best fit: coefficient", ("force_law", "best_fit", "coefficient"), None),
    ("Force law: exponent", ("force_law", "best_fit", "exponent"), -1.0),
    ("Force law, envelope: coefficient", ("force_law", "envelope", "coefficient"), None),
    ("Envelope with exponent −1: coefficient", ("force_law", "inverse_envelope", "coefficient"), _EQ_22),
    ("Duration law: amplitude (s)", ("duration_law", "amplitude_s"), FALL_S),
    ("Duration law: rate (1/s)", ("duration_law", "rate_per_s"), FALL_RATE_PER_S),
)
_RELATIVE_FORCE = r"Relative force $F_{h,max}\,/\,\rho g H_b^2$ (–)"
_MOST_NAMES, _MOST_GROUPS = 40, 30


def _published(runs: Sequence[StoredRun]) -> dict[str, list[float]]:
    """The values with which the validation predicted these tests, so for k those of their breaker types."""
    walls = [run for run in runs if run.setting.structure.kind != "pile"]
    values = published_values(walls, "klammer") | published_values(runs, "morison") | published_values(runs, "wienke")
    return values | {"curling_slamming_product": [CURLING_FACTOR * SLAMMING_COEFFICIENT]}


def coefficients_section(calibration: dict[str, Any], runs: Sequence[StoredRun], events: pd.DataFrame) -> Section:
    """`events` are the `pooled_events` of the runs."""
    if not (tables := _tables(calibration, runs)):
        return Section("Calibration", [])
    method = (
        "Coefficients are medians over the valid events, and model factors least-squares fits on the logarithm. Their "
        "95 % intervals come from leaving out one whole test at a time. The published values are those that were "
        f"validated. An envelope lies above {percent(ENVELOPE_SHARE)} of the impacts. calibration.json holds it all."
    )
    blocks: list[Block] = [Paragraph(method, quiet=True), *tables]
    if drawn := {
        name: calibration[name] for name, (_, symbol) in _COEFFICIENTS.items() if symbol and calibration[name]
    }:
        caption = "Each test's median and middle half, with the pooled median and its 95 % interval."
        blocks.append(Chart("coefficients", caption, partial(_draw, runs, events, drawn), 1.5 + 1.3 * len(drawn)))
    for grouping, groups in calibration["groups"].items():
        blocks += [Heading(f"By {grouping}"), _group_table(grouping, groups)]
        blocks += _table_1(groups) if grouping == "breaker_type" else []
        for value, group in list(groups.items())[:_MOST_GROUPS]:
            blocks.append(Folded(f"{grouping}={value}", [*_tables(group, runs), Warnings(group["warnings"])]))
    return Section("Calibration", blocks)


def _tables(calibration: dict[str, Any], runs: Sequence[StoredRun]) -> list[Block]:
    header = ["Coefficient", "Value", "95 % interval", "Published", "Events", "Tests"]
    published = _published([run for run in runs if run.name in calibration["tests"]])
    factors = [
        [method_name(method), quantity_name(quantity), fit["value"], interval_text(fit)]
        + [fit[key] for key in ("scatter", "in_range", "count", "tests", "events")]
        for method, each in calibration["model_factors"].items()
        for quantity, fit in each.items()
    ]
    quantiles = [
        [symbols(_COEFFICIENTS[name][0]), percent(q["probability"], 1), q["value"], interval_text(q)]
        for name, side in (("k", 1), ("k_rfh", -1))
        for q in (calibration[name] or {}).get("quantiles", ())
        if side * (q["probability"] - 0.5) > 0
    ]
    tables = [
        TextTable(header, list(_coefficient_rows(calibration, published))),
        TextTable(
            ["Coefficient", "Non-exceedance", "Value", "95 % interval"],
            quantiles,
            symbols("Design quantiles. The force grows with k, and falls with k_{rFh}."),
        ),
        TextTable(
            ["Method", "Quantity", "Model factor", "95 % interval", "Scatter", "In range", "Events", "Tests", "Of"],
            factors,
            "Model factors: measured over published. Each holds only for the events that gave it.",
        ),
    ]
    return [table for table in tables if table.rows]


def _coefficient_rows(calibration: dict[str, Any], used: dict[str, list[float]]) -> Iterator[list[object]]:
    texts = {name: " or ".join(map(number, values)) for name, values in used.items()}
    entries = [(label, (name,), texts.get(name)) for name, (label, _) in _COEFFICIENTS.items()]
    for label, path, published in (*entries, *_LAWS):
        if fit := calibration[path[0]]:
            estimate = fit
            for key in path[1:]:
                estimate = estimate[key]
            yield [symbols(label), estimate["value"], interval_text(estimate), published, fit["count"], fit["tests"]]


def _group_table(grouping: str, groups: dict[str, Any]) -> TextTable:
    names = [name for name, entry in _COEFFICIENTS.items() if entry[1] and any(g[name] for g in groups.values())]
    rows = [
        [value, len(group["tests"])]
        + [group[name] and f"{number(group[name]['value'])} ({interval_text(group[name])})" for name in names]
        for value, group in groups.items()
    ]
    return TextTable([grouping, "Tests", *(symbols(_COEFFICIENTS[name][0]) for name in names)], rows)


def _table_1(groups: dict[str, Any]) -> list[Block]:
    rows = [
        [kind, fit["count"], symbols(_COEFFICIENTS[name][0]), fit["value"], value, fit["value"] / value]
        for kind, published in TABLE_1.items()
        for name, value in published.items()
        if (fit := groups.get(kind, {}).get(name))
    ]
    header = ["Breaker type", "Impacts", "", "Measured", "Table 1", "Measured / Table 1"]
    return [TextTable(header, rows, "Beside Table 1 of Klammer, Kortenhaus and Oumeraci")] if rows else []


def _draw(runs: Sequence[StoredRun], events: pd.DataFrame, fits: dict[str, Any], sheet: Sheet) -> None:
    tests = np.unique(events.dropna(subset=list(fits), how="all")["test"])
    named, published = len(tests) <= _MOST_NAMES, {run.name: _published([run]) for run in runs}
    every = panels(sheet, rows=len(fits), row_gap_in=0.15, bottom_in=1.05 if named else 0.5, sharex=True)
    for axes, (name, fit) in zip(every, fits.items(), strict=True):
        own = events.dropna(subset=name).groupby("test")[name]
        low, middle, high = (own.quantile(share) for share in QUARTILES)
        places = tests.searchsorted(middle.index) + 1
        axes.vlines(places, low, high, color=BLUE, linewidth=1)
        axes.plot(places, middle, "o", color=BLUE, label="Test")
        axes.axhline(fit["value"], color=INK, linewidth=1, label="Pooled")
        if fit["low"] is not None and fit["high"] is not None:
            axes.axhspan(fit["low"], fit["high"], color=PALE, zorder=0, label="95 % interval")
        axes.plot(places, [published[test][name][0] for test in middle.index], "x", color=GREY, label="Published")
        axes.set_ylabel(f"{_COEFFICIENTS[name][1]} (–)")
    if named:
        labels = [plain_text(test, 18) for test in tests]
        every[-1].set_xticks(range(1, len(tests) + 1), labels, rotation=55, ha="right", rotation_mode="anchor")
    else:
        every[-1].set_xlabel("Test, in order of name")
    legend(sheet)


def laws_section(calibration: dict[str, Any], pooled: pd.DataFrame) -> Section:
    """The force law, the duration law and the Weibull, from the `pooled_events`."""
    alike = pooled[pooled["rise_time"] == calibration["rise_time"]]
    blocks: list[Block] = []
    if law := calibration["force_law"]:
        events = alike.dropna(subset=["relative_rise_time", "relative_force"])
        caption = f"Relative force against relative rise time ({calibration['rise_time'].replace('_', ' ')})."
        blocks.append(Chart("force_law", caption, partial(_draw_force, events, law)))
    if law := calibration["duration_law"]:
        events = alike.dropna(subset=["triangle_rise_time_s", "triangle_duration_s"])
        caption = "Duration against rise time of the equivalent triangle. "
        caption += "Klammer's eq. 23 is at the scale of the large flume."
        caption += "" if law["determined"] else " The fitted curve holds only among these rise times."
        blocks.append(Chart("duration_law", caption, partial(_draw_duration, events, law), 3.2))
    if fit := calibration["weibull"]:
        values = pooled[fit["variable"]][pooled["impulsive"] | (not pooled["impulsive"].any())].to_numpy()
        parameters = f"α = {number(fit['alpha'])}, β = {number(fit['beta'])}, γ = {number(fit['gamma'])}"
        caption = f"The pooled modified Weibull: {parameters}."
        rows = [
            [percent(q["probability"], 1), q["value"], interval_text(q) + "; no design value" * (not q["for_design"])]
            for q in fit["quantiles"]
        ]
        name = DisplayUnit(unit_of(fit["variable"])).label(quantity_name(fit["variable"]).capitalize())
        blocks.append(Chart("weibull", caption, partial(_draw_weibull, values[values > 0], fit)))
        blocks.append(TextTable(["Non-exceedance", name, "95 % interval"], rows))
    return Section("Pooled laws", blocks)


def _draw_force(events: pd.DataFrame, law: dict[str, Any], sheet: Sheet) -> None:
    (axes,) = panels(sheet)
    positive = (events["relative_rise_time"] > 0) & (events["relative_force"] > 0)
    rise = events["relative_rise_time"][positive]
    plot_points(axes, rise, events["relative_force"][positive], BLUE, "Impacts")
    ends = np.array([rise.min(), rise.max()])
    for name, dashes in (("best_fit", "-"), ("envelope", "--")):
        size, exponent = (law[name][part]["value"] for part in ("coefficient", "exponent"))
        label = f"{name.replace('_', ' ').capitalize()}: ${size:.3g}\\,x^{{{exponent:.2f}}}$"
        axes.plot(ends, size * ends**exponent, dashes, color=INK, label=label)
    published = FORCE_CONSTANT * DESIGN_COEFFICIENTS.k / DESIGN_COEFFICIENTS.k_rfh
    axes.plot(ends, published / ends, "-.", color=VERMILION, label="Klammer's eq. 22")
    axes.set(xlabel=r"Relative rise time $x = t_{rFh}\,/\,\sqrt{d_b/g}$ (–)", ylabel=_RELATIVE_FORCE)
    logarithmic(axes, "x")
    logarithmic(axes, "y")
    legend(sheet)


def _draw_duration(events: pd.DataFrame, law: dict[str, Any], sheet: Sheet) -> None:
    (axes,) = panels(sheet)
    rise_s = events["triangle_rise_time_s"]
    rise, whole = DisplayUnit.fitting("s", rise_s), DisplayUnit.fitting("s", events["triangle_duration_s"])
    plot_points(axes, rise(rise_s), whole(events["triangle_duration_s"]), BLUE, "Impacts")
    times_s = np.linspace(rise_s[rise_s > 0].min(), rise_s.max(), 100)
    fall_s = -law["amplitude_s"]["value"] * np.expm1(-law["rate_per_s"]["value"] * times_s)
    axes.plot(rise(times_s), whole(times_s + fall_s), color=INK, label="Fitted")
    axes.plot(rise(times_s), whole(triangle_duration(times_s)), "-.", color=VERMILION, label="Klammer's eq. 23")
    axes.set(xlabel=rise.label("Rise time $t_r$"), ylabel=whole.label("Duration $t_d$"), xlim=(0, None), ylim=(0, None))
    legend(sheet)


def _draw_weibull(values: Floats, fit: dict[str, Any], sheet: Sheet) -> None:
    (axes,), unit = panels(sheet), DisplayUnit.fitting(unit_of(fit["variable"]), values)
    draw_fit(axes, values, fit, unit.size)
    axes.set_xlabel(unit.label(quantity_name(fit["variable"]).capitalize()) if unit.text else _RELATIVE_FORCE)
    legend(sheet)
