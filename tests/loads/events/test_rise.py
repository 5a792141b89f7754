"""Synthetic loads, whose peaks, starts and areas follow from their formulas."""

import runpy

import numpy as np
import pytest
from built import analyse, flagged, line, wall
from places import CHECKOUT

from flumeloads.pipeline import find_events

PEAK, RISE, IMPULSE = "peak_force{}_n_per_m", "rise_time{}_s", "rise_impulse{}_ns_per_m"


def train(corners, rate_hz=1000, noise=0.0, waves=6, **settings):
    """Loads of straight lines through (age, force), every 2 s, at times that fall between the samples."""
    time_s = np.arange(0, 2 * waves + 2, 1 / rate_hz) + 0.3 / rate_hz
    force = np.interp((time_s - 1) % 2, *zip(*corners, strict=True)) * (time_s > 1) * (time_s < 2 * waves + 1)
    force += np.random.default_rng(0).normal(0, noise, len(force))
    return find_events(time_s, force, **{"depth_m": 0.6} | settings)


def holds(events, column, truth):
    """But for 0.3 %, since a cusp of straight lines lies on the very end of its interval."""
    return (events[column.format("_low")] <= 1.003 * truth) & (0.997 * truth <= events[column.format("_high")])


CROSSING = [(0, 0), (0.3, -400), (0.6, 0), (0.64, 3000), (0.7, 400), (1.1, 600), (1.6, 0)]
FROM_REST = [(0.6, 0), (0.64, 3000), (0.7, 400), (1.1, 600), (1.6, 0)]


@pytest.mark.parametrize("corners", [CROSSING, FROM_REST], ids=["from a trough", "from rest"])
@pytest.mark.parametrize(("rate_hz", "noise", "tolerance"), [(1000, 0, 0.01), (200, 2, 0.04), (5000, 5, 0.04)])
def test_a_straight_rise_has_its_time_and_its_triangles_area(corners, rate_hz, noise, tolerance):
    events = train(corners, rate_hz, noise)
    assert events[[RISE.format(""), IMPULSE.format("")]].median().tolist() == pytest.approx([0.04, 60], rel=tolerance)
    assert all(holds(events, *each).all() for each in ((PEAK, 3000), (RISE, 0.04), (IMPULSE, 60)))


@pytest.mark.parametrize(("definition", "rise_s"), [("zero_crossing", 0.22), ("onset", 0.02), ("half_peak", 0.024)])
def test_each_definition_has_its_own_interval(definition, rise_s):
    corners = [(0, 0), (0.2, 1000), (0.22, 6000), (0.24, 1000), (0.5, 1400), (1, 0)]
    events = train(corners, noise=3, rise_time=definition)
    assert holds(events, RISE, rise_s).all()
    assert (events["rise_time_high_s"] - events["rise_time_low_s"]).max() < 0.3 * rise_s


@pytest.mark.parametrize("rate_hz", [1000, 333])
def test_where_the_force_lingers_near_zero_the_interval_spans_both_starts(rate_hz):
    """It passes zero 28 ms before the peak, and leaves it for good 8 ms before."""
    corners = [(0, 0), (0.3, -400), (0.6, 0), (0.61, 3), (0.62, -1), (0.628, 4000), (0.66, 400), (1.1, 600), (1.6, 0)]
    events = train(corners, rate_hz, noise=2)
    assert (holds(events, RISE, 0.028) & holds(events, RISE, 0.008)).all()


@pytest.mark.parametrize("samples", [7.3, 12.3])
def test_a_sine_of_few_samples_rises_in_a_quarter_of_its_period(samples):
    time_s = np.arange(300) / samples
    assert find_events(time_s, -np.sin(2 * np.pi * time_s))["rise_time_s"].median() == pytest.approx(0.25, rel=0.02)


def test_a_smooth_foot_is_followed_down_to_rest():
    """A Gaussian of deviation 2 s passes 1 % of its peak 6.07 s before it, and half its area is 1000 √(2π) N s/m."""
    time_s = np.arange(6000) / 200
    (event,) = find_events(time_s, 1000 * np.exp(-(((time_s - 20) / 2) ** 2) / 2), depth_m=0.3).itertuples()
    assert 6.07 < event.rise_time_s < 8
    assert event.rise_impulse_ns_per_m == pytest.approx(1000 * np.sqrt(2 * np.pi), rel=0.005)


def test_a_crest_that_is_only_five_times_its_noise_still_rises_from_its_zero_crossing():
    time_s = np.arange(6000) / 100
    events = find_events(time_s, np.random.default_rng(0).normal(5 * np.sin(np.pi * time_s)), depth_m=0.6)
    assert events["rise_time_s"].median() == pytest.approx(0.5, rel=0.15)


def test_a_ringing_force_without_noise_keeps_its_highest_samples_and_is_no_slam():
    time_s = np.arange(5000) / 50
    ringing = np.exp(-time_s / 30) * np.cos(2 * np.pi * 1.2 * time_s)
    force = 2e6 * np.cos(2 * np.pi * time_s / 11) - 1e6 * ringing
    events = find_events(time_s, force, depth_m=40)[:9]
    highest = [force[np.abs(time_s - 11 * wave) < 3].max() for wave in range(9)]
    assert list(events[PEAK.format("")]) == pytest.approx(highest, rel=0.002)
    assert set(events["load_type"]) == {"pulsating"}


