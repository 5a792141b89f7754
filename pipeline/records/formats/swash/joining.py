"""The files of one SWASH run as sources of named channels, with the rows of one point brought together.

Channels are named for their point, such as `x239.5_level`, `x239.5_z0` (the surface) and `x239.5_pressure1` (the top
layer's lower interface, as a total gauge pressure). `Runlev` becomes `shoreline_runup`, which is the height of the
moving shoreline and so gives neither incident waves nor loads.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.swash.deck import error_file, wave_direction
from flumeloads.pipeline.records.formats.swash.output import COORDINATES, KNOWN, LAYERED, Output
from flumeloads.pipeline.records.formats.swash.water import find_water, initial_level_m, start_level_m
from flumeloads.pipeline.records.store.record import Conversion, SwashPoint, SwashRun
from flumeloads.theory.errors import InputError

_SAME_DEPTH_M = 2e-4
_SAME_LEVEL_M = 6e-5
_Planned = tuple[Column, int, int]
"""A column, with its point's place in the file and its value's place among the point's."""


@dataclass
class Point:
    members: list[tuple[Output, int]] = field(default_factory=list)
    """The files that hold the point, and its place in each."""

    @property
    def x_m(self) -> float | None:
        known = [(output.x_rounding_m, x) for output, at in self.members if (x := output.x_m[at]) is not None]
        return min(known, key=lambda pair: pair[0])[1] if known else None

    @property
    def depth_m(self) -> float | None:
        return next((depth for output, at in self.members if (depth := output.depth_m(at)) is not None), None)


def find_points(outputs: Sequence[Output]) -> list[Point]:
    points: list[Point] = []
    for output in outputs:
        free = list(points)
        pairs = [
            (distance, at, index)
            for at in range(len(output.x_m))
            for index, point in enumerate(free)
            if (distance := _distance(*point.members[0], output, at)) is not None
        ]
        matches: dict[int, int] = {}
        for _, at, index in sorted(pairs):
            if at not in matches and index not in matches.values():
                matches[at] = index
        for at in range(len(output.x_m)):
            if at not in matches:
                points.append(Point())
            points[matches.get(at, -1)].members.append((output, at))
    return points


def _distance(first: Output, at: int, second: Output, other: int) -> float | None:
    """How far the levels differ, where the two can be one point. A table's own Xp may be rounded to a metre."""
    x, other_x = first.x_m[at], second.x_m[other]
    placed = x is not None and other_x is not None
    if x is not None and other_x is not None and abs(x - other_x) > max(first.x_rounding_m, second.x_rounding_m):
        return None
    depth, other_depth = first.depth_m(at), second.depth_m(other)
    if depth is not None and other_depth is not None and abs(depth - other_depth) > _SAME_DEPTH_M:
        return None
    levels, other_levels = first.first_levels(at), second.first_levels(other)
    if levels is not None and other_levels is not None:
        later_s = second.origin_s - first.origin_s if first.origin_s and second.origin_s else 0.0
        _, rows, other_rows = np.intersect1d(
            first.head.time_s.round(3), (second.head.time_s + later_s).round(3), return_indices=True
        )
        differences = np.abs(levels[rows] - other_levels[other_rows])
        wet = np.isfinite(differences)
        if wet.sum() > 2 and np.ptp(levels[rows][wet]) > 20 * _SAME_LEVEL_M:
            return float(differences[wet].mean()) if differences[wet].max() <= _SAME_LEVEL_M else None
    return 1.0 if placed else None


def is_on_closed_boundary(point: Point) -> bool:
    """By the deck; or the level moves with no flow; or a close neighbour has twice its non-hydrostatic pressure."""
    x_m = point.x_m
    for output, at in point.members:
        if output.deck and x_m is not None and output.x_rounding_m <= 1e-3 and output.deck.is_on_closed_boundary(x_m):
            return True
        flow = output.first_values("X-vel_k" if "X-vel_k" in output.slots else "X-vel", at)
        level = output.first_levels(at)
        if level is None or not np.isfinite(level).all() or np.ptp(level) < 1e-3:
            continue
        if flow is not None and not flow.any():
            return True
        name = "Nprs_k" if "Nprs_k" in output.slots else "Nhpres"
        for other in (at - 1, at + 1):
            if (
                0 <= other < len(output.x_m)
                and name in output.slots
                and (near := output.first_levels(other)) is not None
            ):
                own, beside = (output.head.values[:, which, output.slots[name].stop - 1] for which in (at, other))
                close = np.abs(level - near).max() < 0.05 * np.ptp(level)
                if close and np.std(own - beside / 2) < 0.1 * np.std(own):
                    return True
    return False


def joined_run(
    opened: Sequence[Source | Output], density_kg_m3: float, log: Log
) -> tuple[list[Source], SwashRun | None]:
    """Laboratory sources pass as they are."""
    outputs = [each for each in opened if isinstance(each, Output)]
    sources = [each for each in opened if isinstance(each, Source)]
    run = next((source.swash for source in sources if source.swash), None)
    if (run and len(opened) > 1) or (outputs and sources):
        raise InputError(
            f"{opened[0].path}: the output of one SWASH run cannot share a case with other records. "
            "Give each its own case, and lay the results over each other with flumeloads compare."
        )
    return _run(outputs, density_kg_m3, log) if outputs else (sources, run)


