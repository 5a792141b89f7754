"""Synthetic pulses on a caisson with W = 9.81 × (7,000 − 1,000 × 2 × 3) N/m, which friction holds with R = W / 2."""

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

from flumeloads.pipeline.comparison.analyses.stability import caisson_stability

TIME_S = np.arange(3000) / 1000
W, R, MASS = 9810.0, 4905.0, 7000 + 1.0855 * 1000 * 3**2
CAISSON = {"mass_kg_per_m": 7000.0, "base_width_m": 2.0, "friction": 0.5}
PEAKS = np.array([0.5, 1.2, 1.6]) * R
SHAPES = np.array([np.interp(TIME_S, [n + 0.2, n + 0.3, n + 0.4], [0, 1, 0]) for n in range(3)])


def triangle_m(peak, mass=MASS, held=R):
    """The closed form for a symmetric triangle of 0.2 s."""
    return (3 + 2 * np.sqrt(2)) * 0.2**2 * np.maximum(peak - held, 0) ** 3 / (12 * mass * peak**2)


def wall(force=PEAKS @ SHAPES, toe_pa=0.0, structure=CAISSON, case=None, *, arm_m=0.5, marks=(), parts=None, **columns):
    """Three events of a second each. Under a base of 2 m, the uplift in N/m equals the toe's pressure."""
    own = np.nan_to_num(force).reshape(3, -1)
    each = [
        event(1000 * n, 1000 * n + 1000, peak_s=n + own[n].argmax() / 1000, first_time_s=n, last_time_s=n + 0.999)
        for n in range(3)
    ]
    usual = {"peak_force_n_per_m": own.max(axis=1), "peak_force_n": own.max(axis=1), "force_top_m": 1.0}
    usual |= {
        "wave_height_m": 0.2,
        "wave_period_s": period_of(12),
        "whole_impulse_ns": force.reshape(3, -1).sum(axis=1),
    }
    usual |= {} if toe_pa is None else {"uplift_force_n_per_m": 1.0}
    sensors = signals(TIME_S, channel("uplift", 0.0 if toe_pa is None else toe_pa, "U", x_m=10))
    sensors.marks = marks
    parts = {"each": each, "signals": sensors, "loads": loads(TIME_S, force, arm_m * force)} | (parts or {})
    return study(event_table(3, **usual | columns), setting(structure, **case or {}), **parts)


def test_each_event_has_its_safeties_and_the_closed_forms_distance():
    uplift = PEAKS / 10
    found = caisson_stability(given := wall(toe_pa=uplift @ SHAPES))
    columns, distances = found.event_columns, triangle_m(PEAKS + uplift / 2)
    assert columns["sliding_safety_factor"] == near(0.5 * (W - uplift) / PEAKS)
    assert columns["overturning_safety_factor"] == near((W - uplift * 4 / 3) / (0.5 * PEAKS))
    assert columns["sliding_m"] == near(distances, abs=0) and distances[0] == 0
    expected = {"total_sliding_m": distances.sum(), "sliding_events": 2, "tipping_events": 0, "event": 3}
    expected |= {"farthest_event": 3, "uplift_source": "measured", "is_lower_bound": False}
    assert {name: found.summary[name] for name in expected} == near(expected)
    assert [finding.code for finding in given.log.findings] == ["stability_lost"] and warns(given, "slides in 2 of 3")
    assert found.tables["sliding_history"]["sliding_m"].iloc[-1] == near(distances[2])


@pytest.mark.parametrize(("peak", "slides"), [(R, False), (1.001 * R, True)])
def test_it_slides_only_past_the_limit(peak, slides):
    summary = caisson_stability(given := wall(peak * SHAPES.sum(axis=0))).summary
    assert (summary["total_sliding_m"] > 0) == slides == bool(given.log.findings) == bool(summary["farthest_event"])


def test_the_safety_is_that_of_the_worst_instant_when_the_uplift_lags():
    found = caisson_stability(wall(toe_pa=np.roll(0.9 * W * SHAPES[0], 50)))
    assert found.event_columns["sliding_safety_factor"][0] == near(0.5 * 0.1 * W / (PEAKS[0] / 2))


def test_without_sensors_the_uplift_is_godas_and_an_event_without_a_wave_is_empty():
    kh = np.pi / 2
    uplift = (0.6 + (2 * kh / np.sinh(2 * kh)) ** 2 / 2) / np.cosh(kh) * 9810 * 0.2
    found = caisson_stability(given := wall(toe_pa=None, wave_height_m=[0.2, 0.2, NAN]))
    known = np.array([1, 1, NAN])
    assert found.event_columns["sliding_safety_factor"] == near(known * 0.5 * (W - uplift) / PEAKS)
    assert found.event_columns["overturning_safety_factor"] == near(known * (W - uplift * 4 / 3) / (0.5 * PEAKS))
    assert found.event_columns["sliding_m"] == near(known * triangle_m(PEAKS + uplift / 2))
    assert warns(given, "Goda's uplift") and warns(given, "1 have no value") and found.summary["is_lower_bound"]


def test_a_dry_block_has_no_buoyancy_added_mass_or_uplift():
    given = wall(7 * PEAKS @ SHAPES, None, case={"depth_m": 0.0, "foot_depth_m": 0.0})
    assert caisson_stability(given).event_columns["sliding_m"] == near(triangle_m(7 * PEAKS, 7000, 7 * R))
    assert warns(given, "takes no uplift")


