"""Linear theory's pressures at the bed and at still water, joined by straight lines."""

from collections.abc import Mapping
from typing import ClassVar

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
    force_n_per_m: Value
    moment_nm_per_m: Value
    uplift_n_per_m: Value
    uplift_moment_nm_per_m: Value
    total_moment_nm_per_m: Value
    pressure_swl_pa: Value
    pressure_bed_pa: Value
    pressure_top_pa: Value
    required_height_m: Value
    wavelength_m: Value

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
    """ρgH / cosh kd at the bed, ρgH at still water and zero at H above it, cut at the structure's top.

    Uplift falls straight from the bed pressure at the toe to zero at the heel. Here `freeboard_m` is wanted above the
    wave's crest: it gives `required_height_m` = d + H + freeboard, and leaves the loads as they are.

    >>> goda_style(height_m=1.2, period_s=8, depth_m=5, freeboard_m=1).required_height_m
    7.2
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
