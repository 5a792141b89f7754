"""Expected values are eq. 1 integrated numerically with linear kinematics, and its limits."""

import numpy as np
import pytest

from flumeloads.theory import morison, morison_line_force, wave_number


@pytest.mark.parametrize("diameter", [0.1, 0.5, 2])
def test_against_the_integral_of_the_line_force(diameter):
    k, sigma = wave_number(8, 10), 2 * np.pi / 8
    time, z = np.linspace(0, 8, 721)[:, None], np.linspace(-10, 0, 401)
    speed = 1.5 * sigma * np.cosh(k * (z + 10)) / np.sinh(k * 10)
    line = morison_line_force(speed * np.sin(sigma * time), speed * sigma * np.cos(sigma * time), diameter)
    force, moment = np.trapezoid(line, z), np.trapezoid(line * (z + 10), z)
    result, in_time = morison(3, 8, 10, diameter), morison(3, 8, 10, diameter, time_s=time[:, 0])
    assert (result.force_n, result.moment_nm) == pytest.approx((force.max(), moment.max()), rel=1e-4)
    assert result.phase_deg == pytest.approx(force[:360].argmax() / 2, abs=0.5)
    np.testing.assert_allclose(in_time.force_at_time_n, force, atol=1e-4 * force.max())
    np.testing.assert_allclose(in_time.moment_at_time_nm, moment, atol=1e-4 * moment.max())


def test_the_line_force_keeps_sign_and_gaps():
    line = morison_line_force([-2, 0, np.nan], [0, 1, 1], 2, density_kg_m3=1000)
    assert line == pytest.approx([-4000, 2000 * np.pi, np.nan], nan_ok=True)


def test_a_breaker_has_two_and_a_half_times_the_drag():
    result = morison(3, 8, 10, 0.5)
    assert result.breaking_drag_force_n == pytest.approx(2.5 * result.drag_force_n)
    assert result.breaking_force_n == pytest.approx(morison(3, 8, 10, 0.5, drag_coefficient=2.5).force_n)


@pytest.mark.parametrize(("kd", "share"), [(1e-3, 1 / 8), (1e3, 1 / 16)])
def test_drag_in_shallow_and_deep_water(kd, share):
    result = morison(0.001, 2 * np.pi / np.sqrt(9.81 * kd / 4 * np.tanh(kd)), 4, 0.1, inertia_coefficient=0)
    assert result.force_n == pytest.approx(share * 1025 * 9.81 * 0.1 * 0.001**2)