def _run(outputs: list[Output], density_kg_m3: float, log: Log) -> tuple[list[Source], SwashRun]:
    for output in outputs:
        if error := error_file(output.path):
            log.warn(
                "solver_failed",
                f"SWASH left an Errfile beside {output.path.name}, so the run may have blown up and its last "
                f"loads be false: {error}",
            )
    outputs = [_without_empty_pressures(output, outputs, log) for output in outputs]
    # Where two files hold a quantity, it comes from the one whose clock the record takes.
    outputs = sorted(outputs, key=lambda output: ("Pres_k" not in output.slots, "Press" not in output.slots))
    points = find_points([output for output in outputs if "Runlev" not in output.slots])
    plans: dict[int, list[_Planned]] = {id(output): [] for output in outputs}
    described = [_describe(point, name, plans) for point, name in zip(points, _names(points), strict=True)]
    # The run-up belongs to the moving shoreline, which is no place for a structure while there is another.
    if shoreline := [(output, 0) for output in outputs if "Runlev" in output.slots]:
        moving = _describe(Point(shoreline), "shoreline", plans)
        described = described or [moving]
    if not any(plans.values()):
        raise InputError(
            f"{outputs[0].path}: this SWASH output holds only times and places. Ask for WATLEV or PRESSK too."
        )
    level_m = start_level_m(outputs)
    water = find_water(outputs, density_kg_m3, log, level_m or 0.0)
    described = [replace(point, start_level_m=level_m) for point in described]
    if deck := next((output.deck for output in outputs if output.deck), None):
        zero_m = deck.signed_setting("LEVEL", 0.0)
        described = [replace(p, table_zero_m=zero_m, direction=wave_direction(deck, p.x_m)) for p in described]
        stated = {"SET LEVEL": zero_m, "GRAV": deck.setting("GRAV"), "a first level of": initial_level_m(deck)}
        taken = [f"{name} {value:g}" for name, value in stated.items() if value]
        taken += [f"waves towards {'+' if way > 0 else '−'}x" for way in {p.direction for p in described} if way]
        taken += ["NONHYD STANDARD"] * deck.has_centred_pressure()
        log.taken(deck.path.name, ", ".join(["the points", *taken]))
    run = SwashRun(tuple(described), *water, centred=bool(deck and deck.has_centred_pressure()))
    return [_source(output, plans[id(output)], run) for output in outputs if plans[id(output)]], run


def _without_empty_pressures(output: Output, outputs: Sequence[Output], log: Log) -> Output:
    """With one layer of pressure, SWASH never fills `Pres_k` (SwashQuanOutp.ftn90). The bed pressure still serves."""
    layers = output.head.values[:, :, output.slots.get("Pres_k", slice(0))]
    if not (layers == 0).any() or np.nan_to_num(layers).any() or not _is_wet(output):
        return output
    cause = (
        f"{output.path.name}: PRESSK is zero under water, as SWASH leaves it with NONHYD DEPTHAVERAGED or SUBGRID 1."
    )
    if not any("Press" in other.slots for other in outputs):
        raise InputError(f"{cause} Run it with NONHYD BOX, or add PRESS to the TABLE command for the bed pressure.")
    log.warn("layers_lacking", f"{cause} Only the bed pressure was taken.")
    renamed = tuple(replace(q, name="unfilled") if q.name == "Pres_k" else q for q in output.quantities)
    return replace(output, quantities=renamed)


def _is_wet(output: Output) -> bool:
    levels = ((output.first_levels(at), output.depth_m(at)) for at in range(len(output.x_m)))
    return any(level is None or depth_m is None or (level + depth_m > 0).any() for level, depth_m in levels)


def _names(points: Sequence[Point]) -> list[str]:
    places = [None if point.x_m is None else f"x{point.x_m:.7g}" for point in points]
    uses = Counter(places)
    return [place if place and uses[place] == 1 else f"point{number}" for number, place in enumerate(places, 1)]


def _describe(point: Point, name: str, plans: dict[int, list[_Planned]]) -> SwashPoint:
    channels: dict[str, tuple[str, ...]] = {}
    x_m = point.x_m
    for output, at in point.members:
        for quantity in output.quantities:
            if quantity.name in COORDINATES or quantity.name in channels:
                continue
            spelling, kind, word = KNOWN.get(quantity.name, (quantity.unit, None, quantity.name))
            layers = range(quantity.count) if quantity.name in ("zk", "w") else range(1, quantity.count + 1)
            layered = quantity.name in LAYERED or quantity.count > 1
            channels[quantity.name] = tuple(f"{name}_{word}{layer if layered else ''}" for layer in layers)
            plan, unit = plans[id(output)], find_unit(spelling)
            for slot, label in enumerate(channels[quantity.name], output.slots[quantity.name].start):
                conversion = Conversion(quantity.name, slot + 1, spelling, factor=unit.factor if unit else 1.0)
                plan.append(
                    (Column(label, len(plan) + 1, spelling, kind=kind, x_m=x_m, conversion=conversion), at, slot)
                )
    return SwashPoint(
        name=name,
        x_m=x_m,
        depth_m=point.depth_m,
        level=next(iter(channels.get("Watlev") or channels.get("zk", ())), None),
        breaking=next(iter(channels.get("Brkpnt", ())), None),
        interfaces=channels.get("zk", ()),
        pressures=channels.get("Pres_k") or channels.get("Press", ()),
        velocities=channels.get("X-vel_k") or channels.get("X-vel", ()),
        on_closed_boundary=is_on_closed_boundary(point),
    )


def _source(output: Output, plan: list[_Planned], run: SwashRun) -> Source:
    def read(indices: Sequence[int]) -> Iterator[Rows]:
        for time_s, values, done in output.frames():
            yield Rows(time_s, [values[:, plan[index][1], plan[index][2]] for index in indices], done)

    return Source(
        output.path,
        output.format,
        tuple(column for column, _, _ in plan),
        read,
        place=lambda row: f"output time {row + 1}",
        origin_s=output.origin_s,
        exact_times=output.exact_times,
        marks_missing=True,
        swash=run,
    )
