"""`commands.md`: what `--help` says of each command."""

import inspect
import re
from collections.abc import Iterable, Iterator

import click

from flumeloads.pipeline.cli.main import main
from generate.markup import joined, prose, table

_INTRODUCTION = """
# Commands

*This page is generated from the commands in `pipeline/cli/` by `make docs`. Do not edit it.*

`flumeloads COMMAND --help` prints the same in the terminal, and `flumeloads --version` prints the release. Every
command that writes a folder follows [the same rules](results.md#the-result-folder), which keep your own files safe.
"""
_STATUSES = {
    "0": "The command did its work.",
    "1": "Some tests of a campaign failed. The others are pooled.",
    "2": "The input is wrong, or a file cannot be read or written. The message names the cause and the remedy.",
    "3": "`run --strict` met a serious [finding](findings.md). The results are written all the same. Serious findings "
    "are printed on standard error, with or without `--strict`.",
}


def page() -> str:
    commands = _subcommands(main)
    return joined(
        _INTRODUCTION,
        table(("command", "does"), [(f"[`{name}`](#{name})", _summary(each)) for name, each in commands.items()]),
        table(("exit status", "meaning"), _STATUSES.items()),
        *(block for name, command in commands.items() for block in _section(name, command)),
    )


def _subcommands(group: click.Group) -> dict[str, click.Command]:
    context = click.Context(group)
    return {name: command for name in group.list_commands(context) if (command := group.get_command(context, name))}


def _summary(command: click.Command) -> str:
    return command.get_short_help_str(limit=200)


def _section(name: str, command: click.Command) -> Iterator[str]:
    usage = " ".join(filter(None, ["flumeloads", name, *command.collect_usage_pieces(click.Context(command))]))
    yield f"## {name}\n\n```text\n{usage}\n```"
    yield from map(_text, inspect.cleandoc(command.help or "").split("\n\n"))
    if not isinstance(command, click.Group):
        yield _options_table(_options(command).items())
        return
    methods = _subcommands(command)
    options = [_options(method) for method in methods.values()]
    shared = [row for row in options[0].items() if all(row in own.items() for own in options)]
    yield "Every method takes these options."
    yield _options_table(shared)
    yield "Its other options are the parameters of its function, which [Methods](methods.md) explains."
    rows = [
        (f"`{key}`", method.help or "", ", ".join(f"`{flag.split()[0]}`" for flag in own if flag not in dict(shared)))
        for (key, method), own in zip(methods.items(), options, strict=True)
    ]
    yield table(("method", "gives", "options"), rows)


def _options(command: click.Command) -> dict[str, str]:
    options = [each for each in command.params if isinstance(each, click.Option)]
    return dict(filter(None, (option.get_help_record(click.Context(command)) for option in options)))


def _options_table(rows: Iterable[tuple[str, str]]) -> str:
    return table(("option", "meaning"), [(f"`{flags}`", _text(meaning)) for flags, meaning in rows])


def _text(help_text: str) -> str:
    """The terminal's brackets would be read as links."""
    text = re.sub(r"\[default: (.*)\]$", r"Default: \1.", help_text)
    text = text.replace("[required]", "Required.")
    return prose(re.sub(r"(?<!`)\[[^\]]+\](?!`)", r"`\g<0>`", text))
