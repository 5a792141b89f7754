"""The list of the files that the product wrote in a folder: the only ones that it may replace or remove."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

RECORD, LOADS, SUMMARY, REPORT = "record.parquet", "loads.parquet", "summary.json", "report.html"
CLEANING = ".cleaning.npz"
MANIFEST = ".flumeloads.json"
_FORMAT_VERSION = 2
_LARGE_BYTES = 16 << 20


def own_files(folder: Path) -> dict[str, str | None]:
    """Each one's SHA-256 as it was written. Format 1 has none."""
    try:
        listing = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        return {name: listing.get("sha256", {}).get(name) for name in listing["files"] if lies_in(folder, name)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def write_manifest(folder: Path, files: Mapping[str, str | None]) -> None:
    """Record the folder's own files, each with its SHA-256."""
    listing = {"format_version": _FORMAT_VERSION, "files": sorted(files), "sha256": dict(sorted(files.items()))}
    (folder / MANIFEST).write_text(json.dumps(listing, indent=1), encoding="utf-8")


def lies_in(folder: Path, name: str) -> bool:
    """Whether the name leads to a place within the folder, also through links."""
    return folder.resolve() in (folder / name).resolve().parents


def files_under(folder: Path) -> set[str]:
    """The names of all files, relative to the folder and with forward slashes."""
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def is_bookkeeping(name: str) -> bool:
    """Whether the file is hidden, and so no result that a user would edit."""
    return name.startswith(".")


class Checksums:
    """For the length of one run. A large file is read once, under however many names it is linked."""

    def __init__(self) -> None:
        self._of_large: dict[tuple[int, ...], str] = {}

    def of(self, path: Path) -> str:
        status = path.stat()
        identity = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns)
        if identity in self._of_large:
            return self._of_large[identity]
        with path.open("rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
        if status.st_size > _LARGE_BYTES:
            self._of_large[identity] = checksum
        return checksum


def edited_files(folder: Path, checksums: Checksums | None = None) -> list[Path]:
    """The product's results that have changed since they were written."""
    checksums = checksums or Checksums()
    written = {folder / name: sha256 for name, sha256 in own_files(folder).items() if not is_bookkeeping(name)}
    return [path for path, sha256 in written.items() if sha256 and path.is_file() and checksums.of(path) != sha256]
