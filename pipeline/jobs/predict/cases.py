"""`predict --cases`: one prediction for each row of a table.

The output has commas and decimal points, whatever the input had. A foreign column with a result's name gets the prefix
`input_`, and a parameter that is also a result holds the value that was used. An impossible value is refused by its row
and column, and nothing is written.

A column that is no parameter is carried through as text. It is named in a warning unless it starts with `expected`,
`measured`, `note` or `input`.
"""

import re
from collections.abc import Collection, Mapping
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.campaign.calibration_file import Calibration
from flumeloads.pipeline.common.arrays import Columns
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.jobs.predict.plausibility import with_slips
from flumeloads.pipeline.jobs.predict.prediction import (
    Prediction,
    check_published,
    option_error,
    option_name,
    with_defaults,
)
from flumeloads.pipeline.records.columns.names import split_unit as split_label
from flumeloads.pipeline.records.columns.units import Unit, find_unit
from flumeloads.pipeline.records.formats.small_table import EMPTY_CELLS, SmallTable, letters, read_small_table
from flumeloads.pipeline.records.formats.text.cells import is_number
from flumeloads.theory import GLOSSARY, Method
from flumeloads.theory.errors import InputError, ParameterError
from flumeloads.theory.glossary import split_unit

_NEVER_PARAMETERS = ("expected", "measured", "note", "input")
_ALIKE = 0.82
# The usual symbols of parameters that have a default, which would otherwise be taken in their place.
_SYMBOLS = {
    "density_kg_m3": ("rho", "ρ", "rhow"),
    "drag_coefficient": ("cd",),
    "inertia_coefficient": ("cm",),
    "slamming_coefficient": ("cs",),
    "curling_factor": ("lambda", "λ"),
    "reflection_coefficient": ("cr", "kr", "chi", "χ"),
    "angle_deg": ("beta", "β"),
    "friction": ("mu", "μ"),
    "damping_ratio": ("zeta", "ζ"),
}


def predict_cases(
    method: Method,
    path: Path,
    options: Mapping[str, Any],
    factors: Mapping[str, float],
    log: Log,
    calibration: Calibration | None = None,
) -> Columns:
    """The table's own columns, then the options and defaults that were taken, then the results."""
    table = read_small_table(path)
    if not table.lines:
        raise InputError(f"{path}: the table has names but no rows. Give it a row for each case.")
    labels = parameter_columns(table, method, options, log)
    if missing := [name for name in method.required if name not in labels and name not in options]:
        raise InputError(
            f"{path}: {method.name} needs {', '.join(missing)}, but the columns are {', '.join(table.names[:30])}. "
            f"Add what is missing as a column, or give one value for all rows with {option_name(missing[0])}."
        )
    for name in sorted(labels.keys() & options.keys()):
        log.warn(
            "setting_overruled",
            f"{name} is both a column and an option: {option_name(name)} fills only the column's empty cells.",
        )

    check_published(method, [*labels, *options], factors)
    fallbacks = with_defaults(method, options)
    inputs = fallbacks | {name: _column(table, label, name, fallbacks.get(name)) for name, label in labels.items()}
    try:
        prediction = Prediction(method, inputs, with_slips(method.function(**inputs), inputs), factors)
    except ParameterError as error:
        raise _located(error, table, labels, options) from None
    for warning in calibration.beyond_its_data(method.name, inputs) if calibration else ():
        log.warn("calibration_extrapolated", warning)
    columns = _joined(table, labels, prediction, log)
    if outside := np.flatnonzero(~columns["in_range"]).tolist():
        log.warn(
            "out_of_range",
            f"{len(outside)} of {len(table.lines)} cases lie outside the range of {method.name} (column reason). "
            f"The first is row {outside[0] + 1}: {columns['reason'][outside[0]]}.",
        )
    return columns


def _column(table: SmallTable, label: str, name: str, fallback: Any) -> NDArray[Any]:
    cells = table.text(label)
    if GLOSSARY[name].permitted is None:
        return np.array([fallback if cell.casefold() in EMPTY_CELLS else cell for cell in cells], dtype=object)
    values = table.numbers(label, split_unit(name)[1])
    # The reader also takes "inf" and a spreadsheet's "#DIV/0!" as missing; here they must not turn into a default.
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if cells[row].casefold() not in EMPTY_CELLS:
            raise InputError(f"{_place(table, row, label)}: '{cells[row]}' is not a finite number. Correct the cell.")
    return values if fallback is None else np.where(np.isnan(values), fallback, values)


def _place(table: SmallTable, row: int, label: str | None) -> str:
    return f"{table.path}, row {row + 1} (line {table.lines[row]})" + (f", column '{label}'" if label else "")


def _located(
    error: ParameterError, table: SmallTable, labels: dict[str, str], options: Mapping[str, Any]
) -> InputError:
    if not error.index:
        return option_error(error) if error.name in options else InputError(f"{table.path}: {error}")
    return InputError(f"{_place(table, error.index[0], labels.get(error.name))}: {error.name} {error.problem}")


