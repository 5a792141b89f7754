"""The papers' analyses in whole runs, against what each synthetic test was built with or the paper's closed forms."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from built import analyse, line, warned
from places import CONFIGS

from flumeloads.pipeline import run
from flumeloads.pipeline.comparison.analyses.layer_force import _acceleration
from flumeloads.pipeline.output.digest import digest, digest_rows
from flumeloads.pipeline.records.store.record import Record
from flumeloads.pipeline.synthetic import WallTest
from flumeloads.pipeline.synthetic.caisson import CaissonTest
from flumeloads.pipeline.synthetic.pile import PileTest
from flumeloads.theory import bagnold_pressure, sainflou, shtencel, sliding, triangle_load_factor, wavelength

# A caisson in regular waves

CAISSON = CaissonTest()


def analysed_caisson(folder, test=CAISSON, *, change=lambda name, values: values, without=(), **tables):
    channels = {name: pair for name, pair in test.channels().items() if name not in without}
    columns = {name: change(name, values) for name, (_, values) in channels.items()}
    units = {"WG": "m", "Fx": "N", "My": "N m"}
    entries = {name: entry | {"unit": units[name]} for name, (entry, _) in channels.items()}
    return analyse(folder, np.arange(len(columns["Fx"])) / test.rate_hz, columns, entries, **test.tables() | tables)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"square": False, "mass_coefficient": 1.4, "phase_deg": 20.0, "size_m": 0.6},
        {"gauge_x_m": -0.1},
        {"gauge_x_m": -1.7, "phase_deg": -15.0},
        {"noise": 0.01, "period_s": 0.77, "height_m": 0.05},
        {"waves": 3, "period_s": 2.58},
    ],
)
def test_recovers_the_mass_coefficient_moment_and_phase(tmp_path, changes):
    test = replace(CAISSON, **changes)
    found = run(test.write(tmp_path), report=False).summary["regular_waves"]
    length_m = wavelength(test.period_s, test.depth_m)
    kd = 2 * np.pi * test.depth_m / length_m
    assert found["accepted"]
    assert test.waves - 1 <= found["waves"] <= test.waves + 2
    assert found["mass_coefficient"] == pytest.approx(test.mass_coefficient, rel=0.01)
    assert found["phase_deg"] == pytest.approx(test.phase_deg, rel=0.02)
    assert found["steepness"] == pytest.approx(test.height_m / length_m, rel=0.01)
    assert found["dimensionless_force"] == pytest.approx(test.mass_coefficient * np.tanh(kd) / 2, rel=0.01)
    eq_15 = (kd * np.tanh(kd) + 1 / np.cosh(kd) - 1) / (4 * np.pi)
    assert found["dimensionless_moment"] == pytest.approx(eq_15, rel=0.01)
    assert found["predicted_dimensionless_moment"] == pytest.approx(eq_15, rel=0.002)


def test_a_gauge_abreast_gives_the_incident_wave_whatever_the_reflection(tmp_path):
    found = analysed_caisson(tmp_path, waves={}).summary["regular_waves"]
    assert found["height_m"] == pytest.approx(CAISSON.height_m, rel=0.01)


@pytest.mark.parametrize(("swell", "accepted"), [(0.015, True), (0.04, False)])
def test_a_height_that_varies_by_more_than_five_percent_is_rejected(tmp_path, swell, accepted):
    results = analysed_caisson(tmp_path, replace(CAISSON, swell=swell))
    found = results.summary["regular_waves"]
    assert found["accepted"] is accepted
    assert (found["mass_coefficient"] is not None) is accepted
    assert bool(warned(results, "test is rejected")) is not accepted


def test_a_drifting_force_under_steady_waves_is_rejected(tmp_path):
    def drifting(name, values):
        return values * np.linspace(1, 1.3, len(values)) if name == "Fx" else values

    assert not analysed_caisson(tmp_path, change=drifting).summary["regular_waves"]["accepted"]


def test_the_steady_part_ends_where_reflections_return(tmp_path):
    test = replace(CAISSON, waves=40)

    def reflected(name, values):
        time_s = np.arange(len(values)) / test.rate_hz
        return values * (1 + 0.08 * (time_s > 32) * (1 + np.sin(time_s)))

    found = analysed_caisson(tmp_path, test, change=reflected).summary["regular_waves"]
    assert found["accepted"]
    assert found["end_s"] < 33
    assert found["height_m"] == pytest.approx(test.height_m, rel=0.01)


def test_positive_and_negative_maxima_are_averaged(tmp_path):
    def lopsided(name, values):
        return np.where(values > 0, 1.2 * values, values) if name == "Fx" else values

    found = analysed_caisson(tmp_path, change=lopsided).summary["regular_waves"]
    assert found["mass_coefficient"] == pytest.approx(1.1 * CAISSON.mass_coefficient, rel=0.01)


def test_a_caisson_says_what_to_add(tmp_path):
    nominal = analysed_caisson(tmp_path, without=("WG", "My"))
    assert nominal.summary["regular_waves"]["mass_coefficient"] == pytest.approx(CAISSON.mass_coefficient, rel=0.01)
    assert nominal.summary["regular_waves"]["phase_deg"] is None
    assert warned(nominal, "Add a gauge") and warned(nominal, "Add a moment channel")
    assert warned(analysed_caisson(tmp_path, without=("WG",), waves={}), "[waves] height_m")
    assert warned(analysed_caisson(tmp_path, structure={"kind": "caisson"}), "Add [structure] width_m")


def test_a_narrow_caisson_is_out_of_range(tmp_path):
    results = analysed_caisson(tmp_path, replace(CAISSON, size_m=0.11))
    assert not results.summary["regular_waves"]["in_range"]
    assert warned(results, "b/L")


# A laboratory pile

PILE = PileTest(waves=20, breakers=5, seed=3)
UNITS = {"elevation": "m", "force": "N", "moment": "N m", "pressure": "Pa", "velocity": "m/s"}


def analysed_pile(folder, channels, test=PILE, **tables):
    entries = {name: entry | {"unit": UNITS[entry["kind"]]} for name, (entry, _) in channels.items()}
    columns = {name: values for name, (_, values) in channels.items()}
    return analyse(folder, test.time_s, columns, entries, **test.tables() | tables)


def only(*names, test=PILE):
    return {name: pair for name, pair in test.channels().items() if name.startswith(names)}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(PILE.write(tmp_path_factory.mktemp("pile")), report=False)


def test_recovers_drag_and_inertia(results):
    fit, events = results.summary["morison_fit"], results.events
    for name in ("drag_coefficient", "inertia_coefficient"):
        assert fit[name] == pytest.approx(getattr(PILE, name), rel=0.01)
        assert events[name].median() == pytest.approx(getattr(PILE, name), rel=0.02)
        assert events[name][events["impulsive"]].isna().all()


def test_recovers_each_breaker(results):
    breakers = results.events[results.events["breaking"] == "at_pier"]
    assert breakers["peak_time_s"].tolist() == pytest.approx(PILE.slams[0], abs=0.002)
    for name in ("curling_factor", "slamming_coefficient"):
        assert breakers[name].tolist() == pytest.approx([getattr(PILE, name)] * PILE.breakers, rel=0.02)
    assert breakers["curling_slamming_product"].tolist() == pytest.approx([2.5] * PILE.breakers, rel=0.02)


def test_the_impulse_finds_the_product_where_the_samples_miss_the_peak(tmp_path):
    test = replace(PILE, contact_offset=0.5, rate_hz=3000.0)
    found = analysed_pile(tmp_path, only("WG", "Fx", test=test), test).summary["slamming"]
    assert found["curling_slamming_product"]["mean"] < 0.92 * 2.5
    assert found["impulse_curling_slamming_product"]["mean"] == pytest.approx(2.5, rel=0.02)
    assert found["curling_factor"] is None


def test_a_ring_gives_the_force_at_its_height(results):
    (ring,) = results.tables["section_forces"].itertuples()
    built = PILE.line_force_n_per_m(ring.z_m)
    assert (ring.max_force_n_per_m, ring.min_force_n_per_m) == pytest.approx((built.max(), built.min()), abs=1.5)


def test_an_arc_gives_the_force_on_it(tmp_path):
    pressure = 9810 * PILE.elevation_m()
    arc = {f"A{a}": ({"kind": "pressure", "z_m": -0.3, "angle_deg": a}, pressure) for a in (0, 30, 60, 90)}
    (ring,) = analysed_pile(tmp_path, only("WG", "Fx") | arc).tables["section_forces"].itertuples()
    assert not ring.whole_ring
    assert ring.max_force_n_per_m == pytest.approx(pressure.max() * PILE.diameter_m, rel=0.005)


@pytest.mark.parametrize("gauge_x_m", [-0.09, -1.5])
def test_a_gauge_away_from_the_axis_is_carried_there(tmp_path, gauge_x_m):
    test = replace(PILE, gauge_x_m=gauge_x_m)
    fit = analysed_pile(tmp_path, only("WG", "Fx", test=test)).summary["morison_fit"]
    assert (fit["drag_coefficient"], fit["inertia_coefficient"]) == pytest.approx((1.2, 1.8), rel=0.02)


def test_a_current_meter_stands_in_for_a_gauge(tmp_path):
    meter = {"U": ({"kind": "velocity", "z_m": -0.2}, PILE.velocity_m_s(-0.2))}
    fit = analysed_pile(tmp_path, only("Fx") | meter).summary["morison_fit"]
    assert (fit["drag_coefficient"], fit["inertia_coefficient"]) == pytest.approx((1.2, 1.8), rel=0.02)


def test_pressures_alone_give_the_slamming_coefficient(tmp_path):
    summary = analysed_pile(tmp_path, only("WG", "P")).summary
    assert summary["slamming"]["slamming_coefficient"]["median"] == pytest.approx(5.0, rel=0.02)
    assert "force channels" in summary["not_analysed"]["morison_fit"]


def test_an_excluded_breaker_takes_no_part(tmp_path):
    exclude = [{"time_s": float(PILE.slams[0][PILE.slams[1].argmax()]), "reason": "debris"}]
    results = analysed_pile(tmp_path, PILE.channels(), exclude=exclude)
    assert results.summary["slamming"]["breakers"] == results.summary["breaking"]["at_pier"] == PILE.breakers - 1
    assert not results.events["excluded"][results.summary["design_diagram"]["event"] - 1]


def test_a_pile_says_what_to_add(tmp_path):
    assert warned(analysed_pile(tmp_path, only("Fx")), "Add a gauge with its x_m")
    assert warned(analysed_pile(tmp_path, only("WG", "Fx"), structure={"kind": "pile"}), "Add [structure] diameter_m")
    backwards = only("WG", "Fx", test=replace(PILE, breakers=0))
    backwards["Fx"] = (backwards["Fx"][0], -backwards["Fx"][1])
    assert warned(analysed_pile(tmp_path, backwards), "Check the force's sign")


def test_steep_fronts_are_followed_from_gauge_to_gauge(tmp_path):
    """Waves of one celerity, of which three are given a steep front at chosen gauges."""
    time_s, celerity, gauges = np.arange(0, 60, 0.01), 2.0, (-2.0, -1.0, 0.0, 1.0)
    steep_at = {8: (-2.0, -1.0), 14: (-1.0, 0.0, 1.0), 20: (1.0,)}
    heights = 0.05 * np.random.default_rng(0).uniform(0.8, 1.2, 40)

    def surface(x_m):
        cycle = (time_s - x_m / celerity) / 1.8 + 0.5
        wave, phase = np.floor(cycle).astype(int), 2 * np.pi * (cycle % 1 - 0.5)
        leaning = np.isin(wave, [number for number, places in steep_at.items() if x_m in places])
        return heights[wave] * np.where(leaning, np.arctan2(np.sin(phase), 1.08 - np.cos(phase)), np.sin(phase))

    columns = {f"G{n}": surface(x_m) for n, x_m in enumerate(gauges)}
    channels = {f"G{n}": {"kind": "elevation", "x_m": x_m, "unit": "m"} for n, x_m in enumerate(gauges)}
    columns["F"], channels["F"] = np.sin(2 * np.pi * time_s / 1.8), {"kind": "force", "unit": "N"}
    events = analyse(tmp_path, time_s, columns, channels, **PILE.tables()).events
    broken = events[events["breaking"] != "unbroken"]
    assert (broken["peak_time_s"] // 1.8).tolist() == [8, 14, 20]
    assert broken["breaking"].tolist() == ["seaward", "at_pier", "landward"]
    assert broken["breaking_x_m"].tolist() == [-2, -1, 1]


def test_the_terminal_lines_hold_the_coefficients(results):
    lines = dict(digest_rows(results.summary, results.tables, verbose=True))
    assert (lines["Morison"], lines["Slamming"]) == ("C_D 1.20, C_M 1.80", "median λ C_s 2.50")


def test_noise_on_small_waves_is_not_taken_for_breaking(tmp_path):
    summary = analysed_pile(tmp_path, only("WG", "Fx", test=replace(PILE, noise=30.0))).summary
    assert summary["slamming"]["breakers"] == PILE.breakers


# A wall whose impacts are triangles in time, with Klammer's diagram over the height

DEPTH_M, BREAKER_M, BASE_M = 0.6, 0.25, 0.8
Z_M = np.array([-0.6, -0.4, -0.2, 0.0, 0.07, 0.14, 0.26])
SHAPE = np.interp(Z_M, [-DEPTH_M, 0, 0.8 * BREAKER_M], [0.45, 1, 0])
TIME_S = np.arange(0, 30, 0.001)
STARTS_S, PEAKS_PA = 4 + 2.0 * np.arange(10), np.linspace(8e3, 17e3, 10)
RISE_S, FALL_S, SLOW_PA = 0.02, 0.04, 300.0
UPLIFT_LAG_S, UPLIFT_RISE_S = 0.012, 0.03
WAVES = {"breaker_height_m": BREAKER_M, "period_s": 2.0}


def pulses(delay_s=0.0, rise_s=RISE_S, fall_s=FALL_S):
    times = np.add.outer(STARTS_S + delay_s, [0, rise_s, rise_s + fall_s]).ravel()
    return np.interp(TIME_S, times, np.outer(PEAKS_PA, [0, 1, 0]).ravel())


def analysed_wall(folder, extra=None, *, slow_pa=SLOW_PA, **tables):
    random = np.random.default_rng(1)
    slow = slow_pa * np.sin(np.pi * TIME_S) * ((TIME_S > 4) & (TIME_S < 24))
    columns = {
        f"P{n}": share * (pulses() + slow) + random.normal(0, 2, len(TIME_S)) for n, share in enumerate(SHAPE, 1)
    }
    channels = line(Z_M)
    for name, (entry, values) in (extra or {}).items():
        columns[name], channels[name] = values, entry
    return analyse(folder, TIME_S, columns, channels, **{"waves": WAVES} | tables)


def uplift_sensors(positions_m, toe_m=0.0):
    history = 0.5 * pulses(RISE_S + UPLIFT_LAG_S - UPLIFT_RISE_S, UPLIFT_RISE_S)
    noise = np.random.default_rng(2).normal(0, 2, len(TIME_S))
    return {
        f"U{n}": ({"kind": "uplift", "x_m": toe_m + x_m, "unit": "Pa"}, history * (1 - x_m / BASE_M) + noise)
        for n, x_m in enumerate(positions_m)
    }


def meters(sign=1):
    surge = np.maximum(np.cos(np.pi * (TIME_S + 0.05)), 0) ** 2 * ((TIME_S > 3.4) & (TIME_S < 23))
    return {f"V{z}": ({"kind": "velocity", "z_m": z, "unit": "m/s"}, sign * (3 + z) * surge) for z in (-0.6, 0.3)}


def test_recovers_the_diagram(tmp_path):
    results = analysed_wall(tmp_path)
    assert results.events["bed_pressure_ratio"].tolist() == pytest.approx([0.45] * 10, rel=0.01)
    assert results.events["relative_diagram_top"].tolist() == pytest.approx([0.8] * 10, rel=0.01)
    steps = results.tables["impact_steps"]
    at_peak = steps[steps["step"] == 0]
    assert steps["step"].nunique() == 31
    assert at_peak["pressure_pa"].tolist() == pytest.approx(PEAKS_PA[-1] * SHAPE, abs=40)
    eq_27 = at_peak["force_n_per_m"].iloc[0] / (0.7 * DEPTH_M + 0.4 * BREAKER_M)
    assert at_peak["simplified_pa"].tolist() == pytest.approx(eq_27 * SHAPE)


def test_the_case_picks_the_impact_and_the_scale_of_eq_23(tmp_path):
    results = analysed_wall(tmp_path, experiments={"impact_time_s": 8.02, "large_flume_scale": 4})
    assert results.summary["impact_distribution"]["event"] == 3
    eq_23 = RISE_S + 0.35 * (1 - np.exp(-20 * 2 * RISE_S)) / 2
    assert results.events["predicted_duration_s"].tolist() == pytest.approx([eq_23] * 10, rel=0.02)


@pytest.mark.parametrize(
    "given", [{"extra": meters()}, {"experiments": {"velocity_profile": [[0.3, 3.3], [-0.6, 2.4]]}}]
)
def test_recovers_the_impacting_mass(tmp_path, given):
    events = analysed_wall(tmp_path, **given).events
    mass = PEAKS_PA * RISE_S / 2 * np.trapezoid(SHAPE / (3 + Z_M), Z_M)
    assert events["impacting_mass_kg_per_m"].tolist() == pytest.approx(mass, rel=0.02)
    assert events["k_from_velocity"].tolist() == pytest.approx(mass / (3350 * BREAKER_M**2), rel=0.02)


@pytest.mark.parametrize(("positions_m", "toe_m"), [((0, 0.4, 0.8), 0), ((0.02, 0.3, 0.6), 12.0), ((0,), 0)])
def test_recovers_the_uplift(tmp_path, positions_m, toe_m):
    structure = {"base_width_m": BASE_M, "x_m": toe_m}
    events = analysed_wall(tmp_path, uplift_sensors(positions_m, toe_m), structure=structure).events
    force = 0.5 * PEAKS_PA * BASE_M / 2
    built = {
        "uplift_force_n_per_m": force,
        "uplift_moment_nm_per_m": force * 2 * BASE_M / 3,
        "uplift_rise_time_s": [UPLIFT_RISE_S] * 10,
        "uplift_rise_impulse_ns_per_m": force * UPLIFT_RISE_S / 2,
        "uplift_total_impulse_ns_per_m": force * (UPLIFT_RISE_S + FALL_S) / 2,
        "uplift_lag_s": [UPLIFT_LAG_S] * 10,
    }
    for name, values in built.items():
        assert events[name].tolist() == pytest.approx(values, rel=0.02), name


def test_the_caisson_slides_as_under_the_triangle_it_was_built_with(tmp_path):
    """`sliding` is checked against closed forms and a reference table in its own tests."""
    caisson = {"mass_kg_per_m": 1800, "base_width_m": BASE_M, "base_depth_m": DEPTH_M, "friction": 0.6}
    toe = {
        "U": ({"kind": "uplift", "x_m": 0, "unit": "Pa"}, 0.5 * pulses() + np.random.default_rng(2).normal(0, 2, 30000))
    }
    results = analysed_wall(tmp_path, toe, slow_pa=20, structure=caisson)
    force, uplift = PEAKS_PA * np.trapezoid(SHAPE, Z_M), 0.5 * PEAKS_PA * BASE_M / 2
    built = sliding(force, uplift, RISE_S, RISE_S + FALL_S, **caisson, density_kg_m3=1000)
    assert results.events["sliding_safety_factor"].tolist() == pytest.approx(built.sliding_safety_factor, rel=0.01)
    assert results.events["sliding_m"].tolist() == pytest.approx(built.sliding_m, rel=0.02, abs=1e-7)
    assert results.summary["stability"]["total_sliding_m"] == pytest.approx(built.sliding_m.sum(), rel=0.01)
    assert 0 < results.summary["stability"]["sliding_events"] < 10
    assert "with measured uplift" in digest(results.summary, results.tables)
    assert results.plot("stability").get_ylabel() == "Safety factor"


@pytest.mark.parametrize(("period_s", "damping"), [(0.02, 0.0), (0.06, 0.05), (0.5, 0.1)])
def test_the_load_factor_is_that_of_the_triangle(tmp_path, period_s, damping):
    """`triangle_load_factor` is checked against closed forms in its own tests."""
    events = analysed_wall(
        tmp_path, slow_pa=20, structure={"natural_period_s": period_s, "damping_ratio": damping}
    ).events
    factor = triangle_load_factor(RISE_S, RISE_S + FALL_S, period_s, damping)
    assert events["dynamic_load_factor"].tolist() == pytest.approx([factor] * 10, rel=0.02)
    static = factor * PEAKS_PA * np.trapezoid(SHAPE, Z_M)
    assert events["equivalent_static_force_n_per_m"].tolist() == pytest.approx(static, rel=0.02)


def test_prototype_values_follow_froude_and_bagnold(tmp_path):
    results = analysed_wall(tmp_path, meters(), scale={"length": 16, "density_kg_m3": 1025})
    model, prototype = results.events, results.tables["prototype_events"]
    factors = {"rise_time_s": 4, "peak_force_n_per_m": 256 * 1.025, "rise_impulse_ns_per_m": 1024 * 1.025, "k": 1}
    for name, factor in (factors | {"impacting_mass_kg_per_m": 256 * 1.025, "peak_pressure_pa": 16.4}).items():
        assert prototype[name].tolist() == pytest.approx((model[name] * factor).tolist()), name
    slow_pa = results.sensor_events.sort_values("peak_pressure_pa").groupby("event")["quasi_static_pressure_pa"].last()
    cushioned_pa = 16.4 * slow_pa + bagnold_pressure(PEAKS_PA - slow_pa, 16.4)
    assert prototype["bagnold_peak_pressure_pa"].tolist() == pytest.approx(cushioned_pa.tolist(), rel=0.01)
    rows = results.comparison["quantity"] == "force_n_per_m"
    ratios = results.tables["prototype_comparison"]["measured"][rows] / results.comparison["measured"][rows]
    assert ratios.dropna().unique() == pytest.approx(256 * 1.025)


def test_a_wall_says_what_to_add(tmp_path):
    plain = analysed_wall(tmp_path)
    assert "velocity_profile" in plain.summary["not_analysed"]["impacting_mass"]
    assert "natural_period_s" in plain.summary["not_analysed"]["load_factor"]
    assert not warned(plain, "It needs")
    assert warned(analysed_wall(tmp_path, structure={"damping_ratio": 0.05}), "natural_period_s")
    assert warned(analysed_wall(tmp_path, meters(-1)), "Check its sign")
    assert warned(analysed_wall(tmp_path, uplift_sensors((0, 0.7)), structure={"base_width_m": 0.5}), "under the base")


@pytest.mark.parametrize(("theory", "humps"), [(shtencel, True), (sainflou, False)])
def test_the_phase_average_finds_the_theory_that_made_it(tmp_path, theory, humps):
    height_m, period_s, time_s = 0.11, 0.85, np.arange(0, 20, 0.005)
    made = theory(height_m, period_s, DEPTH_M, phase_deg=360 * time_s / period_s + 50, density_kg_m3=1000)
    force = made.force_at_phase_n_per_m + np.random.default_rng(0).normal(0, 1, len(time_s))
    results = analyse(
        tmp_path,
        time_s,
        {"F": force},
        {"F": {"kind": "force", "unit": "N/m"}},
        waves={"height_m": height_m, "period_s": period_s, "reflection_coefficient": 1},
        conditioning={"zero": "none"},
    )
    found = results.summary["standing_wave"]
    assert found["closest"] == theory.__name__
    assert found["theories"][theory.__name__]["rms_error"] < 0.005
    assert found["double_hump"] is humps


def test_swash_wall_regular_is_closest_to_sainflou(shared):
    """The manual's finding. The extremes, +63,786 and −43,003 N/m, were found by separate code."""
    folder = shared / "swash" / "wall_regular"
    record = {"path": str(folder / "layers.tab.gz"), "deck": str(folder / "wall_regular.sws")}
    found = run({"record": record, "structure": {"x_m": 159.5}}, report=False).summary["standing_wave"]
    assert (found["max_force_n_per_m"], found["min_force_n_per_m"]) == pytest.approx((63_786, -43_003), rel=0.01)
    assert found["closest"] == "sainflou"


