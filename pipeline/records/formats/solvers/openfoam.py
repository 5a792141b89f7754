"""The output of OpenFOAM: probes, patchProbes, interfaceHeight and forces, and the gauges of waves2Foam and olaFlow."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Column, Modelled, Place, Rows, Source
from flumeloads.pipeline.records.formats.solvers.foam_case import FoamCase
from flumeloads.pipeline.records.formats.solvers.folder import field_of, olaflow_position
from flumeloads.pipeline.records.formats.solvers.table import (
    NOT_IN_LINE,
    PART_OF_TOTAL,
    Described,
    SolverTable,
    force_component,
    to_numbers,
    to_place,
)
from flumeloads.pipeline.records.formats.text.decoding import TextFile
from flumeloads.theory.errors import InputError

_POINT = re.compile(r"#\s*(?:Probe|Location)\s+(\d+)\s*:?\s*\(([^)]*)\)")
_TIME: Described = ("Time", None)


def open_probes(path: Path, options: Reading, log: Log) -> list[Source]:
    """A scalar or a vector for each probe, of the field after which the file is named."""
    table, case = SolverTable.at(path, options), FoamCase.around(path, log)
    above = TextFile(path, options.encoding).head(first := table.first_row())
    listed = [line[1:].split()[1:] for line in above if re.fullmatch(r"#\s*(Probe|Time)(\s+\d+)+\s*", line)]
    points = _points(path, above)
    numbers, up = listed[0] if listed else list(points), case.up_axis(list(points.values()))
    parts = ("_x", "_y", "_z") if len(table.cells(first)) == 1 + 3 * len(numbers) else ("",)
    if len(table.cells(first)) != 1 + len(parts) * len(numbers):
        raise InputError(
            f"{path}, line {first + 1}: the row does not hold a scalar or a vector for each of the "
            f"{len(numbers)} probes. Give the file of a field such as p or U."
        )
    model = _field(path, case)
    columns = [
        (f"probe_{number}{part}", replace(model, place=to_place(points[number], up) if number in points else None))
        for number in numbers
        for part in parts
    ]
    return table.sources(first, [_TIME, *columns], "OpenFOAM probes", options, log)


def _points(path: Path, above: Sequence[str]) -> dict[str, list[float]]:
    points = {found[1]: found[2].split() for line in above if (found := _POINT.match(line))}
    # Up to version 2.2, the positions stand in a row for each axis.
    axes = [line[1:].split()[1:] for line in above if re.match(r"#\s+[xyz]\s", line)]
    points = points or {str(number): list(place) for number, place in enumerate(zip(*axes, strict=False))}
    return {number: to_numbers(place, path) for number, place in points.items()}


def _field(path: Path, case: FoamCase) -> Modelled:
    if (field := field_of(path)) not in ("p", "p_rgh"):
        kind, unit = ("velocity", "m/s") if field == "U" else (None, None)
        return Modelled(kind, unit, passed_over=f"the field {field} is no load")
    kinematic = case.is_kinematic()
    model = Modelled("pressure", None if kinematic is None else "Pa", density_kg_m3=1.0 if kinematic else None)
    if field == "p":
        return model
    return replace(model, passed_over="p_rgh leaves out the hydrostatic part of the pressure", lacks_weight=True)


def open_interface(path: Path, options: Reading, log: Log) -> list[Source]:
    """`height.dat` has two heights for each location, and `position.dat` a point."""
    table, case = SolverTable.at(path, options), FoamCase.around(path, log)
    above = TextFile(path, options.encoding).head(first := table.first_row())
    points, row, up = _points(path, above), table.numbers(first), case.up_axis()
    columns = [_TIME]
    for at, (number, point) in enumerate(points.items()):
        place, name = to_place(point, up), f"gauge_{number}"
        if any(re.match(r"#\s*hB", line) for line in above):
            over_bed, over_point = (*row[1 + 2 * at : 3 + 2 * at], 0.0, 0.0)[:2]
            bed_m = round(place.up_m + over_point - over_bed, 6)
            columns += [
                (f"{name}_over_bed", Modelled("elevation", "m", place, f"it repeats {name}", datum_m=bed_m)),
                (name, Modelled("elevation", "m", place, datum_m=place.up_m, bed_m=bed_m)),
            ]
        else:
            level = Modelled("elevation", "m", place)
            columns += [(f"{name}_{axis}", level if axis == up else None) for axis in "xyz"]
    return table.sources(first, columns, "OpenFOAM interfaceHeight", options, log)


def open_forces(path: Path, options: Reading, log: Log) -> list[Source]:
    """`force.dat` and `moment.dat` name their columns. `forces.dat` has both, in parts and without the totals.

    `movingForces.dat` and `rigidBodyForces.dat` are like the last, with the moving centre of rotation in each row.
    """
    table, case = SolverTable.at(path, options), FoamCase.around(path, log)
    above, up = table.lines[: (first := table.first_row())], case.up_axis()
    centres = [found[1].split() for line in above if (found := re.match(r"#\s*CofR\s*:(.*)", line))]
    centre = to_place(to_numbers(centres[0], path), up) if centres and centres[0] else None
    names = next((line[1:].split()[1:] for line in reversed(above) if re.match(r"#\s*Time\s", line)), [])
    of_moments = above[0].lstrip("# ").startswith("Moment")
    width, density_kg_m3 = case.width_m(), case.force_density_kg_m3(path.parent.parent.name)

    def described(label: str) -> Described:
        model = _load(label[-1], of_moments or label.startswith("moment"), centre, up)
        passed_over = model.passed_over or (None if "total" in label else PART_OF_TOTAL)
        return label, replace(model, width=width, density_kg_m3=density_kg_m3, passed_over=passed_over)

    if "total_x" in names:
        return table.sources(first, [_TIME, *map(described, names)], "OpenFOAM forces", options, log)
    parts = ("pressure", "viscous", "porous")[: 3 if "porous" in " ".join(names) else 2]
    moving = [f"centre_{axis}" for axis in "xyz" if "CofR" in names]
    labels = moving + [f"{load}{part}_{axis}" for load in ("", "moment_") for part in parts for axis in "xyz"]
    columns = [(label, None) if label in moving else described(label) for label in labels]
    columns += [(f"column_{at + 1}", None) for at in range(1 + len(labels), len(table.cells(first)))]
    (source,) = table.sources(first, [_TIME, *columns], "OpenFOAM forces", options, log)
    totals = {
        described(f"{load}total_{axis}"): [labels.index(f"{load}{part}_{axis}") for part in parts]
        for load in ("", "moment_")
        for axis in "xyz"
    }
    return [_with_sums(source, totals)]


def _load(axis: str, is_moment: bool, centre: Place | None, up: str) -> Modelled:
    if not is_moment:
        return force_component(axis, place=centre)
    # M = r × F: a force along x gives M_y = z F_x, and M_z = −y F_x.
    overturns = axis == ("z" if up == "y" else "y")
    return Modelled("moment", "N m", centre, None if overturns else NOT_IN_LINE, sign=-1 if axis == "z" else 1)


def _with_sums(source: Source, sums: dict[Described, list[int]]) -> Source:
    terms = [*([at] for at in range(len(source.columns))), *sums.values()]
    added = (
        Column(label, position, model=model, remark=model.remark if model else None)
        for position, (label, model) in enumerate(sums, source.columns[-1].position + 1)
    )

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        needed = sorted({at for index in indices for at in terms[index]})
        for time_s, values, done in source.read(needed):
            parts = dict(zip(needed, values, strict=True))
            yield Rows(time_s, [np.sum([parts[at] for at in terms[index]], axis=0) for index in indices], done)

    return replace(source, columns=(*source.columns, *added), read=read)


def open_waves2foam(path: Path, options: Reading, log: Log) -> list[Source]:
    """The gauges' x, y and z stand in rows at the times −1, −2 and −3, or in comments."""
    table = SolverTable.at(path, options)
    if table.lines[0].startswith("#"):
        first = table.first_row()
        table.lines[:first] = [line.lstrip("# ") for line in table.lines[:first]]
    else:
        first = table.first_row(4)
    names = next((table.cells(at)[1:] for at in range(first) if re.match(r"(?i)time\s", table.lines[at])), [])
    axes = [table.numbers(at, 1) for at in range(first) if re.match(r"([xyz]|-[123])\s", table.lines[at])]
    if len(axes) != 3 or {len(axis) for axis in axes} != {len(names)}:
        raise InputError(f"{path}: the gauges' names and positions do not match. Give the file as the solver wrote it.")
    up = FoamCase.around(path, log).up_axis()
    places = (to_place(point, up) for point in zip(*axes, strict=True))
    columns = [(name, Modelled("elevation", "m", place)) for name, place in zip(names, places, strict=True)]
    return table.sources(first, [("Time", None), *columns], "waves2Foam gauges", options, log)


def open_olaflow(path: Path, options: Reading, log: Log) -> list[Source]:
    """A gauge has its x and y beside it, and a pressure sensor its z too."""
    position = olaflow_position(path)
    assert position is not None
    place = to_place(to_numbers(position.read_text(errors="replace").split() or ["no position"], position))
    model = Modelled("pressure", "Pa", place) if position.suffix == ".xyz" else Modelled("elevation", "m", place)
    columns = [("Time", None), (position.stem, model)]
    return SolverTable.at(path, options).sources(0, columns, "olaFlow sensors", options, log)
