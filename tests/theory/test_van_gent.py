"""Expected values come from the test cases of Deltares' toolbox, and from the formula's own limits."""

import pytest

from flumeloads.theory import InputError, van_gent

SEA = {"hm0_m": 0.1589, "tm10_s": 2.5, "slope": 3, "armour_freeboard_m": 0.097, "wall_height_m": 0.2}


def test_the_case_of_deltares_toolbox():
    wall = van_gent(**SEA, base_freeboard_m=0.02, base_width_m=0.03)
    assert (wall.force_n_per_m, wall.uplift_n_per_m) == pytest.approx((286.644, 10.9866), rel=1e-3)


def test_a_short_sea_runs_up_in_proportion_to_its_surf_similarity():
    """With T² = 2π Hm0 × 9 / g the steepness is 1/9, so ξ = 1 on 1:3."""
    wall = van_gent(1, (2 * 3.14159265 * 9 / 9.81) ** 0.5, 3, 0.5, 0.1, 0.6)
    assert (wall.surf_similarity, wall.run_up_m) == pytest.approx((1, 0.45 * 1.45))


def test_a_wall_out_of_the_run_ups_reach_has_no_load_though_both_factors_of_its_uplift_are_negative():
    wall = van_gent(**SEA | {"armour_freeboard_m": 1.0}, base_freeboard_m=1.5, base_width_m=0.03)
    assert (wall.force_n_per_m, wall.uplift_n_per_m, wall.in_range) == (0, 0, False)


def test_a_slope_given_as_rise_over_run_is_refused():
    with pytest.raises(InputError, match="Give m of 1:m"):
        van_gent(**SEA | {"slope": 0.5}, base_freeboard_m=0.02)
