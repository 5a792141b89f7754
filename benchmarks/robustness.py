"""Whether a harmless change to a record moves its loads by more than their stated intervals.

Each record is analysed as it is, and again after each change. For the large events, the tables give the share of first
answers that lie inside the new intervals. They also count the loads that come or go. The records are the shipped
simulations and, where the folder `shared` lies beside the checkout, other people's measured and simulated records. The
synthetic samples are run only if they are named.

Only the public API is used, so an earlier release on PYTHONPATH can be measured too.
"""

import argparse
import time
import tomllib
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline import InputError, Results, read_record, run
from flumeloads.pipeline.case.loading import build_case

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
LARGE, COUNTED = 0.25, 0.1
"""Shares of the largest peak: the events whose measures are compared, and the loads that may not come or go."""
MEASURES = {"peak": "peak_force", "rise": "rise_time", "impulse": "rise_impulse"}
KINDS = ("pressure", "force", "moment", "elevation", "velocity")

Tables = dict[str, Any]


@dataclass(frozen=True)
class Trial:
    """A record in SI, with the case that goes with it and its first results."""

    case: Tables
    frame: pd.DataFrame
    first: Results


def _case_file(path: Path, record: str | None = None, **waves: float) -> Tables:
    case = tomllib.loads(path.read_text())
    files = np.atleast_1d(record or case["record"]["path"])
    case["record"]["path"] = [str(path.parent / name) for name in files]
    if "deck" in case["record"]:
        case["record"]["deck"] = str(path.parent / case["record"]["deck"])
    return case | ({"waves": waves} if waves else {})


def cases() -> dict[str, Tables]:
    """Every case at hand, by name."""
    found = {path.stem: _case_file(path) for path in sorted((ROOT / "configs").glob("*.toml"))}
    records = SHARED / "records"
    if not records.is_dir():
        return found
    found |= {path.parent.name: _case_file(path) for path in sorted(records.glob("*/case.toml"))}
    del found["student-wall"], found["seaside-bore"]  # The first is six tests, and the second has no load.
    for test in pd.read_csv(records / "student-wall/tests.csv").itertuples():
        found[f"student-wall-{test.name}"] = _case_file(
            records / "student-wall/case.toml", test.record, height_m=test.height_m, period_s=test.period_s
        )
    heights_m = [0.02, 0.09, 0.16, 0.23, 0.30, 0.37, 0.44, 0.51, 0.58, 0.70, 0.82, 0.94, 1.06]
    found["ghent-wall"] = {
        "record": {"path": str(records / "ghent-wall/pressures.txt.gz")},
        "water": {"depth_m": 0},
        "channels": {f"Sensor{n}": {"kind": "pressure", "z_m": z_m} for n, z_m in enumerate(heights_m, 1)},
    }
    found["sloshing"] = {
        "record": {"path": str(records / "sloshing/thinned-trace.txt")},
        "water": {"depth_m": 0.093},
        "channels": {"Pressure": {"kind": "pressure", "z_m": 0}},
    }
    found["ntnu-flume"] = {
        "record": {"path": str(records / "ntnu-flume/2012.csv")},
        "water": {"depth_m": 1.0},
        "structure": {"kind": "caisson", "width_m": 0.6},
        "channels": {"Fy": {"kind": "force"}}
        | {f"WP_{n}": {"kind": "elevation", "x_m": x_m} for n, x_m in ((2, 4.95), (3, 5.2), (4, 5.5))},
    }
    found["gwk-pile"] = {
        "record": {"path": str(records / "gwk-pile/expt_data_force.txt"), "time_column": "ti2"},
        "water": {"depth_m": 1.5},
        "structure": {"kind": "pile", "diameter_m": 0.7},
        "channels": {"force": {"kind": "force", "unit": "N"}},
    }
    found["hannover-pile"] = {  # The sensor's height is not known.
        "record": {"path": str(records / "hannover-pile/catA_23003.mat")},
        "water": {"depth_m": 0.7},
        "structure": {"kind": "pile", "diameter_m": 0.22},
        "channels": {"pp4": {"kind": "pressure", "unit": "mbar"}},
    }
    found["openfoam"] = _case_file(ROOT / "configs/openfoam_wall.toml", str(SHARED / "openfoam/wall"))
    return found


