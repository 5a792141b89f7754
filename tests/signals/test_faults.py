"""A synthetic wall and gauges, of which one fails at a known time or has a known limit, unit or sign."""

import numpy as np
import pytest
from signals.flume import FORCE, GAUGE, Z_M, Cleaned, clock, hydrostatic, noise, sensor, waves

from flumeloads.pipeline import InputError

TIME_S = clock(100)
SURFACE_M = 0.1 * waves(TIME_S, 10, 90) * (1 + 0.2 * np.sin(TIME_S / 3))
WALL = hydrostatic(SURFACE_M) + noise(np.zeros((5, len(TIME_S))), 3)
GAUGES = SURFACE_M + noise(WALL[:3], 2e-4)
LATE = TIME_S >= 40.3


def failed(row, values, base=WALL):
    recorded = base.copy()
    recorded[row] = np.where(LATE, values, base[row])
    return recorded


def lost_from_s(result):
    return {row: TIME_S[lost.argmax()] for row, lost in enumerate(np.isnan(result.values)) if lost.any()}


@pytest.mark.parametrize("row", range(5))
@pytest.mark.parametrize("held", [-69_000, 69_000, -69_000 + noise(TIME_S, 1), 77])
def test_a_sensor_that_fails_is_the_only_one_left_out_and_only_from_then(row, held):
    result = Cleaned(TIME_S, failed(row, held))
    assert lost_from_s(result) == {row: pytest.approx(40.3, abs=0.1)}
    assert (result.error(WALL) < 5, result.codes) == (True, {"sensor_stuck"})


def test_a_sensor_that_is_named_as_dead_takes_no_part():
    result = Cleaned(TIME_S, failed(2, noise(TIME_S, 1e5)), dead_channels=["C"])
    assert (lost_from_s(result), result.error(WALL) < 5, result.codes) == ({2: 0}, True, {"sensor_missing"})


@pytest.mark.parametrize("rows", [[0], [1], [2], [0, 1]])
def test_sensors_under_water_that_give_only_noise_are_dead(rows):
    recorded = WALL.copy()
    recorded[rows] = 100 + noise(WALL[rows], 3, seed=1)
    assert lost_from_s(Cleaned(TIME_S, recorded)) == dict.fromkeys(rows, 0)


@pytest.mark.parametrize(("base", "channels", "size"), [(WALL, None, 3), (GAUGES, GAUGE, 2e-4)])
def test_a_channel_that_falls_silent_is_left_out_from_about_then(base, channels, size):
    lost = lost_from_s(Cleaned(TIME_S, failed(1, noise(TIME_S, size), base), channels))
    assert list(lost) == [1] and 35 < lost[1] < 40.4


def test_sensors_that_stay_dry_and_a_gauge_that_the_waves_reach_late_are_not_dead():
    high_and_dry = [sensor(0.02), sensor(0.2), sensor(0.3, x_m=-0.4), sensor(0.4)]
    wave = 2000 * np.maximum(waves(TIME_S, 10, 90), 0)
    assert not lost_from_s(Cleaned(TIME_S, np.outer([1, 0, 1, 0], wave) + noise(WALL[:4], 3), high_and_dry, 0))
    assert not lost_from_s(Cleaned(TIME_S, [GAUGES[0], GAUGES[1] - SURFACE_M * (TIME_S < 60)], GAUGE))


def test_a_computed_signal_that_rests_exactly_is_not_stuck():
    assert not Cleaned(TIME_S, hydrostatic(SURFACE_M)).codes


def test_the_case_can_keep_a_failed_sensor():
    assert not lost_from_s(Cleaned(TIME_S, failed(1, 77), faults=False))


def test_outside_its_valid_times_a_channel_is_missing():
    channels = [sensor(z_m, **({"valid_s": [5, 40]} if row == 1 else {})) for row, z_m in enumerate(Z_M)]
    result = Cleaned(TIME_S, failed(1, noise(TIME_S, 1e5)), channels)
    assert np.array_equal(np.isfinite(result.values[1]), (TIME_S >= 5) & (TIME_S <= 40))
    assert (result.error(WALL) < 5, result.codes) == (True, {"sensor_missing"})
    with pytest.raises(InputError, match="valid_s"):
        Cleaned(TIME_S, WALL[0], sensor(-0.1, valid_s=[40, 5]))


def test_the_order_of_the_channels_changes_nothing():
    recorded = failed(1, -69_000) + np.outer([50, -40, 30, 20, 10], TIME_S / 100) + 8 * np.sin(250 * TIME_S)
    recorded[2, 777] += 9000
    one, other = (Cleaned(TIME_S, recorded, order=order) for order in (range(5), [3, 0, 4, 2, 1]))
    assert np.array_equal(one.values, other.values, equal_nan=True)


@pytest.mark.parametrize(
    ("recorded", "code", "limit"),
    [
        (np.minimum(WALL[0], 1000), "clipped", 1000),
        (np.minimum(WALL[0] / 4, 250).round() * 4, "clipped", 1000),
        (np.maximum(WALL[0], -700), "clipped_low", -700),
        (np.minimum(WALL[0], 500) + noise(TIME_S, 1, seed=1), "clipped", 500),
        (np.maximum(WALL[0], 0), "clipped_low", 0),
    ],
)
def test_a_limit_is_found_also_under_noise_or_at_rest(recorded, code, limit):
    result = Cleaned(TIME_S, recorded, FORCE)
    assert code in result.codes
    assert result.steps("clipped")[0]["value"] == pytest.approx(limit, abs=3)


def test_an_impact_that_is_cut_for_two_samples_is_clipped():
    recorded = WALL[0].copy()
    recorded[2020:2026] = [3000, 8000, 8000, 5000, 3000, 1500]
    assert "clipped" in Cleaned(TIME_S, recorded, FORCE).codes


@pytest.mark.parametrize("height_m", np.linspace(0.1496, 0.1505, 10))
@pytest.mark.parametrize("width_s", [0.3, 2])
def test_a_round_crest_that_is_printed_to_three_digits_is_not_clipped(height_m, width_s):
    level_m = [float(f"{value:.3g}") for value in height_m / np.cosh((TIME_S[:3000] - 14.005) / width_s) ** 2]
    assert "clipped" not in Cleaned(TIME_S[:3000], level_m, GAUGE).codes


@pytest.mark.parametrize(
    ("gain", "depth_m", "implausible"),
    [(1, 0.6, False), (1e-3, 0.6, True), (1e3, 0.6, True), (9, 0, False), (1e3, 0, True)],
)
def test_a_unit_that_is_wrong_by_a_thousand_is_implausible_but_a_high_bore_is_not(gain, depth_m, implausible):
    assert ("implausible_size" in Cleaned(TIME_S, gain * WALL[3], sensor(0.01), depth_m).codes) == implausible


def test_a_gauge_in_centimetres_is_implausible():
    assert "implausible_size" in Cleaned(TIME_S, 100 * GAUGES[0], GAUGE).codes


@pytest.mark.parametrize(("signs", "code"), [([-1] * 5, "reversed_polarity"), ([1, -1, 1, 1, 1], "reversed_sensor")])
def test_sensors_that_are_wired_backwards_are_told(signs, code):
    assert code in Cleaned(TIME_S, np.c_[signs] * WALL).codes
