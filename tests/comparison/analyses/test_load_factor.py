"""The dynamic load factor of synthetic pulses."""

import numpy as np
import pytest
from comparison.studies import NAN, Stub, event, event_table, lacks, loads, near, setting, study, warns

from flumeloads.pipeline.comparison.analyses.load_factor import load_factors, pulse_of

TIME_S = np.arange(82) / 100


def triangles(period_s=0.2, damping=None, events=None, from_swash=False, **more):
    """Isosceles triangles of 0.2 s, 30 and 50 high. The table's peaks are a quarter higher than the samples."""
    force = np.interp(TIME_S, [0.1, 0.2, 0.3, 0.5, 0.6, 0.7], [0, 30, 0, 0, 50, 0])
    each = [event(0, 41, peak=30, peak_s=0.2, start_s=0.1, end_time_s=0.25)]
    each.append(event(41, 82, peak=50, peak_s=0.6, start_s=0.5, end_time_s=0.65))
    case = setting({"natural_period_s": period_s, "damping_ratio": damping}, from_swash=from_swash)
    table = event_table(2, peak_force_n_per_m=[37.5, 62.5], **events or {})
    return study(table, case, each=each, loads=loads(TIME_S, force, **more))


def test_a_triangle_has_the_factors_of_the_undamped_shock_spectrum():
    """By Duhamel's integral, the swing after a short pulse of t_d is 2 sin² x / x, with x = π t_d / 2T."""
    found = load_factors(triangles(period_s=0.6))
    factor = 2 * np.sin(np.pi / 6) ** 2 / (np.pi / 6)
    assert found.event_columns["equivalent_static_force_n_per_m"] == near([30 * factor, 50 * factor], 1e-3)
    assert found.event_columns["dynamic_load_factor"] == near([0.8 * factor] * 2, 1e-3)
    assert [found.summary[name] for name in ("event", "natural_period_s", "damping_ratio")] == [2, 0.6, 0]
    periods_s, factors = found.tables["response_spectrum"].to_numpy().T
    assert periods_s == near(0.6 * 30.0 ** (np.arange(-20, 21) / 20))
    half = np.pi * 0.1 / periods_s[20:]
    assert factors[20:] == near(0.8 * 2 * np.sin(half) ** 2 / half, 1e-3)


@pytest.mark.parametrize(
    ("events", "known"),
    [
        ({"impulsive": [True, False]}, [True, False]),
        ({"impulsive": [True, False], "flags": ["clipped", None]}, [False, True]),
    ],
)
def test_the_sound_breakers_are_taken_and_without_any_every_sound_event(events, known):
    found = load_factors(triangles(events=events))
    assert np.isfinite(found.event_columns["dynamic_load_factor"]).tolist() == known
    assert found.summary["event"] == known.index(True) + 1


@pytest.mark.parametrize(
    ("force", "start_s", "end_s", "period_s", "times", "pulse"),
    [
        ([5, 5, -1, 4, 10, -2, 2.0, -3, 1], 2.5, 4, 0.5, [1.5, 2, 3, 4, 5, 5.5], [0, 4, 10, 0]),
        ([5, 5, -1, 4, 10, -2, 2.01, 0, -1], 2.5, 4, 9, [-3, 2, 3, 4, 5, 6, 7, 12], [0, 4, 10, -2, 2.01, 0]),
        ([5, 5, 1, 4, 10, -2, 1, 0.5, -1, 1], 3.5, 6, 2, [1, 3, 4, 5, 6, 7, 8, 10], [4, 10, -2, 1, 0.5, 0]),
        ([3, NAN, 1, 4, 10, 1, 1], NAN, NAN, 2, [-2, 0, 2, 3, 4, 5, 6, 8], [3, 1, 4, 10, 1, 1]),
        ([3, 2, 1, 4, 10, 1, 1], 0, NAN, 2, [-2, 0, 1, 2, 3, 4, 5, 6, 8], [3, 2, 1, 4, 10, 1, 1]),
        ([3, 2, 1, 4, 10], NAN, NAN, 2, [-2, 0, 1, 2, 3, 4, 6], [3, 2, 1, 4, 10]),
    ],
)
def test_a_pulse_lasts_until_it_stays_under_a_fifth_of_its_peak_and_is_ramped_at_both_ends(
    force, start_s, end_s, period_s, times, pulse
):
    one = event(0, len(force), peak=10, peak_s=4, start_s=start_s, end_time_s=end_s)
    found = pulse_of(loads(np.arange(len(force), dtype=float), force), one, period_s)
    assert [values.tolist() for values in found] == [times, [0, *pulse, 0]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"damping": None}, "without damping"),
        ({"rule": Stub(source="force_channels")}, "counted twice"),
        ({"from_swash": True}, "SWASH"),
        ({"period_s": 0.0999}, "under 10 samples"),
        ({"period_s": 0.1}, None),
    ],
)
def test_each_doubt_has_its_own_warning(changes, words):
    load_factors(given := triangles(**{"damping": 0.05} | changes))
    assert warns(given, words) and len(given.log.warnings) == 1 if words else given.log.warnings == []


def test_the_factor_says_what_it_lacks():
    assert not lacks("natural_period_s", load_factors, triangles(None))
    assert lacks("natural_period_s", load_factors, triangles(None, 0.05))
    assert lacks("load events", load_factors, triangles(events={"excluded": True}))
    assert lacks("needs a force", load_factors, triangles(has_force=False))
    assert lacks("neither clipped", load_factors, triangles(events={"flags": "gap"}))


@pytest.mark.parametrize(("period_s", "doubted"), [(0.2, False), (6.0, True)])
def test_a_left_out_load_over_the_equivalent_static_force_raises_a_caution(period_s, doubted):
    """The covered triangle's factor is 4/π at 0.2 s and about 0.1 at 6 s, so 37.5 N/m passes only the latter."""
    found = triangles(period_s, damping=0.0, events={"flags": ["clipped", None]})
    load_factors(found)
    assert any("Event 1 is left out" in text for text in found.log.warnings) == doubted
