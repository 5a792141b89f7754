"""The one description of every result file, column and key, which the TOML files here hold.

A *place* is a path that starts with the command, such as `run/events.csv` or `run/summary.json/waves`; lists are
passed through. A `[[part]]` describes the names at one place. Several names may share a description, a name may reach
deeper with `/`, and `<word>` stands for any name.

A description is the meaning alone, for a number, or a table with the fields of `Description`. The ending of a name is
its unit, and the unit gives its powers in Froude's law. A table that is built from rows has its columns in this order.
"""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

_ORDER = ("run", "summary", "walls", "piles", "structure", "fit", "campaign", "design", "compare")


@dataclass(frozen=True)
class Description:
    meaning: str
    type: Literal["number", "count", "truth", "truth or empty", "text"] = "number"
    """A count that may be unknown is a number."""
    unit_from: str | None = None
    """The column that names this one's quantity in each row, and so its unit."""
    from_force: bool = True
    """Of an event: whether a force history alone can give it."""


@dataclass(frozen=True)
class Part:
    at: str
    names: dict[str, Description]
    """By names that are joined with a comma and a space."""
    title: str = ""
    text: str = ""
    free: list[str] = field(default_factory=list)
    """The names whose description covers all that they hold."""
    same: dict[str, str] = field(default_factory=dict)
    """The names that hold what another place holds, with that place."""


@dataclass(frozen=True)
class Chapter:
    title: str
    text: str
    parts: list[Part]


@cache
def read_chapters() -> list[Chapter]:
    files = (tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8")) for name in _ORDER)
    return [Chapter(file["title"], file["text"], [_part(**part) for part in file["part"]]) for file in files]


def _part(names: dict[str, Any], **others: Any) -> Part:
    described = {name: Description(d) if isinstance(d, str) else Description(**d) for name, d in names.items()}
    return Part(names=described, **others)


@cache
def columns_at(place: str) -> dict[str, Description]:
    """The described columns of a table, such as `run/events.csv`, with those that it repeats from another."""
    found: dict[str, Description] = {}
    for part in (part for chapter in read_chapters() for part in chapter.parts):
        if part.at == place:
            found |= {name: description for names, description in part.names.items() for name in names.split(", ")}
        elif other := part.same.get(place.removeprefix(f"{part.at}/")):
            found |= columns_at(other)
    return found


def description_of(place: str, column: str) -> Description | None:
    """A load on a whole body has the description of the same load per metre."""
    columns = columns_at(place)
    return columns.get(column) or columns.get(f"{column}_per_m")
