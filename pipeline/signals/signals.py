"""Channels as rows of a spool."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Indices, known_median
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.records.store.record import Channel, Record
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.pipeline.signals.curve import Curve
from flumeloads.pipeline.signals.spool import Reader, Spool, Workspace
from flumeloads.pipeline.signals.timeline import Timeline

_FIRST_SAMPLES: Budget[int] = 101  # their median is taken off, so that single precision loses no digits
_OUTLINE_BINS: Budget[int] = 1200  # of equal time: two for each dot of the report's figure
_OPENING_SAMPLES: Budget[int] = 4096  # that show the hum in the report: ten cycles of 50 Hz at 20 kHz


@dataclass(frozen=True)
class Mark:
    """A stretch of the record whose events must carry `flag`."""

    flag: str
    channel: str | None
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Recovery:
    """How the applied force in `rows` came from the load cells' reading."""

    reading: Spool
    """Every row, as it was before."""
    rows: list[int]
    band_hz: float
    taps: Floats
    other_taps: tuple[Floats, ...]
    """Filters that may be as right."""


@dataclass(frozen=True)
class Outline:
    """The lowest and the highest value in bins of time, as rows × bins. No bin is empty."""

    edges: Indices
    """The first sample of each bin, and the sample after the last bin."""
    low: Floats
    high: Floats
    opening: Floats
    """The first samples themselves, as rows × samples."""


@dataclass(frozen=True)
class Signals:
    """A row for each channel, NaN where it has no valid value. Samples `start` to `stop` are the analysis window."""

    channels: tuple[Channel, ...]
    spool: Spool
    timeline: Timeline
    start: int
    stop: int
    marks: tuple[Mark, ...] = ()
    raw_range: Floats | None = None
    """Each row's lowest and highest value in the record."""
    zeros: Mapping[int, Curve] = field(default_factory=dict)
    """By row: what was taken off the record's values as their zero."""
    zero_uncertainties: Mapping[int, Curve] = field(default_factory=dict)
    """By row: the half-width of the 95 % interval of its zero."""
    recovery: Recovery | None = None
    raw_outline: Outline | None = None
    """Of the record's values, before any cleaning."""

    @property
    def workspace(self) -> Workspace:
        return self.timeline.workspace

    def rows(self, *kinds: str) -> list[int]:
        """The rows of these kinds of channel, from the lowest up."""
        rows = [row for row, channel in enumerate(self.channels) if channel.kind in kinds]
        return sorted(rows, key=lambda row: self.channels[row].z_m or 0.0)

    @property
    def heights_unknown(self) -> bool:
        """Of several pressure sensors, none of which then says anything of another."""
        sensors = [self.channels[row] for row in self.rows("pressure")]
        return len(sensors) > 1 and all(sensor.z_m is None for sensor in sensors)

    def peers(self, row: int) -> list[int]:
        """The rows of this one's kind, itself among them."""
        return self.rows(self.channels[row].kind or "")

    def reader(self, rows: Sequence[int]) -> Reader:
        return partial(self.spool.read, rows)

    def between(self, rows: Sequence[int], start_s: float, end_s: float) -> tuple[Floats, Floats]:
        """Times, and rows × samples."""
        start, stop = self.timeline.index(start_s), self.timeline.index(end_s)
        return self.timeline.read(start, stop), self.spool.read(rows, start, stop)


def empty_signals(record: Record, channels: Sequence[Channel], workspace: Workspace) -> Signals:
    """Signals of the record's length, whose samples and times are still to be written."""
    count = record.sample_count
    timeline = Timeline(workspace.spool(1, count, np.float64), record.step_s, record.even, record.gaps_s, workspace)
    gaps = tuple(Mark("gap", None, *gap) for gap in record.gaps_s)
    return Signals(tuple(channels), workspace.spool(len(channels), count), timeline, 0, count, gaps)


def spool_record(record: Record, workspace: Workspace) -> tuple[Signals, Floats]:
    """A copy of the record's channels, and the level that was taken off each."""
    channels = [channel for channel in record.channels if channel.kind is not None]
    signals, names = empty_signals(record, channels, workspace), [channel.name for channel in channels]
    levels: Floats = np.zeros(len(names))
    bin_ends_s = np.linspace(record.start_s, record.end_s, _OUTLINE_BINS + 1)[1:-1]
    start, edges = 0, np.zeros(_OUTLINE_BINS + 1, np.intp)
    lowest, highest = np.full((2, len(names), _OUTLINE_BINS), np.nan)

    def write(start: int, block: dict[str, Floats]) -> None:
        signals.timeline.spool.write([0], start, [block[TIME]])
        signals.spool.write(range(len(names)), start, (block[n] - at for n, at in zip(names, levels, strict=True)))

    with ThreadPoolExecutor(1) as writer:
        writing = writer.submit(lambda: None)
        for block in record.blocks(names):
            if start == 0:
                opening = np.array([block[name][:_OPENING_SAMPLES] for name in names])
                levels = known_median(opening[:, :_FIRST_SAMPLES])
            writing.result()
            writing = writer.submit(write, start, block)
            start += len(block[TIME])
            own = np.concatenate([[0], block[TIME].searchsorted(bin_ends_s), [len(block[TIME])]])
            edges, bins = edges + own, np.flatnonzero(np.diff(own))
            for extreme, found in ((np.fmin, lowest), (np.fmax, highest)):
                for name, row in zip(names, found, strict=True):
                    row[bins] = extreme(row[bins], extreme.reduceat(block[name], own[bins]))
        writing.result()
    raw_range = np.column_stack([np.fmin.reduce(lowest, axis=1), np.fmax.reduce(highest, axis=1)])
    outline = Outline(np.unique(edges), lowest[:, np.diff(edges) > 0], highest[:, np.diff(edges) > 0], opening)
    return replace(signals, raw_range=raw_range, raw_outline=outline), levels
