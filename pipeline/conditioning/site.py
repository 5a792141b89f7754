"""The water at the structure, as the analysis takes it."""

from dataclasses import dataclass

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.reading.record import Record, SwashPoint
from flumeloads.theory.errors import InputError

_SURVEY_TOLERANCE = 0.02


@dataclass(frozen=True)
class Site:
    depth_m: float | None
    """None only where the record has no loads. Zero for a structure that stands dry."""
    density_kg_m3: float
    foot_z_m: float
    """Where the loaded face begins: forces are integrated from here, and moments taken about it."""
    x_m: float
    swash_point: SwashPoint | None = None

    @property
    def wet(self) -> bool:
        return self.depth_m != 0


def laboratory_site(case: Case, record: Record) -> Site:
    depth_m, structure = case.water.depth_m, case.structure
    placed_gauges = [c for c in record.channels if c.kind == "elevation" and c.x_m is not None]
    if depth_m is None and (any(c.kind in LOAD_KINDS for c in record.channels) or len(placed_gauges) > 1):
        raise InputError(
            f"Case {case.name!r}: [water] depth_m is missing. "
            "Give the still-water depth at the foot of the structure, or 0 for one that stands dry."
        )
    depth = depth_m or 0.0
    for key in ("berm_depth_m", "base_depth_m"):
        if (value := getattr(structure, key)) is not None and value > depth:
            raise InputError(
                f"Case {case.name!r}: [structure] {key} = {value:g} lies below the bed, as [water] depth_m = "
                f"{depth:g}. With a berm, depth_m is the depth at its toe."
            )
    foot_z_m = -(structure.berm_depth_m or structure.base_depth_m or depth)
    for sensor in record.channels:
        if sensor.kind == "pressure" and sensor.z_m is not None:
            if sensor.z_m < -depth * (1 + _SURVEY_TOLERANCE):
                raise InputError(
                    f"Case {case.name!r}: {sensor.name} at z_m = {sensor.z_m:g} lies below the bed, as [water] depth_m "
                    f"= {depth:g}. Correct the depth or the height: z_m is in metres, upwards from still water."
                )
            foot_z_m = min(foot_z_m, sensor.z_m)
    return Site(depth_m, case.water.density_kg_m3, foot_z_m + 0.0, structure.x_m)


def swash_site(case: Case, record: Record, point: SwashPoint) -> Site:
    depth_m = case.water.depth_m if point.depth_m is None else point.depth_m
    if depth_m is None and point.pressures:
        raise InputError(
            f"Case {case.name!r}: the SWASH table has no Botlev. Add BOTL to its TABLE command, "
            "or give the still-water depth at the point as [water] depth_m."
        )
    density = (record.swash and record.swash.density_kg_m3) or case.water.density_kg_m3
    x_m = case.structure.x_m if point.x_m is None else point.x_m
    return Site(None if depth_m is None else max(depth_m, 0.0), density, -(depth_m or 0.0), x_m, point)
