"""The version, and what tells two builds of one version apart."""

from functools import cache
from pathlib import Path

VERSION = "0.3.0"
_HOME = Path(__file__).resolve().parents[2]
_SOURCE_SUFFIXES = (".py", ".html", ".css", ".js")


@cache
def build() -> str:
    """The version and a checksum of the source, which is the same wherever and on whatever system it is installed."""
    import hashlib  # Slow to load, and `--help` needs only the version.

    found = (path for package in ("pipeline", "theory") for path in (_HOME / package).rglob("*"))
    names = (path.relative_to(_HOME).as_posix() for path in found if path.suffix in _SOURCE_SUFFIXES)
    digest = hashlib.sha256()
    for name in sorted(name for name in names if "/." not in name):
        digest.update(name.encode() + b"\0" + (_HOME / name).read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return f"{VERSION}+{digest.hexdigest()[:12]}"