def _joined(table: SmallTable, labels: dict[str, str], prediction: Prediction, log: Log) -> Columns:
    answers = prediction.answers()
    parameters = {label: name for name, label in labels.items()}
    columns: dict[str, Any] = {}
    for label in table.names:
        if label in parameters:
            columns[parameters[label]] = prediction.inputs[parameters[label]]
            continue
        name = label
        while name in answers or name in prediction.inputs or (name != label and name in table.names):
            name = f"input_{name}"
        columns[name] = _carried(table, label)
    if renamed := [label for label in table.names if label in answers and label not in parameters]:
        log.warn(
            "setting_overruled",
            f"These columns have the names of results, and get the prefix input_: {', '.join(renamed)}.",
        )
    # A result that is also a parameter, such as k, takes that column: it holds the value that was used.
    columns |= prediction.inputs | answers
    return {name: np.broadcast_to(values, len(table.lines)) for name, values in columns.items()}


def _carried(table: SmallTable, label: str) -> NDArray[Any]:
    """As text, so that a label such as 007 survives; only a decimal comma becomes the output's point."""
    cells = table.text(label)
    if table.decimal == ",":
        cells = [cell.replace(".", "").replace(",", ".") if "," in cell and is_number(cell) else cell for cell in cells]
    return np.array(cells, dtype=object)


def parameter_columns(table: SmallTable, method: Method, options: Collection[str], log: Log) -> dict[str, str]:
    """The column's label for each parameter that the table holds."""
    found: dict[str, str] = {}
    units = dict(zip(table.names, table.units, strict=False))
    for label in table.names:
        if table.names.count(label) > 1:
            raise InputError(f"{table.path}: two columns are named '{label}'. Give each its own name.")
        if parameter := _parameter_of(table, label, units.get(label), method):
            if parameter in found:
                raise InputError(
                    f"{table.path}: columns '{found[parameter]}' and '{label}' are both {parameter}. Keep one."
                )
            found[parameter] = label
    if "hm0_m" in method.parameters and "hm0_m" not in options and "incident_hm0_m" in table.names:
        found.setdefault("hm0_m", "incident_hm0_m")  # As a table of key results names it.

    others = [label for label in table.names if label not in found.values()]
    results = (*method.results, "in_range", "reason")
    unused = [label for label in others if label not in results and not letters(label).startswith(_NEVER_PARAMETERS)]
    lacking = [name for name in method.parameters if name not in (*found, *options)]
    for label in unused:
        if meant := _lookalike(label, table.text(label), lacking):
            unit = split_unit(meant)[1]
            raise InputError(
                f"{table.path}: column '{label}' is no parameter of {method.name}. Did you mean '{meant}'"
                f"{f', in {unit}' if unit else ''}? Rename it so, or to 'note_{label}' to carry it through unused."
            )
    if unused:
        log.warn(
            "setting_ignored",
            f"{method.name} does not use these columns, which are only carried through: {', '.join(unused)}.",
        )
    return found


def _parameter_of(table: SmallTable, label: str, unit_below: str | None, method: Method) -> str | None:
    """`Height (m)`, `height-m` and `height` above a unit `m` are all `height_m`."""
    stem, own_unit = split_label(label)
    for parameter in method.parameters:
        name, unit = split_unit(parameter)
        stated = [text for text in (unit_below, own_unit) if text and letters(text)]
        whole = letters(label) == letters(parameter)
        if whole or letters(stem) == letters(parameter) or (stated and letters(stem) == letters(name)):
            for text in [unit_below] if whole else stated:
                if text and not _is_unit_of(text, parameter):
                    raise InputError(
                        f"{table.path}: column '{label}' is in {text}, but {parameter} must be "
                        f"{f'in {unit}' if unit else 'a plain number'}. Convert the column and name it {parameter}."
                    )
            return parameter
    return None


def _is_unit_of(text: str, parameter: str) -> bool:
    name, unit = split_unit(parameter)
    spellings = (unit, parameter.removeprefix(name)) if unit else ("", "-", "1", "[-]", "(-)")
    spelled = any(text == spelling or letters(text) == letters(spelling) != "" for spelling in spellings)
    return spelled or find_unit(text) == Unit(unit, 1.0)


def _lookalike(label: str, cells: list[str], lacking: list[str]) -> str | None:
    numeric = any(map(is_number, cells))
    whole, stem = letters(label), letters(split_label(label)[0])
    scores = {}
    for parameter in lacking:
        if numeric != (GLOSSARY[parameter].permitted is not None):
            continue
        name = letters(split_unit(parameter)[0])
        if stem in _SYMBOLS.get(parameter, ()):
            return parameter
        if label not in GLOSSARY:
            words = set(re.split(r"[\W_]+", label.casefold()))
            shortened = len(stem) > 3 and name.startswith(stem)
            extended = len(name) > 3 and set(split_unit(parameter)[0].split("_")) <= words
            alike = max(SequenceMatcher(None, *pair).ratio() for pair in ((whole, letters(parameter)), (stem, name)))
            # Tables are full of other times and phases, such as peak_time_s.
            related = (shortened or extended) and parameter not in ("time_s", "phase_deg")
            scores[parameter] = max(alike, _ALIKE * related)
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] >= _ALIKE else None
