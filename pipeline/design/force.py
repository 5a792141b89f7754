"""The design force with its 95 % interval, or the reason why the sample cannot carry it."""

from dataclasses import dataclass
from math import ceil, floor, inf, log, sqrt
from numbers import Integral, Real

import numpy as np
from scipy.special import stdtrit

from flumeloads.pipeline.common.arrays import MIDDLE_95, NORMAL_95, Floats, Indices
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.statistics.result import DESIGN_PROBABILITY, WIDEST_INTERVAL, Quantile, WeibullFit
from flumeloads.pipeline.statistics.weibull import (
    MINIMUM_COUNT,
    estimate_weibull,
    fit_weibull,
    median_probability,
    tail_quantile,
)
from flumeloads.theory import InputError, weibull_quantile

FARTHEST_REACH: Studied[int] = 25  # the design load comes once in at most so many samples: 0.996 from 10 values
ENOUGH_TO_COMPARE: Studied[int] = 5  # tests, under which their differences are poorly known
_TAIL: Studied[tuple[int, int]] = (30, 100)  # the fewest and the most values of the upper half that are fitted alone
_MOST_GROUPS: Budget[int] = 30  # of tests, which are left out in turn
_LONGEST_STORM: Budget[int] = 10**9  # waves
_OFFERED = (0.996, 0.99, 0.95, 0.9, 0.8, 0.5)
"""The probabilities that a refusal tries in place of the one asked for."""


class SampleTooSmall(InputError):
    """More waves would mend it."""


@dataclass(frozen=True)
class Request:
    """At most one of `probability` and `storm_waves`."""

    probability: float | None = None
    storm_waves: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        chance, waves = self.probability, self.storm_waves
        if chance is not None and waves is not None:
            raise InputError("A probability and a storm's waves each fix the design force. Give only one of them.")
        if chance is not None and not (isinstance(chance, Real) and 0 < chance < 1):
            raise InputError(f"The probability must lie between 0 and 1, such as 0.99; given: {chance!r}.")
        if waves is not None and not (isinstance(waves, Integral) and 1 <= waves <= _LONGEST_STORM):
            raise InputError(f"A storm must hold a whole number of waves, from 1 to 10⁹; given: {waves!r}.")
        if not (isinstance(self.seed, Integral) and self.seed >= 0):
            raise InputError(f"The seed must be a whole number, and not negative; given: {self.seed!r}.")

    @property
    def is_given(self) -> bool:
        return self.probability is not None or self.storm_waves is not None

    def probability_at(self, share: float) -> float:
        """That one load stays under the design force, where `share` of the waves give such a load."""
        if self.storm_waves is None:
            return self.probability or DESIGN_PROBABILITY
        return median_probability(self.storm_waves, share)


@dataclass(frozen=True)
class Share:
    """So many of the `waves` gave one of the sample's `loads`."""

    loads: int
    waves: int

    @property
    def value(self) -> float:
        return self.loads / self.waves


@dataclass(frozen=True)
class DesignForce:
    value: float
    low: float
    high: float
    probability: float | None = None
    fit: WeibullFit | None = None

    @property
    def over_fit(self) -> float:
        """1, unless the highest values overruled the fit of the whole sample."""
        return self.value / float(self.fit.quantile(self.probability)) if self.fit and self.probability else 1.0


def mean_force(peaks: Floats) -> DesignForce:
    """With Student's interval of the mean."""
    mean, margin = peaks.mean(), stdtrit(peaks.size - 1, MIDDLE_95[1]) * peaks.std(ddof=1) / sqrt(peaks.size)
    return DesignForce(float(mean), float(mean - margin), float(mean + margin))


def fitted_force(peaks: Floats, tests: Indices, share: Share, request: Request, noun: str = "impact") -> DesignForce:
    """The modified Weibull's quantile. `tests` numbers the test that gave each peak."""
    probability, count = request.probability_at(share.value), peaks.size
    if probability <= 0:
        raise InputError(
            f"Most storms of {request.storm_waves} wave(s) hold no {noun}, as only {share.loads} of {share.waves} "
            "waves gave one. Give a longer storm, or a probability."
        )
    if count < loads_needed(probability):
        cause, needed = f"which lies over {FARTHEST_REACH} times beyond them", 0
    elif isinstance(found := _force_or_count(peaks, tests, share, request), DesignForce):
        return found
    else:
        cause, needed = f"as its interval spans over a factor of {WIDEST_INTERVAL:g}", found
    refusal = too_small(count, share, request, noun, cause, needed)
    if count < MINIMUM_COUNT:
        raise refusal
    raise SampleTooSmall(f"{refusal} {_within_reach(peaks, tests, share, request)}")


