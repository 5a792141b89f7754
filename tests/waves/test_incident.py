"""Each source of the incident waves in docs/waves.md, on synthetic lines whose journey has a closed form."""

from dataclasses import replace

import numpy as np
import pytest
from waves.sines import BASIS, PEAK, group_speed, number, row, trace, wave

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.waves.incident import IncidentFinder
from flumeloads.pipeline.waves.propagation import Placement
from flumeloads.pipeline.waves.separation import GaugeArray, separate

WALL, PILE = Placement(7.0, 1.0, True, 2.0), Placement(7.0, 1.0, False, 2.0)
HM0, SPEED = 4 * 0.05 / np.sqrt(2), group_speed(0.5, 1.0)
AT_THE_STRUCTURE = 0.05 * np.exp(-7j * number())


def find(gauges, placement, reflection=None, stated=None, basis=BASIS):
    """With a `reflection`, an array 2 m before the structure measures it."""
    log, array, separation = Log(), (), None
    if reflection is not None:
        array = row([4.5, 5.5], {PEAK: 0.05}, {PEAK: 0.05 * reflection}, name="A")
        separation = separate(GaugeArray(array, basis), placement, Log())
    incident = IncidentFinder([*array, *gauges], basis, placement, stated, log).find(separation)
    return incident, " ".join(log.warnings), log.steps


def upstream(travel_s, **options):
    return row([7 - travel_s * SPEED], **options)


def unknown(incident):
    return np.flatnonzero(np.isnan(incident.elevation_m)).tolist()


def test_a_gauge_at_a_body_that_blocks_the_flume_is_not_the_incident_wave():
    incident, _, _ = find([trace(-9.0), trace(7.0, {PEAK: 0.1}, name="P")], PILE, 0.6)
    assert incident.source.startswith("least-squares separation")


@pytest.mark.parametrize("reflection", [None, 0.1])
def test_a_gauge_at_a_pile_is_the_incident_wave(reflection):
    incident, warnings, _ = find([trace(-9.0), trace(7.0, {PEAK: 0.1}, name="P")], PILE, reflection)
    assert (incident.source, incident.assumed_reflection, warnings) == ("the gauge P at the structure", None, "")
    assert incident.hm0_m == pytest.approx(2 * HM0)
    assert incident.elevation_m == pytest.approx(wave(0.1), abs=1e-12)


@pytest.mark.parametrize(
    ("measured", "stated", "depth_m", "used", "origin"),
    [
        (None, None, 1.0, 0.9, "default"),
        (None, 0.0, 1.0, 0.0, "case's"),
        (0.4, 0.6, 1.0, 0.4, "measured"),
        (0.4, 0.6, None, 0.4, "measured"),
        (1.05, 0.6, 1.0, 1.0, "measured"),
        (0.4, 0.6, 0.8, 0.6, "case's"),
    ],
)
def test_a_gauge_at_a_wall_is_divided_by_one_plus_the_best_known_reflection(measured, stated, depth_m, used, origin):
    gauge = trace(7.0, {PEAK: -AT_THE_STRUCTURE})
    incident, warnings, _ = find([gauge], replace(WALL, depth_m=depth_m), measured, stated)
    assert incident.source == f"the gauge G at the structure, divided by 1 + {used:.2f} (the {origin} reflection)"
    assert (incident.assumed_reflection, incident.hm0_m) == pytest.approx((used, HM0 / (1 + used)))
    assert incident.elevation_m == pytest.approx(gauge.elevation_m / (1 + used))
    assert ("Set [waves] reflection_coefficient" in warnings) == (origin == "default")


@pytest.mark.parametrize("placement", [WALL, PILE])
def test_separated_waves_are_carried_to_the_structure(placement):
    incident, warnings, (step,) = find([], placement, 0.4)
    assert (incident.source, warnings) == ("least-squares separation at A0, A1, carried to the structure", "")
    assert incident.elevation_m == pytest.approx(wave(AT_THE_STRUCTURE), abs=1e-6)
    assert (incident.hm0_m, step["distance_m"], step["travel_time_s"]) == pytest.approx((HM0, 2, 2 / SPEED))
    assert "carried 2 m" in step["note"]
    assert "shoal" not in step["note"]


