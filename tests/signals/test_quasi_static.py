"""Synthetic sines, steps and pulses, whose slow parts are built in."""

import numpy as np
import pytest
from signals.pieces import placed, sine

from flumeloads.pipeline.signals.quasi_static import find_impulsive, large_load, quasi_static


@pytest.mark.parametrize(
    "load",
    [sine(800, 200), np.abs(np.arange(800) % 200 - 100.0), np.repeat([0.0, 1], 400), 2 + sine(800, 10)],
    ids=["sine", "pointed crest", "bore", "vibration"],
)
def test_what_an_unbroken_wave_can_do_is_not_impulsive(load):
    assert not find_impulsive(load, 48)[100:-100].any()


def test_an_impact_on_a_crest_is_cut_out_and_the_sine_is_left():
    wave = 100 * sine(600, 200)
    load = placed(600, 245, 900 * np.exp(-np.arange(40) / 2), wave)
    assert quasi_static(load, 48)[50:-50] == pytest.approx(wave[50:-50], abs=2)


def test_the_second_hump_of_a_church_roof_is_its_quasi_static_maximum():
    load = np.tile(np.interp(np.arange(200), [20, 22, 26, 40, 70, 110], [0, 900, 200, 80, 120, 0]), 3)
    assert quasi_static(load, 48).max() == pytest.approx(120, rel=0.1)


def test_time_at_rest_does_not_lower_the_large_loads():
    assert large_load(np.pad(sine(400, 100), 4000)) == large_load(sine(400, 100)) == pytest.approx(1, rel=0.02)
