"""Which channels give the force and the moment, and how.

Of force and moment channels along different axes, only the parts in line with the waves may be summed. A channel
without an angle is in line unless its name says otherwise. One that is called transverse, vertical or the like, or
that is a total beside its components, is left out. Of names along x, y and z, the axis with by far the largest
range is taken. Where none stands out, the run asks for the angles.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np

from flumeloads.pipeline.case.schema import Analysis
from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.loads.section import Line, Section, section_of
from flumeloads.pipeline.loads.weights import (
    FORCE_X,
    FORCE_Z,
    MOMENT_X,
    MOMENT_Z,
    facing_the_waves,
    in_rings,
    ring_weights,
    wall_face,
)
from flumeloads.pipeline.records.columns.names import AXIS
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.pipeline.signals.faces import DIGITS
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Reader
from flumeloads.theory.errors import InputError
from flumeloads.theory.glossary import UNITS

_MOSTLY_HELD: Studied[float] = 0.5  # of the depth: a lowest sensor higher up leaves much of the force unmeasured

LoadSource = Literal[
    "pressure_line", "pressure_faces", "pressure_rings", "force_channels", "swash_layers", "one_sensor"
]
_DIRECTIONS = ("horizontal", "vertical")
_CLEARLY_IN_LINE: Studied[float] = 3.0  # times the range of any other component

_NEVER_IN_LINE = re.compile(r"transv|lateral|cross|sway|vert|lift|heave|(?<![a-z])f_?v(?![a-z])")
_MAGNITUDE = re.compile(r"total|magnitude|resultant|(?<![a-z])(mag|norm|abs)(?![a-z])")
_ADVICE = 'Give each its angle_deg, 0 in line with the waves and 90 across, or direction = "vertical".'


class LoadUnits(NamedTuple):
    """A load is per metre of a wall, or on a whole body. These are the endings of its columns' names."""

    per_metre: bool
    force: str
    moment: str
    impulse: str

    def text(self, load: str) -> str:
        """The printed unit of the "force", the "moment" or the "impulse"."""
        return UNITS[f"_{getattr(self, load)}"]


PER_METRE = LoadUnits(True, "n_per_m", "nm_per_m", "ns_per_m")
WHOLE_BODY = LoadUnits(False, "n", "nm", "ns")


@dataclass(frozen=True)
class LoadRule:
    """With the source `one_sensor` there is no force: that sensor's pressure stands in for it, to find the events."""

    source: LoadSource
    units: LoadUnits
    rows: list[int]
    weights: Callable[[Mask], Floats]
    """From any subset of the rows to two rows of weights, for force and moment. NaN makes that load unknown."""
    direction: str = "horizontal"
    open_top: bool = True
    """Whether the water can load the structure above the highest sensor, without that load being counted."""
    section: Section | None = None
    """The faces and their sensors, whether or not they give this force."""
    beside: Mapping[str, "LoadRule"] = field(default_factory=dict)
    """Where the record gives them: the "horizontal" and the "vertical" force, and this one from the "other" kind of
    sensor. All are in this rule's units."""

    @property
    def integrates_pressures(self) -> bool:
        return self.source in ("pressure_line", "pressure_faces", "pressure_rings")

    def apply(self, block: Floats) -> Floats:
        """Force and moment from rows × samples."""
        return weighted_sums(self.weights, block)

    def read(self, signals: Signals, start: int, stop: int) -> Floats:
        """Force and moment of a range of samples."""
        return self.apply(signals.spool.read(self.rows, start, stop))


def weighted_sums(weights: Callable[[Mask], Floats], block: Floats) -> Floats:
    """A load for each row of the weights, from rows × samples. Each sample takes the rows that have a value there."""
    loads = _weighted(weights(np.ones(len(block), bool)), block)
    if np.isnan(block.min()):
        lacking = np.flatnonzero(np.isnan(block).any(axis=0))
        working = np.isfinite(block[:, lacking])
        changes = 1 + np.flatnonzero((working[:, 1:] != working[:, :-1]).any(axis=0))
        alike: dict[bytes, list[Indices]] = {}
        for samples, first in zip(np.split(lacking, changes), [0, *changes], strict=True):
            alike.setdefault(working[:, first].tobytes(), []).append(samples)
        for subset, runs in alike.items():
            samples = np.concatenate(runs)
            loads[:, samples] = _weighted(weights(np.frombuffer(subset, bool)), block[:, samples])
    return loads


def section_reader(section: Section, signals: Signals, *loads: int) -> Reader:
    """Of these rows of `face_weights`, summed over the section."""

    def weights(working: Mask) -> Floats:
        return section.weights(working)[list(loads)]

    return lambda start, stop: weighted_sums(weights, signals.spool.read(section.rows, start, stop))


