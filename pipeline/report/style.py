"""How every figure looks. Margins are fixed, because a layout engine draws a figure several times."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from math import ceil
from pathlib import Path
from typing import Any, Literal

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter

PAGE_WIDTH_IN = 7.0
_DOTS_PER_INCH = 200
_TOP_MARGIN_IN = 0.12

# Okabe and Ito's palette, which stays distinct under each kind of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, PALE = "#1a1a1a", "#707070", "#e4e4e4"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)

LOAD_TYPES: dict[str, dict[str, Any]] = {
    "pulsating": {"label": "Pulsating", "color": BLUE, "marker": "o"},
    "slightly_breaking": {"label": "Slightly breaking", "color": ORANGE, "marker": "s"},
    "impact": {"label": "Impact", "color": VERMILION, "marker": "^"},
    "excluded": {"label": "Excluded", "color": GREY, "marker": "x"},
}
"""Keywords for `axes.plot(x, y, linestyle="none", **LOAD_TYPES[name])`."""

_DOTTED, _DASH_DOT_DOT = (0, (1, 1.3)), (0, (5, 1.5, 1, 1.5, 1, 1.5))
_METHODS = {
    "linear-wall": ("Linear theory", SKY, "-"),
    "goda-style": ("Goda-style", BLUE, "--"),
    "goda": ("Goda–Takahashi", GREEN, "-"),
    "sainflou": ("Sainflou", ORANGE, "-."),
    "miche-rundgren": ("Miche–Rundgren", PURPLE, _DASH_DOT_DOT),
    "shtencel": ("Shtencel", GREY, _DOTTED),
    "breaker-height": ("Breaker height", GREEN, "--"),
    "klammer": ("Klammer", VERMILION, "-"),
    "klammer-design": ("Klammer's design chain", VERMILION, "--"),
    "morison": ("Morison", BLUE, "-"),
    "wienke": ("Wienke", VERMILION, "-"),
    "maccamy-fuchs": ("MacCamy–Fuchs", GREEN, "--"),
    "square-caisson": ("Mogridge–Jamieson", PURPLE, "-"),
}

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
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "flumeloads",
}
_UNDATED: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def method_name(method: str) -> str:
    return _METHODS.get(method, (method,))[0]


def method_line(method: str) -> dict[str, Any]:
    """Keywords for `axes.plot`: the method's label, colour and dashes."""
    return dict(zip(("label", "color", "linestyle"), _METHODS.get(method, (method, INK, "-")), strict=True))


def plain_text(text: str, longest: int = 36) -> str:
    """A user's text as a label: on one line, cut to length, never read as mathematics nor hidden from a legend."""
    text = re.sub(r"[\s\x00-\x1f\x7f\ud800-\udfff]+", " ", text).strip()
    text = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return re.sub("^_", "\u200b_", text.replace("$", r"\$"))


def panels(
    figure: Figure,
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
    width, height = figure.get_size_inches().tolist()
    top_in = _TOP_MARGIN_IN + 0.16 * titled
    figure.subplots_adjust(
        left=left_in / width,
        right=1 - right_in / width,
        bottom=bottom_in / height,
        top=1 - top_in / height,
        wspace=gap_in * columns / (width - left_in - right_in - gap_in * (columns - 1)),
        hspace=row_gap_in * rows / (height - top_in - bottom_in - row_gap_in * (rows - 1)),
    )
    return list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def legend(figure: Figure) -> None:
    """One legend for all that has a label, above the axes, where it can cover no data. Call it last."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= {label: handle for label, handle in zip(labels, handles, strict=True) if label not in entries}
    if not entries:
        return
    width, height = figure.get_size_inches().tolist()
    widths_in = [0.45 + 0.066 * len(re.sub(r"\\[a-z]+|[${}_^]", "", label)) for label in entries]
    for rows in range(1, len(entries) + 1):
        columns = ceil(len(entries) / rows)
        if sum(sorted(widths_in)[-columns:]) <= width:
            break
    figure.legend(entries.values(), entries, loc="upper center", ncols=columns, borderaxespad=0.2)
    figure.subplots_adjust(top=figure.subplotpars.top - (0.06 + 0.18 * rows) / height)


def logarithmic(axes: Axes, which: Literal["x", "y"]) -> None:
    """A logarithmic axis with plain numbers. Call it once the data or the limits are there."""
    axis = axes.xaxis if which == "x" else axes.yaxis
    (axes.set_xscale if which == "x" else axes.set_yscale)("log")
    low, high = axes.get_xlim() if which == "x" else axes.get_ylim()
    if high / low < 4:
        axis.set_major_locator(FixedLocator(list(MaxNLocator(5).tick_values(low, high))))
    else:
        steps = (1, 1.5, 2, 3, 5, 7) if high / low < 12 else (1, 2, 5) if high / low < 400 else (1,)
        axis.set_major_locator(LogLocator(subs=steps, numticks=8))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(FixedLocator([]))
    axis.set_minor_formatter(NullFormatter())


@contextmanager
def house_style() -> Iterator[None]:
    """The user's own matplotlib settings neither reach the figures nor are changed."""
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from", UserWarning)
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        yield


def save_figure(draw: Callable[[Figure], object], size_in: tuple[float, float], path: Path) -> bytes:
    """Draw a figure and save it in the format of the path's suffix. Returns it as PNG, for the page."""
    figure, png = Figure(figsize=size_in, dpi=_DOTS_PER_INCH), BytesIO()
    draw(figure)
    figure.savefig(png, format="png", pil_kwargs={"compress_level": 2})
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".png":
        path.write_bytes(png.getvalue())
    else:
        figure.savefig(path, metadata=_UNDATED[path.suffix])
    return png.getvalue()
