"""A drawing of the set-up as the case gives it, in which a wrong height, unit or sign stands out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, Polygon

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, GREEN, GREY, INK, VERMILION, plain_text
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.output.report.page import Chart
from flumeloads.pipeline.output.report.run.faces import draw_faces
from flumeloads.pipeline.output.report.run.layout import Gauge, Layout, Sensor
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import PAGE_WIDTH_IN, Sheet, panels
from flumeloads.pipeline.signals.faces import size_of

Point = tuple[float, float]
"""Behind the face and above still water, in metres."""

_WATER, _GROUND, _MOUND, _BODY = "#dcedf8", "#eadfc8", "#cdbf9f", "#cfcfcf"
_ARROW = 0.09
"""Of the outline's size: the length of a face's normal."""
_MOST_NAMES = 64
_NAMES_IN_A_CAPTION = 8
_OPEN_THICKNESS = 0.05
"""Of the view's height: how thick a structure is drawn whose thickness is not given."""
PITCH_IN = 0.125
_LEADER_IN = 0.2
_TEXT_SIZE, _LETTER_IN = 7, 0.058


@dataclass(frozen=True)
class Callout:
    x: float
    y: float
    text: str
    alarming: bool = False


def sketch_chart(run: Run) -> Chart | None:
    """None where the case places neither a structure nor a gauge."""
    setting = run.comparison.setting
    layout = Layout(run.measurement.site, run.measurement.signals.channels, setting.top_m, setting.base_width_m)
    views: list[tuple[Callable[[Axes, Layout, str], None], float]] = []
    if layout.site.has_structure:
        views.append((_close_up, 6))
    if layout.is_pile and any(sensor.channel.angle_deg for sensor in layout.sensors):
        views.append((_plan, 2.4))
    if any(gauge.behind_m for gauge in layout.gauges) or (layout.gauges and not views):
        views.append((_flume, 4))
    if not views:
        return None

    def draw(sheet: Sheet) -> None:
        every = panels(sheet, len(views), titled=True, gap_in=0.65, width_ratios=[width for _, width in views])
        if sheet.figure:  # A narrow sheet stacks the panels, and each still needs the height for its names.
            sheet.figure.set_figheight(len({axes.get_position().y0 for axes in every}) * height_in)
        for axes, letter, (view, _) in zip(every, "abc", views, strict=False):
            axes.grid(False)
            view(axes, layout, f"({letter}) " * (len(views) > 1))

    names = min(len(_face_callouts(layout)), _MOST_NAMES)
    height_in = max(3.7, 1.0 + PITCH_IN * names) if layout.site.has_structure else 2.8
    width_in = 5.0 if len(views) == 1 and layout.site.has_structure else PAGE_WIDTH_IN
    return Chart("sketch", _caption(layout), draw, height_in, width_in)


def _caption(layout: Layout) -> str:
    def listed(names: Sequence[str]) -> str:
        return first_few(names, _NAMES_IN_A_CAPTION)

    caption = "The set-up as the case gives it."
    if layout.sensors and layout.site.from_swash:
        caption += " The dots are the heights at which SWASH's pressures are interpolated."
    elif layout.sensors:
        level = "the foot" if layout.site.depth_m == 0 else "still water"
        caption += f" Each sensor's name is followed by its height above {level} in metres."
    if layout.faces:
        caption += " Each face's arrow must point into the water; if not, its points are listed backwards."
    if faults := [f"{s.channel.name} lies {s.fault}" for s in layout.sensors + layout.uplift if s.fault]:
        caption += f" Check the positions: {listed(faults)}."
    if unknown := list(layout.left_open()):
        caption += f" Not given, and so dashed or left out: {', '.join(unknown)}."
    if layout.unplaced:
        caption += f" Not drawn, for lack of a position: {listed(layout.unplaced)}."
    return caption


