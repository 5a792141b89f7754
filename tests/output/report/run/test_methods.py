"""The paragraph says what the case asked for, and what the synthetic record was built with."""

import re

import pytest

from flumeloads.pipeline import load_results, run
from flumeloads.pipeline.output.report.page import write_page
from flumeloads.pipeline.output.report.run.methods import methods_section
from flumeloads.pipeline.synthetic import WallTest
from flumeloads.theory.references import REFERENCES

NAME = "<b>{a} & </script>"


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    test = WallTest(waves=14, breaking_share=0.5, seed=3, name="synthetic").dirty()
    case, peaks_s = test.write(tmp_path_factory.mktemp("methods")), test.truth()["peak_time_s"]
    settings = f"""
        [conditioning]
        low_pass_hz = 200
        dead_channels = ["P2"]
        [analysis]
        rise_time = "half_peak"
        impact_limit = 3
        threshold = 40
        [coefficients]
        k = 0.31
        [[exclude]]
        time_s = {peaks_s[3]}
        reason = "paddle"
        [[correct]]
        time_s = {peaks_s[5]}
        load_type = "pulsating"
        reason = "seen"
    """
    case.write_text(case.read_text("utf-8").replace('name = "synthetic"', f'name = "{NAME}"') + settings, "utf-8")
    return run(case, case.parent / "out", report=False)


@pytest.mark.parametrize(
    "words",
    [
        "at 1,000 Hz",
        "13 pressure sensors (z = −0.6 to 0.32 m",
        "Hum at 50",
        "Channel P2 did not work and was left out.",
        "low-pass filtered at 200 Hz, by a Butterworth filter of order 4",
        "rose 40 N/m over zero",
        "over 3 times",
        "twice the time from half the peak",
        "By hand, 1 event was excluded and the type of 1 event was set.",
        "This gave 13 events",
        "k = 0.31",
    ],
)
def test_it_gives_the_runs_own_settings(tuned, words):
    assert words in tuned.methods()


def test_it_claims_nothing_that_was_not_done(sample_results):
    text = sample_results["synthetic_caisson"].methods()
    assert not re.search("hum at|Electrical|By hand|Butterworth|Weibull|trapezoid|simulated|Klammer", text)
    assert "No low-pass filter" in text


def test_a_stored_run_gives_the_same_words(tuned):
    assert load_results(tuned.folder).methods() == tuned.methods()


def test_a_solvers_record_is_called_simulated_and_the_references_are_those_cited(sample_results):
    for name, results in sample_results.items():
        paragraph, _, *listed = results.methods().split("\n\n")
        assert ("simulated" in paragraph) == name.startswith(("swash", "openfoam"))
        assert set(listed) == {work.citation for work in REFERENCES.values() if work.short in paragraph}


def test_the_button_copies_the_text_as_text(tuned, browser, tmp_path):
    write_page(tmp_path, "", [methods_section(tuned._run)])
    page = browser.new_context(permissions=["clipboard-read", "clipboard-write"], offline=True).new_page()
    page.goto((tmp_path / "report.html").as_uri())
    page.click("#methods-copy")
    page.wait_for_selector("text=Copied.")
    assert page.evaluate("navigator.clipboard.readText()") == tuned.methods()
    assert NAME in page.inner_text("#methods-text")
    page.context.close()
