import pytest

from flumeloads.pipeline.case.loading import build_case, load_case
from flumeloads.theory.errors import InputError

START = '[record]\npath = "run.csv"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_case_as_editors_save_it(tmp_path, encoding, end):
    text = "name = \"Süd\"\n[record]\npath\u00a0= 'data\\run.csv'\n".replace("\n", end)
    (tmp_path / "c.toml").write_bytes(text.encode(encoding))
    case = load_case(tmp_path / "c.toml")
    assert (case.name, case.record.path) == ("Süd", tmp_path / "data" / "run.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", r"\[record\] is missing"),
        (START + "[water]\ndepth = 1", r"\[water\] depth is not a known key. Did you mean depth_m\?"),
        (START + "[watter]", "Did you mean water"),
        (START + "depth_m = 1", r"belongs under \[water\]"),
        (START + "[water]\ndepth_m = -1", "depth_m is -1, but must be greater than or equal to 0"),
        (START + '[water]\ndepth_m = "0.6 m"', "must be a number, without a unit"),
        (START + "[water]\ndepth_m = 0,6", "(?s)line 4.*with a point"),
        (START + "[water]\ndepth_m =", "(?s)line 4.*Give the key a value"),
        ('[record]\npath = "C:\\data\\run.csv"', "(?s)line 2.*write /"),
        ("[record]\npath = 3", "must be a path"),
        (START + '[channels]\nP1 = { kind = "presure" }', r"\[channels\] P1 kind .* Did you mean 'pressure'"),
        (START + '[channels]\nP1 = { kind = "pressure", z = 1 }', "Did you mean z_m"),
        (START + "[[exclude]]\ntime_s = 1", r"\[exclude\] entry 1 reason is missing"),
        (START + 'encoding = "hex"', "no known encoding"),
    ],
)
def test_mistakes_name_the_place_and_the_mend(tmp_path, text, message):
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_case(tmp_path / "c.toml")


def test_a_record_given_as_a_case_is_sent_to_init(tmp_path):
    (tmp_path / "run.csv").write_text("time,P\n0,1\n")
    with pytest.raises(InputError, match="flumeloads init"):
        load_case(tmp_path / "run.csv")


def test_a_value_with_one_reading_is_taken(tmp_path):
    settings = {
        "format_version": "1",
        "record": {"path": "a.csv", "point": "2", "time_unit": "MS", "missing_values": ["-999", 0]},
        "water": {"depth_m": "1.8", "density_kg_m3": " 1025 "},
        "structure": {"kind": "WALL", "x_m": "−0,25"},
        "channels": {"P": {"kind": "Pressure.", "z_m": "1e-1", "column": "3"}},
        "conditioning": {"drift": "False"},
        "analysis": {"rise_time": "Half peak"},
    }
    case = build_case(settings, tmp_path / "a.toml")
    assert (case.record.point, case.record.time_unit, case.record.missing_values) == (2, "ms", [-999, 0])
    assert (case.water.depth_m, case.water.density_kg_m3, case.structure.x_m) == (1.8, 1025, -0.25)
    assert (case.structure.kind, case.conditioning.drift, case.analysis.rise_time) == ("wall", False, "half_peak")
    assert case.channels["P"].model_dump(exclude_unset=True) == {"kind": "pressure", "z_m": 0.1, "column": "3"}
    assert settings["water"]["depth_m"] == "1.8"


@pytest.mark.parametrize("depth", ["1,800", "1.8 ft", "nan", "-1", ""])
def test_a_value_with_two_readings_or_none_is_refused(tmp_path, depth):
    with pytest.raises(InputError, match=r"\[water\] depth_m is"):
        build_case({"record": {"path": "a.csv"}, "water": {"depth_m": depth}}, tmp_path / "a.toml")


def test_saved_corrections_that_the_case_does_not_name_are_pointed_out(tmp_path, recwarn):
    (case := tmp_path / "a.toml").write_text('[record]\npath = "a.csv"\n')
    load_case(case)
    (tmp_path / "a-corrections.toml").touch()
    with pytest.warns(UserWarning, match='write corrections = "a-corrections.toml"'):
        load_case(case)
    case.write_text('corrections = "a-corrections.toml"\n' + case.read_text())
    assert load_case(case).corrections == tmp_path.resolve() / "a-corrections.toml"
    assert not recwarn.list


@pytest.mark.parametrize("table", ["[water]", '[channels]\nP1 = { kind = "pressure" }'])
def test_the_corrections_key_under_a_table_is_sent_to_the_top(tmp_path, table):
    (case := tmp_path / "a.toml").write_text(f'[record]\npath = "a.csv"\n{table}\ncorrections = "b.toml"\n')
    with pytest.raises(InputError, match="belongs at the top"):
        load_case(case)


def test_a_windows_path_that_looks_like_an_escape(tmp_path):
    case = build_case({"record": {"path": "data\\x001.csv"}}, tmp_path / "c.toml")
    assert case.record.path == tmp_path / "data" / "x001.csv"
    with pytest.raises(InputError, match="names no file"):
        build_case({"record": {"path": ["a\0.csv"]}}, tmp_path / "c.toml")
