"""What each method takes for granted, against synthetic settings."""

import pytest
from comparison.studies import setting

from flumeloads.pipeline.comparison.setting import unmet_conditions
from flumeloads.theory import METHODS

STANDING = {"linear-wall", "goda-style", "sainflou", "miche-rundgren", "shtencel"}
BODIES = {"morison", "stream-morison", "wienke", "campbell-weynberg", "maccamy-fuchs", "square-caisson"}
LOADS = {name for name, method in METHODS.items() if method.compared}


def unmet(case, words=""):
    return {name for name in LOADS if any(words in reason for reason in unmet_conditions(name, case))}


def test_head_on_waves_on_a_level_bed_meet_every_condition():
    assert unmet(setting()) == set()


def test_of_the_methods_for_a_wall_only_godas_knows_oblique_waves():
    assert unmet(setting(angle_deg=0.5), "the waves come at 0.5°") == LOADS - BODIES - {"goda"}


@pytest.mark.parametrize(("words", "methods"), [("bed lay at its foot", STANDING), ("bed lay at depth_m", BODIES)])
def test_standing_waves_and_bodies_know_no_berm(words, methods):
    assert unmet(setting(foot_depth_m=2.99), words) == methods
    assert unmet(setting(foot_depth_m=3.01)) == set()


def test_standing_waves_need_a_level_bed():
    assert unmet(setting({"bed_slope": 0.01}), "the bed slopes") == STANDING


def test_a_standing_wave_that_has_no_input_for_the_reflection_needs_four_fifths_of_it():
    assert unmet(setting(reflection_coefficient=0.8)) == set()
    found = unmet(setting(reflection_coefficient=0.799), "the reflection is 0.80")
    assert found == {name for name in STANDING if "reflection_coefficient" not in METHODS[name].parameters}
    assert "shtencel" in found and "miche-rundgren" not in found
