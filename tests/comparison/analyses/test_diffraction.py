"""Mogridge and Jamieson's test on synthetic sine waves, 0.2 m high and 12 m long in 3 m of water."""

import numpy as np
import pytest
from comparison.studies import NAN, channel, event_table, lacks, loads, near, period_of, setting, signals, study, warns
from scipy.special import jvp, yvp

from flumeloads.pipeline.comparison.analyses.diffraction import diffraction_test

K, PERIOD_S = np.pi / 6, period_of(12)
PHASE = 2 * np.pi * (np.arange(7 * 72) / 72 - 0.5)
TIME_S = np.arange(7 * 72) * PERIOD_S / 72
CAISSON, PILE = {"kind": "caisson", "width_m": 2.0}, {"kind": "pile", "diameter_m": 2.0}


def each_wave(sizes):
    return np.r_[
        np.full(36, np.ravel(sizes)[0]), np.repeat(np.broadcast_to(sizes, 6), 72), np.full(36, np.ravel(sizes)[0])
    ]


def body(structure=CAISSON, *, x_m=10.0, lag_deg=10, heights=1.0, forces=1.0, arm_m=1.5, gauge=True, **more):
    """Six whole waves. The force swings by 900 N about 100 N."""
    force = each_wave(forces) * (100 + 900 * np.cos(PHASE - np.radians(lag_deg)))
    elevation = 0.1 * each_wave(heights) * np.sin(PHASE + K * (10 - (x_m or 10)))
    return study(
        event_table(4, **{"peak_time_s": 2 * PERIOD_S} | more.pop("events", {})),
        setting(structure, **{"whole_body": True} | more.pop("case", {})),
        signals=signals(TIME_S, channel("elevation" if gauge else "force", elevation, x_m=x_m)),
        **{"loads": loads(TIME_S, force, arm_m * force, period_s=PERIOD_S)} | more,
    )


@pytest.mark.parametrize(
    ("structure", "shape", "area"),
    [
        (CAISSON | {"width_m": 2.5}, "square", 6.25),
        (PILE | {"diameter_m": 2.5, "width_m": 9.0}, "circular", 6.25 * np.pi / 4),
        ({"kind": "caisson", "diameter_m": 2.5}, "circular", 6.25 * np.pi / 4),
    ],
)
def test_the_coefficients_are_those_of_eq_12_and_15_beside_maccamy_and_fuchs(structure, shape, area):
    found = diffraction_test(given := body(structure))
    ka, weight = K * np.sqrt(area / np.pi), 9810 * 0.2 * area
    mass, theory = (
        900 * PERIOD_S**2 / (1000 * np.pi * area * 0.2 * 12),
        4 / (np.pi * ka**2 * np.hypot(jvp(1, ka), yvp(1, ka))),
    )
    force, arm = 900 * theory / mass, 3 - np.tanh(1.5 * K) / K
    expected = {"accepted": True, "rejection": None, "start_s": PERIOD_S / 2, "end_s": 6.5 * PERIOD_S, "waves": 6}
    expected |= {"height_variation": 0, "force_variation": 0, "period_s": PERIOD_S, "height_m": 0.2, "shape": shape}
    expected |= {"positive_force_n": 1000, "negative_force_n": -800, "force_n": 900, "wave_source": "the gauge G"}
    expected |= {"positive_moment_nm": 1500, "negative_moment_nm": -1200, "moment_nm": 1350, "phase_deg": 10}
    expected |= {"wavelength_m": 12, "steepness": 0.2 / 12, "relative_width": 2.5 / 12, "relative_depth": 0.25}
    expected |= {"mass_coefficient": mass, "dimensionless_force": 900 / weight, "predicted_mass_coefficient": theory}
    expected |= {"dimensionless_moment": 1350 / (mass * weight * 12), "predicted_force_n": force}
    expected |= {"predicted_moment_nm": force * arm, "predicted_dimensionless_force": force / weight}
    expected |= {"predicted_dimensionless_moment": force * arm / (theory * weight * 12)}
    expected |= {"predicted_phase_deg": np.degrees(np.arctan(jvp(1, ka) / yvp(1, ka)))}
    assert found.summary == near(expected | {"angle_deg": 0, "in_range": True, "range_note": None})
    rows = [[(n + 0.5) * PERIOD_S, PERIOD_S, 0.2, 1000, -800, 1500, -1200, 1] for n in range(6)]
    assert found.tables["regular_waves"].to_numpy(float) == near(np.array(rows))
    assert given.log.warnings == []


def test_a_turned_caisson_keeps_its_angle():
    assert diffraction_test(body(case={"angle_deg": 45.0})).summary["angle_deg"] == 45


@pytest.mark.parametrize(("x_m", "far"), [(9.8, False), (8, True), (12, True)])
def test_the_phase_is_carried_to_the_axis_and_a_gauge_that_is_not_abreast_is_warned_of(x_m, far):
    assert diffraction_test(given := body(x_m=x_m)).summary["phase_deg"] == near(10, abs=0.01)
    assert warns(given, "free of the body's reflection") == far


