"""A wall's impacts beside Klammer, Kortenhaus and Oumeraci's.

That is their pressure over the wall (eq. 25–27), their duration against their rise time (eq. 23), and their k and
impulse ratio (Table 1).
"""

from math import isnan, nan

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Budget, Published, Studied
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, largest, spread
from flumeloads.pipeline.comparison.plans import RELATIVE_DIAGRAM_TOP
from flumeloads.pipeline.loads.events.sensors import front_line
from flumeloads.pipeline.waves.crossings import NEGLIGIBLE
from flumeloads.theory import klammer, triangle_duration
from flumeloads.theory.impacts.breaker_types import TABLE_1

BED_PRESSURE_RATIO: Published[float] = 0.45  # Klammer, Kortenhaus and Oumeraci, eq. 26
_STEPS_EACH_SIDE: Budget[int] = 15  # of the peak, in impact_steps.csv
_AT_THE_BED: Studied[float] = 0.25  # of the wall's height: a lowest sensor higher up gives no bed pressure


def impact_distribution(study: Study) -> Contribution:
    """The shape of each impact's pressure diagram, and one impact's diagrams step by step."""
    wanted = study.options.impact_time_s is not None
    impacts, envelope = study.impacts(wanted=wanted), study.envelope
    front, sensors = front_line(envelope), study.measurement.events.sensors
    z_m = envelope["z_m"].to_numpy()[front]
    if study.setting.whole_body or len(np.unique(z_m)) < 3:
        raise Lacking("It needs pressure sensors at three or more heights of a wall.", wanted=wanted)
    heights, noise = z_m.tolist(), sensors.noise[front].tolist()
    found = np.full((3, len(impacts)), np.nan)
    found[:, impacts] = np.transpose(
        [_measures(heights, profile, noise) for profile in sensors.at_peak_force_pa[impacts][:, front].tolist()]
    )
    foot_z_m = study.measurement.site.foot_z_m
    if z_m[0] - foot_z_m > _AT_THE_BED * max(-foot_z_m, np.ptp(z_m)):
        found[0] = np.nan
    columns = {
        "bed_pressure_ratio": found[0],
        "max_pressure_z_m": found[1],
        "diagram_top_m": found[2],
        "relative_diagram_top": found[2] / study.column("breaker_height_m"),
    }
    row = _shown(study, impacts)
    summary = {
        "event": row + 1,
        **{name: spread(columns[name]) for name in ("bed_pressure_ratio", "relative_diagram_top", "max_pressure_z_m")},
        "published_bed_pressure_ratio": BED_PRESSURE_RATIO,
        "published_relative_diagram_top": RELATIVE_DIAGRAM_TOP,
    }
    return Contribution(summary, {"impact_steps": _steps(study, row, front)}, columns)


def _measures(heights: list[float], profile: list[float], noise: list[float]) -> tuple[float, float, float]:
    """p_b / p_max, the height of p_max, and η*, from one impact's pressures at its peak force."""
    known = [place for place, pressure in enumerate(profile) if not isnan(pressure)]
    z, p = [heights[place] for place in known], [profile[place] for place in known]
    if len(known) < 3 or (highest := max(p)) <= 0:
        return nan, nan, nan
    peak = p.index(highest)
    wet = peak
    while wet + 1 < len(p) and p[wet + 1] > max(NEGLIGIBLE * highest, 3 * noise[known[wet + 1]]):
        wet += 1
    # The two highest wet sensors point to where the pressure ends. A dry one above them bounds it.
    falls = wet > peak and p[wet - 1] > p[wet] and z[wet] > z[wet - 1]
    top = z[wet] + p[wet] * (z[wet] - z[wet - 1]) / (p[wet - 1] - p[wet]) if falls else nan
    if wet + 1 < len(z):
        top = min(top, z[wet + 1]) if falls else (z[wet] + z[wet + 1]) / 2
    elif top > 2 * z[wet] - z[wet - 1]:
        top = nan
    return profile[0] / highest, z[peak], top


def _shown(study: Study, impacts: Mask) -> int:
    if (time_s := study.options.impact_time_s) is not None:
        for row, event in study.each(study.kept):
            if event.first_time_s <= time_s <= event.last_time_s:
                return row
        study.log.warn(
            "setting_ignored",
            f"[experiments] impact_time_s = {time_s:g} falls in no kept event: the largest impact is shown.",
        )
    return largest(study.column("peak_force_n_per_m"), impacts) or 0


