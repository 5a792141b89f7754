"""The pressure diagram that holds the design force, and what an air cushion would leave of it."""

from dataclasses import replace

import numpy as np

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.design.goda import GodaDesign
from flumeloads.pipeline.design.pooling import Pool
from flumeloads.pipeline.design.sample import Sample
from flumeloads.theory import Diagram, bagnold_pressure, klammer

_HEIGHTS: Budget[int] = 200  # at which Bagnold's law is applied


def wall_diagram(
    pool: Pool, sample: Sample, goda: GodaDesign | None, force: float, log: Log
) -> tuple[Diagram | None, str | None]:
    """With the source of its shape: `measured`, `klammer` or `goda`."""
    setting, breaker_m = pool.reference.setting, sample.highest("breaker_height_m")["breaker_height_m"].median()
    if setting.whole_body:
        return None, None
    if shape := _measured(pool, sample):
        source = "measured"
    elif sample.basis == "impacts" and breaker_m > 0 and setting.foot_depth_m > 0:
        # The rise time only sets the diagram's size.
        shape, source = klammer(breaker_m, setting.foot_depth_m, 1.0).diagrams["peak"](), "klammer"
        shape = shape.cut(-setting.foot_depth_m, np.inf if setting.top_m is None else setting.top_m)
    elif goda:
        shape, source = goda.loads.diagrams["crest"](), "goda"
    else:
        log.warn("not_analysed", "There is no pressure diagram. It needs pressure sensors, or the incident waves.")
        return None, None
    if source != "measured":
        log.warn("design_assumes", f"No line of sensors gave the force, so the diagram has {source.title()}'s shape.")
    corners = np.append(True, (np.diff(shape.z_m) != 0) | (np.diff(shape.values) != 0))
    return replace(shape, z_m=shape.z_m[corners], values=shape.values[corners] * force / shape.force()), source


def _measured(pool: Pool, sample: Sample) -> Diagram | None:
    """The mean, over the reference's highest loads, of the pressures at the peak over the peak."""
    test = pool.reference
    own = replace(sample, events=sample.events[sample.events["test"] == pool.tests.index(test)]).highest()
    if test.summary["loads"]["source"] != "pressure_line":
        return None
    rows = test.tables["sensor_events"].merge(own[["event", sample.force]], on="event")
    shape = (rows["pressure_at_peak_force_pa"] / rows[sample.force]).groupby(rows["z_m"]).mean().dropna()
    if len(shape) < 2:
        return None
    z_m = shape.index.to_numpy(float)
    return Diagram(z_m, shape.to_numpy()).cut(-test.setting.foot_depth_m, z_m[-1])


def cushioned(diagram: Diagram, slow_force: float, ratios: tuple[float, float]) -> dict[str, float]:
    """At prototype scale: Bagnold's law at each height, but never less than Froude's of the quasi-static part."""
    z_m = np.union1d(diagram.z_m, np.linspace(diagram.z_m[0], diagram.z_m[-1], _HEIGHTS))
    model, pressure_ratio = np.maximum(diagram.at(z_m), 1e-9), ratios[0] * ratios[1]
    slow = model * min(1.0, slow_force / float(diagram.force()))
    pressure = np.fmax(bagnold_pressure(model, *ratios), slow * pressure_ratio)
    return {
        "bagnold_force_n_per_m": float(np.trapezoid(pressure, z_m * ratios[0])),
        "bagnold_peak_pressure_pa": float(pressure.max()),
    }
