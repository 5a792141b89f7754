"""Synthetic impacts that follow Cooker and Peregrine's series, in water 3 + 0.8 × 1.25 = 4 m high."""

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
)

from flumeloads.pipeline.comparison.analyses.pressure_impulse import _best_fit, pressure_impulses

Z_M, STEP_S = np.array([-2.5, -1.0, 0.0, 0.6, 1.5]), 1 / 64
# A triangle of unit area from the fourth sample to the eighth, with other loads just outside it.
SHAPE = np.array([0, 0, 5, 0, 1, 2, 1, 0, 3, 0]) / (4 * STEP_S)
SPIKE = (np.arange(10) >= 3) & (np.arange(10) <= 7)


def series(velocity, fraction):
    """P = ρ U H Σ 2 (1 − cos μl) sin(ls) / l², with l = (n − ½) π and s the depth under the top, over H."""
    orders, below = (np.arange(4000) + 0.5) * np.pi, np.maximum(1 - Z_M, 0) / 4
    return 4000 * velocity * np.sin(np.outer(below, orders)) @ (2 * (1 - np.cos(fraction * orders)) / orders**2)


def wall(velocities=(2, 3, 7), fraction=0.42, *, lost=(), spike=SPIKE, onset=4, start=0, stop=10, **more):
    """Each impact rides on a pressure that rises steadily. The sensor at the back is of no account."""
    time_s = np.arange(10 * len(velocities)) * STEP_S
    pressure_pa = np.hstack([np.outer(series(own, fraction), SHAPE) for own in velocities]) + 900 * time_s
    pressure_pa[list(lost), 5] = NAN
    each = [event(first, first + stop, start_s=(first + start) * STEP_S) for first in range(0, len(time_s), 10)]
    for own in each:
        own.span.peak, own.shape.onset = own.start + 5, Stub(time_s=(own.start + onset) * STEP_S)
    usual = {"impulsive": True, "breaker_height_m": 1.25, "breaker_depth_m": 2.75}
    return study(
        event_table(len(each), **usual | {"peak_pressure_pa": 10.0 + np.arange(len(each))} | more.get("events", {})),
        setting(**more.get("case", {})),
        each=each,
        envelope=envelope([*more.get("z_m", Z_M), 0.0], angle_deg=[0] * 5 + [180]),
        sensors=Stub(rows=[1, 2, 3, 4, 5, 0]),
        signals=signals(time_s, channel("pressure", NAN), *(channel("pressure", own) for own in pressure_pa)),
        loads=loads(time_s, impulsive=np.tile(spike, len(each))),
    )


@pytest.mark.parametrize("fraction", [0.02, 0.42, 1])
def test_the_fit_finds_the_speed_and_the_share_of_the_height_that_made_the_impulses(fraction):
    unit, speeds = series(1, fraction), np.array([2, 3, 7])
    expected = {"spike_impulse_ns_per_m": speeds * (0.5 * unit[0] + np.trapezoid(unit, Z_M))}
    expected |= {"max_pressure_impulse_pa_s": speeds * unit.max(), "impact_velocity_m_s": speeds}
    assert pressure_impulses(wall(fraction=fraction)).event_columns == near(
        expected | {"impact_fraction": fraction}, 1e-3
    )


def test_each_sensor_is_set_beside_the_fit_and_beside_klammers_breaker():
    table = pressure_impulses(wall()).tables["pressure_impulses"].query("event == 2")
    assert (table["channel"].tolist(), table["z_m"].tolist()) == (["P1", "P2", "P3", "P4", "P5"], Z_M.tolist())
    expected = [series(3, 0.42), series(np.sqrt(9.81 * 4), 1.25 / 4), series(3, 0.42)]
    assert near(np.array(expected), 1e-4) == table[["measured_pa_s", "predicted_pa_s", "fitted_pa_s"]].to_numpy().T


def test_the_variation_of_three_or_more_impacts_is_their_standard_deviation_over_their_mean():
    names = ("peak_pressure_variation", "pressure_impulse_variation")
    summary = pressure_impulses(wall((2, 3, 7, 9), events={"impulsive": [True, True, True, False]})).summary
    assert [summary[name] for name in names] == near([1 / 11, np.sqrt(7) / 4])
    assert summary["impact_velocity_m_s"]["mean"] == near(4, 1e-4)
    assert np.isnan(pressure_impulses(wall((2, 3))).summary[names[0]])


@pytest.mark.parametrize("given", [{"onset": 0, "start": 4}, {"onset": NAN, "start": 4}, {"spike": True, "stop": 9}])
def test_a_spike_runs_from_its_onset_or_the_events_start_and_ends_with_the_event_at_the_latest(given):
    found = pressure_impulses(wall((2,), **given | {"spike": np.broadcast_to(given.get("spike", SPIKE), 10)}))
    assert found.event_columns["impact_velocity_m_s"] == near([2], 1e-4)


@pytest.mark.parametrize(("lost", "first"), [((0, 4), 2), ((0, 1, 4), NAN)])
def test_an_impact_needs_three_sensors_that_work_through_it(lost, first):
    assert pressure_impulses(wall(lost=lost)).event_columns["impact_velocity_m_s"] == near([first, 3, 7], 1e-4)


def test_without_a_breaker_height_the_impulse_is_measured_but_not_fitted():
    columns = pressure_impulses(wall((2,), events={"breaker_height_m": NAN})).event_columns
    assert [values[0] for values in columns.values()][1:] == near([series(2, 0.42).max(), NAN, NAN])


def test_a_shape_that_fits_only_upside_down_is_not_the_best():
    assert _best_fit(np.array([[-1.0, -2], [0, 0], [2, 0]]), np.array([1.0, 2])) == near((2, 0.5))


def test_the_impulses_say_what_they_lack():

    assert not lacks("three or more heights", pressure_impulses, wall(z_m=[-1, -1, 0, 0, 0]))
    assert pressure_impulses(wall(z_m=[-2, -1, 0, 0, 0])).summary["impact_fraction"]["count"] == 3
    assert not lacks("working sensors", pressure_impulses, wall(spike=np.zeros(10, bool)))
    assert not lacks("working sensors", pressure_impulses, wall(onset=8))
