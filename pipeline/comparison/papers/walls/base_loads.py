"""The caisson of a case, and the loads on a metre of it, with Goda's uplift where none is measured."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.comparison.papers.study import Lacking, Study
from flumeloads.pipeline.comparison.papers.walls.uplift import uplift_reader
from flumeloads.theory import goda
from flumeloads.theory.arrays import Floats
from flumeloads.theory.foundations.stability import FRICTION, Caisson


class BaseLoads(NamedTuple):
    """Histories. The moments are about the heel."""

    time_s: Floats
    force: Floats
    moment: Floats
    uplift: Floats
    uplift_moment: Floats


class Loading(NamedTuple):
    read: Callable[[int, int, int], BaseLoads]
    """From an event's row and a range of samples."""
    peaks: Floats
    """Each event's peak force."""
    uplift_source: str


def caisson_of(study: Study) -> Caisson:
    setting, structure = study.setting, study.setting.structure
    if (mass := structure.mass_kg_per_m) is None:
        raise Lacking("It needs [structure] mass_kg_per_m and base_width_m.", wanted=structure.friction != FRICTION)
    if structure.kind == "pile":
        raise Lacking("It is for a wall or a caisson, not a pile. Leave out mass_kg_per_m.", wanted=True)
    if (width_m := setting.base_width_m) is None:
        raise Lacking("It needs the width from toe to heel. Add [structure] base_width_m.", wanted=True)
    if setting.top_m is not None and setting.top_m < 0:
        raise Lacking("It is for a caisson that pierces the surface, and this one is submerged.", wanted=True)
    base_m = max(0.0, -setting.base_z_m)
    caisson = Caisson(mass, width_m, base_m, structure.friction, setting.density_kg_m3)
    if caisson.weight <= 0:
        floats = (
            f"The caisson floats: its {mass:,.1f} kg/m displace {caisson.displaced_mass:,.1f} kg/m of water. Give "
            "[structure] mass_kg_per_m in air and at the record's scale, and check base_width_m and base_depth_m."
        )
        study.log.warn("stability_lost", floats)
        raise Lacking(floats)
    if "friction" not in structure.model_fields_set:
        assume(study, f"takes a friction of {structure.friction:g}. Add [structure] friction.")
    return caisson


def assume(study: Study, text: str) -> None:
    study.log.warn("stability_assumes", f"The stability {text}")


def loading_of(study: Study, caisson: Caisson) -> Loading:
    loads = study.force(wanted=True)
    length_m = _loaded_length(study)
    peaks = study.column(f"peak_force_{study.measurement.units.force}") / length_m
    buried_m = caisson.base_depth - study.setting.foot_depth_m if study.setting.depth_m else 0.0
    if buried_m > 0:
        assume(study, f"takes no load on the {buried_m:.3g} m of the face that lie in the berm.")
    measured = uplift_reader(study)[0] if "uplift_force_n_per_m" in study.events else None
    source, uplifts = ("measured", np.zeros(0)) if measured else _unmeasured_uplift(study, caisson)

    def read(row: int, start: int, stop: int) -> BaseLoads:
        time_s, force, moment = np.array(loads.read(start, stop), np.float64)
        force, moment = force / length_m, (moment + buried_m * force) / length_m
        if measured:
            return BaseLoads(time_s, force, moment, *measured(start, stop).astype(float))
        uplift = uplifts[row] * np.clip(force / peaks[row], 0, 1)
        return BaseLoads(time_s, force, moment, uplift, uplift * 2 / 3 * caisson.width)

    return Loading(read, peaks, source)


def _loaded_length(study: Study) -> float:
    if study.measurement.units.per_metre:
        return 1.0
    if (length_m := study.setting.structure.width_m) is None:
        raise Lacking("It needs the length over which the whole force acts. Add [structure] width_m.", wanted=True)
    assume(
        study,
        f"spreads the whole force over width_m = {length_m:g} m, and leaves out any force across the waves. Buoyancy, "
        "uplift and added mass are those of a long breakwater.",
    )
    return length_m


def _unmeasured_uplift(study: Study, caisson: Caisson) -> tuple[str, Floats]:
    """Its source, and its peak in each event."""
    setting, mend = study.setting, 'To measure it, add working channels of kind "uplift".'
    if not setting.depth_m:
        assume(study, f"takes no uplift, since Goda's needs a depth. Water under the base would lower it. {mend}")
        return "none", np.zeros(len(study.events))
    height_m, period_s = study.column("wave_height_m"), study.column("wave_period_s")
    if not (known := (height_m > 0) & (period_s > 0)).any():
        raise Lacking(
            "It needs the uplift. Add sensors under the base; or for Goda's, gauges or [waves] height_m and period_s.",
            wanted=True,
        )
    result = goda(
        height_m[known],
        period_s[known],
        setting.depth_m,
        base_depth_m=min(float(caisson.base_depth), setting.depth_m),
        berm_width_m=0,
        base_width_m=caisson.width,
        angle_deg=setting.angle_deg,
        density_kg_m3=caisson.density,
    )
    assume(study, f"takes Goda's uplift for each event's own wave, rising and falling with the force. {mend}")
    if outside := [reason for reason in np.ravel(result.reason) if reason]:
        assume(study, f"takes Goda's uplift outside its range for {len(outside)} events. The first: {outside[0]}.")
    uplifts = np.full(len(known), np.nan)
    uplifts[known] = result.uplift_n_per_m
    return "goda", uplifts
