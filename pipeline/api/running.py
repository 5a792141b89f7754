"""`run` for Python programs: the same job as the command."""

import tempfile
from collections.abc import Mapping
from copy import deepcopy
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from flumeloads.pipeline.api.arguments import case_for_frame
from flumeloads.pipeline.api.results import Results
from flumeloads.pipeline.campaign.calibration_file import case_coefficients
from flumeloads.pipeline.case.loading import build_case, case_corrections, read_settings
from flumeloads.pipeline.common.files import full_disk_reported
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.flow import run_case
from flumeloads.pipeline.output.manifest import RECORD
from flumeloads.pipeline.output.reading import read_table
from flumeloads.pipeline.output.writing import write_loads
from flumeloads.pipeline.records.formats.parquet import as_frame
from flumeloads.pipeline.records.ingest import ingest, ingest_frame
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.stages import analyse, with_wave_offsets
from flumeloads.theory.errors import InputError


def run(
    case: str | PathLike[str] | Mapping[str, Any],
    output: str | PathLike[str] | None = None,
    *,
    report: bool = True,
    record: Any = None,
    force: bool = False,
) -> Results:
    """Analyse one test: clean its record, measure its waves and loads, fit their peaks, and compare them with theory.

    Parameters
    ----------
    case
        A case file, or its tables as a mapping whose paths start at the working folder. All is SI.
    output
        The result folder, which keeps memory use low. Without it nothing stays on disk, and the cleaned samples
        are held in memory.
    report
        Whether the folder gets `report.html` and `figures/`.
    record
        A DataFrame with time as a column or as its index, or an xarray Dataset. It stands for `[record] path`, and is
        not changed.
    force
        Whether to replace files in the folder that were edited since a run wrote them. Otherwise they stop the run.

    Returns
    -------
    Results
        Nothing is printed: warnings are in ``summary["warnings"]``. Bad input raises `InputError`.

    References
    ----------
    docs/reference/case-file.md lists the keys, and docs/reference/results.md the tables.

    Examples
    --------
    >>> raw = pd.read_csv("sample_data/synthetic_wall.csv.gz")
    >>> results = run("configs/synthetic_wall.toml", record=raw)
    >>> len(results.events), results.summary["events"]["impact"]
    (80, 44)
    """
    if not isinstance(case, str | PathLike | Mapping) or hasattr(case, "data_vars"):
        raise InputError(
            f"The first argument is the case, not a {type(case).__name__}: a case file, or its tables as a mapping. "
            'Give samples as run({"water": {"depth_m": 0.6}, "channels": {...}}, record=frame).'
        )
    settings, path = (
        (dict(case), Path("case")) if isinstance(case, Mapping) else (read_settings(Path(case)), Path(case))
    )
    frame = None if record is None else as_frame(record)
    checked = build_case(settings, path) if frame is None else case_for_frame(settings, path)
    if output is not None:
        case_file = None if isinstance(case, Mapping) else path
        outcome = run_case(
            checked, folder := Path(output), report=report, force=force, frame=frame, case_file=case_file
        )
        return Results(outcome.tables | {"loads": read_table(folder, "loads")}, outcome.summary, folder)
    coefficients, corrections = case_coefficients(checked, log := Log()), case_corrections(checked)
    with full_disk_reported(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory(prefix="flumeloads-") as scratch:
        read = (
            ingest(with_wave_offsets(checked, Path(scratch), log), Path(scratch, RECORD), log, to_analyse=True)
            if frame is None
            else ingest_frame(frame, checked, log)
        )
        outcome = analyse(checked, read, coefficients, corrections, Workspace.for_channels(len(read.channels)), log)
    write_loads(outcome.measurement, loads := BytesIO())
    tables = {name: table.copy() for name, table in outcome.tables.items()}
    return Results(tables | {"loads": pd.read_parquet(loads)}, deepcopy(outcome.summary), None, outcome)
