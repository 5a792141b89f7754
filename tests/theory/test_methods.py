"""What holds for every method in the table. The expected values are identities, not stored results."""

import contextlib
import dataclasses
import doctest
import importlib
import pickle
import pkgutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flumeloads import theory
from flumeloads.theory import GLOSSARY, METHODS, InputError, froude_factor

every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
CLOSED = {name: method for name, method in METHODS.items() if name != "stream-morison"}
every_closed_form = pytest.mark.parametrize("method", CLOSED.values(), ids=CLOSED)
"""The stream function is slow to solve, and refuses waves that cannot exist. It has a file of its own."""
NO_FORCE = ("breaker-height", "pressure-impulse", "stability", "sliding", "van-gent", "battjes-groenendijk")
waves = dict(kd=st.floats(-3, 3).map(lambda power: 10.0**power), share=st.floats(0.02, 0.95), depth=st.floats(0.1, 50))


def case(method, kd=1.0, share=0.5, depth=5.0):
    """Synthetic inputs: a wave of that kd, with a height that is `share` of the one that breaks at a wall."""
    k = kd / depth
    height = share * 0.1025 * 2 * np.pi / k * np.tanh(kd)
    period = 2 * np.pi / np.sqrt(9.81 * k * np.tanh(kd))
    pool = dict(height_m=height, period_s=period, depth_m=depth, crest_m=height, diameter_m=0.2 / k, width_m=1 / k)
    pool |= dict(breaker_height_m=depth * (0.4 + share / 2), rise_time_s=0.1 * np.sqrt(depth / 9.81))
    pool |= dict(alpha=2.0, beta=0.5, gamma=0.8, probability=0.99, base_width_m=depth, density_kg_m3=1000.0)
    pool |= dict(velocity_m_s=np.sqrt(9.81 * depth), water_height_m=depth + height, impact_fraction=share / 2)
    pool |= dict(hm0_m=height, tm10_s=period, slope=2.0, armour_freeboard_m=height / 2, wall_height_m=height / 2)
    pool |= dict(base_freeboard_m=height / 4) | (dict(bed_slope=0.01) if "bed_slope" in method.required else {})
    if "foundation" in method.structures:
        force = 1e4 * height * depth
        pool |= dict(force_n_per_m=force, moment_nm_per_m=force * depth / 2, duration_s=4 * pool["rise_time_s"])
        pool |= dict(uplift_n_per_m=force / 4, uplift_moment_nm_per_m=force * depth / 6)
        pool |= dict(mass_kg_per_m=1500 * depth**2, base_depth_m=depth, safety_factor=1.2)
    return {name: value for name, value in pool.items() if name in method.parameters}


def main_loads(result):
    return [getattr(result, name) for name in result.names() if name.startswith(("force_n", "moment_n"))]


@every_method
def test_a_method_is_public_and_described(method):
    assert getattr(theory, method.name.replace("-", "_")) is method.function
    assert method.function.__name__ in theory.__all__
    assert set(method.meanings) <= set(method.parameters) <= set(GLOSSARY)
    result = method.function(**case(method))
    assert set(result.checks) == set(method.limits)
    assert set(result.notes) <= set(method.results)
    assert all(map(result.meaning, method.results))


@every_method
def test_no_wave_or_depth_has_a_default(method):
    sizes = [name for name in method.parameters if name.endswith(("_m", "_s"))]
    assert sizes
    assert all(method.defaults.get(name) is None for name in sizes)


@every_method
def test_scalars_give_plain_frozen_results(method):
    result = method.function(**case(method))
    assert {type(value) for value in result.quantities().values()} == {float}
    assert (type(result.in_range), type(result.reason)) == (bool, str)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(result, method.results[0], 0.0)


@every_closed_form
def test_arrays_broadcast_to_the_scalar_results(method):
    kds, shares = np.array([[0.2], [1.0], [30.0]]), np.array([0.3, 1.4])
    many = method.function(**case(method, kds, shares, np.full((3, 2), 5.0)))
    for row, column in np.ndindex(3, 2):
        one = method.function(**case(method, kds[row, 0], shares[column]))
        for name, value in one.quantities().items():
            assert getattr(many, name)[row, column] == pytest.approx(value, rel=1e-7, nan_ok=True), name
        assert (many.in_range[row, column], many.reason[row, column]) == (one.in_range, one.reason)
        assert bool(one.reason) != one.in_range
        for name in many.diagrams:
            np.testing.assert_allclose(many.diagram(name).at([-2, 0])[row, column], one.diagram(name).at([-2, 0]))


@every_method
def test_no_cases_give_no_results(method):
    result = method.function(**case(method, depth=np.array([])))
    assert result.in_range.shape == result.reason.shape == getattr(result, method.results[0]).shape == (0,)


