"""Every name that a user's program may rely on, as flat lines. It uses only what every release has."""

import inspect
import typing

import click
import pandas as pd
from pydantic import BaseModel

import flumeloads.pipeline
import flumeloads.theory
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.cli.main import main


def python_names():
    for package in (flumeloads.pipeline, flumeloads.theory):
        for name in package.__all__:
            public, label = getattr(package, name), f"{package.__name__}.{name}"
            yield label
            if inspect.isclass(public) and not issubclass(public, Exception):
                members = {*dir(public), *getattr(public, "__dataclass_fields__", ())}
                members |= {key for base in public.__mro__ for key in inspect.get_annotations(base)}
                yield from (f"{label}.{member}" for member in sorted(members) if not member.startswith("_"))
            elif inspect.isfunction(public):
                for place, each in enumerate(inspect.signature(public).parameters.values()):
                    position = "" if each.kind == each.KEYWORD_ONLY else f" at {place}"
                    default = "" if each.default is each.empty else f" = {each.default!r}"
                    yield f"{label}({each.name}{position}{default})"


def commands(command=main, label="flumeloads"):
    yield label
    context = click.Context(command)
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            yield from (f"{label} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{label} {name}")


def case_keys(annotation=Case, label="case"):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"{label}.{name}"
            yield from case_keys(field.annotation, f"{label}.{name}")
    elif typing.get_origin(annotation) is typing.Literal:
        yield from (f"{label} = {value!r}" for value in typing.get_args(annotation))
    else:
        for argument in typing.get_args(annotation):
            yield from case_keys(argument, label)


def result_names(results):
    for name, table in results.items():
        yield from (f"{name}: {column}" for column in table)
    yield from (f"summary: {key}" for key in results.summary)
    for key in ("record", "water", "loads", "events", "waves", "adequacy"):
        yield from (f"summary: {key}.{inner}" for inner in results.summary[key])


def campaign_names(folder):
    for name in ("tests.csv", "validation.csv", "events.parquet", "predictions.parquet"):
        table = pd.read_csv(folder / name) if name.endswith("csv") else pd.read_parquet(folder / name)
        yield from (f"campaign {name}: {column}" for column in table)


def design_names(design):
    yield from (f"design: {key}" for key in design.summary)
    for key in ("sample", "tests", "sources", "model", "prototype"):
        yield from (f"design: {key}.{inner}" for inner in design.summary[key])
    for name, table in design.tables.items():
        yield from (f"design {name}: {column}" for column in table)
