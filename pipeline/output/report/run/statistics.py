"""The modified Weibull, and the design values that follow from it."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, INK, VERMILION, logarithmic
from flumeloads.pipeline.output.report.page import (
    Beside,
    Block,
    Chart,
    Paragraph,
    Section,
    TextTable,
    Warnings,
    symbols,
)
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, number, unit_of
from flumeloads.pipeline.output.report.run.impacts import RELATIVE_FORCE
from flumeloads.pipeline.output.report.run.view import Run, mathematics, sentence
from flumeloads.pipeline.output.report.style import Sheet, legend, panels
from flumeloads.pipeline.statistics.result import MOST_POINTS, WeibullFit, on_paper
from flumeloads.pipeline.statistics.spacings import RankedSample

_TICKS_PERCENT = (50, 90, 99, 10, 1, 0.1, 0.01, 99.99, 20, 5, 75, 2)
"""Those named first win where there is no room for all."""
_NO_DESIGN_VALUE = "; no design value"
_WIDEST_VIEW = 20
"""Times the largest value. An interval that reaches further is cut, so that the sample stays legible."""


def fitted_variable(run: Run, fit: WeibullFit) -> tuple[str, str, DisplayUnit]:
    """Its name, its symbol and its unit."""
    if fit.variable == "relative_force":
        return "Relative force", "F_{h,max}/ρgH_{b}²", DisplayUnit("")
    return f"Peak {run.load_name.lower()}", run.symbols[1], run.load_unit if unit_of(fit.variable) else DisplayUnit("")


def fitted_noun(run: Run) -> str:
    """What the fit is of: "impact" or "event"."""
    return "impact" if run.column("impulsive")[run.measurement.peaks.used].all() else "event"


def interval(unit: DisplayUnit, low: float | None, high: float | None) -> str:
    """An interval's ends in that unit, of which the upper may be unbounded."""
    return f"{number(low and low / unit.size)} to {number(high / unit.size) if high else 'no bound'}"


def statistics_section(run: Run) -> Section:
    """The fitted distribution and its quantiles."""
    if (fit := run.measurement.weibull) is None:
        return Section("Statistics", [])
    name, _, unit = fitted_variable(run, fit)
    sample = counted(fit.count, fitted_noun(run))
    measured_in = f", with x in {si_unit}" if (si_unit := unit_of(fit.variable)) else ""
    law = (
        "Klammer's modified Weibull, F(x) = 1 − exp{−[γ (ln x − β)]^{α}}, is fitted to the "
        f"{name.lower()} of {sample}{measured_in}, by the maximum product of spacings: "
        f"α = {number(fit.alpha, 4)}, β = {number(fit.beta, 4)}, γ = {number(fit.gamma, 4)}."
    )
    caption = (
        f"{name} of {sample}, the i-th smallest of n at i / (n + 1). "
        "Beyond the largest value the fit is an extrapolation, and dashed. An interval with no end mark runs on."
    )
    blocks: list[Block] = [
        Paragraph(symbols(law)),
        Chart("weibull", caption, partial(_draw, run, fit), 3.5),
        Beside([[_quantiles(fit, name, unit)], [_maxima(fit, name, unit), _goodness(fit)]]),
        Warnings(fit.warnings, "Limits of this fit"),
    ]
    return Section("Statistics", blocks)


def _quantiles(fit: WeibullFit, name: str, unit: DisplayUnit) -> TextTable:
    header = ["Not exceeded by", "Modified Weibull", "95 % interval", *(sentence(a.label) for a in fit.alternatives)]
    rows = [
        [
            f"{100 * quantile.probability:g} %",
            quantile.value and quantile.value / unit.size,
            interval(unit, quantile.low, quantile.high) + _NO_DESIGN_VALUE * (not quantile.for_design),
            *((value := law.quantiles.get(quantile.probability)) and value / unit.size for law in fit.alternatives),
        ]
        for quantile in fit.quantiles
    ]
    return TextTable(header, rows, unit.label(f"Quantiles of the {name.lower()}"))


