"""Each sensor's pressures in each event, and their envelope over all events."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.schema import PULSATING_LIMIT
from flumeloads.pipeline.common.arrays import Floats, Indices, Mask, known_max, reduced
from flumeloads.pipeline.loads.events.measuring import Event, batches
from flumeloads.pipeline.loads.events.rise import locate_starts
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.loads.weights import facing_the_waves
from flumeloads.pipeline.signals.noise import WETTED, noise_level
from flumeloads.pipeline.signals.quasi_static import find_impulsive, quasi_static, without_ripple
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.timeline import Grid


@dataclass(frozen=True)
class SensorEvents:
    """`rows` are the sensors' rows in the signals, lowest first. From `peak_pa` on, arrays are events × sensors."""

    rows: list[int]
    z_m: Floats
    noise: Floats
    peak_pa: Floats
    peak_time_s: Floats
    rise_time_s: Floats
    rise_impulse_pa_s: Floats
    at_peak_force_pa: Floats
    quasi_static_pa: Floats


def measure_sensors(events: list[Event], loads: Loads | None, signals: Signals) -> SensorEvents:
    """Each pressure sensor's peak, rise and quasi-static maximum in each event."""
    from_uplift = loads and loads.rule.integrates_pressures and loads.rule.direction == "vertical"
    rows = signals.rows("pressure", "uplift") if from_uplift else signals.rows("pressure")
    z_m = np.array([signals.channels[row].z_m or 0.0 for row in rows])
    measures = np.full((6, len(events), len(rows)), np.nan)
    if not rows or not events or loads is None:
        return SensorEvents(rows, z_m, np.zeros(len(rows)), *measures)
    read, workspace = signals.reader(rows), signals.workspace
    noise = noise_level(read, signals.start, signals.stop, loads.scale.period_s / signals.timeline.step_s)
    ranges = np.array([(event.lead, event.start, event.stop) for event in events])
    force_peaks_s = np.array([event.peak_sample_s for event in events])

    def measure(first: int, last: int) -> None:
        start, stop = int(ranges[first, 0]), int(ranges[last - 1, 2])
        time_s, pressure = signals.timeline.read(start, stop), read(start, stop)
        measures[:4, first:last] = _peaks_and_rises(time_s, pressure, ranges[first:last] - start, noise)
        measures[4, first:last] = pressure[:, time_s.searchsorted(force_peaks_s[first:last])].T

    workspace.map(measure, batches(ranges[:, ::2].tolist(), workspace.block_samples))
    measures[5] = _quasi_static_peaks(events, loads, signals, rows, measures[0] > WETTED * noise)
    if len(rows) == 1 and not loads.has_force:
        own_measures = [(e.shape.peak.value, e.shape.peak.time_s, e.rise.time_s, e.rise.impulse) for e in events]
        measures[:4, :, 0] = np.transpose(own_measures)
    return SensorEvents(rows, z_m, noise, *measures)


def _peaks_and_rises(time_s: Floats, pressure: Floats, ranges: Indices, noise: Floats) -> list[Floats]:
    """Peak, its time, rise time and impulse, as events × sensors. `ranges` has each event's lead, start and stop.

    The peak is the highest sample, and the rise's start is fitted as the force's is.
    """
    length, samples = len(time_s), pressure.ravel()
    known = np.fmax(pressure, -np.inf) if np.isnan(samples.min()) else pressure
    top = np.array([start + known[:, start:stop].argmax(axis=1) for _, start, stop in ranges.tolist()])
    peak = pressure[np.arange(len(pressure)), top]
    start_s, impulse = np.full((2, *top.shape), np.nan)
    wetted = peak > WETTED * noise
    # From here on there is one entry for each loaded sensor of each event, by its place among all the samples.
    sensor, event = np.nonzero(wetted.T)
    lead, last = sensor * length + ranges[event, 0], sensor * length + top[event, sensor]
    floor = reduced(np.minimum, samples, lead, last) + WETTED / 2 * noise[sensor]
    from_s = locate_starts(time_s, samples, lead, last, floor, noise[sensor], samples[last]).value
    first = np.minimum(sensor * length + time_s.searchsorted(from_s), last)
    strips = np.append(samples[1:], samples[-1])
    strips += samples
    strips.reshape(pressure.shape)[:] *= np.diff(time_s, append=time_s[-1]).astype(np.float32)
    first_strip = (time_s[first % length] - from_s) * (np.maximum(floor, 0) + samples[first])
    start_s[event, sensor] = from_s
    impulse[event, sensor] = (first_strip + np.where(first < last, reduced(np.add, strips, first, last), 0)) / 2
    peak_time_s = np.where(wetted, time_s[top], np.nan)
    return [peak, peak_time_s, peak_time_s - start_s, impulse]


