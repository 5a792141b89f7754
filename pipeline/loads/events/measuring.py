"""Each span of the load measured on its own samples, a batch of spans at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from math import nan, sqrt
from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.case.schema import Analysis, RiseTimeDefinition
from flumeloads.pipeline.common.arrays import QUARTILES, Columns, Floats, Indices, Mask, bridged, reduced
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.loads.events.corrections import no_load_at_peak
from flumeloads.pipeline.loads.events.finding import Span
from flumeloads.pipeline.loads.events.rise import Guides, LeaveOut, Rises, measure_rises
from flumeloads.pipeline.loads.events.samples import impulses, whole_loads
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.filters import running_max
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.quasi_static import quasi_static
from flumeloads.pipeline.signals.recovery.response import filtered
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.theory.errors import InputError

_BRIDGED: Studied[float] = 0.1  # of what is measured: a straight line may stand for a gap that is shorter
_CREST: Studied[float] = 0.1  # of a slow crest's height: the top whose middle is its time
_DROPOUT: Studied[float] = 0.3  # a run-up gauge has dropped out if it rises so little of the usual, or jumps so much

MEASURES = (
    *("peak", "peak_low", "peak_high", "peak_s", "peak_sample_s", "peak_moment", "slow_peak", "slow_at_peak"),
    *("zero_crossing_s", "onset_s", "half_peak_s", "start_s", "end_s", "samples", "lacks_run_up"),
    *("rise_s", "rise_s_low", "rise_s_high", "impulse", "impulse_low", "impulse_high"),
    *("total_impulse", "whole_impulse", "duration_s", "zero_error", "zero_error_s"),
)
"""The columns that `measure_events` gives. `start_s` and the rise's measures follow the case's definition."""


class Instant(NamedTuple):
    time_s: float
    value: float = nan


class Shape(NamedTuple):
    peak: Instant
    start: Instant
    onset: Instant


class Rise(NamedTuple):
    start_s: float
    time_s: float
    impulse: float


@dataclass(frozen=True, slots=True)
class Event:
    """One event, for those who read its samples: `start` to `stop` are its own, and its rise lies after `lead`."""

    span: Span
    lead: int
    start: int
    stop: int
    first_time_s: float
    last_time_s: float
    shape: Shape
    rise: Rise
    """By the definition that the case chose."""
    end_time_s: float
    quasi_static_peak: float
    peak_sample_s: float
    """The time of the sample at the peak."""


def batches(ranges: Sequence[Sequence[int]], samples: int) -> Iterator[tuple[int, int]]:
    """Neighbouring ranges of samples gathered so that one read serves many: where each batch starts and stops."""
    first = 0
    for last in range(1, len(ranges) + 1):
        if last == len(ranges) or ranges[last][1] - ranges[first][0] > samples:
            yield first, last
            first = last


def measure_events(
    spans: list[Span], loads: Loads, signals: Signals, settings: Analysis, log: Log
) -> tuple[list[Event], Columns]:
    """The events, and their `MEASURES` as columns."""
    if len(whole := [span for span in spans if _shows_its_peak(span, loads)]) < len(spans):
        log.step("events", "A load whose peak lies beyond an end of the record is not listed as an event.")
    if not whole:
        return [], {name: np.empty(0) for name in MEASURES}
    samples = loads.grid.edges[np.array([(span.lead, span.start, span.stop) for span in whole])]
    run_ups_s, workspace = _run_up_times(whole, loads, signals), signals.workspace
    parts = workspace.map(
        lambda first, last: _measure(whole[first:last], run_ups_s[first:last], loads, signals, settings),
        batches(samples[:, ::2].tolist(), workspace.block_samples),
    )
    found = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    found["lacks_run_up"] = np.isnan(run_ups_s) & bool(signals.rows("runup"))

    def rows(*names: str) -> list[list[float]]:
        return list(np.column_stack([found[name] for name in names]).tolist())

    times = rows("peak_s", "peak", "zero_crossing_s", "onset_s")
    shapes = [
        Shape(Instant(peak_s, peak), Instant(start_s), Instant(onset_s)) for peak_s, peak, start_s, onset_s in times
    ]
    rises = [Rise(*own) for own in rows("start_s", "rise_s", "impulse")]
    others = rows("first_s", "last_s", "end_s", "slow_peak", "peak_sample_s")
    each = zip(whole, samples.tolist(), shapes, rises, others, strict=True)
    return [
        Event(span, lead, start, stop, first_s, last_s, shape, rise, end_s, slow, top_s)
        for span, (lead, start, stop), shape, rise, (first_s, last_s, end_s, slow, top_s) in each
    ], found


def _shows_its_peak(span: Span, loads: Loads) -> bool:
    """Not if the record starts or ends so near the top that the peak may lie beyond."""
    ends = [edge for edge, reached in ((0, span.lead == 0), (-1, span.stop == len(loads.mean))) if reached]
    if not ends or span.by_hand.peak_time_s is not None:
        return True
    force, top = loads.read(*loads.grid.edges[[span.lead, span.stop]].tolist())[1], loads.high[span.peak]
    if shown := bool(force[np.isfinite(force)][ends].max() < max(top - WETTED / 2 * loads.noise, top / 2)):
        return shown
    if span.by_hand.reasons:
        raise InputError(
            f"The load at {loads.grid.time_s[span.peak]:.3f} s cannot be included or corrected, since its peak may lie "
            "beyond an end of the record. Give it a [[correct]] peak_time_s, or remove the entry."
        )
    return False


def _measure(spans: list[Span], run_ups_s: Floats, loads: Loads, signals: Signals, settings: Analysis) -> Columns:
    """The columns of `samples` are an event's lead, start and stop, and the bounds of its humps."""
    bins = [(s.lead, s.start, s.stop, min(s.first, s.peak), max(s.last, s.peak + 1)) for s in spans]
    samples = loads.grid.edges[np.array(bins)]
    every_s, every_force, moment = loads.read(first := int(samples.min()), int(samples.max()))
    known = np.flatnonzero(np.isfinite(every_force))
    time_s, force = (every_s, every_force) if len(known) == len(every_s) else (every_s[known], every_force[known])
    places, peak_bins = known.searchsorted(samples - first), [span.peak for span in spans]

    guides = guides_of(spans, time_s, force, places[:, :3], loads, settings)
    leave_out = _leaving_out(loads, signals, first + known) if loads.rule.integrates_pressures else None
    rises = measure_rises(time_s, force, guides, settings.rise_time, leave_out)
    for start_s, peak_s in zip(guides.given_start_s, rises.peak_s, strict=True):
        if start_s >= peak_s:
            raise InputError(
                f"[[correct]] start_time_s = {start_s:.10g} must lie before its event's peak, at {peak_s:.10g} s."
            )
    if loads.recovery:
        rises = _with_recovery_errors(rises, time_s, force, guides, first + known, loads, settings.rise_time)

    peak, impulsive = rises.peak.value, loads.impulsive[peak_bins]
    due_s = np.where(np.isnan(run_ups_s) & ~impulsive, rises.peak_s, run_ups_s)
    for row in np.flatnonzero(np.isnan(due_s)):
        outlasts_the_record = spans[row].stop == len(loads.mean) and loads.impulsive[spans[row].peak :].all()
        due_s[row] = nan if outlasts_the_record else _crest_time(loads, loads.quasi_static, spans[row])
    end_s = np.minimum(np.maximum(due_s, rises.peak_s), time_s[guides.stop - 1])
    falls = np.where(end_s <= rises.peak_s, 0.0, impulses(time_s, force, rises.peak_s, end_s))
    clear = np.minimum(np.maximum(guides.floor, 0) + WETTED * loads.noise, force[guides.top] / 2)
    humps = np.column_stack([np.minimum(places[:, 3], guides.top), np.maximum(places[:, 4], guides.top + 1)])
    crossing_s, at_the_end = rises.starts_s["zero_crossing"], samples[:, 2] == loads.grid.edges[-1]
    wholes, durations_s = whole_loads(time_s, force, places[:, [0, 2]], humps, crossing_s, clear, at_the_end)
    moments = reduced(np.fmax, np.append(moment, nan), samples[:, 1] - first, samples[:, 2] - first)
    found = {
        **dict(zip(("peak", "peak_low", "peak_high"), rises.peak, strict=True)),
        **dict(zip(("rise_s", "rise_s_low", "rise_s_high"), rises.time_s, strict=True)),
        **dict(zip(("impulse", "impulse_low", "impulse_high"), rises.impulse, strict=True)),
        **{f"{definition}_s": start_s for definition, start_s in rises.starts_s.items()},
        "peak_s": rises.peak_s,
        "peak_sample_s": time_s[guides.top],
        "peak_moment": np.where(np.isnan(guides.given_peak_s), moments, moment[known[guides.top]]),
        "slow_peak": np.minimum(guides.slow_peak, peak),
        "slow_at_peak": np.where(impulsive, loads.quasi_static[peak_bins], peak),
        "start_s": rises.start_s,
        "end_s": end_s,
        "first_s": every_s[samples[:, 1] - first],
        "last_s": every_s[samples[:, 2] - first - 1],
        "samples": rises.samples,
        "total_impulse": rises.impulse.value + falls,
        "whole_impulse": wholes,
        "duration_s": durations_s,
        "zero_error": guides.zero_error,
        "zero_error_s": rises.zero_error_s,
    }
    if len(known) < len(every_s) or loads.timeline.gaps_s:
        # The humps and the total impulse may end within a gap, after the event's last known sample.
        last_s = np.maximum(time_s[np.minimum(humps[:, 1], guides.stop - 1)], every_s[samples[:, 4] - first - 1])
        humps_s = time_s[np.maximum(humps[:, 0] - 1, guides.lead)], last_s
        gaps_s = _gaps(every_s, known, loads.timeline.gaps_s)
        _blank_hidden(found, gaps_s, humps_s, np.fmax(end_s, np.fmin(due_s, found["last_s"])))
    return found


