"""Expected values are the generator's settings, or closed forms applied to its samples."""

import gzip
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline.case.loading import load_case
from flumeloads.pipeline.synthetic import WallTest
from flumeloads.pipeline.synthetic.__main__ import SAMPLE
from flumeloads.theory.errors import InputError

QUIET = WallTest(waves=8, breaking_share=0.5, noise_pa=0, gauge_noise_m=0, still_start_s=5, still_end_s=5)


def force_of(test, record):
    return np.trapezoid([record[name] for name in test.sensors], list(test.sensors.values()), axis=0)


def test_truth_is_what_a_finely_sampled_record_holds():
    test = replace(QUIET, rate_hz=10_000)
    record = test.arrays()
    time, force = record["time_s"], force_of(test, record)
    for wave in pd.DataFrame(test.truth()).itertuples():
        top = np.where(abs(time - wave.start_time_s - 0.4) < 0.5, force, 0).argmax()
        start, end = np.flatnonzero(force[:top] <= 0)[-1], np.searchsorted(time, wave.end_time_s)
        assert force[top] == pytest.approx(wave.peak_force_n_per_m, rel=1e-3)
        assert time[top] - time[start] == pytest.approx(wave.rise_time_s, abs=2e-4)
        assert np.trapezoid(force[start : top + 1], dx=1e-4) == pytest.approx(wave.rise_impulse_ns_per_m, rel=0.02)
        assert np.trapezoid(force[start : end + 1], dx=1e-4) == pytest.approx(wave.total_impulse_ns_per_m, rel=2e-3)


def test_impacts_have_the_coefficients_asked_for():
    test = WallTest(waves=1000, breaking_share=0.6, k=0.12, k_scatter=0.2, k_rfh=(0.7, 0.8))
    impacts = pd.DataFrame(test.truth()).query("is_impact")
    assert len(impacts) == 600
    assert impacts.k.median() == pytest.approx(0.12, rel=0.03)
    assert np.log(impacts.k).std() == pytest.approx(0.2, rel=0.1)
    assert impacts.k_rfh.between(0.69, 0.83).all()
    assert (impacts.peak_force_n_per_m / impacts.quasi_static_force_n_per_m).between(2.99, 10.01).all()


def test_gauges_see_the_standing_wave_of_linear_theory():
    test = replace(QUIET, waves=20, period_scatter=0, height_scatter=0, still_start_s=0, still_end_s=0, rate_hz=100)
    record = test.arrays()
    number = 1.6400  # solves ω² = g k tanh kd for 1.8 s and 0.6 m
    assert 9.81 * number * np.tanh(0.6 * number) == pytest.approx((2 * np.pi / 1.8) ** 2, rel=5e-3)
    for name, x in test.gauges.items():
        height = 0.16 * np.sqrt(1 + 0.9**2 + 2 * 0.9 * np.cos(2 * number * x))
        assert np.ptp(record[name]) == pytest.approx(height, abs=0.005)


def test_dirt_leaves_the_waves_and_the_noise_alone():
    clean = WallTest(waves=8)
    spiked = replace(clean, spike_pa=40_000)
    before, after = clean.arrays(), spiked.arrays()
    changes = {
        (round(before["time_s"][i], 6), name, round(after[name][i] - before[name][i]))
        for name in before
        for i in np.flatnonzero(after[name] != before[name])
    }
    assert changes == {(round(time, 6), name, 40_000) for time, name in zip(*spiked.spikes().values(), strict=True)}
    assert len(changes) == 2
    assert abs((clean.dirty().arrays()["P13"] - before["P13"])[:1000].mean()) == pytest.approx(300, abs=10)


def test_length_factor_scales_by_froude():
    prototype = replace(QUIET, length_factor=49)
    small, large = QUIET.arrays(), prototype.arrays()
    assert large["time_s"] == pytest.approx(7 * small["time_s"])
    assert force_of(prototype, large).max() == pytest.approx(49**2 * force_of(QUIET, small).max())
    assert prototype.truth()["rise_impulse_ns_per_m"] == pytest.approx(7**5 * QUIET.truth()["rise_impulse_ns_per_m"])


def test_hydrostatic_sensors_read_zero_when_dry():
    record = replace(QUIET, hydrostatic=True, ringing=0).arrays()
    assert record["P1"][0] == pytest.approx(1000 * 9.81 * 0.6)
    assert record["P7"].min() == pytest.approx(0, abs=1e-9)


def test_written_record_is_the_arrays_in_kilopascals(tmp_path):
    test = WallTest(waves=3)
    case = load_case(test.write(tmp_path, gzipped=True))
    assert [channel.z_m for channel in case.channels.values()][:13] == list(test.sensors.values())
    assert np.allclose(1000 * pd.read_csv(tmp_path / "synthetic_wall.csv.gz")["P8"], test.arrays()["P8"], atol=0.051)


def test_shipped_sample_is_the_generators():
    root = Path(__file__).parents[2]
    path = tomllib.loads((root / "configs/synthetic_wall.toml").read_text())["record"]["path"]
    with gzip.open(root / "configs" / path) as file:
        shipped = pd.read_csv(file)
    assert np.allclose(1000 * shipped["P8"], SAMPLE.arrays()["P8"], atol=0.51)
    assert SAMPLE.truth()["is_impact"].sum() >= 40


def test_impossible_settings_are_refused_by_name():
    with pytest.raises(InputError, match="breaking_share"):
        WallTest(breaking_share=3)
