"""`flumeloads design` on stored folders, and `design_load` on the shipped cases."""

import json
import shutil

import numpy as np
import pytest
from places import CONFIGS, TESTS

from flumeloads.pipeline import InputError, design_load, load_results, run


@pytest.fixture
def released(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(TESTS / "promises/release_1/results", tmp_path / "results")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_released_folder_gives_page_json_and_histories_and_is_not_changed(cli, released, tmp_path):
    summary = json.loads((released / "summary.json").read_text("utf-8")) | {"name": "<b>=x"}
    (released / "summary.json").write_text(json.dumps(summary), "utf-8")
    before = contents(released)
    result = cli("design", released, "--probability", 0.9, "--json", "-o", "out")
    design = json.loads(result.stdout)
    assert design == json.loads((tmp_path / "out/design.json").read_text("utf-8"))
    assert design["force_low_n_per_m"] < design["force_n_per_m"] < design["force_high_n_per_m"]
    assert {"force_history.csv", "pressure_history.csv"} <= {path.name for path in (tmp_path / "out").iterdir()}
    assert "&lt;b&gt;=x" in (tmp_path / "out/report.html").read_text("utf-8")
    assert not any(str(tmp_path).encode() in text for text in contents(tmp_path / "out").values())
    assert contents(released) == before
    assert cli("design", released, "--probability", 0.8, "--no-report", "-o", "out").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["results", "--probability", 0.9999], "waves, which would give 400 impacts"),
        (["results", "--probability", 0.9, "--storm-waves", 10], "only one"),
        (["results", "--probability", 0.9, "-o", "results"], "holds other results"),
        (["results", "--return-years", 1], "hours_per_year"),
        (["results", "--storm-hours", 0], "above zero"),
        (["."], "holds no summary.json"),
    ],
)
def test_a_refusal_writes_nothing(cli, released, tmp_path, arguments, words):
    before, result = contents(tmp_path), cli("design", *arguments)
    assert (result.exit_code, contents(tmp_path)) == (2, before)
    assert words in result.stderr


def serious(cli, folder):
    findings = json.loads(cli("design", folder, "--probability", 0.9, "--json").stdout)["findings"]
    return {finding["code"] for finding in findings if finding["severity"] == "serious"}


def test_a_campaign_says_what_failed_or_changed_and_is_refused_once_it_is_interrupted(cli, tmp_path):
    records, folder, table = CONFIGS.parent / "sample_data/campaign", tmp_path / "c", tmp_path / "t.csv"

    def campaign(output, *tests):
        rows = [f"{n},{records}/synthetic-{n}.csv.gz,{depth}" for n, depth in tests]
        table.write_text("\n".join(["name,record,depth_m", *rows]), "utf-8")
        cli("campaign", CONFIGS / "campaign/base.toml", table, "-o", output, "-j", 1, "--no-report")

    campaign(folder, ("01", 0.4), ("10", 0.6), ("99", 0.6))
    design = design_load(load_results(folder), probability=0.9)
    assert (design.summary["governing_sea_state"], len(design.tables["sea_states"])) == ("10", 2)
    assert serious(cli, folder) & {"sea_not_designed", "results_stale"} == {"sea_not_designed"}
    campaign(tmp_path / "d", ("01", 0.45))
    assert "results_stale" in serious(cli, folder) & serious(cli, folder / "tests/10")
    shutil.copytree(tmp_path / "d/tests/01", folder / "tests/01", dirs_exist_ok=True)
    with pytest.raises(InputError, match="interrupted"):
        design_load(folder)


def test_an_interrupted_campaign_of_an_earlier_release_is_refused(tmp_path):
    folder = shutil.copytree(TESTS / "promises/release_2/campaign", tmp_path / "c")
    shutil.copy(folder / "tests/first/events.csv", folder / "tests/second")
    with pytest.raises(InputError, match="interrupted"):
        design_load(folder, probability=0.9)


def test_edited_results_and_changed_inputs_are_serious_and_moved_results_open(cli, tmp_path):
    home = shutil.copytree(TESTS / "promises/release_2", tmp_path / "home")
    cli("run", home / "case.toml", "-o", home / "new", "--no-report")
    assert "results_stale" not in serious(cli, home / "new")
    for name in ("new/events.csv", "case.toml", "corrections.toml", "synthetic.csv.gz"):
        before = (home / name).read_bytes()
        (home / name).write_bytes(before + b"\n")
        assert "results_stale" in serious(cli, home / "new"), name
        (home / name).write_bytes(before)
    moved = design_load(shutil.move(home / "new", tmp_path / "moved"), probability=0.9).summary["findings"]
    assert {each["code"] for each in moved} & {"inputs_unchecked", "results_stale"} == {"inputs_unchecked"}


def test_a_crown_wall_gets_a_diagram_on_each_face_and_its_measured_vertical_force():
    """The faces' forces follow from their outline: the parapet leans by 45°, and the base is level."""
    results = run(CONFIGS / "synthetic_crown_wall.toml")
    design, events = design_load(results), results.events
    model, faces = design.summary["model"], design.tables["pressure_diagram"].groupby("face")
    normal = {name: np.trapezoid(own["pressure_pa"], own["along_m"]) for name, own in faces}
    assert normal["wall"] + normal["parapet"] / 2**0.5 == pytest.approx(model["force_n_per_m"])
    assert normal["base"] + normal["parapet"] / 2**0.5 == pytest.approx(model["vertical_force_n_per_m"])
    ratios = (events["vertical_at_peak_force_n_per_m"] / events["peak_force_n_per_m"])[
        events["peak_force_n_per_m"].nlargest(14).index
    ]
    assert 0.99 * ratios.min() < model["uplift_n_per_m"] / model["force_n_per_m"] < 1.03 * ratios.max()
    holding = 0.6 * (200 * 9.81 - model["uplift_n_per_m"])
    assert model["sliding_safety_factor"] == pytest.approx(holding / model["force_n_per_m"])
    assert model["overturning_safety_factor"] <= results.summary["stability"]["overturning_safety_factor"]["min"]


def test_a_pile_gets_its_diagram_with_the_slam(sample_results, tmp_path):
    pier = design_load(results := sample_results["swash_pier"], tmp_path / "pier").summary
    assert (pier["basis"], pier["force_n_per_m"], pier["force_high_n"]) == ("pile_diagram", None, None)
    assert pier["force_n"] == pytest.approx(results.summary["design_diagram"]["total_force_n"])
    pile = design_load(results := sample_results["synthetic_pile"]).summary
    slam = results.summary["design_diagram"]["slamming_force_n"]
    assert pile["basis"] == "impacts"
    assert pile["prototype"]["diagram_slamming_force_n"] == pytest.approx(slam * 7**3 * 1.025)


def test_python_refuses_what_is_no_result():
    with pytest.raises(InputError, match="not a list"):
        design_load([1, 2])


def test_a_serious_finding_of_the_run_stands_out_on_the_page(cli, released, tmp_path):
    finding = {"code": "record_changed", "severity": "serious", "message": "Synthetic."}
    summary = json.loads((released / "summary.json").read_text("utf-8")) | {"findings": [finding]}
    (released / "summary.json").write_text(json.dumps(summary), "utf-8")
    cli("design", released, "--probability", 0.9, "-o", "out")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert '<div class="warnings serious" role="note"><h3>Serious findings' in page
