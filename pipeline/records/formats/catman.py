"""catman's ASCII export, and its binary files: a header for each channel, then each channel's values in one piece.

The layout is the one that the APReader library documents. That library prompts on standard input, so it is not used.

Format 5012 and later is read, with 8, 4 or 2 bytes a value. A channel of text ends the reading, with a warning.
"""

import math
import re
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.records.columns.names import is_time_name, may_be_time
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.columns.time_columns import HEAD_ROWS, SINCE_1970, UntimedColumns, timed_sources
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.arrays.contents import text
from flumeloads.pipeline.records.formats.extras import damage_reported
from flumeloads.pipeline.records.formats.text.cells import split
from flumeloads.pipeline.records.formats.text.delimited import text_and_head, text_grid
from flumeloads.pipeline.records.formats.text.layout import find_layout
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.samples import block_rows
from flumeloads.theory.errors import InputError

_FORMAT = "catman binary"
_FIRST_VERSION = 5012
_RESERVED_TEXTS = 32
_STEP_AT, _STORAGE_AT = 8, 140
"""Bytes into a channel's extended header."""
_STORAGE = ("<f8", "<f4", "<u2")
_LEVELS = 32_767
"""Two bytes count so many steps from a channel's least value to its greatest."""
_OVERFLOW = 1e6
_SINGLE_PRECISION: Budget[float] = 1e-6  # the share by which rounding may have moved a stored time


@dataclass(frozen=True)
class _Channel:
    column: Column
    length: int
    step_s: float
    storage: np.dtype[Any] | None
    """None for text and objects."""
    start: int = 0
    least: float = 0.0
    scale: float = 1.0

    @property
    def is_time(self) -> bool:
        label = self.column.label
        named = is_time_name(label) or bool(re.search(r"\b(time|zeit)\b", label, re.IGNORECASE))
        return named and may_be_time("t", self.column.unit)

    def values(self, file: BinaryIO, first: int, count: int) -> Floats:
        assert self.storage is not None
        file.seek(self.start + first * self.storage.itemsize)
        stored = np.frombuffer(file.read(min(count, self.length - first) * self.storage.itemsize), self.storage)
        values: Floats = stored.astype(float) * self.scale + self.least
        return values


def open_catman_binary(path: Path, options: Reading, log: Log) -> list[Source]:
    """A source for each set of channels with one length and step."""
    with damage_reported(path, _FORMAT), path.open("rb") as file:
        channels = list(_located(path, file, log))
        times = [channel for channel in channels if _is_clock(channel, options)]
        tables: dict[tuple[_Channel | None, int, float], list[_Channel]] = {}
        for channel in channels:
            if channel not in times and not channel.is_time:
                time = next((time for time in times if _share_a_clock(time, channel)), None)
                tables.setdefault((time, channel.length, channel.step_s), []).append(channel)
        if not tables:
            raise InputError(f"{path}: no channel of numbers stands beside the time. Export the signals too.")
        return [
            each for (time, *_), members in tables.items() for each in _timed(path, file, time, members, options, log)
        ]


def _is_clock(channel: _Channel, options: Reading) -> bool:
    if options.time_column is None:
        return channel.is_time
    return options.time_column in (channel.column.label, channel.column.position)


def _share_a_clock(time: _Channel, channel: _Channel) -> bool:
    same_step = math.isclose(time.step_s, channel.step_s, rel_tol=_SINGLE_PRECISION)
    return time.length == channel.length and (same_step or not (time.step_s and channel.step_s))


def _timed(
    path: Path, file: BinaryIO, time: _Channel | None, members: list[_Channel], options: Reading, log: Log
) -> list[Source]:
    """The header's step serves where the channel of time bears it out: that channel is stored with few digits."""
    source, step_s = _source(path, members), members[0].step_s
    if time is None:
        if options.time_column is not None or not step_s:
            return timed_sources(UntimedColumns(source, [c.values(file, 0, HEAD_ROWS) for c in members]), options, log)
        log.warn(
            "time_guessed",
            f"{path.name}: no channel of time belongs to {members[0].column.label}, so it was taken to run from 0 "
            f"without a pause, at the {1 / step_s:.6g} Hz of its header.",
        )
        return [source.clocked(0.0, step_s)]
    unit = find_unit(options.time_unit or time.column.unit or "s")
    first_s, last_s = (float(time.values(file, at, 1)[0]) * (unit.factor if unit else 1) for at in (0, time.length - 1))
    length_s = step_s * (time.length - 1)
    if (
        step_s
        and first_s < SINCE_1970[0]
        and abs(last_s - first_s - length_s) < step_s / 2 + _SINGLE_PRECISION * length_s
    ):
        return [source.clocked(first_s, step_s)]
    grid = UntimedColumns(_source(path, [time, *members]), [c.values(file, 0, HEAD_ROWS) for c in (time, *members)])
    return timed_sources(grid, options.model_copy(update={"time_column": time.column.position}), log)


