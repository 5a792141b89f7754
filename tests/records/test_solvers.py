"""Synthetic files in each solver's layout. Every expected value is written into its file."""

import gzip

import numpy as np
import pytest

from flumeloads.pipeline import read_record, run
from flumeloads.pipeline.case.loading import build_case
from flumeloads.pipeline.records.timing.track import latest_runs, restart_rows, untied
from flumeloads.theory import InputError

TIMES = (0, 0.1, 0.2)
P = "postProcessing"


def rows(*cells, times=TIMES, separator=" "):
    return "".join(separator.join(map(str, [time, *cells])) + "\n" for time in times)


def probes(*points, values=None, times=TIMES):
    header = "".join(f"# Probe {n} ({' '.join(map(str, point))})\n" for n, point in enumerate(points))
    return f"{header}# Time {' '.join(map(str, range(len(points))))}\n" + rows(
        *values or [7] * len(points), times=times
    )


def forces(title="Force", centre="5 0 0.2", vector="(10 20 30) (9 19 29) (1 1 1)"):
    names = "(total_x total_y total_z) (pressure_x pressure_y pressure_z) (viscous_x viscous_y viscous_z)"
    return f"# {title}\n# CofR : ({centre})\n#\n# Time\t{names}\n" + rows(vector, separator="\t")


def heights(*beds_m):
    """The surface stands at 0.5 m, and each location 0.1 m over its bed."""
    header = "".join(f"# Location {n} : ({n} 0 {bed + 0.1})\n" for n, bed in enumerate(beds_m))
    header += "# hB : Interface height above the boundary\n# hL : Interface height above the location\n# Time hB hL\n"
    return header + rows(*(round(value, 6) for bed in beds_m for value in (0.5 - bed, 0.4 - bed)))


WALL = {f"{P}/wall/0/p": probes((5, 0, 0.2), (5, 0, 0.6)), "0/p_rgh": "dimensions [1 -1 -2 0 0 0 0];", "system/x": ""}
Y_UP = {"constant/g": "// value (0 0 -9.81);\nvalue (0 -9.81 0);"}


