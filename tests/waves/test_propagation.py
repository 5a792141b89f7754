"""Placing and carrying synthetic waves, against linear theory with the group speed by finite differences."""

import numpy as np
import pytest
from scipy import integrate
from waves.sines import group_speed, trace

from flumeloads.pipeline.waves.propagation import Placement, Route, wave_numbers
from flumeloads.theory import GRAVITY, wave_number

WALL = Placement(7.0, 0.5, True, 2.0)
BED = [(-3.0, 2.0), (5.0, 1.2), (9.0, 0.7)]


def test_wave_numbers_satisfy_the_dispersion_relation_from_zero_on():
    frequencies = np.array([0, 0.3, 2.0])
    numbers = wave_numbers(frequencies, 0.7)
    assert GRAVITY * numbers * np.tanh(0.7 * numbers) == pytest.approx((2 * np.pi * frequencies) ** 2)


@pytest.mark.parametrize("distance_m", [12.0, -12.0])
def test_over_a_flat_bed_only_the_phase_changes_by_k_x(distance_m):
    frequencies, route = np.linspace(0, 1.5, 14), Route([(3.0, 0.7), (3.0 + distance_m, 0.7)])
    numbers = np.append(0, wave_number(1 / frequencies[1:], 0.7))
    assert route.transfer(frequencies) == pytest.approx(np.exp(-1j * numbers * distance_m), abs=1e-4)
    assert route.delay_s(2.5) == pytest.approx(distance_m / group_speed(0.4, 0.7), rel=1e-6)


def test_in_deep_water_a_group_travels_at_g_t_over_four_pi():
    assert Route([(0.0, 5000.0), (10.0, 5000.0)]).delay_s(1.5) == pytest.approx(10 / (GRAVITY * 1.5 / (4 * np.pi)))


def test_on_a_slope_the_energy_flux_is_kept_and_the_phase_is_the_integral_of_k():
    x, frequencies = np.linspace(-3, 9, 601), np.array([0, 0.2, 0.45])
    depths = np.interp(x, *np.transpose(BED))
    phases = integrate.simpson(wave_number(1 / frequencies[1:, None], depths), x=x)
    transfer = Route(BED).transfer(frequencies)
    shoaling = np.sqrt(group_speed(frequencies[1:], 2.0) / group_speed(frequencies[1:], 0.7))
    assert np.abs(transfer) == pytest.approx([(2 / 0.7) ** 0.25, *shoaling], rel=1e-5)
    assert np.angle(transfer * np.exp(1j * np.append(0, phases))) == pytest.approx(0, abs=1e-7)


def test_the_travel_time_is_the_integral_of_one_over_the_group_speed():
    expected = integrate.simpson(1 / group_speed(0.4, np.linspace(2.0, 0.2, 601)), dx=18 / 600)
    assert Route([(1.0, 2.0), (19.0, 0.2)]).delay_s(2.5) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("depth_m", "dry"), [(None, False), (0.001, False), (0.0, True), (-0.1, True)])
def test_a_structure_without_water_is_dry(depth_m, dry):
    assert Placement(0.0, depth_m, True, 2.0).dry == dry


def test_only_a_wall_shelters_and_only_gauges_clearly_behind_it():
    gauges = [trace(x) for x in (None, 3.0, 7.1, 9.0)]
    assert [WALL.shelters(gauge) for gauge in gauges] == [False, False, False, True]
    assert [WALL.distance_m(gauge) for gauge in gauges] == pytest.approx([np.inf, 4, 0.1, 2])
    assert not Placement(7.0, 0.5, False, 2.0).shelters(gauges[-1])
    assert not WALL.is_beside(gauges[0])


def test_a_route_passes_the_known_depths_on_its_way_in_either_direction():
    places = [(5, 0.8), (3, 0.9), (1, 3), (0, 3), (7, 3), (4, None), (None, 3), (8, 0.6), (9, 0.7)]
    gauges = [trace(x, depth_m=depth) for x, depth in places]
    assert WALL.route(1, 1.0, gauges).points == [(1, 1.0), (3, 0.9), (5, 0.8), (7, 0.5)]
    assert Placement(7.0, None, False, 2.0).route(10, 2.0, gauges).points == [(10, 2.0), (9, 0.7), (8, 0.6), (7, 2.0)]
