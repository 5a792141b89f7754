"""Two synthetic envelopes of straight lines, height by height."""

import numpy as np
import pandas as pd
import pytest
from comparison.studies import NAN, Stub, near

from flumeloads.pipeline.comparison.two_runs import agreement, envelope_table, maxima, ratio_table

SLAM = pd.DataFrame({"z_m": [-2.0, 1, 1, 4], "slamming_pa": [0.0, 0, 80, 80]})


def run(z_m, slow, impulsive=NAN, slam=None):
    envelope = pd.DataFrame({"z_m": z_m, "non_impulsive_pa": slow, "impulsive_pa": impulsive}, dtype=float)
    return Stub(name="synthetic", envelope=envelope, slam=slam)


def test_a_run_is_straight_between_its_heights_and_held_for_two_percent_of_their_span():
    z_m = np.array([-2.101, -2.099, 0.5, 3.099, 3.101])
    table = ratio_table((run([-2, -1, 3], [10, 14, 30]), run([-9, 9], 4)), z_m)
    assert table["first_non_impulsive_pa"].tolist() == near([NAN, 10, 20, 30, NAN])
    assert table["non_impulsive_ratio"].tolist() == near([NAN, 2.5, 5, 7.5, NAN])
    assert table["impulsive_ratio"].isna().all()


def test_a_single_sensor_is_known_at_its_own_height_alone():
    table = ratio_table((run([0.3], 6), run([0.3], 4)), np.array([0.299, 0.1 + 0.2, 0.301]))
    assert table["non_impulsive_ratio"].tolist() == near([NAN, 1.5, NAN])


def test_no_ratio_is_given_where_either_run_has_no_more_than_five_percent_of_its_maximum():
    z_m = np.arange(5.0)
    runs = run(z_m, [0.5, 0.025, 0.0251, 0.5, 0.5]), run(z_m, [100, 100, 100, 4.99, 5.01])
    assert ratio_table(runs, z_m)["non_impulsive_ratio"].tolist() == near([0.005, NAN, 0.000251, NAN, 0.5 / 5.01])


def test_a_slam_stands_in_for_the_impacts_and_is_zero_outside_its_band():
    runs = run([-2, 4], 5, 7, SLAM), run([-2, 4], 5, 20)
    table = ratio_table(runs, np.array([-3, 0.5, 2, 5]))
    assert table["first_impulsive_pa"].tolist() == [0, 0, 80, 0]
    assert table["first_non_impulsive_pa"].tolist() == near([NAN, 5, 5, NAN])
    assert envelope_table(runs)["pressure_pa"].tolist() == [5, 5, 0, 0, 80, 80, 5, 5, 20, 20]


def test_a_flat_maximum_lies_at_its_middle():
    found = maxima((run([0], 1, slam=SLAM), run([1, 2, 4, 6], 1, [10, 100, 100, 100])), "impulsive", 1)
    expected = {"first_pa": 80, "first_z_m": 2.5, "second_pa": 100, "second_z_m": 4, "ratio": 0.8, "deviation": -0.2}
    assert found == near(expected | {"within_25_percent": True})
    assert np.isnan(maxima((run([0], 1), run([0], 1)), "impulsive", 0)["first_z_m"])


@pytest.mark.parametrize(("other", "within"), [(0.625, True), (0.626, False), (0.375, True), (0.374, False)])
def test_agreement_is_mendes_and_fonsecas_25_percent_of_the_reference(other, within):
    shared = {"deviation": 2 * other - 1, "within_25_percent": within}
    assert agreement((0.5, other), 0) == near(shared | {"ratio": 0.5 / other})
    assert agreement((other, 0.5), 1) == near(shared | {"ratio": 2 * other})


@pytest.mark.parametrize("values", [(0, 2), (2, 0), (-0.5, 2), (2, -0.5), (NAN, 2)])
def test_only_two_positive_values_can_agree(values):
    assert set(agreement(values, 0).values()) == {None}
