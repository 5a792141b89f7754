"""What a prediction is told of a synthetic test."""

import pytest
from comparison.studies import PER_METRE, Stub, near
from comparison.studies import setting as given

from flumeloads.pipeline.case.schema import Coefficients, Structure, Waves
from flumeloads.pipeline.comparison.setting import setting_of


def setting(depth_m=3.0, at_structure=None, incident=None, **stated):
    measurement = Stub(
        loads=None,
        site=Stub(
            faces=(), structure=Structure(), depth_m=depth_m, foot_z_m=-2.5, density_kg_m3=1010.0, from_swash=False
        ),
        waves=Stub(summary={"structure_hm0_m": at_structure, "incident_hm0_m": incident}),
        events=Stub(detection={"reflection_coefficient": 0.7}),
        units=PER_METRE,
    )
    return setting_of(measurement, Waves(**stated), Coefficients())


def test_the_setting_repeats_the_site_and_an_unknown_depth_is_dry():
    found = setting()
    assert (found.depth_m, found.foot_depth_m, found.reflection_coefficient, found.whole_body) == (3, 2.5, 0.7, False)
    assert setting(depth_m=None).depth_m == 0


@pytest.mark.parametrize(("measured", "height_m"), [((0.1, 0.2), 0.1), ((None, 0.2), 0.2), ((None, None), 0.3)])
def test_the_significant_height_is_that_at_the_structure_else_the_incident_else_the_stated(measured, height_m):
    assert setting(3.0, *measured, height_m=0.3).significant_height_m == height_m


def test_the_nominal_crest_is_78_percent_of_the_breaker_else_of_the_wave():
    assert setting(height_m=0.3, breaker_height_m=0.5).nominal_crest_m == near(0.39)
    assert setting(height_m=0.3).nominal_crest_m == near(0.234)
    assert setting().nominal_crest_m is None


def test_the_stated_breaking_and_angle_are_passed_on():
    found = setting(breaker_depth_m=1.7, breaker_type="plunging", angle_deg=20.0)
    assert (found.breaker_depth_m, found.breaker_type, found.angle_deg) == (1.7, "plunging", 20)


@pytest.mark.parametrize(
    ("structure", "top_m"),
    [
        ({}, None),
        ({"freeboard_m": 0.5}, 0.5),
        ({"structure_height_m": 7.0}, 7 - 2.5),
        ({"structure_height_m": 7.0, "base_depth_m": 2.75}, 7 - 2.75),
        ({"structure_height_m": 7.0, "freeboard_m": 0.0}, 0),
    ],
)
def test_the_top_is_the_freeboard_else_the_height_less_the_depth_of_the_base_or_of_the_foot(structure, top_m):
    assert given(structure, foot_depth_m=2.5).top_m == top_m


@pytest.mark.parametrize(
    ("kind", "stated_m", "base_m"), [("wall", None, None), ("caisson", None, 2), ("wall", 5.0, 5), ("caisson", 5.0, 5)]
)
def test_only_a_caissons_width_stands_in_for_that_of_its_base(kind, stated_m, base_m):
    assert given({"kind": kind, "width_m": 2.0, "base_width_m": stated_m}).base_width_m == base_m