@pytest.fixture
def folder(tmp_path):
    def written(files):
        for name, text in files.items():
            (path := tmp_path / "model" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
        return tmp_path / "model"

    return written


@pytest.fixture
def opened(folder, tmp_path):
    def read(files, still_m=0.5, path="", **tables):
        record = {"path": str(folder(files) / path), "still_water_z_m": still_m}
        return read_record(build_case({"record": record, "water": {"depth_m": 0.3}, **tables}, tmp_path / "a.toml"))

    return read


def first(frame):
    return frame.iloc[0, 1:].round(9).to_dict()


def placed(frame, key):
    return {name: channel[key] for name, channel in frame.attrs["channels"].items()}


def codes(frame):
    return {finding["code"] for finding in frame.attrs["findings"]}


def test_a_case_folder_gives_p_the_gauges_the_total_force_and_their_positions(opened):
    mesh = "scale 0.1; vertices ((0 0 0) (50 0.2 8)); boundary (sides {type empty;});"
    files = {f"{P}/wall/0/p_rgh": WALL[f"{P}/wall/0/p"], f"{P}/gauges/0/height.dat.gz": heights(0.1, 0.1)}
    files |= {f"{P}/load/0/force.dat": forces(), f"{P}/load/0/moment.dat": forces("Moment")}
    frame = opened(WALL | files | {"system/blockMeshDict": mesh, "3/p": probes((1, 1, 1))})
    assert first(frame) == {"gauge_0": 0, "gauge_1": 0, "force/total_x": 10, "moment/total_y": 20} | {
        "probe_0": 7,
        "probe_1": 7,
    }
    assert [placed(frame, "z_m")[f"probe_{n}"] for n in (0, 1)] == [-0.3, 0.1] and placed(frame, "x_m")["gauge_1"] == 1
    assert frame.attrs["model"] == {"x_m": 5, "gauge_depth_m": 0.4, "width_m": 0.02} and not codes(frame)


@pytest.mark.parametrize(("centre_m", "taken"), [(0.214, True), (0.216, False), (0.184, False)])
def test_a_moment_counts_only_within_a_twentieth_of_the_depth_from_the_foot(opened, centre_m, taken):
    files = {f"{P}/a/0/force.dat": forces(), f"{P}/a/0/moment.dat": forces("Moment", f"5 0 {centre_m}")}
    assert ("moment/total_y" in opened(files)) == taken


@pytest.mark.parametrize(("direction", "sign"), [("+x", 1), ("-x", -1)])
def test_with_y_up_the_overturning_moment_is_minus_that_about_z(opened, direction, sign):
    files = Y_UP | {f"{P}/a/0/force.dat": forces(), f"{P}/a/0/moment.dat": forces("Moment", "5 0.2 0")}
    frame = opened(files, waves={"direction": direction})
    assert first(frame) == {"force/total_x": 10 * sign, "moment/total_z": -30 * sign}


@pytest.mark.parametrize("files", [Y_UP, {}])
def test_y_is_up_by_gravity_or_where_the_probes_stand_along_it(opened, files):
    frame = opened(files | {"p": probes((5, 0.2, 0.05), (5, 0.6, 0.05))}, path="p")
    assert list(placed(frame, "z_m").values()) == [-0.3, 0.1]
    assert codes(frame) == {"unit_guessed"} | (set() if files else {"position_guessed"})


@pytest.mark.parametrize(("parts", "total"), [("pressure viscous", 11), ("pressure viscous porous", 111)])
def test_the_old_layout_of_forces_is_summed_from_its_parts(opened, parts, total):
    vectors = " ".join(f"({10**n} {2 * 10**n} 0)" for n in range(len(parts.split())))
    text = f"# Forces\n# CofR : (5 0 0.2)\n# Time\tforces({parts})\tmoments({parts})\n" + rows(
        f"({vectors}) ({vectors})"
    )
    assert first(opened({"forces.dat": text})) == {"total_x": total, "moment_total_y": 2 * total}


def test_of_two_forces_one_is_taken_with_its_own_moment_and_that_is_said(opened):
    files = {f"{P}/a/0/force.dat": forces(), f"{P}/b/0/force.dat": forces(), f"{P}/b/0/moment.dat": forces("Moment")}
    frame = opened(files)
    assert list(first(frame)) == ["a/force/total_x"] and "channels_chosen" in codes(frame)


@pytest.mark.parametrize(("given", "pressure_pa"), [({}, 7175), ({"gain": 2, "unit": "Pa"}, 14)])
def test_kinematic_pressure_is_multiplied_by_the_density_once(opened, given, pressure_pa):
    channels, files = {"probe_0": {"kind": "pressure", **given}}, WALL | {"0/p": "dimensions [0 2 -2 0 0 0 0];"}
    frame = opened(files, water={"density_kg_m3": 1025}, channels=channels)
    assert first(frame) == {"probe_0": pressure_pa} and ("kinematic_pressure" in codes(frame)) == (not given)


def test_p_rgh_counts_only_when_listed_and_never_beside_p(opened, folder, tmp_path):
    alone = {"p_rgh": probes((5, 0, 0.2))}
    with pytest.raises(InputError, match="Sample the field p"):
        opened(alone)
    assert "wrong_quantity" in codes(opened(alone, channels={"probe_0": {"kind": "pressure"}}))
    folder({"p": alone["p_rgh"]})
    both = {f"{field}/probe_0": {"kind": "pressure", "z_m": 0} for field in ("p", "p_rgh")}
    with pytest.raises(InputError, match="Keep only p"):
        read_record(build_case({"record": {"path": ["model/p", "model/p_rgh"]}, "channels": both}, tmp_path / "a"))


@pytest.mark.parametrize(
    ("third", "structure", "kept"),
    [
        ((5.19, 0, 0.4), {}, 3),
        ((5.21, 0, 0.4), {}, 2),
        ((5.1, 0, 0.2), {}, 2),
        ((5.1, 0, 0.2), {"kind": "pile"}, 3),
        ((2, 0, 0.4), {"x_m": 2}, 1),
    ],
)
def test_probes_off_the_face_or_behind_another_are_left_out(opened, third, structure, kept):
    frame = opened(WALL | {f"{P}/wall/0/p": probes((5, 0, 0.2), (5, 0, 0.6), third)}, structure=structure)
    assert (len(first(frame)), "channels_chosen" in codes(frame)) == (kept, kept < 3)


@pytest.mark.parametrize(("direction", "angles"), [("+x", [0, 90, 180]), ("-x", [180, 90, 0])])
def test_probes_round_a_pile_give_its_centre_and_their_angles(opened, direction, angles):
    ring = probes((4.9, 1, 0.3), (5, 1.1, 0.3), (5.1, 1, 0.3))
    frame = opened({"p": ring}, structure={"kind": "pile", "diameter_m": 0.2}, waves={"direction": direction})
    assert list(placed(frame, "angle_deg").values()) == angles and frame.attrs["model"]["x_m"] == 5


@pytest.mark.parametrize(("bed_m", "told"), [(0.119, False), (0.121, True)])
def test_gauges_in_depths_that_differ_by_a_twentieth_are_told_of(opened, bed_m, told):
    assert ("position_guessed" in codes(opened({"height.dat": heights(0.1, 0.1, bed_m)}))) == told


@pytest.mark.parametrize(("still_m", "told"), [(0.51, False), (0.52, True), (0.3, True)])
@pytest.mark.parametrize("files", [{"height.dat": heights(0.1)}, {"p": probes((5, 0, 0.2), values=[9810 * 0.3])}])
def test_still_water_must_lie_at_the_first_level(opened, files, still_m, told):
    assert ("position_guessed" in codes(opened(files, still_m))) == told


def test_the_case_overrules_a_files_position(opened):
    channels = {"probe_0": {"kind": "pressure", "z_m": -0.25}, "probe_1": {"kind": "pressure"}}
    assert placed(opened(WALL, channels=channels), "z_m") == {"probe_0": -0.25, "probe_1": 0.1}


def test_all_that_is_missing_is_listed_at_once(folder):
    with pytest.raises(InputError, match=r"(?s)still_water_z_m is missing.*depth_m is missing"):
        run({"record": {"path": str(folder(WALL))}})


REEF_PLACE = "\n\nx_coord     y_coord{}\n1\t 2\t 0{}\n\n\n"
GAUGES = {
    "position.dat": "# Location 0 : (2 0 0)\n# p : Interface position\n# Time p\n" + rows("(2 0 0.53)"),
    "surfaceElevation.dat": "Time\tg\n-1\t2\n-2\t0\n-3\t0.1\n" + rows(0.03, separator="\t"),
    "commented/surfaceElevation.dat": "# Surface Elevation\n# time p01\n# x 2\n# y 0\n# z 0\n" + rows(0.53),
    "REEF3D-CFD-WSF-HG.dat": "number of gauges:  1" + REEF_PLACE.format("", "") + "time\t P1\n\n" + rows("0.53 \t "),
    "GaugesSWL_a.csv": "time [s];swlx [m];swly [m];swlz [m]\n" + rows(2, 0, 0.53, separator=";"),
    "e.csv": " ,PosX [m]:,2\n ,PosY [m]:,0\n ,PosZ [m]:,0\nPart,Time [s],Elevation_0 [m]\n0,0,0.53\n1,0.1,0.53\n",
    "gaugesVOF/G1": rows(0.53),
}


@pytest.mark.parametrize("name", GAUGES)
def test_a_gauge_gets_its_x_and_counts_from_still_water(opened, name):
    frame = opened({name: GAUGES[name], "gaugesVOF/G1.xy": "2 0 "})
    assert (list(first(frame).values()), list(placed(frame, "x_m").values())) == ([0.03], [2])
    assert frame["time_s"][0] == 0


REEF_PROBE = "Point Probe ID:  1" + REEF_PLACE.format("     z_coord", "\t 0.4")
PRESSURES = {
    "p": "#  x 2\n#  y 0\n#  z 0.4\n#  Time\n" + rows(7),
    "REEF3D-CFD-Probe-Pressure-1.dat": REEF_PROBE + rows(7),
    "REEF3D-NHFLOW-Probe_Press-1.dat": REEF_PROBE.replace("Point", "Vel") + "t \t U \t V \t W \n" + rows(7),
    "REEF3D-CFD-Probe-Point-1.dat": REEF_PROBE + "t \t U \t V \t W \t P\n" + rows(1, 2, 3, 7),
    "a.csv": " ;PosX [m]:;2\n ;PosY [m]:;0\n ;PosZ [m]:;0.4\nPart;Time [s];Press_0 [Pa]\n0;0;7\n1;0.1;7\n",
    "gaugesP/P_1": rows(7),
}


@pytest.mark.parametrize("name", PRESSURES)
def test_a_pressure_probe_gets_its_height(opened, name):
    frame = opened({name: PRESSURES[name], "gaugesP/P_1.xyz": "2 0 0.4 "})
    assert (list(first(frame).values()), list(placed(frame, "z_m").values())) == ([7], [-0.1])


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (
            "x_start xend  y_start y_end\n1 2 . 0 1\n\n\nit \t time \t Fx \t Fy \t Fz \n1\t0\t3\t0\t4\n2\t1\t3\t0\t4\n",
            "N",
        ),
        ("time [s];force [N];forcex [N];forcey [N];forcez [N]\n" + rows(5, 3, 0, 4, separator=";"), "N"),
        ("Part;Time [s];Np;ForceFluid.x [N/m];ForceFluid.z [N/m];ForceFluid [N/m]\n0;0;9;3;4;5\n1;1;9;3;4;5\n", "N/m"),
    ],
)
def test_a_force_is_its_component_along_x_and_never_the_magnitude(opened, text, unit):
    frame = opened({"force.csv": text}, None)
    assert (list(first(frame).values()), list(placed(frame, "unit").values())) == ([3], [unit])


