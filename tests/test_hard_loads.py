"""Whole runs on synthetic loads that are hard to measure, against the truth that each was built with."""

import runpy
from functools import cache

import numpy as np
import pandas as pd
import pytest
from built import analyse_wall, errors, flagged, line, wall
from places import CHECKOUT
from scipy.signal import lsim

from flumeloads.pipeline import run
from flumeloads.pipeline.synthetic.hard_walls import KINDS, HardWall
from flumeloads.pipeline.synthetic.settings import WallSettings

PEAK, RISE, IMPULSE = "peak_force_n_per_m", "rise_time_s", "rise_impulse_ns_per_m"
INTERVALS = ("peak_force{}_n_per_m", "rise_time{}_s", "rise_impulse{}_ns_per_m")


@cache
def hard_wall(kind):
    built = HardWall(kind, WallSettings(waves=24, breaking_share=0.5, seed=5))
    return run(built.case, record=built.frame).events, built.truth


def on_a_cell(time_s, force, noise=3.0, **gauges):
    channels = {"F": {"kind": "force", "unit": "N/m"}} | {name: {"kind": "runup", "unit": "m"} for name in gauges}
    force = force + np.random.default_rng(0).normal(0, noise, len(time_s))
    record = pd.DataFrame({"time_s": time_s, "F": force, **gauges})
    return run({"water": {"depth_m": 0.6}, "channels": channels}, record=record)


def train(shape, waves=8, rate_hz=500, period_s=2.0):
    """So many equal loads between 6 s of still water. `shape` takes the time since a wave began."""
    time_s = np.arange(round((12 + waves * period_s) * rate_hz)) / rate_hz
    return time_s, shape((time_s - 6) % period_s) * ((time_s >= 6) & (time_s < 6 + waves * period_s))


def sine(age_s):
    return 500 * np.sin(np.pi * age_s)


def impact(age_s):
    """It peaks 20 ms after the zero crossing, and its slow load at 0.5 s."""
    return sine(age_s) + np.interp(age_s, [0, 0.02, 0.06], [0, 3000, 0])


@pytest.mark.parametrize("kind", KINDS)
def test_each_wave_gives_one_event(kind):
    events, truth = hard_wall(kind)
    assert list(events["peak_time_s"]) == pytest.approx(list(truth["peak_time_s"]), abs=0.1)


