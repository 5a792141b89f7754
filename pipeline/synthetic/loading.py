"""The continuous, noise-free waves and pressures at the synthetic wall.

A standing wave loads it, with an impulsive part where it breaks. Linear theory carries the waves to the gauges.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.fft import next_fast_len
from scipy.interpolate import CubicSpline, PchipInterpolator

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.synthetic.settings import DENSITY_KG_M3, WallSettings
from flumeloads.theory import GRAVITY, wave_number

_SPARE_WAVES = 8
"""Waves beyond each end, which the gauges see when the record starts or ends among the waves."""
_GAUGE_SAMPLES_PER_WAVE = 24
_GROUPING = 0.6
_WEIGHT = DENSITY_KG_M3 * GRAVITY
_LONGEST_RISE = 0.12
"""Of the wave's period, so that the impulsive part stays apart from the quasi-static peak."""


class Sea:
    """Wave i runs from `down_s[i]` through a trough, `up_s[i]` and a crest to `down_s[i + 1]`."""

    def __init__(self, settings: WallSettings) -> None:
        self._settings = settings
        random, count = settings.random("sea"), settings.waves + 2 * _SPARE_WAVES
        groups = np.convolve(random.standard_normal(count + 11), _GROUPING ** np.arange(12), "valid")
        groups = np.clip(groups * np.sqrt(1 - _GROUPING**2), -3, 3)
        heights = settings.height_m * np.exp(settings.height_scatter * groups)
        periods = settings.period_s * np.exp(settings.period_scatter * np.clip(random.standard_normal(count), -3, 3))

        crossings = np.concatenate([[0.0], np.cumsum(np.repeat(periods / 2, 2))])
        crossings += settings.still_start_s - crossings[2 * _SPARE_WAVES]
        self._phase = CubicSpline(crossings, np.pi * (np.arange(crossings.size) - 1))
        self._amplitude = PchipInterpolator(crossings[1::2], heights / 2)
        self._span_s = crossings[1], crossings[-2]

        own = crossings[2 * _SPARE_WAVES : crossings.size - 2 * _SPARE_WAVES]
        self.down_s, self.up_s, self.period_s = own[::2], own[1::2], np.diff(own[::2])
        self._last_trough_s = float(periods[-_SPARE_WAVES] / 2)
        self.duration_s = float(own[-1]) + self._last_trough_s + settings.still_end_s

        crest_s = time_of_maximum(self.incident, self.up_s, self.down_s[1:])
        trough_s = time_of_maximum(lambda time: -self.incident(time), self.down_s[:-1], self.up_s)
        self.crest_m = self.incident(crest_s)
        self.height_m = self.crest_m - self.incident(trough_s)

    def wave_at(self, time_s: Floats) -> np.ndarray:
        return np.clip(np.searchsorted(self.down_s, time_s, side="right") - 1, 0, self.up_s.size - 1)

    def incident(self, time_s: Floats) -> Floats:
        """The incident elevation at the wall."""
        settings, (first, last) = self._settings, self._span_s
        start = self.down_s[0] if settings.still_start_s > 0 else first
        end = self.down_s[-1] + self._last_trough_s if settings.still_end_s > 0 else last
        ramp = np.clip((time_s - start) / (settings.period_s / 4), 0, 1) * np.clip(
            (end - time_s) / self._last_trough_s, 0, 1
        )
        inside = np.clip(time_s, first, last)
        elevation: Floats = ramp**2 * (3 - 2 * ramp) * self._amplitude(inside) * np.sin(self._phase(inside))
        return elevation

    def at_gauges(self, time_s: Floats) -> Floats:
        """Incident plus reflected elevation, a row for each gauge."""
        return np.asarray(self._gauges(time_s)).T

    @cached_property
    def _gauges(self) -> CubicSpline:
        settings = self._settings
        step, margin = settings.period_s / _GAUGE_SAMPLES_PER_WAVE, 4 * _SPARE_WAVES * settings.period_s
        time = step * np.arange(next_fast_len(int((self.duration_s + 2 * margin) / step))) - margin
        frequency = np.fft.rfftfreq(time.size, step)
        number = np.concatenate([[0.0], wave_number(1 / frequency[1:], settings.depth_m)])
        towards = np.exp(-1j * np.outer(number, settings.model_positions_m))
        both_ways = towards + settings.reflection_coefficient * towards.conj()
        return CubicSpline(time, np.fft.irfft(np.fft.rfft(self.incident(time))[:, None] * both_ways, time.size, axis=0))


