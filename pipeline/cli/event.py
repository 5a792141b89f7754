from pathlib import Path

import click

from flumeloads.pipeline.cli.publishing import saving_options


@click.command("event")
@click.argument("source", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@click.argument("events", metavar="N...", nargs=-1, required=True)
@saving_options
def command(source: Path, events: tuple[str, ...], output: Path, format: str, width: str, force: bool) -> None:
    """Save events as figures and as CSV.

    Each N is a number from the column `event` of events.csv, or `largest`. The CSV holds every sample of the
    event in SI: time, force, its quasi-static part, moment, and each cleaned pressure.
    """
    from flumeloads.pipeline.api.results import load_run

    for path in load_run(source).save_events(events, output, format=format, width=width, force=force):
        click.echo(path)
