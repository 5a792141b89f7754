"""The highest wave before a reflecting wall, and the effective depth over a berm (Klammer's eq. 12–15)."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled, given
from flumeloads.theory.glossary import checked_with, refuse
from flumeloads.theory.linear_waves import group_velocity, solve_dispersion
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit, wall_breaker_height

WALL_REFLECTION = 0.9

SHORT_BERM = Limit("B_b/L", "Klammer's eq. 14 jumps back to 1 there, as if the berm were short", high=1)
LIMITS = (SHORT_BERM,)


class BreakerHeight(Result):
    breaker_height_m: Annotated[Value, "Wave height at breaking H_b"]
    effective_depth_m: Annotated[Value, "Depth at breaking d_b"]
    wavelength_m: Annotated[Value, "Wavelength"]
    shoaled_height_m: Annotated[Value, "Offshore height, shoaled to d_b"]
    design_height_m: Annotated[Value, "Design wave height"]

    notes: ClassVar[Mapping[str, str]] = {"design_height_m": "the shoaled height H_d, capped by H_b"}


def breaker_height(
    period_s: ArrayLike,
    depth_m: ArrayLike,
    reflection_coefficient: ArrayLike = WALL_REFLECTION,
    *,
    berm_depth_m: ArrayLike | None = None,
    berm_width_m: ArrayLike | None = None,
    berm_slope: ArrayLike | None = None,
    offshore_height_m: ArrayLike | None = None,
    offshore_depth_m: ArrayLike | None = None,
) -> BreakerHeight:
    """The highest wave that can stand before a reflecting wall, with or without a berm.

        H_b = L_b [0.1025 + 0.0217 (1 − C_r)/(1 + C_r)] tanh(2π d_b / L_b)     (Klammer's eq. 12)

    C_r is the reflection coefficient, and L_b the linear wavelength at d_b. Without a berm, d_b is `depth_m`. Over a
    berm it is the effective depth d_m:

        d_m   = d + B_rel m_rel (h_s − d)                       (Klammer's eq. 13)
        B_rel = 1 − 0.5 B_b/L up to B_b/L = 1, and 1 beyond     (Klammer's eq. 14)
        m_rel = 1/√m for m ≥ 1, and 1 below                     (Klammer's eq. 15)

    Here h_s is `depth_m`, d is `berm_depth_m`, B_b is `berm_width_m` and m is `berm_slope`. L is the linear wavelength
    at h_s.

    With `offshore_height_m` the paper's design wave is given too. That height is shoaled to d_b by linear theory, which
    keeps H² c_g, and the design height is the lower of the shoaled height and H_b. Refraction and breaking on the way
    are left out.

    >>> round(breaker_height(period_s=2.57, depth_m=1.78, reflection_coefficient=0.725).breaker_height_m, 3)
    0.797

    Range
    -----
    B_rel jumps from 0.5 to 1 at B_b/L = 1. It is kept as printed.
    """
    period, depth, reflection, offshore, offshore_depth, *berm = checked_with(
        dict(period_s=period_s, depth_m=depth_m, reflection_coefficient=reflection_coefficient),
        optional=dict(
            offshore_height_m=offshore_height_m,
            offshore_depth_m=offshore_depth_m,
            berm_depth_m=berm_depth_m,
            berm_width_m=berm_width_m,
            berm_slope=berm_slope,
        ),
    )
    effective, relative_width = depth_over_berm(period, depth, *berm)
    k = solve_dispersion(period, effective)
    highest, shoaled = wall_breaker_height(k, effective, reflection), shoal(offshore, offshore_depth, period, effective)
    return BreakerHeight(
        breaker_height_m=highest,
        shoaled_height_m=shoaled,
        design_height_m=np.minimum(shoaled, highest),
        effective_depth_m=effective,
        wavelength_m=2 * np.pi / k,
        checks={SHORT_BERM: relative_width},
    )


def effective_depth(
    period_s: ArrayLike,
    depth_m: ArrayLike,
    berm_depth_m: ArrayLike | None = None,
    berm_width_m: ArrayLike | None = None,
    berm_slope: ArrayLike | None = None,
) -> Value:
    """The effective depth d_m over a berm, in m.

    It is d + B_rel m_rel (h_s − d), by Klammer's eq. 13–15. `breaker_height` explains the terms, and gives the same
    depth with its range of validity. Without a berm it is the depth:

    >>> effective_depth(period_s=8, depth_m=10)
    10.0
    """
    return breaker_height(
        period_s, depth_m, berm_depth_m=berm_depth_m, berm_width_m=berm_width_m, berm_slope=berm_slope
    ).effective_depth_m


def shoal(offshore: Floats, offshore_depth: Floats, period: Floats, depth: Floats) -> Floats:
    """The flux of energy, H² c_g, is kept."""
    refuse("offshore_height_m", given(offshore_depth) & ~given(offshore), "is needed with offshore_depth_m.")
    refuse("period_s", given(offshore) & ~given(period), "is needed to shoal the wave. Give it a value.")
    return np.asarray(offshore * np.sqrt(group_velocity(period, offshore_depth) / group_velocity(period, depth)))


def depth_over_berm(period: Floats, depth: Floats, berm: Floats, width: Floats, slope: Floats) -> tuple[Floats, Floats]:
    """d_m and B_b/L of checked arrays. Without a berm they are the depth and NaN."""
    refuse("berm_depth_m", berm > depth, "is {}, which lies below the bed. It cannot exceed depth_m.", berm)
    refuse("berm_depth_m", (width > 0) & ~given(berm), "is needed with berm_width_m. Give both or neither.")
    has_berm = berm < depth
    if not has_berm.any():
        return np.array(depth), np.full(depth.shape, np.nan)
    refuse("berm_width_m", has_berm & ~given(width), "is needed with berm_depth_m. Give both or neither.")
    refuse("period_s", has_berm & ~given(period), "is needed for the effective depth over a berm. Give it a value.")
    relative_width = np.where(has_berm, width * solve_dispersion(period, depth) / (2 * np.pi), np.nan)
    width_share = np.where(relative_width > 1, 1, 1 - relative_width / 2)
    slope_share = np.fmax(slope, 1) ** -0.5
    return filled(berm + width_share * slope_share * (depth - berm), depth), relative_width
