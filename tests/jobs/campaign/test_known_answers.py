"""Whole campaigns of synthetic records, against the coefficients that the records were built with."""

import json
import shutil

import pandas as pd
import pytest
from campaign.made import assert_recovers
from places import CHECKOUT

from flumeloads.pipeline.cli.campaign import run_demo_campaign
from flumeloads.pipeline.synthetic.caisson import CaissonTest
from flumeloads.pipeline.synthetic.campaign import BREAKERS
from flumeloads.pipeline.synthetic.pile import PileTest


def read(folder):
    return json.loads((folder / "calibration.json").read_text(encoding="utf-8"), parse_constant=pytest.fail)


def test_the_shipped_campaign_gives_back_its_coefficients(tmp_path):
    for part in ("configs/campaign", "sample_data/campaign"):
        shutil.copytree(CHECKOUT / part, tmp_path / part)
    assert run_demo_campaign(tmp_path)
    out = tmp_path / "results" / "campaign"
    for name, (k, k_rfh) in BREAKERS.items():
        group = read(out)["groups"]["breaker_type"][name]
        assert_recovers(group["k"], k)
        assert_recovers(group["k_rfh"], k_rfh)
        exponent = group["force_law"]["best_fit"]["exponent"]
        assert exponent["low"] < -1 < exponent["high"]
    assert "Synthetic, not measured" in (out / "report.html").read_text(encoding="utf-8")
    figures = {path.stem for path in (out / "figures").iterdir()}
    assert figures >= {"force_law", "duration_law", "weibull", "validation_klammer", "breaker_height"}


def test_a_later_case_is_compared_with_the_calibrated_coefficients(small, campaign, cli):
    assert campaign(small).exit_code == 0
    own = '[water]\ndepth_m = 0.4\n[coefficients]\ncalibration = "out/calibration.json"\ngroup = "plunging"\n'
    case = (small / "base.toml").read_text().replace("[record]", '[record]\npath = "synthetic-01.csv.gz"')
    (small / "later.toml").write_text(case + own)
    assert cli("run", small / "later.toml", "-o", small / "later", "--no-report").exit_code == 0
    group = read(small / "out")["groups"]["breaker_type"]["plunging"]
    impacts = pd.read_csv(small / "later" / "events.csv").query("load_type == 'impact'")
    predicted = pd.read_csv(small / "later" / "predictions.csv").query("method == 'klammer'").dropna(subset="measured")
    eq_21 = 8.94 * group["k"]["value"] / group["k_rfh"]["value"] / impacts["relative_rise_time"]
    assert list(predicted["predicted"]) == pytest.approx(list(9810 * impacts["breaker_height_m"] ** 2 * eq_21))


def test_a_sensors_gain_changes_every_prediction_but_its_own_tests(small, campaign):
    def predictions():
        assert campaign(small).exit_code == 0
        return pd.read_parquet(small / "out" / "predictions.parquet").query("quantity == 'force_n_per_m'")

    before, (names, first, *others) = predictions(), (small / "tests.csv").read_text().splitlines()
    (small / "tests.csv").write_text("\n".join([f"{names},channels.F.gain", f"{first},2", *(f"{r}," for r in others)]))
    after, own = predictions(), before["test"] == "synthetic-01"
    assert list(after["measured"][own]) == pytest.approx(list(2 * before["measured"][own]))
    assert list(after["calibrated"][own]) == pytest.approx(list(before["calibrated"][own]), rel=1e-9)
    assert (after["calibrated"] > before["calibrated"])[~own & (before["method"] == "goda")].all()


def test_piles_and_caissons_in_one_campaign(tmp_path, cli):
    piles = [PileTest(name=f"pile-{seed}", seed=seed, waves=20, breakers=5) for seed in range(5)]
    caissons = [
        CaissonTest(name=f"caisson-{number}", height_m=height_m, period_s=period_s, swell=swell)
        for number, (height_m, period_s, swell) in enumerate(
            [(0.04, 1.3, 0), (0.1, 1.3, 0), (0.06, 1, 0), (0.08, 1, 0.2)]
        )
    ]
    assert cli("campaign", *(test.write(tmp_path) for test in piles + caissons), "-o", tmp_path / "out").exit_code == 0
    calibration = read(tmp_path / "out")
    for name in ("drag_coefficient", "inertia_coefficient", "curling_factor", "slamming_coefficient"):
        assert calibration[name]["value"] == pytest.approx(getattr(piles[0], name), rel=0.05), name
        assert calibration[name]["tests"] == 5
    assert calibration["k"] is calibration["k_rfh"] is calibration["weibull"] is None
    assert calibration["model_factors"]["square-caisson"]["force_n"]["tests"] == 4
    scores = pd.read_csv(tmp_path / "out" / "validation.csv").set_index(["method", "quantity", "coefficients"])
    slams = scores[scores["in_range"]].loc["wienke", "force_n", "calibrated"]
    assert slams["bias"] == pytest.approx(1, abs=0.1) and "curling_factor" in slams["note"]
    assert (tmp_path / "out" / "figures" / "square_body_loads.png").is_file()
    assert "Left out as not steady: 1 test." in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
