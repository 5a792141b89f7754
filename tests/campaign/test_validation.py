"""Expected values are those that `made.py` builds its synthetic events with."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from campaign import made
from campaign.made import validated, wall_test

from flumeloads.pipeline.campaign.validation import ranking, scores
from flumeloads.theory import goda


def forces(tests):
    return validated(tests)[0].query("quantity == 'force_n_per_m'")


def scored(tests):
    return pd.DataFrame(scores(tests, validated(tests)[0], "all"))


def test_a_held_out_tests_measurements_cannot_reach_its_prediction():
    tests = [wall_test(seed) for seed in range(4)]
    tripled = {name: 3 * tests[0].events[name] for name in ("peak_force_n_per_m", "relative_force", "k")}
    # Its case may even name coefficients that were fitted to it.
    summary = tests[0].summary | {"coefficients": {"k": 0.9}}
    changed = replace(tests[0], summary=summary, tables={"events": tests[0].events.assign(**tripled)})
    before, after = forces(tests), forces([changed, *tests[1:]])
    own = before["test"] == "test-0"
    assert before["method"].nunique() == 7 and before["published"].equals(after["published"])
    for name in ("calibrated", "constant"):
        assert before[name][own].equals(after[name][own]) and (after[name] > before[name])[~own].all()


def test_scores_follow_from_how_the_events_were_built():
    table = scored([wall_test(seed, count=240) for seed in range(10)])
    published, calibrated, _ = table.query("method == 'linear-wall'").itertuples()
    assert (published.bias, calibrated.bias) == pytest.approx((made.WALL_FACTOR, 1), rel=0.01)
    assert published.scatter == pytest.approx(0.1, rel=0.05)
    # Within 25 % means a ratio under 1 / 0.75, which is 0.253 standard deviations above 1.3.
    assert published.share_within_25_percent == pytest.approx(0.6, abs=3 * np.sqrt(0.6 * 0.4 / 1200))
    assert (published.share_under_predicted, calibrated.share_under_predicted) == pytest.approx((1, 0.5), abs=0.03)
    impacts = table.query("method == 'klammer' and in_range").set_index("coefficients")
    assert impacts["bias"][:2].tolist() == pytest.approx([(made.K / made.K_RFH) / (0.2 / 0.8), 1], rel=0.02)

    rows = {row["method"]: row for row in ranking(table)}
    # All waves are alike, so only the rise time of an impact explains anything.
    assert [name for name, row in rows.items() if row["skill"]] == ["klammer"]
    # d/L is 0.11, under Miche and Rundgren's 0.132.
    assert not [row for row in rows.values() if row["load"] == "Force on a wall"][-1]["in_range"]
    assert not rows["miche-rundgren"]["in_range"]


@pytest.mark.parametrize("count", [1, 4])
def test_a_formula_whose_input_explains_nothing_scatters_more_than_a_constant(count):
    """The forces scatter by 0.3 whatever the rise time, whose own 0.6 the formula adds."""
    tests = [wall_test(seed, count=240) for seed in range(count)]
    for seed, test in enumerate(tests):
        test.events["peak_force_n_per_m"] = np.random.default_rng(99 + seed).lognormal(8, 0.3, 240)
    (row,) = (row for row in ranking(scored(tests)) if row["method"] == "klammer")
    assert (row["published"], row["constant"]) == pytest.approx((np.hypot(0.3, 0.6), 0.3), rel=0.2)
    assert row["skill"] is False


def test_the_scores_name_the_published_values_that_they_used():
    """Klammer's values for these two types of breaker."""
    kinds = ("plunging", "flip_through")
    table = scored([wall_test(seed, count=8, stated={"breaker_type": kind}) for seed, kind in enumerate(kinds)])
    assert table.query("method == 'klammer'")["note"].iloc[0].startswith("With k = 0.15 or 0.2, k_rfh = 0.8 or 1.")


def test_godas_design_wave_gets_a_factor_of_its_own_from_each_tests_highest_loads():
    """Each sea's one highest force is 3.5 times the formula's for 1.8 H1/3. The short one has no F_1/250."""
    tests = [wall_test(seed, count=count) for seed, count in enumerate((300, 300, 300, 240))]
    for test, high_m in zip(tests, (0.1, 0.12, 0.14, 0.2), strict=True):
        test.events["wave_height_m"] = np.where(test.events["event"] % 3, high_m / 2, high_m)
        design = goda(1.8 * high_m, made.PERIOD_S, made.DEPTH_M, density_kg_m3=1000).force_n_per_m
        test.events["peak_force_n_per_m"] = np.where(test.events["event"] == 3, 3.5 * design, 100.0)
    factor = validated(tests)[1]["goda-design"]["force_n_per_m"]
    assert (factor["value"], factor["tests"]) == pytest.approx((3.5, 3))
    assert factor["range"]["height_m"] == pytest.approx(1.8 * np.array([0.1, 0.14]) / made.DEPTH_M)


def test_events_out_of_range_are_counted_apart():
    tests = [wall_test(seed, count=20) for seed in range(2)]
    for test in tests:
        test.events["chosen_rise_time_s"] = 0.03
    tests[0].events.loc[:5, "chosen_rise_time_s"] = 1.0
    rows = scored(tests).query("method == 'klammer'")
    assert rows[["in_range", "count"]].to_numpy().tolist() == 3 * [[True, 17]] + 3 * [[False, 3]]
    assert rows["note"].str.contains("fewer than five").tolist() == 3 * [False] + 3 * [True]


def test_a_test_with_no_like_other_has_no_calibrated_prediction():
    table = forces([wall_test(0), wall_test(1), wall_test(2, rise_time="onset")]).query("method == 'klammer'")
    assert table["calibrated"].isna().equals(table["test"] == "test-2")
    alone = scored([wall_test(0)]).query("coefficients == 'calibrated'")
    assert len(alone) and (alone["count"] == 0).all() and alone["note"].str.contains("No other test").all()
