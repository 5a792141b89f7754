"""`[record] channels_table`: the laboratory's own list of its sensors.

It is CSV, xlsx or xls. A position may state another unit of length in its heading, as in `z [mm]`. A row without a kind
and a column that is no key each get a warning, except for a column of notes.
"""

import math
import re
import unicodedata
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from flumeloads.pipeline.case.mistakes import check_channels, explain
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.source import ChannelSection
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import from_text
from flumeloads.pipeline.records.columns.names import split_unit
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.small_table import EMPTY_CELLS, SmallTable, read_small_table
from flumeloads.pipeline.records.formats.text.cells import to_number
from flumeloads.theory.errors import InputError

_KEYS = {
    **{key: key for key in ("name", *ChannelSection.model_fields)},
    **{"channel": "name", "sensor": "name", "z": "z_m", "x": "x_m", "y": "y_m", "angle": "angle_deg", "units": "unit"},
}
_REMARKS = re.compile(r"notes?|remarks?|comments?|description|column_\d+")

_TEXTS = ("kind", "unit", "column", "face", "direction")


def with_channel_table(case: Case, log: Log) -> Case:
    """What `[channels]` says of a channel overrules its row."""
    if (path := case.record.channels_table) is None:
        return case
    channels = read_channel_table(path, log)
    for name, given in case.channels.items():
        row = channels[name].model_dump(exclude_unset=True) if name in channels else {}
        channels[name] = ChannelSection(**row | given.model_dump(exclude_unset=True))
    if not channels:
        raise InputError(f"{path}: no row has a kind. Give one, such as pressure, to each channel that is wanted.")
    case = case.model_copy(update={"channels": channels})
    if problems := check_channels(case):
        raise InputError(f"{path}: {problems[0]}")
    return case


def read_channel_table(path: Path, log: Log) -> dict[str, ChannelSection]:
    """A row without a kind is a channel that is not wanted."""
    table = read_small_table(path)
    columns, channels, problems, unwanted = _columns(table, log), dict[str, ChannelSection](), [], []
    for line, row in zip(table.lines, table.rows, strict=True):
        cells = {key: from_text(row[at].strip()) for key, (at, _) in columns.items()}
        name = cells.pop("name")
        # A spreadsheet's error in place of a gain must not pass for the default.
        cells = {key: cell for key, cell in cells.items() if cell.casefold() not in EMPTY_CELLS}
        try:
            if "kind" not in cells:
                unwanted += [name] if name else []
            elif not name or name in channels:
                raise ValueError(f"the name '{name}' is {'given twice' if name else 'empty'}. Give each row its own")
            else:
                values = {key: _value(key, cell, columns[key][1], table) for key, cell in cells.items()}
                channels[name] = ChannelSection(**values)
        except ValidationError as error:
            problems += [f"line {line}: {problem}" for problem in explain(error, ChannelSection)]
        except ValueError as error:
            problems.append(f"line {line}: {error}.")
    if problems:
        raise InputError(f"{path}, " + "\n  ".join(problems[:20]))
    if unwanted:
        log.warn("channels_chosen", f"{path.name}: {', '.join(unwanted)} have no kind, and were not read.")
    return channels


def _columns(table: SmallTable, log: Log) -> dict[str, tuple[int, float]]:
    """By key: its place, and the factor that makes it SI."""
    columns, unused = dict[str, tuple[int, float]](), []
    for at, label in enumerate(table.names):
        name, unit = split_unit(label)
        key = _KEYS.get(_plain(label)) or _KEYS.get(_plain(name))
        if key is None or (key == "name" and key in columns):
            unused += [] if _REMARKS.fullmatch(_plain(label)) else [label]
            continue
        if key in columns:
            raise InputError(f"{table.path}: columns {columns[key][0] + 1} and {at + 1} both give {key}. Keep one.")
        stated = (table.units[at] if at < len(table.units) else None) or unit
        length = find_unit(stated or "m") if key.endswith("_m") else None
        in_radians = key == "angle_deg" and (stated or "").casefold().startswith("rad")
        if (key.endswith("_m") and not (length and length.si == "m")) or in_radians:
            raise InputError(f"{table.path}: the column '{label}' is in '{stated}'. Give metres, and degrees.")
        columns[key] = at, length.factor if length else 1.0
    if "name" in (plain := list(map(_plain, table.names))):
        columns["name"] = plain.index("name"), 1.0
    if lacking := [key for key in ("name", "kind") if key not in columns]:
        raise InputError(
            f"{table.path}: there is no column '{lacking[0]}'. The first row names the columns: name, kind, and any "
            "of unit, z_m, x_m, angle_deg, column, gain and offset."
        )
    if unused:
        log.warn("setting_ignored", f"{table.path.name}: the columns {', '.join(unused)} are no keys of [channels].")
    return columns


def _plain(label: str) -> str:
    return re.sub(r"\W+", "_", label.casefold()).strip("_")


def _value(key: str, cell: str, factor: float, table: SmallTable) -> Any:
    if key == "column" and (whole := cell.removesuffix(".0")).isdecimal():
        return int(whole)
    if key in _TEXTS:
        return cell
    cell = unicodedata.normalize("NFKC", cell)
    if key.endswith("_m") and (own := re.fullmatch(r"(.*\d)\s*([cm]?m)", cell)):
        cell, factor = own[1], {"m": 1.0, "cm": 0.01, "mm": 0.001}[own[2]]
    try:
        number = to_number(cell, table.decimal)
        if not math.isfinite(number):
            raise ValueError(f"'{cell}' is not a number")
    except ValueError as error:
        raise ValueError(f"{key}: {error}. Write a plain number") from None
    return number if factor == 1 else round(number * factor, 12)
