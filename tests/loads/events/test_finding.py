"""Synthetic loads, whose waves are counted and timed by how they were built."""

import numpy as np
import pytest

from flumeloads.pipeline import InputError, find_events

TIME_S = np.arange(12_000) / 200
SINE = 100 * np.sin(np.pi * TIME_S)
CRESTS_S = 0.5 + 2 * np.arange(30)


def noisy(force, deviation=1.0):
    return force + np.random.default_rng(0).normal(0, deviation, len(force))


def codes(events, severity=None):
    return [each["code"] for each in events.attrs["findings"] if severity in (None, each["severity"])]


def bores(arrivals_s, sizes):
    ages_s = np.maximum(TIME_S - np.array(arrivals_s)[:, None], 0)
    return (np.array(sizes)[:, None] * np.minimum(ages_s / 0.1, np.exp(-(ages_s - 0.1) / 1.5))).sum(axis=0)


@pytest.mark.parametrize("period_s", [None, 2.0])
def test_five_waves_in_long_still_water_are_five_events(period_s):
    force = noisy(np.pad(SINE[:2000], 60_000) + 3)
    events = find_events(np.arange(len(force)) / 200, force, depth_m=0.6, period_s=period_s)
    assert list(events["peak_time_s"]) == pytest.approx(300 + CRESTS_S[:5], abs=0.03)
    assert events.attrs["detection"]["period_s"] == pytest.approx(2, rel=0.05)


def test_a_drift_hides_no_wave_of_a_focused_group():
    group = noisy(10 * SINE * np.exp(-(((TIME_S - 30.5) / 4) ** 2)))
    drifting, control = (find_events(TIME_S, each, depth_m=0.7) for each in (group + 70 * np.exp(-TIME_S / 30), group))
    assert list(drifting["peak_time_s"]) == pytest.approx(list(control["peak_time_s"]), abs=0.05)
    assert len(control) == 7  # The crests 6 s from the focus are a tenth of its own, and the next under a fiftieth.


def test_waves_whose_crests_barely_pass_the_zero_are_all_events():
    events = find_events(TIME_S, noisy(SINE - 96), depth_m=0.6)
    assert list(events["peak_time_s"]) == pytest.approx(CRESTS_S, abs=0.05)


def test_waves_under_the_zero_are_counted_and_reported():
    events = find_events(TIME_S, noisy(SINE - np.interp(TIME_S, [0, 60], [0, 153])), depth_m=0.6)
    assert (len(events), events.attrs["detection"]["waves_without_event"]) == (20, 10)
    assert "waves_without_event" in codes(events)


def test_a_few_waves_under_the_threshold_are_counted_without_a_finding():
    events = find_events(TIME_S, noisy(SINE * np.where((TIME_S > 20) & (TIME_S < 24), 0.02, 1), 0.1), depth_m=0.6)
    assert (len(events), events.attrs["detection"]["waves_without_event"]) == (28, 2)
    assert "waves_without_event" not in codes(events)


def test_a_noisy_part_of_the_record_hides_no_small_wave_of_a_quiet_part():
    waves = noisy(SINE * np.where((TIME_S > 20) & (TIME_S < 30), 0.12, 1))
    force = np.concatenate([waves, noisy(np.zeros(18_000), 20)])
    events = find_events(np.arange(len(force)) / 200, force, depth_m=0.6, period_s=2.0)
    assert list(events["peak_time_s"][:30]) == pytest.approx(CRESTS_S, abs=0.2)
    assert len(events) == 30


def test_small_loads_beside_large_ones_on_a_deck_are_found():
    sizes = np.resize([1000, 120, 0, 1000, 900, 150], 30)
    events = find_events(TIME_S, noisy(np.repeat(sizes, 400) * np.maximum(SINE / 50 - 1, 0)), depth_m=0.6)
    assert list(events["peak_force_n_per_m"]) == pytest.approx(sizes[sizes > 0], rel=0.02)


def test_waves_that_alternate_in_height_are_all_events():
    assert len(find_events(TIME_S, noisy(SINE * np.where(TIME_S % 4 < 2, 1, 0.4)), depth_m=0.6)) == 30


def test_a_splash_without_area_is_an_event():
    force = noisy(bores([5, 20, 40], [1000, 800, 900]))
    force[6400:6403] += 100, 400, 100
    assert list(find_events(TIME_S, force, depth_m=0)["peak_time_s"]) == pytest.approx([5.1, 20.1, 32, 40.1], abs=0.01)


def test_a_drift_on_a_dry_wall_is_no_bore():
    events = find_events(TIME_S, noisy(bores([5, 9, 30], [1000, 800, 500]) + TIME_S), depth_m=0)
    assert list(events["start_time_s"]) == pytest.approx([5, 9, 30], abs=0.01)


def test_a_small_start_up_is_no_event():
    force = bores([5, 20], [5000, 6000]) + 200 * np.abs(np.sin(20 * np.pi * TIME_S)) * (TIME_S < 0.2)
    assert len(find_events(TIME_S, force, depth_m=0)) == 2


def test_a_record_that_starts_within_a_rise_has_no_start_for_it():
    events = find_events(TIME_S[8:], SINE[8:], depth_m=0.6)
    assert (np.isnan(events["rise_time_s"][0]), events["flags"][0]) == (True, "incomplete")


def test_the_threshold_and_the_separation_can_be_set():
    force = bores([5, 12, 30, 45], [1000, 800, 300, 600])
    assert list(find_events(TIME_S, force, depth_m=0, threshold=400)["peak_time_s"].round()) == [5, 12, 45]
    assert list(find_events(TIME_S, force, depth_m=0, min_separation_s=9)["peak_time_s"].round()) == [5, 30, 45]


@pytest.mark.parametrize(
    "setting", [{"quasi_static_window_s": 5000}, {"quasi_static_window_s": 45}, {"min_separation_s": 600}]
)
def test_a_setting_that_outgrows_the_record_is_refused_with_the_likely_slip(setting):
    with pytest.raises(InputError, match="not milliseconds"):
        find_events(TIME_S, SINE, **setting)


def test_a_separation_that_joins_waves_is_reported():
    assert "waves_without_event" in codes(find_events(TIME_S, SINE, depth_m=0.6, min_separation_s=6))


def test_a_period_that_the_load_belies_loses_no_wave():
    assert [len(find_events(TIME_S, noisy(SINE), depth_m=0.6, period_s=period_s)) for period_s in (0.002, 20)] == [
        30,
        30,
    ]


def test_a_plain_sine_raises_nothing_and_a_reversed_impact_is_serious():
    assert not codes(find_events(TIME_S, noisy(SINE), depth_m=0.6, period_s=2))
    reversed_ = find_events(TIME_S, -noisy(SINE + 900 * (TIME_S % 2 < 0.03)), depth_m=0.6)
    assert codes(reversed_, "serious") == ["reversed_polarity"]


@pytest.mark.parametrize("depth_m", [0, 0.6, None])
@pytest.mark.parametrize("force", [np.zeros(500), noisy(np.zeros(5000)), np.array([0.0, 1, 2]), -np.ones(9)])
def test_what_holds_no_load_gives_no_event(force, depth_m):
    assert codes(find_events(TIME_S[: len(force)], force, depth_m=depth_m)).count("no_events") == 1


def test_times_out_of_order_give_the_same_events():
    order = np.r_[0:3000, 3001, 3000, 3002:12_000]
    assert list(find_events(TIME_S[order], SINE[order])["peak_time_s"]) == pytest.approx(CRESTS_S, abs=0.001)
