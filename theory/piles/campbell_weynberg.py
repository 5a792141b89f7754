"""The slam of a breaking crest on a pile, by Campbell and Weynberg's measured coefficient."""

from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Value
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked_with
from flumeloads.theory.piles import slam

# C_s = AT_CONTACT [1 / (1 + DECAY s/D) + WAKE s/D], for a penetration s up to D.
AT_CONTACT, DECAY, WAKE = 5.15, 19.0, 0.107
LIMITS = slam.LIMITS


class CampbellWeynberg(slam.Slam):
    force_at_time_n: Annotated[Value, "Force at `time_s`"]


def campbell_weynberg(
    crest_m: ArrayLike,
    depth_m: ArrayLike,
    diameter_m: ArrayLike,
    *,
    curling_factor: ArrayLike = slam.CURLING_FACTOR,
    celerity_m_s: ArrayLike | None = None,
    period_s: ArrayLike | None = None,
    time_s: ArrayLike | None = None,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> CampbellWeynberg:
    """The slam of a breaking crest on a pile as DNV's practice has it, by Campbell and Weynberg.

    The line force ½ ρ C_s D V² acts over the height λ η_b, with V and λ as for `wienke`. For a penetration s = V t from
    first contact up to D,

        C_s = 5.15 [D / (D + 19 s) + 0.107 s / D]

    The peak is lower than Wienke's, but the slam lasts five times as long. Its impulse per metre is 2.17505 ρ R² V,
    against Goda's 1.5708 and Wienke's 1.09545. The coefficient is as two public implementations of DNV's practice have
    it; neither the standard nor the authors' report was consulted.

    The example is ½ × 1000 × 5.15 × 2²:

    >>> round(campbell_weynberg(1, 3, 1, curling_factor=1, celerity_m_s=2, density_kg_m3=1000).force_n)
    10300

    Range
    -----
    The limit on η_b/d is a guard. D/L is checked only where `period_s` is given.
    """
    crest, depth, diameter, curling, density, celerity, period, time = checked_with(
        dict(
            crest_m=crest_m,
            depth_m=depth_m,
            diameter_m=diameter_m,
            curling_factor=curling_factor,
            density_kg_m3=density_kg_m3,
        ),
        optional=dict(celerity_m_s=celerity_m_s, period_s=period_s, time_s=time_s),
    )
    band = slam.StruckBand.of(crest, depth, diameter, curling, AT_CONTACT, density, celerity)
    duration = diameter / band.celerity
    entered = np.clip(time / duration, 0, 1)
    share = np.where((time < 0) | (time > duration), 0, 1 / (1 + DECAY * entered) + WAKE * entered)
    return CampbellWeynberg(
        **band.loads(share, timed=time_s is not None),
        duration_s=duration,
        impulse_ns=band.force * duration * (np.log1p(DECAY) / DECAY + WAKE / 2),
        checks=band.checks(period),
    )