def _force_or_count(peaks: Floats, tests: Indices, share: Share, request: Request) -> DesignForce | int:
    """The force or, if its interval is too wide, how many loads would narrow that enough."""
    probability, count = request.probability_at(share.value), peaks.size
    fit = fit_weibull(peaks, "peak_force", probabilities=probability, storm_waves=(), seed=request.seed)
    own, below, above = _with_tail(fit.at(probability), peaks, request.seed), inf, inf
    if own.value and own.low and own.high:
        # Student's factor, for the three parameters that a small sample has to give.
        margins = np.abs(np.log([own.low, own.high]) - log(own.value)) * stdtrit(count - 3, MIDDLE_95[1]) / NORMAL_95
        margins = np.maximum(margins, _tests_margin(peaks, tests, probability))
        below, above = np.hypot(margins, _share_margin(fit, share, request)).tolist()
    if not own.value or below + above > log(WIDEST_INTERVAL):
        # The interval's logarithmic width falls as 1 / √count.
        return ceil(count * (min(below + above, 100) / log(WIDEST_INTERVAL)) ** 2)
    return DesignForce(own.value, own.value / np.exp(below), own.value * np.exp(above), probability, fit)


def _within_reach(peaks: Floats, tests: Indices, share: Share, refused: Request) -> str:
    """A lower probability is named only once it has been tried."""
    asked = refused.probability_at(share.value)
    for probability in _OFFERED:
        if probability < asked and peaks.size >= loads_needed(probability):
            request = Request(probability, seed=refused.seed)
            if isinstance(_force_or_count(peaks, tests, share, request), DesignForce):
                return f"The probability {probability:g} can be reached."
    return f"No usual probability can be reached, down to {min(_OFFERED[-1], asked):g}."


def loads_needed(probability: float) -> int:
    return max(MINIMUM_COUNT, ceil(round(1 / (1 - probability) / FARTHEST_REACH, 6)))


def too_small(count: int, share: Share, request: Request, noun: str, cause: str, needed: int = 0) -> SampleTooSmall:
    probability = request.probability_at(share.value)
    asked = (
        f"a storm of {request.storm_waves:,} waves" if request.storm_waves else f"the probability {probability:.10g}"
    )
    needed, lower = max(needed, loads_needed(probability)), ""
    if count < MINIMUM_COUNT:
        cause = f"as a fit needs {MINIMUM_COUNT}"
    elif count < loads_needed(probability):
        rarest = FARTHEST_REACH * count
        reach = f"{1 - 1 / rarest:.15f}"[: len(f"0.{rarest}") + 1].rstrip("0")  # cut, as rounding could pass it
        storm = floor(-log(2) / np.log1p(-share.value / rarest))
        lower = f" These reach no further than {reach}, or {storm:,} waves."
    loads = "" if share.loads == share.waves else f", which would give {needed:,} {noun}s"
    return SampleTooSmall(
        f"{count} {noun}(s) cannot carry {asked}, {cause}. Test at least {ceil(needed / share.value):,} waves{loads}, "
        f"in one test or a campaign.{lower}"
    )


def _with_tail(whole: Quantile, peaks: Floats, seed: int) -> Quantile:
    """The bulk of a large sample fixes the law so tightly that the least misfit puts the truth outside its interval.

    So the interval also holds that of the highest values alone, and they give the value if they rule the bulk's out.
    """
    highest = max(min(_TAIL[1], peaks.size // 2), ceil(2 * (1 - whole.probability) * peaks.size))
    if peaks.size < 2 * _TAIL[0] or highest >= peaks.size or not (whole.value and whole.low and whole.high):
        return whole
    tail = tail_quantile(peaks, whole.probability, highest, seed)
    if not (tail.low and tail.high):
        return tail
    value = whole.value if tail.low <= whole.value <= tail.high else tail.value
    return Quantile(whole.probability, value, min(whole.low, tail.low), max(whole.high, tail.high))


def _share_margin(fit: WeibullFit, share: Share, request: Request) -> float:
    """In ln F, from the binomial scatter of the share, whose logarithm has the variance (1 − share) / loads."""
    more = share.value * np.exp(NORMAL_95 * sqrt((1 - share.value) / share.loads))
    return log(fit.quantile(request.probability_at(more)) / fit.quantile(request.probability_at(share.value)))


def _tests_margin(peaks: Floats, tests: Indices, probability: float) -> float:
    """In ln F, by the jackknife over whole tests, since the waves of one test share its errors."""
    groups = np.unique(tests, return_inverse=True)[1] % _MOST_GROUPS
    found = []
    for group in range(groups.max() + 1):
        try:
            found.append(log(weibull_quantile(probability, *estimate_weibull(peaks[groups != group]))))
        except InputError:
            continue
    if len(found) < 2:
        return 0.0
    return float(stdtrit(max(len(found), ENOUGH_TO_COMPARE) - 1, MIDDLE_95[1]) * np.std(found) * sqrt(len(found) - 1))
