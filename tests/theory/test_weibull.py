"""Expected values are scipy's three-parameter Weibull on ln x."""

import numpy as np
import pytest
from scipy.stats import weibull_min

from flumeloads.theory import InputError, weibull_cdf, weibull_quantile


@pytest.mark.parametrize("alpha", [0.6, 1, 3.2])
def test_against_scipy(alpha):
    law, p = weibull_min(alpha, loc=-0.4, scale=1 / 1.7), np.array([1e-4, 0.5, 0.996])
    np.testing.assert_allclose(weibull_quantile(p, alpha, -0.4, 1.7), np.exp(law.ppf(p)))
    np.testing.assert_allclose(weibull_cdf(np.exp(law.ppf(p)), alpha, -0.4, 1.7), p)


def test_the_ends():
    assert weibull_cdf([-1, 0, 1, np.inf], 2, 0, 1).tolist() == [0, 0, 0, 1]
    assert weibull_quantile([0, 1], 2, 0, 1).tolist() == [1, np.inf]
    with pytest.raises(InputError, match="p must be from 0 to 1"):
        weibull_quantile(99, 2, 0, 1)
