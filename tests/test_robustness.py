"""A quick, seeded part of benchmarks/robustness.py. The expected value of each load is the unchanged record's own."""

import runpy
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from places import CHECKOUT

from flumeloads.pipeline import run

benchmark = SimpleNamespace(**runpy.run_path(str(CHECKOUT / "benchmarks/robustness.py")))
MEASURES = list(benchmark.MEASURES)


def changed(name, changes):
    record = benchmark.trial(benchmark.cases()[name])
    return pd.concat(benchmark.measure(name, record, changes)).query("change != 'none'")


@pytest.fixture(scope="module")
def caisson():
    return changed("synthetic_caisson", ["noise-2", "decimate-4", "drift", "crop", "pad"])


@pytest.fixture(scope="module")
def wall():
    return changed("openfoam_wall", ["reorder", "noise-0.5", "drop", "fail"])


def test_no_load_comes_or_goes(caisson, wall):
    rows = pd.concat([caisson, wall])
    assert rows.groupby("change").size().min() >= 20
    assert not rows[["came", "went"]].any(axis=None)


def test_the_first_answers_lie_in_the_new_intervals(caisson, wall):
    """Nine in ten should. Of 25 loads, three in ten then fall outside less than once in a hundred times."""
    rows = pd.concat([caisson, wall])
    assert rows.groupby("change")[MEASURES].mean().min(axis=None) >= 0.7
    assert rows[MEASURES].mean().min() >= 0.9


def test_the_order_of_the_channels_changes_nothing(wall):
    moved = wall.query("change == 'reorder'").filter(like="_moved")
    assert moved.abs().max(axis=None) < 1e-5


def test_the_benchmark_sees_a_load_that_leaves_its_interval_comes_or_goes():
    def loads(times_s, peaks):
        table = pd.DataFrame({"peak_time_s": times_s, "size": peaks}, dtype=float)
        table["start_time_s"], table["end_time_s"] = table["peak_time_s"] - 0.2, table["peak_time_s"] + 0.2
        table["last_s"] = table["end_time_s"]
        for name in MEASURES:
            table[name], table[f"{name}_low"], table[f"{name}_high"] = (
                table["size"],
                *(table["size"] + d for d in (-5, 5)),
            )
        return table

    rows = benchmark.compared(loads([1, 2, 3], [100, 80, 60]), loads([1, 2, 4, 5], [103, 70, 50, 9]), (0, 6))
    assert rows["time_s"].tolist() == [1, 2, 3, 4]
    assert rows["peak"][:2].tolist() == [1, 0]
    assert (rows["went"].tolist(), rows["came"].tolist()) == ([0, 0, 1, 0], [0, 0, 0, 1])


def test_the_benchmark_pairs_two_humps_of_one_load_and_counts_none_that_the_record_cuts_short():
    """Three synthetic waves of two humps, the higher of which changes sides. The second record ends within the last."""
    time_s = np.arange(1400) / 100
    age_s = time_s % 4 - 2
    waves = (time_s < 12) * (np.cos(np.pi * age_s / 2) - 0.45 * np.cos(np.pi * age_s) + 0.3 * np.sin(np.pi * age_s))
    case = {"water": {"depth_m": 3}, "conditioning": {"zero": "none"}, "waves": {"period_s": 4}}
    case["channels"] = {"F": {"kind": "force", "unit": "N/m"}}
    mirrored = np.pad(waves[1200:0:-1], (0, 200))
    first, second = (
        benchmark.loads(run(case, record=pd.DataFrame({"time_s": time_s, "F": 1000 * force})[:stop]))
        for force, stop in ((mirrored, None), (waves, 960))
    )
    rows = benchmark.compared(first, second, (0, 9.58))
    assert len(rows) == 3 and not rows[["came", "went"]].any(axis=None)
