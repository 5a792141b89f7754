"""An offline page from a title and sections. Every report is written through it.

    def draw(sheet):
        (axes,) = panels(sheet)
        axes.plot(time_s, force, label=plain_text(name))
        legend(sheet)

    blocks = [Paragraph("…"), Chart("force", "The force.", draw), TextTable(["Test", "k"], [[name, 0.2]])]
    write_page(folder, "Title", [Section("Loads", blocks)])

Every string is shown as text; `symbols` gives subscripts. `style.py` has what a figure needs, and `quantities.py`
numbers and units.
"""

import gc
import re
import shutil
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from numbers import Real
from pathlib import Path
from typing import TypeAlias

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup, escape

from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.output.manifest import REPORT
from flumeloads.pipeline.output.report.drawing import can_fork, in_two_processes
from flumeloads.pipeline.output.report.quantities import UNKNOWN, number
from flumeloads.pipeline.output.report.style import PAGE_WIDTH_IN, Sheet, house_style, save_figure

LARGEST_PAGE_BYTES = 9_700_000
MOST_TABLE_ROWS = 500
_APPENDIX = "<!--appendix-->"


@dataclass(frozen=True)
class Paragraph:
    text: str
    quiet: bool = False
    """Smaller and grey, for a remark on method."""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class KeyFigures:
    """A row of cards."""

    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class TextTable:
    """A cell is text, a number, a bool, or None or NaN for unknown. A table with no rows is left out."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    caption: str = ""


@dataclass(frozen=True)
class Facts:
    """Labels, each with its value. One whose value is None is left out."""

    pairs: Sequence[tuple[str, str | None]]


@dataclass(frozen=True)
class Chart:
    """A matplotlib figure, saved as `figures/NAME`. `draw` is given an empty sheet, under the house style."""

    name: str
    caption: str
    draw: Callable[[Sheet], object]
    height_in: float = 3.6
    width_in: float = PAGE_WIDTH_IN

    def file(self, figure_format: str) -> str:
        return f"figures/{re.sub(r'[^A-Za-z0-9_-]+', '_', self.name)}.{figure_format}"


@dataclass(frozen=True)
class Warnings:
    """Left out when there are none."""

    messages: Sequence[str]
    title: str = "Cautions"
    serious: bool = False


@dataclass(frozen=True)
class Verbatim:
    text: str


@dataclass(frozen=True)
class Folded:
    """Closed until the reader opens it, and open in print."""

    title: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Beside:
    """Columns of blocks, side by side where the screen is wide."""

    columns: Sequence[Sequence["Block"]]


Block: TypeAlias = (
    Paragraph | Heading | KeyFigures | TextTable | Facts | Chart | Warnings | Verbatim | Folded | Beside | Markup
)
"""`Markup` is the product's own HTML, and goes in as it is."""


@dataclass(frozen=True)
class Section:
    """One with no blocks is left out."""

    title: str
    blocks: Sequence[Block]


def symbols(text: str) -> Markup:
    """`F_{h,max}` and `x^{α}` get sub- and superscripts. `symbols("H_{b} of {}").format(name)` keeps `name` plain."""
    lowered = re.sub(r"_\{([^{}]+)\}", r"<sub>\1</sub>", str(escape(text)))
    return Markup(re.sub(r"\^\{([^{}]+)\}", r"<sup>\1</sup>", lowered))


def asset(name: str) -> str:
    """The text of a file in `assets/`."""
    return (files("flumeloads.pipeline.output.report") / "assets" / name).read_text(encoding="utf-8")


def write_page(
    folder: Path,
    title: str,
    sections: Sequence[Section],
    *,
    subtitle: str = "",
    figure_format: str = "png",
    appendix: Callable[[int], str] | None = None,
    drawn_before: Mapping[str, Path] | None = None,
    forking: bool = False,
) -> None:
    """Write `report.html` and `figures/`. `appendix` gives scripts and data, in at most the bytes that it is told.

    `drawn_before` has PNG files that need no new drawing, by their charts' `file`. `forking` allows a second process.
    """
    sections = [section for section in sections if section.blocks]
    charts = charts_in(sections)
    names = [chart.file(figure_format) for chart in charts]
    drawings = [
        partial(_picture, chart, folder / name, (drawn_before or {}).get(name))
        for chart, name in zip(charts, names, strict=True)
    ]
    pngs = in_two_processes(drawings) if forking and can_fork() else [drawing() for drawing in drawings]
    pictures = (
        {"number": place, "file": name, "png": Markup(b64encode(png).decode())}
        for place, (name, png) in enumerate(zip(names, pngs, strict=True), 1)
    )
    environment = Environment(loader=FunctionLoader(asset), autoescape=True, undefined=StrictUndefined)
    environment.globals |= {
        "next_picture": partial(next, pictures),
        "cell": _cell,
        "numeric": _numeric_columns,
        "asset": asset,
    }
    page = environment.get_template("page.html").render(
        title=title,
        subtitle=subtitle,
        sections=list(zip(_anchors(sections), sections, strict=True)),
        version=VERSION,
        most_rows=MOST_TABLE_ROWS,
    )
    # A file name that is not valid Unicode must not stop the report.
    before, _, after = (part.encode(errors="replace") for part in page.rpartition(_APPENDIX))
    room = LARGEST_PAGE_BYTES - len(before) - len(after)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / REPORT).open("wb") as file:
        file.writelines((before, appendix(room).encode() if appendix else b"", after))


def _picture(chart: Chart, path: Path, drawn_before: Path | None) -> bytes:
    if drawn_before:
        path.parent.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copyfile(drawn_before, path)).read_bytes()
    with house_style():
        png = save_figure(chart.draw, (chart.width_in, chart.height_in), path)
    gc.collect(0)  # A figure refers to itself, and would keep its pixels until the collector next runs.
    return png


def charts_in(sections: Sequence[Section]) -> list[Chart]:
    """Every chart, folded ones too, in the order of the page."""
    return [chart for section in sections for chart in _charts(section.blocks)]


def _charts(blocks: Sequence[Block]) -> Iterator[Chart]:
    for block in blocks:
        if isinstance(block, Chart):
            yield block
        elif isinstance(block, Folded):
            yield from _charts(block.blocks)
        elif isinstance(block, Beside):
            for column in block.columns:
                yield from _charts(column)


def _anchors(sections: Sequence[Section]) -> Iterator[str]:
    seen: set[str] = set()
    for place, section in enumerate(sections):
        anchor = re.sub(r"[^a-z0-9]+", "-", section.title.lower()).strip("-")
        anchor = anchor if anchor and anchor not in seen else f"{anchor}-{place}"
        seen.add(anchor)
        yield anchor


def _cell(value: object) -> str:
    value = getattr(value, "item", lambda: value)()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return number(value)
    return UNKNOWN if value is None else value if isinstance(value, str) else str(value)


def _numeric_columns(table: TextTable) -> list[bool]:
    """Those of numbers, also where they come as text with a unit."""

    def numeric(value: object) -> bool:
        if isinstance(value, str):
            return len(value) < 28 and bool(re.match(r"[−+-]?\d|–?$", value))
        return value is None or (isinstance(value, Real) and not isinstance(value, bool))

    return [all(numeric(row[place]) for row in table.rows) for place in range(len(table.header))]