def guides_of(
    spans: Sequence[Span], time_s: Floats, force: Floats, places: Indices, loads: Loads, settings: Analysis
) -> Guides:
    """What `measure_rises` needs of these spans. `places` has the lead, start and stop of each among these samples."""
    lead, start, stop = places.T
    top = start + np.array([force[first:last].argmax() for first, last in places[:, 1:].tolist()])
    floor, slow, start_s, peak_s = np.array(
        [(s.floor, s.quasi_static_peak, s.by_hand.start_time_s, s.by_hand.peak_time_s) for s in spans], float
    ).T
    for row in np.flatnonzero(np.isfinite(peak_s)):
        # The sample at that time, or the higher of the two about it.
        about = np.clip(
            [time_s.searchsorted(peak_s[row], "right") - 1, time_s.searchsorted(peak_s[row])], *places[row, 1:] - [0, 1]
        )
        top[row] = about[force[about].argmax()]
        if force[top[row]] <= 0:
            raise no_load_at_peak(peak_s[row])
    breaks = (force[top] > settings.pulsating_limit * slow) & [s.by_hand.load_type != "pulsating" for s in spans]
    noise, zero_error = np.full(len(spans), loads.noise), loads.zero_doubt.at(time_s[top])
    return Guides(lead, start, top, stop, floor, slow, breaks, noise, zero_error, start_s, peak_s)