@pytest.mark.parametrize(("off_deg", "doubted"), [(89.5, False), (90.5, True), (-89.5, False), (-90.5, True)])
def test_a_force_over_ninety_degrees_off_its_phase_is_doubted(off_deg, doubted):
    ka = K * 2 / np.sqrt(np.pi)
    diffraction_test(given := body(lag_deg=np.degrees(np.arctan(jvp(1, ka) / yvp(1, ka))) + off_deg))
    assert warns(given, "more than 90°") == doubted


@pytest.mark.parametrize("lag_deg", [-179.5, 179.5])
def test_the_phase_lies_within_half_a_turn(lag_deg):
    assert diffraction_test(body(lag_deg=lag_deg)).summary["phase_deg"] == near(lag_deg)


def test_a_clipped_wave_takes_no_part():
    found = diffraction_test(body(forces=[1, 5, 1, 1, 1, 1], events={"flags": ["clipped", None, None, None]}))
    assert (found.summary["waves"], found.summary["force_n"]) == near((5, 900))
    assert found.tables["regular_waves"]["steady"].tolist() == [True, False, True, True, True, True]


@pytest.mark.parametrize(
    ("forces", "advice"),
    [([2, 1, 1, 1, 3, 4], "The 3 waves from 4.3 to 13.0 s"), ([2, 1, 1, 3, 1, 4], None)],
)
def test_an_unsteady_test_is_rejected_and_points_to_three_or_more_steady_waves(forces, advice):
    """The period is 2.895 s."""
    found = diffraction_test(given := body(forces=forces, arm_m=NAN))
    summary = found.summary
    assert (summary["accepted"], summary["force_variation"], summary["force_n"], summary["phase_deg"]) == near(
        (False, 1.5, None, None), 0.02
    )
    assert "wave height by 0.0%, and 5% is allowed" in summary["rejection"]
    assert advice in summary["rejection"] if advice else summary["rejection"].endswith("is allowed.")
    assert not found.tables["regular_waves"]["steady"].any()
    assert len(given.log.warnings) == 1 and warns(given, "is rejected")


def test_a_height_that_varies_under_a_steady_force_is_rejected():
    assert not diffraction_test(body(heights=[1, 1.1] * 3)).summary["accepted"]


def test_without_a_gauge_the_height_is_the_stated_one_and_there_is_no_phase():
    summary = diffraction_test(given := body(gauge=False, stated={"height_m": 0.3})).summary
    names = ("height_m", "wave_source", "force_n", "phase_deg", "height_variation")
    assert tuple(summary[name] for name in names) == near((0.3, "nominal", 900, NAN, NAN))
    assert warns(given, "nominal height")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (body(x_m=None), "has no x_m"),
        (body(arm_m=NAN), "no moment"),
        (body(CAISSON | {"width_m": 0.3}), "outside the diffraction theory's range"),
        (body(PILE | {"diameter_m": 0.601}, heights=9.0), "outside the diffraction theory's range"),
        (body(PILE | {"diameter_m": 0.599}, heights=9.0), None),
    ],
)
def test_each_doubt_has_its_own_warning_and_a_slender_pile_is_left_to_morison(given, words):
    diffraction_test(given)
    assert [words in warning for warning in given.log.warnings] == ([True] if words else [])


def test_a_piles_waves_that_vary_by_over_two_fifths_in_height_and_force_were_never_regular():
    under, over = (1 + half * np.array([1, -1, -1, 1, -1, 1]) for half in (0.195, 0.205))
    assert not lacks("vary widely", diffraction_test, body(PILE, heights=over, forces=over, lag_deg=90))
    for structure, heights, forces in ((PILE, under, over), (PILE, over, under), (CAISSON, over, over)):
        assert not diffraction_test(body(structure, heights=heights, forces=forces, lag_deg=90)).summary["accepted"]


def test_a_pile_may_have_breakers_in_half_of_its_waves():
    half, most = {"impulsive": [True, True, False, False]}, {"impulsive": [True, True, True, False]}
    assert diffraction_test(body(PILE, events=half)).summary["accepted"]
    assert diffraction_test(body(events=most)).summary["accepted"]
    assert not lacks("do not break", diffraction_test, body(PILE, events=most))


def test_the_test_says_what_it_lacks():
    assert not lacks("whole body", diffraction_test, body(case={"from_swash": True}))
    assert not lacks("whole body", diffraction_test, body(case={"whole_body": False}))
    assert lacks("load events", diffraction_test, body(loads=None))
    assert lacks("stands in water", diffraction_test, body(case={"depth_m": 0.0}))
    assert lacks("body's size", diffraction_test, body({"kind": "caisson"}))
    assert lacks("wave height", diffraction_test, body(gauge=False))
    assert lacks("whole regular waves", diffraction_test, body(gauge=False, forces=0.0))
    assert not lacks("whole regular waves", diffraction_test, body(PILE, gauge=False, forces=0.0))
