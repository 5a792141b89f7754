"""Van Gent and Van der Werf's loads on a crown wall."""

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Value
from flumeloads.theory.glossary import NOT_NEGATIVE, SEA_WATER_DENSITY, Parameter, checked_with, refuse
from flumeloads.theory.linear_waves import GRAVITY
from flumeloads.theory.references import Reference
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit

_UNTESTED = "the formula was not tested there"
PROTRUSION = Limit("(R_c − A_c)/Hm0", _UNTESTED, 0.26, 0.77)
CREST_OVER_ARMOUR = Limit("R_c/A_c", _UNTESTED, 1.27, 1.55)
CREST = Limit("R_c/Hm0", _UNTESTED, 0.79, 2.18)
BASE = Limit("F_b/Hm0", _UNTESTED, 0, 0.62)
ANGLE = Limit("β (°)", _UNTESTED, -75, 75)
LIMITS = (PROTRUSION, CREST_OVER_ARMOUR, CREST, BASE, ANGLE)

PARAMETERS = {
    "slope": Parameter("m of the armour's slope 1:m"),
    "armour_freeboard_m": Parameter("Height A_c of the armour's crest above still water"),
    "base_freeboard_m": Parameter("Height F_b of the wall's base above still water", NOT_NEGATIVE),
    "wall_height_m": Parameter("Height H_w of the wall, from its base to its top"),
}
WORKS = {
    "van-gent-2019": Reference(
        "Van Gent and Van der Werf (2019)",
        "Van Gent and Van der Werf (2019). Influence of oblique wave attack on wave overtopping and forces on rubble "
        "mound breakwater crest walls. doi:10.1016/j.coastaleng.2019.04.001",
        "The horizontal force and the uplift that 2 % of the waves exceed on a crown wall.",
        "Deltares' coastal-structures-toolbox",
    )
}


class VanGent(Result):
    force_n_per_m: Annotated[Value, "Horizontal force that 2 % of the waves exceed"]
    uplift_n_per_m: Annotated[Value, "Uplift force that 2 % of the waves exceed"]
    run_up_m: Annotated[Value, "Run-up z that 2 % of the waves exceed, before the angle's reduction"]
    surf_similarity: Annotated[Value, "Surf similarity parameter ξ"]


def van_gent(
    hm0_m: ArrayLike,
    tm10_s: ArrayLike,
    slope: ArrayLike,
    armour_freeboard_m: ArrayLike,
    base_freeboard_m: ArrayLike,
    wall_height_m: ArrayLike,
    *,
    base_width_m: ArrayLike | None = None,
    angle_deg: ArrayLike = 0.0,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> VanGent:
    """The loads that 2 % of the waves exceed on a crown wall atop a rubble slope, by Van Gent and Van der Werf.

        ξ   = (1/m) / √(2π Hm0 / (g T_m−1,0²))
        z   = 0.45 Hm0 × (1.45 ξ if ξ < 1.724, else 5 − 4.310/ξ)
        z_β = z (1 + cos² β) / 2
        F_H = ρ g H_w (z_β − A_c)
        F_V = 0.4 ρ g B (z_β − 0.75 A_c)(1 − √(F_b/A_c))

    Neither force is under 0. Without `base_width_m` no uplift is given. The wall's top is at R_c = F_b + H_w. The
    example is a test case of Deltares' toolbox:

    >>> wall = van_gent(0.1589, 2.5, 3, 0.097, 0.02, 0.2, base_width_m=0.03)
    >>> round(wall.force_n_per_m), round(wall.uplift_n_per_m, 2)
    (287, 10.99)

    Range
    -----
    The limits are those of the authors' tests.
    """
    hm0, period, run, armour, base, height, angle, density, width = checked_with(
        dict(
            hm0_m=hm0_m,
            tm10_s=tm10_s,
            slope=slope,
            armour_freeboard_m=armour_freeboard_m,
            base_freeboard_m=base_freeboard_m,
            wall_height_m=wall_height_m,
            angle_deg=angle_deg,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(base_width_m=base_width_m),
    )
    refuse("slope", run < 1, "is {}, which is steeper than rubble stands. Give m of 1:m, such as 2 for 1:2.", run)
    surf = np.sqrt(GRAVITY * period**2 / (2 * np.pi * hm0)) / run
    # 1.724 and 4.310 are rounded: unrounded, the two branches meet with one value and one slope.
    head_on = 0.45 * hm0 * np.where(surf < 5 / (2 * 1.45), 1.45 * surf, 5 - 5**2 / (4 * 1.45) / surf)
    run_up = head_on * (1 + np.cos(np.radians(angle)) ** 2) / 2
    weight, crest = density * GRAVITY, base + height
    under_base = np.maximum(run_up - 0.75 * armour, 0) * np.maximum(1 - np.sqrt(base / armour), 0)
    return VanGent(
        force_n_per_m=weight * height * np.maximum(run_up - armour, 0),
        uplift_n_per_m=0.4 * weight * width * under_base,
        run_up_m=head_on,
        surf_similarity=surf,
        checks={
            PROTRUSION: (crest - armour) / hm0,
            CREST_OVER_ARMOUR: crest / armour,
            CREST: crest / hm0,
            BASE: base / hm0,
            ANGLE: angle,
        },
    )
