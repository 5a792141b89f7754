"""Synthetic pressures on outlines. Expected values are closed forms: ∫ p dz, −∫ p dx and their moment."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import simpson

from flumeloads.pipeline import InputError, load_results, run
from flumeloads.pipeline.jobs.two_runs import compare_results
from flumeloads.pipeline.loads.weights import face_weights
from flumeloads.pipeline.signals.faces import Face

TIME_S = np.arange(0, 14, 0.01)
PULSE = np.sin(np.pi * (TIME_S - 2) / 2) ** 8 * ((TIME_S > 2) & (TIME_S < 12))
"""Five humps that each reach 1 on a sample."""
PARAPET = [[0, 0], [0, 0.3], [-0.1, 0.4]]
WALL = {"points_m": [[0, -0.6], [0, 0.2]]}
BASE = {"points_m": [[0.5, -0.6], [0, -0.6]], "ends": ["zero", "hold"]}


def at(x_m, z_m, pa=1000.0, **keys):
    return {"kind": "pressure", "unit": "Pa", "x_m": x_m, "z_m": z_m, "peak": pa} | keys


def cell(peak, **keys):
    return {"kind": "force", "unit": "N", "peak": peak} | keys


def analysed(sensors, faces=None, depth_m=0.6, output=None, **tables):
    channels = {f"S{n}": {k: v for k, v in s.items() if k != "peak" and v is not None} for n, s in enumerate(sensors)}
    frame = pd.DataFrame({"time_s": TIME_S} | {f"S{n}": s["peak"] * PULSE for n, s in enumerate(sensors)})
    raw = {"zero": "none", "spikes": False, "hum": False, "faults": False} | tables.pop("conditioning", {})
    case = {"water": {"depth_m": depth_m}, "faces": faces or {}, "channels": channels, "conditioning": raw}
    return run(case | tables, output, record=frame)


def peaks(results, *names):
    row = results.loads.iloc[int(PULSE.argmax())]
    return pytest.approx([row[name] for name in names or COMPONENTS], rel=1e-5, abs=1e-3)


def found(results, severity=None):
    return {f["code"]: f["message"] for f in results.summary["findings"] if severity in (None, f["severity"])}


COMPONENTS = ("horizontal_force_n_per_m", "vertical_force_n_per_m", "moment_nm_per_m")
ON_THE_WALL = [at(0, z_m) for z_m in (-0.5, -0.2, 0.1)]
UNDER_THE_BASE = [at(0.25, -0.6, 500), at(0.05, -0.6, 900)]
"""900 Pa over 0.05 m, and a straight line from there to zero at the heel: 247.5 N/m."""
OUTLINES = st.lists(st.tuples(st.integers(-50, 50), st.integers(-50, 50)), min_size=3, max_size=9, unique=True)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(OUTLINES, st.lists(st.floats(0, 1), min_size=1, max_size=5))
def test_a_uniform_pressure_needs_only_the_outlines_ends_wherever_the_sensors_lie(points, shares):
    face = Face("any", tuple(points))
    dx, dz = np.subtract(points[-1], points[0])
    loads = face_weights(face, np.array(shares) * face.corners_m[-1], points[0]).sum(axis=1)
    assert loads[1:] == pytest.approx([dz, -dx, dz**2 / 2, dx**2 / 2], abs=1e-5)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(OUTLINES)
def test_still_water_around_a_closed_outline_gives_its_buoyancy_at_its_centroid(points):
    """Archimedes, with the area and its moment from the shoelace formula."""
    face, (x, z) = Face("body", (*points, points[0])), np.array(points, float).T
    cross = np.roll(x, -1) * z - x * np.roll(z, -1)
    _, force_x, force_z, *moments = face_weights(face, face.corners_m[:-1], (0, 0)) @ (60 - z)
    expected = [0, cross.sum() / 2, -(x + np.roll(x, -1)) @ cross / 6]
    assert [force_x, force_z, sum(moments)] == pytest.approx(expected, abs=1e-3)


def test_a_pressure_that_is_straight_between_sensors_matches_quadrature_round_a_corner():
    face, along_m, pressure = Face("f", tuple(map(tuple, PARAPET)), ("zero", "none")), [0.1, 0.25, 0.4], [3, 7, 2]
    s = np.linspace(0, 0.4, 40001)
    p, bent = np.interp(s, [0, *along_m], [0, *pressure]), s > 0.3
    expected = [simpson(p * slope, x=s) for slope in (1, np.where(bent, 0.5**0.5, 1), bent * 0.5**0.5)]
    assert face_weights(face, np.array(along_m), (0, 0))[:3] @ pressure == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("points", "expected"),
    [(PARAPET, [400, 100, 85]), ([[0, 0], [0.9, 0.3]], [300, -900, 450]), ([[0.6, 0.1], [0, 0.1]], [0, 600, 180])],
)
@pytest.mark.parametrize("direction", [1, -1])
def test_a_parapet_a_slope_and_a_deck_under_one_kilopascal(points, expected, direction):
    points = [[direction * x, z] for x, z in points]
    waves = {"direction": "+x" if direction > 0 else "-x"}
    results = analysed([at(*point) for point in points], {"f": {"points_m": points}}, waves=waves)
    assert expected == peaks(results)
    assert results.events["peak_force_n_per_m"].tolist() == pytest.approx([expected[0] or expected[1]] * 5, rel=1e-3)
    assert results.events["vertical_at_peak_force_n_per_m"].tolist() == pytest.approx([expected[1]] * 5, rel=1e-3)
    assert not {"face_reversed", "force_extrapolated", "top_sensor_wet"} & set(found(results))


def test_the_faces_add_up_and_the_key_results_take_their_vertical_force():
    results = analysed(ON_THE_WALL + UNDER_THE_BASE, {"wall": WALL, "base": BASE}, scale={"length": 10})
    first = results.face_events.query("event == 1").set_index("face").iloc[:, 2:]
    assert first.to_numpy() == pytest.approx(np.array([[800, 800, 0], [247.5, 0, 247.5]]), rel=1e-5)
    assert results.key_results["uplift_at_max_force_n_per_m"].item() == pytest.approx(247.5, rel=1e-5)
    assert results.prototype_face_events["peak_normal_force_n_per_m"][0] == pytest.approx(80_000, rel=1e-5)
    assert results.envelope.set_index("channel").loc["S3", ["along_m", "normal_z"]].tolist() == [0.25, -1]


@pytest.mark.parametrize("pivot_m", [None, [3, 1]])
def test_the_plain_wall_and_its_uplift_are_two_faces_and_each_counts_once_in_the_stability(pivot_m):
    structure = {"mass_kg_per_m": 600.0, "base_width_m": 0.5}
    plain = analysed(ON_THE_WALL + [s | {"kind": "uplift", "z_m": None} for s in UNDER_THE_BASE], structure=structure)
    faces = {"wall": WALL | {"ends": ["hold", "none"]}, "base": BASE}
    given = analysed(ON_THE_WALL + UNDER_THE_BASE, faces, structure=structure | {"pivot_m": pivot_m})
    weight, about_heel = 9.81 * (600 - 300), 45 * 0.475 + 202.5 * 0.3
    for results in (plain, given):
        columns = ["peak_force_n_per_m", "uplift_force_n_per_m", "sliding_safety_factor", "overturning_safety_factor"]
        expected = [700, 247.5, 0.6 * (weight - 247.5) / 700, (weight / 4 - about_heel) / 245]
        assert results.events.loc[0, columns].tolist() == pytest.approx(expected, rel=2e-3)
    assert peaks(plain) == [700, 247.5, 245]


def test_heights_from_the_bed_move_the_faces_and_the_pivot_too():
    faces, sensors = {"f": {"points_m": [[0, 0.7], [0, 0.85]]}}, [at(None, 0.72), at(None, 0.83)]
    for depth_m in (0.5, 0.65):
        results = analysed(sensors, faces, depth_m, structure={"heights_from": "bed", "pivot_m": [0, 0.6]})
        assert peaks(results) == [150, 0, 150 * 0.175]
        assert results.envelope["z_m"].tolist() == pytest.approx([0.72 - depth_m, 0.83 - depth_m])
        assert np.isnan(results.key_results["uplift_at_max_force_n_per_m"].item())


@pytest.mark.parametrize("faces", [None, {"wall": {"points_m": [[0, -0.6], [0, 0]]}}])
def test_lines_across_the_flume_are_reported_apart_and_a_lone_sensor_is_named(faces):
    lines = [at(0, z_m, pa, y_m=y_m) for y_m, pa in ((0.1, 500), (0.4, 1000)) for z_m in (-0.6, 0)]
    results = analysed([*lines, at(0, -0.1, 9000, y_m=0.25)], faces)
    assert results.face_events.iloc[:2, 2:4].to_numpy() == pytest.approx(np.array([[0.1, 300], [0.4, 600]]))
    assert peaks(results, "force_n_per_m") == [450]
    assert "lines_differ" in found(results) and "S4" in found(results)["sensor_unused"]


def test_a_dead_base_leaves_the_horizontal_force_known():
    dead = {"dead_channels": ["S3", "S4"]}
    results = analysed(ON_THE_WALL + UNDER_THE_BASE, {"wall": WALL, "base": BASE}, conditioning=dead)
    assert peaks(results, "force_n_per_m") == [800] and results.loads["vertical_force_n_per_m"].isna().all()


def test_a_sensor_at_a_corner_serves_both_faces():
    faces = {"wall": {"points_m": PARAPET[:2]}, "lip": {"points_m": PARAPET[1:]}}
    results = analysed([at(0, 0), at(0, 0.3), at(-0.1, 0.4, 0)], faces)
    assert peaks(results, *COMPONENTS[:2]) == [350, 50]


@pytest.mark.parametrize(
    ("sensors", "faces", "case", "code", "words"),
    [
        ([*ON_THE_WALL, at(0.3, 0)], {"wall": WALL}, {}, "sensor_off_face", "S3"),
        (ON_THE_WALL, {"wall": WALL, "base": BASE}, {}, "face_unmeasured", "base"),
        (ON_THE_WALL, {"wall": {"points_m": WALL["points_m"][::-1]}}, {}, "face_reversed", "wall"),
        (UNDER_THE_BASE, {"deck": {"points_m": BASE["points_m"][::-1]}}, {}, "face_reversed", "deck"),
        (
            ON_THE_WALL + UNDER_THE_BASE,
            {"wall": WALL, "b": {"points_m": [[0, -0.6], [0.5, -0.6]]}},
            {},
            "face_reversed",
            "b",
        ),
        (
            ON_THE_WALL + UNDER_THE_BASE,
            {"wall": WALL, "b": {"points_m": [[0.03, -0.6], [0.5, -0.6]]}},
            {},
            "face_reversed",
            "b",
        ),
        ([at(60, 0), at(0, 0)], {"deck": {"points_m": [[60, 0], [0, 0]]}}, {}, "implausible_size", "cm or mm"),
        (ON_THE_WALL, None, {"depth_m": 60}, "force_extrapolated", "depth_m = 60"),
        ([at(0, 0.1), at(0, 0.4), at(0, 1.5)], None, {}, "force_extrapolated", "heights_from"),
        (ON_THE_WALL, {"wall": {"points_m": [[0, -0.6], [0, 20]]}}, {}, "force_extrapolated", "cm or mm"),
        ([at(0, 0), at(0, 3), at(0, 8)], None, {"depth_m": 0}, "implausible_size", "cm or mm"),
        ([at(60, 10), at(0, 10)], {"deck": {"points_m": [[60, 10], [0, 10]]}}, {}, "implausible_size", "cm or mm"),
    ],
)
def test_a_slip_in_the_outline_is_serious_and_named(sensors, faces, case, code, words):
    assert words in found(analysed(sensors, faces, **case), "serious")[code]


def test_without_faces_sensors_that_leave_the_vertical_are_named():
    results = analysed([*ON_THE_WALL, at(-0.2, 0.2), at(-0.1, 0.3, angle_deg=45)])
    assert "S4" in found(results)["sensor_unused"] and "wall_assumed" in found(results)


@pytest.mark.parametrize(
    ("sensors", "faces", "case", "words"),
    [
        ([at(0, 0, face="wal")], {"wall": WALL}, {}, "'wal'"),
        ([at(0, 0, face="wall")], None, {}, r"no \[faces\]"),
        ([at(0, 10), at(0, 15)], {"wall": WALL}, {}, "cm or mm"),
        ([at(0, -30), at(0, 15)], None, {}, "cm or mm"),
        (ON_THE_WALL, {"wall": {"points_m": [[0, -60], [0, 20]]}}, {}, "cm or mm"),
        ([at(0, None, face="wall")], {"wall": WALL}, {}, "more than one place"),
        (ON_THE_WALL, {"wall": {"points_m": [[0, 0], [0, 0]]}}, {}, "two different points"),
        (ON_THE_WALL, {"wall": WALL}, {"analysis": {"load": "vertical"}}, "vertical force"),
        (ON_THE_WALL, None, {"analysis": {"force_from": "force_channels"}}, "give none"),
    ],
)
def test_an_outline_that_cannot_be_meant_is_refused(sensors, faces, case, words):
    with pytest.raises(InputError, match=words):
        analysed(sensors, faces, **case)


def test_a_formula_is_compared_only_with_a_vertical_wall():
    waves = {"height_m": 0.1, "period_s": 2.0}
    wall = analysed(ON_THE_WALL + UNDER_THE_BASE, {"wall": WALL, "base": BASE}, waves=waves).comparison
    goda = wall[wall["method"] == "goda"].set_index("quantity")
    assert goda.loc[["force_n_per_m", "uplift_n_per_m"], "measured"].tolist() == pytest.approx([800, 247.5], rel=1e-3)
    assert "moment_nm_per_m" not in goda.index and "moment is not compared" in goda["note"].iloc[0]
    faces = {"wall": WALL, "lip": {"points_m": [[0, 0.2], [-0.1, 0.3]]}}
    results = analysed([*ON_THE_WALL, at(-0.05, 0.25)], faces, waves=waves)
    recurved = results.comparison
    assert results.events[["k", "relative_force"]].isna().all(axis=None)
    assert recurved["ratio"].isna().all() and "lip" in recurved["note"][0]


@pytest.mark.parametrize(("source", "own", "other"), [(None, 700, 750), ("force_channels", 750, 700)])
def test_load_cells_beside_pressures_give_both_forces(source, own, other):
    sensors = [*ON_THE_WALL, cell(100), cell(200), cell(40, direction="vertical")]
    results = analysed(sensors, structure={"width_m": 0.4}, analysis={"force_from": source})
    assert peaks(results, "force_n_per_m", "other_force_n_per_m", "vertical_force_n_per_m") == [own, other, 100]
    assert results.events["other_peak_force_n_per_m"].tolist() == pytest.approx([other] * 5)


def test_vertical_cells_alone_give_the_events():
    results = analysed([cell(30, direction="vertical"), cell(10, direction="vertical")], structure={"width_m": 0.4})
    assert results.events["peak_force_n_per_m"].tolist() == pytest.approx([100] * 5, rel=1e-3)
    assert results.summary["loads"]["direction"] == "vertical"


def test_the_report_draws_the_faces_and_a_stored_run_draws_them_again(tmp_path):
    sensors = [*ON_THE_WALL, *UNDER_THE_BASE, cell(300)]
    analysed(sensors, {"wall": WALL, "base": BASE}, output=tmp_path, structure={"width_m": 0.4, "x_m": 20.0})
    assert {"face_envelope", "components", "two_forces"} <= {path.stem for path in (tmp_path / "figures").iterdir()}
    stored = load_results(tmp_path)
    sketch = stored.plot("sketch")
    tips = [patch.get_xy()[0] for patch in sketch.patches if patch.get_gid() == "normal"]
    assert tips[0][0] < 20 and tips[1][1] < -0.6
    wall, base = (patch.get_xy() for patch in stored.plot_event(1).figure.axes[-1].patches)
    assert np.ptp(base[:, 1]) / np.ptp(wall[:, 0]) == pytest.approx(0.9)
    assert stored.face_events["face"].tolist() == ["wall", "base"] * 5


def test_two_runs_with_only_a_force_are_compared_by_their_histories_and_peaks(tmp_path):
    """At 1:4, a force per metre grows 16 times."""
    for name, depth_m, peak in (("model", 0.5, 10), ("large", 2.0, 200)):
        analysed([cell(peak, unit="N/m")], depth_m=depth_m, output=tmp_path / name)
    summary = compare_results(tmp_path / "model", tmp_path / "large", tmp_path / "both")
    table = pd.read_csv(tmp_path / "both" / "peaks.csv")
    assert table["peak_force_n_per_m"].tolist() == pytest.approx([160] * 5 + [200] * 5, rel=1e-3)
    assert [path.stem for path in (tmp_path / "both" / "figures").iterdir()] == ["forces"]
    assert "forces" in summary["verdict"]


def test_one_working_sensor_is_held_over_its_face():
    faces = {"wall": WALL, "lip": {"points_m": [[0, 0.2], [-0.1, 0.3]]}}
    results = analysed([*ON_THE_WALL, at(-0.02, 0.22), at(-0.08, 0.28)], faces, conditioning={"dead_channels": ["S4"]})
    assert peaks(results, *COMPONENTS[:2]) == [900, 100]


def test_a_deck_has_vertical_events_though_a_cell_takes_a_horizontal_force():
    sensors = [at(0, 0.1), at(0.6, 0.1), cell(20, unit="N/m")]
    results = analysed(sensors, {"deck": {"points_m": [[0.6, 0.1], [0, 0.1]]}})
    assert peaks(results, "force_n_per_m", "horizontal_force_n_per_m") == [600, 20]


def test_the_uplift_of_a_plain_wall_can_give_the_events():
    sensors = ON_THE_WALL + [s | {"kind": "uplift", "z_m": None} for s in UNDER_THE_BASE]
    results = analysed(sensors, structure={"base_width_m": 0.5}, analysis={"load": "vertical"})
    assert results.events["peak_force_n_per_m"].tolist() == pytest.approx([247.5] * 5, rel=1e-3)


def test_a_body_whose_lee_side_bears_a_little_more_is_not_reversed():
    box = [[0, -0.4], [0, -0.2], [1, -0.2], [1, -0.4], [0, -0.4]]
    results = analysed([at(x_m, z_m, 1000 + 100 * x_m) for x_m, z_m in box[:4]], {"box": {"points_m": box}})
    assert peaks(results, *COMPONENTS[:2]) == [-20, 0] and "face_reversed" not in found(results)
