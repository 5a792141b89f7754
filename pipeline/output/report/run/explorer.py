"""The part of the page that the browser draws: the history, the events and the tools that correct them."""

import gzip
import json
from base64 import b64encode
from collections.abc import Iterator, Sequence
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup

from flumeloads.pipeline.campaign.listing import TABLE_ROW
from flumeloads.pipeline.case.corrections import usual_file_name
from flumeloads.pipeline.common.arrays import Floats, Indices
from flumeloads.pipeline.common.text import file_stem
from flumeloads.pipeline.loads.events.flags import FLAGS, has_flag
from flumeloads.pipeline.loads.events.measuring import batches
from flumeloads.pipeline.loads.weights import facing_the_waves
from flumeloads.pipeline.output.report.page import asset, symbols
from flumeloads.pipeline.output.report.quantities import DisplayUnit
from flumeloads.pipeline.output.report.run.event_figure import sensor_colours
from flumeloads.pipeline.output.report.run.traces import close_up_s, event_trace, fewest_points
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import LOAD_STYLES
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.theory.errors import InputError

_MOST_LISTED = 5000
_MOST_TRACE_BYTES = 4_000_000
_SCRIPTS = (
    *("elements", "unpack", "samples", "zooming", "history", "heatmap", "event", "table", "export"),
    *("corrections", "toml", "storage", "queue", "grips", "editing", "saving", "keys", "explorer"),
)
"""They are joined into one module, in this order."""
_MOST_POINTS = 3000
_FULLY_DRAWN = 20
_DETAIL = {"slightly_breaking": 2, "impact": 3}
"""How many times the points of a pulsating load."""
_TABLES = ("include", "exclude", "correct")


def explorer_controls(run: Run) -> Markup:
    """The HTML that the page's scripts fill."""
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


def _numbers(values: Any, digits: int = 6) -> list[float | None]:
    return [float(f"{v:.{digits}g}") if v - v == 0 else None for v in np.asarray(values, float).tolist()]


def description(run: Run, listed: Indices) -> dict[str, Any]:
    events = {name: run.column(name) for name in run.events.columns}
    each, unit = [run.measurement.events.each[row] for row in listed], run.load_unit
    pressures = pressure_unit(run)
    measures = {
        "peak": (unit.label(run.symbols[1]), unit(run.peaks)),
        "rise": (run.rise_unit.label("t_{rFh}"), run.rise_unit(events["chosen_rise_time_s"])),
        "impulse": (run.impulse_unit.label("I_{rFh}"), run.impulse_unit(run.rise_impulses)),
        "k": ("k", events["k"]),
        "k_rfh": ("k_{rFh}", events["k_rfh"]),
        "pressure": (pressures.label("p_{max}"), pressures(events["peak_pressure_pa"])),
        "height": ("H (m)", events["wave_height_m"]),
        "relative_force": ("F_{h,max}/ρgH_{b}²", events["relative_force"]),
    }
    if not run.loads.has_force:
        del measures["pressure"]
    measures = {key: entry for key, entry in measures.items() if np.isfinite(entry[1]).any()}
    channels, colours = [run.measurement.signals.channels[row] for row in run.traced_sensors], sensor_colours(run)
    ending = run.measurement.units.force if run.loads.has_force else "pa"
    peak_s = events["peak_time_s"][listed]
    triangle_s = -events["triangle_rise_time_s"][listed]
    offsets_s = {
        "start": [event.rise.start_s for event in each] - peak_s,
        "first": [event.first_time_s for event in each] - peak_s,
        "last": [event.last_time_s for event in each] - peak_s,
        "peakSample": [event.peak_sample_s for event in each] - peak_s,
        "end": events["end_time_s"][listed] - peak_s,
        "triangleStart": triangle_s,
        "triangleEnd": np.fmax(triangle_s + events["triangle_duration_s"][listed], 0),
        **dict(zip(("closeFrom", "closeTo"), np.reshape([*map(close_up_s, each)], (-1, 2)).T - peak_s, strict=True)),
    }
    return {
        "fileStem": file_stem(run.case.name),
        "load": {"name": run.load_name, "unit": unit.text, "size": unit.size, "ending": ending},
        "pressure": {"unit": pressures.text, "size": pressures.size},
        "noise": run.loads.noise / unit.size,
        "loadPeriod": run.loads.scale.load_period_s,
        "binWidth": run.loads.grid.step_s,
        "hasReading": run.loads.recovery is not None,
        "corrections": corrections_for_page(run),
        "timeDecimals": run.time_decimals,
        "total": len(run.peaks),
        "flagMeanings": FLAGS,
        "kinds": LOAD_STYLES,
        "sensors": [
            {"name": "" if run.from_swash else c.name, "z": c.z_m, "color": own}
            for c, own in zip(channels, colours, strict=True)
        ],
        "line": _line_of_sensors(channels),
        "allSensors": len(run.measurement.events.sensors.rows),
        "measures": {key: symbols(label) for key, (label, _) in measures.items()},
        "events": {
            "number": (listed + 1).tolist(),
            "time": _numbers(peak_s, 15),
            "kind": run.kinds[listed].tolist(),
            "loadType": events["load_type"][listed].tolist(),
            "flags": [run.flags(row) for row in listed],
            "samples": [event.stop - event.lead for event in each],
            **{key: _numbers(values[listed]) for key, (_, values) in measures.items()},
            **{key: _numbers(values) for key, values in offsets_s.items()},
        },
    }


