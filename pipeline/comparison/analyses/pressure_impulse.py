"""Each impact's pressure impulse up the wall: beside Cooker and Peregrine's, and as the mass of water that strikes.

The impacting length is l(z) = ∫ p dt / (ρ v(z)) over the rise of the force, and the mass is ρ ∫ l dz (Klammer,
eq. 16–17). The velocity profile is straight between its heights, and held beyond them.
"""

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget, Published, Studied
from flumeloads.pipeline.common.tables import stacked
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, spread
from flumeloads.pipeline.comparison.plans import striking_water
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.events.samples import impulse
from flumeloads.pipeline.loads.events.sensors import front_line
from flumeloads.pipeline.loads.weights import line_weights
from flumeloads.theory import impacting_length
from flumeloads.theory.impacts.pressure_impulse import profile

_FRACTIONS: Budget[int] = 50  # values of μ that are tried, evenly up to 1
COLUMNS = ("spike_impulse_ns_per_m", "max_pressure_impulse_pa_s", "impact_velocity_m_s", "impact_fraction")
SOLITARY_MASS: Published[float] = 3.35  # M / (ρ H_b²): Klammer, Kortenhaus and Oumeraci, eq. 9
_APPROACH_PERIODS: Studied[float] = 0.1  # before the rise, from which on the water's speed counts
_SLOWEST: Studied[float] = 0.05  # of the fastest water: dividing by less would turn a small impulse into a large mass


def pressure_impulses(study: Study) -> Contribution:
    """Each impact's pressure impulses, with the velocity and the struck fraction that fit them best."""
    impacts, envelope, setting = study.impacts(), study.envelope, study.setting
    front = front_line(envelope)
    z_m, rows = envelope["z_m"].to_numpy()[front], np.array(study.measurement.events.sensors.rows, int)[front].tolist()
    if study.loads().rule.source != "pressure_line" or len(np.unique(z_m)) < 3:
        raise Lacking("It needs a wall whose force comes from pressure sensors at three or more heights.")
    water, columns, parts = striking_water(setting, study.events), study.blank(*COLUMNS), []
    names, all_weights = envelope["channel"].to_numpy()[front], line_weights(z_m, -setting.foot_depth_m)
    for row, event in study.each(impacts):
        measured = _impulsive_impulses(study, event, rows)
        if len(np.unique(z_m[known := np.isfinite(measured)])) < 3:
            continue
        height_m = water["water_height_m"][row]
        below = np.clip(1 - (z_m + setting.foot_depth_m) / height_m, 0, 1)
        shares = np.append(np.linspace(1 / _FRACTIONS, 1, _FRACTIONS), water["impact_fraction"][row])
        *shapes, own = setting.density_kg_m3 * height_m * profile(below, shares[:, None])
        best, velocity = _best_fit(np.array(shapes)[:, known], measured[known])
        total = measured[known] @ (all_weights if known.all() else line_weights(z_m[known], -setting.foot_depth_m))[0]
        fraction = shares[best] if np.isfinite(velocity) else np.nan
        for name, value in zip(COLUMNS, (total, measured[known].max(), velocity, fraction), strict=True):
            columns[name][row] = value
        profiles = {
            "measured": measured,
            "predicted": water["velocity_m_s"][row] * own,
            "fitted": velocity * shapes[best],
        }
        place = {"event": np.full(len(z_m), row + 1), "channel": names, "z_m": z_m}
        parts.append(place | {f"{name}_pa_s": values for name, values in profiles.items()})
    if not parts:
        raise Lacking("It needs impacts on three or more working sensors.")
    used = np.isfinite(columns["max_pressure_impulse_pa_s"])
    summary = {
        **{name: spread(values) for name, values in columns.items()},
        "peak_pressure_variation": _variation(study.column("peak_pressure_pa")[used]),
        "pressure_impulse_variation": _variation(columns["max_pressure_impulse_pa_s"][used]),
    }
    table = pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    return Contribution(summary, {"pressure_impulses": table}, columns)


def _impulsive_impulses(study: Study, event: Event, rows: list[int]) -> Floats:
    """Each sensor's ∫p dt through the force's impulsive part, over the straight line between its ends."""
    loads, span = study.loads(), event.span
    after = span.peak + int(np.append(loads.impulsive[span.peak : span.stop - 1], False).argmin())
    start_s, end_s = np.fmax(event.shape.onset.time_s, event.shape.start.time_s), loads.grid.time_s[after]
    if not loads.impulsive[span.peak] or not start_s < end_s:
        return np.full(len(rows), np.nan)
    time_s, pressure = study.measurement.signals.between(rows, start_s - loads.timeline.step_s, end_s)
    chord = (pressure[:, 0] + pressure[:, -1]) / 2 * (time_s[-1] - time_s[0])
    return np.asarray(np.trapezoid(pressure.astype(float), time_s) - chord)


