"""docs/reference/methods.md, from the docstrings, the glossary and the limits in theory/."""

import ast
import inspect
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from flumeloads import theory
from flumeloads.theory.docstrings import parameter_meaning, sources_of
from flumeloads.theory.glossary import split_unit
from flumeloads.theory.references import REFERENCES

_INTRODUCTION = """\
# Methods

*This page is generated from the docstrings in `theory/` by `make docs`. Do not edit it.*

Use this page to look up what a method computes, what it needs and where it holds. It covers all of `flumeloads.theory`.
[Predict](../predict.md) shows the command, and [Symbols](../symbols.md) has a drawing of an impact."""


def page() -> str:
    public = {name: getattr(theory, name) for name in theory.__all__}
    of_methods = [method.function for method in theory.METHODS.values()]
    blocks = [_INTRODUCTION, _overview(), "## Conventions", _prose(_sections(theory)[""].partition("\n\n")[2])]
    for package in dict.fromkeys(map(_package, of_methods)):
        title, _, text = _sections(sys.modules[package])[""].partition("\n\n")
        blocks += [f"## {title.removesuffix('.')}", _prose(text)]
        for method in theory.METHODS.values():
            if _package(method.function) == package:
                blocks += _method(method)
    blocks.append("## Other functions")
    for function in filter(inspect.isfunction, public.values()):
        if function not in of_methods:
            blocks += [f"### `{function.__name__}`", *_function(function)]
    blocks.append("## Classes")
    for kind in filter(inspect.isclass, public.values()):
        if kind is theory.Result or not issubclass(kind, theory.Result):
            blocks += [f"### `{kind.__name__}`", _prose(_sections(kind)[""])]
    constants = [(f"`{name}`", _constants()[name]) for name, value in public.items() if not callable(value)]
    return "\n\n".join([*blocks, "## Constants", _table(("Name", "Meaning"), constants)]) + "\n"


def _overview() -> str:
    rows = [(f"[`{name}`](#{name})", ", ".join(each.structures), each.purpose) for name, each in theory.METHODS.items()]
    return _table(("Method", "For a", "Predicts"), rows)


def _method(method: theory.Method) -> Iterator[str]:
    yield f"### `{method.name}`"
    yield from _function(method.function)
    result = inspect.signature(method.function).return_annotation
    yield f"In Python, `{method.function.__name__}` returns these results as a `{result.__name__}`:"
    rows = [(f"`{name}`", split_unit(name)[1], result.meaning(name)) for name in method.results]
    yield _table(("Result", "Unit", "Meaning"), rows)
    sections = _sections(method.function)
    yield f"**Range of validity.** {_prose(sections.get('Range', ''))}".rstrip()
    if method.limits:
        yield _table(("Limit", "Beyond it"), [(str(limit), limit.why) for limit in method.limits])
    if misprints := sections.get("Misprints"):
        yield from ("**Misprints in the source.**", _prose(misprints))


def _function(function: Callable[..., Any]) -> Iterator[str]:
    yield _prose(_sections(function)[""])
    if links := [f"[{REFERENCES[key].short}](references.md#{key})" for key in sources_of(function)]:
        yield f"**{'Sources' if links[1:] else 'Source'}:** {'; '.join(links)}."
    rows = [
        (f"`{name}`", split_unit(name)[1], _default(parameter), parameter_meaning(function, name))
        for name, parameter in inspect.signature(function).parameters.items()
    ]
    yield _table(("Input", "Unit", "Default", "Meaning"), rows)


def _default(parameter: inspect.Parameter) -> str:
    if parameter.default is parameter.empty:
        return "required"
    return "" if parameter.default is None else f"{parameter.default:g}"


def _package(function: Callable[..., Any]) -> str:
    return function.__module__.rpartition(".")[0]


def _sections(documented: object) -> dict[str, str]:
    """A docstring by its underlined headings. The text before the first has the key ""."""
    parts = ["", *re.split(r"^(\w+)\n-+\n", inspect.getdoc(documented) or "", flags=re.MULTILINE)]
    return {heading: text.strip("\n") for heading, text in zip(parts[::2], parts[1::2], strict=True)}


def _prose(text: str) -> str:
    """A docstring's text is Markdown already, but for its examples and its asterisks."""
    paragraphs = []
    for paragraph in text.split("\n\n"):
        if paragraph.startswith(">>>"):
            used = [name for name in theory.__all__ if re.search(rf"(?<![\w.]){name}\(", paragraph)]
            imports = "" if " import " in paragraph else f">>> from flumeloads.theory import {', '.join(used)}\n"
            paragraph = f"```python\n{imports}{paragraph}\n\n```"
        elif not paragraph.startswith("    "):
            paragraph = _escaped(paragraph)
        paragraphs.append(paragraph)
    return "\n\n".join(paragraphs)


def _escaped(text: str) -> str:
    return text.replace("η*", r"η\*")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A column that no row fills is left out."""
    columns = [column for column in zip(header, *rows, strict=True) if any(column[1:])]
    lines = [f"| {' | '.join(_escaped(cell) for cell in row)} |" for row in zip(*columns, strict=True)]
    return "\n".join([lines[0], "|" + "---|" * len(columns), *lines[1:]])


@cache
def _constants() -> dict[str, str]:
    """The string that follows each assignment at the top of a module, which Python itself does not keep."""
    found = {}
    for path in Path(theory.__file__).parent.rglob("*.py"):
        body = ast.parse(path.read_text("utf-8")).body
        for assignment, following in pairwise(body):
            if isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant):
                found[re.split("[ :]", ast.unparse(assignment))[0]] = str(following.value.value)
    return found
