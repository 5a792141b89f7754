"""The report of one run."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from flumeloads.pipeline.comparison.tables import Comparison
from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.report.experiments.sections import experiment_sections
from flumeloads.pipeline.report.page import write_page
from flumeloads.pipeline.report.run.comparison import comparison_section
from flumeloads.pipeline.report.run.envelopes import envelopes_section
from flumeloads.pipeline.report.run.explorer import HISTORY_BINS, explorer_appendix, packed_library
from flumeloads.pipeline.report.run.impacts import impacts_section
from flumeloads.pipeline.report.run.loads import loads_section
from flumeloads.pipeline.report.run.overview import describe_test, overview_section
from flumeloads.pipeline.report.run.quality import quality_section, settings_section
from flumeloads.pipeline.report.run.statistics import statistics_section
from flumeloads.pipeline.report.run.traces import load_history
from flumeloads.pipeline.report.run.view import Run
from flumeloads.pipeline.report.run.waves import waves_section
from flumeloads.pipeline.tables import Table


def write_report(
    measurement: Measurement, comparison: Comparison, summary: dict[str, Any], tables: dict[str, Table], folder: Path
) -> None:
    """Write `report.html` and `figures/` into `folder`."""
    run, case = Run(measurement, comparison, summary), measurement.case
    with ThreadPoolExecutor(1) as background:
        sections, appendix = [overview_section(run)], None
        if measurement.loads:
            library, history = background.submit(packed_library), load_history(measurement.loads, HISTORY_BINS)
            sections += [loads_section(run, history), envelopes_section(run), impacts_section(run)]
            sections += [statistics_section(run), comparison_section(run)]

            def appendix(room: int) -> str:
                return explorer_appendix(run, history, library.result(), room)

        sections += [waves_section(run), *experiment_sections(measurement, summary, tables)]
        sections += [quality_section(run), settings_section(run)]
        subtitle, figure_format = describe_test(run), case.report.figure_format
        write_page(folder, case.name, sections, subtitle=subtitle, figure_format=figure_format, appendix=appendix)
