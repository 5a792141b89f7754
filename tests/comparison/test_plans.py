"""Which synthetic events, inputs and measurements each method is given."""

import numpy as np
import pytest
from comparison.studies import BERM, NAN, PILE, event_table, near, period_of, setting, two_waves_and_two_impacts

from flumeloads.pipeline.comparison import plans
from flumeloads.pipeline.comparison.plans import NotApplicable, make_plan
from flumeloads.theory.piles.stream_wave import NoSteadyWave

WHOLE_PILE = setting(PILE, whole_body=True)


def plan(method, case=None, **changes):
    return make_plan(method, case or setting(), two_waves_and_two_impacts(**changes))


def rows(found):
    return np.flatnonzero(found.chosen).tolist()


def measured(found):
    return {name: list(values) for name, values in found.measured.items()}


@pytest.mark.parametrize("flag", ["clipped", "excluded", "swash_breaking", "spike_suspected", "gap;clipped"])
def test_unsound_events_take_no_part_and_the_rest_are_named(flag):
    expected = [
        ("sainflou", {}, [1], "non-impact waves"),
        ("goda", {}, [1], "non-impact waves"),
        ("goda", BERM, [1, 3], "waves of all types"),
        ("klammer", {}, [3], "impacts"),
        ("breaker-height", {}, [3], "impacts"),
        ("pressure-impulse", {}, [3], "impacts"),
        ("morison", PILE, [1], "non-impact waves"),
        ("wienke", PILE, [3], "slams"),
        ("campbell-weynberg", PILE, [3], "slams"),
    ]
    for method, structure, chosen, name in expected:
        found = plan(method, setting(structure), flags=[flag, None, flag, "top_sensor_wet"], spike_impulse_ns_per_m=1.0)
        assert (rows(found), found.events) == (chosen, name), method


@pytest.mark.parametrize(
    ("method", "case", "changes", "words"),
    [
        ("goda", setting(), {"impulsive": True}, "no valid non-impact events"),
        ("goda", setting(), {"peak_force_n_per_m": NAN}, "two or more sensors"),
        ("klammer", setting(from_swash=True), {}, "does not resolve impacts"),
        ("breaker-height", setting(), {"impulsive": False}, "no valid impacts"),
        ("pressure-impulse", setting(), {}, "three or more heights"),
        ("pressure-impulse", setting(), {"spike_impulse_ns_per_m": NAN}, "three or more heights"),
        ("morison", WHOLE_PILE, {"peak_force_n": NAN}, "rings of sensors"),
        ("morison", WHOLE_PILE, {"slamming_force_n": 1.0}, "every wave slams"),
    ],
)
def test_a_method_without_its_events_or_its_measurement_is_refused(method, case, changes, words):
    with pytest.raises(NotApplicable, match=words):
        plan(method, case, **changes)


def test_the_waves_of_a_simulation_are_compared():
    assert rows(plan("sainflou", setting(from_swash=True))) == [0, 1]


@pytest.mark.parametrize(
    ("method", "structure", "further"),
    [
        ("sainflou", {}, {"trough_force_n_per_m": -5}),
        ("goda", {}, {"trough_force_n_per_m": -5}),
        ("goda", {"base_width_m": 2.0}, {"trough_force_n_per_m": -5, "uplift_n_per_m": 7}),
        ("klammer", {"base_width_m": 2.0}, {}),
    ],
)
def test_a_further_load_is_paired_if_it_is_measured_and_predicted_and_uplift_needs_the_base(method, structure, further):
    columns = {"trough_force_n_per_m": -5.0, "uplift_force_n_per_m": 7.0, "uplift_moment_nm_per_m": NAN}
    expected = {"force_n_per_m": [10, 20, 40, 30], "moment_nm_per_m": [20, 40, 80, 60]}
    assert measured(plan(method, setting(structure), **columns)) == expected | {n: [v] * 4 for n, v in further.items()}


