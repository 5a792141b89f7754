"""A record as a pandas frame, for the Python API."""

import tempfile
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.reading.ingest import ingest, ingest_file
from flumeloads.pipeline.reading.record import TIME

if TYPE_CHECKING:
    import pandas as pd


def read_record(path_or_case: str | PathLike[str] | Case, *, sample_rate_hz: float | None = None) -> "pd.DataFrame":
    """Read a case's channels, or every numeric channel of a bare record: `time_s` and the channels, in SI.

    `sample_rate_hz` is for a bare record that holds no time. The frame's `attrs` hold each channel's unit, kind and
    position, the format, sources, time step and gaps, and the `warnings` and `steps` of reading.
    """
    import pandas as pd

    log = Log()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "record.parquet"
        if isinstance(path_or_case, Case):
            record = ingest(path_or_case, path, log)
        else:
            record = ingest_file(Path(path_or_case), path, log, sample_rate_hz)
        names = [TIME, *(channel.name for channel in record.channels)]
        values, filled = np.empty((len(names), record.sample_count)), 0
        for block in record.blocks(names[1:]):
            values[:, filled : (filled := filled + len(block[TIME]))] = list(block.values())
    frame = pd.DataFrame(values.T, columns=names, copy=False)
    details = {key: value for key, value in asdict(record).items() if key != "path"}
    details["channels"] = {channel.pop("name"): channel for channel in details["channels"]}
    frame.attrs.update(details, warnings=log.warnings, steps=log.steps)
    return frame
