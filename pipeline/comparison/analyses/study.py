"""What an analysis is given, the undisturbed surface at a body among it, and what it gives back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from flumeloads.pipeline.case.schema import Analysis, Experiments, Scale, Waves
from flumeloads.pipeline.common.arrays import Columns, Floats, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.comparison.measurement import Measurement
from flumeloads.pipeline.comparison.setting import Setting
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.spool import Reader
from flumeloads.pipeline.signals.timeline import Grid
from flumeloads.pipeline.waves.gauges import gauge_rows
from flumeloads.theory import wavelength

_SMALLEST_SLAM: Studied[float] = 0.1  # of the record's largest quasi-static load
ABREAST_WAVELENGTHS: Derived[float] = 0.05  # a gauge so near to a body is within 18° of its phase
_SPREAD = {"min": 0, "p10": 0.1, "median": 0.5, "p90": 0.9, "max": 1}


class Lacking(Exception):
    """Says what the case must add. `wanted` makes it a warning: the user evidently meant to have this analysis."""

    def __init__(self, advice: str, *, wanted: bool = False) -> None:
        super().__init__(advice)
        self.wanted = wanted


@dataclass(frozen=True)
class Contribution:
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    event_columns: Columns = field(default_factory=dict)
    comparison_rows: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True)
class Study:
    """`tables` grows as the analyses run, so that each sees what those before it gave."""

    measurement: Measurement
    setting: Setting
    options: Experiments
    stated: Waves
    analysis: Analysis
    scale: Scale | None
    log: Log
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def events(self) -> pd.DataFrame:
        return self.tables["events"]

    @property
    def envelope(self) -> pd.DataFrame:
        return self.measurement.events.envelope

    def column(self, name: str) -> NDArray[Any]:
        """Of the events."""
        return self.events[name].to_numpy()

    @cached_property
    def kept(self) -> Mask:
        return usable.kept(self.events)

    @cached_property
    def whole_history(self) -> Mask:
        return usable.whole_history(self.events)

    @cached_property
    def sharp(self) -> Mask:
        """The events whose load shows a breaker, slight or full. Noise on a small wave is none.

        A type that was given by hand holds, whatever the load's shape.
        """
        each, types = self.measurement.events.each, self.column("load_type")
        peak, slow = np.array([(event.shape.peak.value, event.quasi_static_peak) for event in each]).T
        clear = peak - slow > max(WETTED * self.loads().noise, _SMALLEST_SLAM * slow[self.kept].max())
        typed = np.array([event.span.by_hand.load_type is not None for event in each])
        local_slam = self.column("impulsive") & (types != "impact")
        return np.asarray(local_slam | ((clear | typed) & (types != "pulsating")))

    def loads(self, *, wanted: bool = False) -> Loads:
        if self.measurement.loads is None or not self.kept.any():
            raise Lacking(
                "It needs load events. Add pressure or force channels, or a record with waves.", wanted=wanted
            )
        return self.measurement.loads

    def force(self, *, wanted: bool = False) -> Loads:
        if not (loads := self.loads(wanted=wanted)).has_force:
            raise Lacking("It needs a force: sensors at two or more heights, or force channels.", wanted=wanted)
        return loads

    def impacts(self, *, wanted: bool = False) -> Mask:
        self.loads(wanted=wanted)
        if self.setting.from_swash:
            raise Lacking("It needs impacts, which SWASH does not resolve. Use a laboratory record.", wanted=wanted)
        if not (impacts := self.whole_history & self.column("impulsive")).any():
            raise Lacking("It needs a record with impacts that are not clipped or excluded.", wanted=wanted)
        return np.asarray(impacts)

    def depth_m(self, *, wanted: bool = False) -> float:
        if not self.setting.depth_m:
            raise Lacking("It needs a structure that stands in water: [water] depth_m above 0.", wanted=wanted)
        return self.setting.depth_m

    def diameter_m(self, *, wanted: bool = False) -> float:
        if self.setting.structure.diameter_m is None:
            raise Lacking("It needs the pile's size. Add [structure] diameter_m.", wanted=wanted)
        return self.setting.structure.diameter_m

    def each(self, chosen: Mask) -> Iterator[tuple[int, Event]]:
        return ((row, self.measurement.events.each[row]) for row in np.flatnonzero(chosen).tolist())

    def blank(self, *names: str) -> Columns:
        return {name: np.full(len(self.kept), np.nan) for name in names}

    def extremes(self, read: Reader) -> tuple[Floats, Floats]:
        """The highest and the lowest value of each row in each event, as rows × events. NaN in an excluded one."""
        signals = self.measurement.signals
        bounds = np.array([(event.start, event.stop) for event in self.measurement.events.each])
        edges = np.union1d(bounds, np.ravel(signals.workspace.blocks(bounds.min(), bounds.max())))
        places = np.searchsorted(edges, bounds).ravel()
        results = []
        for operation, values in zip(
            (np.fmax, np.fmin), Grid(edges, signals.timeline).reduce(read, np.fmax, np.fmin), strict=True
        ):
            padded = np.pad(values.astype(float), ((0, 0), (0, 1)), constant_values=np.nan)
            results.append(np.where(self.kept, operation.reduceat(padded, places, axis=1)[:, ::2], np.nan))
        return results[0], results[1]


def spread(values: Floats) -> dict[str, float] | None:
    """The known values in a few figures; None if there are none."""
    known = values[np.isfinite(values)]
    if not known.size:
        return None
    quantiles = {name: float(np.quantile(known, share)) for name, share in _SPREAD.items()}
    return {"count": known.size, "mean": float(known.mean()), **quantiles}


def largest(values: Floats, chosen: Mask) -> int | None:
    """The row of the largest known value among the chosen."""
    rows = np.flatnonzero(chosen & np.isfinite(values))
    return int(rows[values[rows].argmax()]) if rows.size else None


@dataclass(frozen=True)
class Surface:
    elevation_m: Floats
    ahead_m: float
    """How far the waves still travel from there to the body's axis; NaN if the gauge has no position."""
    source: str


def on_load_bins(study: Study, row: int) -> Floats:
    """One channel on the load's bins; all NaN if it never moves."""
    values = np.asarray(study.loads().grid.mean(study.measurement.signals.reader([row]))[0], float)
    return values if np.fmax.reduce(values) > np.fmin.reduce(values) else np.full(len(values), np.nan)


def surface_at_body(study: Study) -> Surface | None:
    """A gauge abreast of the body; else the waves that the wave analysis carried there; else the nearest gauge."""
    measurement, loads, nearest = study.measurement, study.loads(), None
    channels = measurement.signals.channels
    rows = gauge_rows(measurement.signals, study.stated)
    ahead = dict(zip(rows, measurement.site.ahead_m(np.array([channels[row].x_m for row in rows], float)), strict=True))
    for row in sorted(ahead, key=lambda row: np.nan_to_num(abs(ahead[row]), nan=np.inf)):
        if np.isfinite(elevation_m := on_load_bins(study, row)).any():
            nearest = Surface(elevation_m, ahead[row], f"the gauge {channels[row].name}")
            break
    length_m = wavelength(loads.scale.period_s, study.depth_m())
    incident = measurement.waves.incident
    if incident is None or (nearest and abs(nearest.ahead_m) <= ABREAST_WAVELENGTHS * length_m):
        return nearest
    carried = np.interp(loads.grid.time_s, incident["time_s"], incident["elevation_m"])
    return Surface(carried, 0.0, measurement.waves.summary["source"]) if np.isfinite(carried).any() else nearest
