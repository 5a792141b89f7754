"""Expected values are the printed formulas evaluated literally, their limits, and the ACES guide's example 4-3."""

import numpy as np
import pytest
from numpy import cosh, sinh, tanh

from flumeloads.theory import linear_wall, miche_rundgren, sainflou, shtencel

WEIGHT, DEPTH = 1025 * 9.81, 10.0
THEORIES = pytest.mark.parametrize("theory", [sainflou, shtencel, miche_rundgren])
Y = np.linspace(-DEPTH, 0, 40_001)


def period(kd):
    return 2 * np.pi / np.sqrt(9.81 * kd / DEPTH * tanh(kd))


def integrated(z, head):
    force, moment = np.trapezoid(head, z), np.trapezoid(head * (z + DEPTH), z)
    return WEIGHT * (force - DEPTH**2 / 2), WEIGHT * (moment - DEPTH**3 / 6)


def shtencel_as_printed(h, kd, c):
    k, double = kd / DEPTH, 2 * c**2 - 1
    r, r1 = h / 2 * cosh(k * (DEPTH + Y)) / sinh(kd), h / 2 * sinh(k * (DEPTH + Y)) / sinh(kd)
    head = -Y - 2 * h * sinh(k * Y) / sinh(2 * kd) * c
    head -= k * h**2 * sinh(k * Y) * cosh(k * (DEPTH + Y)) / (sinh(2 * kd) * sinh(kd)) * c**2
    head -= k * h**2 / 2 * (cosh(2 * kd) - cosh(2 * k * (DEPTH + Y))) / sinh(2 * kd) * double
    return Y + 2 * r1 * c + 2 * k * r * r1 * c**2, head


def miche_rundgren_as_printed(height, kd, chi, sign):
    k, s, c = kd / DEPTH, sinh(kd), cosh(kd)
    a, q, t2 = (1 + chi) * height / 2, k * height**2 / 8, 3 / (4 * s**2) - 1 / (4 * c**2)
    m = 0.75 * (cosh(k * Y) / s**2 - 2 * cosh(kd + k * Y) / c) - 2 * tanh(kd) * sinh(2 * kd + k * Y)
    t3, t4 = (1 - 1 / (4 * c**2)) * cosh(2 * kd + k * Y) + m, cosh(2 * kd + k * Y) / (4 * c**2) + m
    rise = q * cosh(kd + k * Y) / s * ((1 + chi) ** 2 * (1 + t2) + (1 - chi) ** 2 * t2)
    second = q * sinh(k * Y) / s**2 * ((1 + chi) ** 2 * t3 + (1 - chi) ** 2 * t4)
    return Y + sinh(kd + k * Y) / s * (sign * a + rise), -Y - sign * a * sinh(k * Y) / (s * c) - second


@pytest.mark.parametrize("kd", [0.3, 1, 4, 25])
@pytest.mark.parametrize("chi", [1, 0.9, 0.4])
def test_miche_rundgren_is_its_printed_form(kd, chi):
    height = 0.2 * DEPTH * tanh(kd) ** 3 / kd
    result = miche_rundgren(height, period(kd), DEPTH, reflection_coefficient=chi)
    crest, trough = (integrated(*miche_rundgren_as_printed(height, kd, chi, sign)) for sign in (1, -1))
    assert (result.force_n_per_m, result.moment_nm_per_m) == pytest.approx(crest, rel=1e-4)
    assert (result.trough_force_n_per_m, result.trough_moment_nm_per_m) == pytest.approx(trough, rel=1e-4)


@pytest.mark.parametrize(
    ("theory", "published"),
    [(miche_rundgren, (28_683, 306_958, 7_122, 38_825)), (sainflou, (17_724, 148_009, 2_323, 7_215))],
)
def test_the_aces_example(theory, published):
    foot, pound = 0.3048, 4.4482216
    weight, depth = 63.99 * pound / foot**3, 15 * foot
    # ACES takes g = 32.17 ft/s², so this period gives its wavelength.
    result = theory(8 * foot, 10 * np.sqrt(32.17 * foot / 9.81), depth, density_kg_m3=weight / 9.81)
    forces = (np.array([result.force_n_per_m, result.trough_force_n_per_m]) + weight * depth**2 / 2) * foot / pound
    moments = (np.array([result.moment_nm_per_m, result.trough_moment_nm_per_m]) + weight * depth**3 / 6) / pound
    assert (forces[0], moments[0], forces[1], moments[1]) == pytest.approx(published, rel=1e-3)