def test_noise_does_not_lift_a_round_crest():
    """The highest sample of each would be some 25 too high."""
    time_s = np.arange(40_000) / 1000
    events = find_events(time_s, np.random.default_rng(0).normal(1000 * np.sin(np.pi * time_s), 10), depth_m=0.6)
    assert events[PEAK.format("")].mean() == pytest.approx(1000, abs=2)


def test_either_of_two_equal_humps_may_be_the_peak():
    events = train([(0, 0), (0.2, 1000), (0.35, 800), (0.5, 1000), (1, 0)], noise=2)
    assert (holds(events, RISE, 0.202) & holds(events, RISE, 0.498)).all()


def test_the_trough_is_the_lowest_slow_force_before_the_crest_and_a_load_out_of_rest_has_none():
    time_s = np.arange(2000) / 100
    assert list(find_events(time_s, -400 * np.sin(np.pi * time_s))["trough_force_n_per_m"]) == pytest.approx(
        [-400] * 10, rel=0.01
    )
    assert train(FROM_REST, noise=2)["trough_force_n_per_m"].isna().all()


def test_the_limits_of_the_load_types_can_be_moved():
    """The peak is five times the slow hump."""
    limits = [{}, {"impact_limit": 7}, {"pulsating_limit": 7, "impact_limit": 8}]
    types = [set(train(FROM_REST, **each)["load_type"]) for each in limits]
    assert types == [{"impact"}, {"slightly_breaking"}, {"pulsating"}]


def test_a_type_that_depends_on_the_window_is_flagged():
    """Pulses from a fiftieth to a quarter of the period wide: only those between impact and crest are borderline."""
    found = [
        train([(0, 0), (0.3, 500), (0.5 - half_s, 600), (0.5, 1800), (0.5 + half_s, 600), (0.7, 500), (1, 0)])
        for half_s in (0.02, 0.08, 0.11, 0.14, 0.19)
    ]
    borderline = ["borderline_type" in str(events["flags"][2]) for events in found]
    assert (found[0]["load_type"][2], borderline[0], any(borderline[1:])) == ("impact", False, True)


def test_missing_values_on_a_rise_leave_its_impulse_unknown():
    time_s = np.arange(2000) / 100
    events = find_events(time_s, np.where(np.abs(time_s - 5.25) < 0.1, np.nan, -400 * np.sin(np.pi * time_s)))
    assert list(events.index[events[IMPULSE.format("")].isna()]) == list(events.index[events["flags"] == "gap"]) == [2]


def test_a_sensors_own_slam_is_cut_from_its_quasi_static_pressure(tmp_path):
    """It is too local to show in the force."""
    built = wall(waves=6, share=0, rate_hz=500)
    built.pressure_pa[4] += np.interp(built.time_s - built.truth["peak_time_s"][2], [-0.02, 0, 0.03], [0, 900, 0])
    sensor = (
        analyse(tmp_path, built.time_s, built.channels).sensor_events.query("event == 3 and channel == 'P5'").iloc[0]
    )
    amplitude_pa = built.truth["amplitude_pa"][2]
    measured = list(sensor[["peak_pressure_pa", "quasi_static_pressure_pa"]])
    assert measured == pytest.approx([amplitude_pa + 900, amplitude_pa], rel=0.03)


def test_a_pressure_peak_between_two_sensors_widens_the_interval_to_hold_the_true_force(tmp_path):
    """A Gaussian of deviation 0.03 m integrates to 0.03 √(2π) times its top. The sensors stand 0.1 m apart."""
    built, z_m = wall(waves=6, rate_hz=500, noise_pa=0), np.arange(-0.6, 0.25, 0.1)
    pressure = built.pressure_pa[0] * (0.1 + np.exp(-(((z_m[:, None] + 0.02) / 0.03) ** 2) / 2))
    results = analyse(tmp_path, built.time_s, dict(zip(line(z_m), pressure, strict=True)), line(z_m))
    truth = built.truth["peak_force_n_per_m"] / 0.8 * (0.08 + 0.03 * np.sqrt(2 * np.pi))
    assert (np.abs(results.events[PEAK.format("")] / truth - 1) > 0.03).all()
    assert holds(results.events, PEAK, truth).all()
    severities = {each["code"]: each["severity"] for each in results.summary["findings"]}
    assert (severities["sensors_sparse"], flagged(results, "top_sensor_wet").all()) == ("caution", True)


def test_the_intervals_hold_the_solvers_own_peaks_with_15_and_with_5_probes():
    benchmark = runpy.run_path(CHECKOUT / "benchmarks/solver_force.py")
    probes = benchmark["spacing_trials"](benchmark["WALL"], (15, 5)).groupby("probes")
    assert probes["peak_force held"].mean().min() >= 85
    assert probes["peak_force ±"].median()[15] <= 6
