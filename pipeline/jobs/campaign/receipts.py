"""A finished test's receipt: what it was run on, and all that the pool needs of it. No receipt, no result.

A test rests on its case, on every file that the case names (its record, corrections, calibration and hammer test), on
its SWASH deck, and on the build of flumeloads, which is the version with a checksum of the source. A campaign that is
moved together with its inputs does not run again.
"""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.paths import paths_in
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.build import build
from flumeloads.pipeline.common.relative_paths import RelativePaths
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.jobs.campaign.fingerprints import fingerprint
from flumeloads.pipeline.output.manifest import own_files
from flumeloads.pipeline.output.swap import settle
from flumeloads.pipeline.records.reuse import recipe
from flumeloads.theory.errors import InputError

RECEIPT = ".receipt.json"
FORMAT_VERSION = 3


@dataclass(frozen=True)
class Job:
    case: Case
    folder: Path
    report: bool = False
    version: str = field(default_factory=build)
    force: bool = False

    @property
    def inputs(self) -> list[Path]:
        return paths_in(self.case)

    @property
    def order(self) -> str:
        case = RelativePaths(self.folder, self.inputs).within(self.case.model_dump(mode="json"))
        return digest([FORMAT_VERSION, self.version, case])


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


def swash_recipe(case: Case) -> str | None:
    """A SWASH record is also read by the deck that is found beside it, which the case does not name."""

    try:
        return recipe(case)
    except (InputError, OSError):
        return None


def packed(run: StoredRun) -> dict[str, Any]:
    """The summary and the events as plain values. A campaign pools these, so an edited table changes nothing in it."""
    events = {name: [column.to_numpy().dtype.str, plain(column.tolist())] for name, column in run.events.items()}
    return {"summary": run.summary | {"steps": []}, "events": events}


def unpacked(name: str, folder: Path) -> StoredRun:
    """A finished test, from its receipt."""
    test = read_receipt(folder)["test"]
    events = pd.DataFrame({column: np.array(values, kind) for column, (kind, values) in test["events"].items()})
    return StoredRun(test["summary"] | {"name": name}, {"events": events}, folder)


def read_receipt(folder: Path) -> dict[str, Any]:
    """Empty where it is missing or damaged."""
    try:
        receipt = json.loads((folder / RECEIPT).read_bytes())
    except (OSError, ValueError):
        return {}
    return receipt if isinstance(receipt, dict) and receipt.get("format_version") == FORMAT_VERSION else {}


def write_receipt(folder: Path, receipt: dict[str, Any]) -> None:
    draft = folder / f"{RECEIPT}.draft"
    try:
        draft.write_text(json.dumps({"format_version": FORMAT_VERSION, **receipt}, default=str), encoding="utf-8")
        draft.replace(folder / RECEIPT)
    finally:
        draft.unlink(missing_ok=True)


def current_state(job: Job) -> str | None:
    """A checksum of all that the job's results rest on; None where it has none, or they are out of date."""
    settle(job.folder)
    receipt = read_receipt(job.folder)
    if receipt.get("order") != job.order or (job.report and not receipt["report"]):
        return None
    # The checksums tie the receipt to one run's files: a later run may have been killed before it wrote its own.
    if receipt["files"] != own_files(job.folder) or not all((job.folder / name).is_file() for name in receipt["files"]):
        return None
    inputs = [fingerprint(path, earlier) for path, earlier in zip(job.inputs, receipt["inputs"], strict=True)]
    if [found["sha256"] for found in inputs] != [earlier["sha256"] for earlier in receipt["inputs"]]:
        return None
    if receipt["swash"] and receipt["swash"] != swash_recipe(job.case):
        return None
    if inputs != receipt["inputs"]:
        write_receipt(job.folder, receipt | {"inputs": inputs})
    return digest([job.order, receipt["report"], receipt["swash"], [found["sha256"] for found in inputs]])
