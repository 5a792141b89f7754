"""Where the structure stands in a SWASH run: its output point, the level of still water, and the waves' direction."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.case.schema import Structure, Water
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.records.store.record import Record, SwashPoint, SwashRun
from flumeloads.theory.errors import InputError

SIGNS = {"+x": 1, "-x": -1}
_EXACT_M: Derived[float] = 2e-3  # positions that are given to a millimetre agree within two
_NEAR_DEPTHS: Studied[float] = 0.25  # an output point so near to the structure stands for it
_USUAL_DEPTH_M: Studied[float] = 2.0  # serves for that where the table has no depth
_SAME_M: Derived[float] = 1e-3  # a case gives its depth and its level to a millimetre
_SAME_DENSITY: Derived[float] = 1e-4  # a case gives its density to 0.1 kg/m³
_MOST_LISTED: Budget[int] = 30  # points in a message
_PROGRESSIVE: Studied[float] = 0.3  # the correlation of level and flow, over which waves clearly travel one way
_SET_UP: Studied[float] = 0.25  # of the surface's standard deviation: unbroken waves move its mean by less
_NOTICED: Studied[float] = 0.05  # of the standard deviation: an error of still water that is worth a word
_ADVICE = "If still water lies elsewhere, give it as [record] still_water_z_m."


def structure_point(
    run: SwashRun, path: str, water: Water, structure: Structure, number: int | None, log: Log
) -> SwashPoint:
    """Pick the point by its number or its position, and warn of what would make its loads false."""
    point, density = _pick(run, structure, number, path, log), run.density_kg_m3
    if point.on_closed_boundary and point.pressures:
        log.warn(
            "closed_boundary",
            f"The output point {_place(point)} lies on a closed boundary, where SWASH gives only half the "
            "non-hydrostatic pressure, so the peak force may be 7 to 35 % too high. Sample one cell in front of the "
            "wall.",
        )
    if density and "density_kg_m3" in water.model_fields_set and abs(water.density_kg_m3 / density - 1) > _SAME_DENSITY:
        log.warn(
            "setting_overruled",
            f"SWASH ran with a density of {density:g} kg/m³, which overrules the case's {water.density_kg_m3:g}.",
        )
    if water.depth_m is not None and point.depth_m is not None and abs(water.depth_m - point.depth_m) > _SAME_M:
        log.warn(
            "setting_overruled",
            f"SWASH's still water is {point.depth_m:.5g} m deep there, which overrules the case's {water.depth_m:g} m.",
        )
    return point


def _pick(run: SwashRun, structure: Structure, number: int | None, path: str, log: Log) -> SwashPoint:
    points, obvious = run.points, run.obvious_point
    listed = "; ".join(f"{place}: {_place(point)}" for place, point in enumerate(points[:_MOST_LISTED], 1))
    listed = f"The points are {listed}{'; …' if len(points) > _MOST_LISTED else ''}."
    if number is not None:
        if number > len(points):
            raise InputError(f"{path}: [record] point = {number} is no output point. {listed}")
        return points[number - 1]
    if "x_m" not in structure.model_fields_set:
        if obvious is None:
            raise InputError(
                f"{path}: say where the structure stands, with [structure] x_m or [record] point. {listed}"
            )
        return obvious
    x_m = structure.x_m
    if obvious and obvious.x_m is None:
        log.warn(
            "position_guessed",
            f"The table gives no position for the point with the loads, so it was taken to be at x = {x_m:g} m.",
        )
        return obvious
    placed = sorted(((abs(p.x_m - x_m), p) for p in points if p.x_m is not None), key=lambda pair: pair[0])
    exactly = "Give the exact positions with [record] deck or points_x_m, or pick one with [record] point."
    if not placed:
        raise InputError(f"{path}: the table does not say where its {len(points)} points are. {exactly}")
    distance, point = placed[0]
    # Xp is printed to a whole metre, unless the deck asks for more.
    rounding_m = 0.5 * all(p.x_m == round(p.x_m) for _, p in placed if p.x_m)
    if distance > max(rounding_m, _NEAR_DEPTHS * (point.depth_m or _USUAL_DEPTH_M)) + _EXACT_M:
        raise InputError(f"{path}: no output point is near [structure] x_m = {x_m:g}. {listed}")
    tied = [other for gap, other in placed if gap - distance < 1e-6]
    if len(tied := [other for other in tied if other.layered] or tied) > 1:
        raise InputError(f"{path}: {len(tied)} points are equally near to x_m = {x_m:g}. {exactly} {listed}")
    if distance > _EXACT_M:
        log.warn(
            "position_guessed",
            f"No output point is listed at x = {x_m:g} m; the nearest, {_place(tied[0])}, was taken.",
        )
    return tied[0]


def _place(point: SwashPoint) -> str:
    place = "of unknown position" if point.x_m is None else f"at x = {point.x_m:g} m"
    return place + ("" if point.depth_m is None else f" ({point.depth_m:.5g} m deep)")


@dataclass(frozen=True)
class _Surface:
    """Over the whole record, at the deepest point that never falls dry."""

    name: str
    mean_m: float
    deviation_m: float
    bed_depth_m: float | None
    wave_count: float

    def fits(self, level_m: float) -> bool:
        """Whether waves can have moved the mean here from still water at that level.

        Broken waves raise it further, by a share that grows with their Hm0 over the depth.
        """
        depth_m = np.inf if self.bed_depth_m is None else max(self.bed_depth_m + self.mean_m, _SAME_M)
        return self.is_near(level_m, _SET_UP + min(1.0, 4 * self.deviation_m / depth_m) * (self.mean_m > level_m))

    def is_near(self, level_m: float, share: float = _NOTICED) -> bool:
        # A record of n sine waves that ends within one has its mean up to √2 σ / (π n) off.
        cut_off = np.sqrt(2) / (np.pi * max(self.wave_count, 1.0))
        return bool(abs(self.mean_m - level_m) <= (share + cut_off) * self.deviation_m + _SAME_M)

    def __str__(self) -> str:
        return f"the surface at {self.name} has a mean of {self.mean_m:.3g} m"


def still_water_level(record: Record, run: SwashRun, stated_m: float | None, log: Log) -> float:
    """`stated_m` counts from the datum of the model's bed, over which `SET LEVEL` raises the tables' zero."""
    start_m, zero_m = run.points[0].start_level_m, run.points[0].table_zero_m
    surface = _deepest_surface(record, run)
    if stated_m is not None:
        level_m = stated_m - zero_m
        _check_stated(stated_m, level_m, start_m, surface, log)
    elif start_m is not None:
        level_m = _from_the_start(start_m, surface, log)
    else:
        level_m = _from_the_waves(surface, log) if surface else 0.0
    if level_m:
        note = f"Still water lies at {level_m:.5g} m in SWASH's tables. Levels, heights and depths count from there."
        log.step("still_water", note, level_m=level_m)
    return level_m


def _check_stated(stated_m: float, level_m: float, start_m: float | None, surface: _Surface | None, log: Log) -> None:
    if start_m is not None and abs(start_m - level_m) <= _SAME_M:
        return
    said = f"[record] still_water_z_m = {stated_m:g} puts still water at {level_m:.5g} m in SWASH's tables"
    if surface and not surface.fits(level_m):
        log.warn(
            "implausible_size",
            f"{said}, but {surface}. Correct or remove the key. Tables count from SET LEVEL, which only the deck "
            "tells: without one, leave that part out.",
        )
    elif start_m is not None:
        log.warn("setting_overruled", f"{said}, which overrules the {start_m:.5g} m at which the run starts.")


def _from_the_start(start_m: float, surface: _Surface | None, log: Log) -> float:
    if surface is None or surface.is_near(start_m):
        return start_m
    # An open boundary holds the level at zero, and lets out what INIT has put over that.
    if abs(surface.mean_m) < abs(surface.mean_m - start_m) and surface.is_near(0.0, _SET_UP):
        log.warn(
            "rest_level_changed",
            f"The run starts at a level of {start_m:.5g} m, but {surface}, so the tables' zero was taken for still "
            f"water. {_ADVICE}",
        )
        return 0.0
    if not surface.fits(start_m):
        log.warn(
            "rest_level_changed",
            f"Still water was taken at {start_m:.5g} m, where the run starts, but {surface}. That is right for a "
            f"bore or for set-up. {_ADVICE}",
        )
    return start_m


def _from_the_waves(surface: _Surface, log: Log) -> float:
    level_m = 0.0 if surface.fits(0.0) else round(surface.mean_m, 4)
    if not surface.is_near(0.0):
        taken = "That was taken for still water" if level_m else "That was taken for set-up over still water at zero"
        log.warn(
            "no_still_water", f"Neither a deck nor water at rest gives the level, and {surface}. {taken}. {_ADVICE}"
        )
    return level_m


def _deepest_surface(record: Record, run: SwashRun) -> _Surface | None:
    """Set-up is least there."""
    points = {point.level: point for point in run.points if point.level}
    if not points:
        return None
    # Counts, sums, sums of squares and of squared steps, and how often a level was known and then lost.
    sums, last = np.zeros((5, len(points))), np.full((len(points), 1), np.nan)
    for block in record.blocks(list(points)):
        levels = np.array([block[name] for name in points])
        before = np.hstack([last, levels[:, :-1]])
        lost = np.isfinite(before) & np.isnan(levels)
        sums += np.nansum([np.isfinite(levels), levels, levels**2, (levels - before) ** 2, lost], axis=2)
        last = levels[:, -1:]
    # A table that ends early loses its levels once; a point that falls dry does so with each wave.
    wet = [(point, own) for point, own in zip(points.values(), sums.T.tolist(), strict=True) if own[0] and own[-1] < 2]
    if not wet:
        return None
    point, (count, total, squares, steps, _) = max(wet, key=lambda row: _depth_or_least(row[0]))
    mean_m = total / count
    deviation_m = float(np.sqrt(max(squares / count - mean_m**2, 0.0)))
    wave_count = float(np.sqrt(count * steps)) / (2 * np.pi * deviation_m) if deviation_m else 0.0
    return _Surface(point.name, mean_m, deviation_m, point.depth_m, wave_count)


def _depth_or_least(point: SwashPoint) -> float:
    return -np.inf if point.depth_m is None else point.depth_m


def swash_direction(record: Record, point: SwashPoint, stated: str | None, log: Log) -> int:
    """The case's; else the deck's; else the way in which the waves carry their energy past the point."""
    if stated:
        if point.direction not in (None, SIGNS[stated]):
            log.warn(
                "setting_overruled",
                f'The deck sends its waves the other way than [waves] direction = "{stated}", which overrules it.',
            )
        return SIGNS[stated]
    if point.direction:
        if point.direction < 0:
            log.step("direction", "The deck sends its waves towards -x, so loads count positive that way.")
        return point.direction
    if _level_with_flow(record, point) < -_PROGRESSIVE:
        log.warn(
            "position_guessed",
            f"Under the crests at {point.name} the water flows towards -x, so the waves were taken to travel that "
            'way. Set [waves] direction = "-x", or give [record] deck.',
        )
        return -1
    return 1


def _level_with_flow(record: Record, point: SwashPoint) -> float:
    """Their correlation: 1 under waves that travel towards +x, and 0 in a standing wave or where it is unknown."""
    if not (point.level and point.velocities):
        return 0.0
    products = np.zeros((3, 3))
    for block in record.blocks([point.level, point.velocities[0]]):
        rows = np.array([np.ones_like(block[point.level]), block[point.level], block[point.velocities[0]]])
        rows = rows[:, np.isfinite(rows).all(axis=0)]
        products += (rows[:, None] * rows).sum(axis=2)
    (level, both), (_, flow) = products[0, 0] * products[1:, 1:] - np.outer(products[0, 1:], products[0, 1:])
    return float(both / np.sqrt(level * flow)) if level > 0 and flow > 0 else 0.0
