"""Samples are synthetic, drawn from known laws. Other expected values come from scipy or from simulation."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from flumeloads.pipeline.statistics.weibull import estimate_weibull, fit_weibull
from flumeloads.theory import weibull_cdf, weibull_quantile
from flumeloads.theory.errors import InputError

BETA, GAMMA = 0.5, 2.0


def draw(alpha, count, seed=0):
    return np.exp(BETA + np.random.default_rng(seed).weibull(alpha, count) / GAMMA)


def quantile(fit, probability):
    return next(q for q in fit.quantiles if q.probability == probability)


def warned(fit, words):
    return any(words in warning for warning in fit.warnings)


@pytest.mark.parametrize("alpha", [0.7, 1.0, 2.0, 5.0])
def test_recovers_known_parameters(alpha):
    assert estimate_weibull(draw(alpha, 100_000)) == pytest.approx((alpha, BETA, GAMMA), rel=0.04)


@pytest.mark.parametrize("alpha", [0.7, 2.0, 5.0])
def test_no_neighbouring_parameters_have_a_larger_product_of_spacings(alpha):
    values = np.sort(draw(alpha, 80))

    def product(parameters):
        return np.log(np.diff(weibull_cdf(values, *parameters), prepend=0, append=1) + 1e-300).sum()

    best = np.array(estimate_weibull(values))
    neighbours = best * (1 + 0.01 * np.random.default_rng(1).standard_normal((200, 3)))
    assert product(best) > max(map(product, neighbours))


def test_rounding_to_a_few_levels_does_not_move_the_quantiles():
    fit = fit_weibull(draw(2, 5000).round(1))
    for probability in (0.5, 0.99):
        assert quantile(fit, probability).value == pytest.approx(
            weibull_quantile(probability, 2, BETA, GAMMA), rel=0.03
        )


def test_ties_at_the_lowest_value_with_a_shape_under_one():
    fit = fit_weibull(draw(0.7, 3000).round(2))
    assert fit.alpha == pytest.approx(0.7, rel=0.1)
    assert warned(fit, "under 1")
    assert fit.expected_maxima[0].mean is None


@pytest.mark.parametrize("factor", [1e-200, 1e-3, 1e200])
def test_a_change_of_unit_moves_only_beta(factor):
    values = draw(2, 100)
    plain, scaled = fit_weibull(values), fit_weibull(factor * values)
    assert (scaled.alpha, scaled.beta - np.log(factor)) == pytest.approx((plain.alpha, plain.beta), rel=1e-4)
    assert quantile(scaled, 0.99).high / factor == pytest.approx(quantile(plain, 0.99).high, rel=1e-4)


def test_nearly_constant_peaks_keep_their_scatter():
    fit = fit_weibull(8972 * (1 + 1e-8 * np.random.default_rng(0).standard_normal(2000)))
    assert quantile(fit, 0.9).value / 8972 - 1 == pytest.approx(1.2816e-8, rel=0.1)
    assert warned(fit, "regular waves")


def test_intervals_hold_the_truth_about_95_times_in_100():
    held = []
    for seed in range(120):
        alpha = (0.7, 1.5, 5.0)[seed % 3]
        fit = fit_weibull(draw(alpha, 40, seed), probabilities=(0.5, 0.99), storm_waves=())
        held += [q.low <= weibull_quantile(q.probability, alpha, BETA, GAMMA) <= q.high for q in fit.quantiles]
    assert 0.90 <= np.mean(held) <= 0.99


def test_intervals_are_seeded():
    values = draw(2, 50)
    assert fit_weibull(values).quantiles == fit_weibull(values[::-1]).quantiles
    assert fit_weibull(values).quantiles != fit_weibull(values, seed=1).quantiles


def test_goodness_of_fit_is_scipys():
    values = draw(2, 200)
    fit = fit_weibull(values)
    known = {"c": fit.alpha, "loc": fit.beta, "scale": 1 / fit.gamma}
    for name, ours in (("ad", fit.goodness_of_fit.anderson_darling), ("ks", fit.goodness_of_fit.kolmogorov_smirnov)):
        theirs = stats.goodness_of_fit(
            stats.weibull_min, np.log(values), known_params=known, statistic=name, n_mc_samples=1
        )
        assert ours == pytest.approx(theirs.statistic)


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.3])
def test_gev_recovers_its_own_law(shape):
    law = stats.genextreme(-shape, 100, 10)
    gev = fit_weibull(law.rvs(20_000, random_state=0)).alternatives[1]
    assert gev.parameters["shape"] == pytest.approx(shape, abs=0.02)
    assert (gev.parameters["location"], gev.parameters["scale"]) == pytest.approx((100, 10), rel=0.02)
    assert gev.quantiles[0.99] == pytest.approx(law.ppf(0.99), rel=0.03)
    assert gev.goodness_of_fit.kolmogorov_smirnov < 0.01


def test_log_normal_recovers_its_own_law():
    law = stats.lognorm(0.4, scale=30)
    assert fit_weibull(law.rvs(20_000, random_state=0)).alternatives[0].quantiles[0.99] == pytest.approx(
        law.ppf(0.99), rel=0.02
    )


def test_maximum_matches_simulated_storms_in_which_three_waves_in_ten_give_a_value():
    fit = fit_weibull(draw(2, 300), wave_count=1000, storm_waves=[100])
    random = np.random.default_rng(1)
    values = np.exp(fit.beta + random.weibull(fit.alpha, (10_000, 100)) / fit.gamma)
    storms = np.where(random.random(values.shape) < 0.3, values, 0).max(axis=1)
    (maximum,) = fit.expected_maxima
    assert (maximum.value, maximum.mean) == pytest.approx((np.median(storms), storms.mean()), rel=0.007)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (np.r_[draw(2, 50), np.nan], "1 of 51 values are missing"),
        (draw(2, 50), "extrapolation"),
        (np.minimum(draw(2, 200), 3.5), "clipped"),
        (np.r_[draw(5, 100), 6 * draw(5, 50)], "departs"),
        (100 - draw(1.5, 100), "ran to its bound"),
        (draw(2, 100).round(), "different values"),
    ],
)
def test_caveats(values, words):
    assert warned(fit_weibull(values), words)


def test_a_large_sound_sample_has_no_caveat():
    assert fit_weibull(draw(2, 2000), probabilities=[0.5, 0.9]).warnings == ()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (draw(2, 9), "too few"),
        ([], "too few"),
        ([*draw(2, 20), 0], "value number 21"),
        ([*draw(2, 20), np.inf], "finite"),
        (20 * [3.0], "all equal"),
        (10 * [0.3, 0.1 + 0.2], "all equal"),
        (20 * ["tall"], "numbers"),
        (np.ones((20, 2)), "one column"),
    ],
)
def test_refusals_name_the_variable(values, words):
    with pytest.raises(InputError, match=f"force.*{words}"):
        fit_weibull(values, "force")


@given(
    st.lists(st.floats(1e-300, 1e300) | st.floats(1, 2) | st.sampled_from([1.0, 2.0, 5.0]), min_size=10, max_size=60)
)
def test_any_positive_sample_gives_ordered_strict_json_or_a_refusal(values):
    try:
        fit = fit_weibull(values)
    except InputError:
        assert np.unique(np.log(values).round(8)).size < 5
        return
    json.dumps(fit.to_dict(), allow_nan=False)
    assert all(q.low <= q.value <= q.high for q in fit.quantiles if q.high is not None)
