"""A formula fitted to tests, with intervals and scores that come from leaving out one whole test at a time.

The waves of one test are not independent, so a test is the unit that is resampled. The same refits give the jackknife's
intervals, and each test's prediction from the others. `calibrate` and a campaign's validation both run on this.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import stdtrit

from flumeloads.pipeline.common.arrays import MIDDLE_95, Floats, Mask
from flumeloads.pipeline.common.origins import Budget, Defined, Studied
from flumeloads.pipeline.comparison.two_runs import AGREEMENT

SCORED = ("published", "calibrated", "constant")
ENOUGH_TESTS: Defined[int] = 5  # from which the intervals' coverage has been measured
_RUNS_IN_A_TEST: Studied[int] = 8  # of consecutive events, which stand in for tests where there is only one
_MOST_REFITS: Budget[int] = 50  # more tests than this are left out in so many random groups
_SINGULAR = 1e-6
"""Of the largest singular value. The Jacobian's differences are exact to about 1e-8."""

Formula = Callable[..., Floats]
"""Takes its coefficients by name, and gives a prediction for every row."""


class Jackknife:
    """The delete-a-test jackknife, with Student's t for the number of tests. `tests` labels each row with its test."""

    def __init__(self, tests: ArrayLike, seed: int = 0) -> None:
        names, test = np.unique(tests, return_inverse=True)
        self.count, self.tests = len(test), len(names)
        if self.tests == 1:
            unit = np.arange(self.count) * _RUNS_IN_A_TEST // self.count
        else:
            unit = np.random.default_rng(seed).permutation(self.tests)[test] % _MOST_REFITS
        self.left_out: list[Mask] = [unit == each for each in np.unique(unit) if self.count > 1]

    def basis(self) -> dict[str, Any]:
        """What an estimate rests on."""
        return {"count": self.count, "tests": self.tests, "resampled": "tests" if self.tests > 1 else "runs"}

    def of(self, statistic: Callable[[Mask], ArrayLike]) -> Floats:
        """The statistic of the rows that it is given: in the first row of all, then without each test in turn."""
        return np.array([statistic(np.ones(self.count, bool)), *(statistic(~rows) for rows in self.left_out)], float)

    def interval(self, values: Floats, positive: ArrayLike = False) -> Floats:
        """The rows value, low and high (95 %), from what `of` gave. A `positive` quantity's is taken in logarithms."""
        size = len(self.left_out)
        with np.errstate(all="ignore"):
            scaled = np.where(positive, np.log(np.abs(values)), values)
            error = np.sqrt((size - 1) * scaled[1:].var(axis=0)) if self.count > 2 else np.nan * values[0]
            half = stdtrit(size - 1, MIDDLE_95[1]) * error
            ends = [np.where(positive, values[0] * np.exp(side), values[0] + side) for side in (-half, half)]
        return np.array([values[0], *np.sort(ends, axis=0)])


@dataclass(frozen=True)
class Fit:
    coefficients: pd.DataFrame
    """By name: `published`, `value`, `low` and `high`."""
    predictions: pd.DataFrame
    """For every row, `measured` and the three of `SCORED`. Only `published` is known in the rows that were not used."""
    used: Mask
    """The rows whose measurement and published prediction have one sign, and so a logarithm of their ratio."""
    undetermined: list[str]
    """The coefficients that the rows cannot tell from each other, or that change nothing."""
    jackknife: Jackknife

    def estimate(self, name: str) -> dict[str, float]:
        """A coefficient's `value`, `low` and `high`."""
        return {end: float(self.coefficients[end][name]) for end in ("value", "low", "high")}


