"""`comparison.csv`, and the event-by-event and height-by-height numbers behind it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask, known_max
from flumeloads.pipeline.common.catalogue import columns_at
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Defined
from flumeloads.pipeline.common.tables import from_rows, stacked
from flumeloads.pipeline.comparison.measurement import Measurement
from flumeloads.pipeline.comparison.pairing import (
    Pairing,
    is_over_height,
    not_applied,
    pair,
    planned_inputs,
    suited_methods,
)
from flumeloads.pipeline.comparison.plans import OTHER_WAVES, NotApplicable
from flumeloads.pipeline.comparison.sea_state import WHOLE_SEA, pair_sea_state
from flumeloads.pipeline.comparison.setting import Setting, unmet_conditions
from flumeloads.pipeline.statistics.result import DESIGN_PROBABILITY, WeibullFit
from flumeloads.theory import Diagram, InputError, Method
from flumeloads.theory.methods import Compared

COMPARISON, _PREDICTIONS, _ENVELOPES = "run/comparison.csv", "run/predictions.csv", "run/envelope_comparison.csv"
FEW_WAVES: Defined[int] = 5  # a ratio from fewer waves says so


@dataclass(frozen=True)
class Comparison:
    setting: Setting
    pairings: list[Pairing]
    table: pd.DataFrame
    predictions: pd.DataFrame
    envelopes: pd.DataFrame
    diagrams: dict[str, Diagram]
    """By method: the pressure diagram of the event with the largest predicted load."""


def compare_with_theory(measurement: Measurement, events: pd.DataFrame, setting: Setting, log: Log) -> Comparison:
    """`events` has the columns of the further analyses too."""
    pairings, rows, envelopes, diagrams = [], [], [], {}
    for method in suited_methods(setting):
        if method.compared is Compared.IMPACT_QUANTILE:
            rows.append(_quantile_row(method, setting, events, measurement.weibull))
            continue
        pairings.append(pairing := pair(method.name, setting, events))
        rows += _rows(pairing)
        if pairing.prediction and (diagram := pairing.prediction.diagram) and diagram.quantity == "pressure_pa":
            diagrams[method.name] = diagram
            pressures_pa = _pressures(pairing, measurement, events)
            envelopes.append(_envelope(pairing, diagram, measurement.events.envelope, pressures_pa))
            if "pressure_pa" not in pairing.measured:
                rows += _pressure_row(pairing, measurement.events.envelope, pressures_pa)
        if method.compared is Compared.DESIGN_WAVES:
            regular, named = bool(measurement.events.detection.get("regular")), {"method": method.name + WHOLE_SEA}
            whole_sea, count = pair_sea_state(method.name, setting, events, regular)
            rows += [row | named | {"count": row["count"] and count} for own in whole_sea for row in _rows(own)]
        if method.compared is Compared.IMPACTS:
            rows += _share_row(pairing)
    for row in rows:
        if np.isfinite(row.get("ratio", np.nan)) and row["count"] < FEW_WAVES:
            row["note"] += f" The ratio rests on only {row['count']} wave(s), fewer than five."
    if outside := list(dict.fromkeys(row["method"] for row in rows if row.get("in_range") is False)):
        log.warn(
            "out_of_range",
            f"Used outside their range for some or all events: {', '.join(outside)}. comparison.csv says why.",
        )
    predictions = _prediction_table(pairings, events)
    envelope_table = stacked([from_rows([], _ENVELOPES), *envelopes])
    return Comparison(setting, pairings, from_rows(rows, COMPARISON), predictions, envelope_table, diagrams)


def _prediction_table(pairings: list[Pairing], events: pd.DataFrame) -> pd.DataFrame:
    parts = [
        {
            "event": events["event"].to_numpy()[pairing.rows],
            "method": pairing.method,
            "quantity": quantity,
            "measured": measured,
            "predicted": pairing.predicted(quantity),
            "in_range": pairing.in_range.astype(object),
            "predicted_whole": pairing.whole(quantity),
        }
        for pairing in pairings
        if pairing.prediction is not None
        for quantity, measured in pairing.measured.items()
    ]
    return stacked([from_rows([], _PREDICTIONS), *map(pd.DataFrame, parts)])


def _row(
    pairing: Pairing, quantity: str, statistic: str, measured: float, predicted: float, used: Mask | None = None
) -> dict[str, Any]:
    """`used` marks those of the pairing's events that the row stands for."""
    used = np.ones(len(pairing.rows), bool) if used is None else used
    outside, note = np.flatnonzero(used & ~pairing.in_range), pairing.note
    if len(outside):
        note += f" Out of range in {len(outside)} of {used.sum()}: {pairing.reason(outside[0])}."
    seaward = quantity.startswith("trough_")
    return {
        "method": pairing.method,
        "quantity": quantity,
        "statistic": statistic,
        "count": int(used.sum()),
        "measured": measured,
        "predicted": predicted,
        "ratio": measured / predicted if (-predicted if seaward else predicted) > 0 else np.nan,
        "in_range": not len(outside),
        "note": note,
        "events": pairing.events,
    }


