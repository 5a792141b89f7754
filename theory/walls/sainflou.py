"""Sainflou's standing wave, as Shtencel gives it (eq. 6, 7), and the handbooks' straight-line diagram."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value
from flumeloads.theory.diagram import Diagram, straight_diagram
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.linear_waves import GRAVITY, sech, solve_dispersion
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_WALL, wall_breaker_height
from flumeloads.theory.walls.standing_wave import CREST, TROUGH, StandingWave

LIMITS = (UNBROKEN_AT_WALL,)


class Sainflou(Result):
    force_n_per_m: Annotated[Value, "Horizontal force"]
    moment_nm_per_m: Annotated[Value, "Moment of the horizontal force"]
    trough_force_n_per_m: Annotated[Value, "Force at the trough"]
    trough_moment_nm_per_m: Annotated[Value, "Moment at the trough"]
    setup_m: Annotated[Value, "Height of the crest at the wall, less its first-order amplitude"]
    crest_elevation_m: Annotated[Value, "Height of the crest at the wall above still water"]
    pressure_bed_pa: Annotated[Value, "Pressure at the bed, or at the diagram's foot"]
    straight_line_force_n_per_m: Annotated[Value, "Force at the crest"]
    straight_line_moment_nm_per_m: Annotated[Value, "Moment at the crest by the handbooks' diagram"]
    wavelength_m: Annotated[Value, "Wavelength"]
    force_at_phase_n_per_m: Annotated[Value, "Force at `phase_deg`"]
    moment_at_phase_nm_per_m: Annotated[Value, "Moment at `phase_deg`"]

    notes: ClassVar[Mapping[str, str]] = {
        "force_n_per_m": "at the crest, in the particle form",
        "straight_line_force_n_per_m": "the handbooks' diagram",
    }


def sainflou(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    *,
    phase_deg: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Sainflou:
    """The load of a standing wave at its crest and its trough, by Sainflou.

    The equations and their numbers are those of Shtencel's paper:

        r = (H/2) cosh k(d + y) / sinh kd
        r1 = (H/2) sinh k(d + y) / sinh kd
        z = y + 2 r1 c + 2 k r r1 c²             (Shtencel's eq. 7)
        p/ρg = −y − 2H c sinh ky / sinh 2kd      (Shtencel's eq. 6)

    The `straight_line_` results are those of the handbooks' diagram. It has the excess ρgH / cosh kd at the bed, and
    its total pressure runs straight from there to zero at H + δ above still water, with δ = (kH²/2) coth kd. Its force
    is the larger: by 3 to 4 % at d/L = 0.09, and about twice at 0.6.

    >>> round(sainflou(height_m=1.28, period_s=3.85, depth_m=9.31, density_kg_m3=1000).force_n_per_m)
    49707

    Range
    -----
    The limit is a guard. H_b is that of `breaker_height` at full reflection.

    Misprints
    ---------
    - Shtencel's eq. 7 is printed with 2 r r1 c². The term must be a length, and his eq. 1 has the missing k.
    - The paper writes h for the height and H for the depth, and mixes them. Inside a hyperbolic function, its kh is kd.
    - The "6t" and "εt" of the scanned paper are misread characters for σt.
    """
    height, period, depth, density, phase = checked_with(
        dict(height_m=height_m, period_s=period_s, depth_m=depth_m, density_kg_m3=density_kg_m3),
        optional=dict(phase_deg=phase_deg),
    )
    k, weight, cosine = solve_dispersion(period, depth), density * GRAVITY, np.cos(np.radians(phase))
    wave = StandingWave(k, depth, weight, amplitude=height, rise_2=k * height**2 / 2)
    force, moment = wave.loads([CREST, TROUGH, cosine])
    setup = k * height**2 / 2 / np.tanh(k * depth)
    crest, bed_head = height + setup, height * sech(k * depth)
    return Sainflou(
        force_n_per_m=force[0],
        moment_nm_per_m=moment[0],
        trough_force_n_per_m=force[1],
        trough_moment_nm_per_m=moment[1],
        setup_m=setup,
        crest_elevation_m=crest,
        pressure_bed_pa=weight * bed_head,
        straight_line_force_n_per_m=weight * (depth * crest + bed_head * (depth + crest)) / 2,
        straight_line_moment_nm_per_m=weight
        * (depth * crest * (2 * depth + crest) + bed_head * (depth + crest) ** 2)
        / 6,
        wavelength_m=2 * np.pi / k,
        force_at_phase_n_per_m=force[2],
        moment_at_phase_nm_per_m=moment[2],
        checks={UNBROKEN_AT_WALL: height / wall_breaker_height(k, depth)},
        diagrams={
            **wave.diagrams(cosine, crest=CREST, trough=TROUGH),
            "straight_line": partial(_straight_line, depth, crest, bed_head, weight),
        },
    )


def _straight_line(depth: Floats, crest: Floats, bed_head: Floats, weight: Floats) -> Diagram:
    at_swl = weight * (depth + bed_head) * crest / (depth + crest)
    return straight_diagram((-depth, weight * bed_head), (0, at_swl), (crest, 0))
