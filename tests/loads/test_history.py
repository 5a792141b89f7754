"""Expected values are hydrostatics, and the periods and sizes that the synthetic sines were built with."""

from dataclasses import replace

import numpy as np
import pytest
from built import signals_of
from loads.parts import loads_of, near, polygon, rule_of

from flumeloads.pipeline import InputError
from flumeloads.pipeline.case.schema import Structure
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.history import integrate_loads, water_height_m
from flumeloads.pipeline.loads.rule import WHOLE_BODY
from flumeloads.pipeline.signals.curve import Curve
from flumeloads.pipeline.signals.site import Site

TIME_S = np.arange(6720) / 560
WAVES, WALL = 100 * np.sin(np.pi * TIME_S), Site(3.0, foot_z_m=-3.0)


def integrated(force=WAVES, site=WALL, window_s=None, gauge_period_s=None, signals=None):
    signals = signals or signals_of(force, 560, "force")
    return integrate_loads(signals, site, window_s, gauge_period_s, None, Log())


def line_of(pressure):
    return signals_of([pressure, pressure], 560, z_m=[-3, 0])


def test_force_and_moment_are_kept_at_every_sample():
    loads = integrated(signals=line_of(WAVES))
    assert np.array(loads.read(100, 103)) == near(np.array([TIME_S, 3 * WAVES, 4.5 * WAVES])[:, 100:103])
    assert loads.has_force
    assert not replace(loads, rule=rule_of("one_sensor")).has_force


def test_only_the_analysis_window_is_thinned():
    loads = integrated(signals=replace(signals_of(WAVES, 560, "force"), start=1120, stop=5600))
    assert list(loads.grid.edges[[0, -1]]) == [1120, 5600]


def test_the_window_is_0_24_periods_but_no_longer_than_gravity_allows():
    deep, shallow = integrated(), integrated(site=Site(0.05))
    assert deep.quasi_static_bins * deep.grid.step_s == near(0.24 * 2, rel=0.03)
    # The large loads of a sine lie within 1 % of its crest.
    gravity_s = 0.24 * 12 * np.sqrt(np.sqrt(0.05**2 + 2 * 100 / 9810) / 9.81)
    assert shallow.gravity_bins * shallow.grid.step_s == near(gravity_s, rel=0.005)
    assert shallow.quasi_static_bins * shallow.grid.step_s == near(gravity_s, rel=0.03)


def test_the_noise_is_the_scatter_but_at_least_a_millionth_of_the_load():
    assert integrated(WAVES + np.random.default_rng(0).normal(0, 3, 6720)).noise == near(3, rel=0.05)
    assert integrated(500.0 * (WAVES > 50)).noise == near(5e-4)


def test_ringing_is_sought_on_force_channels_alone():
    ringing = WAVES + 10 * np.sin(2 * np.pi * 14 * TIME_S)
    assert integrated(ringing).ringing_hz == near(14, abs=0.05)
    assert integrated(WAVES + (ringing - WAVES) / 20).ringing_hz is None
    assert integrated(signals=line_of(ringing)).ringing_hz is None


def test_gauges_give_no_loads_and_dead_channels_are_refused():
    assert integrated(signals=signals_of(WAVES, 560, "elevation")) is None
    with pytest.raises(InputError, match="Too few of F1 hold working values"):
        integrated(WAVES * np.nan)


def test_the_doubts_of_the_zeros_add_up_by_the_sensors_weights():
    doubts = {0: Curve.constant(2), 1: Curve(np.array([0.0, 10]), np.array([0.0, 8]))}
    loads = integrated(signals=replace(line_of(WAVES), zero_uncertainties=doubts))
    assert loads.zero_doubt.at([0, 5]) == near([1.5 * 2, 1.5 * (2 + 4)])


@pytest.mark.parametrize(
    ("structure", "width_m"), [({"diameter_m": 0.3, "width_m": 7}, 0.3), ({"width_m": 7}, 7), ({}, 3)]
)
def test_a_bodys_load_is_spread_over_its_width_or_else_over_a_cube_of_water(structure, width_m):
    site, rule = Site(5.0, structure=Structure(**structure)), replace(rule_of(), units=WHOLE_BODY)
    assert water_height_m(27 * 9810, rule, site) == near(np.sqrt(25 + 54 / width_m))
    assert water_height_m(0, rule, site) == 5


def test_water_at_rest_gives_the_load_at_its_height():
    site = Site(3.0, 1025.0)
    assert water_height_m(1025 * 9.81 * (5**2 - 3**2) / 2, rule_of(), site) == near(5)
    assert water_height_m(1025 * 9.81 * 2, rule_of("one_sensor"), site) == near(5)
    assert water_height_m(1, rule_of(), Site(None)) == np.inf


def test_the_ringing_and_the_window_are_counted_in_bins():
    loads = loads_of(np.zeros(5), 100)
    assert [loads.ringing_bins, replace(loads, ringing_hz=8).ringing_bins] == near([0, 12.5])
    assert [loads.with_window(bins).quasi_static_bins for bins in (0, 1, 9)] == [1, 1, 9]


def test_a_spike_is_cut_out_of_a_crest():
    wave = 100 * np.cos(2 * np.pi * (np.arange(200) - 100) / 100)
    loads = loads_of(wave + polygon(200, (99, 0), (100, 800), (101, 0)), quasi_static_bins=24)
    assert list(loads.impulsive[[70, 100, 130]]) == [False, True, False]
    assert loads.quasi_static == near(wave, abs=2)


def test_the_quasi_static_part_is_straight_between_the_bins():
    loads = loads_of(np.zeros(8), slow=np.arange(8) ** 2)
    assert loads.quasi_static_at(np.array([2.5, 3.5, 5.5])) == near([6.5, 12.5, 30.5])
    assert loads.quasi_static_at(np.array([0, 0.5])) == near([0, 0.5])
    assert loads.quasi_static_at(np.empty(0)).size == 0
