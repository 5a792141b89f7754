"""The caisson of a case, and the loads on a metre of it, with Goda's uplift where none is measured."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.comparison.analyses.study import Lacking, Study
from flumeloads.pipeline.comparison.analyses.uplift import uplift_reader
from flumeloads.pipeline.loads.rule import section_reader
from flumeloads.pipeline.loads.weights import FORCE_Z, MOMENT_X, MOMENT_Z
from flumeloads.pipeline.signals.faces import toe_of
from flumeloads.pipeline.signals.spool import Reader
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
    """The caisson that the case describes. Raises `Lacking` without its mass and its base."""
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
    """Reports an assumption, in a sentence that goes on from "The stability"."""
    study.log.warn("stability_assumes", f"The stability {text}")


def loading_of(study: Study, caisson: Caisson) -> Loading:
    """The force and the uplift on the caisson, with the source of that uplift."""
    loads = study.force(wanted=True)
    if loads.rule.direction == "vertical":
        raise Lacking("It needs the events of the horizontal force. Leave out [analysis] load.", wanted=True)
    length_m = _loaded_length(study)
    peaks = study.column(f"peak_force_{study.measurement.units.force}") / length_m
    buried_m = -study.setting.foot_depth_m - study.setting.base_z_m if study.setting.depth_m else 0.0
    if buried_m > 0:
        assume(study, f"takes no load on the {buried_m:.3g} m of the face that lie in the berm.")
    on_faces, upwards, base_measured = _further_readers(study, caisson, length_m)
    source, uplifts = ("measured", np.zeros(len(peaks))) if base_measured else _unmeasured_uplift(study, caisson)

    def read(row: int, start: int, stop: int) -> BaseLoads:
        time_s, force, moment = np.array(loads.read(start, stop), np.float64)
        moment = on_faces(start, stop)[0] if on_faces else moment
        force, moment = force / length_m, (moment + buried_m * force) / length_m
        uplift = np.outer([1, 2 / 3 * caisson.width], uplifts[row] * np.clip(force / peaks[row], 0, 1))
        return BaseLoads(time_s, force, moment, *(uplift + (upwards(start, stop) if upwards else 0)))

    return Loading(read, peaks, source)


def _further_readers(study: Study, caisson: Caisson, length_m: float) -> tuple[Reader | None, Reader | None, bool]:
    """Of the faces' horizontal moment about the foot; of the vertical force with its moment about the heel; and whether
    that includes the load under the base. Each face counts once, whatever the case's pivot."""
    site, signals, rule = study.measurement.site, study.measurement.signals, study.loads().rule
    on_faces, upwards, has_base = None, None, "uplift_force_n_per_m" in study.events
    if site.faces and rule.section:
        toe_x_m, toe_z_m = toe_of(site.faces)
        about_heel = replace(rule.section, pivot_m=(toe_x_m + site.direction * float(caisson.width), toe_z_m))
        on_faces = section_reader(about_heel, signals, MOMENT_X) if rule.integrates_pressures else None
        upwards = section_reader(about_heel, signals, FORCE_Z, MOMENT_Z)
    elif has_base:
        upwards = uplift_reader(study)[0]
    if not has_base and (cells := rule.beside.get("vertical")) and cells.source == "force_channels":
        assume(study, "takes the vertical force channels as the uplift, acting a third of the width behind the toe.")
        levers = np.array([1, 2 / 3 * caisson.width]) / length_m
        return on_faces, lambda start, stop: np.outer(levers, cells.read(signals, start, stop)[0]), True
    return on_faces, upwards, has_base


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
    setting, advice = study.setting, 'To measure it, add working channels of kind "uplift".'
    if not setting.depth_m or setting.base_z_m >= 0:
        assume(
            study, f"takes no uplift under the base, since Goda's is for one under water. Any would lower it. {advice}"
        )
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
    assume(study, f"takes Goda's uplift for each event's own wave, rising and falling with the force. {advice}")
    if outside := [reason for reason in np.ravel(result.reason) if reason]:
        assume(study, f"takes Goda's uplift outside its range for {len(outside)} events. The first: {outside[0]}.")
    uplifts = np.full(len(known), np.nan)
    uplifts[known] = result.uplift_n_per_m
    return "goda", uplifts
