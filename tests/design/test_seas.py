"""Programmes of synthetic stored tests: which are repeats, which sea governs, and return periods."""

import numpy as np
import pytest
from built_designs import codes, designed, ideal, law, wall
from scipy.optimize import brentq

from flumeloads.pipeline import InputError

NOMINAL = {"height_m": 0.2, "period_s": 2.2}


def water(depth_m):
    return {"water": {"depth_m": depth_m, "foot_z_m": -depth_m}}


@pytest.mark.parametrize(
    ("first", "second", "repeats"),
    [
        ({}, {"hm0": 0.208, "more": water(1.005)}, True),
        ({}, {"hm0": 0.215}, False),
        ({}, {"more": water(1.03)}, False),
        ({}, {"freeboard_m": 0.4}, False),
        ({}, {"more": {"record": {"simulated": True}}}, False),
        ({"stated": NOMINAL}, {"stated": NOMINAL, "hm0": 0.12}, False),
        ({"stated": NOMINAL, "hm0": None}, {"stated": NOMINAL, "hm0": None}, False),
        ({"stated": {"sea_state": "S"}, "hm0": None}, {"stated": {"sea_state": "S"}, "hm0": None}, True),
        ({"stated": {"sea_state": "S"}}, {"stated": {"sea_state": "T"}}, False),
        ({"scale": {"length": 20}}, {"scale": {"length": 10}, "size": 2.0}, True),
    ],
)
def test_repeats_agree_in_their_measured_waves_or_share_a_name(first, second, repeats):
    calm = np.linspace(100, 300, 460)
    design = designed(wall(ideal(40), calm, **first), wall(ideal(40), calm, name="b", **second))
    assert design.tables["sea_states"]["waves"].tolist() == ([1000] if repeats else [500, 500])


def test_models_of_one_prototype_at_two_scales_give_its_law():
    peaks = ideal(90)
    tests = wall(peaks[:45], scale={"length": 20}), wall(peaks[45:], name="b", size=2.0, scale={"length": 10})
    assert designed(*tests).summary["force_n_per_m"] == pytest.approx(400 * law(0.996), rel=0.03)


def test_unlike_tests_under_one_name_are_serious():
    named = {"sea_state": "S"}
    design = designed(wall(ideal(40), stated=named), wall(ideal(40) / 3, name="b", hm0=0.1, stated=named))
    assert design.summary["governing_sea_state"] == "S" and "sea_state_mixed" in codes(design, "serious")


@pytest.mark.parametrize(
    ("other", "serious"),
    [
        (wall(ideal(200) / 2, name="b", hm0=0.12), set()),
        (wall([], ideal(200) / 9, name="b", hm0=0.05), set()),
        (wall([900.0], ideal(200) / 9, name="b", more=water(1.2)), {"impacts_unseen"}),
        (wall([], ideal(5) / 50, name="b", hm0=0.05), set()),
        (wall(ideal(5) * 9, name="b", hm0=0.3), {"sea_not_designed"}),
        (wall(ideal(30), name="b", hm0=0.3, columns={"peak_force_n_per_m": np.nan}), {"sea_not_designed"}),
    ],
)
def test_another_sea_never_lowers_the_design_and_is_serious_if_it_might_govern(other, serious):
    alone, design = (designed(wall(ideal(60)), *more, storm_waves=200) for more in ((), (other,)))
    assert design.summary["force_n_per_m"] == alone.summary["force_n_per_m"]
    assert codes(design, "serious") - {"design_uncertain"} == serious
    assert set(design.tables["sea_states"]["sea_state"]) == {"a", "b"}


def test_the_sea_with_the_largest_force_governs_whatever_its_waves():
    design = designed(wall(ideal(60), hm0=0.3), wall(2 * ideal(60), name="b"))
    assert design.summary["governing_sea_state"] == "b"
    assert design.summary["sample"]["over_largest_measured"] == design.summary["force_n_per_m"] / (2 * ideal(60).max())


def test_a_return_period_sums_the_seas_and_counts_the_hours_of_repeats_once():
    """Σ ν S(F) = 1/R with the known laws, and 1,800 waves an hour."""

    def rates(force):
        return np.array(
            [1800 * hours * np.exp(-(np.log(force / size) ** 3)) for hours, size in ((0.2, 1000), (2, 750))]
        )

    rare, common = {"hours_per_year": 0.2}, {"hours_per_year": 2.0}
    peaks = ideal(600)
    repeats = wall(peaks[:300], stated=rare), wall(peaks[300:], name="b", stated=rare)
    design = designed(*repeats, wall(0.75 * peaks, name="c", hm0=0.15, stated=common), return_years=0.5)
    force = brentq(lambda force: rates(force).sum() - 2, 2000, 20_000)
    assert design.summary["force_n_per_m"] == pytest.approx(force, rel=0.02)
    assert design.tables["sea_states"]["risk_share"].tolist() == pytest.approx(rates(force) / 2, abs=0.05)
    assert not codes(design, "serious")


@pytest.mark.parametrize(
    ("hours", "other", "serious"),
    [(50, 1, {"rarer_seas_untested", "design_uncertain"}), (0.5, 50, set()), (0.5, None, {"sea_not_designed"})],
)
def test_a_return_period_says_what_the_tested_seas_cannot_tell(hours, other, serious):
    mild = wall(ideal(100) / 9, name="b", hm0=0.1, stated={"hours_per_year": other})
    design = designed(wall(ideal(100), stated={"hours_per_year": hours}), mild, return_years=1)
    assert codes(design, "serious") == serious


@pytest.mark.parametrize(("flag", "count"), [("corrected", 40), ("included", 40), (None, 80)])
def test_a_record_counts_once_though_one_of_its_runs_was_changed_by_hand(flag, count):
    first, second = wall(ideal(40)), wall(ideal(40))
    second.events.loc[7, ["peak_time_s", "flags"]] = second.events["peak_time_s"][7] + 0.5, flag
    assert designed(first, second).summary["sample"]["count"] == count


@pytest.mark.parametrize(("other", "words"), [({"scale": {"length": 2}}, "scale"), ({"kind": "caisson"}, "caisson")])
def test_a_mixed_campaign_is_refused(other, words):
    with pytest.raises(InputError, match=words):
        designed(wall(ideal(40)), wall(ideal(40), name="b", **other))
