"""Morison's force on a pier that is not in the model, from the velocities of SWASH's layers."""

from functools import partial

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, largest
from flumeloads.pipeline.records.store.record import SwashPoint
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.pipeline.signals.spool import Spool
from flumeloads.theory import morison_line_force, wavelength
from flumeloads.theory.piles.morison import DRAG_COEFFICIENT, INERTIA_COEFFICIENT, SLENDER


def layer_force(study: Study) -> Contribution:
    """Each event's Morison force and moment, and the history of the largest."""
    point, given = study.measurement.site.swash_point, study.setting.coefficients
    if point is None:
        raise Lacking("It needs a SWASH record.")
    if not point.velocities or not (point.interfaces or point.level):
        raise Lacking("It needs velocities. Add WATL, ZK and VELK to the TABLE command.", wanted=True)
    loads, diameter_m = study.loads(), study.diameter_m(wanted=True)
    drag, inertia = given.drag_coefficient or DRAG_COEFFICIENT, given.inertia_coefficient or INERTIA_COEFFICIENT
    spool = _spooled_loads(study, point, drag, inertia)
    (force, moment), (least, _) = study.extremes(partial(spool.read, [0, 1]))
    if (row := largest(force, study.kept)) is None:
        raise Lacking("The velocities at the pile hold no values. Check the VELK output.", wanted=True)
    slenderness = diameter_m / wavelength(loads.scale.period_s, study.depth_m())
    if not (slender := bool(slenderness <= SLENDER.high)):
        study.log.warn("out_of_range", f"The Morison force is outside its range: {SLENDER.reason(float(slenderness))}.")
    if len(point.velocities) == 1:
        study.log.warn(
            "analysis_assumes",
            "The Morison force rests on one velocity for the whole depth. VELK gives one for each layer.",
        )
    history = _history(study, spool, row)
    summary = {
        "drag_coefficient": drag,
        "inertia_coefficient": inertia,
        "layers": len(point.velocities),
        "event": row + 1,
        "time_s": history["time_s"].iloc[history["force_n"].argmax()],
        "max_force_n": force[row],
        "min_force_n": np.nanmin(least),
        "max_moment_nm": np.nanmax(moment),
        "in_range": slender,
    }
    note = f"From SWASH's layer velocities, with C_D = {drag:g} and C_M = {inertia:g}; no force was measured."
    shared = {"method": "morison", "statistic": "max", "count": int(study.kept.sum()), "in_range": slender}
    shared |= {"note": note, "events": "waves"}
    rows = [
        {**shared, "quantity": quantity, **dict.fromkeys(("predicted", "predicted_whole"), summary[f"max_{quantity}"])}
        for quantity in ("force_n", "moment_nm")
    ]
    columns = {"morison_force_n": force, "morison_moment_nm": moment}
    return Contribution(summary, {"morison_history": history}, columns, rows)


def _spooled_loads(study: Study, point: SwashPoint, drag: float, inertia: float) -> Spool:
    """Rows of force, moment and drag force. Blocks overlap, so that each derivative is a central one."""
    record, site = study.measurement.record, study.measurement.site
    levels = list(point.interfaces) or [point.level or ""]
    spool = study.measurement.signals.workspace.spool(3, record.sample_count)
    line_force = partial(
        morison_line_force,
        diameter_m=study.diameter_m(),
        drag_coefficient=drag,
        inertia_coefficient=inertia,
        density_kg_m3=study.setting.density_kg_m3,
    )
    held, start = np.empty((1 + len(levels) + len(point.velocities), 0)), 0
    for block in record.blocks([*levels, *point.velocities]):
        rows = np.hstack([held, [block[name] for name in (TIME, *levels, *point.velocities)]])
        if rows.shape[1] > 1:
            z_m, velocity = rows[1 : 1 + len(levels)] - site.swash_level_m, site.direction * rows[1 + len(levels) :]
            if len(z_m) != len(velocity) + 1:
                z_m = np.linspace(z_m[0], site.foot_z_m, len(velocity) + 1)
            centre, thickness = (z_m[:-1] + z_m[1:]) / 2, z_m[:-1] - z_m[1:]
            force = thickness * line_force(velocity, _acceleration(rows[0], centre, velocity))
            parts = [force, force * (centre - site.foot_z_m), thickness * line_force(velocity, 0.0)]
            done = max(0, held.shape[1] - 1)
            spool.write(range(3), start + done, [part.sum(axis=0)[done:] for part in parts])
        held = rows[:, -2:]
        start += rows.shape[1] - held.shape[1]
    return spool


def _acceleration(time_s: Floats, centre_m: Floats, velocity: Floats) -> Floats:
    """∂u/∂t at a fixed height: a layer's velocity also changes because the layer moves through the shear."""
    along_layer: Floats = np.gradient(velocity, time_s, axis=1)
    if len(velocity) == 1:
        return along_layer
    spacing = np.gradient(centre_m, axis=0)
    shear = np.divide(np.gradient(velocity, axis=0), spacing, out=np.zeros_like(spacing), where=spacing != 0)
    return np.asarray(along_layer - shear * np.gradient(centre_m, time_s, axis=1))


def _history(study: Study, spool: Spool, row: int) -> pd.DataFrame:
    event = study.measurement.events.each[row]
    force, moment, drag = spool.read(range(3), event.start, event.stop).astype(float)
    time_s = study.measurement.signals.timeline.read(event.start, event.stop)
    parts = {"force_n": force, "drag_force_n": drag, "inertia_force_n": force - drag, "moment_nm": moment}
    return pd.DataFrame({"time_s": time_s, **parts})
