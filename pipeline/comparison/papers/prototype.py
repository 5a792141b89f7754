"""Prototype values: Froude's law for all, and Bagnold's beside it for the impulsive pressures of impacts."""

from typing import Any

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Mask, known_max
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.comparison.papers.study import Contribution, Lacking, Study
from flumeloads.pipeline.loads.events import usable
from flumeloads.theory import bagnold_pressure

SCALED_TABLES = ("events", "envelope", "comparison", "design_diagram", "face_events")


def cushioned_pressure(pressure_pa: Floats, slow_pa: Floats, ratios: tuple[float, float]) -> Floats:
    """At prototype scale: the quasi-static part by Froude's law, and the impulsive part by Bagnold's."""
    slow_pa = np.minimum(np.fmax(slow_pa, 0), pressure_pa)
    return np.asarray(
        slow_pa * ratios[0] * ratios[1] + bagnold_pressure(np.fmax(pressure_pa - slow_pa, 1e-12), *ratios)
    )


def prototype_values(study: Study) -> Contribution:
    scale, setting = study.scale, study.setting
    if scale is None:
        raise Lacking("It needs [scale] length, the prototype's size over the model's.")
    density = scale.density_kg_m3 or setting.density_kg_m3
    ratios = (scale.length, density / setting.density_kg_m3)
    model = {name: study.tables[name] for name in SCALED_TABLES if name in study.tables}
    tables = {name: scaled(table, *ratios, f"run/{name}.csv") for name, table in model.items()}

    def bagnold(pressure_pa: Floats, slow_pa: Floats, chosen: Mask) -> Floats:
        return np.where(chosen & (pressure_pa > 0), cushioned_pressure(pressure_pa, slow_pa, ratios), np.nan)

    events, envelope = tables["events"], tables["envelope"]
    impacts = study.column("impulsive") & study.kept & (not setting.from_swash)
    sensors = study.measurement.events.sensors
    each_pa = bagnold(sensors.peak_pa, sensors.quasi_static_pa, impacts[:, None])
    events["bagnold_peak_pressure_pa"] = known_max(each_pa, axis=1)
    impact_pa, slow_pa = (study.envelope[name].to_numpy() for name in ("impact_max_pa", "quasi_static_max_pa"))
    struck = impact_pa > study.analysis.impact_limit * slow_pa
    envelope["bagnold_impact_max_pa"] = bagnold(impact_pa, slow_pa, struck | (impact_pa == known_max(impact_pa)))
    units = study.measurement.units
    summary: dict[str, Any] = {
        "length_ratio": ratios[0],
        "density_ratio": ratios[1],
        "density_kg_m3": density,
        "depth_m": setting.depth_m * scale.length,
        f"max_force_{units.force}": known_max(events[f"peak_force_{units.force}"][usable.valid(events)]),
        f"max_moment_{units.moment}": known_max(events[f"peak_moment_{units.moment}"][usable.valid(events)]),
        "max_pressure_pa": known_max(envelope["max_pa"]),
        "impact_pressure_pa": known_max(envelope["impact_max_pa"]),
        "bagnold_impact_pressure_pa": known_max(envelope["bagnold_impact_max_pa"]),
    }
    note = f"Prototype values are at 1:{scale.length:g}, in water of {density:g} kg/m³"
    study.log.step(
        "scale", note + ("." if scale.density_kg_m3 else ", the model's own: [scale] density_kg_m3 sets it.")
    )
    return Contribution(summary, {f"prototype_{name}": table for name, table in tables.items()})
