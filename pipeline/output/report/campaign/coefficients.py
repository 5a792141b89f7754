"""The calibrated values, beside the published ones."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from flumeloads.pipeline.campaign.calibration.fits import ENVELOPE_SHARE
from flumeloads.pipeline.campaign.study import CampaignStudy
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, PALE, plain_text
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
from flumeloads.pipeline.output.report.quantities import UNKNOWN, number, percent, quantity_name
from flumeloads.pipeline.output.report.style import Sheet, legend, method_name, panels
from flumeloads.theory import DESIGN_COEFFICIENTS
from flumeloads.theory.impacts.breaker_types import TABLE_1
from flumeloads.theory.impacts.klammer import FALL_RATE_PER_S, FALL_S
from flumeloads.theory.piles.morison import DRAG_COEFFICIENT, INERTIA_COEFFICIENT
from flumeloads.theory.piles.slam import CURLING_FACTOR
from flumeloads.theory.piles.wienke import SLAMMING_COEFFICIENT

_COEFFICIENTS = {
    "k": ("Mass parameter k", "$k$", DESIGN_COEFFICIENTS.k),
    "k_rfh": ("Shape of the rise k_{rFh}", "$k_{rFh}$", DESIGN_COEFFICIENTS.k_rfh),
    "k_dfh": ("Shape of the fall k_{dFh}", None, None),
    "impulse_ratio": ("Impulse ratio I_{rFh} / I_{dFh}", None, None),
    "drag_coefficient": ("Drag coefficient C_{d}", "$C_d$", DRAG_COEFFICIENT),
    "inertia_coefficient": ("Inertia coefficient C_{m}", "$C_m$", INERTIA_COEFFICIENT),
    "curling_factor": ("Curling factor λ", r"$\lambda$", CURLING_FACTOR),
    "slamming_coefficient": ("Slamming coefficient C_{s}", "$C_s$", SLAMMING_COEFFICIENT),
    "curling_slamming_product": ("λ C_{s}", r"$\lambda C_s$", CURLING_FACTOR * SLAMMING_COEFFICIENT),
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
_MOST_NAMES, _MOST_GROUPS = 40, 30


def interval_text(estimate: dict[str, Any]) -> str:
    return UNKNOWN if estimate["low"] is None else f"{number(estimate['low'])} to {number(estimate['high'])}"


def coefficients_section(study: CampaignStudy) -> Section:
    calibration = study.calibration
    if not (tables := _tables(calibration)):
        return Section("Calibration", [])
    method = (
        "Coefficients and model factors are medians over the sound events. Their 95 % intervals come from resampling "
        f"whole tests. An envelope lies above {percent(ENVELOPE_SHARE)} of the impacts. calibration.json holds it all."
    )
    blocks: list[Block] = [Paragraph(method, quiet=True), *tables]
    if drawn := [name for name, (_, symbol, _) in _COEFFICIENTS.items() if symbol and calibration[name]]:
        caption = "Each test's median and middle half, with the pooled median and its 95 % interval."
        blocks.append(Chart("coefficients", caption, partial(_draw, study, drawn), 1.5 + 1.3 * len(drawn)))
    for grouping, groups in calibration["groups"].items():
        blocks += [Heading(f"By {grouping}"), _group_table(grouping, groups)]
        blocks += _table_1(groups) if grouping == "breaker_type" else []
        for value, group in list(groups.items())[:_MOST_GROUPS]:
            blocks.append(Folded(f"{grouping}={value}", [*_tables(group), Warnings(group["warnings"])]))
    return Section("Calibration", blocks)


def _tables(calibration: dict[str, Any]) -> list[Block]:
    header = ["Coefficient", "Value", "95 % interval", "Published", "Events", "Tests"]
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
        TextTable(header, list(_coefficient_rows(calibration))),
        TextTable(
            ["Coefficient", "Non-exceedance", "Value", "95 % interval"],
            quantiles,
            symbols("Design quantiles. The force grows with k, and falls with k_{rFh}."),
        ),
        TextTable(
            ["Method", "Quantity", "Model factor", "95 % interval", "Scatter", "In range", "Events", "Tests", "Of"],
            factors,
            "Model factors: measured over published. Scatter is the standard deviation of the ratio's logarithm.",
        ),
    ]
    return [table for table in tables if table.rows]


def _coefficient_rows(calibration: dict[str, Any]) -> Iterator[list[object]]:
    entries = [(label, (name,), published) for name, (label, _, published) in _COEFFICIENTS.items()]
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


def _draw(study: CampaignStudy, names: list[str], sheet: Sheet) -> None:
    everyone = np.ones(len(study.evidence.tests), bool)
    samples = {name: study.evidence.known(everyone, name) for name in names}
    tests = np.unique(np.concatenate([events["test"] for events in samples.values()]))
    named = len(tests) <= _MOST_NAMES
    every = panels(sheet, rows=len(names), row_gap_in=0.15, bottom_in=1.05 if named else 0.5, sharex=True)
    for axes, name in zip(every, names, strict=True):
        events, fit = samples[name], study.calibration[name]
        own = np.unique(events["test"])
        quartiles = np.array([np.percentile(events[name][events["test"] == test], [25, 50, 75]) for test in own])
        places = tests.searchsorted(own)
        axes.vlines(places + 1, quartiles[:, 0], quartiles[:, 2], color=BLUE, linewidth=1)
        axes.plot(places + 1, quartiles[:, 1], "o", color=BLUE, label="Test")
        axes.axhline(fit["value"], color=INK, linewidth=1, label="Pooled")
        if fit["low"] is not None and fit["high"] is not None:
            axes.axhspan(fit["low"], fit["high"], color=PALE, zorder=0, label="95 % interval")
        axes.axhline(_COEFFICIENTS[name][2] or 0, color=GREY, linestyle="--", label="Published")
        axes.set_ylabel(f"{_COEFFICIENTS[name][1]} (–)")
    if named:
        labels = [plain_text(study.evidence.tests[test].name, 18) for test in tests.tolist()]
        every[-1].set_xticks(range(1, len(tests) + 1), labels, rotation=55, ha="right", rotation_mode="anchor")
    else:
        every[-1].set_xlabel("Test, in order of name")
    legend(sheet)
