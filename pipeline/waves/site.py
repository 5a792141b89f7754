"""Where the gauges stand in relation to the structure."""

from collections.abc import Sequence
from dataclasses import dataclass

from flumeloads.pipeline.waves.gauges import Trace
from flumeloads.pipeline.waves.propagation import Route
from flumeloads.theory import wavelength

_BESIDE_WAVELENGTHS = 0.03
"""So near a wall, a standing wave still has 98 % of its height."""
_BESIDE_WAVE_HEIGHTS = 0.2
"""Takes its place where the depth, and so the wavelength, is unknown."""
_ONE_DEPTH = 1.1


@dataclass(frozen=True)
class Site:
    x_m: float
    depth_m: float | None
    reflecting: bool
    period_s: float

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

    def distance_m(self, trace: Trace) -> float:
        return float("inf") if trace.x_m is None else abs(trace.x_m - self.x_m)

    def route(self, x_m: float, depth_m: float, traces: Sequence[Trace]) -> Route:
        """From a point to the structure, over the depths of the gauges on the way."""
        low, high = sorted((x_m, self.x_m))
        between = [(t.x_m, t.depth_m) for t in traces if t.x_m is not None and t.depth_m and low < t.x_m < high]
        return Route([(x_m, depth_m), *sorted(between, reverse=x_m > self.x_m), (self.x_m, self.depth_m or depth_m)])


def at_one_depth(*depths_m: float) -> bool:
    return max(depths_m) <= _ONE_DEPTH * min(depths_m)
