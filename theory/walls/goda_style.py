"""Linear theory's pressures at the bed and at still water, joined by straight lines."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Value
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.linear_waves import GRAVITY, sech, solve_dispersion
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_WALL, wall_breaker_height
from flumeloads.theory.walls.trapezoids import trapezoids

LIMITS = (UNBROKEN_AT_WALL,)


class GodaStyle(Result):
    force_n_per_m: Annotated[Value, "Horizontal force"]
    moment_nm_per_m: Annotated[Value, "Moment of the horizontal force"]
    uplift_n_per_m: Annotated[Value, "Uplift force"]
    uplift_moment_nm_per_m: Annotated[Value, "Moment of the uplift about the heel"]
    total_moment_nm_per_m: Annotated[Value, "Moment about the heel"]
    pressure_swl_pa: Annotated[Value, "Pressure at still water"]
    pressure_bed_pa: Annotated[Value, "Pressure at the bed, or at the diagram's foot"]
    pressure_top_pa: Annotated[Value, "Pressure where the diagram ends or is cut"]
    required_height_m: Annotated[Value, "Height that the wall needs"]
    wavelength_m: Annotated[Value, "Wavelength"]

    notes: ClassVar[Mapping[str, str]] = {
        "moment_nm_per_m": "about the heel, without uplift",
        "total_moment_nm_per_m": "with uplift, on a porous foundation",
        "required_height_m": "above the bed, for the freeboard above the crest",
    }


def goda_style(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    *,
    structure_height_m: ArrayLike | None = None,
    base_width_m: ArrayLike | None = None,
    freeboard_m: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> GodaStyle:
    """Linear theory's pressures at the bed and at still water, joined by straight lines, with uplift.

    The diagram follows section 4.4 of the lecture notes, and is cut at `structure_height_m`:

        p = 0                at H above still water
        p = ρgH              at still water
        p = ρgH / cosh kd    at the bed

    The uplift falls straight from the bed's pressure at the toe to zero at the heel. Here `freeboard_m` is the height
    wanted above the wave's crest. It gives `required_height_m` = d + H + freeboard, and changes no load.

    >>> wall = goda_style(height_m=1.2, period_s=8, depth_m=5, base_width_m=4, freeboard_m=1)
    >>> wall.required_height_m, round(wall.force_n_per_m), round(wall.total_moment_nm_per_m)
    (7.2, 62963, 236766)

    Range
    -----
    The limit is a guard. H_b is that of `breaker_height` at full reflection.

    Misprints
    ---------
    The notes print the bed pressure of a submerged structure with "cosh k". It is cosh kd, since the argument must have
    no unit.
    """
    height, period, depth, density, wall_height, width, freeboard = checked_with(
        dict(height_m=height_m, period_s=period_s, depth_m=depth_m, density_kg_m3=density_kg_m3),
        optional=dict(structure_height_m=structure_height_m, base_width_m=base_width_m, freeboard_m=freeboard_m),
    )
    k = solve_dispersion(period, depth)
    at_swl = density * GRAVITY * height
    at_bed = at_swl * sech(k * depth)
    face = trapezoids(depth, at_bed, at_swl, reach=height, cut=wall_height - depth)
    moment = face.moment()
    uplift = at_bed * width / 2
    uplift_moment = uplift * 2 / 3 * width
    return GodaStyle(
        force_n_per_m=face.force(),
        moment_nm_per_m=moment,
        uplift_n_per_m=uplift,
        uplift_moment_nm_per_m=uplift_moment,
        total_moment_nm_per_m=moment + uplift_moment,
        pressure_swl_pa=at_swl,
        pressure_bed_pa=at_bed,
        pressure_top_pa=face.at_top,
        required_height_m=depth + height + freeboard,
        wavelength_m=2 * np.pi / k,
        checks={UNBROKEN_AT_WALL: height / wall_breaker_height(k, depth)},
        diagrams={"crest": face.diagram},
    )
