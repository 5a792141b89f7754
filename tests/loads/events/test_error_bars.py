"""Intervals against the truth that synthetic records were built with."""

import pandas as pd
import pytest
from built import analyse, analyse_wall, flagged, wall, warned

from flumeloads.pipeline import run
from flumeloads.pipeline.synthetic import WallTest


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    tests = [
        WallTest(waves=60, seed=seed, breaking_share=0.6, noise_pa=noise) for seed, noise in enumerate((5, 20, 50))
    ]
    events = pd.concat([run(test.write(tmp_path_factory.mktemp("trial"))).events for test in tests], ignore_index=True)
    return events, pd.concat([pd.DataFrame(test.truth()) for test in tests], ignore_index=True)


@pytest.mark.parametrize("column", ["peak_force{}_n_per_m", "rise_time{}_s", "rise_impulse{}_ns_per_m"])
def test_the_intervals_hold_the_truth_95_times_in_100_and_are_narrow(trials, column):
    events, truth = trials
    held = truth[column.format("")].between(events[column.format("_low")], events[column.format("_high")])
    assert held.mean() >= 0.95
    assert ((events[column.format("_high")] - events[column.format("_low")]) / truth[column.format("")]).median() < 0.3


def test_a_slow_rate_is_flagged_and_a_fast_one_is_not(tmp_path):
    built = wall(waves=8, rise_s=(0.02, 0.03), decay=3)
    fast = analyse_wall(tmp_path, built)
    slow = analyse(tmp_path, built.time_s[::10], {name: values[::10] for name, values in built.channels.items()})
    assert fast.summary["adequacy"]["sampling"]["enough"]
    assert not flagged(fast, "few_samples_on_rise").any()
    assert warned(slow, "100 Hz is too slow")
    assert list(flagged(slow, "few_samples_on_rise")) == list(built.truth["impact"])
