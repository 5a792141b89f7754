"""The undisturbed water surface at a free-standing body, on the load's own bins."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.comparison.papers.study import ABREAST_WAVELENGTHS, Study
from flumeloads.pipeline.waves.gauges import gauge_rows
from flumeloads.theory import wavelength


@dataclass(frozen=True)
class Surface:
    elevation_m: Floats
    ahead_m: float
    """How far the waves still travel from there to the body's axis; NaN if the gauge has no position."""
    source: str


def thinned(study: Study, row: int) -> Floats:
    """One channel on the load's bins; all NaN if it never moves."""
    values = np.asarray(study.loads().grid.mean(study.measurement.signals.reader([row]))[0], float)
    return values if np.fmax.reduce(values) > np.fmin.reduce(values) else np.full(len(values), np.nan)


def surface_at_body(study: Study) -> Surface | None:
    """A gauge abreast of the body; else the waves that the wave analysis carried there; else the nearest gauge."""
    measurement, loads, nearest = study.measurement, study.loads(), None
    channels = measurement.signals.channels
    rows = gauge_rows(measurement.signals, study.stated)
    ahead = dict(zip(rows, measurement.site.ahead_m(np.array([channels[row].x_m for row in rows], float)), strict=True))
    for row in sorted(ahead, key=lambda row: np.nan_to_num(abs(ahead[row]), nan=np.inf)):
        if np.isfinite(elevation_m := thinned(study, row)).any():
            nearest = Surface(elevation_m, ahead[row], f"the gauge {channels[row].name}")
            break
    length_m = wavelength(loads.scale.period_s, study.depth_m())
    incident = measurement.waves.incident
    if incident is None or (nearest and abs(nearest.ahead_m) <= ABREAST_WAVELENGTHS * length_m):
        return nearest
    carried = np.interp(loads.grid.time_s, incident["time_s"], incident["elevation_m"])
    return Surface(carried, 0.0, measurement.waves.summary["source"]) if np.isfinite(carried).any() else nearest
