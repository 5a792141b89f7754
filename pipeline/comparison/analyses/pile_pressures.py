"""The pressures on a pile: up its front, as Mendes and Fonseca's design diagram, and around each ring of sensors.

The diagram is the envelope of non-impulsive pressure, plus the slam of the worst crest. That crest, η_b, is of the wave
with the largest non-impulsive pressure, at the pier or at `crest_gauge`. Its slam, ½ C_s ρ C², acts from (1 − λ) η_b
to η_b.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, largest
from flumeloads.pipeline.loads.events.sensors import front_line, non_impulsive_pa
from flumeloads.pipeline.loads.weights import in_rings, is_one_sided, ring_weights, section_weights
from flumeloads.theory import Diagram, Wienke, wienke

_ARC_POINTS: Budget[int] = 721  # of the quadrature along an arc


def predicted_slam(study: Study, crest_m: ArrayLike) -> Wienke:
    """With the case's coefficients. Without a diameter, the loads are those on a metre of width."""
    setting = study.setting
    return wienke(
        crest_m,
        study.depth_m(),
        setting.structure.diameter_m or 1.0,
        celerity_m_s=study.options.celerity_m_s,
        density_kg_m3=setting.density_kg_m3,
        **setting.coefficients.model_dump(include={"curling_factor", "slamming_coefficient"}, exclude_none=True),
    )


def design_diagram(study: Study) -> Contribution:
    """The design pressure at each height, with its force and moment."""
    crest_m, setting, wanted = study.column("crest_m"), study.setting, study.setting.from_swash
    study.loads(wanted=wanted)
    envelope = study.envelope
    front = front_line(envelope) & np.isfinite(non_impulsive_pa(envelope))
    if len(np.unique(envelope["z_m"][front])) < 2:
        advice = "Add WATL, ZK and PRESSK to the TABLE command" if wanted else "Add pressure channels along its front"
        raise Lacking(f"It needs pressures at two or more heights of the pile. {advice}.", wanted=wanted)
    sensors = study.measurement.events.sensors
    whole = (setting.from_swash | ~study.column("impulsive"))[:, None]
    each_pa = np.fmax.reduce(np.where(whole, sensors.peak_pa, sensors.quasi_static_pa)[:, front], axis=1)
    row = largest(each_pa, study.kept)
    if row is None or not crest_m[row] > 0:
        raise Lacking(
            "It needs the crest of the wave with the largest pressure. Add a gauge at the pile, or [waves] crest_gauge "
            "or crest_m.",
            wanted=wanted,
        )
    slam = predicted_slam(study, crest_m[row])
    table = _diagram_table(
        envelope["z_m"].to_numpy()[front], non_impulsive_pa(envelope)[front], -setting.foot_depth_m, slam
    )
    if wanted and setting.structure.diameter_m is None:
        study.log.warn("not_analysed", "The design diagram has no total force or moment. Add [structure] diameter_m.")
    if not slam.in_range:
        study.log.warn("out_of_range", f"The design diagram's slam is outside Wienke's range: {slam.reason}.")
    summary = {
        "event": row + 1,
        "time_s": sensors.peak_time_s[row, front][np.nanargmax(sensors.peak_pa[row, front])],
        "largest_pressure_pa": each_pa[row],
        "crest_m": crest_m[row],
        "crest_source": study.measurement.events.detection["crest_source"],
        "celerity_m_s": slam.celerity_m_s,
        "curling_factor": 1 - slam.impact_bottom_m / slam.impact_top_m,
        "slamming_coefficient": 2 * slam.pressure_pa / (setting.density_kg_m3 * slam.celerity_m_s**2),
        "slamming_pressure_pa": slam.pressure_pa,
        "impact_bottom_m": slam.impact_bottom_m,
        "impact_top_m": slam.impact_top_m,
        **_totals(table, setting.structure.diameter_m),
    }
    return Contribution(summary, {"design_diagram": table})


def _diagram_table(z_m: Floats, pressure_pa: Floats, foot_z_m: float, slam: Wienke) -> pd.DataFrame:
    """A height that occurs twice is a jump: at each edge of the slam, and above a highest sensor that is wet."""
    bottom, top = float(slam.impact_bottom_m), float(slam.impact_top_m)
    jumps = np.unique([bottom, top, z_m[-1]])
    heights = np.sort(np.concatenate([np.union1d(np.append(z_m, foot_z_m), jumps), jumps]))
    just_above = np.append(False, np.diff(heights) == 0)

    def over(level: float) -> Mask:
        return np.asarray((heights > level) | ((heights == level) & just_above))

    slow = np.where(over(z_m[-1]), 0.0, np.maximum(np.interp(heights, z_m, pressure_pa), 0.0))
    struck = np.where(over(bottom) & ~over(top), slam.pressure_pa, 0.0)
    return pd.DataFrame({"z_m": heights, "non_impulsive_pa": slow, "slamming_pa": struck, "design_pa": slow + struck})


def _totals(table: pd.DataFrame, diameter_m: float | None) -> dict[str, Any]:
    totals: dict[str, Any] = {}
    for part, column in (("non_impulsive", "non_impulsive_pa"), ("slamming", "slamming_pa"), ("total", "design_pa")):
        diagram = Diagram(table["z_m"].to_numpy(), table[column].to_numpy(), width_m=diameter_m or np.nan)
        totals |= {f"{part}_force_n": diagram.force(), f"{part}_moment_nm": diagram.moment()}
    return totals


def section_pressures(study: Study) -> Contribution:
    """The pressure around the pile at each height that has sensors at several angles, and the force from it."""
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
