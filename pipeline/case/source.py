"""The tables of the case file that say where the record is and what its channels are."""

import codecs
from numbers import Real
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, StrictInt, field_validator, model_validator

from flumeloads.pipeline.case.table import CaseTable, Number, Positive

ChannelKind = Literal["pressure", "uplift", "elevation", "runup", "force", "moment", "velocity"]
LOAD_KINDS = ("pressure", "uplift", "force", "moment")
Position = Annotated[StrictInt, Field(ge=1)]


class Reading(CaseTable):
    """What a file may leave open about how it is to be read."""

    sample_rate_hz: Positive | None = None
    """The sampling rate of a file that holds no time. A rate over a tenth off the file's own time is refused. A
    SWASH table without time otherwise takes the deck's output interval."""
    time_offsets_s: list[Number] | Literal["auto"] | None = None
    """The seconds to add to each file's time, in the order of `path`, for files that were not started together. They
    replace any start time in a text file's header. `"auto"` finds them from a channel that both files hold, such as a
    trigger, or else from irregular waves and their load. See docs/formats.md."""
    time_column: Position | str | None = None
    """The column of time, by name or by position from 1. Give it where the column is not found by itself."""
    time_unit: Literal["s", "ms", "us", "ns", "min", "h"] | None = None
    """The unit of the time column. Without it the unit that the file states is taken, or else seconds."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a text file in which numbers such as `1,234` leave it open. The other mark then groups
    thousands."""
    encoding: str | None = None
    """The encoding of a text file that is not UTF-8, UTF-16 or cp1252, such as `"cp1251"` or `"gbk"`."""
    sheet: str | None = None
    """The sheet of a workbook that holds the record. Without it the largest sheet is read."""
    missing_values: list[Number] | None = None
    """The numbers that mean "no value", in place of the usual ones such as −999. With `[]` they are all kept as
    data."""
    deck: Path | None = None
    """SWASH's input file, which gives the exact positions, the columns of a NOHEAD table and any renamed quantities.
    Without it the one `.sws` file in the table's folder that writes this table is taken. See docs/swash.md."""
    columns: list[str] | None = None
    """The keywords of a SWASH table that has neither a header nor a deck, such as `["TSEC", "WATLEV", "VEL"]`."""
    points_x_m: list[Number] | None = None
    """The x of each SWASH output point, in the table's order, where there is no deck. For SWASH's `.mat` output it
    picks the grid points to keep."""

    @field_validator("time_offsets_s", mode="before")
    @classmethod
    def _is_one_form(cls, given: object) -> object:
        """Left to the union, a mistake would be told once for each form."""
        if isinstance(given, str) and given.strip().casefold() == "auto":
            return "auto"
        if given is None or (isinstance(given, list | tuple) and all(isinstance(each, Real) for each in given)):
            return given
        raise ValueError('give a number of seconds for each file, such as [0, 8.45], or "auto"')

    @field_validator("encoding")
    @classmethod
    def _is_a_text_encoding(cls, encoding: str | None) -> str | None:
        try:
            codecs.getincrementaldecoder(encoding or "utf-8")("replace").decode("1".encode(encoding or "utf-8"))
        except (LookupError, UnicodeError):
            raise ValueError(f"'{encoding}' is no known encoding; write a name such as cp1252 or gbk") from None
        return encoding


class RecordSection(Reading):
    path: Path | list[Path]
    """The record's file, a list of files that were recorded together, or a solver's case folder. An earlier run's
    `record.parquet` serves too."""
    point: Position | None = None
    """The number of the SWASH output point at the structure, from 1, where its x cannot tell it from the others."""
    simulated: StrictBool | None = None
    """Set it to `true` for the output of a solver that flumeloads does not recognise. The record is then not cleaned as
    a laboratory's is."""
    still_water_z_m: Number | None = None
    """The height of still water on a solver's vertical axis. With it the sensors' positions come from the files, and
    `[channels]` may be left out; see docs/solvers.md. For SWASH it is otherwise found from the deck or the output."""
    channels_table: Path | None = None
    """A CSV, xlsx or xls file with a row for each channel. Its columns are `name`, `kind` and any other keys of
    `[channels]`. An entry under `[channels]` overrules the keys that it gives."""

    @model_validator(mode="after")
    def _has_an_offset_for_each_file(self) -> Self:
        if isinstance(self.time_offsets_s, list) and len(self.time_offsets_s) != len(self.paths):
            raise ValueError(f"time_offsets_s needs one number for each of the {len(self.paths)} file(s) in path")
        return self

    @property
    def paths(self) -> list[Path]:
        return self.path if isinstance(self.path, list) else [self.path]


class ChannelSection(CaseTable):
    kind: ChannelKind
    """What the channel measures. `pressure` is on the structure's face and `uplift` under its base. `elevation` is a
    wave gauge, and `runup` the water's height on the structure."""
    unit: str | None = None
    """The unit of the values after gain and offset, such as `"kPa"`; docs/formats.md lists them. It may be left out
    where the file states it. A unit that contradicts the file is refused, unless `gain` is given too."""
    z_m: Number | None = None
    """The sensor's height above still water, so it is negative under water. It counts from the bed where `depth_m`
    is 0, or with `[structure] heights_from = "bed"`. Give it to all pressure sensors or to none. Without heights they
    give events but no force."""
    x_m: Number | None = None
    """The position along the flume. Uplift sensors require it, and gauges need it to separate incident and reflected
    waves."""
    y_m: Number | None = None
    """A pressure sensor's place across the flume. Sensors at different `y_m` form separate lines, and their face takes
    the mean of the lines."""
    face: str | None = None
    """The name of the entry under `[faces]` on which a pressure sensor lies. One of `x_m` and `z_m` is then enough, if
    it fixes the place on that face."""
    direction: Literal["horizontal", "vertical"] | None = None
    """Give `"vertical"` to a force channel that counts upwards. It then adds to the vertical force alone."""
    angle_deg: Number | None = None
    """A pressure sensor's position around a pile, where 0 faces the waves. For a force channel it is the direction,
    where 0 is in line with the waves and 90 across them. A moment channel takes the angle of the force that turns
    it."""
    column: Position | str | None = None
    """The column to read, where the entry's name is not the column's. Give its name, or its position from 1, counted on
    through a list of files."""
    gain: Number = 1.0
    """The calibration factor: the value is the recorded number × `gain` + `offset`. It cannot be 0, and −1 reverses the
    sign."""
    offset: Number = 0.0
    """The constant that is added after the gain, in the channel's `unit`."""
    low_pass_hz: Positive | None = None
    """The cut-off of this channel's own low-pass filter, in place of `[conditioning] low_pass_hz`."""
    valid_s: tuple[Number, Number] | None = None
    """The times `[from, to]` on the record's clock between which the channel worked. Outside them it is missing."""

    @field_validator("valid_s")
    @classmethod
    def _ends_after_it_starts(cls, valid_s: tuple[float, float] | None) -> tuple[float, float] | None:
        if valid_s and valid_s[1] <= valid_s[0]:
            raise ValueError("give a start and a later end, such as [0, 80]")
        return valid_s

    @field_validator("gain")
    @classmethod
    def _is_not_zero(cls, gain: float) -> float:
        if gain == 0:
            raise ValueError("a gain of 0 would erase the signal; give the sensor's calibration factor")
        return gain
