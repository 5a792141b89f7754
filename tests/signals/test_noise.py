"""Synthetic normal noise of known size."""

import numpy as np
import pytest
from built import signals_of
from signals.flume import noise

from flumeloads.pipeline.signals.noise import noise_floor, noise_level

WAVE = 500 * np.sin(np.arange(9000) / 200)


@pytest.mark.parametrize("resting", [0, 6000])
def test_noise_gives_its_standard_deviation_under_a_slow_wave_and_beside_an_exact_rest(resting):
    values = np.append(np.zeros(resting), (WAVE + noise(WAVE, 3))[resting:])
    assert noise_floor(signals_of(values)).noise == pytest.approx([3], rel=0.06)


def test_a_converters_step_is_the_resolution_and_about_half_of_it_is_noise():
    floor = noise_floor(signals_of(8 * (WAVE / 8).round()))
    assert (floor.resolution[0], floor.noise[0]) == (8, pytest.approx(4.5, abs=0.5))


def test_the_level_also_sees_noise_that_an_amplifier_has_filtered():
    values = WAVE + np.convolve(noise(WAVE, 3), np.full(4, 0.5), "same")
    level = noise_level(lambda start, stop: values[None, start:stop], 0, len(values), 400 * np.pi)
    assert level == pytest.approx([3], rel=0.1)
