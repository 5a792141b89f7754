"""Each cross-check on synthetic records that were built to pass or to fail it, and on synthetic parts of a run."""

import re

import numpy as np
import pandas as pd
import pytest
from comparison.studies import NAN, Stub, channel, near, signals

from flumeloads.pipeline import run
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.comparison.checks import cross_check
from flumeloads.pipeline.comparison.tables import COMPARISON
from flumeloads.pipeline.synthetic import WallTest
from flumeloads.pipeline.synthetic.hard_walls import HardWall
from flumeloads.pipeline.synthetic.settings import WallSettings

TIME_S = np.arange(4.0)


def checked(rows=(), log=None, *, peaks_s=(), sensors=None, site=None, waves=None, **parts):
    """The one check that the given parts allow, if any. It is a finding exactly where it does not hold."""
    gauges = pd.DataFrame(columns=["channel", "significant_height_m", "hm0_m", "wave_count"], dtype=float)
    calm = {
        "gauges": gauges,
        "summary": {"reflection_coefficient": None, "peak_period_s": None},
        "waves": None,
        "incident": None,
    }
    measurement = Stub(
        site=Stub(**{"wet": True, "density_kg_m3": 1000.0, "structure": Stub(width_m=None)} | (site or {})),
        waves=Stub(**calm | (waves or {})),
        events=Stub(table=pd.DataFrame({"peak_time_s": peaks_s}), sensors=sensors or Stub(rows=[], z_m=[])),
        **{"signals": signals(TIME_S, channel("elevation", 0)), "loads": None, "record": Stub(sources=[])} | parts,
    )
    found = cross_check(measurement, from_rows(list(rows), COMPARISON), None, log := log or Log())
    assert [finding.code for finding in log.findings] == [each["check"] for each in found if not each["held"]]
    assert len(found) <= 1
    return Stub(**found[0]) if found else None


def cleaned(low=0, high=100, *steps, raw=(0, 100)):
    """Beside a channel that cleaning left alone."""
    channels = channel("pressure", [5, 6, 7, 8], "Q"), channel("pressure", [low, high, NAN, (low + high) / 2], "P")
    return checked(log=Log(steps=list(steps)), signals=signals(TIME_S, *channels, raw_range=np.array([(5, 8), raw])))


@pytest.mark.parametrize(("low", "high", "held"), [(0, 100, True), (0, 95, True), (0, 85, False), (15, 100, False)])
def test_an_extreme_that_cleaning_moved_by_a_tenth_of_the_range_is_serious(low, high, held):
    found = cleaned(low, high)
    assert (found.check, found.figure, found.held) == near(("extremes_unexplained", (100 - high + low) / 100, held))


def spike(value, name="P"):
    return {"step": "spikes", "removed": [{"channel": name, "value": value}]}


@pytest.mark.parametrize(
    ("steps", "figure"),
    [
        ([{"step": "zero", "offsets": {"P": 8}, "ranges": {"P": 3}}], 0.19),
        ([{"step": "zero", "offsets": {}, "ranges": {}}], 0.3),
        ([{"step": "hum", "amplitudes": {"P": [3, 1]}}], 0.26),
        ([{"step": "hum", "amplitudes": {"P": [50], "Q": [1]}}], 0),
        ([{"step": "hum", "amplitudes": {"P": [1]}}, {"step": "zero", "offsets": {"P": 0}, "ranges": {"P": 3}}], 0.26),
        ([spike(98)], 0.1),
        ([spike(70)], 0.3),
        ([spike(100, "Q")], 0.3),
        ([spike(100), spike(0)], 0),
        ([{"step": "dead", "channel": "P"}], 0),
        ([{"step": "stuck", "channel": "P"}], 0),
        ([{"step": "stuck", "channel": "Q"}], 0.3),
        ([{"step": "low_pass"}], 0),
        ([{"step": "gaps", "channel": "P"}], 0.3),
    ],
)
def test_a_listed_step_explains_its_offset_its_drift_its_hum_and_the_values_it_replaced(steps, figure):
    """The lowest value has fallen by 10, and the highest by 30."""
    assert cleaned(-10, 70, *steps).figure == near(figure)


