"""Synthetic loads under offsets and drifts of known size. The cleaned channel must be the load that was built."""

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator
from signals.flume import FORCE, GAUGE, WEIGHT, Z_M, Cleaned, clock, hydrostatic, noise, sensor, waves

from flumeloads.pipeline import InputError, run

TIME_S = clock(80)
RAMP = TIME_S / TIME_S[-1]
WAVES = waves(TIME_S, 8, 72)
WALL = hydrostatic(0.1 * WAVES)
NOISE = noise(WALL, 2)
OFFSETS = np.array([[5200], [-700], [450], [90], [-300]])


def solved(time_s, columns, channels, depth_m=0.6):
    """The results of a solver's record."""
    case = {"record": {"simulated": True}, "water": {"depth_m": depth_m}, "channels": channels}
    return run(case, record=pd.DataFrame({"time_s": time_s} | columns))


@pytest.mark.parametrize(("zero", "left"), [("none", 5000), ("hydrostatic", 95), ("mean", -200), ("auto", 0)])
def test_the_case_can_set_the_zero(zero, left):
    load = 1000 * WAVES + 200 * ((TIME_S > 8) & (TIME_S < 72))
    assert Cleaned(TIME_S, load + 5000, sensor(-0.5), zero=zero).error(load + left) < 5


@pytest.mark.parametrize("channel", [FORCE, sensor(-0.5), sensor()])
@pytest.mark.parametrize("end_s", [72, 99])
def test_a_straight_drift_is_followed_and_told_with_still_water_at_one_end_or_both(channel, end_s):
    load = 1000 * waves(TIME_S, 8, end_s)
    cleaned = Cleaned(TIME_S, load + 30 + 200 * RAMP + NOISE[0] / 4, channel)
    assert (cleaned.error(load) < 10, cleaned.codes) == (True, {"zero_drifts"})


def test_without_drift_the_first_zero_stays_and_the_rest_is_uncertainty():
    cleaned = Cleaned(TIME_S, 1000 * WAVES + 100 * RAMP, FORCE, drift=False)
    assert cleaned.error(1000 * WAVES + 100 * RAMP - 5) < 1  # the middle of the first rest, at 4 of 80 s
    assert cleaned.steps("zero")[0]["doubts"]["A"] == pytest.approx(95, abs=3)


def test_each_sensors_own_curved_drift_is_followed():
    drifts = np.outer([160, -140, 130, 120, 90], 1 - np.exp(-4 * RAMP))
    assert Cleaned(TIME_S, WALL + OFFSETS + drifts + NOISE).error(WALL + NOISE) < 12


@pytest.mark.parametrize("growth", [np.ones_like(RAMP), np.sin(np.pi * RAMP)])
def test_set_up_stays_in_the_load(growth):
    load = hydrostatic(0.1 * WAVES + 0.012 * growth * ((TIME_S > 8) & (TIME_S < 72))) + NOISE
    assert Cleaned(TIME_S, load + OFFSETS).error(load) < 12


def test_under_a_tide_the_loads_count_from_the_moving_level():
    tide_m = 0.04 * RAMP
    cleaned = Cleaned(TIME_S, (recorded := hydrostatic(0.1 * WAVES + tide_m) + NOISE) + OFFSETS)
    assert (cleaned.error(recorded - hydrostatic(tide_m)) < 25, cleaned.codes) == (True, {"tide"})


def test_a_thermally_shocked_sensor_is_zero_whenever_it_is_dry():
    wet = WALL[3] > 0
    since_s = TIME_S - np.maximum.accumulate(np.where(np.diff(wet * 1, prepend=0) > 0, TIME_S, -np.inf))
    recorded = WALL + NOISE
    recorded[3] -= 300 * np.exp(-since_s)
    cleaned = Cleaned(TIME_S, recorded)
    assert "thermal_shock" in cleaned.codes
    assert np.abs(cleaned.values[3, WAVES < -0.3]).max() < 15


