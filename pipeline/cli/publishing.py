"""`flumeloads event` and `flumeloads figure`, which save for a paper."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from flumeloads.pipeline.cli.options import force_option, output_option


def saving_options(function: Callable[..., None]) -> Callable[..., None]:
    options: list[Callable[[Any], Any]] = [
        output_option("published", "The folder for the files. What was saved there before stays."),
        click.option(
            "--format",
            type=click.Choice(["pdf", "svg", "png"], case_sensitive=False),
            default="pdf",
            show_default=True,
            help="The figures' format. A PNG has 600 dots per inch.",
        ),
        click.option(
            "--width",
            type=click.Choice(["single", "double"], case_sensitive=False),
            default="double",
            show_default=True,
            help="A journal's single column of 90 mm, or its double one of 190 mm.",
        ),
        force_option,
    ]
    for option in reversed(options):
        function = option(function)
    return function


@click.command("event")
@click.argument("source", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@click.argument("events", metavar="N...", nargs=-1, required=True)
@saving_options
def event(source: Path, events: tuple[str, ...], output: Path, format: str, width: str, force: bool) -> None:
    """Save events as figures and as CSV.

    Each N is a number from the column `event` of events.csv, or `largest`. The CSV holds every sample of the
    event in SI: time, force, its quasi-static part, moment, and each cleaned pressure.
    """
    from flumeloads.pipeline.api.results import load_run

    for path in load_run(source).save_events(events, output, format=format, width=width, force=force):
        click.echo(path)


@click.command("figure")
@click.argument("source", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@saving_options
def figure(source: Path, names: tuple[str, ...], output: Path, format: str, width: str, force: bool) -> None:
    """Save figures of a run's, a campaign's or a design's report at a journal's width.

    Each NAME is that of a file in RESULT_DIR/figures without its ending, such as `envelope`, or `all`.
    """
    from flumeloads.pipeline.api.campaigns import load_results
    from flumeloads.pipeline.output.design_files import DESIGN, read_design
    from flumeloads.pipeline.output.report.design.page import design_sections
    from flumeloads.pipeline.output.report.run.publishing import Destination, save_charts

    if (source / DESIGN).is_file():
        sections = design_sections(read_design(source))
        paths = save_charts(source.resolve().name, sections, names, Destination(output, format, width, force))
    else:
        paths = load_results(source).save_figures(names, output, format=format, width=width, force=force)
    for path in paths:
        click.echo(path)
