"""Shtencel's standing wave: Sainflou's motion, with the second-order terms kept in the pressure (eq. 12–18)."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.linear_waves import GRAVITY, graded_levels, solve_dispersion, x_over_sinh
from flumeloads.theory.result import Result
from flumeloads.theory.validity import UNBROKEN_AT_WALL, Limit, wall_breaker_height
from flumeloads.theory.walls.standing_wave import CREST, TROUGH, StandingWave, particle_diagram

CONSISTENT = Limit(
    "|diagram's force / closed form − 1|", "the third-order terms that eq. 15 leaves out are not small", high=0.1
)
LIMITS = (UNBROKEN_AT_WALL, CONSISTENT)
DEEP_WATER = 0.4
"""The d/L from which the paper allows its deep-water forms."""


class Shtencel(Result):
    force_n_per_m: Annotated[Value, "Horizontal force"]
    phase_cosine: Annotated[Value, "Phase"]
    moment_nm_per_m: Annotated[Value, "Moment of the horizontal force"]
    moment_phase_cosine: Annotated[Value, "cos σt of the largest moment"]
    crest_force_n_per_m: Annotated[Value, "Force at the crest"]
    trough_force_n_per_m: Annotated[Value, "Force at the trough"]
    pressure_bed_pa: Annotated[Value, "Pressure at the bed, or at the diagram's foot"]
    crest_pressure_bed_pa: Annotated[Value, "Pressure at the bed under the crest"]
    trough_pressure_bed_pa: Annotated[Value, "Pressure at the bed under the trough"]
    deep_water_phase_cosine: Annotated[Value, "cos σt of the largest force"]
    deep_water_pressure_bed_pa: Annotated[Value, "Pressure at the bed, at the largest force"]
    wavelength_m: Annotated[Value, "Wavelength"]
    force_at_phase_n_per_m: Annotated[Value, "Force at `phase_deg`"]
    moment_at_phase_nm_per_m: Annotated[Value, "Moment at `phase_deg`"]
    pressure_bed_at_phase_pa: Annotated[Value, "Pressure at the bed at `phase_deg`"]

    notes: ClassVar[Mapping[str, str]] = {
        "force_n_per_m": "the largest over phase, by Shtencel's eq. 15 corrected",
        "phase_cosine": "cos σt of the largest force; 1 at the crest",
        "moment_nm_per_m": "the largest over phase, by integration of Shtencel's eq. 12",
        "pressure_bed_pa": "at the largest force",
        "deep_water_phase_cosine": "Shtencel's eq. 17a, for d/L ≥ 0.4",
        "deep_water_pressure_bed_pa": "Shtencel's eq. 18 at that phase, for unlimited depth",
    }


def shtencel(
    height_m: ArrayLike,
    period_s: ArrayLike,
    depth_m: ArrayLike,
    *,
    phase_deg: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Shtencel:
    """The load of a standing wave at its worst phase, at any depth, by Shtencel.

    The motion is that of `sainflou`, and the pressure keeps its second-order terms:

        Shtencel's eq. 12, 15 and 17:
        p/ρg = −y − 2H c sinh ky / sinh 2kd
               − kH² c² sinh ky cosh k(d + y) / (sinh 2kd sinh kd)
               − (kH²/2) cos 2σt (cosh 2kd − cosh 2k(d + y)) / sinh 2kd        (12)
        F/ρg = (H²/4) [4 tanh(kd) c / (kH) + 6 kd c² / sinh 2kd
               + cos 2σt + c² − 2 kd coth(2kd) cos 2σt]                        (15)
        c    = 2 tanh kd / [kH (4 kd coth 2kd − 6 kd / sinh 2kd − 3)]          (17)

    The force is largest at the last equation's c where that lies between 0 and 1, and else at the crest. Forces come
    from his eq. 15. Diagrams and moments come from his eq. 12, whose integral adds third-order terms: up to 6 % of the
    force in steep, deep waves. The moment peaks at a phase of its own. `predict shtencel --plot` draws his figure 2,
    which is that c against H/L for several d/L, with your wave on it.

    From d/L = 0.4 his deep-water forms are given too, as the `deep_water_` results and the diagram `deep_water`:

        p/ρg = −y − (kH²/2)(1 − exp 2ky) cos 2σt       (12a)
        z = y + H c exp ky + (kH²/2) c² exp 2ky        (7a)
        c = L / (πH (8π d/L − 3))                      (17a)
        p_bed/ρg = −(kH²/2) cos 2σt                    (18)

    His eq. 18 drops the linear bed pressure ρgH c / cosh kd, which is still 0.16 ρgH c at d/L = 0.4, so prefer
    `pressure_bed_pa`. In deep water the force has a double hump, and the crest is not the worst phase:

    >>> wave = dict(height_m=1.28, period_s=3.85, depth_m=9.31, density_kg_m3=1000)
    >>> result = shtencel(**wave)
    >>> round(result.force_n_per_m), round(result.phase_cosine, 3)
    (34536, 0.797)
    >>> shtencel(**wave, phase_deg=[0, 180]).force_at_phase_n_per_m.round()
    array([ 33370., -56937.])

    Range
    -----
    The limits are guards. H_b is that of `breaker_height` at full reflection. The integral of eq. 12 and the closed
    form of eq. 15 are set side by side at the largest force and at the trough. They part in high, shallow waves: by
    11 % and 30 % for H = 3 m, T = 12 s and d = 5 m.

    Misprints
    ---------
    - Shtencel's eq. 15 is printed with H²/2. The integral of his eq. 12 gives H²/4, and only then does a low wave have
      linear theory's force.
    - His eq. 17a is printed as c = L / (d (8 d/L − 3)). The form above is the deep-water limit of his eq. 17.
    - The misprints that are listed under `sainflou` are corrected here too.
    """
    height, period, depth, density, phase = checked_with(
        dict(height_m=height_m, period_s=period_s, depth_m=depth_m, density_kg_m3=density_kg_m3),
        optional=dict(phase_deg=phase_deg),
    )
    k, weight, cosine = solve_dispersion(period, depth), density * GRAVITY, np.cos(np.radians(phase))
    kd, second = k * depth, k * height**2 / 2
    tanh = np.tanh(kd)
    wave = StandingWave(k, depth, weight, height, rise_2=second, u_2=-second, v_0=-second * tanh, v_2=3 * second * tanh)

    # Eq. 15 as a polynomial in c, whose vertex is eq. 17.
    scale, coth_term = weight * height**2 / 4, 2 * kd / np.tanh(2 * kd)
    linear, square = 4 * tanh / (k * height), 3 * x_over_sinh(2 * kd) + 3 - 2 * coth_term
    peak = linear / np.maximum(-2 * square, linear)

    def force(c: Value) -> Floats:
        return np.asarray(scale * (coth_term - 1 + c * (linear + c * square)))

    moment, moment_cosine = wave.largest()[1]
    parting = np.abs(wave.loads([peak, TROUGH])[0] / np.array([force(peak), force(TROUGH)]) - 1).max(axis=0)
    deep = kd >= 2 * np.pi * DEEP_WATER
    deep_peak = np.where(deep, 2 / np.maximum(k * height * (4 * kd - 3), 2), np.nan)
    diagrams = wave.diagrams(cosine, largest_force=peak, largest_moment=moment_cosine, crest=CREST, trough=TROUGH)
    if np.all(deep):
        diagrams["deep_water"] = partial(_deep_water, k, depth, height, weight, filled(cosine, deep_peak))
    return Shtencel(
        force_n_per_m=force(peak),
        phase_cosine=peak,
        moment_nm_per_m=moment,
        moment_phase_cosine=moment_cosine,
        crest_force_n_per_m=force(CREST),
        trough_force_n_per_m=force(TROUGH),
        pressure_bed_pa=wave.bed_pressure(peak),
        crest_pressure_bed_pa=wave.bed_pressure(CREST),
        trough_pressure_bed_pa=wave.bed_pressure(TROUGH),
        deep_water_phase_cosine=deep_peak,
        deep_water_pressure_bed_pa=-weight * second * (2 * deep_peak**2 - 1),
        wavelength_m=2 * np.pi / k,
        force_at_phase_n_per_m=force(cosine),
        moment_at_phase_nm_per_m=wave.loads([cosine])[1][0] if phase_deg is not None else cosine,
        pressure_bed_at_phase_pa=wave.bed_pressure(cosine),
        checks={UNBROKEN_AT_WALL: height / wall_breaker_height(k, depth), CONSISTENT: parting},
        diagrams=diagrams,
    )


def _deep_water(k: Floats, depth: Floats, height: Floats, weight: Floats, cosine: Floats) -> Diagram:
    """Eq. 12a and 7a. They know no bed, so the lowest particle moves by H exp(−kd) and the foot with it."""
    y = graded_levels(k, -depth, np.zeros(depth.shape))
    k, height, c = k[..., None], height[..., None], cosine[..., None]
    decay, second = np.exp(k * y), k * height**2 / 2
    head = -y - second * (1 - decay**2) * (2 * c**2 - 1)
    z = y + height * decay * c + second * (decay * c) ** 2
    return particle_diagram(z, weight[..., None] * head, weight)
