"""The settings are those of an ordinary flume test, 0.6 m deep with waves of up to 0.25 m and 1.8 s."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline import run
from flumeloads.pipeline.case.loading import build_case
from flumeloads.pipeline.case.slips import Proportions, check_slips
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.synthetic import WallTest

RIGHT = {
    "structure": {"diameter_m": 0.16, "width_m": 0.8, "freeboard_m": 0.3, "base_width_m": 0.5, "mass_kg_per_m": 700.0}
    | {"friction": 0.6, "bed_slope": 0.02, "natural_period_s": 0.08},
    "waves": {"height_m": 0.16, "crest_m": 0.14, "breaker_depth_m": 0.3, "gauge_depth_m": 0.8},
    "scale": {"length": 20.0, "density_kg_m3": 1025.0},
    "conditioning": {"low_pass_hz": 200.0},
    "coefficients": {"k": 0.2, "k_rfh": 0.8},
    "experiments": {"celerity_m_s": 2.5},
}
SLIPS = [
    *(
        ("structure", key, 100 * RIGHT["structure"][key])
        for key in ("diameter_m", "width_m", "freeboard_m", "friction")
    ),
    *(("waves", key, factor * value) for key, value in RIGHT["waves"].items() for factor in (100, 1000)),
    ("structure", "mass_kg_per_m", 0.7),
    ("structure", "bed_slope", 50.0),
    ("structure", "natural_period_s", 80.0),
    ("scale", "length", 0.05),
    ("scale", "density_kg_m3", 1.025),
    ("conditioning", "low_pass_hz", 0.2),
    ("coefficients", "k", 20.0),
    ("experiments", "celerity_m_s", 250.0),
]


def findings(settings, highest_wave_m=0.25):
    log = Log()
    case = build_case({"record": {"path": "record.csv"}} | settings, Path("case.toml"))
    check_slips(case, Proportions(0.6, highest_wave_m, 1.8), log)
    return log.findings


@pytest.mark.parametrize("highest_wave_m", [0.25, None])
def test_an_ordinary_test_raises_nothing(highest_wave_m):
    assert not findings(RIGHT, highest_wave_m)


@pytest.mark.parametrize(("table", "key", "wrong"), SLIPS)
def test_a_slip_is_serious_and_the_right_value_is_offered(table, key, wrong):
    (finding,) = findings(RIGHT | {table: RIGHT[table] | {key: wrong}})
    assert (finding.code, finding.severity) == ("implausible_setting", "serious")
    assert key in finding.message and f"give {RIGHT[table][key]:g}." in finding.message


def test_a_run_holds_the_nominal_wave_to_the_measured_ones(tmp_path):
    case = WallTest(waves=8, still_start_s=3, still_end_s=3).write(tmp_path)
    case.write_text(case.read_text("utf-8").replace("height_m = 0.16", "height_m = 1.6"), "utf-8")
    assert "implausible_setting" in [finding["code"] for finding in run(case).summary["findings"]]


@pytest.mark.parametrize(
    ("factor", "record", "first_gain", "code"),
    [
        (1, {}, 1, None),
        (1000, {}, 1, "implausible_setting"),
        (1000, {"time_unit": "ms"}, 1, None),
        (1, {"time_unit": "ms"}, 1, "implausible_setting"),
        (1, {"time_unit": "min"}, 1, "implausible_setting"),
        (None, {"sample_rate_hz": 0.5}, 1, "implausible_setting"),
        (1, {}, 10, "sensor_against_neighbours"),
    ],
)
def test_a_slip_in_the_records_time_or_the_lowest_gain_is_serious(tmp_path, factor, record, first_gain, code):
    """Eight synthetic waves at 500 Hz, without gauges or a nominal period."""
    time_s = np.arange(12_000) / 500
    head_m = 0.1 * np.sin(2 * np.pi * np.clip(time_s - 4, 0, 16) / 2)
    frame = pd.DataFrame({"time": factor * time_s} if factor else {}).assign(P1=head_m, P2=head_m, P3=head_m)
    frame.to_parquet(tmp_path / "a.parquet")
    channels = {f"P{n}": {"kind": "pressure", "unit": "m", "z_m": 0.2 * n - 0.8} for n in (1, 2, 3)}
    channels["P1"]["gain"] = first_gain
    case = {"record": {"path": str(tmp_path / "a.parquet"), **record}, "water": {"depth_m": 0.6}, "channels": channels}
    serious = {finding["code"] for finding in run(case).summary["findings"] if finding["severity"] == "serious"}
    assert code in serious if code else not serious
