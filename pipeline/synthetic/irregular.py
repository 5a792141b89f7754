"""The true peaks of a synthetic irregular sea on a wall, wave by wave and without signals.

The sea is Gaussian with a JONSWAP spectrum, so it has groups, and each realisation has its own Hm0. The law of the
impacts is made up: it tests the statistics of a design, and says nothing about real waves.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.fft import next_fast_len
from scipy.special import expit

from flumeloads.pipeline.synthetic.settings import DENSITY_KG_M3
from flumeloads.theory import GRAVITY, wave_number

_SAMPLES_PER_PERIOD = 24


@dataclass(frozen=True)
class IrregularSea:
    hm0_m: float = 0.15
    peak_period_s: float = 2.0
    depth_m: float = 0.5
    reflection: float = 0.85
    peak_enhancement: float = 3.3
    breaking_height_m: float = np.inf
    """Half the waves of this height break, and the odds grow e-fold with each tenth more."""
    impulsive_force: float = 7.0
    """The median of a breaking wave's impulsive part, over ρ g H²."""
    impulsive_scatter: float = 0.45
    """The standard deviation of its logarithm."""

    def waves(self, count: int, seed: int) -> pd.DataFrame:
        """So many waves between downward zero crossings, with the columns of a run's events."""
        random, step_s = np.random.default_rng(seed), self.peak_period_s / _SAMPLES_PER_PERIOD
        size = next_fast_len((count + 20) * _SAMPLES_PER_PERIOD, real=True)
        relative = np.fft.rfftfreq(size, step_s)[1 : 3 * size // _SAMPLES_PER_PERIOD] * self.peak_period_s
        peaked = np.exp(-(((relative - 1) / np.where(relative < 1, 0.07, 0.09)) ** 2) / 2)
        spectrum = relative**-5 * np.exp(-1.25 * relative**-4) * self.peak_enhancement**peaked
        amplitudes = self.hm0_m / 4 * np.sqrt(spectrum / spectrum.sum()) * size / 2
        amplitudes = amplitudes * (random.standard_normal((relative.size, 2)) @ [1, 1j])
        number = np.asarray(wave_number(self.peak_period_s / relative, self.depth_m))
        elevation, submerged = (
            np.fft.irfft(np.append(0, amplitudes * gain), size) for gain in (1, np.tanh(number * self.depth_m) / number)
        )
        starts = np.flatnonzero((elevation[:-1] > 0) & (elevation[1:] <= 0))[: count + 1]
        crest, trough = (extreme.reduceat(elevation, starts)[:-1] for extreme in (np.maximum, np.minimum))
        height, standing, weight = crest - trough, 1 + self.reflection, DENSITY_KG_M3 * GRAVITY
        # Linear theory under still water, and hydrostatic pressure up to the crest.
        force = standing * submerged + np.maximum(standing * elevation, 0) ** 2 / 2
        slow = weight * np.maximum(np.maximum.reduceat(force, starts)[:-1], crest**2 / 2)
        breaks = random.random(count) < expit(10 * (height / self.breaking_height_m - 1))
        impulsive = self.impulsive_force * weight * height**2 * random.lognormal(0, self.impulsive_scatter, count)
        return pd.DataFrame(
            {
                "peak_time_s": step_s * (starts[:-1] + 3 * starts[1:]) / 4,
                "wave_height_m": height,
                "wave_period_s": step_s * np.diff(starts),
                "quasi_static_force_n_per_m": slow,
                "peak_force_n_per_m": slow + breaks * np.isfinite(self.breaking_height_m) * impulsive,
            }
        )
