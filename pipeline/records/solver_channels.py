"""From a solver's columns to channels: which count, where they stand, and in what units.

Probes further along the flume from the face than half their range of heights, or than a pile's diameter, are left out.
Of several forces, one per metre is preferred, and then the first by its file's path. Its moment counts if it is taken
about the foot, within 5 % of the depth. With `[channels]`, exactly the listed columns count.

A kinematic solver's pressure and force are scaled to the case's density, unless the channel has a `gain`. `p_rgh`
counts only if the case lists it, raises `wrong_quantity`, and is refused beside `p` at the same point. Waves towards −x
turn the signs of the solver's force and moment.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from flumeloads.pipeline.case.schema import Case, Structure
from flumeloads.pipeline.case.source import ChannelSection
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Defined, Studied
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.records.columns.channels import Entry, entries_of, find_entry
from flumeloads.pipeline.records.columns.source import Modelled, Place, Source
from flumeloads.pipeline.records.store.record import ModelSite
from flumeloads.theory import GRAVITY
from flumeloads.theory.errors import InputError

_ON_THE_FACE: Studied[float] = 0.5  # of the probes' range of heights: how far along x a battered wall may reach
_SAME_LEVEL: Studied[float] = 0.05  # of the depth: by which a mesh may miss the foot, the bed or still water
_AMBIENT_PA: Defined[tuple[float, ...]] = (0.0, 1e5, 101_325.0)  # a compressible solver's pressure is absolute
STILL_WATER = "still water's height on the model's vertical axis"


@dataclass(frozen=True)
class Choice:
    """By the columns' names."""

    models: dict[str, Modelled]
    left_out: dict[str, str]
    """With the reason."""
    guesses: list[str]

    @property
    def taken(self) -> dict[str, Modelled]:
        return {name: model for name, model in self.models.items() if name not in self.left_out}


def choose_columns(
    sources: Sequence[Source], structure: Structure, foot: tuple[float, float] | None = None, has_faces: bool = False
) -> Choice:
    """The pressures on the structure, the gauges, and one force. `foot` is its height and its depth, if known."""
    entries = {entry.name: entry for entry in entries_of(sources) if entry.column.model}
    models = {name: entry.column.model for name, entry in entries.items() if entry.column.model}
    choice = Choice(models, {name: model.passed_over for name, model in models.items() if model.passed_over}, [])
    if not has_faces and (away := _off_the_structure(places_of(choice.taken, "pressure"), structure)):
        choice.left_out.update(dict.fromkeys(away, "it does not lie on the structure's face"))
        choice.guesses.append(f"{listed(away)} were left out, as they do not lie on the structure's face.")
    forces = sorted(_of_kind(choice.taken, "force"), key=lambda name: models[name].unit != "N/m")
    if others := forces[1:]:
        choice.left_out.update(dict.fromkeys(others, f"it would be added to {forces[0]}"))
        choice.guesses.append(f"Of several forces, {forces[0]} was taken, and not {listed(others)}.")
    for name in _of_kind(choice.taken, "moment"):
        centre = models[name].place
        if not forces or entries[name].path.parent.parent != entries[forces[0]].path.parent.parent:
            choice.left_out[name] = "it belongs to no force that was taken"
        elif not (foot and centre and abs(centre.up_m - foot[0]) <= _SAME_LEVEL * foot[1]):
            choice.left_out[name] = "a moment counts only if it is taken about the foot"
    return choice


def model_site(models: Mapping[str, Modelled], structure: Structure, still_m: float | None) -> ModelSite:
    """Where the structure stands, the depth at the gauges and the flume's width, as far as the files show them."""
    probes, loads = list(places_of(models, "pressure").values()), _of_kind(models, "force")
    along = [place.along_m for place in probes or places_of(models, "force").values()]
    x_m = _centre(probes)[0] if probes and structure.kind == "pile" else float(np.median(along)) if along else None
    beds = [model.bed_m for model in models.values() if model.bed_m is not None]
    depth_m = still_m - float(np.median(beds)) if beds and still_m is not None else 0.0
    width = models[loads[0]].width if loads else None
    return ModelSite(x_m, round(depth_m, 9) if depth_m > 0 else None, width[0] if width else None)


