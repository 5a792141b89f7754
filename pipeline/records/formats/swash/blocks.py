"""BLOCK output in a MATLAB file: a variable for each quantity, layer and time."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.formats.matlab import load_variables
from flumeloads.pipeline.records.formats.swash.deck import find_deck
from flumeloads.pipeline.records.formats.swash.output import Frames, Output, OutputQuantity, blank_dry_points, slots_of
from flumeloads.pipeline.records.formats.swash.table_text import origin_seconds, stamp_seconds
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

_VARIABLE = re.compile(r"(?P<name>.+?)(?P<layer>\d*)(?:_(?P<axis>[xy]))?_(?P<time>\d{6,7}_\d{3}|\d{8}_\d{6})")
_TIMES_IN_A_BLOCK = 256


def open_blocks(path: Path, options: Reading, log: Log) -> list[Output]:
    """The output at the case's points, or else on the whole grid."""
    variables = load_variables(path)
    fields: dict[str, dict[int, dict[float, str]]] = {}
    for variable in variables:
        if found := _VARIABLE.fullmatch(variable):
            name = f"{found['axis'].upper()}-{found['name']}" if found["axis"] else found["name"]
            by_time = fields.setdefault(name, {}).setdefault(int(found["layer"] or 0), {})
            by_time[float(found["time"].replace("_", "."))] = variable
    series = [by_time for layers in fields.values() for _, by_time in sorted(layers.items())]
    if not series:
        raise InputError(f"{path}: this SWASH file holds no quantity in time. Add OUTPUT to its BLOCK command.")
    stamps = sorted(set.intersection(*map(set, series)))
    if len(stamps) < max(map(len, series)):
        log.warn("rows_left_out", f"{path.name}: times at which some quantities are missing were dropped.")
    sizes = {np.size(variables[name]) for by_time in series for name in by_time.values()}
    if not stamps or len(sizes) > 1:
        raise InputError(
            f"{path}: its quantities do not share their times and their grid. Write them with one BLOCK command."
        )
    size = sizes.pop()
    fixed = [name for name in ("Xp", "Botlev") if name in variables and np.size(variables[name]) == size]
    points, x_m = _points(path, np.ravel(variables["Xp"]).tolist() if "Xp" in fixed else None, size, options, log)
    quantities = (
        *map(OutputQuantity, fixed),
        *(OutputQuantity(name, count=len(layers)) for name, layers in fields.items()),
    )
    if len(points) * (len(series) + len(fixed)) > limits.SWASH_COLUMNS:
        raise InputError(f"{path}: {len(points):,} points are too many to keep. Pick some with [record] points_x_m.")

    def frames() -> Iterator[Frames]:
        for start in range(0, len(stamps), _TIMES_IN_A_BLOCK):
            part = stamps[start : start + _TIMES_IN_A_BLOCK]
            names = [[*fixed, *(by_time[stamp] for by_time in series)] for stamp in part]
            values = np.array([[np.ravel(variables[name])[points] for name in row] for row in names], dtype=float)
            values = values.transpose(0, 2, 1)
            blank_dry_points(values, slots_of(quantities))
            yield Frames(stamp_seconds(np.array(part), stamps[0]), values, (start + len(part)) / len(stamps))

    deck, origin_s = find_deck(path, options), origin_seconds(stamps[0])
    return [Output(path, "SWASH block", quantities, frames, next(frames()), x_m, 1e-3, deck, origin_s=origin_s)]


def _points(
    path: Path, grid_m: list[float] | None, size: int, options: Reading, log: Log
) -> tuple[list[int], list[float | None]]:
    """The whole grid, or its points nearest to the case's."""
    wanted, deck = options.points_x_m, find_deck(path, options)
    if grid_m is None and deck and (request := deck.request(path)):
        grid_m = deck.positions_m(request.point_set)
    if grid_m is None or len(grid_m) != size:
        return list(range(size)), list(wanted) if wanted and len(wanted) == size else [None] * size
    points = list(range(size))
    if wanted:
        points = list(dict.fromkeys(int(np.argmin(np.abs(np.array(grid_m) - x))) for x in wanted))
        log.step(
            "swash", f"{path.name}: the grid points at x = {', '.join(f'{grid_m[at]:g}' for at in points)} m were kept."
        )
    return points, [float(f"{grid_m[at]:.7g}") if np.isfinite(grid_m[at]) else None for at in points]
