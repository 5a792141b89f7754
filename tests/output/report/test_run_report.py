import re
import tomllib
from html import unescape

import pytest
from places import CONFIGS

from flumeloads.pipeline.case.loading import load_case
from flumeloads.pipeline.flow import run_case
from flumeloads.pipeline.output.report import page
from flumeloads.pipeline.synthetic import WallTest

FIRST_FIVE = {"force_history", "largest_impact", "envelope", "force_against_rise_time", "weibull"}


def text(folder):
    return re.sub(r"base64,[^\"]*|<script.*?</script>", "", (folder / "report.html").read_text("utf-8"), flags=re.S)


def sections(folder):
    return re.findall("<h2>(.*?)</h2>", text(folder))


def keeping(*channels):
    return lambda case: re.sub(r"(?m)^(\w+) = \{.*\n", lambda line: line[0] * (line[1] in channels), case)


def test_a_wall_has_every_section_and_figure(wall):
    own = ["Summary", "Loads", "Findings", "Envelopes", "Impacts", "Statistics", "Comparison", "Waves"]
    own += ["Data quality", "Settings"]
    assert [title for title in sections(wall.folder) if title in own] == own
    assert {f"{name}.png" for name in FIRST_FIVE} <= {path.name for path in (wall.folder / "figures").iterdir()}
    assert wall.outcome.summary["inputs"][0]["sha256"] in text(wall.folder)
    assert not re.search(r"\b(nan|inf)\b", text(wall.folder))


def test_the_printed_case_repeats_the_run(wall, tmp_path):
    printed = unescape(re.search("<pre>(.*?)</pre>", text(wall.folder), re.S)[1])
    assert tomllib.loads(printed)["conditioning"]["zero"] == "auto"
    (wall.folder / "again.toml").write_text(printed, encoding="utf-8")
    run_case(load_case(wall.folder / "again.toml"), tmp_path / "out", report=False)
    assert (tmp_path / "out/events.csv").read_bytes() == (wall.folder / "events.csv").read_bytes()


def test_gauges_alone_give_no_load_sections(reported):
    folder, _ = reported(WallTest(waves=10), keeping("WG1", "WG2", "WG3"))
    assert "Waves" in sections(folder)
    assert not {"Loads", "Envelopes", "Impacts", "Statistics", "Comparison"} & set(sections(folder))


def test_one_sensor_gives_pressures_in_the_asked_format(reported):
    test = WallTest(waves=5, breaking_share=1)
    folder, _ = reported(test, lambda case: keeping("P7")(case) + '[report]\nfigure_format = "pdf"\n')
    assert "Largest pressure" in text(folder)
    assert "Largest force" not in text(folder)
    assert {path.read_bytes()[:4] for path in (folder / "figures").iterdir()} == {b"%PDF"}


def test_a_pile_shows_no_wall_theory(tmp_path):
    run_case(load_case(CONFIGS / "swash_pier.toml"), tmp_path)
    summary = text(tmp_path).partition('<section id="envelopes">')[0]
    assert "Wienke" in summary
    assert "Goda" not in summary
    assert "Largest force" not in summary


def test_with_every_event_excluded_none_is_called_the_largest(reported):
    test = WallTest(waves=2)
    exclusions = "".join(
        f'[[exclude]]\ntime_s = {time_s}\nreason = "a knock"\n' for time_s in test.truth()["peak_time_s"]
    )
    folder, _ = reported(test, lambda case: case + exclusions)
    assert text(folder).count(">a knock<") == 2
    assert "Largest force" not in text(folder)


@pytest.mark.parametrize("missing", ["", "nan"])
def test_missing_samples_do_not_stop_the_report(tmp_path, missing):
    case = WallTest(waves=6, name="synthetic").write(tmp_path)
    lines = (tmp_path / "synthetic.csv").read_text().splitlines()
    lines[14_000:14_400] = [f"{line.split(',')[0]}{',nan' * 16}" for line in lines[14_000:14_400]] if missing else []
    (tmp_path / "synthetic.csv").write_text("\n".join(lines) + "\n")
    run_case(load_case(case), tmp_path / "out")
    assert "have missing samples" in text(tmp_path / "out")


def test_after_a_correction_the_figures_without_events_are_kept_and_all_equal_a_fresh_runs(tmp_path, monkeypatch):
    case = WallTest(waves=12).dirty().write(tmp_path)
    first = run_case(load_case(case), tmp_path / "out")
    time_s = first.tables["events"]["peak_time_s"][5]
    case.write_text(case.read_text("utf-8") + f'\n[[exclude]]\ntime_s = {time_s}\nreason = "a test"\n', "utf-8")
    run_case(load_case(case), tmp_path / "fresh")
    drawn, save = [], page.save_figure
    monkeypatch.setattr(page, "save_figure", lambda *given: drawn.append(given[2].stem) or save(*given))
    run_case(load_case(case), tmp_path / "out")
    assert "force_history" in drawn and "channels" not in drawn
    for figure in (tmp_path / "fresh/figures").iterdir():
        assert figure.read_bytes() == (tmp_path / "out/figures" / figure.name).read_bytes(), figure.name
    case.write_text(case.read_text("utf-8") + "\n[conditioning]\nhum = false\n", "utf-8")
    run_case(load_case(case), tmp_path / "out")
    assert "channels" in drawn
