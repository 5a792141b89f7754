import re
import shutil

import pytest
from places import TESTS

from flumeloads.pipeline import read_record
from flumeloads.pipeline.case.loading import load_case

TEXT = 'Time [ms];P 1 [kPa];"P""2 [kPa]";WG1 [cm];Fy [N]\n0;1,5;2;3;5\n10;-2,5;2;3;4\n20;0;2;3;4\n'


@pytest.fixture
def record(tmp_path):
    (path := tmp_path / "run.csv").write_text(TEXT)
    return path


def test_the_draft_is_refused_until_it_is_filled_in(cli, record, tmp_path):
    case = tmp_path / "cases" / "a.toml"
    printed = cli("init", record, "-o", case).stdout
    assert "100 Hz" in printed
    assert re.search(r"P 1 +kPa +-2.5 +1.5", printed)
    assert re.search(r"(?s)depth_m is missing.*width_m is missing.*needs z_m", cli("run", case).stderr)
    case.write_text(case.read_text().replace('"pressure",', '"pressure", z_m = 0.1,'))
    kinds = {name: channel.kind for name, channel in load_case(case).channels.items()}
    assert kinds == {"P 1": "pressure", 'P"2': "pressure", "WG1": "elevation", "Fy": "force"}
    assert cli("ingest", case, "-o", tmp_path / "r.parquet").exit_code == 0


def test_a_case_is_never_overwritten(cli, record):
    assert cli("init", record, "-o", record).exit_code == 2
    assert record.read_text() == TEXT


def test_a_record_without_time_asks_for_the_rate(cli, record, tmp_path):
    record.write_text("P [Pa]\n3\n1\n2\n")
    assert cli("init", record, "-o", tmp_path / "a.toml").exit_code == 0
    assert "sample_rate_hz" in cli("ingest", tmp_path / "a.toml", "-o", tmp_path / "r.parquet").stderr


def test_a_swash_draft_names_the_deck_and_the_points(cli, tmp_path):
    cli("init", TESTS / "records/swash_output/many_dry_nohead.tab", "-o", tmp_path / "a.toml")
    assert load_case(tmp_path / "a.toml").record.deck.name == "formats.sws"
    assert "10, 27, 31, 38" in (tmp_path / "a.toml").read_text()


def drafted(cli, record, *options):
    result = cli("init", record, "-o", record.with_suffix(".toml"), *options)
    assert result.exit_code == 0, result.output
    return load_case(record.with_suffix(".toml")), result.output


@pytest.mark.parametrize(
    ("names", "taken"),
    [
        ("Fx [N],Fy [N],Fz [N],Mx [Nm],My [Nm]", ["Fy", "Mx"]),
        ("F_y [N],F_x [N],F [N],Mx [Nm],My [Nm]", ["F_x", "My"]),
        ("Force y [N],Force x [N],Total force [N],Fz [N],paddle [m]", ["Force x"]),
    ],
)
def test_the_horizontal_force_that_varies_most_is_taken_and_that_is_said(cli, record, names, taken):
    record.write_text(f"time,{names}\n0,0,0,0,0,0\n0.1,2,44,50,1,1\n")
    case, printed = drafted(cli, record)
    assert list(case.channels) == taken and f"{taken[0]} varies most" in printed
    assert printed.count("left out: ") == 5 - len(taken)
    assert re.search(r"# width_m = +# FILL IN", record.with_suffix(".toml").read_text())
    assert record.with_name("run_channels.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("table", [False, True])
def test_the_depth_and_the_heights_as_options_leave_nothing_to_fill_in(cli, record, table):
    record.write_text("time,P1 [Pa],=P2 [Pa],P3 [Pa],P4 [Pa],P5 [Pa]\n0,0,0,0,0,0\n0.1,1,2,3,4,5\n")
    options = ["--channels-table", record.with_name("sensors.csv")] * table
    case, printed = drafted(cli, record, "--depth-m", 0, "--heights-m", "0.1,0.2,-,0.4", *options)
    heights = {name: channel["z_m"] for name, channel in read_record(case).attrs["channels"].items()}
    assert heights == {"P1": 0.1, "=P2": 0.2, "P4": 0.4} and "Check the case" in printed
    assert not table or "\n'=P2," in options[1].read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--heights-m", "1,2,3"], "gives 3 heights, but 2"),
        (["--heights-m", "0,05"], "decimals with a point"),
        (["--heights-m", "1,high"], "'high' is no number"),
        (["--channels-table", "absent.xlsx"], "ends in .csv"),
    ],
)
def test_a_wrong_option_writes_nothing(cli, record, options, words):
    assert words in cli("init", record, "-o", record.with_suffix(".toml"), *options).stderr
    assert list(record.parent.iterdir()) == [record]


def test_a_table_that_exists_is_used_and_not_changed(cli, record):
    (table := record.with_name("sensors.csv")).write_text(text := "name,kind\nWG1,runup\n")
    case, _ = drafted(cli, record, "--channels-table", table)
    assert read_record(case).attrs["channels"]["WG1"]["kind"] == "runup" and table.read_text() == text


def test_a_swash_deck_stands_for_its_tables(cli, tmp_path):
    shutil.copy(TESTS / "records/swash_output/formats.sws", tmp_path)
    assert "Run SWASH first" in cli("init", tmp_path / "formats.sws", "-o", tmp_path / "a.toml").stderr
    shutil.copy(TESTS / "records/swash_output/many_dry_nohead.tab", tmp_path)
    case, _ = drafted(cli, tmp_path / "formats.sws")
    assert (case.record.path.name, case.record.deck.name) == ("many_dry_nohead.tab", "formats.sws")


def test_an_openfoam_folder_asks_only_for_still_water_and_the_depth(cli, tmp_path):
    printed = cli("init", TESTS.parent / "sample_data/openfoam_wall", "-o", tmp_path / "a.toml").stdout
    lines = (tmp_path / "a.toml").read_text().splitlines()[1:]
    assert [line.split()[1] for line in lines if "FILL IN" in line] == ["still_water_z_m", "depth_m"]
    kinds = [channel.kind for channel in load_case(tmp_path / "a.toml").channels.values()]
    assert kinds == ["elevation"] * 3 + ["force"] + ["pressure"] * 15 and "a part of the total" in printed