def _close_up(axes: Axes, layout: Layout, letter: str) -> None:
    """To one scale in x and z, with room for the names behind and under the structure."""
    sensors, (width_in, height_in) = layout.sensors + layout.uplift, size_in(axes)
    beside, under = _face_callouts(layout), [_callout(layout, [sensor], "") for sensor in layout.uplift]
    lowest, highest = _heights(layout, [] if layout.faces else [layout.bed_m])
    tall, outline_m = highest - lowest, [behind_m for behind_m, _ in layout.outline]
    arrow_m = _ARROW * size_of(layout.faces) if layout.faces else 0.0
    lowest -= 2 * arrow_m
    abreast, tip = [gauge for gauge in layout.gauges if not gauge.behind_m], min(0.1 * tall, highest)
    beside += [Callout(layout.x_m(0), tip, f"{plain_text(gauge.name, 16)}  gauge") for gauge in abreast]
    back = layout.face_m + (layout.thickness_m or _OPEN_THICKNESS * tall)
    places_m = [*outline_m, *(sensor.behind_m for sensor in sensors)]
    first = min(places_m if layout.faces else [layout.toe_m, *places_m]) - max(0.25 * tall, 4 * arrow_m)
    last, tall = max([back, *places_m]) + 0.02 * tall, highest - lowest
    behind_in, under_in = min(max(room_in(beside), 0.2), 0.6 * width_in), min(max(room_in(under), 0.2), 0.4 * height_in)
    per_inch = max((last - first) / (width_in - behind_in), tall / (height_in - under_in))
    spare_along, spare_up = (width_in - behind_in) * per_inch - (last - first), (height_in - under_in) * per_inch - tall
    end, bottom = last + behind_in * per_inch + spare_along / 4, lowest - under_in * per_inch - spare_up / 4
    _scene(axes, layout, (end - width_in * per_inch, end), (bottom, bottom + height_in * per_inch), highest, back)
    draw_faces(axes, layout.faces, arrow_m)
    axes.set_aspect("equal")
    axes.set_title(f"{letter}The {'faces' if layout.faces else layout.site.structure.kind}, to scale")
    call_out(axes, beside, "right" if layout.site.direction > 0 else "left", layout.x_m(last))
    call_out(axes, under, "bottom", lowest)
    _wires(axes, layout, abreast, tip)
    for faulty, name, mark, colour, size in ((False, "sensors", "o", INK, 3), (True, "misplaced", "X", VERMILION, 7)):
        if places := [(layout.x_m(s.behind_m), s.z_m) for s in sensors if bool(s.fault) == faulty]:
            axes.plot(*np.transpose(places), mark, color=colour, ms=size, mew=0, zorder=5, gid=name)
    if faults := dict.fromkeys(sensor.fault for sensor in sensors if sensor.fault):
        x, side = (0.03, "left") if layout.site.direction > 0 else (0.97, "right")
        text = "\n".join(f"× {fault}" for fault in faults)
        axes.text(x, 0.93, text, transform=axes.transAxes, ha=side, va="top", color=VERMILION, size=8)


def _flume(axes: Axes, layout: Layout, letter: str) -> None:
    """The whole length, with its heights stretched where it is long."""
    places = [gauge.behind_m for gauge in layout.gauges]
    if layout.site.has_structure:
        places += [layout.toe_m, layout.face_m + (layout.thickness_m or 0.0), *(at for at, _ in layout.outline)]
    lowest, highest = _heights(layout, [layout.bed_m, *(gauge.bed_m for gauge in layout.gauges)])
    tip = min(0.15 * (highest - lowest), highest)
    names = [Callout(layout.x_m(gauge.behind_m), tip, plain_text(gauge.name, 16)) for gauge in layout.gauges]
    width_in, height_in = size_in(axes)
    per_inch = (highest - lowest) / max(height_in - 0.45 - room_in(names), 0.4 * height_in)
    bottom = lowest - 0.2 * per_inch
    length, middle = max(1.25 * float(np.ptp(places)), width_in * per_inch), (min(places) + max(places)) / 2
    first, last = middle - length / 2, middle + length / 2
    back = layout.face_m + (layout.thickness_m or 0.02 * length)
    _scene(axes, layout, (first, last), (bottom, bottom + height_in * per_inch), highest, back)
    draw_faces(axes, layout.faces)
    axes.set_aspect(stretch := float(f"{length / width_in / per_inch:.2g}"))
    scale = "to scale" if stretch == 1 else f"heights × {stretch:g}"
    axes.set_title(f"{letter}The flume, {scale}")
    _wires(axes, layout, layout.gauges, tip)
    call_out(axes, names, "top", highest)


def _wires(axes: Axes, layout: Layout, gauges: Sequence[Gauge], tip: float) -> None:
    wires = [
        [(layout.x_m(g.behind_m), z_m) for z_m in (-tip if g.bed_m is None else max(-tip, g.bed_m), tip)]
        for g in gauges
    ]
    axes.add_collection(LineCollection(wires, color=GREEN, lw=1.4, zorder=4.5, gid="gauges"), autolim=False)