def _best_fit(shapes: Floats, measured: Floats) -> tuple[int, float]:
    """Of the rows of `shapes`, the one that fits best by least squares, and its factor."""
    overlap, norm = shapes @ measured, (shapes**2).sum(axis=1) + 1e-300
    best = int(np.argmax(np.nan_to_num(overlap * np.abs(overlap) / norm)))
    return best, float(overlap[best] / norm[best])


def _variation(values: Floats) -> float:
    return float(values.std(ddof=1) / values.mean()) if len(values) > 2 else np.nan


def impacting_mass(study: Study) -> Contribution:
    """Each impact's mass of water, and the k that follows from it."""
    measurement = study.measurement
    profile, meters = study.options.velocity_profile, measurement.signals.rows("velocity")
    if not profile and not meters:
        raise Lacking("It needs velocities. Add velocity channels with their z_m, or [experiments] velocity_profile.")
    impacts, envelope = study.impacts(wanted=True) & (study.column("chosen_rise_time_s") > 0), study.envelope
    front, density = front_line(envelope), study.setting.density_kg_m3
    z_m, rows = envelope["z_m"].to_numpy()[front], np.array(measurement.events.sensors.rows, int)[front].tolist()
    if len(np.unique(z_m)) < 2:
        raise Lacking("It needs pressure sensors at two or more heights.", wanted=True)
    if not profile and len(meters) > 1 and any(measurement.signals.channels[row].z_m is None for row in meters):
        raise Lacking("It needs the height of each velocity channel. Add its z_m.", wanted=True)
    columns, parts, left_out = study.blank("impacting_mass_kg_per_m", "total_mass_kg_per_m"), [], 0
    for row, event in study.each(impacts):
        velocity = np.interp(z_m, *np.transpose(profile)) if profile else _approach(study, event, meters, z_m)
        impulses = _impulses(study, event, rows)
        moving = velocity > _SLOWEST * max(velocity.max(), 0)
        known = np.isfinite(impulses[0])
        if not moving.any() or len(np.unique(z_m[known])) < 2:
            continue
        left_out += not moving.all()
        lengths = np.zeros_like(impulses)
        lengths[:, moving] = impacting_length(np.fmax(impulses[:, moving], 0), velocity[moving], density)
        lengths[np.isnan(impulses)] = np.nan
        masses = density * lengths[:, known] @ line_weights(z_m[known], measurement.site.foot_z_m)[0]
        columns["impacting_mass_kg_per_m"][row], columns["total_mass_kg_per_m"][row] = masses
        parts.append(
            {
                "event": np.full(len(z_m), row + 1),
                "channel": envelope["channel"].to_numpy()[front],
                "z_m": z_m,
                "velocity_m_s": velocity,
                "pressure_impulse_pa_s": impulses[0],
                "impacting_length_m": np.where(moving, lengths[0], np.nan),
            }
        )
    if not parts:
        raise Lacking("No velocity points towards the wall before an impact. Check its sign (gain = -1).", wanted=True)
    if left_out:
        study.log.warn(
            "analysis_doubtful",
            f"The impacting mass of {left_out} impact(s) leaves out heights where the water hardly moves.",
        )
    mass = columns["impacting_mass_kg_per_m"]
    columns["k_from_velocity"] = mass / (SOLITARY_MASS * density * study.column("breaker_height_m") ** 2)
    if np.isnan(columns["k_from_velocity"]).all():
        study.log.warn(
            "not_analysed", "The impacting mass gives no k without H_b. Add [waves] breaker_height_m, or gauges."
        )
    summary = {"source": "velocity_profile" if profile else "velocity_channels"}
    spreads = {name: spread(values) for name, values in columns.items()}
    return Contribution({**summary, **spreads}, {"impacting_mass": stacked([*map(pd.DataFrame, parts)])}, columns)


def _approach(study: Study, event: Event, meters: list[int], z_m: Floats) -> Floats:
    """Each meter's largest velocity towards the wall just before the peak, brought to the sensors' heights."""
    signals, loads = study.measurement.signals, study.loads()
    start_s = event.rise.start_s - _APPROACH_PERIODS * loads.scale.period_s
    fastest = np.fmax.reduce(signals.between(meters, start_s, event.shape.peak.time_s)[1], axis=1, initial=np.nan)
    heights, known = np.array([signals.channels[row].z_m or 0.0 for row in meters]), np.isfinite(fastest)
    return np.interp(z_m, heights[known], fastest[known]) if known.any() else np.zeros(len(z_m))


def _impulses(study: Study, event: Event, rows: list[int]) -> Floats:
    """Each sensor's ∫ p dt from the start of the force's rise: to its peak, and to the highest run-up."""
    signals = study.measurement.signals
    time_s = signals.timeline.read(event.lead, event.stop)
    pressures = signals.spool.read(rows, event.lead, event.stop).astype(float)
    ends_s = (event.shape.peak.time_s, event.end_time_s)
    return np.array([[impulse(time_s, p, event.rise.start_s, end_s) for p in pressures] for end_s in ends_s])
