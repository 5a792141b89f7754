from pathlib import Path

import click

from flumeloads.pipeline.cli.options import force_option, notify, output_option

_RATIOS = (1e-6, 1e6)


@click.command("compare")
@click.argument("first", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@click.argument("second", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@output_option("compare-results", "The folder for the comparison.")
@click.option(
    "--length-ratio",
    type=float,
    metavar="N",
    help="The second's size over the first's. [default: from each case's [scale], else from the depths]",
)
@click.option("--no-report", is_flag=True, help="Write the tables only, without report.html and figures/.")
@force_option
def command(first: Path, second: Path, output: Path, length_ratio: float | None, no_report: bool, force: bool) -> None:
    """Lay two results of `flumeloads run` over each other at one scale: envelopes, ratios and impulsive maxima."""
    from flumeloads.pipeline.jobs.two_runs import compare_results
    from flumeloads.pipeline.output.manifest import REPORT

    if length_ratio is not None and not _RATIOS[0] <= length_ratio <= _RATIOS[1]:
        raise click.BadParameter("give a ratio above 0, such as 22 or 0.05.", param_hint="--length-ratio")
    summary = compare_results(
        first, second, output, length_ratio=length_ratio, report=not no_report, force=force, notify=notify
    )
    for warning in summary["warnings"]:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"{summary['first']['name']} against {summary['second']['name']}\n  {'Scale':<14} {summary['scale']}")
    for part, label in (("non_impulsive", "Non-impulsive"), ("impulsive", "Impulsive")):
        if (found := summary[part])["ratio"]:
            click.echo(
                f"  {label:<14} {found['first_pa']:,.0f} Pa against {found['second_pa']:,.0f} Pa: {found['ratio']:.2f}"
            )
    if summary["force"] and summary["force"]["ratio"]:
        click.echo(f"  {'Largest force':<14} {summary['force']['ratio']:.2f}")
    click.echo(f"  {'Verdict':<14} {summary['verdict']}\n  {'Results':<14} {output if no_report else output / REPORT}")
