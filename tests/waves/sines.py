"""Synthetic gauges whose spectra are single lines, so that every result has a closed form."""

import numpy as np

from flumeloads.pipeline.waves.gauges import Trace
from flumeloads.pipeline.waves.spectra import FourierBasis
from flumeloads.theory import wave_number

BASIS = FourierBasis(0.0, 0.1, 1200, 2.0)
"""Sixty periods of 20 samples. Its transform has 2,880 samples, so line n has n / 288 Hz."""
PEAK = 144
TIME_S = 0.1 * np.arange(1200)


def number(line=PEAK, depth_m=1.0):
    return float(wave_number(288 / line, depth_m)) if line else 0.0


def group_speed(frequency_hz, depth_m):
    """dω/dk by a central difference."""
    above, below = (wave_number(1 / (frequency_hz + step), depth_m) for step in (1e-5, -1e-5))
    return 4e-5 * np.pi / (above - below)


def wave(amplitude, line=PEAK):
    return np.real(amplitude * np.exp(2j * np.pi * line / 288 * TIME_S))


def trace(x_m, lines=None, depth_m=1.0, *, name="G", gap=slice(0), active=slice(None)):
    """`lines` gives the complex amplitude of each line. Line 0 is a level that no spacing of gauges resolves."""
    amplitudes, moving = np.zeros(1441, complex), np.zeros(1200, bool)
    for line, amplitude in (lines or {PEAK: 0.05}).items():
        amplitudes[line] = 1440 * amplitude
    elevation = np.fft.irfft(amplitudes)[:1200]
    moving[active], elevation[gap] = True, np.nan
    return Trace(name, x_m, depth_m, elevation, moving & ~np.isnan(elevation), amplitudes)


def row(positions_m, incident=None, reflected=None, depth_m=1.0, name="G", **options):
    """Gauges in I exp(−ikx) + R exp(ikx), with I and R by line."""
    incident, reflected = incident or {PEAK: 0.05}, reflected or {}

    def lines(x_m):
        turns = {line: np.exp(-1j * number(line, depth_m) * x_m) for line in incident}
        return {line: incident[line] * turn + reflected.get(line, 0) / turn for line, turn in turns.items()}

    return tuple(trace(x, lines(x), depth_m, name=f"{name}{i}", **options) for i, x in enumerate(positions_m))


def partly_unresolved(share):
    return {PEAK: 0.05 * np.sqrt(1 - share), 0: 0.05 * np.sqrt(share)}
