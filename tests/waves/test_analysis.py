"""Seas are synthetic sums of linear waves, so the incident waves are known, except where a test names a record."""

import gzip
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from waves.sines import group_speed

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.synthetic import WallTest
from flumeloads.pipeline.waves.analysis import analyse_waves
from flumeloads.pipeline.waves.gauges import Gauge
from flumeloads.theory import wave_number

DEPTH, PERIOD, HM0, STEP = 0.6, 1.8, 0.15, 0.03
ARRAY = (-4.0, -3.62, -3.05)
WAVELENGTH = 2 * np.pi / wave_number(PERIOD, DEPTH)


def jonswap(positions, reflection, count=20_000, seed=0):
    """Gauges before a reflector at x = 0, cut from a longer sea, and the incident elevation at x = 0."""
    ratio = np.fft.rfftfreq(2 * count, STEP)[1:] * PERIOD
    peak = 3.3 ** np.exp(-((ratio - 1) ** 2) / (2 * np.where(ratio < 1, 0.07, 0.09) ** 2))
    density = ratio**-5 * np.exp(-1.25 * ratio**-4) * peak * (ratio < 4)
    amplitudes = np.sqrt(density) * np.exp(2j * np.pi * np.random.default_rng(seed).random(ratio.size))
    number = wave_number(PERIOD / ratio, DEPTH)

    def series(factor):
        return np.fft.irfft(np.r_[0, amplitudes * factor])[:count]

    scale = HM0 / (4 * series(1).std())
    levels = [scale * series(np.exp(-1j * number * x) + reflection * np.exp(1j * number * x)) for x in positions]
    return [Gauge(f"G{i}", x, 0, STEP, level) for i, (x, level) in enumerate(zip(positions, levels, strict=True))], (
        scale * series(1)
    )


def regular(positions, reflection, periods=30, height=0.1):
    phase, number = 2 * np.pi * np.arange(0, periods * PERIOD, STEP) / PERIOD, 2 * np.pi / WAVELENGTH
    return [
        Gauge(f"G{i}", x, 0, STEP, height / 2 * (np.cos(phase - number * x) + reflection * np.cos(phase + number * x)))
        for i, x in enumerate(positions)
    ]


def analyse(gauges, depth=DEPTH, x=0.0, reflecting=True, **options):
    log = Log()
    result = analyse_waves(gauges, depth, x, reflecting, log, **options)
    json.dumps([result.summary, log.steps], allow_nan=False)
    return result, " ".join(log.warnings)


@pytest.mark.parametrize("positions", [ARRAY, (-4.0, -3.5), (-4.0, -3.05)])
@pytest.mark.parametrize("reflection", [0.0, 0.4, 0.95])
def test_an_irregular_sea_gives_back_its_incident_hm0_and_reflection(positions, reflection):
    gauges, _ = jonswap(positions, reflection)
    noise = 0.0005 * np.random.default_rng(1).standard_normal((len(gauges), 20_000))
    noisy = [replace(g, elevation_m=g.elevation_m + n + 0.003) for g, n in zip(gauges, noise, strict=True)]
    summary = analyse(noisy)[0].summary
    assert summary["incident_hm0_m"] == pytest.approx(HM0, rel=0.03)
    assert summary["reflection_coefficient"] == pytest.approx(reflection, abs=0.02)
    assert summary["peak_period_s"] == pytest.approx(PERIOD, rel=0.04)


def test_the_incident_series_is_carried_to_the_structure():
    gauges, incident = jonswap(ARRAY, 0.9)
    result, warnings = analyse(gauges)
    assert np.nanstd(result.incident["elevation_m"] - incident) < 0.06 * incident.std()
    area = np.trapezoid(result.spectra["reflected_m2_per_hz"], result.spectra["frequency_hz"])
    assert 4 * np.sqrt(area) == pytest.approx(0.9 * HM0, rel=0.02)
    assert not warnings


