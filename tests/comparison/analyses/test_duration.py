"""Synthetic triangles beside Klammer's eq. 23: t_d = t_r + 0.35 (1 − exp(−20 t_r))."""

import numpy as np
import pytest
from comparison.studies import NAN, event_table, lacks, near, setting, study

from flumeloads.pipeline.comparison.analyses.distribution import impact_duration


def impacts(scale=1.0, rise_s=(0.02, 0.02, 0, -0.1, 0.02, 0.02), **case):
    columns = {"triangle_rise_time_s": list(rise_s), "triangle_duration_s": [0.3, 0.3, 0.3, 0.3, 0, -0.1]}
    events = event_table(6, impulsive=[True, False, True, True, True, True], **columns)
    return study(events, setting(**case), options={"large_flume_scale": scale})


@pytest.mark.parametrize(
    ("scale", "times", "words"), [(1.0, 1, "as it stands"), (9.0, 3, "1:9"), (0.25, 0.5, "1:0.25")]
)
def test_eq_23_is_brought_to_the_test_by_froude_for_each_impact_that_is_timed(scale, times, words):
    found, expected_s = impact_duration(impacts(scale)), 0.02 + 0.35 / times * (1 - np.exp(-0.4 * times))
    assert found.event_columns["predicted_duration_s"] == near([expected_s, *[NAN] * 5])
    assert found.summary["duration_ratio"]["mean"] == near(0.3 / expected_s)
    assert words in found.summary["note"]


def test_the_duration_needs_timed_impacts_on_a_wall():
    assert not lacks("on a wall", impact_duration, impacts(whole_body=True))
    assert not lacks("on a wall", impact_duration, impacts(rise_s=[NAN] * 6))
