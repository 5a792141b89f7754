"""`summary.json`."""

from dataclasses import asdict
from typing import Any

import numpy as np

from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.arrays import known_max
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.comparison.key_results import largest_row
from flumeloads.pipeline.comparison.measurement import Measurement
from flumeloads.pipeline.comparison.setting import likeness_to_a_wall
from flumeloads.pipeline.comparison.tables import Comparison
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.events.flags import LOAD_TYPES
from flumeloads.pipeline.loads.face_events import describe_section
from flumeloads.theory import GRAVITY

FORMAT_VERSION = 2
"""Of `summary.json` and of the tables beside it. Format 1 holds absolute paths; 2, relative to the folder."""


def summarise(
    case: Case,
    corrections: Corrections,
    measurement: Measurement,
    comparison: Comparison,
    analyses: dict[str, Any],
    checks: list[dict[str, Any]],
    log: Log,
) -> dict[str, Any]:
    """The content of a run's `summary.json`."""
    record, site, events = measurement.record, measurement.site, measurement.events
    kept = events.table[~events.table["excluded"]]
    summary = {
        "format_version": FORMAT_VERSION,
        "version": VERSION,
        "name": case.name,
        "case": case.model_dump(mode="json"),
        "corrections": corrections.model_dump(mode="json", exclude_none=True),
        "inputs": [asdict(source) for source in record.sources],
        "record": {
            "format": record.format,
            "samples": record.sample_count,
            "start_s": record.start_s,
            "end_s": record.end_s,
            "rate_hz": 1 / record.step_s,
            "even": record.even,
            "simulated": site.simulated,
            "from_swash": site.from_swash,
            "has_structure": site.has_structure,
        },
        "water": {
            "depth_m": site.depth_m,
            "density_kg_m3": site.density_kg_m3,
            "gravity_m_s2": GRAVITY,
            "foot_z_m": site.foot_z_m,
        },
        "findings": [asdict(finding) for finding in log.findings],
        "warnings": log.warnings,
        "checks": checks,
        "loads": _loads(measurement),
        "cross_section": describe_section(measurement.loads),
        "events": {
            "count": len(kept),
            **{name: int(np.sum(kept["load_type"] == name)) for name in LOAD_TYPES},
            "excluded": int(events.table["excluded"].sum()),
            "rise_time": case.analysis.rise_time,
            **events.detection,
        },
        "weibull": measurement.weibull and measurement.weibull.to_dict(),
        "regular_peaks": measurement.peaks.regular,
        "waves": {**measurement.waves.summary, "gauges": to_rows(measurement.waves.gauges)},
        "coefficients": comparison.setting.coefficients.model_dump(mode="json", exclude_none=True),
        "adequacy": events.adequacy,
        **analyses,
        "steps": log.steps,
    }
    result: dict[str, Any] = plain(summary)
    return result


def _loads(measurement: Measurement) -> dict[str, Any] | None:
    loads, events, units = measurement.loads, measurement.events, measurement.units
    if loads is None:
        return None
    kept = np.full(len(loads.low), loads.has_force)
    for event, excluded in zip(events.each, events.table["excluded"], strict=True):
        kept[event.span.start : event.span.stop] &= not excluded
    force, valid = f"peak_force_{units.force}", events.table[usable.valid(events.table)]
    largest = largest_row(events.table, force)
    return {
        "source": loads.rule.source,
        "per_metre": units.per_metre,
        "direction": loads.rule.direction,
        **likeness_to_a_wall(measurement),
        f"max_force_{units.force}": known_max(valid[force]),
        f"min_force_{units.force}": -known_max(-loads.low[kept]),
        "max_pressure_pa": known_max(valid["peak_pressure_pa"]),
        "largest_event": None if largest is None else largest + 1,
    }
