"""Klammer's eq. 16–17 on synthetic pressures that are constant in time: l = p t / (ρ v), and M = ρ ∫ l dz."""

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
    signals,
    study,
    warns,
)

from flumeloads.pipeline.comparison.analyses.pressure_impulse import impacting_mass

TIME_S = np.arange(400) / 100


def wall(profile=None, meters=(), pressures=(600, 600, 600), z_m=(-3, -1, 1), **columns):
    """Only the last event is a timed impact. It rises from 2.005 s for 0.1 s, and its run-up ends 0.5 s from then."""
    usual = {"impulsive": [False, True, True, True], "chosen_rise_time_s": [0.1, 0, -0.1, 0.1], "breaker_height_m": 0.3}
    record = signals(TIME_S, *(channel("pressure", value) for value in pressures), *meters)
    return study(
        event_table(4, **usual | columns),
        options={"velocity_profile": profile},
        each=[event(100, 300, start_s=2.005, peak_s=2.105, end_time_s=2.505)] * 4,
        envelope=envelope(list(z_m)),
        sensors=Stub(rows=[0, 1, 2]),
        signals=record,
        loads=loads(TIME_S, period_s=3.0),
    )


def test_the_mass_is_the_impulse_over_the_velocity_summed_over_the_wall():
    found = impacting_mass(given := wall([(-3.0, 2.0), (1.0, 6.0)]))
    mass = 2 * (30 / 2 + 15 + 10 / 2)
    expected = np.array([[NAN] * 3 + [value] for value in (mass, 5 * mass, mass / (3350 * 0.09))])
    assert np.array([*found.event_columns.values()]) == near(expected)
    table = found.tables["impacting_mass"].drop(columns="channel")
    assert table.to_numpy() == near(np.array([[4, -3, 2, 60, 0.03], [4, -1, 4, 60, 0.015], [4, 1, 6, 60, 0.01]]))
    assert found.summary["source"] == "velocity_profile" and given.log.warnings == []


@pytest.mark.parametrize(("slowest", "mass"), [(0.025, 360), (0.0251, 360 + 60 / 0.0251)])
def test_water_with_no_more_than_five_percent_of_the_highest_speed_is_left_out(slowest, mass):
    found = impacting_mass(given := wall([(-3.0, slowest), (-1.0, 0.5)]))
    assert found.summary["impacting_mass_kg_per_m"]["mean"] == near(mass)
    assert warns(given, "of 1 impact(s) leaves out") == (mass == 360)
    assert np.isnan(found.tables["impacting_mass"]["impacting_length_m"][0]) == (mass == 360)


@pytest.mark.parametrize(("pressures", "mass"), [((600, NAN, 600), 4 * 30), ((-600, 600, 600), 3 * 30)])
def test_a_dead_sensor_is_bridged_and_suction_has_no_mass(pressures, mass):
    found = impacting_mass(wall([(0.0, 2.0)], pressures=pressures))
    assert found.summary["impacting_mass_kg_per_m"]["mean"] == near(mass)


def test_a_meter_gives_its_largest_velocity_from_a_tenth_of_a_period_before_the_rise_to_the_peak():
    """The samples of that stretch run from 1.71 to 2.10 s."""
    meters = [channel("velocity", 4 - TIME_S, z_m=-3), channel("velocity", NAN, z_m=-2)]
    found = impacting_mass(wall(meters=[*meters, channel("velocity", TIME_S, z_m=0)]))
    assert found.tables["impacting_mass"]["velocity_m_s"].tolist() == near([2.29, (2.29 + 2 * 2.1) / 3, 2.1])
    assert found.summary["source"] == "velocity_channels"


def test_a_single_meter_needs_no_height_and_k_needs_the_breaker():
    found = impacting_mass(given := wall(meters=[channel("velocity", 2)], z_m=(-3, 1, 1), breaker_height_m=NAN))
    assert found.summary["impacting_mass_kg_per_m"]["mean"] == near(120)
    assert warns(given, "no k without H_b")


def test_a_profile_overrules_meters_without_heights():
    found = impacting_mass(wall([(0.0, 2.0)], [channel("velocity", 9)] * 2))
    assert found.summary["impacting_mass_kg_per_m"]["mean"] == near(120)


def test_the_mass_says_what_it_lacks():
    meter = channel("velocity", 2)
    assert not lacks("needs velocities", impacting_mass, wall())
    assert lacks("with impacts", impacting_mass, wall(meters=[meter], impulsive=False))
    assert lacks("two or more heights", impacting_mass, wall(meters=[meter], z_m=(0, 0, 0)))
    assert lacks("height of each", impacting_mass, wall(meters=[meter, channel("velocity", 2, z_m=-1)]))
    assert lacks("No velocity", impacting_mass, wall(meters=[meter], pressures=(600, NAN, NAN)))
    for velocity in (-0.01, 0, NAN):
        assert lacks("No velocity", impacting_mass, wall(meters=[channel("velocity", velocity)]))
