"""The output point at which the structure stands."""

from collections.abc import Sequence

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.reading.record import Record, SwashPoint
from flumeloads.theory.errors import InputError

_EXACT_M = 2e-3


def structure_point(record: Record, case: Case, log: Log) -> SwashPoint:
    """Pick the point by the case, and warn of what would make its loads false."""
    if record.swash is None:
        raise ValueError("the record is not SWASH output")
    point = _pick(record.swash.points, case, record.sources[0].path, log)
    if point.on_closed_boundary and point.pressures:
        log.warn(
            f"The output point {_place(point)} lies on a closed boundary, where SWASH gives only half the "
            "non-hydrostatic "
            "pressure, so the peak force may be 7 to 35 % too high. Sample one cell in front of the wall."
        )
    water, density = case.water, record.swash.density_kg_m3
    if density and "density_kg_m3" in water.model_fields_set and abs(water.density_kg_m3 / density - 1) > 1e-4:
        log.warn(f"SWASH ran with a density of {density:g} kg/m³, which overrules the case's {water.density_kg_m3:g}.")
    if water.depth_m is not None and point.depth_m is not None and abs(water.depth_m - point.depth_m) > 1e-3:
        log.warn(
            f"SWASH's still water is {point.depth_m:.5g} m deep there, which overrules the case's {water.depth_m:g} m."
        )
    return point


def _pick(points: Sequence[SwashPoint], case: Case, path: str, log: Log) -> SwashPoint:
    listed = "; ".join(f"{number}: {_place(point)}" for number, point in enumerate(points[:30], 1))
    listed = f"The points are {listed}{'; …' if len(points) > 30 else ''}."
    if (number := case.record.point) is not None:
        if number > len(points):
            raise InputError(f"{path}: [record] point = {number} is no output point. {listed}")
        return points[number - 1]
    layered = [point for point in points if point.interfaces and point.pressures]
    obvious = points[0] if len(points) == 1 else layered[0] if len(layered) == 1 else None
    if "x_m" not in case.structure.model_fields_set:
        if obvious is None:
            raise InputError(
                f"{path}: say where the structure stands, with [structure] x_m or [record] point. {listed}"
            )
        return obvious
    x_m = case.structure.x_m
    if obvious and obvious.x_m is None:
        log.warn(f"The table gives no position for the point with the loads, so it was taken to be at x = {x_m:g} m.")
        return obvious
    placed = sorted(((abs(p.x_m - x_m), p) for p in points if p.x_m is not None), key=lambda pair: pair[0])
    exactly = "Give the exact positions with [record] deck or points_x_m, or pick one with [record] point."
    if not placed:
        raise InputError(f"{path}: the table does not say where its {len(points)} points are. {exactly}")
    distance, point = placed[0]
    # Xp is printed to a whole metre, unless the deck asks for more.
    near_m = max(0.5 * all(p.x_m == round(p.x_m) for _, p in placed if p.x_m), 0.25 * (point.depth_m or 2.0)) + _EXACT_M
    if distance > near_m:
        raise InputError(f"{path}: no output point is near [structure] x_m = {x_m:g}. {listed}")
    tied = [other for gap, other in placed if gap - distance < 1e-6]
    if len(tied := [other for other in tied if other in layered] or tied) > 1:
        raise InputError(f"{path}: {len(tied)} points are equally near to x_m = {x_m:g}. {exactly} {listed}")
    if distance > _EXACT_M:
        log.warn(f"No output point is listed at x = {x_m:g} m; the nearest, {_place(tied[0])}, was taken.")
    return tied[0]


def _place(point: SwashPoint) -> str:
    place = "of unknown position" if point.x_m is None else f"at x = {point.x_m:g} m"
    return place + ("" if point.depth_m is None else f" ({point.depth_m:.5g} m deep)")
