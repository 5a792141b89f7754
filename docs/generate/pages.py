"""The table of generated pages."""

from collections.abc import Callable
from pathlib import Path

from generate import api, case_file, commands, findings, methods, references, results, thresholds

FOLDER = Path(__file__).resolve().parents[1] / "reference"
PAGES: dict[str, Callable[[], str]] = {
    "case-file.md": case_file.page,
    "results.md": results.page,
    "findings.md": findings.page,
    "commands.md": commands.page,
    "api.md": api.page,
    "methods.md": methods.page,
    "thresholds.md": thresholds.page,
    "references.md": references.page,
}