def test_a_flat_or_empty_channel_is_not_checked_but_a_small_one_is():
    assert cleaned(raw=(3, 3)).figure == cleaned(NAN, NAN).figure == 0
    assert cleaned(0.25, 0.625, raw=(0.25, 0.75)).figure == 0.25


def lined(*crests_pa, z_m=None, angles=None, noise=0.0, repeats=3):
    slow_pa = np.array(crests_pa * repeats, float)
    count = slow_pa.shape[1]
    channels = [
        channel("pressure", 0, f"P{n}", z_m=0, angle_deg=angle) for n, angle in enumerate(angles or [None] * count, 1)
    ]
    sensors = Stub(rows=range(1, count + 1), z_m=np.array(z_m or -np.arange(count, 0, -1.0)), quasi_static_pa=slow_pa)
    sensors.noise = np.broadcast_to(noise, count)
    return checked(sensors=sensors, signals=signals(TIME_S, channel("elevation", 0), *channels))


@pytest.mark.parametrize(
    ("own_pa", "figure", "held"),
    [(50, 0.5, False), (90, 0.9, True), (150, 1, True), (230, 1.15, True), (400, 2, False), (0, 0, False)],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_sensor_reads_about_what_its_neighbours_allow(own_pa, figure, held, order):
    found = lined([100, own_pa, 200][::order])
    assert (found.check, found.figure, found.held) == near(("sensor_against_neighbours", figure, held))
    words = "lies between" if figure == 1 else f"P2 reads {figure:.2f} times what P1 and P3 allow"
    assert words in found.message


def test_above_still_water_the_neighbours_are_brought_to_the_sensors_height():
    """Under a hydrostatic crest of 0.5 m, a sensor at 0.1 m has ρ g × 0.4 m."""
    assert lined([4905, 1.2 * 3924, 1962], z_m=[-0.2, 0.1, 0.3]).figure == near(1.2)


def test_neighbours_that_allow_no_pressure_are_no_measure():
    assert lined([981, 50, 100], z_m=[0, 0.1, 0.2]) is None
    assert lined([0.1, 0.2, 0.1]).figure == near(2)


@pytest.mark.parametrize(("others_pa", "figure"), [([100, 50, 100], 0.5), ([100, 80, 100], 1.41)])
def test_the_sensor_furthest_off_is_named_and_each_angle_is_its_own_line(others_pa, figure):
    assert lined(np.ravel([[100, 141, 100], others_pa], "F"), angles=[0, 90] * 3).figure == near(figure)


def test_spray_on_the_highest_sensor_is_no_measure():
    assert lined([100, 100, 1]) is None and lined([100, 100, 50], noise=20) is None


def heights(*significant_m, count=10):
    names = [f"G{n}" for n in range(len(significant_m))]
    columns = {"channel": names, "significant_height_m": significant_m, "hm0_m": 2.0, "wave_count": count}
    return checked(waves={"gauges": pd.DataFrame(columns)})


@pytest.mark.parametrize(("ratio", "held"), [(0.599, False), (0.6, True), (1.25, True), (1.251, False)])
def test_the_highest_third_is_0_6_to_1_25_times_hm0_at_the_gauge_furthest_off(ratio, held):
    found = heights(NAN, 2 * 0.61, 2 * ratio, 2 * 1.24)
    assert (found.check, found.figure, found.held) == ("heights_against_spectrum", ratio, held)
    assert "the gauge G2" in found.message


@pytest.mark.parametrize(("reflection", "held"), [(0, True), (1.1, True), (1.101, False)])
def test_the_reflection_is_up_to_1_1(reflection, held):
    found = checked(waves={"summary": {"reflection_coefficient": reflection, "peak_period_s": None}})
    assert (found.check, found.figure, found.held) == ("reflection_over_one", reflection, held)


def row(ratio, in_range=True, quantity="force_n", method="morison"):
    return {"method": method, "quantity": quantity, "count": 1, "ratio": ratio, "in_range": in_range}


@pytest.mark.parametrize(("ratio", "held"), [(0.0999, False), (0.1, True), (10, True), (10.1, False)])
def test_the_ratio_furthest_off_is_0_1_to_10(ratio, held):
    found = checked([row(9), row(ratio, method="wienke"), row(0.11)])
    assert (found.check, found.figure, found.held) == ("ratio_implausible", ratio, held)
    assert found.message == f"The measured force_n is {ratio} times that of wienke."


def test_local_pressures_are_left_out_and_a_method_out_of_range_counts_only_if_none_is_in_it():
    assert checked([row(50, quantity="pressure_pa"), row(0), row(-50), row(NAN)]) is None
    assert (checked([row(50, False), row(2)]).figure, checked([row(50, False), row(2, False)]).figure) == (2, 50)


def test_a_method_for_waves_of_all_types_counts_only_if_there_is_no_other():
    for_all = row(50) | {"events": "waves of all types"}
    assert (checked([for_all, row(2)]).figure, checked([for_all]).figure) == (2, 50)


def test_a_finding_has_the_message_and_the_advice_and_is_not_raised_twice():
    found = checked([row(50)], log := Log())
    checked([row(60)], log)
    assert log.warnings == [f"{found.message} {found.advice}"]


RECORD_S = np.arange(0, 90, 0.01)
REGULAR = np.sin(2 * np.pi * RECORD_S / 1.5)
FORCE, GAUGE = {"kind": "force", "unit": "N/m"}, {"kind": "elevation", "unit": "m", "x_m": 0}


def sea(seed):
    """Pierson and Moskowitz's spectrum, with a peak period of 1.5 s and a standard deviation of 1."""
    ratios = np.linspace(0.5, 3, 250)
    phases = 2 * np.pi * (np.outer(RECORD_S, ratios / 1.5) + np.random.default_rng(seed).random(250))
    surface = np.cos(phases) @ np.sqrt(ratios**-5 * np.exp(-1.25 * ratios**-4))
    return surface / surface.std()


def serious(columns, channels=None, time_s=RECORD_S, **tables):
    """The serious findings of a wall in 0.6 m of water, by their code. `F` is a force, and `G` a gauge at the wall."""
    noise = np.random.default_rng(0).normal(0, 0.002, (len(columns), len(time_s)))
    columns = {name: values + each * values.std() for (name, values), each in zip(columns.items(), noise, strict=True)}
    channels = {name: ({"F": FORCE, "G": GAUGE} | (channels or {}))[name] for name in columns}
    case = {"water": {"depth_m": 0.6}, "channels": channels} | tables
    findings = run(case, record=pd.DataFrame({"time": time_s} | columns)).summary["findings"]
    return {finding["code"]: finding["message"] for finding in findings if finding["severity"] == "serious"}


@pytest.mark.parametrize(("period_s", "differs"), [(1.45, False), (1.8, True), (1.2, True), (6.7, True)])
def test_regular_loads_must_come_at_the_cases_period(period_s, differs):
    assert ("period_differs" in serious({"F": 200 * REGULAR}, waves={"period_s": period_s})) == differs


@pytest.mark.parametrize("seed", range(3))
def test_the_loads_of_a_sea_may_have_its_peak_period_or_its_mean_period_but_no_other(seed):
    columns = {"F": 100 * sea(seed), "G": 0.025 * sea(seed)}
    assert serious(columns, waves={"period_s": 1.5}) == serious(columns, waves={"period_s": 1.15}) == {}
    assert "period_differs" in serious(columns, waves={"period_s": 2.5})


def test_loads_that_come_at_another_period_than_the_gauges_waves_are_serious():
    found = serious({"F": 200 * REGULAR, "G": 0.05 * np.sin(2 * np.pi * RECORD_S / 1.2)})
    assert "the gauges' peak period is 1.2 s" in found["period_differs"]


@pytest.mark.parametrize("waves", [4, 19])
@pytest.mark.parametrize(("name", "depth_m"), [("F", 0.6), ("F", 0), ("G", 0.6)])
def test_time_in_milliseconds_is_named(waves, name, depth_m):
    own = slice(150 * waves)
    values = {"F": 200 * np.maximum(REGULAR, -depth_m), "G": 0.05 * REGULAR}[name][own]
    case = {"waves": {"period_s": 1.5}, "water": {"depth_m": depth_m}}
    assert 'time_unit = "ms"' in serious({name: values}, time_s=1000 * RECORD_S[own], **case)["period_differs"]
    assert "period_differs" not in serious({name: values}, time_s=RECORD_S[own], **case)


def test_a_sensor_that_only_the_highest_waves_reach_raises_nothing():
    surface_m = 0.025 * sea(0)
    columns = {name: 9810 * np.maximum(surface_m - z_m, 0) for name, z_m in (("P", 0.035), ("Q", 0.045))}
    channels = {
        "P": {"kind": "pressure", "unit": "Pa", "z_m": 0.035},
        "Q": {"kind": "pressure", "unit": "Pa", "z_m": 0.045},
    }
    found = serious(columns | {"G": surface_m}, channels, waves={"period_s": 1.5})
    assert not {"period_differs", "events_against_waves"} & set(found)


@pytest.mark.parametrize("gauged", [False, True])
@pytest.mark.parametrize(("every", "lost"), [(5, True), (30, False)])
def test_over_a_tenth_of_the_waves_without_an_event_is_serious(gauged, every, lost):
    """One wave in so many is lower, and stays under the case's threshold."""
    waves = REGULAR * np.where(RECORD_S // 1.5 % every, 1, 0.8)
    found = serious({"F": 200 * waves} | ({"G": 0.05 * waves} if gauged else {}), analysis={"threshold": 180})
    assert ("events_against_waves" in found) == lost


@pytest.mark.parametrize(("ratio", "differs"), [(0.83, True), (0.95, False), (1.05, False), (1.18, True)])
def test_pressures_and_load_cells_that_differ_by_a_tenth_are_serious(ratio, differs):
    channels = {f"P{n}": {"kind": "pressure", "unit": "Pa", "z_m": -0.1 * n} for n in range(7)}
    columns = dict.fromkeys(channels, 300 * REGULAR) | {"F": 0.6 * 300 * REGULAR / ratio}
    assert ("force_against_pressures" in serious(columns, channels)) == differs


@pytest.mark.parametrize(("mode", "spoilt"), [((35.0, 0.03, 1.0), True), ((150.0, 0.03, 1.0), False)])
def test_a_load_cell_that_raises_the_largest_peak_by_a_tenth_is_serious(mode, spoilt):
    wall = HardWall("load_cell", WallSettings(waves=10, breaking_share=0.5, seed=5), (mode,))
    results = run(wall.case, record=wall.frame)
    raised = results.events["peak_force_n_per_m"].max() / wall.applied_truth["peak_force_n_per_m"].max()
    assert any(each["code"] == "ringing_in_peak" for each in results.summary["findings"]) == (raised > 1.1) == spoilt


@pytest.mark.parametrize(
    ("right", "wrong", "code"),
    [
        (r'(kind = "pressure".*) }', r"\1, gain = 0.1 }", "ratio_implausible"),
        (r"(WG2 = .*) }", r"\1, gain = 0.1 }", "gauges_disagree"),
        (r"z_m = 0.1,", "z_m = 1.0,", "sensor_against_neighbours"),
    ],
)
def test_a_digit_that_slipped_in_a_gain_or_a_height_is_serious(tmp_path, right, wrong, code):
    case = WallTest(waves=24).write(tmp_path)
    case.write_text(re.sub(right, wrong, case.read_text("utf-8")), "utf-8")
    assert (code, "serious") in [(each["code"], each["severity"]) for each in run(case).summary["findings"]]
