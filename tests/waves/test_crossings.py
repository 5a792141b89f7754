"""Single waves in synthetic series that are built to have known crests, heights and periods."""

from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from flumeloads.pipeline.waves.crossings import among_waves, height_2_percent_m, single_waves, wave_statistics
from flumeloads.pipeline.waves.spectra import FourierBasis

NAN = np.nan


def waves_of(elevation, samples_per_period=32, still=slice(0), rest=True):
    """Samples are half a second apart from 100 s. With `rest`, a last one of still water sets the level at zero."""
    elevation = np.append(elevation, [0.0] * rest)
    active = ~np.isnan(elevation)
    active[still], active[-1] = False, not rest
    basis = FourierBasis(100.0, 0.5, elevation.size, samples_per_period / 2)
    return single_waves(elevation, active, basis)


def half_sines(*halves):
    return np.concatenate([size * np.sin(np.pi * np.arange(samples) / samples) for size, samples in halves])


def squares(crest_at=350, gap=slice(0)):
    """Four waves of 200 samples and a last trough: levels of ∓1, each with one sample of ∓2 in its middle."""
    elevation = np.repeat(np.resize([-1.0, 1.0], 9), 100)
    elevation[[50, 150, 250, crest_at, 450, 550, 650, 750, 850]] *= 2
    elevation[gap] = NAN
    return elevation


def table(heights, **columns):
    return pd.DataFrame({"wave_height_m": heights, "crest_m": 1.0, "wave_period_s": NAN, "active": True} | columns)


@pytest.mark.parametrize(("count", "expected"), [(1, 1), (2, 2), (4, 4), (5, 4.5), (9, 8), (11, 9.5), (30, 25.5)])
def test_the_significant_height_is_the_mean_of_the_highest_third(count, expected):
    """Of the heights 1, 2, … n, with the third rounded to a whole number of waves."""
    heights = np.random.default_rng(0).permutation(count) + 1.0
    assert wave_statistics(table(heights)).significant_height_m == expected


def test_the_significant_height_of_rayleighs_law_is_1_416_times_the_root_mean_square():
    heights = np.sqrt(-np.log((np.arange(3000) + 0.5) / 3000))
    assert wave_statistics(table(heights)).significant_height_m == pytest.approx(1.416, abs=0.001)


def test_statistics_leave_out_still_water_and_waves_without_a_height():
    waves = table(
        [2, 7, 3, 50, NAN], crest_m=[1, 2, 2.5, 30, 9], wave_period_s=[1, NAN, 4, 9, 9], active=np.arange(5) != 3
    )
    assert astuple(wave_statistics(waves)) == (3, 7, 4, 7, 2.5, 2.5)
    assert astuple(wave_statistics(waves[3:])) == (0, None, None, None, None, None)
    assert wave_statistics(waves[1:2]).mean_period_s is None


def test_a_wave_is_a_trough_and_the_crest_that_follows_it():
    elevation = half_sines((-1, 16), (2, 16), (-3, 20), (1.5, 12), (-0.5, 10), (4, 18), (-1, 16))
    waves = waves_of(elevation, still=slice(30))
    assert waves["crest_time_s"].tolist() == [100 + 24 / 2, 100 + 58 / 2, 100 + 83 / 2]
    assert_allclose(waves[["crest_m", "wave_height_m", "wave_period_s"]], [[2, 3, NAN], [1.5, 4.5, 16], [4, 4.5, 14]])
    assert waves["active"].tolist() == [False, True, True]


def test_crossings_are_interpolated_between_samples():
    """Straight flanks cross zero at the samples 20 + 10/3, 60 + 7.5 and 100 + 2."""
    elevation = np.interp(np.arange(121), [0, 10, 20, 30, 60, 70, 100, 110, 120], [0, -1, 1, -2, 3, -1, 1, -4, -1])
    assert_allclose(waves_of(elevation)["wave_period_s"], [NAN, (67.5 - 70 / 3) / 2, (102 - 67.5) / 2])


@pytest.mark.parametrize("level", [3.0, -3.0])
def test_without_still_water_the_waves_cross_their_mean_and_crests_count_from_zero(level):
    elevation = level + squares()
    waves = waves_of(elevation, 200, rest=False)
    assert_allclose(waves[["crest_m", "wave_height_m", "wave_period_s"]][1:], 3 * [[level + 2, 4, 100]])


@pytest.mark.parametrize("between", [0.0, 0.01])
def test_two_crests_with_only_rest_between_them_are_two_waves(between):
    elevation = np.interp(np.arange(200), [30, 40, 50, 120, 130, 140], [0, 3, between, between, 2, 0])
    assert_allclose(waves_of(elevation)["crest_m"], [3, 2])


@pytest.mark.parametrize(
    ("gap", "crests", "heights", "periods"),
    [
        (20, [2, 2, 2, 2], [NAN, 4, 4, 4], [NAN, 100, 100, 100]),
        (220, [2, 2, 2, 2], [4, NAN, 4, 4], [NAN, NAN, 100, 100]),
        (320, [2, NAN, 2, 2], [4, NAN, 4, 4], [NAN, NAN, 100, 100]),
        (399, [2, NAN, 2, 2], [4, NAN, 4, 4], [NAN, NAN, NAN, 100]),
    ],
)
def test_a_gap_makes_unknown_only_what_it_touches(gap, crests, heights, periods):
    waves = waves_of(squares(gap=gap), 256)
    assert_allclose(waves[["crest_m", "wave_height_m"]].T, [crests, heights])
    assert_allclose(waves["wave_period_s"], periods)


def test_noise_at_a_crossing_is_no_wave():
    elevation = np.sin(2 * np.pi * np.arange(4000) / 400 + 4) + np.random.default_rng(0).normal(0, 0.01, 4000)
    assert len(waves_of(elevation, 400)) == 10


def test_a_crest_or_a_trough_that_the_record_cuts_gives_no_height():
    """The sine starts on its way up from a trough, and ends on its way up to a crest."""
    waves = waves_of(np.sin(2 * np.pi * np.arange(-4, 69) / 32), rest=False)
    assert_allclose(waves[["crest_m", "wave_height_m"]].T, [[1, 1, NAN], [NAN, 2, NAN]])


def test_a_wave_out_of_long_rest_has_a_height_and_no_period():
    waves = waves_of(half_sines((-1, 16), (1, 16), (-1, 16), (0, 200), (1, 16), (-1, 16)))
    assert_allclose(waves[["wave_height_m", "wave_period_s"]].iloc[-1], [2, NAN])


def test_still_water_is_left_out_however_long_it_lasts_but_a_lull_is_not():
    amplitudes = np.repeat([0, 1, 0.05, 1, 0, 1, 0], 20 * np.array([5, 20, 3, 20, 40, 20, 2000]))
    moving = among_waves(7 + amplitudes * np.sin(2 * np.pi * np.arange(amplitudes.size) / 20), 20.0)
    assert moving[amplitudes > 0].all()
    assert moving.sum() / 20 == pytest.approx(63, abs=2)


def test_the_2_per_cent_height_of_rayleighs_law_is_1_98_times_the_root_mean_square():
    """√ln 50. Of the heights 1, 2, … 75, rank 1.5 is 74.5, and 49 waves have no rank 1."""
    assert height_2_percent_m(np.sqrt(-np.log(np.arange(1, 3001) / 3000))) == pytest.approx(np.sqrt(np.log(50)))
    assert (height_2_percent_m(np.arange(1.0, 76)), height_2_percent_m(np.ones(49))) == (74.5, None)
