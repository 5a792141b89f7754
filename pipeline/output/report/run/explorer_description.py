"""What the page's scripts are told of the run and of each listed event."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from flumeloads.pipeline.common.arrays import Indices
from flumeloads.pipeline.common.text import file_stem
from flumeloads.pipeline.loads.events.flags import FLAGS
from flumeloads.pipeline.loads.weights import facing_the_waves
from flumeloads.pipeline.output.report.page import symbols
from flumeloads.pipeline.output.report.run.event_figure import sensor_colours
from flumeloads.pipeline.output.report.run.explorer_corrections import corrections_for_page
from flumeloads.pipeline.output.report.run.explorer_traces import pressure_unit
from flumeloads.pipeline.output.report.run.traces import close_up_s
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.pipeline.output.report.style import LOAD_STYLES
from flumeloads.pipeline.records.store.record import Channel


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
