"""Expected values are Mogridge and Jamieson's phases and equations, and the slender and the wide limit."""

import numpy as np
import pytest

from flumeloads.theory import maccamy_fuchs, morison, square_caisson, wavelength

LENGTH = wavelength(8, 20)


def test_the_papers_phases():
    phases = square_caisson(1, 8, 20, LENGTH * np.array([0.047, 0.128, 0.52])).phase_deg
    assert phases[:2] == pytest.approx([1.3, 8.8], abs=0.1)
    assert phases[2] == pytest.approx(0, abs=0.5)  # The paper gives that width to two digits.


@pytest.mark.parametrize("depth", [1e-4, 20, 2e4])
def test_a_slender_cylinder_has_morisons_inertia(depth):
    diameter = 1e-4 * wavelength(8, depth)
    result, slender = maccamy_fuchs(1, 8, depth, diameter), morison(1, 8, depth, diameter, inertia_coefficient=2)
    assert (result.force_n, result.moment_nm) == pytest.approx((slender.inertia_force_n, slender.inertia_moment_nm))
    assert (result.mass_coefficient, result.phase_deg) == pytest.approx((2, 0), abs=1e-5)


def test_a_wide_cylinder_follows_the_bessel_asymptote():
    result = maccamy_fuchs(1, 8, 20, 500 * LENGTH / np.pi)
    assert result.mass_coefficient == pytest.approx(4 * np.sqrt(np.pi * 500 / 2) / (np.pi * 500**2), rel=1e-5)


def test_force_and_moment_in_time_are_eq_11_and_14():
    time, kd = np.linspace(0, 8, 9), 2 * np.pi * 20 / LENGTH
    result = square_caisson(2, 8, 20, 15, time_s=time)
    common = result.mass_coefficient * 1025 * 15**2 * 2 * LENGTH * np.cos(np.radians(45 * time - result.phase_deg))
    assert result.force_at_time_n == pytest.approx(common * np.pi / 64)
    assert result.moment_at_time_nm == pytest.approx(
        common * 9.81 / (4 * np.pi) * (kd * np.tanh(kd) + 1 / np.cosh(kd) - 1)
    )
    assert result.diagram().force() == pytest.approx(result.force_at_time_n, rel=1e-4)


def test_the_tested_range():
    result = square_caisson([1, 1, 1, 0.1 * LENGTH], 8, 20, LENGTH * np.array([0.08, 0.2, 0.41, 0.2]))
    assert [reason[:3] for reason in result.reason] == ["b/L", "", "b/L", "H/L"]
