"""Fitting Klammer's modified Weibull, a three-parameter Weibull on ln x, by maximum product of spacings.

Only β is bounded. α has no cap: with β at its bound, α is the larger the further the lowest values trail the rest.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from numbers import Integral, Real
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.statistics.result import (
    Alternative,
    Maximum,
    Quantile,
    WeibullFit,
    from_logarithm,
    goodness_of_fit,
    is_narrow,
)
from flumeloads.pipeline.statistics.spacings import (
    LARGEST_EXPONENT,
    BoundedLaw,
    PlausibleLaws,
    RankedSample,
    fit_bounded,
)
from flumeloads.theory import weibull_cdf, weibull_quantile
from flumeloads.theory.arrays import Value
from flumeloads.theory.errors import InputError

MINIMUM_COUNT: Studied[int] = 10  # values for a fit: over three for each parameter
PROBABILITIES = (0.5, 0.9, 0.95, 0.98, 0.99, 0.996, 0.999)
STORM_WAVES = (100, 1000, 3000)
_MINIMUM_LEVELS: Derived[int] = 3  # different values, one for each parameter
_FARTHEST_BOUND: Studied[float] = 40.0  # β lies at most so many standard deviations under the sample
_DIGITS: Budget[int] = 10  # logarithms that agree so far differ only by the rounding of earlier arithmetic
_MOST_WAVES: Budget[float] = 1e12  # beyond it, one wave's chance is lost in rounding
_LOG_HAZARDS: Budget[tuple[int, int, int]] = (-25, 6, 3000)  # the range and the points of the quadrature
_TAIL_LEFT: Budget[float] = 10.0  # the integrand must have fallen by e to this power at the end of that range
_GUMBEL_BOUND: Derived[float] = 1000.0  # in standard deviations: the shape is then 1e-3, and the law Gumbel's
POOR_FIT: Studied[float] = 1.0  # an A² that true modified Weibull samples seldom pass: benchmarks/quantile_coverage.py
_ALIKE: Studied[float] = 0.95  # the least value over the largest, in regular waves
EXTRAPOLATION = "that is extrapolation."


def fit_weibull(
    values: ArrayLike,
    variable: str = "value",
    *,
    wave_count: int | None = None,
    probabilities: float | Sequence[float] = PROBABILITIES,
    storm_waves: int | Sequence[int] = STORM_WAVES,
    seed: int | None = 0,
) -> WeibullFit:
    """Fit the modified Weibull, F(x) = 1 − exp{−[γ (ln x − β)]^α}, to a sample of peaks.

    Parameters
    ----------
    values
        Positive peaks, in any one unit; β and the quantiles are in that unit. NaN is left out, with a warning.
    variable
        Their name, for messages and figures.
    wave_count
        The number of waves that gave the values, where not every wave gave one. Only the storms' maxima use it.
    probabilities
        One or more probabilities of non-exceedance, whose quantiles get 95 % intervals.
    storm_waves
        One or more numbers of waves, whose largest value is wanted.
    seed
        The same seed gives the same intervals. With None they are drawn afresh.

    Returns
    -------
    WeibullFit
        Its `warnings` say what a designer must know of it.

    References
    ----------
    Klammer et al. (1996, eq. 24). The estimator is the maximum product of spacings.

    Examples
    --------
    A synthetic sample of the law with α = 2, β = 1 and γ = 1.5, whose median is 4.74:

    >>> import numpy as np
    >>> peaks = np.exp(1 + np.random.default_rng(0).weibull(2, 2000) / 1.5)
    >>> round(fit_weibull(peaks, probabilities=0.99).quantile(0.5), 1)
    4.7
    """
    peaks, missing = _checked(values, variable)
    wave_count = peaks.size if wave_count is None else wave_count
    probabilities, storm_waves = np.unique(probabilities).tolist(), np.unique(storm_waves).tolist()
    _check_options(peaks.size, wave_count, probabilities, storm_waves, seed)
    logarithms = np.log(peaks)
    sample, law = _fit(logarithms, variable)
    alpha, beta, gamma = _parameters(sample, law)
    plausible = PlausibleLaws(sample, _FARTHEST_BOUND, seed)

    def quantile(probability: float) -> Quantile:
        return _quantile(probability, weibull_quantile(probability, alpha, beta, gamma), plausible)

    def maximum(waves: int) -> Maximum:
        share = peaks.size / wave_count
        probability = median_probability(waves, share)
        own = quantile(probability) if probability > 0 else Quantile(0.0, None, None, None, False)
        mean = mean_maximum(waves, share, alpha, beta, gamma)
        return Maximum(int(waves), own.value, own.low, own.high, mean, own.for_design)

    fit = WeibullFit(
        variable=variable,
        count=peaks.size,
        alpha=alpha,
        beta=beta,
        gamma=gamma,
        goodness_of_fit=goodness_of_fit(sample, np.asarray(weibull_cdf(np.exp(sample.values), alpha, beta, gamma))),
        quantiles=tuple(map(quantile, probabilities)),
        wave_count=int(wave_count),
        expected_maxima=tuple(maximum(waves) for waves in storm_waves),
        alternatives=(fit_log_normal(logarithms, probabilities), fit_gev(logarithms, probabilities)),
        warnings=(),
        values=peaks,
    )
    left_out = [f"{variable}: {missing} of {missing + peaks.size} values are missing, and left out."] if missing else []
    return replace(fit, warnings=(*left_out, *caveats(fit, peaks, law.unbounded)))


def estimate_weibull(values: ArrayLike) -> tuple[float, float, float]:
    """Only α, β and γ, the same as `fit_weibull`'s: for resampling."""
    return _parameters(*_fit(np.log(_checked(values, "value")[0]), "value"))


