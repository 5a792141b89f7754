"""What the tests of a campaign offer to a calibration: their sound events, and each method's published prediction."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.case.schema import Coefficients
from flumeloads.pipeline.comparison.pairing import pair_events
from flumeloads.pipeline.comparison.setting import Setting
from flumeloads.pipeline.events.flags import has_flag
from flumeloads.pipeline.tables import Floats, Table, concatenate, select
from flumeloads.theory import METHODS, wavelength

Members: TypeAlias = NDArray[np.bool_]
"""For each test, whether it takes part."""

UNSOUND_FLAGS = ("excluded", "clipped", "swash_breaking")
IMPACT_COEFFICIENTS = ("k", "k_rfh", "k_dfh")
PILE_COEFFICIENTS = (
    "drag_coefficient",
    "inertia_coefficient",
    "curling_factor",
    "slamming_coefficient",
    "curling_slamming_product",
)
PEAKS = ("peak_force_n_per_m", "peak_force_n", "peak_pressure_pa")
_IMPACT_COLUMNS = (
    *IMPACT_COEFFICIENTS,
    "relative_force",
    "relative_rise_time",
    "triangle_rise_time_s",
    "triangle_duration_s",
)


@dataclass(frozen=True)
class AnalysedTest:
    name: str
    setting: Setting
    rise_time: str
    """The definition that its k, k_rFh and relative rise time rest on."""
    events: Table
    regular_waves: dict[str, Any] | None = None

    @cached_property
    def sound(self) -> NDArray[np.bool_]:
        return np.asarray(~np.any([has_flag(self.events, flag) for flag in UNSOUND_FLAGS], axis=0))


@dataclass(frozen=True)
class Evidence:
    """The `test` column of each table is a place in `tests`."""

    tests: Sequence[AnalysedTest]
    events: Table
    """The sound events. Klammer's columns are known only for impacts on a wall, and a pile's only on a pile."""
    predictions: dict[tuple[str, str], Table]
    """By method and quantity, with published coefficients; a method's main quantity comes first."""

    def defining(self, rise_time: str) -> Members:
        return np.array([test.rise_time == rise_time for test in self.tests], bool)

    def known(self, members: Members, *columns: str) -> Table:
        """The members' events that have all these columns."""
        rows = members[self.events["test"]]
        for name in columns:
            rows &= np.isfinite(self.events[name])
        return {name: self.events[name][rows] for name in ("test", *columns)}

    def ratios(self, key: tuple[str, str], members: Members) -> tuple[Table, bool]:
        """Measured over predicted within the method's range, or outside it where nothing lies within; and which."""
        table = self.predictions[key]
        rows = members[table["test"]] & (table["measured"] > 0) & (table["published"] > 0)
        if in_range := bool(np.any(rows & table["in_range"])):
            rows &= table["in_range"]
        return {"test": table["test"][rows], "ratio": table["measured"][rows] / table["published"][rows]}, in_range


def gather(tests: Sequence[AnalysedTest]) -> Evidence:
    parts: dict[tuple[str, str], list[Table]] = defaultdict(list)
    for number, test in enumerate(tests):
        for key, table in predict(test, {}).items():
            count = len(table["event"])
            parts[key].append({"test": np.full(count, number), "published": table.pop("predicted"), **table})
    nothing = {"test": np.empty(0, int)} | dict.fromkeys((*_IMPACT_COLUMNS, *PILE_COEFFICIENTS, *PEAKS), np.empty(0))
    events = concatenate([nothing, *(_sound_events(number, test) for number, test in enumerate(tests))])
    keys = sorted(parts, key=lambda key: (list(METHODS).index(key[0]), METHODS[key[0]].results.index(key[1])))
    return Evidence(tests, events, {key: concatenate(parts[key]) for key in keys})


def predict(test: AnalysedTest, coefficients: dict[str, Any]) -> dict[tuple[str, str], Table]:
    """Each measured quantity with these coefficients and otherwise the published ones, never the case's own."""
    setting, events, tables = test.setting, test.events, {}
    for pairing in pair_events(replace(setting, coefficients=Coefficients.model_construct(**coefficients)), events):
        if pairing.result is None:
            continue
        length_m = _wavelengths(events["wave_period_s"][pairing.rows], setting.depth_m)
        for quantity, measured in pairing.measured.items():
            table = {
                "event": events["event"][pairing.rows],
                "measured": measured,
                "predicted": pairing.predicted(quantity),
                "in_range": np.asarray(pairing.result.in_range),
                "relative_depth": setting.depth_m / length_m,
                "steepness": events["wave_height_m"][pairing.rows] / length_m,
            }
            if (known := np.isfinite(measured) & test.sound[pairing.rows]).any():
                tables[pairing.method, quantity] = select(table, known)
    return tables


def wall_impacts(test: AnalysedTest) -> NDArray[np.bool_]:
    """The events that Klammer's coefficients describe: measured impacts, per metre of a wall that stands in water."""
    setting, events = test.setting, test.events
    suited = setting.structure.kind != "pile" and not setting.simulated and setting.depth_m > 0
    return np.asarray(suited & (events["load_type"] == "impact") & np.isfinite(_column(events, "peak_force_n_per_m")))


def _sound_events(number: int, test: AnalysedTest) -> Table:
    events, impacts = test.events, wall_impacts(test)
    table = {
        "test": np.full(len(impacts), number),
        **{name: np.where(impacts, _column(events, name), np.nan) for name in _IMPACT_COLUMNS},
        **{name: _column(events, name) for name in (*PILE_COEFFICIENTS, *PEAKS)},
    }
    return select(table, test.sound)


def _column(events: Table, name: str) -> Floats:
    return np.asarray(events.get(name, np.full(len(events["event"]), np.nan)), float)


def _wavelengths(period_s: Floats, depth_m: float) -> Floats:
    length_m = np.full(len(period_s), np.nan)
    if (known := period_s > 0).any():
        length_m[known] = wavelength(period_s[known], depth_m)
    return length_m
