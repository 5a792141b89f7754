"""The rows of one source, put in order and on their clock."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from flumeloads.pipeline.log import Log
from flumeloads.pipeline.reading import limits
from flumeloads.pipeline.reading.clock import Clock, EvenFit, exact_clock, fit_even_clock, uneven_clock
from flumeloads.pipeline.reading.record import TIME
from flumeloads.pipeline.reading.samples import Block, SampleWriter, block_rows, in_equal_blocks, read_blocks
from flumeloads.pipeline.reading.source import Source
from flumeloads.pipeline.reading.survey import Survey
from flumeloads.pipeline.tables import Floats
from flumeloads.theory.errors import InputError


@dataclass(frozen=True)
class Track:
    path: Path
    names: tuple[str, ...]
    clock: Clock
    fit: EvenFit | None = None

    def blocks(self, names: Sequence[str] | None = None) -> Iterator[Block]:
        count = 0
        for block in read_blocks(self.path, self.names if names is None else names):
            rows = np.arange(count, count := count + len(block[TIME]))
            yield {**block, TIME: self.fit.times(rows)} if self.fit else block


@dataclass(frozen=True)
class Stored:
    """Rows in a scratch file, with their stamps as they are."""

    path: Path
    names: tuple[str, ...]
    survey: Survey

    def blocks(self) -> Iterator[Block]:
        return read_blocks(self.path, self.names)

    def times(self) -> Iterator[Floats]:
        return (block[TIME] for block in read_blocks(self.path, ()))

    def rewritten(self, suffix: str, blocks: Iterable[Block]) -> "Stored":
        stored = Stored(self.path.with_suffix(suffix), self.names, Survey())
        with SampleWriter(stored.path, self.names) as writer:
            for block in in_equal_blocks(blocks):
                stored.survey.add(block)
                writer.write(block)
        return stored


def repaired(original: Stored, source: Source, log: Log) -> Track:
    """Repair what has one reading, and refuse the rest by its line."""
    name, stored = source.path.name, original
    if stored.survey.untimed:
        stored = stored.rewritten(".timed", _timed_rows(stored, source, log))
    if backward := stored.survey.backward:
        in_order = stored.rewritten(".sorted", _sorted_rows(stored, original, source))
        if source.exact_times or not _is_only_jitter(stored, in_order):
            log.warn(f"{name}: time runs backwards in {backward:,} place(s); the rows were sorted by time.")
            stored = in_order
    if stored.survey.copies and not stored.survey.clashes:
        log.warn(f"{name}: {stored.survey.copies:,} row(s) repeat the row before, time and values, and were dropped.")
        stored = stored.rewritten(".single", _without_copies(stored))
    survey = stored.survey
    if survey.count < 2:
        raise InputError(
            f"{source.path}: it holds {survey.count} row(s) of data, so it is no time series. Check the export."
        )
    if survey.is_exactly_even:
        return Track(stored.path, stored.names, exact_clock(survey))
    # Where sorting has met equal stamps, nothing says which of their rows came first.
    hopeless = survey.greatest_step_s <= 0 or (survey.clashes and _is_overlap(original))
    fit = None if hopeless else fit_even_clock(stored.times, survey, source.exact_times)
    if fit:
        clock = fit.clock(survey.count)
        _report_fit(name, fit, log)
    elif survey.least_step_s <= 0:
        raise _repeated_time(original, survey, source)
    else:
        clock = uneven_clock(stored.times, survey)
        log.warn(
            f"{name}: the time steps are uneven, from {survey.least_step_s:.3g} to {survey.greatest_step_s:.3g} s; "
            "the samples keep their own times."
        )
    if gaps := clock.gaps_s:
        longest = max(gaps, key=lambda gap: gap[1] - gap[0])
        log.warn(
            f"{name}: rows are missing in {len(gaps):,} gap(s), the longest from {longest[0]:.10g} to "
            f"{longest[1]:.10g} s."
        )
    return Track(stored.path, stored.names, clock, fit)


def _report_fit(name: str, fit: EvenFit, log: Log) -> None:
    if fit.worst_s > 1e-6 * fit.step_s:
        note = (
            f"{name}: rounded or jittered stamps were moved onto an even clock of {1 / fit.step_s:.7g} Hz, "
            f"by up to {fit.worst_s:.2g} s."
        )
        log.step("time", note, step_s=fit.step_s, largest_shift_s=fit.worst_s)
        if fit.worst_s > 0.05 * fit.step_s:
            log.warn(note)


def _is_overlap(original: Stored) -> bool:
    """Whether time falls back by more than jitter could explain."""
    survey = original.survey
    return bool(-survey.least_step_s > 2.5 * np.mean(np.abs(survey.steps_s)))


def _is_only_jitter(written: Stored, in_order: Stored) -> bool:
    """Stamps that jitter by more than half a step cross each other, though their rows are in order."""
    if written.survey.mean_step_s <= 0 or fit_even_clock(written.times, written.survey, exact=False) is None:
        return False
    fit = fit_even_clock(in_order.times, in_order.survey, exact=False)
    return (
        fit is not None
        and fit.worst_s > 0.48 * fit.step_s
        and len(in_order.survey.ticks_s) < 0.1 * written.survey.count
    )


def _timed_rows(stored: Stored, source: Source, log: Log) -> Iterator[Block]:
    count, lost, first = 0, 0, None
    for block in stored.blocks():
        untimed = np.isnan(block[TIME])
        with_values = untimed & np.any([~np.isnan(block[name]) for name in stored.names], axis=0)
        if with_values.any():
            first = count + int(with_values.argmax()) if first is None else first
            lost += int(with_values.sum())
        count += len(untimed)
        yield {name: values[~untimed] for name, values in block.items()}
    if first is not None:
        log.warn(f"{source.path.name}: {lost:,} row(s) have no time and were dropped, first at {source.place(first)}.")


def _sorted_rows(stored: Stored, original: Stored, source: Source) -> Iterator[Block]:
    if stored.survey.count > limits.UNSORTED_ROWS:
        raise _backward_time(original, source, f"more than {limits.UNSORTED_ROWS:,} rows cannot be sorted here")
    time = np.concatenate(list(stored.times()))
    order = np.argsort(time, kind="stable")
    # Moved rows break the order in a few places each. Two runs in one file interleave all along.
    if np.count_nonzero(order[1:] - order[:-1] != 1) > 10 * stored.survey.backward + 10 and not _copied(stored, time):
        raise _backward_time(original, source, "the rows from there on overlap the earlier ones")
    del time
    rows = block_rows(len(stored.names) + 1)
    for start in range(0, len(order), rows):
        group, within = np.divmod(order[start : start + rows], rows)
        result: Block = {name: np.empty(len(group)) for name in (TIME, *stored.names)}
        groups = np.unique(group).tolist()
        for number, block in zip(groups, read_blocks(stored.path, stored.names, groups), strict=True):
            here = group == number
            for name, values in block.items():
                result[name][here] = values[within[here]]
        yield result


def _copied(stored: Stored, time: Floats) -> bool:
    """Whether the overlap repeats earlier stamps, so that its rows can be compared with theirs."""
    latest = np.maximum.accumulate(time)
    behind = time[1:] < latest[:-1]
    return bool(np.isin(time[1:][behind][:1000], latest).all()) and not stored.survey.clashes


def _without_copies(stored: Stored) -> Iterator[Block]:
    last = np.nan
    for block in stored.blocks():
        new = np.diff(block[TIME], prepend=last) != 0
        last = block[TIME][-1]
        yield {name: values[new] for name, values in block.items()}


def _backward_time(original: Stored, source: Source, problem: str) -> InputError:
    count, last, deepest = 0, np.nan, (0.0, 0, 0.0)
    for time in original.times():
        steps = np.nan_to_num(np.diff(time, prepend=last))
        at = int(steps.argmin())
        deepest = min(deepest, (float(steps[at]), count + at, float(time[at])))
        count, last = count + len(time), time[-1]
    step, row, time_s = deepest
    return InputError(
        f"{source.path}, {source.place(row)}: time goes back from {time_s - step:.10g} to {time_s:.10g} s, and "
        f"{problem}. Keep one run in the file, with its rows in order."
    )


def _repeated_time(original: Stored, survey: Survey, source: Source) -> InputError:
    if original.survey.backward:
        return _backward_time(original, source, "the same times come again with other values")
    time_s = survey.first_clash_s if survey.clashes else survey.first_s
    count, rows = 0, list[int]()
    for time in original.times():
        rows += (count + np.flatnonzero(time == time_s)[:2]).tolist()
        count += len(time)
    return InputError(
        f"{source.path}, {source.place(rows[:2][-1])}: the time {time_s:.10g} s comes again with other values, "
        "and no even "
        "clock fits the stamps. Export time with more digits, or name a better column as [record] time_column."
    )
