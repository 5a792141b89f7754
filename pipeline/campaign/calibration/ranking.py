"""The methods in order of merit, in plain words."""

import math
from collections import defaultdict
from typing import Any

from flumeloads.pipeline.campaign.calibration.validating import ALL_TESTS
from flumeloads.pipeline.common.origins import Defined
from flumeloads.theory import METHODS
from flumeloads.theory.methods import Compared

_UNBIASED: Defined[float] = 0.02  # the share within which a method is called unbiased
_OWN_CONTESTS: dict[Compared | None, str] = {
    Compared.IMPACTS: "Impacts on a {}",
    Compared.IMPACT_IMPULSES: "Impulse of impacts on a {}",
    Compared.SLAMS: "Slams on a {}",
    Compared.BREAKER_HEIGHTS: "Breaker height",
}


def rank_methods(scores: list[dict[str, Any]]) -> dict[str, list[str]]:
    """For each kind of load, a verdict on each method: the best as published first, any mostly out of range last."""
    by_method: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for row in scores:
        if row["group"] == ALL_TESTS:
            by_method[row["method"]].append(row)
    contests: dict[str, list[tuple[bool, bool, float, str]]] = defaultdict(list)
    for method, rows in by_method.items():
        # A method's rows start with its main quantity, and those in range before the others.
        published, calibrated, *outside = (row for row in rows if row["quantity"] == rows[0]["quantity"])
        text = f"{method} {_verdict(published, calibrated)}"
        if outside:
            text += f" Outside its range: {outside[0]['count']} more."
        contest = _OWN_CONTESTS.get(METHODS[method].compared, "Force on a {}").format(METHODS[method].structures[0])
        mostly_outside = not published["in_range"] or any(row["count"] > published["count"] for row in outside)
        contests[contest].append((mostly_outside, not published["in_range"], _error(published), text))
    return {contest: [text for *_, text in sorted(entries)] for contest, entries in contests.items()}


def _error(row: dict[str, Any]) -> float:
    """Bias and scatter together, in logarithms."""
    if math.isnan(row.get("bias", math.nan)):
        return math.inf
    return math.hypot(math.log(row["bias"]), 0 if math.isnan(row["scatter"]) else row["scatter"])


def _verdict(published: dict[str, Any], calibrated: dict[str, Any]) -> str:
    text = "" if published["in_range"] else "is outside its range for every event; there it "
    text += (
        f"{_tendency(published)}: of {published['count']} {published['events']}, "
        f"{published['share_within_25_percent']:.0%} are within 25% "
        f"and {published['share_under_predicted']:.0%} are under-predicted."
    )
    if not calibrated["count"]:
        return f"{text} No other test can calibrate it."
    return (
        f"{text} Calibrated on the other tests it {_tendency(calibrated)}, "
        f"with {calibrated['share_within_25_percent']:.0%} within 25%."
    )


def _tendency(row: dict[str, Any]) -> str:
    if math.isnan(row["bias"]):
        return "gives no positive load"
    excess = 1 / row["bias"] - 1
    if abs(excess) < _UNBIASED:
        return "is unbiased"
    return f"is typically {abs(excess):.0%} too {'high' if excess > 0 else 'low'}"
