from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flumeloads.pipeline.campaign.listing import (
    ListedTest,
    _with_folders,
    _with_own_names,
    choose_groupings,
    group_of,
    list_tests,
)
from flumeloads.pipeline.common.log import Log
from flumeloads.theory import InputError

BASE = """name = "base"
[record]
path = "base.csv"
[water]
depth_m = 0.5
[channels]
P1 = { kind = "pressure", z_m = -0.1, unit = "Pa" }
"""


def from_table(folder, text, groups=()):
    (folder / "base.toml").write_text(BASE)
    (folder / "log").mkdir(exist_ok=True)
    (folder / "log" / "tests.csv").write_text(text)
    return list_tests([folder / "base.toml", folder / "log" / "tests.csv"], None, groups, Log())


def test_cells_are_laid_over_the_base_case(tmp_path):
    first, second = from_table(
        tmp_path,
        "Name;record;depth_m;waves.height_m;channels.p1.z_m;hum;time_column;label.day\n"
        "007;a.csv;0,6;0,2;-0,25;no;2;Monday\n"
        ";;;0,3;;;;\n",
    )
    case = first.case
    assert (case.name, case.record.path, case.water.depth_m) == ("007", tmp_path / "log" / "a.csv", 0.6)
    assert (case.channels["P1"].z_m, case.conditioning.hum, case.record.time_column) == (-0.25, False, 2)
    assert first.labels == {"day": "Monday"}
    case = second.case
    assert (case.name, case.record.path, case.water.depth_m) == ("base-2", tmp_path / "base.csv", 0.5)
    assert (case.waves.height_m, case.channels["P1"].z_m) == (0.3, -0.1)


def test_a_key_of_a_table_within_a_table_needs_that_tables_name(tmp_path):
    text = "name,damping_ratio,frequency_hz,ringing.frequency_hz,ringing.damping_ratio\na,0.05,0.5,35,0.03\n"
    (test,) = from_table(tmp_path, text, ["frequency_hz"])
    assert (test.case.structure.damping_ratio, test.case.conditioning.ringing.frequency_hz) == (0.05, 35)
    assert test.labels == {"frequency_hz": "0.5"}


def test_a_table_of_records_or_of_cases_alone(tmp_path):
    tests = from_table(tmp_path, 'record,depth_m\nrun1.csv.gz,1\n"[""a.csv"", ""b.csv""]",2\n')
    assert [test.name for test in tests] == ["run1", "base-2"]
    assert tests[1].case.record.path == [tmp_path / "log" / "a.csv", tmp_path / "log" / "b.csv"]
    assert [test.name for test in from_table(tmp_path, "record\na.csv\nb.csv\n")] == ["a", "b"]
    (tmp_path / "cases.csv").write_text("case,depth_m\nbase.toml,0.7\n")
    (test,) = list_tests([], tmp_path / "cases.csv", (), Log())
    assert (test.name, test.case.water.depth_m) == ("base", 0.7)


@pytest.mark.parametrize(
    "text",
    [
        "name,record\na,a1.csv; a2.csv\n",
        'name,files\na,"a1.csv, a2.csv"\n',
        "name,record\na,a1.csv + a2.csv\n",
        "name,record\na,a*.csv\n",
        "name,record,record\na,a1.csv,a2.csv\n",
        "name,file 1,file 2,file 3\na,a1.csv,a2.csv,\n",
    ],
)
def test_a_test_of_several_files(tmp_path, text):
    (tmp_path / "log").mkdir()
    files = [tmp_path / "log" / name for name in ("a1.csv", "a2.csv")]
    for file in files:
        file.touch()
    assert from_table(tmp_path, text)[0].case.record.path == files


def test_a_file_whose_name_holds_a_separator_is_one_file(tmp_path):
    (tmp_path / "log").mkdir()
    (file := tmp_path / "log" / "H=0,1; T=2.csv").touch()
    assert from_table(tmp_path, f'name,record\na,"{file.name}"\n')[0].case.record.path == file


@pytest.mark.parametrize(
    "text",
    [
        "name,depth_m,period_s,sample_rate_hz,angle_deg,scale\na,57 cm,1800ms,2 kHz,15°,1:20\n",
        "name;depth_m;period_s;sample_rate_hz;angle_deg;scale\na;0,57 m;1,8 s;2e3;15 deg;20\n",
        "name,depth [mm],period (s),sample_rate_hz,angle_deg,scale.length\na,570,1.8,2000,15,20\n",
        "name,depth_m,period_s,sample_rate_hz,angle_deg,scale\n-,cm,s,Hz,°,-\na,57,1.8,2000,15,20\nb,0.5 m,2,1,0,1\n",
    ],
)
def test_units_in_cells_and_over_columns(tmp_path, text):
    case = from_table(tmp_path, text)[0].case
    found = case.water.depth_m, case.waves.period_s, case.record.sample_rate_hz, case.waves.angle_deg, case.scale.length
    assert found == (0.57, 1.8, 2000, 15, 20)


