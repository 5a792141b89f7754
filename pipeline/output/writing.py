"""All that one run gives, and its tables as files."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.strict_json import write_json
from flumeloads.pipeline.comparison.measurement import Measurement
from flumeloads.pipeline.comparison.tables import Comparison
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.loads.rule import LoadUnits
from flumeloads.pipeline.output.csv_files import write_csv
from flumeloads.pipeline.output.manifest import LOADS, SUMMARY
from flumeloads.pipeline.output.summary import FORMAT_VERSION
from flumeloads.pipeline.records.store.samples import ZSTD, Store

TABLES = ("events", "sensor_events", "envelope", "comparison", "predictions", "envelope_comparison", "waves")
"""The stems of the CSV files that every run writes."""
_ROWS_IN_A_GROUP = 1 << 18


@dataclass(frozen=True)
class Outcome:
    case: Case
    measurement: Measurement
    comparison: Comparison
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    """By the stem of their CSV files."""


def result_tables(measurement: Measurement, comparison: Comparison) -> dict[str, pd.DataFrame]:
    """The tables that every run has, by the stems of their files."""
    measured = (measurement.events.table, measurement.events.sensor_table, measurement.events.envelope)
    compared = (comparison.table, comparison.predictions, comparison.envelopes)
    tables = dict(zip(TABLES, (*measured, *compared, measurement.waves.gauges), strict=True))
    return tables | {"face_events": measurement.face_events}


def write_results(outcome: Outcome, folder: Path) -> None:
    """Write the summary, the tables and the load's history."""
    with ThreadPoolExecutor(outcome.measurement.signals.workspace.threads) as pool:
        writing = [pool.submit(write_loads, outcome.measurement, folder / LOADS)]
        writing += [pool.submit(write_csv, table, folder / f"{name}.csv") for name, table in outcome.tables.items()]
        write_json(outcome.summary, folder / SUMMARY)
        for each in writing:
            each.result()


def write_loads(measurement: Measurement, store: Store) -> None:
    """Write `loads.parquet`, a block at a time. Without loads it has no rows."""
    loads, signals, names = measurement.loads, measurement.signals, load_names(measurement.units)
    beside = dict(sorted(loads.rule.beside.items())) if loads else {}
    names += [f"{name}_force_{measurement.units.force}" for name in beside]
    schema = pa.schema(
        [pa.field(name, pa.float64(), nullable=False) for name in names], {"format_version": str(FORMAT_VERSION)}
    )
    packing = ZSTD | {"use_dictionary": False, "use_byte_stream_split": True, "write_statistics": False}
    with pq.ParquetWriter(store, schema, **packing) as file:
        if loads is None:
            return
        for start in range(signals.start, signals.stop, _ROWS_IN_A_GROUP):
            columns = load_columns(loads, start, stop := min(start + _ROWS_IN_A_GROUP, signals.stop))
            columns += [rule.read(signals, start, stop)[0].astype(float) for rule in beside.values()]
            file.write_batch(pa.record_batch(columns, schema=schema))


def load_names(units: LoadUnits) -> list[str]:
    """The first columns of `loads.parquet`."""
    return ["time_s", f"force_{units.force}", f"quasi_static_force_{units.force}", f"moment_{units.moment}"]


def load_columns(loads: Loads, start: int, stop: int) -> list[Floats]:
    """Of a range of samples, in the order of `load_names`."""
    time_s, force, moment = loads.read(start, stop)
    if not loads.has_force:
        force = np.full(len(time_s), np.nan)
    return [time_s, force, np.where(np.isnan(force), np.nan, loads.quasi_static_at(time_s)), moment]