def _leaving_out(loads: Loads, signals: Signals, samples: Indices) -> LeaveOut:
    """Through the rule's own weights, so that it serves any face. Where the others give no load, nothing changes."""
    rule = loads.rule

    @cache
    def changes(pattern: bytes) -> Floats:
        working = np.frombuffer(pattern, bool)
        others = [rule.weights(working & ~left_out)[0] for left_out in np.eye(len(working), dtype=bool)]
        return np.asarray(np.nan_to_num(others - rule.weights(working)[0]))

    def leave_out(places: Indices) -> Floats:
        pressure = signals.spool.read(rule.rows, samples[0], samples[-1] + 1)[:, samples[places.ravel()] - samples[0]]
        working, result = np.isfinite(pressure), np.empty(pressure.shape)
        edges = [0, *(1 + np.flatnonzero((working[:, 1:] != working[:, :-1]).any(axis=0))), places.size]
        for first, last in pairwise(edges):
            known = np.nan_to_num(pressure[:, first:last]).astype(float)
            result[:, first:last] = np.einsum("vs,sn->vn", changes(working[:, first].tobytes()), known)
        return result.reshape(-1, *places.shape)

    return leave_out


def _with_recovery_errors(
    rises: Rises, time_s: Floats, force: Floats, guides: Guides, samples: Indices, loads: Loads, by: RiseTimeDefinition
) -> Rises:
    """The loads are measured again as each other recovery from ringing would give them. The changes count as errors."""
    recovery = loads.recovery
    assert recovery is not None

    def recovered(taps: Floats) -> Floats:
        whole = filtered(loads.reading, taps, samples[0], samples[-1] + 1, (0, recovery.reading.length))
        return np.asarray(whole[samples - samples[0]])

    # The errors so far take each sample's noise as independent. Within the band, only two in a cycle are.
    cycle = 1 / (recovery.band_hz * loads.timeline.step_s)
    alike, own, estimates = (
        sqrt(max(0.0, cycle / 2 - 1)),
        recovered(recovery.taps),
        (rises.peak, rises.time_s, rises.impulse),
    )
    errors = [[2 * guides.noise, *(alike * np.ptp(each, axis=0) / 2 for each in estimates[1:])]]
    near = guides.top[:, None] + np.arange(-round(cycle), round(cycle) + 1)
    near = np.clip(near, guides.start[:, None], guides.stop[:, None] - 1)
    for taps in recovery.other_taps:
        other = force + np.nan_to_num(recovered(taps) - own)
        top = np.where(
            np.isnan(guides.given_peak_s), near[np.arange(len(near)), other[near].argmax(axis=1)], guides.top
        )
        again = measure_rises(time_s, other, replace(guides, top=top), by)
        errors.append(
            [a.value - b.value for a, b in zip((again.peak, again.time_s, again.impulse), estimates, strict=True)]
        )
    peak, rise_s, impulse = (
        each.widened(error)
        for each, error in zip(estimates, np.sqrt(np.nansum(np.square(errors), axis=0)), strict=True)
    )
    return replace(rises, peak=peak, time_s=rise_s, impulse=impulse)


