"""A caller's arrays and settings, checked as a case file's would be."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.pipeline.case.loading import build_case
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.records.formats.parquet import FRAME
from flumeloads.theory.errors import InputError


def case_for_frame(settings: Mapping[str, Any], path: Path) -> Case:
    """`path` names the case in messages, and its folder is where the case's other paths start."""
    record = settings.get("record", {})
    return build_case({**settings, "record": {**record, "path": FRAME} if isinstance(record, dict) else record}, path)


def numbers(name: str, values: ArrayLike, dimensions: int) -> Floats:
    """A caller's values as floats, with NaN for what is masked or infinite. Refuses another number of dimensions."""
    try:
        array: Floats = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only ({error}).") from None
    if array.ndim != dimensions or not array.size:
        wanted = "one list of numbers" if dimensions == 1 else "a table with a row for each sample"
        raise InputError(f"{name} has the shape {array.shape}. Give {wanted}.")
    return np.where(np.isinf(array), np.nan, array)


def by_position(name: str, values: ArrayLike, positions_name: str, positions: ArrayLike) -> tuple[Floats, Floats]:
    """Samples × sensors turned to sensors × samples, and a position for each of two or more."""
    table, places = numbers(name, values, 2), numbers(positions_name, positions, 1)
    if table.shape[1] != len(places):
        raise InputError(
            f"{name} has {table.shape[1]} columns, but {positions_name} has {len(places)} values. "
            "Give a row for each sample and a column for each position."
        )
    if np.isnan(places).any() or len(np.unique(places)) < 2:
        raise InputError(f"{positions_name} must give every column its position, and two or more different ones.")
    return table.T, places
