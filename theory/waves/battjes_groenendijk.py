"""Battjes and Groenendijk's distribution of wave heights on a shallow foreshore."""

import math
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, plain
from flumeloads.theory.glossary import checked
from flumeloads.theory.references import Reference
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit

SLOPE = Limit("tan α", "the distribution was fitted on foreshores of 1:250 to 1:20", 1 / 250, 1 / 20)
DEPTH_LIMITED = Limit("Hm0/d", "no sea is so high in that depth", high=1)
LIMITS = (SLOPE, DEPTH_LIMITED)
WORKS = {
    "battjes-2000": Reference(
        "Battjes and Groenendijk (2000)",
        "Battjes, J. A. and Groenendijk, H. W. (2000). Wave height distributions on shallow foreshores. Coastal "
        "Engineering, 40(3), 161–182. doi:10.1016/S0378-3839(00)00007-7",
        "The distribution of wave heights in shallow water.",
        "three public implementations that agree",
    )
}
_LOW_POWER, _HIGH_POWER = 2.0, 3.6
_HALVINGS, _WIDEST_LOGARITHM = 64, 400.0


class BattjesGroenendijk(Result):
    significant_height_m: Annotated[Value, "Mean height H_1/3 of the highest third of the waves"]
    height_2_percent_m: Annotated[Value, "Height that 2 % of the waves exceed"]
    height_1_percent_m: Annotated[Value, "Height that 1 % of the waves exceed"]
    height_1_in_1000_m: Annotated[Value, "Height that one wave in 1,000 exceeds"]
    rms_height_m: Annotated[Value, "Root-mean-square height H_rms"]
    transition_height_m: Annotated[Value, "Height H_tr above which breaking thins out the waves"]
    lower_scale_m: Annotated[Value, "Scale H1 of the heights up to H_tr"]
    upper_scale_m: Annotated[Value, "Scale H2 of the heights above H_tr"]

    def exceedance(self, height_m: ArrayLike) -> Value:
        """The share of the waves that are higher than `height_m`."""
        height = np.asarray(height_m, float)
        exponents = (height / self.lower_scale_m) ** _LOW_POWER, (height / self.upper_scale_m) ** _HIGH_POWER
        return plain(np.exp(-np.maximum(*exponents)))


def battjes_groenendijk(hm0_m: ArrayLike, depth_m: ArrayLike, bed_slope: ArrayLike) -> BattjesGroenendijk:
    """The heights of the single waves of a sea on a shallow foreshore, by Battjes and Groenendijk.

    With σ = Hm0/4 and the slope tan α:

        H_rms = σ (2.69 + 3.24 σ/d)
        H_tr  = (0.35 + 5.8 tan α) d
        P(height > H) = exp[−(H/H1)²] up to H_tr, and exp[−(H/H2)^3.6] above it

    H1 and H2 make the two parts meet at H_tr, and give the mean square H_rms². The heights are not capped at those of
    Rayleigh's distribution. The result's `exceedance(height_m)` gives P for any height.

    >>> sea = battjes_groenendijk(hm0_m=0.13, depth_m=0.27, bed_slope=0.01)
    >>> round(sea.height_1_percent_m, 3), round(sea.height_1_in_1000_m, 3)
    (0.171, 0.192)

    Range
    -----
    The limit on Hm0 is a guard.
    """
    hm0, depth, slope = checked(hm0_m=hm0_m, depth_m=depth_m, bed_slope=bed_slope)
    rms = hm0 / 4 * (2.69 + 3.24 * hm0 / 4 / depth)
    transition = (0.35 + 5.8 * slope) * depth
    exponent = _exponent_at_transition((rms / transition) ** 2)

    def exceeded_by(share: float) -> Floats:
        ratio = -math.log(share) / exponent
        return np.asarray(transition * np.minimum(ratio ** (1 / _LOW_POWER), ratio ** (1 / _HIGH_POWER)))

    return BattjesGroenendijk(
        significant_height_m=3 * transition * _partial_moment(1, exponent, math.log(3)),
        height_2_percent_m=exceeded_by(0.02),
        height_1_percent_m=exceeded_by(0.01),
        height_1_in_1000_m=exceeded_by(0.001),
        rms_height_m=rms,
        transition_height_m=transition,
        lower_scale_m=transition * exponent ** (-1 / _LOW_POWER),
        upper_scale_m=transition * exponent ** (-1 / _HIGH_POWER),
        checks={SLOPE: slope, DEPTH_LIMITED: hm0 / depth},
    )


def _partial_moment(order: int, exponent: Floats, start: float) -> Floats:
    """∫ (H/H_tr)^order e^−u du from `start` on, with u = −ln P, which is `exponent` at H_tr. Derived here."""
    from scipy.special import gammainc, gammaincc  # Slow to load, and most predictions do without.

    low, high, meet = order / _LOW_POWER, order / _HIGH_POWER, np.maximum(exponent, start)
    under = math.gamma(1 + low) * (gammainc(1 + low, meet) - gammainc(1 + low, start))
    over = math.gamma(1 + high) * gammaincc(1 + high, meet)
    return np.asarray(under / exponent**low + over / exponent**high)


def _exponent_at_transition(mean_square: Floats) -> Floats:
    """By bisection on its logarithm: the mean square of H/H_tr falls as it grows."""
    logarithm, step = np.zeros_like(mean_square), _WIDEST_LOGARITHM
    for _ in range(_HALVINGS):
        step /= 2
        logarithm = logarithm + np.where(_partial_moment(2, np.exp(logarithm), 0.0) > mean_square, step, -step)
    return np.asarray(np.exp(logarithm))
