"""Synthetic loads, events and sensors, put together by hand for a test of one rule."""

from dataclasses import replace

import numpy as np
import pytest
from built import signals_of

from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.loads.rule import line_rule
from flumeloads.pipeline.signals.curve import NOTHING
from flumeloads.pipeline.signals.time_scale import TimeScale

STEP_S = 0.3


def near(expected, **tolerance):
    return pytest.approx(expected, nan_ok=True, **(tolerance or {"rel": 1e-5, "abs": 1e-9}))


def at(sample):
    """The time of a sample. Neither origin nor step is neutral, so that a wrong operation on them shows."""
    return 7 + STEP_S * sample


def trace(values):
    return at(np.arange(len(values))), np.array(values, float)


def polygon(count, *corners):
    """So many samples of the straight lines through (sample, value)."""
    return np.interp(np.arange(count), *zip(*corners, strict=True))


def codes(log):
    return [finding.code for finding in log.findings]


def rule_of(source="pressure_line", z_m=(0.0, 1.0)):
    return replace(line_rule(list(range(len(z_m))), np.array(z_m), z_m[0]), source=source)


def loads_of(force, rate_hz=1.0, *, period=20, regular=False, slow=None, spiked=None, **changes):
    """A bin for each sample, σ = 1, a moment of twice the force, and a window so short that it smooths nothing.

    `period` is in bins. `slow` and `spiked` set the quasi-static part and the bins of the spikes.
    """
    force = np.array(force, float)
    signals, scale = signals_of([force, 2 * force], rate_hz), TimeScale(period / rate_hz, period / rate_hz, regular)
    grid = signals.timeline.grid(0, len(force), 1 / rate_hz)
    loads = Loads(rule_of(), signals.spool, signals.timeline, scale, 1.0, grid, force, force, force, 2, np.inf, NOTHING)
    loads = replace(loads, **changes)
    if slow is not None:
        vars(loads)["quasi_static"] = np.broadcast_to(slow, force.shape).astype(float)
    if spiked is not None:
        vars(loads)["impulsive"] = np.isin(np.arange(len(force)), spiked)
    return loads
