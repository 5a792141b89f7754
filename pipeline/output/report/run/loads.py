"""The load in time, and its events."""

from functools import partial
from operator import itemgetter
from typing import Any

from flumeloads.pipeline.output.report.page import Block, Chart, Folded, Paragraph, Section, TextTable, symbols
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, quantity
from flumeloads.pipeline.output.report.run.explorer import applied_corrections, explorer_controls
from flumeloads.pipeline.output.report.run.traces import broken_at_gaps, decimated
from flumeloads.pipeline.output.report.run.view import Run, mathematics, sentence
from flumeloads.pipeline.output.report.style import LOAD_STYLES, Sheet, legend, panels

_LARGEST_LISTED = 15
_BINS = 1200
_SOURCES = {
    "pressure_line": "The pressures are integrated up the line of sensors by the trapezoid rule, with the lowest "
    "sensor's held down to the foot and nothing above the highest.",
    "pressure_faces": "The pressures are integrated along each face, straight between its sensors.",
    "pressure_rings": "The pressures are integrated around each ring of sensors, and then up the pile.",
    "force_channels": "The force is the sum of the force channels.",
    "swash_layers": "SWASH's pressures are integrated over its moving layers.",
    "one_sensor": "Sensors at one height give no force, so the events are those of the pressure.",
}


def loads_section(run: Run) -> Section:
    """The history and its events, which the reader can browse and correct."""
    source, lowest = _SOURCES[run.loads.rule.source], quantity(_lowest(run), run.load_si_unit)
    text = f"{source} Loads are the excess over still water" + (f"; the lowest is {lowest}." if _lowest(run) else ".")
    caption = f"{run.load_name} history, with each event's peak. The line keeps the extremes of every short stretch."
    still: list[Block] = [Chart("force_history", caption, partial(draw_history, run), 2.9), _largest(run)]
    folded = Folded("The history as a figure" + ", and the largest events" * bool(len(run.by_size)), still)
    return Section("Loads", [explorer_controls(run), folded, Paragraph(text), _corrections(run)])


def _lowest(run: Run) -> float | None:
    lowest: float | None = run.summary["loads"][f"min_force_{run.measurement.units.force}"]
    return lowest


def draw_history(run: Run, sheet: Sheet, at_prototype: bool = False) -> None:
    """The load in time, with each event's peak marked by its type."""
    slower, larger = (run.to_prototype(column) if at_prototype else 1.0 for column in ("time_s", run.load_column))
    unit = DisplayUnit.fitting(run.load_si_unit, run.history[1] * larger).of_model(larger)
    name = f"Prototype {run.load_name.lower()}" if at_prototype else run.load_name
    (axes,) = panels(sheet)
    time_s, load = broken_at_gaps(*decimated(*run.history, _BINS), run.loads.timeline.gaps_s, _BINS // 10)
    axes.plot(time_s * slower, unit(load), color="#555", linewidth=0.5)
    size = 3.5 if len(run.peaks) < 300 else 2.2
    for kind, rows in run.groups.items():
        style = dict(LOAD_STYLES[kind])
        style["label"] += f" ({len(rows):,})"
        size_here = 5 if kind == "excluded" else size
        axes.plot(run.column("peak_time_s")[rows] * slower, unit(run.peaks[rows]), ls="none", ms=size_here, **style)
    axes.margins(x=0)
    axes.set_xlabel("Time $t$ (s)")
    axes.set_ylabel(unit.label(f"{name} {mathematics(run.symbols[0])}"))
    legend(sheet)


def _largest(run: Run) -> TextTable:
    header = ["Event", "Time (s)", "Type", run.load_unit.label(symbols(run.symbols[1]))]
    header += [run.rise_unit.label("Rise time"), run.impulse_unit.label("Rise impulse"), "Flags"]
    rows = [
        [
            row + 1,
            run.time_text(run.column("peak_time_s")[row]),
            LOAD_STYLES[run.kinds[row]]["label"],
            run.load_unit(run.peaks[row]),
            run.rise_unit(run.column("chosen_rise_time_s")[row]),
            run.impulse_unit(run.rise_impulses[row]),
            run.flags(row),
        ]
        for row in run.by_size[:_LARGEST_LISTED].tolist()
    ]
    return TextTable(header, rows, f"The largest of {counted(len(run.by_size), 'event')}; events.csv has them all")


def _corrections(run: Run) -> TextTable:
    rows = [
        [
            entry["event"],
            run.time_text(run.column("peak_time_s")[entry["event"] - 1]),
            run.load_unit(run.peaks[entry["event"] - 1]),
            _what_was_done(run, entry),
            entry["reason"],
        ]
        for entry in sorted(applied_corrections(run), key=itemgetter("event"))
    ]
    header = ["Event", "Time (s)", run.load_unit.label(symbols(run.symbols[1])), "Correction", "Reason"]
    return TextTable(header, rows, "Corrected by hand in this run")


def _what_was_done(run: Run, entry: dict[str, Any]) -> str:
    if entry["table"] != "correct":
        return "Added" if entry["table"] == "include" else "Excluded from the envelope, the fit and the comparison"
    changes = [f"type set to {entry['load_type'].replace('_', ' ')}"] if "load_type" in entry else []
    for point in ("start", "peak"):
        if (time_s := entry.get(f"{point}_time_s")) is not None:
            changes.append(f"{point} moved to {run.time_text(time_s)}\u00a0s")
    return sentence(", ".join(changes))
