"""Ranges of validity, as data."""

from math import inf
from typing import NamedTuple

import numpy as np

from flumeloads.theory.arrays import Flags, Floats


class Limit(NamedTuple):
    """A method holds while `quantity` lies from `low` to `high`; `why` says what happens beyond."""

    quantity: str
    why: str
    low: float = -inf
    high: float = inf

    def __str__(self) -> str:
        if self.low == -inf:
            return f"{self.quantity} ≤ {self.high:g}"
        if self.high == inf:
            return f"{self.quantity} ≥ {self.low:g}"
        return f"{self.low:g} ≤ {self.quantity} ≤ {self.high:g}"

    def broken_by(self, values: Floats) -> Flags:
        """A quantity that is not known (NaN) breaks no limit."""
        return np.asarray((values < self.low) | (values > self.high))

    def reason(self, value: float) -> str:
        side, bound = ("below", self.low) if value < self.low else ("above", self.high)
        shown = f"{value:.3g}" if f"{value:.3g}" != f"{bound:.3g}" else f"{value:.8g}"
        return f"{self.quantity} = {shown} is {side} {bound:g}: {self.why}"


UNBROKEN_AT_WALL = Limit("H/H_b", "the wave breaks at the wall, so the load is an impact (see klammer)", high=1)
UNBROKEN_AT_PILE = Limit("H/H_b", "the wave breaks, so linear theory fails and slamming adds (see wienke)", high=1)


def wall_breaker_height(k: Floats, depth: Floats, reflection: Floats | float = 1.0) -> Floats:
    """Klammer's eq. 12: the highest incident wave before a reflecting wall."""
    steepness = 0.1025 + 0.0217 * (1 - reflection) / (1 + reflection)
    return np.asarray(2 * np.pi / k * steepness * np.tanh(k * depth))


def progressive_breaker_height(k: Floats, depth: Floats) -> Floats:
    """Miche's steepest wave, and in shallow water the solitary wave's 0.78 d."""
    return np.asarray(np.minimum(0.142 * 2 * np.pi / k * np.tanh(k * depth), 0.78 * depth))