def _steps(study: Study, row: int, front: Mask) -> pd.DataFrame:
    """From the start of the impulsive part to as long after its peak, as in the paper's figure 10."""
    measurement, events, loads = study.measurement, study.events, study.loads()
    event, envelope = measurement.events.each[row], study.envelope
    rise_s = np.fmin(events["onset_rise_time_s"][row], events["rise_time_s"][row])
    stride = max(1, int(np.ceil(np.nan_to_num(rise_s) / loads.timeline.step_s / _STEPS_EACH_SIDE)))
    time_s, force, _ = loads.read(event.lead, event.stop)
    steps = np.arange(-_STEPS_EACH_SIDE, _STEPS_EACH_SIDE + 1)
    own, moved = event.start - event.lead, event.span.by_hand.peak_time_s is not None
    peak = np.searchsorted(time_s, event.peak_sample_s) if moved else own + np.nanargmax(force[own:])
    samples = peak + stride * steps
    inside = (samples >= 0) & (samples < len(time_s))
    steps, samples, z_m = steps[inside], samples[inside], envelope["z_m"].to_numpy()[front]
    rows = np.array(measurement.events.sensors.rows)[front].tolist()
    pressure = measurement.signals.spool.read(rows, event.lead, event.stop)[:, samples].astype(float)
    per_force = np.full(len(z_m), np.nan)
    if events["breaker_height_m"][row] > 0 and events["breaker_depth_m"][row] > 0:
        # The diagram's shape does not depend on the rise time.
        theory = klammer(events["breaker_height_m"][row], study.setting.foot_depth_m, 1.0)
        per_force = np.asarray(theory.diagram().at(z_m) / theory.force_n_per_m)
    columns = {
        "step": np.repeat(steps, len(z_m)),
        "time_s": np.repeat(time_s[samples], len(z_m)),
        "force_n_per_m": np.repeat(force[samples], len(z_m)),
        "channel": np.tile(envelope["channel"][front], len(steps)),
        "z_m": np.tile(z_m, len(steps)),
        "pressure_pa": pressure.T.ravel(),
        "simplified_pa": np.outer(force[samples], per_force).ravel(),
    }
    return pd.DataFrame(columns)


def scaled_duration(rise_time_s: Floats, large_flume_scale: float) -> Floats:
    """Eq. 23, brought from the large flume to a test that is so many times smaller."""
    return np.asarray(triangle_duration(rise_time_s * np.sqrt(large_flume_scale)) / np.sqrt(large_flume_scale))


def impact_duration(study: Study) -> Contribution:
    """The duration of each impact's equivalent triangle, beside eq. 23."""
    rise_s, duration_s = study.column("triangle_rise_time_s"), study.column("triangle_duration_s")
    timed = study.impacts() & (rise_s > 0) & (duration_s > 0)
    if study.setting.whole_body or not timed.any():
        raise Lacking("It needs impacts on a wall whose rise and end lie within the record.")
    scale = study.options.large_flume_scale
    columns = study.blank("predicted_duration_s")
    columns["predicted_duration_s"][timed] = scaled_duration(rise_s[timed], scale)
    note = "Klammer's eq. 23 is in seconds at the scale of the large flume (GWK). " + (
        f"It was brought to this test by Froude, at 1:{scale:g}."
        if scale != 1
        else "It was applied as it stands; [experiments] large_flume_scale brings it to a smaller test."
    )
    summary = {
        "duration_ratio": spread(duration_s / columns["predicted_duration_s"]),
        "large_flume_scale": scale,
        "note": note,
    }
    return Contribution(summary, event_columns=columns)


def breaker_types(study: Study) -> Contribution:
    """The impacts' k and impulse ratio, beside Table 1."""
    impacts = study.impacts()
    if study.setting.whole_body or not study.loads().has_force:
        raise Lacking("It needs the force per metre on a wall.")
    found = {name: spread(study.column(name)[impacts]) for name in ("k", "impulse_ratio")}
    table = pd.DataFrame({"breaker_type": list(TABLE_1), "stated": [n == study.setting.breaker_type for n in TABLE_1]})
    for name, figures in found.items():
        table[f"published_{name}"] = [published[name] for published in TABLE_1.values()]
        table[f"measured_{name}"] = figures["median"] if figures else np.nan
        table[f"{name}_over_published"] = table[f"measured_{name}"] / table[f"published_{name}"]
    summary = {"impacts": int(impacts.sum()), "stated": study.setting.breaker_type, **found}
    return Contribution(summary, {"breaker_types": table})
