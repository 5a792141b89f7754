"""Corrections made in a browser, saved and run again. The synthetic record's loads are triangles of known size."""

import io
import tomllib
from functools import partial

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from flumeloads.pipeline import run

pytestmark = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)

PEAKS_N = {4.0: 500, 8.0: 900, 12.0: 600, 16.0: 100, 20.0: 700, 24.0: 550, 28.0: 650}
"""By their times. Each rises in 0.2 s and falls in 0.6 s. The case's threshold hides the smallest."""
SECOND_HUMP = (20.45, 400)
CASE = """name = "synthetic triangles"
[record]
path = "record.csv"
[water]
depth_m = 0
[structure]
kind = "pile"
diameter_m = 0.3
[channels]
F = { kind = "force", unit = "N" }
[conditioning]
spikes = false
[analysis]
threshold = 200
"""
HOSTILE = "a \"knock\" \\n 'x' </script><img src=x onerror=alert(1)> 波浪 🌊 \x7f ''' # [[exclude]]"


def write_case(folder, text=CASE):
    time_s = np.arange(16_000) / 500
    force = np.random.default_rng(1).normal(0, 0.3, len(time_s))
    for at_s, peak in PEAKS_N.items():
        force += np.interp(time_s, [at_s - 0.2, at_s, at_s + 0.6], [0, peak, 0])
    at_s, peak = SECOND_HUMP
    force += np.interp(time_s, [at_s - 0.1, at_s, at_s + 0.1], [0, peak - 700 / 4, 0])
    pd.DataFrame({"time": time_s, "F": force}).to_csv(folder / "record.csv", index=False)
    (folder / "case.toml").write_text(text, encoding="utf-8")
    return folder / "case.toml"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("triangles")
    run(write_case(folder), folder / "out")
    return folder / "out"


@pytest.fixture
def open_report(open_report):
    return partial(open_report, review=True)


def position(page, chart, time_s):
    start, end = page.evaluate(f"document.getElementById('{chart}').layout.xaxis.range")
    box = page.locator(f"#{chart} .xy > .nsewdrag").bounding_box()
    return box["x"] + box["width"] * (time_s - start) / (end - start), box["y"] + box["height"] / 2


def choose(page, time_s):
    page.locator("#event-table tbody tr", has=page.locator(f"td:nth-child(2):text-matches('^{time_s}\\\\.')")).click()


def drag(page, point, offset_s):
    box = page.locator(f"#grip-{point}").bounding_box()
    page.mouse.move(box["x"], box["y"] + 60)
    page.mouse.down()
    page.mouse.move(*np.clip(position(page, "event", offset_s), 0, page.viewport_size["width"] - 1).tolist(), steps=3)
    page.mouse.up()


def downloaded(page, button):
    """The file's name and bytes. Firefox's driver hands over no downloads, so there they come from the page's link."""
    if page.context.browser.browser_type.name == "chromium":
        with page.expect_download() as download:
            button.click()
        return download.value.suggested_filename, download.value.path().read_bytes()
    page.evaluate(
        """() => {
        const create = URL.createObjectURL;
        window.taken = new Promise((resolve) => {
            let blob;
            URL.createObjectURL = (made) => create(blob = made);
            HTMLAnchorElement.prototype.click = function () { resolve([this.download, blob]) };
        }).then(async ([name, blob]) => [name, [...new Uint8Array(await blob.arrayBuffer())]]);
    }"""
    )
    button.click()
    name, content = page.evaluate("window.taken")
    return name, bytes(content)


def saved(page):
    return downloaded(page, page.get_by_role("button", name="Save corrections"))


def entries(page):
    return tomllib.loads(saved(page)[1].decode())


def reloaded(page):
    page.reload()
    page.wait_for_selector("#explorer-status", state="hidden")


def at(events, time_s):
    (row,) = events[abs(events["peak_time_s"] - time_s) < 0.02].to_dict("records")
    return row


