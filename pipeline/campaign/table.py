"""A table with a row for each test: its columns as case keys, and its cells laid over a base case.

A key is dotted, or bare where only one table of the case has it. `record` or `file` names the record, and `name` or
`test` the test, which is otherwise named after its record. Paths start at the table.
"""

import os
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from glob import glob
from pathlib import Path
from typing import Any, TypeAlias, get_args, get_origin

from pydantic import BaseModel

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.source import ChannelSection
from flumeloads.pipeline.case.table import TRUTH
from flumeloads.pipeline.records.columns.names import split_unit, suggestion
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.small_table import BLANK_CELLS, SmallTable
from flumeloads.pipeline.records.formats.text.cells import is_missing, to_number
from flumeloads.theory import glossary
from flumeloads.theory.errors import InputError

Key: TypeAlias = tuple[str, ...]

LABEL = "label"
"""Starts the key of a table's column that only describes its test."""
RECORD: Key = ("record", "path")
CORRECTIONS: Key = ("corrections",)
CASE: Key = ("case",)
"""The column that gives a row its own base case."""
_ALIASES: dict[str, Key] = {"test": ("name",), "structure": ("structure", "kind"), "scale": ("scale", "length")}
_ALIASES |= {"record": RECORD, "file": RECORD, "remarks": (LABEL, "remarks"), "remark": (LABEL, "remarks")}
_FURTHER_FILE = re.compile(r"(record|file)(s|_?\d+)")
_TRUTH = TRUTH | {"1": True, "0": False}
_WITH_UNIT = re.compile(r"(.*?\d\.?)\s*((?!e[-+]?\d)[^\d\s.,:'+-].*)", re.IGNORECASE)
_OTHER_UNITS: dict[str, dict[str, float]] = {
    "°": {"°": 1, "deg": 1},
    "Hz": {"hz": 1, "khz": 1e3},
    "kg/m³": {"kg/m3": 1, "t/m3": 1e3},
    "kg/m": {"kg/m": 1, "t/m": 1e3},
    "h": {"h": 1},
}
"""By a key's own unit, the factors of those that no channel has."""


@dataclass(frozen=True)
class Column:
    places: list[int]
    """Only the record may have several, one for each of its files."""
    unit: str | None


def find_key(name: str) -> Key | None:
    """The case key, or the label, that a column or `--group-by` names."""
    first, _, rest = name.strip().partition(".")
    if _spelt(first) == LABEL:
        return LABEL, rest or first
    if _spelt(first) == "channels":
        channel, _, field = rest.rpartition(".")
        return (
            ("channels", channel, _spelt(field)) if channel and _spelt(field) in ChannelSection.model_fields else None
        )
    parts = tuple(_spelt(name).split("."))
    found = [parts] if parts in _types() else _ending_in(parts)
    if len(found) > 1:
        raise InputError(f"'{name}' may be {' or '.join('.'.join(key) for key in found)}. Write it in full.")
    return found[0] if found else RECORD if _FURTHER_FILE.fullmatch(_spelt(name)) else _ALIASES.get(_spelt(name))


def unknown_key(name: str) -> str:
    """The complaint about a name, with the nearest keys."""
    return f"'{name}' is no case key. {suggestion(name, [*_ALIASES, *map(short_name, _types())])}"


def short_name(key: Key) -> str:
    """The key without its table, where that is unambiguous."""
    alone = key[0] == LABEL or _ending_in(key[-1:]) == [key]
    return key[-1] if alone else ".".join(key)


def _permitted_types(key: Key) -> set[Any]:
    """Every type in the key's annotation, at any depth."""
    return set(_unfolded(ChannelSection.model_fields[key[-1]].annotation if key[0] == "channels" else _types()[key]))


def value_at(settings: Any, key: Key) -> Any:
    """The key's value in a case's settings, or None."""
    for part in key:
        settings = settings.get(_spelling_in(settings, part)) if isinstance(settings, dict) else None
    return settings


def _spelling_in(table: dict[str, Any], name: str) -> str:
    """A channel's name counts in any letter case."""
    return name if name in table else next((own for own in table if own.casefold() == name.casefold()), name)


def _ending_in(parts: Key) -> list[Key]:
    """Only the outermost table may be left out, so `damping_ratio` is the structure's and not the load cells'."""
    return [key for key in _types() if parts in (key, key[1:])]


def _spelt(name: str) -> str:
    return "_".join(name.casefold().replace("-", " ").split())


@cache
def _types() -> dict[Key, Any]:
    return dict(_fields(Case, ()))


def _fields(model: type[BaseModel], above: Key) -> Iterator[tuple[Key, Any]]:
    for name, field in model.model_fields.items():
        options = (
            () if get_origin(field.annotation) in (list, dict) else (field.annotation, *get_args(field.annotation))
        )
        tables = [o for o in options if get_origin(o) is None and isinstance(o, type) and issubclass(o, BaseModel)]
        if tables:
            yield from _fields(tables[0], (*above, name))
        elif name != "channels":
            yield (*above, name), field.annotation


def _unfolded(annotation: Any) -> Iterator[Any]:
    if isinstance(kind := get_origin(annotation) or annotation, type):
        yield kind
    elif isinstance(kind, str | int):
        yield type(kind)
    for argument in get_args(annotation):
        yield from _unfolded(argument)


