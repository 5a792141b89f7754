"""A campaign's tables as files."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from flumeloads.pipeline.campaign.study import TEST_COLUMNS, CampaignStudy
from flumeloads.pipeline.common.strict_json import write_json
from flumeloads.pipeline.common.tables import from_rows, stacked
from flumeloads.pipeline.output.csv_files import write_csv
from flumeloads.pipeline.output.summary import FORMAT_VERSION


def write_study(study: CampaignStudy, folder: Path) -> None:
    extra = [name for row in study.tests for name in row if name != "warnings"]
    columns = list(dict.fromkeys((*TEST_COLUMNS, *extra, "warnings")))
    write_csv(pd.DataFrame(study.tests, columns=columns, dtype=object), folder / "tests.csv")
    write_csv(from_rows(study.scores, "campaign/validation.csv"), folder / "validation.csv")
    write_json(study.calibration, folder / "calibration.json")
    events, names = [], np.array([test.name for test in study.evidence.tests], object)
    for number, test in enumerate(study.evidence.tests):
        groups = pd.DataFrame({name: values[number] for name, values in study.groups.items()}, test.events.index)
        own = test.events.assign(test=test.name, sound=test.exact_peak)
        events.append(pd.concat([groups.drop(columns=own.columns, errors="ignore"), own], axis=1))
    _write_parquet(events, from_rows([], "campaign/events.parquet")[["test", "event"]], folder / "events.parquet")
    predictions = [
        table.assign(method=method, quantity=quantity, test=names[table["test"]])
        for (method, quantity), table in study.held_out.items()
    ]
    _write_parquet(predictions, from_rows([], "campaign/predictions.parquet"), folder / "predictions.parquet")


def _write_parquet(parts: list[pd.DataFrame], first_columns: pd.DataFrame, path: Path) -> None:
    """One under the other. What a part lacks is empty."""
    kinds = {str(name): dtype.kind for part in (first_columns, *parts) for name, dtype in part.dtypes.items()}
    types = {"f": pa.float64(), "i": pa.int64(), "b": pa.bool_()}
    schema = pa.schema([(name, types.get(kind, pa.string())) for name, kind in kinds.items()])
    table = stacked([first_columns, *parts]).reindex(columns=list(kinds))
    columns = [pa.array(table[field.name].astype(object), field.type, from_pandas=True) for field in schema]
    pq.write_table(pa.table(columns, schema=schema.with_metadata({"format_version": str(FORMAT_VERSION)})), path)
