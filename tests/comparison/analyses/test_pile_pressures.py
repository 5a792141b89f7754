"""Mendes and Fonseca's design diagram for a synthetic envelope of straight lines."""

import numpy as np
import pytest
from comparison.studies import NAN, Stub, envelope, event_table, lacks, near, setting, study, warns

from flumeloads.pipeline.comparison.analyses.pile_pressures import design_diagram, predicted_slam

SLAM_PA = 0.5 * 5 * 1000 * 3**2


def pier(crest_m=(0.4, 0.8, 2.0), z_m=(-2, 0.7), slow_pa=(400.0, 130), diameter_m=0.5, from_swash=False, **more):
    """The first event is an impact with a small slow part. The third is the largest, and excluded."""
    case = setting(
        {"kind": "pile", "diameter_m": diameter_m},
        {"curling_factor": 0.25, "slamming_coefficient": 5.0},
        from_swash=from_swash,
    )
    sensors = Stub(
        peak_pa=np.array([[100.0, 5000], [400, 130], [9000, 9000]]),
        quasi_static_pa=np.array([[100.0, 50], [10, 10], [9000, 9000]]),
        peak_time_s=np.array([[1.0, 2], [3, 4], [5, 6]]),
    )
    return study(
        event_table(3, crest_m=list(crest_m), impulsive=[True, False, False], excluded=[False, False, True]),
        case,
        options={"celerity_m_s": 3.0},
        envelope=envelope(list(z_m), quasi_static_max_pa=list(slow_pa), non_impact_max_pa=NAN),
        sensors=sensors,
        **more,
    )


def test_the_slam_is_added_to_the_envelope_which_is_held_to_the_foot_and_ends_at_the_highest_sensor():
    z_m, slow, slam, design = design_diagram(pier()).tables["design_diagram"].to_numpy().T
    assert z_m == near([-3, -2, 0.6, 0.6, 0.7, 0.7, 0.8, 0.8])
    assert slow == near([400, 400, 140, 140, 130, 0, 0, 0])
    assert slam == near(SLAM_PA * np.array([0, 0, 0, 1, 1, 1, 1, 0]))
    assert design == near(slow + slam)


def test_the_totals_are_the_areas_and_their_moments_about_the_foot_on_the_piles_width():
    found = design_diagram(given := pier())
    slow = 0.5 * (400 + 130 * 2.7 + 135 * 2.7), 0.5 * (400 * 0.5 + 130 * 2.7 * 2.35 + 135 * 2.7 * 1.9)
    slam = 0.1 * SLAM_PA, 0.1 * SLAM_PA * 3.7
    expected = {"event": 2, "time_s": 3, "largest_pressure_pa": 400, "crest_m": 0.8, "celerity_m_s": 3}
    expected |= {"curling_factor": 0.25, "slamming_coefficient": 5, "slamming_pressure_pa": SLAM_PA}
    expected |= {"impact_bottom_m": 0.6, "impact_top_m": 0.8, "crest_source": "a synthetic gauge"}
    for part, (force, moment) in {"non_impulsive": slow, "slamming": slam, "total": np.add(slow, slam)}.items():
        expected |= {f"{part}_force_n": force, f"{part}_moment_nm": moment}
    assert found.summary == near(expected) and given.log.warnings == []


def test_suction_does_not_lower_the_diagram():
    assert design_diagram(pier(slow_pa=(400, -500))).tables["design_diagram"]["non_impulsive_pa"].min() == 0


@pytest.mark.parametrize("diameter_m", [None, 0.5])
@pytest.mark.parametrize("from_swash", [False, True])
def test_all_of_a_simulated_pressure_is_non_impulsive_and_its_totals_want_a_diameter(from_swash, diameter_m):
    summary = design_diagram(given := pier(from_swash=from_swash, diameter_m=diameter_m)).summary
    assert (summary["event"], summary["time_s"]) == ((1, 2) if from_swash else (2, 3))
    assert np.isnan(summary["total_force_n"]) == (diameter_m is None)
    assert warns(given, "no total force") == (from_swash and diameter_m is None)


def test_without_a_diameter_the_slam_is_on_a_metre_of_width():
    assert predicted_slam(pier(diameter_m=None), 0.8).force_n == near(0.2 * SLAM_PA)


def test_a_crest_too_high_for_the_depth_is_warned_of():
    design_diagram(given := pier(crest_m=[4.0] * 3))
    assert warns(given, "outside Wienke's range")


@pytest.mark.parametrize("from_swash", [False, True])
def test_the_diagram_says_what_it_lacks_and_warns_of_it_in_a_simulation(from_swash):
    advice = "PRESSK" if from_swash else "along its front"
    assert lacks("load events", design_diagram, pier(from_swash=from_swash, loads=None)) == from_swash
    assert lacks(advice, design_diagram, pier(from_swash=from_swash, z_m=(0, 0))) == from_swash
    assert lacks(advice, design_diagram, pier(from_swash=from_swash, slow_pa=(1, NAN))) == from_swash
    for crest_m in (0.0, -0.1, NAN):
        assert lacks("the crest", design_diagram, pier([crest_m] * 3, from_swash=from_swash)) == from_swash
