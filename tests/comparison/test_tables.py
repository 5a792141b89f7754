"""The rows of the comparison, from synthetic events whose predictions have closed forms."""

import numpy as np
import pytest
from comparison.studies import NAN, PILE, Stub, envelope, event_table, near, period_of, setting

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.comparison.pairing import Pairing, Prediction, Span
from flumeloads.pipeline.comparison.tables import _rows, compare_with_theory

HEIGHTS_M = np.array([1.2, 1.5, 1.3])
CURVE = 8.94 * 0.25 * 9810 * HEIGHTS_M**2 * np.sqrt(2.5 / 9.81) / 0.05  # Klammer, eq. 21
PEAKS_PA = np.array([[900.0, 900, 900], [10, 50, NAN], [30, 20, NAN], [20, 40, NAN]])


def compare(case=None, weibull=None, **changes):
    """A clipped impact, then three sound ones."""
    usual = {"impulsive": True, "flags": ["clipped", None, None, None], "wave_height_m": NAN, "wave_period_s": NAN}
    usual |= {"breaker_height_m": [2, *HEIGHTS_M], "breaker_depth_m": 2.5, "chosen_rise_time_s": 0.05}
    usual |= {"peak_force_n_per_m": [1e9, *CURVE * [0.5, 0.999, 1.001]], "peak_moment_nm_per_m": [9, 1, NAN, 5]}
    return compared(event_table(4, **usual | changes), case or setting(foot_depth_m=2.5), weibull)


def compared(table, case, weibull=None, regular=False):
    peaks_pa, log = np.resize(PEAKS_PA, (len(table), 3)), Log()
    sensors = Stub(peak_pa=peaks_pa, quasi_static_pa=peaks_pa / 2)
    events = Stub(envelope=envelope([-2.5, NAN, 0.6]), sensors=sensors, detection={"regular": regular})
    found = compare_with_theory(Stub(events=events, weibull=weibull), table, case, log)
    return found, {(row.method, row.quantity): row for row in found.table.itertuples(index=False)}, log.warnings


def test_a_row_holds_the_means_over_the_sound_events_and_their_ratio():
    found, rows, warnings = compare()
    row, measured = rows["klammer", "force_n_per_m"], CURVE * [0.5, 0.999, 1.001]
    assert row[2:8] == near(("mean", 3, measured.mean(), CURVE.mean(), measured.sum() / CURVE.sum(), True))
    assert row[9:] == near(("impacts", -2.5, 0.8 * 1.5, CURVE.mean()))
    assert (rows["klammer", "moment_nm_per_m"].count, rows["klammer", "moment_nm_per_m"].measured) == (2, 3)
    assert "Out of range" not in row.note and warnings == []
    each = found.predictions.query("quantity == 'force_n_per_m'")
    assert near(np.array([[2, 3, 4], measured, CURVE])) == each[["event", "measured", "predicted"]].to_numpy().T


def test_a_row_says_which_heights_it_covers_and_keeps_the_whole_prediction():
    """Eq. 25 and 26: the diagram has 0.725 d under still water and 0.4 H_b above."""
    found, rows, _ = compare(force_top_m=0.0)
    row, cut = rows["klammer", "force_n_per_m"], CURVE * 1.8125 / (1.8125 + 0.4 * HEIGHTS_M)
    assert (row.predicted, *row[10:]) == near((cut.mean(), -2.5, 0, CURVE.mean()))
    each = found.predictions.query("quantity == 'force_n_per_m'")
    assert near(np.array([cut, CURVE])) == each[["predicted", "predicted_whole"]].to_numpy().T
    assert rows["klammer", "share_under_curve"].measured == near(1 / 3)


def test_the_share_counts_the_impacts_on_or_under_the_curve():
    found, rows, _ = compare()
    share = rows["klammer", "share_under_curve"]
    assert share.measured == near(2 / 3) and share.note.startswith("2 of 3 impacts")
    on_curve = found.predictions.query("quantity == 'force_n_per_m'")["predicted"]
    assert compare(peak_force_n_per_m=[0, *on_curve])[1]["klammer", "share_under_curve"].measured == 1


def test_the_envelope_is_beside_the_diagram_of_the_largest_prediction():
    """Eq. 25–27: p = F / (0.7 d + 0.4 H_b) at still water, 0.45 of it at the bed, and none at 0.8 H_b."""
    found, *_ = compare()
    at_swl = CURVE[1] / (0.7 * 2.5 + 0.4 * 1.5)
    assert found.envelopes["predicted_pa"].tolist() == near([0.45 * at_swl, at_swl, 0.5 * at_swl])
    assert found.envelopes["measured_pa"].tolist() == near([30, 50, NAN])
    assert list(found.diagrams) == ["klammer"]