def _off_the_structure(probes: Mapping[str, Place], structure: Structure) -> list[str]:
    """The face lies at the case's x_m, or else where most probes are. A wall has one probe at each height."""
    if not probes:
        return []
    along, _, up = np.transpose(list(probes.values()))
    reach_m = max(_ON_THE_FACE * float(np.ptp(np.nan_to_num(up))), structure.diameter_m or 0.0)
    crowded = along[np.argmax([np.sum(along == x) + np.mean(np.abs(along - x) <= reach_m) / 2 for x in along])]
    distance = np.abs(along - (structure.x_m if "x_m" in structure.model_fields_set else crowded))
    behind = [
        structure.kind != "pile" and own > distance[up == z].min(initial=own)
        for own, z in zip(distance, up, strict=True)
    ]
    away = (distance > distance.min() + reach_m) | behind
    return [name for name, is_away in zip(probes, away, strict=True) if is_away]


def _centre(probes: Sequence[Place]) -> tuple[float, float]:
    """Of the circle through the probes in plan: x² + y² = 2 a x + 2 b y + c, by least squares about their mean."""
    plan = np.unique(np.nan_to_num(probes)[:, :2], axis=0)
    offsets = plan - plan.mean(axis=0)
    squares = (offsets**2).sum(axis=1)
    along, across = plan.mean(axis=0) + np.linalg.lstsq(2 * offsets, squares - squares.mean(), rcond=1e-6)[0]
    return round(float(along), 9), round(float(across), 9)


def pile_angles(probes: Mapping[str, Place], case: Case) -> dict[str, float]:
    """From the side that faces the waves. None for probes on one vertical line."""
    if len({place[:2] for place in probes.values()}) < 2:
        return {}
    (along, across), sign = _centre(list(probes.values())), -1 if case.waves.direction == "-x" else 1
    turns = {name: np.arctan2(p.across_m - across, sign * (along - p.along_m)) for name, p in probes.items()}
    return {name: round(float(np.degrees(turn))) % 360 for name, turn in turns.items()}


def _of_kind(models: Mapping[str, Modelled], kind: str) -> list[str]:
    return [name for name, model in models.items() if model.kind == kind]


def places_of(models: Mapping[str, Modelled], kind: str) -> dict[str, Place]:
    return {name: model.place for name, model in models.items() if model.kind == kind and model.place}


def listed(names: Sequence[str]) -> str:
    return first_few(names, 6)


def model_channels(
    sources: Sequence[Source], case: Case, log: Log
) -> tuple[dict[str, ChannelSection], ModelSite | None]:
    """The case's channels with all that a solver's files say of them; without any, those that count."""
    still_m, entries = case.record.still_water_z_m, entries_of(sources)
    if not any(entry.column.model for entry in entries):
        if still_m is not None and sources[0].site is None:
            log.warn(
                "setting_ignored",
                "[record] still_water_z_m was not used, as the record gives no positions. Count z_m from still water.",
            )
        return case.channels, sources[0].site
    channels = case.channels or _chosen_channels(sources, case, log)
    found = {key: find_entry(key, given, entries) for key, given in channels.items()}
    models = {key: entry.column.model for key, entry in found.items() if entry.column.model}
    _check_pressures(found, models, log)
    placed = still_m is not None or not case.channels

    angles = pile_angles(places_of(models, "pressure"), case) if case.structure.kind == "pile" else {}
    completed = dict(channels)
    for key, model in models.items():
        given = channels[key]
        known = _scale(key, given, model, case, log)
        known |= _position(given, model, case, angles.get(key)) if placed else {}
        completed[key] = ChannelSection(**known | given.model_dump(exclude_unset=True, exclude_none=True))
    site = model_site(models, case.structure, still_m)
    if case.structure.kind == "wall" and not case.structure.width_m:
        for width_m, file in {model.width for model in models.values() if model.width}:
            log.taken(file, f"width_m = {width_m:g}")
    if not placed:
        # The case's own positions may count from elsewhere, but the width is the same on any axes.
        return completed, ModelSite(None, None, site.width_m) if site.width_m else None
    _check_gauges(models, site, log)
    if still_m is not None:
        _check_still_water(models, still_m, case, log)
    return completed, site


