"""`run` for Python programs: the same job as the command, with its tables as pandas frames."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from flumeloads.pipeline.case.loading import build_case, load_case
from flumeloads.pipeline.flow import run_case
from flumeloads.pipeline.results.writing import LOADS


@dataclass(frozen=True, eq=False, repr=False)
class Results(Mapping[str, pd.DataFrame]):
    """Each table of a run by its file's stem, as `results["events"]` or `results.events`."""

    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]
    folder: Path | None

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in vars(self).get("tables", ()):
            raise AttributeError(f"The results have no table {name!r}.")
        return self.tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def __repr__(self) -> str:
        return f"<Results of {self.summary['name']!r}: {', '.join(self.tables)}>"


def run(
    case: str | os.PathLike[str] | Mapping[str, Any],
    output: str | os.PathLike[str] | None = None,
    *,
    report: bool = True,
) -> Results:
    """Analyse one test. `case` is a case file, or its tables as a mapping with paths from the working folder.

    With `output`, the result folder is written there; without it, nothing is left on disk. Warnings are in
    `summary["warnings"]`, and bad input raises `InputError`.
    """
    checked = build_case(dict(case), Path("case")) if isinstance(case, Mapping) else load_case(Path(case))
    with tempfile.TemporaryDirectory(prefix="flumeloads-") as scratch:
        folder = Path(scratch, "results") if output is None else Path(output)
        outcome = run_case(checked, folder, report=report and output is not None)
        tables = {name: pd.DataFrame(table) for name, table in outcome.tables.items()}
        tables["loads"] = pd.read_parquet(folder / LOADS)
    return Results(tables, outcome.summary, None if output is None else folder)
