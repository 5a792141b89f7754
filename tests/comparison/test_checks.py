"""Each cross-check on both sides of the limits in docs/reference/findings.md, on synthetic parts of a run."""

import numpy as np
import pandas as pd
import pytest
from comparison.studies import NAN, Stub, channel, loads, near, signals

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.comparison.checks import cross_check
from flumeloads.pipeline.comparison.tables import COMPARISON

TIME_S = np.arange(4.0)


def checked(rows=(), log=None, *, peaks_s=(), sensors=None, site=None, waves=None, **parts):
    """The one check that the given parts allow, if any. It is a finding exactly where it does not hold."""
    gauges = pd.DataFrame(columns=["channel", "significant_height_m", "hm0_m", "wave_count"], dtype=float)
    calm = {"gauges": gauges, "summary": {"reflection_coefficient": None}, "waves": None, "incident": None}
    measurement = Stub(
        site=Stub(**{"wet": True, "density_kg_m3": 1000.0, "structure": Stub(width_m=None)} | (site or {})),
        waves=Stub(**calm | (waves or {})),
        events=Stub(table=pd.DataFrame({"peak_time_s": peaks_s}), sensors=sensors or Stub(rows=[], z_m=[])),
        **{"signals": signals(TIME_S, channel("elevation", 0)), "loads": None, "record": Stub(sources=[])} | parts,
    )
    found = cross_check(measurement, from_rows(list(rows), COMPARISON), log := log or Log())
    assert [finding.code for finding in log.findings] == [each["check"] for each in found if not each["held"]]
    assert len(found) <= 1
    return Stub(**found[0]) if found else None


def cleaned(low=0, high=100, *steps, raw=(0, 100)):
    """Beside a channel that cleaning left alone."""
    channels = channel("pressure", [5, 6, 7, 8], "Q"), channel("pressure", [low, high, NAN, (low + high) / 2], "P")
    return checked(log=Log(steps=list(steps)), signals=signals(TIME_S, *channels, raw_range=np.array([(5, 8), raw])))


@pytest.mark.parametrize(
    ("low", "high", "figure"), [(0, 100, 0), (0, 98, 0.02), (0, 97.9, 0.021), (-2, 101, 0.02), (2.1, 100, 0.021)]
)
def test_cleaning_may_move_an_extreme_by_two_percent_of_the_range(low, high, figure):
    found = cleaned(low, high)
    assert (found.check, found.figure, found.held) == near(("extremes_unexplained", figure, figure <= 0.02))
    assert not figure or f"of P by {figure:.1%}" in found.message


def spike(value, name="P"):
    return {"step": "spikes", "removed": [{"channel": name, "value": value}]}


@pytest.mark.parametrize(
    ("steps", "figure"),
    [
        ([{"step": "zero", "offsets": {"P": 8}, "ranges": {"P": 3}}], 0.19),
        ([{"step": "zero", "offsets": {}, "ranges": {}}], 0.3),
        ([{"step": "hum", "amplitudes": {"P": [3, 1]}}], 0.22),
        ([{"step": "hum", "amplitudes": {"P": [50], "Q": [1]}}], 0),
        ([{"step": "hum", "amplitudes": {"P": [1]}}, {"step": "zero", "offsets": {"P": 0}, "ranges": {"P": 3}}], 0.25),
        ([spike(98)], 0.1),
        ([spike(97.9)], 0.3),
        ([spike(100, "Q")], 0.3),
        ([spike(100), spike(0)], 0),
        ([{"step": "dead", "channel": "P"}], 0),
        ([{"step": "stuck", "channel": "P"}], 0),
        ([{"step": "stuck", "channel": "Q"}], 0.3),
        ([{"step": "low_pass"}], 0),
        ([{"step": "gaps", "channel": "P"}], 0.3),
    ],
)
def test_a_listed_step_explains_its_offset_its_drift_twice_its_hum_and_the_values_it_replaced(steps, figure):
    """The lowest value has fallen by 10, and the highest by 30."""
    assert cleaned(-10, 70, *steps).figure == near(figure)


def test_a_flat_or_empty_channel_is_not_checked_but_a_small_one_is():
    assert cleaned(raw=(3, 3)).figure == cleaned(NAN, NAN).figure == 0
    assert cleaned(0.25, 0.625, raw=(0.25, 0.75)).figure == 0.25


def gauged(peaks_s, count=10, known_s=np.inf, recorded_s=(-99, 999), **parts):
    """Active waves whose crests pass every 2 s from t = 10 s, and one more that is not active."""
    crests = pd.DataFrame({"crest_time_s": 10 + 2.0 * np.arange(count + 1), "active": np.arange(count + 1) < count})
    incident = {"time_s": np.arange(300.0), "elevation_m": np.where(np.arange(300) <= known_s, 0, NAN)}
    waves = {"waves": crests, "incident": incident, "period_s": 2.0} | parts.pop("waves", {})
    return checked(peaks_s=peaks_s, waves=waves, loads=loads(recorded_s, quasi_static_bins=1), **parts)


@pytest.mark.parametrize(("events", "held"), [(69, False), (70, True), (130, True), (131, False)])
def test_the_events_are_0_7_to_1_3_times_the_waves_that_the_gauges_count(events, held):
    found = gauged(np.linspace(10, 200, events), 100)
    assert (found.check, found.figure, found.held) == ("events_against_waves", events / 100, held)
    assert found.message == f"There are {events} events, and the gauges show 100 waves."


