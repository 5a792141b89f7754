"""Each event's safeties, and how far it slides the caisson."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Columns, Floats, Mask
from flumeloads.pipeline.comparison.analyses.base_loads import BaseLoads, Loading, assume, caisson_of, loading_of
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, largest, spread
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.loads.events.usable import known_impulse
from flumeloads.theory.foundations.sliding import added_mass, coasting, slide
from flumeloads.theory.foundations.stability import Caisson

COLUMNS = ("sliding_safety_factor", "overturning_safety_factor", "seaward_sliding_safety_factor", "sliding_m")
MODEL = (
    "The caisson is a rigid block on a rigid mound, with its weight at mid-width and one friction at rest and in "
    "motion. Its motion does not change the load. No measured sliding has been set beside this."
)


def caisson_stability(study: Study) -> Contribution:
    """Each event's safety factors and sliding distance."""
    caisson = caisson_of(study)
    loading, columns = loading_of(study, caisson), study.blank(*COLUMNS)
    worst, least, history = None, np.inf, pd.DataFrame()
    for row, loads, distance_m, whole_m in _slides(study, caisson, loading):
        peak_s = study.measurement.events.each[row].shape.peak.time_s
        safeties = _safeties(caisson, loads, loading.peaks[row], peak_s)
        for name, value in zip(COLUMNS, (*safeties, whole_m), strict=True):
            columns[name][row] = value
        if safeties[0] < least:
            worst, least, history = row, safeties[0], _history(loads, distance_m)
    if worst is None:
        raise Lacking("It needs events whose force and uplift are known throughout.", wanted=True)
    known = np.isfinite(columns["sliding_m"])
    farthest = largest(columns["sliding_m"], columns["sliding_m"] > 0)
    summary = {
        "mass_kg_per_m": caisson.mass,
        "base_width_m": caisson.width,
        "base_depth_m": caisson.base_depth,
        "friction": caisson.friction,
        "weight_n_per_m": caisson.weight,
        "added_mass_kg_per_m": added_mass(caisson),
        "uplift_source": loading.uplift_source,
        "event": worst + 1,
        "farthest_event": None if farthest is None else farthest + 1,
        "sliding_events": int(np.sum(columns["sliding_safety_factor"] < 1)),
        "tipping_events": int(np.sum(columns["overturning_safety_factor"] < 1)),
        "total_sliding_m": float(columns["sliding_m"][known].sum()),
        "is_lower_bound": _report_shortfalls(study, known),
        **{name: spread(values) for name, values in columns.items()},
        "assumes": MODEL,
    }
    _report_doubts(study, columns)
    _report_losses(study, summary, columns)
    return Contribution(summary, {"sliding_history": history}, columns)


def _slides(study: Study, caisson: Caisson, loading: Loading) -> Iterator[tuple[int, BaseLoads, Floats, float]]:
    """For each event that can be followed: its row, its loads, the distance in time, and the whole distance.

    An event lasts until the next, but at most twice its own length. A caisson that still moves then keeps its speed
    into the next event, or coasts to rest where that one does not follow at once or cannot be followed.
    """
    events, end = study.measurement.events.each, study.measurement.signals.stop
    usable = known_impulse(study.events)
    starts = [*(event.start for event in events), end]

    def read(row: int) -> tuple[BaseLoads | None, bool]:
        """Its loads, and whether they reach the next event's first sample."""
        if row == len(events) or not usable[row]:
            return None, False
        event = events[row]
        stop = min(starts[row + 1] + 1, 2 * event.stop - event.start, end)
        loads = loading.read(row, event.start, stop)
        known = np.isfinite(loads.force)
        if known.sum() < 2 or np.isnan(loads.uplift[known & (loads.force > 0)]).any():
            return None, False
        known &= np.isfinite(loads.uplift)
        return BaseLoads(*(values[known] for values in loads)), stop > starts[row + 1]

    following, speed = read(0), 0.0
    for row in range(len(events)):
        (loads, adjoins), following = following, read(row + 1)
        if loads is None:
            continue
        distance_m, speeds = np.zeros((2, len(loads.time_s)))
        if speed or np.any(loads.force > caisson.friction * (caisson.weight - loads.uplift)):
            distance_m, speeds = slide(caisson, loads.time_s, loads.force, loads.uplift, speed)
        speed = float(speeds[-1]) if adjoins and following[0] else 0.0
        yield row, loads, distance_m, float(distance_m[-1] + coasting(caisson, speeds[-1] - speed))


