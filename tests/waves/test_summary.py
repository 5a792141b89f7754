"""What the analysis reports of synthetic sines, and which wave each event is given."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from waves.sines import number

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.waves.analysis import WaveAnalysis, analyse_waves
from flumeloads.pipeline.waves.gauges import Gauge

POSITIONS = np.array([-3.0, -2.4, -1.5])
AMPLITUDES = 0.05 * np.exp(-1j * number() * POSITIONS) + 0.02 * np.exp(1j * number() * POSITIONS)
HM0 = 4 * 0.05 / np.sqrt(2)
WAVES = pd.DataFrame(
    {"crest_time_s": [10, 13, 30], "wave_height_m": [1, 2, 3], "wave_period_s": [np.nan, 3, 6], "crest_m": [7, 8, 9]}
)


def gauge(name, x_m, amplitude, count=600, period_s=2.0):
    return Gauge(name, x_m, 50.0, 0.1, np.real(amplitude * np.exp(0.2j * np.pi * np.arange(count) / period_s)))


def analyse(gauges, reflecting=True, x_m=0.0, **options):
    log = Log()
    return analyse_waves(gauges, 1.0, x_m, reflecting, log, **options), log


def array():
    return [gauge(*each) for each in zip("ABC", POSITIONS, AMPLITUDES, strict=True)]


@pytest.fixture(scope="module")
def before_a_wall():
    return analyse([*array(), gauge("behind", 0.9, 0.01), gauge("dead", -9.0, 0)])[0]


def test_an_event_takes_the_crest_nearest_a_tenth_of_a_period_after_it_within_half_a_period():
    """With a peak period of 4 s the reach is 2 s, and 3 s for the wave of 6 s."""
    expected_s = np.array([7.99, 8.01, 11.49, 11.51, 14.99, 15.01, 26.99, 27.01, 33, 33.01])
    own = WaveAnalysis({}, pd.DataFrame(), waves=WAVES, period_s=4.0).at_events(expected_s - 0.4)
    assert_allclose(own["wave_height_m"], [np.nan, 1, 1, 2, 2, np.nan, np.nan, 3, 3, np.nan])
    assert own.iloc[3].to_dict() == {"wave_height_m": 2, "wave_period_s": 3, "crest_m": 8}


@pytest.mark.parametrize("waves", [None, WAVES[:0]])
def test_without_waves_every_event_is_unknown(waves):
    own = WaveAnalysis({}, pd.DataFrame(), waves=waves).at_events([1.0, 2.0])
    assert own.isna().to_numpy().tolist() == 2 * [3 * [True]]


def test_the_summary_holds_the_built_waves(before_a_wall):
    expected = {
        "hm0_m": np.sqrt(8 * np.mean(np.abs(AMPLITUDES) ** 2)),
        "peak_period_s": 2,
        "incident_hm0_m": HM0,
        "structure_hm0_m": HM0,
        "reflection_coefficient": 0.4,
        "incident_significant_height_m": 0.1,
        "incident_max_crest_m": 0.05,
    }
    summary = before_a_wall.summary
    assert {key: summary[key] for key in expected} == pytest.approx(expected, rel=0.005)
    assert (summary["array_gauges"], summary["incident_place"]) == (["A", "B", "C"], "structure")
    assert (summary["unresolved_share"], summary["misfit_share"]) == pytest.approx((0, 0), abs=1e-3)
    assert before_a_wall.mean_period_s == pytest.approx(2, rel=1e-3)
    assert before_a_wall.incident["time_s"].to_numpy() == pytest.approx(50 + 0.1 * np.arange(600))


def test_each_gauge_has_a_row_and_one_without_waves_counts_none(before_a_wall):
    rows = before_a_wall.gauges.set_index("channel")
    columns = ["x_m", "depth_m", "duration_s", "hm0_m", "peak_period_s", "tm02_s", "mean_height_m"]
    assert_allclose(rows.loc["behind", columns], [0.9, 1, 60, HM0 / 5, 2, 2, 0.02], rtol=0.002)
    assert rows.loc["dead"].dropna().to_dict() == {"x_m": -9, "wave_count": 0}
    assert [name for name in rows if rows[name].dtype != float] == ["wave_count"]


def test_the_spectra_hold_each_waves_variance(before_a_wall):
    spectra, frequencies = before_a_wall.spectra, before_a_wall.spectra["frequency_hz"].to_numpy()
    densities = [spectra["incident_m2_per_hz"], spectra["reflected_m2_per_hz"], before_a_wall.gauge_spectra["behind"]]
    assert frequencies[[0, -1]] == pytest.approx([0, 2], abs=0.02)
    assert np.trapezoid(densities, frequencies) == pytest.approx(np.array([0.05, 0.02, 0.01]) ** 2 / 2, rel=0.003)
    assert frequencies[0] == 0


def test_hm0_and_peak_period_are_those_of_the_gauges_used():
    result, log = analyse([gauge("far", None, 0.1, period_s=2.5), gauge("G", 0.0, 0.05)], False)
    assert (result.summary["hm0_m"], result.summary["peak_period_s"]) == pytest.approx((HM0, 2), rel=0.002)
    assert (result.summary["unresolved_share"], log.warnings) == (None, [])


def test_before_a_dry_wall_the_statistics_are_those_at_the_gauges():
    result, _ = analyse(array(), structure_depth_m=0.0)
    assert (result.waves, result.incident, result.summary["structure_hm0_m"]) == (None, None, None)
    assert result.summary["incident_place"] == "gauges"
    assert result.summary["incident_mean_height_m"] == pytest.approx(0.1, rel=0.015)


def test_where_no_wave_arrives_in_time_the_statistics_are_those_at_the_gauges():
    assert analyse(array(), x_m=900.0)[0].summary["incident_place"] == "gauges"


def test_the_hm0_at_the_structure_leaves_out_still_water_and_gaps():
    level = gauge("G", 0.0, 0.05j, 2000)
    level.elevation_m[:600], level.elevation_m[1000:1100] = 0, np.nan
    assert analyse([level], False)[0].summary["structure_hm0_m"] == pytest.approx(HM0, rel=0.01)


def test_two_periods_are_too_few_for_a_peak_period():
    result, log = analyse([gauge("G", 0.0, 0.05, 40)], False)
    assert result.summary["peak_period_s"] is None
    assert any("too few waves" in warning for warning in log.warnings)
