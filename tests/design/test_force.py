"""The design force of one sea, on synthetic samples of known laws."""

import runpy

import numpy as np
import pytest
from built_designs import codes, designed, ideal, law, said, wall
from places import CHECKOUT

from flumeloads.pipeline import InputError
from flumeloads.pipeline.design.force import Request

_STUDY = runpy.run_path(str(CHECKOUT / "benchmarks/design_coverage.py"))
KINDS, figures, trials, truth = (_STUDY[name] for name in ("KINDS", "figures", "trials", "truth"))


def standing(count):
    """Loads in proportion to Rayleigh's heights: one wave passes F with the chance exp[−(F / 300)²]."""
    return np.random.default_rng(1).permutation(300 * np.sqrt(-np.log(np.arange(1, count + 1) / (count + 1))))


def force_of(*tests, **request):
    summary = designed(*tests, **request).summary
    return np.array([summary[f"force{end}_n_per_m"] for end in ("_low", "", "_high")])


@pytest.mark.parametrize(("asked", "probability"), [({}, 0.996), ({"probability": 0.5}, 0.5)])
def test_a_probability_is_that_of_one_impact(asked, probability):
    low, force, high = force_of(wall(ideal(500), standing(500)), **asked)
    assert force == pytest.approx(law(probability), rel=0.02)
    assert low < law(probability) < high


def test_with_few_impacts_a_probability_is_that_of_one_wave():
    assert force_of(wall([], standing(500)))[1] == pytest.approx(300 * np.sqrt(np.log(250)), rel=0.04)


def test_a_storm_in_waves_or_hours_and_its_probability_give_one_force():
    """The waves come every 2 s in the model, and every 4 s at 1:4."""
    test = wall(ideal(100), standing(300), scale={"length": 4})
    test.tables["events"] = test.events.sample(frac=1, random_state=0, ignore_index=True)
    by_waves, probability = designed(test, storm_waves=900).summary, 1 - 4 * (1 - 0.5 ** (1 / 900))
    assert by_waves["force_n_per_m"] == pytest.approx(16 * law(probability), rel=0.03)
    for other in (designed(test, storm_hours=1).summary, designed(test, probability=probability).summary):
        for name in ("force_n_per_m", "probability", "equivalent_storm_waves", "equivalent_storm_hours"):
            assert other[name] == pytest.approx(by_waves[name], rel=1e-6)


def test_one_impact_more_changes_the_force_a_little():
    forces = [
        force_of(wall(ideal(count), standing(480 - count)), storm_waves=1000)[1] for count in (*range(6, 13), 59, 60)
    ]
    assert np.abs(np.diff(np.log(forces))[[0, 1, 2, 3, 4, 5, 7]]).max() < 0.07


def test_waves_that_do_not_break_govern_where_they_are_the_larger():
    force = force_of(wall(ideal(20) / 20, standing(480)), storm_waves=1000)[1]
    assert force == pytest.approx(300 * np.sqrt(np.log(0.96 * 1000 / np.log(2))), rel=0.05)


def test_a_few_low_loads_of_the_other_kind_do_not_widen_the_interval():
    alone, with_ramps = (force_of(wall(ideal(30), ramps)) for ramps in ([], [5.0, 60.0, 700.0]))
    assert with_ramps[2] < 1.3 * alone[2]


def test_clipped_peaks_count_as_lower_bounds():
    peaks = np.minimum(ideal(200), law(0.9))
    force = force_of(wall(peaks, columns={"flags": np.where(peaks == peaks.max(), "clipped", None)}))[1]
    assert force == pytest.approx(law(0.996), rel=0.1)
    assert force_of(wall(peaks))[1] < 0.85 * law(0.996)


def test_the_interval_covers_the_pareto_tail_and_the_seed_leaves_the_force():
    design = designed(test := wall(ideal(100), standing(300)))
    tail, model = design.tables["pareto_thresholds"].median(), design.summary["model"]
    assert (
        model["force_low_n_per_m"]
        <= tail["force_low_n_per_m"]
        < tail["force_high_n_per_m"]
        <= model["force_high_n_per_m"]
    )
    assert force_of(test, seed=5)[1] == model["force_n_per_m"]


@pytest.mark.parametrize(
    ("hm0", "impacts", "unseen"), [(0.2, 0, False), (0.215, 0, True), (0.1, 1, True), (None, 0, True)]
)
def test_few_impacts_are_serious_where_the_storms_highest_wave_could_break(hm0, impacts, unseen):
    """Eq. 12 gives 0.483 m for 2.2 s in 1 m, and Rayleigh's highest of 1,000 passes 0.8 of it at Hm0 = 0.208 m."""
    design = designed(wall([3000.0] * impacts, standing(500), hm0=hm0), storm_waves=1000)
    assert codes(design) & {"impacts_unseen", "far_from_breaking"} == {
        "impacts_unseen" if unseen else "far_from_breaking"
    }
    assert bool(codes(design, "serious")) == unseen
    assert ("up to 6 impacts" in said(design)) == (unseen and not impacts), "3 in 500 waves"


def test_the_reach_ends_at_25_times_the_sample_and_the_refusal_counts_the_waves():
    assert force_of(wall(ideal(40), standing(120)), probability=0.999)[1]
    with pytest.raises(InputError, match=r"at least 160 waves, which would give 40 impacts.* 0\.9989"):
        designed(wall(ideal(39), standing(117)), probability=0.999)


def test_an_interval_over_a_factor_of_ten_is_serious():
    assert "design_uncertain" in codes(designed(wall(ideal(20) ** 4 / 1e9)), "serious")


def test_a_load_far_above_the_law_of_its_kind_is_serious():
    assert codes(designed(wall([], np.append(standing(300), 3000.0), hm0=0.1)), "serious") == {"design_uncertain"}


def test_repeats_that_differ_widen_the_interval():
    def width(step):
        tests = [wall(ideal(100) * step**n, name=str(n)) for n in range(6)]
        low, _, high = force_of(*tests, probability=0.5)
        return np.log(high / low)

    assert width(1.2) > 2 * width(1.001)


def test_the_mean_of_regular_waves_has_students_interval():
    test = wall([], [99.0, 101] * 3, columns={"peak_time_s": 2.0 * np.arange(6)})
    assert force_of(test)[1:] == pytest.approx([100, 100 + 2.571 * (1.2 / 6) ** 0.5], rel=1e-5)


@pytest.mark.parametrize(("kind", "widest"), [("common impacts", 4), ("standing waves, far from breaking", 1.6)])
def test_the_interval_holds_the_truth_of_irregular_seas(kind, widest):
    answers = trials(KINDS[kind], 12, truth(KINDS[kind], 100))
    found = figures(answers[~answers["serious"]])
    assert answers["serious"].mean() <= 0.2 and found["holds"] >= 90 and found["high over low"] < widest


def test_seas_with_rare_impacts_get_a_serious_finding():
    assert trials(KINDS["rare impacts"], 4, 1.0)["serious"].all()


@pytest.mark.parametrize(
    "bad",
    [
        *({"probability": p} for p in (0, 1, 99, np.nan, "0.9")),
        *({"storm_waves": n} for n in (0, 1.5, 10**9 + 1)),
        *({name: value} for name in ("storm_hours", "return_years") for value in (0, np.nan, np.inf, "3")),
        {"probability": 0.9, "storm_waves": 10},
        {"storm_hours": 3, "return_years": 10},
        {"seed": -1},
    ],
)
def test_a_bad_request_is_refused(bad):
    with pytest.raises(InputError):
        Request(**bad)
