"""REEF3D's wave gauges, probes and force boxes. Its z always points up."""

import re
from pathlib import Path

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Modelled, Source
from flumeloads.pipeline.records.formats.solvers.table import Described, SolverTable, force_component, to_place
from flumeloads.theory.errors import InputError

_NO_WAVES = re.compile("theory|sediment|bed", re.IGNORECASE)


def open_gauges(path: Path, options: Reading, log: Log) -> list[Source]:
    """The bed's level and the theoretical wave come in the same layout, and only their files' names differ."""
    table = SolverTable.at(path, options)
    names = _names_line(table, r"time\b")
    places = [to_place(table.numbers(at, 1)) for at in range(names) if table.lines[at][:1].isdigit()]
    reason = "by its file's name, it is no gauge in the simulated waves" if _NO_WAVES.search(path.name) else None
    columns = [(f"P{at}", Modelled("elevation", "m", place, reason)) for at, place in enumerate(places, 1)]
    return table.sources(table.first_row(names), [("time", None), *columns], "REEF3D gauges", options, log)


def open_probe(path: Path, options: Reading, log: Log) -> list[Source]:
    """A pressure probe has two columns, whatever names stand above them."""
    table = SolverTable.at(path, options)
    point = table.first_row()
    first, place = table.first_row(point + 1), to_place(table.numbers(point, 1))
    number = re.search(r"(\d+)\.dat", path.name)
    name = f"probe_{number[1] if number else table.cells(point)[0]}"
    columns: list[Described] = [("time", None), (name, Modelled("pressure", "Pa", place))]
    if len(table.numbers(first)) > 2:
        known = {"P": Modelled("pressure", "Pa", place), "U": Modelled("velocity", "m/s", place, "it is no load")}
        columns[1:] = [(label, known.get(label)) for label in table.cells(_names_line(table, r"t(ime)?\s"))[1:]]
    return table.sources(first, columns, "REEF3D probes", options, log)


def open_force(path: Path, options: Reading, log: Log) -> list[Source]:
    """The force in a box, along each axis."""
    table = SolverTable.at(path, options)
    columns = [("it", None), ("time", None), *((f"F{axis}", force_component(axis)) for axis in "xyz")]
    return table.sources(table.first_row(_names_line(table, r"it\s")), columns, "REEF3D forces", options, log)


def _names_line(table: SolverTable, start: str) -> int:
    for at, line in enumerate(table.lines):
        if re.match(start, line):
            return at
    raise InputError(f"{table.file.path}: the line of names is missing. Give the file as REEF3D wrote it.")
