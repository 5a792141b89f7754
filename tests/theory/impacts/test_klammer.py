"""Expected values are the paper's equations and coefficients, worked by hand."""

import numpy as np
import pytest

from flumeloads import theory
from flumeloads.theory import InputError, breaker_height, effective_depth, klammer, klammer_design, wavelength

IMPACT = dict(breaker_height_m=1.5, depth_m=2.0, rise_time_s=0.05)
DESIGN = dict(period_s=8, depth_m=5, alpha=2, beta=0.5, gamma=0.8, probability=0.99)


def test_the_design_values_give_eq_22():
    result = klammer(**IMPACT)
    assert result.relative_force * result.relative_rise_time == pytest.approx(2.24, abs=0.00501)


def test_the_breaker_types():
    result = klammer(**IMPACT, breaker_type=["Well-developed plunging", "PLUNGING", "flip through", None])
    assert (result.k.tolist(), result.k_rfh.tolist()) == ([0.1, 0.15, 0.2, 0.2], [0.8, 0.8, 1, 0.8])
    with pytest.raises(InputError, match=r"breaker_type\[1\] must be one of .* not 'spilling'"):
        klammer(**IMPACT, breaker_type=["plunging", "spilling"])


def test_a_given_coefficient_overrules_the_types():
    result = klammer(**IMPACT, breaker_type="flip_through", k=[0.3, np.nan])
    assert (result.k.tolist(), result.k_rfh.tolist()) == ([0.3, 0.2], [1, 1])


def test_the_triangle_carries_the_share_k_of_the_momentum():
    duration = 0.04 + 0.35 * (1 - np.exp(-20 * 0.04))
    time = np.array([-1, 0, 0.02, 0.04, (0.04 + duration) / 2, duration, 9])
    result, in_time = klammer(**IMPACT), klammer(**IMPACT, time_s=time)
    shares = np.array([0, 0, 0.5, 1, 0.5, 0, 0])
    assert (result.triangle_duration_s, theory.triangle_duration(0.04)) == pytest.approx((duration, duration))
    assert in_time.force_at_time_n_per_m / result.force_n_per_m == pytest.approx(shares)
    assert in_time.diagram().at(-2) / result.pressure_swl_pa == pytest.approx(0.45 * shares)
    assert result.rise_impulse_ns_per_m == pytest.approx(0.2 * 4.47 * 1025 * 1.5**2 * np.sqrt(9.81 * 2))
    assert result.rise_impulse_ns_per_m == pytest.approx(0.2 * theory.breaker_momentum(1.5, 2))
    assert result.total_impulse_ns_per_m == pytest.approx(np.trapezoid(in_time.force_at_time_n_per_m, time))


def test_a_soft_structure_feels_only_the_impulse():
    result = klammer(**IMPACT, natural_period_s=[100, np.nan])
    expected = result.total_impulse_ns_per_m[0] * 2 * np.pi / 100
    assert result.equivalent_static_force_n_per_m == pytest.approx([expected, np.nan], rel=1e-4, nan_ok=True)


def test_the_impacting_length():
    assert theory.impacting_length(600, 3, density_kg_m3=1000) == pytest.approx(0.2)
    with pytest.raises(InputError, match="velocity_m_s"):
        theory.impacting_length(600, 0)


@pytest.mark.parametrize(
    ("relative_width", "slope", "depth"),
    [(0, 0.5, 10), (0.5, 4, 6 + 0.75 * 0.5 * 4), (0.999, None, 8.002), (1.001, 1, 10)],
)
def test_the_effective_depth(relative_width, slope, depth):
    berm = dict(berm_depth_m=6, berm_width_m=relative_width * wavelength(8, 10), berm_slope=slope)
    result = breaker_height(8, 10, **berm)
    assert effective_depth(8, 10, **berm) == pytest.approx(depth)
    assert result.breaker_height_m == pytest.approx(breaker_height(8, depth).breaker_height_m)
    assert result.in_range == (relative_width <= 1)
    assert klammer(5, 10, 0.1, period_s=8, **berm).force_n_per_m == pytest.approx(klammer(5, depth, 0.1).force_n_per_m)
    assert ("B_b/L" in klammer_design(**DESIGN | {"depth_m": 10}, **berm).reason) == (relative_width > 1)


@pytest.mark.parametrize(
    ("berm", "name"),
    [
        (dict(berm_depth_m=1), "berm_width_m"),
        (dict(berm_width_m=1), "berm_depth_m"),
        (dict(berm_depth_m=1, berm_width_m=1), "period_s"),
        (dict(berm_depth_m=3, berm_width_m=1, period_s=5), "berm_depth_m"),
    ],
)
def test_half_a_berm_is_refused(berm, name):
    with pytest.raises(InputError, match=f"^{name} "):
        klammer(**IMPACT, **berm)


def test_the_design_chain():
    relative_force = np.exp(0.5 + np.sqrt(np.log(100)) / 0.8)
    height = 53.08152 * (0.1025 + 0.0217 * 0.1 / 1.9) * np.tanh(2 * np.pi * 5 / 53.08152)
    result = klammer_design(**DESIGN)
    assert result.force_n_per_m == pytest.approx(relative_force * 1025 * 9.81 * height**2)
    assert result.rise_time_s == pytest.approx(8.94 * 0.2 / 0.8 * np.sqrt(5 / 9.81) / relative_force)
    assert klammer_design(**DESIGN, height_m=[2, 9]).breaker_height_m == pytest.approx([2, height])
    assert klammer_design(**DESIGN | {"period_s": None}, breaker_height_m=4).breaker_height_m == 4


@pytest.mark.parametrize(("name", "value"), [("period_s", None), ("probability", 1), ("beta", 900)])
def test_a_chain_that_cannot_be_run_is_refused(name, value):
    with pytest.raises(InputError, match=f"^{name} "):
        klammer_design(**DESIGN | {name: value})