@pytest.mark.parametrize("periods", [3, 3.3, 4.6])
def test_a_few_periods_are_enough(periods):
    summary = analyse(regular(ARRAY, 0.3, periods))[0].summary
    assert summary["reflection_coefficient"] == pytest.approx(0.3, abs=0.005)
    assert summary["incident_hm0_m"] == pytest.approx(0.1 * np.sqrt(2), rel=0.005)
    assert summary["peak_period_s"] == pytest.approx(PERIOD, rel=0.01)


def test_two_gauges_resolve_spacings_from_a_twentieth_to_nine_twentieths_of_a_wavelength():
    result, warnings = analyse(jonswap((-4.0, -2.7), 0.5)[0])
    spacings = 1.3 * wave_number(1 / np.array(result.summary["usable_band_hz"]), DEPTH) / (2 * np.pi)
    assert spacings == pytest.approx([0.05, 0.45], abs=0.002)
    assert f"{result.summary['unresolved_share']:.0%} of their energy" in warnings


def test_gauges_half_a_wavelength_apart_are_not_separated():
    result, warnings = analyse(regular((-4.0, -4.0 + WAVELENGTH / 2), 0.5))
    assert result.summary["reflection_coefficient"] is result.summary["incident_hm0_m"] is None
    assert "not separated" in warnings


def test_a_reversed_axis_is_noticed():
    gauges = [replace(gauge, x_m=-8 - gauge.x_m) for gauge in jonswap(ARRAY, 0.4)[0]]
    assert "x_m grows" in analyse(gauges)[1]


def test_a_misplaced_gauge_is_noticed():
    gauges = jonswap(ARRAY, 0.4)[0]
    assert "unexplained" in analyse([replace(gauges[0], x_m=-5.0), *gauges[1:]])[1]


@pytest.mark.parametrize("still_s", [0, 10, 400])
def test_each_load_gets_its_own_wave_however_long_the_still_water(still_s):
    test = WallTest(waves=60, rate_hz=40, still_start_s=still_s, still_end_s=still_s)
    record, truth = test.arrays(), test.truth()
    result, _ = analyse([Gauge(name, x, 0, 1 / 40, record[name]) for name, x in test.gauges.items()])
    waves = result.at_events(truth["peak_time_s"])
    for name, tolerance in (("wave_height_m", 0.02), ("wave_period_s", 0.02), ("crest_m", 0.05)):
        assert waves[name].to_numpy()[1:] == pytest.approx(truth[name][1:], rel=tolerance)
    assert result.summary["incident_wave_count"] == pytest.approx(60, abs=1)
    assert result.summary["incident_hm0_m"] == pytest.approx(
        np.sqrt(2 * np.mean(truth["wave_height_m"] ** 2)), rel=0.02
    )
    assert np.isnan(result.at_events([-50.0, 1e6])["wave_height_m"]).all()


def test_statistics_of_a_sine():
    row = pd.DataFrame(analyse(regular([0.0], 0), reflecting=False)[0].gauges).iloc[0]
    assert (row.hm0_m, row.significant_height_m, row.max_crest_m) == pytest.approx((0.1414, 0.1, 0.05), rel=0.002)
    assert (row.peak_period_s, row.tm02_s, row.mean_period_s) == pytest.approx(3 * [PERIOD], rel=0.002)
    assert row.wave_count == 29


def test_a_gauge_at_a_wall_reads_one_plus_the_reflection():
    result, _ = analyse(regular([0.0], 0.6), reflection_coefficient=0.6)
    assert result.at_events([5 * PERIOD - 0.4])["wave_height_m"].item() == pytest.approx(0.1, rel=0.002)
    assert "reflection_coefficient" in analyse(regular([0.0], 0.6), depth=None)[1]


