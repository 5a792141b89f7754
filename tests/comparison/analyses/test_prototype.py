"""A synthetic model brought to its prototype at 1:4."""

from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from comparison.studies import NAN, envelope, event_table, lacks, near, setting, study

from flumeloads.pipeline.case.schema import Analysis, Scale
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.comparison.analyses.runner import prototype_values


def bagnold_number(pressure_pa):
    ratio = 1 + pressure_pa / 101325
    return 5 * ratio ** (2 / 7) + 2 * ratio ** (-5 / 7) - 7


def model(density=1100.0, **case):
    events = event_table(5, impulsive=[True, True, False, True, True], excluded=[False, True, False, False, False])
    events = events.assign(peak_pressure_pa=[8e3, 9e3, 9e3, 0, 0.5], peak_force_n_per_m=[10.0, 99, 1, 1, 1])
    slow_pa, impact_pa = [5e3, 400, 400, 1, 1, NAN], [8e3, 1000, 1001, 399, 401, 500]
    sensors = envelope([0.0] * 6, max_pa=9e3, impact_max_pa=impact_pa, quasi_static_max_pa=slow_pa)
    events["peak_moment_nm_per_m"] = [5.0, 99, 1, 1, 1]
    each = SimpleNamespace(peak_pa=events[["peak_pressure_pa"]].to_numpy(), quasi_static_pa=0.0)
    given = study(events, setting(**case), scale=Scale(length=4, density_kg_m3=density), envelope=sensors, sensors=each)
    comparison = pd.DataFrame({"quantity": ["force_n", "share"], "measured": 3.0, "predicted": 5.0, "ratio": 0.6})
    comparison["predicted_whole"] = 7.0
    given.tables.update(envelope=sensors, comparison=comparison)
    return given


def test_each_column_is_scaled_by_froudes_law_for_its_unit():
    table = pd.DataFrame({"event": [3], "rise_time_s": 3.0, "mass_kg_per_m": 3.0, "k": 3.0})
    assert scaled(table, 4, 1.1).iloc[0].tolist() == near([3, 6, 3 * 17.6, 3])


def test_the_summary_and_the_comparison_follow_froudes_law():
    found = prototype_values(model())
    impulsive_pa = found.summary.pop("bagnold_impact_pressure_pa") - 4.4 * 5e3
    assert bagnold_number(impulsive_pa) == near(4.4 * bagnold_number(3e3))
    expected = {"length_ratio": 4, "density_ratio": 1.1, "density_kg_m3": 1100, "depth_m": 12}
    expected |= {"max_force_n_per_m": 176, "max_moment_nm_per_m": 352}
    assert found.summary == near(expected | {"max_pressure_pa": 39600, "impact_pressure_pa": 35200})
    rows = found.tables["prototype_comparison"][["measured", "predicted", "predicted_whole", "ratio"]]
    assert rows.to_numpy().ravel() == near([3 * 70.4, 5 * 70.4, 7 * 70.4, 0.6, 3, 5, 7, 0.6])


@pytest.mark.parametrize("from_swash", [False, True])
def test_bagnolds_law_is_for_the_kept_impacts_of_a_laboratory(from_swash):
    pressure = prototype_values(model(from_swash=from_swash)).tables["prototype_events"]["bagnold_peak_pressure_pa"]
    assert pressure.notna().tolist() == [not from_swash, False, False, False, not from_swash]


def test_bagnolds_law_holds_at_the_highest_pressure_and_wherever_a_sensor_is_struck():
    pressure = prototype_values(model()).tables["prototype_envelope"]["bagnold_impact_max_pa"]
    assert pressure.notna().tolist() == [True, False, True, True, True, False]


@pytest.mark.parametrize(("density", "words"), [(None, "1000 kg/m³, the model's own"), (1100.0, "1100 kg/m³.")])
def test_the_step_says_which_water_the_prototype_stands_in(density, words):
    prototype_values(given := model(density))
    assert words in given.log.steps[0]["note"]


def test_without_a_scale_there_is_no_prototype():
    assert not lacks("scale", prototype_values, study())


def test_the_cases_own_impact_limit_says_what_a_spike_is():
    given = replace(model(), analysis=Analysis(impact_limit=2.4))
    assert prototype_values(given).tables["prototype_envelope"]["bagnold_impact_max_pa"].notna()[1]
