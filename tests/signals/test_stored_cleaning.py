"""A synthetic wall with spikes, hum, drift and a stuck sensor. A second run must equal a first one, bit for bit."""

import tomllib

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline import run
from flumeloads.pipeline.signals import condition
from flumeloads.pipeline.synthetic import WallTest


@pytest.fixture
def case(tmp_path):
    path = WallTest(waves=14, seed=1, breaking_share=0.5).dirty().write(tmp_path)
    record = pd.read_csv(csv := path.with_suffix(".csv"))
    record.loc[15_000:24_000, "P3"] = record["P3"][15_000]
    record.to_csv(csv, index=False)
    return tomllib.loads(path.read_text()) | {"record": {"path": str(csv)}}


@pytest.fixture
def searches(monkeypatch):
    counted, clean = [], condition._clean
    monkeypatch.setattr(condition, "_clean", lambda *arguments: counted.append(1) or clean(*arguments))
    return counted


def same(one, other):
    for name, table in one.items():
        pd.testing.assert_frame_equal(table, other[name], check_exact=True)
    return one.summary == other.summary


def test_a_run_after_a_correction_applies_the_stored_cleaning_and_equals_a_fresh_run(case, searches, tmp_path):
    first = run(case, tmp_path / "results", report=False)
    assert {"spikes", "stuck", "hum", "zero"} <= {step["step"] for step in first.summary["steps"]}
    case |= {"analysis": {"rise_time": "onset"}, "exclude": [{"time_s": first.events["peak_time_s"][2], "reason": "a"}]}
    again, third = (run(case, tmp_path / "results", report=False) for _ in range(2))
    assert len(searches) == 1
    fresh = run(case, tmp_path / "fresh", report=False)
    assert same(again, fresh) and same(third, fresh)


@pytest.mark.parametrize("change", ["setting", "depth", "height", "sample", "damaged file", "other version"])
def test_whatever_could_change_the_cleaning_has_it_found_anew(case, searches, tmp_path, monkeypatch, change):
    run(case, folder := tmp_path / "results", report=False)
    if change == "setting":
        case["conditioning"] = {"hum": False}
    elif change == "depth":
        case["water"]["depth_m"] += 0.01
    elif change == "height":
        case["channels"]["P5"]["z_m"] += 0.01
    elif change == "sample":
        text = (csv := tmp_path / case["record"]["path"]).read_text()
        csv.write_text(text[:-2] + str(9 - int(text[-2])) + "\n")
    elif change == "damaged file":
        stored = np.fromfile(folder / ".cleaning.npz", np.uint8)
        stored[len(stored) // 2] ^= 1
        stored.tofile(folder / ".cleaning.npz")
    else:
        monkeypatch.setattr("flumeloads.pipeline.signals.condition.FORMAT_VERSION", 1)
    run(case, folder, report=False)
    assert len(searches) == 2
