from pathlib import Path

import click

from flumeloads.pipeline.cli.options import force_option, notify, progress_bar

SERIOUS_FINDING = 3


@click.command("run")
@click.argument("case_path", metavar="CASE.toml", type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", metavar="DIR", type=click.Path(path_type=Path), help="The result folder. [default: CASE-results]"
)
@click.option("--no-report", is_flag=True, help="Write the tables only, without report.html and figures/.")
@click.option("--strict", is_flag=True, help="Exit with status 3 on a serious finding. The results are still written.")
@click.option("-v", "--verbose", is_flag=True, help="Also print every comparison, further analysis and finding.")
@force_option
def command(case_path: Path, output: Path | None, no_report: bool, strict: bool, verbose: bool, force: bool) -> None:
    """Analyse one test: record, loads, events, Weibull fit, comparison with theory, and report."""
    folder = output or Path(f"{case_path.stem}-results")
    serious = run_and_print(case_path, folder, report=not no_report, force=force, verbose=verbose)
    if strict and serious:
        click.get_current_context().exit(SERIOUS_FINDING)


def run_and_print(case_path: Path, folder: Path, *, report: bool, force: bool = False, verbose: bool = False) -> bool:
    """Returns whether there is a serious finding."""
    from flumeloads.pipeline.case.loading import load_case
    from flumeloads.pipeline.flow import run_case
    from flumeloads.pipeline.output.manifest import REPORT

    case = load_case(case_path)
    with progress_bar() as progress:
        outcome = run_case(
            case, folder, report=report, force=force, forking=True, case_file=case_path, tell=progress, notify=notify
        )
    from flumeloads.pipeline.output.digest import digest

    serious = [finding for finding in outcome.summary["findings"] if finding["severity"] == "serious"]
    for finding in serious:
        click.echo(f"Serious ({finding['code']}): {finding['message']}", err=True)
    click.echo(digest(outcome.summary, outcome.tables, verbose))
    click.echo(f"  Results    {folder / REPORT if report else folder}")
    return bool(serious)
