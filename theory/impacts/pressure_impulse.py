"""Cooker and Peregrine's pressure impulse on a wall.

With l = (n − ½)π, their series P / ρUH = Σ 2 (1 − cos μl) sin(ls) / l² converges slowly. Its derivative can be summed,
as Σ cos(lx) / l = ln |cot(πx/4)| / π. So with G(x) = Σ sin(lx) / l², the integral of that,

    P / ρUH = 2 G(s) − G(s + μ) − G(s − μ)

and the impulse on the whole wall is 2 ρUH² ∫ G from 0 to μ.
"""

from collections.abc import Mapping
from functools import cache, partial
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with, refuse
from flumeloads.theory.result import Result

LIMITS = ()
_POINTS = 101
"""Of the diagram: in the part that is struck, and again under it."""


class PressureImpulse(Result):
    impulse_ns_per_m: Annotated[Value, "Impulse on the whole wall"]
    max_pressure_impulse_pa_s: Annotated[Value, "Largest pressure impulse"]
    bed_pressure_impulse_pa_s: Annotated[Value, "Pressure impulse at the bed"]
    max_height_m: Annotated[Value, "Height"]

    notes: ClassVar[Mapping[str, str]] = {"max_height_m": "of the largest pressure impulse, above the bed"}


def pressure_impulse(
    velocity_m_s: ArrayLike,
    water_height_m: ArrayLike,
    impact_fraction: ArrayLike,
    *,
    depth_m: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> PressureImpulse:
    """The pressure impulse ∫p dt of an impact on a wall, after Cooker and Peregrine.

    Water of height H strikes the wall at the speed U over its top μH. Laplace's equation, with no pressure at the
    surface and no flow through the bed, gives at the depth sH

        P = ρ U H Σ 2 (1 − cos μl) sin(l s) / l²      with l = (n − ½)π

    The series was derived for this project, without their paper, and is summed in closed form. The diagram's heights
    count from the top of the water, or with `depth_m` from still water. A wall that is struck over its whole height
    takes 14 ζ(3) / π³ = 0.542755 times ρUH²:

    >>> round(pressure_impulse(1, 1, impact_fraction=1, density_kg_m3=1000).impulse_ns_per_m, 3)
    542.755

    Range
    -----
    The theory knows no air, and states no range.
    """
    velocity, height, share, density, depth = checked_with(
        dict(
            velocity_m_s=velocity_m_s,
            water_height_m=water_height_m,
            impact_fraction=impact_fraction,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(depth_m=depth_m),
    )
    refuse("velocity_m_s", velocity <= 0, "must be above 0, towards the wall, not {}.", velocity)
    scale, square = density * velocity * height, np.tan(np.pi * share / 4) ** 2
    # dP/ds = 0 is a quadratic in tan²(πs/4).
    largest = 4 / np.pi * np.arctan(np.sqrt(square / (1 + np.sqrt(np.maximum(1 - square**2, 0)))))
    whole = share**2 * (0.75 - np.log(np.pi * share / 4) / 2 - _mean_of_log_tan(share, fading=True)) / np.pi
    return PressureImpulse(
        impulse_ns_per_m=2 * scale * height * whole,
        max_pressure_impulse_pa_s=scale * profile(largest, share),
        bed_pressure_impulse_pa_s=scale * profile(np.ones(share.shape), share),
        max_height_m=height * (1 - largest),
        checks={},
        diagrams={"impulse": partial(_diagram, scale, height, share, height - filled(depth, height))},
    )


def profile(below: Floats, share: Floats) -> Floats:
    """P / ρUH at `below` times H under the top of the water."""
    return 2 * _sine_sum(below) - _sine_sum(below + share) - _sine_sum(below - share)


def _sine_sum(x: Floats) -> Floats:
    """G, for x from −1 to 2: it is odd, and even about 1."""
    near = np.maximum(np.minimum(np.abs(x), 2 - np.abs(x)), 1e-100)
    return np.asarray(np.sign(x) * near * (1 - np.log(np.pi * near / 4) - _mean_of_log_tan(near)) / np.pi)


@cache
def _quadrature() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(6)


def _mean_of_log_tan(x: Floats, fading: bool = False) -> Floats:
    """Of ln(tan a / a) for a from 0 to πx/4, which is smooth. `fading` weighs it from 1 down to 0."""
    nodes, weights = _quadrature()
    angle = np.pi * x[..., None] * (nodes + 1) / 8
    return np.asarray(np.log(np.tan(angle) / angle) @ (weights * ((1 - nodes) / 2) ** fading) / 2)


def _diagram(scale: Floats, height: Floats, share: Floats, top: Floats) -> Diagram:
    share, steps = share[..., None], np.linspace(1, 0, _POINTS)
    below = np.concatenate([share ** (1 - steps), share * np.sin(np.pi * steps / 2) ** 2], axis=-1)
    z = top[..., None] - height[..., None] * below
    return Diagram(z, scale[..., None] * profile(below, share), "pressure_impulse_pa_s")
