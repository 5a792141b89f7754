"""Maximum product of spacings for laws with a bound, whose distance d from it has the hazard H = (d / scale)^shape.

The Weibull has P(D ≤ d) = 1 − exp(−H). The Fréchet is its inverse: H = (d / scale)^−shape and P(D ≤ d) = exp(−H).
With the bound fixed, ln H is a straight line in ln d and the objective is concave, so Newton's method cannot miss.
That leaves one dimension to search: the gap between the bound and the lowest value.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from flumeloads.pipeline.common.arrays import MIDDLE_95, Floats
from flumeloads.pipeline.common.origins import Budget, Derived, Studied

LARGEST_EXPONENT: Budget[float] = 200.0  # keeps every exponential, and its square, a finite number
_LEAST_GAP: Budget[float] = 12.0  # the least gap is e to minus this power times the first spacing
_ENDLESS: Budget[float] = 1e6  # the step in ln d from the bound itself to the lowest value
_FIRST_GUESS: Budget[tuple[float, float]] = (1.2, 30.0)  # the shape times the scatter of ln d, and the largest ln H
_NEWTON_STEPS: Budget[int] = 100  # at most
_DRAWS: Studied[int] = 4000  # of the parameters
_GRID: Studied[int] = 25  # gaps that are tried in each of three rounds
_VALUES_KEPT: Studied[int] = 200  # of a larger sample, mostly in its tails
_NEGLIGIBLE: Derived[float] = 9.0  # in the logarithm of a probability: e⁻⁹ of 4,000 draws is less than one
_WIDENING: Studied[float] = 1.2  # of the normal that is drawn from, so that no tail is left to a few heavy weights


@dataclass(frozen=True)
class RankedSample:
    values: Floats
    """Strictly rising."""
    ranks: Floats
    """From 1. Tied values share their middle rank, which leaves no spacing of zero and no bias from rounding."""
    count: int

    @classmethod
    def of(cls, values: Floats) -> Self:
        distinct, repeats = np.unique(values, return_counts=True)
        return cls(distinct, np.cumsum(repeats) - (repeats - 1) / 2, values.size)

    @property
    def weights(self) -> Floats:
        """How many of the count + 1 spacings lie below the first value, between neighbours and above the last."""
        return np.diff(self.ranks, prepend=0, append=self.count + 1)

    def decimated(self, limit: int = _VALUES_KEPT) -> Self:
        """At most `limit` of the values: every one far out in the tails, and fewer towards the middle."""
        size = self.values.size
        if size <= limit:
            return self
        odds = np.geomspace(1 / size, size, limit)
        kept = np.unique(np.round((size + 1) * odds / (1 + odds)).astype(int)) - 1
        return type(self)(self.values[kept], self.ranks[kept], self.count)

    def negated(self) -> Self:
        return type(self)(-self.values[::-1], self.count + 1 - self.ranks[::-1], self.count)


@dataclass(frozen=True)
class BoundedLaw:
    shape: float
    gap: float
    scale: float
    score: float
    """The logarithm of the product of spacings."""
    unbounded: bool
    """Whether the gap ran to its limit: the sample asks for no bound."""


class Spacings:
    """The objective for several gaps at once, a row for each, with ln H = shape · position − shift."""

    def __init__(self, sample: RankedSample, log_gaps: Floats, inverse: bool = False) -> None:
        gaps = np.exp(log_gaps)[:, None]
        above = sample.values - sample.values[0]
        position, weights = np.log1p(above / gaps), sample.weights
        steps = np.log1p(np.diff(sample.values) / (above[:-1] + gaps))
        if inverse:
            position, steps, weights = -position[:, ::-1], steps[:, ::-1], weights[::-1]
        self._below, self._above = weights[:-1], weights[1:]
        self._shares = (self._below + self._above) / (self._below + self._above).sum()
        self.centre = position @ self._shares
        self._position = position - self.centre[:, None]
        self._steps = np.concatenate([np.full(gaps.shape, _ENDLESS), steps], axis=1)

    def score(self, shape: Floats, shift: Floats, rows: np.ndarray | slice = slice(None)) -> Floats:
        hazard, _, increase = self._hazards(shape, shift, rows)
        return np.asarray(np.log(-np.expm1(-increase)) @ self._below - hazard @ self._above)

    def maximise(self) -> tuple[Floats, Floats, Floats]:
        """Each row's best shape and shift, and the score there."""
        shape = _FIRST_GUESS[0] / np.sqrt(self._position**2 @ self._shares)
        shape = np.minimum(shape, _FIRST_GUESS[1] / self._position[:, -1])
        shift = np.log(np.exp(shape[:, None] * self._position) @ self._shares)
        score, reach = self.score(shape, shift), np.ones(shape.size)
        for _ in range(_NEWTON_STEPS):
            slope, curvature = self.derivatives(shape, shift)
            step = np.linalg.solve(curvature, slope[:, :, None])[:, :, 0]
            if (reach * (step * slope).sum(axis=1)).max() < 1e-7:
                break
            step *= (reach / np.maximum(1, -2 * step[:, 0] / shape))[:, None]
            tried = self.score(shape + step[:, 0], shift + step[:, 1])
            better = tried > score
            shape, shift = shape + better * step[:, 0], shift + better * step[:, 1]
            score, reach = np.maximum(tried, score), np.where(better, 1, reach / 4)
        return shape, shift, score

    def derivatives(self, shape: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """The score's gradient in (shape, shift), and its Hessian with the sign turned."""
        hazard, part, increase = self._hazards(shape, shift, slice(None))
        tail = self._steps * (1 - part) / part
        lever = self._position + tail
        first = increase * np.exp(-increase) / -np.expm1(-increase)
        second = first * (increase + first - 1)
        pull = hazard * self._position

        def total(below: Floats, above: Floats) -> Floats:
            return below @ self._below + above @ self._above

        slope = np.stack([total(first * lever, -pull), total(-first, hazard)], axis=1)
        by_shape = total(second * lever**2 + first * tail * self._steps / part, pull * self._position)
        mixed = -total(second * lever, pull)
        return slope, np.stack([by_shape, mixed, mixed, total(second, hazard)], axis=1).reshape(-1, 2, 2)

    def _hazards(self, shape: Floats, shift: Floats, rows: np.ndarray | slice) -> tuple[Floats, Floats, Floats]:
        """H at each value, the part of it gained since the value before, and that gain, free of cancellation."""
        hazard = np.exp(
            np.clip(shape[:, None] * self._position[rows] - shift[:, None], -LARGEST_EXPONENT, LARGEST_EXPONENT)
        )
        part = -np.expm1(-np.minimum(shape[:, None] * self._steps[rows], LARGEST_EXPONENT))
        return hazard, part, np.maximum(hazard * part, 1e-300)


def gap_range(sample: RankedSample, farthest: float) -> tuple[float, float]:
    """Logarithms of the least and the largest gap to try; `farthest` is in standard deviations of the sample."""
    above = sample.values - sample.values[0]
    shares = sample.weights[1:] + sample.weights[:-1]
    spread = np.sqrt(np.average((above - np.average(above, weights=shares)) ** 2, weights=shares))
    return float(np.log(above[1]) - _LEAST_GAP), float(np.log(farthest * spread))


def fit_bounded(sample: RankedSample, farthest: float, inverse: bool = False) -> BoundedLaw:
    """The law with a bound that fits the sample best, by maximum product of spacings."""
    low, limit = gap_range(sample, farthest)
    high = limit
    for _ in range(3):
        log_gaps = np.linspace(low, high, _GRID)
        spacings = Spacings(sample, log_gaps, inverse)
        shape, shift, score = spacings.maximise()
        best = int(score.argmax())
        low, high = log_gaps[max(best - 1, 0)], log_gaps[min(best + 1, _GRID - 1)]
    reach = spacings.centre[best] + shift[best] / shape[best]
    return BoundedLaw(
        shape=float(shape[best]),
        gap=float(np.exp(log_gaps[best])),
        scale=float(np.exp(log_gaps[best] + (-reach if inverse else reach))),
        score=float(score[best]),
        unbounded=bool(log_gaps[best] == limit),
    )


class PlausibleLaws:
    """How far the sample leaves the Weibull open: seeded draws of its parameters, weighted by the product of spacings.

    The prior is flat in the bound and in the logarithms of the scale and the shape. A bootstrap would cost a fit for
    each draw. `benchmarks/quantile_coverage.py` measures how often these intervals hold the truth.
    """

    def __init__(self, sample: RankedSample, farthest: float, seed: int | None) -> None:
        sample = sample.decimated()
        low, high = gap_range(sample, farthest)
        for _ in range(3):
            log_gaps = np.linspace(low, high, _GRID)
            spacings = Spacings(sample, log_gaps)
            shape, shift, score = spacings.maximise()
            curvature = spacings.derivatives(shape, shift)[1]
            mass = score + _log_prior(log_gaps, shape) - np.linalg.slogdet(curvature)[1] / 2
            held = np.flatnonzero(mass > mass.max() - _NEGLIGIBLE)
            low, high = log_gaps[max(held[0] - 1, 0)], log_gaps[min(held[-1] + 1, _GRID - 1)]

        random, chance = np.random.default_rng(seed), np.exp(mass - mass.max())
        row = np.searchsorted(np.cumsum(chance / chance.sum()), (np.arange(_DRAWS) + 0.5) / _DRAWS)
        normal = _WIDENING * random.standard_normal((_DRAWS, 2))
        offset = np.einsum("nij,nj->ni", np.linalg.cholesky(np.linalg.inv(curvature))[row], normal)
        possible = offset[:, 0] > -shape[row]
        row, normal, offset = row[possible], normal[possible], offset[possible]

        self._shape, self._shift = shape[row] + offset[:, 0], shift[row] + offset[:, 1]
        self._lowest, self._gap, self._centre = sample.values[0], np.exp(log_gaps[row]), spacings.centre[row]
        drawn = score[row] + _log_prior(log_gaps, shape)[row] - (normal**2).sum(axis=1) / (2 * _WIDENING**2)
        weight = spacings.score(self._shape, self._shift, row) + _log_prior(log_gaps[row], self._shape) - drawn
        self._weights = np.exp(weight - weight.max())

    def interval(self, probability: float) -> Floats:
        """The 95 % interval of the quantile."""
        position = self._centre + (np.log(-np.log1p(-probability)) + self._shift) / self._shape
        quantiles = self._lowest + self._gap * np.expm1(np.minimum(position, LARGEST_EXPONENT))
        return np.quantile(quantiles, MIDDLE_95, weights=self._weights, method="inverted_cdf")


def _log_prior(log_gap: Floats, shape: Floats) -> Floats:
    return np.asarray(log_gap - 2 * np.log(shape))
