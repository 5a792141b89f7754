"""`predict --calibration`. Forces are checked against Klammer's eq. 21 and 24."""

import json
import math
import subprocess
import sys

import pytest

CONTENT = {
    "format_version": 1,
    "k": {"value": 0.12},
    "k_rfh": {"value": 0.6},
    "weibull": {"variable": "relative_force", "alpha": 2.0, "beta": 1.0, "gamma": 0.8},
    "model_factors": {"goda": {"force_n_per_m": {"value": 1.2}}, "morison": {"force_n": {"value": 0.9}}},
    "groups": {"breaker_type": {"plunging": {"k": {"value": 0.3}, "k_rfh": {"value": 0.6}}}},
}
IMPACT = ["--breaker-height-m", 1, "--depth-m", 2, "--density-kg-m3", 1000]
WAVE = ["--height-m", 1, "--period-s", 8, "--depth-m", 5]


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "calibration.json").write_text(json.dumps(CONTENT))
    return path


@pytest.mark.parametrize(("options", "k"), [([], 0.12), (["--group", "plunging"], 0.3), (["--k", 0.25], 0.25)])
def test_klammer_takes_the_files_coefficients(cli, file, options, k):
    result = cli("predict", "klammer", *IMPACT, "--rise-time-s", 0.05, "--calibration", file, "--json", *options)
    assert json.loads(result.stdout)["force_n_per_m"] == pytest.approx(9810 * 8.94 * k / 0.6 * (2 / 9.81) ** 0.5 / 0.05)
    assert "k_rfh = 0.6" in result.stderr


def test_the_design_chain_takes_the_pooled_weibull(cli, file):
    result = cli("predict", "klammer-design", *IMPACT, "--probability", 0.99, "--calibration", file, "--json")
    assert json.loads(result.stdout)["relative_force"] == pytest.approx(math.exp(1 + math.log(100) ** 0.5 / 0.8))


def test_a_model_factor_adds_a_result_to_one_case_and_to_a_table(cli, file):
    (cases := file.with_name("cases.csv")).write_text("height_m\n1\n2\n")
    one = json.loads(cli("predict", "goda", *WAVE, "--calibration", file, "--json").stdout)
    many = json.loads(cli("predict", "goda", *WAVE[2:], "--cases", cases, "--calibration", file, "--json").stdout)
    for case in (one, *many["cases"]):
        assert case["calibrated_force_n_per_m"] == pytest.approx(1.2 * case["force_n_per_m"])
    assert "calibrated force" in cli("predict", "goda", *WAVE, "--calibration", file).stdout


def test_godas_factor_of_single_waves_is_not_passed_off_as_a_design_waves(cli, file):
    assert "of single waves" in cli("predict", "goda", *WAVE, "--calibration", file).stderr
    design = {"force_n_per_m": {"value": 3.6, "range": {"height_m": [0.15, 0.3], "berm_depth_m": [1, 1]}}}
    file.write_text(
        json.dumps(
            CONTENT | {"pairing_version": 2, "model_factors": CONTENT["model_factors"] | {"goda-design": design}}
        )
    )
    result = cli("predict", "goda", *WAVE, "--calibration", file, "--json")
    case = json.loads(result.stdout)
    assert case["calibrated_force_n_per_m"] == pytest.approx(3.6 * case["force_n_per_m"])
    assert "Warning" not in result.stderr

    # The data reach from 0.75 to 1.5 m in 5 m of water, and have no berm.
    (cases := file.with_name("cases.csv")).write_text("height_m\n1\n2\n")
    for options, words in [
        (
            ["--height-m", 2],
            "height_m = 2 lies outside the calibration's data, which at this depth range from 0.75 to 1.5",
        ),
        (["--cases", cases], "in 1 of 2 cases"),
        (["--height-m", 1, "--berm-depth-m", 3, "--berm-width-m", 2], "berm_depth_m = 3 lies outside"),
    ]:
        assert words in cli("predict", "goda", *WAVE[2:], *options, "--calibration", file).stderr


def test_what_cannot_be_calibrated_is_refused(cli, file):
    for arguments, cause in [
        (["sainflou", *WAVE, "--calibration", file], "holds nothing for sainflou"),
        (["goda", *WAVE, "--group", "plunging"], "--calibration"),
        (["goda", *WAVE, "--calibration", file, "-o", file], "would overwrite the calibration"),
        (["morison", *WAVE, "--diameter-m", 1, "--drag-coefficient", 2, "--calibration", file], "published"),
    ]:
        result = cli("predict", *arguments)
        assert result.exit_code == 2 and cause in result.stderr


def test_a_calibration_loads_no_large_library(file):
    script = (
        "import sys; from flumeloads.pipeline.cli.main import main; main(sys.argv[1:], standalone_mode=False); "
        "sys.exit(bool({'pydantic', 'pyarrow', 'scipy', 'pandas'} & sys.modules.keys()))"
    )
    arguments = map(str, ["predict", "goda", *WAVE, "--calibration", file])
    subprocess.run([sys.executable, "-c", script, *arguments], check=True)


def test_van_gent_takes_a_table_of_key_results(cli, tmp_path):
    """The test case of Deltares' toolbox."""
    (table := tmp_path / "key_results.csv").write_text("name,depth_m,incident_hm0_m,tm10_s\nA,0.7,0.1589,2.5\n")
    wall = "--slope", 3, "--armour-freeboard-m", 0.097, "--base-freeboard-m", 0.02, "--wall-height-m", 0.2
    (case,) = json.loads(cli("predict", "van-gent", "--cases", table, *wall, "--json").stdout)["cases"]
    assert case["force_n_per_m"] == pytest.approx(286.644, rel=1e-3)
