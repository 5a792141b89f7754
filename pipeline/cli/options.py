"""What the commands that fill a result folder share: options, notices, and a progress bar on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

force_option = click.option("--force", is_flag=True, help="Replace result files that were edited.")


def output_option(default: str, about: str) -> Callable[[Any], Any]:
    """`-o DIR`, with its help."""
    folder = click.Path(path_type=Path)
    return click.option("-o", "--output", metavar="DIR", type=folder, default=default, show_default=True, help=about)


def notify(message: str) -> None:
    """Print a notice apart from the results, on standard error."""
    click.echo(message, err=True)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives a function that takes what is being done and the share that is done."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description:<16}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=1.0)
        yield lambda stage, done: bar.update(task, description=stage, completed=done)
