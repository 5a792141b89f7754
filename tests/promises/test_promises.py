"""What was written against a release keeps working, and what was stored with it opens whole."""

import json
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
from places import CONFIGS, TESTS
from promises import inventory

from flumeloads.pipeline import design_load, load_results, read_record, run

FIRST, SECOND = RELEASES = [TESTS / "promises" / f"release_{number}" for number in (1, 2)]
every_release = pytest.mark.parametrize("stored", RELEASES, indirect=True, ids=lambda path: path.name)
second_release = pytest.mark.parametrize("stored", [SECOND], indirect=True, ids=[SECOND.name])


@pytest.fixture
def stored(request, tmp_path):
    return shutil.copytree(getattr(request, "param", FIRST), tmp_path / "stored")


def test_every_released_name_is_still_there(sample_results, cli, tmp_path):
    campaign = CONFIGS / "campaign"
    options = ("--group-by", "breaker_type", "--no-report", "-j", 1, "-o", tmp_path)
    assert cli("campaign", campaign / "base.toml", campaign / "tests.csv", *options).exit_code == 0
    today = {*inventory.python_names(), *inventory.commands(), *inventory.case_keys()}
    today |= {*inventory.campaign_names(tmp_path)}
    today |= {name for results in sample_results.values() for name in inventory.result_names(results)}
    caisson = run(SECOND / "case.toml")
    today |= {*inventory.result_names(caisson), *inventory.design_names(design_load(caisson, probability=0.9))}
    assert not {name for each in RELEASES for name in (each / "names.txt").read_text("utf-8").splitlines()} - today


@every_release
def test_a_stored_folder_opens_with_every_value(stored):
    results = load_results(stored / "results")
    assert results.summary.items() >= json.loads((stored / "results" / "summary.json").read_text("utf-8")).items()
    for path in (stored / "results").glob("*.csv"):
        numbers = pd.read_csv(path).select_dtypes("number").dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(results[path.stem][numbers.columns], numbers, check_dtype=False)
    pd.testing.assert_frame_equal(results.loads, pd.read_parquet(stored / "results" / "loads.parquet"))
    assert results.weibull.alpha == results.summary["weibull"]["alpha"]
    assert "synthetic" in results._repr_html_()
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        assert len(results.signals) == results.summary["record"]["samples"]


def test_a_stored_record_holds_the_values_of_its_source(stored):
    record, source = read_record(stored / "results" / "record.parquet"), pd.read_csv(stored / "synthetic.csv.gz")
    np.testing.assert_allclose(record[source.columns], source, atol=1e-9)
    assert record.attrs["channels"]["P1"]["z_m"] == -0.6


def test_a_stored_case_runs_with_its_calibration_into_its_own_folder(stored):
    before = load_results(stored / "results")
    after = run(stored / "case.toml", stored / "results", report=False)
    assert after.summary["coefficients"]["k"] == before.summary["coefficients"]["k"]
    assert after.events["excluded"].tolist() == before.events["excluded"].tolist()
    np.testing.assert_allclose(after.events["peak_force_n_per_m"], before.events["peak_force_n_per_m"], rtol=0.01)


def test_a_stored_folder_is_run_again_without_asking_and_its_tables_are_kept_aside(stored, cli):
    folder = stored / "results"
    (folder / "events.csv").write_text("edited, which no checksum shows")
    tables = {path.name: path.read_bytes() for path in folder.glob("[!.]*") if path.name != "record.parquet"}
    first, second = (cli("run", stored / "case.toml", "-o", folder, "--no-report") for _ in range(2))
    assert first.exit_code == second.exit_code == 0 and "earlier-results" in first.stderr and not second.stderr
    assert {path.name: path.read_bytes() for path in folder.glob("earlier-results*/*")} == tables
    assert load_results(folder).summary["format_version"] == 2


def test_the_commands_take_what_was_stored(stored, cli):
    wave = ("--period-s", 2.2, "--depth-m", 0.5, "--probability", 0.99)
    assert cli("predict", "klammer-design", *wave, "--calibration", stored / "calibration.json").exit_code == 0
    assert cli("fit", stored / "results" / "events.csv", "--column", "relative_force").exit_code == 0
    assert cli("compare", stored / "results", stored / "results", "-o", stored / "compared").exit_code == 0


def test_a_stored_model_factor_is_taken_with_a_note_that_its_pairing_has_changed(stored, cli):
    wave = ("--height-m", 0.2, "--period-s", 2.2, "--depth-m", 0.5)
    result = cli("predict", "goda", *wave, "--calibration", stored / "calibration.json")
    assert result.exit_code == 0 and "calibrated force" in result.stdout and "earlier pairing" in result.stderr


@second_release
def test_stored_corrections_still_apply(stored):
    before, after = load_results(stored / "results"), run(stored / "case.toml", stored / "results", report=False)
    for column in ("excluded", "exclusion_reason", "correction_reason"):
        assert after.events[column].dropna().tolist() == before.events[column].dropna().tolist()
    corrected = after.events[after.events["correction_reason"] == "to show a correction"]
    assert corrected["start_time_s"].item() == pytest.approx(7.875), "as corrections.toml says"


@second_release
@pytest.mark.parametrize("source", ["results", "campaign"])
def test_stored_results_give_a_design_in_the_folder_of_a_stored_one(stored, cli, source):
    before = json.loads((stored / "design" / "design.json").read_text("utf-8"))
    assert cli("design", stored / source, "-o", stored / "design", "--probability", 0.9, "--no-report").exit_code == 0
    after = json.loads((stored / "design" / "design.json").read_text("utf-8"))
    assert after.keys() >= before.keys()
    assert before["force_low_n_per_m"] < after["force_n_per_m"] < before["force_high_n_per_m"]


@second_release
def test_a_stored_campaign_serves_predict_and_runs_again_in_its_folder(stored, cli):
    wave = ("--height-m", 0.2, "--period-s", 2.2, "--depth-m", 0.5)
    result = cli("predict", "goda", *wave, "--calibration", stored / "campaign" / "calibration.json")
    assert result.exit_code == 0 and "calibrated force" in result.stdout
    options = ("-o", stored / "campaign", "--no-report", "-j", 1)
    assert cli("campaign", stored / "base.toml", stored / "tests.csv", *options).exit_code == 0
    assert pd.read_csv(stored / "campaign" / "tests.csv")["status"].tolist() == ["ok", "ok"]
