"""A run in a few lines, for the terminal."""

import re
from collections import Counter
from typing import Any, get_args

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.findings import Severity
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events.load_types import LOAD_TYPES
from flumeloads.pipeline.loads.units import PER_METRE, WHOLE_BODY
from flumeloads.pipeline.statistics.result import DESIGN_PROBABILITY


def digest(summary: dict[str, Any], tables: dict[str, pd.DataFrame]) -> str:
    return "\n".join([summary["name"], *(f"  {label:<10} {text}" for label, text in digest_rows(summary, tables))])


def digest_rows(summary: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[tuple[str, str]]:
    lines = [
        ("Record", _record(summary)),
        ("Waves", _waves(summary["waves"])),
        *_events(summary, tables["events"]),
        ("Weibull", summary["weibull"] and _weibull(summary["weibull"])),
        ("Peaks", summary.get("regular_peaks") and _regular(summary["regular_peaks"])),
        *(("Theory" if place == 0 else "", line) for place, line in enumerate(_theory(tables["comparison"]))),
        *_paper_lines(summary),
        ("Findings", _findings(summary["findings"])),
    ]
    return [(label, text) for label, text in lines if text]


def _number(value: float | None) -> str:
    if value is None or np.isnan(value):
        return "unknown"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.3g}"


def _findings(findings: list[dict[str, str]]) -> str:
    counts = Counter(finding["severity"] for finding in findings)
    text = ", ".join(f"{counts[name]} {name}" for name in get_args(Severity) if counts[name])
    return f"{text}; summary.json and the report list them" if text else "none"


def _record(summary: dict[str, Any]) -> str:
    record, water = summary["record"], summary["water"]
    depth = "" if water["depth_m"] is None else f"depth {water['depth_m']:.4g} m, "
    return (
        f"{_number(record['end_s'] - record['start_s'])} s at {_number(record['rate_hz'])} Hz; "
        f"{depth}density {water['density_kg_m3']:.6g} kg/m³"
    )


def _waves(waves: dict[str, Any]) -> str:
    labels = {"hm0_m": "Hm0 {} m", "peak_period_s": "Tp {} s", "incident_hm0_m": "incident Hm0 {} m"}
    labels["reflection_coefficient"] = "reflection {}"
    return ", ".join(label.format(_number(waves[key])) for key, label in labels.items() if waves[key] is not None)


def _events(summary: dict[str, Any], events: pd.DataFrame) -> list[tuple[str, str]]:
    counts, loads = summary["events"], summary["loads"]
    if loads is None:
        return []
    kinds = [f"{counts[name]} {name.replace('_', ' ')}" for name in reversed(LOAD_TYPES)]
    lines = [("Events", f"{counts['count']}: {', '.join(kinds)}")]
    if loads["largest_event"]:
        row, units = loads["largest_event"] - 1, PER_METRE if loads["per_metre"] else WHOLE_BODY
        force = events[f"peak_force_{units.force}"][row]
        size = (
            f"{_number(events['peak_pressure_pa'][row])} Pa"
            if np.isnan(force)
            else f"{_number(force)} {units.text('force')}"
        )
        lines.append(("Largest", f"{size} at {events['peak_time_s'][row]:.3f} s (event {row + 1})"))
    return lines


def _weibull(fit: dict[str, Any]) -> str:
    design = next(quantile for quantile in fit["quantiles"] if quantile["probability"] == DESIGN_PROBABILITY)
    value, low, high = (_number(design[key]) for key in ("value", "low", "high"))
    share = f"{100 * DESIGN_PROBABILITY:g} %"
    if not design.get("for_design", True):
        return f"{fit['variable']} of {fit['count']} events: gives no design value at {share}"
    return f"{fit['variable']} of {fit['count']} events: {share} under {value} (95 % interval {low} to {high})"


def _regular(peaks: dict[str, Any]) -> str:
    figures = f"mean {_number(peaks['mean'])}, standard deviation {_number(peaks['standard_deviation'])}"
    return f"{peaks['variable']} of {peaks['count']} regular waves: {figures}"


