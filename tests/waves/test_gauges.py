"""What the wave analysis is handed, from synthetic channels that hold a sine of 2 s."""

import inspect

import numpy as np
import pytest

from flumeloads.pipeline.case.schema import Structure, Waves
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.signals.timeline import Timeline
from flumeloads.pipeline.waves import analysis
from flumeloads.pipeline.waves.gauges import gauge_rows
from flumeloads.theory.errors import InputError

TIME_S = 5 + np.arange(24_000) / 600
GAUGES = (Channel("Far", "elevation", "m", x_m=-4.0), Channel("Near", "elevation", "m", x_m=-3.0))
RUNUP = (Channel("R1", "runup", "m"), Channel("R2", "runup", "m"))
FORCE = Channel("F", "force", "N")
SITE = Site(0.6, x_m=7.0)


def signals_of(channels, time_s=TIME_S, gaps_s=()):
    """The first channel is flat, and channel n has the amplitude n / 10."""
    workspace = Workspace()
    times, spool = workspace.spool(1, time_s.size, np.float64), workspace.spool(len(channels), time_s.size)
    times.write([0], 0, [time_s])
    spool.write(range(len(channels)), 0, 3 + np.outer(np.arange(len(channels)) / 10, np.sin(np.pi * time_s)))
    return Signals(tuple(channels), spool, Timeline(times, 1 / 600, not gaps_s, gaps_s, workspace), 0, time_s.size)


@pytest.fixture
def handed(monkeypatch):
    signature = inspect.signature(analysis.analyse_waves)
    monkeypatch.setattr(analysis, "analyse_waves", lambda *given, **named: signature.bind(*given, **named))
    return lambda signals, site=SITE, **waves: analysis.measure_waves(signals, site, Waves(**waves), Log()).arguments


def times_of(gauge):
    return gauge.start_s + gauge.step_s * np.arange(gauge.elevation_m.size)


def test_gauges_are_decimated_to_about_sixty_samples_a_wave_of_the_liveliest(handed):
    _, gauge = handed(signals_of(GAUGES))["gauges"]
    assert 2 / gauge.step_s == pytest.approx(60, rel=0.1)
    assert gauge.start_s == pytest.approx(5 + (gauge.step_s - 1 / 600) / 2)
    assert 45 - 1.5 * gauge.step_s < times_of(gauge)[-1] < 45
    assert gauge.elevation_m == pytest.approx(3 + 0.1 * np.sin(np.pi * times_of(gauge)), abs=2e-4)


def test_a_gap_in_time_is_missing_from_the_gauges(handed):
    time_s = TIME_S[(TIME_S < 12) | (TIME_S > 15)]
    _, gauge = handed(signals_of(GAUGES, time_s, ((12.0, 15.0),)))["gauges"]
    assert np.isnan(gauge.elevation_m).tolist() == (np.abs(times_of(gauge) - 13.5) < 1.5).tolist()


def test_a_huge_gap_takes_no_more_than_two_to_the_21st_steps(handed):
    time_s = np.where(TIME_S < 15, TIME_S, TIME_S + 1e6) + 1e5
    (gauge,) = handed(signals_of(GAUGES, time_s, ((1e5 + 15, 1.1e6 + 15),)), gauges=["near"])["gauges"]
    assert gauge.step_s == pytest.approx((1e6 + 40) / 2**21, rel=1e-7)
    assert gauge.elevation_m.size == pytest.approx(2**21, abs=1)


@pytest.mark.parametrize(
    ("channels", "site", "named", "expected"),
    [
        ((*RUNUP, *GAUGES), SITE, None, [("Far", -4, None), ("Near", -3, None)]),
        ((*RUNUP, *GAUGES), SITE, ["r2", "NEAR"], [("R2", 7, None), ("Near", -3, None)]),
        ((FORCE, *RUNUP), SITE, None, [("R1", 7, None)]),
        ((FORCE, *RUNUP), Site(0.0), None, []),
        (GAUGES, Site(0.6, point_depths_m={"Near": 0.9}), None, [("Far", -4, None), ("Near", -3, 0.9)]),
    ],
)
def test_the_gauges_are_those_named_else_all_else_the_first_runup_in_water(handed, channels, site, named, expected):
    gauges = handed(signals_of(channels, TIME_S[:2400]), site, gauges=named)["gauges"]
    assert [(gauge.name, gauge.x_m, gauge.depth_m) for gauge in gauges] == expected


@pytest.mark.parametrize(
    ("kind", "channels", "reflecting"),
    [("wall", [FORCE], True), ("caisson", [], True), ("caisson", [FORCE], False), ("pile", [], False)],
)
def test_a_wall_reflects_and_so_does_a_caisson_unless_it_stands_on_load_cells(handed, kind, channels, reflecting):
    site = Site(0.6, structure=Structure(kind=kind))
    assert handed(signals_of(channels), site)["reflecting"] == reflecting


@pytest.mark.parametrize(("gauge_depth_m", "depth_m"), [(None, 0.6), (0.9, 0.9)])
def test_the_gauges_stand_at_the_structures_depth_unless_they_have_their_own(handed, gauge_depth_m, depth_m):
    given = handed(signals_of([FORCE]), Site(0.6, x_m=7.0, gauge_depth_m=gauge_depth_m), reflection_coefficient=0.4)
    names = ("depth_m", "structure_depth_m", "structure_x_m", "reflection_coefficient")
    assert [given[name] for name in names] == [depth_m, 0.6, 7.0, 0.4]


@pytest.mark.parametrize(("channels", "listed"), [((FORCE, *GAUGES), "Far, Near"), ((FORCE,), "none")])
def test_a_name_that_is_no_gauge_is_refused_with_those_there_are(channels, listed):
    with pytest.raises(InputError, match=rf"gauges names 'F', which is no gauge\. The gauges are: {listed}\."):
        gauge_rows(signals_of(channels), Waves(gauges=["F"]))
