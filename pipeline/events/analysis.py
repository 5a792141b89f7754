"""The event stage from end to end."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.events.adequacy import largest_events, sampling_adequacy, spacing_adequacy
from flumeloads.pipeline.events.envelope import envelope_table
from flumeloads.pipeline.events.finding import find_events
from flumeloads.pipeline.events.flags import exclusion_reasons, flag_events
from flumeloads.pipeline.events.incident import event_waves
from flumeloads.pipeline.events.measuring import Event, measure_events
from flumeloads.pipeline.events.sensors import SensorEvents, measure_sensors
from flumeloads.pipeline.events.tables import event_table, sensor_table
from flumeloads.pipeline.loads.history import Loads, LoadUnits
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.tables import Table
from flumeloads.pipeline.waves import WaveAnalysis


@dataclass(frozen=True)
class Events:
    """`each` and `sensors` have an entry for each row of `table`."""

    each: list[Event]
    sensors: SensorEvents
    table: Table
    sensor_table: Table
    envelope: Table
    detection: dict[str, Any]
    """The scales that the record gave, and where each event's wave comes from."""
    adequacy: dict[str, Any]


def analyse_events(
    case: Case, signals: Signals, site: Site, loads: Loads | None, units: LoadUnits, waves: WaveAnalysis, log: Log
) -> Events:
    events, detection = _detect(case, signals, site, loads, log)
    sensors = measure_sensors(events, loads, signals, signals.rows("pressure"))
    reasons = exclusion_reasons(events, case)
    flags = flag_events(events, sensors, loads, signals, reasons.astype(bool), log)
    incident = event_waves(events, case, signals, site, waves, log)
    table = event_table(
        events,
        sensors,
        incident,
        flags,
        reasons,
        units,
        density_kg_m3=site.density_kg_m3,
        has_force=bool(loads and loads.has_force),
        pile=case.structure.kind == "pile",
    )
    adequacy: dict[str, Any] = {"sampling": None, "sensor_spacing": None}
    if loads and (largest := largest_events(events, flags["excluded"])):
        adequacy["sampling"] = sampling_adequacy([events[n] for n in largest], loads, case.analysis.rise_time, log)
        adequacy["sensor_spacing"] = spacing_adequacy(largest, sensors, loads, signals, log)
    envelope = envelope_table(events, table, sensors, signals, site.swash_point is not None)
    return Events(
        events, sensors, table, sensor_table(sensors, signals), envelope, detection | incident.sources, adequacy
    )


def _detect(
    case: Case, signals: Signals, site: Site, loads: Loads | None, log: Log
) -> tuple[list[Event], dict[str, Any]]:
    if loads is None:
        log.warn("The record gives the wave analysis alone: events need pressure or force channels in [channels].")
        return [], {}
    found = find_events(loads, case.analysis, site.wet)
    events = measure_events(found.spans, loads, signals, case.analysis.rise_time, log)
    if not events:
        log.warn(
            f"No wave loads were found: nothing rises over the threshold of {found.threshold:.3g}. If the record "
            "does hold waves, check the channels and the window, or set [analysis] threshold."
        )
    elif loads.quasi_static.min() < -2 * loads.quasi_static.max():
        log.warn(
            "The load is mostly negative, and only positive peaks are events. If the sign is wrong, set gain = -1."
        )
    nominal_s = case.waves.period_s
    if nominal_s and site.wet and len(events) >= 5:
        spacing_s = float(np.median(np.diff([event.shape.peak.time_s for event in events])))
        if not 0.6 < spacing_s / nominal_s < 1.5:
            log.warn(f"The loads come about every {spacing_s:.3g} s, but [waves] period_s is {nominal_s:g}. Check it.")
    return events, {
        "period_s": loads.scale.period_s,
        "regular": loads.scale.regular,
        "noise": loads.noise,
        "threshold": found.threshold,
        "min_separation_s": found.min_separation_s,
        "quasi_static_window_s": loads.quasi_static_bins * loads.grid.step_s,
    }
