"""Goda's formula with Takahashi's impulsive coefficient."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled, given
from flumeloads.theory.foundations import stability
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with, refuse
from flumeloads.theory.linear_waves import GRAVITY, sech, solve_dispersion, x_over_sinh
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit
from flumeloads.theory.walls.trapezoids import Trapezoids, trapezoids

STEEPNESS = Limit("H/L", "no wave is so steep", high=0.142)
DEPTH_LIMITED = Limit("H/h_b", "the wave breaks before it arrives; give the depth-limited height", high=1)
DESIGN_HEIGHT = Limit("H/H_s", "the formula takes the highest wave, about 1.8 H_s", low=1)
LIMITS = (STEEPNESS, DEPTH_LIMITED, DESIGN_HEIGHT, *stability.LIMITS)


class Goda(Result):
    force_n_per_m: Annotated[Value, "Horizontal force"]
    moment_nm_per_m: Annotated[Value, "Moment of the horizontal force"]
    uplift_n_per_m: Annotated[Value, "Uplift force"]
    uplift_moment_nm_per_m: Annotated[Value, "Moment of the uplift about the heel"]
    total_moment_nm_per_m: Annotated[Value, "Moment about the heel"]
    pressure_swl_pa: Annotated[Value, "Pressure at still water"]
    pressure_base_pa: Annotated[Value, "Pressure at the wall's base"]
    pressure_top_pa: Annotated[Value, "Pressure where the diagram ends or is cut"]
    uplift_pressure_pa: Annotated[Value, "Uplift pressure at the toe"]
    pressure_reach_m: Annotated[Value, "Height at which the pressure is zero"]
    alpha_1: Annotated[Value, "Goda's coefficient α1"]
    alpha_2: Annotated[Value, "Goda's coefficient α2"]
    alpha_3: Annotated[Value, "Goda's coefficient α3"]
    impulsive_coefficient: Annotated[Value, "Impulsive coefficient αI"]
    wavelength_m: Annotated[Value, "Wavelength"]
    sliding_safety_factor: Annotated[Value, "Safety against sliding"]
    overturning_safety_factor: Annotated[Value, "Safety against overturning"]
    heel_pressure_pa: Annotated[Value, "Pressure under the heel"]
    weight_n_per_m: Annotated[Value, "Weight W"]
    required_mass_kg_per_m: Annotated[Value, "Mass that gives `safety_factor`"]
    required_base_width_m: Annotated[Value, "Width that gives `safety_factor`"]
    trough_force_n_per_m: Annotated[Value, "Force at the trough"]
    trough_moment_nm_per_m: Annotated[Value, "Moment at the trough, about the heel"]

    notes: ClassVar[Mapping[str, str]] = {
        "moment_nm_per_m": "about the heel, without uplift",
        "total_moment_nm_per_m": "with uplift",
        "pressure_reach_m": "η*, above still water",
        "impulsive_coefficient": "Takahashi's; counts where it exceeds alpha 2",
        **dict.fromkeys(("sliding_safety_factor", "overturning_safety_factor"), "under the formula's own loads"),
        **stability.NOTES,
    }


def goda(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    *,
    significant_height_m: ArrayLike | None = None,
    berm_depth_m: ArrayLike | None = None,
    base_depth_m: ArrayLike | None = None,
    freeboard_m: ArrayLike | None = None,
    berm_width_m: ArrayLike | None = None,
    base_width_m: ArrayLike | None = None,
    angle_deg: ArrayLike = 0.0,
    bed_slope: ArrayLike = 0.0,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
    mass_kg_per_m: ArrayLike | None = None,
    friction: ArrayLike = stability.FRICTION,
    safety_factor: ArrayLike | None = None,
) -> Goda:
    """The design load on a caisson breakwater, by Goda's formula with Takahashi's impulsive coefficient.

    H is the highest wave. Here h is `depth_m`, before the mound; d is `berm_depth_m`; h′ is `base_depth_m`; and B_M is
    `berm_width_m`. If only one of d and h′ is given, the other equals it. With neither, the wall stands on the bed. The
    angle β is taken as given, with no turn of 15°.

        h_b = h + 5 H_s × bed slope
        α1  = 0.6 + ½ (2kh / sinh 2kh)²
        α2  = min[(h_b − d) / (3 h_b) (H/d)², 2d/H]
        α3  = 1 − (h′/h)(1 − 1/cosh kh)

        u = B_M/L − 0.12       δ11 = 0.93u + 0.36v      δ1 = 20 δ11 if δ11 ≤ 0, else 15 δ11
        v = (h − d)/h − 0.6    δ22 = 0.93v − 0.36u      δ2 = 4.9 δ22 if δ22 ≤ 0, else 3 δ22
        αI = min(H/d, 2) × (cos δ2 if δ2 ≤ 0, else 1/√cosh δ2) / cosh δ1

        p1 = ½ (1 + cos β)(α1 + max(α2, αI) cos² β) ρgH      at still water
        α3 p1 at the base, and 0 at η* = 0.75 (1 + cos β) H
        uplift ½ (1 + cos β) α1 α3 ρgH at the toe, and 0 at the heel

    The diagram is straight between these points, and is cut at `freeboard_m`. Without `base_width_m` no uplift force is
    given. With `mass_kg_per_m` or `safety_factor`, the results of `stability` under these loads are given too.

    Under the trough the suction grows from 0 at still water to 0.5 ρgH at a depth of 0.5 H, and stays so down to the
    base. For h′ ≥ 0.5 H the force is −0.5 ρgH (h′ − H/4), at any β. This follows Korea's port design standard
    (KDS 64 10 10, eq. 4.3-67), which prefers a theory of higher order for standing waves in deep water.

    This is the formula as design codes give it. Goda's book and Takahashi's report were not consulted, but the forces
    agree with those of the `breakwater` package. The first example is a wall on a high mound, and the second a
    caisson's safeties:

    >>> mound = dict(berm_depth_m=6, base_depth_m=8, berm_width_m=14, bed_slope=0.02)
    >>> wall = goda(8, 11, 15, significant_height_m=4.5, freeboard_m=4, **mound)
    >>> round(wall.impulsive_coefficient, 3), round(wall.force_n_per_m)
    (1.326, 1885901)
    >>> sea = dict(significant_height_m=5.796, angle_deg=15, density_kg_m3=1030)
    >>> mound = dict(berm_depth_m=5.6, base_depth_m=7.1, berm_width_m=8, bed_slope=0.01)
    >>> caisson = dict(freeboard_m=3.4, base_width_m=15, mass_kg_per_m=352800)
    >>> wall = goda(8.05, 11.4, 10.1, **sea, **mound, **caisson)
    >>> round(wall.sliding_safety_factor, 3), round(wall.overturning_safety_factor, 3)
    (1.207, 2.672)

    Range
    -----
    The limits on H are guards, and the others are those of `stability`. The height is not reduced for breaking, so give
    the one that reaches the wall.
    """
    height, period, depth, angle, slope, density, mu, *optional = checked_with(
        dict(
            height_m=height_m,
            period_s=period_s,
            depth_m=depth_m,
            angle_deg=angle_deg,
            bed_slope=bed_slope,
            density_kg_m3=density_kg_m3,
            friction=friction,
        ),
        optional=dict(
            significant_height_m=significant_height_m,
            berm_depth_m=berm_depth_m,
            base_depth_m=base_depth_m,
            freeboard_m=freeboard_m,
            berm_width_m=berm_width_m,
            base_width_m=base_width_m,
            mass_kg_per_m=mass_kg_per_m,
            safety_factor=safety_factor,
        ),
    )
    significant, berm, base, freeboard, berm_width, width, mass, safety = optional
    refuse(
        "base_width_m", (given(mass) | given(safety)) & ~given(width), "is needed for the stability. Give it a value."
    )
    refuse("significant_height_m", (slope > 0) & ~given(significant), "is needed on a sloping bed. Give it a value.")
    berm, base = _mound_depths(depth, berm, base, berm_width)

    k = solve_dispersion(period, depth)
    length = 2 * np.pi / k
    offshore_depth = depth + 5 * filled(significant, 0) * slope
    alpha_1 = 0.6 + x_over_sinh(2 * k * depth) ** 2 / 2
    alpha_2 = np.minimum((offshore_depth - berm) / (3 * offshore_depth) * (height / berm) ** 2, 2 * berm / height)
    alpha_3 = 1 - base / depth * (1 - sech(k * depth))
    impulsive = _takahashi(height / berm, filled(berm_width, 0) / length, 1 - berm / depth)

    cosine = np.cos(np.radians(angle))
    head = (1 + cosine) / 2 * density * GRAVITY * height
    at_swl = (alpha_1 + np.maximum(alpha_2, impulsive) * cosine**2) * head
    reach = 0.75 * (1 + cosine) * height
    face = trapezoids(base, alpha_3 * at_swl, at_swl, reach, cut=freeboard)
    force, moment = face.force(), face.moment()
    at_toe = alpha_1 * alpha_3 * head
    uplift = at_toe * width / 2
    uplift_moment = uplift * 2 / 3 * width
    caisson = stability.Caisson(mass, width, base, mu, density)
    stands = stability.stability_of(caisson, force, moment, uplift, uplift_moment, safety)
    trough = _trough(height, base, density * GRAVITY)
    return Goda(
        force_n_per_m=force,
        moment_nm_per_m=moment,
        uplift_n_per_m=uplift,
        uplift_moment_nm_per_m=uplift_moment,
        total_moment_nm_per_m=moment + uplift_moment,
        pressure_swl_pa=at_swl,
        pressure_base_pa=face.at_foot,
        pressure_top_pa=face.at_top,
        uplift_pressure_pa=at_toe,
        pressure_reach_m=reach,
        alpha_1=alpha_1,
        alpha_2=alpha_2,
        alpha_3=alpha_3,
        impulsive_coefficient=impulsive,
        wavelength_m=length,
        **stands.quantities(),
        trough_force_n_per_m=trough.force(),
        trough_moment_nm_per_m=trough.moment(),
        checks={
            STEEPNESS: height / length,
            DEPTH_LIMITED: height / offshore_depth,
            DESIGN_HEIGHT: height / significant,
            **stands.checks,
        },
        diagrams={"crest": face.diagram, "trough": trough.diagram},
    )


def _trough(height: Floats, base: Floats, weight: Floats) -> Trapezoids:
    knee, zero = -np.minimum(height / 2, base), np.zeros_like(base)
    return Trapezoids(-base, knee, zero, weight * knee, weight * knee, zero)


def _mound_depths(depth: Floats, berm: Floats, base: Floats, berm_width: Floats) -> tuple[Floats, Floats]:
    refuse("berm_depth_m", berm > depth, "is {}, which lies below the bed. It cannot exceed depth_m.", berm)
    refuse("base_depth_m", base > depth, "is {}, which lies below the bed. It cannot exceed depth_m.", base)
    refuse("berm_depth_m", berm > base, "is {}, below the wall's base. It cannot exceed base_depth_m.", berm)
    berm = filled(berm, filled(base, depth))
    refuse("berm_width_m", (berm < depth) & ~given(berm_width), "is needed for a wall on a mound. Give 0 for no berm.")
    return berm, filled(base, berm)


def _takahashi(height_over_berm_depth: Floats, relative_width: Floats, relative_mound: Floats) -> Floats:
    u, v = relative_width - 0.12, relative_mound - 0.6
    delta_11, delta_22 = 0.93 * u + 0.36 * v, 0.93 * v - 0.36 * u
    delta_1 = np.where(delta_11 <= 0, 20, 15) * delta_11
    shape = np.where(delta_22 <= 0, np.cos(4.9 * delta_22), np.sqrt(sech(3 * delta_22)))
    return np.asarray(np.minimum(height_over_berm_depth, 2) * shape * sech(delta_1))
