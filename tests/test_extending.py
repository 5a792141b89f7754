"""What docs/developing.md promises: a made-up method and a made-up column reach every user of them."""

import json
from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
import pytest
from places import CONFIGS

from flumeloads.pipeline import load_results, run, stages
from flumeloads.pipeline.common.catalogue import Description, columns_at
from flumeloads.pipeline.jobs.campaign import running
from flumeloads.theory import GLOSSARY, METHODS, Method, Result
from flumeloads.theory.arrays import Value
from flumeloads.theory.diagram import straight_diagram
from flumeloads.theory.glossary import Parameter, checked
from flumeloads.theory.methods import Compared, register
from flumeloads.theory.references import REFERENCES, Reference

WALL = CONFIGS / "synthetic_wall.toml"


class MadeUp(Result):
    force_n_per_m: Annotated[Value, "Peak force"]


@pytest.fixture(params=[False, True], ids=["bare", "with a diagram"])
def calls(request):
    """Registers the made-up formula F = c ρ g H_b², which is uniform under still water. Gives a list of its calls."""
    seen = []

    def made_up(breaker_height_m, depth_m, *, punch=5.0, density_kg_m3=1000.0) -> MadeUp:
        height, depth, factor, density = checked(
            breaker_height_m=breaker_height_m, depth_m=depth_m, punch=punch, density_kg_m3=density_kg_m3
        )
        seen.append(height.size)
        force = factor * density * 9.81 * height**2
        uniform = {"uniform": lambda: straight_diagram((-depth, force / depth), (0, force / depth))}
        return MadeUp(force_n_per_m=force, checks={}, diagrams=uniform if request.param else {})

    register(
        Method(
            made_up,
            ("wall",),
            (),
            "A made-up impact.",
            label="Made-up formula",
            compared=Compared.IMPACTS,
            references=("made-up",),
            own_parameters={"punch": Parameter("Its coefficient c")},
            own_works={"made-up": Reference("a made-up paper", "A made-up paper, for this test.", "Nothing.")},
        )
    )
    yield seen
    del METHODS["made-up"], GLOSSARY["punch"], REFERENCES["made-up"]


def test_a_new_method_is_predicted(calls, cli):
    result = cli("predict", "made-up", "--breaker-height-m", 2, "--depth-m", 3, "--punch", 10, "--json")
    assert json.loads(result.stdout)["force_n_per_m"] == pytest.approx(10 * 9810 * 4)


def test_a_new_method_for_impacts_is_evaluated_once_compared_with_the_impacts_and_reported(calls, tmp_path):
    results = run(WALL, tmp_path)
    impacts = results.events[results.events["impulsive"]]
    row = results.comparison.query("method == 'made-up' and quantity == 'force_n_per_m'").iloc[0]
    assert calls == [len(impacts)] and (row["events"], row["count"]) == ("impacts", len(impacts))
    assert row["predicted"] == pytest.approx(5 * 9810 * np.mean(impacts["breaker_height_m"] ** 2))
    assert row["measured"] == pytest.approx(impacts["peak_force_n_per_m"].mean())
    assert np.isnan(row["z_to_m"]) == ("no diagram to cut" in row["note"])
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Made-up formula" in page and "the theory of a made-up paper" in page


def test_a_new_method_is_validated_and_calibrated_in_a_campaign(calls, cli, tmp_path, monkeypatch):
    # A worker process would not know a method that only this test has registered.
    monkeypatch.setattr(running, "run_in_processes", lambda work, jobs, _: ((job, work(job)) for job in jobs))
    assert (
        cli("campaign", CONFIGS / "campaign/base.toml", CONFIGS / "campaign/tests.csv", "-o", tmp_path).exit_code == 0
    )
    scores = pd.read_csv(tmp_path / "validation.csv").query("method == 'made-up' and group == 'all'")
    assert scores[["coefficients", "events"]].to_numpy().tolist() == [
        ["published", "impacts"],
        ["calibrated", "impacts"],
        ["constant", "impacts"],
    ]
    assert "made-up" in json.loads((tmp_path / "calibration.json").read_text("utf-8"))["model_factors"]
    assert "Made-up formula" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("described", [True, False])
def test_new_columns_are_written_read_and_scaled(described, tmp_path, monkeypatch):
    def with_more(*arguments, measure=stages.analyse_events):
        events = measure(*arguments)
        return replace(events, table=events.table.assign(is_odd=events.table["event"] % 2 == 1, word="x", reach_m=2.0))

    monkeypatch.setattr(stages, "analyse_events", with_more)
    if described:
        for name, kind in (("is_odd", "truth"), ("word", "text"), ("reach_m", "number")):
            monkeypatch.setitem(columns_at("run/events.csv"), name, Description("Made up.", kind))
    case = run(WALL).summary["case"] | {"scale": {"length": 20}}
    stored = load_results(run(case, tmp_path, report=False).folder)
    assert stored.events.loc[:1, ["is_odd", "word", "reach_m"]].to_numpy().tolist() == [[True, "x", 2], [False, "x", 2]]
    assert stored.events["is_odd"].dtype == (bool if described else object)
    assert stored.prototype_events["reach_m"][0] == 40
