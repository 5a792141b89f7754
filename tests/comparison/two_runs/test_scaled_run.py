"""What is read from a synthetic run's results, and how it is scaled."""

import pandas as pd
import pytest
from comparison.studies import NAN, envelope, near, stored_run

from flumeloads.pipeline.comparison.two_runs import brought_to

TABLES = {
    "envelope": envelope(
        [1, -2, NAN, 0], angle_deg=[0, 0, 0, 90], quasi_static_max_pa=[3.0, 8, 1, 1], non_impact_max_pa=5.0
    ).assign(impact_max_pa=[20.0, 10, 1, 1]),
    "design_diagram": pd.DataFrame({"z_m": [2.0], "slamming_pa": [7.0]}),
}


def stored(kind="pile", from_swash=True, ratio=1, density=1000, **changes):
    summary = {
        "record": {"simulated": from_swash},
        "water": {"depth_m": 2},
        "waves": {"structure_hm0_m": 0.3, "incident_hm0_m": 0.4, "peak_period_s": 3},
        "loads": {"max_force_n": 10, "max_force_n_per_m": 20},
        "design_diagram": {"event": 1},
        "structure": {"kind": kind, "diameter_m": 0.5},
    }
    return brought_to(stored_run(TABLES, **summary | changes), ratio, density)


def test_a_run_keeps_its_front_sensors_from_the_lowest_up():
    run = stored()
    assert run.envelope.to_numpy().tolist() == [[-2, 8, 10], [1, 5, 20]]


def test_a_run_is_scaled_by_froudes_law_and_the_ratio_of_densities():
    run = stored(ratio=4, density=1100)
    assert run.sizes == near({"depth_m": 8, "diameter_m": 2, "hm0_m": 1.2, "peak_period_s": 6, "max_force_n": 704})
    assert run.envelope.iloc[0].tolist() == near([-8, 35.2, 44])
    assert run.slam.iloc[0].tolist() == near([8, 30.8])


@pytest.mark.parametrize("kind", ["wall", "caisson"])
def test_a_face_has_a_force_per_metre(kind):
    assert stored(kind).sizes["max_force_n_per_m"] == 20


def test_only_a_simulation_with_a_design_diagram_has_a_slam():
    assert stored(from_swash=False).slam is None
    assert stored(design_diagram=None).slam is None


def test_what_a_run_does_not_know_is_left_out():
    run = stored(loads=None, waves={"incident_hm0_m": 0.4, "peak_period_s": None}, structure={})
    assert run.sizes == {"depth_m": 2, "hm0_m": 0.4}