def test_every_section_is_drawn(tmp_path):
    structure = {"base_width_m": BASE_M, "natural_period_s": 0.06, "damping_ratio": 0.05}
    extra = meters() | uplift_sensors((0, 0.4))
    case = analysed_wall(tmp_path, extra, structure=structure, scale={"length": 16}).summary["case"]
    run(case, tmp_path / "out")
    drawn = {path.stem for path in (tmp_path / "out" / "figures").iterdir()}
    assert {
        "impact_steps",
        "impact_duration",
        "impacting_mass",
        "uplift",
        "load_factor",
        "prototype_pressures",
    } <= drawn


# The SWASH pier

CASE = CONFIGS / "swash_pier.toml"
DENSITY, DIAMETER_M, PIER_DEPTH_M = 1023.04, 1.5, 3.5


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pier") / "results"


@pytest.fixture(scope="module")
def pier(folder):
    return run(CASE, folder, report=False)


def test_known_answers_of_the_pier(pier):
    """Found from the same table by separate code: 19.3 kPa at 858 s under a crest of 2.02 m, and a slam of 174 kPa."""
    design = pier.summary["design_diagram"]
    found = [design[name] for name in ("largest_pressure_pa", "time_s", "crest_m", "slamming_pressure_pa")]
    assert found == pytest.approx([19_300, 858, 2.02, 174_000], rel=0.004)


