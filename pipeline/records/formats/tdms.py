"""National Instruments' TDMS, read a block at a time.

Groups with the same channels are joined if each starts where the one before ends. LabVIEW's `Untitled` groups are also
joined across a pause. Within a group, each segment keeps the step and the start that it states.

A file that is cut off in its last segment gives what it has, and a scale that cannot be applied leaves raw values; each
gets a warning. A step of 1, which LabVIEW gives to plain arrays, counts as no time.
"""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats, Indices
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.records.columns.names import is_time_name
from flumeloads.pipeline.records.columns.source import Column, Rows, Source, with_pauses
from flumeloads.pipeline.records.columns.time_columns import HEAD_ROWS, Stamps, UntimedColumns, timed_sources
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.extras import damage_reported, optional_library
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.samples import block_rows
from flumeloads.theory.errors import InputError

_UNNAMED = re.compile(r"(Untitled|Unbenannt|Sans titre)( \d+)?")
_LATE_S: Studied[float] = 0.05  # by which a computer's clock may misplace the start of a segment
_KNOWN_SCALES = re.compile("Polynomial|Linear|RTD|Strain|Table|Thermistor|Thermocouple|Add|Subtract|AdvancedAPI")
_LEAD_IN_BYTES, _BIG_ENDIAN = 28, 1 << 6
_UNIX_EPOCH = np.datetime64("1970-01-01T00:00:00", "us")


class Timing(NamedTuple):
    offset_s: float
    step_s: float
    origin_s: float | None
    changes: tuple[tuple[int, float, float], ...] = ()
    """The row, the time and the step of each later stretch that has another step, or follows a pause."""

    def clocked(self, source: Source, pauses: dict[int, float]) -> Source:
        rows, starts_s, steps_s = np.transpose([(0, self.offset_s, self.step_s), *self.changes])

        def times(row: Indices) -> Floats:
            stretch = np.searchsorted(rows, row, side="right") - 1
            return np.asarray(starts_s[stretch] + steps_s[stretch] * (row - rows[stretch]))

        timed = source.timed_by(times) if self.changes else source.clocked(self.offset_s, self.step_s)
        return replace(with_pauses(timed, pauses), origin_s=self.origin_s)


class Part(NamedTuple):
    """The channels of a group that share a clock, each with its position in the file."""

    group: str
    timing: Timing | None
    members: list[tuple[int, Any]]

    @property
    def length(self) -> int:
        return max(len(channel) for _, channel in self.members)


@dataclass
class Run:
    parts: list[Part]
    length: int
    pauses: dict[int, float] = field(default_factory=dict)
    """Seconds, by the row that follows them."""


def joined_groups(path: Path, parts: list[Part], log: Log) -> list[Run]:
    """Groups with names of their own and a pause between them are separate tests, and stay apart."""
    runs: list[Run] = []
    latest: dict[object, Run] = {}
    for part in parts:
        channels = tuple((c.name, c.dtype.kind, c.properties.get("unit_string")) for _, c in part.members)
        run = latest.get(kind := (channels, part.timing and part.timing.step_s))
        if run is None or not _continues(path, run, part, log):
            runs.append(run := Run([], 0))
        run.parts.append(part)
        run.length += part.length
        latest[kind] = run
    for run in runs:
        if len(run.parts) > 1:
            log.warn(
                "layout_guessed",
                f"{path.name}: the {len(run.parts):,} groups from '{run.parts[0].group}' to '{run.parts[-1].group}' "
                "hold the same channels one after another, and were joined.",
            )
    return runs


def _continues(path: Path, run: Run, part: Part, log: Log) -> bool:
    """If it does so after a pause, the run is given that."""
    first, last = run.parts[0], run.parts[-1]
    unnamed = bool(_UNNAMED.fullmatch(last.group) and _UNNAMED.fullmatch(part.group))
    if not (first.timing and part.timing):
        times = [(a, b) for (_, a), (_, b) in zip(last.members, part.members, strict=True) if is_time_channel(a)]
        return unnamed and any(later[0] > earlier[len(earlier) - 1] for earlier, later in times[:1])
    if first.timing.changes or part.timing.changes:
        return False
    step_s = first.timing.step_s
    apart_s = (part.timing.origin_s or 0) - (first.timing.origin_s or 0) + part.timing.offset_s - first.timing.offset_s
    pause_s = apart_s - run.length * step_s - sum(run.pauses.values())
    if abs(pause_s) <= max(step_s / 2, min(_LATE_S, last.length * step_s / 2)):
        if abs(pause_s) > step_s / 2:
            log.warn(
                "time_repaired",
                f"{path.name}: groups that start within {_LATE_S:g} s of the end of the one before were taken to "
                "follow it without a pause.",
            )
        return True
    if unnamed and pause_s > 0:
        run.pauses[run.length] = pause_s
        return True
    return False


