"""A run in a few lines, for the terminal."""

import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.comparison.key_results import KEY_RESULTS
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.comparison.tables import FEW_WAVES
from flumeloads.pipeline.loads.events.flags import LOAD_TYPES
from flumeloads.pipeline.loads.rule import PER_METRE, WHOLE_BODY
from flumeloads.pipeline.statistics.result import DESIGN_PROBABILITY
from flumeloads.theory import METHODS
from flumeloads.theory.glossary import split_unit

_MOST_COMPARISONS = 3
_FORCES = {
    "force_1_250_n": "F_1/250",
    "force_2_percent_n": "F_2%",
    "steady_force_n": "steady mean",
    "min_force_n": "lowest",
}
_OTHER_LOADS = {"max_moment_nm": "moment", "max_pressure_pa": "pressure", "uplift_at_max_force_n": "uplift at the peak"}


def digest(summary: dict[str, Any], tables: dict[str, pd.DataFrame], verbose: bool = False) -> str:
    """The run's name over its `digest_rows`."""
    rows = digest_rows(summary, tables, verbose)
    return "\n".join([summary["name"], *(f"  {label:<10} {text}" for label, text in rows)])


def digest_rows(summary: dict[str, Any], tables: dict[str, pd.DataFrame], verbose: bool) -> list[tuple[str, str]]:
    """Labels and their texts. Unless `verbose`, the last row counts what is left out. Serious findings are not here."""
    comparison, findings = tables["comparison"], [f for f in summary["findings"] if f["severity"] != "serious"]
    theory, further = _theory(comparison if verbose else _telling(comparison)), _further(summary)
    rows = [
        ("Record", _record(summary)),
        ("Deck", " ".join(step["note"] for step in summary["steps"] if step["step"] == "deck")),
        ("Waves", _waves(summary["waves"])),
        *_events(summary, tables["events"]),
        *_key_results(summary, tables),
        *_asked_for(summary),
        *(("Theory" if place == 0 else "", line) for place, line in enumerate(theory)),
    ]
    if verbose:
        rows += [*further, *((f["severity"].capitalize(), f"{f['message']} [{f['code']}]") for f in findings)]
    else:
        counts = Counter(finding["severity"] for finding in findings)
        counts["other comparison"] = len(_theory(comparison)) - len(theory)
        counts["further result"] = sum(bool(label) for label, _ in further)
        rest = ", ".join(f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count)
        rows.append(("More", rest and f"{rest}: see the report, or give --verbose"))
    return [(label, text) for label, text in rows if text]


def _number(value: float | None) -> str:
    if value is None or np.isnan(value):
        return "unknown"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.3g}"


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


def _key_results(summary: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[tuple[str, str]]:
    def listed(table: str, labels: dict[str, str]) -> str:
        row = {name.removesuffix("_per_m"): (value, name) for name, value in to_rows(tables[table])[0].items()}
        known = [(label, *row[key]) for key, label in labels.items() if key in row and pd.notna(row[key][0])]
        return ", ".join(f"{label} {_number(value)} {split_unit(name)[1]}" for label, value, name in known)

    if not summary["loads"] or not summary["loads"]["largest_event"] or KEY_RESULTS not in tables:
        return []
    rows = [("", listed(KEY_RESULTS, _OTHER_LOADS)), ("Forces", listed(KEY_RESULTS, _FORCES))]
    if (prototype := f"prototype_{KEY_RESULTS}") in tables:
        labels = {"max_force_n": "largest", **{key: _FORCES[key] for key in ("force_1_250_n", "steady_force_n")}}
        rows.append(("Prototype", f"at 1:{summary['case']['scale']['length']:g}, {listed(prototype, labels)}"))
    return rows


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


def _telling(comparison: pd.DataFrame) -> pd.DataFrame:
    """The force ratios that are in range and rest on enough waves: the leading methods first, then the most waves."""
    rows = comparison[comparison["quantity"].str.startswith("force_") & comparison["ratio"].notna()]
    rows = rows[rows["in_range"].eq(True) & (rows["count"] >= FEW_WAVES)].drop_duplicates("method")
    leading = [name in METHODS and METHODS[name].leading for name in rows["method"]]
    return rows.iloc[np.lexsort((-rows["count"], np.logical_not(leading)))[:_MOST_COMPARISONS]]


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


def _asked_for(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """What a SWASH pier is run for, and what a caisson's mass is given for."""
    lines = _stability(stability) if (stability := summary.get("stability")) else []
    if (design := summary.get("design_diagram")) and StoredRun(summary, {}).from_swash:
        total = f"; {design['total_force_n']:,.0f} N in all" if design["total_force_n"] else ""
        slam = f"slam of {design['slamming_pressure_pa']:,.0f} Pa under a crest of {design['crest_m']:.3g} m"
        lines.append(("Design", slam + total))
    return lines


def _further(summary: dict[str, Any]) -> list[tuple[str, str]]:
    lines = [("Weibull", _weibull(fit))] if (fit := summary["weibull"]) else []
    if peaks := summary.get("regular_peaks"):
        lines.append(("Peaks", _regular(peaks)))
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
