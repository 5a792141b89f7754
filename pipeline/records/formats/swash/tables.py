"""A TABLE of SWASH, plain or layered."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import UntimedRecord
from flumeloads.pipeline.records.formats.swash.deck import Deck, Request, find_deck
from flumeloads.pipeline.records.formats.swash.output import (
    COORDINATES,
    EXCEPTION_VALUES,
    Frames,
    Output,
    blank_dry_points,
    names_of,
    slots_of,
)
from flumeloads.pipeline.records.formats.swash.table_text import (
    NumberStream,
    TableHeader,
    fitted_to_rows,
    is_dated,
    origin_seconds,
    read_header,
    stamp_seconds,
    text_stamps,
    with_true_names,
)
from flumeloads.pipeline.records.formats.text.decoding import TextFile, check_is_text
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

_HEAD_PIECES = 2


def open_table(path: Path, options: Reading, log: Log) -> list[Output]:
    """The table's quantities and points, with what the deck adds."""
    file = TextFile(path, options.encoding)
    lines = file.head(limits.HEADER_LINES)
    check_is_text(path, lines)
    header = read_header(path, lines)
    deck = find_deck(path, options)
    request = _request(deck, path, header, log) if deck else None
    keywords = options.columns or (request.keywords if request else None)
    header = with_true_names(path, header, names_of(keywords) if keywords else None, log)
    stamps = text_stamps(lines[header.line_count :][: len(header.quantities) + 1])
    body = (NumberStream(file, header, stamps).words(line) for line in lines[header.line_count :])
    first_row = next((words for words in body if words), None)
    if first_row is None:
        raise InputError(
            f"{path}: this SWASH table has no rows. Check that the run reached the first output time, "
            "and ask for layered quantities only of a run with several layers."
        )
    header = fitted_to_rows(path, header, first_row, log)
    stream = NumberStream(file, header, stamps)
    slots = slots_of(header.quantities)
    width = sum(quantity.count for quantity in header.quantities)
    limits.check_columns(path, width)
    numbers = stream.first_numbers(_HEAD_PIECES)
    from_deck = deck.positions_m(request.point_set) if deck and request else None
    count = _point_count(path, stream, numbers, width, from_deck or options.points_x_m)
    limits.check_columns(path, count * width, limits.SWASH_COLUMNS)
    timed = header.time_lines or "Tsec" in slots or "Time" in slots
    rate_hz = options.sample_rate_hz or (1 / request.interval_s if request and request.interval_s else None)
    if not timed and not {"Watlev", "Depth", "Press", "zk", "X-vel", "X-vel_k", "Pres_k", "Runlev"} & set(slots):
        raise InputError(
            f"{path}: this SWASH table is a profile without time, so it is no time series. Give a table of WATLEV "
            "or PRESSK."
        )
    if not timed and rate_hz is None:
        raise UntimedRecord(
            f"{path}: this SWASH table holds no time. If it is a time series, give [record] sample_rate_hz, "
            "or add TSEC to its TABLE command."
        )
    if stamps and stamps.to_the_minute and "Tsec" not in slots:
        timed = False
        _explain_minutes(path, rate_hz, log)
    exceptions = [*EXCEPTION_VALUES, *(deck.exception_values() if deck else []), *(options.missing_values or [])]
    stamp = (
        numbers[0 if header.time_lines else slots["Time"].start]
        if timed and "Tsec" not in slots and len(numbers) >= width
        else 0.0
    )
    table = _Table(stream, count, width, slots, exceptions, float(stamp), None if timed else rate_hz)
    head = table.frames_of(numbers[: len(numbers) // table.size * table.size], 0, 0.0)
    if not len(head.values):
        raise InputError(f"{path}: the table ends within its first time, so it is no time series. Run SWASH again.")
    x_m, rounding_m = _positions(path, table, head, from_deck, options, lines, log)
    name = "SWASH layered table" if any(quantity.count > 1 for quantity in header.quantities) else "SWASH table"
    whole_seconds = timed and "Tsec" not in slots and (is_dated(stamp) or stamps is not None)
    clock = not whole_seconds, origin_seconds(stamp)
    return [Output(path, name, header.quantities, lambda: table.frames(log), head, x_m, rounding_m, deck, *clock)]


def _explain_minutes(path: Path, rate_hz: float | None, log: Log) -> None:
    if rate_hz is None:
        raise UntimedRecord(
            f"{path}: its times are whole minutes, too coarse for waves. Give [record] deck or sample_rate_hz, "
            "or add TSEC to its TABLE command."
        )
    log.warn("time_guessed", f"{path.name}: its times are whole minutes, so its rows count from 0 s at {rate_hz:g} Hz.")


def _request(deck: Deck, path: Path, header: TableHeader, log: Log) -> Request | None:
    """The command that wrote the table. A renamed file is known by its columns."""
    if (request := deck.request(path)) is None:
        names = [quantity.name for quantity in header.quantities]
        like = [r for r in deck.requests() if not names or names_of(r.keywords) == names]
        like = [r for r in like if header.point_set in (None, r.point_set.strip("'"))]
        request = (
            like[0]
            if like and all((r.point_set, r.keywords) == (like[0].point_set, like[0].keywords) for r in like)
            else None
        )
    if request:
        log.step("swash", f"{path.name}: the deck {deck.path.name} gives its columns and points.")
    elif header.quantities:
        log.warn(
            "setting_ignored",
            f"{deck.path.name} has no TABLE command that writes {path.name}, so the table's own positions are used.",
        )
    return request


def _point_count(path: Path, stream: NumberStream, numbers: Floats, width: int, listed: list[float] | None) -> int:
    header = stream.header
    if header.locations_m:
        return len(header.locations_m)
    rows, slots = numbers[: len(numbers) // width * width].reshape(-1, width), slots_of(header.quantities)
    if not len(rows):
        return 1
    time = next((rows[:, slots[name].start] for name in ("Tsec", "Time") if name in slots), None)
    at_first = len(rows) if time is None else int(np.argmax(np.append(time != time[0], True)))
    whole_seconds = time is not None and "Tsec" not in slots and (is_dated(time[0]) or stream.stamps is not None)
    if time is not None and (not whole_seconds or at_first == 1):
        return max(at_first, 1)
    if listed:
        return len(listed)
    # Without a time that tells the rows apart, the points come round again.
    fixed = rows[:, [slots[name].start for name in ("index", "Xp", "Yp", "Botlev") if name in slots]]
    if whole_seconds and not fixed.size and "Runlev" not in slots:
        raise InputError(f"{path}: several rows share one second, and may be points or times. Give [record] deck.")
    again = np.flatnonzero((fixed == fixed[0]).all(axis=1))[1:20]
    return next((int(count) for count in again if (fixed[count:] == fixed[:-count]).all()), 1)


def _positions(
    path: Path,
    table: "_Table",
    head: Frames,
    from_deck: list[float] | None,
    options: Reading,
    lines: list[str],
    log: Log,
) -> tuple[list[float | None], float]:
    header, rounding_m = table.stream.header, 1e-3
    own = header.locations_m or (head.values[0, :, table.slots["Xp"].start].tolist() if "Xp" in table.slots else [])
    if own and not header.locations_m:
        words = [word for line in lines[header.line_count :][: table.width] for word in table.stream.words(line)]
        word = words[table.slots["Xp"].start] if len(words) >= table.width else "E"
        rounding_m += 0.0 if "E" in word else 0.5 * 10.0 ** -len(word.partition(".")[2])
    for origin, listed in (("[record] points_x_m", options.points_x_m), ("the deck", from_deck)):
        if listed is None:
            continue
        if len(listed) == table.count and not any(abs(a - b) > rounding_m for a, b in zip(listed, own, strict=False)):
            return list(listed), 1e-3
        found = f"{table.count} point(s)" + (f" at x = {', '.join(f'{x:g}' for x in own[:12])}" if own else "")
        problem = f"the table has {found}, but {origin} gives x = {', '.join(f'{x:g}' for x in listed[:12])}"
        if listed is from_deck and options.deck:
            raise InputError(f"{path}: {problem}. Give the deck that made this table.")
        if listed is from_deck or len(listed) == table.count or table.count > 1:
            log.warn("setting_ignored", f"{path.name}: {problem}, which was not used for it.")
    return [float(f"{x:.7g}") if np.isfinite(x) else None for x in own] or [None] * table.count, rounding_m


@dataclass(frozen=True)
class _Table:
    stream: NumberStream
    count: int
    """Of points."""
    width: int
    slots: dict[str, slice]
    exceptions: list[float]
    first_stamp: float
    rate_hz: float | None

    @property
    def size(self) -> int:
        """The numbers of one time."""
        return self.stream.header.time_lines + self.count * self.width

    def frames(self, log: Log) -> Iterator[Frames]:
        rest: Floats = np.empty(0)
        before, last_s = 0, -np.inf
        for numbers, done in self.stream.parts(log):
            numbers = np.concatenate([rest, numbers])
            numbers, rest = np.split(numbers, [len(numbers) // self.size * self.size])
            if len(numbers):
                frames = self.frames_of(numbers, before, done, last_s)
                before += len(frames.values)
                last_s = frames.time_s[-1]
                yield frames
        if len(rest):
            log.warn(
                "file_cut_off", f"{self.stream.file.path.name}: the table ends within its last time, which was dropped."
            )

    def frames_of(self, numbers: Floats, before: int, done: float, last_s: float = -np.inf) -> Frames:
        rows = numbers.reshape(-1, self.size)
        values = rows[:, int(self.stream.header.time_lines) :].reshape(len(rows), self.count, self.width).copy()
        if self.rate_hz:
            time: Floats = np.arange(before, before + len(rows)) / self.rate_hz
        else:
            name = next((name for name in ("Tsec", "Time") if name in self.slots), None)
            stamps = values[:, :, self.slots[name].start] if name else rows[:, :1]
            time = stamps[:, 0].copy()
            bad = (stamps != stamps[:, :1]).any(axis=1) | ~(np.abs(time) < 1e12)
            if not bad.any():
                time = time if name == "Tsec" else stamp_seconds(time, self.first_stamp)
                bad = np.diff(time, prepend=last_s) < 0
            if bad.any():
                problem = "here or just above, a value is lost or added, or the time is out of order"
                raise self.stream.error((before + int(bad.argmax())) * self.size, problem)
        for quantity in self.stream.header.quantities:
            if quantity.name not in COORDINATES:
                part = values[:, :, self.slots[quantity.name]]
                # A velocity's exception value is 0, which is also a velocity.
                marks = [quantity.exception] if quantity.exception is not None else self.exceptions
                part[np.isin(part, [mark for mark in marks if mark != 0]) | np.isinf(part)] = np.nan
        blank_dry_points(values, self.slots)
        return Frames(time, values, done)
