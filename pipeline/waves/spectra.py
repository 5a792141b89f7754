"""The gauges' common clock, its Fourier transform, and spectra."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.fft import next_fast_len

from flumeloads.pipeline.common.arrays import Floats, Mask, runs
from flumeloads.pipeline.common.origins import Budget, Defined, Studied
from flumeloads.pipeline.waves.activity import running_mean
from flumeloads.pipeline.waves.continuation import continuation

_CONTINUED_PERIODS: Studied[float] = 6.0  # beyond an end or into a gap
_FEWEST_TO_CONTINUE: Studied[int] = 8  # samples
_PADDED_PERIODS: Studied[float] = 100.0  # room for waves to travel without wrapping round, and a fine frequency step
_MOST_PADDING: Budget[int] = 2**19  # samples; a gauge that only drifts has a period as long as its record
_LENGTH_BITS: Studied[int] = 6  # the transform's length has so many binary digits, and zeros after them
_NOISE_BAND: Studied[float] = 0.5  # in peak frequencies: the width over which power is set against the noise
_STILL_FALLING: Studied[float] = 1.5  # from the third to the last quarter of a spectrum: steep fronts, not noise
_STANDS_OUT: Studied[float] = 6.0  # in power, over the noise
_ALWAYS_KEPT_HARMONICS: Studied[float] = 6.0  # of the peak frequency
_FEWEST_PERIODS: Studied[float] = 2.2  # of waves, that show a peak period
_LOWEST_PEAK: Studied[float] = 0.3  # of the rough peak frequency
_SMOOTHING: Studied[float] = 0.05  # in peak frequencies: the width of each of three running means over a periodogram
_FINE_LENGTH: Studied[tuple[int, int]] = (4, 65_536)  # a short series is padded to so many times its length, at most
_BANDS_PER_OCTAVE: Studied[int] = 8  # in which the half octave with most energy is sought
_TM10_BAND: Defined[tuple[float, float]] = (0.5, 3.0)  # in peak frequencies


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

    @cached_property
    def frequency_hz(self) -> Floats:
        return np.fft.rfftfreq(self._length, self.step_s)

    def transform(self, values: Floats) -> np.ndarray:
        """Beyond the ends and in gaps (NaN) the waves are continued, and fade out."""
        extra, first, after = self._continued, *runs(~np.isnan(values)).T
        rooms = np.minimum([extra, *(first[1:] - after[:-1]), extra], extra)
        padded = np.zeros(self._length)
        padded[: self.count] = np.nan_to_num(values)
        for start, end, before, beyond in zip(first, after, rooms[:-1], rooms[1:], strict=True):
            if end - start >= _FEWEST_TO_CONTINUE:
                piece = values[start:end]
                padded[end : end + beyond] += continuation(piece, self.samples_per_period, beyond)
                padded[start - 1 - np.arange(before)] += continuation(piece[::-1], self.samples_per_period, before)
        return np.fft.rfft(padded)

    def series(self, amplitudes: np.ndarray) -> Floats:
        """Back in time. Amplitudes left off the upper end count as zero."""
        return np.fft.irfft(amplitudes, self._length)[: self.count]

    def variance(self, amplitudes: np.ndarray) -> Floats:
        """Half the squared envelope at each sample, whose mean needs no whole number of waves."""
        return np.asarray((self.series(amplitudes) ** 2 + self.series(1j * amplitudes) ** 2) / 2)

    def without_noise(self, amplitudes: np.ndarray) -> np.ndarray:
        """Cut off above the highest frequency that stands out of white noise."""
        power = np.abs(amplitudes) ** 2
        bands = self._bins(_NOISE_BAND)
        means = power[: power.size // bands * bands].reshape(-1, bands).mean(axis=1)
        lower, upper = (np.median(part) for part in np.array_split(power[power.size // 2 :], 2))
        if lower > _STILL_FALLING * upper:
            return amplitudes
        standing_out = np.flatnonzero(means > _STANDS_OUT * upper)
        last = bands * (standing_out[-1] + 2) if standing_out.size else 0
        return np.where(np.arange(power.size) < max(last, self._bins(_ALWAYS_KEPT_HARMONICS)), amplitudes, 0)

    def density(self, amplitudes: np.ndarray, hm0_m: float) -> Floats:
        """The smoothed spectrum in m²/Hz, scaled to hold the given Hm0."""
        power = np.abs(amplitudes) ** 2
        total = max(power.sum() * self.frequency_hz[1], 1e-300)
        for _ in range(3):
            power = running_mean(power, self._bins(_SMOOTHING))
        return np.asarray(np.maximum(power, 0) * (hm0_m / 4) ** 2 / total)

    def peak_period_s(self, density: Floats, active: Mask) -> float | None:
        """None where the waves last too few periods to show one, as a solitary wave does."""
        first = max(self._bins(_LOWEST_PEAK), int(_FEWEST_PERIODS * self._length / active.sum()))
        if first >= density.size:
            return None
        top = first + int(density[first:].argmax())
        if top in (first, density.size - 1):
            return None
        before, peak, after = density[top - 1 : top + 2]
        return float(1 / (self.frequency_hz[1] * (top + (before - after) / (2 * (before - 2 * peak + after)))))

    def tm10_s(self, amplitudes: np.ndarray, peak_period_s: float | None) -> float | None:
        """The spectral period m_−1 / m_0, in the band about the peak that leaves out long waves and noise."""
        if peak_period_s is None:
            return None
        band = slice(*np.searchsorted(self.frequency_hz[: amplitudes.size], np.divide(_TM10_BAND, peak_period_s)))
        return float(np.average(1 / self.frequency_hz[band], weights=np.abs(amplitudes[band]) ** 2))

    def _bins(self, peak_frequencies: float) -> int:
        return max(1, round(peak_frequencies * self._length / self.samples_per_period))

    @property
    def _continued(self) -> int:
        return min(round(_CONTINUED_PERIODS * self.samples_per_period), self._padding // 4)

    @property
    def _padding(self) -> int:
        return min(round(_PADDED_PERIODS * self.samples_per_period), _MOST_PADDING)

    @cached_property
    def _length(self) -> int:
        return _fast_length(self.count + self._padding)


def rough_period(series: Sequence[Floats], step_s: float) -> float:
    """The middle of the half octave that holds most energy, which neither drift nor noise does."""
    count = series[0].size
    length, time = _fast_length(max(count, min(_FINE_LENGTH[0] * count, _FINE_LENGTH[1]))), np.linspace(-1, 1, count)
    power = np.zeros(length // 2 + 1)
    for values in series:
        centred = np.nan_to_num(values - np.nanmean(values))
        power += np.abs(np.fft.rfft(centred - time * (centred @ time) / (time @ time), length)) ** 2
    lowest = int(np.ceil(length / count))
    bands, half_octave = _BANDS_PER_OCTAVE * (int(np.log2(power.size / lowest)) + 1), _BANDS_PER_OCTAVE // 2
    edges = np.unique(np.geomspace(lowest, power.size, bands).astype(int))
    best = int(np.convolve(np.add.reduceat(power, edges[:-1]), np.ones(half_octave), "valid").argmax())
    bins = np.arange(edges[best], edges[min(best + half_octave, len(edges) - 1)])
    return float(length * step_s / np.average(bins, weights=power[bins] + 1e-300))


def _fast_length(count: int) -> int:
    zeros = max(0, (count - 1).bit_length() - _LENGTH_BITS)
    return next_fast_len(-(-count >> zeros), real=True) << zeros
