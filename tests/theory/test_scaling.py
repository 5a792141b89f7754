"""Expected values are Froude's powers and Bagnold's equation."""

import numpy as np
import pytest

from flumeloads.theory import bagnold_pressure, froude_factor


@pytest.mark.parametrize(
    ("name", "factor"),
    [("p_pa", 32), ("rise_time_s", 4), ("force_n_per_m", 512), ("force_n", 8192), ("rise_impulse_pa_s", 128), ("k", 1)],
)
def test_froude(name, factor):
    assert froude_factor(name, 16, density_ratio=2) == factor


def test_ten_kilopascals_at_one_to_twenty():
    assert bagnold_pressure(10e3, 20) == pytest.approx(54.5e3, rel=1e-3)


@pytest.mark.parametrize("scale", [0.05, 1, 20, 500])
def test_bagnolds_number_grows_as_the_length(scale):
    def number(peak):
        ratio = 1 + peak / 101_325
        return 5 * ratio ** (2 / 7) + 2 * ratio ** (-5 / 7) - 7

    peaks = np.logspace(2.5, 7, 30)
    np.testing.assert_allclose(number(bagnold_pressure(peaks, scale)), scale * number(peaks), rtol=1e-6)


def test_a_small_peak_grows_as_the_root():
    assert bagnold_pressure([0, 0.01], 25) == pytest.approx([0, 0.05], rel=1e-5)