@pytest.mark.parametrize("kd", [0.9, 2, 6])
def test_miche_rundgren_between_crest_and_trough_is_the_eulerian_second_order(kd):
    """The bed pressure under the antinode of a standing wave of amplitude a, from Bernoulli's equation."""
    a, phase = 0.2, np.arange(0, 181, 15)
    s, c, angle = sinh(kd), cosh(kd), np.radians(phase)
    second = 1 / (4 * c) + np.cos(2 * angle) * (3 / (4 * s**2 * c) - s**2 / c - 1 / (4 * c))
    head = a * np.cos(angle) / c + kd / DEPTH * a**2 / (2 * s) * second
    diagram = miche_rundgren(a, period(kd), DEPTH, phase_deg=phase).diagram()
    np.testing.assert_allclose(diagram.values[:, 0], WEIGHT * head, atol=1e-6)


def test_miche_rundgrens_mean_force_is_the_radiation_stress():
    """A standing wave's mean force is the momentum flux of its two trains, 2 E (2n − ½)."""
    a, kd = 0.001, 1.3
    forces = miche_rundgren(a, period(kd), DEPTH, phase_deg=np.arange(0, 360, 10)).force_at_phase_n_per_m
    assert forces.mean() == pytest.approx(2 * WEIGHT * a**2 / 8 * (2 * kd / sinh(2 * kd) + 0.5), rel=1e-4)


def test_miche_rundgrens_range():
    result = miche_rundgren(
        0.1, period(2 * np.pi * np.array([0.13, 0.134, 0.3])), DEPTH, reflection_coefficient=[1, 1, 0.8]
    )
    assert result.in_range.tolist() == [False, True, False]
    assert result.reason[0].startswith("d/L = 0.13 is below 0.132")


@pytest.mark.parametrize(("kd", "height"), [(0.5, 2), (2.5, 1.5), (6, 0.8)])
def test_shtencels_moment_and_diagram_are_eq_12(kd, height):
    cosines = np.linspace(0, 1, 201)
    moments = [integrated(*shtencel_as_printed(height, kd, c))[1] for c in cosines]
    result = shtencel(height, period(kd), DEPTH, phase_deg=60)
    assert result.moment_nm_per_m == pytest.approx(max(moments), rel=1e-4)
    assert result.moment_phase_cosine == pytest.approx(cosines[np.argmax(moments)], abs=0.005)
    assert result.moment_at_phase_nm_per_m == pytest.approx(moments[100], rel=1e-5)
    z, head = shtencel_as_printed(height, kd, 0.5)
    excess = WEIGHT * (head + np.minimum(z, 0))
    np.testing.assert_allclose(result.diagram().at(z[::1000]), excess[::1000], atol=1e-4 * WEIGHT * height)
    assert result.pressure_bed_at_phase_pa == pytest.approx(excess[0])


@pytest.mark.parametrize("phase", [0, 50, 180])
def test_eq_15_is_the_integral_of_eq_12_to_second_order(phase):
    def gap(height):
        integral = integrated(*shtencel_as_printed(height, 2, np.cos(np.radians(phase))))[0]
        return shtencel(height, period(2), DEPTH, phase_deg=phase).force_at_phase_n_per_m - integral

    assert gap(0.1) / gap(0.05) == pytest.approx(8, rel=0.05)


