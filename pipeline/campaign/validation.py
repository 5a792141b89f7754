"""The built-in methods on a campaign: their model factors, their scores on tests they have not seen, and a ranking.

A method is calibrated as the formula `factor × published`. One that takes measured coefficients, such as k, is
validated with the other tests' medians of those instead, since they are what a calibration hands on. A case's own
`[coefficients]` count for neither prediction.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.calibration_file import MEDIANS, OF_A_WALL, PARAMETERS, as_parameters, at_unit_depth
from flumeloads.pipeline.campaign.coefficients import commonest_rise_time
from flumeloads.pipeline.campaign.fitting import SCORED, fit_formula, has_skill, score
from flumeloads.pipeline.case.schema import Coefficients
from flumeloads.pipeline.common.arrays import Columns, Floats
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.comparison.pairing import Pairing, pair, pair_events, suited_methods
from flumeloads.pipeline.comparison.sea_state import HIGHEST_250TH, WHOLE_SEA, method_of, pair_sea_state
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.comparison.tables import FEW_WAVES
from flumeloads.theory import METHODS, wavelength
from flumeloads.theory.impacts.breaker_types import chosen_coefficients
from flumeloads.theory.methods import Compared

ALL_TESTS = "all"
PREDICTIONS = "campaign/predictions.parquet"
_INPUT = "input."
"""Starts the name of a column that holds one of a method's inputs, at a depth of 1 m."""
_KEYS = ["method", "quantity"]
_LOADS: dict[Compared | None, str] = {
    Compared.IMPACTS: "Impacts on a {}",
    Compared.IMPACT_IMPULSES: "Impulse on a {}",
    Compared.SLAMS: "Slams on a {}",
    Compared.BREAKER_HEIGHTS: "Breaker height",
}


def published_predictions(runs: Sequence[StoredRun]) -> pd.DataFrame:
    """A row for each method, quantity, test and event; for a whole sea, one for the test. Main quantities lead."""
    parts: list[Columns] = []
    for run in runs:
        pairings = {pairing.method: pairing for pairing in pair_events(run.setting, run.events)}
        for method in (
            method.name for method in suited_methods(run.setting) if method.compared is Compared.DESIGN_WAVES
        ):
            whole_sea = pair_sea_state(method, run.setting, run.events, bool(run.summary["events"].get("regular")))[0][
                0
            ]
            if whole_sea.statistic == HIGHEST_250TH:
                pairings[method + WHOLE_SEA] = replace(whole_sea, events="tests' F_1/250")
        parts += [part for name, pairing in pairings.items() for part in _rows(name, pairing, run)]
    if not parts:
        return from_rows([], PREDICTIONS).assign(rise_time="")

    def place(part: Columns) -> tuple[int, str, int]:
        method = method_of(name := part["method"][0])
        return list(METHODS).index(method.name), name, method.results.index(part["quantity"][0])

    parts.sort(key=place)
    names = dict.fromkeys(name for part in parts for name in part)
    return pd.DataFrame({name: np.concatenate([p.get(name, p["event"] * np.nan) for p in parts]) for name in names})


def _rows(name: str, pairing: Pairing, run: StoredRun) -> Iterator[Columns]:
    if pairing.prediction is None:
        return
    events = {own: run.events[own].to_numpy()[pairing.rows] for own in ("event", "wave_height_m", "wave_period_s")}
    depth_m, whole_sea = run.setting.depth_m, name != pairing.method
    height_m, period_s = (pairing.inputs[n] if whole_sea else events[f"wave_{n}"] for n in ("height_m", "period_s"))
    periods_s = np.atleast_1d(period_s)
    length_m = np.where(periods_s > 0, wavelength(np.where(periods_s > 0, periods_s, 1), depth_m), np.nan)
    inputs = at_unit_depth(pairing.method, pairing.inputs)
    shared = {
        "test": run.name,
        "method": name,
        "event": events["event"],
        "in_range": pairing.in_range,
        "relative_depth": depth_m / length_m,
        "steepness": np.asarray(height_m) / length_m,
        "events": pairing.events,
        # Such a method's factor holds for one definition of the rise time only.
        "rise_time": run.rise_time if "rise_time_s" in METHODS[pairing.method].parameters else "",
        **{_INPUT + key: values for key, values in inputs.items()},
    }
    for quantity, measured in pairing.measured.items():
        own = shared | {"quantity": quantity, "measured": measured, "published": pairing.predicted(quantity)}
        if (known := np.isfinite(measured) & (whole_sea | run.exact_peak[pairing.rows])).any():
            yield {column: np.broadcast_to(np.asarray(values), len(known))[known] for column, values in own.items()}


def published_values(runs: Sequence[StoredRun], method: str) -> dict[str, list[float]]:
    """By name, each value of a method's coefficients with which these tests were predicted as published."""
    values, defaults = defaultdict(set), method_of(method).defaults
    for run in runs:
        of_its_breaker = chosen_coefficients(run.setting.breaker_type, None, None)
        for name in (name for name in PARAMETERS if name in defaults):
            if (value := of_its_breaker.get(name, defaults[name])) is not None:
                values[name].add(float(np.asarray(value)))
    return {name: sorted(each) for name, each in values.items()}


