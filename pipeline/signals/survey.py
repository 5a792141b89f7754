"""A first look at the channels, from which the conditioning judges what they need: bins, the period, and distances."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.common.arrays import Floats, bridged
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.time_scale import time_scale
from flumeloads.pipeline.signals.timeline import Grid
from flumeloads.theory import GRAVITY

BINS_OF_A_SHORT_RECORD: Studied[int] = 1 << 14  # so that its bins are shorter than its structure's size asks
_FROUDE_BIN: Derived[float] = 0.2  # in √(d/g); a wave half as long as the depth lasts √π of those, or nine bins
_SMALLEST_TANK_M: Studied[float] = 0.1  # the length scale where nothing gives one


@dataclass(frozen=True)
class Survey:
    """The mean of each channel in each bin, with a bin far shorter than a wave. It is NaN where a sample is missing."""

    grid: Grid
    mean: Floats
    period_s: float


def length_scale(signals: Signals, site: Site) -> float:
    """The depth, or on land the height of the sensors."""
    heights = [abs(channel.z_m) for channel in signals.channels if channel.z_m is not None]
    return site.depth_m or max(heights, default=0.0) or _SMALLEST_TANK_M


def inspection_grid(signals: Signals, site: Site) -> Grid:
    """Bins short enough for any wave that can load a structure of this size, by Froude's time scale."""
    span_s = (signals.stop - signals.start) * signals.timeline.step_s
    froude_s = _FROUDE_BIN * np.sqrt(length_scale(signals, site) / GRAVITY)
    step_s = max(min(span_s / BINS_OF_A_SHORT_RECORD, froude_s), signals.timeline.long_step_s)
    return signals.timeline.grid(signals.start, signals.stop, step_s)


def wave_period_s(signals: Signals, mean: Floats, grid: Grid, site: Site) -> float:
    """Of the loads together, or else of the gauges. No channel counts for more than the median one of its kind."""
    working = [row for row, values in enumerate(mean) if np.isfinite(values).any()]
    choices = (signals.rows(kind) for kind in (*LOAD_KINDS, "elevation"))
    rows = next((own for rows in choices if (own := [row for row in rows if row in working])), working)
    rows = sorted(rows, key=lambda row: signals.channels[row].name)
    spreads = np.array([bridged(mean[row]).std() for row in rows])
    together = np.zeros(mean.shape[1])
    for row, spread in zip(rows, spreads, strict=True):
        together += bridged(mean[row]) * min(1, np.median(spreads[spreads > 0]) / spread) if spread else 0
    scale = time_scale(together - np.median(together), grid.step_s, oscillating=site.wet, depth_m=site.depth_m)
    return scale.period_s


def distances_m(signals: Signals, site: Site) -> Floats:
    """From each channel to each other, in space. A coordinate that the case leaves out is zero."""
    places = np.array([(c.x_m or 0.0, c.y_m or 0.0, c.z_m or 0.0) for c in signals.channels])
    turn = np.radians([channel.angle_deg or 0.0 for channel in signals.channels])
    radius_m = (site.structure.diameter_m or length_scale(signals, site)) / 2
    places[:, :2] += radius_m * np.column_stack([1 - np.cos(turn), np.sin(turn)])
    return np.asarray(np.linalg.norm(places[:, None] - places, axis=2).round(9))
