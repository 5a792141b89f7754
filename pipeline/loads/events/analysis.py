"""The event stage from end to end."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.case.schema import Analysis, Waves
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.events.adequacy import largest_events, sampling_adequacy, spacing_adequacy
from flumeloads.pipeline.loads.events.corrections import corrected_spans
from flumeloads.pipeline.loads.events.finding import find_spans
from flumeloads.pipeline.loads.events.flags import exclusion_reasons, flag_events, warn_of_flags
from flumeloads.pipeline.loads.events.incident import event_waves, warn_of_cap
from flumeloads.pipeline.loads.events.measuring import MEASURES, Event, measure_events
from flumeloads.pipeline.loads.events.sensors import SensorEvents, envelope_table, measure_sensors
from flumeloads.pipeline.loads.events.tables import event_table, sensor_table
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.loads.rule import PER_METRE, LoadUnits
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.quasi_static import ONE_SIDED
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.waves.analysis import WaveAnalysis
from flumeloads.theory.errors import InputError


@dataclass(frozen=True)
class Events:
    """`each` and `sensors` have an entry for each row of `table`."""

    each: list[Event]
    sensors: SensorEvents
    table: pd.DataFrame
    sensor_table: pd.DataFrame
    envelope: pd.DataFrame
    units: LoadUnits
    detection: dict[str, Any]
    """The scales that the record gave, and where each event's wave comes from."""
    adequacy: dict[str, Any]


def analyse_events(
    loads: Loads | None,
    signals: Signals,
    site: Site,
    waves: WaveAnalysis | None,
    settings: Analysis,
    stated: Waves,
    corrections: Corrections,
    log: Log,
) -> Events:
    """Find and measure the events. `stated` is what the case says of the waves, and `waves` what the gauges show."""
    events: list[Event] = []
    detection: dict[str, Any] = {}
    found = {name: np.empty(0) for name in MEASURES}
    if loads is None:
        if corrections.include or corrections.correct:
            raise InputError("[[include]] and [[correct]] need a load, but [channels] has no pressure or force.")
        log.warn(
            "no_force",
            "The record gives the wave analysis alone: events need pressure or force channels in [channels].",
        )
    else:
        spans, detection = find_spans(loads, settings, site.wet, log)
        if spans := corrected_spans(spans, loads, corrections, log):
            events, found = measure_events(spans, loads, signals, settings, log)
        _warn_of_load(events, loads, detection["threshold"], log)
    sensors = measure_sensors(events, loads, signals)
    reasons = exclusion_reasons(events, corrections.exclude)
    flags = flag_events(events, found, sensors, loads, signals, settings) | {"excluded": reasons.astype(bool)}
    warn_of_flags(flags, found["peak"], log)
    incident, sources = event_waves(events, stated, signals, site, waves, log)
    units = loads.rule.units if loads else PER_METRE
    table = event_table(events, found, sensors, incident, flags, reasons, loads, site, settings)
    warn_of_cap(table, stated, log)
    adequacy: dict[str, Any] = {"sampling": None, "sensor_spacing": None}
    if loads and len(largest := largest_events(found["peak"], flags["excluded"])):
        own = {name: values[largest] for name, values in found.items()}
        adequacy["sampling"] = sampling_adequacy([events[n] for n in largest], own, loads, settings, log)
        adequacy["sensor_spacing"] = spacing_adequacy(largest, sensors, loads, signals, log)
    envelope = envelope_table(events, table, sensors, signals, site.from_swash)
    return Events(
        events, sensors, table, sensor_table(sensors, signals), envelope, units, detection | sources, adequacy
    )


def _peaks_point_down(loads: Loads) -> bool:
    """Of several waves, since one blow or one fault may point either way."""
    firsts = np.arange(0, len(loads.low), loads.grid.bins(loads.scale.period_s))
    down, up = (np.sort(np.nan_to_num(np.fmax.reduceat(each, firsts)))[-3:] for each in (-loads.low, loads.high))
    slowly = loads.quasi_static.min() < -max(ONE_SIDED * loads.quasi_static.max(), WETTED * loads.noise)
    return bool(slowly or (len(down) > 2 and down[0] > max(ONE_SIDED * up[-1], WETTED * loads.noise)))


def _warn_of_load(events: list[Event], loads: Loads, threshold: float, log: Log) -> None:
    if not events:
        log.warn(
            "no_events",
            f"No wave loads were found: nothing rises over the threshold of {threshold:.3g}. If the record "
            "does hold waves, check the channels and the window, or set [analysis] threshold.",
        )
    if _peaks_point_down(loads) and not log.has("reversed_polarity"):
        log.warn(
            "reversed_polarity",
            "The load is mostly negative, or its sharp peaks are, and only positive peaks are events. "
            "If the sign is wrong, give the channels gain = -1.",
        )
