"""`summary.json`."""

from dataclasses import asdict
from typing import Any

import numpy as np

from flumeloads.pipeline.comparison.tables import Comparison
from flumeloads.pipeline.events.adequacy import largest_events
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.results.strict_json import plain
from flumeloads.pipeline.tables import select, to_rows
from flumeloads.pipeline.version import VERSION
from flumeloads.theory import GRAVITY

FORMAT_VERSION = 1
"""Of `summary.json` and of the tables beside it."""
LOAD_TYPES = ("pulsating", "slightly_breaking", "impact")


def summarise(measurement: Measurement, comparison: Comparison, findings: dict[str, Any], log: Log) -> dict[str, Any]:
    case, record, site, events = measurement.case, measurement.record, measurement.site, measurement.events
    kept = select(events.table, ~events.table["excluded"])
    summary = {
        "format_version": FORMAT_VERSION,
        "version": VERSION,
        "name": case.name,
        "case": case.model_dump(mode="json"),
        "inputs": [asdict(source) for source in record.sources],
        "record": {
            "format": record.format,
            "samples": record.sample_count,
            "start_s": record.start_s,
            "end_s": record.end_s,
            "rate_hz": 1 / record.step_s,
            "even": record.even,
            "simulated": site.swash_point is not None,
        },
        "water": {
            "depth_m": site.depth_m,
            "density_kg_m3": site.density_kg_m3,
            "gravity_m_s2": GRAVITY,
            "foot_z_m": site.foot_z_m,
        },
        "warnings": log.warnings,
        "loads": _loads(measurement),
        "events": {
            "count": len(kept["event"]),
            **{name: int(np.sum(kept["load_type"] == name)) for name in LOAD_TYPES},
            "excluded": int(events.table["excluded"].sum()),
            "rise_time": case.analysis.rise_time,
            **events.detection,
        },
        "weibull": measurement.weibull and measurement.weibull.to_dict(),
        "waves": {**measurement.waves.summary, "gauges": to_rows(measurement.waves.gauges)},
        "coefficients": comparison.setting.coefficients.model_dump(mode="json", exclude_none=True),
        "adequacy": events.adequacy,
        **findings,
        "steps": log.steps,
    }
    result: dict[str, Any] = plain(summary)
    return result


def _loads(measurement: Measurement) -> dict[str, Any] | None:
    loads, events, units = measurement.loads, measurement.events, measurement.units
    if loads is None:
        return None
    kept = np.ones(len(loads.high), bool)
    for event, excluded in zip(events.each, events.table["excluded"], strict=True):
        kept[event.span.start : event.span.stop] = not excluded
    largest = largest_events(events.each, events.table["excluded"])
    kept &= loads.has_force
    return {
        "source": loads.rule.source,
        "per_metre": units.per_metre,
        f"max_force_{units.force}": np.fmax.reduce(loads.high[kept], initial=np.nan),
        f"min_force_{units.force}": np.fmin.reduce(loads.low[kept], initial=np.nan),
        "max_pressure_pa": np.fmax.reduce(events.envelope["max_pa"], initial=np.nan),
        "largest_event": largest[0] + 1 if largest else None,
    }
