"""`predict --cases`. 54151.67 N/m is the first row of the reference table for `linear-wall`."""

import csv
import json

import pytest
from places import TESTS

REFERENCE = sorted((TESTS / "theory" / "reference").glob("*.csv"))
FORCE = pytest.approx(54151.67)


@pytest.fixture
def predict(cli, tmp_path):
    def run(content, *options, method="linear-wall"):
        source, target = tmp_path / "in.csv", tmp_path / "out.csv"
        source.write_bytes(content if isinstance(content, bytes) else content.encode())
        result = cli("predict", method, "--cases", source, "-o", target, *options)
        assert target.exists() == (result.exit_code == 0)
        rows = list(csv.DictReader(target.read_text("utf-8").splitlines())) if target.exists() else None
        return result, rows

    return run


def test_all_the_reference_tables_are_there():
    assert len(REFERENCE) == 17


@pytest.mark.parametrize("table", REFERENCE, ids=lambda path: path.stem)
def test_a_reference_table(predict, table):
    header, *lines = table.read_text().splitlines()
    result, rows = predict(table.read_bytes(), method=table.stem)
    # Some of their cases lie outside the method's range, which it says.
    assert result.stderr.count("Warning") == (table.stem in ("morison", "van-gent"))
    assert list(rows[0])[: header.count(",") + 1] == header.split(",")
    assert len(rows) == len(lines)
    for row in rows:
        for name in (name for name in row if name.startswith("expected_")):
            assert float(row[name.removeprefix("expected_")]) == pytest.approx(float(row[name]), rel=1e-5), name


@pytest.mark.parametrize(
    "content",
    [
        "height_m;period_s;depth_m\r\n1,2;8;5\r\n",
        "\ufeffheight_m\tperiod_s\tdepth_m\n1.2\t8\t5\n\n".encode("utf-16-le"),
        "Height (m),Period [s],DEPTH-M,density (kg/m³)\n1.2,8,5,1025\n".encode("cp1252"),
        "height,period,depth\nm,s,m\n1.2,8,5\n",
        "height_m,period_s,depth_m,density_kg_m3,structure_height_m\n1.2,8,5,,\n",
    ],
)
def test_a_table_saved_in_another_way(predict, content):
    (row,) = predict(content)[1]
    assert (float(row["force_n_per_m"]), row["density_kg_m3"], row["in_range"]) == (FORCE, "1025", "true")


def test_options_fill_what_the_table_lacks(predict):
    result, rows = predict("test,height_m,depth_m\na,1.2,5\nb,1.2,\n", "--period-s", 8, "--depth-m", 50)
    assert [(row["period_s"], row["depth_m"]) for row in rows] == [("8", "5"), ("8", "50")]
    assert float(rows[0]["force_n_per_m"]) == FORCE
    assert "fills only the column's empty cells" in result.stderr


def test_other_columns_are_carried_as_text(predict):
    result, (row,) = predict("id;remark;level;force_n_per_m;height_m;period_s;depth_m\n007;=1+1;-0,50;3;1,2;8;5\n")
    assert [row[name] for name in ("id", "remark", "level", "input_force_n_per_m")] == ["007", "'=1+1", "-0.50", "3"]
    assert float(row["force_n_per_m"]) == FORCE
    assert "only carried through: id, remark, level" in result.stderr


@pytest.mark.parametrize(
    ("column", "meant"),
    [
        ("densty_kg_m3", "density_kg_m3"),
        ("density", "density_kg_m3"),
        ("water_density", "density_kg_m3"),
        ("rho", "density_kg_m3"),
        ("structure_height_cm", "structure_height_m"),
        ("structure_height_m [ft]", "structure_height_m"),
        ("structure_heigth_m", "structure_height_m"),
    ],
)
def test_a_mistyped_parameter_is_not_ignored(predict, column, meant):
    result, _ = predict(f"height_m,period_s,depth_m,{column}\n1.2,8,5,3\n")
    assert result.exit_code == 2
    assert f"'{column}'" in result.stderr
    assert meant in result.stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("height_m,period_s,depth_m\n1,8,5\n-1,8,5\n", "row 2 (line 3), column 'height_m': height_m must be above 0"),
        ("height_m,period_s,depth_m\n1,8,5\n1,,5\n", "row 2 (line 3), column 'period_s': period_s is missing"),
        ("height_m,period_s,depth_m\n1,8,5\n1,8,deep\n", "line 3, column 'depth_m'"),
        ("height_m,period_s,depth_m\ntall,8,5\n1,8,5\n1,8,5\n", "line 2, column 'height_m'"),
        ("height_m,period_s,depth_m,density_kg_m3\n1,8,5,#DIV/0!\n", "column 'density_kg_m3'"),
        ("height_m,period_s,depth_m\ncm,s,m\n120,8,5\n", "is in cm"),
        ("height_m,period_s\n1,8\n", "needs depth_m"),
        ("height_m,Height (m),period_s,depth_m\n1,2,8,5\n", "are both height_m"),
        ("height_m,period_s,depth_m\n", "no rows"),
        ("", "empty"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(predict, content, message):
    result, _ = predict(content)
    assert result.exit_code == 2
    assert "in.csv" in result.stderr
    assert message in result.stderr


def test_another_time_is_not_taken_for_a_mistyped_one(predict):
    result, rows = predict("peak_time_s,breaker_height_m,depth_m,rise_time_s\n12.5,1,1.5,0.05\n", method="klammer")
    assert (result.exit_code, rows[0]["force_at_time_n_per_m"]) == (0, "")


def test_breaker_types_by_row(predict):
    table = "breaker_height_m,depth_m,rise_time_s,breaker_type,k\n1,1.5,0.05,Flip-through,\n1,1.5,0.05,,0.3\n"
    rows = predict(table, method="klammer")[1]
    assert [(row["k"], row["k_rfh"]) for row in rows] == [("0.2", "1"), ("0.3", "0.8")]


def test_a_row_out_of_range_is_answered_and_flagged(predict):
    result, rows = predict("height_m,period_s,depth_m\n1.2,8,5\n4.8,8,5\n")
    assert [row["in_range"] for row in rows] == ["true", "false"]
    assert float(rows[1]["force_n_per_m"]) / 4 == FORCE
    assert "1 of 2 cases" in result.stderr


def test_the_input_and_earlier_results_survive(cli, tmp_path):
    source, link, earlier = tmp_path / "in.csv", tmp_path / "link.csv", tmp_path / "out.csv"
    source.write_text("height_m,period_s,depth_m\n-1,8,5\n")
    link.hardlink_to(source)
    earlier.write_text("earlier")
    for target, message in ((source, "overwrite"), (link, "overwrite"), (earlier, "above 0")):
        assert message in cli("predict", "sainflou", "--cases", source, "-o", target, "--force").stderr
    assert (source.read_text()[-7:], earlier.read_text()) == ("-1,8,5\n", "earlier")
    assert len(list(tmp_path.iterdir())) == 3


def test_cases_as_json_on_standard_output(cli):
    cases = json.loads(
        cli("predict", "linear-wall", "--cases", REFERENCE[0].with_stem("linear-wall"), "--json").stdout
    )["cases"]
    assert (cases[0]["force_n_per_m"], cases[0]["in_range"]) == (FORCE, True)
