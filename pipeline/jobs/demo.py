"""The shipped cases and their data."""

import filecmp
from pathlib import Path

from flumeloads.pipeline.common.files import full_disk_reported, write_files
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.output.swap import locked

_HOME = Path(__file__).resolve().parents[2]
"""The checkout, or the installed namespace: the shipped folders sit at the same place in both."""


def copy_samples(folder: Path, log: Log) -> list[Path]:
    """Copy `configs/` and `sample_data/` into `folder`, over nothing that is there. Returns the single tests' cases."""
    shipped = (path for name in ("configs", "sample_data") for path in (_HOME / name).rglob("*") if path.is_file())
    with full_disk_reported(folder), locked(folder):
        for source in sorted(shipped):
            target = folder / source.relative_to(_HOME)
            if not target.exists():
                write_files({target: source.read_bytes()})
            elif not filecmp.cmp(source, target, shallow=False):
                log.warn(
                    "file_kept",
                    f"{target} differs from the shipped file and was kept. Delete it to get the shipped one.",
                )
    return [folder / "configs" / case.name for case in sorted((_HOME / "configs").glob("*.toml"))]
