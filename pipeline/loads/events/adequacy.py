"""Whether the record was sampled fast enough, and its sensors stood close enough.

Both are judged on the largest events. The intervals already hold these errors, so neither finding is serious.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.schema import Analysis
from flumeloads.pipeline.common.arrays import QUARTILES, Columns, Floats, Indices, Mask
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.loads.events.flags import FEWEST_SAMPLES_ON_RISE
from flumeloads.pipeline.loads.events.measuring import Event, guides_of
from flumeloads.pipeline.loads.events.rise import measure_rises
from flumeloads.pipeline.loads.events.sensors import SensorEvents
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.signals import Signals

_LARGEST_EVENTS: Studied[int] = 20  # on which the checks are made
_TOLERANCE: Studied[tuple[float, float]] = (0.03, 0.15)  # by which peaks and rise times may move at half the rate


def largest_events(peaks: Floats, excluded: Mask) -> Indices:
    """Of those that are kept, in order of time."""
    kept = np.flatnonzero(~excluded)
    return np.sort(kept[np.argsort(-peaks[kept], kind="stable")[:_LARGEST_EVENTS]])


def sampling_adequacy(
    events: list[Event], found: Columns, loads: Loads, settings: Analysis, log: Log
) -> dict[str, Any]:
    """How far these events' measures, in `found`, move on average at a half and at a quarter of the rate."""
    rate_hz, changes = 1 / loads.timeline.step_s, []
    time_s, force = np.hstack([loads.read(event.lead, event.stop)[:2] for event in events])
    samples, once = np.unique(np.concatenate([np.arange(e.lead, e.stop) for e in events]), return_index=True)
    for factor in (2, 4):
        kept = [np.isfinite(force[once]) & (samples % factor == offset) for offset in (0, factor // 2)]
        again = [
            _moved(events, found, samples[own], time_s[once[own]], force[once[own]], loads, settings) for own in kept
        ]
        means = pd.DataFrame(np.hstack(again).T, columns=["peak", "rise_time", "rise_impulse"]).mean()
        changes.append({"rate_hz": rate_hz / factor, **means.to_dict()})
    peak, rise = changes[0]["peak"], changes[0]["rise_time"]
    sparse = (
        np.quantile(np.nan_to_num(found["samples"], nan=FEWEST_SAMPLES_ON_RISE), QUARTILES[0]) < FEWEST_SAMPLES_ON_RISE
    )
    enough = not (peak > _TOLERANCE[0] or rise > _TOLERANCE[1] or sparse)
    note = f"At half the rate, the largest events' peaks move by {peak:.1%}"
    note += f" and their rise times by {rise:.1%}." if np.isfinite(rise) else "."
    if not enough:
        log.warn(
            "sampling_slow",
            f"{rate_hz:.4g} Hz is too slow for the largest loads, whose true peaks may be higher. {note}",
        )
    return {"rate_hz": rate_hz, "enough": enough, "note": note, "events": len(events), "changes": changes}


def _moved(
    events: list[Event],
    found: Columns,
    samples: Indices,
    time_s: Floats,
    force: Floats,
    loads: Loads,
    settings: Analysis,
) -> Floats:
    """The shares by which peak, rise time and rise impulse move on these fewer samples, as measures × events."""
    places = samples.searchsorted([(event.lead, event.start, event.stop) for event in events])
    moved = np.tile([[1.0], [np.nan], [np.nan]], len(events))
    if not len(seen := np.flatnonzero([(force[start:stop] > 0).any() for _, start, stop in places])):
        return moved
    spans = [replace(events[n].span, by_hand=replace(events[n].span.by_hand, peak_time_s=None)) for n in seen]
    rises = measure_rises(
        time_s, force, guides_of(spans, time_s, force, places[seen], loads, settings), settings.rise_time
    )
    first = np.array([found[name][seen] for name in ("peak", "rise_s", "impulse")])
    moved[:, seen] = np.abs([rises.peak.value, rises.time_s.value, rises.impulse.value] / first - 1)
    # Of two near-equal humps, the fewer samples may pick the other: that says nothing about the rate.
    reach_s = first[1] / 2 + 4 * loads.timeline.step_s
    moved[1:, seen[~(np.abs(rises.peak_s - found["peak_s"][seen]) < reach_s)]] = np.nan
    return moved


def spacing_adequacy(
    numbers: Indices, sensors: SensorEvents, loads: Loads, signals: Signals, log: Log
) -> dict[str, Any] | None:
    """How far the sum of these events' peak forces moves when each sensor in turn is left out."""
    rule = loads.rule
    if not rule.integrates_pressures or len(rule.rows) < 3:
        return None
    pressure = sensors.at_peak_force_pa[numbers][:, [sensors.rows.index(row) for row in rule.rows]].T
    full, changes = rule.apply(pressure)[0], {}
    for place, row in enumerate(rule.rows):
        without = np.where(np.arange(len(rule.rows))[:, None] == place, np.nan, pressure)
        change = np.abs(rule.apply(without)[0] - full)
        if (counted := np.isfinite(change) & (full > 0)).any():
            changes[signals.channels[row].name] = float(change[counted].sum() / full[counted].sum())
    if not changes:
        return None
    worst = max(changes, key=changes.__getitem__)
    enough = changes[worst] <= SERIOUS_ERROR
    note = f"Leaving out {worst}, which matters most, moves the largest events' forces by {changes[worst]:.1%}."
    if not enough:
        log.warn("sensors_sparse", f"The sensors stand too far apart to fix the force well. {note}")
    return {"enough": enough, "note": note, "events": len(numbers), "changes": changes}