def test_reef3ds_theoretical_wave_is_no_gauge(opened):
    text = GAUGES["REEF3D-CFD-WSF-HG.dat"]
    assert len(first(opened({"REEF3D-CFD-WSF-HG.dat": text, "REEF3D-CFD-WSF-HG-THEORY.dat": text}))) == 1


def test_vectors_in_brackets_are_three_channels_in_any_table(read):
    assert first(read("t a b c\n" + rows("(1 2e-3 -3)"))) == {"a": 1, "b": 0.002, "c": -3}


RUNS = [
    probes((5, 0, 0.2), values=[n], times=times) for n, times in enumerate([(0, 1, 2, 11, 12), (2, 3, 11), (10, 11)])
]


@pytest.mark.parametrize(
    "files",
    [
        {"a/0/p": RUNS[0], "a/2/p": RUNS[1], "a/10/p.gz": RUNS[2]},
        {"a/0/p": RUNS[0], "a/0/p_2": RUNS[1], "a/0/p_10": RUNS[2]},
        {"p_cat": "".join(RUNS)},
    ],
)
def test_the_later_run_holds_from_its_start(opened, files):
    frame = opened(files)
    assert frame.to_numpy().tolist() == [[0, 0], [1, 0], [2, 1], [3, 1], [10, 2], [11, 2]]
    assert "rows_left_out" in codes(frame)


