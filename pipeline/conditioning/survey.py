"""A first look at every channel, from which the conditioning steps judge what the record needs."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.series.clock import Grid
from flumeloads.pipeline.series.lobes import time_scale
from flumeloads.pipeline.series.noise import known_median
from flumeloads.pipeline.series.smoothing import bridged
from flumeloads.pipeline.series.spool import excerpts
from flumeloads.pipeline.tables import Floats
from flumeloads.theory import GRAVITY

_BINS_OF_A_SHORT_RECORD = 1 << 14


@dataclass(frozen=True)
class Grain:
    """Each channel's noise from one sample to the next, and the smallest step that its numbers take."""

    noise: Floats
    resolution: Floats


@dataclass(frozen=True)
class Survey:
    """Channels × bins, with a bin far shorter than a wave."""

    grid: Grid
    mean: Floats
    low: Floats
    high: Floats
    period_s: float


def measure_grain(signals: Signals) -> Grain:
    stretches = excerpts(signals.reader(range(len(signals.channels))), 0, signals.spool.length, 256, 33)
    bends = np.sort(np.abs(np.diff(stretches, 2)))
    # Of normal noise's second differences, 80 % lie within 1.2816 √6 standard deviations.
    usual = bends[..., int(0.8 * bends.shape[-1])]
    noise = known_median(np.where(usual > 0, usual, np.nan)) / (1.2816 * np.sqrt(6))
    # A channel that hardly ever moves shows only its spikes, which say nothing of its converter.
    steps = np.abs(np.diff(stretches)).reshape(len(stretches), -1)
    resolution = np.array([np.min(row[row > 0]) if np.mean(row > 0) > 0.02 else 0.0 for row in steps])
    noise = np.maximum(noise, resolution / 2)
    for row in np.flatnonzero(noise == 0):
        noise[row] = np.median(noise[signals.rows(signals.channels[row].kind or "")])
    return Grain(noise, resolution)


def length_scale(signals: Signals, site: Site) -> float:
    heights = [abs(channel.z_m) for channel in signals.channels if channel.z_m is not None]
    return site.depth_m or max(heights, default=0.0) or 0.1


def inspection_grid(signals: Signals, site: Site) -> Grid:
    """Bins short enough for any wave that can load a structure of this size, by Froude's time scale."""
    span_s = (signals.stop - signals.start) * signals.clock.step_s
    froude_s = 0.2 * np.sqrt(length_scale(signals, site) / GRAVITY)
    return signals.clock.grid(signals.start, signals.stop, min(span_s / _BINS_OF_A_SHORT_RECORD, froude_s))


def survey_channels(signals: Signals, site: Site) -> Survey:
    grid = inspection_grid(signals, site)
    sums, low, high = grid.reduce(signals.reader(range(len(signals.channels))), np.add, np.fmin, np.fmax)
    mean = grid.means(sums)
    rows = signals.rows("pressure") or signals.rows(*LOAD_KINDS) or list(range(len(mean)))
    together = sum((bridged(mean[row]) for row in rows), np.zeros(mean.shape[1]))
    scale = time_scale(together - np.median(together), grid.step_s, oscillating=site.wet)
    return Survey(grid, mean, low, high, scale.period_s)
