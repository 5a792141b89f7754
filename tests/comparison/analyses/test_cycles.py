"""The single waves and the steady part of synthetic series."""

import numpy as np
import pytest
from comparison.studies import NAN, event_table, lacks, loads, near, study

from flumeloads.pipeline.comparison.analyses.cycles import Cycles, Steady, regular_cycles, steady_part, variation


def cycles(periods_s, sizes=1.0, peaks_s=(0.0,), flags=None):
    """Sine waves about a level of 5, from t = 1 s. Half a wave of 2 s lies before and after them."""
    crossings = 1 + np.append(0, np.cumsum(periods_s))
    time_s = np.arange(0.002, crossings[-1] + 1, 0.004)
    phase = np.interp(time_s, [0, *crossings, crossings[-1] + 1], [-0.5, *range(len(crossings)), len(crossings) - 0.5])
    size = np.r_[1, np.broadcast_to(sizes, len(periods_s)), 1][np.floor(phase).astype(int) + 1]
    given = study(event_table(len(peaks_s), peak_time_s=list(peaks_s), flags=flags), loads=loads(time_s))
    return regular_cycles(given, 5 + 3 * size * np.sin(2 * np.pi * phase))


def test_the_crossings_of_the_mean_are_placed_between_the_samples():
    time_s = np.arange(60) / 10
    series = 5 + np.sin(np.pi * (time_s - 0.53))
    found = regular_cycles(study(event_table(1, peak_time_s=0.0), loads=loads(time_s)), series)
    assert found.crossings_s == near([0.53, 2.53, 4.53], abs=2e-4)
    assert found.periods_s == near([2, 2])


def test_regular_waves_are_two_or_more_of_one_period():
    assert len(cycles([1.99, 1.99, 2, 2.01, 2.01]).usable) == 5
    assert not lacks("only 20%", cycles, [1.6, 1.6, 2, 2.4, 2.4])
    assert not lacks("at least 2", cycles, [2])
    assert not lacks("at least 2", cycles, [])


def test_a_wave_that_holds_the_peak_of_an_unsound_event_is_left_out():
    assert cycles([2] * 4, peaks_s=[1.5, 3.5], flags=[None, "clipped"]).usable.tolist() == [True, False, True, True]


def test_each_cycle_has_its_own_extremes_and_phases():
    found, values = Cycles(np.arange(9.0), np.array([0.5, 2.5, 5.5, 7.5]), np.ones(3, bool)), np.arange(9.0) ** 2
    assert found.extremes(np.where(values == 49, NAN, values)) == near(([4, 25, NAN], [1, 9, NAN]))
    by_phase = found.by_phase(10 * found.time_s, np.array([False, True, True]), np.array([0, 90, -90, 360]))
    assert by_phase == near(np.array([[25, 32.5, 47.5, 25], [55, 60, 70, 55]]))


def test_the_crest_is_that_of_the_first_harmonic():
    phase = np.radians(np.arange(0, 730, 5))
    values = 9 + np.cos(phase - np.radians(33)) + np.cos(2 * phase)
    found = Cycles(phase, np.array([0, 2, 4]) * np.pi, np.ones(2, bool))
    assert found.crest_phase_deg(values, found.usable) == near(33)


def test_the_variation_is_the_range_over_the_size_of_the_mean():
    assert variation(np.array([[3, NAN, 5], [-2, -3, -7]])) == near([0.5, 1.25])


def steady(forces, heights=10.0):
    return steady_part(np.array([np.broadcast_to(heights, len(forces)), forces], float), 0.05)


def wild(count):
    return list(2.0 ** np.arange(2, count + 2))


@pytest.mark.parametrize(("within", "others", "accepted"), [(6, 3, True), (6, 4, False), (5, 3, False), (2, 1, True)])
def test_a_run_within_the_tolerance_must_hold_two_thirds_of_the_waves(within, others, accepted):
    found = steady([1, 1, *wild(others), *[2.94, 3.06] * 3][: 2 + others + within], [1, 1] + [10] * (others + within))
    run = slice(2 + others, 2 + others + within)
    assert found == Steady(accepted, run if accepted else slice(2, run.stop), run)


@pytest.mark.parametrize(("half_range", "accepted"), [(1.0, True), (1.01, False)])
def test_the_tolerance_is_of_the_range_over_the_mean(half_range, accepted):
    assert steady([40 - half_range, 40 + half_range]).accepted == accepted


@pytest.mark.parametrize("unusable", [NAN, 0, -0.5])
def test_a_wave_that_cannot_be_used_neither_counts_nor_ends_a_run(unusable):
    assert steady([0.5, 0.5, unusable, 0.5, 0.5, 9]).waves == slice(0, 5)
    assert not steady([0.5, unusable, unusable, 0.5, 0.5, 9]).accepted
    assert not lacks("2 whole waves", steady, [0.5, unusable])


def test_a_ripple_is_no_wave_and_a_wave_of_another_period_is_left_out():
    assert len(cycles([2] * 10, [1] * 5 + [0.05] + [1] * 4).usable) == 9
    assert np.flatnonzero(~cycles([2, 2.05, 2, 2.6, 2, 1.95, 2, 1.4, 2]).usable).tolist() == [3, 7]


def test_the_steady_part_lies_between_the_ramps_however_long_they_last():
    heights = [*np.linspace(1, 9.7, 20), *[10] * 8, *np.linspace(9.7, 1, 20)]
    found = steady(heights, heights)
    assert (found.accepted, found.waves) == (True, slice(20, 28))


def test_the_even_waves_before_a_reflection_returns_are_steady_but_a_slow_swell_is_not():
    assert steady([*[1] * 10, *np.linspace(1.1, 2, 14)]).waves == slice(0, 10)
    assert not steady(1 + 0.15 * np.sin(np.linspace(0, 7, 30))).accepted
