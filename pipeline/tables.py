"""Result tables as plain columns, so that the command line need not load pandas."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Table: TypeAlias = dict[str, NDArray[Any]]
"""Columns of one length. Unknown is NaN among floats and None among objects."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def from_rows(rows: Sequence[Mapping[str, Any]], columns: Mapping[str, type]) -> Table:
    """A table with the given columns and types; a key that a row lacks is unknown."""
    return {
        name: np.array([row.get(name) for row in rows], dtype=kind if kind in (float, int) else object)
        for name, kind in columns.items()
    }


def to_rows(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*(c.tolist() for c in table.values()), strict=True)]


def select(table: Table, rows: NDArray[Any]) -> Table:
    return {name: column[rows] for name, column in table.items()}


def concatenate(tables: Sequence[Table]) -> Table:
    """The rows of tables that have the first one's columns."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text
