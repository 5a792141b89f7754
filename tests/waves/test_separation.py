"""Synthetic incident and reflected lines are given back exactly, and a poor fit is reported."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import null_space
from waves.sines import BASIS, PEAK, TIME_S, number, partly_unresolved, row, trace, wave

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.waves.propagation import Placement
from flumeloads.pipeline.waves.separation import GaugeArray, best_array, separate

POSITIONS = np.array([2.3, 2.8, 3.9])
INCIDENT, REFLECTED = 0.03 + 0.04j, 0.016 - 0.012j
WALL = Placement(15.0, 1.0, True, 2.0)


def separated(gauges, placement=WALL):
    log = Log()
    return separate(GaugeArray(tuple(gauges), BASIS), placement, log), log


@pytest.mark.parametrize(("gauges", "misfit"), [(2, None), (3, pytest.approx(0, abs=1e-12))])
def test_both_waves_are_given_back_at_any_place(gauges, misfit):
    result, log = separated(row(POSITIONS[:gauges], {PEAK: INCIDENT}, {PEAK: REFLECTED}))
    turn = np.exp(-1j * number() * 5.5)
    incident, reflected = result.series_at(5.5)
    assert incident == pytest.approx(wave(INCIDENT * turn), abs=1e-12)
    assert reflected == pytest.approx(wave(REFLECTED / turn), abs=1e-12)
    assert (result.reflection_coefficient, result.incident_hm0_m) == pytest.approx((0.4, 4 * 0.05 / np.sqrt(2)))
    assert (result.misfit_share, log.warnings) == (misfit, [])


@pytest.mark.parametrize(("share", "warnings"), [(0.01, 0), (0.2, 1)])
@pytest.mark.parametrize("positions", [POSITIONS, [*POSITIONS, 4.5]])
def test_the_misfit_is_the_energy_orthogonal_to_both_waves_and_warned_of_if_large(positions, share, warnings):
    waves = np.exp(1j * number() * np.outer([-1, 1], positions))
    lines = np.sqrt((1 - share) / len(positions)) * waves[0] + np.sqrt(share) * null_space(waves)[:, 0]
    result, log = separated(trace(x, {PEAK: line, 0: 0.05}) for x, line in zip(positions, lines, strict=True))
    assert result.misfit_share == pytest.approx(share)
    assert ["leave 20% of the energy" in warning for warning in log.warnings] == warnings * [True]


@pytest.mark.parametrize(("share", "words"), [(0.01, []), (0.3, ["is split"]), (0.7, ["not separated"])])
def test_unresolved_energy_is_warned_of_and_refused_if_it_is_most(share, words):
    result, log = separated(row(POSITIONS, partly_unresolved(share)))
    assert (result is None) == (share > 0.5)
    assert all(word in warning for word, warning in zip(words, log.warnings, strict=True))


def test_gauges_at_the_structure_that_resolve_nothing_are_noted_without_a_warning():
    gauges = row([14.0, 15.0], partly_unresolved(0.6))
    result, log = separated(gauges)
    assert (result, log.warnings) == (None, [])
    assert [(step["step"], step["unresolved_share"]) for step in log.steps] == [("separation", pytest.approx(0.6))]
    assert "60% of their energy" in separated(gauges, None)[1].warnings[0]


@pytest.mark.parametrize(
    ("line", "placement", "in_phase"),
    [
        (0, WALL, 1),
        (8, WALL, np.exp(-2 * (12 * number(8)) ** 2)),
        (8, replace(WALL, reflecting=False), 0),
        (8, None, 0),
    ],
)
def test_an_unresolved_wave_is_split_by_the_reflection_of_the_others(line, placement, in_phase):
    """|1 + r exp(iφ)|² = 1 + r² + 2 r cos φ: (1 + r)² for a level before a wall, 1 + r² where the phase is lost."""
    result, _ = separated(row(POSITIONS, {PEAK: INCIDENT, line: 0.01}, {PEAK: REFLECTED}), placement)
    expected = 1440 * 0.01 * np.exp(-3j * number(line)) / np.sqrt(1.16 + 0.8 * in_phase)
    assert (result.incident[line], result.reflected[line]) == pytest.approx((expected, 0.4 * expected), rel=1e-3)


def test_still_water_is_no_part_of_hm0():
    gauges = [
        replace(gauge, amplitudes=np.fft.rfft(gauge.elevation_m * (TIME_S > 60), 2880)) for gauge in row(POSITIONS)
    ]
    assert separated(gauges)[0].incident_hm0_m == pytest.approx(4 * 0.05 / np.sqrt(2), rel=0.015)


def test_a_gap_in_one_gauge_makes_a_period_on_either_side_unknown():
    result, _ = separated([*row(POSITIONS[:2]), *row(POSITIONS[2:], gap=slice(500, 510))])
    for unknown in (~result.known, *np.isnan(result.series_at(0))):
        assert np.flatnonzero(unknown).tolist() == list(range(480, 530))
    assert result.incident_hm0_m == pytest.approx(4 * 0.05 / np.sqrt(2))


@pytest.mark.parametrize(("spacing", "other", "band"), [(0.25, 270, (0.05, 0.45)), (0.75, 54, (0.55, 0.95))])
def test_the_usable_band_is_the_resolved_one_with_most_energy(spacing, other, band):
    spacing_m = spacing * 2 * np.pi / number()
    result, _ = separated(row([0, spacing_m], {PEAK: 0.05, other: 0.04, 400: 0.002}))
    spacings = np.array([number(line) for line in range(400)]) * spacing_m / (2 * np.pi)
    inside = np.flatnonzero((spacings > band[0]) & (spacings < band[1]))
    assert result.band_hz == pytest.approx(inside[[0, -1]] / 288)


def test_a_seiche_is_no_part_of_hm0():
    result, _ = separated(row(POSITIONS, {PEAK: 0.04, 5: 0.03}))
    assert result.incident_hm0_m == pytest.approx(4 * 0.04 / np.sqrt(2), rel=0.005)


def test_gauges_that_never_work_together_are_not_separated():
    result, log = separated([*row(POSITIONS[:1], gap=slice(600)), *row(POSITIONS[2:], gap=slice(590, None))])
    assert (result, [finding.code for finding in log.findings]) == (None, ["not_separated"])


def group(name, front, depth_m, spread=(0, 0.25), share=0.0, missing=0):
    """Gauges in deep water before a wall at x = 10 m; `front` and `spread` are in wavelengths."""
    positions = 10 - 2 * np.pi / number(depth_m=50) * (front + np.array(spread))
    return row(positions, partly_unresolved(share), depth_m=depth_m, name=name, gap=slice(missing))


def chosen(gauges):
    array = best_array(gauges, BASIS, Placement(10.0, 50.0, True, 2.0))
    return array and array.names


@pytest.mark.parametrize(
    ("near", "far", "winner"),
    [
        pytest.param({}, {}, "N1, N0", id="the nearer of equals"),
        pytest.param({"share": 0.4}, {}, "F1, F0", id="the one that resolves the waves"),
        pytest.param({"missing": 600}, {}, "F1, F0", id="the one without long gaps"),
        pytest.param({"spread": (0, 2.25)}, {}, "F1, F0", id="the compact one"),
        pytest.param({"front": 0}, {}, "F1, F0", id="the one that is clear of the wall"),
        pytest.param({}, {"spread": (0, 0.15, 0.35)}, "F2, F1, F0", id="three gauges before two"),
    ],
)
def test_of_two_arrays_the_better_is_chosen(near, far, winner):
    assert chosen([*group("N", **{"front": 1, "depth_m": 50} | near), *group("F", 4, 100, **far)]) == winner


def test_a_broken_gauge_between_two_others_is_passed_over():
    assert chosen([*group("G", 1, 50), *group("B", 1.1, 50, (0,), missing=600)]) == "G1, G0"


@pytest.mark.parametrize(("x_m", "depth_m"), [(1.5, 1.0), (None, 1.0), (2.5, None), (2.5, 1.5)])
def test_two_gauges_need_different_places_and_one_depth(x_m, depth_m):
    assert chosen([trace(1.5), trace(x_m, depth_m=depth_m)]) is None