def trial(case: Tables) -> Trial:
    """Read a case into memory. A solver's own force is left out, and SWASH's layers become sensors at fixed heights."""
    tables = {name: dict(case[name]) for name in ("water", "structure", "waves") if name in case}
    if "deck" in case["record"]:
        results = run(case)
        frame = results.signals
        tables["water"] = {key: results.summary["water"][key] for key in ("depth_m", "density_kg_m3")}
    else:
        frame = read_record(build_case(case, Path("case")))
    described = {name: each for name, each in frame.attrs["channels"].items() if each["kind"] in KINDS}
    if "channels" not in case and any(each["kind"] == "pressure" for each in described.values()):
        described = {name: each for name, each in described.items() if each["kind"] in ("pressure", "elevation")}
    if gauge_depth_m := (frame.attrs.get("model") or {}).get("gauge_depth_m"):
        tables["waves"] = {"gauge_depth_m": gauge_depth_m} | tables.get("waves", {})
    keys = ("kind", "unit", "z_m", "x_m", "angle_deg")
    tables["channels"] = {
        name: {key: each[key] for key in keys if each[key] is not None} for name, each in described.items()
    }
    frame = pd.DataFrame({name: frame[name].to_numpy(float) for name in ("time_s", *described)})
    return Trial(tables, frame, run(tables, record=frame))


