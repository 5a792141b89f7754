"""The structure and the water at it, as the analysis takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TypeVar

import numpy as np

from flumeloads.pipeline.case.schema import FaceSection, Structure, Water
from flumeloads.pipeline.case.source import LOAD_KINDS, RecordSection
from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.formats.solvers.folder import SOLVERS
from flumeloads.pipeline.records.ingest import missing_depth
from flumeloads.pipeline.records.store.record import Channel, ModelSite, Record, SwashPoint
from flumeloads.pipeline.signals.faces import DIGITS, SURVEY_TOLERANCE, Face, Seat, seated, toe_of, undersides
from flumeloads.pipeline.signals.swash_site import SIGNS, still_water_level, structure_point, swash_direction
from flumeloads.theory import GRAVITY
from flumeloads.theory.errors import InputError

UNIT_SLIP = "All lengths are in metres, not in cm or mm."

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
    faces: tuple[Face, ...] = ()
    """Those that the case gives, with their sensors."""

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
    """The pressure of still water on each sensor."""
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
    faces: Mapping[str, FaceSection] | None = None,
) -> Site:
    """From the case, completed by what a solver's files show."""
    if record.swash is None:
        if record.model:
            structure, gauge_depth_m = _as_modelled(record.model, structure, gauge_depth_m, log)
        foot_z_m = _foot_z_m(record, water.depth_m, structure)
        of_a_solver = record.model is not None or record.format.startswith(SOLVERS)
        simulated = of_a_solver if source.simulated is None else source.simulated
        site = Site(
            *(water.depth_m, water.density_kg_m3, foot_z_m, structure, structure.x_m, gauge_depth_m),
            simulated=simulated,
            direction=_stated_direction(record, direction, simulated, log),
            has_structure=bool(structure.model_fields_set) or any(c.kind in _ON_A_STRUCTURE for c in record.channels),
        )
        if not faces and (named := [channel.name for channel in record.channels if channel.face]):
            raise InputError(f"[channels] {', '.join(named)} name a face, but the case has no [faces]. Add it.")
        if not faces and structure.pivot_m:
            log.warn("setting_ignored", "[structure] pivot_m was not used: it is for the moment of [faces].")
        return _with_faces(site, faces, record.channels, log) if faces else site
    if faces:
        log.warn("setting_ignored", "[faces] was not used: SWASH gives the pressures on one vertical line.")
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


def _with_faces(site: Site, given: Mapping[str, FaceSection], channels: Sequence[Channel], log: Log) -> Site:
    """The faces' lowest point is the foot. Uplift sensors that lie on none of them get the base as one more face."""
    if site.structure.kind == "pile":
        raise InputError("[faces] is for a long structure, not a pile. Give a pile's sensors their angle_deg instead.")
    faces = [Face(name, tuple(face.points_m), face.ends, site.direction) for name, face in given.items()]
    foot_z_m, x_m = toe_of(faces)[1], [x_m for face in faces for x_m, _ in face.points_m]
    if site.depth_m and foot_z_m < -site.depth_m * (1 + SURVEY_TOLERANCE):
        raise InputError(
            f"[faces] reach {-foot_z_m - site.depth_m:.3g} m below the bed, as [water] depth_m = {site.depth_m:g}. "
            f"Correct the depth or points_m. {UNIT_SLIP}"
        )
    if "x_m" not in site.structure.model_fields_set and not min(x_m) <= site.x_m <= max(x_m):
        front_m = min(x_m) if site.direction > 0 else max(x_m)
        log.step("site", f"The structure stands at x_m = {front_m:g}, where its faces begin.")
        site = replace(site, x_m=front_m, structure=site.structure.model_copy(update={"x_m": front_m}))
    sensors = [channel for channel in channels if channel.kind in ("pressure", "uplift")]
    site = replace(site, foot_z_m=foot_z_m + 0.0, faces=tuple(seated(faces, sensors)), has_structure=True)

    def unseated() -> list[Channel]:
        names = {seat.channel for face in site.faces for seat in face.seats}
        return [sensor for sensor in sensors if sensor.name not in names]

    if not any(face.is_level and face.points_m[0][1] == foot_z_m for face in faces):
        site = replace(site, faces=(*site.faces, *base_face([s for s in unseated() if not s.face], site, log)))
    if base_m := [x_m for face in undersides(site.faces) for x_m, _ in face.points_m]:
        width = {"base_width_m": site.structure.base_width_m or round(max(base_m) - min(base_m), DIGITS)}
        site = replace(site, structure=site.structure.model_copy(update=width))
    if off := unseated():
        message = (
            f"{', '.join(sensor.name for sensor in off)} lie on no face, or not on the one that they name. Check their "
            f"x_m and z_m against points_m: both count from the same origin. {UNIT_SLIP}"
        )
        if off == sensors:
            raise InputError(f"[channels] {message}")
        log.warn("sensor_off_face", f"{message} They take no part in the force.")
    if sensors and (bare := [face.name for face in site.faces if not face.seats]):
        log.warn("face_unmeasured", f"No sensor lies on {', '.join(bare)}, so the forces lack the load there.")
    return site


