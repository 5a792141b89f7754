"""The diagram that Goda and Klammer share: straight from the foot to still water, and from there to zero."""

from typing import NamedTuple

import numpy as np

from flumeloads.theory.arrays import Floats
from flumeloads.theory.diagram import Diagram, straight_diagram


class Trapezoids(NamedTuple):
    """Three corners, at heights above still water, and the pressures there."""

    foot: Floats
    knee: Floats
    top: Floats
    at_foot: Floats
    at_knee: Floats
    at_top: Floats

    def force(self) -> Floats:
        below, above = self.knee - self.foot, self.top - self.knee
        return ((self.at_foot + self.at_knee) * below + (self.at_knee + self.at_top) * above) / 2

    def moment(self) -> Floats:
        """About the foot."""
        below, above = self.knee - self.foot, self.top - self.knee
        lower = (self.at_foot + 2 * self.at_knee) * below**2
        upper = (3 * below * (self.at_knee + self.at_top) + above * (self.at_knee + 2 * self.at_top)) * above
        return (lower + upper) / 6

    def diagram(self) -> Diagram:
        return straight_diagram((self.foot, self.at_foot), (self.knee, self.at_knee), (self.top, self.at_top))


def trapezoids(depth: Floats, at_foot: Floats, at_swl: Floats, reach: Floats, cut: Floats) -> Trapezoids:
    """The knee is at still water, the pressure falls to zero at `reach`, and the wall ends at `cut` (NaN: nowhere)."""
    top = np.fmin(cut, reach)
    knee = np.minimum(top, 0)
    at_knee = at_swl + (at_swl - at_foot) * knee / depth
    return Trapezoids(-depth, knee, top, at_foot, at_knee, at_knee * (1 - (top - knee) / reach))
