"""The drawn intervals against the posterior by quadrature on a grid. Samples are synthetic."""

import numpy as np
import pytest
from scipy import stats

from flumeloads.pipeline.statistics.spacings import PlausibleLaws, RankedSample


def posterior(values, least_gap):
    """Bounds, shapes, scales and their weights: the product of spacings, flat in the bound, ln shape and ln scale."""
    edges = np.linspace(np.log(least_gap), np.log(40 * values.std()), 61)
    gap = np.exp(edges[1:] + edges[:-1])[:, None, None] ** 0.5
    log_distance = np.log(values - values[0] + gap[..., None])
    shape = np.exp(np.linspace(-1.3, 1.0, 30))[:, None] / log_distance.std(axis=-1)
    log_scale = log_distance.mean(axis=-1) + np.linspace(-1.5, 2.2, 36) / shape
    beyond = np.exp(-np.exp(shape[..., None] * (log_distance - log_scale[..., None])))
    product = np.prod(-np.diff(beyond, prepend=1, append=0), axis=-1)
    weight = product * gap / shape  # a cell of the grid spans so much of the bound and of ln scale
    return values[0] - gap, shape, np.exp(log_scale), weight / weight.sum()


@pytest.mark.parametrize(("count", "true_shape", "least_gap"), [(10, 2.0, 1e-4), (25, 0.8, 1e-6)])
def test_each_end_of_an_interval_cuts_off_two_and_a_half_per_cent_of_the_posterior(count, true_shape, least_gap):
    values = stats.weibull_min.ppf(np.arange(1, count + 1) / (count + 1), true_shape, 5.0, 3.0)
    bound, shape, scale, weight = posterior(values, least_gap)
    draws = [PlausibleLaws(RankedSample.of(values), 40, seed) for seed in range(6)]
    for probability in (0.05, 0.5, 0.99):
        quantile = bound + scale * (-np.log(1 - probability)) ** (1 / shape)
        ends = np.mean([laws.interval(probability) for laws in draws], axis=0)
        assert [weight[quantile < end].sum() for end in ends] == pytest.approx([0.025, 0.975], abs=0.004)


def test_a_large_sample_has_the_interval_that_fishers_information_gives():
    """The Weibull's information in (shape, bound, scale) by quadrature, and the delta method."""
    count, truth, steps = 20_000, np.array([4.0, 5.0, 3.0]), 1e-6 * np.eye(3)
    values, law = stats.weibull_min.ppf(np.arange(1, count + 1) / (count + 1), *truth), stats.weibull_min
    scores = np.array([law.logpdf(values, *truth + step) - law.logpdf(values, *truth - step) for step in steps]) / 2e-6
    slope = np.array([law.ppf(0.9, *truth + step) - law.ppf(0.9, *truth - step) for step in steps]) / 2e-6
    error = np.sqrt(slope @ np.linalg.solve(scores @ scores.T, slope))
    ends = PlausibleLaws(RankedSample.of(values), 40, 0).interval(0.9)
    assert (ends - law.ppf(0.9, *truth)) / error == pytest.approx([-1.96, 1.96], abs=0.15)
