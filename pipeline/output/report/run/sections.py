"""The report of one run."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from flumeloads.pipeline.output.outcome import Outcome
from flumeloads.pipeline.output.report.page import Section, write_page
from flumeloads.pipeline.output.report.papers.sections import further_section
from flumeloads.pipeline.output.report.run.comparison import comparison_section
from flumeloads.pipeline.output.report.run.envelopes import envelopes_section
from flumeloads.pipeline.output.report.run.explorer import explorer_appendix, packed_library
from flumeloads.pipeline.output.report.run.findings import findings_section
from flumeloads.pipeline.output.report.run.impacts import impacts_section
from flumeloads.pipeline.output.report.run.loads import loads_section
from flumeloads.pipeline.output.report.run.methods import methods_section
from flumeloads.pipeline.output.report.run.overview import describe_test, overview_section
from flumeloads.pipeline.output.report.run.quality import quality_section, settings_section
from flumeloads.pipeline.output.report.run.statistics import statistics_section
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.run.waves import waves_section


def run_sections(run: Run) -> list[Section]:
    if run.measurement.loads:
        parts = (envelopes_section, impacts_section, statistics_section, comparison_section)
        sections = [section(run) for section in (overview_section, loads_section, findings_section, *parts)]
    else:
        sections = [overview_section(run), findings_section(run)]
    further = further_section(run.summary, run.tables, run.measurement.loads is not None)
    return [*sections, waves_section(run), further, quality_section(run), methods_section(run), settings_section(run)]


def write_report(outcome: Outcome, folder: Path) -> None:
    """Write `report.html` and `figures/` into `folder`."""
    run = Run(**vars(outcome))
    with ThreadPoolExecutor(1) as background:
        library = background.submit(packed_library) if run.measurement.loads else None
        write_page(
            folder,
            run.case.name,
            run_sections(run),
            subtitle=describe_test(run),
            figure_format=run.case.report.figure_format,
            appendix=(lambda room: explorer_appendix(run, library.result(), room)) if library else None,
        )
