"""LabVIEW's measurement files: segments of rows, each perhaps under a header of its own.

Without `X_Value` columns, segments are joined, with a gap where their `X0` or time of day shows a pause. `Delta_X` may
be rounded to six decimals, so the case's `sample_rate_hz` overrules it if the two agree within 5 %.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Rows, Source, with_pauses
from flumeloads.pipeline.records.columns.time_columns import timed_sources
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.text.cells import is_number, split, to_number
from flumeloads.pipeline.records.formats.text.decoding import Piece, TextFile
from flumeloads.pipeline.records.formats.text.delimited import text_and_head, text_grid
from flumeloads.pipeline.records.formats.text.header import Row
from flumeloads.pipeline.records.formats.text.layout import SAMPLE_LINES, Layout
from flumeloads.pipeline.records.formats.text.rows import StampReader
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

_Settings = dict[str, Row]
_FORMAT = "LabVIEW LVM"
_ROUNDING = 5e-7
"""Of Delta_X, which is printed to six decimals."""


class _WithoutSpecialBlocks(TextFile):
    """A special block may hold numbers that are no samples. Its lines are left blank."""

    def pieces(self, skip_lines: int = 0) -> Iterator[Piece]:
        inside = False
        for data, done in super().pieces(skip_lines):
            if inside or b"***Start_Special" in data:
                lines = data.split(b"\n")
                for at, line in enumerate(lines):
                    if inside or line.startswith(b"***Start_Special"):
                        lines[at], inside = b"", not line.startswith(b"***End_Special")
                data = b"\n".join(lines)
            yield Piece(data, done)


def open_lvm(path: Path, options: Reading, log: Log) -> list[Source]:
    """Time is in `X_Value` columns, or follows from each channel's `X0` and `Delta_X`."""
    file = _WithoutSpecialBlocks(path, text_and_head(path, options)[0].encoding)
    lines = file.head(SAMPLE_LINES)
    separator = next((found[1] for line in lines[:50] if (found := re.match(r"Separator([^\w\"])", line))), "\t")
    rows = [split(line, separator) for line in lines]
    names = next((at for at, row in enumerate(rows) if row[0] == "X_Value"), None)
    below = [] if names is None else rows[names + 1 : names + 300]
    head = [row for row in below if any(map(is_number, row)) and not row[0][:1].isalpha()]
    if names is None or not head:
        raise InputError(f"{path}: this LabVIEW file has no rows below a line of names (X_Value). Export it again.")
    settings = {row[0]: row for row in rows[:names]}
    labels = rows[names][:-1] if rows[names][-1] == "Comment" else rows[names]
    limits.check_columns(path, len(labels))
    stated = settings.get("Decimal_Separator", ["", ""])[1:2]
    commas = stated == [","] or (stated != ["."] and any("," in cell for cell in head[0][: len(labels)]))
    decimal = options.decimal or ("," if commas else ".")

    def cells(key: str) -> Row:
        return (["", *settings.get(key, [])[1:]] + [""] * len(labels))[: len(labels)]

    if (dimension := next(filter(None, cells("X_Dimension")), "Time")) != "Time":
        raise InputError(
            f"{path}: its X dimension is {dimension}, not time, so it is no time series. Export the signal."
        )
    time_unit: str = options.time_unit or next((cell for cell in cells("X_Unit_Label") if cell), "s")
    unit = find_unit(time_unit)
    time_unit, factor = (time_unit, unit.factor) if unit and unit.si == "s" else ("s", 1.0)
    empty = [count == "0" for count in cells("Samples")]
    kept = tuple(at for at, label in enumerate(labels) if label and not empty[at])
    units = [time_unit if at == "X_Value" else y or None for at, y in zip(labels, cells("Y_Unit_Label"), strict=True)]
    layout = Layout(separator, decimal, True, labels, units, kept, lines[: names + 1], head, ragged=True)
    if any(row[0] for row in head):
        clock_of = {at: (_number(settings, "X0", at), _number(settings, "Delta_X", at)) for at in kept[1:]}
        return _by_x_values(file, layout, clock_of, factor, options, log)
    template = text_grid(file, replace(layout, value_columns=kept[1:]), _FORMAT, log).template
    clocks: dict[tuple[float, float], list[int]] = {}
    for index, at in enumerate(kept[1:]):
        start_s, step_s = (_number(settings, key, at) * factor for key in ("X0", "Delta_X"))
        clocks.setdefault((start_s, step_s), []).append(index)
    if not clocks:
        raise InputError(f"{path}: no channel of this LabVIEW file holds samples. Export it again.")
    fastest = min(clocks, key=lambda clock: clock[1])
    pauses = _pauses(file, separator, kept[1 + clocks[fastest][0]], factor)
    sources = []
    for (start_s, step_s), owned in clocks.items():
        source = template.only(owned)
        paused = {round(row * fastest[1] / step_s): pause_s for row, pause_s in pauses.items() if step_s > 0}
        # A slower channel leaves the last rows of each segment empty.
        source = source.without_empty_rows() if step_s > fastest[1] else source
        # The case may know the rate to more digits than Delta_X has.
        if options.sample_rate_hz and abs(step_s * options.sample_rate_hz - 1) < 0.05:
            step_s = 1 / options.sample_rate_hz
        if step_s > 0:
            sources.append(with_pauses(source.clocked(start_s, step_s), paused))
        else:
            sources.append(replace(source, timed=False))
    return sources