def _weighted(weights: Floats, block: Floats) -> Floats:
    # A matrix product would round differently from one block size to another.
    loads = np.zeros((len(weights), block.shape[1]), block.dtype)
    for load, row_weights in zip(loads, weights.tolist(), strict=True):
        for weight, values in zip(row_weights, block, strict=True):
            if weight:
                load += weight * values
    return loads


def choose_rule(signals: Signals, site: Site, log: Log, settings: Analysis | None = None) -> LoadRule | None:
    """The rule of the analysed force, with the others beside it. None where the record holds no loads."""
    settings, section = settings or Analysis(), section_of(signals, site, log)
    pressures, cells = _pressure_rules(signals, site, section), _cell_directions(signals)
    sensors = signals.rows("pressure")
    if signals.rows("force") and not cells and not sensors:
        raise InputError(
            "Every force channel lies across the waves. Add the one in line with them, or correct angle_deg."
        )
    # Without [faces], the sensors on a wall that give no force still give its events.
    horizontal = "horizontal" in (*pressures, *cells) or (sensors and not site.faces and not cells)
    is_deck = site.faces and all(face.is_level for face in site.faces) and "vertical" in (*pressures, *cells)
    direction = settings.load or ("horizontal" if horizontal and not is_deck else "vertical")
    usual = site.faces or (site.structure.kind == "wall" and not site.from_swash)
    from_cells = direction in cells and not (usual and direction in pressures)
    from_cells = settings.force_from == "force_channels" if settings.force_from else from_cells
    if direction not in (cells if from_cells else pressures):
        if settings.load == "vertical" or settings.force_from or (settings.load and (pressures or cells)):
            raise InputError(
                f"[analysis] asks for a {direction} force, but the {'force channels' if from_cells else 'pressures'} "
                "give none. Correct load or force_from, or the channels' face, position or direction."
            )
        if not sensors:
            return None
        sensors = _by_name(sensors, signals)
        front = facing_the_waves(np.array([signals.channels[row].angle_deg or 0.0 for row in sensors]))
        rule = replace(_sensor_rule(list(compress(sensors, front))), section=section)
    else:
        rule = _channel_rule(signals, site, direction, log) if from_cells else pressures[direction]
        beside = _beside(rule, pressures, cells, signals, site, log)
        rule = replace(rule, section=section, beside=beside)
    _explain(rule, signals, site, log)
    return rule


def _cell_directions(signals: Signals) -> set[str]:
    channels = [signals.channels[row] for row in signals.rows("force")]
    return {c.direction or "horizontal" for c in channels if c.direction == "vertical" or direction_shares([c])[0]}


def _pressure_rules(signals: Signals, site: Site, section: Section | None) -> dict[str, LoadRule]:
    """By direction: the forces that the pressure sensors give."""
    sensors = signals.rows("pressure")
    z_m = np.array([signals.channels[row].z_m or 0.0 for row in sensors])
    angle_deg = np.array([signals.channels[row].angle_deg or 0.0 for row in sensors])
    has_rings = site.structure.kind == "pile" and len(np.unique(z_m[in_rings(z_m, angle_deg)])) > 1
    if has_rings and (site.structure.diameter_m or not signals.rows("force")):
        return {"horizontal": _ring_rule(sensors, z_m, angle_deg, site)}
    if section is None:
        return {}
    return {way: _section_rule(section, way, bool(site.faces)) for way in _DIRECTIONS if section.takes(way)}


def _section_rule(section: Section, direction: str, given: bool) -> LoadRule:
    """The moment is that of all `given` faces. The plain wall and its base each keep their own."""
    if not given:
        section = section.of([face for face in section.faces if face.is_level == (direction == "vertical")])

    def weights(working: Mask) -> Floats:
        own = section.weights(working)
        return np.array([own[FORCE_X if direction == "horizontal" else FORCE_Z], own[MOMENT_X] + own[MOMENT_Z]])

    top = max(section.faces, key=lambda face: max(z_m for _, z_m in face.points_m))
    open_top = direction == "horizontal" and top.ends[1] == "none"
    source: LoadSource = "pressure_faces" if given or direction == "vertical" else "pressure_line"
    return LoadRule(source, PER_METRE, section.rows, weights, direction, open_top)


