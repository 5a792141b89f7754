"""Synthetic waves, 12 m long in 3 m of water, followed past a pier at x = 10 m. They travel 0.25 m in a sample."""

import numpy as np
import pytest
from comparison.studies import (
    NAN,
    Stub,
    channel,
    event,
    event_table,
    lacks,
    loads,
    near,
    period_of,
    setting,
    signals,
    study,
    warns,
)

from flumeloads.pipeline.comparison.analyses import breaking
from flumeloads.pipeline.comparison.analyses.breaking import (
    _breaks,
    _crests,
    _follow,
    _front_steepness,
    _stations,
    _travel,
    track_breaking,
)
from flumeloads.pipeline.records.store.samples import TIME

PERIOD_S = period_of(12)
STEP_S = PERIOD_S / 48
TIME_S = np.arange(8 * 48) * STEP_S


def age(x_m):
    """In periods. The crest of wave n, counted from 0, passes at n + 1.5."""
    return TIME_S / PERIOD_S - (x_m - 10) / 12


def gauge(x_m, name=None):
    elevation = 0.05 * np.sin(2 * np.pi * (np.clip(age(x_m), 1.25, 6.25) - 0.25))
    return channel("elevation", elevation, name or str(x_m), x_m)


def flume(flagged, *, from_swash=True, gauges=None, diameter_m=0.4, more=None, depths=None, **columns):
    """`flagged` holds the waves that SWASH flags at each position. The fifth wave is excluded."""
    points = [Stub(name=str(x_m), depth_m=(depths or {}).get(x_m, 3.0), breaking=str(x_m)) for x_m in flagged]
    block = {str(x): np.isin(np.floor(age(x) - 1), ns) & (np.abs(age(x) % 1 - 0.45) < 0.1) for x, ns in flagged.items()}
    return study(
        event_table(5, **{"excluded": [False] * 4 + [True], "crest_m": 0.5} | columns),
        setting({"kind": "pile", "diameter_m": diameter_m}, from_swash=from_swash),
        each=[event(first_time_s=(n + 1.3) * PERIOD_S, last_time_s=(n + 1.7) * PERIOD_S) for n in range(5)],
        signals=signals(TIME_S, *(map(gauge, flagged) if gauges is None else gauges)),
        record=Stub(swash=Stub(points=points), blocks=lambda _: [{TIME: TIME_S} | block]),
        loads=loads(TIME_S, period_s=PERIOD_S),
        **more or {},
    )


def test_each_wave_breaks_where_it_is_first_flagged_and_at_the_pier_if_it_is_flagged_there():
    """The slam is Mendes and Fonseca's eq. 2."""
    found = track_breaking(given := flume({13: [2], 4: [0, 1], 10: [1, 4], 1: [], 17: [1, 2]}))
    columns, slam_pa = found.event_columns, 3.14 * 9810 * 3.5
    assert columns["breaking"].tolist() == ["seaward", "at_pier", "landward", "unbroken", None]
    assert columns["breaking_x_m"] == near([4, 4, 13, NAN, NAN])
    assert columns["wienke_pressure_pa"] == near([NAN, slam_pa, NAN, NAN, NAN])
    assert columns["wienke_force_n"][1] == near(slam_pa * 0.4 * 0.46 * 0.5)
    counts = {1: (0, 0), 4: (2, 2), 10: (1, 0), 13: (1, 1), 17: (2, 0)}
    rows = [[x_m, (x_m - 10) / 12 * PERIOD_S, NAN if x_m == 10 else 1, 4, *both] for x_m, both in counts.items()]
    assert found.tables["breaking"].drop(columns=["channel", "criterion"]).to_numpy() == near(np.array(rows))
    names = ("criterion", "waves", "at_pier", "seaward", "landward", "unbroken")
    assert [found.summary[name] for name in names] == ["swash_flag", 4, 1, 1, 1, 1]
    assert given.log.warnings == []


@pytest.mark.parametrize(("x_m", "abreast"), [(9.401, True), (9.399, False), (10.599, True), (10.601, False)])
def test_a_gauge_within_a_twentieth_of_a_wavelength_speaks_for_the_pier_and_so_does_a_spike(x_m, abreast):
    found = track_breaking(flume({x_m: [0]}, from_swash=False, impulsive=[False, True, False, False, True]))
    elsewhere = "seaward" if x_m < 10 else "landward"
    assert found.event_columns["breaking"][:3].tolist() == ["at_pier" if abreast else elsewhere, "at_pier", "unbroken"]
    assert found.event_columns["breaking_x_m"] == near([x_m, min(x_m, 10) if abreast else 10, NAN, NAN, NAN])
    row = found.tables["breaking"].iloc[0]
    assert (row["breaking"], row["travel_time_s"]) == near((1 + abreast, (x_m - 10) / 12 * PERIOD_S))


def test_a_simulation_needs_the_level_at_the_pier_and_its_spikes_are_no_breakers():
    assert lacks("level at the pile", track_breaking, flume({9: []}))
    assert track_breaking(flume({10: []}, impulsive=True)).summary["unbroken"] == 4
    assert not lacks("working gauges", track_breaking, flume({}, gauges=[channel("elevation", 0, x_m=10)]))


def test_a_slam_needs_a_crest_and_its_force_a_diameter():
    columns = track_breaking(flume({10: [0, 1, 2]}, diameter_m=None, crest_m=[0, -0.1, 0.5, 1, 1])).event_columns
    assert np.isfinite(columns["wienke_pressure_pa"]).tolist() == [False, False, True, False, False]
    assert np.isnan(columns["wienke_force_n"]).all()


