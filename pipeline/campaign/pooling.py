"""A test's results into its receipt and out again, and the events of all tests in one file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from flumeloads.pipeline.calibration.evidence import AnalysedTest
from flumeloads.pipeline.case.schema import Coefficients, Structure
from flumeloads.pipeline.comparison.setting import Setting
from flumeloads.pipeline.results.strict_json import plain
from flumeloads.pipeline.results.summary import FORMAT_VERSION
from flumeloads.pipeline.tables import Table

_ROWS_IN_A_GROUP = 50_000


def packed(summary: dict[str, Any], events: Table, setting: Setting) -> dict[str, Any]:
    sections = {"structure": setting.structure.model_dump(mode="json", exclude_unset=True), "coefficients": {}}
    return {
        "setting": plain(vars(setting) | sections),
        "events": {name: [column.dtype.str, plain(column)] for name, column in events.items()},
        "rise_time": summary["events"]["rise_time"],
        "regular_waves": summary.get("regular_waves"),
        "depth_m": summary["water"]["depth_m"],
        "warnings": summary["warnings"],
        "records": [source["sha256"] for source in summary["inputs"]],
    }


def unpacked(name: str, test: dict[str, Any]) -> AnalysedTest:
    sections = {"structure": Structure.model_validate(test["setting"]["structure"]), "coefficients": Coefficients()}
    events = {column: np.array(values, kind) for column, (kind, values) in test["events"].items()}
    return AnalysedTest(name, Setting(**test["setting"] | sections), test["rise_time"], events, test["regular_waves"])


def write_parquet(parts: Sequence[tuple[dict[str, str], Table]], first_columns: dict[str, type], path: Path) -> None:
    """Tables one after another, each with the text columns that mark it. What a part lacks is empty."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    types = {"f": pa.float64(), "i": pa.int64(), "b": pa.bool_()}
    kinds: dict[str, str] = {name: np.dtype(kind).kind for name, kind in first_columns.items()}
    for marks, table in parts:
        kinds = kinds | dict.fromkeys(marks, "U") | {name: column.dtype.kind for name, column in table.items()}
    fields = [(name, types.get(kind, pa.string())) for name, kind in kinds.items()]
    schema, held = pa.schema(fields, {"format_version": str(FORMAT_VERSION)}), []
    with pq.ParquetWriter(path, schema) as file:
        for number, (marks, table) in enumerate(parts, 1):
            count = len(table["event"])
            columns = [table[name] if name in table else [marks.get(name)] * count for name in kinds]
            arrays = [pa.array(c, kind, from_pandas=True) for c, (_, kind) in zip(columns, fields, strict=True)]
            held.append(pa.RecordBatch.from_arrays(arrays, schema=schema))
            if number == len(parts) or sum(map(len, held)) >= _ROWS_IN_A_GROUP:
                file.write_table(pa.Table.from_batches(held))
                held = []
