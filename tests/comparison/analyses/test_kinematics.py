"""Morison's terms under a synthetic linear wave, 12 m long in 3 m of water, at a pile of 0.4 m at x = 10 m."""

import numpy as np
import pytest
from comparison.studies import NAN, channel, lacks, loads, near, period_of, setting, signals, study

from flumeloads.pipeline.comparison.analyses.kinematics import _source, morison_terms

K, PERIOD_S = np.pi / 6, period_of(12)
SIGMA, TIME_S = 2 * np.pi / PERIOD_S, np.arange(480) * PERIOD_S / 40
SPEED = 0.1 * SIGMA / np.sinh(3 * K)  # at the bed
PHASE = SIGMA * (TIME_S - TIME_S.mean())
WAVE = np.sin(PHASE)


def pile(*channels, time_s=TIME_S, diameter_m=0.4, **case):
    return study(
        case=setting({"kind": "pile", "diameter_m": diameter_m}, **case),
        signals=signals(time_s, *channels),
        loads=loads(time_s, period_s=PERIOD_S),
    )


@pytest.mark.parametrize("foot_m", [3.0, 2.5])
@pytest.mark.parametrize(
    ("channels", "ahead_m"),
    [
        ([channel("elevation", 5 + 0.1 * WAVE, x_m=9)], 1),
        ([channel("velocity", SPEED * np.cosh(2.5 * K) * WAVE, x_m=10.7, z_m=-0.5)], -0.7),
        ([channel("elevation", WAVE), channel("velocity", SPEED * np.cosh(2.5 * K) * WAVE, z_m=-0.5)], 0),
    ],
)
def test_the_terms_are_the_integrals_of_linear_theory_from_the_foot_to_still_water(channels, ahead_m, foot_m):
    terms, middle = morison_terms(pile(*channels, foot_depth_m=foot_m)), slice(200, 280)
    sine, cosine = np.sin(PHASE - K * ahead_m), np.cos(PHASE - K * ahead_m)
    cosh = (np.sinh(3 * K) - np.sinh((3 - foot_m) * K)) / K
    cosh_squared = foot_m / 2 + (np.sinh(6 * K) - np.sinh(2 * (3 - foot_m) * K)) / (4 * K)
    for found, size, shape in (
        (terms.velocity_m_s, SPEED * np.cosh(3 * K), sine),
        (terms.drag_n, 200 * SPEED**2 * cosh_squared, sine * np.abs(sine)),
        (terms.inertia_n, 1000 * np.pi * 0.04 * SIGMA * SPEED * cosh, cosine),
    ):
        assert found[middle] / size == near(shape[middle], abs=0.005)


def test_the_last_submerged_meter_that_moves_is_taken_and_its_gain_is_at_most_twenty():
    heights = {"first": -1, "bed": -3, "buried": -3.01, "surface": 0, "dry": 0.5, "nowhere": None}
    meters = [channel("velocity", WAVE, name, z_m=z_m) for name, z_m in heights.items()]
    _, ahead_m, gain, source = _source(pile(*meters, channel("velocity", 0, z_m=-1)), 3.0)
    assert (ahead_m, source) == (0, "the current meter bed")
    assert gain(None, np.arccosh([2, 19.9, 20.1]) / 3) == near([2, 19.9, 20])


def test_the_terms_say_what_they_lack():
    gauge = channel("elevation", WAVE, x_m=10)
    assert lacks("waves at the pile", morison_terms, pile(channel("elevation", WAVE)))
    assert lacks("diameter_m", morison_terms, pile(gauge, diameter_m=None))
    assert lacks("stands in water", morison_terms, pile(gauge, depth_m=0.0))


def test_the_drag_is_unknown_within_a_period_of_an_end_or_a_gap():
    holed = np.where(np.arange(480) == 200, NAN, WAVE)
    known = np.isfinite(morison_terms(pile(channel("elevation", holed, x_m=10))).drag_n)
    assert np.flatnonzero(known).tolist() == [*range(41, 160), *range(241, 439)]
    time_s = TIME_S + (np.arange(480) >= 200)
    assert np.isnan(morison_terms(pile(channel("elevation", WAVE, x_m=10), time_s=time_s)).drag_n[200])


def test_a_gauges_noise_is_not_raised_into_the_acceleration():
    noise = np.random.default_rng(0).normal(0, 0.02, 480)
    clean, noisy = (morison_terms(pile(channel("elevation", WAVE + n, x_m=10))).inertia_n[40:-40] for n in (0, noise))
    assert np.std(noisy - clean) < 0.02 * np.std(clean)
