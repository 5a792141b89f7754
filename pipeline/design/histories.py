"""The design load in time: a triangle, the largest measured histories scaled to it, and the structure's response."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Defined, Derived
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.force import Force, SeaDesign
from flumeloads.theory import triangle_load_factor
from flumeloads.theory.arrays import Floats

HISTORIES: Defined[int] = 7  # of the largest loads, that are scaled to forces beyond the test's
_HIGHEST: Defined[int] = 3  # the highest load in so many gives the diagram's shape, the lever arm and the uplift
_SPREAD: Defined[tuple[float, float, float]] = (0.05, 0.5, 0.95)  # the short, the usual and the long rise time
_EXPONENTS: Derived[tuple[float, float]] = (-1.0, 0.0)  # of time against force: a fixed impulse, and a fixed time
_STEPS: Budget[int] = 20  # of the triangle, on the rise and on the fall
_MOST_SHAPES: Budget[int] = 2000  # whose load factors are worked out
_TIMES = ["chosen_rise_time_s", "triangle_rise_time_s", "triangle_duration_s"]

LoadsOf = Callable[[StoredRun], pd.DataFrame | None]
"""A test's table `loads`, which is read only when it is needed. None if the results have lost it."""


class History(NamedTuple):
    time_s: Floats
    force: Floats
    vertical: Floats | None
    """Where it was measured."""


