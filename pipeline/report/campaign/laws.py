"""Klammer's figures 6, 8 and 9, for the pooled impacts."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from flumeloads.pipeline.campaign.study import Study
from flumeloads.pipeline.report.campaign.coefficients import interval_text, quantity_name
from flumeloads.pipeline.report.campaign.points import plot_points
from flumeloads.pipeline.report.page import Block, Chart, Section, TextTable
from flumeloads.pipeline.report.quantities import Unit, number, percent, unit_of
from flumeloads.pipeline.report.style import BLUE, GREY, INK, VERMILION, legend, logarithmic, panels
from flumeloads.pipeline.statistics.sample import RankedSample
from flumeloads.pipeline.tables import Floats, Table
from flumeloads.theory import DESIGN_COEFFICIENTS, triangle_duration, weibull_quantile
from flumeloads.theory.impacts.klammer import FORCE_CONSTANT

_RELATIVE_FORCE = r"Relative force $F_{h,max}\,/\,\rho g H_b^2$ (–)"
_TICKS_PERCENT = (0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9)


def laws_section(study: Study) -> Section:
    calibration, evidence = study.calibration, study.evidence
    alike = evidence.defining(calibration["rise_time"])
    blocks: list[Block] = []
    if law := calibration["force_law"]:
        events = evidence.known(alike, "relative_rise_time", "relative_force")
        caption = f"Relative force against relative rise time ({calibration['rise_time'].replace('_', ' ')})."
        blocks.append(Chart("force_law", caption, partial(_draw_force, events, law)))
    if law := calibration["duration_law"]:
        events = evidence.known(alike, "triangle_rise_time_s", "triangle_duration_s")
        caption = "Duration against rise time of the equivalent triangle. Eq. 23 is at the scale of the large flume."
        caption += "" if law["determined"] else " The fitted curve holds only among these rise times."
        blocks.append(Chart("duration_law", caption, partial(_draw_duration, events, law), 3.2))
    if fit := calibration["weibull"]:
        values = evidence.known(np.ones(len(evidence.tests), bool), fit["variable"])[fit["variable"]]
        parameters = f"α = {number(fit['alpha'])}, β = {number(fit['beta'])}, γ = {number(fit['gamma'])}"
        caption = f"The pooled modified Weibull: {parameters}."
        rows = [[percent(q["probability"], 1), q["value"], interval_text(q)] for q in fit["quantiles"]]
        name = Unit(unit_of(fit["variable"])).label(quantity_name(fit["variable"]).capitalize())
        blocks.append(Chart("weibull", caption, partial(_draw_weibull, values[values > 0], fit)))
        blocks.append(TextTable(["Non-exceedance", name, "95 % interval"], rows))
    return Section("Pooled laws", blocks)


def _draw_force(events: Table, law: dict[str, Any], figure: Figure) -> None:
    (axes,) = panels(figure)
    positive = (events["relative_rise_time"] > 0) & (events["relative_force"] > 0)
    rise = events["relative_rise_time"][positive]
    plot_points(axes, rise, events["relative_force"][positive], BLUE, "Impacts")
    ends = np.array([rise.min(), rise.max()])
    for name, dashes in (("best_fit", "-"), ("envelope", "--")):
        size, exponent = (law[name][part]["value"] for part in ("coefficient", "exponent"))
        label = f"{name.replace('_', ' ').capitalize()}: ${size:.3g}\\,x^{{{exponent:.2f}}}$"
        axes.plot(ends, size * ends**exponent, dashes, color=INK, label=label)
    published = FORCE_CONSTANT * DESIGN_COEFFICIENTS.k / DESIGN_COEFFICIENTS.k_rfh
    axes.plot(ends, published / ends, "-.", color=VERMILION, label="Klammer's eq. 22")
    axes.set(xlabel=r"Relative rise time $x = t_{rFh}\,/\,\sqrt{d_b/g}$ (–)", ylabel=_RELATIVE_FORCE)
    logarithmic(axes, "x")
    logarithmic(axes, "y")
    legend(figure)


def _draw_duration(events: Table, law: dict[str, Any], figure: Figure) -> None:
    (axes,) = panels(figure)
    rise_s = events["triangle_rise_time_s"]
    plot_points(axes, rise_s, events["triangle_duration_s"], BLUE, "Impacts")
    times_s = np.linspace(rise_s[rise_s > 0].min(), rise_s.max(), 100)
    fall_s = -law["amplitude_s"]["value"] * np.expm1(-law["rate_per_s"]["value"] * times_s)
    axes.plot(times_s, times_s + fall_s, color=INK, label="Fitted")
    axes.plot(times_s, triangle_duration(times_s), "-.", color=VERMILION, label="Klammer's eq. 23")
    axes.set(xlabel="Rise time $t_r$ (s)", ylabel="Duration $t_d$ (s)", xlim=(0, None), ylim=(0, None))
    legend(figure)


def _paper(probability: ArrayLike) -> Floats:
    return np.asarray(np.log(-np.log1p(-np.asarray(probability, float))))


def _draw_weibull(values: Floats, fit: dict[str, Any], figure: Figure) -> None:
    (axes,) = panels(figure)
    sample, edge = RankedSample.of(values).thinned(1500), 5 * values.max()
    places = _paper(sample.ranks / (sample.count + 1))
    plot_points(axes, sample.values, places, BLUE, f"Events ({sample.count:,})")
    heights = np.linspace(places[0], max(places[-1], _paper(0.999)), 200)
    curve = weibull_quantile(-np.expm1(-np.exp(heights)), fit["alpha"], fit["beta"], fit["gamma"])
    axes.plot(np.minimum(curve, 2 * edge), heights, color=INK, label="Modified Weibull")
    widest = values.max()
    for quantile in fit["quantiles"]:
        ends = [min(quantile[end] or np.inf, 2 * edge) for end in ("low", "high")]
        axes.plot(ends, _paper([quantile["probability"]] * 2), marker="|", color=GREY, label="95 % interval")
        widest = max(widest, ends[1])
    ticks = [tick for tick in _TICKS_PERCENT if _paper(tick / 100) >= places[0]]
    axes.set_yticks(_paper(np.divide(ticks, 100)), [f"{tick:g}" for tick in ticks])
    unit = unit_of(fit["variable"])
    name = f"{quantity_name(fit['variable']).capitalize()} ({unit})" if unit else _RELATIVE_FORCE
    axes.set(xlim=(values.min() / 1.1, min(1.1 * widest, edge)), xlabel=name, ylabel="Non-exceedance (%)")
    logarithmic(axes, "x")
    legend(figure)
