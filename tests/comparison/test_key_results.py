"""Synthetic tables of events whose ranks are known by construction."""

import numpy as np
import pandas as pd
import pytest
from built import analyse_wall, wall
from comparison.studies import stored_run

from flumeloads.pipeline import load_results
from flumeloads.pipeline.comparison.key_results import key_tables


def key_row(peaks, *, waves=None, flags=None, jitter=0.2, **columns):
    time_s = np.cumsum(2 + jitter * np.random.default_rng(0).standard_normal(len(peaks)))
    events = pd.DataFrame({"peak_force_n_per_m": peaks, "peak_time_s": time_s, "start_time_s": time_s - 0.1})
    usual = {"impulsive": False, "peak_moment_nm_per_m": peaks / 2, "peak_pressure_pa": 3 * peaks, "wave_period_s": 2.0}
    events = events.assign(**usual | {"wave_height_m": 0.1, "flags": pd.Series(flags or {}, dtype=object)} | columns)
    run = stored_run(
        {"events": events.assign(excluded=events["flags"] == "excluded")},
        waves={"incident_wave_count": waves},
        loads={"min_force_n_per_m": -5.0},
    )
    run.summary["findings"] = [{"severity": "serious"}, {"severity": "caution"}]
    return key_tables(run)["key_results"].iloc[0]


def shuffled(count):
    return np.random.default_rng(1).permutation(count) + 1.0


def test_ranks_count_from_the_number_of_waves():
    peaks = shuffled(600)
    row = key_row(peaks, waves=1025, impulsive=peaks > 395, uplift_at_peak_force_n_per_m=peaks / 10)
    assert row["force_1_250_n_per_m"] == np.mean([600, 599, 598, 597])
    assert row["force_2_percent_n_per_m"] == pytest.approx(601 - 20.5)
    assert (row["impact_share"], row["uplift_at_max_force_n_per_m"], row["serious_findings"]) == (0.2, 60, 1)
    assert np.isnan(row["steady_force_n_per_m"])


@pytest.mark.parametrize(
    ("events", "waves", "known"), [(49, None, 0), (50, None, 1), (249, None, 1), (250, None, 2), (3, 1000, 0)]
)
def test_too_few_waves_or_loads_leave_a_statistic_empty(events, waves, known):
    assert key_row(shuffled(events), waves=waves)[["force_2_percent_n_per_m", "force_1_250_n_per_m"]].count() == known


def test_rejected_events_and_suspected_spikes_do_not_count_but_a_clipped_peak_does():
    row = key_row(np.array([9.0, 8, 7, 1]), flags={0: "excluded", 1: "spike_suspected", 2: "clipped"})
    assert row[["max_force_n_per_m", "max_moment_nm_per_m", "max_pressure_pa", "wave_count"]].tolist() == [
        7,
        3.5,
        21,
        3,
    ]


def test_regular_waves_get_the_mean_between_their_ramps_with_impacts_or_without():
    slow = np.r_[2, 5, 8, np.tile([9.9, 10.1], 150), 7, 3]
    for peaks, mean in ((slow, 10), (slow * np.r_[1, 1, 1, np.tile([3, 3, 7, 7, 2, 8], 50), 1, 1], 50.1)):
        row = key_row(peaks, jitter=0, quasi_static_force_n_per_m=slow)
        assert row["steady_force_n_per_m"] == pytest.approx(mean)
        assert row[["force_2_percent_n_per_m", "force_1_250_n_per_m"]].isna().all()


def test_a_run_writes_its_row_at_both_scales(tmp_path):
    built = wall(waves=8)
    analyse_wall(tmp_path, built, output=tmp_path / "out", scale={"length": 16, "density_kg_m3": 1025})
    results, largest = load_results(tmp_path / "out"), built.truth["peak_force_n_per_m"].max()
    assert results.key_results["max_force_n_per_m"].item() == pytest.approx(largest, rel=0.01)
    prototype = results.prototype_key_results.iloc[0]
    assert prototype["max_force_n_per_m"] == pytest.approx(largest * 16**2 * 1.025, rel=0.01)
    assert (prototype["depth_m"], prototype["wave_count"]) == (9.6, 8)
