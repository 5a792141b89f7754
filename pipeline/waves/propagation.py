"""Where the gauges stand in relation to the structure, and linear waves on their way from them to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import isclose, isfinite

import numpy as np
from scipy.special import spence

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget, Derived
from flumeloads.pipeline.waves.gauges import Trace
from flumeloads.theory import wave_number, wavelength

_BESIDE_WAVELENGTHS: Derived[float] = 0.03  # so near a wall, a standing wave has cos(0.06π) = 98 % of its height
_BESIDE_WAVE_HEIGHTS: Derived[float] = 0.2  # the same without a depth: a wave is at least 7 heights long
_ONE_DEPTH: Derived[float] = 1.1  # depths within this ratio change a wave's height by 1.1^¼, or 2.4 %, at most
_DEEP: Budget[float] = 50.0  # 2kd, beyond which sinh would overflow and changes nothing


@dataclass(frozen=True)
class Route:
    """Positions and depths from the start to the end. The bed is taken as straight between them.

    Derived here: with k tanh kd constant, ∫ k dd = kd + χ₂(tanh kd), where χ₂(y) = ∫ artanh(y) / y dy is Legendre's.
    Its derivative by ω, the travel time, is 2d / c. Both are divided by the bed's slope.
    """

    points: Sequence[tuple[float, float]]

    def transfer(self, frequency_hz: Floats) -> np.ndarray:
        """What each amplitude is multiplied by: shoaling, and the journey's phase. The frequencies rise from zero."""
        periods_s, phase = 1 / frequency_hz[1:], np.zeros(frequency_hz.size)
        for length_m, first_m, last_m in self._stretches():
            if isclose(first_m, last_m, rel_tol=1e-6):
                phase[1:] += length_m * wave_number(periods_s, first_m)
            else:
                gained = _phase_integral(periods_s, last_m) - _phase_integral(periods_s, first_m)
                phase[1:] += length_m * gained / (last_m - first_m)
        first_m, last_m = self.points[0][1], self.points[-1][1]
        speeds = np.append(np.sqrt(first_m / last_m), group_speed(periods_s, first_m) / group_speed(periods_s, last_m))
        return np.asarray(np.sqrt(speeds) * np.exp(-1j * phase))

    def delay_s(self, period_s: float) -> float:
        """The travel time of a wave group; negative against the waves."""
        delay_s = 0.0
        for length_m, *depths_m in self._stretches():
            if isclose(*depths_m, rel_tol=1e-6):
                delay_s += length_m / float(group_speed(period_s, depths_m[0]))
            else:
                first_s, last_s = (2 * depth * period_s / float(wavelength(period_s, depth)) for depth in depths_m)
                delay_s += length_m * (last_s - first_s) / (depths_m[1] - depths_m[0])
        return delay_s

    def _stretches(self) -> Iterator[tuple[float, float, float]]:
        """The length of each, and the depths at its start and its end."""
        return ((end[0] - start[0], start[1], end[1]) for start, end in pairwise(self.points))


@dataclass(frozen=True)
class Placement:
    """`x_m` grows the way the waves travel, as the traces' does. Where there is no structure, it is infinite."""

    x_m: float
    depth_m: float | None
    reflecting: bool
    period_s: float
    direction: int = 1
    """Times `x_m`, the position on the record's own axis."""
    size_m: float = 0.0
    """The diameter or the width of a body that stands free in the waves."""

    @property
    def exists(self) -> bool:
        return isfinite(self.x_m)

    @property
    def dry(self) -> bool:
        return self.depth_m is not None and self.depth_m <= 0

    def is_beside(self, trace: Trace) -> bool:
        if trace.x_m is None:
            return False
        if trace.depth_m is None:
            return abs(trace.x_m - self.x_m) <= _BESIDE_WAVE_HEIGHTS * trace.hm0_m
        return abs(trace.x_m - self.x_m) <= _BESIDE_WAVELENGTHS * float(wavelength(self.period_s, trace.depth_m))

    def shelters(self, trace: Trace) -> bool:
        return self.reflecting and trace.x_m is not None and trace.x_m > self.x_m and not self.is_beside(trace)

    def ring(self, traces: Sequence[Trace]) -> list[Trace]:
        """The gauges that stand around a free body, and so measure its run-up. Gauges abreast of it share one x."""
        near = [trace for trace in traces if self.distance_m(trace) < self.size_m]
        reaches = any(self.is_beside(trace) or (trace.x_m or 0.0) > self.x_m for trace in near)
        return near if reaches and len({trace.x_m for trace in near}) > 1 else []

    def disturbs(self, trace: Trace) -> bool:
        """Whether a gauge stands at a wall, or behind a free body, or in its near field, where kr is under 1."""
        if not self.size_m or trace.x_m is None or trace.depth_m is None:
            return self.reflecting and self.is_beside(trace)
        return self.x_m - trace.x_m < self.size_m / 2 + 1 / float(wave_number(self.period_s, trace.depth_m))

    def distance_m(self, trace: Trace) -> float:
        return float("inf") if trace.x_m is None else abs(trace.x_m - self.x_m)

    def route(self, x_m: float, depth_m: float, traces: Sequence[Trace]) -> Route:
        """From a point to the structure, over the depths of the gauges on the way."""
        low, high = sorted((x_m, self.x_m))
        between = [(t.x_m, t.depth_m) for t in traces if t.x_m is not None and t.depth_m and low < t.x_m < high]
        return Route([(x_m, depth_m), *sorted(between, reverse=x_m > self.x_m), (self.x_m, self.depth_m or depth_m)])


def at_one_depth(*depths_m: float) -> bool:
    """Whether a wave is nearly as high in all of these depths."""
    return max(depths_m) <= _ONE_DEPTH * min(depths_m)


def wave_numbers(frequency_hz: Floats, depth_m: float) -> Floats:
    """For rising frequencies from zero."""
    return np.concatenate([[0.0], wave_number(1 / frequency_hz[1:], depth_m)])


def group_speed(period_s: Floats | float, depth_m: float) -> Floats:
    """Of linear waves."""
    number = np.asarray(wave_number(period_s, depth_m))
    twice = np.minimum(2 * number * depth_m, _DEEP)
    return np.asarray(np.pi / period_s / number * (1 + twice / np.sinh(twice)))


def _phase_integral(period_s: Floats, depth_m: float) -> Floats:
    relative = depth_m * np.asarray(wave_number(period_s, depth_m))
    return np.asarray(relative + (spence(1 - np.tanh(relative)) - spence(1 + np.tanh(relative))) / 2)