def _safeties(caisson: Caisson, loads: BaseLoads, peak: float, peak_s: float) -> list[float]:
    """Each at its own worst instant. The force's peak may lie between samples."""
    force, uplift = np.append(loads.force, peak), np.append(loads.uplift, np.interp(peak_s, loads.time_s, loads.uplift))
    histories = (
        caisson.sliding_safety(force, uplift),
        caisson.overturning_safety(loads.moment, loads.uplift_moment),
        caisson.sliding_safety(-force, uplift),
    )
    return [float(np.fmin.reduce(values)) for values in histories]


def _history(loads: BaseLoads, distance_m: Floats) -> pd.DataFrame:
    columns = {"time_s": loads.time_s, "force_n_per_m": loads.force, "uplift_force_n_per_m": loads.uplift}
    return pd.DataFrame(columns | {"sliding_m": distance_m})


def _report_shortfalls(study: Study, known: Mask) -> bool:
    """Whether some of the load is missing from the sum."""
    signals, top_m = study.measurement.signals, study.setting.top_m
    under = {signals.channels[row].name for row in signals.rows("uplift")}
    clipped = has_flag(study.events, "clipped")
    first_s, last_s = np.array([(e.first_time_s, e.last_time_s) for e in study.measurement.events.each]).T
    for mark in signals.marks:
        if mark.flag == "clipped" and mark.channel in under:
            clipped[last_s.searchsorted(mark.start_s) : first_s.searchsorted(mark.end_s, "right")] = True
    short_of_the_top = study.column("force_top_m") < (np.inf if top_m is None else top_m)
    lacking = {
        "have no value: their peak is doubted, or samples or their wave are missing": study.kept & ~known,
        "are clipped": known & clipped,
        "load the wall above the highest sensor": known & has_flag(study.events, "top_sensor_wet") & short_of_the_top,
    }
    if found := [f"{chosen.sum()} {words}" for words, chosen in lacking.items() if chosen.any()]:
        assume(
            study,
            f"lacks some of the load. Of {study.kept.sum()} events, {'; '.join(found)}. So the true safeties may be "
            "lower, and the sliding longer.",
        )
    return bool(found)


def _report_doubts(study: Study, columns: Columns) -> None:
    if np.isnan(columns["overturning_safety_factor"]).all():
        assume(study, "takes it that the caisson does not tip. To check that, add a moment channel.")
    if study.loads().rule.source == "force_channels" and not study.log.has("ringing_removed"):
        assume(study, "takes the force channels as the load itself. If the model swings on them, that counts as load.")
    if study.setting.from_swash:
        assume(study, "is that under SWASH's force, which holds no true impacts.")


def _report_losses(study: Study, summary: dict[str, Any], columns: Columns) -> None:
    safety = columns["sliding_safety_factor"]
    unfollowed = "The sliding distance leaves that motion out."
    losses = (
        ("slides", safety, f"It moves {summary['total_sliding_m']:.3g} m in all, at the record's scale."),
        ("tips over its heel", columns["overturning_safety_factor"], unfollowed),
        ("slides seaward under the trough", columns["seaward_sliding_safety_factor"], unfollowed),
        ("is lifted off its mound", np.where(safety == 0, 0.0, np.nan), unfollowed),
    )
    for words, values, remark in losses:
        if (row := largest(-values, values < 1)) is not None:
            study.log.warn(
                "stability_lost",
                f"The caisson {words} in {np.sum(values < 1)} of {np.isfinite(safety).sum()} events: the safety falls "
                f"to {values[row]:.3g} in event {row + 1}. {remark}",
            )
