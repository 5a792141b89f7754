"""The inputs of single conditioning steps, made from synthetic arrays."""

from dataclasses import replace
from io import BytesIO

import numpy as np
import pandas as pd

from flumeloads.pipeline.records.store.record import Conversion, Record, SourceFile, SwashPoint
from flumeloads.pipeline.signals.spool import Workspace


def with_channels(signals, **fields):
    """Each keyword gives a field's value for every channel."""
    own = [{name: values[row] for name, values in fields.items()} for row in range(len(signals.channels))]
    return replace(signals, channels=tuple(replace(c, **o) for c, o in zip(signals.channels, own, strict=True)))


def with_timeline(signals, **fields):
    return replace(signals, timeline=replace(signals.timeline, **fields))


def in_blocks(signals, samples):
    return with_timeline(signals, workspace=Workspace(block_samples=samples, threads=1))


def record_of(columns, channels=(), step_s=1.0, block_rows=None, **fields):
    frame = pd.DataFrame(columns, dtype=float)
    frame["time_s"] = step_s * np.arange(len(frame))
    frame.to_parquet(store := BytesIO(), row_group_size=block_rows)
    source, end_s = SourceFile("synthetic.csv", 0, ""), step_s * (len(frame) - 1)
    origins = tuple(Conversion(channel.name, 1, None) for channel in channels)
    record = Record(store, "text", tuple(channels), origins, (source,), len(frame), 0.0, end_s, step_s, True, (), None)
    return replace(record, **fields)


def point_of(x_m=None, depth_m=None, **fields):
    return replace(SwashPoint("A", x_m, depth_m, None, None, (), (), ()), **fields)


def codes(log):
    return [finding.code for finding in log.findings]


def said(log):
    return " ".join([finding.message for finding in log.findings] + [step["note"] for step in log.steps])


def where(mask):
    return np.flatnonzero(mask).tolist()


def placed(count, start, values, base=0.0):
    """`count` samples of `base`, with these values added from `start` on."""
    series = np.zeros(count) + base
    series[start : start + len(values)] += values
    return series


def sine(count, period, phase=0.0):
    return np.sin(2 * np.pi * np.arange(count) / period + phase)
