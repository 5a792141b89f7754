"""Result tables are pandas frames, typed and scaled as the catalogue describes them. Unknown is missing, never zero."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.catalogue import columns_at, description_of
from flumeloads.theory import froude_factor

DTYPES: dict[str, type] = {"number": float, "count": int, "truth": bool, "truth or empty": object, "text": object}


def from_rows(rows: Sequence[Mapping[str, Any]], place: str) -> pd.DataFrame:
    """The table at that place of the catalogue, with its columns even without rows. What a row lacks is unknown."""
    columns = columns_at(place).items()
    return pd.DataFrame({name: np.array([row.get(name) for row in rows], DTYPES[d.type]) for name, d in columns})


def conformed(table: pd.DataFrame, place: str) -> pd.DataFrame:
    """With the catalogue's types for numbers, counts and truths, so that it is written as it will be read."""
    described = {name: description_of(place, name) for name in table.columns}
    dtypes = {name: DTYPES[d.type] for name, d in described.items() if d and DTYPES[d.type] is not object}
    return table.astype({name: dtype for name, dtype in dtypes.items() if table[name].dtype != dtype})


def scaled(table: pd.DataFrame, length_ratio: float, density_ratio: float, place: str = "") -> pd.DataFrame:
    """By Froude's law: each column by the unit in which its name ends, or by the one that its description points to."""

    def factor(name: str) -> Any:
        if (description := description_of(place, name)) and description.unit_from:
            return np.array([factor(quantity) for quantity in table[description.unit_from]])
        return froude_factor(name, length_ratio, density_ratio)

    return table.assign(**{name: table[name] * factor(name) for name in table.select_dtypes(float).columns})


def to_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Unknown is NaN among numbers, and None elsewhere."""
    known = table.notna() | (table.dtypes == "float64")
    return [
        {str(name): v for name, v in row.items()} for row in table.astype(object).where(known, None).to_dict("records")
    ]


def stacked(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One under the other. A table without rows has no say in the types."""
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
