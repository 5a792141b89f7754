"""Drag and inertia on a slender pile in a steep wave, up to the moving surface."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.errors import ParameterError
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.linear_waves import LEVEL_COUNT, graded_levels
from flumeloads.theory.piles.morison import DRAG_COEFFICIENT, INERTIA_COEFFICIENT, SLENDER
from flumeloads.theory.piles.stream_wave import NoSteadyWave, SteadyWave, steady_wave
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_PILE, progressive_breaker_height

LIMITS = (SLENDER, UNBROKEN_AT_PILE)
_PHASES, _REFINEMENTS, _NODES = 72, 3, 24
_STILL_BELOW = 10.0
"""In 1/k under the surface: deeper down the wave has died, and only the current loads the pile."""


class StreamMorison(Result):
    force_n: Annotated[Value, "Peak horizontal force"]
    moment_nm: Annotated[Value, "Peak moment about the bed"]
    phase_deg: Annotated[Value, "Phase"]
    min_force_n: Annotated[Value, "Lowest force over phase"]
    crest_m: Annotated[Value, "Height of the crest above still water"]
    wavelength_m: Annotated[Value, "Wavelength"]
    celerity_m_s: Annotated[Value, "Celerity of the crest"]
    crest_velocity_m_s: Annotated[Value, "Horizontal velocity of the water at the crest"]
    force_at_time_n: Annotated[Value, "Force at `time_s`"]
    moment_at_time_nm: Annotated[Value, "Moment at `time_s`"]

    notes: ClassVar[Mapping[str, str]] = {
        "phase_deg": "of the largest force; 90 is the crest",
        "min_force_n": "the largest against the waves; in an opposing current it is the one to design for",
        "celerity_m_s": "over the bed",
    }


class PileInWave(NamedTuple):
    """The line force is `drag` u|u| + `inertia` Du/Dt."""

    wave: SteadyWave
    current: float
    drag: float
    inertia: float

    def line_force(self, phase: Floats, z: Floats) -> Floats:
        own, acceleration = self.wave.kinematics(phase, z)
        return self.drag * (own + self.current) * np.abs(own + self.current) + self.inertia * acceleration

    def loads(self, phase: Floats) -> Floats:
        """Force, and moment about the bed, at a row of phases."""
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        top, depth = self.wave.surface(phase)[:, None], self.wave.depth
        still = np.maximum(top - _STILL_BELOW / self.wave.k, -depth)
        z = np.hstack([low + (high - low) * (nodes + 1) / 2 for low, high in ((-depth, still), (still, top))])
        strips = self.line_force(phase[:, None], z) * np.hstack([(still + depth) * weights, (top - still) * weights])
        return np.array([strips.sum(axis=1) / 2, (strips * (z + depth)).sum(axis=1) / 2])

    def largest(self, row: int, sign: int) -> tuple[float, float]:
        """Of the force or the moment, and its phase."""
        step = 2 * np.pi / _PHASES
        phases = step * np.arange(_PHASES) - np.pi
        for _ in range(_REFINEMENTS + 1):
            loads = self.loads(phases)[row]
            best = phases[place := int(np.argmax(sign * loads))]
            phases, step = best + np.linspace(-step, step, 11), step / 5
        return float(loads[place]), float(best)


def stream_morison(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    diameter_m: ArrayLike,
    *,
    drag_coefficient: ArrayLike = DRAG_COEFFICIENT,
    inertia_coefficient: ArrayLike = INERTIA_COEFFICIENT,
    current_m_s: ArrayLike | None = None,
    time_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> StreamMorison:
    """Drag and inertia on a slender pile in steep waves, by the stream function.

        f = ½ C_D ρ D u|u| + C_M ρ (πD²/4) Du/Dt

    The kinematics are those of Fenton's stream function in 20 terms, which the library `raschii` solves. The
    acceleration is the total one, and the load is integrated from the bed to the moving surface. The force and the
    moment are each the largest over phase, and the crest passes at a quarter period.

    The wave has no mean Eulerian flow of its own. `current_m_s` adds a uniform current, and the period is then the one
    seen from the pile. Against a current, `min_force_n` is the force to design for.

    A wave for which there is no solution is refused, with the cause: it is as high as the highest wave, too long for 20
    terms, or cannot travel against the current. Each different wave takes some tenths of a second.

    For T = 9 s, D = 1.5 m and the default coefficients, the loads exceed those of `morison` as follows:

        H (m)   d (m)   force (N)   over linear   moment (N m)   over linear
        1       10      11,727      1.02          62,817         1.05
        3       10      44,369      1.29          285,168        1.58
        3       5       60,759      2.34          266,828        4.00

    The example is the second row:

    >>> round(stream_morison(height_m=3, period_s=9, depth_m=10, diameter_m=1.5).force_n, -1)
    44370.0

    Range
    -----
    Both limits take the steep wave's own length for L.
    """
    height, period, depth, diameter, c_drag, c_inertia, density, current, time = checked_with(
        dict(
            height_m=height_m,
            period_s=period_s,
            depth_m=depth_m,
            diameter_m=diameter_m,
            drag_coefficient=drag_coefficient,
            inertia_coefficient=inertia_coefficient,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(current_m_s=current_m_s, time_s=time_s),
    )
    current, at_time = filled(current, 0.0), np.pi / 2 - 2 * np.pi * time / period
    drag, inertia = c_drag * density * diameter / 2, c_inertia * density * np.pi * diameter**2 / 4
    piles, measured, found = [], dict[tuple[float, ...], list[float]](), np.empty((11, *height.shape))
    for case in np.ndindex(height.shape):
        own = tuple(float(values[case]) for values in (height, period, depth, current, drag, inertia))
        try:
            piles.append(pile := PileInWave(steady_wave(*own[:4]), *own[3:]))
        except NoSteadyWave as cause:
            problem = f"is {own[0]:g}, and there is no such steady wave: {cause}."
            raise ParameterError("height_m", f"{problem} Give a lower wave; for a breaker, see wienke.", case) from None
        if own not in measured:
            measured[own] = _measures(pile)
        found[:, *case] = *measured[own], *pile.loads(at_time[case][None])[:, 0]
    force, force_phase, moment, moment_phase, least, crest, k, celerity, velocity, force_now, moment_now = found
    diagrams = {"peak": force_phase, "largest_moment": moment_phase}
    if time_s is not None:
        diagrams = {"at_time": filled(at_time, force_phase), **diagrams}
    return StreamMorison(
        force_n=force,
        moment_nm=moment,
        phase_deg=90 - np.degrees(force_phase),
        min_force_n=least,
        crest_m=crest,
        wavelength_m=2 * np.pi / k,
        celerity_m_s=celerity,
        crest_velocity_m_s=velocity,
        force_at_time_n=force_now,
        moment_at_time_nm=moment_now,
        checks={SLENDER: diameter * k / (2 * np.pi), UNBROKEN_AT_PILE: height / progressive_breaker_height(k, depth)},
        diagrams={name: partial(_diagram, piles, np.asarray(phase)) for name, phase in diagrams.items()},
    )


def _measures(pile: PileInWave) -> list[float]:
    wave, crest = pile.wave, pile.wave.surface(np.zeros(1))
    speeds = wave.celerity + pile.current, wave.kinematics(np.zeros(1), crest)[0].item() + pile.current
    return [*pile.largest(0, 1), *pile.largest(1, 1), pile.largest(0, -1)[0], crest.item(), wave.k, *speeds]


def _diagram(piles: list[PileInWave], phase: Floats) -> Diagram:
    z, load = np.empty((2, *phase.shape, LEVEL_COUNT))
    for pile, case in zip(piles, np.ndindex(phase.shape), strict=True):
        own = np.asarray(phase[case])
        z[case] = graded_levels(np.asarray(pile.wave.k), np.asarray(-pile.wave.depth), pile.wave.surface(own))
        load[case] = pile.line_force(own, z[case])
    return Diagram(z, load, "line_load_n_per_m")
