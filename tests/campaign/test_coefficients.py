"""Expected values are those that `made.py` builds its synthetic events with."""

import numpy as np
import pandas as pd
import pytest
from campaign import made
from campaign.made import assert_recovers, calibrated, wall_test

from flumeloads.pipeline.campaign import coefficients


@pytest.fixture(scope="module")
def calibration():
    return calibrated([wall_test(seed, count=240) for seed in range(12)])


def test_klammers_coefficients_come_back(calibration):
    assert_recovers(calibration["k"], made.K)
    assert_recovers(calibration["k_rfh"], made.K_RFH)
    assert (calibration["k"]["count"], calibration["k"]["tests"], calibration["k"]["resampled"]) == (1440, 12, "tests")
    design = next(q for q in calibration["k"]["quantiles"] if q["probability"] == 0.95)
    assert_recovers(design, made.K * np.exp(1.645 * 0.15))


def test_the_force_law_is_eq_21(calibration):
    law, coefficient = calibration["force_law"], 8.94 * made.K / made.K_RFH
    assert_recovers(law["best_fit"]["exponent"], -1)
    assert_recovers(law["best_fit"]["coefficient"], coefficient)
    # 98 % of a normal law lie under 2.054 standard deviations.
    for envelope in ("envelope", "inverse_envelope"):
        assert_recovers(law[envelope]["coefficient"], coefficient * np.exp(2.054 * np.hypot(0.15, 0.05)))
    assert law["envelope"]["share_under"] == pytest.approx(0.98, abs=0.001)


def test_the_duration_law_comes_back(calibration):
    assert_recovers(calibration["duration_law"]["amplitude_s"], made.AMPLITUDE_S)
    assert_recovers(calibration["duration_law"]["rate_per_s"], made.RATE_PER_S)
    assert calibration["duration_law"]["determined"]


def test_a_level_duration_does_not_determine_the_rate():
    rise_s = np.geomspace(0.01, 0.1, 60)
    events = {"test": np.arange(60) // 10, "triangle_rise_time_s": rise_s, "triangle_duration_s": rise_s + 0.3}
    assert not coefficients.duration_law(pd.DataFrame(events))["determined"]


def test_model_factors_come_back(calibration):
    factor = calibration["model_factors"]["linear-wall"]["force_n_per_m"]
    assert_recovers(factor, made.WALL_FACTOR)
    assert factor["scatter"] == pytest.approx(0.1, rel=0.05)
    assert_recovers(calibration["model_factors"]["klammer"]["force_n_per_m"], (made.K / made.K_RFH) / (0.2 / 0.8))


def test_the_pooled_weibull_comes_back():
    alpha, beta, gamma = 2.2, 1.5, 0.9
    values = np.exp(beta + np.random.default_rng(1).weibull(alpha, 3000) / gamma)
    fit = coefficients.pooled_weibull(
        pd.DataFrame({"test": np.arange(3000) // 200, "relative_force": values}), "relative_force"
    )
    for name, truth in (("alpha", alpha), ("beta", beta), ("gamma", gamma)):
        assert_recovers({"value": fit[name], "low": fit[f"{name}_low"], "high": fit[f"{name}_high"]}, truth)
    design = next(q for q in fit["quantiles"] if q["probability"] == 0.9)
    assert_recovers(design, np.exp(beta + np.log(10) ** (1 / alpha) / gamma))


@pytest.mark.parametrize(
    "wrong",
    [
        {"flags": "excluded"},
        {"flags": "gap;clipped"},
        {"flags": "swash_breaking"},
        {"record": {"from_swash": True}},
        {"structure": {"kind": "pile"}},
        {"rise_time": "onset"},
    ],
)
def test_events_that_do_not_belong_change_no_k(wrong):
    other = wall_test(9, count=16, k=3.0, **wrong)
    other.events[["crest_m", "peak_pressure_pa", "peak_force_n", "peak_moment_nm"]] = np.nan, np.nan, 1.0, 1.0
    tests = [wall_test(seed, count=4) for seed in range(2)]
    mixed, pure = calibrated([*tests, other]), calibrated(tests)
    assert (mixed["k"], mixed["k_rfh"]) == (pure["k"], pure["k_rfh"])
    assert len(set(mixed["warnings"]) - set(pure["warnings"])) >= 1


@pytest.mark.parametrize(("count", "resampled", "words"), [(1, "runs", "one test"), (3, "tests", "fewer than 5")])
def test_few_tests_say_what_was_resampled(count, resampled, words):
    calibration = calibrated([wall_test(seed, count=18) for seed in range(count)])
    assert calibration["k"]["resampled"] == resampled
    assert calibration["k"]["low"] < calibration["k"]["value"] < calibration["k"]["high"]
    assert any(words in warning for warning in calibration["warnings"])


@pytest.mark.parametrize("count", [5, 12])
def test_intervals_hold_the_true_median_though_tests_differ(count):
    """Synthetic tests that differ as much as their events do."""
    random, tests, held = np.random.default_rng(0), np.repeat(np.arange(count), 30), []
    for _ in range(200):
        values = np.exp(0.2 * (random.normal(size=count)[tests] + random.normal(size=len(tests))))
        estimate = coefficients.median(pd.DataFrame({"test": tests, "k": values}), "k")
        held.append(estimate["low"] <= 1 <= estimate["high"])
    print(count, np.mean(held))
    assert 0.92 <= np.mean(held) < 1


@pytest.mark.parametrize(
    ("name", "under", "over"),
    [
        ("drag_coefficient", [0.01], [0.01]),
        ("slamming_coefficient", [0.01], [0.01, 0.2]),
        ("curling_factor", [0.01, 0.05], [0.01, 0.05]),
        ("curling_slamming_product", [0.01, 0.05], [0.01, 0.05, 0.2]),
    ],
)
def test_equal_slams_keep_one_percent_the_spacing_if_a_height_counts_and_upwards_the_missed_peak(name, under, over):
    """The errors' medians, with an unknown one as none, are 0.2 and 0.05."""
    errors = {"slam_sampling_error": [np.nan, 0.2, 0.9], "slam_spacing_error": [0.05, 0.3, np.nan]}
    fit = coefficients.pile_coefficient(pd.DataFrame({"test": "a", name: 2.0, **errors}), name)
    assert (2 - fit["low"], fit["high"] - 2) == pytest.approx((2 * np.linalg.norm(under), 2 * np.linalg.norm(over)))


def test_no_tests_give_nothing_and_say_so():
    calibration = calibrated([])
    assert calibration["k"] is calibration["weibull"] is None
    assert "Nothing could be calibrated" in calibration["warnings"][0]
