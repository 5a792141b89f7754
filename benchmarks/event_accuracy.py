"""Errors of the events' measures, and coverage of their intervals, on seeded synthetic records."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from flumeloads.pipeline import run
from flumeloads.pipeline.synthetic import WallTest

MEASURES = {"peak": "peak_force{}_n_per_m", "rise time": "rise_time{}_s", "rise impulse": "rise_impulse{}_ns_per_m"}


def trial(test: WallTest) -> pd.DataFrame:
    """For each wave: the relative errors, and whether each interval holds the truth."""
    with tempfile.TemporaryDirectory() as folder:
        events = run(test.write(Path(folder))).events
    truth = pd.DataFrame(test.truth())
    if len(events) != len(truth):
        raise SystemExit(f"{len(events)} events were found for {len(truth)} waves: {test}")
    found = {"impact": truth["is_impact"], "samples": truth["rise_time_s"] * test.rate_hz}
    found["right class"] = (events["load_type"] == "impact") == truth["is_impact"]
    for name, column in {**MEASURES, "k": "k", "k_rFh": "k_rfh"}.items():
        found[name] = events[column.format("")] / truth[column.format("")] - 1
    for name, column in MEASURES.items():
        found[f"{name} held"] = truth[column.format("")].between(*(events[column.format(e)] for e in ("_low", "_high")))
    return pd.DataFrame(found)


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(2).to_string()}")


def main() -> None:
    names = [*MEASURES, "k", "k_rFh"]
    clean = [WallTest(waves=100, seed=seed, breaking_share=0.5) for seed in range(4)]
    medians = {}
    for label, tests in (("clean", clean), ("dirty", [test.dirty() for test in clean])):
        found = pd.concat(map(trial, tests))
        impacts = 100 * found[found["impact"]][names].abs()
        medians[label] = {**impacts.median(), "worst peak": 100 * found["peak"].abs().max()}
        medians[label]["right class"] = 100 * found["right class"].mean()
    show("Median error of 200 impacts, and the worst peak and the classes of all 400 waves, %", pd.DataFrame(medians).T)

    noises = enumerate(3 * (5, 10, 20, 50))
    found = pd.concat(trial(WallTest(waves=100, seed=10 + n, breaking_share=0.5, noise_pa=pa)) for n, pa in noises)
    held = 100 * found.groupby("impact")[[f"{name} held" for name in MEASURES]].mean()
    show("Intervals that hold the truth, of 600 impacts and 600 other waves with 5 to 50 Pa of noise, %", held)

    rates = enumerate((125, 250, 500, 1000, 2000))
    found = pd.concat(trial(WallTest(waves=100, seed=30 + n, breaking_share=0.8, rate_hz=hz)) for n, hz in rates)
    found = found[found["impact"]]
    groups = (100 * found[list(MEASURES)].abs()).groupby(pd.cut(found["samples"], [0, 3, 5, 10, 20, 40, np.inf]))
    table = pd.concat({"median": groups.median(), "90th percentile": groups.quantile(0.9)}, axis=1)
    table["impacts", ""] = groups.size()
    show("Error of impacts against samples on the rise, %", table)


if __name__ == "__main__":
    main()