def test_each_correction_changes_the_next_run(first, browser, open_report, tmp_path):
    context = browser.new_context(offline=True)
    page = open_report(first, context=context)
    assert page.locator("#event-table tbody tr").count() == 6
    page.keyboard.press("x")
    page.keyboard.press("/")
    page.keyboard.insert_text(HOSTILE)
    page.keyboard.press("Enter")
    page.keyboard.press("a")
    page.mouse.click(*position(page, "history", 16.4))
    page.keyboard.press("3")
    choose(page, 12)
    drag(page, "start", -0.1)
    choose(page, 20)
    drag(page, "peak", 0.47)
    reloaded(page)
    assert page.inner_text("#save-state") == "4 events changed, not saved"
    name, content = saved(page)
    (tmp_path / name).write_bytes(content)
    events = run(write_case(tmp_path, f"{page.inner_text('#case-line')}\n{CASE}"), tmp_path / "out").events

    assert at(events, 8)["exclusion_reason"] == HOSTILE
    assert at(events, 16)["peak_force_n"] == pytest.approx(PEAKS_N[16], 0.03)
    assert at(events, 16)["load_type"] == "impact"
    assert at(events, 12)["rise_time_s"] == pytest.approx(0.1, abs=0.01)
    assert at(events, SECOND_HUMP[0])["peak_force_n"] == pytest.approx(SECOND_HUMP[1], 0.02)

    later = open_report(tmp_path / "out", context=context)
    assert float(later.locator(".cards .value").nth(1).inner_text()[:-2]) == pytest.approx(PEAKS_N[28], 0.01)
    assert not later.inner_text("#save-state")
    assert later.locator("#steps-again").is_visible()
    assert HOSTILE in later.locator("#event-table tr.excluded").text_content()
    assert entries(later) == tomllib.loads(content.decode())
    choose(later, 8)
    later.keyboard.press("x")
    later.locator("#event-table tbody tr", has_text="added").click()
    later.get_by_role("button", name="Restore").click()
    left = entries(later)
    assert set(left) == {"format_version", "correct"}
    assert [round(entry["time_s"]) for entry in left["correct"]] == [12, 20]


def test_undo_and_no_key_fires_while_typing_or_out_of_sight(first, open_report):
    page = open_report(first)
    for key in "x3u":
        page.keyboard.press(key)
    page.locator("#filter-flag").press_sequentially("ux1")
    page.locator("#reason").press_sequentially("nux 123")
    page.keyboard.press("Enter")
    page.locator("footer").scroll_into_view_if_needed()
    page.keyboard.press("x")
    assert entries(page) == {
        "format_version": 1,
        "exclude": [{"time_s": pytest.approx(8, abs=0.01), "reason": "nux 123"}],
    }


def test_what_the_next_run_would_refuse_is_refused(first, open_report):
    page = open_report(first)
    for key, chart, time_s, why in [
        ("s", "event", 0.1, "before the peak"),
        ("a", "history", 1.0, "No load peaks"),
        ("a", "history", 12.1, "this event already"),
    ]:
        page.keyboard.press(key)
        page.mouse.click(*position(page, chart, time_s))
        assert why in page.inner_text("#message")
    assert not page.inner_text("#save-state")
    page.keyboard.press("a")
    page.mouse.click(*position(page, "history", 16))
    drag(page, "peak", 1.5)
    assert "after the next run" in page.inner_text("#message")
    assert set(entries(page)) == {"format_version", "include"}


def test_the_cases_own_entries_are_saved_but_cannot_be_undone(tmp_path, open_report):
    typed = '[[exclude]]\ntime_s = 8.1\nreason = """two\nlines\t"quoted" """\n'
    run(write_case(tmp_path, CASE + typed), tmp_path / "out")
    page = open_report(tmp_path / "out")
    page.locator("#event-table tr.excluded").click()
    page.keyboard.press("x")
    assert "typed in the case itself" in page.inner_text("#message")
    assert entries(page) == tomllib.loads(typed) | {"format_version": 1}


def test_the_page_works_where_storage_is_refused(first, browser, open_report):
    context = browser.new_context(offline=True)
    context.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw new Error('refused') } })")
    page = open_report(first, context=context)
    page.keyboard.press("x")
    assert page.locator("#storage-note").is_visible()
    assert entries(page)["exclude"][0]["reason"] == "Rejected by hand in the report"


def test_another_report_inherits_no_work(first, wall, browser, open_report):
    context = browser.new_context(offline=True)
    open_report(first, context=context).keyboard.press("x")
    assert not open_report(wall.folder, context=context).inner_text("#save-state")
    assert open_report(first, context=context).inner_text("#save-state") == "1 event changed, not saved"


def test_the_queue_takes_the_largest_and_then_the_flagged(tmp_path, open_report):
    """The smallest load is given a gap, and so comes before the next smallest."""
    case = write_case(tmp_path, CASE.replace("threshold = 200", "threshold = 50"))
    record = pd.read_csv(tmp_path / "record.csv")
    record.loc[record["time"].between(16.2, 16.3), "F"] = np.nan
    record.to_csv(tmp_path / "record.csv", index=False)
    run(case, tmp_path / "out")
    page, visited = open_report(tmp_path / "out"), []
    for _ in PEAKS_N:
        visited.append(round(float(page.inner_text("#event-title").split()[-2])))
        page.keyboard.press("n")
    assert visited == [8, 20, 28, 12, 24, 16, 4]
    page.keyboard.press("p")
    reloaded(page)
    assert page.inner_text("#queue-place").startswith("6 of ")
    assert page.inner_text("#event-title").startswith("Event 4,")


