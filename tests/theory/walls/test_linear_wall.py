"""Expected values are the shallow and deep limits ρgHd and ρgH/k."""

import numpy as np
import pytest

from flumeloads.theory import linear_wall

WEIGHT = 1025 * 9.81


def test_shallow_water_is_hydrostatic():
    result = linear_wall(0.1, 2 * np.pi * 2 / 1e-3 / np.sqrt(9.81 * 2), 2)
    assert (result.force_n_per_m, result.moment_nm_per_m) == pytest.approx((WEIGHT * 0.2, WEIGHT * 0.2))


def test_deep_water_does_not_feel_the_bed():
    result = linear_wall(0.1, 2 * np.pi / np.sqrt(9.81 * 2), 500)
    assert (result.force_n_per_m, result.moment_nm_per_m) == pytest.approx((WEIGHT * 0.05, WEIGHT * 0.05 * 499.5))


def test_a_submerged_wall_has_no_load_above_its_top():
    result = linear_wall(1, 8, 5, structure_height_m=3)
    assert result.diagram().at(-1.9) == 0
    assert result.diagram().force() == pytest.approx(result.force_n_per_m, rel=1e-5)