def test_a_solitary_wave_has_a_height_and_no_period():
    time = np.arange(0, 30, 0.02)
    result, _ = analyse([Gauge("G", 0, 0, 0.02, 0.05 / np.cosh(3 * (time - 12)) ** 2)], reflecting=False)
    wave = result.at_events([11.9])
    assert wave["wave_height_m"].item() == pytest.approx(0.05, rel=0.01)
    assert np.isnan(wave["wave_period_s"]).all()


def test_a_lone_gauge_is_carried_to_a_pile():
    gauges, incident = jonswap([-5.0], 0)
    assert np.nanstd(analyse(gauges, reflecting=False)[0].incident["elevation_m"] - incident) < 0.06 * incident.std()


def test_a_lone_gauge_before_a_wall_gives_only_the_hm0_of_an_irregular_sea():
    result, _ = analyse(jonswap([-12.0], 0.9)[0])
    assert result.summary["incident_hm0_m"] == pytest.approx(HM0, rel=0.06)
    assert np.isnan(result.at_events([100.0])["wave_height_m"]).all()
    assert analyse(regular([-12.0], 0.9, 60))[0].summary["incident_hm0_m"] is None


def test_long_waves_shoal_by_greens_law():
    time = np.arange(0, 3000, 0.5)
    gauge = Gauge("G", -50, 0, 0.5, 0.01 * np.sin(2 * np.pi * time / 60), depth_m=1.6)
    result, _ = analyse([gauge], depth=0.1, reflecting=False)
    assert result.summary["incident_mean_height_m"] == pytest.approx(0.02 * 16**0.25, rel=0.005)


@pytest.mark.parametrize(("options", "words"), [({"structure_depth_m": 0}, "stands dry"), ({"x": -9.0}, "behind")])
def test_waves_are_separated_even_where_they_cannot_be_carried(options, words):
    result, warnings = analyse(regular(ARRAY, 0.3), **options)
    assert result.summary["incident_mean_height_m"] == pytest.approx(0.1, rel=0.005)
    assert np.isnan(result.at_events([20.0])["wave_height_m"]).all()
    assert words in warnings


def test_gauges_at_other_depths_stay_out_of_the_array():
    gauges = [*regular(ARRAY, 0.3), replace(regular([-1.0], 0)[0], name="shallow", depth_m=0.4)]
    assert analyse(gauges)[0].summary["array_gauges"] == ["G0", "G1", "G2"]


def test_waves_in_a_gap_are_unknown_and_the_others_unharmed():
    gauges = regular(ARRAY, 0.5, 60)
    gauges[0].elevation_m[1200:1500] = gauges[1].elevation_m[::97] = np.nan
    result, warnings = analyse(gauges)
    heights = result.at_events(PERIOD * np.arange(3, 58))["wave_height_m"]
    assert 5 <= np.isnan(heights).sum() <= 10
    assert heights.dropna().to_numpy() == pytest.approx(0.1, rel=0.03)
    assert result.summary["reflection_coefficient"] == pytest.approx(0.5, abs=0.01)
    assert "G0 lacks" in warnings


@pytest.mark.parametrize("level", [np.zeros(1800), np.full(1800, np.nan), np.random.default_rng(0).random(1800), []])
def test_a_gauge_without_waves_is_left_out(level):
    dead = Gauge("dead", -3.3, 0, STEP, np.array(level))
    result, warnings = analyse([*regular(ARRAY, 0.5), dead])
    assert result.summary["reflection_coefficient"] == pytest.approx(0.5, abs=0.005)
    assert "dead shows no waves" in warnings
    assert analyse([dead])[0].summary["hm0_m"] is None


