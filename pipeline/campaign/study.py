"""What the finished tests say together: their key results, their events, the calibration and its validation."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.calibration_file import FORMAT_VERSION, OF_A_WALL, PAIRING_VERSION
from flumeloads.pipeline.campaign.coefficients import calibration_of, pooled_events, wall_impacts
from flumeloads.pipeline.campaign.listing import ListedTest, group_of
from flumeloads.pipeline.campaign.table import Key
from flumeloads.pipeline.campaign.validation import ALL_TESTS, PREDICTIONS, published_predictions, scores, validate
from flumeloads.pipeline.common.catalogue import columns_at, description_of
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.tables import from_rows, scaled, stacked
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.comparison.key_results import KEY_RESULTS, key_tables
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.theory.glossary import split_unit

TESTS = "tests"
"""The folder that holds each test's own results, and the table that lists them."""
DIAGRAMS = "pressure_diagrams"
_TEST_COLUMNS = ("name", "status", "cause", "source", "folder", "structure", "events", "impacts", "k", "k_rfh")
_LAST_COLUMNS = ("serious_findings", "warnings")


@dataclass(frozen=True)
class CampaignStudy:
    tables: dict[str, pd.DataFrame]
    """By the stems of their files."""
    calibration: dict[str, Any]


def make_study(
    listed: list[ListedTest], groupings: dict[str, list[Key]], runs: list[StoredRun], log: Log
) -> CampaignStudy:
    """`runs` are the tests that ran. They are pooled by name, so that their order changes no number."""
    entries, by_name = {entry.name: entry for entry in listed}, sorted(runs, key=lambda run: run.name)
    depths_m = {run.name: run.summary["water"]["depth_m"] for run in by_name}
    groups = {
        name: {grouping: group_of(entries[name], keys, depth_m) for grouping, keys in groupings.items()}
        for name, depth_m in depths_m.items()
    }
    _warn_of_repeats(by_name, entries, log)
    if failed := [entry.name for entry in listed if entry.cause]:
        log.warn("tests_failed", f"{len(failed)} of {len(listed)} tests failed, and are not in the results.")

    events, published = pooled_events(by_name), published_predictions(by_name)

    def calibrated(members: list[StoredRun]) -> tuple[dict[str, Any], pd.DataFrame]:
        own, predictions = (table[table["test"].isin([run.name for run in members])] for table in (events, published))
        validated, factors = validate(members, own, predictions)
        return calibration_of(members, own, factors), validated

    overall, predictions = calibrated(by_name)
    scored, by_group = list(scores(by_name, predictions, ALL_TESTS)), defaultdict[str, dict[str, Any]](dict)
    for grouping in groupings:
        for value in sorted({own[grouping] for own in groups.values()}, key=_natural):
            members = [run for run in by_name if groups[run.name][grouping] == value]
            found = calibrated(members) if len(members) < len(runs) else (overall, predictions)
            by_group[grouping][value] = found[0]
            scored += scores(members, found[1], f"{grouping}={value}")
    calibration = {"format_version": FORMAT_VERSION, "version": VERSION, "pairing_version": PAIRING_VERSION, **overall}
    calibration |= {"warnings": log.warnings + overall["warnings"], "groups": by_group}
    tables = {
        **key_results(runs, {entry.name: entry.labels for entry in listed}),
        TESTS: _tests(listed, {run.name: run for run in runs}, groups),
        "events": _events(by_name, groups),
        "validation": from_rows(scored, "campaign/validation.csv"),
        "predictions": predictions[list(columns_at(PREDICTIONS))],
    }
    return CampaignStudy(tables, plain(calibration))


def key_results(runs: Sequence[StoredRun], labels: dict[str, dict[str, str]]) -> dict[str, pd.DataFrame]:
    """The tests' key results and pressure diagrams; those of the tests that have a scale also at the prototype's."""
    parts = defaultdict(list, {KEY_RESULTS: [from_rows([], f"run/{KEY_RESULTS}.csv")]})
    for run in runs:
        row = key_tables(run)[KEY_RESULTS]
        for place, (name, text) in enumerate(labels.get(run.name, {}).items(), 1):
            own = f"label.{name}" if description_of(f"run/{KEY_RESULTS}.csv", name) else name
            row.insert(place, own, _label_value(name, text))
        tables = {KEY_RESULTS: row}
        if len(diagram := run.tables.get(DIAGRAMS, pd.DataFrame())):
            tables[DIAGRAMS] = diagram.assign(test=run.name)[["test", *diagram.columns]]
        for stem, table in tables.items():
            parts[stem].append(table)
            if run.scale:
                parts[f"prototype_{stem}"].append(scaled(table, *run.scale))
    return {stem: stacked(tables) for stem, tables in parts.items()}


def _label_value(name: str, text: str) -> float | str | None:
    """A label whose name ends in a unit is a quantity, and is scaled like any other."""
    try:
        return float(text or "nan") if split_unit(name)[1] else text or None
    except ValueError:
        return text


def _warn_of_repeats(runs: list[StoredRun], entries: dict[str, ListedTest], log: Log) -> None:
    """Tests that share a record and a time window are not independent."""
    records = defaultdict(list)
    for run in runs:
        if case := entries[run.name].case:
            sources = [source["sha256"] for source in run.summary["inputs"]]
            records[*sources, case.analysis.start_s, case.analysis.end_s, case.structure.x_m].append(run.name)
    for names in (names for names in records.values() if len(names) > 1):
        note = f"{', '.join(names)} have the same record."
        log.warn("tests_repeated", f"{note} They count as independent, which flatters the results.")


def _natural(value: str) -> tuple[float, str]:
    try:
        return float(np.nan_to_num(float(value))), value
    except ValueError:
        return np.inf, value


def _tests(listed: list[ListedTest], runs: dict[str, StoredRun], groups: dict[str, dict[str, str]]) -> pd.DataFrame:
    rows, taken = [], (*_TEST_COLUMNS, *_LAST_COLUMNS)
    for entry in listed:
        row: dict[str, Any] = {f"label.{name}" if name in taken else name: text for name, text in entry.labels.items()}
        row |= {"name": entry.name, "status": "failed", "cause": entry.cause, "source": entry.source}
        if run := runs.get(entry.name):
            known = {name: run.events[name][wall_impacts(run)].dropna() for name in OF_A_WALL}
            row |= {name: float(f"{values.median():.6g}") for name, values in known.items() if len(values)}
            row |= {name: value for name, value in groups[entry.name].items() if name not in taken}
            row |= {"status": "ok", "folder": f"{TESTS}/{entry.folder}", "structure": run.setting.structure.kind}
            row |= {"events": len(run.events), "impacts": int(np.sum(run.events["impulsive"] & run.exact_peak))}
            row |= {"serious_findings": len(run.serious_findings), "warnings": " ".join(run.summary["warnings"])}
        rows.append(row)
    further = dict.fromkeys(name for row in rows for name in row if name not in taken)
    return pd.DataFrame(rows, columns=[*_TEST_COLUMNS, *further, *_LAST_COLUMNS], dtype=object)


def _events(runs: list[StoredRun], groups: dict[str, dict[str, str]]) -> pd.DataFrame:
    tables = [from_rows([], "campaign/events.parquet")[["test", "event"]]]
    for run in runs:
        own = {name: value for name, value in groups[run.name].items() if name not in run.events}
        tables.append(run.events.assign(**own).assign(test=run.name, sound=run.exact_peak))
    table = stacked(tables)
    return table[list(dict.fromkeys(["test", "event", *table.columns]))]
