"""Synthetic stored tests whose loads follow a known law."""

import numpy as np
import pandas as pd
from comparison.studies import stored_run

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.design.design import design_of
from flumeloads.pipeline.design.force import Request


def law(probability):
    """The modified Weibull with α = 3, β = ln 1000 and γ = 1."""
    return 1000 * np.exp((-np.log1p(-np.asarray(probability))) ** (1 / 3))


def ideal(count):
    """A sample that lies on the law, in a seeded order."""
    return np.random.default_rng(0).permutation(law(np.arange(1, count + 1) / (count + 1)))


def wall(
    impacts, calm=(), *, name="a", size=1.0, scale=None, columns=None, hm0=0.2, stated=None, more=None, **structure
):
    """In 1 m of water, times `size`. An impact's triangle rises in 100 / F and lasts 400 / F; its diagram is a
    rectangle under still water, and a triangle up to 0.5 m above it.

    `hm0` is what the gauges measured, and `more` changes the summary."""
    force, count = np.concatenate([impacts, calm]), len(impacts) + len(calm)
    times = 2 * np.arange(count) + np.random.default_rng(1).random(count)
    events = pd.DataFrame(
        {
            "event": np.arange(1, count + 1),
            "peak_time_s": times,
            "start_time_s": times,
            "peak_force_n_per_m": force * size**2,
            "quasi_static_force_n_per_m": 100 * size**2,
            "peak_moment_nm_per_m": np.nan,
            "chosen_rise_time_s": 125 / force * size**0.5,
            "triangle_rise_time_s": 100 / force * size**0.5,
            "triangle_duration_s": 400 / force * size**0.5,
            "wave_height_m": 0.2 * size,
            "wave_period_s": 2 * size**0.5,
            "breaker_height_m": 0.2 * size,
            "relative_force": force / (9810 * 0.2**2),
            "impulsive": np.arange(count) < len(impacts),
            "excluded": False,
            "flags": None,
        }
    ).assign(**columns or {})
    sensors = pd.DataFrame(
        {
            "event": events["event"].to_numpy().repeat(3),
            "channel": np.tile(["P1", "P2", "P3"], count),
            "peak_pressure_pa": np.outer(force * size, [0.8, 1.5, 0.1]).ravel(),
            "quasi_static_pressure_pa": 50.0 * size,
            "z_m": np.tile([-0.5, 0, 0.5], count) * size,
            "pressure_at_peak_force_pa": np.outer(force * size, [0.8, 0.8, 0]).ravel(),
        }
    )
    measured = {"incident_hm0_m": (hm0 or 0) * size, "peak_period_s": 2.2 * size**0.5}
    measured["incident_mean_period_s"] = 2 * size**0.5
    return stored_run(
        {"events": events, "sensor_events": sensors},
        name,
        structure=structure,
        scale=scale,
        stated=stated,
        **{"water": {"depth_m": size, "foot_z_m": -size}, "waves": measured if hm0 else {}} | (more or {}),
    )


def designed(*tests, **request):
    return design_of("synthetic", tests, Request(**request), Log())


def codes(design, severity=None):
    return {each["code"] for each in design.summary["findings"] if severity in (None, each["severity"])}


def said(design):
    return " ".join(finding["message"] for finding in design.summary["findings"])