def test_a_wall_stands_in_the_depth_at_its_foot_and_is_as_high_as_that_plus_its_freeboard():
    inputs = plan("linear-wall", setting({"freeboard_m": 0.7}, foot_depth_m=2.5)).inputs
    assert (inputs["depth_m"], inputs["structure_height_m"]) == near((2.5, 3.2))
    assert plan("linear-wall").inputs["structure_height_m"] is None


@pytest.mark.parametrize("method", ["sainflou", "goda"])
def test_a_submerged_wall_is_left_to_the_methods_that_know_its_height(method):
    assert rows(plan(method, setting({"structure_height_m": 3.0}))) == [0, 1]
    with pytest.raises(NotApplicable, match="submerged"):
        plan(method, submerged := setting({"structure_height_m": 2.99}))
    assert plan("linear-wall", submerged).inputs["structure_height_m"] == near(2.99)


def test_goda_takes_the_significant_height_only_on_a_slope_and_impacts_only_on_a_berm():
    structure = {"bed_slope": 0.02, "base_depth_m": 2.5, "freeboard_m": 0.5, **BERM}
    flat, mound = (plan("goda", setting(own, significant_height_m=0.3)) for own in ({}, structure))
    assert "significant_height_m" not in flat.inputs and list(mound.inputs["significant_height_m"]) == [
        0.1,
        0.2,
        0.3,
        0.3,
    ]
    assert {name: mound.inputs[name] for name in structure} == structure
    assert flat.about.startswith("Non-impact events") and mound.about.startswith("All events")


def test_a_stated_breaker_depth_takes_the_place_of_the_berm():
    stated, berm = plan("breaker-height", setting(BERM, breaker_depth_m=1.7)), plan("breaker-height", setting(BERM))
    assert (stated.inputs["depth_m"], stated.inputs.get("berm_depth_m")) == (1.7, None)
    assert (berm.inputs.get("depth_m"), berm.inputs["berm_depth_m"]) == (None, 2)
    assert measured(berm) == {"breaker_height_m": [0.1, 0.2, 0.4, 0.3]}


@pytest.mark.parametrize(("foot_m", "height_m", "fraction"), [(2.8, 4, 0.375), (0.1, 1.3, 1)])
def test_the_water_that_strikes_is_klammers_breaker_and_at_most_all_of_it_strikes(foot_m, height_m, fraction):
    """Eq. 25 puts its top at 0.8 H_b, and eq. 6 gives it √(g (d_b + H_b))."""
    found = plan("pressure-impulse", setting(foot_depth_m=foot_m), spike_impulse_ns_per_m=6.0)
    expected = {"velocity_m_s": np.sqrt(9.81 * 4), "water_height_m": height_m, "impact_fraction": fraction}
    assert found.inputs == near(expected | {"depth_m": foot_m})
    assert measured(found) == {"impulse_ns_per_m": [6] * 4}


def test_morisons_equation_is_for_the_waves_that_do_not_slam():
    found = plan("morison", WHOLE_PILE, slamming_force_n=[5.0, NAN, NAN, NAN])
    assert rows(found) == [1]
    assert measured(found) == {"force_n": [90, 120, 60, 30], "moment_nm": [40, 80, 160, 120]}


@pytest.fixture
def steady(monkeypatch):
    """The plan for the stream function, with a stand-in for the solver by which no wave is over 10 m high."""

    def solver(height_m, *others):
        assert others == (7, 3, 0)
        if height_m > 10:
            raise NoSteadyWave("too high")

    def build(heights_m, case=WHOLE_PILE, **columns):
        usual = {"wave_height_m": heights_m, "wave_period_s": 7.0, "peak_force_n": 1.0, "peak_moment_nm": 1.0}
        return make_plan("stream-morison", case, event_table(len(heights_m), **usual | columns))

    monkeypatch.setattr(plans, "steady_wave", solver)
    return build


