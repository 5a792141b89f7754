"""Large cylinders by linear diffraction: MacCamy and Fuchs, and Mogridge and Jamieson's square caisson."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.linear_waves import GRAVITY, cosh_ratio, cosh_ratio_integral, graded_levels, solve_dispersion
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_PILE, Limit, progressive_breaker_height

NO_DRAG = Limit("KC", "the flow separates and drag counts (see morison)", high=6)
CYLINDER_LIMITS = (NO_DRAG, UNBROKEN_AT_PILE)

TESTED_WIDTH = Limit("b/L", "the theory was not confirmed for such a width", low=0.09, high=0.40)
TESTED_DEPTH = Limit("d/L", "the theory was not confirmed for such a depth", low=0.09, high=0.79)
TESTED_STEEPNESS = Limit("H/L", "steeper than the tests that agree", high=0.09)
TESTED_TURN = Limit("β from 0° or 45°", "the theory was confirmed with a side or a corner to the waves", high=1)
CAISSON_LIMITS = (TESTED_WIDTH, TESTED_DEPTH, TESTED_STEEPNESS, TESTED_TURN, UNBROKEN_AT_PILE)


class Diffraction(Result):
    force_n: Annotated[Value, "Peak horizontal force"]
    moment_nm: Annotated[Value, "Peak moment about the bed"]
    mass_coefficient: Annotated[Value, "Inertia coefficient that gives the same force"]
    phase_deg: Annotated[Value, "Phase"]
    wavelength_m: Annotated[Value, "Wavelength"]
    force_at_time_n: Annotated[Value, "Force at `time_s`"]
    moment_at_time_nm: Annotated[Value, "Moment at `time_s`"]

    notes: ClassVar[Mapping[str, str]] = {
        "phase_deg": "of the largest force, after the surface rises through still water"
    }


def maccamy_fuchs(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    diameter_m: ArrayLike,
    *,
    time_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Diffraction:
    """The force on a large circular cylinder, by MacCamy and Fuchs's linear diffraction.

    On a cylinder of radius a, the force per metre of height is (Mogridge and Jamieson's eq. 6)

        f = (2ρgH/k) A cos(σt − α) cosh k(d + z) / cosh kd
        A = (J1′(ka)² + Y1′(ka)²)^−½
        tan α = J1′(ka) / Y1′(ka)

    J1 and Y1 are Bessel's functions. `mass_coefficient` is 4A / (π (ka)²). It tends to 2 on a slender cylinder, where
    the force becomes Morison's inertia term. In deep water that is ρ g H πD²/4:

    >>> round(maccamy_fuchs(height_m=1, period_s=10, depth_m=500, diameter_m=1).force_n, -2)
    7900.0

    Range
    -----
    Both limits are guards.
    """
    height, period, depth, diameter, density, time = checked_with(
        dict(height_m=height_m, period_s=period_s, depth_m=depth_m, diameter_m=diameter_m, density_kg_m3=density_kg_m3),
        optional=dict(time_s=time_s),
    )
    k = solve_dispersion(period, depth)
    checks = {NO_DRAG: np.pi * height / (diameter * np.tanh(k * depth))}
    return _diffraction(height, k, depth, diameter / 2, density, 2 * np.pi * time / period, checks)


def square_caisson(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    width_m: ArrayLike,
    *,
    angle_deg: ArrayLike = 0.0,
    time_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Diffraction:
    """The force on a large square caisson, by Mogridge and Jamieson.

    A caisson of side b takes the load of `maccamy_fuchs` on the circle of equal area, D = 2b/√π (Mogridge and
    Jamieson's eq. 5–15). The load is in line with the waves, and the same with a side or a corner to them. Across them
    there is none.

    >>> wave = dict(height_m=1.28, period_s=3.85, depth_m=9.31, density_kg_m3=1000)
    >>> caisson = square_caisson(**wave, width_m=7.73)
    >>> round(caisson.force_n), round(caisson.mass_coefficient, 3), round(caisson.phase_deg, 1)
    (416414, 1.123, 19.0)

    Range
    -----
    Apart from the guard on H/H_b, the limits are those within which the paper's tests agree with the theory. The angle
    may be 1° off.
    """
    height, period, depth, width, angle, density, time = checked_with(
        dict(
            height_m=height_m,
            period_s=period_s,
            depth_m=depth_m,
            width_m=width_m,
            angle_deg=angle_deg,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(time_s=time_s),
    )
    k = solve_dispersion(period, depth)
    length = 2 * np.pi / k
    checks = {TESTED_WIDTH: width / length, TESTED_DEPTH: depth / length, TESTED_STEEPNESS: height / length}
    checks[TESTED_TURN] = np.abs(angle - 45 * np.round(angle / 45))
    return _diffraction(height, k, depth, width / np.sqrt(np.pi), density, 2 * np.pi * time / period, checks)


def _diffraction(
    height: Floats,
    k: Floats,
    depth: Floats,
    radius: Floats,
    density: Floats,
    phase: Floats,
    checks: dict[Limit, Floats],
) -> Diffraction:
    from scipy.special import j0, j1, y0, y1  # Slow to import, and no other method needs it.

    ka = k * radius
    j_slope, y_slope = j0(ka) - j1(ka) / ka, y0(ka) - y1(ka) / ka
    amplitude, lag = 1 / np.hypot(j_slope, y_slope), np.arctan2(j_slope, y_slope)
    at_swl = 2 * density * GRAVITY * height / k * amplitude
    area, arm = cosh_ratio_integral(k, depth, depth)
    force, share = at_swl * area, np.cos(phase - lag)
    diagrams = {"peak": partial(_diagram, k, depth, at_swl)}
    if not np.isnan(phase).all():
        diagrams = {"at_time": partial(_diagram, k, depth, at_swl * filled(share, 1)), **diagrams}
    return Diffraction(
        force_n=force,
        moment_nm=force * arm,
        mass_coefficient=4 * amplitude / (np.pi * ka**2),
        phase_deg=np.degrees(lag),
        wavelength_m=2 * np.pi / k,
        force_at_time_n=force * share,
        moment_at_time_nm=force * arm * share,
        checks={**checks, UNBROKEN_AT_PILE: height / progressive_breaker_height(k, depth)},
        diagrams=diagrams,
    )


def _diagram(k: Floats, depth: Floats, at_swl: Floats) -> Diagram:
    z = graded_levels(k, -depth, np.zeros(depth.shape))
    return Diagram(z, at_swl[..., None] * cosh_ratio(k[..., None], depth[..., None], z), "line_load_n_per_m")
