"""What a fit reports. A value too large for a float is None."""

import math
import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, logarithmic, plain_text
from flumeloads.pipeline.common.origins import Budget, Defined, Derived
from flumeloads.pipeline.common.text import html_summary
from flumeloads.pipeline.statistics.spacings import RankedSample
from flumeloads.theory import weibull_cdf, weibull_quantile
from flumeloads.theory.arrays import Value
from flumeloads.theory.glossary import split_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT_VERSION = 1
DESIGN_PROBABILITY: Derived[float] = 0.996  # one impact in 250 is higher
WIDEST_INTERVAL: Defined[float] = 10.0  # its upper end over its lower, beyond which a quantile is no design value
MOST_POINTS: Budget[int] = 1500  # of a larger sample, mostly in its tails
_CURVE: Budget[tuple[float, int]] = (0.999, 200)  # the probability that the law is drawn up to, and its points
_WIDEST_VIEW: Budget[float] = 5.0  # times the largest value: an interval that reaches further is cut
_MARGIN: Budget[float] = 1.1  # at either side
_TICKS_PERCENT = (0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9)

_LONGEST_LABEL: Budget[int] = 60  # letters


@dataclass(frozen=True)
class Goodness:
    """For both, smaller is better."""

    anderson_darling: float
    """A², which weighs the tails most."""
    kolmogorov_smirnov: float
    """The largest difference between the fitted probability and the sample's."""


def goodness_of_fit(sample: RankedSample, probabilities: Floats) -> Goodness:
    """From the law's probability at each distinct value. Ties are spread out, so that rounding is no misfit."""
    count, rank = sample.count, np.arange(1, sample.count + 1)
    fitted = np.interp(rank, [0, *sample.ranks, count + 1], [0, *probabilities, 1]).clip(1e-15, 1 - 1e-15)
    return Goodness(
        anderson_darling=float(-count - np.mean((2 * rank - 1) * (np.log(fitted) + np.log1p(-fitted[::-1])))),
        kolmogorov_smirnov=float(np.abs(fitted - (rank - 0.5) / count).max() + 0.5 / count),
    )


@dataclass(frozen=True)
class Quantile:
    probability: float
    value: float | None
    low: float | None
    high: float | None
    """The 95 % interval."""
    for_design: bool = True
    """False where that interval is too wide, or the sample lacks the largest loads."""


@dataclass(frozen=True)
class Maximum:
    """The largest value in a storm of so many waves."""

    waves: int
    value: float | None
    """Its median: as likely to be passed as not."""
    low: float | None
    high: float | None
    """The 95 % interval of that median, not the scatter from storm to storm."""
    mean: float | None
    """None where the tail is too heavy to have a mean, as it is for every α under 1."""
    for_design: bool = True


def is_narrow(low: float | None, high: float | None) -> bool:
    """Whether an interval has both ends, and is narrow enough for a design."""
    return bool(low and high and high <= WIDEST_INTERVAL * low)


@dataclass(frozen=True)
class Alternative:
    distribution: str
    parameters: dict[str, float | None]
    goodness_of_fit: Goodness | None
    quantiles: dict[float, float | None]
    """By probability."""

    @property
    def label(self) -> str:
        return {"log_normal": "log-normal", "gev": "GEV"}[self.distribution]


