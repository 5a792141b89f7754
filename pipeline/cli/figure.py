from pathlib import Path

import click

from flumeloads.pipeline.cli.publishing import saving_options


@click.command("figure")
@click.argument("source", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@saving_options
def command(source: Path, names: tuple[str, ...], output: Path, format: str, width: str, force: bool) -> None:
    """Save figures of a run's, a campaign's or a design's report at a journal's width.

    Each NAME is that of a file in RESULT_DIR/figures without its ending, such as `envelope`, or `all`.
    """
    from flumeloads.pipeline.api.campaigns import load_results

    for path in load_results(source).save_figures(names, output, format=format, width=width, force=force):
        click.echo(path)
