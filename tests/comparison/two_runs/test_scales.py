"""The scale and the water at which two synthetic runs meet."""

import pytest
from comparison.studies import Stub, near, stored_run

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.comparison.two_runs import check_likeness, common_density, length_ratios


def run(scale=None, depth_m=None, kind="wall", **sizes):
    return Stub(
        scale=scale and (scale, 1), setting=Stub(depth_m=depth_m), kind=kind, sizes={"depth_m": depth_m} | sizes
    )


@pytest.mark.parametrize(
    ("first", "second", "given", "ratios", "words", "warned"),
    [
        (run(), run(), 4, (4, 1), "as given", False),
        (run(), run(), 0.4, (1, 2.5), "as given", False),
        (run(30), run(), 4, (30, 7.5), "as given", False),
        (run(30), run(5), 4, (20, 5), "as given", False),
        (run(30), run(5), None, (30, 5), "its prototype", False),
        (run(30, 5), run(None, 4.901), None, (30, 30), "depths agree", False),
        (run(None, 5), run(30, 5), None, (30, 30), "depths agree", False),
        (run(30, 5), run(None, 4.899), None, (30, 1), "full size", False),
        (run(), run(30, 5), None, (1, 30), "full size", False),
        (run(None, 5), run(None, 4.901), None, (1, 1), "depths agree", False),
        (run(None, 5), run(None, 4.899), None, (1, 5 / 4.899), "depths differ", True),
        (run(None, 2), run(None, 5), None, (2.5, 1), "(2 and 5 m), so the shallower run is taken as a 1:2.5 ", True),
        (run(None, 5), run(None, 2), None, (1, 2.5), "1:2.5 ", True),
        (run(None, 5), run(), None, (1, 1), "no depths", True),
        (run(), run(None, 5), None, (1, 1), "no depths", True),
    ],
)
def test_the_scale_is_the_given_else_the_cases_else_that_of_depths_over_two_percent_apart(
    first, second, given, ratios, words, warned
):
    *found, note = length_ratios(first, second, given, log := Log())
    assert tuple(found) == near(ratios) and words in note
    assert len(log.warnings) == warned


@pytest.mark.parametrize(
    ("prototypes", "ratios", "density"),
    [
        ((1030, 1020), (1, 2), 1030),
        ((None, 1020), (1, 2), 1020),
        ((None, None), (1, 2), 1000),
        ((None, None), (2, 1), 1010),
        ((None, None), (2, 2), 1010),
    ],
)
def test_the_water_is_the_prototypes_else_that_of_the_larger_run(prototypes, ratios, density):
    scales = [{"length": 9, "density_kg_m3": given} for given in prototypes]
    runs = (stored_run(scale=scales[n], water={"density_kg_m3": 1000 + 10 * n}) for n in (0, 1))
    assert common_density(*runs, ratios) == density


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (run(depth_m=10, diameter_m=10, hm0_m=10), run(depth_m=9.51, diameter_m=9.51, hm0_m=8.51), None),
        (run(depth_m=10), run(hm0_m=1), None),
        (run(depth_m=10), run(depth_m=9.49), "depths still differ, 10 m against 9.49 m"),
        (run(diameter_m=10), run(diameter_m=9.49), "diameters"),
        (run(hm0_m=10), run(hm0_m=8.49), "wave heights"),
        (run(kind="pile"), run(), "a pile is compared with a wall"),
        (run(), run(kind="pile"), "a wall is compared with a pile"),
    ],
)
def test_one_test_has_depth_and_diameter_within_5_percent_and_waves_within_15(first, second, words):
    check_likeness(first, second, log := Log())
    assert [words in warning for warning in log.warnings] == ([True] if words else [])