def _quantile(probability: float, best: Value, plausible: PlausibleLaws) -> Quantile:
    """A heavy tail can overflow."""
    with np.errstate(over="ignore"):
        least, most = np.exp(plausible.interval(probability))
    value, low, high = (float(x) if x < np.inf else None for x in (best, min(least, best), max(most, best)))
    return Quantile(probability, value, low, high, is_narrow(low, high))


def _fit(logarithms: Floats, variable: str) -> tuple[RankedSample, BoundedLaw]:
    lowest = logarithms.min()
    sample = RankedSample.of(lowest + (logarithms - lowest).round(_DIGITS))
    if sample.values.size < _MINIMUM_LEVELS:
        state = "are all equal" if sample.values.size == 1 else "take only two different values"
        raise InputError(
            f"{variable}: the {sample.count} values {state}, so they have no distribution to fit. "
            "Check that they are the peaks, with all their digits."
        )
    return sample, fit_bounded(sample.decimated(), _FARTHEST_BOUND)


def _parameters(sample: RankedSample, law: BoundedLaw) -> tuple[float, float, float]:
    return law.shape, float(sample.values[0] - law.gap), 1 / law.scale


def _checked(values: ArrayLike, variable: str) -> tuple[Floats, int]:
    """The values that are present, and how many are missing."""
    try:
        given: Floats = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{variable}: the values must be one list of numbers ({error}).") from None
    if sum(length > 1 for length in given.shape) > 1:
        raise InputError(f"{variable}: the values have the shape {given.shape}. Give one column of peaks.")
    given = given.ravel()
    if (wrong := np.flatnonzero((given <= 0) | np.isinf(given))).size:
        raise InputError(
            f"{variable}: the fit works on logarithms, so every peak must be finite and above zero, but {wrong.size} "
            f"of {given.size} are not; the first is value number {wrong[0] + 1}, {given[wrong[0]]:g}. "
            "Leave those out, or give magnitudes for negative peaks."
        )
    peaks = given[~np.isnan(given)]
    if peaks.size < MINIMUM_COUNT:
        raise InputError(
            f"{variable}: {peaks.size} values are too few for three parameters. The fit needs at least "
            f"{MINIMUM_COUNT}: use a longer record, or pool several tests."
        )
    return peaks, given.size - peaks.size


def _check_options(
    count: int, wave_count: int, probabilities: Sequence[float], storm_waves: Sequence[int], seed: int | None
) -> None:
    if not all(isinstance(number, Real) for number in (wave_count, *probabilities, *storm_waves)):
        raise InputError("wave_count, probabilities and storm_waves must be numbers, such as 1000 or 0.99.")
    if not count <= wave_count <= _MOST_WAVES:
        raise InputError(
            f"{wave_count} waves cannot have given {count} peaks. Give the number of all the test's waves."
        )
    if not len(probabilities) or not all(0 < probability < 1 for probability in probabilities):
        raise InputError(f"Each probability must lie between 0 and 1, such as 0.996; given: {list(probabilities)}.")
    if not all(1 <= waves <= _MOST_WAVES for waves in storm_waves):
        raise InputError(f"A storm must hold from 1 to 10¹² waves; given: {list(storm_waves)}.")
    if seed is not None and not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"The seed must not be negative, and must be a whole number or None; given: {seed!r}.")


def median_probability(waves: int, share: float) -> float:
    """The quantile at which [1 − share (1 − F)]^N = ½. Not above zero where most such storms hold no value."""
    return 1 + math.expm1(-math.log(2) / waves) / share


def mean_maximum(waves: int, share: float, alpha: float, beta: float, gamma: float) -> float | None:
    """Of the largest value in N waves, by quadrature over the hazard H = −ln(1 − F). A storm without one gives zero."""
    if alpha < 1:
        return None
    log_hazard, step = np.linspace(*_LOG_HAZARDS, retstep=True)
    hazard = np.exp(log_hazard)
    log_density = math.log(waves * share) + log_hazard - hazard + (waves - 1) * np.log1p(-share * np.exp(-hazard))
    terms = beta + hazard ** (1 / alpha) / gamma + log_density
    if terms[-1] > terms.max() - _TAIL_LEFT:
        return None
    return from_logarithm(float(logsumexp(terms, b=step)))


