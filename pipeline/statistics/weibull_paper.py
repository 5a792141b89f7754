"""A sample and its fit on Weibull paper, where a two-parameter law would be a straight line."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, logarithmic, plain_text
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.statistics.spacings import RankedSample
from flumeloads.theory import weibull_quantile
from flumeloads.theory.glossary import split_unit

MOST_POINTS: Budget[int] = 1500  # of a larger sample, mostly in its tails
_CURVE: Budget[tuple[float, int]] = (0.999, 200)  # the probability that the law is drawn up to, and its points
_WIDEST_VIEW: Budget[float] = 5.0  # times the largest value: an interval that reaches further is cut
_MARGIN: Budget[float] = 1.1  # at either side
_TICKS_PERCENT = (0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9)

_LONGEST_LABEL: Budget[int] = 60  # letters


def on_paper(probability: ArrayLike) -> Floats:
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
