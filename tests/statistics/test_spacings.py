"""The product of spacings against scipy's laws, finite differences and a general optimiser. Samples are synthetic.

A law's own quantiles at i / (n + 1) have equal spacings, the largest product there is, so their fit is that law.
"""

import numpy as np
import pytest
from scipy import optimize, stats

from flumeloads.pipeline.statistics.spacings import RankedSample, Spacings, fit_bounded, gap_range

SAMPLE = RankedSample.of(np.array([3.0, 3.0, 3.4, 3.5, 3.9, 3.9, 3.9, 4.6, 5.8]))
WEIGHTS = np.array([1.5, 1.5, 1, 2, 2, 1, 1])
GAPS = np.array([0.3, 2.5])
BOTH_LAWS = pytest.mark.parametrize("inverse", [False, True])


def law(inverse):
    return stats.invweibull if inverse else stats.weibull_min


@BOTH_LAWS
def test_the_score_is_the_weighted_sum_of_the_logarithms_of_scipys_spacings(inverse):
    spacings, shapes, scales = Spacings(SAMPLE, np.log(GAPS), inverse), np.array([0.8, 3.0]), np.array([1.3, 3.4])
    shifts = shapes * ((-1 if inverse else 1) * np.log(scales / GAPS) - spacings.centre)
    below = law(inverse).cdf(SAMPLE.values, shapes[:, None], 3 - GAPS[:, None], scales[:, None])
    expected = np.log(np.diff(below, prepend=0, append=1)) @ WEIGHTS
    assert spacings.score(shapes, shifts) == pytest.approx(expected, rel=1e-10)
    assert spacings.score(shapes[::-1], shifts[::-1], np.array([1, 0])) == pytest.approx(expected[::-1], rel=1e-10)


def test_the_centre_is_the_mean_position_with_each_value_weighed_by_the_spacings_beside_it():
    position = np.log((SAMPLE.values - 3 + GAPS[:, None]) / GAPS[:, None])
    expected = np.average(position, axis=1, weights=[3, 2.5, 3, 4, 3, 2])
    assert Spacings(SAMPLE, np.log(GAPS)).centre == pytest.approx(expected)


@BOTH_LAWS
def test_the_derivatives_are_the_finite_differences_of_the_score(inverse):
    spacings, point = Spacings(SAMPLE, np.log(GAPS), inverse), np.array([[0.8, 3.0], [0.3, -0.4]])
    steps = 1e-4 * np.eye(2)[:, :, None]

    def gradient(at):
        return np.stack([spacings.score(*at + step) - spacings.score(*at - step) for step in steps], axis=1) / 2e-4

    hessian = np.stack([gradient(point + step) - gradient(point - step) for step in steps], axis=1) / 2e-4
    slope, curvature = spacings.derivatives(*point)
    assert slope == pytest.approx(gradient(point), rel=1e-6)
    assert curvature == pytest.approx(-hessian, rel=1e-4)


@BOTH_LAWS
@pytest.mark.parametrize("log_gap", [-12.0, 0.5, 6.0])
def test_newtons_method_finds_the_maximum_that_nelder_and_mead_find(inverse, log_gap):
    spacings = Spacings(SAMPLE, np.array([log_gap]), inverse)
    best = optimize.minimize(
        lambda p: -spacings.score(np.exp(p[:1]), p[1:])[0],
        [max(log_gap, -1.0), 0.5],
        method="Nelder-Mead",
        options={"xatol": 1e-5, "fatol": 1e-9},
    )
    shape, shift, score = np.ravel(spacings.maximise())
    assert (np.log(shape), shift) == pytest.approx(best.x, abs=1e-3)
    assert score == pytest.approx(-best.fun, abs=1e-6)


@BOTH_LAWS
@pytest.mark.parametrize("outlier", [-1e6, 1e6])
def test_newtons_method_reaches_a_zero_slope_despite_a_far_outlier(inverse, outlier):
    sample = RankedSample.of(np.append(np.linspace(0, 1, 2000), outlier)).decimated(60)
    spacings = Spacings(sample, np.linspace(-20, 16, 13), inverse)
    slope, curvature = spacings.derivatives(*spacings.maximise()[:2])
    assert np.einsum("ni,nij,nj->n", slope, np.linalg.inv(curvature), slope) == pytest.approx(0, abs=1e-5)


def test_absurd_parameters_have_a_finite_score():
    spacings = Spacings(SAMPLE, np.log(GAPS))
    assert np.isfinite(spacings.score(np.array([1e6, 1e-6]), np.array([0.0, 1e6]))).all()


def test_the_gaps_run_from_e_to_the_minus_twelve_first_spacings_to_so_many_standard_deviations():
    values = np.array([3.0, 3.4, 4.5, 7.0])
    assert np.exp(gap_range(RankedSample.of(values), 40)) == pytest.approx([0.4 * np.exp(-12), 40 * values.std()])
    spread = np.repeat(SAMPLE.values, [6, 5, 6, 8, 6, 4]).std()
    assert np.exp(gap_range(SAMPLE, 7)[1]) == pytest.approx(7 * spread)


@pytest.mark.parametrize(("inverse", "shape"), [(False, 0.6), (False, 1.5), (False, 4.0), (True, 1.5), (True, 4.0)])
def test_a_laws_own_quantiles_give_back_the_law(inverse, shape):
    values = law(inverse).ppf(np.arange(1, 31) / 31, shape, 2.0, 3.0)
    fit = fit_bounded(RankedSample.of(values), 40, inverse)
    assert (fit.shape, fit.gap, fit.scale) == pytest.approx((shape, values[0] - 2, 3), rel=0.006)
    assert fit.score == pytest.approx(-31 * np.log(31), abs=1e-4)
    assert not fit.unbounded


def test_a_sample_with_a_long_lower_tail_runs_to_the_farthest_bound():
    values = -stats.expon.ppf(np.arange(1, 31) / 31)
    fit = fit_bounded(RankedSample.of(values), 25)
    assert fit.unbounded
    assert fit.gap == pytest.approx(25 * values.std())


def test_a_sample_whose_best_gap_is_next_to_nothing_stops_at_the_least():
    """With a shape of 0.04, the bound lies 2⁻²⁵ first spacings under the lowest value, which is less than e⁻¹²."""
    values = stats.weibull_min.ppf(np.arange(1, 31) / 31, 0.04)
    fit = fit_bounded(RankedSample.of(values), 40)
    assert fit.gap / (values[1] - values[0]) == pytest.approx(np.exp(-12))
    assert not fit.unbounded
