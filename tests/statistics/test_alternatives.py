"""Synthetic samples are scipy's quantiles at i / (n + 1), whose fit by spacings is their own law."""

import numpy as np
import pytest
from scipy import stats

from flumeloads.pipeline.statistics.result import Alternative
from flumeloads.pipeline.statistics.weibull import fit_gev, fit_log_normal

PLACES = np.arange(1, 41) / 41


def test_the_log_normal_has_the_mean_and_deviation_of_the_logarithms():
    logarithms, law = np.array([0.0, 1, 2, 5]), stats.lognorm(np.sqrt(14 / 3), scale=np.exp(2))
    fit = fit_log_normal(logarithms, [0.3, 0.99])
    assert (fit.label, fit.parameters) == ("log-normal", pytest.approx({"mu": 2, "sigma": np.sqrt(14 / 3)}))
    assert fit.quantiles == pytest.approx({0.3: law.ppf(0.3), 0.99: law.ppf(0.99)})
    assert fit.goodness_of_fit.kolmogorov_smirnov == pytest.approx(stats.kstest(np.exp(logarithms), law.cdf).statistic)


@pytest.mark.parametrize("shape", [-0.4, -0.01, 0.01, 0.4])
def test_the_gev_gives_back_the_law_of_its_quantiles(shape):
    law = stats.genextreme(-shape, 100, 12)
    fit = fit_gev(np.log(law.ppf(PLACES)), [0.1, 0.99])
    assert (fit.label, fit.parameters) == (
        "GEV",
        pytest.approx({"location": 100, "scale": 12, "shape": shape}, rel=0.006),
    )
    assert fit.quantiles == pytest.approx({0.1: law.ppf(0.1), 0.99: law.ppf(0.99)}, rel=0.003)
    assert fit.goodness_of_fit.kolmogorov_smirnov == pytest.approx(1 / 41, abs=5e-4)


def test_a_gumbel_sample_has_a_shape_of_a_thousandth():
    """With the bound 1,000 standard deviations away, the shape is the scale over that distance."""
    values = stats.gumbel_r.ppf(PLACES, 100, 12)
    assert abs(fit_gev(np.log(values), [0.5]).parameters["shape"]) == pytest.approx(0.012 / values.std(), rel=0.01)


def test_a_quantile_of_the_gev_may_be_negative():
    law = stats.genextreme(0.3, 20, 10)
    assert law.ppf(1e-6) < 0
    assert fit_gev(np.log(law.ppf(PLACES)), [1e-6]).quantiles[1e-6] == pytest.approx(law.ppf(1e-6), rel=0.01)


def test_a_quantile_beyond_the_floats_is_unknown():
    law = stats.genextreme(-2, 100, 12)
    quantiles = fit_gev(np.log(law.ppf(PLACES)) + 690, [0.5, 1 - 1e-9]).quantiles
    assert quantiles == {0.5: pytest.approx(law.ppf(0.5) * np.exp(690), rel=0.01), 1 - 1e-9: None}


def test_the_gev_needs_three_values_that_a_float_can_tell_apart():
    assert fit_gev(np.array([0.0, 1, 1, 0]), [0.5]) == Alternative("gev", {}, None, {0.5: None})
    assert fit_gev(np.array([0.0, -200.2, -200.6]), [0.5]).parameters == {}
    assert fit_gev(np.array([0.0, -199.5, -200.6]), [0.5]).parameters.keys() == {"location", "scale", "shape"}
