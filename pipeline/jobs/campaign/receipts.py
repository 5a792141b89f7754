"""One test's run, and its receipt: what it was run on, and all that the pool needs of it. No receipt, no result.

A test rests on its case, on every file that the case names (its record, corrections, calibration and hammer test), on
its SWASH deck, and on the build of flumeloads, which is the version with a checksum of the source. A campaign that is
moved together with its inputs does not run again.

Files are compared by SHA-256. On Linux and macOS a file is not read while its size, inode, modification time and change
time all hold.
"""

import hashlib
import json
import os
import time
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.study import DIAGRAMS
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.table import paths_in
from flumeloads.pipeline.common.files import FullDiskError, full_disk_reported
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import RelativePaths, plain
from flumeloads.pipeline.common.version import build
from flumeloads.pipeline.comparison.key_results import pressure_diagram
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.output.manifest import MANIFEST, own_files
from flumeloads.pipeline.output.swap import settle
from flumeloads.pipeline.records.reuse import recipe
from flumeloads.theory.errors import InputError

RECEIPT = ".receipt.json"
FORMAT_VERSION = 4
_SETTLED_NS = 2_000_000_000
"""The coarsest clock of a file system: a file changed more recently could change again under the same time."""


class Fingerprint(TypedDict):
    sha256: str | None
    """None where the file cannot be read."""
    status: list[int] | None
    """While this holds, the file need not be read again."""


def fingerprint(path: Path, earlier: Fingerprint | None = None) -> Fingerprint:
    """A file's checksum. It is the `earlier` one, unread, while the file's status holds."""
    try:
        if path.is_dir():
            return {"sha256": _of_listing(path), "status": None}
        status = _status(path)
        if earlier and status is not None and status == earlier["status"]:
            return earlier
        if not path.is_file():
            return {"sha256": None, "status": None}
        with path.open("rb") as file:
            return {"sha256": hashlib.file_digest(file, "sha256").hexdigest(), "status": status}
    except (OSError, ValueError):
        return {"sha256": None, "status": None}


def _of_listing(folder: Path) -> str:
    """Names, sizes and times: a solver's folder is too large to read. Results that lie in it are no part of it."""
    entries = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if name[0] != "." and not Path(parent, name, MANIFEST).exists()]
        for path in (Path(parent, name) for name in files if name[0] != "."):
            if path.is_file():
                status = path.stat()
                entries.append((path.relative_to(folder).as_posix(), status.st_size, status.st_mtime_ns))
    return hashlib.sha256(ascii(sorted(entries)).encode()).hexdigest()


def _status(path: Path) -> list[int] | None:
    """Every write moves the change time, which no program can set back. Windows does not report it."""
    status = path.stat()
    if os.name != "posix" or time.time_ns() - status.st_ctime_ns < _SETTLED_NS:
        return None
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]


@dataclass(frozen=True)
class Job:
    case: Case
    folder: Path
    report: bool = False
    version: str = field(default_factory=build)
    force: bool = False
    log: Log = field(default_factory=Log)

    @property
    def inputs(self) -> list[Path]:
        return paths_in(self.case)

    @property
    def order(self) -> str:
        case = RelativePaths(self.folder, self.inputs).within(self.case.model_dump(mode="json"))
        return digest([FORMAT_VERSION, self.version, case, self.log.to_dict()])


def digest(value: Any) -> str:
    """The SHA-256 of the value as JSON."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


def swash_recipe(case: Case) -> str | None:
    """A SWASH record is also read by the deck that is found beside it, which the case does not name."""
    try:
        return recipe(case)
    except (InputError, OSError):
        return None


def packed(run: StoredRun) -> dict[str, Any]:
    """What a campaign pools, as plain values. So an edited table of a test changes nothing in it."""
    tables = {
        stem: {name: [column.to_numpy().dtype.str, plain(column.tolist())] for name, column in table.items()}
        for stem, table in (("events", run.events), (DIAGRAMS, pressure_diagram(run)))
    }
    return {"summary": run.summary | {"steps": []}, "tables": tables}


def unpacked(name: str, folder: Path) -> StoredRun:
    """A finished test, from its receipt."""
    test = read_receipt(folder)["test"]
    tables = {
        stem: pd.DataFrame({column: np.array(values, kind) for column, (kind, values) in table.items()})
        for stem, table in test["tables"].items()
    }
    return StoredRun(test["summary"] | {"name": name}, tables, folder)


def read_receipt(folder: Path) -> dict[str, Any]:
    """Empty where it is missing or damaged."""
    try:
        receipt = json.loads((folder / RECEIPT).read_bytes())
    except (OSError, ValueError):
        return {}
    return receipt if isinstance(receipt, dict) and receipt.get("format_version") == FORMAT_VERSION else {}


def write_receipt(folder: Path, receipt: dict[str, Any]) -> None:
    """Replaces the folder's receipt in one step."""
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


class StopsCampaign(str):
    """A cause that is no fault of its test. To pool the other tests would replace good results by poorer ones."""


def run_job(job: Job) -> str | None:
    """The cause of the test's failure, or None."""
    try:
        with full_disk_reported(job.folder):
            _run(job)
    except FullDiskError as error:
        return StopsCampaign(error)
    except InputError as error:
        return str(error)
    except OSError as error:
        return f"{error.filename or job.folder}: {error.strerror or error}. Check the path, its rights and the disk."
    except MemoryError:
        return "The memory ran out. Run fewer tests at a time, with --jobs."
    except Exception as error:
        return f"flumeloads failed ({type(error).__name__}: {error}). `flumeloads run` on this case shows where."
    return None


def _run(job: Job) -> None:
    from flumeloads.pipeline.flow import run_case

    if job.version != build():
        raise InputError(f"The worker has flumeloads {build()}, not {job.version}. Install the same on every machine.")
    if not job.folder.parent.is_dir():
        raise InputError(f"The worker cannot see {job.folder.parent}. Put the results on a shared file system.")
    # Taken before the run, so that a record which changes during it is seen to have changed.
    inputs = [fingerprint(path) for path in job.inputs]
    outcome = run_case(job.case, job.folder, report=job.report, force=job.force, log=deepcopy(job.log))
    receipt = {"order": job.order, "report": job.report, "inputs": inputs, "files": own_files(job.folder)}
    run = StoredRun(outcome.summary, outcome.tables)
    receipt["swash"] = swash_recipe(job.case) if run.from_swash else None
    write_receipt(job.folder, receipt | {"test": packed(run)})