def _ranges(frame: pd.DataFrame) -> pd.Series:
    """Without the first hundredth of the record, where a solver's start may dwarf the waves."""
    settled = frame.iloc[len(frame) // 100 :].drop(columns="time_s")
    return settled.max() - settled.min()


def _added(frame: pd.DataFrame, shares: np.ndarray) -> pd.DataFrame:
    """With shares of each channel's range added."""
    ranges = _ranges(frame)
    return frame.assign(**(frame[ranges.index] + shares * ranges.to_numpy()))


def _inner_sensor(record: Trial, rng: np.random.Generator) -> str | None:
    """A pressure sensor between two others. Without an outermost one the force would be another quantity."""
    line = {name: each["z_m"] for name, each in record.case["channels"].items() if "z_m" in each}
    inner = [name for name, z_m in line.items() if min(line.values()) < z_m < max(line.values())]
    return str(rng.choice(inner)) if inner else None


def noise(share: float, record: Trial, rng: np.random.Generator) -> pd.DataFrame:
    """White noise, whose standard deviation is a share of each channel's range."""
    return _added(record.frame, rng.normal(0, share, (len(record.frame), record.frame.shape[1] - 1)))


def decimate(factor: int, record: Trial, rng: np.random.Generator) -> pd.DataFrame:
    """Every second or fourth sample, with no filter."""
    return record.frame.iloc[rng.integers(factor) :: factor]


def drift(record: Trial, rng: np.random.Generator) -> pd.DataFrame:
    """A straight drift, of 2 to 5 % of each channel's range over the record, and the same way on all."""
    time_s = record.frame["time_s"].to_numpy()
    slopes = rng.choice([-1, 1]) * rng.uniform(0.02, 0.05, record.frame.shape[1] - 1)
    return _added(record.frame, np.outer((time_s - time_s[0]) / np.ptp(time_s), slopes))


def crop(record: Trial, rng: np.random.Generator) -> pd.DataFrame:
    """Up to a fifth off each end, which may take all the still water, but never the largest load."""
    time_s, events = record.frame["time_s"], loads(record.first)
    largest = events.loc[events["size"].idxmax()]
    before_s, after_s = largest["start_time_s"] - time_s.iloc[0], time_s.iloc[-1] - largest["end_time_s"]
    cuts_s = np.minimum(rng.uniform(0.1, 0.2, 2) * np.ptp(time_s), [before_s / 2, after_s / 2])
    return record.frame[time_s.between(time_s.iloc[0] + cuts_s[0], time_s.iloc[-1] - cuts_s[1])]


def pad(record: Trial, rng: np.random.Generator) -> pd.DataFrame:
    """Half the record's length of still water at each end: the first run's zero, with the channel's own noise.

    A record that ends in motion fades to that zero within a fiftieth of its length.
    """
    frame, cleaned = record.frame, record.first.signals
    time_s, count = frame["time_s"].to_numpy(), len(frame) // 2
    away_s = np.arange(1, count + 1) * np.ptp(time_s) / (len(frame) - 1)
    fade = np.clip(1 - 50 * away_s / np.ptp(time_s), 0, 1)
    padded = {"time_s": np.concatenate([time_s[0] - away_s[::-1], time_s, time_s[-1] + away_s])}
    for name in frame.columns.drop("time_s"):
        known = frame[name].notna().to_numpy()
        raw = frame[name].to_numpy()[known]
        zero = raw - np.interp(time_s[known], cleaned["time_s"], cleaned[name]) if name in cleaned else raw
        zero = zero[np.isfinite(zero)] if np.isfinite(zero).any() else raw
        deviation = 1.4826 * np.median(np.abs(np.diff(raw, 2))) / np.sqrt(6)
        ends = []
        for way in (1, -1):
            level = np.median(zero[::way][: len(zero) // 50 + 1])
            ends.append(level + (np.median(raw[::way][:5]) - level) * fade + rng.normal(0, deviation, count))
        padded[name] = np.concatenate([ends[0][::-1], frame[name], ends[1]])
    return pd.DataFrame(padded)


def reorder(record: Trial, rng: np.random.Generator) -> pd.DataFrame | None:
    """The channels shuffled, in the record and in the case."""
    names = record.frame.columns.drop("time_s")
    return record.frame[["time_s", *rng.permutation(names)]] if len(names) > 1 else None


def drop(record: Trial, rng: np.random.Generator) -> pd.DataFrame | None:
    """One inner pressure sensor left out."""
    name = _inner_sensor(record, rng)
    return record.frame.drop(columns=name) if name else None


def fail(record: Trial, rng: np.random.Generator) -> pd.DataFrame | None:
    """One inner pressure sensor goes to a rail, five of its ranges away, in the middle third of the record."""
    name, frame = _inner_sensor(record, rng), record.frame
    if name is None:
        return None
    rail = frame[name].median() + rng.choice([-5, 5]) * _ranges(frame)[name]
    return frame.assign(**{name: frame[name].mask(frame.index > rng.uniform(1 / 3, 2 / 3) * len(frame), rail)})


CHANGES: dict[str, Callable[[Trial, np.random.Generator], pd.DataFrame | None]] = {
    "noise-0.5": partial(noise, 0.005),
    "noise-2": partial(noise, 0.02),
    "decimate-2": partial(decimate, 2),
    "decimate-4": partial(decimate, 4),
    **{change.__name__: change for change in (drift, crop, pad, reorder, drop, fail)},
}


def _column(events: pd.DataFrame, stem: str) -> pd.Series:
    """The column of this stem, whichever its unit."""
    return events.filter(regex=f"^{stem}_(s|ns?(_per_m)?)$").iloc[:, 0]


def loads(results: Results) -> pd.DataFrame:
    """Each event's times, and its three measures with their intervals. Without a force, `size` is a pressure.

    `last_s` is the end of its whole load, which may have several humps.
    """
    events = results.events
    table = events[["start_time_s", "peak_time_s", "end_time_s"]].copy()
    table["last_s"] = np.fmax(events["end_time_s"], events["start_time_s"] + events["load_duration_s"])
    for name, stem in MEASURES.items():
        for end in ("", "_low", "_high"):
            table[name + end] = _column(events, stem + end)
    table["size"] = table["peak"] if table["peak"].notna().any() else events["peak_pressure_pa"]
    return table.reset_index(drop=True)


def _pairs(first: pd.DataFrame, new: pd.DataFrame) -> dict[int, int]:
    """Events that are the same load: the peak of one lies within the other. The largest choose first."""
    pairs: dict[int, int] = {}
    for event in first.sort_values("size", ascending=False).itertuples():
        within = new["peak_time_s"].between(event.start_time_s, event.last_s)
        around = (new["start_time_s"] <= event.peak_time_s) & (event.peak_time_s <= new["last_s"])
        rivals = new["peak_time_s"][(within | around) & ~new.index.isin(pairs.values())]
        if len(rivals):
            pairs[event.Index] = (rivals - event.peak_time_s).abs().idxmin()
    return pairs


def compared(first: pd.DataFrame, new: pd.DataFrame, span_s: tuple[float, float]) -> pd.DataFrame:
    """A row for each load that lies wholly inside the span that both records share.

    `came` and `went` mark counted loads that one run lacks. For a large load of both, `peak`, `rise` and `impulse` say
    whether the first answer lies in the new interval, and `*_width` is that interval's half-width over the new answer.
    One empty end is an open one. An interval with no end holds nothing. A load that the span cuts short, by ending
    sooner after its peak than it took to rise, may have its peak beyond that end. It neither comes nor goes.
    """
    pairs, largest, rows = _pairs(first, new), first["size"].max(), []

    def counted(table: pd.DataFrame) -> pd.DataFrame:
        inside = (table["start_time_s"] > span_s[0]) & (table["end_time_s"] < span_s[1])
        return table[inside & (table["size"] > COUNTED * largest)]

    def whole(event: pd.Series) -> bool:
        return bool(2 * event["peak_time_s"] - event["start_time_s"] < span_s[1])

    for index, event in counted(first).iterrows():
        row = {"time_s": event["peak_time_s"], "size": event["size"] / largest}
        row["went"] = index not in pairs and whole(event)
        if index in pairs and row["size"] > LARGE:
            other = new.loc[pairs[index]]
            for name in (name for name in MEASURES if np.isfinite(event[name])):
                low, high, rounding = other[f"{name}_low"], other[f"{name}_high"], 1e-6 * abs(event[name])
                outside = event[name] < low - rounding or event[name] > high + rounding
                row[name] = float(not outside and not (np.isnan(low) and np.isnan(high)))
                row[f"{name}_width"] = (high - low) / 2 / abs(other[name]) if other[name] else np.nan
                row[f"{name}_moved"] = other[name] / event[name] - 1 if event[name] else np.nan
        rows.append(row)
    for _, event in counted(new.drop(index=list(pairs.values()))).iterrows():
        rows.append({"time_s": event["peak_time_s"], "size": event["size"] / largest, "came": whole(event)})
    columns = [name + end for end in ("", "_width", "_moved") for name in MEASURES]
    table = pd.DataFrame(rows, columns=["time_s", "size", "came", "went", *columns], dtype=float)
    return table.fillna({"came": 0, "went": 0})


def measure(name: str, record: Trial, changes: list[str], seed: int = 0) -> Iterator[pd.DataFrame]:
    """`compared` for the record with itself, as the change `none`, and for each change that applies to it."""
    first = loads(record.first)
    for change in ["none", *changes]:
        frame, new = record.frame, first
        if change != "none":
            frame = CHANGES[change](record, np.random.default_rng([seed, zlib.crc32(f"{name} {change}".encode())]))
            if frame is None:
                continue
            channels = {column: record.case["channels"][column] for column in frame.columns.drop("time_s")}
            try:
                new = loads(run(record.case | {"channels": channels}, record=frame.reset_index(drop=True)))
            except InputError as error:
                print(f"{name}, {change}: refused, so all its loads went. {error}")
                new = first.iloc[:0]
        times_s = [each["time_s"].iloc[[1, -2]].to_numpy() for each in (record.frame, frame)]
        span_s = (np.max(times_s, axis=0)[0], np.min(times_s, axis=0)[1])
        yield compared(first, new, span_s).assign(record=name, change=change)


def scores(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """In per cent: the first answers inside the new intervals, the median half-widths, and the most a peak moved."""
    groups = rows.groupby(by, sort=False)
    table = pd.DataFrame({"large": groups["rise"].count()})
    table[[f"{name} in" for name in MEASURES]] = 100 * groups[list(MEASURES)].mean()
    table[["came", "went"]] = groups[["came", "went"]].sum().astype(int)
    table[[f"{name} ±" for name in MEASURES]] = 100 * groups[[f"{name}_width" for name in MEASURES]].median()
    table["peak moved"] = 100 * groups["peak_moved"].agg(lambda moved: moved.abs().max())
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("-r", "--records", nargs="+", help="those whose name starts with one of these")
    parser.add_argument("-c", "--changes", nargs="+", default=[""], help=f"likewise, of {', '.join(CHANGES)}")
    parser.add_argument("-e", "--each", action="store_true", help="also print a row for each record and change")
    parser.add_argument("--csv", type=Path, help="write a row for each load and change")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    changes = [change for change in CHANGES if change.startswith(tuple(options.changes))]
    tables, started_s = [], time.process_time()
    for name, case in cases().items():
        if name.startswith(tuple(options.records)) if options.records else not name.startswith("synthetic"):
            tables += measure(name, trial(case), changes, options.seed)
    if not tables:
        parser.error(f"no such record. There are: {', '.join(cases())}")
    rows = pd.concat(tables, ignore_index=True)
    if options.csv:
        rows.to_csv(options.csv, index=False)
    each = scores(rows, ["record", "change"])
    by_change = scores(rows, ["change"]).reindex(["none", *changes]).dropna(how="all")
    by_change["runs"] = each.groupby("change").size()
    by_change["runs that differ"] = (each["came"] + each["went"] > 0).groupby("change").sum()
    by_record = each.filter(like=" in").groupby("change", sort=False).mean()
    shown = {"Each record and change": each} if options.each else {}
    shown["Each record, over the changes"] = scores(rows[rows["change"] != "none"], ["record"])
    shown["Each record as it is"] = each.xs("none", level="change").filter(regex="large|±")
    shown["Each change, with every record weighing the same"] = by_record
    shown["Each change, over all loads"] = by_change
    for title, table in shown.items():
        print(f"\n{title}\n{table.to_string(float_format='{:.1f}'.format)}")
    print(f"\nShares and half-widths are in per cent. {time.process_time() - started_s:.0f} s of CPU.")


if __name__ == "__main__":
    main()
