"""Whole runs on synthetic channels that are hard to condition. Each expected value is built into its signal."""

import numpy as np
import pandas as pd
import pytest
from built import steps
from scipy.optimize import brentq
from scipy.special import ellipj, ellipk

from flumeloads.pipeline import run
from flumeloads.pipeline.synthetic import WallTest

LONG_S = np.arange(8000) / 100
TIME_S = LONG_S[:4000]
SINE = np.sin(np.pi * TIME_S)
WAVES = SINE * ((TIME_S > 6) & (TIME_S < 34))
"""Fourteen waves of 2 s, between rests."""


def results_of(kind, rows, noise=0.0, depth_m=0.6, places=None, **tables):
    rows = np.atleast_2d(rows)
    rows = rows + np.random.default_rng(0).normal(0, noise, rows.shape)
    unit, key = {"force": ("N/m", "x_m"), "elevation": ("m", "x_m"), "pressure": ("Pa", "z_m")}[kind]
    channels = {f"C{n}": {"kind": kind, "unit": unit} | ({key: places[n]} if places else {}) for n in range(len(rows))}
    frame = pd.DataFrame({"time_s": np.arange(rows.shape[1]) / 100, **dict(zip(channels, rows, strict=True))})
    return run({"water": {"depth_m": depth_m}, "channels": channels, **tables}, record=frame)


def peaks(results):
    return results.events["peak_force_n_per_m"].to_numpy()


def flagged(results, flag):
    return results.events["flags"].map(lambda flags: flag in str(flags).split(";"))


def holds(results, truth):
    return (results.events["peak_force_low_n_per_m"] <= truth) & (truth <= results.events["peak_force_high_n_per_m"])


def solitary(height_m, at_s):
    return height_m / np.cosh((TIME_S - at_s) / 0.5) ** 2


@pytest.mark.parametrize("empty_s", [(36, 40), (16, 24)], ids=["tail", "gap"])
def test_empty_values_are_never_still_water(empty_s):
    force = np.where((empty_s[0] + 0.7 < TIME_S) & (empty_s[1] + 0.7 > TIME_S), np.nan, 500 + 100 * SINE)
    results = results_of("force", force, 0.1)
    assert np.median(peaks(results)) == pytest.approx(100, rel=0.02)
    assert "no_still_water" in [finding["code"] for finding in results.summary["findings"]]


@pytest.mark.parametrize("waves", [20, 40])
def test_a_gauge_that_drifts_without_still_water_keeps_its_hm0_and_its_waves(waves):
    """The crossings of n periods of a sine enclose n − 1 waves; its Hm0 is 4 a/√2."""
    time_s = LONG_S[: 200 * waves]
    gauge = results_of("elevation", 0.04 * np.cos(np.pi * time_s) + 0.1 * time_s / time_s[-1], 1e-4).waves.iloc[0]
    assert (gauge["hm0_m"], gauge["wave_count"]) == (pytest.approx(0.16 / np.sqrt(2), rel=0.02), waves - 1)


def test_a_steep_crest_is_not_shaved():
    crest = 0.15 * np.exp(-(((TIME_S - 20.5) / 0.06) ** 2))
    assert results_of("elevation", 0.05 * WAVES + crest, 1e-4).waves["max_crest_m"][0] == pytest.approx(0.2, rel=0.005)


@pytest.mark.parametrize("heights_m", [[0.05], [0.05, 0.04]])
def test_solitary_waves_are_measured_from_their_rest(heights_m):
    surface = 0.3 + sum(solitary(height, 12 + 8 * number) for number, height in enumerate(heights_m))
    gauge = results_of("elevation", surface, 1e-4).waves.iloc[0]
    assert (gauge["max_crest_m"], gauge["wave_count"]) == (pytest.approx(0.05, rel=0.01), len(heights_m))


@pytest.mark.parametrize(("depth_m", "dry"), [(0.0, True), (0.6, False)])
def test_a_bore_is_measured_from_the_rest_before_it_and_a_dry_gauge_is_not_clipped(depth_m, dry):
    surface = np.interp(TIME_S, [3, 3.3, 4, 40], [0, 0.1, 0.11, 0.03])
    noise = np.random.default_rng(1).normal(0, 1e-4, len(TIME_S)) * (surface > 0 if dry else 1)
    results = results_of("elevation", surface + noise, depth_m=depth_m)
    assert results.waves["max_crest_m"][0] == pytest.approx(0.11, rel=0.01)
    assert not steps(results, "clipped")


def test_zero_none_keeps_the_offset():
    assert peaks(results_of("force", 30 + 100 * WAVES, 0.1, conditioning={"zero": "none"})) == pytest.approx(
        [130] * 14, rel=0.005
    )


def test_gauges_without_a_structure_give_the_incident_height_and_the_reflection():
    number = brentq(lambda k: 9.81 * k * np.tanh(0.6 * k) - np.pi**2, 0.1, 10)
    x_m = [3.0, 3.4, 4.1]
    rows = [0.04 * (np.cos(np.pi * TIME_S - number * x) + 0.3 * np.cos(np.pi * TIME_S + number * x)) for x in x_m]
    waves = results_of("elevation", rows, 1e-4, places=x_m).summary["waves"]
    assert waves["incident_hm0_m"] == pytest.approx(0.16 / np.sqrt(2), rel=0.02)
    assert waves["reflection_coefficient"] == pytest.approx(0.3, abs=0.01)


