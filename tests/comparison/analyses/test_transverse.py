"""The force across the waves, from synthetic channels at known angles."""

import numpy as np
from comparison.studies import NAN, channel, event, event_table, lacks, near, setting, signals, study

from flumeloads.pipeline.comparison.analyses.diffraction import transverse_force

ACROSS = channel("force", [3, -1, 2, -8, 99, 99], angle_deg=90.0)


def body(*channels, whole_body=True, excluded=(False, False, True)):
    return study(
        event_table(3, peak_force_n=[10.0, 16, 1], excluded=excluded),
        setting(whole_body=whole_body),
        each=[event(0, 2), event(2, 4), event(4, 6)],
        signals=signals(np.arange(6.0), channel("pressure", 7, angle_deg=90.0), channel("force", NAN), *channels),
    )


def test_each_event_has_its_largest_force_to_either_side_and_its_share_of_that_in_line():
    found = transverse_force(body(ACROSS))
    assert found.event_columns == near({"transverse_force_n": [3, 8, NAN]})
    assert [found.summary[name]["mean"] for name in ("transverse_force_n", "transverse_share")] == near([5.5, 0.4])


def test_channels_are_summed_by_the_sine_of_their_angle():
    found = transverse_force(body(ACROSS, channel("force", 4, angle_deg=-30.0)))
    assert found.event_columns["transverse_force_n"] == near([3, 10, NAN])


def test_the_force_says_what_it_lacks():
    assert not lacks("angle_deg = 90", transverse_force, body(channel("force", 1, angle_deg=180.0)))
    assert not lacks("whole body", transverse_force, body(ACROSS, whole_body=False))
    assert lacks("load events", transverse_force, body(ACROSS, excluded=True))
