"""The results that a design reads, and the folder that it fills."""

import csv
from functools import partial
from pathlib import Path, PureWindowsPath

import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import write_json
from flumeloads.pipeline.common.text import from_text
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.design import Design
from flumeloads.pipeline.design.seas import named
from flumeloads.pipeline.output.csv_files import write_csv
from flumeloads.pipeline.output.folder import Notify, staged
from flumeloads.pipeline.output.manifest import own_files
from flumeloads.pipeline.output.reading import of_one_run, read_run, read_table, unchanged
from flumeloads.pipeline.output.sources import check_sources, rerun_tests
from flumeloads.pipeline.output.writing import LOADS, SUMMARY
from flumeloads.theory import InputError

DESIGN = "design.json"
_TESTS = "tests.csv"


def read_tests(source: Path, log: Log) -> tuple[str, list[StoredRun]]:
    """The name and the tests of a run's or a campaign's folder, checked against what they were made from."""
    name, tests, failed = of_one_run(source, partial(_read, source))
    if failed:
        log.warn("tests_failed", f"{len(failed)} test(s) failed, and are not in the design: {', '.join(failed)}.")
        log.warn("sea_not_designed", "The seas of the failed tests have no design, and might govern.")
    if tests[0].folder != source and (again := rerun_tests(source, tests)):
        raise InputError(
            f"{source}: the campaign was interrupted, so old and new results are mixed. These tests were run again "
            f"since it last ended: {named(again)}. Run the campaign again, to its end."
        )
    check_sources(tests, log)
    return name, tests


def loads_of(test: StoredRun) -> pd.DataFrame | None:
    """A test's force history; None if its folder has lost it."""
    if "loads" in test.tables or test.folder is None or not (test.folder / LOADS).is_file():
        return test.tables.get("loads")
    return read_table(test.folder, "loads")


def refuse_other_results(folder: Path) -> None:
    listed = own_files(folder)
    if DESIGN not in listed and (listed or (folder / SUMMARY).exists() or (folder / _TESTS).exists()):
        raise InputError(f"{folder} holds other results, which would be replaced. Give -o another folder.")


def write_design(design: Design, folder: Path, *, report: bool, force: bool, notify: Notify = lambda _: None) -> None:
    expected = (DESIGN, *(f"{name}.csv" for name in design.tables))
    with staged(folder, expected=expected, force=force, notify=notify) as (new, _):
        for name, table in design.tables.items():
            write_csv(table, new / f"{name}.csv")
        write_json(design.summary, new / DESIGN)
        if report:
            from flumeloads.pipeline.output.report.design.page import write_design_page

            write_design_page(design, new)


def _read(source: Path) -> tuple[str, list[StoredRun], list[str]]:
    if not ((source / _TESTS).is_file() and (source / "calibration.json").is_file()):
        if not (source / SUMMARY).exists() and any(source.glob(f"tests/*/{SUMMARY}")):
            raise InputError(f"{source}: the campaign was interrupted, or still runs. Run it again, to its end.")
        test = _read_test(source)
        return test.name, [test], []
    with unchanged(source / _TESTS), (source / _TESTS).open(encoding="utf-8-sig", newline="") as file:
        # The last cell holds all of a test's warnings.
        csv.field_size_limit(max(csv.field_size_limit(), (source / _TESTS).stat().st_size))
        rows = [(from_text(row["name"]), row["status"] == "ok", row["folder"]) for row in csv.DictReader(file)]
    failed = [name for name, ran, _ in rows if not ran]
    folders = [source / "tests" / PureWindowsPath(folder).name for _, ran, folder in sorted(rows) if ran]
    if not folders:
        raise InputError(f"{source}: none of its tests ran. Mend the causes in {_TESTS}, and run the campaign again.")
    return source.resolve().name, [_read_test(each) for each in folders], failed


def _read_test(folder: Path) -> StoredRun:
    return read_run(folder, "events", "sensor_events", "design_diagram")
