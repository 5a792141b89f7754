"""A run's tables as files."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from flumeloads.pipeline.comparison.tables import Comparison
from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.reading.arrow import to_arrow
from flumeloads.pipeline.results.csv_files import write_csv
from flumeloads.pipeline.results.strict_json import write_json
from flumeloads.pipeline.results.summary import FORMAT_VERSION
from flumeloads.pipeline.tables import Table

RECORD, LOADS, SUMMARY, REPORT = "record.parquet", "loads.parquet", "summary.json", "report.html"
_ROWS_IN_A_GROUP = 1 << 18


def result_tables(measurement: Measurement, comparison: Comparison) -> dict[str, Table]:
    """Each CSV file's table, by the file's stem."""
    events = measurement.events
    return {
        "events": events.table,
        "sensor_events": events.sensor_table,
        "envelope": events.envelope,
        "comparison": comparison.table,
        "predictions": comparison.predictions,
        "envelope_comparison": comparison.envelopes,
        "waves": measurement.waves.gauges,
    }


def write_results(measurement: Measurement, tables: dict[str, Table], summary: dict[str, Any], folder: Path) -> None:
    with ThreadPoolExecutor(measurement.signals.workspace.threads) as pool:
        jobs = [pool.submit(_write_loads, measurement, folder / LOADS)]
        jobs += [pool.submit(write_csv, table, folder / f"{name}.csv") for name, table in tables.items()]
        write_json(summary, folder / SUMMARY)
        for job in jobs:
            job.result()


def _write_loads(measurement: Measurement, path: Path) -> None:
    loads, units, signals = measurement.loads, measurement.units, measurement.signals
    names = ["time_s", f"force_{units.force}", f"quasi_static_force_{units.force}", f"moment_{units.moment}"]
    schema = pa.schema(
        [pa.field(name, pa.float64(), nullable=False) for name in names], {"format_version": str(FORMAT_VERSION)}
    )
    with pq.ParquetWriter(path, schema, use_dictionary=False, compression="none", write_statistics=False) as file:
        if loads is None:
            return
        for start in range(signals.start, signals.stop, _ROWS_IN_A_GROUP):
            time_s, force, moment = loads.read(start, min(start + _ROWS_IN_A_GROUP, signals.stop))
            if not loads.has_force:
                force = np.full(len(time_s), np.nan)
            slow = np.where(np.isnan(force), np.nan, loads.quasi_static_at(time_s))
            columns = [to_arrow(values) for values in (time_s, force, slow, moment)]
            file.write_batch(pa.RecordBatch.from_arrays(columns, schema=schema))
