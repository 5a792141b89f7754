"""Each warning on both sides of its limit, for a synthetic fit that otherwise deserves none."""

from dataclasses import replace

import numpy as np
import pytest

from flumeloads.pipeline.statistics.result import Alternative, Goodness, Quantile, WeibullFit
from flumeloads.pipeline.statistics.weibull import caveats

QUANTILES = (Quantile(0.9, 8.0, 7.0, 9.0), Quantile(0.5, 4.0, 3.0, 5.0))
SOUND = WeibullFit("peak", 100, 2.0, 0.0, 1.0, Goodness(0.3, 0.05), QUANTILES, 100, (), (), ())
LEVELS = np.arange(1.0, 101)


def said(values=LEVELS, unbounded=False, **changes):
    return " ".join(caveats(replace(SOUND, **changes), np.asarray(values), unbounded))


@pytest.mark.parametrize(("count", "levels"), [(100, 9), (16, 7), (17, 8)])
def test_rounding_shapes_a_fit_with_fewer_levels_than_ten_and_than_half_the_count(count, levels):
    assert f"only {levels} different values" in said(LEVELS[:levels], count=count)
    assert "different values" not in said(LEVELS[: levels + 1], count=count)


@pytest.mark.parametrize(
    ("last_repeats", "clipped"),
    [
        ([2], False),
        ([3], True),
        ([3, 6], False),
        ([3, 7], True),
        ([3, 1, 1, 6], False),
        ([3, 1, 1, 1, 6], True),
    ],
)
def test_a_top_value_over_twice_as_frequent_as_each_of_the_three_under_it_looks_clipped(last_repeats, clipped):
    values = np.repeat(LEVELS, [1] * (100 - len(last_repeats)) + last_repeats)
    assert (f"The largest value, 100, occurs {last_repeats[-1]} times" in said(values)) == clipped
    assert bool(said(values)) == clipped


def test_values_within_five_per_cent_look_like_regular_waves():
    assert "within 5 % of each other" in said(np.linspace(95.01, 100, 50))
    assert said(np.linspace(95, 100, 50)) == said([94.99, *np.linspace(99, 100, 50)]) == ""


def test_a_shape_at_its_bound_is_named():
    assert "its bound (51)" in said(unbounded=True, alpha=51.2)


def test_a_shape_under_one_is_a_heavy_tail():
    assert "α = 0.99, under 1" in said(alpha=0.99)
    assert said(alpha=1.0) == ""


def test_an_anderson_darling_above_one_is_a_poor_fit():
    assert "A² = 1.01, above 1)" in said(goodness_of_fit=Goodness(1.01, 0.05))
    assert said(goodness_of_fit=Goodness(1.0, 0.05)) == ""


def test_a_sample_of_n_reaches_the_probability_n_over_n_plus_one():
    quantiles = (*QUANTILES, Quantile(63 / 64, 9.0, 8.0, 10.0))
    assert "A sample of 62 does not reach the probability 0.984375:" in said(count=62, quantiles=quantiles)
    assert said(count=63, quantiles=quantiles) == ""


@pytest.mark.parametrize(
    ("own", "other", "quantile", "named"),
    [
        (0.3, 1.0, 10.01, True),
        (0.3, 0.1, 10.01, True),
        (0.3, 1.0, 10.0, False),
        (0.3, 1.0, 9.0, False),
        (0.3, 1.01, 10.01, False),
        (3.0, 3.0, 10.01, True),
        (3.0, 3.01, 10.01, False),
        (0.3, None, 10.01, False),
        (0.3, 0.5, None, False),
    ],
)
def test_another_law_is_named_where_it_fits_and_lies_above_the_interval(own, other, quantile, named):
    law = Alternative("gev", {}, other and Goodness(other, 0.05), {0.5: 99.0, 0.9: quantile})
    text = said(goodness_of_fit=Goodness(own, 0.05), alternatives=(law,), quantiles=(Quantile(0.9, 8.0, 7.0, 10.0),))
    assert ("also fits" in text) == named
    assert ("The GEV law also fits, and puts the 0.9 quantile 1.25 times as high as the Weibull does" in text) == named


def test_a_quantile_that_overflows_is_compared_with_nothing():
    law = Alternative("gev", {}, Goodness(0.1, 0.05), {0.9: 5.0})
    assert said(quantiles=(Quantile(0.9, None, None, None),), alternatives=(law,)) == ""
