"""What the finished tests say together: the list, the pool, the calibration and its validation.

Tests that share a record and a time window get a warning, since they are not independent.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.calibration.calibrating import calibrate
from flumeloads.pipeline.campaign.calibration.evidence import Evidence, gather, wall_impacts
from flumeloads.pipeline.campaign.calibration.ranking import rank_methods
from flumeloads.pipeline.campaign.calibration.stored import FORMAT_VERSION, OF_A_WALL, PAIRING_VERSION
from flumeloads.pipeline.campaign.calibration.validating import ALL_TESTS, hold_out, scores
from flumeloads.pipeline.campaign.grouping import group_of
from flumeloads.pipeline.campaign.keys import Key
from flumeloads.pipeline.campaign.listing import ListedTest
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.comparison.stored_run import StoredRun

TESTS = "tests"
"""The folder that holds each test's own results."""
TEST_COLUMNS = ("name", "status", "cause", "source", "folder", "structure", "events", "impacts", "k", "k_rfh")


@dataclass(frozen=True)
class CampaignStudy:
    tests: list[dict[str, Any]]
    """The rows of `tests.csv`."""
    evidence: Evidence
    groups: dict[str, list[str]]
    """For each grouping, the group of each test in `evidence`."""
    calibration: dict[str, Any]
    held_out: dict[tuple[str, str], pd.DataFrame]
    scores: list[dict[str, Any]]
    ranking: dict[str, list[str]]
    notes: str | None
    """The `[report] notes` that all the cases share."""


def make_study(
    listed: list[ListedTest], groupings: dict[str, list[Key]], results: Mapping[str, StoredRun], log: Log
) -> CampaignStudy:
    """`results` holds each test that ran. They are pooled by name, so that their order changes no number."""
    rows, tests, records = {}, [], defaultdict(list)
    groups: dict[str, list[str]] = {name: [] for name in groupings}
    for entry in sorted(listed, key=lambda entry: entry.name):
        row = {"name": entry.name, "status": "failed", "cause": entry.cause, "source": entry.source}
        if entry.case and (stored := results.get(entry.name)):
            tests.append(stored)
            analysis, sources = entry.case.analysis, [source["sha256"] for source in stored.summary["inputs"]]
            records[*sources, analysis.start_s, analysis.end_s, entry.case.structure.x_m].append(entry.name)
            for name, keys in groupings.items():
                groups[name].append(group_of(entry, keys, stored.summary["water"]["depth_m"]))
            row |= {"status": "ok", "folder": f"{TESTS}/{entry.folder}", **_counts(tests[-1])}
            row |= {"warnings": " ".join(stored.summary["warnings"])} | {
                n: g[-1] for n, g in groups.items() if n not in row
            }
        rows[entry.name] = {_own_name(n): v for n, v in entry.labels.items()} | row
    for names in records.values():
        if len(names) > 1:
            log.warn(
                "tests_repeated",
                f"{', '.join(names)} have the same record. They count as independent, which flatters the results.",
            )

    evidence, everyone = gather(tests), np.ones(len(tests), bool)
    overall, held_out = calibrate(evidence, everyone), hold_out(evidence, everyone)
    scored, by_group = list(scores(held_out, ALL_TESTS)), defaultdict[str, dict[str, Any]](dict)
    for name, values in groups.items():
        for value in sorted(set(values), key=_natural):
            members = np.array([own == value for own in values])
            by_group[name][value] = overall if members.all() else calibrate(evidence, members)
            scored += scores(held_out if members.all() else hold_out(evidence, members), f"{name}={value}")
    if failed := [entry.name for entry in listed if entry.cause]:
        log.warn("tests_failed", f"{len(failed)} of {len(listed)} tests failed, and are not in the calibration.")
    calibration = {"format_version": FORMAT_VERSION, "version": VERSION, "pairing_version": PAIRING_VERSION, **overall}
    calibration |= {"warnings": log.warnings + overall["warnings"], "groups": by_group}
    in_order = [rows[entry.name] for entry in listed]
    notes = {entry.case.report.notes for entry in listed if entry.case}
    shared_notes = notes.pop() if len(notes) == 1 else None
    return CampaignStudy(
        in_order, evidence, groups, plain(calibration), held_out, scored, rank_methods(scored), shared_notes
    )


def _own_name(label: str) -> str:
    return f"label.{label}" if label in (*TEST_COLUMNS, "warnings") else label


def _natural(value: str) -> tuple[float, str]:
    try:
        return float(np.nan_to_num(float(value))), value
    except ValueError:
        return np.inf, value


def _counts(test: StoredRun) -> dict[str, Any]:
    known = {name: test.events[name][wall_impacts(test) & test.exact_peak].dropna() for name in OF_A_WALL}
    return {
        "structure": test.setting.structure.kind,
        "events": len(test.events),
        "impacts": int(np.sum(test.events["impulsive"] & test.exact_peak)),
        **{name: float(f"{np.median(values):.6g}") for name, values in known.items() if len(values)},
    }