@dataclass(eq=False)
class DesignLoad:
    """One sea's design force, and all that goes with it, at the size of its reference test.

    Every name in `values` and every column ends in its unit, by which it is scaled.
    """

    design: SeaDesign
    force: Force
    loads_of: LoadsOf
    log: Log
    values: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    prototype_only: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str | None] = field(default_factory=lambda: {"diagram": None, "uplift": None})

    @cached_property
    def sample(self) -> pd.DataFrame:
        """The events of the kind that most often passes the force, the highest first."""
        sea, events = self.design.sea, self.design.sea.events
        if not sea.regular:
            events = events.iloc[self.design.laws[np.argmax(self.design.passing(self.force.value))].rows]
        return events.sort_values(sea.force, ascending=False)

    @property
    def is_impact(self) -> bool:
        return bool(self.highest()["impact"].any())

    def highest(self, *known: str) -> pd.DataFrame:
        """The highest third of the sample's events for which those columns are known."""
        events = self.sample.dropna(subset=list(known))
        return events[: -(-len(events) // _HIGHEST)]

    def measured(self, column: str) -> float:
        """The most that any wave gave. A load above the design force is first scaled down to it."""
        events = self.design.sea.events
        return float((events[column] * np.minimum(1, self.force.value / events[self.design.sea.force])).max())

    def histories(self, events: pd.DataFrame) -> dict[Any, History]:
        """By the events' labels: from each one's start to the next one's, or its triangle if the samples are lost."""
        sea, found = self.design.sea, {}
        unit = sea.reference.units.force
        for number, own in events.groupby("test"):
            test = sea.tests[int(str(number))]
            if (loads := self.loads_of(test)) is None:
                self.log.warn("design_doubtful", f"{test.name} has no loads.parquet: triangles stand for its loads.")
                for label, (peak, rise_s, duration_s) in _triangles(own, sea.reference)[
                    [sea.force, *_TIMES[1:]]
                ].iterrows():
                    found[label] = History(np.array([0, rise_s, duration_s]), np.array([0, peak, 0]), None)
                continue
            loads, every = sea.resized(test, loads), sea.resized(test, test.events).set_index("event")
            time_s, peaks_s = loads["time_s"].to_numpy(), every["peak_time_s"]
            usual_s = np.nan_to_num(peaks_s.diff().median(), nan=time_s[-1] - time_s[0])
            starts_s = every["start_time_s"].fillna(peaks_s - usual_s / 2)
            ends_s = np.fmin(starts_s.shift(-1), peaks_s + usual_s)
            force, vertical = loads[f"force_{unit}"].to_numpy(), loads.get(f"vertical_force_{unit}")
            for label, event in own["event"].items():
                first, last = time_s.searchsorted([starts_s[event], max(ends_s[event], peaks_s[event])])
                rows = np.arange(max(first - 1, 0), min(last + 1, time_s.size))
                if (rows := rows[np.isfinite(force[rows])]).size > 1:
                    lift = None if vertical is None else vertical.to_numpy()[rows]
                    found[label] = History(time_s[rows] - time_s[rows[0]], force[rows], lift)
        return found


def add_triangle(load: DesignLoad) -> None:
    """Each measured load's times are carried to the design force along the sample's trend, and give their medians."""
    test, force = load.design.sea.reference, load.force.value
    units, events = test.units, _triangles(load.sample[load.sample["impact"] == load.is_impact], test)
    if events.empty:
        load.log.warn("not_analysed", "No load shows the start of its rise, so there are no times and no triangle.")
        return
    peaks, times_s = events[test.force].to_numpy(), events[_TIMES].to_numpy()
    spread = np.log(peaks) - np.log(peaks).mean()
    slopes = spread @ np.log(times_s) / (spread @ spread) if spread.std() > 1e-9 else np.zeros(len(_TIMES))
    exponents = np.clip(slopes, *_EXPONENTS)
    chosen_s, rises_s, durations_s = (times_s * (force / peaks)[:, None] ** exponents).T
    durations_s = np.maximum(durations_s, rises_s)
    impulse = load.measured(f"{'total' if load.is_impact and units.per_metre else 'whole'}_impulse_{units.impulse}")
    rise_s, duration_s = float(np.median(rises_s)), float(np.fmax(np.median(durations_s), 2 * impulse / force))
    load.values |= {
        **dict(
            zip(("rise_time_low_s", "rise_time_s", "rise_time_high_s"), np.quantile(chosen_s, _SPREAD), strict=True)
        ),
        "rise_time_exponent": exponents[0],
        "triangle_rise_time_s": rise_s,
        "triangle_duration_s": duration_s,
        f"impulse_{units.impulse}": force * duration_s / 2,
    }
    # A triangle with no fall would need two rows at one time.
    fall_s = np.linspace(rise_s, max(duration_s, rise_s * (1 + 1e-6)), _STEPS + 1)
    time_s = np.append(np.linspace(0, rise_s, _STEPS, endpoint=False), fall_s)
    share = np.interp(time_s, [0, rise_s, time_s[-1]], [0, 1, 0])
    load.tables["force_history"] = pd.DataFrame({"time_s": time_s, f"force_{units.force}": force * share})
    if (diagram := load.tables.get("pressure_diagram")) is not None:
        history = pd.DataFrame({"time_s": time_s}).merge(diagram, how="cross")
        load.tables["pressure_history"] = history.assign(pressure_pa=np.outer(share, diagram["pressure_pa"]).ravel())
    _add_load_factor(load, rises_s, durations_s)


def add_scaled_histories(load: DesignLoad) -> None:
    """The largest loads of the governing kind, each multiplied so that it peaks at the design force."""
    sea, largest, parts = load.design.sea, load.sample[:HISTORIES], []
    unit, histories = sea.reference.units.force, load.histories(largest)
    for label in largest.index.intersection(list(histories), sort=False):
        time_s, force, vertical = histories[label]
        factor, event = load.force.value / force.max(), largest.loc[label]
        columns = {"test": sea.tests[event["test"]].name, "event": event["event"], "factor": factor, "time_s": time_s}
        columns |= {f"force_{unit}": factor * force}
        parts.append(
            pd.DataFrame(columns | ({} if vertical is None else {f"vertical_force_{unit}": factor * vertical}))
        )
    if parts:
        load.tables["scaled_histories"] = pd.concat(parts, ignore_index=True)


def _triangles(events: pd.DataFrame, test: StoredRun) -> pd.DataFrame:
    """An impact on a wall has Klammer's triangle. Other loads' hold their whole impulse: I_dFh ends at the peak."""
    whole_s = (2 * events[f"whole_impulse_{test.units.impulse}"] / events[test.force]).fillna(2 * events[_TIMES[1]])
    events = events.assign(triangle_duration_s=whole_s.mask(events["impact"] & test.units.per_metre, events[_TIMES[2]]))
    return events[(events[_TIMES] > 0).all(axis=1)]


def _add_load_factor(load: DesignLoad, rises_s: Floats, durations_s: Floats) -> None:
    """The triangle's, or the mean of the scaled histories' if that is larger.

    The static force is at least that of any smaller measured load, and a slow load's is at least its peak.
    """
    sea, values = load.design.sea, load.values
    structure, static = sea.reference.setting.structure, f"equivalent_static_force_{sea.reference.units.force}"
    if (period_s := structure.natural_period_s) is None:
        return
    if structure.damping_ratio is None:
        load.log.warn("design_assumes", "The load factor is that without damping. Add [structure] damping_ratio.")
    some, damping = slice(None, None, -(-rises_s.size // _MOST_SHAPES)), structure.damping_ratio or 0.0
    factor = triangle_load_factor(values["triangle_rise_time_s"], values["triangle_duration_s"], period_s, damping)
    factors = triangle_load_factor(rises_s[some], durations_s[some], period_s, damping)
    slow = sea.events[sea.force][~sea.events["breaking"]].clip(upper=load.force.value).max()
    scaled = (load.sample[static] / load.sample[sea.force])[:HISTORIES]
    factor = np.nanmax([factor, scaled.mean(), load.measured(static) / load.force.value, slow / load.force.value])
    values |= {
        "natural_period_s": period_s,
        "dynamic_load_factor": factor,
        "dynamic_load_factor_high": np.nanmax([factor, np.quantile(factors, _SPREAD[-1]), scaled.max()]),
        static: factor * load.force.value,
    }