def table_columns(table: SmallTable, group_names: Collection[str]) -> dict[Key, Column]:
    """The columns by their keys. One that is no case key must be marked as a label, or be grouped by."""
    columns: dict[Key, Column] = {}
    for place, name in enumerate(table.names):
        if name == f"column_{place + 1}" and not any(row[place].strip() for row in table.rows):
            continue
        try:
            key, unit = _key_and_unit(name)
        except InputError as error:
            raise InputError(f"{table.path}, column {place + 1}: {error}") from None
        if key is None and name not in group_names:
            raise InputError(
                f"{table.path}, column {place + 1}: {unknown_key(name)} "
                f"If the column only describes the tests, name it '{LABEL}.{name}'."
            )
        key = key or (LABEL, name)
        if key in columns and key != RECORD:
            first = columns[key].places[0] + 1
            raise InputError(f"{table.path}: columns {first} and {place + 1} both give {'.'.join(key)}.")
        unit = unit or (table.units[place] if place < len(table.units) else None)
        columns.setdefault(key, Column([], None if unit == "-" else unit)).places.append(place)
    return columns


def _key_and_unit(name: str) -> tuple[Key | None, str | None]:
    """`depth [cm]`, `depth_cm` and `depth_m (cm)` all give `depth_m`, in centimetres."""
    if key := CASE if _spelt(name) == CASE[0] else find_key(name):
        return key, None
    stem, unit = split_unit(name)
    known = find_unit(unit)
    return (unit and (find_key(stem) or (known and find_key(f"{stem}_{known.si}")))) or None, unit


def row_cells(table: SmallTable, columns: dict[Key, Column], row: int) -> dict[Key, str]:
    """Without the empty cells, which keep the base case's value. A record's several cells become the lines of one."""
    cells = {key: [table.rows[row][place].strip() for place in column.places] for key, column in columns.items()}
    joined = {key: "\n".join(c for c in each if c.casefold() not in BLANK_CELLS) for key, each in cells.items()}
    return {key: cell for key, cell in joined.items() if cell}


def overlaid(
    base: dict[str, Any], cells: dict[Key, str], table: SmallTable, columns: dict[Key, Column]
) -> dict[str, Any]:
    """A copy of the base case's settings, with a row's cells in them."""
    settings = deepcopy(base)
    for key, cell in cells.items():
        if key == CASE or key[0] == LABEL:
            continue
        section = settings
        for part in key[:-1]:
            section = section.setdefault(_spelling_in(section, part), {})
            if not isinstance(section, dict):
                raise InputError(f"{'.'.join(key)} cannot be set, as the case's {part} is not a table.")
        try:
            section[key[-1]] = _value(cell, key, columns[key].unit, table)
        except ValueError as error:
            raise InputError(f"{'.'.join(key)}: {error}. Correct the cell.") from None
    return settings


def _value(cell: str, key: Key, unit: str | None, table: SmallTable) -> Any:
    types = _permitted_types(key)
    if Path in types:
        paths = [path_from(table, name) for name in (file_names(cell, table) if list in types else [cell])]
        return paths if len(paths) > 1 else paths[0]
    if list in types and cell.startswith("[") and cell.endswith("]"):
        if unit and _factor(unit, key) != 1:
            raise ValueError(f"a list in brackets is in SI, not in {unit}")
        return tomllib.loads(f"value = {cell}")["value"]
    if bool in types:
        return _TRUTH.get(cell.casefold(), cell)
    if int in types and (whole := cell.removesuffix(".0")).isdecimal():
        return int(whole)
    if list in types and float not in types:
        return re.split(r"\s*[;,]\s*", cell)
    if is_missing(cell) or (str in types and (float not in types or cell.isalpha())):
        return cell
    numbers = [
        _in_si(part.strip(), key, unit, table.decimal) for part in (cell.split(";") if list in types else [cell])
    ]
    return numbers if list in types else numbers[0]


def _in_si(cell: str, key: Key, unit: str | None, decimal: str | None) -> float:
    """A cell's own unit overrules its column's. A scale may be written as 1:20."""
    if found := _WITH_UNIT.fullmatch(cell):
        cell, unit = found.groups()
        decimal = "," if decimal == "." and re.fullmatch(r"0,\d+|\d+,\d\d?", cell) else decimal
    number = to_number(cell.removeprefix("1:") if key == ("scale", "length") else cell, decimal)
    return float(f"{number * _factor(unit, key):.12g}") if unit else number


def _factor(unit: str, key: Key) -> float:
    own, known = "h" if key[-1] == "hours_per_year" else glossary.split_unit(key[-1])[1], find_unit(unit)
    if known and known.si == own:
        return known.factor
    if factor := _OTHER_UNITS.get(own, {}).get(re.sub(r"[\s^]", "", unit).replace("³", "3").casefold()):
        return factor
    raise ValueError(f"'{unit}' cannot be converted to {own}" if own else f"it takes a plain number, without '{unit}'")


def file_names(cell: str, table: SmallTable) -> list[str]:
    """A record's files: parted by `;`, `,`, `|`, ` + ` or lines, or as a pattern. A name that exists is never split."""
    if os.path.exists(path_from(table, cell)):  # noqa: PTH110 (Path.exists raises on a long name)
        return [cell]
    if "\n" in cell:
        return [name for line in cell.splitlines() for name in file_names(line.strip(), table)]
    with suppress(tomllib.TOMLDecodeError):
        if isinstance(listed := tomllib.loads(f"value = {cell}")["value"], list) and listed:
            return [str(name) for name in listed]
    parts = [part for text in re.split(r"[;,|]|\s\+\s", cell.strip("[]")) if (part := text.strip(" '\""))] or [cell]
    found = (sorted(glob(part, root_dir=table.path.parent)) if "*" in part else [] for part in parts)  # noqa: PTH207
    return [name for part, matches in zip(parts, found, strict=True) for name in matches or [part]]


def path_from(table: SmallTable, cell: str) -> str:
    """The absolute path that a cell names."""
    return str(table.path.resolve().parent / os.path.expanduser(cell))  # noqa: PTH111 (as in a case file)
