"""Each event's load type and flags, and the events that the case excludes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from flumeloads.pipeline.case.corrections import Exclusion
from flumeloads.pipeline.case.schema import Analysis
from flumeloads.pipeline.common.arrays import Columns, Floats, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Defined, Studied
from flumeloads.pipeline.loads.events.corrections import no_such_event
from flumeloads.pipeline.loads.events.finding import Span, quasi_static_peak
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.events.sensors import SensorEvents
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.signals import Signals

LOAD_TYPES = ("pulsating", "slightly_breaking", "impact")
_OTHER_WINDOW: Defined[float] = 1.5  # times longer and shorter: a reasonable change of the quasi-static window
FEWEST_SAMPLES_ON_RISE: Studied[int] = 5  # see also the errors against samples in benchmarks/event_accuracy.py
_LOAD_ABOVE: Studied[float] = 0.005  # of the peak force: a smaller load above the top sensor is a film of water
_ZERO_MATTERS: Studied[tuple[float, float]] = (0.05, 0.15)  # shares of the peak and of the rise time

FLAGS = {
    "top_sensor_wet": "load the highest sensor, so the load above it is missing from their force",
    "few_samples_on_rise": f"have a sharp rise of under {FEWEST_SAMPLES_ON_RISE} samples, so their peak is uncertain",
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


def load_types(peaks: Floats, quasi_static_peaks: Floats, limits: Analysis) -> NDArray[np.object_]:
    """The class of each load, by its peak over its quasi-static maximum."""
    over = [peaks > limit * quasi_static_peaks for limit in (limits.pulsating_limit, limits.impact_limit)]
    return np.take(np.array(LOAD_TYPES, object), np.add(*over, dtype=int))


def _borderline(spans: list[Span], peaks: Floats, loads: Loads, limits: Analysis) -> Mask:
    """Whether a longer or a shorter window gives another class."""
    own = load_types(peaks, np.array([span.quasi_static_peak for span in spans]), limits)
    changed = np.zeros(len(spans), bool)
    for factor in (_OTHER_WINDOW, 1 / _OTHER_WINDOW):
        other = loads.with_window(round(factor * loads.quasi_static_bins))
        slow = np.array([quasi_static_peak(other, span.first, span.last, span.peak) for span in spans])
        changed |= load_types(peaks, slow, limits) != own
    return changed


def has_flag(events: pd.DataFrame, *flags: str) -> Mask:
    """Whether each event has any of these."""
    places, kinds = pd.factorize(events["flags"])
    # The place of an event without flags is −1.
    return np.array([*(not {*flags}.isdisjoint(own.split(";")) for own in kinds), False])[places]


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
    events: list[Event],
    found: Columns,
    sensors: SensorEvents,
    loads: Loads | None,
    signals: Signals,
    settings: Analysis,
) -> dict[str, Mask]:
    """For each of `FLAGS`, the events that have it. `found` holds their measures."""
    raised = {flag: np.zeros(len(events), bool) for flag in FLAGS}
    if not events or loads is None:
        return raised
    first_s, last_s, top_s, peaks = found["first_s"], found["last_s"], found["peak_sample_s"], found["peak"]
    used = {None, *(signals.channels[row].name for row in (*loads.rule.rows, *sensors.rows))}
    for mark in signals.marks:
        if mark.channel in used:
            own = slice(last_s.searchsorted(mark.start_s), first_s.searchsorted(mark.end_s, "right"))
            at_the_peak = np.abs(top_s[own] - mark.start_s) < 3 * signals.timeline.step_s
            raised[mark.flag][own] |= at_the_peak | (mark.flag != "spike_suspected")
    impulsive_share = np.fmin((found["peak_s"] - found["onset_s"]) / found["rise_s"], 1)
    raised["few_samples_on_rise"] = found["samples"] * impulsive_share < FEWEST_SAMPLES_ON_RISE
    raised["incomplete"] = np.isnan(found["zero_crossing_s"] + found["end_s"])
    on_peak, on_rise = found["zero_error"] / peaks, found["zero_error_s"] / found["rise_s"]
    raised["zero_uncertain"] = (on_peak > _ZERO_MATTERS[0]) | (on_rise > _ZERO_MATTERS[1])
    raised["borderline_type"] = _borderline([event.span for event in events], peaks, loads, settings)
    by_hand = [event.span.by_hand for event in events]
    raised["included"], raised["corrected"] = np.array([(own.included, own.corrected) for own in by_hand]).T
    typed = np.array([own.load_type is not None for own in by_hand])
    raised["borderline_type"] &= ~typed
    # Whoever includes a load or names its type has taken it for water.
    raised["spike_suspected"] &= ~(typed | raised["included"])
    raised["runup_missing"] = found["lacks_run_up"]
    if loads.rule.integrates_pressures and loads.rule.open_top:
        raised["top_sensor_wet"] = _top_sensor_wet(sensors, loads, peaks)
    return raised


def warn_of_flags(flags: dict[str, Mask], peaks: Floats, log: Log) -> None:
    """A finding for each flag that is raised, and a serious one if the largest load may be false."""
    for flag, members in flags.items():
        if members.any() and flag not in _WARNED_ELSEWHERE:
            note = f"{members.sum()} of {len(peaks)} events {FLAGS[flag]} (flag {flag})."
            log.warn(flag, f"{note} {_ADVICE.get(flag, '')}".strip())
    if not flags["excluded"].all():
        largest = int(np.where(flags["excluded"], -np.inf, peaks).argmax())
        if reasons := [flag for flag in ("clipped", "spike_suspected") if flags[flag][largest]]:
            log.warn(
                "largest_load_doubtful",
                f"The largest load, event {largest + 1}, is flagged {' and '.join(reasons)}, so it is not the true "
                "maximum. Look at its trace; repeat the test with a wider range, or leave it out with [[exclude]].",
            )


def _top_sensor_wet(sensors: SensorEvents, loads: Loads, peaks: Floats) -> Mask:
    """Whether the highest working sensor's pressure at the peak, fading over one more spacing, would add to it."""
    heights = np.where(np.isfinite(sensors.at_peak_force_pa), sensors.z_m, -np.inf)
    on_top = (heights == heights.max(axis=1, keepdims=True)) & (sensors.at_peak_force_pa > WETTED * sensors.noise)
    top_weight = np.abs(loads.rule.weights(np.ones(len(loads.rule.rows), bool))[0, -1])
    return np.asarray(np.where(on_top, sensors.at_peak_force_pa, 0).max(axis=1) * top_weight > _LOAD_ABOVE * peaks)
