"""Synthetic sines, pulses and drifts, whose periods are built in."""

import numpy as np
import pytest

from flumeloads.pipeline.signals.time_scale import load_time_scale, time_scale

STEP_S = 0.01
TIME_S = np.arange(6000) * STEP_S
WAVES = np.sin(2 * np.pi * TIME_S / 1.6)
GROUP = WAVES * np.exp(-(((TIME_S - 30) / 3) ** 2))


@pytest.mark.parametrize(
    "series",
    [
        WAVES + 40,
        np.pad(WAVES[:800], 30_000),
        GROUP + 0.5 * np.exp(-TIME_S / 20),
        WAVES + TIME_S / 6,
        WAVES + 0.7 * np.sin(2 * np.pi * TIME_S / 15),
        WAVES + 4 * np.sin(2 * np.pi * 8 * TIME_S),
        WAVES + 12 * (TIME_S % 1.6 < 0.03),
    ],
    ids=["offset", "long still water", "curved drift", "straight drift", "seiche", "vibration", "impacts"],
)
def test_the_period_is_that_of_the_waves(series):
    assert time_scale(series, STEP_S, oscillating=True, depth_m=0.6).period_s == pytest.approx(1.6, rel=0.05)


def test_a_sine_is_regular_and_a_random_sea_is_not():
    random, frequency_hz = np.random.default_rng(0), np.linspace(0.4, 0.9, 60)[:, None]
    sea = np.sin(2 * np.pi * (frequency_hz * TIME_S + random.random((60, 1)))).sum(axis=0)
    assert [time_scale(each, STEP_S, oscillating=True).regular for each in (WAVES, sea)] == [True, False]


def test_a_peaked_crest_has_a_shorter_load_period():
    """A half sine of 0.5 s in every 1.6 s lasts as long as the crest of a sine of 1 s."""
    scale = time_scale(np.sin(np.pi * np.minimum(TIME_S % 1.6 / 0.5, 1)), STEP_S, oscillating=True)
    assert (scale.period_s, scale.load_period_s) == pytest.approx((1.6, 1.0), rel=0.1)


def test_a_record_of_one_load_has_twice_its_length_as_period():
    load = np.sin(np.pi * np.clip((TIME_S[:160] - 0.4) / 0.9, 0, 1))
    assert time_scale(load, STEP_S, oscillating=True).load_period_s == pytest.approx(1.8, rel=0.04)


@pytest.mark.parametrize(
    ("gauges_s", "stated_s", "period_s"), [(1.5, 1.7, 1.5), (None, 1.7, 1.7), (None, 16, 1.6), (None, None, 1.6)]
)
def test_the_gauges_come_first_and_then_a_case_that_the_load_does_not_belie(gauges_s, stated_s, period_s):
    assert load_time_scale(WAVES, STEP_S, True, 0.6, gauges_s, stated_s).period_s == pytest.approx(period_s, rel=0.01)


def test_a_stated_period_outranks_a_far_larger_slow_motion():
    load = WAVES + 3 * np.sin(2 * np.pi * TIME_S / 20)
    assert load_time_scale(load, STEP_S, True, 0.6, None, 1.7).period_s == 1.7


@pytest.mark.parametrize("series", [np.ones(50), np.array([1.0, -1, 1]), np.full(50, np.nan)])
def test_what_holds_no_wave_is_not_regular(series):
    assert not time_scale(series, STEP_S, oscillating=True).regular


def test_a_sea_that_the_wavemaker_repeats_keeps_the_period_of_its_waves():
    frequencies_hz, time_s = np.arange(20, 46) / 60, np.arange(0, 240, 0.05)
    sea = np.cos(2 * np.pi * (np.outer(time_s, frequencies_hz) + np.random.default_rng(0).random(26))).sum(axis=1)
    scale = time_scale(sea, 0.05, oscillating=True)
    assert (scale.period_s, scale.regular) == (pytest.approx(1 / frequencies_hz.mean(), rel=0.15), False)