def test_the_totals_are_eq_2_plus_the_envelope(pier):
    design, envelope = pier.summary["design_diagram"], pier.envelope
    crest_m = design["crest_m"]
    slam = 0.46 * crest_m * 6.28 * DENSITY * DIAMETER_M / 2 * 9.81 * (PIER_DEPTH_M + crest_m)
    slow = DIAMETER_M * np.trapezoid(envelope["max_pa"], envelope["z_m"])
    assert design["total_force_n"] == pytest.approx(slam + slow, rel=1e-3)
    assert design["slamming_moment_nm"] == pytest.approx(slam * (PIER_DEPTH_M + 0.77 * crest_m), rel=1e-3)


def test_the_waves_that_break_at_the_pier_are_those_that_swash_flags(pier):
    events = pier.events
    at_pier = events["breaking"] == "at_pier"
    assert at_pier.tolist() == events["flags"].fillna("").str.contains("swash_breaking").tolist()
    assert events["wienke_force_n"].notna().tolist() == at_pier.tolist()
    assert (events["breaking_x_m"][events["breaking"] == "landward"] > 255).all()


def test_crests_travel_at_the_celerity_of_the_beach(pier):
    """The deck's bed: 10 m deep up to x = 60 m, then 1:30. Long waves of 9 s travel at about 0.93 √(g d) there."""
    x_m = np.linspace(30, 255)
    expected_s = np.trapezoid(1 / (0.93 * np.sqrt(9.81 * np.minimum(10, 10 - (x_m - 60) / 30))), x_m)
    assert -pier.tables["breaking"]["travel_time_s"][0] == pytest.approx(expected_s, rel=0.05)


