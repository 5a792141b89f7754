"""The loads on the faces of a cross-section, and the force from two kinds of sensor."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from flumeloads.pipeline.common.arrays import Floats, known_max
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, SKY, VERMILION, plain_text
from flumeloads.pipeline.loads.weights import face_diagram
from flumeloads.pipeline.output.report.page import Block, Chart, Section, TextTable
from flumeloads.pipeline.output.report.quantities import DisplayUnit, quantity
from flumeloads.pipeline.output.report.run.traces import decimated
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import LOAD_STYLES, Sheet, legend, panels
from flumeloads.pipeline.signals.faces import Face, size_of

_POINTS = 1500
_DIAGRAM_SIZE = 0.45
"""Of the outline's size: how long the highest pressure is drawn."""
_CAPTIONS = {
    "vertical": "The horizontal and the vertical force in the largest event, and the two at each event's peak.",
    "other": "The pressures' force and the force channels' in the largest event, and each event's two peaks.",
}


def faces_section(run: Run) -> Section:
    """Empty for one line of sensors on a plain wall, which the other sections show."""
    rule, blocks = run.loads.rule, list[Block]()
    if not len(run.by_size):
        return Section("Faces and components", blocks)
    if rule.section and (run.measurement.site.faces or len(rule.section.lines) > 1):
        blocks.append(_face_table(run))
    for kind, name in (("vertical", "components"), ("other", "two_forces")):
        column = f"{'max_vertical' if kind == 'vertical' else 'other_peak'}_force_{run.measurement.units.force}"
        if np.nan_to_num(run.column(column)).any() and (kind == "other" or rule.direction == "horizontal"):
            blocks.append(Chart(name, _CAPTIONS[kind], partial(_draw_pair, run, kind), 3.2))
    return Section("Faces and components", blocks)


def _face_table(run: Run) -> TextTable:
    table = run.tables["face_events"]
    lines = len(table) // len(run.events)
    normal = table["peak_normal_force_n_per_m"].to_numpy().reshape(-1, lines)[run.by_size]
    at_peak = table[table["event"] == run.by_size[0] + 1]
    unit = DisplayUnit.fitting("N/m", normal)
    columns = [at_peak["face"], at_peak["y_m"], unit(known_max(normal)), *unit(at_peak.iloc[:, -2:].to_numpy().T)]
    header = ["Face", "y (m)", *map(unit.label, ("Largest normal force", "Horizontal", "Vertical"))]
    caption = (
        f"Each face's largest load, and its forces at the peak of event {run.by_size[0] + 1}; from face_events.csv"
    )
    return TextTable(header, list(zip(*columns, strict=True)), caption)


def _draw_pair(run: Run, kind: str, sheet: Sheet) -> None:
    """The analysed force beside the "vertical" or the "other" one."""
    history, peaks = panels(sheet, 2, titled=True, width_ratios=[3, 2])
    event, unit, suffix = run.measurement.events.each[run.by_size[0]], run.load_unit, run.measurement.units.force
    time_s, force, _ = run.loads.read(event.start, event.stop)
    second = run.loads.rule.beside[kind].read(run.measurement.signals, event.start, event.stop)[0]
    names = ("Pressures", "Force channels")[:: 1 if run.loads.rule.integrates_pressures else -1]
    names = names if kind == "other" else ("Horizontal", "Vertical")
    for values, name, colour in zip((force, second), names, (INK, VERMILION), strict=True):
        at_s, shown = decimated(time_s, values, _POINTS)
        history.plot(at_s, unit(shown), color=colour, linewidth=0.8, label=name)
    history.set(title=f"(a) Event {run.by_size[0] + 1}", xlabel="Time $t$ (s)", ylabel=unit.label("Force"))
    beside = run.column(f"other_peak_force_{suffix}" if kind == "other" else f"vertical_at_peak_force_{suffix}")
    for load_type, rows in run.groups.items():
        peaks.plot(unit(run.peaks[rows]), unit(beside[rows]), ls="none", ms=3.5, **LOAD_STYLES[load_type])
    if kind == "other":
        peaks.axline((0, 0), slope=1, color=GREY, linewidth=0.7, label="Equal")
    peaks.set(title="(b) Every event's peak", xlabel=unit.label(names[0]), ylabel=unit.label(names[1]))
    legend(sheet)