@given(
    seed=st.integers(0, 10_000),
    count=st.integers(0, 400),
    positions=st.lists(st.sampled_from([None, -900.0, -2.0, -1.5, -1.2, 0.0, 3.0]), max_size=4),
    depth=st.sampled_from([None, 0.0, 0.5, 500.0]),
    reflecting=st.booleans(),
)
def test_any_series_gives_an_answer_or_unknown(seed, count, positions, depth, reflecting):
    random, gauges = np.random.default_rng(seed), []
    for i, x in enumerate(positions):
        shapes = [random.standard_normal(count).cumsum(), np.arange(count), np.arange(count) > count / 2]
        level = np.array([*shapes, np.sin(np.arange(count) * random.random())], dtype=float)[random.integers(4)]
        level[slice(*np.sort(random.integers(count + 1, size=2) * random.integers(2)))] = np.nan
        gauges.append(Gauge(f"G{i}", x, 0, 0.05, level))
    result, _ = analyse(gauges, depth, reflecting=reflecting)
    assert len(result.gauges["channel"]) == len(gauges)
    assert not (result.at_events(np.arange(20.0))["wave_height_m"] <= 0).any()


@pytest.mark.parametrize(("file", "low", "high"), [("1012_1.csv", 0, 0.02), ("2012.csv", 0.6, 0.66)])
def test_ntnu_flume(shared, file, low, high):
    """A harmonic fit over these three periods gives under 0.02 in the empty flume, and 0.63 with the body.

    Its single periods give 0.60 to 0.67.
    """
    record = pd.read_csv(shared / "records/ntnu-flume" / file).query("33 <= `Time [s]` < 37.548")
    places = {"WP_2": 4.95, "WP_3": 5.2, "WP_4": 5.5}
    gauges = [Gauge(name, x, 33, 0.005, record[f"{name} [m]"].to_numpy()) for name, x in places.items()]
    assert low < analyse(gauges, 1.0, 7.0)[0].summary["reflection_coefficient"] < high


def test_swash_gives_back_the_sea_in_its_deck(shared):
    """The deck asks for Hm0 = 1.5 m and Tp = 8 s."""
    with gzip.open(shared / "swash/wall_irregular/gauges.tab.gz") as file:
        rows = np.loadtxt(file, comments="%")
    gauges = [Gauge(f"G{i}", x, 120, 0.2, rows[i::5, 2], rows[i, 3]) for i, x in enumerate([30, 37, 48, 239.5, 240])]
    summary = analyse(gauges, 4.0167, 239.5)[0].summary
    assert (summary["incident_hm0_m"], summary["peak_period_s"]) == pytest.approx((1.5, 8), rel=0.02)


def test_the_spectral_period_of_two_sines_is_their_periods_mean_by_energy():
    """A seiche at a fifth of the peak frequency, and a ripple at four times it, lie outside the band."""
    time = np.arange(0, 400, 0.05)
    level = sum(
        a * np.sin(2 * np.pi * time / period) for a, period in [(0.04, 2), (0.03, 1.25), (0.02, 10), (0.01, 0.5)]
    )
    summary = analyse([Gauge("G", 0, 0, 0.05, level)], reflecting=False)[0].summary
    assert summary["tm10_s"] == pytest.approx((16 * 2 + 9 * 1.25) / 25, rel=0.003)


def test_a_jonswap_sea_has_its_spectral_period_and_rayleighs_2_per_cent_height_without_the_reflection():
    """T_p / T_m−1,0 is 1.1, and H_2% is 1.4 Hm0, less some 5 % for the spectrum's width."""
    summary = analyse(jonswap(ARRAY, 0.9, 60_000)[0])[0].summary
    assert summary["tm10_s"] == pytest.approx(PERIOD / 1.1, rel=0.015)
    assert summary["height_2_percent_m"] == pytest.approx(0.95 * 1.4 * HM0, rel=0.05)


def test_a_gauge_that_holds_an_unknown_reflection_gives_no_incident_2_per_cent_height():
    result, _ = analyse(regular([-1.0], 0.9, 80))
    assert result.summary["height_2_percent_m"] is None
    assert result.gauges["height_2_percent_m"].item() > 0