def test_runs_with_other_probes_are_not_joined(opened):
    with pytest.raises(InputError, match="cannot be joined"):
        opened({"a/0/p": probes((5, 0, 0.2)), "a/1/p": probes((5, 0, 0.3))})


def in_blocks(time_s, size):
    whole = {"time_s": np.array(time_s, float), "row": np.arange(len(time_s), dtype=float)}
    return [{name: values[at : at + size] for name, values in whole.items()} for at in range(0, len(time_s), size)]


def joined(blocks, name):
    return np.concatenate([block[name] for block in blocks]).tolist()


@pytest.mark.parametrize("size", [1, 2, 9])
def test_a_restart_further_back_replaces_both_runs_before_it(size):
    blocks = in_blocks([0, 1, 2, 3, 2, 3, 1, 2], size)
    assert joined(latest_runs(blocks, restart_rows(block["time_s"] for block in blocks)), "row") == [0, 6, 7]


@pytest.mark.parametrize("size", [1, 2, 9])
def test_rounded_times_are_spread_and_a_row_that_is_written_again_is_replaced(size):
    blocks = list(untied(in_blocks([0, 0, 100, 100.001, 100.001, 100.003, 100.02, 100.02], size)))
    assert joined(blocks, "row") == [1, 2, 3, 4, 5, 7]
    assert joined(blocks, "time_s") == pytest.approx([0, 100, 100.00075, 100.00125, 100.003, 100.02], abs=1e-9)


