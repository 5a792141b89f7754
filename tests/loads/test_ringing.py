"""Synthetic sines, whose frequency and amplitude are known. A wave lasts 2 s."""

import numpy as np
import pytest
from built import signals_of
from loads.parts import codes, near

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.ringing import Ringing, find_ringing, report_ringing


def sine(harmonic, samples=128, waves=3):
    return np.sin(2 * np.pi * harmonic * np.arange(round(waves * samples)) / samples)


def found(force, samples=128):
    signals = signals_of(force, samples / 2, "force")
    return find_ringing(signals.reader([0]), signals, 2.0)


@pytest.mark.parametrize("harmonic", [7, 20, 20.2, 41])
def test_a_ringing_under_the_waves_has_its_own_frequency_and_amplitude(harmonic):
    ringing = found(500 + 100 * sine(1) + 7 * sine(harmonic))
    assert ringing.frequency_hz == near(harmonic / 2, abs=0.015)
    assert ringing.amplitude == near(7, rel=0.01)


def test_a_missing_sample_does_not_hide_it():
    assert found(np.append(np.nan, sine(20)[1:])).frequency_hz == near(10, abs=0.01)


def test_the_waves_own_harmonics_are_no_ringing():
    """A blow has a flat spectrum, which stands for the noise."""
    blow = np.arange(384) % 128 == 64
    assert found(blow + 100 * sine(1) + 30 * sine(2) + 10 * sine(3)) is None
    assert found(blow + 30 * sine(4)) is None
    assert found(blow + 30 * sine(5)).frequency_hz == near(2.5, abs=0.01)


@pytest.mark.parametrize(("amplitude", "matters"), [(0.2, False), (5, True)])
def test_a_faint_ringing_is_no_finding(amplitude, matters):
    assert report_ringing(Ringing(11.0, amplitude), np.append(-np.arange(101.0), np.nan), log := Log()) == matters
    assert codes(log) == ["ringing"] * matters
    assert [step["frequency_hz"] for step in log.steps] == [11] * matters


def test_noise_and_a_record_shorter_than_a_wave_show_no_ringing():
    assert found(sine(1, waves=30) + np.random.default_rng(0).normal(0, 0.1, 3840)) is None
    assert found(sine(20, waves=0.9)) is None