def test_the_stream_function_is_solved_for_the_five_highest_different_waves(steady):
    found = steady([0.5, 0.1, 0.6, 0.6, 0.2, 0.4, 0.3, 0.9, 0.6, NAN], impulsive=[False] * 7 + [True, True, False])
    assert (rows(found), found.events) == ([0, 2, 3, 4, 5, 6], "highest non-impact waves")
    assert found.about.endswith("its own steady wave")


def test_waves_that_cannot_be_steady_are_passed_over_until_five_have_failed(steady):
    found = steady([0, 1, 2, 11, 12, 13, 14])
    assert rows(found) == [1, 2] and "; 4 as high cannot exist" in found.about
    with pytest.raises(NotApplicable, match="cannot exist as steady ones"):
        steady([1, 11, 12, 13, 14, 15])


def test_nothing_is_solved_without_waves_or_a_diameter(steady):
    assert rows(steady([NAN, 0])) == rows(steady([1, 11], setting({"kind": "pile"}))) == [0, 1]


def test_a_slam_is_compared_by_its_largest_pressure_force_and_impulse():
    found, force, impulse = plan("wienke", WHOLE_PILE, slamming_impulse_ns=2.0), [60, 120, 240, 180], [2] * 4
    expected = {"pressure_pa": [50, 100, 200, 150], "force_n": force, "goda_force_n": force}
    assert measured(found) == expected | {"impulse_ns": impulse, "goda_impulse_ns": impulse}
    assert (found.statistic, found.inputs["diameter_m"]) == ("max", 0.4)
    assert list(found.inputs["period_s"]) == near([period_of(12)] * 4)


def test_a_slams_force_needs_a_diameter_and_its_measurement_the_whole_body():
    assert measured(plan("wienke", setting(PILE))) == near({"pressure_pa": [50, 100, 200, 150], "force_n": [NAN] * 4})
    bare = plan("wienke", setting({"kind": "pile"}, whole_body=True))
    assert (list(bare.measured), bare.inputs["period_s"], bare.inputs["diameter_m"]) == (["pressure_pa"], None, 1)


@pytest.mark.parametrize(("impulsive", "slams"), [(False, [0]), ([False, False, False, True], [3])])
def test_without_impacts_the_slams_are_the_events_that_have_a_slamming_force(impulsive, slams):
    found = plan("wienke", WHOLE_PILE, impulsive=impulsive, slamming_force_n=[5.0, NAN, NAN, NAN])
    assert (rows(found), found.events) == (slams, "slams")


def test_a_clipped_impact_does_not_hide_the_sound_slams():
    last = {"impulsive": [False, False, False, True], "flags": [None, None, None, "clipped"]}
    assert rows(plan("wienke", WHOLE_PILE, slamming_force_n=[5.0, 6.0, NAN, NAN], **last)) == [0, 1]


@pytest.mark.parametrize(
    ("from_swash", "changes", "row", "words"),
    [
        (True, {}, 2, "SWASH does not"),
        (False, {"impulsive": False}, 2, "has no impacts"),
        (False, {"impulsive": False, "peak_pressure_pa": NAN}, 1, "has no impacts"),
        (False, {"excluded": [False, False, True, True], "flags": [None, None, *["excluded"] * 2]}, 1, "no impacts"),
    ],
)
def test_without_slams_the_prediction_stands_alone_for_the_largest_kept_load(from_swash, changes, row, words):
    found = plan("wienke", setting(PILE, from_swash=from_swash, whole_body=True), **changes)
    assert (rows(found), found.events) == ([row], "waves") and words in found.about
    assert np.isnan(list(found.measured.values())).all()


def test_the_crest_is_guessed_only_where_no_gauge_gives_any():
    case = setting(PILE, nominal_crest_m=0.25)
    guessed, gauged = plan("wienke", case, crest_m=NAN), plan("wienke", case, crest_m=[NAN, NAN, NAN, 0.6])
    assert guessed.inputs["crest_m"].tolist() == [0.25] * 4 and "guessed as 0.25 m" in guessed.about
    assert gauged.inputs["crest_m"] == near([NAN, NAN, NAN, 0.6]) and "guessed" not in gauged.about