def _beside(
    rule: LoadRule, pressures: dict[str, LoadRule], cells: set[str], signals: Signals, site: Site, log: Log
) -> dict[str, LoadRule]:
    """The other direction comes from the same kind of sensor if it can."""
    across = _DIRECTIONS[rule.direction == "horizontal"]
    integrated, weighed = dict[str, LoadRule](), dict[str, LoadRule]()
    for direction in () if site.from_swash else _DIRECTIONS:
        if direction in pressures and (own := _in_units(pressures[direction], rule.units, site)):
            integrated[direction] = own
        if direction in cells and (rule.integrates_pressures or direction == across):
            try:
                if own := _in_units(_channel_rule(signals, site, direction, log), rule.units, site):
                    weighed[direction] = own
            except InputError as error:
                log.warn("sensor_unused", f"The {direction} force channels are not reported. {error}")
    same, other = (integrated, weighed) if rule.integrates_pressures else (weighed, integrated)
    beside = {"other": other[rule.direction]} if rule.direction in other else {}
    crossing = same.get(across) or other.get(across)
    if crossing is None and rule.source == "pressure_faces" and site.faces:
        crossing = replace(rule, weights=lambda working: np.zeros((2, len(working))))  # No face can take any.
    if crossing or rule.direction == "vertical":
        beside |= {rule.direction: rule} | ({across: crossing} if crossing else {})
    return beside


def _in_units(rule: LoadRule, units: LoadUnits, site: Site) -> LoadRule | None:
    """A load per metre and a whole one differ by the structure's width, which a pile does not have."""
    if rule.units == units:
        return rule
    if site.structure.kind == "pile" or not (width_m := site.structure.width_m):
        return None
    factor = 1 / width_m if units.per_metre else width_m
    return replace(rule, units=units, weights=lambda working: factor * rule.weights(working))


def line_rule(rows: list[int], z_m: Floats, foot_z_m: float) -> LoadRule:
    """For a plain wall with sensors at these heights."""
    foot_m, along_m = (0.0, foot_z_m), (z_m - foot_z_m).round(DIGITS)
    line = Line(wall_face(foot_m, z_m.max()), None, np.arange(len(rows)), along_m)
    return _section_rule(Section((line,), rows, foot_m), "horizontal", given=False)


def _by_name(rows: Iterable[int], signals: Signals) -> list[int]:
    """A sum's rounding depends on its order, and a fit to a flat top magnifies it."""
    return sorted(rows, key=lambda row: signals.channels[row].name)


def _sensor_rule(rows: list[int]) -> LoadRule:
    def weights(working: Mask) -> Floats:
        unknown = np.full(len(rows), np.nan)
        return np.array([working / working.sum() if working.any() else unknown, unknown])

    return LoadRule("one_sensor", PER_METRE, rows, weights)


def _ring_rule(rows: list[int], z_m: Floats, angle_deg: Floats, site: Site) -> LoadRule:
    if (diameter_m := site.structure.diameter_m) is None:
        raise InputError("Rings of sensors need the pile's size. Add [structure] diameter_m.")

    def weights(working: Mask) -> Floats:
        result = np.zeros((2, len(rows))) if working.any() else np.full((2, len(rows)), np.nan)
        result[:, working] = ring_weights(z_m[working], angle_deg[working], diameter_m, site.foot_z_m)
        return result

    return LoadRule("pressure_rings", WHOLE_BODY, rows, weights)


def _channel_rule(signals: Signals, site: Site, direction: str, log: Log) -> LoadRule:
    upwards = {row: 1.0 for row in signals.rows("force") if signals.channels[row].direction == "vertical"}
    forces = upwards if direction == "vertical" else in_line_shares(signals, "force", log)
    moments = in_line_shares(signals, "moment", log)
    rows, width_m = [*_by_name(forces, signals), *_by_name(moments, signals)], site.structure.width_m
    per_metre = np.array([(signals.channels[row].unit or "").endswith("/m") for row in rows])
    whole_body = site.structure.kind != "wall" and not per_metre.any()
    if not whole_body and not per_metre.all() and width_m is None:
        raise InputError(
            "The force per metre needs the width of the plate that the force channels measure. Add [structure] width_m."
        )
    scale = np.where(per_metre | whole_body, 1.0, 1 / (width_m or 1.0)) * [(forces | moments)[row] for row in rows]
    is_force = np.arange(len(rows)) < len(forces)
    # A sum that lacks one of its load cells is unknown, not smaller: their NaN carries through.
    weights = np.array([scale * is_force, scale * ~is_force if moments else np.full(len(rows), np.nan)])
    source: LoadSource = "swash_layers" if site.from_swash else "force_channels"
    return LoadRule(source, WHOLE_BODY if whole_body else PER_METRE, rows, lambda working: weights, direction)