def test_a_zero_that_jumps_on_one_sensor_is_followed_but_a_bore_on_all_stays():
    recorded = WALL + NOISE
    recorded[1] += 900 * (TIME_S > 21)
    cleaned = Cleaned(TIME_S, recorded)
    assert np.abs(cleaned.values - WALL)[:, np.abs(TIME_S - 21) > 2].max() < 30
    bore = hydrostatic(0.03 * waves(TIME_S, 20) + 0.12 * (TIME_S > 20)) + NOISE
    assert Cleaned(TIME_S, bore + OFFSETS).error(bore) < 30


@pytest.mark.parametrize(("plateau", "depth_m"), [(1500, 0), (300, 0), (2000, 0.3)])
def test_the_steady_load_after_a_bore_is_no_still_water(plateau, depth_m):
    age_s = np.maximum((time_s := clock(1.5, 5000)) - 0.5, 0)
    load = (plateau + 3000 * np.exp(-age_s / 0.06)) * (1 - np.exp(-age_s / 0.004)) + noise(time_s, 5)
    assert Cleaned(time_s, load + 700, sensor(), depth_m).error(load) < 10


@pytest.mark.parametrize("rest_s", [2, 4, 8])
@pytest.mark.parametrize("offset_m", [0, 0.37])
def test_a_short_rest_before_a_solitary_wave_is_still_water(rest_s, offset_m):
    age_s = (time_s := clock(100, 50)) - rest_s - 1.5
    level_m = 0.3 / np.cosh(np.minimum(3 * age_s, 99)) ** 2 + (age_s > 2) * (0.015 + 0.04 * np.sin(age_s / 2))
    crest_m = Cleaned(time_s, level_m + offset_m + noise(time_s, 1e-4), GAUGE, 0.8).values.max()
    assert crest_m == pytest.approx(0.3, abs=0.001)


@pytest.mark.parametrize("phase_s", np.arange(0, 2, 0.125))
def test_a_record_that_opens_among_the_waves_takes_no_crest_or_trough_for_still_water(phase_s):
    load = 1000 * waves(TIME_S + phase_s) + NOISE[0]
    cleaned = Cleaned(TIME_S, load + 4321, FORCE)
    assert (cleaned.error(load) < 10, cleaned.codes) == (True, {"no_still_water"})


@pytest.mark.parametrize("deviation", [1.5, 2.5])
def test_noise_makes_no_still_water_of_a_broad_opening_trough(deviation):
    """A focused group, whose first trough lies 9 under zero and moves by a twentieth of the range."""
    time_s = clock(5, 1000)
    corners = [0, 0.4, 0.9, 1.2, 1.85, 2.3, 3, 3.9, 4.5, 5], [-6, -9.5, -6, 0, 47, -37, 5, 18, -15, 0]
    load = PchipInterpolator(*corners)(time_s)
    for seed in range(10):
        recorded = load + noise(time_s, deviation, seed)
        cleaned = Cleaned(time_s, recorded, FORCE)
        assert cleaned.error(recorded) < cleaned.steps("zero")[0]["doubts"]["A"]


def test_a_few_first_samples_that_noise_makes_flat_are_no_still_water():
    time_s = clock(3.3, 1000)
    recorded = np.where(time_s < 0.05, 1000, 1000 * waves(time_s + 0.5) + noise(time_s, 40))
    assert Cleaned(time_s, recorded, FORCE, spikes=False).error(recorded) < 100


@pytest.mark.parametrize(("floor_m", "zero_m"), [(-0.2, -0.2 + 0.1 * 35 / 128), (0, 0)])
def test_flat_troughs_are_still_water_only_if_the_gauge_reads_nothing_there(floor_m, zero_m):
    """The mean of sin⁸ is 35/128."""
    level_m = floor_m + 0.1 * waves(TIME_S, period_s=4) ** 8
    assert Cleaned(TIME_S, level_m, GAUGE).error(level_m - zero_m) < 0.002