def test_the_morison_force_is_that_of_the_layers_and_of_any_block_size(pier, folder, monkeypatch):
    """Against a plain sum over the layers, which leaves out only their motion through the shear."""
    record, found = pd.read_parquet(folder / "record.parquet"), pier.summary["swash_morison"]
    u, z = (record.filter(like=name).to_numpy() for name in ("x255_u", "x255_z"))
    line = DIAMETER_M * u * np.abs(u) / 2 + 2 * np.pi * DIAMETER_M**2 / 4 * np.gradient(u, record["time_s"], axis=0)
    assert found["max_force_n"] == pytest.approx((DENSITY * line * -np.diff(z)).sum(axis=1).max(), rel=0.1)

    whole = Record.blocks

    def in_pieces(self, names):
        for block in whole(self, names):
            for start in range(0, len(block["time_s"]), 250):
                yield {name: values[start : start + 250] for name, values in block.items()}

    monkeypatch.setattr(Record, "blocks", in_pieces)
    assert run(CASE, report=False).events["morison_force_n"].tolist() == pier.events["morison_force_n"].tolist()


def test_a_layer_that_moves_through_a_steady_shear_does_not_accelerate():
    time_s = np.linspace(0, 1, 50)
    centres_m = np.outer([0.8, 0.5, 0.2], 3 + np.sin(6 * time_s))
    assert _acceleration(time_s, centres_m, 2 * centres_m) == pytest.approx(0, abs=1e-9)


