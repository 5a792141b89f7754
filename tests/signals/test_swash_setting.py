"""Still water and the waves' direction, from synthetic SWASH points whose mean and phases are built in."""

import numpy as np
import pytest
from signals.pieces import codes, point_of, record_of

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.store.record import SwashRun
from flumeloads.pipeline.signals.swash_site import (
    _SAME_M,
    _check_stated,
    _deepest_surface,
    _level_with_flow,
    _Surface,
    swash_direction,
)

PHASE = np.arange(400) * np.pi / 10
POINT = point_of(level="eta", velocities=("u",))


@pytest.mark.parametrize(("correlation", "direction"), [(1, 1), (0, 1), (-0.29, 1), (-0.31, -1)])
def test_waves_travel_towards_minus_x_where_level_and_flow_correlate_under_minus_0_3(correlation, direction):
    """Two sines correlate by the cosine of their phase."""
    record = record_of({"eta": 3 + np.sin(PHASE), "u": 2 * np.sin(PHASE + np.arccos(correlation))})
    assert _level_with_flow(record, POINT) == pytest.approx(correlation, abs=1e-9)
    assert swash_direction(record, POINT, None, log := Log()) == direction
    assert codes(log) == ["position_guessed"] * (direction < 0)


def test_water_at_rest_shows_no_direction():
    assert _level_with_flow(record_of({"eta": np.zeros(400), "u": np.sin(PHASE)}), POINT) == 0


@pytest.mark.parametrize(
    ("start_m", "mean_m", "found"),
    [(0.3, 9, []), (0.0, 0.3, ["setting_overruled"]), (None, 0.3, []), (None, 9, ["implausible_size"])],
)
def test_a_stated_level_is_doubted_unless_the_start_or_the_surface_bears_it_out(start_m, mean_m, found):
    _check_stated(0.3, 0.3, start_m, _Surface("A", mean_m, 0.1, None, 100), log := Log())
    assert codes(log) == found


def test_the_deepest_point_that_stays_wet_gives_the_mean_the_deviation_and_the_waves():
    """Twenty sine waves of 0.2 m about 0.3 m; the deepest point of all falls dry with each."""
    level = 0.3 + 0.2 * np.sin(PHASE)
    record = record_of({"shallow": 9 + level, "deep": level, "dry": np.where(level > 0.3, level, np.nan)})
    points = [
        point_of(depth_m=depth, name=name, level=name) for name, depth in (("shallow", 1), ("deep", 5), ("dry", 7))
    ]
    surface = _deepest_surface(record, SwashRun(tuple(points), None, 9.81))
    assert (surface.name, surface.bed_depth_m) == ("deep", 5)
    assert (surface.mean_m, surface.deviation_m, surface.wave_count) == pytest.approx((0.3, 0.2 / 2**0.5, 20), rel=0.01)


@pytest.mark.parametrize(("mean_m", "near"), [(0.145, True), (0.146, False)])
def test_ten_waves_may_leave_their_mean_root_two_over_ten_pi_deviations_off(mean_m, near):
    assert _Surface("A", mean_m + _SAME_M, 1.0, None, 10).is_near(0.0, 0.1) == near
