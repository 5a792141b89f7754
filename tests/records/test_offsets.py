"""Two synthetic files of one test, of which the gauges' was started 8.45 s after the force's."""

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline import InputError, run
from flumeloads.pipeline.records.formats.text.header import stated_start_s
from flumeloads.theory import wavelength

LATE_S, GAUGES_M = 8.45, (-4.0, -3.62, -3.05)


def surface(time_s, x_m, regular):
    random = np.random.default_rng(1)
    periods_s = np.full(1, 1.5) if regular else 1 / random.uniform(0.5, 0.9, 50)
    phases = np.outer(time_s, 1 / periods_s) - x_m / wavelength(periods_s, 0.5) + random.random(len(periods_s))
    return 0.03 * np.cos(2 * np.pi * phases).sum(axis=1) / np.sqrt(len(periods_s))


def analysed(folder, offsets=None, *, late_s=LATE_S, regular=False, headers=("", ""), shared=None):
    force_s, gauges_s = np.arange(0, 120, 0.01), np.arange(0, 110, 0.02)
    force = {"time_s": force_s, "F": 6000 * surface(force_s, 0, regular)}
    gauges = {"time_s": gauges_s} | {
        f"WG{n}": surface(gauges_s + late_s, x_m, regular) + surface(gauges_s + late_s, -x_m, regular)
        for n, x_m in enumerate(GAUGES_M)
    }
    if shared:
        force["Trigger"], gauges["TRIG in"] = shared(force_s), shared(gauges_s + late_s)
    paths = [folder / "gauges.csv", folder / "force.csv"]
    for path, header, columns in zip(paths, headers, (gauges, force), strict=True):
        path.write_text(header + pd.DataFrame(columns).to_csv(index=False, float_format="%.6g"))
    channels = {f"WG{n}": {"kind": "elevation", "unit": "m", "x_m": x_m} for n, x_m in enumerate(GAUGES_M)}
    case = {
        "record": {"path": [str(path) for path in paths], "time_offsets_s": offsets},
        "water": {"depth_m": 0.5},
        "channels": channels | {"F": {"kind": "force", "unit": "N/m"}},
    }
    return run(case)


def offset_s(results):
    return next(step["offsets_s"] for step in results.summary["steps"] if step["step"] == "time_offsets")


def serious(results):
    return {f["code"]: f["message"] for f in results.summary["findings"] if f["severity"] == "serious"}


@pytest.mark.parametrize("late_s", [LATE_S, 1.45, -0.8])
def test_loads_that_do_not_follow_their_waves_are_serious_and_the_lag_is_told(tmp_path, late_s):
    assert f"{late_s:+.2f} s" in serious(analysed(tmp_path, late_s=late_s))["loads_against_waves"]


@pytest.mark.parametrize(
    ("offsets", "headers"),
    [
        ([LATE_S, 0], ("", "")),
        ([LATE_S + 100, 100], ("Start: 09:00:00\n", "Start: 09:00:30\n")),
        ("auto", ("", "")),
        (None, ("# Start time: 2024-03-02 00:00:03.45\n", "Date;01.03.2024\nTime;11:59:55 PM\nEnd time;00:01:55\n")),
    ],
)
def test_offsets_headers_or_the_waves_give_each_load_its_own_wave(tmp_path, offsets, headers):
    results = analysed(tmp_path, offsets, headers=headers)
    assert np.subtract(*offset_s(results)) == pytest.approx(LATE_S, abs=0.02)
    assert "loads_against_waves" not in serious(results)
    assert results.events["peak_force_n_per_m"].corr(results.events["crest_m"]) > 0.95


@pytest.mark.parametrize("shared", [lambda t: 5.0 * (t > 20.003), lambda t: 5.0 * (np.abs(t - 20.003) < 0.25)])
def test_a_trigger_in_both_files_settles_even_regular_waves(tmp_path, shared):
    assert offset_s(analysed(tmp_path, "auto", regular=True, shared=shared)) == pytest.approx([LATE_S, 0], abs=0.02)


@pytest.mark.parametrize("shared", [None, lambda t: 5.0 * (t % 1 < 0.5)])
def test_regular_waves_and_a_ticking_trigger_settle_nothing(tmp_path, shared):
    with pytest.raises(InputError, match="regular waves"):
        analysed(tmp_path, "auto", regular=True, shared=shared)


def test_start_times_that_leave_no_overlap_are_not_used(tmp_path):
    results = analysed(tmp_path, late_s=0, headers=("Start 10:00:00\n", "Start 11:00:00\n"))
    assert not serious(results) and any("no overlap" in warning for warning in results.summary["warnings"])


@pytest.mark.parametrize(("offsets", "words"), [([1.0], "each of the 2"), (3, "for each file"), ("late", "auto")])
def test_offsets_that_do_not_fit_the_files_are_refused(tmp_path, offsets, words):
    with pytest.raises(InputError, match=words):
        analysed(tmp_path, offsets)


@pytest.mark.parametrize(
    ("lines", "expected_s"),
    [
        (["Start,2024-03-01T01:02:03.5+01:00"], 3723.5),
        (["Messbeginn\t01:02:03,25", "Datum 02:00:00"], 3723.25),
        (["Start time:01:02:03"], 3723),
        (["Duration 00:10:00", "Export time 10:00:00", "Scale 1:20"], None),
    ],
)
def test_only_a_start_is_read_from_a_header(lines, expected_s):
    assert stated_start_s(lines) == expected_s
