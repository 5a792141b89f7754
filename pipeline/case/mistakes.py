"""What is wrong with a case file, in its author's terms and with the remedy."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from flumeloads.pipeline.case.schema import Case

_MOST_PROBLEMS = 8
_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text in quotation marks",
    "path_type": "a path in quotation marks",
    "bool_type": "true or false",
    "list_type": "a list in square brackets",
    "dict_type": "a table",
    "model_type": "a table",
}
_SYNTAX_ADVICE = (
    (r'"[^"]*\\', "In a path, write / for \\, or use single quotation marks."),
    (r"[“”‘’]", 'Use straight quotation marks: ".'),
    (r"=\s*-?\d+,\d", "Write decimals with a point."),
    (r"=\s*-?\.\d|=\s*-?\d+\.(\s|,|$)", "A number needs a digit on both sides of its point."),
    (r"=\s*-?[\d.]+\s*[A-Za-z]", "Write the number alone: the key's name gives the unit."),
    (r"=\s*(#.*)?$", "Give the key a value, or remove the line."),
    (r"=\s*(?!true|false)[A-Za-z]", "Put text in quotation marks, and write true and false in small letters."),
    (
        r"^\s*[^=\"'#]*[^\w\s.=\"'#-][^=]*=|^\s*\w+ +\w[^=]*=",
        "Put a name that holds spaces or signs in quotation marks.",
    ),
)


def explain_syntax(error: Exception, text: str) -> str:
    """The line of a TOML error, with its likely correction."""
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+)", str(error))
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line, cause = lines[number - 1].strip()[:120], str(error).split(" (at ")[0][:200]
    advice = next(
        (advice for pattern, advice in _SYNTAX_ADVICE if re.search(pattern, line)), "Write each line as key = value."
    )
    if "overwrite" in cause or "twice" in cause:
        advice = "Give each key and table only once."
    return f"line {number} is not valid TOML ({cause}): {line}\n  {advice}"


def explain(error: ValidationError, model: type[BaseModel]) -> list[str]:
    """A sentence for each wrong key, which names its table."""
    problems: dict[str, str] = {}
    for detail in error.errors():
        place, owner = _locate(model, detail["loc"])
        problems.setdefault(place, f"{place} {_problem(detail, owner, model)}".strip())
    return list(problems.values())[:_MOST_PROBLEMS]


def check_channels(case: Case) -> list[str]:
    """The problem, if a channel has a name that is reserved or blank."""
    if reserved := [name for name in case.channels if name == "time_s" or not name.strip()]:
        return [f"[channels] '{reserved[0]}' cannot name a channel. Rename it, and point to it with `column`."]
    return []


def _locate(model: type[BaseModel], location: tuple[int | str, ...]) -> tuple[str, type[BaseModel]]:
    """The place as the file spells it, and the table that holds its last key."""
    parts: list[str] = []
    owner, inner, keyed = model, model, False
    for part in location:
        if keyed or isinstance(part, int):
            parts.append(f"entry {part + 1}" if isinstance(part, int) else part)
            keyed = False
            continue
        parts.append(part)
        owner = inner
        field = inner.model_fields.get(part)
        if field is None or (table := _table_in(field.annotation)) is None:
            break
        inner, keyed = table, get_args(field.annotation)[:1] == (str,)
    is_table = len(parts) > 1 or inner is not model
    return " ".join([f"[{parts[0]}]" if is_table else parts[0], *parts[1:]]) if parts else "", owner


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next((table for argument in get_args(annotation) if (table := _table_in(argument))), None)


def _problem(detail: Mapping[str, Any], owner: type[BaseModel], model: type[BaseModel]) -> str:
    kind, value = detail["type"], detail["input"]
    shown = f'"{value}"' if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else str(value)
    # Under [channels], a stray key passes for a channel's name.
    if kind == "extra_forbidden" or (
        kind == "model_type" and detail["loc"][1:] and detail["loc"][-1] in model.model_fields
    ):
        return f"is not a known key. {_nearest_key(str(detail['loc'][-1]), owner, model)}"
    if kind == "missing":
        return "is missing. " + (
            'Add it, with path = "the record\'s file".' if detail["loc"] == ("record",) else "Add it."
        )
    if kind == "literal_error":
        expected = detail["ctx"]["expected"]
        near = get_close_matches(str(value).lower(), re.findall(r"'([^']*)'", expected), 1)
        return f"is {shown[:60]}, but must be {expected}." + "".join(f" Did you mean '{name}'?" for name in near)
    if kind in _EXPECTED:
        quoted = isinstance(value, str) and kind in ("float_type", "int_type", "bool_type")
        return f"is {shown[:60]}, but must be {_EXPECTED[kind]}{', without a unit' * quoted}."
    if kind == "value_error":
        return f"is not possible: {str(detail['ctx']['error']).rstrip('.')}."
    if kind == "is_instance_of":
        return f"is {shown[:60]}, but must be {_EXPECTED['path_type']}."
    return f"is {shown[:60]}, but {re.sub('^Input should', 'must', detail['msg'])}."


def _nearest_key(key: str, owner: type[BaseModel], model: type[BaseModel]) -> str:
    own = list(owner.model_fields)
    if home := next((table for table, name in _keys(model) if name == key), None):
        return f"It belongs {home}."
    near = [name for name in own if name.startswith(f"{key.lower()}_")] or get_close_matches(key.lower(), own, 1)
    if near:
        return f"Did you mean {near[0]}?"
    elsewhere = {name: table for table, name in _keys(model)}
    if near := get_close_matches(key.lower(), elsewhere, 1, 0.75):
        return f"Did you mean {near[0]}, {elsewhere[near[0]]}?"
    return f"The keys here are: {', '.join(own)}."


def _keys(model: type[BaseModel]) -> Iterator[tuple[str, str]]:
    for name, field in model.model_fields.items():
        if table := _table_in(field.annotation):
            yield from ((f"under [{name}]", key) for key in table.model_fields)
        else:
            yield "at the top, above the first table", name
