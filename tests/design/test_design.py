"""Whole designs of synthetic stored tests. Expected values follow from how `wall` builds them."""

import numpy as np
import pandas as pd
import pytest
from built_designs import codes, designed, ideal, law, said, wall

from flumeloads.pipeline import InputError

CAISSON = {"mass_kg_per_m": 1700.0, "base_width_m": 1.0}
WEIGHT = 9.81 * 700


def flagged(count, **rows):
    flags = np.full(count, None)
    for flag, row in rows.items():
        flags[row] = flag
    return {"flags": flags}


def uplifted(peaks):
    """Half the force, at 0.6 m from the heel."""
    lift = peaks / 2
    return {"uplift_at_peak_force_n_per_m": lift, "uplift_force_n_per_m": lift, "uplift_moment_nm_per_m": 0.6 * lift}


def with_pulses(test, length_s, lift=None):
    """Each load is a symmetric triangle of that length, whatever the events' table says."""
    time_s = np.add.outer(test.events["peak_time_s"].to_numpy(), np.array([-1, 0, 1]) * length_s / 2).ravel()
    force = np.outer(test.events["peak_force_n_per_m"], [0, 1, 0]).ravel()
    test.events["start_time_s"] = time_s[::3]
    vertical = {} if lift is None else {"vertical_force_n_per_m": lift * force}
    test.tables["loads"] = pd.DataFrame({"time_s": time_s, "force_n_per_m": force, **vertical})
    return test


def test_times_diagram_and_histories_hold_the_design_force():
    design = designed(wall(ideal(90)), probability=0.99)
    model, force = design.summary["model"], design.summary["force_n_per_m"]
    assert force == pytest.approx(law(0.99), rel=0.03)
    times = [model[name] * force for name in ("rise_time_s", "triangle_rise_time_s", "triangle_duration_s")]
    assert times == pytest.approx([125, 100, 400])
    assert model["peak_pressure_pa"] == pytest.approx(0.8 * force)
    assert model["moment_nm_per_m"] == pytest.approx(0.8 * force * (0.5 + 0.25 * (1 + 0.5 / 3)))
    assert model["relative_force"] == pytest.approx(force / (9810 * 0.04))
    history = design.tables["force_history"]
    assert np.trapezoid(history["force_n_per_m"], history["time_s"]) == pytest.approx(200)
    slices = design.tables["pressure_history"].groupby("time_s")
    assert [np.trapezoid(at["pressure_pa"], at["z_m"]) for _, at in slices] == pytest.approx(history["force_n_per_m"])


def test_the_triangle_holds_the_largest_measured_impulse():
    impulses = np.where(np.arange(90) == ideal(90).argmin(), 350.0, 200.0)
    model = designed(wall(ideal(90), columns={"total_impulse_ns_per_m": impulses})).summary["model"]
    assert model["impulse_ns_per_m"] == pytest.approx(350)


def test_the_envelope_holds_each_sensors_highest_pressure_in_any_sea():
    """The high water of the second test stands 0.1 m higher on the same sensors."""
    high = wall(ideal(40) / 3, name="high", more={"water": {"depth_m": 1.1, "foot_z_m": -1.1}})
    sensors = high.tables["sensor_events"]
    sensors["z_m"] -= 0.1
    sensors.loc[2, "peak_pressure_pa"] = 9e4
    design = designed(wall(ideal(40)), high)
    envelope, force = design.tables["pressure_envelope"].set_index("channel"), design.summary["force_n_per_m"]
    assert envelope["z_m"].tolist() == pytest.approx([-0.5, 0, 0.5])
    assert envelope["sea_state"].tolist() == ["a", "a", "high"]
    assert envelope.loc["P2", "pressure_pa"] == pytest.approx(1.5 * force)
    assert envelope.loc["P3", "pressure_pa"] > envelope.loc["P3", "measured_pa"] == 9e4


def test_the_largest_measured_histories_are_scaled_to_the_design_force():
    test = with_pulses(wall(peaks := ideal(40)), 0.1)
    design = designed(test)
    histories = design.tables["scaled_histories"].groupby("event", sort=False)
    assert list(histories["factor"].first().index) == list(np.argsort(-peaks)[:7] + 1)
    for _, own in histories:
        force = design.summary["force_n_per_m"]
        assert own["force_n_per_m"].max() == pytest.approx(force)
        assert np.trapezoid(own["force_n_per_m"], own["time_s"]) == pytest.approx(force * 0.05)


def test_every_prototype_value_is_that_of_the_same_test_at_full_size():
    peaks, sizes = ideal(60), {"mass_kg_per_m": 1700.0 * 16, "base_width_m": 4.0, "natural_period_s": 0.2}
    small = designed(wall(peaks, scale={"length": 4}, natural_period_s=0.1, **CAISSON)).summary
    full = designed(wall(peaks, size=4.0, **sizes)).summary
    assert (small["at_scale"], full["at_scale"], full["prototype"]) == ("prototype", "model", None)
    assert small["force_high_n_per_m"] == pytest.approx(full["force_high_n_per_m"], rel=1e-3)
    known = {name: value for name, value in full["model"].items() if value is not None}
    assert {name: small["prototype"][name] for name in known} == pytest.approx(known, rel=0.02)


