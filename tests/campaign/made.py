"""Synthetic tests as tables of events, built from the paper's equations with known coefficients."""

import numpy as np
import pandas as pd
from comparison.studies import stored_run

from flumeloads.pipeline.campaign.coefficients import calibration_of, pooled_events
from flumeloads.pipeline.campaign.validation import published_predictions, validate
from flumeloads.pipeline.common.strict_json import plain

K, K_RFH, AMPLITUDE_S, RATE_PER_S, WALL_FACTOR = 0.14, 0.7, 0.25, 30.0, 1.3
DEPTH_M, HEIGHT_M, PERIOD_S, WEIGHT = 0.5, 0.22, 2.2, 9810.0


def wall_test(seed, *, count=120, k=K, between=0.0, rise_time="zero_crossing", flags=None, **summary):
    """Every other event is an impact by Klammer's eq. 21 and 23; the others are linear theory's force × 1.3."""
    random = np.random.default_rng(seed)

    def around(median, scatter):
        return median * np.exp(scatter * random.standard_normal(count))

    impact, own_k = np.arange(count) % 2 == 0, around(k * np.exp(between * random.standard_normal()), 0.15)
    shape, rise_s = around(K_RFH, 0.05), around(0.035, 0.6)
    relative_rise = rise_s / np.sqrt(DEPTH_M / 9.81)
    relative_force = 8.94 * own_k / shape / relative_rise
    number = 1.4
    for _ in range(50):
        number = np.sqrt(number * (2 * np.pi / PERIOD_S) ** 2 / (9.81 * np.tanh(number * DEPTH_M)))
    standing = around(WALL_FACTOR * WEIGHT * HEIGHT_M * np.tanh(number * DEPTH_M) / number, 0.1)
    fall_s = around(AMPLITUDE_S, 0.05) * (1 - np.exp(-RATE_PER_S * shape * rise_s))
    constants = {"wave_height_m": HEIGHT_M, "breaker_height_m": HEIGHT_M, "wave_period_s": PERIOD_S}
    constants |= {"breaker_depth_m": DEPTH_M, "peak_moment_nm_per_m": np.nan, "excluded": flags == "excluded"}
    events = {
        "event": np.arange(1, count + 1),
        "load_type": np.where(impact, "impact", "pulsating").astype(object),
        "impulsive": impact,
        "flags": np.full(count, flags, object),
        "peak_force_n_per_m": np.where(impact, relative_force * WEIGHT * HEIGHT_M**2, standing),
        "k": np.where(impact, own_k, 5.0),
        "k_rfh": np.where(impact, shape, 1.27),
        "relative_force": relative_force,
        "relative_rise_time": relative_rise,
        "chosen_rise_time_s": rise_s,
        "triangle_rise_time_s": shape * rise_s,
        "triangle_duration_s": shape * rise_s + fall_s,
        **{name: np.full(count, value) for name, value in constants.items()},
    }
    water, found = {"depth_m": DEPTH_M, "foot_z_m": -DEPTH_M}, {"rise_time": rise_time}
    return stored_run({"events": pd.DataFrame(events)}, f"test-{seed}", water=water, events=found, **summary)


def validated(tests):
    """The predictions, and the model factors."""
    return validate(tests, pooled_events(tests), published_predictions(tests))


def calibrated(tests):
    return plain(calibration_of(tests, pooled_events(tests), validated(tests)[1]))


def assert_recovers(estimate, truth):
    assert abs(estimate["value"] / truth - 1) < 0.05
    assert estimate["low"] <= truth <= estimate["high"]