def _rows(pairing: Pairing) -> list[dict[str, Any]]:
    if pairing.prediction is None:
        return [{"method": pairing.method, "quantity": next(iter(pairing.measured)), "count": 0, "note": pairing.note}]
    # A slam is worth predicting where it was not measured.
    is_slam = pairing.statistic == "max" and "pressure_pa" in pairing.measured
    shown = [q for q, values in pairing.measured.items() if is_slam or np.isfinite(values).any()]
    return [_quantity_row(pairing, quantity) for quantity in shown or list(pairing.measured)[-1:]]


def _quantity_row(pairing: Pairing, quantity: str) -> dict[str, Any]:
    measured, predicted = pairing.measured[quantity], pairing.predicted(quantity)
    known = np.isfinite(measured)
    used = taken = known if known.any() else ~known
    if pairing.statistic == "max":
        taken = np.arange(len(known)) == (np.nanargmax(measured) if known.any() else predicted.argmax())
    row = _row(pairing, quantity, pairing.statistic, measured[taken].mean(), predicted[taken].mean(), used)
    row["predicted_whole"] = pairing.whole(quantity)[taken].mean()
    diagram = pairing.prediction and pairing.prediction.diagram
    if pairing.span and diagram and is_over_height(quantity) and known.any():
        top_m = pairing.span.to_m[taken].max()
        row |= {"z_from_m": pairing.span.from_m, "z_to_m": diagram.z_m[-1] if np.isinf(top_m) else top_m}
    return row


def _pressures(pairing: Pairing, measurement: Measurement, events: pd.DataFrame) -> Floats:
    """Each paired event's highest pressure at each sensor, as far as the method describes it.

    A method for unbroken waves knows no impulsive part, so it gets the quasi-static pressure of the pulsating loads.
    """
    sensors, described = measurement.events.sensors, np.isfinite(next(iter(pairing.measured.values()))).any()
    if pairing.events != OTHER_WAVES:
        return np.where(described, sensors.peak_pa[pairing.rows], np.nan)
    pulsating = events["load_type"].to_numpy()[pairing.rows, None] == "pulsating"
    return np.where(described & pulsating, sensors.quasi_static_pa[pairing.rows], np.nan)


def _envelope(pairing: Pairing, diagram: Diagram, sensors: pd.DataFrame, pressures_pa: Floats) -> pd.DataFrame:
    columns = {"measured_pa": known_max(pressures_pa), "predicted_pa": diagram.at(sensors["z_m"].fillna(0.0))}
    return sensors.assign(method=pairing.method, **columns)[list(columns_at(_ENVELOPES))]


def _pressure_row(pairing: Pairing, sensors: pd.DataFrame, pressures_pa: Floats) -> list[dict[str, Any]]:
    """The event with the highest pressure, against its own diagram at the same sensors."""
    highest_pa = known_max(pressures_pa.T)
    if pairing.prediction is None or np.isnan(highest_pa).all():
        return []
    case = int(np.nanargmax(highest_pa))
    both = np.array([pressures_pa[case], pairing.prediction.diagram_of(case).at(sensors["z_m"].fillna(0.0))])
    if not (known := np.isfinite(both).all(axis=0)).any():
        return []
    measured, predicted = both[:, known].max(axis=1)
    return [_row(pairing, "pressure_pa", "max", measured, predicted, np.isfinite(highest_pa))]


def _share_row(pairing: Pairing) -> list[dict[str, Any]]:
    if pairing.prediction is None or "force_n_per_m" not in pairing.measured:
        return []
    under = pairing.measured["force_n_per_m"] <= pairing.predicted("force_n_per_m")
    row = _row(pairing, "share_under_curve", "share", float(under.mean()), np.nan)
    return [row | {"note": f"{under.sum()} of {len(under)} impacts lie under the curve. {row['note']}"}]


def _quantile_row(method: Method, setting: Setting, events: pd.DataFrame, fit: WeibullFit | None) -> dict[str, Any]:
    row = {"method": method.name, "quantity": "force_n_per_m", "count": 0}
    try:
        plan, _, each = planned_inputs(method, setting, events, ["breaker_height_m", "depth_m", "rise_time_s"])
        if fit is None or fit.variable != "relative_force":
            raise NotApplicable("it needs the Weibull of the impacts' relative force, and so more impacts")
        if not fit.at(DESIGN_PROBABILITY).for_design:
            raise NotApplicable("the impacts are too few to fix the quantile within a factor of ten")
        highest = int(each["breaker_height_m"].argmax())
        inputs = {n: v[highest] if np.ndim(v) else v for n, v in each.items() if n not in ("height_m", "period_s")}
        law = {"alpha": fit.alpha, "beta": fit.beta, "gamma": fit.gamma}
        design = method.function(**law, probability=DESIGN_PROBABILITY, **inputs)
    except (NotApplicable, InputError) as cause:
        return row | {"note": not_applied(cause)}
    reason = "; ".join(filter(None, (*unmet_conditions(method.name, setting), str(design.reason))))
    note = (
        "An upper bound, and no design value: the impacts' rarest relative force is put on the highest H_b, "
        f"{inputs['breaker_height_m']:.3g} m, which can give several times the force of `flumeloads design`."
    )
    return row | {
        "statistic": f"quantile_{DESIGN_PROBABILITY}",
        "count": fit.count,
        **dict.fromkeys(("predicted", "predicted_whole"), design.quantities()["force_n_per_m"]),
        "in_range": not reason,
        "note": note + (f" Out of range: {reason}." if reason else ""),
        "events": plan.events,
    }
