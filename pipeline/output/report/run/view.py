"""A run, as every section of its report sees it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from flumeloads.pipeline.common.arrays import Floats, Indices
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.output.report.quantities import DisplayUnit
from flumeloads.pipeline.output.report.run.traces import load_history
from flumeloads.pipeline.output.report.style import LOAD_STYLES, method_line
from flumeloads.pipeline.output.writing import Outcome
from flumeloads.theory import froude_factor

INSTRUMENTS = {
    "pressure": "pressure sensor",
    "uplift": "uplift sensor",
    "force": "force channel",
    "moment": "moment channel",
    "elevation": "wave gauge",
    "runup": "run-up gauge",
    "velocity": "velocity channel",
}
"""What each kind of channel is called."""
_MOST_TRACED_SENSORS = 20
_HISTORY_BINS = 10_000


@dataclass(frozen=True)
class Run(Outcome):
    """The load is the force or, where the sensors stand at one height, their pressure. An event is its row."""

    @property
    def events(self) -> pd.DataFrame:
        return self.measurement.events.table

    def column(self, name: str) -> NDArray[Any]:
        """Of the events."""
        return self.events[name].to_numpy()

    @cached_property
    def history(self) -> tuple[Floats, Floats]:
        return load_history(self.loads, _HISTORY_BINS)

    @property
    def loads(self) -> Loads:
        assert self.measurement.loads is not None
        return self.measurement.loads

    @property
    def from_swash(self) -> bool:
        return self.comparison.setting.from_swash

    @property
    def load_name(self) -> str:
        if not self.loads.has_force:
            return "Pressure"
        one_line = self.case.structure.kind == "pile" and self.measurement.units.per_metre
        return "Pressure integral" if one_line else "Vertical force" if self.is_vertical else "Force"

    @property
    def is_vertical(self) -> bool:
        return self.loads.rule.direction == "vertical"

    @property
    def symbols(self) -> tuple[str, str]:
        """Of the load and of its peak, with subscripts as `symbols` and matplotlib both read them."""
        force = ("F_{v}", "F_{v,max}") if self.is_vertical else ("F_{h}", "F_{h,max}")
        return force if self.loads.has_force else ("p", "p_{max}")

    @property
    def load_si_unit(self) -> str:
        return self.measurement.units.text("force") if self.loads.has_force else "Pa"

    @property
    def load_column(self) -> str:
        return f"peak_force_{self.measurement.units.force}" if self.loads.has_force else "peak_pressure_pa"

    def to_prototype(self, column: str) -> float:
        """Froude's factor for the unit in which the name ends; 1 without a scale."""
        return float(froude_factor(column, *StoredRun(self.summary, self.tables).ratios))

    @cached_property
    def load_unit(self) -> DisplayUnit:
        return DisplayUnit.fitting(self.load_si_unit, np.fmax.reduce(self.loads.high), np.fmin.reduce(self.loads.low))

    @cached_property
    def impulse_unit(self) -> DisplayUnit:
        si_unit = self.measurement.units.text("impulse") if self.loads.has_force else "Pa s"
        return DisplayUnit.fitting(si_unit, self.rise_impulses)

    @cached_property
    def rise_unit(self) -> DisplayUnit:
        return DisplayUnit.fitting("s", self.events["chosen_rise_time_s"].min() * 5)

    @cached_property
    def peaks(self) -> Floats:
        return np.array([event.shape.peak.value for event in self.measurement.events.each], float)

    @cached_property
    def rise_impulses(self) -> Floats:
        return np.array([event.rise.impulse for event in self.measurement.events.each], float)

    @cached_property
    def kinds(self) -> NDArray[Any]:
        """Each event's key in `LOAD_STYLES`."""
        return np.where(self.events["excluded"], "excluded", self.events["load_type"])

    @cached_property
    def groups(self) -> dict[str, Indices]:
        """The events of each kind that occurs."""
        return {kind: rows for kind in LOAD_STYLES if len(rows := np.flatnonzero(self.kinds == kind))}

    @cached_property
    def by_size(self) -> Indices:
        """The events that count, the largest first."""
        rows = np.argsort(-self.peaks, kind="stable")
        counting: Indices = rows[~self.column("excluded")[rows]]
        return counting

    @cached_property
    def traced_sensors(self) -> list[int]:
        """The rows in the signals of the sensors whose traces are drawn: of many, a spread and the hardest hit."""
        sensors = self.measurement.events.sensors
        if not self.loads.has_force and len(sensors.rows) == 1:
            return []
        if len(sensors.rows) <= _MOST_TRACED_SENSORS:
            return sensors.rows
        spread = np.linspace(0, len(sensors.rows) - 1, _MOST_TRACED_SENSORS - 1).round().astype(int)
        hardest = np.fmax.reduce(sensors.peak_pa, axis=0, initial=-np.inf).argmax()
        return [sensors.rows[place] for place in np.union1d(spread, hardest)]

    def out_of_range(self, method: str) -> tuple[int, int]:
        """For how many of how many events a method was used outside its range."""
        inside = np.ravel([p.in_range for p in self.comparison.pairings if p.method == method and p.prediction])
        return int(np.sum(inside == 0)), len(inside)

    def method_style(self, method: str) -> dict[str, Any]:
        """`method_line`, with a star on a method that was used outside its range."""
        style = method_line(method)
        style["label"] += "*" if self.out_of_range(method)[0] else ""
        return style

    def range_note(self, methods: Iterable[str]) -> str:
        starred = any(self.out_of_range(method)[0] for method in methods)
        return " * Used outside its range for some or all events." if starred else ""

    def flags(self, row: int) -> str:
        return flags.replace(";", ", ") if isinstance(flags := self.events["flags"][row], str) else ""

    def time_text(self, time_s: float) -> str:
        return f"{time_s:.{self.time_decimals}f}"

    @property
    def time_decimals(self) -> int:
        return int(np.clip(np.ceil(-np.log10(self.measurement.record.step_s) - 0.01), 1, 7))


def mathematics(symbol: str) -> str:
    """A symbol such as `F_{h,max}` for a figure, with its subscripts upright."""
    return "$" + symbol.replace("_{", r"_\mathrm{").replace(",", "{,}") + "$"


def sentence(text: str) -> str:
    """The text with a capital at its start."""
    return text[:1].upper() + text[1:]