def test_times_printed_to_six_digits_are_read_with_a_warning(opened):
    time_s = 100 + np.cumsum(0.0007 + 0.0005 * np.sin(np.arange(400) / 30))
    frame = opened({"p": probes((5, 0, 0.2), times=[]) + "".join(f"{t:.6g} {n}\n" for n, t in enumerate(time_s))})
    assert frame["time_s"].to_numpy() == pytest.approx(time_s, abs=0.0006) and "time_repaired" in codes(frame)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"notes.txt": "time,P\n0,1\n1,2\n"}, "holds no probes, gauges or forces"),
        ({"p": probes((5, 0, 0.2), times=[])}, "no rows yet"),
        ({"p": probes((5, 0, 0.2), values=[1, 2])}, "a scalar or a vector"),
        ({"force.dat": forces(vector="(1 2 3)")}, "holds 4 values, and the header calls for 10"),
    ],
)
def test_a_folder_that_cannot_be_read_says_why(opened, files, words):
    with pytest.raises(InputError, match=words):
        opened(files)


def test_still_water_is_not_ignored_in_silence(read):
    frame = read("time,P [Pa]\n0,1\n1,2\n", {"P": {"kind": "pressure"}}, still_water_z_m=0.5)
    assert "setting_ignored" in codes(frame)


def test_the_stored_record_of_a_solver_is_still_simulated_and_placed(folder, tmp_path):
    time_s = np.arange(1500) / 100
    load = 500 * np.sin(np.pi * np.clip(time_s - 3, 0, 10))
    text = probes((5, 0, 0.2), (5, 0, 0.4), times=[])
    text += "".join(f"{t:.2f} {2943 + p} {981 + p}\n" for t, p in zip(time_s, load, strict=True))
    case = {"record": {"path": str(folder({"p": text})), "still_water_z_m": 0.5}, "water": {"depth_m": 0.3}}
    assert run(case, tmp_path / "out", report=False).summary["case"]["structure"]["x_m"] == 5
    again = run(case | {"record": {"path": str(tmp_path / "out/record.parquet")}})
    assert again.summary["record"]["simulated"] and any("x_m = 5" in step["note"] for step in again.summary["steps"])
    assert again.events["peak_force_n_per_m"].to_numpy() == pytest.approx([500 * 0.2] * 5, rel=1e-3)


def notes(frame, step):
    return " ".join(each["note"] for each in frame.attrs["steps"] if each["step"] == step)


def messages(frame, code):
    return " ".join(finding["message"] for finding in frame.attrs["findings"] if finding["code"] == code)


def mesh(y, z, head="", cells="", empty="empty"):
    """One block, 5 long."""
    corners = " ".join(f"({x} {b} {c})" for c in (0, z) for x, b in ((0, 0), (5, 0), (5, y), (0, y)))
    blocks = cells and f"blocks (hex (0 1 2 3 4 5 6 7) ({cells}) simpleGrading (1 1 1));"
    sides = f"boundary (sides {{ type {empty}; faces ((0 1 5 4)); }});"
    return {"system/blockMeshDict": f"FoamFile {{ format ascii; }}\n{head}\nvertices ({corners});\n{blocks}{sides}"}


FORCE = {f"{P}/wall/0/force.dat": forces()}
Z_UP = {"constant/g": "dimensions [0 1 -2 0 0 0 0];\nvalue (0 0 -9.81);"}
EXTRUDED = "constructFrom patch; extrudeModel linearNormal; nLayers 1; linearNormalCoeffs { thickness 0.02; }"


@pytest.mark.parametrize(
    "files",
    [
        Z_UP | mesh(20, 800, "units [mm];"),
        Z_UP | mesh(2, 80, "convertToMeters 0.01; // scale 5;"),
        Z_UP | mesh(20, 800, "mm 0.001; scale $mm;"),
        Z_UP | mesh("$w", 0.8, "thin 0.02; w ${thin};"),
        Z_UP | mesh(1, 0.8, "scale (1 0.02 1);"),
        Z_UP | mesh(1, 0.8) | {"system/extrudeMeshDict": EXTRUDED},
        Y_UP | mesh(0.01, 0.02),
        mesh(0.01, 0.02, "n 1;", "90 40 $n"),
        mesh(0.02, 0.01, cells="90 1 40"),
        mesh(0.8, 0.02),
    ],
)
def test_a_width_of_20_mm_is_taken_from_each_form_that_is_understood_and_is_told(opened, files):
    frame = opened(FORCE | files)
    assert frame.attrs["model"]["width_m"] == 0.02 and "Dict gives width_m = 0.02" in notes(frame, "deck")


