"""The tables of the case file that say where the record is and what its channels are."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from flumeloads.pipeline.case.section import Number, Positive, Section

ChannelKind = Literal["pressure", "uplift", "elevation", "runup", "force", "moment", "velocity"]


class RecordSection(Section):
    path: Path | list[Path]
    sample_rate_hz: Positive | None = None
    deck: Path | None = None


class ChannelSection(Section):
    kind: ChannelKind
    unit: str | None = None
    z_m: Number | None = None
    x_m: Number | None = None
    angle_deg: Number | None = None
    column: int | None = Field(default=None, ge=1)
    gain: Number = 1.0
    offset: Number = 0.0
