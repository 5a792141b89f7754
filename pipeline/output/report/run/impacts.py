"""The largest event, and how peak, rise time and impulse go together."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import INK, logarithmic
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, Section, TextTable, symbols
from flumeloads.pipeline.output.report.quantities import UNKNOWN, DisplayUnit, number
from flumeloads.pipeline.output.report.run.event_figure import event_chart
from flumeloads.pipeline.output.report.run.view import Run, mathematics
from flumeloads.pipeline.output.report.style import LOAD_STYLES, Sheet, legend, panels
from flumeloads.theory.impacts.breaker_types import chosen_coefficients
from flumeloads.theory.impacts.klammer import FORCE_CONSTANT, IMPULSIVE

RELATIVE_FORCE = r"$F_\mathrm{h{,}max}\,/\,(\rho g H_\mathrm{b}^2)$"
RISES = {
    "zero_crossing": "from the last upward zero crossing, or from rest, to the peak",
    "onset": "from the onset of the impulsive part to the peak",
    "half_peak": "as twice the time from half the peak to the peak",
}


def impacts_section(run: Run) -> Section:
    """The largest event, and the peaks against their rise times."""
    if not len(run.by_size):
        return Section("Impacts", [])
    row, reason = _shown_event(run)
    text = (
        f"An event is an impact where its peak is over {run.case.analysis.impact_limit:g} times its quasi-static "
        f"maximum, and pulsating up to {run.case.analysis.pulsating_limit:g} times. The rise time t_{{rFh}} is taken "
        f"{RISES[run.case.analysis.rise_time]}."
    )
    text += reason and f" {reason}, so the largest event is shown."
    rise = DisplayUnit.fitting("s", rise_s := run.column("chosen_rise_time_s")[row]).show(rise_s)
    caption = (
        f"The largest {'event' if reason else 'impact'}: event {row + 1}, {run.load_unit.show(run.peaks[row])} at "
        f"{run.time_text(run.events['peak_time_s'][row])} s{'' if rise == UNKNOWN else f', rising in {rise}'}. "
        "The equivalent triangle has the same peak and the same impulses."
    )
    if recovery := run.loads.recovery:
        caption += f" The force was recovered from the load cells' reading, up to {recovery.band_hz:.3g} Hz."
    caption += f" Flagged {run.flags(row)}." if run.flags(row) else ""
    chart = event_chart(run, row, "largest_impact", caption)
    return Section("Impacts", [Paragraph(symbols(text)), chart, *_rise_chart(run), *_measures(run)])


def _shown_event(run: Run) -> tuple[int, str]:
    """The largest impact; or the largest event, and the reason."""
    impacts, largest = run.by_size[run.column("impulsive")[run.by_size]], int(run.by_size[0])
    if run.from_swash:
        return largest, "SWASH does not resolve impacts"
    if not len(impacts):
        return largest, "This record has no impacts"
    if run.peaks[impacts[0]] < run.peaks[largest] / 2:
        return largest, "No impact reaches half of the largest load"
    return int(impacts[0]), ""


def _rise_chart(run: Run) -> list[Block]:
    events = run.events
    relative = bool(np.isfinite(events["relative_force"] + events["relative_rise_time"]).any())
    if relative:
        rise, peak = run.column("relative_rise_time"), run.column("relative_force")
        caption = "Relative force against relative rise time, with Klammer's curve, dotted where the rise is too slow "
        caption += f"for an impact. H_{{b}} is {run.summary['events']['breaker_height_source']}."
    else:
        rise, peak = run.rise_unit(events["chosen_rise_time_s"]), run.load_unit(run.peaks)
        caption = "Peak against rise time."
        if run.case.structure.kind == "wall" and not run.comparison.setting.unlike_a_wall:
            caption += " Klammer's relative form needs a force, a water depth and H_{b}, and this record lacks one."
    if not np.any((rise > 0) & (peak > 0)):
        return []
    return [Chart("force_against_rise_time", symbols(caption), partial(_draw_rises, run, rise, peak, relative), 3.9)]


def _draw_rises(run: Run, rise: Floats, peak: Floats, relative: bool, sheet: Sheet) -> None:
    (axes,) = panels(sheet, left_in=0.8, bottom_in=0.6)
    known = (rise > 0) & (peak > 0)
    for kind, rows in run.groups.items():
        if len(rows := rows[known[rows]]):
            size, edge = 5 if len(peak) < 100 else 4 if len(peak) < 300 else 2.8, 1 if kind == "excluded" else 0
            axes.plot(rise[rows], peak[rows], ls="none", ms=size, mew=edge, alpha=0.85, **LOAD_STYLES[kind])
    rises, peaks = (np.array([values[known].min() / 1.3, values[known].max() * 1.3]) for values in (rise, peak))
    if relative:
        rises[0] = min(rises[0], 0.5)
        factor = _draw_curves(axes, run, rises)
        peaks = np.array([min(peaks[0], factor / rises[1]), max(peaks[1], factor / rises[0])])
        axes.set_xlabel(r"Relative rise time $t_\mathrm{rFh}\,/\,\sqrt{d_\mathrm{b}/g}$ (–)")
        axes.set_ylabel(f"Relative force {RELATIVE_FORCE} (–)")
    else:
        axes.set_xlabel(run.rise_unit.label(f"Rise time {mathematics('t_{rFh}')}"))
        axes.set_ylabel(run.load_unit.label(f"Peak {run.load_name.lower()} {mathematics(run.symbols[1])}"))
    axes.set(xlim=rises, ylim=peaks)
    logarithmic(axes, "x")
    logarithmic(axes, "y")
    legend(sheet)


def _draw_curves(axes: Axes, run: Run, rises: Floats) -> float:
    """The design curve, and the case's own where it differs. Returns the larger of their factors."""
    setting, limit = run.comparison.setting, IMPULSIVE.high
    own = chosen_coefficients(setting.breaker_type, setting.coefficients.k, setting.coefficients.k_rfh)
    factors: list[float] = []
    for coefficients, name, dashes in ((chosen_coefficients(None, None, None), "22", "-"), (own, "21", "--")):
        k, k_rfh = (np.asarray(coefficients[key], float).item() for key in ("k", "k_rfh"))
        if (factor := FORCE_CONSTANT * k / k_rfh) not in factors:
            factors.append(factor)
            label = f"Klammer, eq. {name}: $k$ = {k:.2f}, {mathematics('k_{rFh}')} = {k_rfh:.2f}"
            fast, slow = np.array([rises[0], limit]), np.array([limit, max(limit, rises[1])])
            axes.plot(fast, factor / fast, dashes, color=INK, label=label)
            axes.plot(slow, factor / slow, ":", color=INK, linewidth=0.9)
    return max(factors)