# One wall at two sizes: by Froude's law they are the same test


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    small, large = (WallTest(name=f"x{n}", waves=10, length_factor=n).write(folder) for n in (1, 9))
    cases = {"small": small.read_text(), "large": large.read_text()}
    cases["scaled"] = cases["small"] + "[scale]\nlength = 9\n"
    cases["salty"] = cases["large"].replace("density_kg_m3 = 1000", "density_kg_m3 = 1300")
    for name, text in cases.items():
        (case := folder / f"{name}.toml").write_text(text)
        run(case, folder / name, report=False)
    return folder


@pytest.fixture
def compare(cli, runs, tmp_path):
    def compared(first, second, *options):
        result = cli("compare", runs / first, runs / second, "-o", tmp_path / "out", "--no-report", *options)
        assert result.exit_code == 0, result.output
        return json.loads((tmp_path / "out" / "summary.json").read_text())

    return compared


@pytest.mark.parametrize(
    ("first", "second", "options", "lengths", "guessed"),
    [
        ("scaled", "large", (), [9, 1], False),
        ("large", "scaled", (), [1, 9], False),
        ("scaled", "small", (), [9, 9], False),
        ("small", "large", (), [9, 1], True),
        ("small", "large", ("--length-ratio", 9), [9, 1], False),
        ("large", "small", ("--length-ratio", 1 / 9), [1, 9], False),
        ("small", "small", (), [1, 1], False),
    ],
)
def test_one_test_at_two_sizes_agrees(compare, tmp_path, first, second, options, lengths, guessed):
    summary = compare(first, second, *options)
    assert [summary[place]["length_ratio"] for place in ("first", "second")] == pytest.approx(lengths)
    assert bool(summary["warnings"]) is guessed
    assert summary["impulsive"]["within_25_percent"]
    assert summary["force"]["ratio"] == pytest.approx(1, rel=0.01)
    ratios = pd.read_csv(tmp_path / "out" / "ratios.csv")[["non_impulsive_ratio", "impulsive_ratio"]]
    assert ratios[:10].to_numpy() == pytest.approx(1, rel=0.02)


