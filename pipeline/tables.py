"""Result tables as plain columns, so that the command line need not load pandas."""

import csv
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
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


def write_csv(table: Table, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([as_text(name) for name in table])
        writer.writerows(zip(*(_cells(column) for column in table.values()), strict=True))


def _cells(column: NDArray[Any]) -> list[str]:
    if column.dtype.kind == "f":
        return [f"{value:.12g}" if value == value else "" for value in column.tolist()]
    return list(map(_cell, column.tolist()))


@lru_cache(maxsize=4096, typed=True)
def _cell(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    return as_text(value) if isinstance(value, str) else str(value)
