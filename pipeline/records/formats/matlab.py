"""A record in a MATLAB file: vectors, [time, value] pairs, a matrix with a list of names, or catman's export.

Each may lie within structs. A scalar `fs` or `dt` gives the rate, which the case's `sample_rate_hz` overrules with a
warning.
"""

import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.names import (
    hints_at_time,
    is_rate_name,
    is_step_name,
    is_time_name,
    may_be_time,
)
from flumeloads.pipeline.records.columns.source import Column, Source, array_reader
from flumeloads.pipeline.records.columns.time_columns import HEAD_ROWS, UntimedColumns, at_stated_rate, is_clock
from flumeloads.pipeline.records.formats.extras import damage_reported, optional_library
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

_FEW = 100
"""Regular waves' peak times tick like a clock too."""
_Series = tuple[Column, Floats]
_HEADER_BYTES = 128
_ARRAY, _COMPRESSED = 14, 15
_ELEMENTS = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, _ARRAY, 16, 17, 18})
_NESTING_CLASSES, _PLAIN_CLASSES, _SPARSE = range(1, 4), range(4, 16), 5
_DEEPEST = 8
_ADVICE = "Save fewer variables in each file, or export parquet, TDMS or text, which may have any size."


def open_matlab(path: Path, options: Reading, log: Log) -> list[Source]:
    """A source for each set of variables that share a clock."""
    variables = load_variables(path)
    leaves = list(_leaves(variables, None))
    series = _catman(variables)
    pairs: list[tuple[Floats, list[_Series]]] = []
    texts = {name: words for _, name, value in leaves if (words := _words(value))}
    for group, name, value in [] if series else leaves:
        value = _as_matrix(value)
        if not _is_numeric(value) or value.ndim not in (1, 2) or value.size < 2:
            continue
        table = value[:, None] if value.ndim == 1 else value.T if value.shape[0] < value.shape[1] else value
        limits.check_columns(path, len(series) + table.shape[1])
        labels, units = _labels(name, table.shape[1], texts)
        if table.shape[1] == 2 and not labels and is_clock(table[:HEAD_ROWS, 0]):
            same = next((found for time, found in pairs if np.array_equal(time, table[:, 0])), None)
            if same is None:
                pairs.append((table[:, 0], same := []))
            same.append((Column(name, 0, group=group), table[:, 1]))
        else:
            labels = labels or ([name] if value.ndim == 1 else [f"{name}_{at + 1}" for at in range(table.shape[1])])
            series += [(Column(label, 0, units[at], group), table[:, at]) for at, label in enumerate(labels)]
    rates_hz = _stated_rates_hz(leaves)
    several_rates = len(set(rates_hz.values())) > 1
    apart = [[m for m in series if m[0].group == group] for group in rates_hz if several_rates]
    rest = [m for m in series if not several_rates or m[0].group not in rates_hz]
    tables = [[(Column("time", 0), time), *found] for time, found in pairs]
    for part in (*apart, rest):
        tables += _by_length(path, part, bool(pairs), log)
    if not tables:
        raise InputError(
            f"{path}: no variable is a numeric vector or matrix. MATLAB's table and timeseries objects cannot be "
            "read: save their columns as plain arrays."
        )
    sources, position = [], 0
    for members in tables:
        columns = tuple(replace(column, position=position + at) for at, (column, _) in enumerate(members, 1))
        position += len(members)
        arrays = [values for _, values in members]
        template = Source(path, "MATLAB", columns, array_reader(None, arrays))
        own_hz = rates_hz.get(columns[0].group) if several_rates else next(iter(rates_hz.values()), None)
        own_options = options.model_copy(update={"sample_rate_hz": None}) if several_rates and own_hz else options
        grid = UntimedColumns(template, [a[:HEAD_ROWS].astype(float) for a in arrays])
        sources += at_stated_rate(grid, own_hz, own_options, log)
    return sources


