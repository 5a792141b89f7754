"""Fitting one column of a table of peaks, such as a run's `events.csv`.

Its text is read as people and spreadsheets spell it. Letter case, spaces and punctuation do not count in a load type.
A row whose `excluded` is neither true nor false is kept, as is one that starts with a word such as `Mean`; a warning
gives the line of each.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.common.arrays import Mask
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.loads.events.flags import LOAD_TYPES
from flumeloads.pipeline.loads.events.usable import INVALID_FLAGS
from flumeloads.pipeline.records.columns.names import folded
from flumeloads.pipeline.records.formats.small_table import SmallTable, letters, read_small_table
from flumeloads.pipeline.statistics.result import WeibullFit
from flumeloads.pipeline.statistics.weibull import fit_weibull
from flumeloads.theory.errors import InputError

_YES = ("true", "1", "yes", "y", "x", "wahr", "waar", "vrai", "verdadero", "vero", "ja", "oui", "excluded")
_NO = ("", "false", "0", "no", "n", "falsch", "onwaar", "faux", "falso", "nein", "nee", "non", "na", "nan", "none")
_STATISTICS = ("mean", "average", "median", "max", "maximum", "min", "minimum", "std", "stdev", "sum", "total")
_MOST_LISTED: Budget[int] = 5  # spellings in a message


def fit_column(
    path: Path,
    column: str | None,
    *,
    load_type: str | None,
    wave_count: int | None,
    probabilities: Sequence[float],
    storm_waves: Sequence[int],
    seed: int,
) -> WeibullFit:
    """In an events table each row that is not excluded counts as a wave, unless `wave_count` says otherwise."""
    table = read_small_table(path)
    if not table.lines:
        raise InputError(f"{path}: the table has names but no rows. Give it a row for each peak.")
    if column is None and len(table.names) != 1:
        raise InputError(f"{path}: choose the column of peaks with --column. It has: {', '.join(table.names)}.")
    name = table.names[0 if column is None else table.position(column)]
    values, notes = table.numbers(name), list[str]()

    used = ~excluded_rows(table, notes)
    if excluded := int((~used).sum()):
        notes.append(f"{path.name}: {excluded} of {used.size} rows are marked as excluded, and left out.")
    types = load_types_of(table)
    if types is not None:
        false = used & flagged_false(table)
        notes += [f"{path.name}: {false.sum()} row(s) are flagged as false loads, and left out."] * bool(false.any())
        used &= ~false
        wave_count = int(used.sum()) if wave_count is None else wave_count
    if load_type is not None:
        used &= rows_of_type(table, load_type, used, notes)
    if types is not None and 0 < (impacts := int((used & (types == "impact")).sum())) < used.sum():
        notes.append(f"The sample pools {impacts} impact(s) with other loads. Fit them apart, with --load-type impact.")
    note_summary_rows(table, used & ~np.isnan(values), notes)
    if (wrong := np.flatnonzero(used & ((values <= 0) | np.isinf(values)))).size:
        raise InputError(
            f"{path}, line {table.lines[wrong[0]]}, column '{name}': {values[wrong[0]]:g} is not a finite peak above "
            f"zero ({wrong.size} such in all), and the fit works on logarithms. Empty those cells, or give magnitudes."
        )
    try:
        fit = fit_weibull(
            values[used], name, wave_count=wave_count, probabilities=probabilities, storm_waves=storm_waves, seed=seed
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(fit, warnings=(*notes, *fit.warnings))


def excluded_rows(table: SmallTable, notes: list[str]) -> Mask:
    cells = _cells(table, "excluded") or [""] * len(table.lines)
    words = [letters(re.sub(r"[.,]0+$", "", cell.strip())) or cell.strip(" -–") for cell in cells]
    if (unclear := ~np.isin(words, (*_YES, *_NO))).any():
        notes.append(
            f"{table.path.name}: {unclear.sum()} row(s) are kept, as their 'excluded' is neither true nor false: "
            f"{_spellings(table, cells, unclear)}. Write true to leave one out."
        )
    return np.isin(words, _YES)


def flagged_false(table: SmallTable) -> Mask:
    false = set(map(letters, INVALID_FLAGS))
    cells = _cells(table, "flags") or [""] * len(table.lines)
    return np.array([not false.isdisjoint(map(letters, re.split("[;,|]", cell))) for cell in cells], bool)


def load_types_of(table: SmallTable) -> NDArray[np.str_] | None:
    """Each row's, in letters and digits alone. None where it is no table of events."""
    cells = _cells(table, "load_type")
    return None if cells is None else np.array([letters(cell) for cell in cells], str)


def rows_of_type(table: SmallTable, load_type: str, used: Mask, notes: list[str]) -> Mask:
    """A row is passed over in silence only where it has another of the product's own types."""
    cells, types = _cells(table, "load_type"), load_types_of(table)
    if cells is None or types is None:
        raise InputError(f"{table.path}: --load-type needs a column 'load_type'. It has: {', '.join(table.names)}.")
    if not (chosen := np.isin(types, [letters(load_type)])).any():
        kinds = ", ".join(sorted(set(filter(None, cells))))
        raise InputError(f"{table.path}: no row has the load_type '{load_type}'. Choose from: {kinds}.")
    if (odd := used & chosen & np.array([folded(cell) != folded(load_type) for cell in cells])).any():
        notes.append(
            f"{table.path.name}: {odd.sum()} row(s) are taken as '{load_type}': {_spellings(table, cells, odd)}."
        )
    if (unknown := used & ~chosen & ~np.isin(types, [letters(name) for name in LOAD_TYPES])).any():
        notes.append(
            f"{table.path.name}: {unknown.sum()} row(s) of an unknown load type are left out: "
            f"{_spellings(table, cells, unknown)}. Correct any that should be '{load_type}'."
        )
    return chosen


def note_summary_rows(table: SmallTable, used: Mask, notes: list[str]) -> None:
    """A word that many rows start with is a label of peaks, such as `max`."""
    cells = [next(filter(None, row), "") for row in table.rows]
    named = [letters(cell) for cell in cells]
    lone = [word for word in _STATISTICS if named.count(word) == 1]
    if (summaries := used & np.isin(named, lone)).any():
        notes.append(
            f"{table.path.name}: {summaries.sum()} row(s) are fitted as peaks, but seem to sum up the others: "
            f"{_spellings(table, cells, summaries)}. If so, remove them."
        )


def _cells(table: SmallTable, name: str) -> list[str] | None:
    return table.text(name) if table.has(name) else None


def _spellings(table: SmallTable, cells: list[str], rows: Mask) -> str:
    first_lines: dict[str, int] = {}
    for row in np.flatnonzero(rows).tolist():
        first_lines.setdefault(cells[row], table.lines[row])
    listed = [f"'{cell}' (line {line})" for cell, line in first_lines.items()]
    return ", ".join(listed[:_MOST_LISTED] + ["…"] * (len(listed) > _MOST_LISTED))