@pytest.mark.parametrize(
    "files",
    [
        Z_UP | mesh(20, 800, 'scale #calc "1.0/1000";'),
        Z_UP | mesh(20, 800, "scale $unknown;"),
        Z_UP | mesh(20, 800, "units [furlong];"),
        Z_UP | mesh(20, 800, "prescale (1 0.001 1);"),
        Z_UP | mesh(20, 800, '#include "scales"'),
        Z_UP | mesh(20, 800, "transform { origin (0 0 0); }"),
        Z_UP | mesh(20, 800) | {"Allrun": "blockMesh\ntransformPoints -scale 0.001"},
        Z_UP | mesh(1, 0.8) | {"system/extrudeMeshDict": EXTRUDED.replace("linearNormal;", "wedge;")},
        Z_UP | mesh(1, 0.8, empty="wall"),
        Z_UP | mesh(1, 0.8, cells="90 40 1"),
        mesh(0.8, 1),
    ],
)
def test_a_width_that_the_files_do_not_settle_is_asked_for(folder, files):
    with pytest.raises(InputError, match="width_m is missing"):
        run({"record": {"path": str(folder(FORCE | files))}, "water": {"depth_m": 0.3}})


@pytest.mark.parametrize(
    ("dimensions", "pressure_pa"),
    [("pressure", 7), ("1 -1 -2 0 0", 7), ("kinematicPressure", 7000), ("m^2/s^2", 7000), (" 0 2 -2 0 0 0 0 ", 7000)],
)
def test_the_dimensions_of_pressure_by_number_name_or_unit(opened, dimensions, pressure_pa):
    frame = opened(WALL | {"0/p": f"dimensions [{dimensions}];"})
    assert first(frame)["probe_0"] == pressure_pa and "unit_guessed" not in codes(frame)


def rho_inf(value):
    return {"system/controlDict": f"rho0 2; functions {{ a {{ rhoInf 9; }} wall {{ rho rhoInf; rhoInf {value}; }} }}"}


KINEMATIC = {"0/p": "dimensions [0 2 -2 0 0 0 0];"}


@pytest.mark.parametrize(
    ("files", "force_n"),
    [
        (KINEMATIC | rho_inf(1), 10_000),
        (KINEMATIC | rho_inf(1000), 10),
        (KINEMATIC | rho_inf("$rho0"), 5000),
        (KINEMATIC | {"system/wall": '#includeEtc "forces.cfg"\nrhoInf 1.25;'}, 8000),
        ({"0/p_rgh": "dimensions [pressure];"} | rho_inf(1), 10),
        (rho_inf(998), 10),
    ],
)
def test_a_kinematic_solvers_force_is_scaled_from_its_rho_inf_to_the_cases_density(opened, files, force_n):
    assert first(opened(FORCE | files))["total_x"] == force_n
    assert first(opened(FORCE | files, waves={"direction": "-x"}))["total_x"] == -force_n


@pytest.mark.parametrize("files", [KINEMATIC | {"system/x": ""}, KINEMATIC | rho_inf("$elsewhere"), rho_inf(1)])
def test_a_density_that_the_files_do_not_settle_is_asked_for(opened, files):
    with pytest.raises(InputError, match="rhoInf"):
        opened(FORCE | files)
    assert first(opened({}, channels={"total_x": {"kind": "force", "gain": 3}})) == {"total_x": 30}


@pytest.mark.parametrize(("still_m", "told"), [(0.5, False), (0.45, True)])
@pytest.mark.parametrize("air_pa", [100_000, 101_325])
def test_absolute_pressure_shows_the_same_still_water(opened, air_pa, still_m, told):
    frame = opened({"p": probes((5, 0, 0.2), values=[air_pa + 9810 * 0.3])}, still_m)
    assert ("position_guessed" in codes(frame)) == told