def test_a_whole_force_is_spread_over_the_caissons_side():
    square = {"kind": "caisson", "width_m": 2.0, "mass_kg_per_m": 7000.0, "friction": 0.5}
    given = wall(2 * PEAKS @ SHAPES, structure=square, parts={"units": Stub(force="n", per_metre=False)})
    columns = caisson_stability(given).event_columns
    assert (columns["sliding_m"], columns["overturning_safety_factor"]) == near((triangle_m(PEAKS), 2 * W / PEAKS))


def test_the_moment_is_moved_from_the_berm_to_the_base():
    given = wall(structure=CAISSON | {"base_depth_m": 3.0}, case={"foot_depth_m": 2.0})
    assert caisson_stability(given).event_columns["overturning_safety_factor"] == near(W / (1.5 * PEAKS))
    assert warns(given, "1 m of the face") and warns(given, "tips over its heel in 1 of 3")


@pytest.mark.parametrize("excluded", [False, True])
def test_a_slide_that_outlasts_its_event_is_followed_to_its_end(excluded):
    force = np.interp(TIME_S, [0.789, 0.889, 0.989], [0, 10 * R, 0]) + SHAPES[2]
    # The first tenth of the rise is held. Friction then acts for the 0.19 s that remain, and while it coasts.
    impulse = R * (1 - 0.005 - 0.19)
    during_m = R / MASS * (100 * 0.09**3 / 6 + 100 * 0.09**2 / 2 * 0.1 + 9 * 0.1**2 / 2 - 100 * 0.1**3 / 6)
    found = caisson_stability(wall(force + 1e-9 * SHAPES[1], excluded=[False, excluded, False]))
    assert found.summary["total_sliding_m"] == near(during_m + impulse**2 / (2 * MASS * R))
    assert (found.event_columns["sliding_m"][1] > 0) != excluded and not found.summary["is_lower_bound"]


@pytest.mark.parametrize(
    ("flag", "top_m", "has_value", "words"),
    [
        ("clipped", None, True, "1 are clipped"),
        ("top_sensor_wet", 1.01, True, "1 load the wall above"),
        ("top_sensor_wet", 1.0, True, None),
        ("gap", None, True, None),
        ("spike_suspected", None, False, "1 have no value"),
    ],
)
def test_a_load_that_is_not_all_there_makes_the_sum_a_lower_bound(flag, top_m, has_value, words):
    found = caisson_stability(given := wall(structure=CAISSON | {"freeboard_m": top_m}, flags=[None, None, flag]))
    assert np.isfinite(found.event_columns["sliding_m"][2]) == has_value
    assert found.summary["is_lower_bound"] == bool(words) == warns(given, words or "lacks some")


def test_a_gap_in_the_load_or_the_uplift_leaves_the_event_empty_and_a_clipped_uplift_is_told():
    hole = np.where((TIME_S > 2.25) & (TIME_S < 2.35), NAN, 0)
    for given in (wall(PEAKS @ SHAPES + hole, flags=[None, None, "gap"]), wall(toe_pa=hole)):
        assert caisson_stability(given).event_columns["sliding_m"] == near(triangle_m(PEAKS) + np.array([0, 0, NAN]))
    caisson_stability(given := wall(marks=[Stub(flag="clipped", channel="U", start_s=1.3, end_s=1.31)]))
    assert warns(given, "1 are clipped")


@pytest.mark.parametrize(("trough", "lost"), [(R, False), (1.25 * R, True)])
def test_a_trough_past_the_limit_is_told_and_not_subtracted(trough, lost):
    found = caisson_stability(given := wall(PEAKS @ SHAPES - trough * np.roll(SHAPES[0], 400)))
    assert found.event_columns["seaward_sliding_safety_factor"] == near([R / trough, NAN, NAN])
    assert warns(given, "slides seaward") == lost and found.event_columns["sliding_m"][0] == 0


def test_what_is_guessed_or_unknown_is_told():
    found = caisson_stability(given := wall(structure={"mass_kg_per_m": 7000.0, "base_width_m": 2.0}, arm_m=NAN))
    assert found.summary["overturning_safety_factor"] is None
    assert warns(given, "friction of 0.6") and warns(given, "add a moment channel")
    caisson_stability(given := wall(toe_pa=1.01 * W * SHAPES[0]))
    assert warns(given, "lifted off its mound in 1 of 3")


@pytest.mark.parametrize(
    ("changes", "words", "wanted"),
    [
        ({"structure": {}}, "mass_kg_per_m", False),
        ({"structure": {"friction": 0.7}}, "mass_kg_per_m", True),
        ({"structure": CAISSON | {"base_width_m": None}}, "Add .structure. base_width_m", True),
        ({"structure": CAISSON | {"kind": "pile"}}, "not a pile", True),
        ({"structure": CAISSON | {"structure_height_m": 2.9}}, "submerged", True),
        ({"structure": CAISSON | {"mass_kg_per_m": 6000.0}}, "floats", False),
        ({"toe_pa": None, "wave_height_m": NAN}, "height_m and period_s", True),
        ({"parts": {"loads": loads(has_force=False)}}, "needs a force", True),
        ({"parts": {"units": Stub(force="n", per_metre=False)}}, "Add .structure. width_m", True),
        ({"flags": "spike_suspected"}, "known throughout", True),
    ],
)
def test_it_says_what_it_lacks(changes, words, wanted):
    assert lacks(words, caisson_stability, given := wall(**changes)) == wanted
    assert given.log.has("stability_lost") == (words == "floats")
