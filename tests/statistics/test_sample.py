"""Ranks and goodness of fit on synthetic samples, against scipy and the textbook formulas."""

import numpy as np
import pytest
from scipy import stats

from flumeloads.pipeline.statistics.result import goodness_of_fit
from flumeloads.pipeline.statistics.spacings import RankedSample

TIED = np.array([5.0, 2, 2, 7, 5, 5, 9, 2, 2, 11])


def test_tied_values_share_scipys_middle_rank():
    sample = RankedSample.of(TIED)
    assert (sample.values.tolist(), sample.count) == ([2, 5, 7, 9, 11], 10)
    assert sample.ranks.tolist() == np.unique(stats.rankdata(TIED)).tolist()


def test_the_weights_are_the_steps_in_rank_from_zero_to_one_more_than_the_count():
    assert RankedSample.of(TIED).weights.tolist() == [2.5, 3.5, 2, 1, 1, 1]
    assert RankedSample.of(np.arange(5.0)).weights.tolist() == 6 * [1]


@pytest.mark.parametrize("values", [TIED, TIED[:-1]])
def test_a_negated_sample_has_scipys_ranks_of_the_negated_values(values):
    sample = RankedSample.of(values).negated()
    assert (sample.values.tolist(), sample.count) == (np.unique(-values).tolist(), values.size)
    assert sample.ranks.tolist() == np.unique(stats.rankdata(-values)).tolist()


@pytest.mark.parametrize(
    ("size", "limit", "ranks"),
    [(9, 3, [1, 5, 9]), (99, 5, [1, 9, 50, 91, 99]), (1000, 4, [1, 91, 910, 1000])],
)
def test_thinning_keeps_the_ranks_whose_odds_rise_by_one_factor(size, limit, ranks):
    """Rank r has the odds r / (n + 1 − r): for n = 1,000 they are 1/1000, 1/10, 10 and 1000."""
    sample = RankedSample.of(10.0 * np.arange(1, size + 1)).decimated(limit)
    assert sample.ranks.tolist() == ranks
    assert (sample.values.tolist(), sample.count) == ((10 * sample.ranks).tolist(), size)


def test_only_a_sample_over_the_limit_is_decimated():
    sample = RankedSample.of(np.arange(50.0))
    assert sample.decimated(50).values.size == sample.decimated(51).values.size == 50
    assert sample.decimated(49).values.size <= 49


@pytest.mark.parametrize("power", [0.6, 1.7])
def test_the_statistics_of_fit_are_scipys(power):
    values = np.sort(np.random.default_rng(0).random(13)) ** power
    ours = goodness_of_fit(RankedSample.of(values), values)
    theirs = stats.goodness_of_fit(stats.uniform, values, known_params={"loc": 0, "scale": 1}, n_mc_samples=1)
    assert ours.anderson_darling == pytest.approx(theirs.statistic)
    assert ours.kolmogorov_smirnov == pytest.approx(stats.kstest(values, "uniform").statistic)


@pytest.mark.parametrize("count", [6, 7])
def test_ties_that_follow_the_law_fit_as_well_as_values_without_ties(count):
    tied, places = RankedSample.of(np.array([1.0, 1, 1, 2, 2, 2, 2])[:count]), np.arange(1, count + 1) / (count + 1)
    goodness = goodness_of_fit(tied, tied.ranks / (count + 1))
    assert goodness.kolmogorov_smirnov == pytest.approx(stats.kstest(places, "uniform").statistic)
    assert goodness.anderson_darling == pytest.approx(goodness_of_fit(RankedSample.of(places), places).anderson_darling)


@pytest.mark.parametrize("probability", [0.0, 1.0])
def test_an_impossible_value_counts_as_one_chance_in_ten_to_the_fifteenth(probability):
    """For one value, A² = −1 − ln F − ln(1 − F)."""
    goodness = goodness_of_fit(RankedSample.of(np.ones(1)), np.array([probability]))
    assert goodness.anderson_darling == pytest.approx(15 * np.log(10) - 1, abs=0.01)
