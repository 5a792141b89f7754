"""The report of one run."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from pathlib import Path

from flumeloads.pipeline.case.table import paths_in
from flumeloads.pipeline.common.version import build
from flumeloads.pipeline.output.report.analyses.sections import further_section
from flumeloads.pipeline.output.report.page import Section, charts_in, write_page
from flumeloads.pipeline.output.report.run.comparison import comparison_section
from flumeloads.pipeline.output.report.run.envelopes import envelopes_section
from flumeloads.pipeline.output.report.run.explorer import explorer_appendix, packed_library
from flumeloads.pipeline.output.report.run.faces import faces_section
from flumeloads.pipeline.output.report.run.findings import findings_section
from flumeloads.pipeline.output.report.run.impacts import impacts_section
from flumeloads.pipeline.output.report.run.loads import loads_section
from flumeloads.pipeline.output.report.run.methods import methods_section
from flumeloads.pipeline.output.report.run.overview import describe_test, overview_section
from flumeloads.pipeline.output.report.run.quality import quality_section, settings_section
from flumeloads.pipeline.output.report.run.statistics import statistics_section
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.run.waves import waves_section
from flumeloads.pipeline.output.writing import Outcome

_BASIS = ".figures"
_CORRECTIONS = ("exclude", "include", "correct", "corrections")
_WITHOUT_EVENTS = ("Waves", "Data quality")
"""The sections whose figures no correction changes."""


def run_sections(run: Run) -> list[Section]:
    """The sections of a run's report, in order."""
    if run.measurement.loads:
        parts = (faces_section, envelopes_section, impacts_section, statistics_section, comparison_section)
        sections = [section(run) for section in (overview_section, loads_section, findings_section, *parts)]
    else:
        sections = [overview_section(run), findings_section(run)]
    further = further_section(run.summary, run.tables, run.measurement.loads is not None)
    return [*sections, waves_section(run), further, quality_section(run), methods_section(run), settings_section(run)]


def write_report(outcome: Outcome, folder: Path, earlier: Mapping[str, Path], forking: bool) -> None:
    """Write `report.html` and `figures/` into `folder`. `earlier` has the files of the run that this one replaces."""
    run = Run(**vars(outcome))
    sections, basis = run_sections(run), _basis(run)
    (folder / _BASIS).write_text(basis, encoding="utf-8")
    unchanged = _BASIS in earlier and earlier[_BASIS].is_file() and earlier[_BASIS].read_bytes() == basis.encode()
    kept = [chart.file("png") for chart in charts_in([own for own in sections if own.title in _WITHOUT_EVENTS])]
    with ThreadPoolExecutor(1) as background:
        library = background.submit(packed_library) if run.measurement.loads else None
        write_page(
            folder,
            run.case.name,
            sections,
            subtitle=describe_test(run),
            figure_format=run.case.report.figure_format,
            appendix=(lambda room: explorer_appendix(run, library.result(), room)) if library else None,
            drawn_before={name: earlier[name] for name in kept if unchanged and earlier.get(name, folder).is_file()},
            forking=forking,
        )


def _basis(run: Run) -> str:
    """A digest of all that the figures without events depend on: everything but the corrections."""
    case = {key: value for key, value in run.summary["case"].items() if key not in _CORRECTIONS}
    others = [path for path in paths_in([run.case.record, run.case.conditioning]) if path not in run.case.record.paths]
    tables = [sha256(path.read_bytes()).hexdigest() for path in others if path.is_file()]
    return sha256(ascii([build(), case, run.summary["inputs"], tables]).encode()).hexdigest()
