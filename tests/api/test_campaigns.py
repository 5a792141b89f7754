"""A small synthetic programme, through the public functions and the commands that read its folder."""

import gc
import gzip
import json
import re
import shutil
import subprocess
import sys
from base64 import b64decode
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from places import TESTS

from flumeloads.pipeline import InputError, design_load, load_results, run_campaign
from flumeloads.pipeline.jobs.campaign import running

HEIGHTS_M, Z_M = {"A": 0.04, "B": 0.06, "C": 0.08}, np.array([-0.5, -0.25, 0.0])
BASE = "[waves]\nperiod_s = 1.5\n[scale]\nlength = 20\n[channels]\n" + "".join(
    f'P{number} = {{ kind = "pressure", z_m = {z_m}, unit = "Pa" }}\n' for number, z_m in enumerate(Z_M)
)


def in_this_process(patch):
    patch.setattr(running, "run_in_processes", lambda work, jobs, _: ((job, work(job)) for job in jobs))


@pytest.fixture(autouse=True)
def quickly(monkeypatch):
    in_this_process(monkeypatch)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """Twelve regular waves of the uniform pressure ρgH, so a force of 0.5 ρgH, in two files for each test."""
    folder, time_s = tmp_path_factory.mktemp("programme"), np.arange(2400) / 100
    wave = np.sin(2 * np.pi * time_s / 1.5) * ((time_s > 3) & (time_s < 21))
    for seed, (name, height_m) in enumerate(HEIGHTS_M.items()):
        noise = np.random.default_rng(seed).normal(0, 0.3, (3, len(time_s)))
        record = pd.DataFrame({"time": time_s} | {f"P{n}": 9810 * height_m * wave + noise[n] for n in range(3)})
        record[["time", "P0", "P1"]].to_csv(folder / f"{name}1.csv", index=False)
        record[["time", "P2"]].to_csv(folder / f"{name}2.csv", index=False)
    (folder / "base.toml").write_text(BASE)
    rows = [f"{name},{name}1.csv; {name}2.csv,50 cm,{1000 * h:g} mm,0.3,<b>{name}" for name, h in HEIGHTS_M.items()]
    (folder / "tests.csv").write_text("\n".join(["name,record,depth_m,height_m,label.crest_m,remarks", *rows[::-1]]))
    with pytest.MonkeyPatch.context() as patch:
        in_this_process(patch)
        run_campaign(folder / "base.toml", folder / "out", table=folder / "tests.csv")
    return folder


@pytest.fixture
def folder(source, tmp_path):
    return shutil.copytree(source, tmp_path / "copy")


def test_key_results_and_diagrams_at_both_scales_in_the_tables_order(source):
    campaign, pressures_pa = load_results(source / "out"), 9810 * np.array([0.08, 0.06, 0.04])
    model, prototype = campaign.key_results, campaign.prototype_key_results
    assert list(model.columns[:4]) == ["name", "crest_m", "remarks", "depth_m"] and list(model["name"]) == list("CBA")
    assert list(model["steady_force_n_per_m"]) == pytest.approx(0.5 * pressures_pa, rel=0.01)
    assert list(prototype["max_force_n_per_m"]) == pytest.approx(400 * 0.5 * pressures_pa, rel=0.01)
    assert prototype[["crest_m", "depth_m"]].to_numpy().tolist() == [[6, 10]] * 3
    diagrams = campaign.prototype_pressure_diagrams
    assert list(diagrams["z_m"]) == 3 * list(20 * Z_M)
    assert list(diagrams["pressure_pa"]) == pytest.approx(20 * pressures_pa.repeat(3), rel=0.01)
    assert campaign.tests["B"].key_results["max_force_n_per_m"].item() == model["max_force_n_per_m"][1]
    assert set(campaign.validation["coefficients"]) == {"published", "calibrated", "constant"}


def test_the_page_opens_on_the_prototypes_table_whose_names_lead_to_the_tests(source):
    page = (source / "out" / "report.html").read_text("utf-8")
    first = page[page.index("<table") : page.index("</table>")]
    assert "1:20" in first and ">10.0<" in first and "&lt;b&gt;A" in first and "serious" not in first
    links = re.findall(r'href="([^"]+)"', first)
    assert len(links) == 3 and all((source / "out" / link).exists() for link in links)


def test_without_a_folder_frames_and_mappings_serve_and_nothing_stays(source, monkeypatch):
    monkeypatch.chdir(source)
    table = pd.DataFrame({"name": ["A", "lost"], "record": [["A1.csv", "A2.csv"], "none.csv"], "depth_m": 0.5})
    base = {"waves": {"period_s": 1.5}, "channels": load_results(source / "out").tests["A"].summary["case"]["channels"]}
    with pytest.warns(UserWarning, match="lost failed"):
        campaign = run_campaign(base, table=table)
    assert design_load(campaign).summary["force_n_per_m"] == pytest.approx(0.5 * 9810 * 0.04, rel=0.01)
    results, place = load_results(campaign).tests["A"], Path(campaign)
    del campaign
    gc.collect()
    assert len(results.signals) == 2400
    del results
    gc.collect()
    assert not place.exists()


