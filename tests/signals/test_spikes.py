"""Synthetic spikes, dropouts and slams, added to noisy waves at known samples."""

import numpy as np
import pytest
from signals.flume import FORCE, GAUGE, Cleaned, clock, noise, sensor, waves

from flumeloads.pipeline.signals.spikes import neighbours

TIME_S = clock(6, 1000)
AT = 2300
LINE = [sensor(z_m) for z_m in (-0.4, -0.3, -0.2, -0.1)]


def cleaned(pulses, channels=LINE, **settings):
    """The waves, the record with these pulses by row, and the record cleaned."""
    base = 500 * waves(TIME_S) + noise(np.zeros((len(channels), len(TIME_S))), 3)
    base[[channel == GAUGE for channel in channels]] *= 1e-4
    recorded = base.copy()
    for row, pulse in pulses.items():
        recorded[row, AT : AT + len(pulse)] += pulse
    return base, recorded, Cleaned(TIME_S, recorded, channels, zero="none", **settings)


@pytest.mark.parametrize(
    "pulses",
    [
        pytest.param({1: [9000]}, id="one sample"),
        pytest.param({1: [9000, 7000, 8000]}, id="three samples"),
        pytest.param({1: [9000, -9000]}, id="both ways"),
        pytest.param({1: [-4000] * 8}, id="a dropout"),
        pytest.param({0: [9000], 2: [5000]}, id="on sensors that are not next to each other"),
        pytest.param({row: [5000, 4000] for row in range(4)}, id="alike on all"),
        pytest.param({1: [900, 700, 0, 0, 0, 0, 800, 800]}, id="two in a row"),
    ],
)
def test_what_water_does_not_explain_is_replaced(pulses):
    base, _, result = cleaned(pulses)
    assert (result.error(base) < 15, result.codes) == (True, {"spike_removed"})


@pytest.mark.parametrize(
    "pulses",
    [
        pytest.param({1: [9000], 2: [0, 1500]}, id="the next sensor is struck too"),
        pytest.param({1: [9000, 0, 0, 900, -700, 500]}, id="it rings"),
        pytest.param({1: 9000 * np.exp(-np.arange(30.0))}, id="it decays"),
        pytest.param({1: [9000, *[600] * 200]}, id="the trace stays raised"),
        pytest.param({1: [9000, 8000, 8500, 9000]}, id="four samples"),
    ],
)
def test_an_impact_as_narrow_as_a_spike_stays(pulses):
    _, recorded, result = cleaned(pulses)
    assert result.error(recorded) < 0.01


def test_what_reaches_a_gauge_too_is_interference():
    base, _, result = cleaned({1: [9000], 2: [4000], 4: [0.05]}, [*LINE, GAUGE])
    assert result.error(base) < 15


def test_a_wide_spike_on_a_lone_load_cell_cannot_be_judged_and_stays():
    _, recorded, result = cleaned({0: [9000, 9000]}, [FORCE])
    assert result.error(recorded) < 0.01


@pytest.mark.parametrize("settings", [{"spikes": False}, {"spike_threshold": 5000}])
def test_the_case_can_keep_spikes(settings):
    _, recorded, result = cleaned({1: [9000]}, **settings)
    assert result.error(recorded) < 0.01


def test_a_sensor_that_is_named_as_dead_hides_no_neighbour():
    _, recorded, result = cleaned({0: [9000], 2: [5000]}, dead_channels=["B"])
    assert result.error(recorded) < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_slams_on_the_front_of_a_piles_rings_stay_in_any_order_of_the_channels(seed):
    rings = [sensor(z_m, angle_deg=angle) for z_m in (-0.2, -0.1, -0.06) for angle in (0, 90, 180)]
    order = np.random.default_rng(seed).permutation(9)
    _, recorded, result = cleaned({3: [9000, 5000], 6: [9000, 5000]}, rings, order=order)
    assert result.error(recorded) < 0.01


def test_neighbours_follow_a_wall_around_the_corner_of_a_deck():
    places = np.array([(0, 0), (0, 0.1), (0, 0.3), (-0.1, 0.35), (-0.4, 0.35)])
    beside = neighbours(np.linalg.norm(places[:, None] - places, axis=2))
    assert np.argwhere(np.triu(beside)).tolist() == [[0, 1], [1, 2], [2, 3], [3, 4]]


@pytest.mark.parametrize(("period_s", "floor_m"), [(1.1, -0.3), (0.4, -0.05)])
def test_a_gauges_dropouts_of_up_to_eight_samples_are_bridged(period_s, floor_m):
    level_m = 0.01 * waves(time_s := clock(60), period_s=period_s) + noise(time_s, 5e-5)
    recorded, random = level_m.copy(), np.random.default_rng(0)
    for first in range(1000, 3000, 17):
        recorded[first : first + random.integers(1, 9)] = floor_m
    result = Cleaned(time_s, recorded, GAUGE)
    assert (result.error(level_m) < 0.003, result.codes) == (True, {"spike_removed"})


@pytest.mark.parametrize("at", range(AT, AT + 20, 3))
def test_hum_is_no_wake_at_any_phase(at):
    base = 500 * waves(TIME_S) + noise(np.zeros((len(LINE), len(TIME_S))), 3)
    recorded = base + 150 * np.sin(2 * np.pi * 50 * TIME_S)
    recorded[1, at] += 6000
    assert Cleaned(TIME_S, recorded, LINE, zero="none").error(base) < 100
