"""The gauges' common clock, its Fourier transform, and spectra."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from flumeloads.pipeline.series.smoothing import runs
from flumeloads.pipeline.tables import Floats
from flumeloads.pipeline.waves.activity import Mask, running_mean
from flumeloads.pipeline.waves.prediction import continuation

_CONTINUED_PERIODS = 6
_FEWEST_TO_CONTINUE = 8
_PADDED_PERIODS = 100
"""Room for waves to travel without wrapping round, and a fine frequency step for a short record."""
_MOST_PADDING = 2**19
"""Samples. A gauge that only drifts has a period as long as its record."""
_ALWAYS_KEPT_HARMONICS = 6
_FEWEST_PERIODS = 2.2
_SMOOTHING = 0.05
"""The width of each of three running means over the periodogram, in peak frequencies."""


@dataclass(frozen=True)
class Clock:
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
        bands = self._bins(0.5)
        means = power[: power.size // bands * bands].reshape(-1, bands).mean(axis=1)
        lower, upper = (np.median(part) for part in np.array_split(power[power.size // 2 :], 2))
        # A spectrum that still falls in its upper half is steep fronts, not noise.
        if lower > 1.5 * upper:
            return amplitudes
        standing_out = np.flatnonzero(means > 6 * upper)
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
        first = max(self._bins(0.3), int(_FEWEST_PERIODS * self._length / active.sum()))
        if first >= density.size:
            return None
        top = first + int(density[first:].argmax())
        if top in (first, density.size - 1):
            return None
        before, peak, after = density[top - 1 : top + 2]
        return float(1 / (self.frequency_hz[1] * (top + (before - after) / (2 * (before - 2 * peak + after)))))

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
    length, time = _fast_length(max(count, min(4 * count, 65_536))), np.linspace(-1, 1, count)
    power = np.zeros(length // 2 + 1)
    for values in series:
        centred = np.nan_to_num(values - np.nanmean(values))
        power += np.abs(np.fft.rfft(centred - time * (centred @ time) / (time @ time), length)) ** 2
    lowest = int(np.ceil(length / count))
    edges = np.unique(np.geomspace(lowest, power.size, 8 * int(np.log2(power.size / lowest)) + 8).astype(int))
    best = int(np.convolve(np.add.reduceat(power, edges[:-1]), np.ones(4), "valid").argmax())
    bins = np.arange(edges[best], edges[best + 4])
    return float(length * step_s / np.average(bins, weights=power[bins] + 1e-300))


def _fast_length(count: int) -> int:
    return min(odd << ((count - 1) // odd).bit_length() for odd in (1, 3, 5, 9, 15, 25, 27, 45))
