"""The run's page in headless Chromium. Expected values are those that the synthetic record was built with."""

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline.output.report import page as pages
from flumeloads.pipeline.synthetic import WallTest


def listed(page):
    return [int(text) for text in page.locator("#event-table tbody td:first-child").all_text_contents()]


def shown_range(page, chart):
    return page.evaluate(f"document.getElementById('{chart}').layout.xaxis.range")


def drawn(page, chart):
    traces = page.evaluate(
        f"document.getElementById('{chart}').data.filter(t => !t.type).map(({{ name, x, y }}) => [name, x, y])"
    )
    return {name: np.array([x, y], float) for name, x, y in traces}


def test_the_first_screen_gives_the_answer(wall, open_report):
    page = open_report(wall.folder)
    card = page.locator(".cards div", has_text="Largest force")
    true_kn_per_m = wall.truth["peak_force_n_per_m"][wall.largest - 1] / 1000
    assert float(card.locator(".value").inner_text().removesuffix("\u00a0kN/m")) == pytest.approx(true_kn_per_m, 0.01)
    assert f"Event {wall.largest}," in card.inner_text()
    assert "13 pressure sensors, 3 wave gauges" in page.inner_text("header")
    assert page.locator("#summary .cards div", has_text="interval").count() <= 1
    assert page.inner_text("#event-title").startswith(f"Event {wall.largest},")
    for part in ("#history", "#event .xy > .nsewdrag", "#event-table tbody tr >> nth=0"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 768, part


def test_the_table_sorts_and_filters(wall, open_report):
    page, numbers = open_report(wall.folder), np.arange(1, 31)
    peaks, impacts = wall.truth["peak_force_n_per_m"], wall.truth["is_impact"]
    assert listed(page) == numbers.tolist()
    page.get_by_role("button", name="(kN/m)").click()
    assert listed(page)[:5] == numbers[peaks.argsort()[::-1]][:5].tolist()
    page.get_by_role("button", name="(kN/m)").click()
    assert listed(page)[-1] == wall.excluded
    page.select_option("#filter-kind", "impact")
    assert set(listed(page)) == set(numbers[impacts]) - {wall.excluded}
    page.fill("#filter-peak", str(np.sort(peaks)[-3:-1].mean() / 1000))
    assert listed(page) == [wall.largest]
    page.select_option("#filter-kind", "")
    page.fill("#filter-flag", "EXCLUDED")
    assert listed(page) == [wall.excluded]


def test_a_chosen_event_shows_its_traces_and_measures(wall, open_report):
    page = open_report(wall.folder)
    row = next(n for n in np.flatnonzero(wall.truth["is_impact"]) if n + 1 not in (wall.largest, wall.excluded))
    page.locator("#event-table tbody tr").nth(int(row)).click()
    assert page.inner_text("#event-title").startswith(f"Event {row + 1}, impact")
    traces, truth = drawn(page, "event"), {name: column[row] for name, column in wall.truth.items()}
    assert traces["Force"][1].max() * 1000 == pytest.approx(truth["peak_force_n_per_m"], 0.02)
    assert traces["Peak"][1, 0] * 1000 == pytest.approx(truth["peak_force_n_per_m"], 0.02)
    assert -traces["Rise start"][0, 0] == pytest.approx(truth["rise_time_s"], 0.2)
    rise, later, triangle = (
        1000 * np.trapezoid(*traces[name][::-1]) for name in ("Rise impulse", "Later impulse", "Equivalent triangle")
    )
    assert rise == pytest.approx(truth["rise_impulse_ns_per_m"], 0.1)
    # The shaded area must also be the very number that the table gives.
    assert rise == pytest.approx(wall.outcome.tables["events"]["rise_impulse_ns_per_m"][row], 0.002)
    assert triangle == pytest.approx(rise + later, 0.01)
    assert page.locator("#event .scatterlayer .trace").count() == 7 + 13 + 1  # the last marks the heights
    page.get_by_label("P1 (").uncheck()
    assert page.locator("#event .scatterlayer .trace").count() == 7 + 12 + 1


def test_the_history_zooms_and_its_peaks_choose_events(wall, open_report):
    page = open_report(wall.folder)
    whole = shown_range(page, "history")
    page.locator("#history").scroll_into_view_if_needed()
    box = page.locator("#history .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 5, steps=4)
    page.mouse.up()
    page.wait_for_function("from => document.getElementById('history').data[0].x[0] > from", arg=0.3 * whole[1])
    assert shown_range(page, "history") == pytest.approx([0.4 * whole[1], 0.6 * whole[1]], 0.02)
    first = np.flatnonzero((wall.truth["peak_time_s"] > shown_range(page, "history")[0]) & ~wall.truth["is_impact"])[0]
    marker = page.locator("#history .point").first.bounding_box()
    # The chart takes a press within 300 ms of the drag's for a double click, and clicks only what it is pointing at.
    page.wait_for_timeout(500)
    page.mouse.move(marker["x"] + marker["width"] / 2, marker["y"] + marker["height"] / 2, steps=3)
    page.wait_for_selector("#history .hovertext", state="attached")
    page.mouse.down()
    page.mouse.up()
    page.wait_for_selector(f"#event-title:has-text('Event {first + 1}, pulsating')")
    page.get_by_role("button", name="Whole record").click()
    assert shown_range(page, "history") == whole


def test_all_works_by_keyboard(wall, open_report):
    page = open_report(wall.folder)
    whole = np.ptp(shown_range(page, "history"))
    page.get_by_role("button", name="Whole record").focus()
    for key in ("Tab", "Tab", "+", "+", "-"):
        page.keyboard.press(key)
    assert np.ptp(shown_range(page, "history")) == pytest.approx(whole / 2)
    page.locator("#event-table th button").last.focus()
    for key in ("Tab", "Home", "ArrowDown"):
        page.keyboard.press(key)
    assert page.inner_text("#event-title").startswith("Event 2,")
    page.locator("#event-table th button").first.press("Enter")
    assert listed(page)[0] == 30


def test_the_users_text_stays_text(wall, open_report):
    page = open_report(wall.folder)
    assert page.title() == page.inner_text("h1") == page.inner_text("#summary > p >> nth=0") == wall.text
    assert wall.text in page.inner_text("#sensor-key")
    assert wall.text in page.locator("#event-table tr.excluded").inner_text()
    assert wall.text in page.locator("table", has_text="Corrected by hand in this run").inner_text()


def test_it_fits_a_phone_and_prints_whole(wall, open_report):
    page = open_report(wall.folder, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.set_viewport_size({"width": 688, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("document.documentElement.scrollWidth") == 688
    assert page.locator("figure img:visible").count() == len(list((wall.folder / "figures").iterdir()))
    assert not page.locator("button:visible").count()


def test_a_crowded_page_keeps_its_size_and_every_peak(wall, reported, open_report, monkeypatch):
    largest = (wall.folder / "report.html").read_bytes().index(b'id="data-traces"') + 1_000_000
    monkeypatch.setattr(pages, "LARGEST_PAGE_BYTES", largest)
    test = WallTest(waves=60, seed=2)
    folder, _ = reported(test)
    assert (folder / "report.html").stat().st_size <= largest
    page, truth = open_report(folder), test.truth()
    time_s, force = drawn(page, "history")["Force"]
    highest = [1000 * force[abs(time_s - peak_s) < 0.2].max() for peak_s in truth["peak_time_s"]]
    assert highest == pytest.approx(truth["peak_force_n_per_m"], 0.03)
    page.locator("#event-table tbody tr.pulsating").first.click()
    assert "samples are drawn" in page.inner_text("#event-note")
    with page.expect_download() as download:
        page.click("#save-csv")
    assert "samples are drawn" in pd.read_csv(download.value.path())["note"][0]


def test_a_record_without_waves_shows_its_history(reported, open_report):
    folder, _ = reported(WallTest(waves=3), lambda case: case + "[analysis]\nend_s = 3\n")
    page = open_report(folder)
    assert page.locator("#history .js-line").count() == 1
    assert not page.locator("#event-table").is_visible()


@pytest.mark.parametrize("width", [1100, 1366])
def test_the_first_screen_has_a_time_scale_and_cuts_no_column(wall, open_report, width):
    page = open_report(wall.folder, width)
    tick, frame = (page.locator(part).first.bounding_box() for part in ("#event .xtick", "#event .xy > .nsewdrag"))
    assert tick["y"] - (frame["y"] + frame["height"]) < 20
    edge = page.eval_on_selector("#event-list", "list => list.getBoundingClientRect().left + list.clientWidth")
    ends = page.eval_on_selector_all("#event-table th", "all => all.map((th) => th.getBoundingClientRect().right)")
    assert min(abs(end - edge) for end in ends) <= 2
