"""The experiments' sections of a run's report."""

from typing import Any

from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.report.page import Section
from flumeloads.pipeline.tables import Table


def experiment_sections(measurement: Measurement, summary: dict[str, Any], tables: dict[str, Table]) -> list[Section]:
    return []