def spiked(pulse):
    force = 100 * WAVES
    for first in (1050, 2150):  # on a crest and in a trough
        force[first : first + len(pulse)] += pulse
    return force


@pytest.mark.parametrize("pulse", [[900, -900], [-900, 700], [900, -600, 400]])
def test_spikes_that_swing_both_ways_are_removed(pulse):
    results = results_of("force", spiked(pulse), 0.1)
    assert peaks(results) == pytest.approx([100] * 14, rel=0.01)
    assert steps(results, "spikes")[0]["count"] == 2 * len(pulse)


def test_a_simulated_record_is_not_despiked():
    results = results_of("force", spiked([900, -900]), record={"simulated": True})
    assert peaks(results).max() == pytest.approx(1000, rel=0.001)
    assert not steps(results, "spikes")


def test_a_limit_with_noise_after_it_flags_the_peaks_that_reach_it():
    results = results_of("force", np.minimum(np.where(TIME_S < 20, 60, 100) * WAVES, 80), 0.1)
    assert flagged(results, "clipped").tolist() == [False] * 7 + [True] * 7
    assert steps(results, "clipped")[0]["value"] == pytest.approx(80, abs=0.2)


def test_a_floor_at_zero_is_a_limit_and_leaves_the_peaks():
    results = results_of("force", np.maximum(100 * WAVES + np.random.default_rng(1).normal(0, 0.1, len(WAVES)), 0))
    assert peaks(results) == pytest.approx([100] * 14, rel=0.01)
    assert [step["value"] for step in steps(results, "clipped")] == [pytest.approx(0, abs=1e-6)]
    assert flagged(results, "clipped_low").all()


@pytest.mark.parametrize("parameter", [0.9, 0.9999, 0.99999])
def test_the_intervals_of_cnoidal_waves_without_still_water_hold_the_truth(parameter):
    """Still water is the mean surface. The pressure is hydrostatic, and the force its trapezoid sum."""
    shape = ellipj(ellipk(parameter) * (TIME_S - 1) / 2, parameter)[1] ** 2
    z_m = np.array([-0.6, -0.3, -0.1, 0.0, 0.06, 0.15])[:, None]
    pressure = 9810 * (np.maximum(0.12 * (shape - shape.mean()) - z_m, 0) - np.maximum(-z_m, 0))
    offsets = np.array([400, -700, 300, 900, -500, 600])[:, None]
    results = results_of("pressure", pressure + offsets, 2.0, places=z_m[:, 0].tolist())
    assert holds(results, np.trapezoid(pressure, z_m, axis=0).max()).tolist() == [True] * 10


def test_a_gauge_that_dies_to_noise_keeps_the_height_of_the_waves_that_it_saw():
    surface = 0.04 * np.sin(np.pi * LONG_S)
    results = results_of("elevation", [surface, surface * (LONG_S < 40)], 2e-4)
    assert [step["channel"] for step in steps(results, "dead")] == ["C1"]
    assert results.waves["hm0_m"].to_numpy() == pytest.approx(0.16 / np.sqrt(2), rel=0.02)


def test_drift_false_leaves_the_drift_in_the_peaks_and_in_their_intervals():
    """The drift is 0.5 N/m a second, from the middle of the first rest at 3 s. The crests are 2 s apart from 6.5 s."""
    results = results_of("force", 100 * WAVES + 0.5 * TIME_S, 0.1, conditioning={"drift": False})
    assert peaks(results) == pytest.approx(100 + 0.5 * (3.5 + 2 * np.arange(14)), abs=0.5)
    assert results.events["peak_force_low_n_per_m"].between(99, 100).all()


def test_a_sensor_with_many_crests_of_hum_is_not_clipped():
    """More crests lie near the extreme than are read, and the first of them do not reach it."""
    wall = WallTest(waves=25, seed=1, rate_hz=500.0, breaking_share=0.0, hum_pa=50, still_start_s=0, still_end_s=0)
    channels = {name: {"kind": "pressure", "z_m": z_m, "unit": "Pa"} for name, z_m in wall.sensors.items()}
    results = run({"water": {"depth_m": wall.depth_m}, "channels": channels}, record=pd.DataFrame(wall.arrays()))
    assert len(results.events) == 25 and not flagged(results, "clipped").any()


def test_a_coarsely_sampled_impact_that_rings_is_no_dropout():
    """At 100 Hz a whole impact fits into ten samples. The record was built without any electrical fault."""
    wall = WallTest(waves=25, seed=56, rate_hz=100.0, noise_pa=2.0, still_start_s=8, still_end_s=0)
    channels = {name: {"kind": "pressure", "z_m": z_m, "unit": "Pa"} for name, z_m in wall.sensors.items()}
    results = run({"water": {"depth_m": wall.depth_m}, "channels": channels}, record=pd.DataFrame(wall.arrays()))
    assert not steps(results, "spikes")
