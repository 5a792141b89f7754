"""The static safeties of a caisson, as a rigid block with its weight at mid-width. Moments are about the heel."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, given
from flumeloads.theory.glossary import BELOW_ONE, SEA_WATER_DENSITY, checked_with, refuse
from flumeloads.theory.linear_waves import GRAVITY
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit

FRICTION = 0.6

AFLOAT = Limit("buoyancy/weight", "the caisson floats in still water", high=BELOW_ONE)
LIFTED = Limit("U/W", "the uplift lifts the caisson off its mound", high=1)
TIPPING = Limit("overturning safety", "the caisson tips over its heel", low=1)
LIMITS = (AFLOAT, LIFTED, TIPPING)
NOTES = {
    "heel_pressure_pa": "on the mound",
    "weight_n_per_m": "less the buoyancy in still water",
    "required_mass_kg_per_m": "for both safeties, at this width",
    "required_base_width_m": "for both safeties, with mass and uplift in proportion to it",
}


class Caisson(NamedTuple):
    """Checked values, for a metre of its length. A `base_depth` of zero stands dry."""

    mass: Value
    width: Value
    base_depth: Value
    friction: Value
    density: Value

    @property
    def displaced_mass(self) -> Value:
        return self.density * self.width * self.base_depth

    @property
    def weight(self) -> Value:
        """W = g (M − ρ B h′)."""
        return GRAVITY * (self.mass - self.displaced_mass)

    def sliding_safety(self, force: Value, uplift: Value) -> Floats:
        """μ (W − U) / P; zero where nothing presses it down."""
        return ratio(self.friction * np.maximum(self.weight - uplift, 0), force)

    def overturning_safety(self, moment: Value, uplift_moment: Value) -> Floats:
        """(W B/2 − M_U) / M_P; zero where nothing holds it."""
        return ratio(np.maximum(self.weight * self.width / 2 - uplift_moment, 0), moment)

    def checks(self, uplift: Value) -> dict[Limit, Floats]:
        return {AFLOAT: ratio(self.displaced_mass, self.mass), LIFTED: ratio(uplift, self.weight)}


def ratio(part: Value, whole: Value) -> Floats:
    """NaN unless `whole` is above zero."""
    return np.asarray(part / np.where(whole > 0, whole, np.nan))


class Stability(Result):
    sliding_safety_factor: Annotated[Value, "Safety against sliding"]
    overturning_safety_factor: Annotated[Value, "Safety against overturning"]
    heel_pressure_pa: Annotated[Value, "Pressure under the heel"]
    weight_n_per_m: Annotated[Value, "Weight W"]
    required_mass_kg_per_m: Annotated[Value, "Mass that gives `safety_factor`"]
    required_base_width_m: Annotated[Value, "Width that gives `safety_factor`"]

    notes: ClassVar[Mapping[str, str]] = NOTES


def stability(
    force_n_per_m: ArrayLike,
    moment_nm_per_m: ArrayLike,
    uplift_n_per_m: ArrayLike,
    uplift_moment_nm_per_m: ArrayLike,
    *,
    mass_kg_per_m: ArrayLike | None = None,
    base_width_m: ArrayLike,
    base_depth_m: ArrayLike,
    friction: ArrayLike = FRICTION,
    safety_factor: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Stability:
    """A caisson's static safeties against sliding and overturning, or the mass or width that it needs.

    The equations are the balance of forces and moments. W is the weight less the buoyancy, and t the distance of the
    mound's reaction from the heel:

        W = g (M − ρ B h′)
        sliding safety = μ (W − U) / P
        overturning safety = (W B/2 − M_U) / M_P
        t = (W B/2 − M_U − M_P) / (W − U)
        heel pressure = 2 (W − U) / 3t if t ≤ B/3, else 2 (W − U)(2 − 3t/B) / B

    Give `mass_kg_per_m` for the safeties, `safety_factor` for the required mass, or both. The required mass brings the
    lesser of the two safeties to `safety_factor`, at the given width. The required width does so with the same mass for
    each metre of width, and the same uplift pressures at toe and heel; it is empty where no width is enough. The
    results agree with separately computed tables to 1e-5.

    >>> caisson = dict(mass_kg_per_m=48000, base_width_m=5.39, base_depth_m=3.13)
    >>> result = stability(71500, 157000, 52200, 188000, **caisson)
    >>> round(result.sliding_safety_factor, 3), round(result.overturning_safety_factor, 3)
    (2.09, 3.974)

    Range
    -----
    Out of range, the heel pressure is empty, and a safety is never below zero. The mound's bearing capacity is not
    checked.
    """
    force, moment, uplift, uplift_moment, width, base, mu, density, mass, safety = checked_with(
        dict(
            force_n_per_m=force_n_per_m,
            moment_nm_per_m=moment_nm_per_m,
            uplift_n_per_m=uplift_n_per_m,
            uplift_moment_nm_per_m=uplift_moment_nm_per_m,
            base_width_m=base_width_m,
            base_depth_m=base_depth_m,
            friction=friction,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(mass_kg_per_m=mass_kg_per_m, safety_factor=safety_factor),
    )
    refuse(
        "mass_kg_per_m", ~given(mass) & ~given(safety), "is missing. Give it, or the safety_factor that it must give."
    )
    return stability_of(Caisson(mass, width, base, mu, density), force, moment, uplift, uplift_moment, safety)


def stability_of(
    caisson: Caisson, force: Floats, moment: Floats, uplift: Floats, uplift_moment: Floats, safety: Floats
) -> Stability:
    """`stability` of checked arrays."""
    weight, width, friction = caisson.weight, caisson.width, caisson.friction
    pressing, holding = weight - uplift, weight * width / 2 - uplift_moment
    overturning = caisson.overturning_safety(moment, uplift_moment)
    # The mound's reaction lies this far from the heel. Its pressure is straight, and never a pull.
    arm = ratio(holding - moment, pressing)
    heel = np.where(arm <= width / 3, ratio(2 * pressing, 3 * arm), 2 * pressing * (2 - 3 * arm / width) / width)
    needed_weight = np.maximum(safety * force / friction + uplift, 2 * (safety * moment + uplift_moment) / width)
    # With mass and uplift in proportion to B, the one safety goes as B and the other as B².
    widening = np.maximum(ratio(safety * force, friction * pressing), np.sqrt(ratio(safety * moment, holding)))
    return Stability(
        sliding_safety_factor=caisson.sliding_safety(force, uplift),
        overturning_safety_factor=overturning,
        heel_pressure_pa=np.maximum(heel, 0),
        weight_n_per_m=weight,
        required_mass_kg_per_m=needed_weight / GRAVITY + caisson.displaced_mass,
        required_base_width_m=widening * width,
        checks={**caisson.checks(uplift), TIPPING: np.where(weight > 0, overturning, np.nan)},
    )