def missing_still_water(sources: Sequence[Source], channels: Mapping[str, ChannelSection], case: Case) -> list[str]:
    """The problem, if the probes' heights cannot be told without the level of still water."""
    has_places = any(c.model and c.model.kind == "pressure" and c.model.place for s in sources for c in s.columns)
    unplaced = sum(given.kind == "pressure" and given.z_m is None for given in channels.values())
    if has_places and case.record.still_water_z_m is None and unplaced > bool(case.channels):
        return [f"[record] still_water_z_m is missing. Give {STILL_WATER}, or each probe its z_m."]
    return []


def _chosen_channels(sources: Sequence[Source], case: Case, log: Log) -> dict[str, ChannelSection]:
    still_m, structure = case.record.still_water_z_m, case.structure
    depth_m = structure.berm_depth_m or structure.base_depth_m or case.water.depth_m
    choice = choose_columns(
        sources, structure, (still_m - depth_m, depth_m) if still_m is not None and depth_m else None, bool(case.faces)
    )
    if not choice.taken:
        reasons = "; ".join(dict.fromkeys(choice.left_out.values()))
        raise InputError(
            f"{sources[0].path}: it holds no pressure, gauge or force in line ({reasons}). Sample the field p, or "
            "say what the columns are under [channels]."
        )
    for guess in choice.guesses:
        log.warn("channels_chosen", f"{guess} To choose others, list them under [channels].")
    log.step("channels", f"The files gave the channels {listed(list(choice.taken))}.", left_out=choice.left_out)
    return {name: ChannelSection.model_validate({"kind": model.kind}) for name, model in choice.taken.items()}


def _scale(key: str, given: ChannelSection, model: Modelled, case: Case, log: Log) -> dict[str, Any]:
    if given.kind.replace("uplift", "pressure").replace("runup", "elevation") != model.kind:
        return {}
    known: dict[str, Any] = {"unit": model.unit or "Pa"}
    if model.unit is None and given.unit is None:
        log.warn(
            "unit_guessed",
            "No 0/p shows the dimensions of OpenFOAM's pressure, so it was taken as Pa. If the solver divides it by "
            'the density, give each probe unit = "Pa" and the density as its gain.',
        )
    if "gain" in given.model_fields_set:
        return known
    gain = _to_density(key, model.density_kg_m3, case.water.density_kg_m3, log) if model.density_kg_m3 else 1.0
    is_load = model.kind in ("force", "moment") and "angle_deg" not in given.model_fields_set
    if is_load and model.sign * (-1 if case.waves.direction == "-x" else 1) < 0:
        gain = -gain
        log.step("channels", f"The sign of {key} was turned, so that it counts the way the waves travel.")
    return known if gain == 1 else known | {"gain": gain}


def _to_density(key: str, own_kg_m3: float, wanted_kg_m3: float, log: Log) -> float:
    if np.isnan(own_kg_m3):
        raise InputError(
            f"[channels] {key}: OpenFOAM may have worked this load out for another density than water's, and 0/p and "
            f"the function's rhoInf do not settle it. List the channels, and give this one gain = {wanted_kg_m3:g} / "
            "rhoInf as a number, or gain = 1 if the solver's pressure is in Pa."
        )
    if own_kg_m3 != wanted_kg_m3:
        log.warn(
            "kinematic_pressure",
            f"The solver's loads are for a density of {own_kg_m3:g}, and were scaled to {wanted_kg_m3:g} kg/m³.",
        )
    return wanted_kg_m3 / own_kg_m3