def face_envelope_chart(run: Run, styles: dict[str, dict[str, Any]]) -> Chart:
    """A panel for each face. `styles` has the columns of the envelope that are drawn."""
    section, channels = run.loads.rule.section, run.measurement.signals.channels
    assert section is not None
    envelope = run.measurement.events.envelope.set_index("channel").loc[[channels[row].name for row in section.rows]]
    across, unit = min(3, len(section.faces)), DisplayUnit.fitting("Pa", envelope["max_pa"])
    down = ceil(len(section.faces) / across)

    def draw(sheet: Sheet) -> None:
        every = panels(sheet, across, down, gap_in=0.3, row_gap_in=0.85, titled=True, sharey=True)
        for axes, face in zip(every, section.faces, strict=False):
            for line in (line for line in section.lines if line.face is face):
                for name, style in styles.items():
                    if np.isfinite(values := envelope[name].to_numpy()[line.columns]).any():
                        axes.plot(line.along_m, unit(values), ms=3.3, lw=0.6, mew=0.7, clip_on=False, **style)
            for corner_m in face.corners_m[1:-1]:
                axes.axvline(corner_m, color=GREY, linewidth=0.4, linestyle=":")
            axes.set(title=plain_text(face.name), xlabel="Along the face (m)", xlim=(0, face.corners_m[-1]))
        for axes in every[len(section.faces) :]:
            axes.set_axis_off()
        for axes in every[:: 1 if sheet.narrow else across]:
            axes.set_ylabel(unit.label("Pressure"))
        legend(sheet)

    caption = "Envelope of pressure along each face, from its first point. The extremes need not come at one time."
    return Chart("face_envelope", caption, draw, 0.8 + 2.4 * down)


def draw_faces(axes: Axes, faces: Sequence[Face], arrow_m: float = 0.0) -> None:
    """Their outlines; with `arrow_m`, each one's name at an arrow of that length that points into the water."""
    for face in faces:
        axes.plot(*np.transpose(face.points_m), color=INK, linewidth=1.6, zorder=4, gid="face")
        if arrow_m:
            longest = int(np.diff(face.corners_m).argmax())
            middle_m = face.corners_m[longest : longest + 2].mean(keepdims=True)
            foot, normal = face.at(middle_m)[0], face.normals(middle_m)[0] * [face.direction, 1]
            side = "center" if abs(normal[0]) < 0.5 else "left" if normal[0] > 0 else "right"
            axes.arrow(
                *foot, *arrow_m * normal, color=BLUE, lw=0.7, width=0, head_width=arrow_m / 4, zorder=4, gid="normal"
            )
            x_m, z_m = foot + 1.6 * arrow_m * normal
            axes.text(x_m, z_m, plain_text(face.name, 16), color=BLUE, size=7, ha=side, va="center", zorder=4)


def draw_pressures_on_outline(axes: Axes, run: Run, row: int) -> None:
    """At the peak of an event, as the force takes them: each pressure stands on its face, on the side of the water."""
    section, sensors = run.loads.rule.section, run.measurement.events.sensors
    assert section is not None
    pressure_pa = sensors.at_peak_force_pa[row, [sensors.rows.index(own) for own in section.rows]]
    highest_pa = float(known_max(np.abs(pressure_pa)))
    lengths_m = pressure_pa * _DIAGRAM_SIZE * size_of(section.faces) / (highest_pa or 1.0)
    for line in section.lines:
        if (known := np.isfinite(lengths_m[line.columns])).any():
            knots_m, shapes = face_diagram(line.face, line.along_m[known])
            _fill_diagram(axes, line.face, knots_m, lengths_m[line.columns[known]] @ shapes)
        axes.plot(*line.face.at(line.along_m[known]).T, "o", color=INK, ms=3, zorder=5)
    draw_faces(axes, run.measurement.site.faces)
    title = f"(c) At the peak: up to {quantity(highest_pa, 'Pa')}"
    axes.set(title=title, xlabel="Position $x$ (m)", ylabel="Height $z$ (m)")
    axes.margins(0.08)
    axes.set_aspect("equal", adjustable="datalim")


def _fill_diagram(axes: Axes, face: Face, knots_m: Floats, lengths_m: Floats) -> None:
    for first, last in pairwise(face.corners_m):
        if (own := (knots_m >= first) & (knots_m <= last)).sum() > 1:
            feet, normal = face.at(knots_m[own]), face.normals(np.array([(first + last) / 2])) * [face.direction, 1]
            corners = np.vstack([feet[:1], feet + lengths_m[own, None] * normal, feet[-1:]])
            axes.add_patch(Polygon(corners, facecolor=SKY, edgecolor=BLUE, alpha=0.55, lw=0.7, gid="diagram"))
