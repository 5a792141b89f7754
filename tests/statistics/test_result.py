"""A synthetic fit with α = 2, β = 1 and γ = 4: its formulas, its stored form and its figure."""

import json
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from flumeloads.pipeline.statistics.result import Alternative, Goodness, Maximum, Quantile, WeibullFit, from_logarithm
from flumeloads.pipeline.statistics.spacings import BoundedLaw, RankedSample

LAW = stats.weibull_min(2, 1, 1 / 4)
FIT = WeibullFit(
    variable="peak",
    count=4,
    alpha=2.0,
    beta=1.0,
    gamma=4.0,
    goodness_of_fit=Goodness(0.3, 0.05),
    quantiles=(Quantile(0.5, 3.3, 3.1, 3.6), Quantile(0.99, 4.6, 4.2, 7.0)),
    wave_count=9,
    expected_maxima=(Maximum(100, 4.5, 4.0, 6.0, None),),
    alternatives=(
        Alternative("log_normal", {"mu": 1.0}, Goodness(0.4, 0.06), {0.5: 3.2}),
        Alternative("gev", {}, None, {0.5: None}),
    ),
    warnings=("Few values.",),
    values=np.array([3.5, 3.0, 4.0, 3.2]),
)


def paper(probability):
    return np.log(-np.log(1 - np.asarray(probability)))


def drawn(**changes):
    return replace(FIT, **changes).plot(Figure().subplots())


def test_the_law_is_scipys_weibull_of_the_logarithm():
    assert (FIT.cdf(3.5), FIT.quantile(0.9)) == pytest.approx((LAW.cdf(np.log(3.5)), np.exp(LAW.ppf(0.9))))


def test_a_fit_comes_back_from_json_and_is_equal_whatever_its_sample():
    stored = FIT.to_dict()
    assert stored["format_version"] == 1
    assert "values" not in stored
    assert stored["warnings"] == ["Few values."]
    assert stored["alternatives"][0]["quantiles"] == [{"probability": 0.5, "value": 3.2}]
    assert WeibullFit.from_dict(json.loads(json.dumps(stored)), np.arange(3.0)) == FIT


@pytest.mark.parametrize(
    "result",
    [
        FIT,
        FIT.goodness_of_fit,
        FIT.quantiles[0],
        FIT.expected_maxima[0],
        FIT.alternatives[0],
        RankedSample.of(FIT.values),
        BoundedLaw(1.0, 1.0, 1.0, 0.0, False),
    ],
)
def test_results_cannot_be_changed(result):
    with pytest.raises(FrozenInstanceError):
        result.count = 5


def test_a_fit_shows_its_parameters_and_in_a_notebook_its_quantiles():
    title = "WeibullFit of 4 values of peak: α = 2, β = 1, γ = 4"
    html = replace(FIT, quantiles=(Quantile(0.99, 4.6, 4.2, None),))._repr_html_()
    assert repr(FIT) == f"<{title}>"
    assert all(f">{text}<" in html for text in (title, "0.99", "4.6", "4.2", "–", "Few values."))


def test_a_value_beyond_the_largest_float_is_unknown():
    """The largest double is 2¹⁰²⁴, or e to the 709.78."""
    assert (from_logarithm(709.7), from_logarithm(709.8)) == (pytest.approx(np.exp(709.7)), None)


def test_the_figure_holds_the_sample_at_i_over_n_plus_one_the_law_and_the_intervals():
    axes = drawn()
    points, curve, first, second = (line.get_xydata().T for line in axes.lines)
    assert points == pytest.approx(np.array([[3.0, 3.2, 3.5, 4.0], paper([0.2, 0.4, 0.6, 0.8])]))
    assert curve[1] == pytest.approx(np.linspace(paper(0.2), paper(0.999), 200))
    assert curve[1] == pytest.approx(paper(LAW.cdf(np.log(curve[0]))))
    assert first == pytest.approx(np.array([[3.1, 3.6], paper([0.5, 0.5])]))
    assert second == pytest.approx(np.array([[4.2, 7.0], paper([0.99, 0.99])]))
    labels = [text.get_text() for text in axes.get_legend().get_texts()]
    assert labels == ["Sample (4)", "Modified Weibull", "95 % interval"]
    assert axes.lines[2].get_label() == "95 % interval"
    assert (axes.get_xscale(), axes.get_xlabel()) == ("log", "peak")
    assert axes.get_xlim() == pytest.approx((3.0 / 1.1, 7.0 * 1.1))
    assert axes.get_yticks() == pytest.approx(paper([0.2, 0.5, 0.8, 0.95, 0.99, 0.999]))


def test_the_view_ends_at_five_times_the_largest_value_and_lines_at_twice_that():
    axes = drawn(gamma=0.1, quantiles=(Quantile(0.99, 4.6, 4.2, None),), values=np.array([3.0, 3.5, 6.0]))
    assert axes.get_xlim()[1] == pytest.approx(30)
    assert [max(line.get_xdata()) for line in axes.lines[1:]] == pytest.approx([60, 60])


def test_a_large_sample_is_thinned_and_the_law_drawn_as_far_as_it_reaches():
    axes = drawn(values=np.linspace(3, 4, 20_000))
    assert 750 < len(axes.lines[0].get_xdata()) <= 1500
    assert axes.lines[1].get_ydata()[[0, -1]] == pytest.approx(paper([1 / 20_001, 20_000 / 20_001]))
    assert " ".join(label.get_text() for label in axes.get_yticklabels()) == "0.01 0.1 1 5 20 50 80 95 99 99.9"