def _gaps(time_s: Floats, known: Indices, missing_rows_s: Sequence[tuple[float, float]]) -> Floats:
    """A row for each gap, in order: the times of the samples on either side of it."""
    ends = np.concatenate([[-1], known, [len(time_s)]]).astype(np.intp)
    before = np.flatnonzero(np.diff(ends) > 1)
    missing_values_s = time_s[np.clip(np.column_stack([ends[before], ends[before + 1]]), 0, len(time_s) - 1)]
    return np.sort(np.vstack([missing_values_s, np.reshape(missing_rows_s, (-1, 2))]), axis=0)


def _blank_hidden(found: Columns, gaps_s: Floats, humps_s: tuple[Floats, Floats], end_s: Floats) -> None:
    """What a gap may hide is unknown."""
    lengths_s, peak_s, start_s = np.append(np.diff(gaps_s), 0.0), found["peak_s"], found["start_s"]

    def hides(from_s: Floats, to_s: Floats, scale_s: Floats) -> Mask:
        first, last = gaps_s[:, 1].searchsorted(from_s, "right"), gaps_s[:, 0].searchsorted(to_s)
        return np.asarray((first < last) & (reduced(np.maximum, lengths_s, first, last) > _BRIDGED * scale_s))

    about_the_peak_s = np.minimum(humps_s[0], peak_s), np.maximum(humps_s[1], peak_s)
    on_the_rise = (
        "rise_s_low",
        "rise_s_high",
        "impulse",
        "impulse_low",
        "impulse_high",
        "total_impulse",
        "whole_impulse",
    )
    for hidden, names in (
        (hides(*about_the_peak_s, np.fmin(found["rise_s"], found["duration_s"])), ("peak_high",)),
        (hides(*humps_s, found["duration_s"]), ("whole_impulse", "duration_s")),
        (hides(start_s, peak_s, found["rise_s"]), on_the_rise),
        (hides(start_s, end_s, end_s - start_s), ("total_impulse",)),
    ):
        found.update({name: np.where(hidden, nan, found[name]) for name in names})


def _run_up_times(spans: list[Span], loads: Loads, signals: Signals) -> Floats:
    """Each event's highest run-up, from the first gauge that shows it; NaN where none does."""
    times_s, sizes = np.full(len(spans), nan), np.array([max(span.quasi_static_peak, loads.noise) for span in spans])
    for row in signals.rows("runup"):
        height = loads.grid.mean(signals.reader([row]))[0].astype(float)
        rises = np.array([_run_up(height[span.first : span.last]) for span in spans])
        usual = sizes * np.quantile(np.nan_to_num(rises) / sizes, QUARTILES[2])
        jumps = running_max(np.abs(np.diff(bridged(height), prepend=height[:1])), loads.quasi_static_bins // 2)
        slow = quasi_static(height, loads.quasi_static_bins // 2)
        for number in np.flatnonzero(np.isnan(times_s) & (rises > _DROPOUT * usual)):
            span = spans[number]
            if jumps[span.first + int(np.nanargmax(height[span.first : span.last]))] < _DROPOUT * rises[number]:
                times_s[number] = _crest_time(loads, slow, span)
    return times_s


def _run_up(height: Floats) -> float:
    """Unknown where a gap touches the highest known value, and so may hide the crest."""
    top = int(np.nan_to_num(height, nan=-np.inf).argmax())
    return float(height[top] - np.fmin.reduce(height)) if np.isfinite(height[max(top - 1, 0) : top + 2]).all() else nan


def _crest_time(loads: Loads, values: Floats, span: Span) -> float:
    """The middle of the crest's top, by area. Unlike the highest point, that does not leap between two like humps."""
    stop = min(span.stop, 2 * span.last - span.first)
    own, time_s = values[span.first : stop], loads.grid.time_s[span.first : stop]
    top = own.max()
    over = np.maximum(own - (top - _CREST * max(top, (top - own.min()) / 2)), 1e-300)
    return nan if own[-1] > top - over.max() and stop == len(values) else float((over * time_s).sum() / over.sum())
