"""The extremes of pressure at each height, beside the theories' diagrams."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import GREY, INK
from flumeloads.pipeline.loads.events.sensors import front_line
from flumeloads.pipeline.output.report.page import Block, Chart, Folded, Section, TextTable
from flumeloads.pipeline.output.report.quantities import DisplayUnit
from flumeloads.pipeline.output.report.run.faces import face_envelope_chart
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import Sheet, legend, panel_legends, panels
from flumeloads.theory import METHODS, Diagram
from flumeloads.theory.methods import OF_IMPACTS, Compared

_COLUMNS = {
    "min_pa": "Lowest",
    "max_pa": "Highest",
    "quasi_static_max_pa": "Quasi-static",
    "non_impact_max_pa": "Non-impact",
    "impact_max_pa": "Impact",
}
_MEASURED: dict[str, dict[str, Any]] = {
    "max_pa": {"label": "Highest", "color": INK, "marker": "o", "zorder": 3},
    "non_impact_max_pa": {"label": "Highest, non-impact", "color": INK, "marker": "o", "zorder": 3},
    "impact_max_pa": {"label": "Highest, impacts", "color": INK, "marker": "^"},
    "min_pa": {"label": "Lowest", "color": GREY, "marker": "v", "markerfacecolor": "white"},
    "quasi_static_max_pa": {"label": "Highest quasi-static", "color": GREY, "marker": "s", "markerfacecolor": "white"},
    "compared": {"label": "Highest, compared", "color": INK, "marker": "x", "zorder": 3},
    "at_peak": {"label": "At the largest force", "color": GREY, "marker": "D"},
}
_ALONG_A_FACE = ("max_pa", "quasi_static_max_pa", "min_pa")


def envelopes_section(run: Run) -> Section:
    """The highest and lowest pressure at each sensor."""
    envelope = run.measurement.events.envelope
    if not np.isfinite(envelope["max_pa"]).any() or not len(run.by_size):
        return Section("Envelopes", [])
    table, front = _table(envelope), _front(run)
    blocks: list[Block] = []
    if has_faces := bool(run.measurement.site.faces and run.loads.rule.section):
        blocks.append(face_envelope_chart(run, {name: _MEASURED[name] for name in _ALONG_A_FACE}))
    if (has_faces or len(np.unique(front["z_m"])) < 2) and not run.comparison.diagrams:
        return Section("Envelopes", [*blocks, table])
    caption = "Envelope of pressure. The extremes at different heights need not come at one time."
    if np.isfinite(envelope["impact_max_pa"]).any():
        caption += " The quasi-static and the lowest pressures are those of all events."
    if np.isfinite(front["compared"]).any():
        caption += " The compared events leave out those that are clipped, break in SWASH or have no known wave."
    if len(front["z_m"]) < len(envelope["z_m"]):
        caption += " Only the sensors that face the waves are drawn."
    if run.comparison.diagrams:
        caption += " Each theory's diagram is for the event to which it gives the largest load."
        caption += run.range_note(run.comparison.diagrams)
    blocks.append(Chart("envelope", caption, partial(_draw, run, front), 4.6))
    return Section("Envelopes", [*blocks, Folded("The envelope as a table", [table])])


def _front(run: Run) -> pd.DataFrame:
    events = run.measurement.events
    front = front_line(events.envelope)
    at_peak = events.sensors.at_peak_force_pa[run.by_size[0]]
    return events.envelope.assign(at_peak=at_peak, compared=_compared(run))[front]


def _compared(run: Run) -> Floats:
    """The envelope that the non-impact theories were held against, where flagged events raise the whole one."""
    table, whole = run.comparison.envelopes, run.measurement.events.envelope["non_impact_max_pa"]
    standing = [name for name in run.comparison.diagrams if METHODS[name].compared is Compared.STANDING_WAVES]
    own = table["measured_pa"][table["method"].isin(standing[:1])].to_numpy()
    return own if len(own) and np.fmax.reduce(own) < 0.97 * whole.max() else np.full(len(whole), np.nan)


def _draw(run: Run, envelope: pd.DataFrame, sheet: Sheet) -> None:
    diagrams = run.comparison.diagrams
    with_impacts = {p.method for p in run.comparison.pairings if run.column("impulsive")[p.rows].any()}
    slams = {name: diagrams[name] for name in diagrams if METHODS[name].compared in OF_IMPACTS or name in with_impacts}
    waves = {name: diagrams[name] for name in diagrams if name not in slams}
    measured_impacts = np.isfinite(envelope["impact_max_pa"]).any()
    highest = "non_impact_max_pa" if measured_impacts else "max_pa"
    contents = {"Extremes": ([highest, "quasi_static_max_pa", "min_pa"], dict[str, Diagram]())}
    if waves:
        contents["Non-impact theories"] = [highest, "compared"], waves
    if measured_impacts:
        contents["Impacts"] = ["impact_max_pa"], slams
        contents["Impacts" if run.column("impulsive")[run.by_size[0]] else "Extremes"][0].append("at_peak")
    elif slams:
        contents["Predicted impact"] = [highest], slams
    several = len(contents) > 1
    every = panels(sheet, len(contents), gap_in=0.3, titled=several, sharey=True)
    for axes, letter, (title, content) in zip(every, "abc", contents.items(), strict=False):
        _panel(axes, run, envelope, *content)
        axes.set_title(f"({letter}) {title}" * several)
    every[0].set_ylabel(f"Height above {'still water' if run.measurement.site.wet else 'the foot'} (m)")
    (panel_legends if several else legend)(sheet)


def _panel(axes: Axes, run: Run, envelope: pd.DataFrame, columns: list[str], diagrams: dict[str, Diagram]) -> None:
    unit = DisplayUnit.fitting("Pa", *(envelope[name] for name in columns), *(d.values for d in diagrams.values()))
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.axvline(0, color=GREY, linewidth=0.6)
    for name in columns:
        if (known := np.isfinite(envelope[name])).any():
            axes.plot(unit(envelope[name][known]), envelope["z_m"][known], ms=3.3, lw=0.6, mew=0.7, **_MEASURED[name])
    for method, diagram in diagrams.items():
        pressure, z_m = _outline(diagram)
        axes.plot(unit(pressure), z_m, zorder=1.9, **run.method_style(method))
    axes.locator_params(axis="x", nbins=5)
    axes.set_xlabel(unit.label("Pressure"))


def _outline(diagram: Diagram) -> tuple[Floats, Floats]:
    """Closed at the top, where a diagram may end on a pressure."""
    return np.append(diagram.values, 0.0), np.append(diagram.z_m, diagram.z_m[-1])


def _table(envelope: pd.DataFrame) -> TextTable:
    unit = DisplayUnit.fitting("Pa", envelope["max_pa"], envelope["min_pa"])
    columns: dict[str, Any] = {"Channel": envelope["channel"], "z (m)": envelope["z_m"]}
    if envelope["face"].nunique() > 1 or np.nan_to_num(envelope["normal_z"]).any():
        columns |= {"Face": envelope["face"], "x (m)": envelope["x_m"]}
    if envelope["y_m"].nunique() > 1:
        columns["y (m)"] = envelope["y_m"]
    if np.nan_to_num(envelope["angle_deg"]).any():
        columns["Angle (°)"] = envelope["angle_deg"]
    for name, label in _COLUMNS.items():
        if np.isfinite(envelope[name]).any():
            columns[unit.label(label)] = unit(envelope[name])
    return TextTable(list(columns), list(zip(*columns.values(), strict=True))[::-1])
