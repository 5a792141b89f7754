"""Synthetic loads of straight lines, whose peaks, rise times and areas follow from their corners."""

import numpy as np
import pytest
from built import analyse, analyse_wall, errors, flagged, wall, warned

from flumeloads.pipeline import InputError, load_results

TIME_S = np.arange(30_000) / 1000
FORCE = {"F": {"kind": "force", "unit": "N/m"}}
PLAIN = [(0, 0), (0.4, 1000), (0.9, 0), (1.4, -500), (2, 0)]
SMALL = [(0, 0), (0.4, 200), (0.9, 0), (1.4, -100), (2, 0)]
TWIN = [(0, 0), (0.2, 1500), (0.4, 100), (0.5, 900), (0.9, 0), (1.4, -500), (2, 0)]
SMALL_PEAK_S, TWIN_PEAKS_S = 11.4, (17.2, 17.5)


@pytest.fixture
def run(tmp_path):
    """Ten waves from 5 s on. The fourth is under the threshold, and the seventh has two humps."""
    waves = [*[PLAIN] * 3, SMALL, PLAIN, PLAIN, TWIN, *[PLAIN] * 3]
    corners = [(5 + 2 * number + at_s, force) for number, wave in enumerate(waves) for at_s, force in wave]
    force = np.interp(TIME_S, *zip(*corners, strict=True)) + np.random.default_rng(0).normal(0, 0.2, len(TIME_S))

    def run(analysis=(), **tables):
        return analyse(tmp_path, TIME_S, {"F": force}, FORCE, analysis={"threshold": 400, **dict(analysis)}, **tables)

    return run


def entry(time_s, **more):
    return [{"time_s": time_s, "reason": "seen on the video", **more}]


def measures(event):
    return [event[name] for name in ("peak_time_s", "peak_force_n_per_m", "rise_time_s", "rise_impulse_ns_per_m")]


@pytest.mark.parametrize("aim_s", [SMALL_PEAK_S, 11.1, 11.8, 10.9])
def test_an_included_load_is_measured_and_the_others_stay(run, aim_s):
    before, after = run(), run(include=entry(aim_s))
    added = after.events.iloc[3]
    assert (len(before.events), list(flagged(after, "included").nonzero()[0])) == (9, [3])
    assert measures(added) == pytest.approx([SMALL_PEAK_S, 200, 0.4, 40], rel=0.02)
    assert (added["whole_impulse_ns_per_m"], added["correction_reason"]) == (
        pytest.approx(90, 0.01),
        "seen on the video",
    )
    assert np.allclose(measures(after.events.drop(3)), measures(before.events))


def test_an_included_second_hump_parts_its_event(run):
    events = run(include=entry(TWIN_PEAKS_S[1])).events
    assert measures(events.iloc[5]) == pytest.approx([17.2, 1500, 0.2, 150], rel=0.01)
    assert measures(events.iloc[6])[:2] == pytest.approx([17.5, 900], rel=0.01)
    assert events["whole_impulse_ns_per_m"][5:7].tolist() == pytest.approx([310, 230], rel=0.05)


def test_including_an_event_adds_none_and_says_so(run):
    results = run(include=entry(5.6))
    assert (len(results.events), flagged(results, "included")[0]) == (9, True)
    assert warned(results, "is an event already")


def test_missed_impacts_are_measured_as_if_they_had_been_found(tmp_path):
    built = wall()
    include = [entry(time_s)[0] for time_s in built.truth["peak_time_s"].round(1)]
    events = analyse_wall(tmp_path, built, analysis={"threshold": 1e6}, include=include).events
    assert list(events["load_type"] == "impact") == list(built.truth["impact"])
    assert errors(events, built.truth, "peak_force_n_per_m").max() < 0.01
    assert errors(events, built.truth, "rise_impulse_ns_per_m").max() < 0.06


@pytest.mark.parametrize("definition", ["zero_crossing", "onset", "half_peak"])
@pytest.mark.parametrize(("start_s", "area"), [(7.2, 150), (6.1, 200 - 150 - 105)])
def test_a_given_start_governs_the_rise_under_every_definition(run, definition, start_s, area):
    event = run({"rise_time": definition}, correct=entry(7.4, start_time_s=start_s)).events.iloc[1]
    assert (event["start_time_s"], event["flags"].split(";")[-1]) == (start_s, "corrected")
    assert (event["chosen_rise_time_s"], event["rise_impulse_ns_per_m"]) == pytest.approx((7.4 - start_s, area), 0.02)
    assert event["k_rfh"] == pytest.approx(2 * area / (1000 * (7.4 - start_s)), 0.02)