@pytest.mark.parametrize("sentence", ["max six spans", "3 sensors max", "peak is a spike", "next to it", "electrical"])
def test_a_sentence_typed_outside_the_field_becomes_the_reason_and_changes_nothing_else(first, open_report, sentence):
    page = open_report(first)
    page.get_by_role("button", name="Next").click()
    page.get_by_role("button", name="Reject").click()
    page.keyboard.type(sentence)
    assert entries(page) == {
        "format_version": 1,
        "exclude": [{"time_s": pytest.approx(20, abs=0.01), "reason": sentence}],
    }


@pytest.mark.parametrize("keys", [["/", "too small", "Enter", "a"], ["x", "a", "/", "too small", "Enter"]])
def test_a_reason_typed_before_adding_is_the_new_events_and_a_second_stands_apart(first, open_report, keys):
    page = open_report(first)
    for key in keys:
        (page.keyboard.type if " " in key else page.keyboard.press)(key)
    page.mouse.click(*position(page, "history", 16.1))
    page.keyboard.type("/but real")
    found = entries(page)
    assert [entry["reason"] for entry in found["include"]] == ["too small; but real"]
    assert all(entry["reason"].startswith("Rejected by hand") for entry in found.get("exclude", []))


def test_edits_made_after_saving_reach_the_next_runs_report(open_report, tmp_path):
    """After Save, the rejection at 8 s is taken back, the added load gets a type, and the one at 24 s is rejected."""
    case = write_case(tmp_path, f'corrections = "corrections.toml"\n{CASE}')
    (tmp_path / "corrections.toml").write_text("format_version = 1")
    page = open_report(run(case, tmp_path / "out").folder)
    for time_s in (8, 12):
        choose(page, time_s)
        page.keyboard.press("x")
    page.keyboard.press("a")
    page.mouse.click(*position(page, "history", 16.1))
    (tmp_path / "corrections.toml").write_bytes(saved(page)[1])
    page.keyboard.press("3")
    for time_s in (8, 24):
        choose(page, time_s)
        page.keyboard.press("x")
    expected = page.inner_text("#save-state")
    run(case, tmp_path / "out")
    for _ in range(2):
        reloaded(page)
        assert page.inner_text("#save-state") == expected
    times = {
        table: [round(one["time_s"]) for one in own]
        for table, own in entries(page).items()
        if table != "format_version"
    }
    assert times == {"include": [16], "exclude": [12, 24], "correct": [16]}
    assert page.locator("#event-table tbody tr").count() == len(PEAKS_N)


def test_the_page_opens_for_reading_and_keys_change_nothing_until_reviewing_is_on(first, open_report):
    page = open_report(first, review=False)
    assert not page.get_by_role("button", name="Reject").is_visible()
    page.keyboard.type("x1 a word")
    assert not page.inner_text("#save-state")
    page.get_by_role("switch").check()
    page.keyboard.press("x")
    reloaded(page)
    assert page.get_by_role("switch").is_checked(), "unsaved work opens for review"


def test_flags_are_shown_whole(wall, open_report):
    page = open_report(wall.folder)
    page.keyboard.press("x")
    cells = page.locator("#event-table td.remarks, #event-remarks")
    assert "rejected" in "".join(cells.all_inner_texts())
    assert cells.evaluate_all("cells => cells.every(cell => cell.scrollWidth <= cell.clientWidth)")


def test_a_saved_png_states_its_resolution(first, open_report):
    page = open_report(first)
    with Image.open(io.BytesIO(downloaded(page, page.locator("#save-png"))[1])) as image:
        assert image.info["dpi"] == pytest.approx((600, 600), abs=0.1)
        assert image.width / 600 * 25.4 == pytest.approx(90, abs=0.5), "a journal's column, in mm"
        image.verify()


def test_a_new_event_is_shown_about_its_hump(first, open_report):
    """Its triangle lasts from 0.2 s before its peak to 0.6 s after, and its neighbours lie 4 s away."""
    page = open_report(first)
    page.keyboard.press("a")
    page.mouse.click(*position(page, "history", 16.1))
    page.wait_for_selector("#event-title:has-text('New event')")
    start, end = page.evaluate("document.getElementById('event').layout.xaxis.range")
    assert -1.5 < start < -0.2 and 0.6 < end < 1.5
