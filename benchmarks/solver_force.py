"""The simulated OpenFOAM wall: events from its 15 probes, beside the same measures of the solver's own force.

The solver's force passes through neither the probes nor this project's rules: it is measured here with a few lines.
The same probes are then thinned out to 8 and to 5, to see whether the intervals take in the sensors' spacing. Where the
folder `shared` lies beside the checkout, its second run of that wall is added.
"""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

from flumeloads.pipeline import read_record, run
from flumeloads.pipeline.case.loading import build_case
from flumeloads.theory import breaker_height

ROOT = Path(__file__).resolve().parents[1]
WALL, OTHER_RUN = ROOT / "sample_data/openfoam_wall", ROOT.parent / "shared/openfoam/wall"
WIDTH_M, STILL_S = 0.02, (0.2, 1.0)
MEASURES = ["peak_force_n_per_m", "rise_time_s", "rise_impulse_ns_per_m"]


def solver_events(peaks_s: pd.Series, folder: Path = WALL) -> pd.DataFrame:
    """The peak, the rise time and the rise impulse of the solver's force about each of these times."""
    rows = np.empty((0, 2))
    for path in sorted(folder.glob("postProcessing/wallForce/*/force.dat*"), key=lambda path: float(path.parent.name)):
        later = np.loadtxt(path, usecols=(0, 1))
        rows = np.vstack([rows[rows[:, 0] < later[0, 0]], later])
    time_s, force = rows.T
    force = (force - np.median(force[(time_s > STILL_S[0]) & (time_s < STILL_S[1])])) / WIDTH_M
    found = []
    for peak_s in peaks_s:
        top = int(np.argmax(np.where(np.abs(time_s - peak_s) < 0.5, force, -np.inf)))
        under = int(np.flatnonzero(force[:top] <= 0)[-1])
        start_s = np.interp(0, force[under : under + 2], time_s[under : under + 2])
        impulse = np.trapezoid([0, *force[under + 1 : top + 1]], [start_s, *time_s[under + 1 : top + 1]])
        found.append((force[top], time_s[top] - start_s, impulse))
    return pd.DataFrame(found, peaks_s.index, MEASURES)


def layouts(count: int, of: int) -> list[list[int]]:
    """The lowest and the highest probe, with the others spread evenly between them in up to three ways."""
    shifts = (0.0,) if count == of else (-0.33, 0.0, 0.33)
    inner = (np.round((np.arange(1, count - 1) + shift) * (of - 1) / (count - 1)) for shift in shifts)
    return [[0, *each.astype(int).tolist(), of - 1] for each in inner]


def spacing_trials(folder: Path, counts: tuple[int, ...] = (15, 8, 5)) -> pd.DataFrame:
    """For each impact and layout, in per cent: whether each interval holds the solver's value, and its half-width."""
    case = tomllib.loads((ROOT / "configs/openfoam_wall.toml").read_text())
    case["record"]["path"] = str(folder)
    frame, every = read_record(build_case(case, folder)), run(case).events
    probes = {name: own["z_m"] for name, own in frame.attrs["channels"].items() if own["kind"] == "pressure"}
    names, peaks_s = sorted(probes, key=probes.get), every.loc[every["load_type"] == "impact", "peak_time_s"]
    solver, rows = solver_events(peaks_s, folder).reset_index(drop=True), []
    for count in counts:
        for layout in layouts(count, len(names)):
            channels = {names[n]: {"kind": "pressure", "z_m": probes[names[n]], "unit": "Pa"} for n in layout}
            record = pd.DataFrame({name: frame[name].to_numpy() for name in ("time_s", *channels)})
            events = run({"water": case["water"], "waves": case["waves"], "channels": channels}, record=record).events
            events = events.iloc[[(events["peak_time_s"] - at_s).abs().argmin() for at_s in peaks_s]].reset_index()
            found = {"probes": count}
            for column, stem in zip(MEASURES, ("peak_force", "rise_time", "rise_impulse"), strict=True):
                low, high = (events[column.replace(stem, f"{stem}_{end}")] for end in ("low", "high"))
                found[f"{stem} held"] = 100.0 * solver[column].between(low, high)
                found[f"{stem} ±"] = 50 * (high - low) / events[column]
            rows.append(pd.DataFrame(found))
    return pd.concat(rows)


def main() -> None:
    events = run(ROOT / "configs/openfoam_wall.toml").events
    impacts = events[events["load_type"] == "impact"]
    solver = solver_events(impacts["peak_time_s"])
    error = 100 * (impacts[MEASURES] / solver - 1)
    table = {"probes": impacts[MEASURES].median(), "solver": solver.median(), "median error, %": error.median()}
    print(f"{len(impacts)} impacts of {len(events)} events")
    print(pd.DataFrame(table | {"largest error, %": error.abs().max()}).round(4).to_string())
    capped_m = breaker_height(1.9, 0.165).breaker_height_m
    coefficients = impacts[["k", "k_rfh", "impulse_ratio"]].assign(capped_k=impacts["k"] * (0.15 / capped_m) ** 2)
    print(f"\nWith H_b = 0.15 m; capped_k with eq. 12's {capped_m:.3f} m at the wall's depth")
    print(coefficients.quantile([0, 0.5, 1]).round(3).to_string())
    trials = pd.concat(spacing_trials(folder) for folder in (WALL, OTHER_RUN) if folder.is_dir())
    groups = trials.groupby("probes", sort=False)
    table = groups.agg({column: "mean" if "held" in column else "median" for column in trials.columns[1:]})
    print("\nIntervals that hold the solver's value, and their median half-width, %")
    print(table.round(1).assign(impacts=groups.size()).to_string())


if __name__ == "__main__":
    main()
