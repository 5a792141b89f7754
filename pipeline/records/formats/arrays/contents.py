"""What a file of named arrays holds, whichever library reads it, and what its attributes say by the CF conventions.

`scale_factor`, `add_offset` and `_Unsigned` are applied; an attribute such as `gain` or `scale` only gets a warning.
`_FillValue`, `missing_value`, and values outside `valid_range`, `valid_min` or `valid_max` are missing.

A matrix's columns take a list of text as their names, or else `name_1`, `name_2`, … The unit is the attribute `units`
or `unit`.
"""

import datetime
import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import decode
from flumeloads.pipeline.records.columns.names import is_rate_name, is_step_name
from flumeloads.pipeline.records.columns.source import Column
from flumeloads.pipeline.records.columns.units import TIME_SPELLINGS

_UNIT = re.compile(r"units?|unit_?string", re.IGNORECASE)
_START = re.compile(r"t_?0|start_?time|wf_start_offset", re.IGNORECASE)
_FACTOR = re.compile(r".*(scale|scaling|gain|slope|calibration)(_?factor)?", re.IGNORECASE)
_OFFSET = re.compile(r"offset|intercept", re.IGNORECASE)
_SINCE = re.compile(r"(\S+)\s+since\s+(.*)", re.IGNORECASE)
_EPOCH = re.compile(
    r"(?P<year>\d{1,4})-(?P<month>\d\d?)-(?P<day>\d\d?)"
    r"(?:[T ]\s*(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:\.\d*)?))?)?)?"
    r"\s*(?:Z|UTC|GMT)?\s*(?:(?P<sign>[+-])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?)?"
)
_NAMING = re.compile("name|label|head|chan|col|station|sensor|items", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Array:
    path: str
    """Within the file, without a leading stroke."""
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    axes: tuple[str | None, ...]
    """The path of each axis' dimension, where the file names it."""
    attributes: Mapping[str, Any]
    field: str | None = None
    """Of a table whose rows are compound."""

    @property
    def name(self) -> str:
        return self.field or self.path.rpartition("/")[2]

    @property
    def group(self) -> str:
        return self.path if self.field else self.path.rpartition("/")[0]

    @property
    def is_numeric(self) -> bool:
        return self.dtype.kind in "fiub"

    @property
    def long_axes(self) -> list[int]:
        return [axis for axis, length in enumerate(self.shape) if length > 1]


Fetch: TypeAlias = Callable[[Array, tuple[int | slice, ...]], NDArray[Any]]


@dataclass(frozen=True)
class Contents:
    path: Path
    format: str
    arrays: list[Array]
    groups: Mapping[str, Mapping[str, Any]]
    """The attributes of each group, with its arrays of one number. The root is the empty name."""
    opened: Callable[[], AbstractContextManager[Fetch]]

    def above(self, array: Array) -> list[Mapping[str, Any]]:
        """The attributes of the groups that hold the array, the nearest first."""
        return [self.groups.get(group, {}) for group in lineage(array.group)]


def lineage(group: str) -> list[str]:
    """The group and those above it, up to the root."""
    return [group, *lineage(group.rpartition("/")[0])] if group else [""]


def texts(value: Any) -> list[str]:
    """Empty for numbers."""
    items = np.asarray(value, dtype=object).ravel().tolist()
    return [_decoded(item).strip("\0 ") for item in items if isinstance(item, str | bytes)]


def text(value: Any) -> str:
    """An attribute's first text; empty for numbers."""
    return "".join(texts(value)[:1])


def numbers(value: Any) -> NDArray[Any]:
    """Empty for text."""
    values = np.asarray(value).ravel()
    return values if values.dtype.kind in "fiu" else np.empty(0)


def _decoded(item: str | bytes) -> str:
    return decode(item if isinstance(item, bytes) else item.encode(errors="surrogateescape"))


def stated_units(array: Array) -> list[str]:
    """One for the whole array, or one for each of its columns."""
    return next((texts(value) for key, value in array.attributes.items() if _UNIT.fullmatch(key)), [])


def is_marked_as_time(array: Array) -> bool:
    """By the CF conventions: its axis, its standard name, or a unit that counts since a date."""
    said = text(array.attributes.get("axis")) == "T" or text(array.attributes.get("standard_name")) == "time"
    return said or bool(_SINCE.fullmatch(text(stated_units(array))))


def time_unit(array: Array) -> tuple[str | None, float | None]:
    """The unit, and the seconds from 1970 to the moment from which it counts, where that is a date."""
    unit, epoch_s = text(stated_units(array)), None
    if since := _SINCE.fullmatch(unit):
        unit, epoch_s = since[1], _epoch_s(since[2])
    return TIME_SPELLINGS.get(unit.lower(), unit) or None, epoch_s


def _epoch_s(date: str) -> float | None:
    if found := _EPOCH.fullmatch(date):
        part = {name: float(value or 0) for name, value in found.groupdict().items() if name != "sign"}
        zone_s = (3600 * part["zone_hour"] + 60 * part["zone_minute"]) * (-1 if found["sign"] == "-" else 1)
        with suppress(ValueError):
            day = datetime.datetime(int(part["year"]), int(part["month"]), int(part["day"]), tzinfo=datetime.UTC)
            return day.timestamp() + 3600 * part["hour"] + 60 * part["minute"] + part["second"] - zone_s
    return None


def unpacked(stored: NDArray[Any], attributes: Mapping[str, Any], zero: Any = None) -> Floats:
    """NaN where missing. A stored `zero` is taken off first, since a double cannot hold nanoseconds since 1970."""
    own_type = stored.dtype
    unsigned = own_type.kind == "i" and text(attributes.get("_Unsigned")).lower() == "true"
    stored = stored.astype(f"u{own_type.itemsize}") if unsigned else stored

    def stated(key: str) -> NDArray[Any]:
        values = numbers(attributes.get(key))
        return values.astype(stored.dtype) if "f" in own_type.kind or values.dtype.kind == own_type.kind else values

    scale, offset = (next(iter(numbers(attributes.get(key))), None) for key in ("scale_factor", "add_offset"))
    values: Floats = (stored.astype(np.int64) - zero if isinstance(zero, np.integer) else stored).astype(float)
    if isinstance(zero, np.floating):
        values -= float(zero)
    if scale is not None:
        values *= float(scale)
    if offset is not None and zero is None:
        values += float(offset)
    missing = np.isin(stored, stated("_FillValue")) | np.isin(stored, stated("missing_value"))
    bounds = stated("valid_range")
    for beyond, limits in (
        (np.less, [*stated("valid_min"), *bounds[:1]]),
        (np.greater, [*stated("valid_max"), *bounds[1:2]]),
    ):
        for limit in limits:
            # Bounds in floating point on packed integers can only be meant for the unpacked values.
            missing |= beyond(stored if limit.dtype.kind == stored.dtype.kind else values, limit)
    values[missing] = np.nan
    return values


def unapplied_factors(attributes: Mapping[str, Any]) -> list[str]:
    """Outside the CF conventions, nothing says whether a factor has been applied or is still to be."""
    return [
        key
        for key, value in attributes.items()
        if (_FACTOR.fullmatch(key) and key != "scale_factor" and (numbers(value) != 1).any())
        or (_OFFSET.fullmatch(key) and numbers(value).any())
    ]


def stated_rate_hz(attributes: Mapping[str, Any]) -> float | None:
    """The rate that an attribute gives, itself or as a step."""
    for key, value in attributes.items():
        if (is_rate_name(key) or is_step_name(key)) and 0 < (number := _number(value)) < np.inf:
            return number if is_rate_name(key) else 1 / number
    return None


def stated_start_s(attributes: Mapping[str, Any]) -> float | None:
    """The first sample's time, where an attribute gives it."""
    starts = (_number(value) for key, value in attributes.items() if _START.fullmatch(key))
    return next((start for start in starts if np.isfinite(start)), None)


def _number(value: Any) -> float:
    if written := re.fullmatch(r"(\d+(?:\.\d*)?)\s*(Hz|s)?", text(value)):
        return float(written[1])
    # Through its digits, a step of 0.01 in single precision stays 0.01.
    return float(str(found[0])) if len(found := numbers(value)) == 1 else np.nan


def array_columns(contents: Contents, fetch: Fetch, array: Array, across: int | None, log: Log) -> list[Column]:
    """Without positions. `across` is the axis of the sensors, if there is one."""
    units = stated_units(array)
    remark = text(array.attributes.get("long_name")) or text(array.attributes.get("description")) or None
    if across is None:
        return [Column(array.name, 0, _unit(text(units)), array.group or None, remark=remark)]
    count = array.shape[across]
    lists = {key: words for key, words in _word_lists(contents, fetch, array, across).items() if len(words) == count}
    if len(units) != 1:
        units = next((words for key, words in lists.items() if "unit" in key.lower()), [""])
    naming = [key for key in lists if "unit" not in key.lower() and len(set(lists[key])) == count]
    naming.sort(key=lambda key: (not _NAMING.search(key), -SequenceMatcher(None, key, array.name).ratio()))
    if len(naming) > 1 or (naming and not array.axes[across] and naming[0] not in array.attributes):
        log.warn("layout_guessed", f"{contents.path.name}: the columns of {array.path} were named by '{naming[0]}'.")
    labels = lists[naming[0]] if naming else [""] * count
    return [
        Column(label or f"{array.name}_{at + 1}", 0, _unit(units[at % len(units)]), array.path, remark=remark)
        for at, label in enumerate(labels)
    ]


def _unit(stated: str) -> str | None:
    return None if stated in ("", "-", "1") else stated


def _word_lists(contents: Contents, fetch: Fetch, array: Array, across: int) -> dict[str, list[str]]:
    """From the array's attributes, and from text along its dimension or, where that has no name, in its group."""
    dimension = array.axes[across]
    scopes = [array.attributes] if dimension else [contents.above(array)[0], array.attributes]
    lists = {key: texts(value) for scope in scopes for key, value in scope.items()}
    for other in contents.arrays:
        beside = other.axes[:1] == (dimension,) if dimension else other.group == array.group
        if beside and other.dtype.kind in "SO" and other.shape[:1] == (array.shape[across],) and len(other.shape) <= 2:
            words = fetch(other, (slice(None),))
            # Classic NetCDF holds a word as a row of letters.
            lists[other.name] = texts(
                [row.tobytes() for row in words] if words.ndim == 2 and words.itemsize == 1 else words
            )
    return lists