def _leaves(variables: dict[str, Any], group: str | None) -> Iterator[tuple[str | None, str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _leaves(value, name)
        elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            yield from _leaves({f"{name}_{at}": item for at, item in enumerate(value, 1)}, group)
        else:
            yield group, name, np.asarray(value) if isinstance(value, int | float) else value


def _catman(variables: dict[str, Any]) -> list[_Series]:
    series = []
    for name, values in variables.items():
        header = variables.get(name.removesuffix("Data") + "Header")
        if re.fullmatch(r"Channel_\d+_Data", name) and isinstance(header, dict) and _is_numeric(values):
            label, unit = (
                text.strip() if isinstance(text := header.get(key), str) else "" for key in ("SignalName", "Unit")
            )
            series.append((Column(label or name, 0, unit or None), values.ravel()))
    return series


def _as_matrix(value: Any) -> Any:
    """A cell array of vectors of one length is read like a matrix."""
    is_cell = isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1)
    if is_cell and len(value) and all(_is_numeric(v) and v.ndim == 1 and v.shape == value[0].shape for v in value):
        return np.column_stack(list(value))
    return value


def _is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiub"


def _words(value: Any) -> list[str] | None:
    """A cell array of text, or a matrix of characters."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
        value = value.ravel().tolist()
    if isinstance(value, list) and any(isinstance(item, str) for item in value):
        return [item.strip() if isinstance(item, str) else "" for item in value]
    return None


def _labels(name: str, count: int, texts: dict[str, list[str]]) -> tuple[list[str] | None, list[str | None]]:
    fitting = {key: words for key, words in texts.items() if len(words) == count > 1}
    units = next((words for key, words in fitting.items() if "unit" in key.lower()), [""] * count)
    named = [key for key in fitting if "unit" not in key.lower()]
    named.sort(key=lambda key: (name not in key, not re.search("name|label|head|chan|col", key.lower())))
    labels = [word or f"{name}_{at}" for at, word in enumerate(fitting[named[0]], 1)] if named else None
    return labels, [unit or None for unit in units]


def _is_time(column: Column, values: Floats) -> bool:
    named = is_time_name(column.label) or may_be_time(column.label, column.stated_unit)
    return named or (hints_at_time(column.label) and len(values) > _FEW and is_clock(values[:HEAD_ROWS]))


def _by_length(path: Path, series: list[_Series], has_pairs: bool, log: Log) -> list[list[_Series]]:
    """Vectors of one length share a clock. Shorter ones without a time, such as sensor heights, are no channels."""
    tables: dict[int, list[_Series]] = {}
    for member in series:
        tables.setdefault(len(member[1]), []).append(member)
    kept = []
    for length, members in tables.items():
        timed = [_is_time(*member) for member in members]
        if not all(timed) and (any(timed) or (length == max(tables) and not has_pairs)):
            # Time belongs to every vector of its length, unless each struct has its own.
            groups = {column.group for (column, _), is_time in zip(members, timed, strict=True) if is_time}
            if len(groups) > 1 and groups == {column.group for column, _ in members}:
                kept += [
                    [m for m in members if m[0].group == group] for group in dict.fromkeys(c.group for c, _ in members)
                ]
            else:
                kept.append(members)
        else:
            names = ", ".join(column.label for column, _ in members[:8])
            log.warn(
                "channels_left_out",
                f"{path.name}: {names} ({length:,} values) have no time of their own, and were not read.",
            )
    return kept


def _stated_rates_hz(leaves: list[tuple[str | None, str, Any]]) -> dict[str | None, float]:
    """By struct."""
    rates_hz: dict[str | None, float] = {}
    for group, name, value in leaves:
        if isinstance(value, str) and re.fullmatch(r"\d+([.,]\d*)?", value):
            value = np.asarray(float(value.replace(",", ".")))
        named = is_rate_name(name) or is_step_name(name)
        if named and _is_numeric(value) and value.size == 1 and 0 < (number := float(value.item())) < np.inf:
            rates_hz.setdefault(group, number if is_rate_name(name) else 1 / number)
    return rates_hz


def load_variables(path: Path) -> dict[str, Any]:
    """The variables of a file of any version, with structs as dictionaries."""
    with damage_reported(path, "MATLAB"), path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if 0 in header[:4]:
            # Version 4 has no header, and nothing in it is packed.
            limits.check_size(path, path.stat().st_size, limits.IN_MEMORY_BYTES, _ADVICE)
        elif header.startswith(b"MATLAB 7.3") or header[124:] == b"\x00\x02IM":
            return _load_hdf5(path)
        else:
            _check_variables(path, file, "<" if header.endswith(b"IM") else ">")
        from scipy.io import loadmat

        # SWASH writes Xp again at each time, of which scipy warns.
        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(path, appendmat=False, simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _check_variables(path: Path, file: BinaryIO, order: str) -> None:
    """scipy trusts a file's tags, and a damaged one can crash the interpreter; so they are checked first."""
    total = 0
    while len(tag := file.read(8)) == 8:
        kind, size = struct.unpack(f"{order}II", tag)
        if file.tell() + size > path.stat().st_size:
            raise EOFError("it ends within a variable")
        limits.check_size(path, total + size, limits.IN_MEMORY_BYTES, _ADVICE)
        data = file.read(size)
        if kind == _COMPRESSED:
            unpacker = zlib.decompressobj()
            kind, size = struct.unpack(f"{order}II", unpacker.decompress(data, 8))
            limits.check_size(path, total + size, limits.IN_MEMORY_BYTES, _ADVICE)
            data = unpacker.decompress(unpacker.unconsumed_tail, max(size, 1))
        total += size
        _check_array(memoryview(data), order)


def _check_array(data: memoryview, order: str) -> None:
    """An array is its flags, its dimensions and its name, then numbers or further arrays."""
    parts, at = [], 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        # A small element has its size and its content within the tag.
        start, size, kind = (at + 4, kind >> 16, kind & 0xFFFF) if kind >> 16 else (at + 8, size, kind)
        if kind not in _ELEMENTS or start + size > len(data):
            raise ValueError("a variable has a wrong tag")
        parts.append((kind, data[start : start + size]))
        at = start + size + -(start + size) % 8
    if not parts:
        return
    flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
    array_class, is_complex = flags & 0xFF, bool(flags & 0x800)
    nested = [content for kind, content in parts if kind == _ARRAY]
    if array_class in _PLAIN_CLASSES and (nested or len(parts) < 4 + is_complex + 2 * (array_class == _SPARSE)):
        raise ValueError("a variable lacks its values")
    if array_class in _NESTING_CLASSES and np.frombuffer(parts[1][1], f"{order}i4").prod(dtype=float) > len(data):
        raise ValueError("a variable has wrong dimensions")
    for content in nested:
        _check_array(content, order)


def _load_hdf5(path: Path) -> dict[str, Any]:
    h5py = optional_library("h5py", "h5py", path)
    total = 0

    def convert(node: Any, depth: int) -> Any:
        nonlocal total
        total += 1024 + getattr(node, "nbytes", 0)
        limits.check_size(path, total, limits.IN_MEMORY_BYTES, _ADVICE)
        if depth > _DEEPEST:
            return None
        if isinstance(node, h5py.Group):
            # A link could lead into another file.
            own = [name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)]
            return {name: convert(node[name], depth + 1) for name in own if not name.startswith("#")}
        if node.external or node.is_virtual or {"MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
            return None
        # HDF5 holds MATLAB's arrays with their axes reversed.
        values = np.asarray(node[()]).T
        if h5py.check_dtype(ref=node.dtype):
            return [convert(node.file[reference], depth + 1) for reference in values.ravel()]
        if node.attrs.get("MATLAB_class") in (b"char", "char"):
            rows = [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in np.atleast_2d(values)]
            return rows[0] if len(rows) == 1 else rows
        return values.squeeze()

    with h5py.File(path, "r") as file:
        variables: dict[str, Any] = convert(file, 0)
    return variables