def time_of_maximum(signal: Callable[[Floats], Floats], first_s: Floats, last_s: Floats) -> Floats:
    """Where a continuous signal peaks within each interval, by grids that close in on it."""
    rows = np.arange(first_s.size)
    for _ in range(6):
        grid = np.linspace(first_s, last_s, 17, axis=1)
        best = signal(grid).argmax(axis=1)
        first_s, last_s = grid[rows, np.maximum(best - 1, 0)], grid[rows, np.minimum(best + 1, 16)]
    return (first_s + last_s) / 2


class WallLoading:
    """Each array has an entry for every wave; a wave that does not break has an impulse of no size."""

    def __init__(self, settings: WallSettings, sea: Sea) -> None:
        self._settings, self._sea, self._z = settings, sea, settings.model_heights_m
        # The trapezoid rule as weights. The lowest sensor stands at the foot, so nothing is held down.
        self._strips_m: Floats = np.asarray(np.trapezoid(np.eye(self._z.size), self._z))
        number = np.asarray(wave_number(sea.period_s, settings.depth_m))[:, None]
        self._decay = np.cosh(number * (np.minimum(self._z, 0) + settings.depth_m)) / np.cosh(number * settings.depth_m)

        self.crest_s = time_of_maximum(self.quasi_static_force, sea.up_s, sea.down_s[1:])
        self.quasi_static_peak = self.quasi_static_force(self.crest_s)
        self.breaker_height_m = np.minimum(sea.height_m, self._highest_breaker(number[:, 0]))
        self.momentum = 4.47 * DENSITY_KG_M3 * self.breaker_height_m**2 * np.sqrt(GRAVITY * settings.depth_m)

        random = settings.random("impacts")
        proneness = np.log(sea.height_m) + 0.3 * random.standard_normal(settings.waves)
        self.breaks = proneness.argsort()[::-1].argsort() < round(settings.breaking_share * settings.waves)
        self._draw_rises(random)
        self._draw_falls(random)
        self._draw_profiles(random)

    def pressures(self, time_s: Floats, level_m: Floats | float = 0.0) -> Floats:
        """The excess over still water, with a last axis for the sensors. `level_m` raises the mean level over it."""
        pressure, impulsive = self.standing_wave(time_s, level_m), self._impulsive(time_s)
        struck = impulsive != 0
        pressure[struck] += impulsive[struck][:, None] * self._profile[self._sea.wave_at(time_s[struck])]
        return pressure

    def force(self, time_s: Floats) -> Floats:
        return self.pressures(time_s) @ self._strips_m

    def quasi_static_force(self, time_s: Floats) -> Floats:
        return self.standing_wave(time_s) @ self._strips_m

    def standing_wave(self, time_s: Floats, level_m: Floats | float = 0.0) -> Floats:
        level = (1 + self._settings.reflection_coefficient) * self._sea.incident(time_s)
        head: Floats = self._decay[self._sea.wave_at(time_s)] * level[..., None] - np.maximum(self._z, 0)
        head += np.asarray(level_m)[..., None]
        # A dry sensor feels the air: zero above still water, minus its still-water head below.
        return np.asarray(_WEIGHT * np.maximum(head, np.minimum(self._z, 0)))

    def _impulsive(self, time_s: Floats) -> Floats:
        """The impulsive part of the force."""
        wave = self._sea.wave_at(time_s)
        since_peak = time_s - self._sea.up_s[wave] - self.rise_s[wave]
        force = np.zeros(time_s.shape)

        rising = self.breaks[wave] & (since_peak > -self._climb_s[wave]) & (since_peak <= 0)
        i = wave[rising]
        force[rising] = self._size[i] * _climb(1 + since_peak[rising] / self._climb_s[i], self._exponent[i])

        falling = self.breaks[wave] & (since_peak > 0) & (since_peak < self._tail_s[wave])
        i, age = wave[falling], since_peak[falling]
        fall = (1 - self._ring_share[i]) / np.cosh(age / self._fall_s[i])
        ring = self._ring_share[i] * np.cos(2 * np.pi * age / self._ring_s[i]) / np.cosh(age / self._ring_s[i])
        force[falling] = self._size[i] * (fall + ring) * np.cos(np.pi / 2 * age / self._tail_s[i]) ** 2
        return force

    def _highest_breaker(self, number: Floats) -> Floats:
        """Klammer's eq. 12."""
        reflection = self._settings.reflection_coefficient
        steepness = (0.1025 + 0.0217 * (1 - reflection) / (1 + reflection)) * np.tanh(number * self._settings.depth_m)
        return np.asarray(steepness * 2 * np.pi / number)

    def _draw_rises(self, random: np.random.Generator) -> None:
        """Draw k, k_rFh and the rise time, then shape the impulsive part so that the whole force has them."""
        settings, sea, count = self._settings, self._sea, self._settings.waves
        impulse = self.momentum * settings.k * np.exp(settings.k_scatter * random.standard_normal(count))
        peak_times_rise = 2 * impulse / random.uniform(*settings.k_rfh, count)
        longest, shortest = (peak_times_rise / (ratio * self.quasi_static_peak) for ratio in settings.peak_ratio)
        low, high = (np.clip(limit, shortest, longest) for limit in settings.rise_time_s)
        self.rise_s = np.minimum(low * (high / low) ** random.random(count), _LONGEST_RISE * sea.period_s)

        beneath = self.quasi_static_force(sea.up_s + self.rise_s)
        self._size = np.maximum(peak_times_rise / self.rise_s - beneath, 1e-9)
        self._climb_s = self.rise_s * random.uniform(0.85, 1, count)
        fullness = (impulse - beneath * self.rise_s / 2) / (self._size * self._climb_s)
        exponents = np.geomspace(8, 0.5, 200)
        areas = _climb(np.linspace(0.001, 0.999, 500), exponents[:, None]).mean(axis=1)
        self._exponent = np.interp(fullness, areas, exponents)

    def _draw_falls(self, random: np.random.Generator) -> None:
        count = self._settings.waves
        self._fall_s = self.rise_s * random.uniform(0.4, 0.8, count)
        self._ring_s = self.rise_s * random.uniform(1.0, 1.8, count)
        self._ring_share = self._settings.ringing * random.random(count)
        self._tail_s = np.minimum(12 * self.rise_s, 0.3 * self._sea.period_s)

    def _draw_profiles(self, random: np.random.Generator) -> None:
        """Pressure per unit of impulsive force: largest near still water, weaker to the bed, none above the jet."""
        count, height = self._settings.waves, self._sea.height_m[:, None]
        above = (self._z - height * random.uniform(0, 0.3, (count, 1))) / height
        at_bed = random.uniform(0.15, 0.4, (count, 1))
        upper = np.where(above < 1, np.cos(np.pi / 2 * above) ** 2, 0)
        shape = np.where(above < 0, at_bed + (1 - at_bed) * np.exp(-2 * above**2), upper)
        self._profile = shape / (shape @ self._strips_m)[:, None]


def _climb(progress: Floats, exponent: Floats) -> Floats:
    """From 0 to a rounded top of 1; the larger the exponent, the later and the leaner."""
    return np.sin(np.pi / 2 * progress**exponent) ** 2
