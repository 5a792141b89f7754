"""Dewesoft's d7d and dxd files, through Dewesoft's own library."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.records.columns.source import Column, Rows, Source
from flumeloads.pipeline.records.formats.extras import damage_reported, optional_library
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.samples import block_rows
from flumeloads.theory.errors import InputError

_FORMAT = "Dewesoft"
_TRIAL = "import sys, dwdatareader; dwdatareader.DWFile(sys.argv[1]).close()"
_TRIAL_S, _TRIAL_BYTES_PER_S = 60, 5e6


def open_dewesoft(path: Path, options: Reading, log: Log) -> list[Source]:
    """Synchronous channels of one rate share a clock. An asynchronous one has its own."""
    library = optional_library("dwdatareader", "dwdatareader", path)
    _open_on_trial(path)
    clocks: dict[object, dict[str, Column]] = {}
    left_out = []
    with _opened(library, path) as file:
        limits.check_columns(path, len(file))
        origin_s = file.info.start_measure_time.timestamp()
        for position, (key, channel) in enumerate(file.items(), 1):
            if not _is_series(library, channel):
                left_out.append(key)
                continue
            clock = (channel.sample_rate, channel.number_of_samples) if channel.sample_rate else key
            column = Column(key, position, channel.unit.strip() or None, remark=channel.description or None)
            clocks.setdefault(clock, {})[key] = column
    if not clocks:
        raise InputError(f"{path}: no channel holds samples at its full rate. Store them with 'always fast'.")
    if left_out:
        log.warn(
            "channels_left_out",
            f"{path.name}: {first_few(left_out, 8)} were not read: they are CAN "
            "messages, text or arrays, or hold no series. Export them from Dewesoft if they are needed.",
        )
    return [
        Source(
            path, _FORMAT, tuple(columns.values()), partial(_read, library, path, list(columns), log), origin_s=origin_s
        )
        for columns in clocks.values()
    ]


def _open_on_trial(path: Path) -> None:
    """The library crashes or hangs on a file that is cut short, so another process opens it first."""
    with damage_reported(path, _FORMAT):
        try:
            subprocess.run(
                [sys.executable, "-P", "-c", _TRIAL, path],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=True,
                timeout=_TRIAL_S + path.stat().st_size / _TRIAL_BYTES_PER_S,
            )
        except subprocess.SubprocessError:
            raise ValueError("Dewesoft's library cannot open it") from None


@contextmanager
def _opened(library: Any, path: Path) -> Iterator[Any]:
    with damage_reported(path, _FORMAT), library.DWFile(str(path)) as file:
        yield file


def _is_series(library: Any, channel: Any) -> bool:
    is_real = channel.data_type < library.DWDataType.dtComplexSingle
    if not is_real or channel.array_size != 1 or channel.number_of_samples < 2:
        return False
    try:
        channel.scaled(count=1)
    except library.DWError as error:
        if error.status != library.DWStatus.DWSTAT_ERROR_CAN_NOT_SUPPORTED:
            raise
        return False
    return True


def _read(library: Any, path: Path, keys: list[str], log: Log, indices: Sequence[int]) -> Iterator[Rows]:
    """The library's `series_generator` overruns its buffer where a time comes twice, so it is not used."""
    with _opened(library, path) as file:
        channels = [file[keys[at]] for at in indices]
        length, rate_hz, rows = channels[0].number_of_samples, channels[0].sample_rate, block_rows(len(channels))
        if not rate_hz:
            time_s, values = channels[0].scaled()
            if not (newest := np.diff(time_s, append=np.inf) != 0).all():
                log.warn(
                    "rows_left_out",
                    f"{path.name}: {keys[0]} has {np.sum(~newest):,} time(s) twice; the later values were kept.",
                )
            yield Rows(time_s[newest], [values[newest]], 1.0)
            return
        for start in range(0, length, rows):
            # The library finds the first row by rounding time × rate down.
            block = [channel.scaled((start + 0.5) / rate_hz, count=rows) for channel in channels]
            yield Rows(block[0][0], [values for _, values in block], start / length)
