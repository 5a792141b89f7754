"""The chance S(F) that one wave's load passes the force F, with all that the sample leaves open.

The waves that break and the others each have a modified Weibull, and S is their sum, weighted by their shares. A
generalised Pareto tail over all the waves stands beside it. Each law is a Bayesian fit to the highest peaks, so it
exists from one peak on and moves smoothly as more are added.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, expit, inv_boxcox, logit

from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.statistics.weibull import MINIMUM_COUNT

_MOST_FITTED: Studied[int] = 100  # of a kind's highest peaks: more would fix the tail by the bulk
_HIGH_SHARE: Studied[float] = 0.2  # of the loads, whose grouping and breaking bear on the design
_SLOPE_PRIOR: Studied[tuple[float, float]] = (0.5, 0.5)  # the median of d ln F / d ln H, and its logarithm's scatter
# For waves that do not break, and then as 1/α and as ξ for those that do.
_SHAPE_PRIOR: Studied[tuple[tuple[float, float], ...]] = ((0.0, 0.14), (0.3, 0.22), (0.15, 0.14))  # κ's mean, scatter
_DRAWS: Budget[int] = 2000  # of each law's parameters
_THRESHOLDS: Budget[int] = 5  # of the Pareto tail
_ROUNDS: Budget[int] = 4  # of the importance sampler
_FREEDOM: Budget[int] = 8  # of Student's t, for the sampler's proposal and the priors
_LEAST_WEIGHTS: Budget[int] = 40  # that move the proposal
_SEARCH: Budget[tuple[float, int]] = (12.0, 28)  # how far in ln F a force is sought from the data, and the bisections


@dataclass(frozen=True)
class Peaks:
    """The loads of `waves` waves, in the order in which they came."""

    force: Floats
    breaking: Mask
    clipped: Mask
    """Such a peak is a lower bound."""
    test: Indices
    waves: int

    @property
    def high(self) -> Mask:
        return np.asarray(self.force > np.quantile(self.force, 1 - _HIGH_SHARE))

    def independence(self) -> float:
        """The effective share of independent waves: high loads come in groups, and may favour some of the tests."""
        if not (high := self.high).any():
            return 1.0
        odd, counts = (high - high.mean()) / high.std(), np.bincount(self.test)
        lagged = max(0.0, float(odd[1:] @ odd[:-1]) / odd.size)
        between = (np.bincount(self.test, odd) ** 2 / np.maximum(counts, 1)).sum() / max(counts.size - 1, 1)
        return float(1 / max(1 / (1 - lagged), between))


class Law:
    """The law of some of the peaks, fitted to the `fitted` highest. Under those it is the sample's own.

    Both laws are x = a + b (w^κ − 1) / κ, with the hazard H = −ln S and its value H₀ amid the fitted peaks. For the
    modified Weibull x = ln F, w = H / H₀ and κ = 1/α. For the generalised Pareto x = F, w = exp(H − H₀) and κ = ξ.
    """

    def __init__(self, peaks: Peaks, chosen: Mask, fitted: int, random: np.random.Generator, pareto: bool) -> None:
        self.rows = np.flatnonzero(chosen)[np.argsort(-peaks.force[chosen], kind="stable")]
        """Of `peaks`, the highest first."""
        self.sample, count = peaks.force[self.rows], self.rows.size
        self._pareto, self.fitted, self._weight = pareto, min(fitted, count), peaks.independence()
        # Lower bounds alone would fix no law, so the lower half of the fitted peaks count as they are.
        self._clipped = peaks.clipped[self.rows[: self.fitted]] & (np.arange(self.fitted) < self.fitted // 2)
        self.threshold = float(self.sample[self.fitted - 1])
        # A kind with only low loads, such as a few waves of the ramps, gets no tail that would outgrow the other's.
        self._ceiling = self.sample[0] if self.sample[0] < np.median(peaks.force) else np.inf
        self._ranked = np.arange(1, count + 1) / (count + 1)
        hazards, top = -np.log(self._ranked[: self.fitted]), self.sample[: self.fitted]
        self._hazard, self._unit = float(np.median(hazards)), float(np.median(top))
        slope = np.log(top).std() / np.log(hazards).std() if top[0] > top[-1] else _SLOPE_PRIOR[0]
        # Loads that follow Rayleigh's heights have 1/α = 0. Their tail has ξ = (b − 1) / H where the sample ends.
        breaking = peaks.breaking[self.rows[: self.fitted]].mean()
        shape, scatter = np.average([_SHAPE_PRIOR[0], _SHAPE_PRIOR[1 + pareto]], 0, [1 - breaking, breaking])
        shape -= pareto * max(1 - slope, 0) / np.log1p(count)
        self._prior = np.array([[np.log(_SLOPE_PRIOR[0]), shape], [_SLOPE_PRIOR[1], scatter]])
        start = np.array([0.0, np.log(slope), scatter / 2])
        spread = np.array([2 / np.sqrt(top.size * self._weight)] * 2 + [scatter])
        self._draws = _posterior(self._log_density, start, spread, random)
        # Jeffreys' prior.
        own, others = self._weight * count + 0.5, self._weight * (peaks.waves - count) + 0.5
        shares = random.beta(own, others, _DRAWS) if count < peaks.waves else np.ones(_DRAWS)
        self.share = np.append(count / peaks.waves, shares)
        """Of the waves, for each draw."""

    def chance(self, force: Floats, draws: slice = slice(None)) -> Floats:
        """That one wave's load is of this kind and passes the force: for each draw, of which the first is the best."""
        is_whole, share = self.fitted == self.sample.size, self.share[draws] * (force < self._ceiling)
        w = self._standardised(self._draws[draws].T, force if is_whole else np.maximum(force, self.threshold))[0]
        fitted = np.exp(-np.maximum(self._hazard_of(w), np.finfo(float).eps))
        if is_whole:
            return np.asarray(share * fitted)
        # Each draw lies as many standard errors from the sample as it does at the threshold.
        own, edge = np.interp(force, self.sample[::-1], self._ranked[::-1]), self._ranked[self.fitted - 1]
        offset = (logit(fitted) - logit(edge)) * np.sqrt(edge * (1 - edge) / (own * (1 - own)))
        return np.asarray(share * np.where(force < self.threshold, expit(logit(own) + offset), fitted))

    def best_chance(self, force: Floats) -> Floats:
        return self.chance(force, slice(1))

    def passed_by(self, shares: Floats) -> Floats:
        """Of a modified Weibull: the best estimate of the forces that these shares of its loads pass."""
        level, log_slope, shape = self._draws[0]
        fitted = self._unit * np.exp(np.exp(log_slope) * (level + boxcox(-np.log(shares) / self._hazard, shape)))
        inside = (shares < self._ranked[self.fitted - 1]) | (self.fitted == self.sample.size)
        return np.minimum(np.where(inside, fitted, np.interp(shares, self._ranked, self.sample)), self._ceiling)

    def _standardised(self, parameters: Floats, force: Floats) -> tuple[Floats, Floats]:
        """w, and 1 + κ (x − a) / b, which is positive between the law's bounds."""
        level, log_slope, shape = parameters
        x = self._hazard * (force / self._unit - 1) if self._pareto else np.log(force / self._unit)
        reduced = x * np.exp(-log_slope) - level
        inside = 1 + shape * reduced
        return np.where(inside > 0, inv_boxcox(reduced, shape), np.where(shape > 0, 0, np.inf)), inside

    def _hazard_of(self, w: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(np.maximum(self._hazard + np.log(w), 0) if self._pareto else self._hazard * w)

    def _log_density(self, draws: Floats) -> Floats:
        """The likelihood, in which the lower peaks only count, and the priors."""
        w, inside = self._standardised(draws.T[:, :, None], self.sample[: self.fitted])
        hazard, (_, log_slope, shape) = self._hazard_of(w), draws.T
        with np.errstate(all="ignore"):
            rate = np.log((1 if self._pareto else w) / inside) - log_slope[:, None]
            likelihood = rate[:, ~self._clipped].sum(axis=1) - hazard.sum(axis=1)
            if lower := self.sample.size - self.fitted:
                likelihood += lower * np.log(-np.expm1(-hazard[:, -1]))
        odd = (draws[:, 1:] - self._prior[0]) / self._prior[1]
        # Flat in a, which is the level times b.
        prior = log_slope - (_FREEDOM + 1) / 2 * np.log1p(odd**2 / _FREEDOM).sum(axis=1)
        possible = np.isfinite(likelihood) & (shape > -int(self._pareto))
        return np.where(possible, self._weight * likelihood + prior, -np.inf)


def _posterior(
    density: Callable[[Floats], Floats], mean: Floats, spread: Floats, random: np.random.Generator
) -> Floats:
    """The mean, which no seed changes, and then draws: by adaptive importance sampling from Student's t."""
    fixed, root = np.random.default_rng(0), np.diag(spread)
    offsets = fixed.standard_normal((_DRAWS, mean.size)) / np.sqrt(fixed.chisquare(_FREEDOM, (_DRAWS, 1)) / _FREEDOM)
    proposal = -(_FREEDOM + mean.size) / 2 * np.log1p((offsets**2).sum(axis=1) / _FREEDOM)
    for _ in range(_ROUNDS):
        draws = mean + offsets @ root.T
        # Tied peaks can leave hardly any draw possible. The others then only keep the proposal wide.
        odds = np.maximum(density(draws) - proposal, -np.finfo(float).max / 2)
        # Capping the largest weights keeps the proposal from collapsing on one draw.
        weights = np.exp(np.minimum(odds - np.sort(odds)[-_LEAST_WEIGHTS], 0))
        mean, root = weights @ draws / weights.sum(), np.linalg.cholesky(np.cov(draws.T, aweights=weights))
    return np.vstack([mean, random.choice(draws, _DRAWS, p=weights / weights.sum())])


def weibull_laws(peaks: Peaks, seed: int) -> list[Law]:
    """That of the waves that break and that of the others, where there are any."""
    random, kinds = np.random.default_rng(seed), (peaks.breaking, ~peaks.breaking)
    return [Law(peaks, kind, _upper_half(kind), random, pareto=False) for kind in kinds if kind.any()]


def pareto_laws(peaks: Peaks, seed: int) -> list[Law]:
    """The tails of all the waves, over falling thresholds. Where waves break, these stay among their loads."""
    random, every = np.random.default_rng(seed), np.ones(peaks.force.size, bool)
    breaking = (
        np.sum(peaks.breaking & (peaks.force >= np.median(peaks.force))) if peaks.breaking[peaks.high].any() else np.inf
    )
    most = np.clip(breaking, MINIMUM_COUNT, _upper_half(every))
    counts = most * np.arange(2, _THRESHOLDS + 2) / (_THRESHOLDS + 1)
    return [Law(peaks, every, round(count), random, pareto=True) for count in counts]


def _upper_half(chosen: Mask) -> int:
    """The lower loads, such as those of the ramps, must not shape the tail."""
    return int(np.clip(chosen.sum() // 2, MINIMUM_COUNT, _MOST_FITTED))


def solve(ratio: Callable[[Floats], Floats], near: float) -> Floats:
    """For each draw, the force at which a ratio that falls with the force reaches 1."""
    step, logarithm = _SEARCH[0], np.full(_DRAWS + 1, np.log(near))
    for _ in range(_SEARCH[1]):
        step /= 2
        logarithm += np.where(ratio(np.exp(logarithm)) > 1, step, -step)
    return np.asarray(np.exp(logarithm))
