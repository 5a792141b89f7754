"""What a result folder was made from, and whether that still holds."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import relative_path
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.output.manifest import LOADS, SUMMARY, Checksums, own_files

if TYPE_CHECKING:
    from flumeloads.pipeline.comparison.stored_run import StoredRun

SOURCES = ".sources.json"
_FORMAT_VERSION = 1
_MOST_NAMED = 5
_READ = (SUMMARY, LOADS, "events.csv", "sensor_events.csv", "design_diagram.csv", "tests.csv")
"""The results on which a design rests."""


def write_sources(new: Path, folder: Path, paths: Iterable[Path]) -> None:
    """The checksums of the case and its tables. The summary holds those of the record."""
    files = {relative_path(path.absolute(), folder): Checksums().of(path) for path in sorted(paths) if path.is_file()}
    listing = {"format_version": _FORMAT_VERSION, "files": files}
    (new / SOURCES).write_text(json.dumps(listing, indent=1), encoding="utf-8")


def check_sources(tests: Sequence["StoredRun"], log: Log) -> None:
    """A serious finding for results that were edited, and for inputs that have changed. Missing inputs get a note."""
    expected: dict[Path, str | None] = {}
    results: dict[Path, str | None] = {}
    for test in tests:
        if test.folder is None:
            continue
        home = test.folder.resolve()
        campaign = [home.parents[1]] if home.parent.name == "tests" else []
        for folder in (home, *campaign):
            results |= {folder / name: sha256 for name, sha256 in own_files(folder).items() if name in _READ}
            expected |= {folder / name: sha256 for name, sha256 in _stored(folder).get("files", {}).items()}
        expected |= {home / source["path"]: source["sha256"] for source in test.summary["inputs"]}
    checksums = Checksums()
    for files, words in ((results, "results were edited"), (expected, "inputs have changed")):
        if changed := [p for p, sha256 in files.items() if sha256 and p.is_file() and checksums.of(p) != sha256]:
            names = first_few([f"{path.parent.resolve().name}/{path.name}" for path in changed], _MOST_NAMED)
            log.warn("results_stale", f"These {words} since the run: {names}. Run it again, and then design.")
    if missing := [path.name for path in expected if not path.is_file()]:
        log.warn("inputs_unchecked", f"These inputs are not where they were: {first_few(missing, _MOST_NAMED)}.")


def _stored(folder: Path) -> dict[str, Any]:
    """Empty for the results of an earlier release."""
    try:
        listing = json.loads((folder / SOURCES).read_bytes())
    except (OSError, ValueError):
        return {}
    return listing if isinstance(listing, dict) and listing.get("format_version") == _FORMAT_VERSION else {}
