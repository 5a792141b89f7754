"""Linear wave theory, with the hyperbolic ratios written so that none overflows in deep water."""

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Floats, Value, filled, plain
from flumeloads.theory.glossary import checked

GRAVITY = 9.81
"""The acceleration of gravity, 9.81 m/s²."""

LEVEL_COUNT = 201
"""The heights that `graded_levels` gives a curved diagram."""


def wave_number(period_s: ArrayLike, depth_m: ArrayLike) -> Value:
    """The linear wave number k, in rad/m.

    It solves the dispersion relation σ² = g k tanh kd. In deep water it is σ² / g:

    >>> round(wave_number(period_s=2, depth_m=100), 4)
    1.0061
    """
    return plain(solve_dispersion(*checked(period_s=period_s, depth_m=depth_m)))


def wavelength(period_s: ArrayLike, depth_m: ArrayLike) -> Value:
    """The linear wavelength in m.

    >>> round(wavelength(8, 5), 2)
    53.08
    """
    return 2 * np.pi / wave_number(period_s, depth_m)


def solve_dispersion(period: Floats, depth: Floats) -> Floats:
    """The wave number k of ω² = g k tanh(k d), by Newton's method."""
    deep_kd = (4 * np.pi**2 / GRAVITY) * depth / period**2
    kd = deep_kd / np.sqrt(np.tanh(deep_kd))
    # That start is within 5 %, so four of Newton's steps reach rounding error.
    for _ in range(4):
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - deep_kd) / (tanh + kd * (1 - tanh * tanh))
    return np.asarray(kd / depth)


def group_velocity(period: Floats, depth: Floats) -> Floats:
    """dσ/dk = (c/2)(1 + 2kd / sinh 2kd). A depth of NaN is deep water."""
    k = solve_dispersion(period, depth)
    return filled(np.pi / (period * k) * (1 + x_over_sinh(2 * k * depth)), GRAVITY * period / (4 * np.pi))


def sech(x: Floats) -> Floats:
    """1 / cosh x, without overflow."""
    decay = np.exp(-np.abs(x))
    return np.asarray(2 * decay / (1 + decay * decay))


def x_over_sinh(x: Floats) -> Floats:
    """x / sinh x, without overflow."""
    return np.asarray(-2 * x * np.exp(-x) / np.expm1(-2 * x))


def cosh_ratio(k: Floats, depth: Floats, z: Floats) -> Floats:
    """cosh k(d + z) / cosh kd, the decay of pressure with depth."""
    return np.asarray(np.exp(k * z) * (1 + np.exp(-2 * k * (depth + z))) / (1 + np.exp(-2 * k * depth)))


def cosh_ratio_integral(k: Floats, depth: Floats, height: Floats) -> tuple[Floats, Floats]:
    """The integral of `cosh_ratio` from the bed up to `height` above it, and its centroid's height above the bed."""
    area = np.exp(k * (height - depth)) * -np.expm1(-2 * k * height) / (k * (1 + np.exp(-2 * k * depth)))
    return area, height - np.tanh(k * height / 2) / k


def graded_levels(k: Floats, bottom: Floats, top: Floats) -> Floats:
    """Heights from bottom to top along a last axis, closer together at the top, where a short wave's load lies."""
    grading = np.log1p(np.maximum(k * (top - bottom), 1e-9))[..., None]
    share = np.expm1(grading * np.linspace(1, 0, LEVEL_COUNT)) / np.expm1(grading)
    return np.asarray(np.maximum(top[..., None] - (top - bottom)[..., None] * share, bottom[..., None]))