@every_method
@pytest.mark.parametrize("value", [-2e12, np.inf, "tall", True])
def test_an_impossible_value_is_refused_by_name(method, value):
    for name in method.parameters:
        with pytest.raises(InputError, match=f"^{name} "):
            method.function(**case(method) | {name: value})


@every_method
@pytest.mark.parametrize("value", [-1.0, 0.0, np.nan, None])
def test_a_size_must_be_positive(method, value):
    for name in (name for name in method.required if name.endswith(("_m", "_s")) and GLOSSARY[name].permitted.low > 0):
        with pytest.raises(InputError, match=rf"^{name}\[1\] "):
            method.function(**case(method) | {name: [1.0, value]})


@every_closed_form
def test_nothing_overflows_from_the_shallowest_to_the_deepest(method):
    usual = method.function(**case(method)).quantities()
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        result = method.function(**case(method, kd=np.logspace(-3, 3, 61)))
        for build in result.diagrams.values():
            assert np.isfinite(build().values).all()
            assert (np.diff(build().z_m) >= 0).all()
    assert all(np.isfinite(getattr(result, name)).all() for name, value in usual.items() if np.isfinite(value))


@every_method
def test_any_permitted_input_gives_finite_loads_or_a_refusal(method):
    random = np.random.default_rng(0)
    answered = 0
    for _ in range(150 if method.name in CLOSED else 50):
        inputs = case(method)
        for name in random.choice([name for name in method.parameters if name != "breaker_type"], 3):
            low, high, _ = GLOSSARY[name].permitted
            inputs[name] = random.choice([low, high, np.clip(10 ** random.uniform(-12, 12), low, high)])
        with contextlib.suppress(InputError):
            result = method.function(**inputs)
            assert np.isfinite(getattr(result, method.results[0])) or "floats" in result.reason, inputs
            assert not np.isinf(list(result.quantities().values())).any(), inputs
            assert all(np.isfinite(build().values).all() for build in result.diagrams.values()), inputs
            answered += 1
    assert answered > 10


@pytest.mark.parametrize("name", [name for name in CLOSED if name not in NO_FORCE])
@given(**waves)
def test_a_force_is_the_integral_of_its_diagram(name, kd, share, depth):
    if name == "miche-rundgren":
        kd = max(kd, 2 * np.pi * 0.132)
    if name == "shtencel":
        share /= 1000  # His closed form holds to second order.
    result = METHODS[name].function(**case(METHODS[name], kd, share, depth))
    force, moment = main_loads(result)
    diagram = result.diagram()
    # Klammer rounds 0.725 to 0.7. In deep water a crest's force is a small difference of large parts.
    slack = 5e-4 * diagram.width_m * np.trapezoid(np.abs(diagram.values), diagram.z_m)
    assert diagram.force() == pytest.approx(force, rel=0.03 if "klammer" in name else 0, abs=slack)
    if name not in ("morison", "shtencel"):  # Their moments peak at another phase.
        assert diagram.moment() == pytest.approx(moment, abs=slack * depth)


@every_closed_form
@given(**waves, scale=st.floats(2, 100))
def test_froude_similarity(method, kd, share, depth, scale):
    model = case(method, kd, share, min(depth, 2) if "foundation" in method.structures else depth)
    prototype = {name: value * froude_factor(name, scale, 1.025) for name, value in model.items()}
    small, large = method.function(**model), method.function(**prototype)
    for name, value in small.quantities().items():
        if name not in ("triangle_duration_s", "total_impulse_ns_per_m"):  # Eq. 23 is in seconds.
            factor = froude_factor(name, scale, 1.025)
            assert getattr(large, name) / factor == pytest.approx(value, rel=1e-5, abs=1e-7, nan_ok=True), name


def test_a_later_change_to_an_input_leaves_the_diagram_alone():
    depth = np.array([5.0])
    result = theory.linear_wall(1, 8, depth)
    depth[0] = 50
    assert result.diagram().z_m[0, 0] == -5


def test_arrays_of_different_lengths_are_named():
    with pytest.raises(InputError, match=r"height_m \(2,\), period_s \(3,\)"):
        theory.sainflou([1, 2], [7, 8, 9], 10)


def test_a_masked_value_is_missing():
    with pytest.raises(InputError, match=r"height_m\[1\] is missing"):
        theory.sainflou(np.ma.array([1, 2], mask=[False, True]), 8, 10)


def test_the_docstrings_examples():
    modules = [importlib.import_module(m.name) for m in pkgutil.walk_packages(theory.__path__, "flumeloads.theory.")]
    outcomes = [doctest.testmod(module) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes) > 10
    assert not any(outcome.failed for outcome in outcomes)
