"""A table of the summary's figures over many events."""

from collections.abc import Mapping
from typing import Any

from flumeloads.pipeline.output.report.page import TextTable
from flumeloads.pipeline.output.report.quantities import DisplayUnit, unit_of

_FIGURES = {"min": "Least", "p10": "10 %", "median": "Median", "mean": "Mean", "p90": "90 %", "max": "Largest"}


def spread_table(found: dict[str, Any], labels: Mapping[str, str]) -> TextTable:
    """A row for each labelled key that has values."""
    rows = []
    for name, label in labels.items():
        if figures := found.get(name):
            unit = DisplayUnit.fitting(unit_of(name), figures["min"], figures["max"])
            rows.append([unit.label(label), figures["count"], *(figures[key] / unit.size for key in _FIGURES)])
    return TextTable(["", "Events", *_FIGURES.values()], rows)