def _line_of_sensors(channels: Sequence[Channel]) -> list[int]:
    """The places of those that face the waves, one for each height, from the lowest up. Empty if that is no line."""
    if not channels:
        return []
    level = [c.face is not None and len({o.z_m for o in channels if o.face == c.face}) < 2 for c in channels]
    facing = np.flatnonzero(facing_the_waves(np.array([c.angle_deg or 0.0 for c in channels])) & ~np.array(level))
    _, firsts = np.unique(np.array([channel.z_m or 0.0 for channel in channels])[facing], return_index=True)
    return facing[firsts].tolist() if len(firsts) > 1 else []


def pressure_unit(run: Run) -> DisplayUnit:
    return DisplayUnit.fitting("Pa", run.events["peak_pressure_pa"])


def share_points(samples: Indices, weights: Floats, order: Indices, fewest: int, total: int) -> Indices:
    """Points for each event, `total` at most. Where not all can have `fewest`, the last in `order` get none."""
    wanted = np.minimum(samples, _MOST_POINTS)
    wanted[order[np.cumsum(np.minimum(wanted, fewest)[order]) > total]] = 0
    for share in _MOST_POINTS * 0.97 ** np.arange(300):
        points: Indices = np.minimum(wanted, np.maximum(fewest, share * weights)).astype(np.intp)
        if points.sum() <= total:
            break
    return points


def packed_traces(run: Run, listed: Indices, room: int) -> Iterator[bytes]:
    """For each event: its number and its count of points, each row's range, the times and the rows.

    The rows are the load, its quasi-static part, the sensors and, for a recovered load, the load cells' reading.
    """
    each, signals, sensors = run.measurement.events.each, run.measurement.signals, run.traced_sensors
    readings = int(run.loads.recovery is not None)
    sizes = np.array([run.load_unit.size] * 2 + [pressure_unit(run).size] * len(sensors))
    sizes = np.append(sizes, [run.load_unit.size] * readings)[:, None]
    order = np.argsort(-run.peaks[listed], kind="stable")
    weights = np.array([_DETAIL.get(kind, 1) for kind in run.column("load_type")[listed]], float)
    weights[order[:_FULLY_DRAWN]] *= 5
    samples = np.array([each[row].stop - each[row].lead for row in listed], np.intp)
    point_bytes, head_bytes = 4 + 2 * len(sizes), 8 + 8 * len(sizes)
    total = (room - head_bytes * len(listed)) // point_bytes
    points = share_points(samples, weights, order, fewest_points(len(sensors) + readings), total)
    rows, points = listed[points > 0].tolist(), points[points > 0]
    for batch in batches([(each[row].lead, each[row].stop) for row in rows], signals.workspace.block_samples):
        first, last = each[rows[batch[0]]].lead, each[rows[batch[1] - 1]].stop
        time_s, load = run.loads.timeline.read(first, last), run.loads.spool.read([0], first, last)[0]
        others = signals.spool.read(sensors, first, last)
        if readings:
            others = np.vstack([others, run.loads.reading(first, last)[0]])
        for place in range(*batch):
            event = each[rows[place]]
            own = slice(event.lead - first, event.stop - first)
            trace = event_trace(event, run.loads, time_s[own], load[own], others[:, own], int(points[place]))
            yield np.array([rows[place] + 1, len(trace.time_s)], "<u4").tobytes()
            values = np.vstack([trace.load, trace.quasi_static, trace.pressure]) / sizes
            yield _packed(trace.time_s - event.shape.peak.time_s, values)


def _packed(time_s: Floats, rows: Floats) -> bytes:
    """Each row as 16-bit steps across its own range. Step 0 is a missing value."""
    low, high = np.fmin.reduce(rows, axis=1), np.fmax.reduce(rows, axis=1)
    shares = (rows - low[:, None]) / np.where(high > low, high - low, 1)[:, None]
    steps = np.fmax(shares * 65534 + 1.5, 0).astype("<u2")
    return b"".join([np.concatenate([low, high, time_s]).astype("<f4").tobytes(), steps.tobytes()])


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
