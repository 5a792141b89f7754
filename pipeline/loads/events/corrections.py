"""The case's corrections, applied to the spans before they are measured."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flumeloads.pipeline.case.corrections import Correction, Corrections, Inclusion
from flumeloads.pipeline.common.arrays import Mask, last_true
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Defined
from flumeloads.pipeline.loads.events.finding import Binned, ByHand, Span
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.theory.errors import InputError

_OWN_HUMP: Defined[float] = 0.5  # of the load at an included time: a dip under that parts it from a higher load
_AIM: Defined[int] = 8  # an included time that misses the load may do so by this part of a load period


def no_such_event(table: str, time_s: float, peaks_s: Sequence[float]) -> InputError:
    """The error for a correction whose time lies in no event."""
    nearest = f" The nearest peak is at {min(peaks_s, key=lambda at: abs(at - time_s)):.3f} s." if peaks_s else ""
    return InputError(
        f"[[{table}]] time_s = {time_s:.10g} falls in no event.{nearest} Give an event's peak_time_s from events.csv."
    )


def corrected_spans(spans: list[Span], loads: Loads, corrections: Corrections, log: Log) -> list[Span]:
    """Events are added first, so that they can be corrected too."""
    spans, binned = list(spans), Binned(loads)
    for inclusion in corrections.include:
        _include(spans, binned, inclusion, log)
    for correction in corrections.correct:
        place = _owner(spans, _bin_at(loads, correction.time_s))
        if place is None:
            raise no_such_event("correct", correction.time_s, [loads.grid.time_s[span.peak] for span in spans])
        spans[place] = replace(spans[place], by_hand=_overruled(spans[place].by_hand, correction, log))
    for place, span in enumerate(spans):
        if span.by_hand.peak_time_s is not None:
            _move_peak(spans, place, binned, span.by_hand.peak_time_s)
        if span.by_hand.start_time_s is not None:
            _reach_start(spans, place, loads, span.by_hand.start_time_s)
    return spans


def _bin_at(loads: Loads, time_s: float) -> int | None:
    edges, timeline = loads.grid.edges, loads.timeline
    if not timeline.at(edges.item(0)) <= time_s <= timeline.at(edges.item(-1) - 1):
        return None
    return int(edges.searchsorted(timeline.index(time_s), "right")) - 1


def _owner(spans: list[Span], place: int | None) -> int | None:
    return next((n for n, span in enumerate(spans) if place is not None and span.start <= place < span.stop), None)


def _earliest(spans: list[Span], place: int) -> int:
    return spans[place - 1].peak + 1 if place else 0


def _include(spans: list[Span], binned: Binned, inclusion: Inclusion, log: Log) -> None:
    top = _top_of_hump(binned, inclusion.time_s)
    place = bisect_left(spans, top, key=lambda span: span.peak)
    if place == len(spans) or spans[place].peak != top:
        after = spans[place].peak if place < len(spans) else len(binned.mean)
        spans.insert(place, new := _span_about(top, _earliest(spans, place), after, binned))
        if place > 0:
            _cut(spans, place - 1, binned, spans[place - 1].start, min(spans[place - 1].stop, new.start))
        if place + 1 < len(spans):
            _cut(spans, place + 1, binned, max(spans[place + 1].start, new.stop), spans[place + 1].stop)
    else:
        log.warn(
            "included",
            f"[[include]] time_s = {inclusion.time_s:.10g} added nothing: that load is an event already, with its peak "
            f"at {binned.loads.grid.time_s[top]:.2f} s. To measure another hump of it, give [[correct]] peak_time_s.",
        )
    by_hand = spans[place].by_hand
    by_hand = replace(by_hand, included=True, reasons=(*by_hand.reasons, inclusion.reason))
    spans[place] = replace(spans[place], by_hand=by_hand)


def _top_of_hump(binned: Binned, time_s: float) -> int:
    """The highest bin that is reached from `time_s` without crossing a dip."""
    loads, high, half = binned.loads, binned.high, binned.period_bins // 2
    if (at := _bin_at(loads, time_s)) is None:
        raise InputError(
            f"[[include]] time_s = {time_s:.10g} lies outside what was analysed, {loads.grid.time_s[0]:.6g} to "
            f"{loads.grid.time_s[-1]:.6g} s. Give the time of the load's peak, or widen [analysis] start_s and end_s."
        )
    loaded = (high > WETTED * loads.noise) | (np.fmin(loads.quasi_static, high) > loads.noise)
    aim = 1 if loaded[at] else max(1, binned.period_bins // _AIM)
    seed = max(0, at - aim) + int(high[max(0, at - aim) : at + aim + 1].argmax())
    first, last = _stretch(high >= _OWN_HUMP * high[seed], seed, seed - half, seed + half + 1)
    top = first + int(high[first:last].argmax())
    if not loaded[seed] or abs(top - seed) == half:
        raise InputError(
            f"[[include]] time_s = {time_s:.10g} matches no load: nothing there peaks over zero and the noise. "
            "Give the time of the load's peak."
        )
    return top


def _stretch(holds: Mask, inside: int, earliest: int, latest: int) -> tuple[int, int]:
    """The unbroken run about `inside`, within those bounds."""
    earliest = max(earliest, 0)
    first = earliest + last_true(~holds[earliest:inside]) + 1
    return first, inside + 1 + int(np.append(~holds[inside + 1 : latest], True).argmax())


def _span_about(top: int, earliest: int, latest: int, binned: Binned) -> Span:
    """From trough to trough, short of any higher load."""
    mean, period = binned.mean, binned.period_bins
    low, high = _stretch(binned.high <= binned.high[top], top, max(earliest, top - period), latest)

    def lowest(first: int, last: int) -> int:
        return first + int(mean[first : last + 1].argmin())

    first, last = _stretch(np.fmax(mean, binned.loads.quasi_static) > 0, top, low, high)
    first = first if first > low else lowest(low, top)
    # A load within which the record ends keeps all of its bins.
    if last == high < len(mean):
        last = max(lowest(top, high - 1), top + 1)
    own = lowest(max(low, first - period // 2), first), lowest(last - 1, min(high - 1, last + period // 2)) + 1
    return binned.span(earliest, own, (first, last), top)


def _cut(spans: list[Span], place: int, binned: Binned, start: int, stop: int, peak: int | None = None) -> None:
    span = spans[place]
    peak = span.peak if peak is None else peak
    humps = min(max(span.first, start), peak), max(min(span.last, stop), peak + 1)
    spans[place] = replace(binned.span(_earliest(spans, place), (start, stop), humps, peak), by_hand=span.by_hand)


def _overruled(earlier: ByHand, correction: Correction, log: Log) -> ByHand:
    given = correction.model_dump(exclude={"time_s", "reason"}, exclude_none=True)
    if twice := [key for key, value in given.items() if getattr(earlier, key) not in (None, value)]:
        log.warn(
            "setting_overruled",
            f"The event at {correction.time_s:.10g} s is given its {' and '.join(twice)} twice. The later [[correct]] "
            "was used: a corrections file comes after the case.",
        )
    return replace(earlier, **given, reasons=(*earlier.reasons, correction.reason))


def _move_peak(spans: list[Span], place: int, binned: Binned, peak_time_s: float) -> None:
    span, time_s, peak = spans[place], binned.loads.grid.time_s, _bin_at(binned.loads, peak_time_s)
    if peak is None or not span.start <= peak < span.stop:
        raise InputError(
            f"[[correct]] peak_time_s = {peak_time_s:.10g} lies outside its event, which runs from "
            f"{time_s[span.start]:.2f} to {time_s[span.stop - 1]:.2f} s. To measure another load, use [[include]]."
        )
    if binned.high[peak] <= 0:
        raise no_load_at_peak(peak_time_s)
    _cut(spans, place, binned, span.start, span.stop, peak)


def no_load_at_peak(peak_time_s: float) -> InputError:
    """The error for a peak that was moved to where there is no load."""
    return InputError(f"[[correct]] peak_time_s = {peak_time_s:.10g} has no positive load. Give a time on the crest.")


def _reach_start(spans: list[Span], place: int, loads: Loads, start_time_s: float) -> None:
    start = _bin_at(loads, start_time_s)
    if start is None or start < _earliest(spans, place):
        limit = f"the peak of the event before, at {loads.grid.time_s[spans[place - 1].peak]:.2f} s"
        raise InputError(
            f"[[correct]] start_time_s = {start_time_s:.10g} must lie before its own peak, at "
            f"{loads.grid.time_s[spans[place].peak]:.2f} s, and {f'after {limit}' if place else 'within the record'}."
        )
    spans[place] = replace(spans[place], lead=min(spans[place].lead, max(start - 1, 0)))
