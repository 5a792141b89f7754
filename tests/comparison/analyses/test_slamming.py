"""Mendes and Fonseca's eq. 2, F = λ C_s η_b ρ R C², solved for synthetic slams with C = 4 m/s and η_b = 0.5 m."""

import numpy as np
import pytest
from comparison.studies import (
    NAN,
    Stub,
    channel,
    envelope,
    event,
    event_table,
    lacks,
    loads,
    near,
    setting,
    signals,
    study,
    warns,
)

from flumeloads.pipeline.comparison.analyses.slamming import _slam, _struck_pressures, slamming_factors

TIME_S = np.arange(2001) / 1000
SPIKE = np.interp(TIME_S, [0.998, 1, 1.008], [0, 1, 0])
SLOW = 300 + 200 * TIME_S - 150 * TIME_S**2
STEP = 0.001 * 4 / 0.3  # in units of R / C
MISSED = np.pi / (np.pi - np.sqrt(STEP) * np.arctanh(np.sqrt(1 - STEP / 4))) - 1  # Wienke's first formula


def force(values, slow=250.0, time_s=TIME_S):
    return loads(time_s, values, quasi_static_at=lambda _: slow)


def pile(slams=(0, 24000, 8000), *, force_n=900, shape=SPIKE, slow_pa=100.0, crest_m=0.5, diameter_m=0.6, **case):
    """A sound breaker, and a clipped one. The sensors stand at 0.1, 0.3 and 0.5 m in 100 Pa."""
    peaks = np.array([slams] * 2, float) + 100
    sensors = Stub(rows=[0, 1, 2], peak_pa=peaks, peak_time_s=np.array([[0.3, 1.0005, 0.3]] * 2))
    sensors.quasi_static_pa = np.full((2, 3), slow_pa)
    return study(
        event_table(2, impulsive=True, flags=[None, "clipped"], crest_m=crest_m),
        setting({"kind": "pile", "diameter_m": diameter_m}, **{"whole_body": True} | case),
        options={"celerity_m_s": 4.0},
        each=[event(0, 2001)] * 2,
        envelope=envelope([0.1, 0.3, 0.5]),
        sensors=sensors,
        signals=signals(TIME_S, *(channel("pressure", 100 + slam * shape) for slam in slams)),
        loads=force(SLOW + force_n * SPIKE),
    )


def test_the_force_gives_the_product_and_the_pressure_the_slamming_coefficient():
    """Wienke's history lasts 13/32 R/C, and its coefficient integrates to 1.09545 of 2π."""
    found = slamming_factors(given := pile())
    unit_n = 0.5 * 1000 * 0.3 * 4**2
    unit_ns = unit_n * 0.3 / 4 * 1.09545 / (2 * np.pi)
    expected = [[900, 4.5, 900 / unit_n, 4.5 / unit_ns, 3, 300 / unit_n, MISSED, NAN], [NAN] * 8]
    assert near(np.array(expected)) == np.array([*found.event_columns.values()]).T
    summary = found.summary
    assert (summary["breakers"], summary["source"], summary["samples_in_slam"]) == near((1, "force", 13 / 32 * 75))
    assert warns(given, "can miss its peak") == (MISSED > 0.1)


def test_pressures_alone_give_the_product_by_their_integral_which_is_open_by_half_of_each_step_between_sensors():
    found = slamming_factors(pile(whole_body=False, diameter_m=None))
    product = 0.2 * (24000 + 4000) / (8000 * 0.5)
    expected = [NAN, NAN, product, NAN, 3, product / 3, NAN, 0.2 * (24000 + 16000) / 2 / (0.2 * 28000)]
    assert [values[0] for values in found.event_columns.values()] == near(expected)
    assert (found.summary["source"], found.summary["samples_in_slam"]) == near(("pressures", NAN))


def test_a_slam_that_is_over_within_one_sample_is_taken_to_be_seen_at_its_end():
    """Wienke's second formula at τ = 13/32, where τ' = 3/8."""
    last = np.pi / 1.5 - np.arctanh(np.sqrt(1 - 0.375 * 1.5))
    assert slamming_factors(pile(diameter_m=0.01)).summary["slam_sampling_error"]["max"] == near(2 * np.pi / last - 1)


