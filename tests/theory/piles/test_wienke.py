"""Expected values are the model's quoted points and its impulse."""

import numpy as np
import pytest

from flumeloads.theory import goda_1966_coefficient, wienke, wienke_coefficient


def test_the_quoted_points():
    tau = [-0.01, 0, 1 / 16, 1 / 8, 1 / 8 + 1e-9, 1 / 4, 13 / 32, 0.41]
    assert wienke_coefficient(tau) == pytest.approx([0, 6.2832, 4.8989, 4.5733, 2.7728, 1.5925, 1.2990, 0], abs=1e-4)
    assert goda_1966_coefficient([-1, 0, 0.5, 2]) == pytest.approx([0, np.pi, np.pi / 2, 0])


def test_the_impulses_are_the_integrals_of_the_histories():
    slam = dict(crest_m=2, depth_m=5, diameter_m=3, curling_factor=0.5, slamming_coefficient=2 * np.pi, celerity_m_s=6)
    time = np.linspace(0, 0.25, 200_001)
    result, in_time = wienke(**slam), wienke(**slam, time_s=time)
    assert in_time.force_at_time_n[0] == pytest.approx(result.force_n)
    impulse = pytest.approx(1.09545 * 1025 * 1.5**2 * 6, rel=1e-4)
    assert (result.impulse_ns, np.trapezoid(in_time.force_at_time_n, time)) == (impulse, impulse)
    godas = pytest.approx(np.pi / 2 * 1025 * 1.5**2 * 6)
    assert (result.goda_impulse_ns, np.trapezoid(in_time.goda_force_at_time_n, time)) == (godas, godas)


def test_slenderness_is_checked_where_the_period_is_known():
    assert wienke(2, 5, 4, period_s=[np.nan, 12, 6]).in_range.tolist() == [True, True, False]
