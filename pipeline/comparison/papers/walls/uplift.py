"""The uplift under the base in each event, with its own rise and its lag behind the horizontal force."""

from dataclasses import replace

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.comparison.papers.study import Contribution, Lacking, Study, largest, spread
from flumeloads.pipeline.loads.events.impulses import impulse
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.events.peak import locate_peak
from flumeloads.pipeline.loads.events.rise import measure_rise, measure_shape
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
    for row, event in study.each(study.kept):
        history = read(event.lead, event.stop).astype(float)
        if np.isfinite(history).all() and history[0, event.start - event.lead :].max() > WETTED * noise[0]:
            measures = _measure(study, event, history, noise, float(slow[event.span.start : event.span.stop].max()))
            for name, value in zip(COLUMNS, measures, strict=True):
                columns[name][row] = value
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


def _measure(study: Study, event: Event, history: Floats, noise: Floats, slow_peak: float) -> list[float]:
    time_s, own = study.measurement.signals.timeline.read(event.lead, event.stop), event.start - event.lead
    (force, moment), tops = history, own + history[:, own:].argmax(axis=1)
    force_noise, moment_noise = np.maximum(noise, LEAST_NOISE * history.max(axis=1)).tolist()
    rest = max(0.0, float(force[: tops[0] + 1].min()))
    shape = measure_shape(
        time_s,
        force,
        int(tops[0]),
        rest,
        slow_peak if force[tops[0]] > study.analysis.pulsating_limit * slow_peak else None,
        force_noise,
    )
    start = shape.rise_start(study.analysis.rise_time)
    rise = measure_rise(time_s, force, start, shape.peak, force_noise)
    turning = locate_peak(time_s, moment, int(tops[1]), moment_noise)
    horizontal_s = event.shape.peak.time_s
    return [
        shape.peak.value,
        turning.value,
        float(np.interp(horizontal_s, time_s, force)),
        rise.time_s,
        rise.impulse,
        impulse(time_s, force, start.time_s, float(np.maximum(event.end_time_s, shape.peak.time_s))),
        shape.peak.time_s - horizontal_s,
        turning.time_s - horizontal_s,
    ]


def _history(study: Study, read: Reader, row: int) -> pd.DataFrame:
    event, loads = study.measurement.events.each[row], study.loads()
    time_s, horizontal, _ = loads.read(event.start, event.stop)
    force, moment = read(event.start, event.stop).astype(float)
    columns = {"time_s": time_s, f"force_{study.measurement.units.force}": horizontal if loads.has_force else np.nan}
    return pd.DataFrame(columns | {"uplift_force_n_per_m": force, "uplift_moment_nm_per_m": moment})
