"""What each pressure sensor saw of each event."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.events.measuring import Event, batches
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.series.noise import noise_level
from flumeloads.pipeline.series.quasi_static import quasi_static
from flumeloads.pipeline.tables import Floats

WETTED = 6.0
"""A peak under this many standard deviations of the sensor's noise is no load."""


@dataclass(frozen=True)
class SensorEvents:
    """`rows` are the sensors' rows in the signals, lowest first. The other arrays but `noise` are events × sensors."""

    rows: list[int]
    noise: Floats
    peak_pa: Floats
    peak_time_s: Floats
    rise_time_s: Floats
    rise_impulse_pa_s: Floats
    at_peak_force_pa: Floats
    quasi_static_pa: Floats


def measure_sensors(events: list[Event], loads: Loads | None, signals: Signals, rows: list[int]) -> SensorEvents:
    measures = np.full((6, len(events), len(rows)), np.nan)
    if not rows or not events or loads is None:
        return SensorEvents(rows, np.zeros(len(rows)), *measures)
    read = signals.reader(rows)
    noise = noise_level(read, signals.start, signals.stop, loads.scale.period_s / signals.clock.step_s)
    for numbers, first, last in batches([(e.lead, e.stop) for e in events], signals.workspace.block_samples):
        time_s, pressure = signals.clock.read(first, last), read(first, last)
        for number in numbers:
            event = events[number]
            own = slice(event.lead - first, event.stop - first)
            measures[:5, number] = _measure(event, time_s[own], pressure[:, own], noise)
    bounds = np.array([(event.span.start, event.span.stop) for event in events]).ravel()
    # A spike in the force is one on every sensor, however blunt it has become there.
    force_spikes = loads.mean - loads.quasi_static > 0.1 * np.abs(loads.quasi_static) + WETTED * loads.noise

    def slow_peaks(column: int, _: int) -> None:
        mean = loads.grid.mean(signals.reader([rows[column]]))[0]
        slow = np.where(np.isnan(mean), np.nan, quasi_static(mean, loads.quasi_static_bins, force_spikes))
        measures[5, :, column] = np.fmax.reduceat(np.append(slow, np.nan), bounds)[::2]

    signals.workspace.map(slow_peaks, [(column, column + 1) for column in range(len(rows))])
    if len(rows) == 1 and not loads.has_force:
        own_measures = [(e.shape.peak.value, e.shape.peak.time_s, e.rise.time_s, e.rise.impulse) for e in events]
        measures[:4, :, 0] = np.transpose(own_measures)
    return SensorEvents(rows, noise, *measures)


def _measure(event: Event, time_s: Floats, pressure: Floats, noise: Floats) -> list[Floats]:
    """All sensors at once: the peak is the highest sample, and the rise starts where the trace last left its rest."""
    sensors, own = np.arange(len(pressure)), event.start - event.lead
    at_peak_force = pressure[:, min(event.shape.peak.index, len(time_s) - 1)]
    lowest = pressure.min(axis=1)
    if missing := bool(np.isnan(lowest).any()):
        at_peak_force = pressure[:, np.abs(time_s - event.shape.peak.time_s).argmin()]
    top = own + (np.fmax(pressure[:, own:], -np.inf) if missing else pressure[:, own:]).argmax(axis=1)
    peak = pressure[sensors, top]
    rising = pressure[:, : top.max() + 1]
    rest = np.maximum(0.0, rising[:, : max(own, int(top.min())) + 1].min(axis=1) + 2 * noise)
    resting = rising <= (rest + 2 * noise).astype(np.float32)[:, None]
    start_s, impulse = np.full((2, len(pressure)), np.nan)
    wetted = peak > WETTED * noise
    for sensor, last, level in zip(sensors[wetted].tolist(), top[wetted].tolist(), rest[wetted].tolist(), strict=True):
        first = last - int(resting[sensor, last::-1].argmax())
        if first < last:
            t, p = time_s[first : last + 1], rising[sensor, first : last + 1]
            (before_s, after_s), (before, after) = t[:2].tolist(), p[:2].tolist()
            start_s[sensor] = before_s + max(0.0, (level - before) / (after - before)) * (after_s - before_s)
            skipped = (start_s[sensor] - before_s) * (before + level)
            impulse[sensor] = ((t[1:] - t[:-1]) @ (p[1:] + p[:-1]) - skipped) / 2
    peak_time_s = np.where(wetted, time_s[top], np.nan)
    return [peak, peak_time_s, peak_time_s - start_s, impulse, at_peak_force]
