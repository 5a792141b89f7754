"""Diagrams cut to a span of heights, against their integrals by hand."""

import numpy as np
import pytest
from comparison.studies import Stub, near, period_of

from flumeloads.pipeline.comparison.pairing import Span, evaluate, is_over_height
from flumeloads.theory import METHODS
from flumeloads.theory.diagram import straight_diagram


def uniform(**pressures_pa):
    """A synthetic method whose named diagrams are uniform from −3 to 1 m, at the given pressures times `size`."""

    def function(size):
        diagrams = {name: straight_diagram((-3, size * pa), (1, size * pa)) for name, pa in pressures_pa.items()}
        return Stub(diagrams=diagrams, diagram=diagrams.get, names=lambda: ["size"], size=size)

    return Stub(function=function, required=["size"], rounded_diagram=False)


def cut_loads(method, inputs, span, quantities):
    return evaluate(METHODS[method] if isinstance(method, str) else method, inputs, span, quantities, quantities[0]).cut


def test_forces_moments_and_a_walls_impulse_are_integrals_over_height():
    over = ("force_n", "force_n_per_m", "moment_nm", "moment_nm_per_m", "trough_force_n_per_m", "impulse_ns_per_m")
    assert all(map(is_over_height, over))
    assert not any(map(is_over_height, ("pressure_pa", "uplift_n_per_m", "breaker_height_m")))


@pytest.mark.parametrize("name", ["peak", "largest_force", "largest_moment", "impulse", "crest", "any_other_name"])
def test_each_case_is_cut_at_its_own_top_and_its_moment_is_about_the_foot_of_the_span(name):
    method, span = uniform(**{name: 10, "trough": -4, "at_time": 99}), Span(-2.0, np.array([0.5, np.inf]))
    found = cut_loads(method, {"size": np.array([1, 2])}, span, ["force_n", "moment_nm", "trough_force_n_per_m"])
    assert found == near({"force_n": [25, 60], "moment_nm": [25 * 1.25, 60 * 1.5], "trough_force_n_per_m": [-10, -24]})


def test_of_several_diagrams_the_largest_gives_the_load():
    method = uniform(largest_force=10, largest_moment=7)
    assert cut_loads(method, {"size": np.ones(1)}, Span(-3.0, np.zeros(1)), ["force_n"])["force_n"] == near([30])


def test_cases_beyond_the_first_thousand_keep_their_own_inputs_and_tops():
    sizes, tops_m = np.arange(2001.0), np.linspace(-1, 1, 2001)
    found = cut_loads(uniform(peak=1), {"size": sizes}, Span(-3.0, tops_m), ["force_n_per_m"])
    assert found["force_n_per_m"] == near(sizes * (3 + tops_m))


def test_a_standing_wave_up_to_still_water_is_the_integral_of_its_cosh():
    """Linear theory: ρ g H tanh kd / k."""
    inputs = {"height_m": np.array([0.2]), "period_s": period_of(12), "depth_m": 3.0, "density_kg_m3": 1000.0}
    found = cut_loads("linear-wall", inputs, Span(-3.0, np.zeros(1)), ["force_n_per_m"])
    assert found["force_n_per_m"] == near([9810 * 0.2 * np.tanh(np.pi / 2) * 6 / np.pi], 1e-3)


def test_klammers_diagram_is_scaled_to_hold_the_force_of_eq_21():
    """By eq. 25 and 26 it has 0.725 d under still water and 0.4 H_b above."""
    inputs = {"breaker_height_m": np.full(2, 1.5), "depth_m": 2.5, "rise_time_s": 0.05, "density_kg_m3": 1000.0}
    force = 8.94 * 0.25 * 9810 * 1.5**2 * np.sqrt(2.5 / 9.81) / 0.05
    found = cut_loads("klammer", inputs, Span(-2.5, np.array([np.inf, 0])), ["force_n_per_m"])
    assert found["force_n_per_m"] == near([force, force * 1.8125 / (1.8125 + 0.6)])


@pytest.mark.parametrize("largest", [3, 1500])
def test_the_diagram_is_that_of_the_largest_load_in_any_thousand(largest):
    sizes = np.where(np.arange(2001) == largest, 7.0, 1.0)
    found = evaluate(uniform(peak=2), {"size": sizes}, Span(-3.0, np.ones(2001)), ["force_n"], "force_n")
    assert found.diagram.values.tolist() == [14, 14]