@pytest.mark.parametrize("column", INTERVALS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_95_percent_intervals_hold_the_truth_85_times_in_100(kind, column):
    events, truth = hard_wall(kind)
    assert (
        truth[column.format("")].between(events[column.format("_low")], events[column.format("_high")]).mean() >= 0.85
    )


@pytest.mark.parametrize(
    "kind", ["air_pockets", "double_peaks", "drift_curved", "drift_one_end", "spikes_up", "spikes_all", "wall_ringing"]
)
def test_the_impacts_median_errors(kind):
    events, truth = hard_wall(kind)
    for column, limit in {PEAK: 0.01, RISE: 0.08, "k": 0.05, "quasi_static_force_n_per_m": 0.03}.items():
        assert np.median(errors(events, truth, column)[truth["is_impact"]]) <= limit, column


def test_thermal_shock_flags_the_impacts_zero_as_uncertain_and_a_clean_record_does_not():
    for kind, share in (("thermal", 1), ("clean", 0)):
        events, truth = hard_wall(kind)
        assert events["flags"][truth["is_impact"]].str.contains("zero_uncertain", na=False).median() == share


@pytest.mark.parametrize("ringing_hz", [6.3, 17])
def test_regular_waves_are_all_found_on_a_cell_that_rings_as_strongly_as_they_push(ringing_hz):
    time_s, force = train(sine, 20)
    events = on_a_cell(
        time_s, force + 500 * np.sin(2 * np.pi * ringing_hz * time_s) * (np.abs(time_s - 26) < 20)
    ).events
    assert list(events["peak_time_s"]) == pytest.approx(6.5 + 2 * np.arange(20), abs=1 / ringing_hz)
    assert set(events["load_type"]) == {"pulsating"}


def test_impacts_on_a_cell_that_rings_at_10_hz_give_one_event_a_wave():
    built, turning = wall(waves=16, noise_pa=0, rate_hz=500), 2 * np.pi * 10
    reading = lsim(([turning**2], [1, 2 * 0.02 * turning, turning**2]), built.pressure_pa[0], built.time_s)[1]
    events = on_a_cell(built.time_s, reading).events
    assert list(np.searchsorted(built.truth["start_time_s"], events["peak_time_s"])) == list(range(1, 17))


def test_a_pointed_crest_is_pulsating():
    events = on_a_cell(*train(lambda age_s: np.interp(age_s, [0, 0.33, 1, 1.5, 2], [0, 700, 0, -300, 0]))).events
    assert list(events["load_type"]) == ["pulsating"] * 8
    assert list(events["quasi_static_force_n_per_m"]) == pytest.approx([700] * 8, rel=0.02)


def test_a_knock_before_the_first_wave_is_no_event():
    time_s, force = train(sine)
    age_s = np.maximum(time_s - 2.5, 0)
    events = on_a_cell(time_s, force + 400 * np.exp(-age_s / 0.1) * np.sin(2 * np.pi * 30 * age_s)).events
    assert list(events["peak_time_s"]) == pytest.approx(6.5 + 2 * np.arange(8), abs=0.02)


def test_reversed_polarity_is_a_serious_finding_and_no_sign_is_flipped():
    built = wall(waves=10)
    record = pd.DataFrame({"time_s": built.time_s} | {name: -values for name, values in built.channels.items()})
    results = run({"water": {"depth_m": 0.6}, "channels": line()}, record=record)
    assert ("reversed_polarity", "serious") in [
        (each["code"], each["severity"]) for each in results.summary["findings"]
    ]
    assert results.loads["force_n_per_m"].min() == pytest.approx(-built.truth[PEAK].max(), rel=0.01)


def test_a_run_up_gauge_that_drops_out_falls_back_event_by_event():
    time_s, height_m = train(lambda age_s: 0.1 * np.sin(np.pi * (age_s - 0.2)))
    height_m[(time_s > 10.2) & (time_s < 11.5)], height_m[(time_s > 16) & (time_s < 18)] = np.nan, 0
    results, out = on_a_cell(*train(impact), R=height_m), np.isin(np.arange(8), [2, 5])
    assert list(flagged(results, "runup_missing")) == list(out)
    assert list(results.events["end_time_s"]) == pytest.approx(6 + 2 * np.arange(8) + np.where(out, 0.5, 0.7), abs=0.02)


def test_a_half_sine_has_its_whole_impulse_and_duration():
    events = on_a_cell(*train(sine)).events
    assert list(events["whole_impulse_ns_per_m"]) == pytest.approx([2 * 500 / np.pi] * 8, rel=0.005)
    assert list(events["load_duration_s"]) == pytest.approx([1] * 8, rel=0.01)


@pytest.mark.parametrize("missing", ["values", "rows"])
def test_a_gap_over_a_peak_leaves_it_without_an_upper_limit(missing):
    time_s, force = train(impact)
    gap = (time_s > 12.01) & (time_s < 12.04)
    results = on_a_cell(
        *((time_s, np.where(gap, np.nan, force)) if missing == "values" else (time_s[~gap], force[~gap]))
    )
    assert list(np.flatnonzero(results.events["peak_force_high_n_per_m"].isna())) == [3]
    assert list(np.flatnonzero(flagged(results, "gap"))) == [3]


def test_the_peak_time_at_20_khz_is_not_late():
    """The top bends four times as sharply before the peak as after it. The bias must stay under 1 % of the rise."""

    def lopsided(age_s):
        return (
            3000 * np.cos(np.pi / 2 * np.interp(age_s, [0, 0.02, 0.06], [-1, 0, 1])) ** 2
            + sine(age_s - 0.02) ** 3 / 500**2
        )

    events = on_a_cell(*train(lopsided, 12, 20_000), noise=10).events
    assert np.mean(events["peak_time_s"] - (6.02 + 2 * np.arange(12))) == pytest.approx(0, abs=0.0002)


def test_the_openfoam_walls_probes_give_the_solvers_own_force(sample_results):
    """The solver's force passes through neither the probes nor this project's rules."""
    solver_events = runpy.run_path(CHECKOUT / "benchmarks/solver_force.py")["solver_events"]
    impacts = sample_results["openfoam_wall"].events.query("load_type == 'impact'")
    assert len(impacts) >= 20
    solver = solver_events(impacts["peak_time_s"])
    for column, limit in {PEAK: 0.03, RISE: 0.05, IMPULSE: 0.05}.items():
        assert np.median(errors(impacts, solver, column)) <= limit, column


def test_a_chance_likeness_in_a_short_record_with_pauses_merges_no_waves(tmp_path):
    assert len(analyse_wall(tmp_path, wall(waves=8, still_s=3, trough=0, pause_s=6)).events) == 8