def _maxima(fit: WeibullFit, name: str, unit: DisplayUnit) -> TextTable:
    rows = [
        [
            storm.waves,
            storm.value and storm.value / unit.size,
            interval(unit, storm.low, storm.high) + _NO_DESIGN_VALUE * (not storm.for_design),
        ]
        for storm in fit.expected_maxima
    ]
    header = ["Waves in the storm", "Median", "95 % interval of the median"]
    return TextTable(header, rows, unit.label(f"The largest {name.lower()} in a storm"))


def _goodness(fit: WeibullFit) -> TextTable:
    laws = {"Modified Weibull": fit.goodness_of_fit} | {sentence(a.label): a.goodness_of_fit for a in fit.alternatives}
    rows = [[name, own.anderson_darling, own.kolmogorov_smirnov] for name, own in laws.items() if own]
    return TextTable(["Law", "Anderson–Darling", "Kolmogorov–Smirnov"], rows, "Misfit: smaller is better")


def _draw(run: Run, fit: WeibullFit, sheet: Sheet) -> None:
    paper, tail = panels(sheet, 2, gap_in=0.85, bottom_in=0.55, titled=True)
    name, symbol, unit = fitted_variable(run, fit)
    sample = RankedSample.of(fit.values).decimated(MOST_POINTS)
    below, edge = sample.ranks / (sample.count + 1), _WIDEST_VIEW * sample.values[-1]
    first, last = 0.6 * below[0], max(0.9993, 1 - 0.6 / (sample.count + 1))

    def fitted(low: float, high: float) -> tuple[Floats, Floats]:
        probability = -np.expm1(-np.exp(np.linspace(on_paper(low), on_paper(high), 150)))
        return unit(np.minimum(fit.quantile(probability), 10 * edge)), probability

    label = f"{sentence(fitted_noun(run))}s ({fit.count:,})"
    for axes, height in ((paper, on_paper), (tail, _exceedance_percent)):
        axes.plot(unit(sample.values), height(below), "o", color=BLUE, ms=3.5, mew=0, label=label)
        for ends, dashes, law in (((first, below[-1]), "-", "Modified Weibull"), ((below[-1], last), "--", "")):
            values, probability = fitted(*ends)
            axes.plot(values, height(probability), dashes, color=INK, linewidth=1.1, label=law)
        axes.set_xlabel(unit.label(f"{name} {mathematics(symbol)}") if unit.text else f"{name} {RELATIVE_FORCE} (–)")
    reached = [sample.values[-1], np.median(fit.values)]
    for quantile in fit.quantiles:
        values = np.array([min(x or np.inf, 10 * edge) for x in (quantile.low, quantile.value, quantile.high)])
        heights, label = _exceedance_percent([quantile.probability] * 3), "Quantile, with its 95 % interval"
        tail.plot(unit(values), heights, "|-", color=VERMILION, ms=5, linewidth=1, label=label)
        reached += values.tolist()
    top = 1 - 0.4 * (1 - below[-1])
    ticks, spacing = list[float](), np.ptp(on_paper([first, top])) / 18
    for tick in _TICKS_PERCENT:
        if first <= tick / 100 <= top and all(
            abs(on_paper(tick / 100) - on_paper(own / 100)) > spacing for own in ticks
        ):
            ticks.append(tick)
    paper.set_yticks(on_paper(np.divide(ticks, 100)), [f"{tick:g}" for tick in ticks])
    paper.set(xlim=unit(sample.values[[0, -1]] * (0.88, 1.2)), ylim=on_paper([first, top]))
    paper.set(title="(a) On Weibull paper", ylabel="Non-exceedance (%)")
    tail.set(xlim=unit([0.9 * min(reached), min(1.1 * max(reached), edge)]), ylim=(100 * (1 - last), 70))
    tail.set(title="(b) The upper tail", ylabel="Exceedance (%)")
    logarithmic(paper, "x")
    logarithmic(tail, "x")
    logarithmic(tail, "y")
    legend(sheet)


def _exceedance_percent(probability: ArrayLike) -> Floats:
    return np.asarray(100 * (1 - np.asarray(probability, float)))