@pytest.mark.parametrize("arrival_periods", [-9, -0.3, 4])
@pytest.mark.parametrize("spacing", [0.25, 0.58, 0.86, 1.4])
def test_a_small_reflection_is_not_raised_by_a_wide_spacing_or_a_cut_through_the_ramp(spacing, arrival_periods):
    """The waves' front travels at the group speed, and rises within two periods."""
    gauges = regular((-9, -9 + spacing * WAVELENGTH), 0.04, 24)
    for gauge in gauges:
        since_s = STEP * np.arange(gauge.elevation_m.size) - (gauge.x_m + 9) / group_speed(1 / PERIOD, DEPTH)
        gauge.elevation_m[:] *= np.sin(np.pi / 4 * np.clip(since_s / PERIOD - arrival_periods + 1, 0, 2)) ** 2
    assert analyse(gauges, x=None)[0].summary["reflection_coefficient"] == pytest.approx(0.04, abs=0.015)


@pytest.mark.parametrize("positions", [ARRAY, (-4.0, -3.3)])
def test_the_bound_harmonic_of_steep_waves_and_noise_are_no_reflection(positions):
    """The second harmonic travels with the first, as in Stokes's wave."""
    gauges, random = regular(positions, 0.03), np.random.default_rng(0)
    for gauge, bound in zip(gauges, regular(positions, 0), strict=True):
        gauge.elevation_m[:] += 10 * bound.elevation_m**2 - 0.0125 + random.normal(0, 0.002, bound.elevation_m.size)
    assert analyse(gauges, x=None)[0].summary["reflection_coefficient"] == pytest.approx(0.03, abs=0.007)


@pytest.mark.parametrize("positions", [ARRAY, (-4.0, -3.7)])
def test_a_reflection_that_falls_with_frequency_is_weighed_by_the_incident_energy(positions):
    lines = [(1.8, 0.05, 0.6), (1.5, 0.04, 0.4), (1.25, 0.03, 0.2)]
    time, gauges = np.arange(0, 300, STEP), []
    for x in positions:
        turns = [(2 * np.pi * time / period, wave_number(period, DEPTH) * x, a, r) for period, a, r in lines]
        level = sum(a * (np.cos(phase - kx) + r * np.cos(phase + kx)) for phase, kx, a, r in turns)
        gauges.append(Gauge(f"G{x}", x, 0, STEP, level))
    expected = np.sqrt(sum((a * r) ** 2 for _, a, r in lines) / sum(a**2 for _, a, _ in lines))
    assert analyse(gauges)[0].summary["reflection_coefficient"] == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize("diameter_m", [0.14, 0.9])
def test_gauges_around_a_pile_are_neither_the_array_nor_the_incident_waves(diameter_m):
    """They read a run-up that is 30 % higher at the front, and lower at the back."""
    angles = np.radians(np.arange(0, 360, 45))
    ring = [
        replace(gauge, name=f"R{n}", elevation_m=gauge.elevation_m * (1.1 + 0.2 * np.cos(angles[n])))
        for n, gauge in enumerate(regular(-0.52 * diameter_m * np.cos(angles), 0))
    ]
    summary = analyse([*ring, *regular(ARRAY, 0.03)], reflecting=False, size_m=diameter_m)[0].summary
    assert summary["array_gauges"] == ["G0", "G1", "G2"]
    assert summary["reflection_coefficient"] == pytest.approx(0.03, abs=0.003)
    assert summary["incident_mean_height_m"] == pytest.approx(0.1, rel=0.01)
    assert analyse(ring, reflecting=False, size_m=diameter_m)[0].summary["reflection_coefficient"] is None


def test_noise_does_not_raise_the_heights():
    """Unfiltered, a noise of 2 % of the height raises it by 4 %."""
    (gauge,) = regular([0.0], 0, 60)
    gauge.elevation_m[:] += np.random.default_rng(0).normal(0, 0.002, gauge.elevation_m.size)
    row = analyse([gauge], reflecting=False)[0].gauges.iloc[0]
    assert (row.mean_height_m, row.tm02_s) == pytest.approx((0.1, PERIOD), rel=0.012)
