"""Each test predicted with coefficients from the other tests only, and the scores of those predictions."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from flumeloads.pipeline.calibration.evidence import Evidence, Members, predict
from flumeloads.pipeline.calibration.fits import scatter
from flumeloads.pipeline.calibration.stored import PARAMETERS, as_parameters
from flumeloads.pipeline.tables import Floats, Table, concatenate, select
from flumeloads.theory import METHODS

COLUMNS: dict[str, type] = {
    "method": str,
    "quantity": str,
    "coefficients": str,
    "in_range": bool,
    "count": int,
    "tests": int,
    **dict.fromkeys(("bias", "scatter", "share_within_25_percent", "share_under_predicted"), float),
    "group": str,
    "note": str,
}
ALL_TESTS = "all"


def hold_out(evidence: Evidence, members: Members) -> dict[tuple[str, str], Table]:
    """The members' predictions, with the columns `calibrated` (on the other members) and `calibrated_by`."""
    parts: dict[tuple[str, str], list[Table]] = defaultdict(list)
    for number in np.flatnonzero(members).tolist():
        test, others = evidence.tests[number], members & (np.arange(len(members)) != number)
        alike = others & evidence.defining(test.rise_time)
        parameters = _parameters(evidence, others, alike)
        repeated = predict(test, parameters) if parameters else {}
        for key, predictions in evidence.predictions.items():
            table = select(predictions, np.arange(*predictions["test"].searchsorted([number, number + 1])))
            if not len(table["test"]):
                continue
            if key in repeated and (used := [name for name in parameters if name in METHODS[key[0]].parameters]):
                calibrated, by = repeated[key]["predicted"], " and ".join(used)
            else:
                ratios, in_range = evidence.ratios(key, alike if key[0] == "klammer" else others)
                calibrated = table["published"] * _median(ratios["ratio"])
                by = "the model factor" if in_range else "the out-of-range model factor"
            column = np.empty(len(calibrated), object)
            column.fill(by)
            parts[key].append(table | {"calibrated": calibrated, "calibrated_by": column})
    return {key: concatenate(parts[key]) for key in evidence.predictions if key in parts}


def _parameters(evidence: Evidence, others: Members, alike: Members) -> dict[str, float]:
    """The same medians that a calibration of the other tests would give."""
    names = (*PARAMETERS, "curling_slamming_product")
    return as_parameters({n: _median(evidence.known(alike if n in ("k", "k_rfh") else others, n)[n]) for n in names})


def _median(values: Floats) -> float:
    return float(np.median(values)) if len(values) else np.nan


def scores(held_out: dict[tuple[str, str], Table], group: str) -> Iterator[dict[str, Any]]:
    """Rows of `validation.csv`. The published coefficients decide what is in range, so both see the same events."""
    for (method, quantity), table in held_out.items():
        for in_range in (True, False):
            events = select(table, table["in_range"] == in_range)
            for coefficients in ("published", "calibrated") if len(events["test"]) else ():
                row = {"method": method, "quantity": quantity, "coefficients": coefficients, "in_range": in_range}
                known = select(events, np.isfinite(events[coefficients]))
                note = _calibration_note(known, len(events["test"])) if coefficients == "calibrated" else None
                yield row | _score(known, coefficients) | {"group": group, "note": note}


def _score(events: Table, coefficients: str) -> dict[str, Any]:
    measured, predicted = events["measured"], events[coefficients]
    counts = {"count": len(measured), "tests": len(np.unique(events["test"]))}
    if not len(measured):
        return counts
    positive = (measured > 0) & (predicted > 0)
    ratios = measured[positive] / predicted[positive]
    return counts | {
        "bias": _median(ratios),
        "scatter": scatter(ratios),
        "share_within_25_percent": np.mean(np.abs(predicted - measured) <= 0.25 * np.abs(measured)),
        "share_under_predicted": np.mean(predicted < measured),
    }


def _calibration_note(known: Table, count: int) -> str:
    notes = [f"With {by} from the other tests." for by in dict.fromkeys(known["calibrated_by"])]
    if lacking := count - len(known["test"]):
        notes.append(f"No other test gives coefficients for {lacking} event(s).")
    return " ".join(notes)
