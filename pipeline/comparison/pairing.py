"""Each method's prediction for each event that it applies to, with its diagrams cut to the heights that were measured.

Shtencel's diagram is taken as it is. Where it parts from his eq. 15 by over a tenth, the method is out of range.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.comparison.plans import WAVES_UNKNOWN, NotApplicable, Plan, make_plan
from flumeloads.pipeline.comparison.setting import Setting, unmet_conditions
from flumeloads.theory import METHODS, Diagram, InputError, Method, Result
from flumeloads.theory.methods import Compared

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

    def diagram_of(self, case: int) -> Diagram:
        block, place = divmod(case, _CASES_AT_A_TIME)
        return _one_case(self.blocks[block].diagram(), place)


def is_over_height(quantity: str) -> bool:
    """Whether the quantity is an integral over a height, and so depends on where the diagram is cut."""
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


_MENDS = {
    "height_m": WAVES_UNKNOWN,
    "period_s": "the wave period is unknown. Add gauges, or [waves] period_s",
    **dict.fromkeys(
        ("breaker_height_m", "velocity_m_s"), "H_b is unknown. Add [waves] breaker_height_m, or the incident waves"
    ),
    "rise_time_s": "no impact shows its rise time",
    "crest_m": "the crest is unknown. Add a gauge at the pile, or [waves] crest_m",
}


@dataclass(frozen=True)
class Pairing:
    """One method on some events. Without a `prediction`, the method could not be applied and `note` says why."""

    method: str
    note: str
    measured: dict[str, Floats]
    """By the name of the method's result that predicts it; the main quantity first. NaN where none was measured."""
    rows: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    inputs: dict[str, Any] = field(default_factory=dict)
    prediction: Prediction | None = None
    statistic: str = "mean"
    events: str | None = None
    span: Span | None = None
    unmet: tuple[str, ...] = ()
    """What the method takes for granted, and the test does not hold."""

    def predicted(self, quantity: str) -> Floats:
        """Over the span."""
        return self._applied.over_span(quantity)

    def whole(self, quantity: str) -> Floats:
        return self._applied.whole(quantity)

    @property
    def in_range(self) -> Mask:
        return np.asarray(self._applied.in_range & (not self.unmet))

    def reason(self, place: int) -> str:
        return "; ".join(filter(None, (*self.unmet, self._applied.reason(place))))

    @property
    def _applied(self) -> Prediction:
        assert self.prediction is not None
        return self.prediction


def suited_methods(setting: Setting) -> list[Method]:
    """Those that a run on this structure is compared with."""
    kinds = {setting.structure.kind}
    if setting.structure.kind == "caisson" and not setting.whole_body:
        kinds.add("wall")
    return [method for method in METHODS.values() if method.compared and kinds & set(method.structures)]


def pair_events(setting: Setting, events: pd.DataFrame) -> list[Pairing]:
    """Each suited method that predicts single events."""
    methods = suited_methods(setting)
    return [pair(method.name, setting, events) for method in methods if method.compared is not Compared.IMPACT_QUANTILE]


def pair(name: str, setting: Setting, events: pd.DataFrame, plan: Plan | None = None) -> Pairing:
    """By the method's usual plan, unless one is given."""
    method = METHODS[name]
    try:
        plan, rows, inputs = planned_inputs(method, setting, events, method.required, plan)
        measured = {q: np.asarray(values)[rows] for q, values in plan.measured.items() if q in method.results}
        other_moment = not setting.moment_about_foot and measured.pop("moment_nm_per_m", None) is not None
        if not measured:
            raise NotApplicable(f"it gives none of {', '.join(plan.measured)}")
        span = measured_span(setting, events.iloc[rows])
        is_short = np.isfinite(span.to_m).any() or setting.foot_depth_m < setting.depth_m
        over_height = [q for q, values in measured.items() if is_over_height(q) and np.isfinite(values).any()]
        to_cut = over_height if is_short or method.rounded_diagram else []
        prediction = evaluate(method, inputs, span, to_cut, next(iter(measured)))
    except (NotApplicable, InputError) as reason:
        main = "pressure_pa" if method.compared is Compared.SLAMS else method.results[0]
        return Pairing(name, not_applied(reason), {main: np.empty(0)})
    note, unmet = f"{plan.about}.", tuple(unmet_conditions(name, setting))
    if other_moment:
        note += " Its moment is not compared, as the measured one is that of all faces about their pivot."
    if uncut := [quantity for quantity in to_cut if quantity not in prediction.cut]:
        note += f" With no diagram to cut, its {' and '.join(uncut)} may cover heights that were not measured."
    return Pairing(name, note, measured, rows, inputs, prediction, plan.statistic, plan.events, span, unmet)


def not_applied(reason: Exception) -> str:
    """The note in the comparison of a method that this error stopped."""
    return f"Not applied: {str(reason).rstrip('.')}."


def planned_inputs(
    method: Method, setting: Setting, events: pd.DataFrame, needed: list[str], plan: Plan | None = None
) -> tuple[Plan, Indices, dict[str, Any]]:
    """The plan, those of its events that have the `needed` inputs, and all that the method takes of them."""
    if events.empty:
        raise NotApplicable("the record has no load events")
    if not setting.depth_m:
        raise NotApplicable("the structure stands dry, and the method needs a water depth")
    if setting.undescribed:
        raise NotApplicable(setting.undescribed)
    plan = plan or make_plan(method.name, setting, events)
    offered = {key: value for key, value in {**_common_inputs(setting), **plan.inputs}.items() if value is not None}
    rows = _usable_rows(plan, offered, needed)
    taken = {key: value for key, value in offered.items() if key in method.parameters}
    return plan, rows, {key: np.asarray(value)[rows] if np.ndim(value) else value for key, value in taken.items()}


def measured_span(setting: Setting, events: pd.DataFrame) -> Span:
    """From the foot to the highest sensor, or to the structure's top."""
    sensors_m = events["force_top_m"].to_numpy() if "force_top_m" in events else np.full(len(events), np.nan)
    return Span(-setting.foot_depth_m, np.fmin(sensors_m, np.inf if setting.top_m is None else setting.top_m))


def _usable_rows(plan: Plan, inputs: dict[str, Any], required: list[str]) -> Indices:
    usable = plan.chosen.copy()
    for name in required:
        usable &= np.asarray(inputs.get(name, np.nan)) > 0
        if not usable.any():
            raise NotApplicable(_MENDS.get(name, f"it needs [structure] {name}"))
    return np.flatnonzero(usable)


def _common_inputs(setting: Setting) -> dict[str, Any]:
    return {
        **setting.coefficients.model_dump(),
        **{key: getattr(setting.structure, key) for key in ("diameter_m", "width_m")},
        **{
            key: getattr(setting, key)
            for key in ("base_width_m", "depth_m", "density_kg_m3", "angle_deg", "celerity_m_s")
        },
        "reflection_coefficient": setting.reflection_coefficient,
    }
