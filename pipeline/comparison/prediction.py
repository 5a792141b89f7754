"""A method evaluated once for each event, with its diagrams cut to the heights that the measured load covers.

Shtencel's diagram is taken as it is, though in steep, deep waves it holds up to 6 % more or less than his eq. 15.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Budget
from flumeloads.theory import Diagram, Method, Result

_CASES_AT_A_TIME: Budget[int] = 1000  # whose diagrams are in memory together
_AT_THE_PEAK = ("peak", "largest_force", "largest_moment", "impulse", "crest")
"""The diagrams of which the largest gives a load. A method that has none of these names has its main one taken."""
_AS_THE_FORCE = ("impulse_ns", "goda_force_n", "goda_impulse_ns")
"""Of a slam: they lie over its height as its force does."""
_TROUGH = "trough_force_n_per_m"
_INTEGRALS = {
    **dict.fromkeys(("force_n_per_m", "force_n", "impulse_ns_per_m", _TROUGH, *_AS_THE_FORCE), Diagram.force),
    **dict.fromkeys(("moment_nm_per_m", "moment_nm"), Diagram.moment),
}


@dataclass(frozen=True)
class Span:
    """Heights above still water. `to_m` has a value for each event: infinite where all the load above is measured."""

    from_m: float
    to_m: Floats


@dataclass(frozen=True)
class Prediction:
    blocks: list[Result]
    cut: dict[str, Floats]
    """The quantities that were cut to the span."""
    diagram: Diagram | None
    """The main one of the case with the largest predicted load."""

    def over_span(self, quantity: str) -> Floats:
        return self.cut[quantity] if quantity in self.cut else self.whole(quantity)

    def whole(self, quantity: str) -> Floats:
        """As `predict` gives it."""
        return np.concatenate([_whole(block, quantity) for block in self.blocks])

    @property
    def in_range(self) -> Mask:
        return np.concatenate([np.ravel(block.in_range) for block in self.blocks])

    def reason(self, case: int) -> str:
        block, place = divmod(case, _CASES_AT_A_TIME)
        return str(np.ravel(self.blocks[block].reason)[place])


def is_over_height(quantity: str) -> bool:
    return quantity in _INTEGRALS


def evaluate(method: Method, inputs: Mapping[str, Any], span: Span, to_cut: Collection[str], main: str) -> Prediction:
    """For as many cases as the span has tops. What has no diagram stays whole. `main` decides which case is largest."""
    blocks, cuts, largest, diagram = [], [], -np.inf, None
    for start in range(0, len(span.to_m), _CASES_AT_A_TIME):
        own = slice(start, start + _CASES_AT_A_TIME)
        tops_m = span.to_m[own]
        cases = {name: v[own] if np.ndim(v) else v for name, v in inputs.items()}
        # One array makes every result one, though the method may take nothing that differs between events.
        cases |= {name: np.broadcast_to(cases[name], len(tops_m)) for name in method.required[:1]}
        blocks.append(result := method.function(**cases))
        built = cache(result.diagram)
        cuts.append(_cut_loads(method, result, built, Span(span.from_m, tops_m), to_cut))
        loads = cuts[-1][main] if main in cuts[-1] else _whole(result, main)
        if result.diagrams and (diagram is None or loads.max() > largest):
            largest, diagram = loads.max(), _one_case(built(next(iter(result.diagrams))), int(loads.argmax()))
    return Prediction(blocks, {name: np.concatenate([cut[name] for cut in cuts]) for name in cuts[0]}, diagram)


def _whole(result: Result, quantity: str) -> Floats:
    """A measured peak is the largest of its cycle, wherever a method has that."""
    return np.asarray(getattr(result, f"largest_{quantity}", getattr(result, quantity)), float)


def _cut_loads(
    method: Method, result: Result, built: Callable[[str], Diagram], span: Span, quantities: Collection[str]
) -> dict[str, Floats]:
    cut, loads = cache(lambda name: built(name).cut(span.from_m, span.to_m)), {}
    main, force = list(result.diagrams)[:1], getattr(result, result.names()[0])
    for quantity in quantities:
        names = [name for name in result.diagrams if name in (("trough",) if quantity == _TROUGH else _AT_THE_PEAK)]
        if names := names or main * (quantity != _TROUGH):
            scale = force / built(main[0]).force() if method.rounded_diagram else 1.0
            per_force = getattr(result, quantity) / force if quantity in _AS_THE_FORCE else 1.0
            integrals = np.array([_INTEGRALS[quantity](cut(name)) for name in names])
            loads[quantity] = scale * per_force * integrals.max(axis=0)
    return loads


def _one_case(diagram: Diagram, case: int) -> Diagram:
    width_m = np.broadcast_to(diagram.width_m, len(diagram.z_m))[case]
    return replace(diagram, z_m=diagram.z_m[case].copy(), values=diagram.values[case].copy(), width_m=float(width_m))