@pytest.mark.parametrize("kd", [12, 1000])
def test_shtencel_tends_to_his_deep_water_forms(kd):
    height = 0.3 * DEPTH / kd
    result = shtencel(height, period(kd), DEPTH)
    length = 2 * np.pi * DEPTH / kd
    eq_17a = length / (np.pi * height * (8 * np.pi * DEPTH / length - 3))
    assert (result.phase_cosine, result.deep_water_phase_cosine) == pytest.approx((eq_17a, eq_17a))
    assert result.pressure_bed_pa == pytest.approx(result.deep_water_pressure_bed_pa, rel=1e-4)
    assert result.diagram("deep_water").force() == pytest.approx(result.diagram().force(), rel=1e-3)
    assert np.isnan(shtencel(height, period(2), DEPTH).deep_water_phase_cosine)


@THEORIES
@pytest.mark.parametrize("kd", [1e-3, 0.1, 1, 10, 1e3])
def test_a_small_wave_is_linear(theory, kd):
    height = 1e-5 * DEPTH * min(kd**2, kd**-2)
    result, linear = theory(height, period(kd), DEPTH), linear_wall(height, period(kd), DEPTH)
    assert result.force_n_per_m == pytest.approx(linear.force_n_per_m, rel=1e-4)
    assert result.moment_nm_per_m == pytest.approx(linear.moment_nm_per_m, rel=1e-4)
    assert result.trough_force_n_per_m == pytest.approx(-linear.force_n_per_m, rel=1e-4)


@THEORIES
def test_the_troughs_diagram_reaches_still_water(theory):
    result = theory(0.3, period(1.2), DEPTH)
    assert result.diagram("trough").force() == pytest.approx(result.trough_force_n_per_m, rel=2e-3)
    assert result.diagram("trough").at([-0.1, 0.1]) == pytest.approx([-0.1 * WEIGHT, 0])


@THEORIES
def test_a_breaking_wave_is_answered_but_out_of_range(theory):
    result = theory(5, period(1.2), DEPTH)
    assert result.force_n_per_m > 0
    assert not result.in_range
    assert "breaks" in result.reason


@pytest.mark.parametrize("relative_depth", [0.09, 0.6])
def test_the_straight_line_diagram_of_a_low_wave_is_a_trapezoid(relative_depth):
    kd = 2 * np.pi * relative_depth
    result = sainflou(1e-4, period(kd), DEPTH)
    ratio = result.straight_line_force_n_per_m / result.force_n_per_m
    assert ratio == pytest.approx((1 + 1 / cosh(kd)) / 2 * kd / tanh(kd), rel=1e-3)


@pytest.mark.parametrize(("relative_depth", "height", "ratio"), [(0.09, 4, 1.04), (0.6, 0.01, 1.97)])
def test_the_straight_line_diagram_is_larger(relative_depth, height, ratio):
    """By 4 % for a high wave at d/L = 0.09, and nearly twice at 0.6."""
    result = sainflou(height, period(2 * np.pi * relative_depth), DEPTH)
    diagram = result.diagram("straight_line")
    assert result.straight_line_force_n_per_m / result.force_n_per_m == pytest.approx(ratio, abs=0.01)
    assert diagram.force() == pytest.approx(result.straight_line_force_n_per_m)
    assert diagram.moment() == pytest.approx(result.straight_line_moment_nm_per_m)


def test_miche_and_rundgrens_largest_loads_are_those_of_a_fine_search_over_phase():
    result = miche_rundgren(2, 3.85, 12, phase_deg=np.linspace(0, 180, 721))
    assert result.largest_force_n_per_m[0] == pytest.approx(result.force_at_phase_n_per_m.max(), rel=1e-4)
    assert result.largest_moment_nm_per_m[0] == pytest.approx(result.moment_at_phase_nm_per_m.max(), rel=1e-4)
    assert result.largest_force_n_per_m[0] > 2 * result.force_n_per_m[0]


@pytest.mark.parametrize("height_m", [1.0, 1.8, 2.4, 3.0])
def test_shtencel_is_out_of_range_where_its_diagram_and_its_closed_form_part_by_a_tenth(height_m):
    """Against the trapezoid rule on the diagram. The trough parts first in this long wave."""
    result = shtencel(height_m, 12, 5)
    parting = abs(result.diagram("trough").force() / result.trough_force_n_per_m - 1)
    assert result.in_range == (parting <= 0.1) == (height_m < 2)
    assert result.in_range or "closed form" in result.reason
