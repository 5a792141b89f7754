"""What the models of a slam share: the band of a pile that a breaking crest strikes, and the load on it."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np

from flumeloads.theory.arrays import Floats, Value, filled
from flumeloads.theory.diagram import Diagram, straight_diagram
from flumeloads.theory.linear_waves import GRAVITY, solve_dispersion
from flumeloads.theory.piles.morison import SLENDER
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit

CURLING_FACTOR = 0.46
"""As Mendes and Fonseca take it."""

CREST_HEIGHT = Limit("η_b/d", "a wave breaks before its crest is so high", high=1.2)
LIMITS = (CREST_HEIGHT, SLENDER)


class Slam(Result):
    force_n: Annotated[Value, "Peak horizontal force"]
    moment_nm: Annotated[Value, "Peak moment about the bed"]
    pressure_pa: Annotated[Value, "Peak pressure on the struck band"]
    line_load_n_per_m: Annotated[Value, "Peak force per metre of the struck band"]
    impact_bottom_m: Annotated[Value, "Lower edge of the struck band, above still water"]
    impact_top_m: Annotated[Value, "Upper edge of the struck band, above still water"]
    celerity_m_s: Annotated[Value, "Celerity of the crest"]
    duration_s: Annotated[Value, "Duration of the slam"]
    impulse_ns: Annotated[Value, "Impulse of the slam"]

    notes: ClassVar[Mapping[str, str]] = {"force_n": "the slam alone; Morison's force adds to it"}


class StruckBand(NamedTuple):
    """The top `height` of the crest, which carries a uniform pressure that is `pressure` at first contact."""

    crest: Floats
    height: Floats
    depth: Floats
    diameter: Floats
    celerity: Floats
    pressure: Floats

    @classmethod
    def of(
        cls,
        crest: Floats,
        depth: Floats,
        diameter: Floats,
        curling: Floats,
        slamming: Value,
        density: Floats,
        celerity: Floats,
    ) -> Self:
        """Where the celerity is not given, it is a solitary wave's."""
        celerity = filled(celerity, np.sqrt(GRAVITY * (depth + crest)))
        return cls(crest, curling * crest, depth, diameter, celerity, slamming * density * celerity**2 / 2)

    @property
    def force(self) -> Floats:
        return self.pressure * self.diameter * self.height

    def loads(self, share: Floats, timed: bool) -> dict[str, Any]:
        """The results that every model gives alike. `share` is the load at the time asked for, over its peak."""
        diagrams = {"peak": partial(self._diagram, self.pressure)}
        if timed:
            diagrams = {"at_time": partial(self._diagram, self.pressure * filled(share, 1)), **diagrams}
        return dict(
            force_n=self.force,
            moment_nm=self.force * (self.depth + self.crest - self.height / 2),
            pressure_pa=self.pressure,
            line_load_n_per_m=self.pressure * self.diameter,
            impact_bottom_m=self.crest - self.height,
            impact_top_m=np.array(self.crest),
            celerity_m_s=self.celerity,
            force_at_time_n=self.force * share,
            diagrams=diagrams,
        )

    def checks(self, period: Floats) -> dict[Limit, Floats]:
        k = period if np.isnan(period).all() else solve_dispersion(period, self.depth)
        return {CREST_HEIGHT: self.crest / self.depth, SLENDER: self.diameter * k / (2 * np.pi)}

    def _diagram(self, pressure: Floats) -> Diagram:
        bottom = self.crest - self.height
        corners = (-self.depth, 0), (bottom, 0), (bottom, pressure), (self.crest, pressure)
        return straight_diagram(*corners, width_m=self.diameter)
