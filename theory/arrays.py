"""The array types of the formulas, and the way back to plain numbers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Value: TypeAlias = float | Floats
"""A float for one case, an array for many. NaN where an optional input that it needs is missing."""


def plain(values: Any) -> Value:
    """A float for a single value, and otherwise an array."""
    array = np.asarray(values, dtype=np.float64)
    return float(array) if array.ndim == 0 else array


def given(values: Floats) -> Flags:
    """Which values were given; an optional one that was left out is NaN."""
    return ~np.isnan(values)


def filled(values: Floats, otherwise: Value) -> Floats:
    """The values, with `otherwise` where none was given."""
    return np.where(np.isnan(values), otherwise, values)
