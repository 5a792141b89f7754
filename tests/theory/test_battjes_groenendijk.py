"""Expected values are the distribution's defining identities, and its Rayleigh limit."""

import numpy as np
import pytest

from flumeloads.theory import battjes_groenendijk


@pytest.mark.parametrize("hm0_m", [0.05, 0.4, 0.9])
def test_the_exceedance_holds_the_mean_square_and_the_quantiles(hm0_m):
    sea, heights = battjes_groenendijk(hm0_m, 1.0, 0.01), np.linspace(0, 4 * hm0_m, 20001)
    assert np.trapezoid(2 * heights * sea.exceedance(heights), heights) == pytest.approx(sea.rms_height_m**2)
    quantiles = [sea.height_2_percent_m, sea.height_1_percent_m, sea.height_1_in_1000_m]
    assert sea.exceedance(quantiles) == pytest.approx([0.02, 0.01, 0.001])


def test_in_deep_water_the_heights_follow_rayleigh():
    sea = battjes_groenendijk(1.0, 1000.0, 0.01)
    assert sea.height_2_percent_m == pytest.approx(sea.rms_height_m * np.sqrt(np.log(50)))
