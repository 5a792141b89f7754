"""What a campaign's tests offer to a calibration: their events, and each method's published prediction."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.schema import Coefficients
from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.tables import stacked
from flumeloads.pipeline.comparison.pairing import pair_events
from flumeloads.pipeline.comparison.papers.piers.slamming import SLAM_ERRORS
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events import usable
from flumeloads.theory import METHODS, wavelength

Members: TypeAlias = Mask
"""For each test, whether it takes part."""


IMPACT_COEFFICIENTS = ("k", "k_rfh", "k_dfh", "impulse_ratio")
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
_POOLED_COLUMNS = (*_IMPACT_COLUMNS, *PILE_COEFFICIENTS, *SLAM_ERRORS, *PEAKS)


@dataclass(frozen=True)
class Evidence:
    """The `test` column of each table is a place in `tests`."""

    tests: Sequence[StoredRun]
    events: pd.DataFrame
    """Those with an exact peak. Klammer's columns are known only for impacts on a wall, and a pile's only on a pile."""
    predictions: dict[tuple[str, str], pd.DataFrame]
    """By method and quantity, with published coefficients; a method's main quantity comes first."""

    def defining(self, rise_time: str) -> Members:
        return np.array([test.rise_time == rise_time for test in self.tests], bool)

    def known(self, members: Members, *columns: str) -> pd.DataFrame:
        """The members' events that have all these columns."""
        return self.events.loc[members[self.events["test"]], ["test", *columns]].dropna()

    def events_of(self, key: tuple[str, str], members: Members) -> str:
        """What the events of these predictions are called."""
        table = self.predictions[key]
        return " and ".join(dict.fromkeys(table["events"][members[table["test"]]]))

    def ratios(self, key: tuple[str, str], members: Members) -> tuple[pd.DataFrame, bool]:
        """Measured over predicted within the method's range, or outside it where nothing lies within; and which."""
        test, measured, published, within = (
            self.predictions[key][name].to_numpy() for name in ("test", "measured", "published", "in_range")
        )
        rows = members[test] & (measured * published > 0)
        if in_range := bool(np.any(rows & within)):
            rows &= within
        return pd.DataFrame({"test": test[rows], "ratio": measured[rows] / published[rows]}), in_range


def gather(tests: Sequence[StoredRun]) -> Evidence:
    parts: dict[tuple[str, str], list[pd.DataFrame]] = defaultdict(list)
    for number, test in enumerate(tests):
        for key, table in predict(test, {}).items():
            parts[key].append(table.rename(columns={"predicted": "published"}).assign(test=number))
    nothing = pd.DataFrame(columns=["test", *_POOLED_COLUMNS, "impulsive"], dtype=float).astype({"test": int})
    events = stacked([nothing, *(_exact_events(number, test) for number, test in enumerate(tests))])
    keys = sorted(parts, key=lambda key: (list(METHODS).index(key[0]), METHODS[key[0]].results.index(key[1])))
    return Evidence(tests, events, {key: stacked(parts[key]) for key in keys})


def predict(test: StoredRun, coefficients: dict[str, Any]) -> dict[tuple[str, str], pd.DataFrame]:
    """Each measured quantity with these coefficients and otherwise the published ones, never the case's own."""
    setting, events, tables = test.setting, test.events, {}
    for pairing in pair_events(replace(setting, coefficients=Coefficients.model_construct(**coefficients)), events):
        if pairing.prediction is None:
            continue
        names = ("event", "wave_period_s", "wave_height_m")
        event, period_s, height_m = (events[name].to_numpy()[pairing.rows] for name in names)
        length_m = _wavelengths(period_s, setting.depth_m)
        for quantity, measured in pairing.measured.items():
            columns = {
                "event": event,
                "measured": measured,
                "predicted": pairing.predicted(quantity),
                "in_range": pairing.in_range,
                "relative_depth": setting.depth_m / length_m,
                "steepness": height_m / length_m,
            }
            if (known := np.isfinite(measured) & test.exact_peak[pairing.rows]).any():
                tables[pairing.method, quantity] = pd.DataFrame(
                    {name: c[known] for name, c in columns.items()} | {"events": pairing.events}
                )
    return tables


def takes_rise_time(method: str) -> bool:
    """Such a method's factor holds for one definition of the rise time only."""
    return "rise_time_s" in METHODS[method].parameters


def wall_impacts(test: StoredRun) -> Mask:
    """The events that Klammer's coefficients describe: measured impacts, per metre of a wall that stands in water."""
    setting, events = test.setting, test.events
    suited = setting.structure.kind != "pile" and not setting.from_swash and setting.depth_m > 0
    measured = events.reindex(columns=["peak_force_n_per_m"]).notna().all(axis=1)
    return np.asarray(suited & (events["load_type"] == "impact") & measured)


def _exact_events(number: int, test: StoredRun) -> pd.DataFrame:
    table = test.events.reindex(columns=list(_POOLED_COLUMNS))
    table.loc[~wall_impacts(test), list(_IMPACT_COLUMNS)] = np.nan
    impulsive = usable.valid_impacts(test.events, test.from_swash)
    return table.assign(test=number, impulsive=impulsive * 1.0)[test.exact_peak]


def _wavelengths(period_s: Floats, depth_m: float) -> Floats:
    length_m = np.full(len(period_s), np.nan)
    if (known := period_s > 0).any():
        length_m[known] = wavelength(period_s[known], depth_m)
    return length_m