@pytest.mark.parametrize("slow_pa", [0.0, 4000.0])
def test_bagnolds_law_takes_an_impulsive_10_kpa_to_54_5_kpa_at_1_to_20_and_leaves_the_rest(slow_pa):
    force = designed(wall(ideal(90))).summary["force_n_per_m"]
    test = wall(ideal(90) * (10_000 + slow_pa) / (0.8 * force), scale={"length": 20})
    test.tables["sensor_events"]["quasi_static_pressure_pa"] = slow_pa
    prototype = designed(test).summary["prototype"]
    assert prototype["bagnold_peak_pressure_pa"] == pytest.approx(54_500 + 20 * slow_pa, rel=0.002)
    assert prototype["peak_pressure_pa"] == pytest.approx(20 * (10_000 + slow_pa))


def test_the_air_cushion_leaves_the_quasi_static_force():
    test = wall(ideal(90), scale={"length": 20}, columns={"quasi_static_force_n_per_m": 2000.0})
    assert designed(test).summary["prototype"]["bagnold_force_n_per_m"] >= 0.999 * 2000 * 400


def test_a_slow_structure_feels_only_the_impulse():
    model = designed(wall(ideal(90), natural_period_s=20.0, damping_ratio=0.0)).summary["model"]
    assert model["equivalent_static_force_n_per_m"] == pytest.approx(200 * 2 * np.pi / 20, rel=1e-3)


def test_the_safeties_take_the_measured_uplift():
    peaks = ideal(90)
    model = designed(wall(peaks, columns=uplifted(peaks), **CAISSON)).summary["model"]
    force, moment = model["force_n_per_m"], model["moment_nm_per_m"]
    assert model["sliding_safety_factor"] == pytest.approx(0.6 * (WEIGHT - force / 2) / force)
    assert model["overturning_safety_factor"] == pytest.approx((WEIGHT / 2 - 0.3 * force) / moment)
    assert model["sliding_limit_n_per_m"] == pytest.approx(0.6 * WEIGHT / 1.3)


def test_without_uplift_sensors_godas_is_taken_and_said():
    design = designed(wall(ideal(90), **CAISSON))
    model = design.summary["model"]
    assert model["uplift_n_per_m"] == model["goda_uplift_n_per_m"]
    assert model["goda_height_m"] == pytest.approx(1.8 * 0.2)
    assert "No uplift was measured" in said(design)


@pytest.mark.parametrize("lift", [None, 0.5])
def test_a_storms_sliding_is_the_closed_form_of_the_measured_histories_summed_over_the_law(lift):
    """Symmetric triangles of length τ slide it (3 + 2√2) τ² (F − R)³ / (12 m F²), up to F = 1.707 R."""
    peaks = np.append(ideal(300), np.full(300, 100.0))
    test = with_pulses(wall(peaks[:300], peaks[300:], columns=uplifted(peaks), **CAISSON), 0.1, lift)
    model = designed(test, storm_waves=1000).summary["model"]
    push, hold = 1.3 * law((np.arange(100_000) + 0.5) / 100_000), 0.6 * WEIGHT
    each = (3 + 2 * 2**0.5) * 0.01 * np.maximum(push - hold, 0) ** 3 / (12 * (1700 + 1085.5) * push**2)
    assert model["storm_sliding_m"] == pytest.approx(500 * each.mean(), rel=0.15)
    assert model["storm_slides"] == pytest.approx(500 * np.mean(push > hold), rel=0.05)
    assert model["storm_sliding_at_low_force_m"] < model["storm_sliding_m"] < model["storm_sliding_at_high_force_m"]


def test_a_heavier_caisson_never_slides_further():
    names = [f"storm_sliding{end}_m" for end in ("", "_median", "_high", "_at_low_force", "_at_high_force")]
    tests = [wall(ideal(30), ideal(30) / 2, mass_kg_per_m=mass, base_width_m=1.0) for mass in range(1300, 2500, 150)]
    slides = pd.DataFrame([designed(with_pulses(test, 0.1)).summary["model"] for test in tests])[names]
    assert (slides.diff()[1:] <= 0).all(axis=None)
    assert slides.iloc[0].min() > slides.iloc[-1].min()


def test_another_sea_that_governs_the_stability_is_serious():
    """In 1.6 m of water the caisson weighs a seventh as much."""
    high = wall(ideal(40) / 2, name="high", more={"water": {"depth_m": 1.6, "foot_z_m": -1.6}}, **CAISSON)
    design = designed(wall(ideal(40), **CAISSON), high)
    assert (design.summary["governing_sea_state"], codes(design, "serious")) == ("a", {"other_sea_governs"})