def _quasi_static_peaks(events: list[Event], loads: Loads, signals: Signals, rows: list[int], loaded: Mask) -> Floats:
    """As events × sensors, like `loaded`.

    An impulsive part of the force is one on every sensor, however blunt it has become there. The search for a sensor's
    own is the costly step, so it is made only in the events where what is left would not pass as pulsating.
    """
    result, window = np.empty(loaded.shape), loads.quasi_static_bins
    bounds = np.array([(event.span.start, event.span.stop) for event in events]).ravel()
    lengths = np.diff(bounds, prepend=0, append=len(loads.mean))

    def peaks(values: Floats) -> Floats:
        return np.asarray(np.fmax.reduceat(values, bounds[bounds < len(values)])[::2])

    def bins_of(chosen: Mask) -> Mask:
        return np.repeat(np.append(np.column_stack([np.zeros_like(chosen), chosen]), False), lengths)

    breaking = bins_of(peaks(loads.impulsive.astype(float)) > 0)

    def measure(column: int, _: int) -> None:
        mean = loads.grid.mean(signals.reader([rows[column]]))[0]
        slow = without_ripple(mean, window)
        if breaking.any():
            slow[breaking] = quasi_static(mean[breaking], window, loads.impulsive[breaking])
        sharp = loaded[:, column] & ~(peaks(np.where(loads.impulsive, slow, mean)) < PULSATING_LIMIT * peaks(slow))
        if (bins := bins_of(sharp)).any():
            slow[bins] = quasi_static(mean[bins], window, find_impulsive(mean[bins], window) | loads.impulsive[bins])
        result[:, column] = peaks(np.where(np.isnan(mean), np.nan, slow))

    signals.workspace.map(measure, [(column, column + 1) for column in range(len(rows))])
    return result


def envelope_table(
    events: list[Event], table: pd.DataFrame, sensors: SensorEvents, signals: Signals, from_swash: bool
) -> pd.DataFrame:
    """Excluded events are left out. SWASH resolves no impacts, so its `impact_max_pa` is empty."""
    channels, kept = [signals.channels[row] for row in sensors.rows], ~table["excluded"].to_numpy()
    highest, lowest = _extremes([e for e, keep in zip(events, kept, strict=True) if not keep], sensors.rows, signals)
    impulsive = table["impulsive"].to_numpy() & (not from_swash)
    columns = {
        "channel": np.array([channel.name for channel in channels], object),
        "z_m": np.array([channel.z_m for channel in channels], float),
        "max_pa": highest,
        "min_pa": lowest,
        "quasi_static_max_pa": np.minimum(known_max(sensors.quasi_static_pa[kept]), highest),
        "impact_max_pa": known_max(sensors.peak_pa[kept & impulsive]),
        "non_impact_max_pa": known_max(sensors.peak_pa[kept & ~impulsive]),
        "angle_deg": np.array([channel.angle_deg for channel in channels], float),
    }
    return pd.DataFrame(columns)


def front_line(envelope: pd.DataFrame) -> Mask:
    """The working sensors that face the waves most squarely."""
    turned_away = envelope.reindex(columns=["normal_x"])["normal_x"] >= 0
    return (envelope["max_pa"].notna() & ~turned_away).to_numpy() & facing_the_waves(
        envelope["angle_deg"].fillna(0.0).to_numpy()
    )


def non_impulsive_pa(envelope: pd.DataFrame) -> Floats:
    """All but the impulsive parts: the slow part of every wave, and the whole of the others."""
    return envelope[["quasi_static_max_pa", "non_impact_max_pa"]].max(axis=1).to_numpy()


def _extremes(excluded: list[Event], rows: list[int], signals: Signals) -> tuple[Floats, Floats]:
    if not rows:
        return np.empty(0), np.empty(0)
    blocks = signals.workspace.blocks(signals.start, signals.stop)
    edges = np.unique(np.concatenate([np.ravel(blocks), *((event.start, event.stop) for event in excluded)]))
    high, low = Grid(edges, signals.timeline).reduce(signals.reader(rows), np.fmax, np.fmin)
    for event in excluded:
        inside = (edges[:-1] >= event.start) & (edges[:-1] < event.stop)
        high[:, inside] = low[:, inside] = np.nan
    return np.fmax.reduce(high, axis=1).astype(float), np.fmin.reduce(low, axis=1).astype(float)