def test_the_same_pressures_in_denser_water_are_a_smaller_load(compare):
    impulsive = compare("salty", "large")["impulsive"]
    assert impulsive["deviation"] == pytest.approx(0.3)
    assert not impulsive["within_25_percent"]


def test_a_swash_pier_brings_its_slam_and_the_laboratory_is_the_reference(cli, tmp_path):
    for name in ("swash_pier", "synthetic_pile"):
        assert cli("run", CONFIGS / f"{name}.toml", "-o", tmp_path / name).exit_code == 0
    result = cli("compare", tmp_path / "swash_pier", tmp_path / "synthetic_pile", "-o", tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert summary["reference"] == "second"
    assert summary["impulsive"]["first_pa"] == pytest.approx(174_000 * 1025 / 1023.04, rel=0.002)
    assert "diameters still differ" in result.stderr
    assert (tmp_path / "out" / "figures" / "overlay.png").exists()
    assert (tmp_path / "swash_pier" / "figures" / "design_diagram.png").exists()


@pytest.mark.parametrize(
    ("file", "text", "words"),
    [
        ("summary.json", None, "holds no summary.json"),
        ("summary.json", "[1", "not the summary of a run"),
        ("summary.json", '{"format_version": 1}', "not the summary of a run"),
        ("summary.json", '{"format_version": 3}', "format version 3"),
        ("envelope.csv", None, "is missing"),
        ("envelope.csv", "z_m\nhigh\n", "was changed"),
    ],
)
def test_a_damaged_result_is_refused(cli, runs, tmp_path, file, text, words):
    damaged = shutil.copytree(runs / "small", tmp_path / "damaged") / file
    damaged.unlink() if text is None else damaged.write_text(text)
    result = cli("compare", runs / "large", damaged.parent, "-o", tmp_path / "out")
    assert (result.exit_code, words in result.stderr) == (2, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("output", ["small", "salty"])
def test_a_run_is_never_replaced(cli, runs, output):
    before = (runs / output / "summary.json").read_bytes()
    assert cli("compare", runs / "small", runs / "large", "-o", runs / output).exit_code == 2
    assert (runs / output / "summary.json").read_bytes() == before


@pytest.mark.parametrize("ratio", ["0", "-2", "nan", "inf"])
def test_an_impossible_ratio_is_refused(cli, runs, tmp_path, ratio):
    assert cli("compare", runs / "small", runs / "large", "-o", tmp_path, "--length-ratio", ratio).exit_code == 2