def is_time_channel(channel: Any) -> bool:
    return is_time_name(channel.name) or channel.dtype.kind == "M"


def open_tdms(path: Path, options: Reading, log: Log) -> list[Source]:
    """Channels of a group that share a waveform's timing share a clock; without one, a channel may hold the time."""
    with _opened(path) as file:
        if file.file_status.incomplete_final_segment or _ends_within_a_segment(path):
            log.warn("file_cut_off", f"{path.name}: the file is cut off in its last segment; what it holds was read.")
        channels = [c for group in file.groups() for c in group.channels() if len(c) and c.dtype.kind in "fiubM"]
        if not channels:
            raise InputError(f"{path}: no channel holds numbers. Give the .tdms file itself, not its index.")
        clocks: dict[tuple[str, Timing | None], list[tuple[int, Any]]] = {}
        # LabVIEW gives plain arrays a step of 1 too, so a channel of time overrules the waveform's.
        timed_groups = {c.group_name for c in channels if is_time_channel(c)}
        plain_arrays = all(channel.properties.get("wf_increment", 1) == 1 for channel in channels)
        stated = _stated_timings(path)
        for position, channel in enumerate(channels, 1):
            if scale := _unknown_scale(channel.properties):
                log.warn(
                    "unit_guessed",
                    f"{path.name}: {channel.name} has a scale of the type {scale}, which cannot be applied. "
                    "Its values are raw: give their gain and unit.",
                )
            own_time = channel.group_name in timed_groups or options.time_column is not None
            own_time |= plain_arrays and channel.properties.get("wf_xunit_string", "s") in ("s", "")
            timing = None if own_time else _with_changes(stated.get(channel.path, {}), channel)
            clocks.setdefault((channel.group_name, timing), []).append((position, channel))
        runs = joined_groups(path, [Part(group, timing, members) for (group, timing), members in clocks.items()], log)
        limits.check_columns(path, sum(len(run.parts[0].members) for run in runs))
        sources = []
        for run in runs:
            grid, (_, timing, members) = _grid(path, run.parts), run.parts[0]
            if timing:
                sources.append(timing.clocked(grid.template, run.pauses))
            elif not all(is_time_channel(channel) for _, channel in members):
                sources += timed_sources(grid, options, log)
    if not sources:
        raise InputError(f"{path}: no channel stands beside the time. Export the signals too.")
    return sources


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    nptdms = optional_library("nptdms", "npTDMS", path)

    optional_library("nptdms.log", "npTDMS", path).log_manager.set_level(logging.CRITICAL)
    # Given a path, the library would trust an index file beside it, which a crash leaves out of date.
    with damage_reported(path, "TDMS"), path.open("rb") as stream, nptdms.TdmsFile.open(stream) as file:
        yield file


def _ends_within_a_segment(path: Path) -> bool:
    """The library passes over a last segment whose header is not whole."""
    end, size = 0, path.stat().st_size
    with path.open("rb") as file:
        while len(lead_in := file.read(_LEAD_IN_BYTES)) == _LEAD_IN_BYTES:
            end += _LEAD_IN_BYTES + int.from_bytes(lead_in[12:20], "big" if lead_in[4] & _BIG_ENDIAN else "little")
            file.seek(min(end, size))
    return end != size


