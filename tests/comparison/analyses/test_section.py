"""∮ p cos θ R dθ of synthetic pressures around a pile of 0.6 m."""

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
    near,
    setting,
    signals,
    study,
    warns,
)

from flumeloads.pipeline.comparison.analyses.pile_pressures import _arc_weights, section_pressures

SWING = np.array([10.0, -30, 20, -5, 99, -99])


def pile(z_m, angle_deg, shares=None, diameter_m=0.6, **more):
    """p = cos θ times the swing, unless `shares` says otherwise. Each event has two samples; the last is excluded."""
    shares = np.cos(np.radians(np.nan_to_num(angle_deg))) if shares is None else np.array(shares, float)
    return study(
        event_table(3, excluded=[False, False, True]),
        setting({"kind": "pile", "diameter_m": diameter_m}),
        each=[event(2 * n, 2 * n + 2, peak=SWING[2 * n]) for n in range(3)],
        envelope=envelope(z_m, angle_deg=angle_deg, max_pa=20 * shares, min_pa=-30 * shares),
        sensors=Stub(rows=range(len(z_m)), at_peak_force_pa=np.outer(SWING[::2], shares)),
        signals=signals(np.arange(6.0), *(channel("pressure", share * SWING) for share in shares)),
        **more,
    )


def test_a_ring_gives_pi_r_p_and_two_rings_the_force_down_to_the_foot():
    found = section_pressures(given := pile([-0.5] * 3 + [-2.0] * 4 + [1], [180, 90, NAN, 0, 90, 180, 270, 0]))
    line = 0.3 * np.pi
    rows = [[z_m, count, 1, 20 * line, -30 * line, 20 * line] for z_m, count in ((-2, 4), (-0.5, 3))]
    assert found.tables["section_forces"].to_numpy(float) == near(np.array(rows))
    assert found.summary == near({"event": 2, "heights": 2, "max_force_n": 2.5 * 20 * line})
    assert found.event_columns["ring_force_n"] == near(2.5 * line * np.array([10, 20, NAN]))
    around = found.tables["section_pressures"]
    assert around["angle_deg"].to_dict() == dict(enumerate([0, 90, 180, 270, 0, 90, 180]))
    assert around["pressure_at_peak_force_pa"].tolist() == near([20, 0, -20, 0, 20, 0, -20])
    assert given.log.warnings == []


def test_an_arc_gives_the_force_on_itself_and_a_dead_sensor_takes_no_part():
    """A uniform pressure on ±30° acts on the chord, R."""
    found = section_pressures(given := pile([0.0] * 3, [0, 30, 180], [1, 1, NAN]))
    assert found.tables["section_forces"].to_numpy(float)[0] == near([0, 2, 0, 6, -9, 6])
    assert len(found.tables["section_pressures"]) == 2
    assert found.event_columns == {} and warns(given, "only an arc")


@pytest.mark.parametrize(
    ("angle_deg", "integrals"),
    [
        ([0, 90], [4 / np.pi, 2 - 4 / np.pi]),
        ([360, 270], [4 / np.pi, 2 - 4 / np.pi]),
        ([0, 0, 90], [2 / np.pi, 2 / np.pi, 2 - 4 / np.pi]),
        ([270, 0, 90], [1 - 2 / np.pi, 4 / np.pi, 1 - 2 / np.pi]),
        ([-30, 90], [0.75 * np.sqrt(3) / np.pi + 0.5, 1 - 0.75 * np.sqrt(3) / np.pi]),
    ],
)
def test_the_weights_of_an_arc_are_the_integrals_of_each_hat_times_the_cosine(angle_deg, integrals):
    assert _arc_weights(np.array(angle_deg, float), 0.6) == near(0.3 * np.array(integrals), 1e-5)


def test_the_section_says_what_it_lacks():
    assert not lacks("several angles", section_pressures, pile([0.0, 0, 1], [0, 360, 90]))
    assert not lacks("several angles", section_pressures, pile([0.0, 0], [0, 90], [1, NAN]))
    assert lacks("load events", section_pressures, pile([0.0, 0], [0, 90], loads=None))
    assert lacks("diameter_m", section_pressures, pile([0.0, 0], [0, 90], diameter_m=None))
