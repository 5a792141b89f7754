import json

import pandas as pd
import pytest
from places import CONFIGS

from flumeloads.pipeline.synthetic import WallTest


@pytest.fixture
def case(tmp_path):
    return WallTest(waves=8, still_start_s=3, still_end_s=3).write(tmp_path)


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_run_fills_its_folder_and_prints_a_summary(cli, case, tmp_path):
    result = cli("run", case, "-o", tmp_path / "out", "--no-report")
    assert result.exit_code == 0
    assert "density 1000 kg/m³" in result.stdout
    assert "caution" in result.stdout
    assert not result.stderr
    summary = json.loads((tmp_path / "out/summary.json").read_text("utf-8"), parse_constant=pytest.fail)
    assert (summary["format_version"], summary["weibull"], summary["case"]["structure"]["x_m"]) == (2, None, 0)
    assert len(pd.read_csv(tmp_path / "out/sensor_events.csv")) == 8 * 13
    assert not (tmp_path / "out/report.html").exists()


def test_only_a_serious_finding_is_printed_and_fails_a_strict_run(cli, case, tmp_path):
    arguments = ("run", case, "-o", tmp_path / "out", "--no-report")
    assert cli(*arguments, "--strict").exit_code == 0
    case.write_text(case.read_text().replace('unit = "kPa"', 'unit = "kPa", gain = -1'))
    assert cli(*arguments).exit_code == 0
    strict = cli(*arguments, "--strict")
    assert strict.exit_code == 3
    assert "Serious (reversed_polarity)" in strict.stderr
    assert "gain = -1" in strict.stderr
    assert (tmp_path / "out/events.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("synthetic_wall.csv", "missing.csv", "missing.csv"),
        ("P13 =", "P31 =", "P31"),
        ("depth_m", "depht_m", "depth_m"),
        ('"kPa"', '"furlong"', "furlong"),
        ("depth_m = 0.6", "depth_m = -0.6", "depth_m"),
        ("depth_m = 0.6", "depth_m = 0.3", "below the bed"),
        ("depth_m = 0.6", "", "depth_m is missing"),
        ("[waves]", "[analysis]\nstart_s = 9000\n[waves]", "choose a window"),
    ],
)
def test_bad_input_gets_status_2_and_leaves_everything_as_it_was(cli, case, tmp_path, old, new, words):
    cli("run", case, "-o", tmp_path / "out", "--no-report")
    case.write_text(case.read_text().replace(old, new))
    before = snapshot(tmp_path)
    result = cli("run", case, "-o", tmp_path / "out", "--no-report")
    assert result.exit_code == 2
    assert words in result.stderr
    assert snapshot(tmp_path) == before


def test_the_results_own_record_serves_as_the_record(cli, case, tmp_path):
    cli("run", case, "-o", tmp_path / "out", "--no-report")
    events, record = ((tmp_path / "out" / name).read_bytes() for name in ("events.csv", "record.parquet"))
    case.write_text(case.read_text().replace("synthetic_wall.csv", "out/record.parquet"))
    assert cli("run", case, "-o", tmp_path / "out", "--no-report").exit_code == 0
    assert (tmp_path / "out/events.csv").read_bytes() == events
    assert (tmp_path / "out/record.parquet").read_bytes() == record


def test_the_terminal_gives_a_few_lines_and_verbose_gives_all(cli, tmp_path):
    given = ("run", CONFIGS / "openfoam_wall.toml", "-o", tmp_path / "out", "--no-report")
    brief, verbose = cli(*given).stdout, cli(*given, "--verbose").stdout
    assert len(brief.splitlines()) <= 13
    assert "outside its range" not in brief and "klammer-design" not in brief and "--verbose" in brief
    findings = json.loads((tmp_path / "out/summary.json").read_text("utf-8"))["findings"]
    assert all(finding["message"] in verbose for finding in findings if finding["severity"] != "serious")
    assert "outside its range" in verbose
    assert "time_uneven" not in [finding["code"] for finding in findings], "every solver has uneven steps"
