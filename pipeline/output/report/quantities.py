"""Numbers and units as a reader wants them."""

from dataclasses import dataclass
from math import floor, isfinite, log10
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.theory.glossary import split_unit

UNKNOWN = "–"


def number(value: float | None, digits: int = 3) -> str:
    """To so many significant digits, but with every digit before the point. A whole number of type int is exact."""
    if value is None or not isfinite(value):
        return UNKNOWN
    if isinstance(value, int) or value == 0:
        text = f"{int(value):,}"
    elif 1e-5 <= abs(value) < 1e9:
        rounded = float(f"{value:.{digits}g}")
        text = f"{value:,.{max(0, digits - 1 - floor(log10(abs(rounded))))}f}"
    else:
        text = f"{value:.{digits - 1}e}"
    return text.replace("-", "−")


def percent(share: float | None, decimals: int = 0) -> str:
    """A share as a percentage, or a dash if it is unknown."""
    return UNKNOWN if share is None or not isfinite(share) else f"{100 * share:.{decimals}f}\u00a0%".replace("-", "−")


def counted(count: int, noun: str) -> str:
    """Such as "1 wave" or "1,200 waves"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unit_of(column: str) -> str:
    """The SI unit that a column's name ends in; empty for a pure number."""
    return split_unit(column)[1]


def quantity_name(column: str) -> str:
    """A column's name in words, without its unit."""
    return split_unit(column)[0].replace("_", " ")


@dataclass(frozen=True)
class DisplayUnit:
    """An SI unit with a prefix. `unit(values)` turns SI values into it."""

    text: str
    size: float = 1.0

    @classmethod
    def fitting(cls, si_unit: str, *values: ArrayLike) -> Self:
        """With the prefix that suits the largest of the values: k or M on a load, m on a brief time."""
        sizes = np.abs(np.concatenate([np.zeros(1), *(np.ravel(np.asarray(part, float)) for part in values)]))
        largest = sizes[np.isfinite(sizes)].max()
        if si_unit.startswith(("N", "Pa")) and largest >= 1e3:
            return cls(f"M{si_unit}", 1e6) if largest >= 1e6 else cls(f"k{si_unit}", 1e3)
        return cls("ms", 1e-3) if si_unit == "s" and 0 < largest < 0.5 else cls(si_unit)

    def of_model(self, factor: float) -> Self:
        """The unit that turns a model's SI values into the prototype's, which are `factor` times as large."""
        return type(self)(self.text, self.size / factor)

    def __call__(self, values: ArrayLike) -> Floats:
        return np.asarray(np.asarray(values, float) / self.size)

    def label(self, name: str) -> str:
        """For an axis or a table's header. A name made by `symbols` keeps its subscripts."""
        return name + f" ({self.text})" if self.text else name

    def show(self, value: float | None, digits: int = 3) -> str:
        if value is None or not isfinite(value):
            return UNKNOWN
        return f"{number(value / self.size, digits)} {self.text}".strip().replace(" ", "\u00a0")


def quantity(value: float | None, si_unit: str, digits: int = 3) -> str:
    """One value with its unit, such as 12.3 kN/m."""
    return DisplayUnit.fitting(si_unit, value or 0.0).show(value, digits)