def test_there_is_one_working_wet_gauge_at_each_position_and_the_piers_own_comes_first():
    gauges = [gauge(10, "A"), gauge(77, "B"), channel("elevation", 0, x_m=2), channel("elevation", TIME_S)]
    gauges += [gauge(20), gauge(21), gauge(4), gauge(4, "twin"), gauge(6, "laboratory"), gauge(15)]
    site = {"swash_point": Stub(name="B"), "gauge_depth_m": 5.0}
    given = flume(dict.fromkeys((4, 15, 20), ()), gauges=gauges, depths={4: 4, 15: 0.5, 20: -0.1}, more={"site": site})
    assert [(one.name, one.x_m, one.depth_m, one.criterion) for one in _stations(given)] == [
        ("4", 4, 4, "swash_flag"),
        ("laboratory", 6, 5, "front_steepness"),
        ("B", 10, 3, "front_steepness"),
        ("15", 15, 0.5, "swash_flag"),
        ("21", 21, 5, "front_steepness"),
    ]


@pytest.mark.parametrize(("limit", "spells"), [(0.99, 1), (1.01, 0)])
def test_without_a_flag_a_front_breaks_from_the_cases_steepness(limit, spells):
    front = channel("elevation", np.interp(np.arange(384), [100, 104], [0, 0.001]), x_m=4)
    (station,) = _stations(flume({}, gauges=[front], more={"options": {"breaking_steepness": limit * 0.001}}))
    assert len(station.breaking_s) == spells


def test_the_steepness_is_the_rate_of_rise_over_the_celerity_at_the_depth_under_it():
    """So long a wave travels at √(g (d + η))."""
    time_s = np.arange(18) / 2
    elevation = time_s - 2.6
    assert _front_steepness(time_s, elevation, 3.0, 200) == near(1 / np.sqrt(9.81 * (3 + elevation)), 1e-3)


def station(x_m, elevation_m=None, depth_m=None):
    return Stub(x_m=x_m, elevation_m=elevation_m, depth_m=depth_m)


def ripple(sample, length=600):
    return np.diff(np.arange(length + 1) == sample) * np.where(np.arange(length) < sample, 1.0, -1)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("lag", "found"), [(-10, False), (70, True), (125, True), (280, False)])
def test_a_travel_time_is_found_near_that_of_linear_theory(way, lag, found):
    pair = station(1, 7 + ripple(300)), station(1 + 6 * way, 3 * ripple(300 + way * lag) - 2)
    assert _travel(*pair, 3.0, 0.02, 4.0) == near((way * lag * 0.02, 1) if found else (way * 2, 0))


@pytest.mark.parametrize(("length", "size", "travel"), [(140, 1, (2, 0)), (300, 1, (1.8, 1)), (300, 0, (2, 0))])
def test_a_still_gauge_or_too_short_a_record_leaves_linear_theorys_lag(length, size, travel):
    pair = station(1, ripple(10, length)), station(7, size * ripple(100, length))
    assert _travel(*pair, 3.0, 0.02, 4.0) == near(travel)


@pytest.mark.parametrize(
    ("bins", "correlation", "depths", "metres_a_sample"),
    [
        (11, 0.5, (None, None), 3 / 11),
        (11, 0.9, (2.0, None), 3 / 11),
        (10, 0.9, (None, None), 0.25),
        (11, 0.49, (None, 2.0), 0.25),
        (11, 0.9, (1.0, 5.0), 0.25),
    ],
)
def test_the_celerity_is_that_of_the_mean_depth_else_of_the_last_well_timed_stretch(
    monkeypatch, bins, correlation, depths, metres_a_sample
):
    celerities = []
    monkeypatch.setattr(breaking, "_travel", lambda *given: celerities.append(given[2]) or (bins * STEP_S, correlation))
    stations = [station(x_m, TIME_S, depth_m) for x_m, depth_m in zip((10, 13, 20), (None, *depths), strict=True)]
    _follow(flume({10: []}), stations, 0)
    assert celerities == near([0.25 / STEP_S, metres_a_sample / STEP_S])


def test_a_crest_outside_the_record_is_unknown():
    windows = np.array([[-3, -2], [0.5, 1.5], [1.5, 9], [8, 9], [NAN, NAN]])
    assert _crests(np.arange(5.0), np.array([9.0, 1, 2, 3, 2]), windows) == near([NAN, 1, 3, NAN, NAN])


@pytest.mark.parametrize(("middle_s", "wave"), [(7, None), (10, 2), (11.5, 2), (12.5, 0), (15, 0), (17, None)])
def test_breaking_belongs_to_the_nearest_crest_within_half_a_period(middle_s, wave):
    interval, crest_s = middle_s + np.array([[-1, 1]]), np.array([13.5, NAN, 10.5, 30])
    assert _breaks(interval, crest_s, 5.0).tolist() == [n == wave for n in range(4)]
    assert not _breaks(interval, np.array([NAN]), 5.0).any()


def test_a_gauge_that_shows_other_waves_is_warned_of():
    stranger = channel("elevation", np.random.default_rng(0).normal(0, 0.05, len(TIME_S)), "13", 13)
    track_breaking(given := flume({10: [], 13: []}, gauges=[gauge(10), stranger]))
    assert warns(given, "The waves at 13 resemble")


@pytest.mark.parametrize(("leaning", "counts"), [(1, False), (2, True)])
def test_a_front_counts_only_if_it_is_steeper_than_the_waves_back(leaning, counts):
    elevation = np.interp(np.arange(384), [98, 102, 120, 124], [0, leaning, leaning, leaning - 1]) / 1000
    assert _front_steepness(TIME_S, elevation, 3.0, PERIOD_S)[100] == near(counts * leaning / 1000, 2e-3)
