"""How far a rigid caisson slides on a rigid mound: m ẍ = P + μU − μW, until its speed is zero again.

Friction holds it at rest, and never drives it back. So with I the integral of the right-hand side, m ẋ is I less the
lowest value that I has had. The loads are straight between their samples, for which the distance is exact.
"""

from collections.abc import Mapping
from typing import Annotated, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value
from flumeloads.theory.foundations.stability import AFLOAT, FRICTION, LIFTED, Caisson, ratio
from flumeloads.theory.glossary import SEA_WATER_DENSITY, checked, refuse
from flumeloads.theory.result import Result

LIMITS = (AFLOAT, LIFTED)
ADDED_MASS = 1.0855
"""Times ρ h′²: the pressure impulse of a face that moves over its whole height, 14 ζ(3) / π³, on two faces."""


class Sliding(Result):
    sliding_m: Annotated[Value, "Distance slid"]
    sliding_safety_factor: Annotated[Value, "Safety against sliding"]
    weight_n_per_m: Annotated[Value, "Weight W"]
    added_mass_kg_per_m: Annotated[Value, "Mass of the water that moves with the caisson"]

    notes: ClassVar[Mapping[str, str]] = {
        "sliding_m": "of a rigid block that does not tip; never checked against a measurement",
        "sliding_safety_factor": "static, at the peak",
        "weight_n_per_m": "less the buoyancy in still water",
    }


def sliding(
    force_n_per_m: ArrayLike,
    uplift_n_per_m: ArrayLike,
    rise_time_s: ArrayLike,
    duration_s: ArrayLike,
    *,
    mass_kg_per_m: ArrayLike,
    base_width_m: ArrayLike,
    base_depth_m: ArrayLike,
    friction: ArrayLike = FRICTION,
    density_kg_m3: ArrayLike = SEA_WATER_DENSITY,
) -> Sliding:
    """How far an impact slides a caisson.

    A load that passes the static limit for some milliseconds moves the caisson only a little. From then until its speed
    is zero again, which may be after the load is over,

        (M + 1.0855 ρ h′²) ẍ = P + μU − μW

    W is as in `stability`, and the added mass is that of `pressure_impulse`, on two faces. P and U are one triangle in
    time, which peaks at `rise_time_s` and ends at `duration_s`. The distance is zero where the static safety is 1 or
    more. For a symmetric triangle of length τ, with F = P + μU at the peak, R = μW, F ≤ 1.707 R and m the whole mass,
    it is (3 + 2√2) τ² (F − R)³ / (12 m F²).

    This was derived for this project, with one friction at rest and in motion, no rocking, and a load that the motion
    does not change. The results agree with separately computed tables to 1e-5. No measured sliding has been set beside
    them.

    >>> caisson = dict(mass_kg_per_m=10700, base_width_m=2.41, base_depth_m=1.57, friction=0.7)
    >>> result = sliding(132000, 10000, rise_time_s=0.0802, duration_s=0.178, **caisson)
    >>> round(result.sliding_safety_factor, 2), round(result.sliding_m, 4)
    (0.3, 0.0546)

    Range
    -----
    A caisson that floats has no distance. Tipping is not checked.
    """
    force, uplift, rise, duration, *sizes = checked(
        force_n_per_m=force_n_per_m,
        uplift_n_per_m=uplift_n_per_m,
        rise_time_s=rise_time_s,
        duration_s=duration_s,
        mass_kg_per_m=mass_kg_per_m,
        base_width_m=base_width_m,
        base_depth_m=base_depth_m,
        friction=friction,
        density_kg_m3=density_kg_m3,
    )
    refuse("duration_s", duration < rise, "is {}, shorter than the rise that it includes.", duration)
    caisson, triangle = Caisson(*sizes), np.array([0.0, 1.0, 0.0])
    times = np.stack([np.zeros_like(rise), rise, duration], axis=-1)
    along_time = Caisson(*(size[..., None] for size in sizes))
    distance, speed = slide(along_time, times, force[..., None] * triangle, uplift[..., None] * triangle)
    return Sliding(
        sliding_m=distance[..., -1] + coasting(caisson, speed[..., -1]),
        sliding_safety_factor=caisson.sliding_safety(force, uplift),
        weight_n_per_m=caisson.weight,
        added_mass_kg_per_m=added_mass(caisson),
        checks=caisson.checks(uplift),
    )


def added_mass(caisson: Caisson) -> Value:
    """The mass of the water that moves with the caisson, per metre."""
    return ADDED_MASS * caisson.density * caisson.base_depth**2


def coasting(caisson: Caisson, speed: Value) -> Floats:
    """How far it goes on once the load is over."""
    return ratio((caisson.mass + added_mass(caisson)) * speed**2, 2 * caisson.friction * caisson.weight)


def slide(caisson: Caisson, time: Floats, force: Floats, uplift: Floats, speed: float = 0.0) -> tuple[Floats, Floats]:
    """Distance and speed at each sample of histories that run along the last axis. `speed` is that at the first."""
    push = (force + caisson.friction * (uplift - caisson.weight)) / (caisson.mass + added_mass(caisson))
    before, after, steps = push[..., :-1], push[..., 1:], np.diff(time)
    # Each step is cut in two where the push changes its sign, so that the speed is monotonic in each part.
    turns = before * after < 0
    share, between = np.where(turns, before / np.where(turns, before - after, 1), 1), np.where(turns, 0, after)
    first, last = _interleaved(before, between), _interleaved(between, after)
    steps = _interleaved(steps * share, steps * (1 - share))
    free = speed + _running_sum((first + last) * steps / 2)
    speeds = free - np.minimum(np.minimum.accumulate(free, axis=-1), 0)
    start, slope = speeds[..., :-1], (last - first) / np.where(steps > 0, steps, np.inf)
    braking = np.sqrt(np.maximum(first**2 - 2 * slope * start, 0)) - first
    to_rest = np.minimum(2 * start / np.where(braking > 0, braking, np.inf), steps)
    moving = np.where(speeds[..., 1:] > 0, steps, to_rest)
    distances = _running_sum(moving * (start + moving * (first / 2 + moving * slope / 6)))
    return distances[..., ::2], speeds[..., ::2]


def _interleaved(even: Floats, odd: Floats) -> Floats:
    return np.stack([even, odd], axis=-1).reshape(*even.shape[:-1], 2 * even.shape[-1])


def _running_sum(parts: Floats) -> Floats:
    return np.concatenate([np.zeros((*parts.shape[:-1], 1)), np.cumsum(parts, axis=-1)], axis=-1)
