"""Each method's prediction for synthetic events, against its closed form."""

import numpy as np
import pytest
from comparison.studies import BERM, NAN, PILE, near, setting, two_waves_and_two_impacts

from flumeloads.pipeline.comparison.pairing import pair, pair_events

WALL = {"linear-wall", "goda-style", "goda", "sainflou", "miche-rundgren", "shtencel"}
WALL |= {"breaker-height", "klammer", "pressure-impulse"}
CURVE = 8.94 * 9810 * 1.5**2 * np.sqrt(2.5 / 9.81) / np.array([0.04, 0.03])  # Klammer, eq. 21, over k / k_rFh


def paired(method, case=None, **changes):
    return pair(method, case or setting(), two_waves_and_two_impacts(**changes))


@pytest.mark.parametrize(
    ("kind", "whole_body", "methods"),
    [
        ("wall", False, WALL),
        ("caisson", False, WALL | {"square-caisson"}),
        ("caisson", True, {"square-caisson"}),
        ("pile", False, {"morison", "stream-morison", "wienke", "campbell-weynberg", "maccamy-fuchs"}),
    ],
)
def test_a_caisson_is_a_wall_too_unless_its_whole_force_is_measured(kind, whole_body, methods):
    found = pair_events(setting({"kind": kind}, whole_body=whole_body), two_waves_and_two_impacts()[:0])
    assert {one.method for one in found} == methods
    assert {one.note for one in found} == {"Not applied: the record has no load events."}


def test_each_wave_is_set_beside_the_prediction_for_its_own_height():
    """Linear theory at the bed: p = ρ g H / cosh kd."""
    found = paired("linear-wall")
    assert found.measured == near({"force_n_per_m": [10, 20], "moment_nm_per_m": [20, 40]})
    assert found.prediction.diagram.at(-3.0) == near(9810 * 0.2 / np.cosh(np.pi / 2))
    assert (found.note, found.statistic) == ("Non-impact events, each against its own wave.", "mean")
    assert (found.events, found.in_range.tolist(), found.reason(0)) == ("non-impact waves", [True, True], "")


@pytest.mark.parametrize("height_m", [0.0, -0.1, NAN])
def test_an_event_without_a_wave_height_is_left_out(height_m):
    assert paired("sainflou", wave_height_m=[height_m, 0.001, 1, 1]).rows.tolist() == [1]


@pytest.mark.parametrize(
    ("method", "case", "changes", "quantity", "words"),
    [
        ("goda", setting(depth_m=0.0), {}, "force_n_per_m", "stands dry"),
        ("goda", setting(), {"wave_height_m": NAN}, "force_n_per_m", "incident waves are unknown"),
        ("goda", setting(), {"wave_period_s": NAN}, "force_n_per_m", "period is unknown"),
        ("goda", setting(BERM | {"berm_depth_m": 9.0}), {}, "force_n_per_m", "berm_depth_m"),
        ("klammer", setting(), {"chosen_rise_time_s": NAN}, "force_n_per_m", "rise time"),
        ("klammer", setting(), {"breaker_height_m": NAN}, "force_n_per_m", "H_b is unknown"),
        ("breaker-height", setting(), {"impulsive": False}, "breaker_height_m", "no valid impacts"),
        ("morison", setting({"kind": "pile"}), {}, "force_n", "[structure] diameter_m"),
        ("wienke", setting(PILE), {"crest_m": NAN}, "pressure_pa", "crest is unknown"),
        ("campbell-weynberg", setting(PILE), {"crest_m": NAN}, "pressure_pa", "crest is unknown"),
    ],
)
def test_a_method_that_cannot_be_applied_says_why(method, case, changes, quantity, words):
    found = paired(method, case, **changes)
    assert found.note.startswith("Not applied: ") and words in found.note and not found.note.endswith("..")
    assert found.prediction is None and found.rows.size == 0
    assert {name: values.size for name, values in found.measured.items()} == {quantity: 0}


def test_a_method_is_given_those_parts_of_the_setting_that_it_takes_and_that_are_known():
    case = setting({"kind": "caisson", "width_m": 2.0}, angle_deg=20.0)
    goda, caisson = paired("goda", case).inputs, paired("square-caisson", case).inputs
    assert (goda["angle_deg"], goda["base_width_m"], caisson["angle_deg"], caisson["width_m"]) == (20, 2, 20, 2)
    assert "freeboard_m" not in goda
    assert paired("miche-rundgren").inputs["reflection_coefficient"] == 0.9


