import json
from pathlib import Path

import click

from flumeloads.pipeline.cli.options import force_option, notify

_DEFAULT = Path("design-results")


@click.command("design")
@click.argument("source", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@click.option(
    "--probability",
    type=float,
    metavar="P",
    help="The probability that one impact stays under the force; with under ten, one wave. [default: 0.996]",
)
@click.option("--storm-waves", type=int, metavar="N", help="Design for the median largest load of so many waves.")
@click.option("--storm-hours", type=float, metavar="H", help="The same for a storm of so many hours at the prototype.")
@click.option(
    "--return-years", type=float, metavar="R", help="Design for a return period, by the seas' hours_per_year."
)
@click.option("--seed", type=int, default=0, show_default=True, help="The seed of the interval and the storms.")
@click.option("--json", "as_json", is_flag=True, help="Print design.json. Without -o, nothing is written.")
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help=f"The folder for the page, the JSON and the histories. [default: {_DEFAULT}]",
)
@click.option("--no-report", is_flag=True, help="Write the JSON and the tables only.")
@force_option
def command(
    source: Path,
    probability: float | None,
    storm_waves: int | None,
    storm_hours: float | None,
    return_years: float | None,
    seed: int,
    as_json: bool,
    output: Path | None,
    no_report: bool,
    force: bool,
) -> None:
    """Give the design load of a test or a campaign, and what it does to the structure."""
    from flumeloads.pipeline.common.log import Log
    from flumeloads.pipeline.design.design import design_of
    from flumeloads.pipeline.design.force import Request
    from flumeloads.pipeline.output.design_files import loads_of, read_tests, refuse_other_results, write_design
    from flumeloads.pipeline.output.manifest import REPORT
    from flumeloads.pipeline.output.report.design.page import headline

    folder, request = (
        output or (None if as_json else _DEFAULT),
        Request(probability, storm_waves, storm_hours, return_years, seed),
    )
    if folder:
        refuse_other_results(folder)
    design = design_of(*read_tests(source, log := Log()), request, log, loads_of)
    if folder:
        write_design(design, folder, report=not no_report, force=force, notify=notify)
    summary = design.summary
    for finding in summary["findings"]:
        if finding["severity"] == "serious":
            click.echo(f"Serious: {finding['message']}", err=True)
        elif finding["code"] in ("design_doubtful", "stability_lost") and not as_json:
            click.echo(f"Warning: {finding['message']}", err=True)
    if as_json:
        click.echo(json.dumps(summary, indent=2))
        return
    assert folder is not None
    rows = [(label, f"{value}; {note}") for label, value, note in headline(summary)]
    rows += [("Findings", f"{len(summary['findings'])}, which the results list")]
    click.echo(summary["name"])
    for label, text in [*rows, ("Results", str(folder if no_report else folder / REPORT))]:
        click.echo(f"  {label:<20} {text}".replace("\u00a0", " "))
