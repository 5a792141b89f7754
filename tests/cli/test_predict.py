"""The wave is the worked example of the lecture notes, whose results stand in the reference table for `goda-style`."""

import csv
import json
import subprocess
import sys

import pytest

from flumeloads.theory import METHODS
from flumeloads.theory.glossary import split_unit

WAVE = ("--height-m", 1.2, "--period-s", 8, "--depth-m", 5)
FOR_PREDICT_ALONE = [name for name, method in METHODS.items() if not method.compared]
VALUES = dict(height_m=1.2, period_s=8, depth_m=5, diameter_m=1, width_m=9, crest_m=2, breaker_height_m=3)
VALUES |= dict(rise_time_s=0.05, alpha=2, beta=0.5, gamma=0.8, probability=0.99)
VALUES |= dict(velocity_m_s=3, water_height_m=6, impact_fraction=0.4)
VALUES |= dict(hm0_m=1.2, tm10_s=6, slope=2, armour_freeboard_m=1, base_freeboard_m=0.3, wall_height_m=1.2)
CAISSON = dict(force_n_per_m=71500, moment_nm_per_m=157000, uplift_n_per_m=52200, uplift_moment_nm_per_m=188000)
CAISSON |= dict(mass_kg_per_m=48000, base_width_m=5.39, base_depth_m=3.13, rise_time_s=0.05, duration_s=0.2)


def options(method):
    values = CAISSON if "foundation" in METHODS[method].structures else VALUES
    values = values | ({"bed_slope": 0.01} if "bed_slope" in METHODS[method].required else {})
    names = (name for name in METHODS[method].parameters if name in values)
    return [part for name in names for part in (f"--{name.replace('_', '-')}", values[name])]


def test_alone_it_lists_the_methods(cli):
    result = cli("predict")
    assert result.exit_code == 0
    assert all(f"  {name} " in result.stdout for name in METHODS)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_help_text_and_strict_json(cli, method):
    assert METHODS[method].required[-1].replace("_", "-") in cli("predict", method, "--help").stdout
    assert "range" in cli("predict", method, *options(method)).stdout.lower()
    answer = json.loads(cli("predict", method, *options(method), "--json").stdout, parse_constant=pytest.fail)
    assert {*METHODS[method].results, "in_range", "reason", "format_version"} <= set(answer)


@pytest.mark.parametrize("method", [name for name in METHODS if name not in ("breaker-height", *FOR_PREDICT_ALONE)])
def test_every_load_is_drawn(cli, tmp_path, method):
    assert cli("predict", method, *options(method), "--plot", tmp_path / "new" / "a.svg").exit_code == 0
    assert f"{method}: {METHODS[method].results[0].split('_')[0]}" in (tmp_path / "new" / "a.svg").read_text("utf-8")


def test_the_table_has_units_and_the_density_taken(cli):
    lines = [line.split() for line in cli("predict", "goda-style", *WAVE, "--freeboard-m", 1).stdout.splitlines()]
    assert ["force", "62963", "N/m"] in lines
    assert ["density", "1025", "kg/m³", "default"] in lines
    assert ["required", "height", "7.2", "m"] in [line[:4] for line in lines]


def test_what_cannot_be_known_is_null(cli):
    answer = json.loads(cli("predict", "Goda_Style", *WAVE, "--json").stdout)
    assert (answer["force_n_per_m"], answer["uplift_n_per_m"]) == (pytest.approx(62962.98), None)


@pytest.mark.parametrize(("mass", "words"), [(17000, "floats in still water"), (30000, "tips over its heel")])
def test_a_caisson_that_does_not_stand_is_said_so(cli, mass, words):
    result = cli("predict", "stability", *options("stability"), "--mass-kg-per-m", mass)
    assert words in result.stdout and words in result.stderr and "heel pressure" not in result.stdout


def test_the_duration_carries_its_caveat(cli):
    assert "scale of the large flume" in cli("predict", "klammer", *options("klammer")).stdout


def test_out_of_range_is_answered_with_a_warning(cli):
    result = cli("predict", "morison", *WAVE, "--diameter-m", 10, "--json")
    assert (result.exit_code, json.loads(result.stdout)["in_range"]) == (0, False)
    assert "D/L = 0.188 is above 0.05" in result.stderr


