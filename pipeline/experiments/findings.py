"""What the papers' own analyses add to a run."""

from dataclasses import dataclass, field
from typing import Any

from flumeloads.pipeline.comparison.tables import Comparison
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.tables import Table


@dataclass(frozen=True)
class Findings:
    summary: dict[str, Any] = field(default_factory=dict)
    """Top-level entries of `summary.json`."""
    tables: dict[str, Table] = field(default_factory=dict)
    """By file stem. A table of the run that is named here is replaced, so it can gain columns or rows."""


def run_experiments(measurement: Measurement, comparison: Comparison, log: Log) -> Findings:
    return Findings()
