"""A caisson under the design load: its static safeties, and how far a storm slides it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.origins import Budget, Defined
from flumeloads.pipeline.design.histories import HISTORIES, DesignLoad, History
from flumeloads.pipeline.design.pressures import weights_of
from flumeloads.pipeline.loads.weights import FORCE_Z, MOMENT_X, MOMENT_Z
from flumeloads.pipeline.signals.faces import toe_of
from flumeloads.theory import Goda
from flumeloads.theory.arrays import Floats
from flumeloads.theory.foundations.sliding import coasting, slide
from flumeloads.theory.foundations.stability import Caisson, stability_of

_STORM_WAVES: Defined[int] = 1000  # of the storm that slides the caisson, where none is asked for
_ROUGH_STORM: Defined[float] = 0.95  # the share of storms that slide it less than `storm_sliding_high_m`
_RAREST: Defined[int] = 1000  # the loads go on to the one that comes once in so many storms
_STORMS: Budget[int] = 1000  # that are simulated
_STRATA: Budget[int] = 400  # of each kind of load
_SAFETIES = ("sliding_safety_factor", "overturning_safety_factor", "heel_pressure_pa")


@dataclass(frozen=True)
class Uplift:
    """The vertical force at a load's peak: `fixed` + `per_force` × the horizontal force."""

    fixed: float
    per_force: float

    def during(self, history: History, factor: float) -> Floats:
        """Under a history that is scaled by the factor: as it was measured, or else in step with the force."""
        in_step = np.clip(history.force / history.force.max(), 0, 1)
        usual = self.per_force * history.force.max() * in_step
        own = usual if history.vertical is None else np.where(np.isnan(history.vertical), usual, history.vertical)
        return np.asarray(self.fixed * in_step + factor * own)


def add_stability(load: DesignLoad, goda: Goda | None) -> None:
    """For a case that gives the caisson's mass."""
    test, values, force, log = load.design.sea.reference, load.values, load.force.value, load.log
    setting, friction = test.setting, test.setting.structure.friction
    if (mass := setting.structure.mass_kg_per_m) is None:
        return
    if setting.whole_body or setting.base_width_m is None or test.summary["loads"].get("direction") == "vertical":
        log.warn("not_analysed", "The safeties need a horizontal force per metre, and [structure] base_width_m.")
        return
    caisson = Caisson(mass, setting.base_width_m, max(0.0, -setting.base_z_m), friction, setting.density_kg_m3)
    moment, lift, lift_moment = _measured_loads(load, setting.base_width_m)
    under_the_base = load.sample["uplift_force_n_per_m"].notna().any() or (not test.faces and not np.isnan(lift))
    load.sources["uplift"] = (
        "measured" if under_the_base else "goda" if goda else None if caisson.base_depth else "none"
    )
    uplift = Uplift(0.0, np.nan_to_num(lift) / force)
    if load.sources["uplift"] is None:
        log.warn("not_analysed", "The safeties need the uplift: add sensors under the base, or the incident waves.")
        return
    if goda and not under_the_base:
        log.warn("design_assumes", "No uplift was measured. Goda's, of his design wave, is taken with every load.")
        uplift = Uplift(float(goda.uplift_n_per_m), uplift.per_force)
        lift_moment = np.nan_to_num(lift_moment) + goda.uplift_moment_nm_per_m
    elif not under_the_base:
        log.warn("design_assumes", "The base stands above the water, and no uplift under it is taken.")
    lift = uplift.fixed + uplift.per_force * force
    result = stability_of(caisson, *np.array([force, moment, lift, np.nan_to_num(lift_moment), np.nan])[:, None])
    if not result.in_range:
        log.warn("stability_lost", f"Under the design force as a static load: {np.ravel(result.reason)[0]}.")
    values |= {"mass_kg_per_m": mass, "base_width_m": caisson.width, "friction": friction, "uplift_n_per_m": lift}
    values |= {"weight_n_per_m": caisson.weight, **{name: np.ravel(getattr(result, name))[0] for name in _SAFETIES}}
    # The vertical force may peak at another instant than the horizontal one.
    smaller = load.design.sea.events.query(f"{test.force} <= @force").reindex(columns=_SAFETIES[:2])
    for name, least in smaller.min().items():
        if least < values[str(name)]:
            log.warn("design_assumes", f"The {name} is that of a smaller measured load, which left less safety.")
            values[str(name)] = least
    if values["sliding_safety_factor"] < 1:
        safety = f"{values['sliding_safety_factor']:.3g}"
        log.warn("stability_lost", f"Under the design force the caisson slides: its safety is {safety}.")
    if goda:
        values["goda_sliding_safety_factor"] = float(caisson.sliding_safety(goda.force_n_per_m, goda.uplift_n_per_m))
        moments = goda.moment_nm_per_m, goda.uplift_moment_nm_per_m
        values["goda_overturning_safety_factor"] = float(caisson.overturning_safety(*moments))
    if caisson.weight <= 0:
        return
    # The force at which P + μU = μW. A load that presses down more than it pushes has none.
    holding, pushing = friction * max(caisson.weight - uplift.fixed, 0), 1 + friction * uplift.per_force
    values["sliding_limit_n_per_m"] = holding / pushing if pushing > 0 else np.nan
    if (triangle := load.tables.get("force_history")) is not None:
        time_s, shape = triangle.to_numpy().T
        values["sliding_m"] = _slide_m(caisson, uplift, History(time_s, shape, None), 1.0)
    values |= _storm_sliding(load, caisson, uplift)