@pytest.mark.parametrize(("peak_s", "events"), [(9, 0), (9.01, 1), (28.99, 1), (29, 0)])
def test_an_event_counts_within_half_a_period_of_the_first_and_the_last_active_crest(peak_s, events):
    assert gauged([peak_s]).figure == events / 10


def test_a_wave_that_arrives_after_the_record_ends_is_not_counted():
    assert "show 10 waves" in gauged([], count=14, recorded_s=(-99, 28)).message


def test_an_event_does_not_count_where_the_incident_wave_is_unknown():
    assert gauged([12, 14, 22], known_s=20).figure == 0.2


def test_the_gauges_count_only_ten_or_more_waves_that_they_bring_to_a_wet_structure():
    assert gauged([12], 9) is gauged([12], waves={"incident": None}) is gauged([12], site={"wet": False}) is None


def swinging(events, cycle=(-1, 1), count=10, bins=1):
    slow = 50 + np.tile(np.array(cycle, float), count)
    return checked(peaks_s=np.arange(events), loads=loads(quasi_static=slow, quasi_static_bins=bins))


@pytest.mark.parametrize(("events", "held"), [(69, False), (70, True), (900, True)])
def test_without_gauges_the_events_are_at_least_0_7_of_the_loads_own_swings(events, held):
    found = swinging(events, count=100)
    assert (found.figure, found.held) == (events / 100, held) and "the load swings through 100 waves" in found.message


def test_under_ten_swings_are_not_counted():
    assert swinging(5, count=9) is None and swinging(5, count=10).figure == 0.5


@pytest.mark.parametrize(("small", "swings"), [(0.37, 10), (0.39, 20)])
def test_a_swing_passes_half_the_standard_deviation_to_either_side(small, swings):
    """σ² = (1 + s²) / 2, so s = σ / 2 at 1 / √7 = 0.378."""
    assert swinging(10, (-1, -1, 1, 1, -small, -small, small, small)).figure == 10 / swings


def weighed(cells, pressures=(1, 2, 4, 8), **more):
    other = Stub(read=lambda *_: np.array([np.broadcast_to(cells, 4)], float), integrates_pressures=False)
    usual = {"spikes": np.zeros(4, bool), "quasi_static_bins": 1, "rule": Stub(beside={"other": other})}
    return checked(loads=loads(TIME_S, pressures, **usual | more))


@pytest.mark.parametrize(("pressures", "held"), [(74.9, False), (75, True), (133, True), (133.1, False)])
def test_the_pressures_give_0_75_to_1_33_times_the_force_channels(pressures, held):
    found = weighed(100, pressures=pressures)
    assert (found.check, found.figure, found.held) == near(("force_against_pressures", pressures / 100, held))


def test_the_factor_is_that_of_least_squares_outside_the_spikes_and_gaps():
    found = weighed([1, 2, NAN, 8], pressures=[3, 1, 4, 99], spikes=TIME_S == 3)
    assert found.figure == near((3 + 2) / (1 + 4))


def test_the_force_is_checked_only_where_both_kinds_of_sensor_give_it():
    assert weighed(1, rule=Stub(beside={})) is None and weighed(0) is None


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
    [(69.9, 0.699, False), (70, 0.7, True), (150, 1, True), (280, 1.4, True), (280.2, 1.401, False), (0, 0, False)],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_sensor_reads_0_7_to_1_4_times_what_its_neighbours_allow(own_pa, figure, held, order):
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


@pytest.mark.parametrize(("others_pa", "figure"), [([100, 69, 100], 0.69), ([100, 70.5, 100], 1.41)])
def test_the_sensor_furthest_past_its_limit_is_named_and_each_angle_is_its_own_line(others_pa, figure):
    assert lined(np.ravel([[100, 141, 100], others_pa], "F"), angles=[0, 90] * 3).figure == near(figure)


@pytest.mark.parametrize(
    ("third_pa", "noise", "covered"),
    [([100, 100, 5], 0, False), ([100, 100, 5.1], 0, True), ([100, NAN, 100], 0, False)]
    + [([100, 100, upper_pa], [99, 99, 2], upper_pa > 12) for upper_pa in (12, 12.1)],
)
def test_three_crests_must_put_over_six_sigma_and_a_twentieth_of_the_lowest_on_the_highest(third_pa, noise, covered):
    assert (lined([100] * 3, [100] * 3, third_pa, noise=noise, repeats=1) is not None) == covered


def heights(*significant_m, count=10):
    names = [f"G{n}" for n in range(len(significant_m))]
    columns = {"channel": names, "significant_height_m": significant_m, "hm0_m": 2.0, "wave_count": count}
    return checked(waves={"gauges": pd.DataFrame(columns)})


@pytest.mark.parametrize(("ratio", "held"), [(0.599, False), (0.6, True), (1.25, True), (1.251, False)])
def test_the_highest_third_is_0_6_to_1_25_times_hm0_at_the_gauge_furthest_off(ratio, held):
    found = heights(NAN, 2 * 0.61, 2 * ratio, 2 * 1.24)
    assert (found.check, found.figure, found.held) == ("heights_against_spectrum", ratio, held)
    assert "the gauge G2" in found.message


def test_a_gauge_with_under_ten_waves_is_not_checked():
    assert heights(9, count=9) is None


@pytest.mark.parametrize(("reflection", "held"), [(0, True), (1.1, True), (1.101, False)])
def test_the_reflection_is_up_to_1_1(reflection, held):
    found = checked(waves={"summary": {"reflection_coefficient": reflection}})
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