def _by_x_values(
    file: TextFile, layout: Layout, clock_of: dict[int, tuple[float, float]], factor: float, options: Reading, log: Log
) -> list[Source]:
    """A single X column holds the times of one clock, though channels of other clocks stand beside it."""
    grid = text_grid(file, layout, _FORMAT, log)
    clocks = list(dict.fromkeys(clock for clock in clock_of.values() if clock[1] > 0))
    x_steps = np.diff(grid.head[0][np.isfinite(grid.head[0])])
    if len(clocks) < 2 or layout.labels.count("X_Value") > 1 or options.time_column is not None or not len(x_steps):
        return timed_sources(grid, options, log)
    listed = min(clocks, key=lambda clock: abs(clock[1] - np.median(x_steps)))
    sources = []
    for clock in clocks:
        owned = [at for at, own in clock_of.items() if (own if own[1] > 0 else listed) == clock]
        part = text_grid(file, replace(layout, value_columns=(0, *owned)), _FORMAT, log)
        shift_s, step_s = (clock[0] - listed[0]) * factor, None if clock[1] == listed[1] else clock[1] * factor
        for source in timed_sources(part, options, log):
            sources.append(source if clock == listed else _on_own_clock(source, shift_s, step_s))
    return sources


def _on_own_clock(source: Source, shift_s: float, step_s: float | None) -> Source:
    """The X column tells only when each segment starts: there it and the channel are both filled again."""

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        start_s, first_row, last_row, count, was_filled = np.nan, 0, 0, 0, False
        for x_s, values, done in source.read(indices):
            assert x_s is not None
            if step_s is None or not len(x_s):
                yield Rows(x_s + shift_s, values, done)
                continue
            rows = np.arange(count, count := count + len(x_s))
            has_value = ~np.isnan(values).all(axis=0)
            filled = (has_value | (rows == 0)) & ~np.isnan(x_s)
            latest = np.maximum.accumulate(np.where(has_value, rows, last_row))
            before = np.concatenate([[last_row], latest])
            time_s = start_s + step_s * (rows - first_row)
            for at in np.flatnonzero(filled & ~np.concatenate([[was_filled], filled[:-1]])):
                # After a missing sample within a segment, the X column is still behind.
                if not x_s[at] <= start_s + (step_s - _ROUNDING) * (before[at] - first_row):
                    start_s, first_row = x_s[at], rows[at]
                    time_s[at:] = start_s + step_s * (rows[at:] - first_row)
            last_row, was_filled = latest[-1], filled[-1]
            yield Rows(time_s[has_value] + shift_s, [each[has_value] for each in values], done)

    return replace(source, read=read)


def _cell(settings: _Settings, key: str, column: int) -> str:
    return "".join(settings.get(key, [])[column : column + 1])


def _number(settings: _Settings, key: str, column: int) -> float:
    cell = _cell(settings, key, column)
    return to_number(cell, "," if "," in cell else ".", stated=True) if is_number(cell) else 0.0


def _segments(file: TextFile, separator: str) -> Iterator[tuple[int, int, _Settings]]:
    """Each segment's line, the number of rows before it, and its header. Without X values, a row starts empty."""
    settings: _Settings = {}
    count = 0
    for number, line in enumerate(file.lines(), 1):
        if line.startswith(separator):
            count += bool(line.strip(separator + " "))
        elif line.startswith("X_Value"):
            yield number, count, settings
            settings = {}
        elif line.startswith(("X0", "Delta_X", "Date", "Time")):
            row = split(line, separator)
            settings[row[0]] = row


def _pauses(file: TextFile, separator: str, column: int, factor: float) -> dict[int, float]:
    """The seconds that were not recorded, by the row that follows them."""
    if sum(piece.data.count(b"X_Value") for piece in file.pieces()) < 2:
        return {}
    segments = _segments(file, separator)
    _, first_row, last = next(segments)
    last_row, step, pauses = first_row, _number(last, "Delta_X", column), {}
    for line, row, settings in segments:
        if abs((_number(settings, "Delta_X", column) or step) - step) > 1e-3 * step:
            raise InputError(
                f"{file.path}, line {line}: this segment has another Delta_X than the first. Keep one run in the file."
            )
        length_s = (row - last_row) * step * factor
        slack_s = (1.5 * step + _ROUNDING * (row - last_row)) * factor
        apart_s = (_number(settings, "X0", column) - _number(last, "X0", column)) * factor
        if apart_s <= 0:
            # X0 may count from each segment's own time of day, which a busy computer reads late.
            slack_s += max(0.25 * length_s, 0.1)
            with suppress(ValueError):
                before, now = (f"{_cell(s, 'Date', column)} {_cell(s, 'Time', column)}" for s in (last, settings))
                apart_s = StampReader(before).seconds(now)
        if apart_s - length_s > slack_s:
            pauses[row - first_row] = apart_s - length_s
        last_row, last = row, settings
    return pauses
