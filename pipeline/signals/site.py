"""The structure and the water at it, as the analysis takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TypeVar

import numpy as np

from flumeloads.pipeline.case.schema import Structure, Water
from flumeloads.pipeline.case.source import LOAD_KINDS, RecordSection
from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.records.binding import missing_depth
from flumeloads.pipeline.records.formats.solvers.folder import SOLVERS
from flumeloads.pipeline.records.store.record import Channel, ModelSite, Record, SwashPoint
from flumeloads.pipeline.signals.direction import stated_direction, swash_direction
from flumeloads.pipeline.signals.swash_level import still_water_level
from flumeloads.pipeline.signals.swash_point import structure_point
from flumeloads.theory import GRAVITY
from flumeloads.theory.errors import InputError

SURVEY_TOLERANCE: Studied[float] = 0.02  # of the structure's size: how far a sensor may seem to lie beyond its end

_ON_A_STRUCTURE = (*LOAD_KINDS, "runup")
_Place = TypeVar("_Place", float, Floats)


@dataclass(frozen=True)
class Site:
    depth_m: float | None
    """None only where the record has no loads. Zero for a structure that stands dry."""
    density_kg_m3: float = 1000.0
    foot_z_m: float = 0.0
    """Where the loaded face begins: forces are integrated from here, and moments taken about it."""
    structure: Structure = field(default_factory=Structure)
    x_m: float = 0.0
    gauge_depth_m: float | None = None
    """At the gauges, where that is not the structure's depth."""
    swash_point: SwashPoint | None = None
    point_depths_m: Mapping[str, float | None] = field(default_factory=dict)
    """At each of SWASH's output points."""
    simulated: bool = False
    """Whether a solver wrote the record, which then has no faults of sensors or wires."""
    has_structure: bool = True
    """False for gauges alone in a case that describes none."""
    direction: int = 1
    """+1 or −1: the way in which the incident waves travel on the record's axis, on which all positions stay."""
    swash_level_m: float = 0.0
    """Of still water in SWASH's tables. The depths here count from it."""

    def ahead_m(self, x_m: _Place) -> _Place:
        """How far the waves still travel from there to the structure; negative behind it."""
        return self.direction * (self.x_m - x_m)

    def from_toe_m(self, x_m: Floats, base_width_m: float | None) -> tuple[Floats, Mask]:
        """Of uplift sensors, and whether each lies under the base, whose heel is at the last if it has no width.

        `x_m` is on the gauges' axis, unless only counting it from the toe puts all of them under the base.
        """

        def under(places_m: Floats) -> Mask:
            heel_m = base_width_m or places_m.max(initial=0)
            return np.asarray((np.abs(places_m - heel_m / 2) <= heel_m * (0.5 + SURVEY_TOLERANCE)) & (heel_m > 0))

        on_the_axis = -self.ahead_m(x_m)
        places_m = x_m if under(x_m).all() and not under(on_the_axis).all() else on_the_axis
        return places_m, under(places_m)

    @property
    def wet(self) -> bool:
        return self.depth_m != 0

    @property
    def from_swash(self) -> bool:
        return self.swash_point is not None


def hydrostatic_pa(sensors: Sequence[Channel], site: Site) -> Floats:
    heights = [site.foot_z_m if s.kind == "uplift" and s.z_m is None else s.z_m or 0.0 for s in sensors]
    return np.array([site.density_kg_m3 * GRAVITY * max(0.0, -height) for height in heights])


def locate(
    record: Record,
    water: Water,
    structure: Structure,
    source: RecordSection,
    gauge_depth_m: float | None,
    log: Log,
    direction: str | None = None,
) -> Site:
    if record.swash is None:
        if record.model:
            structure, gauge_depth_m = _as_modelled(record.model, structure, gauge_depth_m, log)
        foot_z_m = _foot_z_m(record, water.depth_m, structure)
        of_a_solver = record.model is not None or record.format.startswith(SOLVERS)
        simulated = of_a_solver if source.simulated is None else source.simulated
        return Site(
            *(water.depth_m, water.density_kg_m3, foot_z_m, structure, structure.x_m, gauge_depth_m),
            simulated=simulated,
            direction=stated_direction(record, direction, simulated, log),
            has_structure=bool(structure.model_fields_set) or any(c.kind in _ON_A_STRUCTURE for c in record.channels),
        )
    level_m = still_water_level(record, record.swash, source.still_water_z_m, log)
    points = [
        p if p.depth_m is None else replace(p, depth_m=round(p.depth_m + level_m, 9)) for p in record.swash.points
    ]
    run = replace(record.swash, points=tuple(points))
    own = structure_point(run, record.sources[0].path, water, structure, source.point, log)
    depth_m = water.depth_m if own.depth_m is None else own.depth_m
    if depth_m is None and own.pressures:
        raise InputError(
            "The SWASH table has no Botlev. Add BOTL to its TABLE command, "
            "or give the still-water depth at the point as [water] depth_m."
        )
    return Site(
        depth_m=None if depth_m is None else max(depth_m, 0.0),
        density_kg_m3=record.swash.density_kg_m3 or water.density_kg_m3,
        foot_z_m=-(depth_m or 0.0),
        structure=structure,
        x_m=structure.x_m if own.x_m is None else own.x_m,
        gauge_depth_m=gauge_depth_m,
        swash_point=own,
        point_depths_m={other.name: other.depth_m for other in points},
        simulated=True,
        direction=swash_direction(record, own, direction, log),
        swash_level_m=level_m,
    )


def _as_modelled(
    model: ModelSite, structure: Structure, gauge_depth_m: float | None, log: Log
) -> tuple[Structure, float | None]:
    """What the case leaves open comes from the solver's files."""
    stated = structure.model_fields_set | ({"gauge_depth_m"} if gauge_depth_m else set())
    stated |= set() if structure.kind == "wall" else {"width_m"}
    if taken := {key: value for key, value in asdict(model).items() if value is not None and key not in stated}:
        log.step("site", f"The solver's files gave {', '.join(f'{key} = {value:g}' for key, value in taken.items())}.")
    gauge_depth_m = taken.pop("gauge_depth_m", gauge_depth_m)
    return structure.model_copy(update=taken), gauge_depth_m


def _foot_z_m(record: Record, depth_m: float | None, structure: Structure) -> float:
    if problems := missing_depth(record.channels, depth_m):
        raise InputError(problems[0])
    depth = depth_m or 0.0
    for key in ("berm_depth_m", "base_depth_m"):
        if (value := getattr(structure, key)) is not None and value > depth:
            raise InputError(
                f"[structure] {key} = {value:g} lies below the bed, as [water] depth_m = {depth:g}. "
                "With a berm, depth_m is the depth at its toe."
            )
    levels_m = (structure.level_m("berm", depth), structure.level_m("base", depth), -depth)
    foot_z_m = next(level for level in levels_m if level is not None)
    for sensor in record.channels:
        if sensor.kind == "pressure" and sensor.z_m is not None:
            if sensor.z_m < -depth * (1 + SURVEY_TOLERANCE):
                raise InputError(
                    f"{sensor.name} at z_m = {sensor.z_m:g} lies below the bed, as [water] depth_m = {depth:g}. "
                    "Correct the depth or the height: z_m is in metres, upwards from still water."
                )
            foot_z_m = min(foot_z_m, sensor.z_m)
    return foot_z_m + 0.0