def test_a_unit_of_another_quantity_fails_its_test_and_remarks_are_a_label(tmp_path):
    first, second = from_table(tmp_path, "name,depth_m,Remarks\na,60 s,\nb,0.6,P3 came loose\n")
    assert "'s' cannot be converted to m" in first.cause and second.labels == {"remarks": "P3 came loose"}


@pytest.mark.parametrize(
    ("base", "column", "shared"),
    [
        ('corrections = "all.toml"\n', ("", "", "own.toml"), [True, True, False]),
        ('exclude = [{ time_s = 3, reason = "splash" }]\n', ("", "", "own.toml"), [True] * 3),
        ("", ("a.toml", "b.toml", ""), [False] * 3),
        ("", ("a.toml", "a.toml", ""), [True, True, False]),
    ],
)
def test_corrections_that_several_tests_share_are_a_serious_finding(tmp_path, base, column, shared):
    (tmp_path / "base.toml").write_text(base + BASE)
    (tmp_path / "t.csv").write_text("name,corrections\n" + "".join(f"t{n},{own}\n" for n, own in enumerate(column)))
    tests = list_tests([tmp_path / "base.toml"], tmp_path / "t.csv", (), Log())
    assert [test.log.has("corrections_shared") for test in tests] == shared


def test_a_saved_corrections_file_that_no_row_names_is_pointed_to_the_table(tmp_path):
    (tmp_path / "base.toml").write_text(BASE)
    (tmp_path / "t.csv").write_text("name,depth_m\na,1\n")
    (tmp_path / "a-corrections.toml").touch()
    with pytest.warns(UserWarning, match="in the column `corrections` of a") as told:
        list_tests([tmp_path / "base.toml"], tmp_path / "t.csv", (), Log())
    assert len(told) == 1


def test_a_bad_cell_fails_only_its_test(tmp_path):
    tests = from_table(tmp_path, "name,depth_m\na,0.4\nb,deep\nc,-1\nd,#DIV/0!\ne,0.6\n")
    assert [test.cause is None for test in tests] == [True, False, False, False, True]
    assert all(f"line {line}" in tests[line - 2].cause and "depth_m" in tests[line - 2].cause for line in (3, 4, 5))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,deph_m\na,1\n", "Did you mean 'depth_m'"),
        ("name,density_kg_m3\na,1000\n", "water.density_kg_m3 or scale.density_kg_m3"),
        ("name,depth_m,water.depth_m\na,1,1\n", "both give"),
        ("name,depth_m\n", "no rows"),
    ],
)
def test_a_wrong_table_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        from_table(tmp_path, text)


def test_groups_by_keys_labels_and_both(tmp_path):
    tests = from_table(tmp_path, "name,depth_m,series,breaker_type\na,0.40,x,Plunging\nb,0.5,y,\n", ["series"])
    groupings = choose_groupings(["water.depth_m, series"], tests)
    groups = {name: [group_of(test, keys, None) for test in tests] for name, keys in groupings.items()}
    assert groups == {"depth_m,series": ["0.4,x", "0.5,y"], "breaker_type": ["plunging", "unset"]}
    with pytest.raises(InputError, match="Did you mean 'depth_m'"):
        choose_groupings(["depht_m"], tests)


def test_a_case_listed_twice_counts_once(tmp_path):
    (tmp_path / "a.toml").write_text(BASE)
    assert len(list_tests([tmp_path / "a.toml", tmp_path], None, (), log := Log())) == len(log.warnings) == 1


@given(st.lists(st.sampled_from(["a", "A", "a (1)", "..", "../a", "/", "", "NUL", "a."]) | st.text(), max_size=8))
def test_any_names_get_their_own_plain_folders(names):
    tests = _with_folders(_with_own_names([ListedTest(name, "tests.csv") for name in names], Log()))
    assert len({test.name for test in tests}) == len({test.folder.lower() for test in tests}) == len(names)
    for test in tests:
        assert Path(test.folder).name == test.folder == test.folder.strip(". ") != ""
        assert test.folder.isascii() and len(test.folder) <= 60 and test.folder.lower() != "nul"
