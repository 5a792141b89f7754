"""`events.csv` and `sensor_events.csv`."""

from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from flumeloads.pipeline.case.schema import Analysis
from flumeloads.pipeline.common.arrays import Columns, Floats, Mask, known_max, reduced
from flumeloads.pipeline.loads.events.finding import LEAST_CREST
from flumeloads.pipeline.loads.events.flags import load_types
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.events.sensors import SensorEvents
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.loads.rule import PER_METRE
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.theory import GRAVITY
from flumeloads.theory.impacts.klammer import MOMENTUM_CONSTANT


def event_table(
    events: list[Event],
    found: Columns,
    sensors: SensorEvents,
    waves: pd.DataFrame,
    flags: dict[str, Mask],
    reasons: NDArray[np.object_],
    loads: Loads | None,
    site: Site,
    limits: Analysis,
) -> pd.DataFrame:
    """A row for each event, from its measures in `found`. k, k_rFh and k_dFh are Klammer's eq. 10, 18 and 19."""

    def force(values: Floats) -> Floats:
        return values if loads and loads.has_force else np.full(len(events), np.nan)

    units = loads.rule.units if loads else PER_METRE

    peak, peak_s, slow, end_s = found["peak"], found["peak_s"], found["slow_peak"], found["end_s"]
    rise_s, rise, total, start_s = found["rise_s"], found["impulse"], found["total_impulse"], found["zero_crossing_s"]
    rise_low = np.maximum(found["impulse_low"], np.where(rise < 0, -np.inf, 0))
    given_types = np.array([event.span.by_hand.load_type for event in events], object)
    types = np.where(given_types.astype(bool), given_types, load_types(peak, slow, limits))
    k_rfh, fall_s = 2 * rise / (peak * rise_s), end_s - peak_s
    k_dfh = 2 * (total - rise) / (peak * np.where(fall_s > rise_s / found["samples"], fall_s, np.nan))
    pile, depth_m = site.structure.kind == "pile", waves["breaker_depth_m"]
    # Klammer's numbers are for a wall's force per metre.
    mass_scale = site.density_kg_m3 * waves["breaker_height_m"] ** 2 if units.per_metre and not pile else np.nan
    raised = np.transpose(list(flags.values())).tolist()
    unbounded = np.where(flags["clipped"], np.nan, 1.0)
    columns = {
        "event": np.arange(1, len(events) + 1),
        "load_type": types,
        "start_time_s": start_s,
        "peak_time_s": peak_s,
        "end_time_s": end_s,
        f"peak_force_{units.force}": force(peak),
        f"quasi_static_force_{units.force}": force(slow),
        f"peak_moment_{units.moment}": found["peak_moment"],
        "rise_time_s": peak_s - start_s,
        "onset_rise_time_s": peak_s - found["onset_s"],
        "half_peak_rise_time_s": peak_s - found["half_peak_s"],
        "triangle_rise_time_s": k_rfh * rise_s,
        "triangle_duration_s": 2 * total / peak,
        f"rise_impulse_{units.impulse}": force(rise),
        f"total_impulse_{units.impulse}": force(total),
        "impulse_ratio": rise / np.where(total > 0, total, np.nan),
        "k": force(rise) / (MOMENTUM_CONSTANT * mass_scale * np.sqrt(GRAVITY * depth_m)),
        "k_rfh": k_rfh,
        "k_dfh": k_dfh,
        **{name: waves[name] for name in ("wave_height_m", "wave_period_s", "breaker_height_m")},
        "relative_force": force(peak) / (GRAVITY * mass_scale),
        "relative_rise_time": rise_s / np.sqrt(depth_m / GRAVITY),
        "flags": np.array([";".join(compress(flags, row)) or None for row in raised], object),
        "crest_m": waves["crest_m"],
        "breaker_depth_m": depth_m,
        "peak_pressure_pa": known_max(sensors.peak_pa, axis=1),
        "impulsive": (types == "impact") | (pile & ~given_types.astype(bool) & _slammed(sensors, limits.impact_limit)),
        f"spike_force_{units.force}": force(np.maximum(peak - found["slow_at_peak"], 0)),
        "chosen_rise_time_s": rise_s,
        "samples_on_rise": found["samples"],
        f"peak_force_low_{units.force}": force(found["peak_low"]),
        f"peak_force_high_{units.force}": force(found["peak_high"]) * unbounded,
        "rise_time_low_s": np.maximum(found["rise_s_low"], 0) * unbounded,
        "rise_time_high_s": found["rise_s_high"] * unbounded,
        f"rise_impulse_low_{units.impulse}": force(rise_low) * unbounded,
        f"rise_impulse_high_{units.impulse}": force(found["impulse_high"]) * unbounded,
        "excluded": flags["excluded"],
        "exclusion_reason": reasons,
        f"whole_impulse_{units.impulse}": force(found["whole_impulse"]),
        "load_duration_s": found["duration_s"],
        f"trough_force_{units.force}": force(_troughs(events, loads, flags["clipped_low"])),
        "force_top_m": _force_top(sensors, loads),
        "correction_reason": np.array(
            ["; ".join(dict.fromkeys(event.span.by_hand.reasons)) or None for event in events], object
        ),
    }
    return pd.DataFrame(columns)


