"""Each test predicted with coefficients from the other tests only, and the scores of those predictions.

A method that has calibrated coefficients among its parameters takes the other tests' medians, and any other is
multiplied by their model factor. The test gives only the method's inputs, such as its waves and each impact's
rise time. A case's own `[coefficients]` count for neither the published nor the calibrated prediction.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.calibration.evidence import Evidence, Members, predict, takes_rise_time
from flumeloads.pipeline.campaign.calibration.fits import scatter
from flumeloads.pipeline.campaign.calibration.stored import MEDIANS, OF_A_WALL, as_parameters
from flumeloads.pipeline.common.tables import stacked
from flumeloads.pipeline.comparison.two_runs.ratios import AGREEMENT
from flumeloads.theory import METHODS

ALL_TESTS = "all"


def hold_out(evidence: Evidence, members: Members) -> dict[tuple[str, str], pd.DataFrame]:
    """The members' predictions, with the columns `calibrated` (on the other members) and `calibrated_by`."""
    parts: dict[tuple[str, str], list[pd.DataFrame]] = defaultdict(list)
    for number in np.flatnonzero(members).tolist():
        test, others = evidence.tests[number], members & (np.arange(len(members)) != number)
        alike = others & evidence.defining(test.rise_time)
        parameters = _parameters(evidence, others, alike)
        repeated = predict(test, parameters) if parameters else {}
        for key, predictions in evidence.predictions.items():
            table = predictions.iloc[slice(*predictions["test"].searchsorted([number, number + 1]))]
            if table.empty:
                continue
            if key in repeated and (used := [name for name in parameters if name in METHODS[key[0]].parameters]):
                calibrated, by = repeated[key]["predicted"].to_numpy(), " and ".join(used)
            else:
                ratios, in_range = evidence.ratios(key, alike if takes_rise_time(key[0]) else others)
                calibrated = table["published"].to_numpy() * ratios["ratio"].median()
                by = "the model factor" if in_range else "the out-of-range model factor"
            parts[key].append(table.assign(calibrated=calibrated, calibrated_by=by))
    return {key: stacked(parts[key]) for key in evidence.predictions if key in parts}


def _parameters(evidence: Evidence, others: Members, alike: Members) -> dict[str, float]:
    """The same medians that a calibration of the other tests would give."""
    events = {name: evidence.known(alike if name in OF_A_WALL else others, name) for name in MEDIANS}
    return as_parameters({name: float(known[name].median()) for name, known in events.items()})


def scores(held_out: dict[tuple[str, str], pd.DataFrame], group: str) -> Iterator[dict[str, Any]]:
    """Rows of `validation.csv`. The published coefficients decide what is in range, so both see the same events."""
    for (method, quantity), table in held_out.items():
        for in_range in (True, False):
            events = table[table["in_range"] == in_range]
            named = " and ".join(dict.fromkeys(events["events"]))
            for coefficients in ("published", "calibrated") if len(events["test"]) else ():
                row = {"method": method, "quantity": quantity, "coefficients": coefficients, "in_range": in_range}
                known = events[np.isfinite(events[coefficients])]
                note = _calibration_note(known, len(events["test"])) if coefficients == "calibrated" else None
                yield row | _score(known, coefficients) | {"group": group, "note": note, "events": named}


def _score(events: pd.DataFrame, coefficients: str) -> dict[str, Any]:
    measured, predicted = events["measured"].to_numpy(), events[coefficients].to_numpy()
    counts = {"count": len(measured), "tests": len(np.unique(events["test"]))}
    if not len(measured):
        return counts
    positive = measured * predicted > 0
    ratios = measured[positive] / predicted[positive]
    return counts | {
        "bias": float(pd.Series(ratios).median()),
        "scatter": scatter(ratios),
        "share_within_25_percent": np.mean(np.abs(predicted - measured) <= AGREEMENT * np.abs(measured)),
        "share_under_predicted": np.mean(predicted * np.sign(measured) < np.abs(measured)),
    }


def _calibration_note(known: pd.DataFrame, count: int) -> str:
    notes = [f"With {by} from the other tests." for by in dict.fromkeys(known["calibrated_by"])]
    if lacking := count - len(known["test"]):
        notes.append(f"No other test gives coefficients for {lacking} event(s).")
    return " ".join(notes)
