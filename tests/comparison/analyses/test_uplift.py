"""Synthetic uplift that is a triangle in time and straight between the sensors, under a toe at x = 10 m."""

import numpy as np
import pytest
from comparison.studies import NAN, channel, event, event_table, lacks, loads, near, setting, signals, study, warns

from flumeloads.pipeline.comparison.analyses import uplift
from flumeloads.pipeline.comparison.analyses.uplift import _measure, uplift_loads

TIME_S = np.arange(600) / 200
PULSES = np.interp(TIME_S, [0.3, 0.4, 0.7, 1.3, 1.4, 1.7, 2.3, 2.4, 2.7], [0, 100, 0, 0, 200, 0, 0, 900, 0])


def base(shares=None, structure=None, pulses=PULSES, **more):
    """The horizontal force peaks 0.025 s before the uplift. The third event is excluded."""
    sensors = [channel("uplift", share * pulses, f"U{x_m}", x_m=x_m) for x_m, share in (shares or {10: 1}).items()]
    each = [event(200 * n + 20, 200 * n + 200, lead=200 * n, peak_s=n + 0.375, end_time_s=n + 0.55) for n in range(3)]
    return study(
        event_table(3, excluded=[False, False, True]),
        setting({"base_width_m": 3.0} if structure is None else structure),
        each=each,
        signals=signals(TIME_S, *sensors),
        **{"loads": loads(TIME_S, 7 * TIME_S, quasi_static_bins=100)} | more,
    )


@pytest.mark.parametrize(
    ("shares", "force", "moment"),
    [
        ({10: 1}, 1.5, 3),
        ({10: 1, 13: NAN}, 1.5, 3),
        ({10: 1, 13: 1}, 3, 4.5),
        ({11: 1}, 1 + 1, 2.5 + 4 / 3),
        ({10: 1, 11: NAN}, 1.5, 3),
    ],
)
def test_the_uplift_is_held_to_the_toe_falls_to_nothing_at_the_heel_and_turns_about_it(shares, force, moment):
    found = uplift_loads(given := base(shares))
    measures = np.array([force, moment, 0.75 * force, 0, 0.05 * force, (0.05 + 0.1125) * force, 0, 0])
    times_s = [0, 0, 0, 0.1, 0, 0, 0.025, 0.025]
    expected = np.outer([100, 200, NAN], measures) + times_s
    assert near(expected, 3e-3) == np.array([*found.event_columns.values()]).T
    assert (found.summary["event"], found.summary["base_width_m"], given.log.warnings) == (2, 3, [])
    own = slice(220, 400)
    history = np.array([TIME_S, 7 * TIME_S, force * PULSES, moment * PULSES])[:, own]
    assert near(history, 1e-5) == found.tables["uplift_history"].to_numpy().T


@pytest.mark.parametrize(("noise", "known"), [(24.9, True), (25.0, False)])
def test_an_uplift_must_pass_six_times_its_noise(monkeypatch, noise, known):
    monkeypatch.setattr(uplift, "noise_level", lambda *_: np.array([noise, 0]))
    assert np.isfinite(uplift_loads(base()).event_columns["uplift_force_n_per_m"]).tolist() == [known, True, False]


def test_the_moment_has_its_own_peak_and_the_rise_starts_from_the_level_before_it():
    """The lead holds a higher load of the wave before, and the run-up ends before the uplift peaks."""
    time_s, given = TIME_S, base()
    force = np.interp(time_s, [1, 1.05, 1.3, 1.4, 1.7], [900, 20, 20, 120, 0])
    moment = np.interp(time_s, [1, 1.05, 1.3, 1.5, 1.7], [900, 0, 0, 70, 0])
    one = event(220, 400, lead=200, peak_s=1.35, end_time_s=1.36)
    found = _measure(given, [one], lambda a, b: np.array([force, moment])[:, a:b], np.zeros(2), np.full(600, 120.0))
    assert found[:, 0] == near([120, 70, 70, 0.1, 7, 7, 0.05, 0.15], 5e-3)


@pytest.mark.parametrize(
    ("x_m", "structure", "from_toe_m", "heel_m", "words"),
    [
        ((9.941, 13.059), None, [0, 3], 3, None),
        ((0.5, 2), None, [0.5, 2], 3, "from the toe"),
        ((10.1, 10.5), {}, [0.1, 0.5], 0.5, "heel is taken"),
        ((10.1, 10.5), {"width_m": 4.0}, [0.1, 0.5], 0.5, "heel is taken"),
        ((10.1, 10.5), {"kind": "pile", "width_m": 4.0}, [0.1, 0.5], 0.5, "heel is taken"),
        ((10.1, 10.5), {"kind": "caisson", "width_m": 4.0}, [0.1, 0.5], 4, None),
        ((9.5,), {}, [9.5], 9.5, "from the toe"),
        ((10,), {}, [10], 10, "from the toe"),
    ],
)
def test_the_sensors_lie_under_the_base_within_two_percent_of_its_width(x_m, structure, from_toe_m, heel_m, words):
    given = base(dict.fromkeys(x_m, 1), structure)
    (face,) = given.measurement.loads.rule.section.faces
    assert face.corners_m[-1] == near(heel_m)
    assert sorted(heel_m - seat.along_m for seat in face.seats) == near(from_toe_m)
    assert warns(given, words) if words else given.log.warnings == []


def test_the_uplift_says_what_it_lacks():
    assert not lacks("under the base", uplift_loads, study(signals=signals(TIME_S, channel("pressure", 0))))
    assert lacks("load events", uplift_loads, base(loads=None))
    assert lacks("must lie under", uplift_loads, base({9.939: 1, 11: 1}))
    assert lacks("must lie under", uplift_loads, base({13.061: 1, 11: 1}))
    assert lacks("no load above", uplift_loads, base(pulses=-PULSES))
