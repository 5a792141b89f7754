"""The selections of synthetic events that every analysis starts from."""

import numpy as np
import pytest
from comparison.studies import NAN, channel, event, event_table, lacks, loads, near, setting, signals, study

from flumeloads.pipeline.comparison.analyses.study import Lacking, largest, spread
from flumeloads.pipeline.loads.events.finding import ByHand


def test_events_with_a_whole_history_are_neither_excluded_nor_clipped_nor_cut_by_a_gap():
    flags, excluded = [None, "clipped", "gap", None, "top_sensor_wet"], [False, False, False, True, False]
    given = study(event_table(5, flags=flags, excluded=excluded, impulsive=[True] * 4 + [False]))
    assert given.kept.tolist() == [True, True, True, False, True]
    assert given.whole_history.tolist() == [True, False, False, False, True]
    assert given.impacts().tolist() == [True, False, False, False, False]


@pytest.mark.parametrize(
    ("load_type", "impulsive", "spike", "noise", "spiked"),
    [
        ("impact", True, 5.01, 0, True),
        ("impact", True, 5.0, 0, False),
        ("slightly_breaking", False, 5.01, 0, True),
        ("slightly_breaking", False, 4.99, 0, False),
        ("slightly_breaking", False, 12.01, 2, True),
        ("slightly_breaking", False, 11.99, 2, False),
        ("pulsating", False, 40, 0, False),
        ("pulsating", True, 0, 0, True),
        ("slightly_breaking", True, 40, 0, True),
    ],
)
def test_a_spike_is_over_six_sigma_and_a_tenth_of_the_largest_kept_slow_load(
    load_type, impulsive, spike, noise, spiked
):
    events = event_table(3, load_type=load_type, impulsive=impulsive, excluded=[False, False, True])
    each = [event(peak=3 + spike, slow=3), event(slow=50), event(slow=900)]
    assert study(events, each=each, loads=loads(noise=noise)).sharp[0] == spiked


@pytest.mark.parametrize(
    ("load_type", "spike", "spiked"), [("impact", 0, True), ("slightly_breaking", 0, True), ("pulsating", 40, False)]
)
def test_a_type_that_was_given_by_hand_overrules_the_spike(load_type, spike, spiked):
    events = event_table(1, load_type=load_type, impulsive=load_type == "impact")
    each = [event(peak=3 + spike, slow=3, by_hand=ByHand(load_type=load_type))]
    assert study(events, each=each).sharp[0] == spiked


@pytest.mark.parametrize(
    ("given", "need", "words"),
    [
        (study(loads=None), "loads", "load events"),
        (study(event_table(1, excluded=True)), "loads", "load events"),
        (study(loads=None), "impacts", "load events"),
        (study(event_table(1, impulsive=True), setting(from_swash=True)), "impacts", "SWASH"),
        (study(), "impacts", "with impacts"),
        (study(case=setting(depth_m=0.0)), "depth_m", "stands in water"),
        (study(), "diameter_m", "diameter_m"),
    ],
)
def test_what_is_lacking_is_worth_a_warning_only_if_it_was_wanted(given, need, words):
    assert not lacks(words, getattr(given, need))
    assert lacks(words, lambda: getattr(given, need)(wanted=True))
    assert not Lacking("").wanted


def test_the_extremes_are_those_of_each_kept_events_own_samples():
    values = np.array([99, 1, 5, -99, 2, NAN, -3, 7, 8, 4, 6, 99])
    record = signals(np.arange(12.0), channel("force", values), channel("force", 2 * values))
    each = [event(1, 3), event(4, 7), event(7, 9), event(9, 11)]
    given = study(event_table(4, excluded=[False, False, True, False]), each=each, signals=record)
    high, low = given.extremes(record.reader([0, 1]))
    assert high == near(np.outer([1, 2], [5, 2, NAN, 6]))
    assert low == near(np.outer([1, 2], [1, -3, NAN, 4]))


def test_the_spread_is_of_the_known_values():
    """The squares of 0 to 10, whose sum is 385."""
    expected = {"count": 11, "mean": 35, "min": 0, "p10": 1, "median": 25, "p90": 81, "max": 100}
    assert spread(np.append(np.arange(11.0) ** 2, NAN)) == near(expected)
    assert spread(np.array([NAN])) is None


def test_the_largest_is_among_the_chosen_and_known():
    values = np.array([9, NAN, 2, 5, 1])
    assert largest(values, values != 9) == 3
    assert largest(values, np.isnan(values)) is None