def _theory(comparison: pd.DataFrame) -> list[str]:
    lines, seen = [], set()
    for row in to_rows(comparison.sort_values("ratio", key=pd.isna, kind="stable")):
        share = row["quantity"] == "share_under_curve"
        if row["count"] and (share or row["method"] not in seen):
            seen.add(row["method"])
            if share:
                text = f"{row['measured']:.0%} of the {row['count']} impacts lie under its curve"
            elif np.isnan(row["ratio"]):
                text = f"predicts {row['quantity']} = {_number(row['predicted'])}"
            else:
                text = f"measured / predicted {row['quantity']} = {row['ratio']:.2f}, {which_events(row)}"
            lines.append(f"{row['method']:<17} {text}{'' if row['in_range'] or share else ' (outside its range)'}")
    return lines


def which_events(row: dict[str, Any]) -> str:
    """Of a row of the comparison, such as "mean of 36 non-impact waves"."""
    statistic = {"max": "largest"}.get(row["statistic"], row["statistic"].replace("_", " "))
    events = row.get("events") or "events"
    if row["count"] == 1:
        return "1 " + re.sub(r"s\b", "", events, count=1)
    return f"{statistic} of {row['count']:,} {events}"


def _paper_lines(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """Labels and their texts."""
    lines = []
    if (design := summary.get("design_diagram")) and StoredRun(summary, {}).from_swash:
        total = f"; {design['total_force_n']:,.0f} N in all" if design["total_force_n"] else ""
        slam = f"slam of {design['slamming_pressure_pa']:,.0f} Pa under a crest of {design['crest_m']:.3g} m"
        lines.append(("Design", slam + total))
    if breaking := summary.get("breaking"):
        lines.append(("Breaking", f"{breaking['at_pier']} of {breaking['waves']} waves at the pile"))
    if fit := summary.get("morison_fit"):
        lines.append(("Morison", f"C_D {fit['drag_coefficient']:.2f}, C_M {fit['inertia_coefficient']:.2f}"))
    if slamming := summary.get("slamming"):
        lines.append(("Slamming", f"median λ C_s {slamming['curling_slamming_product']['median']:.2f}"))
    if test := summary.get("regular_waves"):
        found = f"{test['mass_coefficient']:.3f}" if test["accepted"] else "unknown, as the test is rejected"
        lines.append(("Regular", f"mass coefficient {found}; theory {test['predicted_mass_coefficient']:.3f}"))
    if standing := summary.get("standing_wave"):
        lines.append(("Standing", f"{standing['closest']} comes closest to the phase-averaged force"))
    if stability := summary.get("stability"):
        lines += _stability(stability)
    if shock := summary.get("shock_spectrum"):
        units = PER_METRE if summary["loads"]["per_metre"] else WHOLE_BODY
        static = f"{_number(shock[f'max_static_force_{units.force}'])} {units.text('force')}"
        where = f"at a natural period of {_number(shock['worst_period_s'])} s, damping {shock['damping_ratio']:g}"
        peak = f"{_number(shock[f'peak_force_{units.force}'])} {units.text('force')}"
        lines.append(("Shock", f"equivalent static force up to {static}, {where}"))
        lines.append(("", f"of impacts only ({shock['impacts']:,}), whose largest peak is {peak}"))
    return lines


def _stability(found: dict[str, Any]) -> list[tuple[str, str]]:
    sliding, overturning = found["sliding_safety_factor"], found["overturning_safety_factor"]
    uplift = {"measured": "measured", "goda": "Goda's", "none": "no"}[found["uplift_source"]]
    least = (
        f"{_number(sliding['min'])} against sliding, {_number(overturning and overturning['min'])} against overturning"
    )
    moved = f"{'at least ' * found['is_lower_bound']}{_number(found['total_sliding_m'])} m in all"
    passing = f"{found['sliding_events']} of {sliding['count']} events pass the limit"
    tips = f"; it tips in {found['tipping_events']}" if found["tipping_events"] else ""
    return [("Safety", f"least {least}, with {uplift} uplift"), ("Sliding", f"{moved}; {passing}{tips}")]
