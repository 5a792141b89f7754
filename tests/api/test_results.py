"""Results in a notebook: stored, opened again, drawn and shown."""

import pickle
import shutil

import built
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from places import CHECKOUT, CONFIGS

from flumeloads.pipeline import InputError, fit_weibull, load_results, run

NAME = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder, waves = tmp_path_factory.mktemp("run"), {"height_m": 0.15, "period_s": 1.8}
    return built.analyse_wall(folder, built.wall(rate_hz=500, share=0.7), output=folder / "out", name=NAME, waves=waves)


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    pyplot.close("all")


def test_a_folder_opens_as_it_was_run(stored):
    opened = load_results(stored.folder)
    assert opened.summary == stored.summary
    assert sorted(opened) == sorted(stored)
    for name in ("events", "sensor_events", "envelope", "comparison", "loads"):
        pd.testing.assert_frame_equal(opened[name], stored[name], check_dtype=False)
    assert opened.events["excluded"].dtype == bool
    assert opened.weibull.quantile(0.9) == stored.summary["weibull"]["quantiles"][1]["value"]


def test_the_signals_of_a_folder_integrate_to_its_force(stored):
    signals = load_results(stored.folder).signals
    force = np.trapezoid(signals.drop(columns="time_s"), built.HEIGHTS_M)
    np.testing.assert_allclose(force, stored.loads["force_n_per_m"], atol=0.01)


def test_a_swash_run_is_worked_out_again_from_its_folder(tmp_path, recwarn):
    results = run(CONFIGS / "swash_wall.toml", tmp_path / "out", report=False)
    assert len(load_results(results.folder).signals) == results.summary["record"]["samples"]
    assert not [warning for warning in recwarn if "differently" in str(warning.message)]


def test_tables_that_this_version_would_not_give_are_named(stored, tmp_path):
    folder = shutil.copytree(stored.folder, tmp_path / "edited")
    stored.events.assign(rise_time_s=1.5).to_csv(folder / "events.csv", index=False)
    with pytest.warns(UserWarning, match="differently"):
        assert len(load_results(folder).signals)


def test_what_is_no_result_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"holds no summary\.json"):
        load_results(tmp_path)


@pytest.mark.parametrize("name", ["envelope", "force_history", "weibull"])
def test_a_figure_goes_on_the_given_axes_and_leaves_its_neighbour_alone(stored, name):
    _, (given, neighbour) = pyplot.subplots(1, 2)
    assert stored.plot(name, given) is given
    assert given.has_data()
    assert not neighbour.has_data()


def test_an_event_is_drawn_up_to_its_peak(stored):
    axes = stored.plot_event(2)
    peak = stored.events["peak_force_n_per_m"][1]
    top = max(np.nanmax(line.get_ydata()) for line in axes.lines)
    assert top * (1000 if "kN" in axes.get_ylabel() else 1) == pytest.approx(peak, rel=0.01)


def test_an_unknown_figure_or_event_is_named(stored):
    with pytest.raises(InputError, match="envelope"):
        stored.plot("envelop")
    with pytest.raises(InputError, match="no event 0"):
        stored.plot_event(0)


def test_a_users_text_stays_text_and_the_repr_is_short(stored):
    assert NAME not in stored._repr_html_()
    assert "&lt;script&gt;" in stored._repr_html_()
    assert len(repr(stored)) < 100


def test_results_pass_between_processes(stored):
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(stored)).events, stored.events)


def test_a_fit_takes_one_probability_and_no_seed_and_gives_its_law():
    fit = fit_weibull(np.exp(1 + np.random.default_rng(0).weibull(2, 300)), probabilities=0.99, seed=None)
    assert [quantile.probability for quantile in fit.quantiles] == [0.99]
    # By eq. 24, F is 1 − 1/e where γ (ln x − β) is 1.
    assert fit.cdf(np.exp(fit.beta + 1 / fit.gamma)) == pytest.approx(1 - np.exp(-1))
    np.testing.assert_allclose(fit.cdf(fit.quantile([0.1, 0.9])), [0.1, 0.9])
    assert len(fit.plot().lines[0].get_xdata()) == 300


def test_the_example_notebook_runs(tmp_path):
    import nbclient
    import nbformat

    for name in ("configs", "sample_data"):
        shutil.copytree(CHECKOUT / name, tmp_path / name)
    (tmp_path / "docs").mkdir()
    notebook = nbformat.read(CHECKOUT / "docs" / "example.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path / "docs")
    shown = [kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})]
    assert shown.count("image/png") >= 3
    assert shown.count("text/html") >= 3
