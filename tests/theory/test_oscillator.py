"""Expected values are closed forms of the single oscillator, or scipy's simulation of it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lsim

from flumeloads.theory import InputError, dynamic_load_factor, triangle_load_factor


@pytest.mark.parametrize("damping", [0, 0.05, 0.5, 0.95])
def test_a_step(damping):
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    assert dynamic_load_factor([0, 1000.3], [-7, -7], 1, damping) == pytest.approx(1 + overshoot)


@pytest.mark.parametrize("duration", [1e-7, 0.01, 0.2, 0.5])
def test_a_short_rectangle(duration):
    expected = pytest.approx(2 * np.sin(np.pi * duration))
    assert dynamic_load_factor([0, duration], [1, 1], 1) == expected
    assert dynamic_load_factor([-1, 0, 0, duration, duration, 3], [0, 0, 1, 1, 0, 0], 1) == expected


def test_a_ramp_to_a_plateau_as_a_spectrum():
    periods = np.array([1e-4, 0.013, 0.4, 1, 2.7])
    factors = dynamic_load_factor([0, 1, 20, 1e6], [0, 1, 1, 0], periods)
    np.testing.assert_allclose(factors, 1 + np.abs(np.sinc(1 / periods)), rtol=1e-5)


def test_the_triangles_limits():
    assert triangle_load_factor(1e-4, 3e-4, 1) == pytest.approx(np.pi * 3e-4, rel=1e-5)  # Impulse times ω.
    assert triangle_load_factor(1e3, 3e3, 0.7) == pytest.approx(1, rel=1e-3)
    assert triangle_load_factor(1e-9, 1e5, 1) == pytest.approx(2, rel=1e-4)


@given(seed=st.integers(0, 1000), period=st.floats(0.1, 3), damping=st.sampled_from([0, 0.03, 0.4]))
def test_an_uneven_synthetic_history_against_a_simulation(seed, period, damping):
    random = np.random.default_rng(seed)
    time = np.sort(random.choice(1000, 12, replace=False)) / 1000
    force = np.concatenate([[0], random.normal(size=10), [0]])
    grid, omega = np.arange(0, 1 + period * 1.1, 0.001), 2 * np.pi / period
    response = lsim(([omega**2], [1, 2 * damping * omega, omega**2]), np.interp(grid, time, force), grid)[1]
    simulated = np.abs(response).max() / np.abs(force).max()
    assert dynamic_load_factor(time, force, period, damping) == pytest.approx(simulated, rel=1e-3)


def test_sampling_a_triangle_changes_nothing():
    time = np.linspace(0, 0.3, 3001)
    sampled = dynamic_load_factor(time, np.interp(time, [0, 0.05, 0.3], [0, 9, 0]), 0.11, 0.05)
    assert triangle_load_factor(0.05, 0.3, 0.11, 0.05) == pytest.approx(sampled)


@pytest.mark.parametrize(
    ("time", "force", "message"),
    [([0, 2, 1], [0, 1, 0], "backwards"), ([0, 1], [1, np.nan], "gaps"), ([0, 1], [0, 0], "zero"), ([0], [1], "two")],
)
def test_a_broken_history_is_refused(time, force, message):
    with pytest.raises(InputError, match=message):
        dynamic_load_factor(time, force, 1)
