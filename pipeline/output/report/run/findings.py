"""The warnings, and how each theory fared."""

from typing import Any

import numpy as np

from flumeloads.pipeline.common.findings import Severity
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.output.digest import which_events
from flumeloads.pipeline.output.report.page import Beside, Block, Folded, Paragraph, Section, TextTable, Warnings
from flumeloads.pipeline.output.report.quantities import UNKNOWN, counted, percent, quantity, unit_of
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import method_name

_OPEN_WARNINGS = 12
_CHARACTERS_PER_METHOD = 110
"""Of warnings. More than that take less height above the table of theories than beside it."""
_AGREEMENT = 0.05


def messages(run: Run, severity: Severity) -> list[str]:
    """The findings of one severity, each with its code."""
    return [f"{each['message']} [{each['code']}]" for each in run.summary["findings"] if each["severity"] == severity]


def findings_section(run: Run) -> Section:
    """The cautions and notes, beside a verdict on each theory."""
    warnings, table = messages(run, "caution"), run.comparison.table
    cautions: list[Block] = [Warnings(warnings[:_OPEN_WARNINGS])] if warnings else []
    if more := warnings[_OPEN_WARNINGS:] + messages(run, "note"):
        cautions.append(Folded(counted(len(more), "more finding"), [Warnings(more, "More findings")]))
    verdicts, methods = _verdicts(run), len(set(table["method"][table["count"] > 0]))
    if cautions and verdicts and sum(map(len, warnings)) <= _CHARACTERS_PER_METHOD * methods:
        return Section("Findings", [Beside([cautions, verdicts])])
    return Section("Findings", [*cautions, *verdicts])


def _verdicts(run: Run) -> list[Block]:
    """A line for each method, from its main quantity. Methods that fail for one reason share a line."""
    if not len(run.by_size):
        return []
    rows, main, unapplied = to_rows(run.comparison.table), dict[str, dict[str, Any]](), dict[str, list[str]]()
    for row in rows:
        if row["method"] not in main or np.isnan(main[row["method"]]["ratio"]) > np.isnan(row["ratio"]):
            main[row["method"]] = row
    shares = {row["method"]: row["measured"] for row in rows if row["quantity"] == "share_under_curve"}
    lines = []
    for method, row in main.items():
        if row["count"]:
            verdict = _verdict(row, shares.get(method)) + _range(run, row)
            lines.append([method_name(method), f"{row['ratio']:.2f}".replace("nan", UNKNOWN), verdict])
        else:
            unapplied.setdefault(row["note"].removeprefix("Not applied: "), []).append(method_name(method))
    blocks: list[Block] = [TextTable(["Theory", "Measured\u00a0/ predicted", "How it fared"], lines)]
    if len(unapplied) == 1 and not lines:
        return [Paragraph(f"No theory could be applied: {next(iter(unapplied))}")]
    return blocks + [Paragraph(f"Not applied ({', '.join(names)}): {why}", True) for why, names in unapplied.items()]


def _verdict(row: dict[str, Any], share_under: float | None) -> str:
    ratio, what = row["ratio"], row["quantity"].split("_")[0]
    if share_under is not None:
        text = f"{percent(share_under)} of the {row['count']:,} impacts lie under its curve"
    elif np.isnan(ratio):
        level = f" at {100 * float(row['statistic'][9:]):g}\u00a0%" if row["statistic"].startswith("quantile_") else ""
        text = f"Predicts {quantity(row['predicted'], unit_of(row['quantity']))}{level}; not comparable"
    elif row["quantity"] == "breaker_height_m":
        text = f"Impacting waves are {percent(ratio)} of its limit"
    elif abs(ratio - 1) <= _AGREEMENT:
        text = f"Within {percent(_AGREEMENT)} of the measured {what}"
    else:
        text = f"Measured {what} is {percent(abs(ratio - 1))} {'higher' if ratio > 1 else 'lower'}"
    return text if share_under is not None or np.isnan(ratio) else f"{text} ({which_events(row)})"


def _range(run: Run, row: dict[str, Any]) -> str:
    outside, total = run.out_of_range(row["method"])
    return "" if row["in_range"] else "; out of range" + (f" for {outside} of {total}" if outside < total else "")
