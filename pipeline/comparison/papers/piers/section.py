"""The pressure around a pile at each height that has sensors at several angles, and the force from it."""

from typing import Any

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.comparison.papers.study import Contribution, Lacking, Study, largest
from flumeloads.pipeline.loads.weights import in_rings, is_one_sided, ring_weights, section_weights

_ARC_POINTS: Budget[int] = 721  # of the quadrature along an arc


def section_pressures(study: Study) -> Contribution:
    envelope, sensors = study.envelope, study.measurement.events.sensors
    z_m, angle_deg = envelope["z_m"].to_numpy(), envelope["angle_deg"].fillna(0.0).to_numpy()
    working = envelope["max_pa"].notna().to_numpy()
    heights = [z for z in np.unique(z_m) if len(np.unique(angle_deg[working & (z_m == z)] % 360)) > 1]
    if not heights:
        raise Lacking("It needs pressure sensors at several angles of one height. Give each its angle_deg.")
    study.loads(wanted=True)
    diameter_m, whole = study.diameter_m(wanted=True), working.copy()
    whole[working] = in_rings(z_m[working], angle_deg[working])
    weights = np.zeros((len(heights) + 1, len(z_m)))
    for ring_weight, z in zip(weights, heights, strict=False):
        ring = working & (z_m == z)
        ring_weight[ring] = (section_weights if whole[ring].all() else _arc_weights)(angle_deg[ring], diameter_m)
    weights[-1, working] = ring_weights(z_m[working], angle_deg[working], diameter_m, -study.setting.foot_depth_m)[0]

    def integrated(pressure: Floats) -> Floats:
        return np.array([row[row != 0] @ pressure[row != 0] for row in weights])

    read = study.measurement.signals.reader(sensors.rows)
    high, low = study.extremes(lambda start, stop: integrated(read(start, stop)))
    row = largest(np.array([event.shape.peak.value for event in study.measurement.events.each]), study.kept) or 0
    at_peak = sensors.at_peak_force_pa[row]
    forces = [
        {
            "z_m": z,
            "sensors": np.sum(working & (z_m == z)),
            "whole_ring": bool(whole[z_m == z].any()),
            "max_force_n_per_m": np.fmax.reduce(high[place]),
            "min_force_n_per_m": np.fmin.reduce(low[place]),
            "force_at_peak_n_per_m": integrated(at_peak)[place],
        }
        for place, z in enumerate(heights)
    ]
    if not all(force["whole_ring"] for force in forces):
        study.log.warn(
            "analysis_assumes",
            "Some sensors cover only an arc of the pile, so section_forces.csv holds the force on that arc alone. "
            "The net force needs three or more angles, front and back.",
        )
    around = envelope[["channel", "z_m", "max_pa", "min_pa"]].assign(
        angle_deg=angle_deg, pressure_at_peak_force_pa=at_peak
    )
    tables = {
        "section_pressures": around[working & np.isin(z_m, heights)].sort_values(
            ["z_m", "angle_deg"], ignore_index=True
        ),
        "section_forces": from_rows(forces, "run/section_forces.csv"),
    }
    summary: dict[str, Any] = {"event": row + 1, "heights": len(heights), "max_force_n": np.fmax.reduce(high[-1])}
    return Contribution(summary, tables, {"ring_force_n": high[-1]} if np.isfinite(high[-1]).any() else {})


def _arc_weights(angle_deg: Floats, diameter_m: float) -> Floats:
    """∫ p cos θ R dθ between the outermost sensors, with p straight between them. One side stands for both."""
    angle = np.radians((angle_deg + 180) % 360 - 180)
    sides = 2 if is_one_sided(angle) else 1
    places, place_of, sharing = np.unique(
        np.abs(angle) if sides == 2 else angle, return_inverse=True, return_counts=True
    )
    fine = np.linspace(places[0], places[-1], _ARC_POINTS)
    areas = np.array([np.trapezoid(np.interp(fine, places, hat) * np.cos(fine), fine) for hat in np.eye(len(places))])
    return np.asarray(sides * diameter_m / 2 * (areas / sharing)[place_of])
