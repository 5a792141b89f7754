"""Drag and inertia on a slender pile."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled, plain
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked, checked_with
from flumeloads.theory.linear_waves import (
    GRAVITY,
    cosh_ratio,
    cosh_ratio_integral,
    graded_levels,
    sech,
    solve_dispersion,
)
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_PILE, Limit, progressive_breaker_height

DRAG_COEFFICIENT, INERTIA_COEFFICIENT = 1.0, 2.0
BREAKING_FACTOR = 2.5

SLENDER = Limit("D/L", "the pile is not slender, and scatters the wave (see maccamy-fuchs)", high=0.05)
NEARLY_LINEAR = Limit(
    "F/F_linear to second order", "the wave is too steep for linear theory (see stream-morison)", high=1.1
)
LIMITS = (SLENDER, UNBROKEN_AT_PILE, NEARLY_LINEAR)


class Morison(Result):
    force_n: Annotated[Value, "Peak horizontal force"]
    moment_nm: Annotated[Value, "Peak moment about the bed"]
    phase_deg: Annotated[Value, "Phase"]
    drag_force_n: Annotated[Value, "Amplitude of the drag"]
    inertia_force_n: Annotated[Value, "Amplitude of the inertia force"]
    drag_moment_nm: Annotated[Value, "Amplitude of the drag's moment"]
    inertia_moment_nm: Annotated[Value, "Amplitude of the inertia force's moment"]
    breaking_drag_force_n: Annotated[Value, "Amplitude of the drag"]
    breaking_force_n: Annotated[Value, "Force of a breaker"]
    keulegan_carpenter: Annotated[Value, "Keulegan–Carpenter number KC at still water"]
    wavelength_m: Annotated[Value, "Wavelength"]
    force_at_time_n: Annotated[Value, "Force at `time_s`"]
    moment_at_time_nm: Annotated[Value, "Moment at `time_s`"]

    notes: ClassVar[Mapping[str, str]] = {
        "phase_deg": "of the largest force, after the surface rises through still water",
        "breaking_drag_force_n": "2.5 × drag, for breakers (Shore Protection Manual)",
        "breaking_force_n": "the largest over phase with that drag",
    }


def morison(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    diameter_m: ArrayLike,
    *,
    drag_coefficient: ArrayLike = DRAG_COEFFICIENT,
    inertia_coefficient: ArrayLike = INERTIA_COEFFICIENT,
    time_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Morison:
    """Drag and inertia on a slender pile in low waves, by Morison's equation.

        f = ½ C_D ρ D u|u| + C_M ρ (πD²/4) du/dt     (Mendes and Fonseca's eq. 1)

    Linear kinematics are integrated from the bed to still water. With the amplitudes F_D of drag and F_I of inertia,
    the largest force is F_I where F_I ≥ 2 F_D, and else F_D + F_I² / (4 F_D). The moment is the largest over its own
    phase. The real C_D and C_M depend on the roughness, on KC and on the Reynolds number.

    For breakers the Shore Protection Manual multiplies the drag by 2.5, which gives the `breaking_` results.

    >>> wave = dict(height_m=1.28, period_s=3.85, depth_m=9.31, density_kg_m3=1000)
    >>> pile = morison(**wave, diameter_m=0.213, drag_coefficient=1.12, inertia_coefficient=1.75)
    >>> round(pile.drag_force_n), round(pile.inertia_force_n), round(pile.force_n)
    (254, 387, 401)

    Range
    -----
    The last limit is a guard, which asks that the force be no more than a tenth too low. That is estimated with no
    solver, by adding the load above still water, the convective acceleration and Stokes's second harmonic. On a grid of
    8 depths, 10 heights and 11 diameters, `stream_morison` was at most 12 % higher within the range, and at least 4 %
    higher outside it. The moments differ sooner, by up to 39 % within the range in steep, deep waves.
    """
    height, period, depth, diameter, c_drag, c_inertia, density, time = checked_with(
        dict(
            height_m=height_m,
            period_s=period_s,
            depth_m=depth_m,
            diameter_m=diameter_m,
            drag_coefficient=drag_coefficient,
            inertia_coefficient=inertia_coefficient,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(time_s=time_s),
    )
    k = solve_dispersion(period, depth)
    acceleration = GRAVITY * k * height / 2
    velocity = acceleration * period / (2 * np.pi)
    drag_at_swl = c_drag * density * diameter * velocity**2 / 2
    inertia_at_swl = c_inertia * density * np.pi * diameter**2 / 4 * acceleration

    area, arm = cosh_ratio_integral(k, depth, depth)
    inertia, inertia_moment = inertia_at_swl * area, inertia_at_swl * area * arm
    at_bed = sech(k * depth) ** 2
    drag = drag_at_swl * (depth * at_bed + area) / 2
    drag_moment = drag_at_swl * (depth**2 * at_bed + 2 * depth * area - area**2) / 4

    peak_phase = _phase_of_peak(drag, inertia)
    phase = 2 * np.pi * time / period
    of_drag, of_inertia = np.sin(phase) * np.abs(np.sin(phase)), np.cos(phase)
    at_phase = partial(_diagram, k, depth, drag_at_swl, inertia_at_swl)
    phases = {"peak": peak_phase, "largest_moment": _phase_of_peak(drag_moment, inertia_moment)}
    diagrams = {name: partial(at_phase, own) for name, own in phases.items()}
    if time_s is not None:
        diagrams = {"at_time": partial(at_phase, filled(phase, peak_phase)), **diagrams}
    return Morison(
        force_n=_peak(drag, inertia),
        moment_nm=_peak(drag_moment, inertia_moment),
        phase_deg=np.degrees(peak_phase),
        drag_force_n=drag,
        inertia_force_n=inertia,
        drag_moment_nm=drag_moment,
        inertia_moment_nm=inertia_moment,
        breaking_drag_force_n=BREAKING_FACTOR * drag,
        breaking_force_n=_peak(BREAKING_FACTOR * drag, inertia),
        keulegan_carpenter=velocity * period / diameter,
        wavelength_m=2 * np.pi / k,
        force_at_time_n=drag * of_drag + inertia * of_inertia,
        moment_at_time_nm=drag_moment * of_drag + inertia_moment * of_inertia,
        checks={
            SLENDER: diameter * k / (2 * np.pi),
            UNBROKEN_AT_PILE: height / progressive_breaker_height(k, depth),
            NEARLY_LINEAR: _second_order_ratio(height, k, depth, drag, inertia),
        },
        diagrams=diagrams,
    )


def morison_line_force(
    velocity_m_s: ArrayLike,
    acceleration_m_s2: ArrayLike,
    diameter_m: ArrayLike,
    *,
    drag_coefficient: ArrayLike = DRAG_COEFFICIENT,
    inertia_coefficient: ArrayLike = INERTIA_COEFFICIENT,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Value:
    """Morison's force in N per metre of pile, for measured or computed u and du/dt.

    A gap (NaN) stays a gap. The example is ½ × 1025 × 2²:

    >>> morison_line_force(velocity_m_s=2, acceleration_m_s2=0, diameter_m=1, drag_coefficient=1)
    2050.0
    """
    diameter, c_drag, c_inertia, density = checked(
        diameter_m=diameter_m,
        drag_coefficient=drag_coefficient,
        inertia_coefficient=inertia_coefficient,
        density_kg_m3=density_kg_m3,
    )
    u, du_dt = checked_with({}, optional=dict(velocity_m_s=velocity_m_s, acceleration_m_s2=acceleration_m_s2))
    return plain(density * diameter * (c_drag * u * np.abs(u) / 2 + c_inertia * np.pi * diameter / 4 * du_dt))


def _second_order_ratio(height: Floats, k: Floats, depth: Floats, drag: Floats, inertia: Floats) -> Floats:
    """An estimate of the true force over the linear one, with no solver.

    It adds the load between still water and the surface, the convective acceleration, and Stokes's second harmonic of
    the velocity, in the ratio to the first that it has at the bed.
    """
    amplitude, tanh = height / 2, np.tanh(k * depth)
    csch, area = sech(k * depth) / tanh, tanh / k
    second, convective = 0.75 * k * amplitude * csch**3, k**2 * amplitude * depth * csch**2
    drag_reach, inertia_reach = 2 * amplitude / (depth * sech(k * depth) ** 2 + area), amplitude / area
    estimate = linear = np.zeros(k.shape)
    for phase in np.linspace(0, np.pi / 2, 10):
        cos, sin = np.cos(phase), np.sin(phase)
        velocity = cos + second * np.cos(2 * phase)
        of_drag = velocity * np.abs(velocity) * (1 + drag_reach * cos)
        of_inertia = sin * (1 + (4 * second - convective) * cos) * (1 + inertia_reach * cos)
        estimate = np.maximum(estimate, drag * of_drag + inertia * of_inertia)
        linear = np.maximum(linear, drag * cos**2 + inertia * sin)
    return np.asarray(np.divide(estimate, linear, out=np.ones(k.shape), where=linear > 0))


def _cosine_of_peak(drag: Floats, inertia: Floats) -> Floats:
    """Where drag sin²θ + inertia cos θ is largest."""
    return np.asarray(np.divide(inertia, 2 * drag, out=np.ones(drag.shape), where=inertia < 2 * drag))


def _phase_of_peak(drag: Floats, inertia: Floats) -> Floats:
    return np.asarray(np.arccos(_cosine_of_peak(drag, inertia)))


def _peak(drag: Floats, inertia: Floats) -> Floats:
    cosine = _cosine_of_peak(drag, inertia)
    return drag * (1 - cosine**2) + inertia * cosine


def _diagram(k: Floats, depth: Floats, drag_at_swl: Floats, inertia_at_swl: Floats, phase: Floats) -> Diagram:
    z = graded_levels(k, -depth, np.zeros(depth.shape))
    decay = cosh_ratio(k[..., None], depth[..., None], z)
    drag, inertia = drag_at_swl * np.sin(phase) * np.abs(np.sin(phase)), inertia_at_swl * np.cos(phase)
    return Diagram(z, drag[..., None] * decay**2 + inertia[..., None] * decay, "line_load_n_per_m")
