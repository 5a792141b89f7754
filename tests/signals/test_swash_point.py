"""Synthetic output points, at distances that are read off by hand."""

import pytest
from signals.pieces import codes, point_of, said

from flumeloads.pipeline import InputError
from flumeloads.pipeline.case.schema import Structure, Water
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.store.record import SwashRun
from flumeloads.pipeline.signals.swash_site import structure_point

LAYERS = {"interfaces": ("z0", "z1"), "pressures": ("p1",)}
THREE = [point_of(1.5), point_of(20.5), point_of(30.5)]


def pick(points, number=None, water=None, **structure):
    run = SwashRun(tuple(points), 1025.0, 9.81)
    return structure_point(run, "a.tbl", Water(**water or {}), Structure(**structure), number, log := Log()), log


@pytest.mark.parametrize("number", [1, 2, 3])
def test_points_are_numbered_from_one(number):
    assert pick(THREE, number, x_m=20.5)[0] is THREE[number - 1]


@pytest.mark.parametrize(("count", "end"), [(30, r"30: at x = 29 m\.$"), (31, r"30: at x = 29 m; …\.$")])
def test_a_wrong_number_gets_a_list_of_30_points_at_most(count, end):
    with pytest.raises(InputError, match=rf"are 1: of unknown position \(2 m deep\); .*{end}"):
        pick([point_of(depth_m=2), *map(point_of, range(1, count))], count + 1)


def test_without_a_position_the_only_point_with_layers_is_taken():
    assert pick([*THREE, layered := point_of(9.0, **LAYERS)])[0] is layered
    with pytest.raises(InputError, match="say where"):
        pick(THREE)


def test_points_without_positions_serve_only_if_one_is_obvious():
    assert codes(pick([point_of()], x_m=3)[1]) == ["position_guessed"]
    with pytest.raises(InputError, match="where its 2 points are"):
        pick([point_of(), point_of()], x_m=3)


@pytest.mark.parametrize(("x_m", "guessed"), [(20.5019, False), (20.5021, True), (20.4979, True)])
def test_a_point_over_two_millimetres_away_is_a_guess(x_m, guessed):
    point, log = pick(THREE, x_m=x_m)
    assert (point.x_m, "the nearest, at x = 20.5 m" in said(log)) == (20.5, guessed)


@pytest.mark.parametrize(
    ("x_m", "depth_m", "reach_m"),
    [(10.5, 6, 1.5), (10.5, None, 0.5), (10.2, 0.4, 0.1), (10.7, 0.4, 0.1), (10, 0.4, 0.5)],
)
def test_a_point_serves_within_a_quarter_depth_or_the_rounding_to_whole_metres(x_m, depth_m, reach_m):
    points = [point_of(0.0), point_of(x_m, depth_m)]
    assert pick(points, x_m=x_m + reach_m + 0.0019)[0] is points[1]
    with pytest.raises(InputError, match="no output point is near"):
        pick(points, x_m=x_m + reach_m + 0.0021)


def test_of_equally_near_points_only_one_with_layers_can_be_chosen():
    assert pick([point_of(4.0), layered := point_of(5.0, **LAYERS)], x_m=4.5)[0] is layered
    assert pick([point_of(4.0), layered], x_m=4.499)[0].x_m == 4
    with pytest.raises(InputError, match="2 points are equally near"):
        pick([point_of(4.0), point_of(5.0)], x_m=4.5)


@pytest.mark.parametrize(
    ("fields", "water", "expected"),
    [
        ({"on_closed_boundary": True, **LAYERS}, {}, ["closed_boundary"]),
        ({"on_closed_boundary": True}, {}, []),
        (LAYERS, {"density_kg_m3": 1025.1}, []),
        ({}, {"density_kg_m3": 1025.11}, ["setting_overruled"]),
        ({}, {"density_kg_m3": 1024.89}, ["setting_overruled"]),
        ({}, {"depth_m": 4.9991}, []),
        ({}, {"depth_m": 4.9989}, ["setting_overruled"]),
        ({}, {"depth_m": 10}, ["setting_overruled"]),
    ],
)
def test_a_closed_boundary_and_an_overruled_case_get_a_finding(fields, water, expected):
    assert codes(pick([point_of(1.0, 5.0, **fields)], water=water)[1]) == expected
