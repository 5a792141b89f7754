"""The report of one run."""

from pathlib import Path
from typing import Any

from flumeloads.pipeline.comparison.tables import Comparison
from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.tables import Table


def write_report(
    measurement: Measurement, comparison: Comparison, summary: dict[str, Any], tables: dict[str, Table], folder: Path
) -> None:
    """Write `report.html` and `figures/` into `folder`."""
