"""The slam of a breaking crest on a pile (Wienke and Oumeraci), beside Goda's model of 1966."""

from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, plain
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.piles import slam
from flumeloads.theory.validity import Limit

# In τ = V t / R: where the model changes its formula, where it ends, and the integral of C over it.
JUMP, END, IMPULSE = 1 / 8, 13 / 32, 1.09545

SLAMMING_COEFFICIENT = 6.28
PUBLISHED_SLAMMING = Limit("C_s", "published values lie from π to 2π", low=3.14, high=6.2832)
LIMITS = (PUBLISHED_SLAMMING, *slam.LIMITS)


class Wienke(slam.Slam):
    goda_force_n: Annotated[Value, "Peak force"]
    goda_duration_s: Annotated[Value, "Duration of the slam by Goda's model of 1966"]
    goda_impulse_ns: Annotated[Value, "Impulse of the slam by Goda's model of 1966"]
    force_at_time_n: Annotated[Value, "Force at `time_s`"]
    goda_force_at_time_n: Annotated[Value, "Force at `time_s` by Goda's model of 1966"]

    notes: ClassVar[Mapping[str, str]] = {**slam.Slam.notes, "goda_force_n": "Goda's model of 1966"}


def wienke(
    crest_m: ArrayLike,
    depth_m: ArrayLike,
    diameter_m: ArrayLike,
    *,
    curling_factor: ArrayLike = slam.CURLING_FACTOR,
    slamming_coefficient: ArrayLike = SLAMMING_COEFFICIENT,
    celerity_m_s: ArrayLike | None = None,
    period_s: ArrayLike | None = None,
    time_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Wienke:
    """The slam of a breaking crest on a pile, by Wienke and Oumeraci.

        F = λ η_b C_s ρ R V²     (Mendes and Fonseca's eq. 2)

    R is the pile's radius, η_b the crest's height above still water, and V its celerity. The pressure ½ C_s ρ V² is
    uniform from (1 − λ) η_b to η_b. F is the slam alone, so Morison's force adds to it.

    With τ = V t / R from first contact, the line force is ρ R V² C(τ), and zero after τ = 13/32:

        τ ≤ 1/8:  C = 2π − 2 √τ artanh √(1 − τ/4)
        τ > 1/8:  C = π / √(6s) − (8s/3)^¼ artanh √(1 − s √(6s)),   s = τ − 1/32

    This history is as others quote it from Wienke and Oumeraci, whose paper was not consulted. C drops from 4.5733 to
    2.7728 at τ = 1/8, and the jump belongs to the model. The impulse per metre is 1.09545 ρ R² V. History and impulse
    are scaled by C_s / 2π, so that the history starts at F. The `goda_` results are those of Goda's model of 1966, C =
    π (1 − τ).

    A sampled record misses the first cusp, so compare impulses as well as peaks.

    >>> result = wienke(crest_m=2.99, depth_m=7.42, diameter_m=1.87)
    >>> round(result.force_n), round(result.duration_s, 4)
    (845364, 0.0376)

    Range
    -----
    The limit on η_b/d is a guard. D/L is checked only where `period_s` is given.

    Misprints
    ---------
    Mendes and Fonseca write the slam as f_s, like the force per metre of their eq. 1. It holds the height λ η_b, so it
    is a total force.
    """
    crest, depth, diameter, curling, slamming, density, celerity, period, time = checked_with(
        dict(
            crest_m=crest_m,
            depth_m=depth_m,
            diameter_m=diameter_m,
            curling_factor=curling_factor,
            slamming_coefficient=slamming_coefficient,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(celerity_m_s=celerity_m_s, period_s=period_s, time_s=time_s),
    )
    band = slam.StruckBand.of(crest, depth, diameter, curling, slamming, density, celerity)
    goda_force, time_scale = band.force * np.pi / slamming, diameter / 2 / band.celerity
    timed = time_s is not None
    share = np.asarray(wienke_coefficient(time / time_scale)) / (2 * np.pi) if timed else time
    return Wienke(
        **band.loads(share, timed),
        duration_s=END * time_scale,
        impulse_ns=band.force * time_scale * IMPULSE / (2 * np.pi),
        goda_force_n=goda_force,
        goda_duration_s=time_scale,
        goda_impulse_ns=goda_force * time_scale / 2,
        goda_force_at_time_n=goda_force / np.pi * goda_1966_coefficient(time / time_scale),
        checks={PUBLISHED_SLAMMING: slamming, **band.checks(period)},
    )


def wienke_coefficient(tau: ArrayLike) -> Value:
    """The coefficient C(τ) of the line force ρ R V² C, by Wienke and Oumeraci.

    `wienke` gives the formula. C is zero before contact and after τ = 13/32.

    >>> round(wienke_coefficient(1 / 16), 4)
    4.8989
    """
    time = np.asarray(tau, dtype=np.float64)
    early = np.clip(time, 1e-300, JUMP)
    late = np.clip(time, JUMP, END) - 1 / 32
    first = 2 * np.pi - 2 * np.sqrt(early) * _artanh_of_root(early / 4)
    second = np.pi / np.sqrt(6 * late) - (8 * late / 3) ** 0.25 * _artanh_of_root(late * np.sqrt(6 * late))
    return plain(np.where((time < 0) | (time > END * (1 + 1e-12)), 0, np.where(time <= JUMP, first, second)))


def goda_1966_coefficient(tau: ArrayLike) -> Value:
    """The coefficient C(τ) of the line force ρ R V² C, by Goda's model of 1966.

    C = π (1 − τ) from contact to τ = 1, so it is π/2 halfway:

    >>> round(goda_1966_coefficient(0.5), 4)
    1.5708
    """
    time = np.asarray(tau, dtype=np.float64)
    return plain(np.where(time < 0, 0, np.pi * np.maximum(1 - time, 0)))


def _artanh_of_root(x: Floats) -> Floats:
    """artanh √(1 − x), in a form that stays finite as x → 0."""
    return np.asarray(np.log1p(np.sqrt(1 - x)) - np.log(x) / 2)
