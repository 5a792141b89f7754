"""The part of the page that the browser draws: the history, the events and the tools that correct them."""

import gzip
import json
from base64 import b64encode
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from markupsafe import Markup

from flumeloads.pipeline.common.arrays import Indices
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.output.report.page import asset
from flumeloads.pipeline.output.report.run.explorer_corrections import table_row
from flumeloads.pipeline.output.report.run.explorer_description import description
from flumeloads.pipeline.output.report.run.explorer_traces import packed_traces
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.theory.errors import InputError

_MOST_LISTED = 5000
_MOST_TRACE_BYTES = 4_000_000
_SCRIPTS = (
    *("elements", "unpack", "samples", "zooming", "history", "heatmap", "event", "table", "export"),
    *("corrections", "toml", "storage", "queue", "grips", "editing", "saving", "keys", "explorer"),
)
"""They are joined into one module, in this order."""


def explorer_controls(run: Run) -> Markup:
    table = table_row(run).get("table", "")
    shown = {"of_a_case": "hidden" if table else "", "of_a_row": "" if table else "hidden", "table": table}
    return Markup(asset("explorer.html")).format(load=run.load_name, **shown)


def packed_library() -> str:
    """plotly.js from the installed package, which is never imported. Packed, it leaves more room for traces."""
    spec = find_spec("plotly")
    if not spec or not spec.origin or not (path := Path(spec.origin).parent / "package_data/plotly.min.js").is_file():
        raise InputError("The report needs the plotly package. Run: pip install plotly, or give --no-report.")
    return _data("library", gzip.compress(path.read_bytes(), 2, mtime=0))


def explorer_appendix(run: Run, library: str, room: int) -> str:
    """The library, the data and the scripts. The traces get what the rest leaves of `room`, in bytes."""
    listed = _listed(run)
    described = json.dumps(description(run, listed), separators=(",", ":"), allow_nan=False)
    time_s, load = run.history[0], run.load_unit(run.history[1])
    scripts = "".join(asset(f"{name}.js") for name in _SCRIPTS)
    parts = [
        library,
        _data("description", gzip.compress(described.encode(), 2, mtime=0)),
        _data("history", time_s.astype("<f8").tobytes() + load.astype("<f4").tobytes()),
        f"<style>{asset('explorer.css')}</style>",
        f'<script type="module">{scripts}</script>',
    ]
    spare = (room - sum(len(part.encode()) for part in parts) - len(_data("traces", b""))) // 4 * 3
    return "".join([*parts, _data("traces", b"".join(packed_traces(run, listed, min(spare, _MOST_TRACE_BYTES))))])


def _listed(run: Run) -> Indices:
    """The rows of those corrected by hand, which the page must be able to restore, and of the largest."""
    by_hand = has_flag(run.events, "excluded", "included", "corrected")
    others = run.by_size[~by_hand[run.by_size]]
    return np.union1d(np.flatnonzero(by_hand), others[: max(_MOST_LISTED - by_hand.sum(), _MOST_LISTED // 2)])


def _data(name: str, content: bytes) -> str:
    return f'<script type="application/octet-stream" id="data-{name}">{b64encode(content).decode()}</script>\n'
