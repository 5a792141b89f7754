"""The gauges' common clock, its Fourier transform, and spectra.

A Fourier transform takes a cut through the waves for a jump, and a taper would spoil the first and last waves. So a
series is continued past its ends by linear prediction (Burg's method), and then faded out. Even three periods of a
wave keep their amplitude and phase that way.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.fft import next_fast_len
from scipy.ndimage import uniform_filter1d

from flumeloads.pipeline.common.arrays import Floats, Mask, runs
from flumeloads.pipeline.common.origins import Budget, Defined, Studied

_CONTINUED_PERIODS: Studied[float] = 6.0  # beyond an end or into a gap
_LAGS_PER_PERIOD: Studied[int] = 12  # of the predictor
_ORDER: Studied[int] = 24  # lags that it looks back
_MOST_PADDING: Budget[int] = 2**19  # samples; a gauge that only drifts has a period as long as its record
_SMOOTHING: Studied[float] = 0.05  # in peak frequencies: the width of each of three running means over a periodogram
_WAVE_BAND: Defined[tuple[float, float]] = (0.5, 3.0)  # in peak frequencies: without long waves and noise


@dataclass(frozen=True)
class FourierBasis:
    start_s: float
    step_s: float
    count: int
    period_s: float
    """Roughly the peak period: the time scale of every window and band."""

    @property
    def samples_per_period(self) -> float:
        return self.period_s / self.step_s

    @property
    def spare_s(self) -> float:
        """The longest delay that does not wrap round."""
        return (self._length - self.count - 2 * self._continued) * self.step_s

    @property
    def unfaded(self) -> int:
        """The samples beyond an end for which the continued waves keep 99 % of their height: cos²(π/32)."""
        return self._continued // 4

    @cached_property
    def frequency_hz(self) -> Floats:
        return np.fft.rfftfreq(self._length, self.step_s)

    def transform(self, values: Floats) -> np.ndarray:
        """The complex amplitudes. Beyond the ends and in gaps (NaN) the waves are continued, and fade out."""
        extra, first, after = self._continued, *runs(~np.isnan(values)).T
        rooms = np.minimum([extra, *(first[1:] - after[:-1]), extra], extra)
        padded = np.zeros(self._length)
        padded[: self.count] = np.nan_to_num(values)
        for start, end, before, beyond in zip(first, after, rooms[:-1], rooms[1:], strict=True):
            piece = values[start:end]
            padded[end : end + beyond] += self._continuation(piece, beyond)
            padded[start - 1 - np.arange(before)] += self._continuation(piece[::-1], before)
        return np.fft.rfft(padded)

    def series(self, amplitudes: np.ndarray) -> Floats:
        """Back in time. Amplitudes left off the upper end count as zero."""
        return np.fft.irfft(amplitudes, self._length)[: self.count]

    def variance(self, amplitudes: np.ndarray) -> Floats:
        """Half the squared envelope at each sample, whose mean needs no whole number of waves."""
        return np.asarray((self.series(amplitudes) ** 2 + self.series(1j * amplitudes) ** 2) / 2)

    def without_noise(self, amplitudes: np.ndarray) -> np.ndarray:
        """Wiener's filter, for the white noise that the upper half of the frequencies shows."""
        power = np.abs(amplitudes) ** 2
        noise = np.median(power[power.size // 2 :]) / np.log(2)  # Its power is exponentially distributed.
        # The mean reaches from the peak to the end of the waves' band, so that all of it passes unchanged.
        local = uniform_filter1d(power, self._bins(2 * (_WAVE_BAND[1] - 1)), mode="mirror")
        return np.asarray(amplitudes * (1 - noise / np.maximum(local, noise + 1e-300)))

    def density(self, amplitudes: np.ndarray, hm0_m: float) -> Floats:
        """The smoothed spectrum in m²/Hz at every frequency, scaled to hold the given Hm0."""
        power = np.pad(np.abs(amplitudes) ** 2, (0, self.frequency_hz.size - amplitudes.size))
        total = max(power.sum() * self.frequency_hz[1], 1e-300)
        for _ in range(3):
            power = running_mean(power, self._bins(_SMOOTHING))
        return np.asarray(np.maximum(power, 0) * (hm0_m / 4) ** 2 / total)

    def peak_period_s(self, density: Floats, active: Mask) -> float | None:
        """By a parabola through the highest value above the long waves.

        None where that is no hill, or the waves do not last for two such periods, as a solitary wave does not.
        """
        lowest_hz = max(_WAVE_BAND[0] / self.period_s, 2 / (active.sum() * self.step_s))
        first = int(np.searchsorted(self.frequency_hz, lowest_hz))
        if first >= density.size or (top := first + int(density[first:].argmax())) in (first, density.size - 1):
            return None
        before, peak, after = density[top - 1 : top + 2]
        return float(1 / (self.frequency_hz[1] * (top + (before - after) / (2 * (before - 2 * peak + after)))))

    def tm10_s(self, amplitudes: np.ndarray, peak_period_s: float | None) -> float | None:
        """The spectral period m_−1 / m_0, in the band about the peak."""
        if peak_period_s is None:
            return None
        band = slice(*np.searchsorted(self.frequency_hz[: amplitudes.size], np.divide(_WAVE_BAND, peak_period_s)))
        return float(np.average(1 / self.frequency_hz[band], weights=np.abs(amplitudes[band]) ** 2))

    def _continuation(self, values: Floats, count: int) -> Floats:
        """The next `count` samples, fading to zero. The predictor is fitted to twice the longest continuation."""
        lag = max(1, round(min(self.samples_per_period, values.size) / _LAGS_PER_PERIOD))
        recent = values[-max(2 * self._continued, 1) :]
        weights = _burg(recent, lag, min(_ORDER, recent.size // (2 * lag)))
        known = values[::-lag][: weights.size + 2][::-1]
        knots = np.concatenate([known, np.zeros(count // lag + 3)])
        for i in range(known.size, knots.size):
            knots[i] = weights @ knots[i - weights.size : i]
        fade = np.cos(np.pi / 2 * np.linspace(0, 1, count) ** 2) ** 2
        return np.asarray(_cubic(knots, known.size - 1 + np.arange(1, count + 1) / lag) * fade)

    def _bins(self, peak_frequencies: float) -> int:
        return max(1, round(peak_frequencies * self._length / self.samples_per_period))

    @property
    def _continued(self) -> int:
        return min(round(_CONTINUED_PERIODS * self.samples_per_period), _MOST_PADDING // 4)

    @cached_property
    def _length(self) -> int:
        """Twice the continued series, so that waves can travel for as long as the record lasts."""
        return int(next_fast_len(self.count + min(self.count + 4 * self._continued, _MOST_PADDING), real=True))


def rough_period(series: Sequence[Floats], step_s: float) -> float:
    """The mean period of the half octave that holds most energy, which neither drift nor noise does."""
    count = series[0].size
    length, time = next_fast_len(count + min(count, _MOST_PADDING), real=True), np.linspace(-1, 1, count)
    power = np.full(length // 2 + 1, 1e-300)
    for values in series:
        centred = np.nan_to_num(values - np.nanmean(values))
        power += np.abs(np.fft.rfft(centred - time * (centred @ time) / (time @ time), length)) ** 2
    energy, firsts = np.append(0, np.cumsum(power)), np.arange(length // count, power.size)
    afters = np.minimum(np.sqrt(2) * firsts + 1, power.size).astype(int)
    best = (energy[afters] - energy[firsts]).argmax()
    bins = np.arange(firsts[best], afters[best])
    return float(length * step_s / np.average(bins, weights=power[bins]))


def running_mean(values: Floats, width: float) -> Floats:
    """Centred, over the nearest odd number of samples, with zeros beyond the ends."""
    return uniform_filter1d(values, int(width) | 1, mode="constant")


def _burg(values: Floats, lag: int, order: int) -> Floats:
    """Weights for the samples `order` lags back to one lag back. Burg's are stable: the continuation cannot grow."""
    forward = backward = values
    polynomial, negligible = np.ones(1), 1e-9 * (values @ values)
    for _ in range(order):
        forward, backward = forward[lag:], backward[:-lag]
        power = forward @ forward + backward @ backward
        if power <= negligible:
            break
        reflection = -2 * (forward @ backward) / power
        forward, backward = forward + reflection * backward, backward + reflection * forward
        polynomial = np.append(polynomial, 0) + reflection * np.append(0, polynomial[::-1])
    return -polynomial[:0:-1]


def _cubic(knots: Floats, at: Floats) -> Floats:
    """Lagrange's interpolation through the four nearest knots."""
    i, t = at.astype(int), at % 1
    before, start, end, after = knots[i - 1], knots[i], knots[i + 1], knots[i + 2]
    outer = t * (t - 1) * (after * (t + 1) - before * (t - 2)) / 6
    return np.asarray(outer + (t + 1) * (t - 2) * (start * (t - 1) - end * t) / 2)
