"""The results that a design reads, and the folder that it fills."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import write_json
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.design import Design
from flumeloads.pipeline.design.seas import named
from flumeloads.pipeline.output.campaign_files import is_campaign, read_campaign, read_runs
from flumeloads.pipeline.output.csv_files import read_csv, write_csv
from flumeloads.pipeline.output.folder import Notify, staged
from flumeloads.pipeline.output.manifest import LOADS, SUMMARY, own_files
from flumeloads.pipeline.output.reading import of_one_run, read_run, read_table, unchanged
from flumeloads.pipeline.output.sources import check_sources
from flumeloads.theory import InputError

DESIGN = "design.json"
_WANTED = ("events", "sensor_events", "design_diagram")


def read_tests(source: Path, log: Log) -> tuple[str, list[StoredRun]]:
    """The name and the tests of a run's or a campaign's folder, checked against what they were made from."""
    if is_campaign(source):
        name, tests = source.resolve().name, of_one_run(source, partial(_of_campaign, source, log))
    else:
        tests = [read_run(source, *_WANTED)]
        name = tests[0].name
    check_sources(tests, log)
    return name, tests


def loads_of(test: StoredRun) -> pd.DataFrame | None:
    """A test's force history; None if its folder has lost it."""
    if "loads" in test.tables or test.folder is None or not (test.folder / LOADS).is_file():
        return test.tables.get("loads")
    return read_table(test.folder, "loads")


def refuse_other_results(folder: Path) -> None:
    """Refuse a folder whose results are not a design's."""
    listed = own_files(folder)
    if DESIGN not in listed and (listed or (folder / SUMMARY).exists() or (folder / "tests.csv").exists()):
        raise InputError(f"{folder} holds other results, which would be replaced. Give -o another folder.")


def write_design(design: Design, folder: Path, *, report: bool, force: bool, notify: Notify = lambda _: None) -> None:
    """Fill the design's folder, completely or not at all."""
    expected = (DESIGN, *(f"{name}.csv" for name in design.tables))
    with staged(folder, expected=expected, force=force, notify=notify) as (new, _):
        for name, table in design.tables.items():
            write_csv(table, new / f"{name}.csv")
        write_json(design.summary, new / DESIGN)
        if report:
            from flumeloads.pipeline.output.report.design.page import write_design_page

            write_design_page(design, new)


def read_design(folder: Path) -> Design:
    """A stored design's summary and tables, which are all that its figures need."""
    paths = [folder / name for name in own_files(folder) if name.endswith(".csv")]
    with unchanged(folder):
        tables = {path.stem: read_csv(path, f"design/{path.name}") for path in paths}
        summary = json.loads((folder / DESIGN).read_bytes())
    if "governing_sea_state" not in summary:
        raise InputError(f"{folder} is a design of an earlier release, whose force may be too low. Design it again.")
    return Design(summary, tables, None)


def _of_campaign(folder: Path, log: Log) -> list[StoredRun]:
    study = read_campaign(folder)
    if not (tests := read_runs(folder, study, *_WANTED)):
        raise InputError(f"{folder}: none of its tests ran. Remove the causes in tests.csv, and run it again.")
    # An earlier release left no mark of an interruption, but its tests then differ from the events that it pooled.
    pooled = dict(list(study.tables["events"].groupby("test")))
    if changed := [test for test in tests if test.name in pooled and _differ(test.events, pooled[test.name])]:
        raise InputError(
            f"{folder}: the results of {named(changed)} are not those that the campaign pooled. It was interrupted, "
            "or they were changed. Run the campaign again, to its end."
        )
    if failed := list(study.tables["tests"].query("status != 'ok'")["name"]):
        log.warn("tests_failed", f"{len(failed)} test(s) failed, and are not in the design: {', '.join(failed)}.")
        log.warn("sea_not_designed", "The seas of the failed tests have no design, and might govern.")
    return tests


def _differ(events: pd.DataFrame, pooled: pd.DataFrame) -> bool:
    shared = events.select_dtypes(float).columns.intersection(pooled.select_dtypes(float).columns)
    return not np.allclose(events[shared].abs().sum(), pooled[shared].abs().sum(), atol=0)
