"""What each pressure sensor saw of each event."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.case.schema import PULSATING_LIMIT
from flumeloads.pipeline.common.arrays import Floats, Indices, Mask, reduced
from flumeloads.pipeline.loads.events.measuring import Event, batches
from flumeloads.pipeline.loads.events.rise import locate_starts
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.noise import WETTED, noise_level
from flumeloads.pipeline.signals.quasi_static import find_load_spikes, quasi_static, without_ripple
from flumeloads.pipeline.signals.signals import Signals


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

    breaking = bins_of(peaks(loads.spikes.astype(float)) > 0)

    def measure(column: int, _: int) -> None:
        mean = loads.grid.mean(signals.reader([rows[column]]))[0]
        slow = without_ripple(mean, window)
        if breaking.any():
            slow[breaking] = quasi_static(mean[breaking], window, loads.spikes[breaking])
        sharp = loaded[:, column] & ~(peaks(np.where(loads.spikes, slow, mean)) < PULSATING_LIMIT * peaks(slow))
        if (bins := bins_of(sharp)).any():
            slow[bins] = quasi_static(mean[bins], window, find_load_spikes(mean[bins], window) | loads.spikes[bins])
        result[:, column] = peaks(np.where(np.isnan(mean), np.nan, slow))

    signals.workspace.map(measure, [(column, column + 1) for column in range(len(rows))])
    return result