@dataclass(frozen=True, repr=False)
class WeibullFit:
    """What `fit_weibull` gives: the law F(x) = 1 − exp{−[γ (ln x − β)]^α} of Klammer et al. (1996, eq. 24).

    Examples
    --------
    >>> import numpy as np
    >>> from flumeloads.pipeline import fit_weibull
    >>> fit = fit_weibull(np.exp(1 + np.random.default_rng(0).weibull(2, 200)), "synthetic")
    >>> round(fit.cdf(fit.quantile(0.99)), 6)
    0.99
    >>> fit.plot().get_ylabel()
    'Non-exceedance (%)'
    """

    variable: str
    count: int
    alpha: float
    beta: float
    gamma: float
    goodness_of_fit: Goodness
    quantiles: tuple[Quantile, ...]
    wave_count: int
    """The waves that gave the `count` values."""
    expected_maxima: tuple[Maximum, ...]
    alternatives: tuple[Alternative, ...]
    warnings: tuple[str, ...]

    values: Floats = field(default_factory=lambda: np.empty(0), compare=False)
    """The sample."""

    def cdf(self, x: ArrayLike) -> Value:
        """The probability that one value stays under `x`: a scalar or an array, in the sample's unit."""
        return weibull_cdf(x, self.alpha, self.beta, self.gamma)

    def quantile(self, p: ArrayLike) -> Value:
        """What one value stays under with the probability `p`, a scalar or an array; in the sample's unit."""
        return weibull_quantile(p, self.alpha, self.beta, self.gamma)

    def at(self, probability: float) -> Quantile:
        """One of `quantiles`."""
        return {each.probability: each for each in self.quantiles}[probability]

    def not_for_design(self) -> Self:
        return replace(
            self,
            quantiles=tuple(replace(each, for_design=False) for each in self.quantiles),
            expected_maxima=tuple(replace(each, for_design=False) for each in self.expected_maxima),
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the sample, the law and its intervals on Weibull paper, on `ax` or a new figure. Returns the axes."""
        from flumeloads.pipeline.common.axes import given_or_new
        from flumeloads.pipeline.common.fonts import lend_fonts
        from flumeloads.pipeline.statistics.result import draw_fit

        draw_fit(axes := given_or_new(ax), self.values, self.to_dict())
        axes.legend()
        lend_fonts(axes)
        return axes

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dictionaries, ready for strict JSON. The sample is left out."""
        fields = {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(self).items()}
        for law in fields["alternatives"]:
            law["quantiles"] = [{"probability": p, "value": value} for p, value in law["quantiles"].items()]
        del fields["values"]
        return {"format_version": FORMAT_VERSION, **fields}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any], values: Floats) -> Self:
        """The fit that `to_dict` described, with its sample."""
        laws = (
            Alternative(
                law["distribution"],
                law["parameters"],
                law["goodness_of_fit"] and Goodness(**law["goodness_of_fit"]),
                {each["probability"]: each["value"] for each in law["quantiles"]},
            )
            for law in stored["alternatives"]
        )
        return cls(
            **{name: stored[name] for name in ("variable", "count", "alpha", "beta", "gamma", "wave_count")},
            goodness_of_fit=Goodness(**stored["goodness_of_fit"]),
            quantiles=tuple(Quantile(**_judged(each)) for each in stored["quantiles"]),
            expected_maxima=tuple(Maximum(**_judged(each)) for each in stored["expected_maxima"]),
            alternatives=tuple(laws),
            warnings=tuple(stored["warnings"]),
            values=values,
        )

    def __repr__(self) -> str:
        law = f"α = {self.alpha:.4g}, β = {self.beta:.4g}, γ = {self.gamma:.4g}"
        return f"<WeibullFit of {self.count} values of {self.variable}: {law}>"

    def _repr_html_(self) -> str:
        rows = [
            (f"{q.probability:g}", *(f"{v:.4g}" if v else "–" for v in (q.value, q.low, q.high)))
            for q in self.quantiles
        ]
        return html_summary(repr(self)[1:-1], [("probability", "value", "95 % low", "95 % high"), *rows], self.warnings)


def _judged(stored: Mapping[str, Any]) -> dict[str, Any]:
    return {"for_design": is_narrow(stored["low"], stored["high"]), **stored}


def from_logarithm(logarithm: float) -> float | None:
    """The number with this logarithm, or None if it would overflow."""
    return math.exp(logarithm) if logarithm < math.log(sys.float_info.max) else None


def on_paper(probability: ArrayLike) -> Floats:
    """The ordinate of Weibull paper, ln(−ln(1 − P))."""
    return np.asarray(np.log(-np.log1p(-np.asarray(probability, float))))


def draw_fit(axes: Axes, values: Floats, fit: Mapping[str, Any], unit: float = 1.0) -> None:
    """`fit` is as in `summary.json` or `calibration.json`. The axis counts in `unit` times the values' own."""
    values = values / unit
    sample, edge = RankedSample.of(values).decimated(MOST_POINTS), _WIDEST_VIEW * values.max()
    places = on_paper(sample.ranks / (sample.count + 1))
    axes.plot(sample.values, places, ".", color=BLUE, label=f"Sample ({sample.count:,})")
    heights = np.linspace(places[0], max(places[-1], on_paper(_CURVE[0])), _CURVE[1])
    curve = weibull_quantile(-np.expm1(-np.exp(heights)), fit["alpha"], fit["beta"], fit["gamma"]) / unit
    axes.plot(np.minimum(curve, 2 * edge), heights, color=INK, label="Modified Weibull")
    widest = values.max()
    for place, quantile in enumerate(fit["quantiles"]):
        ends = [min((quantile[end] or np.inf) / unit, 2 * edge) for end in ("low", "high")]
        label = None if place else "95 % interval"
        axes.plot(ends, on_paper([quantile["probability"]] * 2), marker="|", color=GREY, label=label)
        widest = max(widest, ends[1])
    ticks = [tick for tick in _TICKS_PERCENT if on_paper(tick / 100) >= places[0]]
    axes.set_yticks(on_paper(np.divide(ticks, 100)), [f"{tick:g}" for tick in ticks])
    axes.set(xlim=(values.min() / _MARGIN, min(_MARGIN * widest, edge)), ylabel="Non-exceedance (%)")
    name, si_unit = split_unit(fit["variable"])
    axes.set_xlabel(plain_text(f"{name.replace('_', ' ')} ({si_unit})" if si_unit else fit["variable"], _LONGEST_LABEL))
    logarithmic(axes, "x")
