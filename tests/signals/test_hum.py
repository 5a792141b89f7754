"""Synthetic lines of known frequency and size on noisy waves, and the low-pass filter's gain in closed form."""

import numpy as np
import pytest
from signals.flume import FORCE, Cleaned, clock, noise, waves

from flumeloads.pipeline import InputError

TIME_S = clock(20, 1000)
LOAD = 500 * waves(TIME_S, 4) + noise(TIME_S, 1)


def tone(hz, time_s=TIME_S):
    return np.sin(2 * np.pi * hz * time_s + 0.4)


def cleaned(values, time_s=TIME_S, channels=FORCE, **settings):
    return Cleaned(time_s, values, channels, zero="none", **settings)


@pytest.mark.parametrize(
    ("lines_hz", "codes"),
    [
        ([49.87], set()),
        ([60.1, 120.2, 180.3], set()),
        ([425], {"interference_removed"}),
        ([16.7], {"interference_removed"}),
        ([50, 333.3], {"interference_removed"}),
    ],
)
def test_a_steady_line_of_any_frequency_is_subtracted(lines_hz, codes):
    result = cleaned(LOAD + sum(30 * tone(hz) for hz in lines_hz))
    assert (result.error(LOAD) < 1.5, result.codes) == (True, codes)


def test_an_aliased_line_is_subtracted_where_it_appears():
    result = cleaned((LOAD + 30 * tone(60))[::10], TIME_S[::10])
    assert (result.error(LOAD[::10]) < 2, result.codes) == (True, set())


@pytest.mark.parametrize(("hz", "rate_hz"), [(50, 100), (49.97, 100), (60.02, 120)])
def test_mains_at_half_the_sampling_rate_is_subtracted_though_it_swells_and_fades(hz, rate_hz):
    time_s = clock(60, rate_hz)
    load = 500 * waves(time_s, 4) + noise(time_s, 1)
    result = cleaned(load + 30 * tone(hz, time_s), time_s)
    assert (np.abs(result.values - load)[0, rate_hz:-rate_hz].max() < 3, result.codes) == (True, set())


def test_an_impact_keeps_its_peak_and_a_channel_without_hum_is_left_alone():
    load = LOAD + 9000 * np.exp(-np.abs(TIME_S % 5 - 0.3) / 0.004) * (TIME_S > 4)
    result = cleaned([load + 30 * tone(50), load])
    assert result.error(load) < 3
    assert list(result.steps("hum")[0]["amplitudes"]) == ["A"]


def test_a_wandering_phase_and_a_gap_are_followed():
    kept = np.abs(TIME_S - 10) > 0.2
    hum = 30 * np.sin(2 * np.pi * 60 * TIME_S + 0.5 * np.sin(TIME_S / 6))
    left = np.abs(cleaned((LOAD + hum)[kept], TIME_S[kept]).values[0] - LOAD[kept])
    assert np.median(left) < 0.5 and left.max() < 30 / 5  # The ends keep the nearest estimate of the phase.


@pytest.mark.parametrize("start_s", [0, 4])
@pytest.mark.parametrize(("hz", "damping", "period_s"), [(35, 0.03, 2), (17, 0.02, 1), (90, 0.005, 1.7)])
def test_a_structure_that_rings_after_each_blow_is_no_hum(start_s, hz, damping, period_s):
    age_s = TIME_S % period_s
    ringing = 300 * np.exp(-2 * np.pi * hz * damping * age_s) * np.sin(2 * np.pi * hz * age_s) * (start_s < TIME_S)
    assert not cleaned(LOAD + ringing).steps("hum")


def test_a_vibration_that_only_the_waves_keep_up_is_no_hum():
    assert not cleaned(LOAD + 30 * tone(23) * (TIME_S > 4)).steps("hum")


@pytest.mark.parametrize(
    ("settings", "codes"), [({"hum_hz": 50}, {"hum_not_removed"}), ({"hum_hz": 50, "hum": False}, set())]
)
def test_hum_that_the_case_names_is_missed_aloud(settings, codes):
    assert cleaned(LOAD, **settings).codes == codes


@pytest.mark.parametrize("hz", [5, 25, 50, 70, 100])
def test_each_channel_has_its_own_filter_or_the_cases_without_delay(hz):
    """The gain is that of a fourth-order Butterworth filter run twice, on the bilinear frequency axis."""
    gains = 1 / (1 + (np.tan(np.pi * hz / 1000) / np.tan(np.pi * np.array([30, 80]) / 1000)) ** 8)
    channels = [FORCE | {"low_pass_hz": 30}, FORCE]
    for settings, expected in (({"low_pass_hz": 80}, gains), ({}, [gains[0], 1])):
        result = cleaned([tone(hz)] * 2, channels=channels, hum=False, faults=False, **settings)
        assert np.abs(result.values - np.outer(expected, tone(hz)))[:, 500:-500].max() < 1e-5


def test_the_filter_keeps_missing_values_missing():
    values = np.where(np.abs(TIME_S - 1) < 0.01, np.nan, 7.0)
    np.testing.assert_allclose(cleaned(values, low_pass_hz=50).values[0], values, rtol=1e-6)


@pytest.mark.parametrize(("time_s", "hz"), [(TIME_S, 500), (TIME_S + TIME_S**2 / 9, 50)])
def test_the_filter_needs_even_times_and_a_cut_off_under_half_the_rate(time_s, hz):
    with pytest.raises(InputError, match="low_pass_hz"):
        cleaned(LOAD, time_s, low_pass_hz=hz)
