"""`flumeloads predict`: a subcommand for each entry in the table of methods."""

import math
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

import click

from flumeloads.pipeline.campaign.calibration_file import Calibration, read_calibration
from flumeloads.pipeline.common.files import write_files
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.jobs.predict.answers import (
    cases_json,
    check_targets,
    diagram_table,
    option_help,
    prediction_json,
    prediction_table,
    prediction_text,
    range_text,
    table_csv,
)
from flumeloads.pipeline.jobs.predict.prediction import from_calibration, option_name, predict_one
from flumeloads.theory import GLOSSARY, METHODS, Method
from flumeloads.theory.errors import InputError


def _predict(
    method: Method, *, cases: Path | None, output: Path | None, plot: Path | None, diagram: Path | None, **options: Any
) -> None:
    as_json = options.pop("as_json") or (output is not None and output.suffix.lower() == ".json")
    calibration, group = options.pop("calibration"), options.pop("group")
    sources = {"the table of cases": cases, "the calibration": calibration}
    check_targets(sources, options.pop("force"), output=output, plot=plot, diagram=diagram)
    values, factors, calibration = _calibrated(method, _parameter_values(options), calibration, group)
    files: dict[Path, bytes] = {}
    if cases:
        if plot or diagram:
            raise InputError("--plot and --diagram show one case. Give its values as options, without --cases.")
        text = _many(method, cases, values, factors, calibration, as_json)
    else:
        prediction = predict_one(method, values, factors)
        for warning in calibration.beyond_its_data(method.name, prediction.inputs) if calibration else ():
            click.echo(f"Warning: {warning}", err=True)
        if (plot or diagram) and not prediction.result.diagrams:
            raise InputError(f"{method.name} has no diagram. Leave out --plot and --diagram.")
        if plot:
            from flumeloads.pipeline.jobs.predict.figure import figure_bytes

            files[plot] = figure_bytes(prediction, plot)
        if diagram:
            files[diagram] = table_csv(diagram_table(prediction)).encode()
        if as_json:
            text = prediction_json(prediction)
        else:
            text = table_csv(prediction_table(prediction)) if output else prediction_text(prediction)
        if not prediction.result.in_range:
            click.echo(f"Warning: outside the range of {method.name}: {prediction.result.reason}.", err=True)
    write_files(files | {output: text.encode()} if output else files)
    if not output:
        click.echo(text, nl=False)
    for path in filter(None, (output, plot, diagram)):
        click.echo(f"Wrote {path}", err=True)


def _parameter_values(options: dict[str, Any]) -> dict[str, Any]:
    """The values that the command line gives to parameters, for one case and for a table alike."""
    for name, value in options.items():
        if isinstance(value, float) and math.isnan(value):
            raise InputError(f"{option_name(name)}: {name} must be a number, not nan.")
    return {name: value for name, value in options.items() if value is not None}


def _calibrated(
    method: Method, values: dict[str, Any], path: Path | None, group: str | None
) -> tuple[dict[str, Any], dict[str, float], Calibration | None]:
    if path is None:
        if group is not None:
            raise InputError("--group names a group of a calibration. Give its file with --calibration.")
        return values, {}, None
    log, calibration = Log(), read_calibration(path, group)
    found = from_calibration(method, calibration, values, log)
    for line in (*(step["note"] for step in log.steps), *(f"Warning: {warning}" for warning in log.warnings)):
        click.echo(line, err=True)
    return *found, calibration


def _many(
    method: Method,
    cases: Path,
    values: dict[str, Any],
    factors: dict[str, float],
    calibration: Calibration | None,
    as_json: bool,
) -> str:
    from flumeloads.pipeline.jobs.predict.cases import predict_cases

    log = Log()
    table = predict_cases(method, cases, values, factors, log, calibration)
    for warning in log.warnings:
        click.echo(f"Warning: {warning}", err=True)
    return cases_json(method, table) if as_json else table_csv(table)


def _method_command(method: Method) -> click.Command:
    parameters = [
        click.Option(
            [option_name(name)], type=float if GLOSSARY[name].permitted else str, help=option_help(method, name)
        )
        for name in method.parameters
    ]
    file_option = partial(click.Option, type=click.Path(path_type=Path), metavar="FILE")
    return click.Command(
        method.name,
        callback=partial(_predict, method),
        params=[
            *parameters,
            file_option(["--cases"], help="A table with a row for each case; options fill the columns that it lacks."),
            file_option(["--calibration"], help="A campaign's calibration.json, in place of published coefficients."),
            click.Option(["--group"], metavar="NAME", help="One group of the calibration, such as depth_m=0.6."),
            file_option(["-o", "--output"], help="Write CSV (or JSON) here, in place of printing."),
            click.Option(["--json", "as_json"], is_flag=True, help="Give JSON."),
            file_option(["--plot"], help="Draw the diagram: .png, .pdf or .svg."),
            file_option(["--diagram"], help="Write the diagram's points as CSV."),
            click.Option(["--force"], is_flag=True, help="Replace a file that predict did not write."),
        ],
        help=method.purpose,
        epilog=f"Range: {range_text(method)}.\n\nResults: {', '.join(method.results)}, in_range, reason.",
    )


class _Methods(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(METHODS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _method_command(METHODS[cmd_name]) if cmd_name in METHODS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = _normalised(args[0])
        if name not in METHODS and not ctx.resilient_parsing:
            near = "".join(f" Did you mean {match}?" for match in get_close_matches(name, METHODS, n=1))
            raise InputError(f"There is no method '{args[0]}'.{near} The methods are: {', '.join(METHODS)}.")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for structure in dict.fromkeys(kind for method in METHODS.values() for kind in method.structures):
            with formatter.section(f"Methods for a {structure}"):
                formatter.write_dl([(m.name, m.purpose) for m in METHODS.values() if structure in m.structures])


def _normalised(token: str) -> str:
    return token.lower().replace("_", "-")


@click.group(
    "predict",
    cls=_Methods,
    invoke_without_command=True,
    subcommand_metavar="METHOD [OPTIONS]",
    options_metavar="",
    context_settings={"token_normalize_func": _normalised, "max_content_width": 110},
)
@click.pass_context
def command(ctx: click.Context) -> None:
    """Predict a load by one of the published methods. `flumeloads predict METHOD --help` lists its options."""
    if ctx.invoked_subcommand is None:
        click.echo(ctx.get_help())
