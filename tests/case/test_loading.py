import pytest

from flumeloads.pipeline.case.loading import load_case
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
        (START + '[water]\ndepth_m = "0.6"', "must be a number, without quotation marks"),
        (START + "[water]\ndepth_m = 0,6", "(?s)line 4.*with a point"),
        (START + "[water]\ndepth_m =", "(?s)line 4.*Give the key a value"),
        ('[record]\npath = "C:\\data\\run.csv"', "(?s)line 2.*write /"),
        ("[record]\npath = 3", "must be a path"),
        (START + '[channels]\nP1 = { kind = "presure" }', r"\[channels\] P1 kind .* Did you mean 'pressure'"),
        (START + '[channels]\nP1 = { kind = "pressure", z = 1 }', "Did you mean z_m"),
        (START + '[channels]\nP1 = { kind = "pressure", z_m = 1 }\nP2 = { kind = "pressure" }', "P2: .* needs z_m"),
        (START + '[channels]\nU = { kind = "uplift" }', "needs x_m"),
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
