"""The largest forces of a synthetic sea, and the design wave that Goda's formula is given for it."""

import numpy as np
import pytest
from comparison.studies import NAN, event_table, near, period_of, setting

from flumeloads.pipeline.comparison.sea_state import pair_sea_state


def sea(count=12, case=None, regular=False, **changes):
    """The forces are 1, 2, 3 and so on, and every third wave is the highest and the longest."""
    forces, high = np.arange(1.0, count + 1), np.arange(count) % 3 == 0
    usual = {"wave_height_m": np.where(high, 0.4, 0.1), "wave_period_s": np.where(high, period_of(12), 1.0)}
    usual |= {"peak_force_n_per_m": forces, "peak_moment_nm_per_m": 2 * forces[::-1]}
    return pair_sea_state("goda", case or setting(), event_table(count, **usual | changes), regular)


def first(*arguments, **changes):
    return sea(*arguments, **changes)[0][0]


def test_the_design_wave_is_1_8_times_the_mean_of_the_highest_third_with_their_period():
    found = first(wave_height_m=[0.5, 0.1, 0.2, 0.4, 0.1, 0.2, 0.4, 0.1, 0.2, 0.3, 0.1, NAN])
    wave = {name: found.inputs[name] for name in ("height_m", "period_s", "significant_height_m")}
    assert wave == near({"height_m": 0.72, "period_s": period_of(12), "significant_height_m": 0.4})
    assert "H_s = 0.4 m (H1/3)" in found.note and "capped" not in found.note
    assert found.events == "waves of all types"


@pytest.mark.parametrize(("count", "highest"), [(250, 1), (374, 1), (376, 2), (624, 2), (626, 3)])
def test_the_measured_loads_are_the_mean_of_the_highest_in_250_and_the_largest(count, highest):
    (mean, largest), waves = sea(count)
    assert (mean.statistic, largest.statistic, waves) == ("highest_1/250", "max", count)
    for found, force in ((mean, count - (highest - 1) / 2), (largest, count)):
        assert found.measured == near({"force_n_per_m": [force], "moment_nm_per_m": [2 * force]})


def test_the_highest_in_250_needs_that_many_waves_and_counts_those_that_gave_no_event():
    assert [found.statistic for found in sea(249)[0]] == ["max"]
    (mean, _), waves = sea(100, setting(incident_wave_count=750))
    assert (mean.measured["force_n_per_m"].item(), waves) == (99, 750)


def test_false_events_and_unknown_loads_are_not_counted():
    forces = [NAN, *range(2, 13)]
    (found,), waves = sea(
        flags=[None] * 11 + ["excluded"],
        excluded=np.arange(12) == 11,
        peak_force_n_per_m=forces,
        peak_moment_nm_per_m=NAN,
    )
    assert (waves, found.rows.tolist()) == (11, [10])
    assert found.measured == near({"force_n_per_m": [11], "moment_nm_per_m": [NAN]})


@pytest.mark.parametrize(("flag", "bound"), [("clipped", True), ("gap", True), ("excluded;gap", False), (None, False)])
def test_clipped_peaks_count_as_lower_bounds(flag, bound):
    assert ("lower bounds" in first(flags=[None] * 11 + [flag]).note) == bound


@pytest.mark.parametrize("count", [249, 250])
def test_under_250_waves_are_said_to_be_few(count):
    assert ("so few waves" in first(count).note) == (count < 250)


@pytest.mark.parametrize("ratio", [1.059, 1.061])
def test_a_sea_has_its_highest_third_6_percent_above_the_mean_whatever_the_rhythm(ratio):
    heights_m = 0.2 * np.array([ratio, (3 - ratio) / 2, (3 - ratio) / 2] * 4)
    assert ("are regular" in first(regular=ratio > 1.06, wave_height_m=heights_m).note) == (ratio < 1.06)


@pytest.mark.parametrize("heights_m", [0.3, [0.3] + [NAN] * 11])
def test_with_one_height_for_all_waves_the_loads_rhythm_tells_a_sea(heights_m):
    assert "are regular" in first(regular=True, wave_height_m=heights_m).note
    assert "H_s = 0.3 m (the case's height_m)" in first(wave_height_m=heights_m).note


def test_only_the_highest_of_three_known_waves_is_their_highest_third():
    assert first(wave_height_m=[0.5, 0.2, 0.1] + [NAN] * 9).inputs["significant_height_m"] == 0.5


@pytest.mark.parametrize(("slope", "depth_m"), [(0.0, 3), (0.02, 3.2)])
def test_the_design_wave_breaks_in_the_depth_five_significant_heights_before_the_wall(slope, depth_m):
    """Miche's limit, 0.142 L tanh kd."""
    found = first(case=setting({"bed_slope": slope}), wave_height_m=2.0, wave_period_s=period_of(12, depth_m))
    limit_m = 0.142 * 12 * np.tanh(np.pi / 6 * depth_m)
    assert found.inputs["height_m"] == near(limit_m) and f"capped by breaking at {limit_m:.3g} m" in found.note


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"count": 9}, "10 waves or more"),
        ({"case": setting(depth_m=0.0)}, "stands in water"),
        ({"case": setting({"structure_height_m": 2.0})}, "submerged"),
        ({"wave_period_s": NAN}, "incident waves are unknown"),
    ],
)
def test_a_sea_that_cannot_be_compared_says_why(given, words):
    (found,), waves = sea(**given)
    assert words in found.note
    assert (waves, found.prediction, found.measured["force_n_per_m"].size) == (0, None, 0)
