"""A campaign's tables as files, and read back whichever release wrote them."""

import json
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from flumeloads.pipeline.campaign.study import DIAGRAMS, TESTS, CampaignStudy, key_results
from flumeloads.pipeline.common.strict_json import write_json
from flumeloads.pipeline.comparison.key_results import KEY_RESULTS
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.output.csv_files import read_csv, write_csv
from flumeloads.pipeline.output.reading import of_one_run, read_run, unchanged
from flumeloads.pipeline.output.summary import FORMAT_VERSION
from flumeloads.theory.errors import InputError

CALIBRATION = "calibration.json"
_OF_EVERY_RELEASE = ("tests.csv", "events.parquet", "validation.csv", "predictions.parquet")
RESULTS = (*_OF_EVERY_RELEASE, CALIBRATION, f"{KEY_RESULTS}.csv")
"""The files that every campaign writes."""
UNFINISHED = f"{TESTS}/.unfinished"
"""It stands from the start of the first test until the campaign's own files are in place."""


def write_campaign(study: CampaignStudy, folder: Path) -> None:
    """Write a campaign's tables and its calibration."""
    for stem, table in study.tables.items():
        if f"{stem}.parquet" in RESULTS:
            stored = pa.Table.from_pandas(table, preserve_index=False)
            metadata = {"format_version": str(FORMAT_VERSION)}
            pq.write_table(stored.replace_schema_metadata(metadata), folder / f"{stem}.parquet")
        else:
            write_csv(table, folder / f"{stem}.csv")
    write_json(study.calibration, folder / CALIBRATION)


def is_campaign(folder: Path) -> bool:
    """Also one that was interrupted before it had any results."""
    return ((folder / CALIBRATION).is_file() and (folder / "tests.csv").is_file()) or (folder / UNFINISHED).exists()


def refuse_interrupted(folder: Path) -> None:
    """The folder of an interrupted campaign holds old and new tests, and tables that belong to neither."""
    if (folder / UNFINISHED).exists():
        raise InputError(
            f"{folder}: this campaign was interrupted or is still running, so its tests and its tables may not belong "
            "together. Run the campaign again, which resumes where it stopped."
        )


def read_campaign(folder: Path) -> CampaignStudy:
    """Raises `InputError` for one that was interrupted. An earlier release's gets its key results from its tests."""

    def read() -> CampaignStudy:
        refuse_interrupted(folder)
        further = [f"{scale}{stem}.csv" for stem in (KEY_RESULTS, DIAGRAMS) for scale in ("", "prototype_")]
        tables = {}
        for path in (folder / name for name in (*further, *_OF_EVERY_RELEASE)):
            if path.name not in further and not path.is_file():
                raise InputError(f"{path} is missing. Run the campaign again.")
            with unchanged(path):
                if path.suffix == ".parquet":
                    tables[path.stem] = pd.read_parquet(path)
                elif path.is_file():
                    tables[path.stem] = read_csv(path, f"campaign/{path.name}")
        with unchanged(folder / CALIBRATION):
            study = CampaignStudy(tables, json.loads((folder / CALIBRATION).read_bytes()))
        if KEY_RESULTS in tables:
            return study
        return replace(study, tables=key_results(read_runs(folder, study, "events"), {}) | tables)

    return of_one_run(folder, read)


def folders_of_tests(folder: Path, study: CampaignStudy) -> dict[str, Path]:
    """By the name of each test that ran, in the campaign's order."""
    with unchanged(folder / "tests.csv"):
        ran = study.tables[TESTS][study.tables[TESTS]["status"] == "ok"]
        return {
            name: folder / TESTS / PureWindowsPath(own).name
            for name, own in zip(ran["name"], ran["folder"], strict=True)
        }


def read_runs(folder: Path, study: CampaignStudy, *wanted: str) -> list[StoredRun]:
    """Each test that ran, with the `wanted` tables and under the name that the campaign gave it."""
    runs = {name: read_run(own, *wanted) for name, own in folders_of_tests(folder, study).items()}
    return [replace(run, summary=run.summary | {"name": name}) for name, run in runs.items()]
