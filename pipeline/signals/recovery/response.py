"""A structure's frequency response, the filter that undoes it, and the band within which that is worth doing.

One mode obeys ÿ + 2ζω ẏ + ω² y = ω² F. For y and F that go as e^(2πi f t), y / F = 1 / (1 − r² + 2iζ r), r = 2π f / ω.
"""

from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.common.arrays import Floats, bridged
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.filters import LOW_PASS_ORDER, running_max, smoothed
from flumeloads.pipeline.signals.spool import Reader, excerpts

_FILTER_CYCLES: Budget[int] = 512  # of the band or the lowest mode, over which the filter is worked out
_LONGEST: Budget[int] = 1 << 21  # samples of that
_TAILS: Budget[float] = 1e-4  # the summed size of the taps that are left off
WIDEST: Studied[float] = 0.4  # of the sampling rate
_HARMLESS: Derived[float] = 2**0.5  # of the natural frequency: up to there 1 − r² lies within ±1, so no noise is raised
CYCLES: Studied[int] = 6  # of the ringing, in each stretch that is looked at
_QUIET_STRETCHES: Budget[int] = 200  # spread over the record
_LOAD_AS_NOISE: Derived[float] = 2.0  # times the noise's power: the load's is then as large, and Wiener's gain a half
_WINDOW: Budget[float] = 14.0  # Kaiser's β, so that the ringing leaks less than the noise


class Mode(NamedTuple):
    frequency_hz: float
    damping_ratio: float
    share: float = 1.0
    """Of the static reading."""

    def at(self, frequency_hz: NDArray[Any]) -> NDArray[Any]:
        ratio = frequency_hz / self.frequency_hz
        return np.asarray(self.share / (1 - ratio**2 + 2j * self.damping_ratio * ratio))


@dataclass(frozen=True)
class Response:
    """The main mode comes first, and the shares add up to one."""

    modes: tuple[Mode, ...]
    origin: str
    known_to_hz: float = inf

    @property
    def frequency_hz(self) -> float:
        return self.modes[0].frequency_hz

    def inverse(self, band_hz: float, rate_hz: float, detuned: float = 1.0) -> Floats:
        """The centred taps that divide by the response within the band. `detuned` multiplies the modes' frequencies."""
        count = min(_LONGEST, 2 ** int(np.ceil(np.log2(_FILTER_CYCLES * rate_hz / min(band_hz, self.frequency_hz)))))
        frequency_hz = np.fft.rfftfreq(count, 1 / rate_hz)
        # The low-pass filter's gain. The tangents take it to nothing at half the rate, which keeps the taps few.
        ratio = np.tan(np.pi * frequency_hz / rate_hz) / np.tan(np.pi * band_hz / rate_hz)
        gain = 1 / (1 + ratio ** (2 * LOW_PASS_ORDER))
        response = sum(mode.at(frequency_hz / detuned + 1e-9j) for mode in self.modes)
        taps, middle = np.fft.fftshift(np.fft.irfft(gain / response))[1:], count // 2 - 1
        tails = np.cumsum(np.abs(taps[:middle]) + np.abs(taps[:middle:-1]))
        left_off = min(int(tails.searchsorted(_TAILS)), middle - 1)
        taps = taps[left_off : len(taps) - left_off]
        return np.asarray(taps / taps.sum())


def filtered(read: Reader, taps: Floats, start: int, stop: int, within: tuple[int, int]) -> Floats:
    """Samples `start` to `stop` of one row, NaN where the taps reach a missing value. `within` is what may be read."""
    from scipy.signal import oaconvolve

    reach = len(taps) // 2
    first, last = max(within[0], start - reach), min(within[1], stop + reach)
    values, beyond = read(first, last)[0].astype(float), (reach - (start - first), reach - (last - stop))
    result: Floats = oaconvolve(np.pad(bridged(values), beyond, "reflect", reflect_type="odd"), taps, "valid")
    if (missing := np.isnan(values)).any():
        result[running_max(missing.astype(np.float32), len(taps))[start - first : stop - first] > 0] = np.nan
    return result


def band_of(read: Reader, count: int, peaks: list[int], frequency_hz: float, rate_hz: float) -> float:
    """Where the spectrum of the sharpest loads sinks into that of the quiet stretches."""
    # The window's main lobe is β/π lines wide, which must be a small part of the spectrum.
    length = min(count, max(round(CYCLES * rate_hz / frequency_hz), round(4 * _WINDOW)))
    firsts = np.clip(np.array(peaks or [0]) - length // 2, 0, count - length).tolist()
    # The power of noise at one frequency is exponentially distributed: the highest of n is 1 + ½ + … + 1/n means.
    each = _power(np.array([bridged(read(first, first + length)[0]) for first in firsts]))
    loads = each.max(axis=0) / np.sum(1 / np.arange(1, len(each) + 1))
    stretches = excerpts(read, 0, count, length, _QUIET_STRETCHES)[0]
    whole = stretches[np.isfinite(stretches).all(axis=1)]
    noise = np.median(_power(whole), axis=0) / np.log(2) if len(whole) else loads
    along_hz = np.fft.rfftfreq(length, 1 / rate_hz)
    sunk = smoothed(loads, CYCLES) <= _LOAD_AS_NOISE * smoothed(noise, CYCLES)
    return float(along_hz[sunk & (along_hz >= _HARMLESS * frequency_hz)].min(initial=WIDEST * rate_hz))


def _power(stretches: Floats) -> Floats:
    centred = stretches - stretches.mean(axis=1, keepdims=True, dtype=float)
    return np.abs(np.fft.rfft(centred * np.kaiser(stretches.shape[1], _WINDOW))) ** 2
