"""`flumeloads calibrate`: a user's own formula on a campaign. No other command runs a user's code."""

import runpy
import sys
from collections.abc import Callable
from contextlib import suppress
from inspect import getsource
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from flumeloads.pipeline.cli.options import force_option, notify, output_option
from flumeloads.theory.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from flumeloads.pipeline.api.calibrating import Calibration

_TABLES = ("coefficients", "scores", "predictions")


@click.command("calibrate")
@click.argument("source", metavar="RESULT_DIR", type=click.Path(path_type=Path))
@click.option("--formula", metavar="FILE.py:NAME", required=True, help="A function in a Python file, which is run.")
@click.option("--measured", metavar="COLUMN", required=True, help="The column of the key results or events to predict.")
@output_option("calibration-results", "The folder for the page and the tables.")
@click.option("--no-report", is_flag=True, help="Write the tables only, without report.html and figures/.")
@force_option
def command(source: Path, formula: str, measured: str, output: Path, no_report: bool, force: bool) -> None:
    """Calibrate your own formula on a campaign, and validate it on held-out tests.

    The function's parameters without a default are columns, at the tests' own scale. Those with a number as default
    are its coefficients. Events also have their test's key results and labels as columns.
    """
    from flumeloads.pipeline.api.calibrating import calibrate
    from flumeloads.pipeline.output.csv_files import write_csv
    from flumeloads.pipeline.output.folder import staged
    from flumeloads.pipeline.output.manifest import own_files

    if (earlier := own_files(output)) and "scores.csv" not in earlier:
        raise InputError(f"{output} holds other results, which would be replaced. Give -o another folder.")
    table, function = _table_with(measured, source), _function(formula)
    result = calibrate(function, table, measured=measured)
    with staged(output, expected=[f"{name}.csv" for name in _TABLES], force=force, notify=notify) as (new, _):
        for name in _TABLES:
            write_csv(getattr(result, name).reset_index(drop=name == "predictions"), new / f"{name}.csv")
        if not no_report:
            _write_page(result, function, new)
    click.echo(f"{result}\n\nResults: {output if no_report else output / 'report.html'}")


def _table_with(measured: str, source: Path) -> "pd.DataFrame":
    from flumeloads.pipeline.api.campaigns import load_results
    from flumeloads.pipeline.records.columns.names import suggestion

    tables = load_results(source).tables
    if "key_results" not in tables:
        raise InputError(f"{source} is of an earlier release, and has no key results. Run its case again.")
    tests, events = tables["key_results"], tables["events"]
    if measured in tests:
        return tests
    if measured not in events:
        near = suggestion(measured, [*tests.columns, *events.columns])
        raise InputError(f"{source}: neither the key results nor the events have a column {measured!r}. {near}")
    # Where a campaign is grouped by the depth or a label, its events hold that as text.
    own = events.drop(columns=list(tests.columns), errors="ignore")
    own = own if "test" in own else own.assign(test=tests["name"].iloc[0])
    return own.merge(tests, left_on="test", right_on="name")


def _function(formula: str) -> Callable[..., Any]:
    file, _, name = formula.rpartition(":")
    if not name.isidentifier() or not Path(file).is_file():
        cause = f"there is no file {file}" if file and name.isidentifier() else "it names no function"
        raise InputError(f"--formula {formula}: {cause}. Write FILE.py:NAME, such as formula.py:force.")
    # As for a script, the file may import what lies beside it.
    sys.path.append(str(Path(file).resolve().parent))
    try:
        defined = runpy.run_path(file)
    except Exception as error:
        raise InputError(f"{file} cannot be run ({type(error).__name__}: {error}). Correct it.") from None
    if not callable(function := defined.get(name)):
        raise InputError(f"{file} has no function {name}. Give the name that follows its `def`.")
    return function  # type: ignore[no-any-return]


def _write_page(result: "Calibration", function: Callable[..., Any], folder: Path) -> None:
    from flumeloads.pipeline.output.report.campaign.validation import SCORES_EXPLAINED, formula_chart, interval_text
    from flumeloads.pipeline.output.report.page import (
        Block,
        Paragraph,
        Section,
        TextTable,
        Verbatim,
        Warnings,
        write_page,
    )

    coefficients = [
        [name, row["published"], row["value"], interval_text(dict(row))] for name, row in result.coefficients.iterrows()
    ]
    scores = [[name, int(row["count"]), row["bias"], row["scatter"]] for name, row in result.scores.iterrows()]
    blocks: list[Block] = [
        Paragraph(result.verdict),
        TextTable(["Coefficient", "Published", "Calibrated", "95 % interval"], coefficients),
        TextTable(["Prediction", "Rows", "Bias", "Scatter"], scores),
        Paragraph(SCORES_EXPLAINED, quiet=True),
        Warnings(result.warnings),
        formula_chart(result.predictions, result.measured),
    ]
    with suppress(OSError, TypeError):
        blocks.insert(0, Verbatim(getsource(function)))
    subtitle = f"{result.measured}, in {result.predictions['test'].nunique()} test(s)"
    write_page(folder, "Calibration of a formula", [Section("Calibration", blocks)], subtitle=subtitle)