@pytest.mark.parametrize("stated", [np.zeros((5, 1)), WEIGHT * np.maximum(-Z_M[:, None], 0)])
def test_without_still_water_a_level_that_the_readings_bear_out_is_taken(stated):
    load = hydrostatic(0.1 * waves(TIME_S) + 0.02 * waves(TIME_S) ** 2) + NOISE
    assert Cleaned(TIME_S, load + stated).error(load) < 10


def test_without_still_water_offsets_come_from_the_air_and_the_surface():
    load = hydrostatic(0.1 * waves(TIME_S) + 0.02 * waves(TIME_S) ** 2) + NOISE
    cleaned = Cleaned(TIME_S, load + OFFSETS)
    assert cleaned.error(load) < 30  # The means lie 98 Pa over the zero.


def test_bores_that_follow_each_other_on_land_are_zeroed_on_their_lowest_reading():
    load = 1000 * np.exp(-((TIME_S + 1) % 4) * 1.2)
    assert Cleaned(TIME_S, load + 5000, FORCE, 0).error(load) < 30


def test_empty_cells_are_no_still_water():
    load = np.where(TIME_S < 70, 1000 * waves(TIME_S + 0.5), np.nan)
    assert Cleaned(TIME_S, load + 7000, FORCE).error(load) < 10


def test_each_of_a_solvers_gauges_has_its_own_rest_though_one_at_the_inlet_has_none():
    inlet, beyond = 0.04 * waves(TIME_S), 0.04 * waves(TIME_S, 12) - 0.007 * np.clip(TIME_S - 12, 0, 1)
    cleaned = solved(TIME_S, {"A": inlet, "B": beyond}, {"A": GAUGE, "B": GAUGE}).signals
    assert [cleaned["A"].max(), cleaned["B"][2000:].max()] == pytest.approx([0.04, 0.033], abs=2e-4)


@pytest.mark.parametrize("first_row", [0, -WEIGHT * 0.3])
@pytest.mark.parametrize("level_m", [0, 0.005])
def test_a_solvers_rest_holds_against_its_first_row_and_a_level_that_is_slightly_off(first_row, level_m):
    time_s, z_m = clock(10, 200), np.array([-0.3, -0.2, -0.1, 0])
    surface_m = 0.05 * np.clip(time_s - 0.6, 0, 1) ** 2 * np.cos(np.maximum(time_s - 3, 0) / 4)
    pressures = WEIGHT * (surface_m + level_m - z_m[:, None])
    pressures[:, 0] += first_row
    channels = dict(zip("ABCD", map(sensor, z_m), strict=True))
    results = solved(time_s, dict(zip(channels, pressures, strict=True)), channels, 0.3)
    assert results.loads["force_n_per_m"].max() == pytest.approx(0.05 * WEIGHT * 0.3, rel=0.005)
    assert not [finding for finding in results.summary["findings"] if finding["code"] == "reversed_polarity"]


def test_given_still_water_replaces_what_would_be_found():
    load = 1000 * WAVES + 9 * (TIME_S > 4)
    cleaned = Cleaned(TIME_S, load, FORCE, still_water_s=[(5, 7)], drift=False)
    assert (cleaned.error(load - 9) < 0.5, cleaned.codes) == (True, set())


@pytest.mark.parametrize("range_s", [(20.45, 20.55), (21.3, 21.7), (21.95, 22.05), (30, 50), (0, 20)])
def test_given_still_water_among_the_waves_is_a_serious_slip(range_s):
    assert "still_water_in_waves" in Cleaned(TIME_S, WALL + NOISE, still_water_s=[range_s]).codes


@pytest.mark.parametrize("range_s", [(90, 95), (5, 3)])
def test_given_still_water_outside_the_record_is_refused(range_s):
    with pytest.raises(InputError, match="still_water_s"):
        Cleaned(TIME_S, WALL, still_water_s=[range_s])


@pytest.mark.parametrize("values", [np.full(500, 7.0), 7 + noise(np.zeros(500), 0.01), [7.0, 7, 7]])
def test_a_record_without_waves_is_zero(values):
    assert Cleaned(np.arange(len(values)) / 100, values, FORCE).error(0) < 0.05
