"""A test's key results: the row of the table that a laboratory gives its client."""

from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask, known_max
from flumeloads.pipeline.common.origins import Defined
from flumeloads.pipeline.common.tables import from_rows, scaled
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events import usable

KEY_RESULTS = "key_results"
ONE_IN: Defined[int] = 250  # F_1/250 is the mean of the highest peaks, one for each so many waves
_TWO_PERCENT: Defined[float] = 0.02  # the share of the waves that exceed F_2%
_OF_THE_WAVES = ("incident_hm0_m", "peak_period_s", "tm10_s", "height_2_percent_m", "reflection_coefficient")
_PLACES = ["channel", "face", "x_m", "y_m", "z_m", "angle_deg"]
_UPLIFTS = ("uplift_at_peak_force_n_per_m", "vertical_at_peak_force_n_per_m")


def key_tables(run: StoredRun) -> dict[str, pd.DataFrame]:
    """The test's one row as `key_results`, and as `prototype_key_results` where its case has a scale."""
    table = from_rows([_row(run)], f"run/{KEY_RESULTS}.csv")
    if not run.units.per_metre:
        table = table.rename(columns=lambda name: name.removesuffix("_per_m"))
    return {KEY_RESULTS: table} | ({f"prototype_{KEY_RESULTS}": scaled(table, *run.scale)} if run.scale else {})


def pressure_diagram(run: StoredRun) -> pd.DataFrame:
    """Each sensor's place, and its pressure at the instant of the test's largest force."""
    sensors, row = run.tables["sensor_events"], largest_row(run.events, run.force)
    event, time_s = (0, np.nan) if row is None else (run.events[name].iloc[row] for name in ("event", "peak_time_s"))
    pressures_pa = sensors[sensors["event"] == event].set_index("channel")["pressure_at_peak_force_pa"]
    places = run.tables["envelope"].filter(_PLACES)
    places = places[places["channel"].isin(pressures_pa.index)]
    return places.assign(event=event, time_s=time_s, pressure_pa=places["channel"].map(pressures_pa))


def wave_count(run: StoredRun) -> int:
    """N: the number of incident waves, or of events where no gauge gives it."""
    return int(run.summary["waves"].get("incident_wave_count") or usable.kept(run.events).sum())


def largest_row(events: pd.DataFrame, force: str) -> int | None:
    """The place of the valid event with the highest peak: of the force, or of the one sensor that stands for it."""
    valid = events[usable.valid(events)]
    peaks = valid[force if valid[force].notna().any() else "peak_pressure_pa"].dropna()
    return int(np.flatnonzero(events.index == peaks.idxmax())[0]) if len(peaks) else None


def ranked(peaks: "pd.Series[float]") -> Floats:
    """The known ones, the highest first."""
    return np.sort(peaks.dropna().to_numpy(float))[::-1]


def highest_250th(highest_first: Floats, waves: int) -> float:
    """F_1/250. It is unknown for fewer than 250 waves, and where too few of them gave a load."""
    count = round(waves / ONE_IN)
    return float(highest_first[:count].mean()) if waves >= ONE_IN and len(highest_first) >= count else np.nan


def _exceeded_by_2_percent(highest_first: Floats, waves: int) -> float:
    rank = _TWO_PERCENT * waves
    if not 1 <= rank <= len(highest_first):
        return np.nan
    return float(np.interp(rank, np.arange(1, len(highest_first) + 1), highest_first))


def _row(run: StoredRun) -> dict[str, Any]:
    summary, count = run.summary, wave_count(run)
    row = {
        "name": run.name,
        "depth_m": summary["water"]["depth_m"],
        **{name: summary["waves"].get(name) for name in _OF_THE_WAVES},
        "wave_count": count or None,
        "serious_findings": len(run.serious_findings),
    }
    return row | (_loads(run, count) if summary["loads"] else {})


def _loads(run: StoredRun, count: int) -> dict[str, Any]:
    events, valid, units = run.events_with(*_UPLIFTS), usable.valid(run.events), run.units
    peaks, largest = ranked(events[run.force][valid]), largest_row(events, run.force)
    impacts = usable.valid_impacts(events, run.from_swash).sum()
    row = {
        "impact_share": impacts / count if count and not run.from_swash else None,
        "max_force_n_per_m": known_max(peaks),
        "min_force_n_per_m": run.summary["loads"][f"min_force_{units.force}"],
        "max_moment_nm_per_m": known_max(events[f"peak_moment_{units.moment}"][valid]),
        "max_pressure_pa": known_max(events["peak_pressure_pa"][valid]),
    }
    if largest is not None and units.per_metre:
        row["uplift_at_max_force_n_per_m"] = _uplift(run, events.iloc[largest])
    if run.steady is not None:
        return row | _steady_means(events, run.steady, run.force)
    return row | {
        "force_1_250_n_per_m": highest_250th(peaks, count),
        "force_2_percent_n_per_m": _exceeded_by_2_percent(peaks, count),
    }


def _uplift(run: StoredRun, event: "pd.Series[Any]") -> float | None:
    """With faces it is their whole vertical force, which says nothing where none of them can take any."""
    names = _UPLIFTS[::-1] if run.summary["case"].get("faces") else _UPLIFTS
    measured = event.get("max_vertical_force_n_per_m") != 0 or event.get("min_vertical_force_n_per_m") != 0
    return next(iter(event[list(names)].dropna()), None) if measured else None


def _steady_means(events: pd.DataFrame, steady: Mask, force: str) -> dict[str, float]:
    columns = {"steady_force_n_per_m": force, "steady_height_m": "wave_height_m", "steady_period_s": "wave_period_s"}
    return {name: events[column][steady].mean() for name, column in columns.items()}
