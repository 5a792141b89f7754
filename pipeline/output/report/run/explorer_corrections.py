"""The corrections that a run applied, as the page goes on from them."""

import json
from hashlib import sha256
from typing import Any

import numpy as np

from flumeloads.pipeline.campaign.listing import TABLE_ROW
from flumeloads.pipeline.case.corrections import usual_file_name
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.output.report.run.view import Run

_TABLES = ("include", "exclude", "correct")


def applied_corrections(run: Run) -> list[dict[str, Any]]:
    """Each entry with its `table`, the number of its `event`, and whether it is `typed` in the case itself."""
    each, entries = run.measurement.events.each, []
    for table in _TABLES:
        typed = [entry.model_dump(exclude_none=True) for entry in getattr(run.case, table)]
        entries += [entry | {"table": table, "typed": entry in typed} for entry in run.summary["corrections"][table]]
    if not entries:
        return []
    first_s, last_s = np.array([(event.first_time_s, event.last_time_s) for event in each]).T

    def owner(entry: dict[str, Any]) -> int:
        outside_s = np.maximum(first_s - entry["time_s"], entry["time_s"] - last_s)
        # The time of an inclusion may miss its load, and so lie in another event.
        return int(np.where(included | (entry["table"] != "include"), outside_s, np.inf).argmin())

    included = has_flag(run.events, "included")
    return [entry | {"event": owner(entry) + 1} for entry in entries]


def table_row(run: Run) -> dict[str, Any]:
    """What a campaign noted of a test that is a row of its table; empty for any other."""
    return next((step for step in run.summary["steps"] if step["step"] == TABLE_ROW), {})


def corrections_for_page(run: Run) -> dict[str, Any]:
    # A file that a base case names is not this test's own, and the page must not lead to it.
    entries, file = (
        applied_corrections(run),
        run.case.corrections if table_row(run).get("own_corrections", True) else None,
    )
    sources = [source["sha256"] for source in run.summary["inputs"]]
    return {
        "entries": entries,
        "fileName": file.name if file else usual_file_name(run.case.name),
        "namedByCase": file is not None,
        "storageKey": f"flumeloads-corrections-{_identity(run, entries)}",
        "recordKey": f"flumeloads-handover-{sha256(json.dumps([run.case.name, *sources]).encode()).hexdigest()[:32]}",
    }


def _identity(run: Run, entries: list[dict[str, Any]]) -> str:
    """The same for two runs only where unsaved work on the one is valid for the other."""
    digest = sha256(json.dumps([run.case.name, entries, run.case.corrections is None]).encode())
    for values in (run.column("peak_time_s"), run.peaks, run.history[1]):
        digest.update(np.asarray(values, float).tobytes())
    return digest.hexdigest()[:32]
