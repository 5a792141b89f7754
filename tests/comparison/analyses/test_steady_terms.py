"""Synthetic waves 3 s and 12 m long, so low that the stream function must give linear theory's closed forms."""

import numpy as np
import pytest
from comparison.studies import NAN, PILE, event, event_table, lacks, loads, near, setting, study, warns

from flumeloads.pipeline.comparison.analyses import kinematics as module
from flumeloads.pipeline.comparison.analyses.kinematics import _crest_time, steady_terms
from flumeloads.pipeline.comparison.analyses.study import Surface

K, SIGMA, AMPLITUDE_M = np.pi / 6, 2 * np.pi / 3, 0.001
DEPTH_M = np.arctanh(SIGMA**2 / (9.81 * K)) / K
TIME_S = np.arange(300) / 20
PHASE = SIGMA * (TIME_S - 4.3)


@pytest.fixture
def pile(monkeypatch):
    def build(ahead_m=2.0, structure=PILE, depth_m=DEPTH_M, **columns):
        """Three waves, from 3 to 12 s, whose force peaks ahead of their crests."""
        surface = ahead_m is not None and Surface(AMPLITUDE_M * np.cos(PHASE + K * ahead_m), ahead_m, "a gauge")
        monkeypatch.setattr(module, "surface_at_body", lambda _: surface or None)
        return study(
            event_table(3, **{"wave_height_m": 2 * AMPLITUDE_M, "wave_period_s": 3.0} | columns),
            setting(structure, depth_m=depth_m),
            each=[event(60 * n, 60 * n + 60, peak_s=3 * n + 0.7) for n in (1, 2, 3)],
            loads=loads(TIME_S),
        )

    return build


def known_waves(terms):
    return np.isfinite(terms.drag_n[60:240:60]).tolist()


@pytest.mark.parametrize("ahead_m", [0.0, 2.0, -5.0])
def test_the_terms_of_a_low_wave_are_the_linear_ones_with_its_crest_carried_to_the_pile(pile, ahead_m):
    terms, kd = steady_terms(given := pile(ahead_m), np.ones(3, bool)), K * DEPTH_M
    cos, sin, speed = np.cos(PHASE[60:240]), np.sin(PHASE[60:240]), AMPLITUDE_M * SIGMA / np.sinh(kd)
    drag_n = 1000 * 0.4 / 2 * speed**2 * (np.sinh(2 * kd) / (4 * K) + DEPTH_M / 2)
    inertia_n = 1000 * np.pi * 0.04 * 9.81 * AMPLITUDE_M * np.tanh(kd)
    assert terms.drag_n[60:240] / drag_n == near(cos * np.abs(cos), abs=0.003)
    assert terms.inertia_n[60:240] / inertia_n == near(-sin, abs=0.003)
    assert terms.velocity_m_s[60:240] / (speed * np.cosh(kd)) == near(cos, abs=0.003)
    assert np.isnan(terms.drag_n[[59, 240]]).all() and terms.source == "a gauge" and given.log.warnings == []


@pytest.mark.parametrize("column", ["wave_height_m", "wave_period_s"])
def test_only_chosen_events_with_a_wave_of_their_own_have_terms(pile, column):
    given = pile()
    given.events.loc[0, column] = 0
    assert known_waves(steady_terms(given, np.array([True, True, False]))) == [False, True, False]
    assert given.log.warnings == []


def test_waves_that_cannot_be_steady_are_counted_in_a_warning(pile):
    terms = steady_terms(given := pile(wave_height_m=[9, 2 * AMPLITUDE_M, 8]), np.ones(3, bool))
    assert known_waves(terms) == [False, True, False] and warns(given, "2 wave(s) cannot exist")


def test_waves_are_solved_to_three_digits_and_without_a_current(pile, monkeypatch):
    asked = []

    def solver(*wave):
        asked.append(wave)
        raise module.NoSteadyWave

    monkeypatch.setattr(module, "steady_wave", solver)
    steady_terms(pile(wave_height_m=0.12345, wave_period_s=0.56789), np.array([True, False, False]))
    assert asked == [(0.123, 0.568, DEPTH_M, 0)]


def test_the_crest_is_that_of_the_period_centred_on_it():
    """A lone wave, sought from a tenth of a period off."""
    time_s = np.arange(1000) / 100
    lone_m = np.cos(SIGMA * (time_s - 4.3)) * (np.abs(time_s - 4.3) <= 1.5)
    assert _crest_time(time_s, lone_m, 4.0, 3.0) == near(4.3, abs=0.003)
    assert np.isnan(_crest_time(time_s, lone_m, 1.4, 3.0))


def test_the_terms_say_what_they_lack(pile):
    chosen = np.ones(3, bool)
    assert lacks("Add a gauge", steady_terms, pile(None), chosen)
    assert lacks("Add a gauge", steady_terms, pile(NAN), chosen)
    assert lacks("diameter_m", steady_terms, pile(structure={"kind": "pile"}), chosen)
    assert lacks("stands in water", steady_terms, pile(depth_m=0.0), chosen)
