"""What a reader must know about each event, and the events that the case excludes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from flumeloads.pipeline.case.corrections import Exclusion
from flumeloads.pipeline.case.schema import Analysis
from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.loads.events.corrections import no_such_event
from flumeloads.pipeline.loads.events.load_types import borderline
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.events.sensors import SensorEvents
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.signals import Signals

FEWEST_SAMPLES_ON_RISE: Studied[int] = 5  # see also the errors against samples in benchmarks/event_accuracy.py
_LOAD_ABOVE: Studied[float] = 0.005  # of the peak force: a smaller load above the top sensor is a film of water
_ZERO_MATTERS: Studied[tuple[float, float]] = (0.05, 0.15)  # shares of the peak and of the rise time

FLAGS = {
    "top_sensor_wet": "load the highest sensor, so the load above it is missing from their force",
    "few_samples_on_rise": f"rise in fewer than {FEWEST_SAMPLES_ON_RISE} samples, so their peak is in doubt",
    "clipped": "reach a sensor's limit, so their peak is a lower bound",
    "clipped_low": "reach a sensor's lower limit, so their trough is too shallow",
    "sensor_missing": "lack a dead sensor",
    "sensor_stuck": "lack a stuck sensor",
    "gap": "have missing samples",
    "spike_removed": "had an electrical spike removed",
    "spike_suspected": "peak in a spike that may be electrical, and stay out of the fit and the comparison",
    "incomplete": "are cut by an end of the record, or show no start of their rise",
    "zero_uncertain": "owe much of their peak's or rise time's interval to an uncertain zero",
    "borderline_type": "change their load type with a quasi-static window 1.5 times longer or shorter",
    "runup_missing": "lack the run-up gauge, so their total impulse ends at the quasi-static maximum",
    "swash_breaking": "break in SWASH, whose jump in pressure as breaking ends looks like an impact but is none",
    "excluded": "are excluded by the case",
    "included": "were added by hand",
    "corrected": "had their start, peak or type set by hand",
}
_WARNED_ELSEWHERE = ("sensor_missing", "spike_removed", "clipped_low")
_ADVICE = {
    "zero_uncertain": 'Longer still water at both ends narrows that, and [analysis] rise_time = "onset" avoids it.',
    "spike_suspected": "If they are water, [[include]] them, or set [conditioning] spikes = false.",
}


def has_flag(events: pd.DataFrame, *flags: str) -> Mask:
    """Whether each event has any of these."""
    return np.array(
        [isinstance(own, str) and bool({*own.split(";")} & {*flags}) for own in events["flags"].tolist()], bool
    )


def exclusion_reasons(events: list[Event], exclusions: Sequence[Exclusion]) -> NDArray[np.object_]:
    """The case's reason for each event that it excludes, None for the others."""
    reasons = np.full(len(events), None, object)
    for exclusion in exclusions:
        time_s = exclusion.time_s
        owners = [n for n, event in enumerate(events) if event.first_time_s <= time_s <= event.last_time_s]
        if not owners:
            raise no_such_event("exclude", time_s, [event.shape.peak.time_s for event in events])
        reasons[owners[0]] = exclusion.reason
    return reasons


def flag_events(
    events: list[Event], sensors: SensorEvents, loads: Loads | None, signals: Signals, settings: Analysis
) -> dict[str, Mask]:
    raised = {flag: np.zeros(len(events), bool) for flag in FLAGS}
    if not events or loads is None:
        return raised
    first_s, last_s, top_s = np.array([(e.first_time_s, e.last_time_s, e.peak_sample_s) for e in events]).T
    used = {None, *(signals.channels[row].name for row in (*loads.rule.rows, *sensors.rows))}
    for mark in signals.marks:
        if mark.channel in used:
            own = slice(last_s.searchsorted(mark.start_s), first_s.searchsorted(mark.end_s, "right"))
            at_the_peak = np.abs(top_s[own] - mark.start_s) < 3 * signals.timeline.step_s
            raised[mark.flag][own] |= at_the_peak | (mark.flag != "spike_suspected")
    peaks, rise_s = np.array([(event.shape.peak.value, event.rise.time_s) for event in events]).T
    spike_share = np.array([e.shape.peak.time_s - e.shape.onset.time_s for e in events]) / rise_s
    samples = np.array([event.rise.samples for event in events]) * np.fmin(spike_share, 1)
    raised["few_samples_on_rise"] = samples < FEWEST_SAMPLES_ON_RISE
    raised["incomplete"] = np.isnan([event.shape.start.time_s + event.end_time_s for event in events])
    on_peak, on_rise_s = np.array([(e.zero_errors.peak, e.zero_errors.rise_time_s) for e in events]).T
    raised["zero_uncertain"] = (on_peak > _ZERO_MATTERS[0] * peaks) | (on_rise_s > _ZERO_MATTERS[1] * rise_s)
    raised["borderline_type"] = borderline([event.span for event in events], peaks, loads, settings)
    by_hand = [event.span.by_hand for event in events]
    raised["included"], raised["corrected"] = np.array([(own.included, own.corrected) for own in by_hand]).T
    typed = np.array([own.load_type is not None for own in by_hand])
    raised["borderline_type"] &= ~typed
    # Whoever includes a load or names its type has taken it for water.
    raised["spike_suspected"] &= ~(typed | raised["included"])
    raised["runup_missing"] = np.array([event.lacks_run_up for event in events])
    if loads.rule.integrates_pressures and loads.rule.open_top:
        raised["top_sensor_wet"] = _top_sensor_wet(sensors, loads, peaks)
    return raised


def warn_of_flags(flags: dict[str, Mask], peaks: Floats, log: Log) -> None:
    for flag, members in flags.items():
        if members.any() and flag not in _WARNED_ELSEWHERE:
            note = f"{members.sum()} of {len(peaks)} events {FLAGS[flag]} (flag {flag})."
            log.warn(flag, f"{note} {_ADVICE.get(flag, '')}".strip())
    if not flags["excluded"].all():
        largest = int(np.where(flags["excluded"], -np.inf, peaks).argmax())
        if doubts := [flag for flag in ("clipped", "spike_suspected") if flags[flag][largest]]:
            log.warn(
                "largest_load_doubtful",
                f"The largest load, event {largest + 1}, is flagged {' and '.join(doubts)}, so it is not the true "
                "maximum. Look at its trace; repeat the test with a wider range, or leave it out with [[exclude]].",
            )


def _top_sensor_wet(sensors: SensorEvents, loads: Loads, peaks: Floats) -> Mask:
    """Whether the highest working sensor's pressure at the peak, fading over one more spacing, would add to it."""
    heights = np.where(np.isfinite(sensors.at_peak_force_pa), sensors.z_m, -np.inf)
    on_top = (heights == heights.max(axis=1, keepdims=True)) & (sensors.at_peak_force_pa > WETTED * sensors.noise)
    top_weight = np.abs(loads.rule.weights(np.ones(len(loads.rule.rows), bool))[0, -1])
    return np.asarray(np.where(on_top, sensors.at_peak_force_pa, 0).max(axis=1) * top_weight > _LOAD_ABOVE * peaks)
