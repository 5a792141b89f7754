"""The fit to synthetic waves of eight samples, whose terms are 2 cos and 3 sin and so orthogonal."""

from dataclasses import replace

import numpy as np
import pytest
from comparison.studies import NAN, event, event_table, lacks, loads, near, period_of, setting, study, warns

from flumeloads.pipeline.comparison.analyses import morison_fit
from flumeloads.pipeline.comparison.analyses.kinematics import MorisonTerms
from flumeloads.pipeline.comparison.analyses.morison_fit import fit_morison

PHASE = np.arange(8) * np.pi / 4
DRAG, INERTIA, OTHER = 2 * np.cos(PHASE), 3 * np.sin(PHASE), np.cos(2 * PHASE)


@pytest.fixture
def pile(monkeypatch):
    def build(drag=(1, 1, 1), inertia=2.0, other=0.0, *, sizes=1.0, stops=None, diameter_m=0.4, case=None, **columns):
        count, options = len(drag), columns.pop("options", None)

        def series(factors, shape):
            return np.outer(np.broadcast_to(factors, count), shape).ravel()

        terms = MorisonTerms(series(sizes, DRAG), series(sizes, INERTIA), series(0.3, DRAG) + 5, "a gauge")
        monkeypatch.setattr(morison_fit, "morison_terms", lambda _: terms)
        monkeypatch.setattr(morison_fit, "steady_terms", lambda *_: replace(terms, drag_n=2 * terms.drag_n))
        force = series(drag, DRAG) + series(inertia, INERTIA) + series(other, OTHER)
        return study(
            event_table(count, **{"wave_height_m": 0.01, "wave_period_s": 3.0} | columns),
            setting({"kind": "pile", "diameter_m": diameter_m}, **{"whole_body": True} | (case or {})),
            options=options,
            each=[event(8 * n, (stops or {}).get(n, 8 * n + 8), peak=drag[n]) for n in range(count)],
            loads=loads(np.arange(8.0 * count), force, period_s=period_of(12)),
        )

    return build


def test_equal_waves_pool_to_the_mean_and_the_jackknife_gives_its_standard_error_with_one_percent_for_the_method(pile):
    drag, inertia = np.array([0.6, 1.5, 0.9, 1.2]), np.array([1.5, 2.5, 1.7, 1.9])
    found = fit_morison(given := pile(drag, inertia, 0.5, wave_period_s=[3, 3, 3, NAN]))
    variance = 4 * np.mean(drag**2) + 9 * np.mean(inertia**2) + 0.25
    expected = {"waves": 4, "explained_variance": (4 * 1.05**2 + 9 * 1.9**2) / variance, "in_range": True}
    for name, values, square in (("drag", drag, 4), ("inertia", inertia, 9)):
        mean, error = values.mean(), np.hypot(1.96 * values.std(ddof=1) / 2, 0.01 * values.mean())
        expected |= {f"{name}_coefficient": mean, f"{name}_share": square * mean**2 / variance}
        expected |= {f"{name}_coefficient_low": mean - error, f"{name}_coefficient_high": mean + error}
        assert found.event_columns[f"{name}_coefficient"] == near(values)
    assert {name: found.summary[name] for name in expected} == near(expected)
    assert found.event_columns["keulegan_carpenter"] == near(0.6 * np.array([3, 3, 3, period_of(12)]) / 0.4)
    history = [np.arange(8, 16), 1.5 * DRAG + 2.5 * INERTIA + 0.5 * OTHER, 1.05 * DRAG, 1.9 * INERTIA]
    assert near(np.array(history)) == found.tables["morison_fit"].to_numpy().T
    assert given.log.warnings == []


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_interval_needs_three_waves(pile, count):
    assert np.isfinite(fit_morison(pile([1] * count)).summary["drag_coefficient_low"]) == (count == 3)


