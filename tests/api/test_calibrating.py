"""`calibrate` on synthetic tables that are built from known coefficients."""

import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from flumeloads.pipeline import InputError, calibrate

A, B = 2.5, 0.4


def formula(height_m, depth_m, a=1.0, b=1.0):
    return a * 9810 * height_m * depth_m * (height_m / depth_m) ** b


def programme(tests=8, events=1, seed=0):
    """Each test has its own sea and its own error of 10 %, and each of its events 20 % more."""
    random, test = np.random.default_rng(seed), np.repeat(np.arange(tests), events)
    height_m = random.uniform(0.08, 0.25, tests)[test] * random.lognormal(0, 0.2 * (events > 1), len(test))
    error = random.lognormal(0, 0.1, tests)[test] * random.lognormal(0, 0.2 * (events > 1), len(test))
    columns = {"run": test, "height_m": height_m, "depth_m": 0.6, "force": error * formula(height_m, 0.6, A, B)}
    return pd.DataFrame(columns)


def fitted(table, function=formula, **options):
    return calibrate(function, table, measured="force", **options)


@pytest.mark.parametrize(("tests", "events"), [(5, 1), (12, 1), (5, 30)])
def test_the_intervals_hold_known_coefficients_about_95_times_in_100(tests, events):
    found = [fitted(programme(tests, events, seed), by="run").coefficients for seed in range(300)]
    held = np.mean([(each["low"] <= [A, B]) & (each["high"] >= [A, B]) for each in found], axis=0)
    print(tests, events, held)
    assert (held >= 0.91).all() and (held <= 0.99).all()


def test_a_power_law_is_the_straight_line_through_the_logarithms_and_each_test_is_predicted_by_the_others():
    table = programme(6, 5)
    result, x = fitted(table, by="run"), np.log(table["height_m"] / 0.6)
    y = np.log(table["force"] / (9810 * 0.6 * table["height_m"]))
    slope, level = np.polyfit(x, y, 1)
    assert result.coefficients["value"].tolist() == pytest.approx([np.exp(level), slope])
    for _, own in table.groupby("run"):
        slope, level = np.polyfit(x.drop(own.index), y.drop(own.index), 1)
        predicted = result.predictions.loc[own.index]
        assert list(predicted["calibrated"]) == pytest.approx(list(formula(own["height_m"], 0.6, np.exp(level), slope)))
        assert list(predicted["constant"]) == pytest.approx([stats.gmean(table["force"].drop(own.index))] * 5)
    ratios = table["force"] / formula(table["height_m"], 0.6)
    assert result.scores.loc["published", ["bias", "scatter"]].tolist() == pytest.approx(
        [ratios.median(), np.log(ratios).std()]
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_a_factor_has_students_interval_of_the_logarithms(sign):
    table = programme().assign(force=lambda own: sign * own["force"])
    logarithms = np.log(sign * table["force"] / table["height_m"])
    expected = sign * np.exp(stats.ttest_1samp(logarithms, 0).confidence_interval())
    found = fitted(table, lambda height_m, a=sign: a * height_m).coefficients.loc["a"]
    assert [found["low"], found["high"]] == pytest.approx(sorted(expected))


def test_skill_is_a_scatter_under_the_constants():
    table = programme(30).assign(noise=np.random.default_rng(1).lognormal(0, 0.6, 30))
    useless = fitted(table, lambda noise, a=1.0: a * noise)
    assert useless.scores["bias"]["calibrated"] == pytest.approx(1, abs=0.3) and useless.skill is False
    assert fitted(table).skill and fitted(table, lambda a=1.0: a).skill is False


def test_a_formula_for_single_values_or_one_that_changes_its_input_gives_the_same():
    def of_numbers(height_m, depth_m, a=1, b=1, *, label="text", flag=True):
        return a * 9810 * height_m * depth_m * math.pow(max(height_m, 0) / depth_m, b)

    def in_place(height_m, depth_m, a=1.0, b=1.0):
        height_m /= depth_m
        return a * 9810 * depth_m**2 * height_m ** (1 + b)

    table = programme()
    for other in (of_numbers, in_place):
        pd.testing.assert_frame_equal(fitted(table, other).coefficients, fitted(table).coefficients)
    assert table.equals(programme())


def test_rows_that_cannot_count_are_left_out_and_said_to_be():
    table = programme(9).assign(name=list("abcdefghi"), serious_findings=[0] * 8 + [2], sound=np.arange(9) != 2)
    table.loc[:2, "force"] = np.nan, -5, 1e9
    result = fitted(table)
    pd.testing.assert_frame_equal(result.coefficients, fitted(programme(9)[3:]).coefficients)
    assert result.predictions["test"].tolist() == list("defghi")
    assert [text[:6] for text in result.warnings] == ["2 row(", "1 row(", "These "] and result.warnings[2].endswith(
        "i."
    )


def test_one_test_has_no_held_out_score_and_many_are_left_out_in_seeded_groups():
    alone = fitted(programme(1, 40).rename(columns={"run": "test"}))
    assert np.isnan(alone.scores["scatter"]["calibrated"]) and "One test" in alone.warnings[0]
    first, again, other = (fitted(programme(300), seed=seed).coefficients for seed in (1, 1, 2))
    assert first.equals(again) and first["value"].equals(other["value"]) and not first["low"].equals(other["low"])


def test_a_coefficient_that_one_test_alone_determines_has_no_interval():
    table = programme().assign(berm=[1.0] + [0.0] * 7)
    result = fitted(table, lambda height_m, berm, a=1.0, c=0.0: a * height_m * np.exp(c * berm))
    assert result.coefficients["low"].isna().tolist() == [False, True] and result.scores["count"]["calibrated"] == 7
    assert "not determined" in result.warnings[0]


@pytest.mark.parametrize(
    ("function", "rows", "cause"),
    [
        (lambda height_m, a=1.0, g=9.81, b=1.0: a * g * height_m**b, 8, "do not determine a, g:"),
        (lambda height_m, depth_m, a=1.0, b=1.0: a * height_m * depth_m**b, 8, "do not determine a, b:"),
        (formula, 1, "do not determine"),
        (formula, 0, "No row"),
        (lambda heigth_m, a=1.0: a, 8, "Did you mean 'height_m'"),
        (lambda force, a=1.0: a * force, 8, "cannot be an input"),
        (lambda height_m, a=0.0: a * height_m, 8, "never has the sign"),
        (lambda height_m: unknown, 8, "NameError"),  # noqa: F821
        ("a * height_m", 8, "must be a Python function"),
    ],
)
def test_what_cannot_be_calibrated_is_refused(function, rows, cause):
    with pytest.raises(InputError, match=cause):
        fitted(programme()[:rows], function)


def test_the_plot_has_measured_against_predicted_and_the_ratio_against_each_input():
    figure, table = Figure(), programme()
    assert fitted(table).plot(axes := figure.subplots()) is axes
    assert [each.get_xlabel() for each in figure.axes] == ["Predicted", "height_m", "depth_m"]
    ratios = table["force"] / formula(table["height_m"], 0.6)
    assert figure.axes[1].lines[0].get_xydata() == pytest.approx(np.column_stack([table["height_m"], ratios]))