def fit_log_normal(logarithms: Floats, probabilities: Sequence[float]) -> Alternative:
    law, sample = NormalDist(float(logarithms.mean()), float(logarithms.std(ddof=1))), RankedSample.of(logarithms)
    return Alternative(
        distribution="log_normal",
        parameters={"mu": law.mean, "sigma": law.stdev},
        goodness_of_fit=goodness_of_fit(sample, np.array([law.cdf(value) for value in sample.values.tolist()])),
        quantiles={probability: from_logarithm(law.inv_cdf(probability)) for probability in probabilities},
    )


def fit_gev(logarithms: Floats, probabilities: Sequence[float]) -> Alternative:
    """The generalised extreme value law of the values themselves. A positive shape is a heavy upper tail."""
    unit = float(logarithms.max())
    sample = RankedSample.of(np.exp(np.maximum(logarithms - unit, -LARGEST_EXPONENT)))
    if sample.values.size < 3:
        return Alternative("gev", {}, None, dict.fromkeys(probabilities))
    kept = sample.decimated()
    heavy, capped = fit_bounded(kept, _GUMBEL_BOUND, inverse=True), fit_bounded(kept.negated(), _GUMBEL_BOUND)
    law, side, nearest = (heavy, 1, kept.values[0]) if heavy.score > capped.score else (capped, -1, kept.values[-1])

    def value(distance: float) -> float | None:
        result = float(nearest + side * (distance - law.gap))
        size = from_logarithm(unit + np.log(abs(result))) if result else 0.0
        return None if size is None else float(np.copysign(size, result))

    log_hazard = -side * law.shape * np.log((side * (sample.values - nearest) + law.gap) / law.scale)
    return Alternative(
        distribution="gev",
        parameters={
            "location": value(law.scale),
            "scale": from_logarithm(unit + np.log(law.scale / law.shape)),
            "shape": side / law.shape,
        },
        goodness_of_fit=goodness_of_fit(sample, np.exp(-np.exp(np.minimum(log_hazard, LARGEST_EXPONENT)))),
        quantiles={
            p: value(law.scale * np.exp(min(-side * np.log(-np.log(p)) / law.shape, 3 * LARGEST_EXPONENT)))
            for p in probabilities
        },
    )


def caveats(fit: WeibullFit, values: Floats, unbounded: bool) -> Iterator[str]:
    """What a reader of a fit must know before designing with it."""
    levels, repeats = np.unique(values, return_counts=True)
    if levels.size < min(MINIMUM_COUNT, fit.count / 2):
        yield f"The sample takes only {levels.size} different values, so its rounding shapes the fit. Give more digits."
    elif repeats[-1] > max(2, 2 * repeats[-4:-1].max()):
        yield (
            f"The largest value, {levels[-1]:.6g}, occurs {repeats[-1]} times. "
            "If a sensor clipped there, the upper quantiles are too low."
        )
    if levels[0] > _ALIKE * levels[-1]:
        yield (
            f"All values lie within {100 * (1 - _ALIKE):.0f} % of each other, as in regular waves. "
            "The fit describes that scatter and says nothing of an irregular sea."
        )
    if unbounded:
        yield (
            f"The shape α ran to its bound ({fit.alpha:.0f}), as the sample shows no lower limit. "
            "The quantiles hold, but α, β and γ have no meaning one by one."
        )
    if fit.alpha < 1:
        yield (
            f"With α = {fit.alpha:.2f}, under 1, the tail is heavier than any power law: "
            "quantiles beyond the sample grow very fast, and the maximum has no mean."
        )
    if fit.goodness_of_fit.anderson_darling > POOR_FIT:
        yield (
            f"The sample departs from the modified Weibull (Anderson–Darling A² = "
            f"{fit.goodness_of_fit.anderson_darling:.2f}, above {POOR_FIT:g}), which the intervals do not allow for. "
            "It may mix kinds of load, such as impacts and pulsating waves."
        )
    if beyond := [f"{q.probability:g}" for q in fit.quantiles if (1 - q.probability) * (fit.count + 1) < 1]:
        yield f"A sample of {fit.count} does not reach the probability {', '.join(beyond)}: {EXTRAPOLATION}"
    top = max(fit.quantiles, key=lambda quantile: quantile.probability)
    for law in fit.alternatives:
        other, goodness = law.quantiles[top.probability], law.goodness_of_fit
        fits_as_well = goodness and goodness.anderson_darling <= max(POOR_FIT, fit.goodness_of_fit.anderson_darling)
        if fits_as_well and other and top.value and top.high and other > top.high:
            yield (
                f"The {law.label} law also fits, and puts the {top.probability:g} quantile {other / top.value:,.2f} "
                "times as high as the Weibull does, above its interval."
            )
