"""The measures of synthetic pressure profiles made of straight lines."""

import numpy as np
import pytest
from comparison.studies import (
    NAN,
    Stub,
    channel,
    envelope,
    event,
    event_table,
    lacks,
    loads,
    near,
    setting,
    signals,
    study,
    warns,
)

from flumeloads.pipeline.comparison.analyses.distribution import _measures, impact_distribution
from flumeloads.pipeline.loads.events.finding import ByHand

TIME_S = np.arange(300) / 128
FORCE = np.interp(np.arange(300), [0, 50, 100, 102, 105, 180, 299], [0, 50, 0, 900, 0, 80, 0])
SHAPE = np.array([0.4, 1, 0.5, 0])


@pytest.mark.parametrize(
    ("profile", "noise", "measures"),
    [
        ([40, 100, 20, 0, 0], 0, (0.4, 1, 3.5)),
        ([40, 100, 90, 0, 0], 0, (0.4, 1, 6)),
        ([40, 100, 0, 0, 50], 0, (0.4, 1, 2)),
        ([40, 100, 1.0, 0, 0], 0, (0.4, 1, 2)),
        ([40, 100, 5, 0, 0], 0, (0.4, 1, 3 + 2 * 5 / 95)),
        ([40, 100, 15, 0, 0], 5, (0.4, 1, 2)),
        ([40, 100, 15.1, 0, 0], 5, (0.4, 1, 3 + 2 * 15.1 / 84.9)),
        ([40, 100, 50, 50, 0], 0, (0.4, 1, 8)),
        ([40, 100, 30, 50, 0], 0, (0.4, 1, 8)),
        ([40, 100, 70, 60, 20], 0, (0.4, 1, 12)),
        ([40, 100, 70, 60, 30], 0, (0.4, 1, 14)),
        ([40, 100, 70, 60, 30.1], 0, (0.4, 1, NAN)),
        ([40, 50, 60, 70, 100], 0, (0.4, 10, NAN)),
        ([40, 50, 60, 100, 0], 0, (0.4, 6, 8)),
        ([0.5, 0, 0, 0, 0], 0, (1, -2, -0.5)),
        ([NAN, 100, NAN, 20, 0], 50, (NAN, 1, 7.25)),
        ([NAN, 100, NAN, 20, NAN], 0, (NAN, NAN, NAN)),
        ([0, -1, -1, -1, -1], 0, (NAN, NAN, NAN)),
        ([-0.5, -1, -1, -1, -1], 0, (NAN, NAN, NAN)),
    ],
)
def test_the_top_is_where_the_line_through_the_two_highest_wet_sensors_ends(profile, noise, measures):
    """A sensor is wet where it is clear of its own noise, and not negligible beside the highest pressure."""
    assert _measures([-2, 1, 3, 6, 10], profile, [0, 0, noise, 0, 0]) == near(measures)


def test_two_sensors_at_one_height_give_no_line():
    assert _measures([0, 1, 1, 4], [40, 100, 50, 0], [0] * 4) == near((0.4, 1, 2.5))


def wall(z_m=(-3, 0, 0.4, 2), options=None, whole_body=False, **columns):
    """A wave, and an impact at sample 180 whose lead holds a higher load of the wave before."""
    usual = {"impulsive": [False, True], "peak_force_n_per_m": [90.0, 80], "breaker_height_m": 0.5}
    usual |= {"breaker_depth_m": 0.75, "onset_rise_time_s": 31 / 128, "rise_time_s": 1.0}
    each = [event(40, 60, first_time_s=0.25, last_time_s=0.5), event(110, 225, lead=101, first_time_s=1, last_time_s=2)]
    return study(
        event_table(2, **usual | columns),
        setting(whole_body=whole_body),
        options=options,
        each=each,
        envelope=envelope(list(z_m)),
        sensors=Stub(noise=np.zeros(4), at_peak_force_pa=np.outer([50, 80], SHAPE), rows=[0, 1, 2, 3]),
        loads=loads(TIME_S, FORCE),
        signals=signals(TIME_S, *(channel("pressure", share * FORCE) for share in SHAPE)),
    )


