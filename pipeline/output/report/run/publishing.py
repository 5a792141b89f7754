"""Events and figures for a paper: on a user's own axes, or saved in a folder that collects them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Real
from pathlib import Path

import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes

from flumeloads.pipeline.case.table import paths_in
from flumeloads.pipeline.output.csv_files import write_csv
from flumeloads.pipeline.output.folder import staged
from flumeloads.pipeline.output.manifest import SUMMARY, own_files
from flumeloads.pipeline.output.report.journal import WIDTHS_MM, journal_bytes
from flumeloads.pipeline.output.report.page import Chart, Section, charts_in
from flumeloads.pipeline.output.report.run.event_figure import event_chart
from flumeloads.pipeline.output.report.run.sections import run_sections
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import Sheet, drawn, house_style
from flumeloads.pipeline.output.writing import Outcome, load_columns, load_names
from flumeloads.pipeline.records.columns.names import suggestion
from flumeloads.theory.errors import InputError

FORMATS = ("pdf", "svg", "png")
EVERY_FIGURE = "all"
_SAVED = re.compile(rf"[\w-]+\.(event_\d+\.csv|[\w-]+\.({'|'.join(FORMATS)}))")
"""The name of a saved file, which no file of a result folder has."""
_LONGEST_NAME_BYTES = 160
LARGEST = "largest"


@dataclass(frozen=True)
class Destination:
    folder: Path
    format: str
    width: str
    force: bool

    def __post_init__(self) -> None:
        for name, given, choices in (("format", self.format, FORMATS), ("width", self.width, tuple(WIDTHS_MM))):
            if given not in choices:
                raise InputError(f"There is no {name} {given!r}. Give one of {', '.join(choices)}.")
        if (self.folder / SUMMARY).exists() or not all(map(_SAVED.fullmatch, own_files(self.folder))):
            raise InputError(
                f"{self.folder} holds results, and the next run there would remove what is saved among them. "
                f"Give another folder, such as {self.folder / 'published'}."
            )


def chosen_charts(sections: Sequence[Section], names: Sequence[str]) -> list[Chart]:
    """The charts with these names. Raises `InputError` for a name that none has."""
    charts = {chart.name: chart for chart in charts_in(sections)}
    for name in names:
        if name not in charts:
            raise InputError(f"These results have no figure {name!r}. {suggestion(str(name), charts)}")
    return [charts[name] for name in names]


def save_events(run: Run, events: Sequence[object], destination: Destination) -> list[Path]:
    """Saves a figure and a table of samples for each event, and gives their paths."""
    writers: dict[str, Callable[[Path], object]] = {}
    for row in [event_row(run, event) for event in events]:
        chart = event_chart(run, row, f"event_{row + 1}", "")
        writers[f"{chart.name}.{destination.format}"] = partial(_write_figure, chart, destination)
        writers[f"{chart.name}.csv"] = partial(_write_samples, run, row)
    return _save(run.case.name, writers, destination, paths_in(run.case))


def save_figures(run: Run, names: Sequence[str], destination: Destination) -> list[Path]:
    """Saves the run's figures with these names, and gives their paths."""
    return save_charts(run.case.name, run_sections(run), names, destination, paths_in(run.case))


def save_charts(
    owner: str, sections: Sequence[Section], names: Sequence[str], destination: Destination, inputs: Sequence[Path] = ()
) -> list[Path]:
    """The named figures of any page. `owner` is its test, campaign or design."""
    charts = charts_in(sections) if EVERY_FIGURE in names else chosen_charts(sections, names)
    writers = {f"{_word(c.name)}.{destination.format}": partial(_write_figure, c, destination) for c in charts}
    return _save(owner, writers, destination, inputs)


def _write_figure(chart: Chart, destination: Destination, path: Path) -> None:
    path.write_bytes(journal_bytes(chart.draw, chart.height_in, destination.width, destination.format))


def _write_samples(run: Run, row: int, path: Path) -> None:
    write_csv(event_samples(run, row), path)


def _word(name: str) -> str:
    return re.sub(r"[^\w-]+", "_", name).encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore") or "_"


def _save(
    owner: str, writers: Mapping[str, Callable[[Path], object]], destination: Destination, inputs: Sequence[Path]
) -> list[Path]:
    """Each name starts with the test's, so that one folder can serve many tests."""
    folder, named = destination.folder, {f"{_word(owner)}.{name}": write for name, write in writers.items()}
    with staged(folder, expected=named, inputs=inputs, force=destination.force, adding=True) as (new, _):
        for name, write in named.items():
            write(new / name)
    return [folder / name for name in named]


def plot_chart(outcome: Outcome, name: str, axes: Axes | None) -> Axes:
    """Draws the run's figure of that name on the axes, or on new ones."""
    return on_axes(chosen_charts(run_sections(Run(**vars(outcome))), [name])[0], axes)


def plot_event(outcome: Outcome, event: int | str, axes: Axes | None) -> Axes:
    """Draws an event on the axes, or on new ones."""
    run = Run(**vars(outcome))
    return on_axes(event_chart(run, event_row(run, event), "event", ""), axes)


def on_axes(chart: Chart, axes: Axes | None) -> Axes:
    """A new figure is pyplot's, so that a notebook shows it. The user's own axes keep their style."""
    if axes is None:
        figure = pyplot.figure(figsize=(chart.width_in, chart.height_in), layout="none")
        with house_style():
            sheet = drawn(chart.draw, Sheet(figure))
    elif isinstance(axes, Axes):
        sheet = drawn(chart.draw, Sheet(host=axes))
    else:
        raise InputError(
            f"ax must be one matplotlib Axes, not a {type(axes).__name__}. Further panels share its place."
        )
    return sheet.axes[0]


def event_row(run: Run, event: object) -> int:
    """The row of the event that the user names. Raises `InputError` if there is none."""
    count = len(run.measurement.events.each)
    if not count:
        cause = "no load passes the threshold" if run.measurement.loads else "the record holds no pressure or force"
        raise InputError(f"There is no event {event!r}: these results have none, as {cause}.")
    if isinstance(event, str) and event.lower() == LARGEST:
        if not len(run.by_size):
            raise InputError("Every event is excluded, so none is the largest. Give an event's number.")
        return int(run.by_size[0])
    number = int(event) if isinstance(event, str) and event.isdecimal() else event
    if isinstance(number, bool) or not isinstance(number, Real) or number not in range(1, count + 1):
        raise InputError(
            f"There is no event {number!r}. Give a number from the column `event`, 1 to {count}, or '{LARGEST}'."
        )
    return int(float(number)) - 1


def event_samples(run: Run, row: int) -> pd.DataFrame:
    """The loads are those of `loads.parquet`."""
    event, signals, units = run.measurement.events.each[row], run.measurement.signals, run.measurement.units
    columns = dict(zip(load_names(units), load_columns(run.loads, event.lead, event.stop), strict=True))
    sensors = [*signals.rows("pressure"), *signals.rows("uplift")]
    for sensor, pressure in zip(sensors, signals.spool.read(sensors, event.lead, event.stop), strict=True):
        columns[f"{signals.channels[sensor].name}_pa"] = pressure
    return pd.DataFrame(columns, dtype=float)
