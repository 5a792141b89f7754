"""The incident waves at the structure, from the best source that the gauges offer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.common.arrays import QUARTILES, Floats, Mask, runs
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.waves.crossings import among_waves
from flumeloads.pipeline.waves.gauges import Trace
from flumeloads.pipeline.waves.propagation import Placement, Route, at_one_depth, wave_numbers
from flumeloads.pipeline.waves.separation import Separation, wave_band
from flumeloads.pipeline.waves.spectra import FourierBasis
from flumeloads.theory.impacts.breaker_height import WALL_REFLECTION

_BREAKING_HM0_PER_DEPTH: Derived[float] = 0.6  # a Rayleigh sea then has e^(−2 (0.78/0.6)²) = 3 % of waves over 0.78 d
_BLOCKS_THE_FLUME: Studied[float] = 0.3  # the reflection from which a gauge at a body no longer gives its waves
_FAR_PERIODS: Studied[float] = 10.0  # of travel, over which single waves change


@dataclass(frozen=True)
class Incident:
    source: str
    """In words."""
    traces: tuple[Trace, ...]
    hm0_m: float | None = None
    """Where the gauges stand."""
    elevation_m: Floats | None = None
    """At the structure; NaN where unknown."""
    assumed_reflection: float | None = None


@dataclass(frozen=True)
class IncidentFinder:
    traces: Sequence[Trace]
    basis: FourierBasis
    placement: Placement
    stated_reflection: float | None
    log: Log

    def find(self, separation: Separation | None) -> Incident:
        placement = self.placement
        if not placement.exists:
            return self._at_the_gauges(separation)
        nearest = min(self.traces, key=placement.distance_m)
        beside = placement.is_beside(nearest) and not placement.dry
        if separation is None:
            return self._beside(nearest, None) if beside else self._lone(nearest)
        # A body that throws much of the waves back blocks the flume, and no gauge at it is free of that.
        if beside and not placement.reflecting and separation.reflection_coefficient < _BLOCKS_THE_FLUME:
            return self._beside(nearest, separation)

        array = separation.array
        source = f"least-squares separation at {array.names}"
        if not self._can_reach(array.traces[0]):
            return Incident(source, array.traces, separation.incident_hm0_m)
        route = placement.route(array.x_m, array.depth_m, self.traces)
        carried = self._carried(separation.incident, separation.known, array.traces[0], route)
        agreement = _correlation(carried, nearest.elevation_m) if beside and placement.reflecting else 1.0
        if agreement < 1 - SERIOUS_ERROR:
            self.log.warn(
                "incident_estimated",
                f"Carried from {array.names} by linear theory, the waves follow the gauge {nearest.name} at the "
                f"structure with a correlation of only {agreement:.2f}, so that gauge gives each event's wave.",
            )
            return self._beside(nearest, separation)
        self._describe_journey(route, carried)
        return Incident(f"{source}, carried to the structure", array.traces, separation.incident_hm0_m, carried)

    def _at_the_gauges(self, separation: Separation | None) -> Incident:
        if separation:
            array = separation.array
            return Incident(f"least-squares separation at {array.names}", array.traces, separation.incident_hm0_m)
        trace = self.traces[0]
        source = f"the gauge {trace.name}, taken as free of reflection"
        advice = "If there is a wall, describe it under [structure]."
        self.log.warn("incident_estimated", f"The case has no structure, so the incident waves are {source}. {advice}")
        return Incident(source, (trace,), trace.hm0_m)

    def _beside(self, trace: Trace, separation: Separation | None) -> Incident:
        source = f"the gauge {trace.name} at the structure"
        if not self.placement.reflecting:
            return Incident(source, (trace,), trace.hm0_m, trace.elevation_m)
        # Reflection measured at another depth includes the losses on the slope, which the wall's own does not.
        if separation and at_one_depth(separation.array.depth_m, self.placement.depth_m or separation.array.depth_m):
            reflection, origin = min(separation.reflection_coefficient, 1.0), "measured"
        else:
            reflection, origin = self._reflection()
        source += f", divided by 1 + {reflection:.2f} (the {origin} reflection)"
        if origin == "default":
            self.log.warn(
                "reflection_assumed",
                f"The incident waves are {source}. Set [waves] reflection_coefficient if it is known.",
            )
        return Incident(
            source, (trace,), trace.hm0_m / (1 + reflection), trace.elevation_m / (1 + reflection), reflection
        )

    def _lone(self, nearest: Trace) -> Incident:
        """One gauge away from the structure: the nearest that has a depth."""
        trace = min(self.traces, key=lambda t: (t.x_m is None or t.depth_m is None, self.placement.distance_m(t)))
        if trace.x_m is None or trace.depth_m is None:
            lacking = "their positions (x_m)" if nearest.x_m is None else "their depth ([waves] gauge_depth_m)"
            self.log.warn("incident_unknown", f"The gauges give no incident waves without {lacking}.")
            return Incident(f"none: the gauges lack {lacking}", tuple(self.traces))
        if self.placement.reflecting:
            return self._lone_before_a_wall(trace, trace.depth_m)
        source = f"the gauge {trace.name}, taken as free of reflection"
        if not self._can_reach(trace):
            return Incident(source, (trace,), trace.hm0_m)
        route = self.placement.route(trace.x_m, trace.depth_m, self.traces)
        amplitudes = trace.amplitudes[: wave_band(np.abs(trace.amplitudes) ** 2).size]
        carried = self._carried(amplitudes, ~np.isnan(trace.elevation_m), trace, route)
        self._describe_journey(route, carried)
        return Incident(f"{source} and carried to the structure", (trace,), trace.hm0_m, carried)

    def _lone_before_a_wall(self, trace: Trace, depth_m: float) -> Incident:
        """Energies add only where the reflected waves' phase runs through a whole cycle over the spectrum."""
        energy = np.cumsum(np.abs(trace.amplitudes) ** 2)
        low, _, high = self.basis.frequency_hz[np.searchsorted(energy, energy[-1] * np.array(QUARTILES))]
        advice = "A second gauge 0.1 to 0.4 wavelengths from it, or one at the structure, would give each event's wave."
        if low > 0 and self._can_reach(trace):
            _, longer, shorter = wave_numbers(np.array([0, low, high]), depth_m)
            if 2 * (shorter - longer) * self.placement.distance_m(trace) > np.pi:
                reflection, origin = self._reflection()
                source = f"the gauge {trace.name}, divided by √(1 + {reflection:.2f}²) (the {origin} reflection)"
                self.log.warn("incident_estimated", f"Only the incident Hm0 is estimated, from {source}. {advice}")
                return Incident(source, (trace,), trace.hm0_m / np.hypot(1, reflection), None, reflection)
        self.log.warn(
            "incident_unknown", f"The gauge {trace.name} alone cannot tell incident from reflected waves. {advice}"
        )
        return Incident("none: one gauge cannot tell incident from reflected waves", (trace,))

    def _reflection(self) -> tuple[float, str]:
        return (WALL_REFLECTION, "default") if self.stated_reflection is None else (self.stated_reflection, "case's")

    def _can_reach(self, trace: Trace) -> bool:
        if self.placement.dry:
            self.log.warn(
                "incident_unknown",
                "The structure stands dry, so the waves break before they reach it: "
                "each event's incident height and period cannot be known from the gauges.",
            )
        elif self.placement.shelters(trace):
            self.log.warn(
                "incident_unknown",
                f"The gauges lie behind the structure at x = {self.placement.direction * self.placement.x_m:g} m, so "
                "no wave is carried to it. Set [structure] x_m on the gauges' axis, and [waves] direction to the way "
                "in which the incident waves travel on it.",
            )
        return not self.placement.dry and not self.placement.shelters(trace)

    def _carried(self, amplitudes: np.ndarray, known: Mask, trace: Trace, route: Route) -> Floats:
        basis = self.basis
        elevation = basis.series(amplitudes * route.transfer(basis.frequency_hz[: amplitudes.size]))
        # What passed the gauges in a gap, or outside the record, is unknown; still water there is taken to last.
        delay_s = route.delay_s(basis.period_s)
        delay, trusted = round(delay_s / basis.step_s), basis.unfaded
        for first, after in runs(~known):
            elevation[max(first + delay, 0) : max(after + delay, 0)] = np.nan
        if trace.active[0]:
            elevation[: max(delay - trusted, 0)] = np.nan
        if trace.active[-1]:
            elevation[max(basis.count + delay + trusted, 0) :] = np.nan
        if abs(delay_s) > min(basis.spare_s, basis.count * basis.step_s):
            elevation[:] = np.nan
        return elevation

    def _describe_journey(self, route: Route, carried: Floats) -> None:
        (start, first_depth), (end, depth) = route.points[0], route.points[-1]
        delay = route.delay_s(self.basis.period_s)
        note = (
            f"The incident waves are carried {end - start:.3g} m to the structure by linear theory, in {delay:.3g} s."
        )
        if not at_one_depth(first_depth, depth):
            note += f" They shoal from {first_depth:.3g} m to {depth:.3g} m deep over a bed taken as straight."
        self.log.step("carry_waves", note, distance_m=end - start, travel_time_s=delay)
        if np.isnan(carried).all():
            self.log.warn(
                "incident_unknown",
                f"{note} No wave of the record arrives in time. Check [structure] x_m and the gauges' x_m.",
            )
            return
        if abs(delay) > _FAR_PERIODS * self.basis.period_s or not at_one_depth(first_depth, depth):
            self.log.warn(
                "incident_estimated",
                f"{note} Single waves change on such a way: take each event's height as an estimate.",
            )
        hm0 = 4 * np.nanstd(carried[among_waves(carried, self.basis.samples_per_period)])
        if depth < first_depth and hm0 > _BREAKING_HM0_PER_DEPTH * depth:
            self.log.warn(
                "incident_estimated",
                f"Carried to the structure, the waves have an Hm0 of {hm0:.3g} m in {depth:.3g} m of water. "
                "The higher ones break on the way, which linear theory leaves out: their heights are upper bounds.",
            )


def _correlation(first: Floats, second: Floats) -> float:
    both = ~np.isnan(first + second)
    return float(np.corrcoef(first[both], second[both])[0, 1]) if both.sum() > 2 else 0.0