@pytest.mark.parametrize(("correlation", "carried"), [(0.99, True), (0.6, False)])
def test_carried_waves_must_follow_a_gauge_at_the_wall(correlation, carried):
    """Two sines correlate by the cosine of their difference in phase."""
    gauge = trace(7.0, {PEAK: AT_THE_STRUCTURE * np.exp(1j * np.arccos(correlation))}, gap=slice(100))
    incident, warnings, _ = find([gauge], WALL, 0.4)
    assert ("carried" in incident.source, "of only 0.60" in warnings) == (carried, not carried)


@pytest.mark.parametrize(
    ("placement", "reflection", "words"),
    [
        (replace(WALL, depth_m=0.0), 0.4, "stands dry"),
        (replace(PILE, depth_m=0.0), None, "stands dry"),
        (replace(WALL, x_m=4.0), 0.4, "behind the structure at x = 4 m"),
    ],
)
def test_waves_that_cannot_reach_the_structure_give_only_their_hm0(placement, reflection, words):
    incident, warnings, _ = find([trace(7.0)], placement, reflection)
    assert (incident.hm0_m, incident.elevation_m) == (pytest.approx(HM0), None)
    assert words in warnings


@pytest.mark.parametrize(
    ("x_m", "depth_m", "lacking"),
    [(None, 1.0, "their positions"), (3.0, None, "their depth"), (None, None, "their pos")],
)
def test_a_lone_gauge_needs_a_position_and_a_depth(x_m, depth_m, lacking):
    incident, warnings, _ = find([trace(x_m, depth_m=depth_m)], PILE)
    assert (incident.hm0_m, incident.elevation_m) == (None, None)
    assert lacking in incident.source
    assert lacking in warnings


def test_the_nearest_gauge_with_a_depth_is_carried_to_a_pile():
    incident, warnings, _ = find([trace(None), trace(6.0, depth_m=None), *row([2.0, 4.0])], PILE)
    assert incident.source == "the gauge G1, taken as free of reflection and carried to the structure"
    assert incident.elevation_m == pytest.approx(wave(AT_THE_STRUCTURE), abs=1e-6)
    assert (incident.hm0_m, warnings) == (pytest.approx(HM0), "")


@pytest.mark.parametrize(
    ("travel_s", "options", "samples"),
    [
        (8, {}, range(50)),
        (8, {"active": slice(1, None)}, []),
        (-8, {}, range(1150, 1200)),
        (-8, {"active": slice(-1)}, []),
        (2, {"gap": slice(301, 310)}, range(321, 330)),
        (-2, {"gap": slice(10, 50)}, range(30)),
        (-2, {"gap": slice(5, 10)}, []),
    ],
)
def test_a_gap_travels_with_the_group_and_what_passed_long_before_the_record_is_unknown(travel_s, options, samples):
    assert unknown(find(upstream(travel_s, **options), PILE)[0]) == list(samples)


@pytest.mark.parametrize(("travel_s", "arrives"), [(119, True), (121, False), (-121, False)])
def test_no_wave_arrives_after_a_journey_longer_than_the_record(travel_s, arrives):
    incident, warnings, _ = find(upstream(travel_s, active=slice(1, -1)), PILE)
    assert len(unknown(incident)) == (0 if arrives else 1200)
    assert ("No wave of the record arrives" in warnings, "an estimate" in warnings) == (not arrives, arrives)


@pytest.mark.parametrize(("travel_s", "far"), [(6, False), (50, True), (-50, True)])
def test_single_waves_are_estimates_after_a_long_journey(travel_s, far):
    assert ("an estimate" in find(upstream(travel_s), PILE)[1]) == far


@pytest.mark.parametrize(
    ("depth_m", "ratio", "breaks"), [(0.5, 0.595, False), (0.5, 0.605, True), (1.0, 0.9, False), (2.0, 0.9, False)]
)
def test_waves_that_shoal_to_an_hm0_over_0_6_of_the_depth_break(depth_m, ratio, breaks):
    amplitude = ratio * depth_m / np.sqrt(8) / np.sqrt(SPEED / group_speed(0.5, depth_m))
    _, warnings, _ = find([trace(5.0, {PEAK: amplitude})], replace(PILE, depth_m=depth_m))
    assert ("upper bounds" in warnings) == breaks
    assert (f"They shoal from 1 m to {depth_m:g} m deep" in warnings) == (depth_m != 1)
