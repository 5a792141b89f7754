"""Which events of a synthetic table are fitted. The expected samples follow from the manual's table."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline import InputError
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.rule import PER_METRE
from flumeloads.pipeline.statistics import peaks
from flumeloads.pipeline.statistics.peaks import are_regular, describe_peaks, fitted_peaks

FORCE = "peak_force_n_per_m"


def table(impacts=0, others=0, flags=None, **columns):
    """The impacts come first and are the largest. No two periods are alike."""
    rank = np.arange(impacts + others)
    force, time_s = np.where(rank < impacts, 1000.0, 100.0) + rank, rank**1.5
    flags = [(flags or {}).get(number) for number in rank]
    return pd.DataFrame(
        {FORCE: force, "relative_force": force / 100, "peak_pressure_pa": 3 * force, "impulsive": rank < impacts}
        | {"peak_time_s": time_s, "start_time_s": time_s, "flags": pd.Series(flags, dtype=object)}
        | {"excluded": np.array([flag == "excluded" for flag in flags], bool)}
        | columns
    )


def described(events, from_swash=False):
    result = describe_peaks(events, PER_METRE, from_swash, log := Log())
    return result, list(np.flatnonzero(result.used)), {each.code: each.message for each in log.findings}


def stand_in(values, variable, wave_count, for_design=True, warnings=()):
    return SimpleNamespace(
        sample=(list(values), variable, wave_count),
        warnings=warnings,
        at={0.996: SimpleNamespace(for_design=for_design)}.get,
        not_for_design=lambda: stand_in(values, variable, wave_count, False),
    )


@pytest.fixture
def unfitted(monkeypatch):
    """Only the choice of the sample is under test, so the fit just hands it back."""
    monkeypatch.setattr(peaks, "fit_weibull", stand_in)


def test_a_true_fit_is_made_of_the_sample():
    fit = described(table(12, 5))[0].weibull
    assert (fit.variable, fit.count, fit.wave_count) == ("relative_force", 12, 17)


@pytest.mark.parametrize(
    ("events", "from_swash", "rows", "variable", "words"),
    [
        (table(10, 12), False, range(10), "relative_force", None),
        (table(11, relative_force=[np.nan, *range(1, 11)]), False, range(1, 11), "relative_force", None),
        (table(10, relative_force=[np.nan, *range(1, 10)]), False, range(10), FORCE, "the impacts' peak force"),
        (table(9, 10), False, range(9, 19), FORCE, "the other events' peak force"),
        (table(0, 10), False, range(10), FORCE, "every event's peak force"),
        (table(1, 10), False, range(1, 11), FORCE, "needs 10 impacts, and the record has 1"),
        (table(10, 2), True, range(12), FORCE, "SWASH resolves no impacts"),
        (table(0, 10, **{FORCE: np.nan}), False, range(10), "peak_pressure_pa", "every event's peak pressure"),
    ],
)
def test_ten_impacts_are_fitted_and_else_the_other_events(unfitted, events, from_swash, rows, variable, words):
    result, used, findings = described(events, from_swash)
    assert used == list(rows)
    assert result.weibull.sample == (list(events[variable][used]), variable, len(events))
    assert words in findings["fit_sample"] if words else not findings


@pytest.mark.parametrize("flag", ["excluded", "swash_breaking", "spike_suspected"])
def test_a_false_peak_is_neither_in_the_sample_nor_a_wave(unfitted, flag):
    result, used, findings = described(table(11, 2, {3: flag}))
    assert (used, result.weibull.sample[2]) == ([0, 1, 2, *range(4, 11)], 12)
    assert findings.get("fit_sample", "").startswith("1 event(s) whose peak may be false") == (flag != "excluded")


@pytest.mark.parametrize("flag", ["clipped", "gap"])
def test_peaks_in_the_sample_that_may_be_too_low_are_counted(unfitted, flag):
    assert (
        f"holds 2 event(s) flagged {flag}" in described(table(10, 2, dict.fromkeys((0, 1, 11), flag)))[2]["fit_sample"]
    )


@pytest.mark.parametrize(
    ("events", "words"), [(table(0, 9), ": 9 event(s) are too few"), (table(9, 8), ": 9 impact(s) and 8 other event")]
)
def test_under_ten_of_a_kind_give_no_fit(events, words):
    result, used, findings = described(events)
    assert (result.weibull, used) == (None, [])
    assert words in findings["no_fit"]


def test_an_empty_table_gives_neither_fit_nor_finding():
    assert described(table())[1:] == ([], {})


def test_a_sample_that_the_fit_refuses_is_a_finding(monkeypatch):
    def refuse(*_, **__):
        raise InputError("All alike.")

    monkeypatch.setattr(peaks, "fit_weibull", refuse)
    assert described(table(10))[1:] == ([], {"no_fit": "No Weibull was fitted. All alike."})


@pytest.mark.parametrize(
    ("events", "for_design"),
    [
        (table(1, 10, **{FORCE: [11, *range(1, 11)]}), False),
        (table(1, 10, **{FORCE: [10, *range(1, 11)]}), True),
        (table(1, 10, **{FORCE: [9, *range(1, 11)]}), True),
        (table(1, 10, {0: "excluded"}), True),
        (table(10, 1, relative_force=range(1, 12)), True),
    ],
    ids=["a larger impact", "an equal one", "a smaller one", "an excluded one", "a fit of the impacts"],
)
def test_a_sample_of_other_events_that_leaves_out_a_larger_load_gives_no_design_value(unfitted, events, for_design):
    result, _, findings = described(events)
    assert result.weibull.at(0.996).for_design == for_design
    assert ("no_design_value" not in findings) == for_design


def test_the_fits_own_doubts_become_findings(monkeypatch):
    warnings = ("Few values.", "Far: that is extrapolation.")
    monkeypatch.setattr(
        peaks, "fit_weibull", lambda *sample, wave_count: stand_in(*sample, wave_count, False, warnings)
    )
    findings = described(table(10))[2]
    assert (findings["fit_doubtful"], findings["fit_extrapolated"]) == warnings
    assert "spans over a factor of ten" in findings["no_design_value"]


@pytest.mark.parametrize(
    ("count", "period_share", "peak_share", "regular"),
    [(5, 0, 0, True), (4, 0, 0, False), (9, 0.0149, 0.119, True), (9, 0.0151, 0, False), (9, 0, 0.121, False)],
)
def test_five_waves_are_regular_within_1_5_percent_in_period_and_12_in_peak(count, period_share, peak_share, regular):
    time_s = np.cumsum(3 * (1 + period_share * (-1) ** np.arange(count)))
    assert are_regular(time_s, 50 / (1 - peak_share) ** np.arange(count)) == regular


def test_a_missing_time_is_bridged():
    assert are_regular(np.array([0, 2, np.nan, 6, 8]), np.ones(5))


@pytest.mark.parametrize("steady", ["peak_time_s", "start_time_s"])
def test_regular_waves_get_the_mean_and_scatter_between_the_ramps(steady):
    """The upper quartile of the kept peaks is 100, so a ramp ends at 90. The first event is excluded."""
    force = [500, 89.9, 90.1, 100, 100, 80, 100, 104.9, 95, 89.9]
    result, used, findings = described(table(0, 10, {0: "excluded"}, **{FORCE: force, steady: 2.0 * np.arange(10)}))
    deviation = np.sqrt(sum((peak - 670 / 7) ** 2 for peak in force[2:9]) / 6)
    assert result.regular == pytest.approx(
        {"variable": FORCE, "count": 7, "mean": 670 / 7, "standard_deviation": deviation}
    )
    assert (result.weibull, used, list(findings)) == (None, list(range(2, 9)), ["regular_peaks"])


def test_regular_waves_with_an_impact_are_fitted(unfitted):
    assert described(table(1, 10, peak_time_s=np.arange(11.0)))[0].regular is None


def test_a_stored_sample_is_the_marked_events_or_else_all_kept_ones_of_its_kind():
    events = table(3, 2, {0: "excluded"}, load_type=["impact"] * 3 + ["pulsating"] * 2)
    events.loc[1, [FORCE, "relative_force"]] = np.nan
    assert list(fitted_peaks(events, FORCE)) == [1002, 103, 104]
    assert list(fitted_peaks(events, "relative_force")) == [10.02]
    assert list(fitted_peaks(events.assign(in_fit=events.index == 3), "relative_force")) == [1.03]
