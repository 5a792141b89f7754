"""How every figure looks. In a report its margins are fixed, because a layout engine draws a figure several times."""

import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from io import BytesIO
from math import ceil
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import ScaledTranslation

from flumeloads.pipeline.common.axes import BLUE, GREEN, GREY, INK, ORANGE, PALETTE, PURPLE, SKY, VERMILION, FewTicks
from flumeloads.pipeline.common.files import write_files
from flumeloads.pipeline.common.fonts import lend_fonts
from flumeloads.pipeline.comparison.sea_state import method_of
from flumeloads.pipeline.output.report.drawing import png_bytes
from flumeloads.theory import METHODS
from flumeloads.theory.errors import InputError

PAGE_WIDTH_IN = 7.0
_DOTS_PER_INCH = 200
_TOP_MARGIN_IN = 0.12
_NARROW_IN, _NARROW_LEGEND_IN = 4.0, 3.2
_NARROW_PANEL_IN, _NARROW_ALONE_IN = 2.3, 2.7
_LEGEND_ROW_IN, _LEGEND_PAD_IN = 0.18, 0.1


LOAD_STYLES: dict[str, dict[str, Any]] = {
    "pulsating": {"label": "Pulsating", "color": BLUE, "marker": "o"},
    "slightly_breaking": {"label": "Slightly breaking", "color": ORANGE, "marker": "s"},
    "impact": {"label": "Impact", "color": VERMILION, "marker": "^"},
    "excluded": {"label": "Excluded", "color": GREY, "marker": "x"},
}
"""Keywords for `axes.plot(x, y, linestyle="none", **LOAD_STYLES[name])`."""

# Methods that meet in one figure differ in their dashes too, for print in grey.
_DOTTED, _DASH_DOT_DOT = (0, (1, 1.3)), (0, (5, 1.5, 1, 1.5, 1, 1.5))
_LONG_DASH, _SHORT_DASH = (0, (9, 2)), (0, (2, 2.5))
_METHOD_LINES = (
    *((SKY, _LONG_DASH), (BLUE, "--"), (GREEN, "-"), (ORANGE, "-."), (PURPLE, _DASH_DOT_DOT), (GREY, _DOTTED)),
    *((GREEN, "--"), (VERMILION, _LONG_DASH), (VERMILION, "--"), (INK, "-.")),
    *((BLUE, "-"), (SKY, "--"), (VERMILION, _LONG_DASH), (ORANGE, "-."), (GREEN, _DASH_DOT_DOT), (PURPLE, "-")),
    *((INK, _SHORT_DASH), (ORANGE, _DOTTED), (BLUE, _DASH_DOT_DOT)),
)
"""For the compared methods, in the order of their records."""

_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.prop_cycle": f"cycler(color={list(PALETTE)})",
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": "#ebebeb",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8.5,
    "legend.handlelength": 2.4,
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.5,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.hashsalt": "flumeloads",
}
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def method_name(method: str) -> str:
    """The label of a method, or of its rows for a whole sea."""
    return METHODS[method].label if method in METHODS else f"{method_of(method).label}, whole sea"


def method_line(method: str) -> dict[str, Any]:
    """Keywords for `axes.plot`: the method's label, colour and dashes."""
    place = [name for name, record in METHODS.items() if record.compared].index(method)
    colour, dashes = _METHOD_LINES[place % len(_METHOD_LINES)]
    return {"label": method_name(method), "color": colour, "linestyle": dashes}


@dataclass
class Sheet:
    """A chart is drawn on a figure of its own, or in the place of a user's axes, which become its first panel."""

    figure: Figure | None = None
    host: Axes | None = None
    axes: list[Axes] = field(default_factory=list)

    @property
    def narrow(self) -> bool:
        """As a journal's single column, in which panels stand under each other."""
        return self.figure is not None and self.figure.get_figwidth() < _NARROW_IN


def panels(
    sheet: Sheet,
    columns: int = 1,
    rows: int = 1,
    *,
    left_in: float = 0.7,
    right_in: float = 0.18,
    bottom_in: float = 0.5,
    gap_in: float = 0.75,
    row_gap_in: float = 0.7,
    titled: bool = False,
    **shared: Any,
) -> list[Axes]:
    """Axes in reading order. `titled` leaves room for their titles; `shared` is `sharex`, `width_ratios` and such."""
    if (figure := sheet.figure) is None:
        assert sheet.host is not None
        sheet.axes = _divided(sheet.host, rows, columns, shared)
        return sheet.axes
    if sheet.narrow and columns > 1:
        rows, columns, shared = rows * columns, 1, {"sharey": shared.get("sharey") is True}
        figure.set_figheight(rows * _NARROW_PANEL_IN)
    elif sheet.narrow and rows == 1:
        figure.set_figheight(min(figure.get_figheight(), _NARROW_ALONE_IN))
    width, height = figure.get_size_inches().tolist()
    top_in = _TOP_MARGIN_IN + 0.16 * titled
    if not figure.get_constrained_layout():
        figure.subplots_adjust(
            left=left_in / width,
            right=1 - right_in / width,
            bottom=bottom_in / height,
            top=1 - top_in / height,
            wspace=gap_in * columns / (width - left_in - right_in - gap_in * (columns - 1)),
            hspace=row_gap_in * rows / (height - top_in - bottom_in - row_gap_in * (rows - 1)),
        )
    sheet.axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for axes in sheet.axes:
        axes.xaxis.set_major_locator(FewTicks())
        axes.yaxis.set_major_locator(FewTicks())
    return sheet.axes


