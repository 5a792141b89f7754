"""A result folder read back, whichever release wrote it."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from flumeloads.pipeline.common.findings import uncoded
from flumeloads.pipeline.comparison.analyses.runner import ANALYSES
from flumeloads.pipeline.comparison.key_results import KEY_RESULTS
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.output.csv_files import read_csv
from flumeloads.pipeline.output.manifest import LOADS, SUMMARY, own_files
from flumeloads.pipeline.output.summary import FORMAT_VERSION
from flumeloads.pipeline.output.swap import JOURNAL, settle
from flumeloads.pipeline.output.writing import TABLES
from flumeloads.theory.errors import InputError

_OF_EVERY_RUN = ("name", "case", "record", "water", "loads", "events", "waves", "warnings")
_ATTEMPTS = 3
_Read = TypeVar("_Read")


def of_one_run(folder: Path, read: Callable[[], _Read]) -> _Read:
    """What `read` takes from the folder, never a mixture of old and new results."""
    for _ in range(_ATTEMPTS):
        settle(folder)
        before = own_files(folder)
        try:
            found = read()
        except (InputError, OSError):
            if _still_holds(folder, before):
                raise
        else:
            if _still_holds(folder, before):
                return found
    raise InputError(f"{folder}: its results were replaced while they were read. Try again when that run has ended.")


def _still_holds(folder: Path, files: dict[str, str | None]) -> bool:
    return not (folder / JOURNAL).exists() and own_files(folder) == files


def read_summary(folder: Path) -> dict[str, Any]:
    """A run's `summary.json`, with empty entries for what an earlier release did not write."""
    path = folder / SUMMARY
    if not path.is_file():
        cause = f"holds no {SUMMARY}" if folder.is_dir() else "is not a folder"
        raise InputError(f"{folder} {cause}. Give the folder that `flumeloads run CASE.toml -o DIR` wrote.")
    try:
        summary: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        version = summary["format_version"]
        cause = "".join(f"it lacks '{key}'" for key in [key for key in _OF_EVERY_RUN if key not in summary][:1])
    except (ValueError, KeyError, TypeError) as error:
        version, cause = FORMAT_VERSION, f"it lacks {error}" if isinstance(error, KeyError) else str(error)
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path} has the format version {version!r}, and this flumeloads reads 1 to {FORMAT_VERSION}. "
            "Run its case again with this version."
        )
    if cause:
        raise InputError(f"{path} is not the summary of a run: {cause}. Give a folder of `flumeloads run`.")
    return {"findings": uncoded(summary["warnings"]), "checks": []} | summary


def read_table(folder: Path, name: str) -> pd.DataFrame:
    """The table of that stem, with the catalogue's types."""
    path = folder / (LOADS if name == "loads" else f"{name}.csv")
    if not path.is_file():
        raise InputError(f"{path} is missing. Run its case again.")
    with unchanged(path):
        return pd.read_parquet(path) if name == "loads" else read_csv(path, f"run/{path.name}")


def read_run(folder: Path, *wanted: str) -> StoredRun:
    """A run's results with those of the `wanted` tables that it has, to work on; or all of them, as they are."""

    def read() -> StoredRun:
        summary = read_summary(folder)
        further = [name for key, analysis in ANALYSES.items() if summary.get(key) for name in analysis.tables]
        present = [name for name in further if name != "prototype_design_diagram" or summary.get("design_diagram")]
        newer = (KEY_RESULTS, f"prototype_{KEY_RESULTS}", "face_events", "prototype_face_events")
        present = [name for name in present if name not in newer]  # Earlier releases wrote none of these.
        present += [name for name in newer if (folder / f"{name}.csv").exists()]
        names = [name for name in (*TABLES, *present, "loads") if name in wanted or not wanted]
        run = StoredRun(summary, {name: read_table(folder, name) for name in names}, folder)
        if wanted:
            with unchanged(folder):
                run.check()
        return run

    return of_one_run(folder, read)


@contextmanager
def unchanged(path: Path) -> Iterator[None]:
    """Around the use of a stored file, which its owner may have edited."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} was changed since its run ({error}). Run its case again.") from None
