"""A storm's largest value, against closed forms and scipy's quadrature."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from flumeloads.pipeline.statistics.weibull import mean_maximum, median_probability


@pytest.mark.parametrize(("waves", "share"), [(1, 1.0), (7, 0.3), (1000, 0.05), (2, 0.1)])
def test_half_of_all_storms_stay_under_the_median(waves, share):
    assert (1 - share * (1 - median_probability(waves, share))) ** waves == pytest.approx(0.5, rel=1e-10)


@pytest.mark.parametrize("waves", [1, 6, 3000])
def test_with_a_shape_of_one_the_mean_maximum_is_paretos(waves):
    """The largest of N Pareto values of index γ has the mean N B(N, 1 − 1/γ) times their bound."""
    expected = np.exp(0.7) * waves * special.beta(waves, 1 - 1 / 3)
    assert mean_maximum(waves, 1.0, 1.0, 0.7, 3.0) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("waves", "share"), [(3, 0.2), (100, 0.3)])
def test_the_mean_maximum_is_the_integral_of_its_exceedance_with_empty_storms_as_zero(waves, share):
    def passed(x):
        return 1 - (1 - share * np.exp(-((1.5 * (np.log(x) - 0.7)) ** 2.5))) ** waves

    expected = np.exp(0.7) * (1 - (1 - share) ** waves) + integrate.quad(passed, np.exp(0.7) + 1e-12, 200)[0]
    assert mean_maximum(waves, share, 2.5, 0.7, 1.5) == pytest.approx(expected, rel=1e-7)


def test_a_shape_under_one_has_no_mean():
    assert mean_maximum(100, 1.0, 0.999, 0.0, 50.0) is None


@pytest.mark.parametrize(("end", "has_mean"), [(13.2, False), (14.0, True)])
def test_a_mean_needs_its_integrand_to_fall_by_e_to_the_tenth_at_a_hazard_of_e_to_the_sixth(end, has_mean):
    """For one Pareto value it is u exp(−u) with u = (1 − 1/γ) H, and falls by u − ln u − 1: here 9.6 and 10.4."""
    gamma = 1 / (1 - end / np.exp(6))
    expected = pytest.approx(stats.pareto(gamma).mean(), rel=1e-5) if has_mean else None
    assert mean_maximum(1, 1.0, 1.0, 0.0, gamma) == expected
