import numpy as np

from flumeloads.theory import wave_number


def test_the_wave_number_inverts_the_dispersion_relation():
    k = np.logspace(-6, 6, 500) / 3
    period = 2 * np.pi / np.sqrt(9.81 * k * np.tanh(3 * k))
    np.testing.assert_allclose(wave_number(period, 3), k, rtol=1e-13)
