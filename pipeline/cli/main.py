"""The `flumeloads` command. Each subcommand is loaded only when it is called, so that start-up stays short."""

import atexit
import gc
import sys
import warnings
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any

import click

from flumeloads.pipeline.common.version import VERSION
from flumeloads.theory.errors import InputError

BAD_INPUT = 2
_HEAP = {-8: 1, -3: 8_000_000, -1: 64_000_000}
"""M_ARENA_MAX, M_MMAP_THRESHOLD and M_TRIM_THRESHOLD of glibc's malloc.h: one heap, which no large array enters."""

COMMANDS = {
    "run": "Analyse one test: loads, events, fit, comparison and report.",
    "demo": "Copy the shipped cases to a folder and run them.",
    "init": "Say what is in a record and draft its case file.",
    "ingest": "Only read a record, into parquet.",
    "fit": "Fit the modified Weibull to a column of peaks.",
    "design": "Give the design load of a test or a campaign.",
    "event": "Save events as figures and as CSV.",
    "figure": "Save figures of a report at a journal's width.",
    "predict": "Predict a load by one of the published methods.",
    "compare": "Lay two results over each other at one scale.",
    "campaign": "Run many tests; give their key results, calibrate and validate.",
    "calibrate": "Calibrate and validate your own formula on a campaign.",
}


def _show_once(shown: set[str], message: Warning | str, *_: object) -> None:
    if (text := f"Warning: {message}") not in shown:
        shown.add(text)
        click.echo(text, err=True)


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, name = ("publishing", cmd_name) if cmd_name in ("event", "figure") else (cmd_name, "command")
        command: click.Command = getattr(import_module(f"flumeloads.pipeline.cli.{module}"), name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = partial(_show_once, set())
                return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            click.echo(f"Error: {place}{error.strerror or error}. Check the path, its rights and the disk.", err=True)
        ctx.exit(BAD_INPUT)


def tune_the_process() -> None:
    # A run makes many small objects and few cycles, so collecting often, or at the exit, only costs time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # A thread that imports would otherwise keep the one that reads waiting for 5 ms at every step.
    sys.setswitchinterval(0.0005)
    # glibc would keep freed arrays in a heap for each thread, which makes a long record's run a quarter larger.
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):
            for setting in _HEAP.items():
                ctypes.CDLL(None).mallopt(*setting)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="flumeloads")
def main() -> None:
    """Wave loads on walls, piles and caissons, from flume and SWASH records to design values."""
    tune_the_process()
    # A Windows console or a redirected stream may lack ρ and ².
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
