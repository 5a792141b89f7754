"""`calibrate`: a user's own formula on a table of tests or events."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from inspect import Parameter, signature
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.fitting import ENOUGH_TESTS, SCORED, Fit, Formula, fit_formula, has_skill, score
from flumeloads.pipeline.common.arrays import Columns, Floats
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.records.columns.names import suggestion
from flumeloads.theory.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """A formula's calibrated `coefficients`, its `scores` beside a constant's, and the `predictions` behind those.

    `coefficients` has `published`, `value`, `low` and `high` for each name. `scores` has `bias` and `scatter` for
    `published`, `calibrated` and `constant`. `predictions` holds each row that was used, under the table's own index:
    its `test`, the formula's inputs, `measured`, and those three predictions. `warnings` says what was left out, and
    `skill` whether the formula scatters less than the constant.

    Examples
    --------
    >>> from flumeloads.pipeline import calibrate
    >>> table = pd.DataFrame({"height_m": [1, 2, 3, 4, 5], "force_n": [2, 4, 6, 8, 10]})
    >>> calibrate(lambda height_m, a=1: a * height_m, table, measured="force_n").scores["bias"].round(2).to_dict()
    {'published': 2.0, 'calibrated': 1.0, 'constant': 1.19}
    """

    coefficients: pd.DataFrame
    scores: pd.DataFrame
    predictions: pd.DataFrame
    measured: str
    warnings: list[str]

    @property
    def skill(self) -> bool | None:
        return has_skill({name: self.scores["scatter"][name] for name in SCORED})

    @property
    def verdict(self) -> str:
        """`skill`, in a sentence."""
        if self.skill is None:
            return "The rows are too few to tell whether the formula has skill."
        if self.skill:
            return "The formula has skill: it scatters less than a constant."
        return "The formula has no skill: a constant scatters as little, or less."

    def __repr__(self) -> str:
        tables = (self.coefficients, self.scores[["bias", "scatter", "count"]])
        texts = [table.rename_axis(None).to_string(float_format="{:.3g}".format) for table in tables if len(table)]
        return "\n\n".join([*texts, "\n".join([self.verdict, *(f"Warning: {each}" for each in self.warnings)])])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the measured against the predicted, and their ratio against each input. `ax` is as in `Results.plot`."""
        from flumeloads.pipeline.output.report.campaign.validation import formula_chart
        from flumeloads.pipeline.output.report.run.publishing import on_axes

        return on_axes(formula_chart(self.predictions, self.measured), ax)