def _position(given: ChannelSection, model: Modelled, case: Case, angle_deg: float | None) -> dict[str, Any]:
    if model.place is None or given.kind in ("force", "moment"):
        return {}
    known: dict[str, Any] = {"angle_deg": angle_deg}
    still_m = case.record.still_water_z_m
    if given.kind != "pressure" or case.faces:
        known["x_m"] = model.place.along_m
    if given.kind == "pressure" and case.structure.kind != "pile" and np.isfinite(model.place.across_m):
        known["y_m"] = model.place.across_m
    if still_m is not None and model.kind != "elevation" and np.isfinite(model.place.up_m):
        known["z_m"] = round(model.place.up_m - still_m, 9)
    if still_m is not None and model.kind == "elevation" and _counts_on_the_axis(model, still_m):
        known["offset"] = round(model.datum_m - still_m, 9)
    return known


def _counts_on_the_axis(gauge: Modelled, still_m: float) -> bool:
    """Some solvers write the surface's height on their axis, and some its height over still water."""
    return gauge.bed_m is not None or abs(gauge.first + gauge.datum_m - still_m) < abs(gauge.first)


def _check_pressures(found: Mapping[str, Entry], models: Mapping[str, Modelled], log: Log) -> None:
    if not (reduced := [key for key, model in models.items() if model.lacks_weight]):
        return
    whole = {model.place for key, model in models.items() if model.kind == "pressure" and key not in reduced}
    if twice := [key for key in reduced if models[key].place in whole]:
        raise InputError(f"[channels] {listed(twice)}: p_rgh stands beside p at the same point. Keep only p.")
    name = found[reduced[0]].path.name
    log.warn(
        "wrong_quantity", f"{name}: OpenFOAM's p_rgh leaves out the hydrostatic part of the pressure. Loads need p."
    )


def _check_gauges(models: Mapping[str, Modelled], site: ModelSite, log: Log) -> None:
    beds = {name: model.bed_m for name, model in models.items() if model.bed_m is not None}
    if beds and site.gauge_depth_m and np.ptp(list(beds.values())) > _SAME_LEVEL * site.gauge_depth_m:
        log.warn(
            "position_guessed",
            f"The gauges stand in different depths, and all were given the middle one, {site.gauge_depth_m:g} m. "
            "Name those on a level bed as [waves] gauges, with their gauge_depth_m.",
        )


def _check_still_water(models: Mapping[str, Modelled], still_m: float, case: Case, log: Log) -> None:
    """Against the level at which the run starts, which the gauges show, or else the lowest probe under water."""
    levels = [model.first + model.datum_m for model in models.values() if model.bed_m is not None]
    probes = [(place.up_m, models[name]) for name, place in places_of(models, "pressure").items()]
    if not levels and probes and not (lowest := min(probes, key=lambda probe: probe[0]))[1].lacks_weight:
        pressure_pa = lowest[1].first * (case.water.density_kg_m3 if lowest[1].density_kg_m3 else 1)
        heads_m = (pressure_pa - np.array(_AMBIENT_PA)) / (GRAVITY * case.water.density_kg_m3)
        head_m = heads_m[np.argmin(np.abs(lowest[0] + heads_m - still_m))]
        levels = [lowest[0] + head_m] if head_m > _SAME_LEVEL * (case.water.depth_m or np.inf) else []
    if levels and abs(np.median(levels) - still_m) > _SAME_LEVEL * (case.water.depth_m or np.inf):
        log.warn(
            "position_guessed",
            f"The water starts at a height of {np.median(levels):.3g} m, but [record] still_water_z_m is {still_m:g}. "
            "Correct it, unless the run starts among waves.",
        )
