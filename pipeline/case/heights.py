"""Heights that count from the bed, brought to still water, from which every later stage counts."""

from typing import Any

from flumeloads.pipeline.case.schema import Case
from flumeloads.theory.errors import InputError


def from_still_water(case: Case) -> Case:
    """The same case with all its heights from still water. Doing it twice changes nothing.

    A berm or a base under water gets its depth. One at or above still water has none, and keeps its height.
    """
    structure, depth_m = case.structure, case.water.depth_m
    heights = {part: height for part in ("berm", "base") if (height := getattr(structure, f"{part}_height_m"))}
    if structure.heights_from != "bed" and not heights:
        return case
    if depth_m is None:
        raise InputError("[water] depth_m is missing. Heights that count from the bed need it.")

    def level(height_m: float) -> float:
        return round(height_m - depth_m, 9) + 0.0

    own: dict[str, Any] = {"heights_from": "still_water"}
    for part, height_m in heights.items():
        if level(height_m) < 0:
            own |= {f"{part}_depth_m": -level(height_m), f"{part}_height_m": None}
    tables: dict[str, Any] = {}
    if structure.heights_from == "bed":
        tables["channels"] = {
            name: given if given.z_m is None else given.model_copy(update={"z_m": level(given.z_m)})
            for name, given in case.channels.items()
        }
        tables["faces"] = {
            name: face.model_copy(update={"points_m": [(x_m, level(z_m)) for x_m, z_m in face.points_m]})
            for name, face in case.faces.items()
        }
        if structure.pivot_m:
            own["pivot_m"] = (structure.pivot_m[0], level(structure.pivot_m[1]))
        if profile := case.experiments.velocity_profile:
            moved = [(level(z_m), velocity) for z_m, velocity in profile]
            tables["experiments"] = case.experiments.model_copy(update={"velocity_profile": moved})
    return case.model_copy(update=tables | {"structure": structure.model_copy(update=own)})
