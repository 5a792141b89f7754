"""DualSPHysics' gauges, and the tables of its MeasureTool and ComputeForces. Its z always points up."""

import re
from dataclasses import replace
from pathlib import Path

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.names import split_unit
from flumeloads.pipeline.records.columns.source import Modelled, Source
from flumeloads.pipeline.records.formats.solvers.table import Described, SolverTable, force_component, to_place

_KINDS = {"press": "pressure", "elevation": "elevation", "height": "elevation"}


def open_measured(path: Path, options: Reading, log: Log) -> list[Source]:
    """A row for each axis stands above the names, with a value for each column or for each point."""
    table, first, labels = _table(path, options)
    axes = [table.numbers(at, 1 + (not table.cells(at)[0])) for at in range(first - 1) if "Pos" in table.lines[at]]
    places = [to_place(point) for point in zip(*axes, strict=False)]
    columns: list[Described] = [(label, None) for label in labels[:2]]
    for at, label in enumerate(labels[2:]):
        number = re.search(r"_(\d+)", label)
        point = int(number[1]) if number and len(places) < len(labels) - 2 else at
        kind = _KINDS.get(re.split(r"[_\W]", label.casefold())[0])
        place = places[point] if point < len(places) else None
        columns.append((label, Modelled(kind, split_unit(label)[1], place, None if kind else "it is no load")))
    return table.sources(first, columns, "DualSPHysics", options, log)


def open_level(path: Path, options: Reading, log: Log) -> list[Source]:
    """A `GaugesSWL` file, whose `swlz` is the surface's height."""
    table, first, labels = _table(path, options)
    level = Modelled("elevation", "m", to_place(table.numbers(first)[1:3]))
    columns = [(label, level if label.startswith("swlz") else None) for label in labels]
    return table.sources(first, columns, "DualSPHysics", options, log)


def open_force(path: Path, options: Reading, log: Log) -> list[Source]:
    """A table of `GaugesForce` or ComputeForces."""
    table, first, labels = _table(path, options)
    return table.sources(first, [(label, _force(label)) for label in labels], "DualSPHysics", options, log)


def _force(label: str) -> Modelled | None:
    name, unit = split_unit(label)
    if not (found := re.fullmatch(r"(force(?:fluid)?)\.?([xyz]?)", name.casefold())):
        return None
    model = force_component(found[2], unit or "N")
    return model if found[2] else replace(model, passed_over="it is the magnitude of the components")


def _table(path: Path, options: Reading) -> tuple[SolverTable, int, list[str]]:
    table = SolverTable.at(path, options, brackets=False)
    table = replace(table, separator=";" if ";" in table.lines[0] else ",")
    first = table.first_row(1)
    return table, first, [label for label in table.cells(first - 1) if label]
