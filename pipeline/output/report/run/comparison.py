"""Measured loads beside each theory."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import GREY, INK, logarithmic
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.comparison.pairing import Pairing
from flumeloads.pipeline.output.digest import which_events
from flumeloads.pipeline.output.report.page import Block, Chart, Facts, Heading, Paragraph, Section, TextTable
from flumeloads.pipeline.output.report.quantities import DisplayUnit, number, percent, quantity, quantity_name, unit_of
from flumeloads.pipeline.output.report.run.view import Run, sentence
from flumeloads.pipeline.output.report.style import Sheet, legend, method_line, method_name, panels
from flumeloads.theory import METHODS
from flumeloads.theory.methods import OF_IMPACTS


def comparison_section(run: Run) -> Section:
    """Each method's ratio as a figure and a table, and what it was compared with."""
    if not len(run.by_size):
        return Section("Comparison", [])
    rows, notes = to_rows(run.comparison.table), dict[str, str]()
    for row in rows:
        notes.setdefault(method_name(row["method"]), row["note"])
    by_note = {note: ", ".join(name for name in notes if notes[name] == note) for note in notes.values()}
    header = ["Method", "Quantity", "Events", "Heights (m)", "Measured", "Predicted", "Measured / predicted"]
    header += ["Uncut prediction", "In range"]
    lines = [
        [
            method_name(row["method"]),
            sentence(quantity_name(row["quantity"])),
            which_events(row),
            "" if np.isnan(row["z_to_m"]) else f"{number(row['z_from_m'])} to {number(row['z_to_m'])}",
            *(
                percent(row[key]) if row["statistic"] == "share" else quantity(row[key], unit_of(row["quantity"]))
                for key in ("measured", "predicted")
            ),
            row["ratio"],
            "" if np.isnan(row["z_to_m"]) else quantity(row["predicted_whole"], unit_of(row["quantity"])),
            row["in_range"],
        ]
        for row in rows
        if row["count"]
    ]
    caption = "Both numbers of a ratio cover the same heights, and both moments are about the lower one"
    blocks: list[Block] = [
        *_chart(run),
        TextTable(header, lines, caption),
        Heading("What each method was compared with"),
    ]
    blocks.append(Facts([(names, note) for note, names in by_note.items()]))
    return Section("Comparison", blocks if lines else [Paragraph(f"{names}. {n}") for n, names in by_note.items()])


def _pairs(pairing: Pairing) -> tuple[str, Floats, Floats]:
    """The first quantity that was measured, and its measured and predicted values where both are known."""
    name, measured = min(pairing.measured.items(), key=lambda item: bool(np.isnan(item[1]).all()))
    predicted = pairing.predicted(name)
    known = (measured > 0) & (predicted > 0)
    return name, measured[known], predicted[known]


def _chart(run: Run) -> list[Block]:
    loads = [p for p in run.comparison.pairings if p.prediction and "breaker_height_m" not in p.measured]
    if not (paired := [pairing for pairing in loads if len(_pairs(pairing)[1])]):
        return []
    caption = (
        "Measured against predicted peaks, event by event; above the diagonal, and to the right of 1, the theory is "
        "too low. In (b) the dot is the median, the bar holds half of the events and the line 90 % of them."
    )
    return [Chart("comparison", caption + run.range_note(p.method for p in paired), partial(_draw, run, paired), 3.5)]


def _draw(run: Run, pairings: list[Pairing], sheet: Sheet) -> None:
    left, right = panels(sheet, 2, gap_in=1.6, titled=True, width_ratios=(1.15, 1))
    if sheet.narrow and sheet.figure:
        sheet.figure.set_figheight(2 * max(2.4, 0.7 + 0.29 * len(pairings)))
    own = "Simulated" if run.measurement.site.simulated else "Measured"
    leading = [pairing for pairing in pairings if METHODS[pairing.method].leading] or pairings[:1]
    _draw_events(left, [pairing for pairing in leading if _pairs(pairing)[0] == _pairs(leading[0])[0]], own)
    for place, pairing in enumerate(pairings):
        _, measured, predicted = _pairs(pairing)
        levels, colour = np.quantile(measured / predicted, (0.05, 0.25, 0.5, 0.75, 0.95)), method_line(pairing.method)
        right.plot(levels[[0, 4]], [place] * 2, color=colour["color"], linewidth=1)
        right.plot(levels[[1, 3]], [place] * 2, color=colour["color"], linewidth=6, solid_capstyle="butt")
        right.plot(levels[2], place, "o", color=INK, markerfacecolor="white", markersize=4.5)
    right.axvline(1, color=GREY, linewidth=0.8, zorder=1)
    right.set_yticks(range(len(pairings)), [_label(run, pairing) for pairing in pairings], fontsize=7)
    lowest, highest = right.dataLim.intervalx
    right.set(xlim=(min(lowest, 1) / 1.15, max(highest, 1) * 1.15), ylim=(len(pairings) - 0.5, -0.5))
    logarithmic(right, "x")
    right.set(title="(b) Every method", xlabel=f"{own} / predicted (–)")
    legend(sheet)


def _label(run: Run, pairing: Pairing) -> str:
    return f"{run.method_style(pairing.method)['label']}\n{len(_pairs(pairing)[1]):,} {pairing.events}"


def _draw_events(axes: Axes, pairings: list[Pairing], own: str) -> None:
    name = _pairs(pairings[0])[0]
    values = np.concatenate([part for pairing in pairings for part in _pairs(pairing)[1:]])
    unit, what = DisplayUnit.fitting(unit_of(name), values), quantity_name(name)
    for pairing in pairings:
        _, measured, predicted = _pairs(pairing)
        style = method_line(pairing.method)
        style["linestyle"] = "none"
        marker = "^" if METHODS[pairing.method].compared in OF_IMPACTS else "o"
        axes.plot(unit(predicted), unit(measured), marker=marker, ms=3.5, mew=0, alpha=0.75, **style)
    ends = unit([values.min() / 1.2, values.max() * 1.2])
    axes.plot(ends, ends, color=GREY, linewidth=0.8, zorder=1, label="Equal")
    axes.set(xlim=ends, ylim=ends, title="(a) Each event")
    axes.set(xlabel=unit.label(f"Predicted {what}"), ylabel=unit.label(f"{own} {what}"))
    logarithmic(axes, "x")
    logarithmic(axes, "y")
