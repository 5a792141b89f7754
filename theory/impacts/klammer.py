"""The impact of a breaking wave on a wall (Klammer, Kortenhaus and Oumeraci, eq. 16–27)."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled, plain
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked, checked_with, refuse
from flumeloads.theory.impacts.breaker_height import SHORT_BERM, depth_over_berm
from flumeloads.theory.impacts.breaker_types import chosen_coefficients
from flumeloads.theory.linear_waves import GRAVITY
from flumeloads.theory.oscillator import triangle_response
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit
from flumeloads.theory.walls.trapezoids import Trapezoids, trapezoids

MOMENTUM_CONSTANT = 4.47
FORCE_CONSTANT = 8.94
FALL_S, FALL_RATE_PER_S = 0.35, 20.0  # of eq. 23

SOLITARY_BREAKER = Limit("H_b/d_b", "the momentum is that of a solitary breaker, with 0.78", low=0.4, high=1.2)
IMPULSIVE = Limit("t_r/√(d_b/g)", "so slow a rise is no impact (see goda or sainflou)", high=1)
MASS_SHARE = Limit("k", "more than the breaker's whole mass would strike", high=1)
RISE_SHAPE = Limit("k_rFh", "Klammer's eq. 18 is for a straight or hollow rise", high=1)
LIMITS = (SOLITARY_BREAKER, IMPULSIVE, MASS_SHARE, RISE_SHAPE, SHORT_BERM)

_AT_FLUME_SCALE = "Klammer's eq. 23 is in seconds at the scale of the large flume (GWK)"


class Klammer(Result):
    force_n_per_m: Annotated[Value, "Horizontal force"]
    moment_nm_per_m: Annotated[Value, "Moment of the horizontal force"]
    relative_force: Annotated[Value, "F_max / (ρ g H_b²)"]
    pressure_swl_pa: Annotated[Value, "Pressure at still water"]
    pressure_bed_pa: Annotated[Value, "Pressure at the bed, or at the diagram's foot"]
    diagram_top_m: Annotated[Value, "Height above still water at which the pressure is zero"]
    breaker_height_m: Annotated[Value, "Wave height at breaking H_b"]
    effective_depth_m: Annotated[Value, "Depth at breaking d_b"]
    k: Annotated[Value, "Share of the breaker's mass that strikes, as used"]
    k_rfh: Annotated[Value, "Shape factor of the rise, as used"]
    rise_time_s: Annotated[Value, "Rise time t_rFh"]
    relative_rise_time: Annotated[Value, "t_rFh / √(d_b / g)"]
    triangle_rise_time_s: Annotated[Value, "Rise time t_r of the triangle"]
    triangle_duration_s: Annotated[Value, "Duration t_d of the triangle"]
    rise_impulse_ns_per_m: Annotated[Value, "Impulse of the rise I_rFh"]
    total_impulse_ns_per_m: Annotated[Value, "Impulse of the whole triangle"]
    dynamic_load_factor: Annotated[Value, "Peak response over static response"]
    equivalent_static_force_n_per_m: Annotated[Value, "Peak force times the dynamic load factor"]
    force_at_time_n_per_m: Annotated[Value, "Force at `time_s`"]

    notes: ClassVar[Mapping[str, str]] = {
        "moment_nm_per_m": "of the diagram, about its foot",
        "triangle_duration_s": _AT_FLUME_SCALE,
        "total_impulse_ns_per_m": "rests on Klammer's eq. 23",
        "dynamic_load_factor": "rests on Klammer's eq. 23",
    }


def klammer(
    breaker_height_m: ArrayLike,
    depth_m: ArrayLike,
    rise_time_s: ArrayLike,
    *,
    breaker_type: ArrayLike | None = None,
    k: ArrayLike | None = None,
    k_rfh: ArrayLike | None = None,
    period_s: ArrayLike | None = None,
    berm_depth_m: ArrayLike | None = None,
    berm_width_m: ArrayLike | None = None,
    berm_slope: ArrayLike | None = None,
    foot_depth_m: ArrayLike | None = None,
    natural_period_s: ArrayLike | None = None,
    damping_ratio: ArrayLike = 0.0,
    time_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Klammer:
    """The impact of a breaking wave on a wall, from the rise time of its force.

        F_max / (ρ g H_b²) = 8.94 (k / k_rFh) √(d_b / g) / t_rFh     (Klammer's eq. 21)

    Here k is the share of the breaker's mass that strikes, and k_rFh the shape factor of the rise. Both follow from
    `breaker_type`, unless `k` or `k_rfh` overrules it:

        breaker_type               k       k_rFh
        well_developed_plunging    0.10    0.80
        plunging                   0.15    0.80
        flip_through               0.20    1.00
        none: the design values    0.20    0.80

    `rise_time_s` is the measured rise t_rFh. The force's history is the triangle of equal impulse, which starts at time
    0, rises in t_r = k_rFh t_rFh, and lasts

        t_d = t_r + 0.35 (1 − exp(−20 t_r))     (Klammer's eq. 23)

    **This duration is in seconds at the scale of the Large Wave Flume (GWK) in Hannover.** It does not follow Froude's
    law, and neither do the total impulse and the dynamic load factor that rest on it. That factor is given with
    `natural_period_s`, as `triangle_load_factor` computes it.

    At any time the pressure is p = F / (0.7 d + 0.4 H_b) at still water, 0.45 p at the depth d, and zero at 0.8 H_b
    above still water (Klammer's eq. 25–27). The depth d is `foot_depth_m`, else the berm's depth, else d_b. The moment
    is that of this diagram, about its foot.

    >>> impact = klammer(breaker_height_m=1.19, depth_m=1.58, rise_time_s=0.0982, breaker_type="plunging")
    >>> round(impact.force_n_per_m), round(impact.pressure_swl_pa), round(impact.triangle_duration_s, 3)
    (97546, 61660, 0.356)

    Range
    -----
    The limits on H_b/d_b and on the rise time are guards. The others follow from the paper's definitions.

    Misprints
    ---------
    - Klammer's eq. 6 is printed as u = √g (d_b + H_b). It is √(g (d_b + H_b)), since u is a velocity, and his eq. 8 has
      it so.
    - In his eq. 9 the root covers H_b alone. It must cover the cube too, for only then does the equation follow from
      his eq. 5 and give 3.35 ρ H_b².
    - His eq. 19 has Δt_dFh on top. It is ΔI_dFh, since the factor is a ratio of impulses, like his eq. 18.
    - His eq. 22 has 2.24. The value used is 2.235, which is his eq. 21 with the design values, not rounded.
    - The paper puts the lowest pressure at the berm, but writes d_b in its eq. 27. Only with one depth for both does
      the diagram hold the force.
    - The constants 4.47, 8.94 and 0.7 are kept as printed, though exactly they are 4.4727, 8.9454 and 0.725. So the
      diagram's integral exceeds the force, by under 3 % within the range.
    """
    height, depth, rise, damping, density, mass_share, rise_shape, natural_period, time, period, *mound = checked_with(
        dict(
            breaker_height_m=breaker_height_m,
            depth_m=depth_m,
            rise_time_s=rise_time_s,
            damping_ratio=damping_ratio,
            density_kg_m3=density_kg_m3,
            **chosen_coefficients(breaker_type, k, k_rfh),
        ),
        optional=dict(
            natural_period_s=natural_period_s,
            time_s=time_s,
            period_s=period_s,
            foot_depth_m=foot_depth_m,
            berm_depth_m=berm_depth_m,
            berm_width_m=berm_width_m,
            berm_slope=berm_slope,
        ),
    )
    foot = filled(mound[0], filled(mound[1], depth))
    depth, relative_berm = depth_over_berm(period, depth, *mound[1:])
    relative_rise = rise / np.sqrt(depth / GRAVITY)
    relative_force = FORCE_CONSTANT * mass_share / rise_shape / relative_rise
    force = relative_force * density * GRAVITY * height**2

    triangle_rise = rise_shape * rise
    fall = _fall_time(triangle_rise)
    force_at_time = force * np.maximum(np.minimum(time / triangle_rise, 1 - (time - triangle_rise) / fall), 0)
    load_factor = triangle_response(triangle_rise, triangle_rise + fall, natural_period, damping)

    face = _pressures(force, height, foot)
    diagrams = {"peak": face.diagram}
    if time_s is not None:
        diagrams = {"at_time": _pressures(filled(force_at_time, force), height, foot).diagram, **diagrams}
    return Klammer(
        force_n_per_m=force,
        moment_nm_per_m=face.moment(),
        relative_force=relative_force,
        pressure_swl_pa=face.at_knee,
        pressure_bed_pa=face.at_foot,
        diagram_top_m=face.top,
        breaker_height_m=np.array(height),
        effective_depth_m=depth,
        k=np.array(mass_share),
        k_rfh=np.array(rise_shape),
        rise_time_s=np.array(rise),
        relative_rise_time=relative_rise,
        triangle_rise_time_s=triangle_rise,
        triangle_duration_s=triangle_rise + fall,
        rise_impulse_ns_per_m=force * triangle_rise / 2,
        total_impulse_ns_per_m=force * (triangle_rise + fall) / 2,
        dynamic_load_factor=load_factor,
        equivalent_static_force_n_per_m=load_factor * force,
        force_at_time_n_per_m=force_at_time,
        checks={
            SOLITARY_BREAKER: height / depth,
            IMPULSIVE: relative_rise,
            MASS_SHARE: mass_share,
            RISE_SHAPE: rise_shape,
            SHORT_BERM: relative_berm,
        },
        diagrams=diagrams,
    )


def triangle_duration(rise_time_s: ArrayLike) -> Value:
    """The duration in s of the triangular force that rises in the given time.

    It is t_d = t_r + 0.35 (1 − exp(−20 t_r)), by Klammer's eq. 23. Here `rise_time_s` is the triangle's own rise t_r,
    and both times are in seconds at the scale of the Large Wave Flume (GWK). A rise of 0.05 s gives 0.05 + 0.35 (1 −
    1/e):

    >>> round(triangle_duration(0.05), 4)
    0.2712
    """
    (rise,) = checked(rise_time_s=rise_time_s)
    return plain(rise + _fall_time(rise))


def breaker_momentum(
    breaker_height_m: ArrayLike, depth_m: ArrayLike, density_kg_m3: ArrayLike = SEA_WATER_DENSITY
) -> Value:
    """The momentum of a solitary breaker, in N s/m.

    It is 4.47 ρ H_b² √(g d_b), by Klammer's eq. 10, and the impulse of the rise is k times this. The example is 4.47 ×
    1000 × √9.81:

    >>> round(breaker_momentum(breaker_height_m=1, depth_m=1, density_kg_m3=1000))
    14000
    """
    height, depth, density = checked(breaker_height_m=breaker_height_m, depth_m=depth_m, density_kg_m3=density_kg_m3)
    return plain(MOMENTUM_CONSTANT * density * height**2 * np.sqrt(GRAVITY * depth))


def impacting_length(
    pressure_impulse_pa_s: ArrayLike, velocity_m_s: ArrayLike, density_kg_m3: ArrayLike = SEA_WATER_DENSITY
) -> Value:
    """The thickness in m of the water that strikes a wall, from measured pressures and velocities.

    It is l(z) = ∫p dt / (ρ v(z)), by Klammer's eq. 16–17, and the mass that strikes is ρ ∫ l dz. The example is 100 /
    (1000 × 2):

    >>> impacting_length(pressure_impulse_pa_s=100, velocity_m_s=2, density_kg_m3=1000)
    0.05
    """
    impulse, velocity, density = checked(
        pressure_impulse_pa_s=pressure_impulse_pa_s, velocity_m_s=velocity_m_s, density_kg_m3=density_kg_m3
    )
    refuse("velocity_m_s", velocity <= 0, "must be above 0, towards the wall, not {}.", velocity)
    return plain(impulse / (density * velocity))


def _fall_time(triangle_rise: Floats) -> Floats:
    return np.asarray(-FALL_S * np.expm1(-FALL_RATE_PER_S * triangle_rise))


def _pressures(force: Floats, height: Floats, depth: Floats) -> Trapezoids:
    at_swl = force / (0.7 * depth + 0.4 * height)
    return trapezoids(depth, 0.45 * at_swl, at_swl, reach=0.8 * height, cut=np.array(np.nan))
