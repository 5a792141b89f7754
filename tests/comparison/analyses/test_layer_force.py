"""Morison's equation over synthetic layers: f = ½ C_D ρ D u |u| + C_M ρ π D²/4 ∂u/∂t."""

import numpy as np
import pytest
from comparison.studies import (
    NAN,
    Stub,
    channel,
    event,
    event_table,
    lacks,
    loads,
    near,
    period_of,
    setting,
    signals,
    study,
    warns,
)

from flumeloads.pipeline.comparison.analyses.layer_force import _acceleration, layer_force
from flumeloads.pipeline.records.store.samples import TIME

TIME_S = np.arange(9) / 2
SPEED = TIME_S**2 - 3  # central differences are exact for a parabola


def pier(interfaces=("top", "middle", "bed"), velocities=("u", "half"), *, level="top", size=9, **more):
    columns = {TIME: TIME_S, "u": SPEED, "half": SPEED / 2, "void": NAN * SPEED}
    columns |= {name: np.full(9, z_m) for name, z_m in {"top": 1.0, "middle": -2.0, "bed": -3.0}.items()}
    blocks = [{name: values[first : first + size] for name, values in columns.items()} for first in range(0, 9, size)]
    coefficients = more.pop("coefficients", {"drag_coefficient": 0.7, "inertia_coefficient": 1.5})
    return study(
        event_table(3, excluded=[False, False, True]),
        setting({"kind": "pile", "diameter_m": more.pop("diameter_m", 0.4)}, coefficients),
        site={"swash_point": Stub(interfaces=interfaces, velocities=velocities, level=level)},
        each=[event(1, 3), event(3, 8), event(8, 9)],
        record=Stub(sample_count=9, blocks=lambda _: blocks),
        signals=signals(TIME_S, channel("pressure", 0)),
        loads=loads(period_s=period_of(12)),
    )


@pytest.mark.parametrize("size", [1, 2, 4, 9])
@pytest.mark.parametrize(
    ("interfaces", "thickness_m", "arm_m"), [(("top", "middle", "bed"), [3, 1], [2.5, 0.5]), ((), [2, 2], [3, 1])]
)
def test_the_force_is_summed_over_the_layers_which_are_even_if_only_the_level_is_known(
    size, interfaces, thickness_m, arm_m
):
    found = layer_force(given := pier(interfaces, size=size))
    drag = np.outer([1, 0.25], 0.5 * 0.7 * 1000 * 0.4 * SPEED * np.abs(SPEED))
    inertia = np.outer([1, 0.5], 1.5 * 1000 * np.pi * 0.04 * 2 * TIME_S)
    force, moment = thickness_m @ (drag + inertia), np.multiply(thickness_m, arm_m) @ (drag + inertia)
    history = np.array([TIME_S, force, thickness_m @ drag, thickness_m @ inertia, moment])[:, 3:8]
    assert near(history, 1e-5) == found.tables["morison_history"].to_numpy().T
    expected = {"drag_coefficient": 0.7, "inertia_coefficient": 1.5, "layers": 2, "event": 2, "time_s": 3.5}
    expected |= {"max_force_n": force[7], "min_force_n": force[1], "max_moment_nm": moment[7], "in_range": True}
    assert found.summary == near(expected, 1e-5)
    assert found.event_columns["morison_force_n"] == near([force[2], force[7], NAN], 1e-5)
    assert [(row["count"], row["predicted"]) for row in found.comparison_rows] == [
        near((2, force[7]), 1e-5),
        near((2, moment[7]), 1e-5),
    ]
    assert all(row["predicted_whole"] == row["predicted"] and row["events"] == "waves" for row in found.comparison_rows)
    assert given.log.warnings == []


def test_one_velocity_serves_the_whole_depth_with_the_usual_coefficients_and_a_warning():
    found = layer_force(given := pier(velocities=("u",), level=None, coefficients={}))
    assert found.summary["max_force_n"] == near(4 * (200 * 9.25**2 + 2000 * np.pi * 0.04 * 7), 1e-5)
    assert warns(given, "one velocity")


@pytest.mark.parametrize(("diameter_m", "slender"), [(0.599, True), (0.601, False)])
def test_a_pier_is_slender_up_to_a_twentieth_of_a_wavelength(diameter_m, slender):
    assert layer_force(given := pier(diameter_m=diameter_m)).summary["in_range"] == slender
    assert warns(given, "outside its range") != slender


@pytest.mark.parametrize("order", [1, -1])
def test_the_acceleration_is_that_at_a_fixed_height(order):
    """u = 3 z + 5 t, seen from layers that rise at 0.7 m/s. Layers that coincide show no shear."""
    centre_m = np.add.outer([0.0, -0.5, -2][::order], 0.7 * TIME_S)
    assert _acceleration(TIME_S, centre_m, 3 * centre_m + 5 * TIME_S) == near(np.full((3, 9), 5))
    assert _acceleration(TIME_S, 0 * centre_m, 5 * np.array([TIME_S] * 3)) == near(np.full((3, 9), 5))


def test_the_force_says_what_it_lacks():
    assert not lacks("SWASH record", layer_force, study())
    assert lacks("needs velocities", layer_force, pier(velocities=()))
    assert lacks("needs velocities", layer_force, pier((), level=None))
    assert lacks("diameter_m", layer_force, pier(diameter_m=None))
    assert lacks("hold no values", layer_force, pier(velocities=("void", "void")))