def validate(
    runs: Sequence[StoredRun], events: pd.DataFrame, predictions: pd.DataFrame
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """These tests' predictions with `calibrated`, `constant` and `calibrated_by`; and their model factors.

    Events inside and outside a method's range are calibrated apart. Its factor is of those inside, if there are any.
    """
    table = predictions.assign(calibrated=np.nan, constant=np.nan, calibrated_by="the model factor")
    table.loc[~table["in_range"], "calibrated_by"] = "the out-of-range model factor"
    factors: dict[str, dict[str, Any]] = defaultdict(dict)
    rise_time = commonest_rise_time(events)
    for (method, quantity, in_range, own), part in table.groupby([*_KEYS, "in_range", "rise_time"], sort=False):
        published = part["published"].to_numpy()
        if not np.any(part["measured"] * published > 0):
            continue
        fit = fit_formula(partial(_with_factor, published), {"factor": 1.0}, part["measured"], part["test"])
        table.loc[part.index, ["calibrated", "constant"]] = fit.predictions[["calibrated", "constant"]].to_numpy()
        if own in ("", rise_time or own) and (in_range or quantity not in factors[str(method)]):
            inputs = part[fit.used].filter(like=_INPUT).dropna(axis=1, how="all")
            factors[str(method)][str(quantity)] = {
                **fit.estimate("factor"),
                "scatter": score(part["measured"], published)["scatter"],
                "in_range": in_range,
                **fit.jackknife.basis(),
                "events": _called(part),
                "range": {
                    name.removeprefix(_INPUT): [inputs[name].min(), inputs[name].max()] for name in inputs.columns
                },
            }
    for run in runs:
        _with_others_coefficients(table, run, events[events["test"] != run.name])
    return table, dict(factors)


def _with_factor(published: Floats, factor: float) -> Floats:
    return factor * published


def _with_others_coefficients(table: pd.DataFrame, run: StoredRun, others: pd.DataFrame) -> None:
    """Predicts one test again, with the same medians that a calibration of the other tests would give."""
    alike, own = others[others["rise_time"] == run.rise_time], table[table["test"] == run.name]
    parameters = as_parameters(
        {name: (alike if name in OF_A_WALL else others)[name].dropna().median() for name in MEDIANS}
    )
    setting = replace(run.setting, coefficients=Coefficients.model_construct(None, **parameters))
    for method in own["method"].unique():
        used = [name for name in parameters if name in method_of(method).parameters]
        if used and (pairing := pair(method, setting, run.events)).prediction:
            numbers = run.events["event"].to_numpy()[pairing.rows]
            for quantity, part in own[own["method"] == method].groupby("quantity"):
                table.loc[part.index, "calibrated"] = pairing.predicted(str(quantity))[
                    numbers.searchsorted(part["event"])
                ]
                table.loc[part.index, "calibrated_by"] = " and ".join(used)


def _called(part: pd.DataFrame) -> str:
    return " and ".join(part["events"].unique())


def scores(runs: Sequence[StoredRun], validated: pd.DataFrame, group: str) -> Iterator[dict[str, Any]]:
    """Rows of `validation.csv`. The published coefficients decide what is in range, so all see the same events."""
    for (method, quantity), table in validated.groupby(_KEYS, sort=False):
        for in_range, part in reversed(list(table.groupby("in_range"))):
            names = set(part["test"])
            published = published_values([run for run in runs if run.name in names], str(method))
            for scored in SCORED:
                row = {"method": method, "quantity": quantity, "coefficients": scored, "in_range": in_range}
                row |= score(part["measured"], part[scored]) | {"tests": part["test"][part[scored].notna()].nunique()}
                yield row | {"group": group, "note": _note(part, scored, published), "events": _called(part)}


def _note(part: pd.DataFrame, scored: str, published: Mapping[str, list[float]]) -> str:
    known = part[part[scored].notna()]
    if scored == "published":
        values = [f"{name} = {' or '.join(f'{value:g}' for value in each)}" for name, each in published.items()]
        notes = [f"With {', '.join(values)}."] if values else []
    elif scored == "constant":
        notes = [f"The geometric mean of {'the other tests' if part['test'].nunique() > 1 else 'this one test'}."]
    else:
        notes = [f"With {by} from the other tests." for by in known["calibrated_by"].unique()]
        notes += [f"No other test gives coefficients for {len(part) - len(known)} event(s)."] * (len(known) < len(part))
    return " ".join(notes + [f"It rests on only {len(known)}, fewer than five."] * (0 < len(known) < FEW_WAVES))


def ranking(validation: pd.DataFrame) -> list[dict[str, Any]]:
    """A row for each method, by its main quantity. For each load the best comes first, and any out of range last."""
    rows = []
    for method, table in validation[validation["group"] == ALL_TESTS].groupby("method", sort=False):
        main = table[table["quantity"] == table["quantity"].iloc[0]]
        own = main[main["in_range"] == main["in_range"].any()].set_index("coefficients").reindex(SCORED)
        published, scatter, record = own.loc["published"], own["scatter"].to_dict(), method_of(str(method))
        load = "F_1/250 on a {}" if method not in METHODS else _LOADS.get(record.compared, "Force on a {}")
        outside = main["count"][~main["in_range"] & (main["coefficients"] == "published")].sum()
        row = {"load": load.format(record.structures[0]), "method": method, "outside": outside, **scatter}
        row |= {"count": int(published["count"]), "bias": published["bias"], "in_range": published["in_range"]}
        row["skill"] = has_skill(scatter) if row["count"] >= FEW_WAVES else None
        error = np.hypot(np.log(row["bias"]), np.nan_to_num(scatter["published"]))
        rows.append(((row["load"], not row["in_range"], outside > row["count"], np.nan_to_num(error, nan=np.inf)), row))
    return [row for _, row in sorted(rows, key=lambda entry: entry[0])]
