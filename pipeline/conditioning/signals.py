"""Conditioned channels, on disk."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from flumeloads.pipeline.reading.record import TIME, Channel, Record
from flumeloads.pipeline.series.clock import Clock
from flumeloads.pipeline.series.spool import Reader, Spool, Workspace
from flumeloads.pipeline.tables import Floats


@dataclass(frozen=True)
class Mark:
    """A stretch of the record whose events must carry `flag`."""

    flag: str
    channel: str | None
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Signals:
    """A row for each channel, NaN where it has no valid value. Samples `start` to `stop` are the analysis window."""

    channels: tuple[Channel, ...]
    spool: Spool
    clock: Clock
    start: int
    stop: int
    marks: tuple[Mark, ...] = ()

    @property
    def workspace(self) -> Workspace:
        return self.clock.workspace

    def rows(self, *kinds: str) -> list[int]:
        """The rows of these kinds of channel, from the lowest up."""
        rows = [row for row, channel in enumerate(self.channels) if channel.kind in kinds]
        return sorted(rows, key=lambda row: self.channels[row].z_m or 0.0)

    def reader(self, rows: Sequence[int]) -> Reader:
        return partial(self.spool.read, rows)

    def between(self, rows: Sequence[int], start_s: float, end_s: float) -> tuple[Floats, Floats]:
        """Times, and rows × samples."""
        start, stop = self.clock.index(start_s), self.clock.index(end_s)
        return self.clock.read(start, stop), self.spool.read(rows, start, stop)


def empty_signals(record: Record, channels: Sequence[Channel], workspace: Workspace) -> Signals:
    count = record.sample_count
    times = Spool(workspace.folder / "times", 1, count, np.float64)
    clock = Clock(times, record.step_s, record.even, record.gaps_s, workspace)
    gaps = tuple(Mark("gap", None, *gap) for gap in record.gaps_s)
    return Signals(tuple(channels), Spool(workspace.folder / "signals", len(channels), count), clock, 0, count, gaps)


def spool_record(record: Record, workspace: Workspace) -> tuple[Signals, Floats]:
    """The record's channels, and the level taken off each so that single precision loses none of its digits."""
    channels = [channel for channel in record.channels if channel.kind is not None]
    signals, names = empty_signals(record, channels, workspace), [channel.name for channel in channels]
    levels, start = np.zeros(len(names)), 0

    def write(start: int, block: dict[str, Floats]) -> None:
        signals.clock.spool.write([0], start, [block[TIME]])
        signals.spool.write(range(len(names)), start, (block[n] - at for n, at in zip(names, levels, strict=True)))

    with ThreadPoolExecutor(1) as writer:
        writing = writer.submit(lambda: None)
        for block in record.blocks(names):
            if start == 0:
                known = [head[np.isfinite(head)] for head in (block[name][:101] for name in names)]
                levels = np.array([np.median(head) if len(head) else 0.0 for head in known])
            writing.result()
            writing = writer.submit(write, start, block)
            start += len(block[TIME])
        writing.result()
    return signals, levels
