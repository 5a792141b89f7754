"""Slow functions of time, and the smoothing spline through weighted readings that gives one.

The spline is a straight line plus sines, of which the j-th has a prior size of 1/j²: that penalises curvature. How much
it slopes and bends is not chosen. Fits of several stiffnesses are averaged, each weighted by the probability of the
readings under it (Bayesian model averaging), so the curve and its interval move smoothly with the readings.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget, Studied

_USUAL_SLOPE: Studied[float] = 0.04  # of the waves' range, over the record; n times as much is n² times less probable
_USUAL_BEND: Studied[float] = 0.002  # the same for a bend
_STIFFNESSES: Budget[int] = 7  # sizes of either that are tried, from the usual bend up to the waves' range
_MOST_SINES: Budget[int] = 40  # in a curve
_POINTS_PER_SINE: Budget[int] = 12  # at which the curve is given
_UNBOUNDED: Budget[float] = 100.0  # times the waves' range: the prior size of a term that is free


@dataclass(frozen=True)
class Curve:
    """Straight between its points and level beyond them."""

    time_s: Floats
    values: Floats

    @classmethod
    def constant(cls, value: float) -> Self:
        return cls(np.zeros(1), np.array([value], float))

    def at(self, time_s: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(time_s), self.time_s, self.values))

    def __add__(self, other: "Curve | float") -> "Curve":
        if not isinstance(other, Curve):
            return Curve(self.time_s, self.values + other)
        time_s = np.union1d(self.time_s, other.time_s)
        return Curve(time_s, self.at(time_s) + other.at(time_s))


NOTHING = Curve.constant(0.0)


@dataclass(frozen=True)
class Readings:
    """Of one source. `error` is each one's standard deviation."""

    time_s: Floats
    values: Floats
    error: Floats
    biases: Sequence[Floats] = ()
    """What they may owe to other causes: for each cause, one standard deviation of its effect on every reading."""


class Trend(NamedTuple):
    """A curve, with its standard error and its covariance with its first value at the same times."""

    time_s: Floats
    values: Floats
    error: Floats
    with_first: Floats

    def at(self, time_s: ArrayLike) -> Floats:
        return Curve(self.time_s, self.values).at(time_s)


def fit_trend(sources: Sequence[Readings], span_s: Floats, size: float, shortest_s: float | None) -> Trend:
    """The spline through the readings of a quantity whose waves have a range of `size`.

    It follows no hump shorter than `shortest_s`, and is a constant if that is None.
    """
    time_s, values, error = (
        np.concatenate([getattr(source, name) for source in sources]) for name in ("time_s", "values", "error")
    )
    first_s, length_s, centre = span_s[0], span_s[1] - span_s[0], np.median(values)
    sines = min(_MOST_SINES, int(length_s / shortest_s)) if shortest_s else 0
    biases = [
        np.concatenate([bias if other is source else np.zeros(len(other.values)) for other in sources])
        for source in sources
        for bias in source.biases
    ]
    design = np.column_stack([size * _terms((time_s - first_s) / length_s, sines), *biases]) / error[:, None]
    scaled = (values - centre) / error
    drifts = np.geomspace(_USUAL_BEND, 1, _STIFFNESSES) if shortest_s else np.empty(0)
    shapes = np.array(
        [(0, 0), *((drift, 0) for drift in drifts), *((max(drift, _USUAL_SLOPE), drift) for drift in drifts)]
    )
    priors = np.ones((len(shapes), design.shape[1]))
    priors[:, 0], priors[:, 1], priors[:, 2 : sines + 2] = _UNBOUNDED, shapes[:, 0], shapes[:, 1:]

    precision = design.T @ design * priors[:, :, None] * priors[:, None, :] + np.eye(design.shape[1])
    standard = np.linalg.solve(precision, (priors * (design.T @ scaled))[..., None])[..., 0]
    misfit = ((scaled - (priors * standard) @ design.T) ** 2).sum(axis=1) + (standard**2).sum(axis=1)
    evidence = -(misfit + np.linalg.slogdet(precision)[1]) / 2 - 2 * np.log(
        np.maximum(shapes / (_USUAL_SLOPE, _USUAL_BEND), 1).max(axis=1)
    )
    weights = np.exp(evidence - evidence.max())
    likely = weights > 1e-9
    weights, priors, standard, precision = (
        weights[likely] / weights.sum(),
        priors[likely],
        standard[likely],
        precision[likely],
    )

    mean = weights @ (priors * standard)
    apart = priors * standard - mean
    covariances = (
        np.linalg.inv(precision) * priors[:, :, None] * priors[:, None, :] + apart[:, :, None] * apart[:, None]
    )
    terms, own = size * _terms_along(sines), slice(sines + 2)
    halfway = terms @ np.tensordot(weights, covariances, 1)[own, own]
    error = np.sqrt(np.maximum((halfway * terms).sum(axis=1), 0))
    return Trend(
        np.linspace(first_s, first_s + length_s, len(terms)), centre + terms @ mean[own], error, halfway @ terms[0]
    )


@cache
def _terms_along(sines: int) -> Floats:
    return _terms(np.linspace(0, 1, _POINTS_PER_SINE * (sines + 1)), sines)


def _terms(places: Floats, sines: int) -> Floats:
    orders = np.arange(1, sines + 1)
    return np.column_stack([np.ones(len(places)), places - 0.5, np.sin(np.pi * np.outer(places, orders)) / orders**2])
