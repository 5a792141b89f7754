"""A campaign, from its list of tests to its result folder."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from flumeloads.pipeline.campaign.listing import ListedTest, choose_groupings, list_tests, split_names
from flumeloads.pipeline.campaign.study import TESTS, make_study
from flumeloads.pipeline.campaign.table import Key
from flumeloads.pipeline.case.table import paths_in, with_paths
from flumeloads.pipeline.common.files import FullDiskError
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import RelativePaths, relative_path
from flumeloads.pipeline.common.version import build
from flumeloads.pipeline.jobs.campaign.engines import WORKER_WAIT_S, core_count, run_in_processes, run_on_cluster
from flumeloads.pipeline.jobs.campaign.receipts import (
    Job,
    StopsCampaign,
    current_state,
    digest,
    fingerprint,
    read_receipt,
    run_job,
    unpacked,
    write_receipt,
)
from flumeloads.pipeline.output.campaign_files import RESULTS, UNFINISHED, write_campaign
from flumeloads.pipeline.output.folder import refuse_edited, staged
from flumeloads.pipeline.output.manifest import edited_files, own_files
from flumeloads.pipeline.output.sources import write_sources
from flumeloads.pipeline.records.formats.small_table import SmallTable

_LOST = "It ran, but its record changed meanwhile, or its results are not visible here. Run the campaign again."


@dataclass(frozen=True, kw_only=True)
class Options:
    table: Path | SmallTable | None = None
    group_by: Sequence[str] = ()
    jobs: int | None = None
    scheduler: str | None = None
    worker_wait_s: float = WORKER_WAIT_S
    force: bool = False
    report: bool = True
    test_reports: bool = False
    progress: Callable[[str, float], None] = lambda *_: None
    tell: Callable[[str], None] = lambda _: None


@dataclass(frozen=True)
class CampaignOutcome:
    tests: list[ListedTest]
    unchanged: int
    serious: dict[str, list[dict[str, str]]]
    """The serious findings, by the name of each test that has any."""

    @property
    def failed(self) -> list[ListedTest]:
        return [test for test in self.tests if test.cause]


def run_tests(cases: Sequence[Path | Mapping[str, Any]], folder: Path, options: Options) -> CampaignOutcome:
    """Run the tests that changed, and fill the campaign's folder."""
    log, folder = Log(), folder.resolve()
    cases = [case.absolute() if isinstance(case, Path) else case for case in cases]
    table = options.table.absolute() if isinstance(options.table, Path) else options.table
    tests = list_tests(cases, table, [n for grouping in options.group_by for n in split_names(grouping)], log)
    groupings = choose_groupings(options.group_by, tests)
    jobs = {
        test.name: Job(test.case, folder / TESTS / test.folder, options.test_reports, build(), options.force, test.log)
        for test in tests
        if test.case
    }
    named = [path for path in (*cases, table) if isinstance(path, Path)]
    inputs = [*named, *(path for job in jobs.values() for path in job.inputs)]
    expected = (*RESULTS, "report.html") if options.report else RESULTS

    with staged(folder, expected=expected, inputs=inputs, force=options.force, notify=options.tell) as (new, _):
        options.progress("Checking", 0)
        states = {name: current_state(job) for name, job in jobs.items()}
        stale = _stale(jobs, states, options.force)
        causes = _run_jobs(list(stale.values()), folder, options)
        for name, job in stale.items():
            states[name] = None if causes[job.folder] else current_state(job)
        causes_by_name = {name: causes[job.folder] or _LOST for name, job in stale.items() if states[name] is None}
        tests = [replace(test, cause=causes_by_name.get(test.name, test.cause)) for test in tests]

        stored = [_as_stored(test, folder, named) for test in tests]
        log = Log.from_dict(RelativePaths(folder, named).within(log.to_dict()))
        listed = [(test.name, test.source, test.folder, test.cause, test.labels) for test in stored]
        order = digest([build(), listed, states, list(groupings.items()), options.report, log.warnings])
        receipt = _reuse(folder, new, order) or _conclude(stored, groupings, folder, new, options, log)
        write_sources(new, folder, named)
        files = [path.relative_to(new).as_posix() for path in sorted(new.rglob("*")) if path.is_file()]
        write_receipt(new, receipt | {"order": order, "files": {n: fingerprint(new / n)["sha256"] for n in files}})
    (folder / UNFINISHED).unlink(missing_ok=True)
    return CampaignOutcome(tests, len(jobs) - len(stale), receipt["serious"])


def _stale(jobs: dict[str, Job], states: dict[str, str | None], force: bool) -> dict[str, Job]:
    """An edited file in a test's folder stops the whole campaign before it starts, unless the test need not run."""
    if force:
        return {name: job for name, job in jobs.items() if states[name] is None or edited_files(job.folder)}
    stale = {name: job for name, job in jobs.items() if states[name] is None}
    refuse_edited([path for job in stale.values() for path in edited_files(job.folder) if path not in job.inputs])
    return stale


def _as_stored(test: ListedTest, folder: Path, named: list[Path]) -> ListedTest:
    """With its paths relative to the result folder. Those of its case show where a campaign is grouped by one."""
    relative = RelativePaths(folder, [*named, Path(test.source), *paths_in(test.case)])
    case = test.case and with_paths(test.case, lambda path: Path(relative_path(path, folder)))
    return replace(test, source=relative.within(test.source), cause=relative.within(test.cause), case=case)


def _run_jobs(jobs: list[Job], folder: Path, options: Options) -> dict[Path, str | None]:
    causes: dict[Path, str | None] = {}
    if not jobs:
        return causes
    (folder / TESTS).mkdir(parents=True, exist_ok=True)
    (folder / UNFINISHED).touch()
    if options.scheduler is None:
        finished = run_in_processes(run_job, jobs, options.jobs or core_count())
    else:
        finished = run_on_cluster(run_job, jobs, options.scheduler, options.tell, options.worker_wait_s)
    with closing(finished):
        for job, cause in finished:
            if isinstance(cause, StopsCampaign):
                raise FullDiskError(cause)
            causes[job.folder] = cause
            options.progress(f"Test {len(causes)} of {len(jobs)}", 0.9 * len(causes) / len(jobs))
    return causes


def _reuse(folder: Path, new: Path, order: str) -> dict[str, Any] | None:
    """The last run's results, where nothing has changed: neither what they rest on, nor they themselves."""
    receipt = read_receipt(folder)
    if receipt.get("order") != order or not own_files(folder).keys() >= receipt["files"].keys():
        return None
    if any(fingerprint(folder / name)["sha256"] != checksum for name, checksum in receipt["files"].items()):
        return None
    for name in receipt["files"]:
        (new / name).parent.mkdir(exist_ok=True)
        shutil.copy2(folder / name, new / name)
    return receipt


def _conclude(
    tests: list[ListedTest], groupings: dict[str, list[Key]], folder: Path, new: Path, options: Options, log: Log
) -> dict[str, Any]:
    options.progress("Calibrating", 0.9)
    runs = [unpacked(test.name, folder / TESTS / test.folder) for test in tests if not test.cause]
    study = make_study(tests, groupings, runs, log)
    write_campaign(study, new)
    if options.report:
        from flumeloads.pipeline.output.report.campaign.page import write_campaign_report

        options.progress("Report", 0.95)
        write_campaign_report(study, runs, new)
    return {"serious": {run.name: run.serious_findings for run in runs if run.serious_findings}}
