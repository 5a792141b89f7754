"""Expected values are those that `made.py` builds its synthetic events with."""

import re
from dataclasses import replace

import numpy as np
import pytest
from campaign.calibration import made
from campaign.calibration.made import wall_test

from flumeloads.pipeline.campaign.calibration.evidence import gather
from flumeloads.pipeline.campaign.calibration.ranking import rank_methods
from flumeloads.pipeline.campaign.calibration.validating import hold_out, scores

KLAMMER = ("klammer", "force_n_per_m")


def held_out(tests):
    return hold_out(gather(tests), np.ones(len(tests), bool))


def test_a_held_out_tests_measurements_cannot_reach_its_prediction():
    tests = [wall_test(seed) for seed in range(4)]
    tripled = {name: 3 * tests[0].events[name] for name in ("peak_force_n_per_m", "relative_force", "k")}
    # Its case may even name coefficients that were fitted to it.
    summary = tests[0].summary | {"coefficients": {"k": 0.9}}
    changed = replace(tests[0], summary=summary, tables={"events": tests[0].events.assign(**tripled)})
    before, after = (
        held_out(tests),
        held_out([changed, *tests[1:]]),
    )
    forces = [key for key in before if key[1] == "force_n_per_m"]
    assert len(forces) == 7
    for key in forces:
        own = before[key]["test"] == 0
        assert np.array_equal(before[key]["published"], after[key]["published"])
        assert np.array_equal(before[key]["calibrated"][own], after[key]["calibrated"][own])
        assert (after[key]["calibrated"][~own] > before[key]["calibrated"][~own]).all()


def test_scores_follow_from_how_the_events_were_built():
    rows = list(scores(held_out([wall_test(seed, count=400) for seed in range(6)]), "all"))
    published, calibrated = (row for row in rows if row["method"] == "linear-wall")
    assert (published["bias"], calibrated["bias"]) == pytest.approx((made.WALL_FACTOR, 1), rel=0.01)
    assert published["scatter"] == pytest.approx(0.1, rel=0.05)
    # Within 25 % means a ratio under 1 / 0.75, which is 0.253 standard deviations above 1.3.
    assert published["share_within_25_percent"] == pytest.approx(0.6, abs=3 * np.sqrt(0.6 * 0.4 / 1200))
    assert (published["share_under_predicted"], calibrated["share_under_predicted"]) == pytest.approx(
        (1, 0.5), abs=0.02
    )
    impacts = [row["bias"] for row in rows if row["method"] == "klammer" and row["in_range"]]
    assert impacts == pytest.approx([(made.K / made.K_RFH) / (0.2 / 0.8), 1], rel=0.02)

    ranking = rank_methods(rows)["Force on a wall"]
    assert any(re.match("linear-wall is typically 2[234]% too low", sentence) for sentence in ranking)
    # d/L is 0.11, under Miche and Rundgren's 0.132.
    assert ranking[-1].startswith("miche-rundgren is outside its range for every event")


def test_events_out_of_range_are_counted_apart():
    tests = [wall_test(seed, count=20) for seed in range(2)]
    for test in tests:
        test.events["chosen_rise_time_s"] = 0.03
    tests[0].events.loc[:5, "chosen_rise_time_s"] = 1.0
    rows = [row for row in scores(held_out(tests), "all") if row["method"] == "klammer"]
    assert [(row["in_range"], row["count"]) for row in rows] == [(True, 17), (True, 17), (False, 3), (False, 3)]


def test_a_test_with_no_like_other_has_no_calibrated_prediction():
    table = held_out([wall_test(0), wall_test(1), wall_test(2, rise_time="onset")])[KLAMMER]
    assert np.array_equal(np.isnan(table["calibrated"]), table["test"] == 2)
    alone = [row for row in scores(held_out([wall_test(0)]), "all") if row["coefficients"] == "calibrated"]
    assert alone and all(row["count"] == 0 and "No other test" in row["note"] for row in alone)