def test_the_result_and_the_diagram_as_csv(cli, tmp_path):
    cli("predict", "goda-style", *WAVE, "-o", tmp_path / "a.csv", "--diagram", tmp_path / "b.csv")
    (row,), points = (list(csv.DictReader((tmp_path / name).read_text().splitlines())) for name in ("a.csv", "b.csv"))
    assert float(row["force_n_per_m"]) == pytest.approx(62962.98)
    assert [float(point["z_m"]) for point in points] == [-5, 0, 1.2]
    assert [float(point["pressure_pa"]) for point in points] == pytest.approx([10222.98, 12066.3, 0])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sainflow", *WAVE), "Did you mean sainflou?"),
        (("sainflou", *WAVE[:4]), "--depth-m"),
        (("sainflou", *WAVE, "--height-m", -1), "--height-m: height_m must be above 0, not -1"),
        (("sainflou", *WAVE, "--height-m", "1e300"), "--height-m"),
        (("goda", *WAVE, "--base-width-m", "nan"), "--base-width-m"),
        (("sainflou", *WAVE, "--diameter-m", 1), "--diameter-m"),
        (("sainflou", *WAVE, "--plot", "a.docx"), "no figure format"),
        (("sainflou", *WAVE, "-o", "a.xlsx"), "written as text"),
        (("sainflou", *WAVE, "-o", "."), "is a folder"),
        (("sainflou", *WAVE, "-o", "file/a.csv"), "cannot be written"),
        (("sainflou", "--cases", "none.csv"), "no such file"),
        (("sainflou", "--cases", "file", "--plot", "a.png"), "one case"),
        (("breaker-height", *WAVE[2:], "--plot", "a.png"), "no diagram"),
    ],
)
def test_bad_input(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    result = cli("predict", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_no_heavy_library_is_loaded(tmp_path):
    (tmp_path / "in.csv").write_text("height_m,period_s,depth_m\n1,8,5\n")
    calls = [
        ["--help"],
        ["predict"],
        ["predict", "shtencel", *map(str, WAVE)],
        ["predict", "goda", "--cases", "in.csv"],
    ]
    script = f"""
import sys
from flumeloads.pipeline.cli.main import main
for call in {calls}:
    assert not main(call, standalone_mode=False)
assert not {{"pandas", "matplotlib", "scipy", "pydantic", "pyarrow", "rich"}} & set(sys.modules)
"""
    finished = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=False)
    assert finished.returncode == 0, finished.stderr


def test_a_figures_title_has_engineering_units(cli, tmp_path):
    """The worked example's 62,963 N/m."""
    cli("predict", "goda-style", *WAVE, "--plot", tmp_path / "a.svg")
    assert "force 63.0\u00a0kN/m" in (tmp_path / "a.svg").read_text("utf-8")


def verdict(cli, method, *changed):
    """None for a refusal."""
    result = cli("predict", method, *options(method), *changed, "--json")
    return json.loads(result.stdout) if result.exit_code == 0 else None


OTHER_UNITS = {"m": 1000, "s": 1000, "m/s": 100, "kg/m³": 1e-3, "N/m": 1e-3, "N m/m": 1e-3, "kg/m": 1e-3}


@pytest.mark.parametrize("method", METHODS)
def test_every_parameter_in_another_unit_is_refused_or_named_as_a_slip(cli, method):
    usual = verdict(cli, method)
    assert "slip" not in usual["reason"]
    for name in METHODS[method].parameters:
        if usual.get(name) and (factor := OTHER_UNITS.get(split_unit(name)[1])):
            answer = verdict(cli, method, f"--{name.replace('_', '-')}", factor * usual[name])
            assert answer is None or (not answer["in_range"] and "slip" in answer["reason"]), name
            assert answer is None or name in answer["reason"], name


@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        ("goda", "density_kg_m3", 1.025),
        ("goda", "density_kg_m3", 10250),
        ("goda", "period_s", 80),
        ("goda", "friction", 6),
        ("klammer", "rise_time_s", 1e-9),
        ("morison", "drag_coefficient", 10),
        ("morison", "inertia_coefficient", 0.2),
        ("klammer-design", "probability", 0.01),
        ("stability", "uplift_moment_nm_per_m", 18800),
    ],
)
def test_a_value_that_no_real_case_has_is_out_of_range(cli, method, name, value):
    answer = verdict(cli, method, f"--{name.replace('_', '-')}", value)
    assert not answer["in_range"] and answer["reason"].startswith(name)


def test_in_a_table_only_the_row_with_the_slip_is_out_of_range(cli, tmp_path):
    (tmp_path / "a.csv").write_text("density_kg_m3,base_width_m\n1025,\n1.025,4\n1000,4\n")
    cases = json.loads(cli("predict", "goda", *WAVE, "--cases", tmp_path / "a.csv", "--json").stdout)["cases"]
    assert [case["in_range"] for case in cases] == [True, False, True]


@pytest.mark.parametrize(
    ("option", "name"), [("-o", "a.csv"), ("-o", "a.json"), ("--diagram", "a.csv"), ("--plot", "p")]
)
@pytest.mark.parametrize(
    "content", [b"time,P\n0,1\n", b"method,in_range,reason\n", b'{"format_version": 2, "name": "a"}', b"\xff\0TDSm"]
)
def test_anothers_file_is_replaced_only_by_force(cli, tmp_path, option, name, content):
    (path := tmp_path / name).write_bytes(content)
    refused = cli("predict", "goda", *WAVE, option, path)
    assert (refused.exit_code, path.read_bytes()) == (2, content) and "--force" in refused.stderr
    assert cli("predict", "goda", *WAVE, option, path, "--force").exit_code == 0 and path.read_bytes() != content


@pytest.mark.parametrize(("option", "name"), [("-o", "a.csv"), ("-o", "a.json"), ("--diagram", "a.csv")])
def test_an_empty_file_or_its_own_is_replaced(cli, tmp_path, option, name):
    (path := tmp_path / name).touch()
    written = set()
    for method in ("goda", "sainflou"):
        assert cli("predict", method, *WAVE, option, path).exit_code == 0
        written.add(path.read_bytes())
    assert len(written) == 2