def _stated_timings(path: Path) -> dict[str, dict[int, Timing | None]]:
    """By channel, the timing that segments state, by their first row. The library keeps only the last one stated."""
    reader = optional_library("nptdms.reader", "npTDMS", path).TdmsReader(stream := path.open("rb"))
    stated: dict[str, dict[int, Timing | None]] = {}
    rows: dict[str, int] = {}
    update = reader._update_object_properties

    def noted(properties: dict[str, Any] | None, *others: Any) -> None:
        update(properties, *others)
        for name in properties or ():
            stated.setdefault(name, {})[rows.get(name, 0)] = _timing(reader.object_metadata[name].properties)
        rows.update((name, each.num_values) for name, each in reader.object_metadata.items())

    reader._update_object_properties = noted
    with stream:
        reader.read_metadata()
    return stated


def _with_changes(stated: dict[int, Timing | None], channel: Any) -> Timing | None:
    """What is stated after the last sample holds for all of them, and a step of 1 is LabVIEW's default."""
    timings = [(row, timing) for row, timing in stated.items() if timing and timing.step_s != 1]
    if not timings or timings[-1][0] >= len(channel):
        return _timing(channel.properties)
    first = timings[0][1]
    stretches = [(0, first.offset_s, first.step_s)]
    for row, timing in timings[1:]:
        last_row, start_s, step_s = stretches[-1]
        due_s = start_s + (row - last_row) * step_s
        own_s = timing.offset_s + (timing.origin_s - first.origin_s if timing.origin_s and first.origin_s else 0.0)
        if (paused := own_s - due_s > max(step_s / 2, _LATE_S)) or timing.step_s != step_s:
            stretches.append((row, own_s if paused else due_s, timing.step_s))
    return first._replace(changes=tuple(stretches[1:]))


def _timing(properties: dict[str, Any]) -> Timing | None:
    unit = find_unit(str(properties.get("wf_xunit_string") or "s"))
    step = float(properties.get("wf_increment", 0))
    if not 0 < step < np.inf or unit is None or unit.si != "s":
        return None
    start = properties.get("wf_start_time")
    start = getattr(start, "as_datetime64", lambda: start)()
    origin_s = float((start - _UNIX_EPOCH) / np.timedelta64(1, "s")) if isinstance(start, np.datetime64) else 0.0
    offset_s = float(properties.get("wf_start_offset", 0.0)) * unit.factor
    return Timing(offset_s, step * unit.factor, origin_s if origin_s > 0 else None)


def _unknown_scale(properties: dict[str, Any]) -> str | None:
    """The library passes over a scale that it does not know, and gives the raw values."""
    if properties.get("NI_Scaling_Status") == "scaled":
        return None
    scales = (str(value) for key, value in properties.items() if key.endswith("]_Scale_Type"))
    return next((scale for scale in scales if not _KNOWN_SCALES.fullmatch(scale)), None)


def _unit(properties: dict[str, Any]) -> str | None:
    unit = str(properties.get("unit_string") or properties.get("NI_UnitDescription", "")).strip()
    return None if _unknown_scale(properties) else unit or None


def _grid(path: Path, parts: list[Part]) -> UntimedColumns:
    members = parts[0].members
    columns = tuple(Column(c.name, position, _unit(c.properties), c.group_name) for position, c in members)
    origins = {at: channel[0] for at, (_, channel) in enumerate(members) if channel.dtype.kind == "M"}
    length = sum(part.length for part in parts)

    def values(channel: Any, at: int, start: int, count: int) -> Floats:
        data = channel.read_data(start, count) if start < len(channel) else np.empty(0, channel.dtype)
        numbers = (data - origins[at]) / np.timedelta64(1, "s") if at in origins else data.astype(float)
        return np.concatenate([numbers, np.full(count - len(numbers), np.nan)])

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        rows, done = 4 * block_rows(len(indices)), 0
        with _opened(path) as file:
            for part in parts:
                channels = {at: file[part.group][columns[at].label] for at in indices}
                for start in range(0, part.length, rows):
                    done += (count := min(rows, part.length - start))
                    yield Rows(None, [values(channels[at], at, start, count) for at in indices], done / length)

    head = [values(channel, at, 0, min(parts[0].length, HEAD_ROWS)) for at, (_, channel) in enumerate(members)]
    stamps = {at: Stamps(float((origin - _UNIX_EPOCH) / np.timedelta64(1, "s"))) for at, origin in origins.items()}
    return UntimedColumns(Source(path, "TDMS", columns, read), head, stamps)
