"""The uplift under the base in each event, with its own rise and its lag behind the horizontal force."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, reduced
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, largest, spread
from flumeloads.pipeline.loads.events.measuring import Event, batches
from flumeloads.pipeline.loads.events.rise import Guides, locate_peaks, measure_rises
from flumeloads.pipeline.loads.events.samples import impulses
from flumeloads.pipeline.loads.history import LEAST_NOISE
from flumeloads.pipeline.loads.rule import section_reader
from flumeloads.pipeline.loads.weights import FORCE_Z, MOMENT_Z
from flumeloads.pipeline.signals.faces import DIGITS, undersides
from flumeloads.pipeline.signals.noise import WETTED, noise_level
from flumeloads.pipeline.signals.quasi_static import quasi_static
from flumeloads.pipeline.signals.spool import Reader

COLUMNS = (
    "uplift_force_n_per_m",
    "uplift_moment_nm_per_m",
    "uplift_at_peak_force_n_per_m",
    "uplift_rise_time_s",
    "uplift_rise_impulse_ns_per_m",
    "uplift_total_impulse_ns_per_m",
    "uplift_lag_s",
    "uplift_moment_lag_s",
)


def uplift_loads(study: Study) -> Contribution:
    """Each event's uplift, and its timing against the horizontal force."""
    signals = study.measurement.signals
    section = study.measurement.loads.rule.section if study.measurement.loads else None
    if not signals.rows("uplift") and not (section and undersides(section.faces)):
        raise Lacking('It needs sensors under the base. Add channels of kind "uplift", each with its x_m.')
    loads = study.loads(wanted=True)
    if loads.rule.direction == "vertical":
        raise Lacking("The events are those of the vertical force, so their own columns describe it.")
    read, width_m = uplift_reader(study)
    noise = noise_level(read, signals.start, signals.stop, loads.scale.load_period_s / signals.timeline.step_s)
    slow = quasi_static(loads.grid.mean(read)[0].astype(float), loads.quasi_static_bins)
    columns = study.blank(*COLUMNS)
    each = list(study.each(study.kept))
    for first, last in batches([(event.lead, event.stop) for _, event in each], signals.workspace.block_samples):
        rows, events = zip(*each[first:last], strict=True)
        for name, values in zip(COLUMNS, _measure(study, events, read, noise, slow), strict=True):
            columns[name][list(rows)] = values
    if (worst := largest(columns["uplift_force_n_per_m"], study.kept)) is None:
        raise Lacking("The uplift sensors show no load above their noise. Check their unit and sign.", wanted=True)
    summary = {
        "base_width_m": width_m,
        "event": worst + 1,
        **{name: spread(values) for name, values in columns.items()},
    }
    return Contribution(summary, {"uplift_history": _history(study, read, worst)}, columns)


def uplift_reader(study: Study) -> tuple[Reader, float]:
    """Of the uplift and its moment about the heel; and the width of the base."""
    signals, section = study.measurement.signals, study.loads(wanted=True).rule.section
    if section is None or not undersides(section.faces):
        raise Lacking(
            f"Its sensors must lie under the base, which starts at [structure] x_m = {study.measurement.site.x_m:g} "
            "and is base_width_m wide. Correct those or the sensors' x_m.",
            wanted=True,
        )
    points = sorted(point for face in undersides(section.faces) for point in face.points_m)
    toe_m, heel_m = (points[0], points[-1])[:: study.measurement.site.direction]
    base = replace(section.of(undersides(section.faces)), pivot_m=heel_m)
    return section_reader(base, signals, FORCE_Z, MOMENT_Z), round(abs(heel_m[0] - toe_m[0]), DIGITS)


def _measure(study: Study, events: Sequence[Event], read: Reader, noise: Floats, slow: Floats) -> Floats:
    """`COLUMNS` × events; NaN where the uplift has a gap or stays within its noise."""
    first, last = events[0].lead, events[-1].stop
    time_s, history = study.measurement.signals.timeline.read(first, last), read(first, last).astype(float)
    places = np.array([(event.lead, event.start, event.stop) for event in events]) - first
    measures = np.full((len(COLUMNS), len(events)), np.nan)
    shown = [np.isfinite(history[:, a:c]).all() and history[0, b:c].max() > WETTED * noise[0] for a, b, c in places]
    if not any(shown):
        return measures
    events, (lead, start, stop), history = [*compress(events, shown)], places[shown].T, np.nan_to_num(history)
    slow_peak = np.array([slow[event.span.start : event.span.stop].max() for event in events])

    def guides(load: Floats, noise: float) -> Guides:
        top, unset = start + [load[a:b].argmax() for a, b in zip(start, stop, strict=True)], slow_peak * np.nan
        floor = reduced(np.minimum, load, lead, top) + WETTED / 2 * noise
        breaks, noises = load[top] > study.analysis.pulsating_limit * slow_peak, np.fmax(noise, LEAST_NOISE * load[top])
        return Guides(lead, start, top, stop, floor, slow_peak, breaks, noises, 0 * noises, unset, unset)

    force, moment = history
    rises = measure_rises(time_s, force, guides(force, noise[0]), study.analysis.rise_time)
    turning, turning_s = locate_peaks(time_s, moment, guides(moment, noise[1]))
    horizontal_s, end_s = np.array([(event.shape.peak.time_s, event.end_time_s) for event in events]).T
    measures[:, shown] = [
        rises.peak.value,
        turning.value,
        np.interp(horizontal_s, time_s, force),
        rises.time_s.value,
        rises.impulse.value,
        rises.impulse.value + impulses(time_s, force, rises.peak_s, np.maximum(end_s, rises.peak_s)),
        rises.peak_s - horizontal_s,
        turning_s.value - horizontal_s,
    ]
    return measures


def _history(study: Study, read: Reader, row: int) -> pd.DataFrame:
    event, loads = study.measurement.events.each[row], study.loads()
    time_s, horizontal, _ = loads.read(event.start, event.stop)
    force, moment = read(event.start, event.stop).astype(float)
    columns = {"time_s": time_s, f"force_{study.measurement.units.force}": horizontal if loads.has_force else np.nan}
    return pd.DataFrame(columns | {"uplift_force_n_per_m": force, "uplift_moment_nm_per_m": moment})