def calibrate(
    formula: Callable[..., Any], table: pd.DataFrame, *, measured: str, by: str | None = None, seed: int = 0
) -> Calibration:
    """Fit any formula's coefficients to measurements, and score it on tests that they have not seen.

    The fit is by least squares on ln(measured / predicted). One whole test is left out at a time, which gives the
    95 % intervals by the jackknife, and that test's prediction from the others. A constant is scored in the same way.

    Parameters
    ----------
    formula
        Any function. Its parameters without a default are columns of `table`, and those with a number as default are
        its coefficients. It may take arrays or single values, and may give NaN for a row that it does not apply to.
    table
        Such as a campaign's `key_results` or `events`. Rows with an unknown value are left out, and so are the events
        that a run does not compare with theory. It is not changed.
    measured
        The column that the formula predicts.
    by
        The column that names each row's test. Without it that is `test` where there is one, and otherwise each row is
        a test of its own.
    seed
        More than 50 tests are left out in 50 random groups, and this is their seed.

    Returns
    -------
    Calibration
        Coefficients that the data cannot tell apart raise `InputError`.

    References
    ----------
    docs/campaign.md gives the method, and how often the intervals hold the truth.

    Examples
    --------
    >>> tests = pd.DataFrame({"height_m": [0.1, 0.14, 0.18, 0.2, 0.25], "force_n_per_m": [310, 570, 990, 1150, 1900]})
    >>> def formula(height_m, a=1.0):
    ...     return a * 9810 * height_m**2
    >>> result = calibrate(formula, tests, measured="force_n_per_m")
    >>> result.coefficients.loc["a"].round(2).tolist(), result.skill
    ([1.0, 3.05, 2.93, 3.18], True)
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"The table must be a DataFrame, such as a campaign's key_results, not a {type(table).__name__}."
        )
    inputs, published = _parameters(formula)
    by = "test" if by is None and "test" in table else by
    for name in (measured, *inputs, *([] if by is None else [by])):
        if name not in table.columns:
            advice = " If it is a coefficient, give it a number as default." * (name in inputs)
            raise InputError(
                f"The table has no column {name!r}. {suggestion(str(name), list(map(str, table)))}{advice}"
            )
    if measured in inputs or not pd.api.types.is_numeric_dtype(table[measured].infer_objects()):
        raise InputError(f"The measured column {measured!r} must hold numbers, and cannot be an input of the formula.")
    counting = table.get("sound", usable.exact_peak(table) if {"excluded", "flags"} <= set(table) else True)
    tests = table[by] if by is not None else table.get("name", pd.Series(range(len(table)), table.index))
    known = counting & table[[measured, *inputs]].notna().all(axis=1).to_numpy() & tests.notna().to_numpy()
    rows, tests = table[known], tests[known]
    if rows.empty:
        raise InputError(f"No row has all of {', '.join([measured, *inputs])}. Take columns that these tests give.")

    columns = {name: np.asarray(rows[name].infer_objects()) for name in inputs}
    units = np.arange(len(rows)) if by is None else tests.astype(str)
    fit = fit_formula(_on_columns(formula, columns, len(rows), published), published, rows[measured], units, seed)
    _check(fit, measured)
    own = {name: values for name, values in columns.items() if name not in ("test", *fit.predictions)}
    predictions = pd.DataFrame({"test": tests.to_numpy(), **own}).join(fit.predictions).set_axis(rows.index)[fit.used]
    scores = pd.DataFrame([score(predictions["measured"], predictions[name]) for name in SCORED])
    warnings = list(_warnings(fit, rows[fit.used], predictions, len(table) - len(rows)))
    return Calibration(
        fit.coefficients, scores.set_axis(pd.Index(SCORED, name="coefficients")), predictions, measured, warnings
    )


def _parameters(formula: Callable[..., Any]) -> tuple[list[str], dict[str, float]]:
    """The names of its inputs, and its coefficients with their defaults."""
    try:
        named = [
            each
            for each in signature(formula).parameters.values()
            if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
        ]
    except (TypeError, ValueError):
        raise InputError(f"The formula must be a Python function with named parameters, not {formula!r}.") from None
    numbers = [each for each in named if isinstance(each.default, Real) and not isinstance(each.default, bool)]
    return [each.name for each in named if each.default is Parameter.empty], {e.name: float(e.default) for e in numbers}


def _on_columns(formula: Callable[..., Any], columns: Columns, count: int, published: dict[str, float]) -> Formula:
    """The formula as a function of its coefficients alone. One that takes no arrays is called for each row."""

    def at_once(**coefficients: float) -> Floats:
        copies = {name: values.copy() for name, values in columns.items()}
        return np.asarray(formula(**copies, **coefficients), float).reshape(count)

    def row_by_row(**coefficients: float) -> Floats:
        predicted = np.full(count, np.nan)
        for row in range(count):
            with suppress(ArithmeticError, ValueError):  # As from math.log, where NumPy gives NaN.
                value = formula(**{name: values[row] for name, values in columns.items()}, **coefficients)
                predicted[row] = np.nan if value is None or isinstance(value, complex) else value
        return predicted

    cause = "all are NaN"
    for way in (at_once, row_by_row):
        try:
            with np.errstate(all="ignore"):
                if np.isfinite(way(**published)).any():
                    return way
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
    raise InputError(
        f"The formula gives no number for any row ({cause}). It must return one, such as `.force_n_per_m`."
    )


def _check(fit: Fit, measured: str) -> None:
    if not fit.used.any():
        raise InputError(
            f"With its defaults the formula never has the sign of {measured}, so their ratio has no logarithm. "
            "Give the coefficients defaults with which it roughly holds."
        )
    if fit.undetermined:
        raise InputError(
            f"These {fit.used.sum()} row(s) do not determine {', '.join(fit.undetermined)}: other values fit as well, "
            "or none is best. Every number among the defaults is a coefficient, so write a constant such as g into the "
            "function's body. Otherwise fit fewer coefficients, give better defaults, or add tests that differ."
        )


def _warnings(fit: Fit, rows: pd.DataFrame, predictions: pd.DataFrame, unknown: int) -> Iterator[str]:
    if unknown:
        yield f"{unknown} row(s) are left out: a value is unknown, or they are events that do not count."
    if unusable := int(np.sum(~fit.used)):
        yield f"{unusable} row(s) are left out: with its defaults, the formula gives no value of the measured sign."
    if "serious_findings" in rows and len(serious := predictions["test"][rows["serious_findings"].to_numpy() > 0]):
        yield f"These tests have serious findings, and count all the same: {', '.join(map(str, serious.unique()))}."
    if fit.jackknife.tests == 1:
        yield "One test cannot validate a calibration, and the intervals say nothing of how tests differ."
        return
    if fit.jackknife.tests < ENOUGH_TESTS:
        yield f"With fewer than {ENOUGH_TESTS} tests, the intervals and the scores are rough."
    if lacking := int(np.sum(~(predictions["calibrated"] * predictions["measured"] > 0))):
        yield (
            f"{lacking} row(s) are not in the calibrated score: without their test, the coefficients are not "
            "determined or predict the wrong sign. That flatters the score."
        )