def test_forces_about_a_moving_centre_give_the_force_and_no_moment(opened):
    text = "# Forces\n# Time\tCofR\tforces(pressure viscous)\tmoments(pressure viscous)\n"
    text += rows("(5 0 0.2)", "((10 0 0) (1 0 0)) ((0 4 0) (0 0 0))", separator="\t")
    assert first(opened({f"{P}/body/0/rigidBodyForces.dat": text})) == {"total_x": 11}


def test_every_file_that_is_passed_over_is_named(opened):
    others = {f"{P}/a/0/U": probes((5, 0, 0.2)), f"{P}/b/0/sectional.dat": "# new\n0 1\n", "log.interFoam": "x"}
    frame = opened(WALL | others)
    assert all(name in notes(frame, "files") for name in others)
    assert "b/0/sectional.dat" in messages(frame, "channels_chosen") and "/U" not in messages(frame, "channels_chosen")


@pytest.mark.parametrize("mark", ["-1e+15", "-1e+20", "-1.00000002e+20", "-1e+300"])
@pytest.mark.parametrize("name", ["commented/surfaceElevation.dat", "REEF3D-CFD-WSF-HG.dat"])
def test_a_solvers_mark_for_no_value_is_missing_even_in_the_first_row(opened, name, mark):
    frame = opened({name: GAUGES[name].replace("0.53", mark, 1)})
    np.testing.assert_allclose(frame.iloc[:, 1], [np.nan, 0.03, 0.03])


@pytest.mark.parametrize("text", ["", probes((5, 0, 0.2), times=[]), probes((5, 0, 0.2), times=[]) + "0.3"])
def test_a_restart_without_rows_is_named_and_spoils_nothing(opened, text):
    frame = opened({f"{P}/a/0/p": probes((5, 0, 0.2)), f"{P}/a/0.3/p": text})
    assert frame["probe_0"].tolist() == [7, 7, 7] and "a/0.3/p" in messages(frame, "channels_chosen")


def run_of(value, start, end):
    return probes((5, 0, 0.2), values=[value], times=range(start, end))


@pytest.mark.parametrize(
    ("files", "values", "mixed"),
    [
        ({"0/p": run_of(1, 0, 3), "3/p": run_of(1, 3, 6), "0/p_0": run_of(2, 0, 6)}, [2] * 6, False),
        ({"0/p": run_of(1, 0, 2), "4/p": run_of(2, 4, 7), "0/p_0": run_of(2, 0, 5)}, [2] * 7, False),
        ({"0/p": run_of(1, 0, 3), "3/p": run_of(1, 3, 7), "0/p_0": run_of(2, 0, 4)}, [2, 2, 2, 1, 1, 1, 1], True),
        ({"0/p": run_of(2, 0, 6), "3/p": run_of(1, 3, 6)}, [2, 2, 2, 1, 1, 1], True),
        ({"0/p": run_of(2, 0, 5), "3/p": run_of(1, 3, 6)}, [2, 2, 2, 1, 1, 1], False),
    ],
)
def test_a_restart_of_an_older_run_is_left_out_or_else_told_of(opened, files, values, mixed):
    frame = opened(files)
    assert (frame["probe_0"].tolist(), "runs_mixed" in codes(frame)) == (values, mixed)


def test_init_and_run_print_what_the_dictionaries_gave(cli, folder, tmp_path):
    time_s = np.arange(300) / 20
    text = forces().partition("\n0\t")[0] + "".join(f"\n{t} {np.sin(3 * t) * (t > 3)}{' 0' * 8}" for t in time_s)
    model = folder(
        {f"{P}/wall/0/force.dat": text + "\n"} | Z_UP | KINEMATIC | rho_inf(1) | mesh(20, 800, "units [mm];")
    )
    drafted = cli("init", model, "-o", case := tmp_path / "a.toml", "--depth-m", 0.3).stdout
    for printed in (drafted, cli("run", case, "-o", tmp_path / "out", "--no-report").stdout):
        assert all(value in printed for value in ("z up", "rhoInf = 1", "width_m = 0.02"))