def base_face(channels: Sequence[Channel], site: Site, log: Log) -> list[Face]:
    """The face of the uplift sensors, if all lie under the base: held to the toe, and falling to zero at the heel."""
    sensors, structure = [channel for channel in channels if channel.kind == "uplift"], site.structure
    width_m = structure.base_width_m or (structure.width_m if structure.kind == "caisson" else None)
    x_m = np.array([sensor.x_m for sensor in sensors], float)
    from_toe_m, under_the_base = site.from_toe_m(x_m, width_m)
    if not sensors or not under_the_base.all():
        return []
    if from_toe_m is x_m:
        log.warn(
            "analysis_assumes",
            "The uplift sensors' x_m do not fit the gauges' axis, so they are taken as from the toe.",
        )
    if width_m is None:
        log.warn(
            "analysis_assumes",
            "The heel is taken to lie at the last uplift sensor, and the uplift is not compared with theory. "
            "Add [structure] base_width_m.",
        )
    heel_m, (toe_m, z_m) = (
        width_m or float(from_toe_m.max()),
        toe_of(site.faces) if site.faces else (site.x_m, site.foot_z_m),
    )
    along_m = (heel_m - np.clip(from_toe_m, 0, heel_m)).round(DIGITS)
    seats = tuple(Seat(sensors[n].name, float(along_m[n]), sensors[n].y_m) for n in np.argsort(along_m))
    return [
        Face("base", ((toe_m + site.direction * heel_m, z_m), (toe_m, z_m)), ("zero", "hold"), site.direction, seats)
    ]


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
                    f"Correct the depth or the height, which counts upwards from still water. {UNIT_SLIP}"
                )
            foot_z_m = min(foot_z_m, sensor.z_m)
    return foot_z_m + 0.0


def _stated_direction(record: Record, stated: str | None, simulated: bool, log: Log) -> int:
    """It turns positions. A channel's sign is its sensor's own, and is never changed unasked."""
    direction = SIGNS[stated or "+x"]
    unsure = ", ".join(
        channel.name
        for channel, conversion in zip(record.channels, record.conversions, strict=True)
        if conversion.gain > 0
        and (channel.kind == "velocity" or (channel.kind in ("force", "moment") and channel.angle_deg is None))
    )
    if direction < 0 and unsure:
        taken = f"The waves travel towards -x, and {unsure} were taken as positive that way."
        if simulated:
            log.warn("reversed_polarity", f"{taken} A solver counts towards +x: give them gain = -1.")
        else:
            log.warn("component_guessed", f"{taken} Give gain = -1 to any that counts towards +x.")
    return direction