def test_the_highest_pressure_is_set_beside_its_own_events_diagram():
    """Eq. 26, for the first of the valid impacts, whose prediction is the lowest."""
    assert compare()[1]["klammer", "pressure_pa"][2:6] == near(("max", 3, 50, CURVE[0] / (0.7 * 2.5 + 0.4 * 1.2)))


def test_a_standing_waves_pressure_is_not_set_beside_a_slightly_breaking_waves():
    kinds, waves = ["slightly_breaking", *["pulsating"] * 3], {"wave_height_m": 0.3, "wave_period_s": period_of(12)}
    _, rows, _ = compare(impulsive=False, flags=None, load_type=kinds, **waves)
    assert rows["linear-wall", "pressure_pa"][3:6] == near((3, 25, 9810 * 0.3))


@pytest.mark.parametrize("count", [4, 5])
def test_a_ratio_from_fewer_than_five_waves_says_so(count):
    columns = {"peak_force_n_per_m": 9.0, "peak_moment_nm_per_m": NAN, "wave_period_s": period_of(12)}
    row = compared(event_table(count, wave_height_m=0.3, **columns), setting())[1]["linear-wall", "force_n_per_m"]
    assert ("fewer than five" in row.note) == (count == 4)


def test_regular_waves_are_compared_between_their_ramps_and_never_as_a_sea():
    heights_m = 0.3 * np.array([0.1, 0.4, 0.7, *[1] * 19, 0.7, 0.4, 0.1])
    columns = {"peak_force_n_per_m": 1000 * heights_m, "peak_moment_nm_per_m": NAN, "peak_time_s": 3.0 * np.arange(25)}
    for known_m in (0.3, heights_m):
        _, rows, _ = compared(event_table(25, wave_height_m=known_m, wave_period_s=3.0, **columns), setting())
        assert rows["sainflou", "force_n_per_m"][3:5] == near((19, 300))
        assert rows["goda-design", "force_n_per_m"].count == 0


def test_a_row_out_of_range_counts_the_events_and_gives_the_reason_of_the_first():
    _, rows, warnings = compare(chosen_rise_time_s=[1, 0.05, 0.9, 0.05], breaker_depth_m=[1, 2.5, 2.5, 1])
    row = rows["klammer", "force_n_per_m"]
    assert row.in_range is False and "Out of range in 2 of 3" in row.note and "so slow a rise" in row.note
    assert len(warnings) == 1 and "events: klammer." in warnings[0]


def test_a_method_that_is_not_applied_has_one_row_that_counts_nothing():
    found, rows, _ = compare(impulsive=False)
    assert found.table["method"].is_unique and (found.table["count"] == 0).all()
    assert "no valid impacts" in rows["klammer-design", "force_n_per_m"].note
    assert found.predictions.empty and found.envelopes.empty


def test_the_design_force_is_that_of_one_impact_in_250_for_the_highest_breaker():
    """With α = γ = 1 and β = 0 eq. 24 is P = 1 − 1/x, so the relative force is 250."""
    fit = Stub(variable="relative_force", alpha=1.0, beta=0.0, gamma=1.0, count=40, at=lambda _: quantile)
    quantile = Stub(for_design=True)
    row = compare(weibull=fit)[1]["klammer-design", "force_n_per_m"]
    assert row[2:8] == near(("quantile_0.996", 40, NAN, 250 * 9810 * 1.5**2, NAN, True))
    assert (row.events, row.predicted_whole) == near(("impacts", 250 * 9810 * 1.5**2))
    oblique = compare(setting(angle_deg=30.0), fit)[1][row[:2]]
    assert oblique.in_range is False and "Out of range: the waves come at 30°" in oblique.note
    assert "H_b, 1.5 m" in row.note and "Out of range" not in row.note
    assert "Out of range: H_b/d_b" in compare(weibull=fit, breaker_depth_m=1.0)[1][row[:2]].note
    quantile.for_design = False
    assert compare(weibull=fit)[1][row[:2]].count == 0


@pytest.mark.parametrize("fit", [None, Stub(variable="force"), Stub(variable="total_force")])
def test_the_design_force_needs_a_fit_of_the_relative_force(fit):
    assert "needs the Weibull" in compare(weibull=fit)[1]["klammer-design", "force_n_per_m"].note