@np.errstate(all="ignore")
def fit_formula(
    formula: Formula, published: Mapping[str, float], measured: ArrayLike, tests: ArrayLike, seed: int = 0
) -> Fit:
    """Least squares on ln(measured / predicted). Each test is predicted from the others, and so is it by a constant.

    Every refit starts from the published values, so nothing of a test reaches its own prediction. A single test has no
    others: it gets no calibrated prediction, and its own constant.
    """
    names, start, measured = list(published), np.array(list(published.values()), float), np.asarray(measured, float)

    def predicted(values: Floats) -> Floats:
        return formula(**dict(zip(names, values.tolist(), strict=True)))

    def residuals(values: Floats) -> Floats:
        return np.asarray(np.log(measured / predicted(values)))

    used = np.isfinite(residuals(start))
    rows, jackknife = np.flatnonzero(used), Jackknife(np.asarray(tests)[used], seed)
    factors = np.array([_is_factor(lambda v: residuals(v)[rows], start, place) for place in range(len(start))], bool)
    found = jackknife.of(lambda kept: _least_squares(lambda v: residuals(v)[rows[kept]], start, factors))
    values, determined = found[:, 0], found[:, 1] > 0
    calibrated, constant = np.full((2, len(measured)), np.nan)
    for left_out, own, known in zip(jackknife.left_out, values[1:], determined[1:], strict=True):
        others = measured[rows[~left_out] if jackknife.tests > 1 else rows]
        constant[rows[left_out]] = np.sign(np.median(others)) * np.exp(np.log(np.abs(others)).mean())
        if jackknife.tests > 1 and known.all():
            calibrated[rows[left_out]] = predicted(own)[rows[left_out]]
    _, low, high = jackknife.interval(np.where(determined, values, np.nan), factors)
    return Fit(
        pd.DataFrame({"published": start, "value": values[0], "low": low, "high": high}, pd.Index(names, name="name")),
        pd.DataFrame(dict(zip(("measured", *SCORED), (measured, predicted(start), calibrated, constant), strict=True))),
        used,
        [name for name, known in zip(names, determined[0], strict=True) if not known],
        jackknife,
    )


def _is_factor(residuals: Callable[[Floats], Floats], start: Floats, place: int) -> bool:
    """Whether a coefficient only multiplies the prediction. Such a one is fitted and resampled as its logarithm."""
    steps = np.diff([residuals(np.where(np.arange(len(start)) == place, n * start, start)) for n in (1, 2, 4)], axis=0)
    return bool(start[place] and steps.any() and np.allclose(steps[0], steps[1], rtol=1e-9, atol=1e-12))


def _least_squares(residuals: Callable[[Floats], Floats], start: Floats, factors: Mask) -> Floats:
    """Two rows: the coefficients, and whether the data determine each."""

    def values(steps: Floats) -> Floats:
        """The search starts from ones, so that its first step suits a coefficient of any size."""
        return np.where(factors, start * np.exp(steps - 1), start + (steps - 1) * np.where(start, start, 1))

    def misfit(steps: Floats) -> Floats:
        return residuals(values(steps))

    if not len(start) or not len(residuals(start)):
        return np.array([start, np.zeros(len(start))])
    ones = np.ones(len(start))
    try:
        if factors.all():  # The problem is then linear.
            jacobian = np.transpose([misfit(ones + step) - misfit(ones) for step in np.eye(len(start))])
            best, converged = ones - np.linalg.lstsq(jacobian, misfit(ones))[0], True
        else:
            found = least_squares(misfit, ones, ftol=1e-12, gtol=1e-12)
            best, converged, jacobian = found.x, bool(found.success), np.asarray(found.jac)
        lengths = np.linalg.norm(jacobian, axis=0)
        columns = jacobian / np.where(lengths > _SINGULAR, lengths, np.inf)
        squares, directions = np.linalg.eigh(columns.T @ columns)
    except (ValueError, np.linalg.LinAlgError):  # The formula has no value next to the best coefficients.
        return np.array([start, np.zeros(len(start))])
    free = np.linalg.norm(directions[:, squares < _SINGULAR**2], axis=1) > np.sqrt(_SINGULAR)
    return np.array([values(best), ~free & converged])


def score(measured: ArrayLike, predicted: ArrayLike) -> dict[str, float]:
    """Bias is the median of measured over predicted, and scatter the standard deviation of that ratio's logarithm."""
    pairs = np.array([measured, predicted], float)
    found, expected = pairs[:, np.isfinite(pairs).all(axis=0)]
    ratios = found[found * expected > 0] / expected[found * expected > 0]
    within, under = np.abs(expected - found) <= AGREEMENT * np.abs(found), expected * np.sign(found) < np.abs(found)
    return {
        "count": len(found),
        "bias": float(np.median(ratios)) if len(ratios) else np.nan,
        "scatter": float(np.log(ratios).std(ddof=1)) if len(ratios) > 1 else np.nan,
        "share_within_25_percent": within.mean() if len(found) else np.nan,
        "share_under_predicted": under.mean() if len(found) else np.nan,
    }


def has_skill(scatter: Mapping[str, float]) -> bool | None:
    """From the scatter of each of `SCORED`. Any factor removes a bias, so skill is a scatter under the constant's."""
    own = scatter["calibrated"] if np.isfinite(scatter["calibrated"]) else scatter["published"]
    return bool(own < scatter["constant"] - 1e-6) if np.isfinite(own + scatter["constant"]) else None
