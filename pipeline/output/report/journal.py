"""A chart at the width of a journal's column. Its type keeps its size, and its margins are fitted to what is drawn."""

from collections.abc import Callable
from string import ascii_lowercase

from matplotlib.figure import Figure

from flumeloads.pipeline.output.report.style import Sheet, drawn, house_style, undated_bytes

WIDTHS_MM = {"single": 90, "double": 190}
_MM_PER_INCH = 25.4
DOTS_PER_INCH = 600


def width_in(width: str) -> float:
    """The width of a "single" or a "double" column, in inches."""
    return WIDTHS_MM[width] / _MM_PER_INCH


def journal_figure(draw: Callable[[Sheet], object], height_in: float, width: str) -> Figure:
    """Call it under the house style."""
    figure = Figure(figsize=(width_in(width), height_in), layout="constrained")
    sheet = drawn(draw, Sheet(figure))
    every, titles = sheet.axes, [axes.get_title("left") for axes in sheet.axes]
    if len(every) > 1 and not any(title.startswith("(a)") for title in titles):
        for axes, letter, title in zip(every, ascii_lowercase, titles, strict=False):
            axes.set_title(f"({letter}) {title}".strip())
    for axes in every[1:] if sheet.narrow else ():
        if not axes.get_ylabel() and axes.get_shared_y_axes().joined(axes, every[0]):
            axes.set_ylabel(every[0].get_ylabel())
    figure.align_ylabels(every)
    return figure


def journal_bytes(draw: Callable[[Sheet], object], height_in: float, width: str, kind: str) -> bytes:
    """The chart as a file of that kind, such as "pdf"."""
    with house_style():
        return undated_bytes(journal_figure(draw, height_in, width), kind, DOTS_PER_INCH)
