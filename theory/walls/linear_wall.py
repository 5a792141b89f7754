"""A fully reflected wave by linear theory."""

from functools import partial
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.linear_waves import (
    GRAVITY,
    cosh_ratio,
    cosh_ratio_integral,
    graded_levels,
    sech,
    solve_dispersion,
)
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_WALL, wall_breaker_height

LIMITS = (UNBROKEN_AT_WALL,)


class LinearWall(Result):
    force_n_per_m: Annotated[Value, "Horizontal force"]
    moment_nm_per_m: Annotated[Value, "Moment of the horizontal force"]
    pressure_swl_pa: Annotated[Value, "Pressure at still water"]
    pressure_bed_pa: Annotated[Value, "Pressure at the bed, or at the diagram's foot"]
    wavelength_m: Annotated[Value, "Wavelength"]


def linear_wall(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    *,
    structure_height_m: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> LinearWall:
    """The load of a low, fully reflected wave on a wall, by linear theory.

    The pressure acts up to still water, or up to the top of a submerged wall of height B. For a wall that pierces the
    surface, B = d. Sections 4.2 and 4.3 of the lecture notes give

        p = ρgH cosh k(d + z) / cosh kd
        F = ρgH sinh kB / (k cosh kd)

    F tends to ρgHd in shallow water and to ρgH/k in deep water. There is no pressure above still water.

    >>> round(linear_wall(height_m=1.2, period_s=8, depth_m=5).force_n_per_m)
    54152

    Range
    -----
    The limit is a guard. H_b is that of `breaker_height` at full reflection.
    """
    height, period, depth, density, wall_height = checked_with(
        dict(height_m=height_m, period_s=period_s, depth_m=depth_m, density_kg_m3=density_kg_m3),
        optional=dict(structure_height_m=structure_height_m),
    )
    k = solve_dispersion(period, depth)
    loaded_height = np.fmin(wall_height, depth)
    pressure = density * GRAVITY * height
    area, arm = cosh_ratio_integral(k, depth, loaded_height)
    return LinearWall(
        force_n_per_m=pressure * area,
        moment_nm_per_m=pressure * area * arm,
        pressure_swl_pa=pressure,
        pressure_bed_pa=pressure * sech(k * depth),
        wavelength_m=2 * np.pi / k,
        checks={UNBROKEN_AT_WALL: height / wall_breaker_height(k, depth)},
        diagrams={"crest": partial(_diagram, k, depth, loaded_height, pressure)},
    )


def _diagram(k: Floats, depth: Floats, loaded_height: Floats, pressure: Floats) -> Diagram:
    z = graded_levels(k, -depth, loaded_height - depth)
    return Diagram(z, pressure[..., None] * cosh_ratio(k[..., None], depth[..., None], z))
