"""Records and cleaned signals as pandas frames."""

import tempfile
from collections.abc import Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from flumeloads.pipeline.api.arguments import case_for_frame
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.records.formats.parquet import as_frame
from flumeloads.pipeline.records.ingest import ingest, ingest_file, ingest_frame
from flumeloads.pipeline.records.store.record import Channel, Record
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.stages import clean


def read_record(path_or_case: str | PathLike[str] | Case, *, sample_rate_hz: float | None = None) -> pd.DataFrame:
    """Read a case's channels, or every numeric channel of a bare record.

    Parameters
    ----------
    path_or_case
        A case file, or a record in any format of docs/formats.md.
    sample_rate_hz
        The sampling rate of a bare record that holds no time.

    Returns
    -------
    DataFrame
        `time_s` and the channels, in SI where their unit is known. Its `attrs` hold each channel's unit, kind and
        position, the format, sources, time step and gaps, and the `warnings` and `steps` of reading.

    Examples
    --------
    >>> record = read_record("configs/synthetic_wall.toml")
    >>> list(record.columns[:3]), record.attrs["channels"]["P1"]["unit"]
    (['time_s', 'P1', 'P2'], 'Pa')
    """
    log = Log()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "record.parquet"
        if isinstance(path_or_case, Case):
            record = ingest(path_or_case, path, log)
        else:
            record = ingest_file(Path(path_or_case), path, log, sample_rate_hz)
        frame: pd.DataFrame = pd.read_parquet(path)
    frame.attrs = record.details() | _described(record.channels, record, log)
    return frame


def condition(
    frame: Any,
    channels: Mapping[str, Mapping[str, Any]],
    *,
    depth_m: float,
    density_kg_m3: float = 1000.0,
    sample_rate_hz: float | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Clean a record as `run` does: remove spikes and hum, blank faulty sensors, and zero on still water.

    Parameters
    ----------
    frame
        A DataFrame with time as a column or as its index, or an xarray Dataset. It is not changed.
    channels
        As `[channels]` in a case file: by name, each one's `kind`, `unit` and position in metres.
    depth_m
        Still water at the structure, in metres; 0 for one that stands dry.
    density_kg_m3
        The water's density.
    sample_rate_hz
        The sampling rate of a frame that holds no time.
    **settings
        Any key of `[conditioning]`, such as ``hum=False`` or ``low_pass_hz=200``.

    Returns
    -------
    DataFrame
        `time_s` and the channels in SI, as the excess over still water; NaN where a sensor measured nothing. Its
        `attrs` hold the `steps` that were taken, and the `findings` and `warnings`.

    References
    ----------
    docs/conditioning.md gives each rule.

    Examples
    --------
    A synthetic sensor with an offset of 5 kPa, in still water and then under waves of 1 kPa:

    >>> time_s = np.arange(0, 30, 0.01)
    >>> frame = pd.DataFrame({"time_s": time_s, "P": 5 + np.sin(np.pi * time_s) * (time_s > 10)})
    >>> cleaned = condition(frame, {"P": {"kind": "pressure", "z_m": -0.3, "unit": "kPa"}}, depth_m=0.6)
    >>> round(cleaned["P"].max()), round(cleaned.attrs["steps"][0]["offsets"]["P"])
    (1000, 5000)
    """
    tables = {"water": {"depth_m": depth_m, "density_kg_m3": density_kg_m3}, "channels": channels}
    tables |= {"record": {"sample_rate_hz": sample_rate_hz}, "conditioning": settings}
    case, log = case_for_frame(plain(tables), Path("condition")), Log()
    record = ingest_frame(as_frame(frame), case, log)
    return signals_frame(clean(case, record, Workspace(), log)[0], record, log)


def signals_frame(signals: Signals, record: Record, log: Log) -> pd.DataFrame:
    """`time_s` and the cleaned channels over the analysis window, described in `attrs`."""
    values = signals.spool.read(range(len(signals.channels)), signals.start, signals.stop)
    frame = pd.DataFrame(values.T, columns=[channel.name for channel in signals.channels], dtype=float)
    frame.insert(0, TIME, signals.timeline.read(signals.start, signals.stop))
    frame.attrs = _described(signals.channels, record, log)
    return frame


def _described(channels: tuple[Channel, ...], record: Record, log: Log) -> dict[Any, Any]:
    """What lets a frame serve as a record again, without its units being converted twice."""
    return {
        "channels": {c.name: {key: value for key, value in asdict(c).items() if key != "name"} for c in channels},
        "conversions": {c.name: asdict(each) for c, each in zip(record.channels, record.conversions, strict=True)},
        **log.to_dict(),
    }