def test_a_moved_peak_is_the_load_at_that_time_and_the_largest_force_follows(run):
    results = run(correct=entry(TWIN_PEAKS_S[0], peak_time_s=17.5))
    assert measures(results.events.iloc[5]) == pytest.approx([17.5, 900, 0.5, 150 + 160 + 50], rel=0.01)
    assert results.summary["loads"]["max_force_n_per_m"] == pytest.approx(1000, 0.01)


def test_a_given_type_reaches_the_counts_and_an_added_event_can_take_one(run):
    results = run(include=entry(SMALL_PEAK_S), correct=[{"time_s": 11.4, "reason": "a slap", "load_type": "impact"}])
    event = results.events.iloc[3]
    assert (event["load_type"], event["impulsive"], results.summary["events"]["impact"]) == ("impact", True, 1)
    assert event["correction_reason"] == "seen on the video; a slap"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"include": entry(2.0)}, "matches no load"),
        ({"include": entry(6.4)}, "matches no load"),
        ({"include": entry(99.0)}, "outside what was analysed"),
        ({"correct": entry(1.0, load_type="impact")}, r"falls in no event\. The nearest peak is at 5\.(4|39)"),
        ({"correct": entry(7.4)}, "changes nothing"),
        ({"correct": entry(7.4, load_type="impakt")}, "Did you mean 'impact'"),
        ({"correct": entry(7.4, start_time_s=7.5)}, "before its event's peak"),
        ({"correct": entry(7.4, start_time_s=5.0)}, "after the peak of the event before"),
        ({"correct": entry(7.4, peak_time_s=9.4)}, "outside its event"),
        ({"correct": entry(7.4, peak_time_s=8.1)}, "no positive load"),
        ({"corrections": "nowhere.toml"}, "no such corrections file"),
    ],
)
def test_a_correction_that_matches_nothing_is_an_error(run, tables, words):
    with pytest.raises(InputError, match=words):
        run(**tables)


def test_a_file_follows_the_case_and_stored_results_do_not_need_it(run, tmp_path):
    (path := tmp_path / "corrections.toml").write_text(
        '[[exclude]]\ntime_s = 5.4\nreason = "a knock"\n[[include]]\ntime_s = 11.4\nreason = "seen on the video"\n'
        '[[correct]]\ntime_s = 7.4\nreason = "later"\nload_type = "impact"\n'
    )
    inline = {"include": entry(11.4), "correct": entry(7.3, load_type="slightly_breaking")}
    results = run(corrections=str(path), output=tmp_path / "results", **inline)
    assert (results.events["excluded"][0], results.events["load_type"][1], len(results.events)) == (True, "impact", 10)
    assert warned(results, "load_type twice") and not warned(results, "an event already")
    path.unlink()
    assert load_results(tmp_path / "results").plot_event(10) is not None


@pytest.mark.parametrize(
    ("text", "words"),
    [("[[includ]]\ntime_s = 1", "Did you mean include"), ("format_version = 2", "must be 1"), ("a b", "line 1")],
)
def test_a_bad_file_is_named_with_its_mend(run, tmp_path, text, words):
    (path := tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=rf"(?s)mine\.toml.*{words}"):
        run(corrections=str(path))


def test_an_included_load_keeps_a_long_tail_and_is_incomplete_at_the_records_end(tmp_path):
    corners = [(5, 0), (5.2, 900), (5.6, 0), (9, 0), (9.2, 900), (9.6, 0), (15, 0), (15.2, 300), (15.6, 100), (21.6, 0)]
    force = np.interp(TIME_S, *zip(*corners, (28.5, 0), (28.7, 300), (29, 60), (30, 90), strict=True))
    tables = {"water": {"depth_m": 0}, "analysis": {"threshold": 500}, "conditioning": {"zero": "none"}}
    events = analyse(tmp_path, TIME_S, {"F": force}, FORCE, include=entry(15.2) + entry(28.7), **tables).events
    assert events["whole_impulse_ns_per_m"][2:].tolist() == pytest.approx([30 + 80 + 300, np.nan], 0.01, nan_ok=True)
