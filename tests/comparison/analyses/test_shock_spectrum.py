"""Synthetic triangles, against the exact response to a triangle."""

import numpy as np
import pytest
from comparison.studies import event, event_table, lacks, loads, near, setting, study

from flumeloads.pipeline.comparison.analyses.load_factor import shock_spectrum
from flumeloads.theory import triangle_load_factor

TIME_S = np.arange(3000) / 1000
PULSES = [(900.0, 0.01, 0.03), (400.0, 0.2, 0.6), (5000.0, 0.02, 0.05)]
"""Peak, rise and duration. The third is clipped."""


def impacts(damping=None, impulsive=True, **more):
    force = sum(np.interp(TIME_S - n - 0.1, [0, up, end], [0, peak, 0]) for n, (peak, up, end) in enumerate(PULSES))
    each = [
        event(1000 * n, 1000 * n + 1000, peak=peak, peak_s=n + 0.1 + up, start_s=n + 0.1, end_time_s=n + 0.1 + up)
        for n, (peak, up, _) in enumerate(PULSES)
    ]
    table = event_table(3, impulsive=impulsive, flags=[None, None, "clipped"], peak_force_n_per_m=[900.0, 400, 5000])
    return study(table, setting({"damping_ratio": damping}), each=each, loads=loads(TIME_S, force, **more))


@pytest.mark.parametrize("damping", [None, 0.05, 0.99])
def test_it_is_the_largest_and_the_median_of_the_sound_impacts(damping):
    found = shock_spectrum(impacts(damping))
    periods_s, highest, median, events = found.tables["shock_spectrum"].to_numpy().T
    exact = np.array([peak * triangle_load_factor(up, end, periods_s, damping or 0) for peak, up, end in PULSES[:2]])
    assert periods_s[[0, -1]] == near([0.01, 4]) and events[[0, -1]].tolist() == [1, 2]
    assert (highest, median) == near((exact.max(axis=0), exact.mean(axis=0)), 0.01)
    assert [found.summary[name] for name in ("impacts", "left_out", "peak_force_n_per_m")] == [2, 1, 900]
    assert found.summary["worst_period_s"] == periods_s[exact.max(axis=0).argmax()]


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"impulsive": False}, "with impacts"), ({"has_force": False}, "a force"), ({"period_s": 0.005}, "faster")],
)
def test_it_is_left_out_quietly(changes, words):
    assert not lacks(words, shock_spectrum, impacts(**changes))


@pytest.mark.parametrize(("impulsive", "doubted"), [([False, True, True], True), ([True, False, True], False)])
def test_a_larger_load_that_is_no_impact_raises_a_caution(impulsive, doubted):
    found = impacts(impulsive=impulsive)
    found.events["excluded"] = [False, False, True]
    shock_spectrum(found)
    assert len(found.log.warnings) == doubted
    assert all("400 N/m. Event 1 is left out" in text and "at 900 N/m" in text for text in found.log.warnings)