@pytest.mark.parametrize(("mass", "sliding_m"), [(1e6, 0.0), (900.0, None)])
def test_a_heavy_caisson_stays_and_one_that_floats_has_no_sliding(mass, sliding_m):
    design = designed(wall(ideal(30), mass_kg_per_m=mass, base_width_m=1.0), probability=0.9)
    assert design.summary["model"].get("storm_sliding_m") == sliding_m
    assert ("floats" in said(design)) == (sliding_m is None)


def test_false_loads_count_neither_as_impacts_nor_as_waves():
    design = designed(wall(np.append(ideal(40), 1e6), np.full(10, 300.0), columns=flagged(51, excluded=40)))
    assert [design.summary["sample"][key] for key in ("count", "waves", "share")] == [40, 50, 0.8]
    assert "1 event(s) flagged excluded" in said(design)


def test_the_serious_findings_and_corrections_of_every_sea_are_carried_over():
    serious = {"code": "reversed_sensor", "severity": "serious", "message": "P3 is reversed."}
    corrections = {"exclude": [{"time_s": 3.0, "reason": "a tool fell"}]}
    mild = wall(ideal(40) / 2, name="b", hm0=0.1, more={"findings": [serious], "corrections": corrections})
    design = designed(wall(ideal(40), columns=flagged(40, top_sensor_wet=3)), mild)
    assert serious | {"message": "b: P3 is reversed."} in design.summary["findings"]
    assert design.summary["corrections"] == [
        {"test": "b", "kind": "exclude", "reason": "a tool fell", "values": {"time_s": 3.0}}
    ]
    assert "design_doubtful" in codes(design)


def test_an_old_folders_messages_lose_their_paths():
    old = {"code": "earlier_release", "severity": "caution", "message": "/home/a b/run.csv: 3 N/m at C:\\d\\e.csv"}
    test = wall(ideal(40), more={"findings": [old]})
    test.summary["format_version"] = 1
    assert "a: run.csv: 3 N/m at e.csv" in said(designed(test))


def test_swash_gives_a_design_only_where_its_largest_waves_do_not_break():
    peaks, swash = ideal(60), {"record": {"simulated": True}}
    design = designed(wall([], peaks, more=swash, columns=flagged(60, swash_breaking=peaks.argmin())))
    assert "resolves no impacts" in said(design)
    with pytest.raises(InputError, match="SWASH does not resolve"):
        designed(wall([], peaks, more=swash, columns=flagged(60, swash_breaking=peaks.argmax())))


def test_a_largest_load_that_is_left_out_as_a_spike_is_serious():
    design = designed(wall(peaks := ideal(60), columns=flagged(60, spike_suspected=peaks.argmax())))
    assert codes(design, "serious") == {"largest_load_doubtful"}


def test_regular_waves_give_mean_and_scatter_between_the_ramps():
    peaks = np.array([20.0, 60, *[99, 101] * 10, 50])
    design = designed(wall([], peaks, columns={"peak_time_s": 2.0 * np.arange(23)}), probability=0.99)
    summary = design.summary
    assert (summary["basis"], summary["probability"], summary["force_n_per_m"]) == ("regular_waves", None, 100)
    assert summary["model"]["standard_deviation_n_per_m"] == pytest.approx((20 / 19) ** 0.5)
    assert "does not change it" in said(design)


def test_a_record_without_a_force_is_refused():
    with pytest.raises(InputError, match="no wave with a force"):
        designed(wall(ideal(30), columns={"peak_force_n_per_m": np.nan}))


def test_the_load_factor_is_at_least_that_of_the_scaled_histories():
    """Every measured load doubles on this structure, although the triangle is far too slow to."""
    peaks = ideal(90)
    test = wall(peaks, natural_period_s=1e-4, columns={"equivalent_static_force_n_per_m": 2 * peaks})
    model = designed(test, probability=0.999).summary["model"]
    assert model["equivalent_static_force_n_per_m"] == pytest.approx(2 * model["force_n_per_m"])


@pytest.mark.parametrize(("friction", "slides"), [(0.05, True), (2.0, False)])
def test_a_caisson_that_slides_without_tipping_is_reported(friction, slides):
    peaks = ideal(90)
    design = designed(wall(peaks, columns=uplifted(peaks), mass_kg_per_m=3e4, base_width_m=5.0, friction=friction / 10))
    assert (design.summary["model"]["sliding_safety_factor"] < 1) == slides == ("stability_lost" in codes(design))


def test_the_static_force_of_a_slow_structure_holds_the_slow_loads():
    """The impulse is 200 N s/m, so the triangle gives only 2π 200 / 50 = 25 N/m."""
    model = designed(wall(ideal(40), [500.0], natural_period_s=50.0)).summary["model"]
    assert model["equivalent_static_force_n_per_m"] == pytest.approx(500)