@pytest.mark.parametrize(
    ("case", "k_over_k_rfh", "words"),
    [
        (setting(), 0.2 / 0.8, "published design"),
        (setting(breaker_type="plunging"), 0.15 / 0.8, "published plunging"),
        (setting(coefficients={"k": 0.3}), 0.3 / 0.8, "the given"),
        (setting(coefficients={"k_rfh": 0.5}), 0.2 / 0.5, "the given"),
    ],
)
def test_each_impact_is_set_beside_klammers_eq_21_for_its_own_rise_time(case, k_over_k_rfh, words):
    found = paired("klammer", case)
    assert found.predicted("force_n_per_m") == near(k_over_k_rfh * CURVE)
    assert words in found.note


def test_wienke_is_given_the_crest_of_each_impact():
    """Mendes and Fonseca, eq. 2: ½ C_s ρ g (d + η_b)."""
    assert paired("wienke", setting(PILE)).predicted("pressure_pa") == near(3.14 * 9810 * np.array([3.8, 3.6]))


@pytest.mark.parametrize(
    ("structure", "columns", "tops_m"),
    [
        ({}, {}, [np.inf, np.inf]),
        ({}, {"force_top_m": [9, 9, 0, NAN]}, [0, np.inf]),
        ({"freeboard_m": 0.6}, {}, [0.6, 0.6]),
        ({"freeboard_m": 0.6}, {"force_top_m": [9, 9, 0.3, 0.9]}, [0.3, 0.6]),
    ],
)
def test_a_prediction_is_cut_at_the_highest_sensor_or_the_top_of_the_structure(structure, columns, tops_m):
    """Klammer's diagram has 0.725 d under still water, and above it a triangle 0.8 H_b = 1.2 m high."""
    found = paired("klammer", setting(structure), **columns)
    above_m = 0.6 * (1 - (1 - np.minimum(tops_m, 1.2) / 1.2) ** 2)
    assert (found.span.from_m, found.span.to_m.tolist()) == (-3, tops_m)
    assert found.predicted("force_n_per_m") == near(0.25 * CURVE * (2.175 + above_m) / 2.775)
    assert found.whole("force_n_per_m") == near(0.25 * CURVE)


def test_only_measured_integrals_are_cut_and_only_where_the_span_leaves_something_out():
    assert list(paired("klammer", force_top_m=0.0, peak_moment_nm_per_m=NAN).prediction.cut) == ["force_n_per_m"]
    assert paired("wienke", setting(PILE), force_top_m=0.0).prediction.cut == {}
    assert paired("klammer").predicted("force_n_per_m") == near(paired("klammer").whole("force_n_per_m"))


def test_on_a_berm_the_load_on_a_pile_starts_at_its_foot():
    """Inertia alone, from the foot at −2 m to still water: ρ C_M π D²/4 g H/2 (sinh kd − sinh k) / cosh kd."""
    found = paired("morison", setting(PILE, {"drag_coefficient": 1e-9, "inertia_coefficient": 2.0}, foot_depth_m=2.0))
    share = (np.sinh(np.pi / 2) - np.sinh(np.pi / 6)) / np.cosh(np.pi / 2)
    assert found.predicted("force_n") == near(2 * np.pi * 0.04 * 9810 * np.array([0.05, 0.1]) * share, 1e-3)


def test_an_unmet_condition_puts_every_event_out_of_range_and_comes_before_the_methods_own_reason():
    slow = {"chosen_rise_time_s": [1, 1, 0.05, 0.9]}
    head_on, oblique = paired("klammer", **slow), paired("klammer", setting(angle_deg=30.0), **slow)
    assert (head_on.in_range.tolist(), oblique.in_range.tolist()) == ([True, False], [False, False])
    assert oblique.reason(0) == "the waves come at 30°, and the method is for waves that come head-on"
    assert oblique.reason(1).startswith(f"{oblique.reason(0)}; ") and "so slow a rise" in oblique.reason(1)