def _measures(run: Run) -> list[Block]:
    events, units = run.events, run.measurement.units
    moment_unit = DisplayUnit.fitting(units.text("moment"), moments := events[f"peak_moment_{units.moment}"])
    pivot = "pivot" if run.loads.rule.source == "pressure_faces" and run.case.faces else "foot"
    measures = {
        run.load_unit.label(f"Peak {run.symbols[1]}"): run.load_unit(run.peaks),
        moment_unit.label(f"Peak moment about the {pivot}"): moment_unit(moments),
        run.rise_unit.label("Rise time t_{rFh}"): run.rise_unit(events["chosen_rise_time_s"]),
        run.impulse_unit.label("Rise impulse I_{rFh}"): run.impulse_unit(run.rise_impulses),
        "Impulse ratio I_{rFh} / I_{dFh}": run.column("impulse_ratio"),
        "Mass parameter k": np.where(run.column("load_type") == "impact", run.column("k"), np.nan),
        "Shape of the rise k_{rFh}": run.column("k_rfh"),
        "Shape of the fall k_{dFh}": run.column("k_dfh"),
    }
    groups = {kind: rows for kind, rows in reversed(run.groups.items()) if kind != "excluded"}
    header = ["Measure", *(f"{LOAD_STYLES[kind]['label']} ({len(rows):,})" for kind, rows in groups.items())]
    rows = [
        [symbols(name), *(_spread(values[rows]) for rows in groups.values())]
        for name, values in measures.items()
        if np.isfinite(values).any()
    ]
    return [TextTable(header, rows, "Medians, with the 10 % and 90 % values in brackets")]


def _spread(values: Floats) -> str:
    if not len(values := values[np.isfinite(values)]):
        return UNKNOWN
    low, median, high = (number(value) for value in np.quantile(values, (0.1, 0.5, 0.9)).tolist())
    return f"{median} ({low}\u00a0to\u00a0{high})" if len(values) >= 5 else median