@pytest.mark.parametrize(("impulsive", "measured_pa"), [(True, [30, 50, NAN]), (False, [NAN] * 3)])
def test_a_slam_that_stands_alone_has_no_measured_envelope_and_a_line_load_has_none_at_all(impulsive, measured_pa):
    """The wave is one that the stream function refuses at once."""
    pile = {"crest_m": 0.7, "peak_pressure_pa": [1.0, 2, 4, 3], "peak_force_n": 1.0, "peak_moment_nm": 1.0}
    pile |= {"wave_height_m": 2.9, "wave_period_s": period_of(12), "impulsive": impulsive}
    found, *_ = compare(setting(PILE), **pile)
    assert found.envelopes["measured_pa"].tolist() == near(2 * measured_pa)
    assert found.table.query("quantity == 'pressure_pa'")["method"].tolist() == ["wienke", "campbell-weynberg"]


@pytest.mark.parametrize(
    ("statistic", "measured", "predicted", "row"),
    [
        ("max", [NAN, 6, 3], [9, 0.5, 7], (6, 0.5, 12)),
        ("max", [NAN] * 3, [2, 9, 7], (NAN, 9, NAN)),
        ("mean", [NAN, 7, 3], [9, 1, 3], (5, 2, 2.5)),
        ("mean", [NAN] * 3, [2, 9, 7], (NAN, 6, NAN)),
        ("mean", [1, 2, 3], [0, 0, 0], (2, 0, NAN)),
        ("mean", [1, 2, 3], [-1, -1, -1], (2, -1, NAN)),
    ],
)
def test_a_row_pairs_only_what_was_measured_with_its_own_prediction(statistic, measured, predicted, row):
    (found,) = rows_of({"force_n": measured}, predicted, statistic)
    assert (found["measured"], found["predicted"], found["ratio"]) == near(row)


def rows_of(measured, predicted=(1, 1, 1), statistic="mean", in_range=True, **more):
    result = Stub(**dict.fromkeys(measured, predicted), in_range=np.broadcast_to(in_range, 3))
    prediction = Prediction([result], {}, diagram=Stub(z_m=[-3, 1]))
    measured = {name: np.array(values, float) for name, values in measured.items()}
    return _rows(Pairing("morison", "", measured, np.arange(3), {}, prediction, statistic, **more))


@pytest.mark.parametrize(("predicted", "ratio"), [(-0.5, 4), (0, NAN), (0.5, NAN)])
def test_a_troughs_force_has_a_ratio_where_it_is_predicted_seaward(predicted, ratio):
    assert rows_of({"trough_force_n_per_m": [-1, -2, -3]}, [predicted] * 3)[0]["ratio"] == near(ratio)


@pytest.mark.parametrize(
    ("statistic", "force", "shown"),
    [("mean", 1, ["force_n"]), ("mean", NAN, ["pressure_pa"]), ("max", 1, ["force_n", "moment_nm", "pressure_pa"])],
)
def test_what_was_not_measured_has_a_row_only_for_a_slam_or_if_nothing_was(statistic, force, shown):
    measured = {"force_n": [force] * 3, "moment_nm": [NAN] * 3, "pressure_pa": [NAN] * 3}
    assert [row["quantity"] for row in rows_of(measured, statistic=statistic)] == shown


def test_an_event_that_was_not_measured_is_neither_counted_nor_out_of_range():
    (row,) = rows_of({"force_n": [NAN, 1, 2]}, in_range=[False, True, True])
    assert (row["count"], row["in_range"]) == (2, True)


@pytest.mark.parametrize(
    ("quantity", "measured", "statistic", "heights_m"),
    [
        ("force_n", [NAN, 2, 1], "mean", (-3, 0.5)),
        ("force_n", [NAN, 2, 1], "max", (-3, 0.2)),
        ("force_n", [NAN] * 3, "max", (None, None)),
        ("pressure_pa", [1, 2, 1], "max", (None, None)),
    ],
)
def test_a_measured_integral_reaches_to_the_highest_top_of_its_events(quantity, measured, statistic, heights_m):
    (row,) = rows_of({quantity: measured}, statistic=statistic, span=Span(-3.0, np.array([0.9, 0.2, 0.5])))
    assert (row.get("z_from_m"), row.get("z_to_m")) == heights_m


@pytest.mark.parametrize(("regular", "expected"), [(False, [["max", 12, 11]]), (True, [])])
def test_a_sea_is_set_beside_godas_design_wave_in_rows_that_count_all_its_waves(regular, expected):
    columns = {"peak_force_n_per_m": np.arange(12.0), "peak_moment_nm_per_m": NAN}
    table = event_table(12, wave_height_m=0.3, wave_period_s=period_of(12), **columns)
    rows = compared(table, setting(), regular=regular)[0].table.query("method == 'goda-design' and count > 0")
    assert rows[["statistic", "count", "measured"]].to_numpy().tolist() == expected
