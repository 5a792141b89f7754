from pathlib import Path

import click

from flumeloads.pipeline.cli.campaign import SOME_FAILED, run_demo_campaign
from flumeloads.pipeline.cli.options import force_option, output_option
from flumeloads.pipeline.cli.run import run_and_print


@click.command("demo")
@output_option("flumeloads-demo", "The folder to copy them to.")
@force_option
def command(output: Path, force: bool) -> None:
    """Copy the shipped cases and their data to DIR and run them. The results go to DIR/results."""
    from flumeloads.pipeline.common.log import Log
    from flumeloads.pipeline.jobs.demo import copy_samples

    log = Log()
    cases = copy_samples(output, log)
    for warning in log.warnings:
        click.echo(f"Warning: {warning}", err=True)
    for case in cases:
        run_and_print(case, output / "results" / case.stem, report=True, force=force)
        click.echo()
    every_test_ran = run_demo_campaign(output, force=force)
    click.echo(f"\nStart with {output / 'results' / cases[0].stem / 'report.html'}")
    if not every_test_ran:
        click.get_current_context().exit(SOME_FAILED)