def _measured_loads(load: DesignLoad, width_m: float) -> tuple[float, float, float]:
    """At the design force: its moment about the base, the vertical force, and its moment about the heel.

    The vertical force is that of the highest loads, and at least the most that lifted the caisson at any peak.
    """
    test, force, values = load.design.sea.reference, load.force.value, load.values
    moment = values["moment_nm_per_m"] + force * (values["foot_z_m"] - test.setting.base_z_m)
    column = (
        "vertical_at_peak_force_n_per_m"
        if load.sample["vertical_at_peak_force_n_per_m"].notna().any()
        else "uplift_at_peak_force_n_per_m"
    )
    events = load.highest(column)
    lift = (events[column] / events[test.force]).median() * force
    # Load cells give no lever: their force acts a third of the width behind the toe.
    arm_m = (events["uplift_moment_nm_per_m"] / events["uplift_force_n_per_m"]).dropna().median()
    lift_moment = lift * np.clip(np.nan_to_num(arm_m, nan=2 / 3 * width_m), 0, None)
    if test.faces:
        (x_m, z_m), diagram = toe_of(test.faces), load.tables["pressure_diagram"]
        loads = weights_of(test, diagram, (x_m + test.faces[0].direction * width_m, z_m)) @ diagram["pressure_pa"]
        moment, lift, lift_moment = loads[[MOMENT_X, FORCE_Z, MOMENT_Z]]
    if (most := load.measured(column)) > max(lift, 0):
        lift, lift_moment = most, lift_moment * most / lift if lift > 0 else most * 2 / 3 * width_m
    return moment, lift, lift_moment


def _storm_sliding(load: DesignLoad, caisson: Caisson, uplift: Uplift) -> dict[str, Any]:
    """Neither the loads nor the random storms depend on the caisson, so a heavier one never slides further."""
    design, request = load.design, load.design.request
    is_storm = not design.sea.regular and (request.storm_waves or request.storm_hours)
    waves = max(round(design.storm_waves), 1) if is_storm else request.storm_waves or _STORM_WAVES
    if (strata := _strata(load, waves)).empty:
        return {}

    def slides_m(growth: float) -> Floats:
        pairs = zip(strata["history"], growth * strata["factor"], strict=True)
        return np.array([_slide_m(caisson, uplift, history, factor) for history, factor in pairs])

    own = design.force if design.force.value > 0 else load.force
    each_m, counts = slides_m(1.0), waves * strata["chance"].to_numpy()
    chances = np.append(counts / waves, 0) * (1 - 1e-12)
    storms_m = np.random.default_rng(request.seed).multinomial(waves, chances, _STORMS)[:, :-1] @ each_m
    return {
        "sliding_storm_waves": waves,
        "storm_slides": counts[each_m > 0].sum(),
        "storm_sliding_m": counts @ each_m,
        "storm_sliding_median_m": np.median(storms_m),
        "storm_sliding_high_m": np.quantile(storms_m, _ROUGH_STORM),
        "storm_sliding_by_triangles_m": np.nan,
        "storm_sliding_at_low_force_m": counts @ slides_m(own.low / own.value),
        "storm_sliding_at_high_force_m": counts @ slides_m(own.high / own.value),
    }


def _strata(load: DesignLoad, waves: int) -> pd.DataFrame:
    """Loads that stand for all of the sea's: a history, its factor, and the chance that one wave gives it.

    Each kind's law is cut into strata. Each takes the measured history of its own rank, and those among or beyond the
    highest few take these in turn. Regular waves repeat as they were measured.
    """
    sea, rows = load.design.sea, []
    histories = load.histories(sea.events)
    if sea.regular:
        rows = [(history, 1.0, 1 / len(histories)) for history in histories.values()]
    for law in [] if sea.regular else load.design.laws:
        if not (ranked := [histories[row] for row in law.rows if row in histories]):
            continue
        edges = np.append(0, np.geomspace(1 / (_RAREST * waves), 1, _STRATA))
        shares, few = (edges[:-1] + edges[1:]) / 2, min(HISTORIES, len(ranked))
        ranks = (shares * len(ranked)).astype(int)
        ranks = np.where(ranks < few, np.arange(_STRATA) % few, ranks)
        for rank, force, share in zip(ranks, law.passed_by(shares), np.diff(edges), strict=True):
            rows.append((ranked[rank], force / ranked[rank].force.max(), share * law.share[0]))
    return pd.DataFrame(rows, columns=["history", "factor", "chance"])


def _slide_m(caisson: Caisson, uplift: Uplift, history: History, factor: float) -> float:
    force, lift = factor * history.force, uplift.during(history, factor)
    if not (pushed := force > caisson.friction * (caisson.weight - lift)).any():
        return 0.0
    first = max(int(pushed.argmax()) - 1, 0)
    distance_m, speed = slide(caisson, history.time_s[first:], force[first:], lift[first:])
    return float(distance_m[-1] + coasting(caisson, speed[-1]))
