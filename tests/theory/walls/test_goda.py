"""`goda` and `goda_style` beyond their reference tables. Expected values are the diagrams' geometry."""

import numpy as np
import pytest

from flumeloads.theory import InputError, goda, goda_style


@pytest.mark.parametrize("top", [2, 5, 5.5, 9])
def test_the_diagram_is_cut_at_the_top(top):
    result = goda_style(1.2, 8, 5, structure_height_m=top)
    z = np.linspace(-5, top - 5, 20_001)
    pressure = np.interp(z, [-5, 0, 1.2], [result.pressure_bed_pa, 1025 * 9.81 * 1.2, 0])
    assert result.force_n_per_m == pytest.approx(np.trapezoid(pressure, z))
    assert result.moment_nm_per_m == pytest.approx(np.trapezoid(pressure * (z + 5), z))
    assert result.pressure_top_pa == pytest.approx(pressure[-1])


@pytest.mark.parametrize("method", [goda, goda_style])
def test_uplift_is_unknown_without_a_base_width(method):
    result = method(1.2, 8, 5, base_width_m=[np.nan, 4])
    assert np.isnan(result.uplift_n_per_m).tolist() == np.isnan(result.total_moment_nm_per_m).tolist() == [True, False]


def test_godas_limits_in_shallow_and_deep_water():
    shallow, deep = goda(0.01, 3000, 1), goda(0.01, 1, 300)
    assert (shallow.alpha_1, shallow.alpha_3, deep.alpha_1, deep.alpha_3) == pytest.approx((1.1, 1, 0.6, 0), abs=1e-6)


def test_a_very_wide_berm_does_not_overflow():
    assert goda(0.01, 0.2, 10, berm_depth_m=5, berm_width_m=100).impulsive_coefficient == 0


@pytest.mark.parametrize(
    ("inputs", "name"),
    [
        (dict(berm_depth_m=13, berm_width_m=1), "berm_depth_m"),
        (dict(base_depth_m=13), "base_depth_m"),
        (dict(berm_depth_m=8, base_depth_m=7, berm_width_m=1), "berm_depth_m"),
        (dict(berm_depth_m=8), "berm_width_m"),
        (dict(bed_slope=0.02), "significant_height_m"),
        (dict(angle_deg=120), "angle_deg"),
    ],
)
def test_an_impossible_or_incomplete_geometry_is_refused(inputs, name):
    with pytest.raises(InputError, match=f"^{name} "):
        goda(5, 9, 12, **inputs)


@pytest.mark.parametrize(
    ("base_m", "force", "moment"),
    [
        # 0.5 H (h′ − H/4), as a rectangle of 2 × 8 m with its arm at 4 m and a triangle of 2 m² at 8⅔ m.
        (10, 18, 16 * 4 + 2 * 26 / 3),
        # A base above the depth 0.5 H leaves a triangle, h′²/2 with its arm at h′/3.
        (1.5, 1.125, 1.125 * 0.5),
    ],
)
def test_the_troughs_suction_by_hand(base_m, force, moment):
    wall = goda(4, 9, 10, base_depth_m=base_m, berm_width_m=0, density_kg_m3=1000)
    expected = pytest.approx((-9810 * force, -9810 * moment))
    assert (wall.trough_force_n_per_m, wall.trough_moment_nm_per_m) == expected
    assert (wall.diagram("trough").force(), wall.diagram("trough").moment()) == expected