def test_a_script_needs_no_guard_against_the_worker_processes(folder):
    script = "from flumeloads.pipeline import run_campaign\nprint(run_campaign('base.toml', table='one.csv', jobs=1))"
    (folder / "script.py").write_text(script)
    (folder / "one.csv").write_text("record,depth_m\nA*.csv,0.5\n")
    printed = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True, check=True)
    assert printed.stdout.count("1 tests: 0 failed") == 1


def test_shared_corrections_are_serious_everywhere_and_the_tests_page_leads_to_its_own_file(folder, cli):
    (folder / "all.toml").write_text('[[exclude]]\ntime_s = 9.4\nreason = "a splash"\n')
    (folder / "base.toml").write_text(f'corrections = "all.toml"\n{BASE}')
    (folder / "tests.csv").write_text("name,record,depth_m\nA,A*.csv,0.5\nB,B*.csv,0.5\n")
    command = "campaign", folder / "base.toml", folder / "tests.csv", "-o", folder / "out", "--test-reports"
    for options, status in (((), 0), (("--strict",), 3)):
        result = cli(*command, *options)
        assert result.exit_code == status and "Serious (corrections_shared) in B" in result.stderr
    campaign, page = load_results(folder / "out"), (folder / "out" / "report.html").read_text("utf-8")
    assert (
        list(campaign.key_results["serious_findings"]) == list(campaign.tables["tests"]["serious_findings"]) == [1, 1]
    )
    assert page.count("1\u00a0serious") == 2 and 'href="tests/A/report.html"' in page
    own = (folder / "out" / "tests" / "A" / "report.html").read_text("utf-8")
    assert re.search(r"<li >Write that file's name in this test's row", own) and "<li hidden>In the case file" in own
    described = json.loads(gzip.decompress(b64decode(re.search(r'id="data-description">([^<]*)', own)[1])))
    assert (described["corrections"]["fileName"], described["corrections"]["namedByCase"]) == (
        "A-corrections.toml",
        False,
    )


def test_an_interrupted_campaign_is_refused_until_it_has_run_to_its_end(folder, monkeypatch):
    def interrupted(work, jobs, _):
        yield jobs[0], work(jobs[0])
        raise KeyboardInterrupt

    (folder / "base.toml").write_text(BASE.replace("1.5", "1.51"))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(running, "run_in_processes", interrupted)
        run_campaign(folder / "base.toml", folder / "out", table=folder / "tests.csv")
    for reader in (load_results, design_load):
        with pytest.raises(InputError, match="interrupted"):
            reader(folder / "out")
    assert len(run_campaign(folder / "base.toml", folder / "out", table=folder / "tests.csv", report=False).tests) == 3


def test_an_earlier_releases_campaign_opens_with_key_results_and_figures():
    campaign = load_results(TESTS / "promises" / "release_2" / "campaign")
    largest = campaign.events.query("sound").groupby("test")["peak_force_n_per_m"].max()
    assert list(campaign.key_results["max_force_n_per_m"]) == pytest.approx(list(largest))
    assert len(campaign.plot("exceedance", Figure().subplots()).lines) == 2


def test_figure_takes_a_campaign_and_a_design(folder, cli):
    assert cli("design", folder / "out", "-o", folder / "design").exit_code == 0
    drawn = [path.stem for path in (folder / "design" / "figures").iterdir()]
    for name, figures in (("out", ["force_against_height", "pressure_diagrams"]), ("design", drawn)):
        assert figures and cli("figure", folder / name, *figures, "-o", folder / "paper").exit_code == 0
        assert all((folder / "paper" / f"{name}.{each}.pdf").read_bytes().startswith(b"%PDF") for each in figures)


@pytest.mark.parametrize(
    ("measured", "height", "rows"),
    [("steady_force_n_per_m", "steady_height_m", 3), ("peak_force_n_per_m", "wave_height_m", 36)],
)
def test_the_command_calibrates_on_the_table_that_has_the_column(source, tmp_path, cli, measured, height, rows):
    (file := tmp_path / "my.py").write_text(
        f"def load({height}, depth_m, a=3):\n    return a * 9810 * {height} * depth_m"
    )
    result = cli("calibrate", source / "out", "--formula", f"{file}:load", "--measured", measured, "-o", tmp_path / "c")
    assert result.exit_code == 0 and "has skill" in result.stdout
    assert pd.read_csv(tmp_path / "c" / "coefficients.csv").loc[0, "value"] == pytest.approx(1, abs=0.01)
    assert len(pd.read_csv(tmp_path / "c" / "predictions.csv")) == rows
    assert "def load" in (tmp_path / "c" / "report.html").read_text("utf-8")


def test_the_command_refuses_what_it_cannot_use_and_spares_other_results(folder, cli):
    (folder / "my.py").write_text("def load(depth_m, a=1):\n    return a")
    (folder / "broken.py").write_text("def load(")
    for formula, measured, output, cause in [
        ("my.py", "max_force_n_per_m", "c", "FILE.py:NAME"),
        ("none.py:load", "max_force_n_per_m", "c", "no file"),
        ("broken.py:load", "max_force_n_per_m", "c", "SyntaxError"),
        ("my.py:other", "max_force_n_per_m", "c", "no function other"),
        ("my.py:load", "max_force", "c", "Did you mean"),
        ("my.py:load", "max_force_n_per_m", "out", "holds other results"),
    ]:
        options = "--formula", folder / formula, "--measured", measured, "-o", folder / output
        result = cli("calibrate", folder / "out", *options)
        assert result.exit_code == 2 and cause in result.stderr