def test_each_impact_has_its_measures_beside_klammers_eq_25_and_26():
    found = impact_distribution(wall())
    assert near(np.array([[NAN] * 4, [0.4, 0, 0.8, 1.6]])) == np.array([*found.event_columns.values()]).T
    names = ("event", "published_bed_pressure_ratio", "published_relative_diagram_top")
    assert [found.summary[name] for name in names] == [2, 0.45, 0.8]


@pytest.mark.parametrize(
    ("z_m", "ratio"),
    [((-2.25, -1, -0.5, 0), 0.4), ((-2.24, -1, -0.5, 0), NAN), ((-2, 0, 1, 2), 0.4), ((-2, 0, 1, 1.99), NAN)],
)
def test_the_bed_pressure_needs_a_sensor_in_the_lowest_quarter_of_the_depth_or_of_the_line(z_m, ratio):
    columns = impact_distribution(wall(z_m)).event_columns
    assert columns["bed_pressure_ratio"][1] == near(ratio)
    assert columns["max_pressure_z_m"][1] == z_m[1]


def test_the_steps_span_the_rise_on_either_side_of_the_peak_beside_eq_25_to_27_from_the_foot():
    """A rise of 31 samples takes three in each of 15 steps. The last step lies just beyond the event."""
    table = impact_distribution(wall((-0.75, 0, 0.2, 2))).tables["impact_steps"]
    steps = np.arange(-15, 15)
    samples = 180 + 3 * steps
    assert table["step"].tolist() == np.repeat(steps, 4).tolist()
    assert table["time_s"].to_numpy() == near(np.repeat(samples / 128, 4))
    assert table["pressure_pa"].to_numpy() == near(np.outer(FORCE[samples], SHAPE).ravel())
    simplified = np.outer(FORCE[samples], [1 - 0.55 * 0.75 / 3, 1, 0.5, 0]) / (0.7 * 3 + 0.4 * 0.5)
    assert table["simplified_pa"].to_numpy() == near(simplified.ravel())


def test_the_steps_lie_about_a_peak_that_was_moved_by_hand():
    moved = (given := wall()).measurement.events.each[1]
    moved.span.by_hand, moved.peak_sample_s = ByHand(peak_time_s=170 / 128), 170 / 128
    table = impact_distribution(given).tables["impact_steps"]
    assert table["time_s"][table["step"] == 0].unique() == near([170 / 128])


@pytest.mark.parametrize("unknown", [{"breaker_height_m": NAN}, {"breaker_depth_m": 0.0}, {"breaker_depth_m": -0.5}])
def test_without_a_breaker_or_a_rise_the_steps_are_single_samples_and_have_no_diagram(unknown):
    table = impact_distribution(wall(onset_rise_time_s=NAN, rise_time_s=NAN, **unknown)).tables["impact_steps"]
    assert table["time_s"].unique() == near(np.arange(165, 196) / 128)
    assert table["simplified_pa"].isna().all()


@pytest.mark.parametrize(("time_s", "shown"), [(0.24, 2), (0.25, 1), (0.4, 1), (0.5, 1), (0.51, 2)])
def test_the_case_picks_the_event_that_holds_its_time(time_s, shown):
    found = impact_distribution(given := wall(options={"impact_time_s": time_s}, onset_rise_time_s=0.01))
    assert found.summary["event"] == shown and warns(given, "falls in no kept event") == (shown == 2)
    assert found.tables["impact_steps"]["step"].min() == (-10 if shown == 1 else -15)


def test_the_distribution_needs_three_heights_of_a_wall():
    assert impact_distribution(wall((-3, -3, 0, 1), impulsive=[True, False])).summary["event"] == 1
    assert not lacks("three or more", impact_distribution, wall((-3, -3, 0, 0)))
    assert lacks("three or more", impact_distribution, wall(whole_body=True, options={"impact_time_s": 1}))
