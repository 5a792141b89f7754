"""The report's figures on a user's own axes."""

from matplotlib import pyplot
from matplotlib.axes import Axes

from flumeloads.pipeline.output.report.page import Chart
from flumeloads.pipeline.output.report.run.event_figure import event_chart
from flumeloads.pipeline.output.report.run.event_samples import event_row
from flumeloads.pipeline.output.report.run.publishing import chosen_charts
from flumeloads.pipeline.output.report.run.sections import run_sections
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import Sheet, drawn, house_style
from flumeloads.pipeline.output.writing import Outcome
from flumeloads.theory.errors import InputError


def plot_chart(outcome: Outcome, name: str, axes: Axes | None) -> Axes:
    return on_axes(chosen_charts(run_sections(Run(**vars(outcome))), [name])[0], axes)


def plot_event(outcome: Outcome, event: int | str, axes: Axes | None) -> Axes:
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
