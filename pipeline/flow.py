"""The main job: from a case to its result folder. `stages.py` has the analysis in between."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

import pandas as pd

from flumeloads.pipeline.campaign.calibration_file import case_coefficients
from flumeloads.pipeline.case.loading import case_corrections
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.table import paths_in
from flumeloads.pipeline.common.log import Log, Tell
from flumeloads.pipeline.common.strict_json import RelativePaths
from flumeloads.pipeline.output.folder import Notify, staged
from flumeloads.pipeline.output.manifest import CLEANING, LOADS, RECORD, SUMMARY, own_files
from flumeloads.pipeline.output.sources import write_sources
from flumeloads.pipeline.records.ingest import ingest, ingest_frame
from flumeloads.pipeline.records.reuse import samples_digest
from flumeloads.pipeline.records.store.samples import packed_meanwhile
from flumeloads.pipeline.signals.spool import Workspace

if TYPE_CHECKING:
    from flumeloads.pipeline.output.writing import Outcome

_ANALYSIS, _REPORT = "flumeloads.pipeline.stages", "flumeloads.pipeline.output.report.run.sections"


def run_case(
    case: Case,
    folder: Path,
    *,
    report: bool = True,
    force: bool = False,
    forking: bool = False,
    frame: pd.DataFrame | None = None,
    case_file: Path | None = None,
    tell: Tell = lambda *_: None,
    notify: Notify = lambda _: None,
    log: Log | None = None,
) -> "Outcome":
    """Fill the result folder, in flat memory. `frame` stands for the case's files; `log` is what a campaign found.

    `forking` lets a second process draw figures, which is safe only in a program that has no threads of its own.
    """
    log = log or Log()
    coefficients, corrections = case_coefficients(case, log), case_corrections(case)
    expected, inputs = (RECORD, LOADS, SUMMARY, "events.csv"), paths_in(case)
    with (
        staged(folder, expected=expected, inputs=inputs, force=force, notify=notify) as (new, scratch),
        _imported_meanwhile([_ANALYSIS, _REPORT] if report else [_ANALYSIS]) as start_imports,
    ):

        def progress(done: float) -> None:
            start_imports()  # With the first rows, when the reader has loaded its own libraries.
            tell("Reading", done / 2)

        write_sources(new, folder, [*filter(None, [case_file]), *(set(inputs) - set(paths_in(case.record.path)))])
        # With `force`, nothing has checked that the earlier results are as they were written.
        earlier = {name: folder / name for name in own_files(folder) if not force}
        if frame is None:
            record = ingest(
                _aligned(case, scratch, log),
                scratch / RECORD,
                log,
                earlier=earlier.get(RECORD),
                home=folder,
                to_analyse=True,
                progress=progress,
            )
        else:
            record = ingest_frame(frame, case, log, home=folder)
        # The stages come first, so that this thread waits for the other's imports in place of racing it.
        import_module(_ANALYSIS)
        from flumeloads.pipeline.output.writing import write_results
        from flumeloads.pipeline.signals.condition import CleaningFile
        from flumeloads.pipeline.stages import analyse

        workspace, samples = Workspace.for_channels(len(record.channels), scratch), samples_digest(record)
        cleaning = CleaningFile(samples, new / CLEANING, earlier.get(CLEANING)) if samples else None
        with packed_meanwhile(record.store, new / RECORD):
            outcome = analyse(case, record, coefficients, corrections, workspace, log, cleaning, tell)
            tell("Writing", 0.85)
            relative = RelativePaths(folder, [*inputs, *(Path(source.path) for source in record.sources)])
            outcome = replace(outcome, summary=relative.within(outcome.summary))
            write_results(outcome, new)
        if report:
            tell("Report", 0.9)
            from flumeloads.pipeline.output.report.run.sections import write_report

            write_report(outcome, new, earlier, forking)
    return outcome


def _aligned(case: Case, scratch: Path, log: Log) -> Case:
    """Only automatic offsets need the analysis before the record is read."""
    if case.record.time_offsets_s != "auto":
        return case
    from flumeloads.pipeline.stages import with_wave_offsets

    return with_wave_offsets(case, scratch, log)


@contextmanager
def _imported_meanwhile(modules: Sequence[str]) -> Iterator[Callable[[], None]]:
    """Gives a function that starts the imports on a thread. Parsing a file leaves the interpreter free for them."""

    def load() -> None:
        with suppress(Exception):  # The import where the module is used shows the error.
            for module in modules:
                import_module(module)

    loading = Thread(target=load)
    try:
        yield lambda: None if loading.ident else loading.start()
    finally:
        if loading.ident:
            loading.join()