@pytest.mark.parametrize(
    "first",
    [
        {"flags": ["clipped", None, None]},
        {"impulsive": [True, False, False]},
        {"breaking": ["at_pier", "seaward", "unbroken"]},
        {"sizes": [NAN, 1, 1]},
        {"sizes": [0, 1, 1]},
        {"stops": {0: 1}},
    ],
)
def test_only_valid_unbroken_waves_of_known_samples_are_fitted(pile, first):
    summary = fit_morison(pile((9, 1, 1), **first)).summary
    assert (summary["waves"], summary["drag_coefficient"]) == near((2, 1))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("share", [0.0199, 0.0201])
def test_a_term_under_two_percent_of_the_variance_fixes_no_coefficient_and_its_sign_is_no_doubt(pile, share, sign):
    found = fit_morison(given := pile([sign * 3 * np.sqrt(share / (1 - share))] * 3))
    assert np.isnan(found.event_columns["drag_coefficient"]).all() == (share < 0.02)
    assert warns(given, "drag term is too small") == (share < 0.02)
    assert warns(given, "do not rely") == (share > 0.02 and sign < 0)


@pytest.mark.parametrize("explained", [0.6, 0.95])
def test_a_fit_must_explain_most_of_the_variance(pile, explained):
    fit_morison(given := pile(other=np.sqrt(40 / explained - 40)))
    assert warns(given, "do not rely") == (explained < 0.8)


@pytest.mark.parametrize(("diameter_m", "slender"), [(0.599, True), (0.601, False), (2.39, False)])
def test_a_pile_over_a_twentieth_of_a_wavelength_is_fitted_with_a_warning(pile, diameter_m, slender):
    assert fit_morison(given := pile(diameter_m=diameter_m)).summary["in_range"] == slender
    assert warns(given, "outside Morison's range") != slender


@pytest.mark.parametrize(
    ("heights_m", "steep"),
    [([1.2, 1.2, 0.01, 0.01], 0), ([1.2, 1.2, 1.2, 0.01], 3), ([1.2, 1.2, 0.01], 2), ([1.2, 0, NAN], 0), ([1.2], 1)],
)
def test_linear_kinematics_are_doubted_where_over_half_of_the_waves_are_too_steep(pile, heights_m, steep):
    """A wave of 1.2 m in 3 m of water wets a fifth more of the pile than linear theory knows of."""
    fit_morison(given := pile([1] * len(heights_m), wave_height_m=heights_m))
    assert warns(given, "too steep") == bool(steep) == warns(given, f"{steep} of {len(heights_m)} waves")


def test_a_negative_coefficient_does_not_hide_that_the_waves_are_steep(pile):
    fit_morison(given := pile(inertia=-2.0, wave_height_m=1.5))
    assert warns(given, "3 of 3 waves are too steep")


@pytest.mark.parametrize(("kinematics", "drag", "words"), [("linear", 1, "linear"), ("stream_function", 0.5, "stream")])
def test_the_case_chooses_the_kinematics_and_the_stream_function_suits_steep_waves(pile, kinematics, drag, words):
    """The stand-in for the stream function has twice the drag term."""
    summary = fit_morison(given := pile(wave_height_m=1.2, options={"kinematics": kinematics})).summary
    assert summary["drag_coefficient"] == near(drag)
    assert words in summary["kinematics"] and summary["kinematics"].endswith("from a gauge")
    assert warns(given, "too steep") == (kinematics == "linear")


def test_the_fit_says_what_it_lacks(pile):
    assert not lacks("whole pile", fit_morison, pile(case={"from_swash": True}))
    assert not lacks("whole pile", fit_morison, pile(case={"whole_body": False}))
    assert not lacks("D/L is 0.20", fit_morison, pile(diameter_m=2.41))
    assert lacks("diameter_m", fit_morison, pile(diameter_m=None))
    assert lacks("stands in water", fit_morison, pile(case={"depth_m": 0.0}))
    assert lacks("non-breaking", fit_morison, pile(impulsive=True))
