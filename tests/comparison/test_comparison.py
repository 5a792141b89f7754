"""Synthetic loads built from the closed forms that they are compared with."""

import numpy as np
import pytest
from built import analyse, analyse_wall, line, wall

from flumeloads.theory import METHODS


def row(results, method, quantity):
    (_, only), *others = results.comparison.query("method == @method and quantity == @quantity").iterrows()
    assert not others
    return only


def test_a_linear_standing_wave_matches_linear_theory_in_force_moment_and_pressure(tmp_path):
    k, depth_m, height_m = 2.0, 0.6, 0.02
    frequency = np.sqrt(9.81 * k * np.tanh(k * depth_m))
    time_s, z_m = np.arange(4000) / 200, np.linspace(-depth_m, 0, 13)
    amplitudes = 9810 * height_m * np.cosh(k * (depth_m + z_m)) / np.cosh(k * depth_m)
    columns = {f"P{n}": size * np.sin(frequency * time_s) for n, size in enumerate(amplitudes, 1)}
    results = analyse(
        tmp_path, time_s, columns, line(z_m), waves={"height_m": height_m, "period_s": 2 * np.pi / frequency}
    )
    for quantity in ("force_n_per_m", "moment_nm_per_m", "pressure_pa"):
        assert row(results, "linear-wall", quantity)["ratio"] == pytest.approx(1, abs=0.003)
    for_walls = {name for name, method in METHODS.items() if "wall" in method.structures}
    assert set(results.comparison["method"]) == for_walls | {"goda-design"}
    assert "no valid impacts" in row(results, "klammer", "force_n_per_m")["note"]


@pytest.mark.parametrize(("breaker_type", "k_over_k_rfh"), [(None, 0.2 / 0.8), ("plunging", 0.15 / 0.8)])
def test_klammer_is_compared_with_published_coefficients_not_the_events_own(tmp_path, breaker_type, k_over_k_rfh):
    built = wall()
    waves = {"breaker_height_m": 0.16} | ({"breaker_type": breaker_type} if breaker_type else {})
    results, impacts = analyse_wall(tmp_path, built, waves=waves), built.truth.query("impact")
    curve = 8.94 * k_over_k_rfh * 9810 * 0.16**2 * np.sqrt(0.6 / 9.81) / impacts["rise_time_s"]
    assert row(results, "klammer", "force_n_per_m")["predicted"] == pytest.approx(curve.mean(), rel=0.02)
    surely, perhaps = ((impacts["peak_force_n_per_m"] <= margin * curve).mean() for margin in (0.97, 1.03))
    assert surely <= row(results, "klammer", "share_under_curve")["measured"] <= perhaps
    assert "incident waves are unknown" in row(results, "goda-style", "force_n_per_m")["note"]


def test_over_a_berm_k_takes_the_effective_depth(tmp_path):
    """Eq. 13–15 for a berm of no width on a slope of 1:4: d_m = 0.6 + 1 × ½ × (1.0 − 0.6)."""
    structure = {"berm_depth_m": 0.6, "berm_width_m": 0, "berm_slope": 4}
    waves = {"height_m": 0.2, "period_s": 1.8}
    events = analyse_wall(tmp_path, wall(), water={"depth_m": 1.0}, structure=structure, waves=waves).events
    assert events["breaker_depth_m"].to_numpy() == pytest.approx(0.8)
    assert events["relative_rise_time"].to_numpy() == pytest.approx(events["rise_time_s"] / np.sqrt(0.8 / 9.81))


def test_wienke_is_compared_with_the_impact_pressure_on_a_pile(tmp_path):
    built = wall()
    results = analyse_wall(tmp_path, built, structure={"kind": "pile"}, waves={"crest_m": 0.15})
    slam = row(results, "wienke", "pressure_pa")
    assert slam["predicted"] == pytest.approx(0.5 * 6.28 * 1000 * 9.81 * 0.75)
    assert slam["measured"] == pytest.approx(built.truth["peak_force_n_per_m"].max() / 0.8, rel=0.01)
    assert "force channels or rings" in row(results, "morison", "force_n")["note"]


def test_on_a_dry_wall_every_method_says_why_it_cannot_be_applied(tmp_path):
    built = wall(trough=0)
    columns = {"P1": built.pressure_pa[0], "P2": built.pressure_pa[-1]}
    comparison = analyse(tmp_path, built.time_s, columns, line([0, 0.5]), water={"depth_m": 0}).comparison
    assert comparison["note"].str.contains("stands dry|wall that stands in water").all()
    assert comparison[["measured", "predicted", "ratio"]].isna().all(axis=None)