def _troughs(events: list[Event], loads: Loads | None, clipped: Mask) -> Floats:
    """The lowest quasi-static force in the trough before each crest. A wave out of rest, or a bore, has none."""
    if not events or loads is None:
        return np.empty(0)
    peaks = np.array([event.span.peak for event in events])
    firsts = np.maximum(np.append(0, peaks[:-1]), peaks - loads.grid.bins(loads.scale.period_s))
    troughs = reduced(np.minimum, loads.quasi_static, firsts, peaks)
    whole = (troughs < loads.quasi_static[firsts]) & np.isfinite(reduced(np.add, loads.mean, firsts, peaks))
    least = np.maximum(LEAST_CREST * np.array([event.quasi_static_peak for event in events]), WETTED * loads.noise)
    return np.where(whole & (-troughs > least) & ~clipped, troughs, np.nan)


def _force_top(sensors: SensorEvents, loads: Loads | None) -> Floats:
    """The highest sensor that gave each peak force. NaN where the force covers the whole structure."""
    if loads is None or not loads.rule.integrates_pressures:
        return np.full(len(sensors.peak_pa), np.nan)
    places = [sensors.rows.index(row) for row in loads.rule.rows]
    used = np.isfinite(sensors.at_peak_force_pa[:, places]) & (loads.rule.weights(np.ones(len(places), bool))[0] != 0)
    return np.asarray(known_max(np.where(used, sensors.z_m[places], np.nan), axis=1))


def _slammed(sensors: SensorEvents, impact_limit: float) -> Mask:
    """On a pile a slam is local: one sensor can pass the impact limit while the whole load stays under it."""
    slow = np.fmax.reduce(sensors.quasi_static_pa, axis=1, initial=0.0, keepdims=True)
    slammed: Mask = np.any(sensors.peak_pa > impact_limit * slow + WETTED * sensors.noise, axis=1)
    return slammed


def sensor_table(sensors: SensorEvents, signals: Signals) -> pd.DataFrame:
    """A row for each event and sensor."""
    count, channels = len(sensors.peak_pa), [signals.channels[row] for row in sensors.rows]
    columns = {
        "event": np.repeat(np.arange(1, count + 1), len(channels)),
        "channel": np.tile(np.array([channel.name for channel in channels], object), count),
        "z_m": np.tile(np.array([channel.z_m for channel in channels], float), count),
        "peak_pressure_pa": sensors.peak_pa.ravel(),
        "peak_time_s": sensors.peak_time_s.ravel(),
        "rise_time_s": sensors.rise_time_s.ravel(),
        "rise_impulse_pa_s": sensors.rise_impulse_pa_s.ravel(),
        "pressure_at_peak_force_pa": sensors.at_peak_force_pa.ravel(),
        "quasi_static_pressure_pa": sensors.quasi_static_pa.ravel(),
    }
    return pd.DataFrame(columns)
