"""One file of SWASH output: the same quantities, known by their short names, at several points, time after time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.records.formats.swash.deck import Deck

EXCEPTION_VALUES = (-99.0, -999.0, -9999.0)
LAYERED = ("zk", "hk", "Pres_k", "Nprs_k", "X-vel_k", "Y-vel_k", "w")
COORDINATES = ("Tsec", "Time", "Xp", "Yp", "Dist", "index")

# The unit that SWASH writes, the kind of channel, and the name that the channel gets. Tables label the
# non-hydrostatic pressure N/m2, but hold it divided by the density.
KNOWN: dict[str, tuple[str, str | None, str]] = {
    "Watlev": ("m", "elevation", "level"),
    "Botlev": ("m", None, "bottom"),
    "Depth": ("m", None, "depth"),
    "Press": ("hPa", "pressure", "bed_pressure"),
    "Nhpres": ("m2/s2", None, "bed_non_hydrostatic"),
    "X-vel": ("m/s", "velocity", "u"),
    "Y-vel": ("m/s", None, "v"),
    "Brkpnt": ("", None, "breaking"),
    "Runlev": ("m", "runup", "runup"),
    "zk": ("m", None, "z"),
    "hk": ("m", None, "thickness"),
    "Pres_k": ("hPa", "pressure", "pressure"),
    "Nprs_k": ("m2/s2", None, "non_hydrostatic"),
    "X-vel_k": ("m/s", "velocity", "u"),
    "Y-vel_k": ("m/s", None, "v"),
    "w": ("m/s", None, "w"),
}

# The shortest form of each keyword of a deck; a longer one stands before any that starts it.
_KEYWORDS = {
    "TSEC": ("Tsec",),
    "TIME": ("Time",),
    "XP": ("Xp",),
    "YP": ("Yp",),
    "DIST": ("Dist",),
    "WATL": ("Watlev",),
    "BOT": ("Botlev",),
    "DEP": ("Depth",),
    "PRESSK": ("Pres_k",),
    "PRES": ("Press",),
    "NHPRSK": ("Nprs_k",),
    "NHPRE": ("Nhpres",),
    "VELK": ("X-vel_k", "Y-vel_k"),
    "VEL": ("X-vel", "Y-vel"),
    "DISCHK": ("X-disch_k", "Y-disch_k"),
    "DISCH": ("X-disch", "Y-disch"),
    "WIND": ("X-wind", "Y-wind"),
    "UFRIC": ("X-ufric", "Y-ufric"),
    "MVELK": ("X-mvel_k", "Y-mvel_k"),
    "MVEL": ("X-mvel", "Y-mvel"),
    "BRKP": ("Brkpnt",),
    "RUNUP": ("Runlev",),
    "ZK": ("zk",),
    "HK": ("hk",),
    "VZ": ("w",),
}


@dataclass(frozen=True)
class OutputQuantity:
    name: str
    unit: str = ""
    count: int = 1
    """Of values in the vertical."""
    exception: float | None = None


def names_of(keywords: list[str]) -> list[str]:
    """The columns that a deck's keywords give. An unknown keyword names its own."""
    names: list[str] = []
    for keyword in keywords:
        short = next((name for name in (*KNOWN, *COORDINATES) if name.lower() == keyword.lower()), None)
        found = next((found for start, found in _KEYWORDS.items() if keyword.upper().startswith(start)), None)
        names += [short] if short else found or [keyword]
    return names


class Frames(NamedTuple):
    time_s: Floats
    values: Floats
    """By time, point and value, with NaN for what is missing."""
    done: float


@dataclass(frozen=True)
class Output:
    path: Path
    format: str
    quantities: tuple[OutputQuantity, ...]
    frames: Callable[[], Iterator[Frames]]
    head: Frames
    """The first times."""
    x_m: Sequence[float | None]
    x_rounding_m: float
    """How far the true positions may lie from `x_m`."""
    deck: Deck | None
    exact_times: bool = True
    origin_s: float | None = None
    """Since 1970, where the times count from a first stamp with a date."""

    @cached_property
    def slots(self) -> dict[str, slice]:
        return slots_of(self.quantities)

    def first_values(self, name: str, point: int) -> Floats | None:
        """By time and layer."""
        return self.head.values[:, point, self.slots[name]] if name in self.slots else None

    def first_levels(self, point: int) -> Floats | None:
        levels = self.first_values("Watlev" if "Watlev" in self.slots else "zk", point)
        return None if levels is None else levels[:, 0]

    def depth_m(self, point: int) -> float | None:
        if (depths := self.first_values("Botlev", point)) is None:
            if (interfaces := self.first_values("zk", point)) is not None:
                depths = -interfaces[:, -1]
            elif (total := self.first_values("Depth", point)) is not None and "Watlev" in self.slots:
                depths = total[:, 0] - self.head.values[:, point, self.slots["Watlev"].start]
        if depths is None or not (known := depths[np.isfinite(depths)]).size:
            return None
        return float(f"{np.median(known):.7g}")


def slots_of(quantities: Sequence[OutputQuantity]) -> dict[str, slice]:
    """Where each quantity lies among a point's values."""
    ends = np.cumsum([quantity.count for quantity in quantities]).tolist()
    return {quantity.name: slice(end - quantity.count, end) for quantity, end in zip(quantities, ends, strict=True)}


def blank_dry_points(values: Floats, slots: dict[str, slice]) -> None:
    """A dry point has no level or pressure, but its velocities and layers look valid."""
    tell = next((name for name in ("Watlev", "Pres_k", "Press", "Depth") if name in slots), None)
    if tell is None or not (dry := np.isnan(values[:, :, slots[tell].start])).any():
        return
    for name in ("zk", "hk", "X-vel", "Y-vel", "X-vel_k", "Y-vel_k", "w"):
        if name in slots:
            values[:, :, slots[name]][dry] = np.nan
