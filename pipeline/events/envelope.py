"""`envelope.csv`: the extremes of pressure at each height."""

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.events.measuring import Event
from flumeloads.pipeline.events.sensors import SensorEvents
from flumeloads.pipeline.series.clock import Grid
from flumeloads.pipeline.tables import Floats, Table


def envelope_table(
    events: list[Event], table: Table, sensors: SensorEvents, signals: Signals, simulated: bool
) -> Table:
    """Excluded events are left out. SWASH resolves no impacts, so its `impact_max_pa` is empty."""
    channels, kept = [signals.channels[row] for row in sensors.rows], ~table["excluded"]
    highest, lowest = _extremes([e for e, keep in zip(events, kept, strict=True) if not keep], sensors.rows, signals)
    impulsive = table["impulsive"] & (not simulated)

    def largest(values: Floats, chosen: NDArray[np.bool_]) -> Floats:
        result: Floats = np.fmax.reduce(values[chosen & kept], axis=0, initial=np.nan)
        return result

    return {
        "channel": np.array([channel.name for channel in channels], object),
        "z_m": np.array([channel.z_m for channel in channels], float),
        "max_pa": highest,
        "min_pa": lowest,
        "quasi_static_max_pa": np.minimum(largest(sensors.quasi_static_pa, kept), highest),
        "impact_max_pa": largest(sensors.peak_pa, impulsive),
        "non_impact_max_pa": largest(sensors.peak_pa, ~impulsive),
        "angle_deg": np.array([channel.angle_deg for channel in channels], float),
    }


def _extremes(excluded: list[Event], rows: list[int], signals: Signals) -> tuple[Floats, Floats]:
    if not rows:
        return np.empty(0), np.empty(0)
    blocks = signals.workspace.blocks(signals.start, signals.stop)
    edges = np.unique(np.concatenate([np.ravel(blocks), *((event.start, event.stop) for event in excluded)]))
    high, low = Grid(edges, signals.clock).reduce(signals.reader(rows), np.fmax, np.fmin)
    for event in excluded:
        inside = (edges[:-1] >= event.start) & (edges[:-1] < event.stop)
        high[:, inside] = low[:, inside] = np.nan
    return np.fmax.reduce(high, axis=1).astype(float), np.fmin.reduce(low, axis=1).astype(float)
