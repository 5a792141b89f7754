"""`flumeloads campaign`: many tests, with their key results, pooled, calibrated and validated."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from flumeloads.pipeline.cli.options import force_option, notify, output_option, progress_bar
from flumeloads.pipeline.cli.run import SERIOUS_FINDING

SOME_FAILED = 1
_PATH = click.Path(path_type=Path)


@click.command("campaign")
@click.argument("paths", metavar="CASE.toml... | BASE.toml TESTS.csv", nargs=-1, type=_PATH)
@output_option("campaign-results", "The result folder.")
@click.option("--table", metavar="FILE", type=_PATH, help="A row for each test, laid over the base case.")
@click.option("--group-by", metavar="KEY", multiple=True, help="Also calibrate by this case key; may be repeated.")
@click.option("-j", "--jobs", metavar="N", type=click.IntRange(min=1), help="Tests at a time. [default: the cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run the tests on this Dask scheduler's workers.")
@click.option(
    "--worker-wait-s",
    metavar="SECONDS",
    type=click.FloatRange(min=0),
    default=60,
    show_default=True,
    help="How long to wait for a new Dask worker once all are lost.",
)
@click.option("--no-report", is_flag=True, help="Write the tables only, without report.html and figures/.")
@click.option("--test-reports", is_flag=True, help="Also write each test's own report.")
@click.option("--strict", is_flag=True, help="Exit with status 3 on a serious finding. The results are still written.")
@force_option
@click.pass_context
def command(
    ctx: click.Context, /, paths: tuple[Path, ...], output: Path, no_report: bool, strict: bool, **options: Any
) -> None:
    """Run many tests in parallel, give their key results, calibrate coefficients, and validate them on held-out tests.

    Run again, it redoes only the tests that changed. The exit status is 1 if some tests failed.
    """
    if options["jobs"] and options["scheduler"]:
        click.echo("Warning: --jobs is ignored: with --scheduler, the workers decide how many tests run.", err=True)
    status = run_and_print(paths, output, report=not no_report, **options)
    ctx.exit(status if strict or status == SOME_FAILED else 0)


def run_demo_campaign(folder: Path, *, force: bool = False) -> bool:
    """Run the synthetic campaign among the samples that were copied to `folder`, into `results/campaign`."""
    paths = [folder / "configs" / "campaign" / name for name in ("base.toml", "tests.csv")]
    return run_and_print(paths, folder / "results" / "campaign", report=True, force=force) != SOME_FAILED


def run_and_print(paths: Sequence[Path], folder: Path, *, report: bool, **options: Any) -> int:
    """Returns the exit status that `--strict` gives."""
    from flumeloads.pipeline.campaign.validation import ranking
    from flumeloads.pipeline.jobs.campaign.running import Options, run_tests
    from flumeloads.pipeline.output.campaign_files import read_campaign
    from flumeloads.pipeline.output.manifest import REPORT

    with progress_bar() as progress:
        outcome = run_tests(paths, folder, Options(report=report, progress=progress, tell=notify, **options))
    study, count, failed = read_campaign(folder), len(outcome.tests), len(outcome.failed)
    for warning in study.calibration["warnings"]:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(
        f"{count} tests: {count - failed - outcome.unchanged} run, {outcome.unchanged} unchanged, {failed} failed"
    )
    for line in (*_coefficients(study.calibration), *_ranked(ranking(study.tables["validation"]))):
        click.echo(line)
    for stem in (stem for stem in study.tables if stem.endswith("key_results")):
        click.echo(f"Key results: {folder / stem}.csv")
    click.echo(f"Results: {folder / REPORT if report else folder}")
    for name, findings in outcome.serious.items():
        for finding in findings:
            click.echo(f"Serious ({finding['code']}) in {name}: {finding['message']}", err=True)
    for test in outcome.failed:
        click.echo(f"Failed: {test.name}: {test.cause}", err=True)
    return SOME_FAILED if failed else SERIOUS_FINDING if outcome.serious else 0


def _coefficients(calibration: dict[str, Any]) -> Iterator[str]:
    from flumeloads.pipeline.campaign.calibration_file import PARAMETERS

    for name, fit in ((name, calibration[name]) for name in PARAMETERS if calibration[name]):
        interval = (
            "" if None in (fit["low"], fit["high"]) else f" (95 % interval {fit['low']:.3g} to {fit['high']:.3g})"
        )
        yield f"  {name:<6} {fit['value']:.3g}{interval}, from {fit['count']} events in {fit['tests']} test(s)"


def _ranked(rows: list[dict[str, Any]]) -> Iterator[str]:
    if rows:
        yield f"  {'load':<19}{'method':<18}events   bias  scatter  calibrated  constant  skill"
    for row in rows:
        scores = "{bias:7.2f}{published:9.2f}{calibrated:12.2f}{constant:10.2f}".format(**row).replace("nan", "  –")
        skill = {True: "yes", False: "no", None: "–"}[row["skill"]]
        if row["outside"]:
            skill += f" ({row['outside']} more out of range)" if row["in_range"] else " (all out of range)"
        yield f"  {row['load']:<19}{row['method']:<18}{row['count']:6}{scores}  {skill}"
