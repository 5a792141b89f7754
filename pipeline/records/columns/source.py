"""What every reader gives: columns that share a clock, and a way to read them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Indices
from flumeloads.pipeline.records.columns.names import split_unit
from flumeloads.pipeline.records.store.record import Conversion, ModelSite, SwashRun
from flumeloads.pipeline.records.store.samples import BLOCK_ROWS
from flumeloads.theory.errors import InputError


class Place(NamedTuple):
    """On a model's axes. NaN where a file leaves one out."""

    along_m: float
    across_m: float
    up_m: float


@dataclass(frozen=True)
class Modelled:
    """What a solver's file says of a column."""

    kind: str | None
    unit: str | None
    place: Place | None = None
    passed_over: str | None = None
    """Why it is no channel unless the case lists it."""
    first: float = np.nan
    """Its first value that is not missing."""
    datum_m: float = 0.0
    """From which a gauge measures."""
    bed_m: float | None = None
    """Under a gauge."""
    width: tuple[float, str] | None = None
    """Of the two-dimensional flume in which a force acts, in metres, and the file that gives it."""
    sign: int = 1
    """Of a load that waves towards +x give."""
    density_kg_m3: float | None = None
    """For which the values of a kinematic solver hold: 1 for its pressure. NaN if the files leave it open."""
    lacks_weight: bool = False
    """A pressure without its hydrostatic part."""

    @property
    def remark(self) -> str | None:
        if self.place is None:
            return None
        known = {name: value for name, value in (("x", self.place[0]), ("height", self.place[2])) if np.isfinite(value)}
        return f"at {', '.join(f'{name} {value:g}' for name, value in known.items())} on the model's axes"


@dataclass(frozen=True)
class Column:
    label: str
    """As the file spells it, perhaps with its unit."""
    position: int
    """In the file, from 1."""
    stated_unit: str | None = None
    """From outside the label."""
    group: str | None = None
    kind: str | None = None
    x_m: float | None = None
    z_m: float | None = None
    angle_deg: float | None = None
    y_m: float | None = None
    face: str | None = None
    direction: str | None = None
    conversion: Conversion | None = None
    remark: str | None = None
    """What else the file says of the column, for a draft of the case."""
    in_memory: bool = False
    """From a frame, whose values count as SI where nothing gives their unit."""
    model: Modelled | None = None

    @property
    def name(self) -> str:
        return self.label if self.conversion else split_unit(self.label)[0]

    @property
    def unit(self) -> str | None:
        return self.stated_unit or (None if self.conversion else split_unit(self.label)[1])


class UntimedRecord(InputError):
    """The file holds no time, and the case gives no rate."""


class Rows(NamedTuple):
    time_s: Floats | None
    values: Sequence[Floats]
    done: float
    """The share of the source that has been read."""


def _row_number(row: int) -> str:
    return f"row {row + 1}"


@dataclass(frozen=True)
class Source:
    path: Path
    format: str
    columns: tuple[Column, ...]
    read: Callable[[Sequence[int]], Iterator[Rows]]
    """Reads the columns with these indices."""
    timed: bool = True
    place: Callable[[int], str] = _row_number
    """Names the place in the file of a row, counted from 0."""
    origin_s: float | None = None
    """The time of day, or since 1970, at which `time_s` is 0."""
    header_start_s: float | None = None
    """The time of day of the first row, where the lines above a table state it."""
    exact_times: bool = False
    """A model's times have no jitter: where they are uneven, so were its steps."""
    restarts: bool = False
    """A solver's, which may go back in time and write again, and may print too few digits of it."""
    marks_missing: bool = False
    """The reader itself has turned exception values into NaN."""
    repaired: bool = False
    """The rows come from the product's own record, whose repairs have been reported."""
    swash: SwashRun | None = None
    site: ModelSite | None = None
    """As the product's own record of a solver's run has stored it."""

    def clocked(self, start_s: float, step_s: float) -> "Source":
        """The same rows, evenly spaced in time."""
        return self.timed_by(lambda rows: start_s + step_s * rows)

    def timed_by(self, times: Callable[[Indices], Floats]) -> "Source":
        """The same rows, at the times that their numbers give."""

        def read(indices: Sequence[int]) -> Iterator[Rows]:
            count = 0
            for _, values, done in self.read(indices):
                yield Rows(times(np.arange(count, count := count + len(values[0]))), values, done)

        return replace(self, read=read, timed=True)

    def without_empty_rows(self) -> "Source":
        def read(indices: Sequence[int]) -> Iterator[Rows]:
            for time_s, values, done in self.read(indices):
                filled = ~np.isnan(values).all(axis=0)
                yield Rows(None if time_s is None else time_s[filled], [each[filled] for each in values], done)

        return replace(self, read=read)

    def only(self, indices: Sequence[int]) -> "Source":
        columns = tuple(self.columns[index] for index in indices)
        return replace(self, columns=columns, read=lambda chosen: self.read([indices[index] for index in chosen]))


def array_reader(time_s: Floats | None, arrays: Sequence[Floats]) -> Callable[[Sequence[int]], Iterator[Rows]]:
    """A source's `read` for arrays in memory."""

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        length = len(arrays[0])
        for start in range(0, length, BLOCK_ROWS):
            rows = slice(start, start + BLOCK_ROWS)
            values = [np.asarray(arrays[index][rows], dtype=float) for index in indices]
            yield Rows(None if time_s is None else time_s[rows], values, min(rows.stop / length, 1))

    return read


def with_pauses(source: Source, pauses: dict[int, float]) -> Source:
    """`pauses` holds the seconds that were not recorded, by the row that follows them."""
    first_rows, shifts_s = np.array(list(pauses)), np.cumsum([0.0, *pauses.values()])

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        count = 0
        for time_s, values, done in source.read(indices):
            rows = np.arange(count, count := count + len(values[0]))
            yield Rows(time_s + shifts_s[np.searchsorted(first_rows, rows, side="right")], values, done)

    return replace(source, read=read) if pauses else source