def _divided(host: Axes, rows: int, columns: int, shared: dict[str, Any]) -> list[Axes]:
    if rows * columns == 1:
        return [host]
    if (place := host.get_subplotspec()) is None:
        raise InputError("This figure has several panels. Give axes that `subplots` made, or none.")
    cells = place.subgridspec(rows, columns, width_ratios=shared.get("width_ratios"), wspace=0.3)
    first, *others = np.ravel(
        np.asarray(cells.subplots(**{key: shared.get(key, False) for key in ("sharex", "sharey")}))
    )
    for name in ("x", "y"):
        partners = [axes for axes in others if getattr(first, f"get_shared_{name}_axes")().joined(first, axes)]
        for partner in partners[:1]:
            getattr(host, f"share{name}")(partner)
    first.remove()
    host.set_subplotspec(cells[0])
    return [host, *others]


def legend(sheet: Sheet, title: str | None = None) -> None:
    """One legend for all that has a label, above the axes, where it can cover no data. Call it last."""
    entries = _entries(sheet.axes)
    if entries and sheet.host:
        sheet.axes[-1].legend(entries.values(), entries, title=title, loc="upper left", bbox_to_anchor=(1, 1))
    if not entries or (figure := sheet.figure) is None:
        return
    width, height = figure.get_size_inches().tolist()
    labels = [label if "$" in label or _width_in(label) < width else textwrap.fill(label, 24) for label in entries]
    rows, columns = _grid(labels, width)
    room_in = 0.06 + _LEGEND_ROW_IN * (rows + bool(title) + "".join(labels).count("\n"))
    if figure.get_constrained_layout():
        figure.set_figheight(height + room_in * sheet.narrow)
    else:
        figure.subplots_adjust(top=figure.subplotpars.top - room_in / height)
    place: Any = "outside upper center" if figure.get_constrained_layout() else "upper center"
    figure.legend(entries.values(), labels, title=title, loc=place, ncols=columns, borderaxespad=0.2)


def panel_legends(sheet: Sheet) -> None:
    """In place of `legend`, for a row of panels that show different things: under each, its own."""
    rows = []
    for axes in sheet.axes:
        entries = _entries([axes])
        if not entries:
            continue
        own_rows, columns = _grid(list(entries), _NARROW_LEGEND_IN if sheet.narrow else 0)
        under = axes.transAxes + ScaledTranslation(0, -0.42, axes.figure.dpi_scale_trans)
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": under}
        axes.legend(entries.values(), entries, ncols=columns, borderaxespad=0, borderpad=0.1, **place)
        rows.append(own_rows)
    if (figure := sheet.figure) is None or not rows:
        return
    if sheet.narrow:
        figure.set_figheight(figure.get_figheight() + _LEGEND_ROW_IN * sum(rows) + 2 * _LEGEND_PAD_IN * len(rows))
        if isinstance(engine := figure.get_layout_engine(), ConstrainedLayoutEngine):
            engine.set(h_pad=_LEGEND_PAD_IN)
    elif not figure.get_constrained_layout():
        figure.subplots_adjust(bottom=figure.subplotpars.bottom + _LEGEND_ROW_IN * max(rows) / figure.get_figheight())


def _entries(every: list[Axes]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for axes in every:
        handles, labels = axes.get_legend_handles_labels()
        entries |= {label: handle for label, handle in zip(labels, handles, strict=True) if label not in entries}
    return entries


def _width_in(label: str) -> float:
    """Of a legend's entry, roughly."""
    lines = re.sub(r"\\[a-z]+|[${}_^]", "", label).split("\n")
    return 0.5 + 0.064 * max(sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in line) for line in lines)


def _grid(labels: list[str], width_in: float) -> tuple[int, int]:
    """The rows and columns of the lowest legend that fits."""
    widths_in = np.array([_width_in(label) for label in labels])
    for columns in range(len(labels), 1, -1):
        if sum(column.max() for column in np.array_split(widths_in, columns)) <= width_in:
            rows = ceil(len(labels) / columns)
            return rows, ceil(len(labels) / rows)
    return len(labels), 1


def drawn(draw: Callable[[Sheet], object], sheet: Sheet) -> Sheet:
    """The one way in which a chart comes onto a sheet."""
    draw(sheet)
    for drawing in [sheet.figure] if sheet.figure else sheet.axes:
        lend_fonts(drawing)
    return sheet


@contextmanager
def house_style() -> Iterator[None]:
    """The user's own matplotlib settings neither reach the figures nor are changed."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        yield


def undated_bytes(figure: Figure, kind: str, dpi: float) -> bytes:
    """The figure as a file that is the same whenever it is made. Call it under the house style."""
    figure.savefig(content := BytesIO(), format=kind, dpi=dpi, metadata=_UNDATED.get(kind))
    return content.getvalue()


def save_figure(draw: Callable[[Sheet], object], size_in: tuple[float, float], path: Path) -> bytes:
    """Draw a figure and save it in the format of the path's suffix. Returns it as PNG, for the page."""
    figure = Figure(figsize=size_in, dpi=_DOTS_PER_INCH)
    drawn(draw, Sheet(figure))
    png = png_bytes(figure)
    write_files({path: png if path.suffix == ".png" else undated_bytes(figure, path.suffix[1:], _DOTS_PER_INCH)})
    return png
