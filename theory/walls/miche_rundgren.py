"""Miche and Rundgren's second-order standing wave, with partial reflection."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.linear_waves import GRAVITY, sech, solve_dispersion
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_WALL, Limit, wall_breaker_height
from flumeloads.theory.walls.standing_wave import CREST, TROUGH, StandingWave

DEEP_ENOUGH = Limit("d/L", "the second-order term blows up in shallow water", low=0.132)
REFLECTING = Limit("χ", "the term for partial reflection fails the deep-water limit", low=0.9)
LIMITS = (DEEP_ENOUGH, REFLECTING, UNBROKEN_AT_WALL)


class MicheRundgren(Result):
    force_n_per_m: Annotated[Value, "Horizontal force"]
    moment_nm_per_m: Annotated[Value, "Moment of the horizontal force"]
    trough_force_n_per_m: Annotated[Value, "Force at the trough"]
    trough_moment_nm_per_m: Annotated[Value, "Moment at the trough"]
    setup_m: Annotated[Value, "Height of the crest at the wall, less its first-order amplitude"]
    crest_elevation_m: Annotated[Value, "Height of the crest at the wall above still water"]
    pressure_bed_pa: Annotated[Value, "Pressure at the bed, or at the diagram's foot"]
    wavelength_m: Annotated[Value, "Wavelength"]
    force_at_phase_n_per_m: Annotated[Value, "Force at `phase_deg`"]
    moment_at_phase_nm_per_m: Annotated[Value, "Moment at `phase_deg`"]
    largest_force_n_per_m: Annotated[Value, "Largest force over phase"]
    largest_moment_nm_per_m: Annotated[Value, "Largest moment over phase"]

    notes: ClassVar[Mapping[str, str]] = {"force_n_per_m": "at the crest; in deep water the largest comes earlier"}


def miche_rundgren(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    *,
    reflection_coefficient: ArrayLike = 1.0,
    phase_deg: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> MicheRundgren:
    """The load of a standing wave to second order, with partial reflection, by Miche and Rundgren.

    With S = sinh kd, C = cosh kd, the reflection coefficient χ, and the upper sign for the crest:

        a = (1 + χ) H/2      q = kH²/8      t2 = 3/(4S²) − 1/(4C²)      t1 = 1 + t2
        m  = ¾ (cosh(ky)/S² − 2 cosh k(d + y)/C) − 2 tanh(kd) sinh k(2d + y)
        t3 = (1 − 1/(4C²)) cosh k(2d + y) + m
        t4 = cosh k(2d + y)/(4C²) + m
        z = y + sinh k(d + y)/S × [±a + q cosh k(d + y)/S × ((1 + χ)² t1 + (1 − χ)² t2)]
        p/ρg = −y ∓ a sinh(ky)/(SC) − q sinh(ky)/S² × ((1 + χ)² t3 + (1 − χ)² t4)

    These hold at crest and trough. The phases between are this project's derivation: each second-order term is its mean
    plus a wave in cos 2σt, and the means follow from the vertical momentum of the particles on the wall. The (1 − χ)²
    terms are given no mean. For χ = 1, tests check the bed pressure against Eulerian second-order theory, and the mean
    force against the radiation stress.

    Rundgren's paper was not consulted. This method and `sainflou` reproduce the figures quoted from example 4-3 of the
    ACES user's guide to 0.1 %. That wave is far out of range, so it checks only the arithmetic.

    A low wave has linear theory's force, ρ g H tanh(kd) / k:

    >>> round(miche_rundgren(height_m=0.001, period_s=4, depth_m=100).force_n_per_m)
    40

    Range
    -----
    The limit on d/L is from Shtencel's paper, and the other two are guards. The term that fails for a low χ is t4. H_b
    is that of `breaker_height` at the reflection χ.

    Misprints
    ---------
    Shtencel writes that the method fails for d/L "greater" than 0.132. It fails below that, since its second-order term
    grows as 1/sinh⁴ kd.
    """
    height, period, depth, reflection, density, phase = checked_with(
        dict(
            height_m=height_m,
            period_s=period_s,
            depth_m=depth_m,
            reflection_coefficient=reflection_coefficient,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(phase_deg=phase_deg),
    )
    k, cosine = solve_dispersion(period, depth), np.cos(np.radians(phase))
    wave = _wave(height, k, depth, reflection, density * GRAVITY)
    force, moment = wave.loads([CREST, TROUGH, cosine])
    (most_force, force_cosine), (most_moment, moment_cosine) = wave.largest()
    return MicheRundgren(
        largest_force_n_per_m=most_force,
        largest_moment_nm_per_m=most_moment,
        force_n_per_m=force[0],
        moment_nm_per_m=moment[0],
        trough_force_n_per_m=force[1],
        trough_moment_nm_per_m=moment[1],
        setup_m=wave.surface(CREST) - wave.amplitude,
        crest_elevation_m=wave.surface(CREST),
        pressure_bed_pa=wave.bed_pressure(CREST),
        wavelength_m=2 * np.pi / k,
        force_at_phase_n_per_m=force[2],
        moment_at_phase_nm_per_m=moment[2],
        checks={
            DEEP_ENOUGH: k * depth / (2 * np.pi),
            REFLECTING: reflection,
            UNBROKEN_AT_WALL: height / wall_breaker_height(k, depth, reflection),
        },
        diagrams=wave.diagrams(
            cosine, crest=CREST, trough=TROUGH, largest_force=force_cosine, largest_moment=moment_cosine
        ),
    )


def _wave(height: Floats, k: Floats, depth: Floats, reflection: Floats, weight: Floats) -> StandingWave:
    tanh, sech2 = np.tanh(k * depth), sech(k * depth) ** 2
    csch2 = sech2 / tanh**2
    standing, passing = (k * height**2 / 8 * (1 + sign * reflection) ** 2 for sign in (1, -1))

    # At crest and trough: t1 and t2 in the rise; t3, t4 and their common part m in the pressure.
    t2 = 0.75 * csch2 - sech2 / 4
    m_in_u, m_in_v = 0.75 * csch2, -1.5 * csch2 * tanh - 2 * tanh
    rise = standing * (1 + t2) + passing * t2
    u = -standing * (1 - sech2 / 4 + m_in_u) - passing * (sech2 / 4 + m_in_u)
    v = -(standing + passing) * m_in_v

    # Between them each term is its mean plus a wave in cos 2σt. The means follow from the vertical momentum of the
    # particles on the wall; the (1 − χ)² terms, under 0.3 % of the rest within the range, are given none.
    mean_rise = standing * (0.5 - sech2 / 4)
    mean_u, mean_v = -mean_rise, standing * tanh / 2
    return StandingWave(
        k,
        depth,
        weight,
        amplitude=(1 + reflection) * height / 2,
        rise_0=2 * mean_rise - rise,
        rise_2=2 * (rise - mean_rise),
        u_0=2 * mean_u - u,
        u_2=2 * (u - mean_u),
        v_0=2 * mean_v - v,
        v_2=2 * (v - mean_v),
    )