def _plan(axes: Axes, layout: Layout, letter: str) -> None:
    """Angles count from the side that faces the waves."""
    way = layout.site.direction
    angles = sorted({sensor.channel.angle_deg or 0.0 for sensor in layout.sensors})
    x, y = -way * np.cos(np.radians(angles)), np.sin(np.radians(angles))
    axes.add_patch(Circle((0, 0), 1, facecolor=_BODY, edgecolor=INK, lw=1))
    axes.plot(x, y, "o", color=INK, ms=3, gid="ring")
    for place in range(0, len(angles), 1 + (len(angles) - 1) // 12):
        axes.text(1.5 * x[place], 1.35 * y[place], f"{angles[place]:g}°", size=7, ha="center", va="center")
    axes.set(xlim=(-1.9, 1.9), ylim=(-1.7, 2.4), aspect="equal", anchor="N", title=f"{letter}From above")
    axes.set_axis_off()
    _waves_arrow(axes, way)


def _heights(layout: Layout, others: Sequence[float | None]) -> tuple[float, float]:
    """The lowest and the highest that is drawn. An open crest stands a little over all else."""
    sensors = [sensor.z_m for sensor in layout.sensors + layout.uplift] + [z_m for _, z_m in layout.outline]
    known = [z_m for z_m in (0.0, layout.top_m, *sensors, *others) if z_m is not None]
    lowest, highest = min(known), max(known)
    tall = highest - lowest or layout.thickness_m or 1.0
    return lowest, max(highest + 0.1 * tall * (layout.top_m is None), 0.2 * tall) + 0.02 * tall


def _face_callouts(layout: Layout) -> list[Callout]:
    """Sensors at one height share a line. SWASH's are named after their heights, which the axis shows."""
    levels: dict[float, list[Sensor]] = {}
    for sensor in () if layout.site.from_swash else layout.sensors:
        levels.setdefault(sensor.z_m, []).append(sensor)
    return [_callout(layout, own, f"{z_m:+.4g}".replace("-", "−") if z_m else "0") for z_m, own in levels.items()]


def _callout(layout: Layout, sensors: list[Sensor], height: str) -> Callout:
    names, first = [plain_text(sensor.channel.name, 16) for sensor in sensors], sensors[0]
    text = (
        ", ".join(names) if len(names) < 3 or len(", ".join(names)) <= 20 else f"{names[0]} and {len(names) - 1} more"
    )
    text = "  ".join(filter(None, [text, height]))
    return Callout(layout.x_m(first.behind_m), first.z_m, text, any(sensor.fault for sensor in sensors))


def _scene(axes: Axes, layout: Layout, along: Point, heights: Point, highest: float, back: float) -> None:
    """The water, the bed and the structure, whose `back` and `highest` point are drawn also where they are open."""
    site, pen = layout.site, _Pen(axes, layout)
    axes.set(xlim=sorted(map(layout.x_m, along)), ylim=heights, xlabel="Position $x$ (m)", ylabel="Height $z$ (m)")
    axes.locator_params(axis="x", nbins=4)
    axes.locator_params(axis="y", nbins=6)
    bed = layout.bed(*along)
    shore = layout.face_m if site.has_structure and site.structure.kind == "wall" and not site.faces else along[1]
    if site.wet or any(point.z_m < 0 for point in bed):
        pen.fill([(along[0], 0), (shore, 0), (shore, heights[0]), (along[0], heights[0])], _WATER)
        axes.plot([layout.x_m(along[0]), layout.x_m(shore)], [0, 0], color=BLUE, lw=1, zorder=1, gid="still water")
    if bed:
        points = [(point.behind_m, point.z_m) for point in bed]
        under = min(heights[0], *(z_m for _, z_m in points))
        pen.fill([*points, (points[-1][0], under), (points[0][0], under)], _GROUND, zorder=1.5, gid="bed")
        for point, (here, there) in zip(bed, pairwise(points), strict=False):
            pen.edge(here, there, point.given)
    if site.has_structure and not site.faces:
        _structure(pen, layout, heights[0], highest, back)
    pen.finish()
    _waves_arrow(axes, site.direction)


def _structure(pen: "_Pen", layout: Layout, bottom: float, highest: float, back: float) -> None:
    structure, face, bed = layout.site.structure, layout.face_m, layout.bed_m
    base, top = bottom if layout.base_m is None else layout.base_m, highest if layout.top_m is None else layout.top_m
    if bed is not None and (layout.berm_m is not None or base > bed):
        berm = base if layout.berm_m is None else layout.berm_m
        mound = [(layout.toe_m, bed), (layout.berm_edge_m, berm), (face, berm), (face, base), (back, base), (back, bed)]
        pen.fill(mound, _MOUND, zorder=1.6, gid="mound")
        pen.edge(mound[0], mound[1], layout.berm_m is not None and structure.berm_slope is not None)
        pen.edge(mound[1], mound[2], True)
        pen.edge(mound[4], mound[5], False)
    corners = [(face, base), (face, top), (back, top), (back, base)]
    pen.fill(corners, _BODY, zorder=1.7, gid="structure")
    # An open crest leaves the face dashed over the highest point at which it is known to stand.
    sure = top if layout.top_m is not None else max([base, 0.0, *(sensor.z_m for sensor in layout.sensors)])
    for place, given in ((face, True), (back, layout.thickness_m is not None)):
        pen.edge((place, base), (place, sure), given)
        pen.edge((place, sure), (place, top), False)
    pen.edge(corners[0], corners[3], layout.base_m is not None)
    if layout.top_m is not None:
        pen.edge(corners[1], corners[2], True)


def _waves_arrow(axes: Axes, direction: int) -> None:
    x, side, text = (0.03, "left", "Waves →") if direction > 0 else (0.97, "right", "← Waves")
    axes.text(x, 0.99, text, transform=axes.transAxes, ha=side, va="top", color=BLUE, size=8)


class _Pen:
    """Draws on the record's axis. An edge is solid where the case gives it, and else dashed."""

    def __init__(self, axes: Axes, layout: Layout) -> None:
        self._axes, self._layout = axes, layout
        self._edges: dict[bool, list[list[Point]]] = {True: [], False: []}

    def _placed(self, points: Sequence[Point]) -> list[Point]:
        return [(self._layout.x_m(behind_m), z_m) for behind_m, z_m in points]

    def fill(self, points: Sequence[Point], colour: str, zorder: float = 0.5, gid: str | None = None) -> None:
        self._axes.add_artist(Polygon(self._placed(points), facecolor=colour, lw=0, zorder=zorder, gid=gid))

    def edge(self, start: Point, end: Point, given: bool) -> None:
        if start != end:
            self._edges[given].append(self._placed([start, end]))

    def finish(self) -> None:
        for given, edges in self._edges.items():
            style: dict[str, Any] = (
                {"lw": 1, "gid": "given"} if given else {"lw": 0.7, "ls": (0, (4, 3)), "gid": "open"}
            )
            self._axes.add_collection(LineCollection(edges, color=INK, zorder=2, **style), autolim=False)


def room_in(callouts: Sequence[Callout]) -> float:
    """That their lines and names take."""
    return _LEADER_IN + 0.08 + _LETTER_IN * max(len(callout.text) for callout in callouts) if callouts else 0.0


def size_in(axes: Axes) -> Floats:
    return np.asarray(np.multiply(axes.get_position(original=True).size, axes.figure.bbox.size) / axes.figure.dpi)


def spread(wanted: Floats, pitch: float, length: float) -> Floats:
    """Places between 0 and `length` that are `pitch` apart and near to the `wanted` ones, which rise."""
    steps, blocks = pitch * np.arange(len(wanted)), list[list[float]]()
    for place in (wanted - steps).tolist():  # Neighbours that collide move as one, about their mean.
        blocks.append([place])
        while len(blocks) > 1 and np.mean(blocks[-2]) > np.mean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    firsts = np.concatenate([np.full(len(block), np.mean(block)) for block in blocks])
    return np.asarray(np.clip(firsts, pitch / 2, length - pitch / 2 - steps[-1]) + steps)


def call_out(
    axes: Axes, callouts: Sequence[Callout], side: Literal["left", "right", "top", "bottom"], edge: float
) -> None:
    """The names stand on that `side` of the coordinate `edge`. Of too many, the alarming ones and a spread are named.

    Call it once the limits are set.
    """
    if not callouts:
        return
    along, outwards = int(side in ("left", "right")), 1 if side in ("right", "top") else -1
    size, (origin, end) = size_in(axes), np.transpose([axes.get_xlim(), axes.get_ylim()])
    per_inch = (end - origin) / size
    ordered = sorted(callouts, key=lambda callout: (callout.x, callout.y)[along])
    if len(ordered) > (most := max(1, int(size[along] / PITCH_IN))):
        alarming = [place for place, callout in enumerate(ordered) if callout.alarming][:most]
        others = np.linspace(0, len(ordered) - 1, most - len(alarming)).round().astype(int).tolist()
        ordered = [ordered[place] for place in sorted({*alarming, *others})]
    points = np.array([(callout.x, callout.y) for callout in ordered])
    bends, names = points.copy(), points.copy()
    wanted_in = (points[:, along] - origin[along]) / per_inch[along]
    names[:, along] = origin[along] + per_inch[along] * spread(wanted_in, PITCH_IN, size[along])
    bends[:, 1 - along], names[:, 1 - along] = edge, edge + outwards * _LEADER_IN * per_inch[1 - along]
    leaders = LineCollection(list(np.stack([points, bends, names], axis=1)), color=GREY, lw=0.4, zorder=3)
    axes.add_collection(leaders, autolim=False)
    for callout, (x, y) in zip(ordered, names.tolist(), strict=True):
        axes.text(
            x,
            y,
            callout.text,
            size=_TEXT_SIZE,
            color=VERMILION if callout.alarming else INK,
            ha="left" if outwards > 0 else "right",
            va="center",
            rotation=0 if along else 90,
            rotation_mode="anchor",
            zorder=4,
            bbox={"facecolor": "white", "alpha": 0.9, "linewidth": 0, "pad": 0.6},
        )
