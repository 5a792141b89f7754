"""`envelope.csv`: the extremes of pressure at each height."""

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask, known_max
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.events.sensors import SensorEvents
from flumeloads.pipeline.loads.weights import facing_the_waves
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.timeline import Grid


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