def _source(path: Path, channels: list[_Channel]) -> Source:
    def read(indices: Sequence[int]) -> Iterator[Rows]:
        rows, length = block_rows(len(indices)), channels[0].length
        with damage_reported(path, _FORMAT), path.open("rb") as file:
            for first in range(0, length, rows):
                yield Rows(None, [channels[at].values(file, first, rows) for at in indices], first / length)

    return Source(path, _FORMAT, tuple(channel.column for channel in channels), read)


def _located(path: Path, file: BinaryIO, log: Log) -> Iterator[_Channel]:
    """The channels that hold samples, each with the place of its values."""
    start, channels = _headers(path, file)
    filled = [channel for channel in channels if channel.length]
    for at, channel in enumerate(filled):
        if channel.storage is None:
            names = ", ".join(each.column.label for each in filled[at:][:8])
            log.warn(
                "channels_left_out",
                f"{path.name}: a channel of text hides where the rest start, so {names} were not read. Export the "
                "file without it.",
            )
            return
        if channel.storage.kind == "u":
            file.seek(start)
            least, greatest = _numbers(file, "dd")
            channel, start = replace(channel, least=least, scale=(greatest - least) / _LEVELS), file.tell()
            if greatest > least and _OVERFLOW in (-least, greatest):
                log.warn(
                    "clipped",
                    f"{path.name}: {channel.column.label} overflowed, so its two bytes resolve only steps of "
                    f"{channel.scale:.3g}. Export it with eight bytes.",
                )
        yield replace(channel, start=start)
        assert channel.storage is not None
        start += channel.length * channel.storage.itemsize
        if start > path.stat().st_size:
            raise EOFError(f"it ends within the channel {channel.column.label}")


def _headers(path: Path, file: BinaryIO) -> tuple[int, list[_Channel]]:
    version, start = _numbers(file, "HI")
    if version < _FIRST_VERSION:
        raise InputError(f"{path}: catman's format {version} is too old to be read. Export it as ASCII or MATLAB.")
    for _ in range(1 + _RESERVED_TEXTS):
        _field(file)
    count, _ = _numbers(file, "HI")
    limits.check_columns(path, count)
    _numbers(file, f"{count + 1}I")
    channels = [_channel(file, position) for position in range(1, count + 1)]
    if file.tell() > start:
        raise ValueError("its headers run into its values")
    return start, channels


def _channel(file: BinaryIO, position: int) -> _Channel:
    _, length = _numbers(file, "HI")
    label, unit, comment = (text(_field(file)) for _ in range(3))
    content, _, _ = _numbers(file, "HHd")
    extended = _field(file, "I").ljust(_STORAGE_AT + 1, b"\0")
    *_, points = _numbers(file, "3B")
    _numbers(file, f"{points}dH")
    _field(file)
    _field(file, "I")
    step_s = struct.unpack_from("<d", extended, _STEP_AT)[0] / 1000
    column = Column(label or f"column_{position}", position, unit or None, remark=comment or None)
    storage = None if content else np.dtype(_STORAGE[extended[_STORAGE_AT]])
    return _Channel(column, length, step_s if 0 < step_s < math.inf else 0.0, storage)


def _numbers(file: BinaryIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack(f"<{layout}", file.read(struct.calcsize(f"<{layout}")))


def _field(file: BinaryIO, size_layout: str = "H") -> bytes:
    (size,) = _numbers(file, size_layout)
    if size > limits.HEADER_BYTES:
        raise ValueError("a header has a wrong length")
    return file.read(size)


def open_catman(path: Path, options: Reading, log: Log) -> list[Source]:
    """The names, each ending in `CH=n`, and the units head a long block of settings."""
    file, lines = text_and_head(path, options)
    code = next((found[1] for line in lines[:20] if (found := re.match(r"SEPARATOR:\s*(9|32|44|59)\b", line))), None)
    layout = find_layout(path, lines, options, log, chr(int(code)) if code and code != "32" else None)
    rows = [split(line, layout.separator) for line in layout.above]
    names = next((at for at, row in enumerate(rows[:-1]) if row and re.search(r"CH=\d+$", row[0])), None)
    if names is not None and min(len(rows[names]), len(rows[names + 1])) >= len(layout.labels):
        labels = [re.sub(r"\s*CH=\d+$", "", label) for label in rows[names][: len(layout.labels)]]
        layout = replace(layout, labels=labels, units=[unit or None for unit in rows[names + 1][: len(labels)]])
    steps_ms = {step for line in layout.above for step in re.findall(r"\bdt =\s*(\d+(?:[.,]\d+)?) ms", line)}
    sources = timed_sources(text_grid(file, layout, "catman ASCII", log), options, log)
    if not sources[0].timed and len(steps_ms) == 1 and (step_ms := float(steps_ms.pop().replace(",", "."))):
        return [sources[0].clocked(0.0, step_ms / 1000)]
    return sources