def _explain(rule: LoadRule, signals: Signals, site: Site, log: Log) -> None:
    if rule.source == "one_sensor" and signals.heights_unknown:
        log.warn(
            "no_force",
            "The pressure sensors have no heights, so forces are empty. The events are those of their mean pressure, "
            "and sensor_events.csv has each sensor's own. For a force, give each its z_m.",
        )
    elif rule.source == "one_sensor":
        log.warn(
            "no_force",
            "Sensors at one height give no force: the events are those of the pressure, and forces are empty. "
            "For a deck or a base, give its outline under [faces].",
        )
    elif site.structure.kind == "pile" and rule.units.per_metre:
        log.warn(
            "line_on_pile",
            "The pile's force columns hold the vertical integral of one line of pressures, per metre of width. "
            "That is not its total force, which needs force channels or rings of sensors.",
        )
    if rule.integrates_pressures and signals.rows("force"):
        log.step("force", "The force comes from the pressure sensors; the force channels were not used for it.")
    if rule.source == "force_channels":
        return
    used = {*rule.rows, *(rule.section.rows if rule.section else ())}
    unused = [signals.channels[row] for row in signals.rows("pressure") if row not in used]
    if names := [sensor.name for sensor in unused if not site.from_swash and (sensor.face or not site.faces)]:
        log.warn(
            "sensor_unused",
            f"{', '.join(names)} take no part in the force: their angle_deg turns them from the waves, or they stand "
            "alone at their y_m. For a parapet or a slope, give its outline under [faces].",
        )
    lowest_m = signals.channels[rule.rows[0]].z_m or 0.0
    if (
        rule.source in ("pressure_line", "pressure_rings")
        and site.foot_z_m < 0
        and lowest_m > _MOSTLY_HELD * site.foot_z_m
    ):
        log.warn(
            "foot_unmeasured",
            f"The lowest sensor, at z_m = {lowest_m:g}, is held down {lowest_m - site.foot_z_m:.3g} m to the foot, "
            "so much of the force is not measured. Check that z_m counts from still water, not from the bed.",
        )


def direction_shares(channels: Sequence[Channel]) -> tuple[Floats, Floats]:
    """Of each channel: in line with the waves, and across them."""
    angle = np.radians([channel.angle_deg or 0.0 for channel in channels])
    return np.cos(angle).round(9), np.sin(angle).round(9)


def in_line_shares(signals: Signals, kind: str, log: Log) -> dict[int, float]:
    """By row, for the channels of that kind which take part. One without an angle is judged by its name."""
    channels = {
        row: signals.channels[row] for row in signals.rows(kind) if signals.channels[row].direction != "vertical"
    }
    shares = dict(zip(channels, direction_shares([*channels.values()])[0].tolist(), strict=True))
    shares = {row: share for row, share in shares.items() if share}
    names = {row: channels[row].name.casefold() for row in shares}
    axes = {row: found[1] for row, name in names.items() if (found := AXIS.search(name))}
    judged = {row for row in shares if channels[row].angle_deg is None and channels[row].direction is None}
    left = {row for row in judged if _NEVER_IN_LINE.search(names[row])}
    left |= {row for row in judged - set(axes) if axes and _MAGNITUDE.search(names[row])}
    stated = {axis for row, axis in axes.items() if row not in judged}
    axes = {row: axis for row, axis in axes.items() if row in judged - left}
    in_line = stated or _dominant(axes, signals, kind)
    left |= {row for row, axis in axes.items() if axis not in in_line}
    if left and left != set(shares):
        taken, others = (", ".join(channels[r].name for r in sorted(rows)) for rows in (set(shares) - left, left))
        log.warn("component_guessed", f"By their names, {taken} give the {kind} in line, and not {others}. {_ADVICE}")
        return {row: share for row, share in shares.items() if row not in left}
    return shares


def _dominant(axes: dict[int, str], signals: Signals, kind: str) -> set[str]:
    """Of the axes that the names tell, the one in line with the waves."""
    if len(set(axes.values())) < 2:
        return set(axes.values())
    assert signals.raw_range is not None
    sizes = dict.fromkeys(axes.values(), 0.0)
    for row, axis in axes.items():
        sizes[axis] += np.nan_to_num(np.ptp(signals.raw_range[row]))
    main, rival, *_ = sorted(sizes, key=sizes.__getitem__, reverse=True)
    if sizes[main] < _CLEARLY_IN_LINE * sizes[rival] or (kind == "force" and main == "z"):
        names = ", ".join(signals.channels[row].name for row in axes)
        raise InputError(f"[channels] {names} seem to lie along different axes, and cannot be summed. {_ADVICE}")
    return {main}