def test_a_single_sensor_gives_the_coefficient_but_no_product():
    assert slamming_factors(pile((NAN, 24000, NAN))).summary["slamming_coefficient"]["mean"] == near(3)
    assert lacks("No sensor lies", slamming_factors, pile((NAN, 24000, NAN), whole_body=False))
    assert slamming_factors(pile((NAN,) * 3)).summary["slamming_coefficient"] is None


@pytest.mark.parametrize("curling", [0.99, 1.01])
def test_a_curling_factor_above_one_is_warned_of(curling):
    slamming_factors(given := pile(force_n=7200 * curling))
    assert warns(given, "factor of 1 breaker(s) is above 1") == (curling > 1)


@pytest.mark.parametrize(("slow_pa", "struck"), [(0.99, True), (1.0, False)])
def test_a_sensor_is_struck_above_two_and_a_half_times_the_slow_pressure(slow_pa, struck):
    assert (_struck_pressures(pile((0, 150, 0), slow_pa=100 * slow_pa), 0) is not None) == struck


def test_a_sensor_with_no_slam_at_its_peaks_time_is_not_struck():
    factors = slamming_factors(pile(shape=np.arange(2001) == 976)).event_columns
    assert np.isnan(factors["slamming_coefficient"][0]) and factors["slamming_force_n"][0] > 0


def slam(values, duration_s=0.001, slow=250.0):
    return _slam(study(loads=force(values, slow)), event(0, 2001), duration_s)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("count", "peak_n"), [(2, 1000), (3, 900), (4, 900)])
def test_with_under_three_samples_on_a_side_the_quasi_static_part_stands_in(side, count, peak_n):
    beyond = side * (np.arange(2001) - 1000)
    known = (beyond < 20) | ((beyond >= 60) & (beyond < 60 + count))
    assert slam(np.where(known, SLOW + 900 * SPIKE, NAN))[0] == near(peak_n)


def test_a_slam_counts_for_half_the_reach_on_either_side():
    """Too few samples lie beside it for a parabola. The slam is a triangle 0.04 s wide, on a step of 100 N."""
    time_s = np.array([0.5, 0.8, 0.94, 0.98, 1, 1.02, 1.06, 1.09, 1.2, 1.5])
    given = study(loads=force(250 + np.array([0, 0, 100, 100, 1000, 100, 100, 100, 0, 0]), time_s=time_s))
    assert _slam(given, event(0, 10), 0.001) == near((1000, 0.12 * 100 + 0.02 * 900))


def test_a_slam_that_never_ends_has_no_impulse():
    assert slam(np.where(np.arange(2001) > 1003, NAN, SLOW + 900 * SPIKE)) == near((1000, NAN))


def test_the_factors_say_what_they_lack():
    assert not lacks("laboratory", slamming_factors, pile(from_swash=True))
    assert not lacks("laboratory", slamming_factors, study(event_table(1, crest_m=0.5)))
    assert lacks("diameter_m", slamming_factors, pile(diameter_m=None))
    assert lacks("stands in water", slamming_factors, pile(depth_m=0.0))
    for crest_m in (0.0, -0.1, NAN):
        assert lacks("crest", slamming_factors, pile(crest_m=crest_m))


@pytest.mark.parametrize(("samples", "warned"), [(3, True), (100, False)])
def test_a_slam_whose_peak_the_samples_can_miss_by_a_tenth_is_warned_of(samples, warned):
    found = slamming_factors(given := pile(diameter_m=2 * 4 * samples / 1000 * 32 / 13))
    assert warns(given, "can miss its peak") == (found.summary["slam_sampling_error"]["max"] > 0.1) == warned


def test_a_gap_beside_the_slam_leaves_the_pressures_unknown():
    assert _struck_pressures(pile(shape=np.where(np.arange(2001) == 950, NAN, SPIKE)), 0) is None


def test_a_slam_that_a_slow_cell_has_spread_keeps_its_peak_and_impulse():
    triangle = np.interp(np.abs(TIME_S - 1), [0, 0.079], [900, 0])
    assert slam(SLOW + triangle) == near((900, 900 * 0.079), rel=0.001)
