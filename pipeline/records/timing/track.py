"""The rows of one source, put in order and on their clock.

Where a solver's time goes back, between files or within one, the later run holds from its start on. Repeated times take
an even clock if one fits them, and are otherwise spread evenly with a warning.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived
from flumeloads.pipeline.records.columns.source import Source
from flumeloads.pipeline.records.store import limits
from flumeloads.pipeline.records.store.samples import (
    TIME,
    Samples,
    SampleWriter,
    Store,
    block_rows,
    in_equal_blocks,
    read_blocks,
)
from flumeloads.pipeline.records.timing.clock import (
    ON_THE_CLOCK,
    Clock,
    EvenFit,
    StampCensus,
    exact_clock,
    fit_even_clock,
    uneven_clock,
)
from flumeloads.theory.errors import InputError

_CROSSING: Derived[float] = 0.48  # steps of jitter from which two stamps can cross: a half, less a margin
_BREAKS: Derived[int] = 3  # of the order, where a block of rows is put back: at its two ends, and where it stood
_LAST_DIGIT: Derived[float] = 1e-4  # of the time: the largest step of the last of five digits
_ONE_DIGIT: Derived[int] = 10  # times as many rows share a time once it has lost a digit
_COMPARED: Budget[int] = 1000  # rows of an overlap


@dataclass(frozen=True)
class Track:
    store: Store
    names: tuple[str, ...]
    clock: Clock
    fit: EvenFit | None = None

    def blocks(self) -> Iterator[Samples]:
        count = 0
        for block in read_blocks(self.store, self.names):
            rows = np.arange(count, count := count + len(block[TIME]))
            yield {**block, TIME: self.fit.times(rows)} if self.fit else block


@dataclass(frozen=True)
class Stored:
    """Rows in a scratch store, with their stamps as they are."""

    store: Store
    names: tuple[str, ...]
    census: StampCensus

    def blocks(self) -> Iterator[Samples]:
        return read_blocks(self.store, self.names)

    def times(self) -> Iterator[Floats]:
        return (block[TIME] for block in read_blocks(self.store, ()))

    def rewritten(self, store: Store, blocks: Iterable[Samples]) -> "Stored":
        stored = Stored(store, self.names, StampCensus())
        with SampleWriter(stored.store, self.names) as writer:
            for block in in_equal_blocks(blocks):
                stored.census.add(block)
                writer.write(block)
        return stored


def repaired(original: Stored, source: Source, new_store: Callable[[], Store], log: Log) -> Track:
    """Repair what has one reading, and refuse the rest by its line."""
    name, stored = source.path.name, original
    if stored.census.untimed:
        stored = stored.rewritten(new_store(), _timed_rows(stored, source, log))
    if source.restarts and stored.census.backward:
        stored = _latest(stored, source, new_store(), log)
    was_sorted = False
    if backward := stored.census.backward:
        in_order = stored.rewritten(new_store(), _sorted_rows(stored, original, source))
        if source.exact_times or not _is_only_jitter(stored, in_order):
            log.warn(
                "time_repaired", f"{name}: time runs backwards in {backward:,} place(s); the rows were sorted by time."
            )
            stored, was_sorted = in_order, True
    if stored.census.copies and not stored.census.clashes:
        log.warn(
            "rows_left_out",
            f"{name}: {stored.census.copies:,} row(s) repeat the row before, time and values, and were dropped.",
        )
        stored = stored.rewritten(new_store(), _without_copies(stored))
    census = stored.census
    if census.count < 2:
        raise InputError(
            f"{source.path}: it holds {census.count} row(s) of data, so it is no time series. Check the export."
        )
    if census.is_exactly_even:
        return Track(stored.store, stored.names, exact_clock(census))
    # Where sorting has met equal stamps, nothing says which of their rows came first.
    hopeless = census.greatest_step_s <= 0 or (census.clashes and was_sorted)
    fit = None if hopeless else fit_even_clock(stored.times, census, source.exact_times)
    if fit:
        clock = fit.clock(census.count)
        _report_fit(name, fit, log)
    elif census.least_step_s <= 0:
        if not source.restarts and (hopeless or _is_stuck(np.concatenate(list(stored.times())))):
            raise _repeated_time(original, census, source)
        advice = "raise the solver's timePrecision. Elsewhere the later row holds" if source.restarts else "export more"
        log.warn(
            "time_repaired",
            f"{name}: {census.copies + census.clashes:,} row(s) repeat the time before. Where it has too few digits, "
            f"they were spread about it, and rise times are no better than its last digit: {advice}.",
        )
        return repaired(stored.rewritten(new_store(), untied(stored.blocks(), source.restarts)), source, new_store, log)
    else:
        clock = uneven_clock(stored.times, census)
        log.warn(
            "solver_time_steps" if source.exact_times else "time_uneven",
            f"{name}: the time steps are uneven, from {census.least_step_s:.3g} to {census.greatest_step_s:.3g} s; "
            "the samples keep their own times.",
        )
    if gaps := clock.gaps_s:
        longest = max(gaps, key=lambda gap: gap[1] - gap[0])
        log.warn(
            "samples_missing",
            f"{name}: rows are missing in {len(gaps):,} gap(s), the longest from {longest[0]:.10g} to "
            f"{longest[1]:.10g} s.",
        )
    return Track(stored.store, stored.names, clock, fit)


def _latest(stored: Stored, source: Source, store: Store, log: Log) -> Stored:
    restarts = restart_rows(stored.times())
    latest = stored.rewritten(store, latest_runs(stored.blocks(), restarts))
    log.warn(
        "rows_left_out",
        f"{source.path.name}: the solver started again at {', '.join(f'{at:.6g}' for _, at in restarts[:8])} s. The "
        f"later run holds, and {stored.census.count - latest.census.count:,} earlier row(s) were dropped.",
    )
    return latest


def _report_fit(name: str, fit: EvenFit, log: Log) -> None:
    if round(fit.worst_s / fit.step_s, 6):
        note = (
            f"{name}: rounded or jittered stamps were moved onto an even clock of {1 / fit.step_s:.7g} Hz, "
            f"by up to {fit.worst_s:.2g} s."
        )
        log.step("time", note, step_s=fit.step_s, largest_shift_s=fit.worst_s)
        if fit.worst_s > ON_THE_CLOCK[0] * fit.step_s:
            log.warn("time_repaired", note)


def _is_only_jitter(written: Stored, in_order: Stored) -> bool:
    """Stamps that jitter by more than half a step cross each other, though their rows are in order."""
    if written.census.mean_step_s <= 0 or fit_even_clock(written.times, written.census, exact=False) is None:
        return False
    fit = fit_even_clock(in_order.times, in_order.census, exact=False)
    return fit is None or fit.worst_s > _CROSSING * fit.step_s


def _timed_rows(stored: Stored, source: Source, log: Log) -> Iterator[Samples]:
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
        log.warn(
            "rows_left_out",
            f"{source.path.name}: {lost:,} row(s) have no time and were dropped, first at {source.place(first)}.",
        )


def _sorted_rows(stored: Stored, original: Stored, source: Source) -> Iterator[Samples]:
    if stored.census.count > limits.UNSORTED_ROWS:
        raise _backward_time(original, source, f"more than {limits.UNSORTED_ROWS:,} rows cannot be sorted here")
    time = np.concatenate(list(stored.times()))
    order = np.argsort(time, kind="stable")
    # Moved rows break the order in a few places each. Two runs in one file interleave all along.
    if np.count_nonzero(order[1:] - order[:-1] != 1) > _BREAKS * (stored.census.backward + 1) and not _copied(
        stored, time
    ):
        raise _backward_time(original, source, "the rows from there on overlap the earlier ones")
    del time
    rows = block_rows(len(stored.names) + 1)
    for start in range(0, len(order), rows):
        group, within = np.divmod(order[start : start + rows], rows)
        result: Samples = {name: np.empty(len(group)) for name in (TIME, *stored.names)}
        groups = np.unique(group).tolist()
        for number, block in zip(groups, read_blocks(stored.store, stored.names, groups), strict=True):
            here = group == number
            for name, values in block.items():
                result[name][here] = values[within[here]]
        yield result


def _copied(stored: Stored, time: Floats) -> bool:
    """Whether the overlap repeats earlier stamps, so that its rows can be compared with theirs."""
    latest = np.maximum.accumulate(time)
    behind = time[1:] < latest[:-1]
    return bool(np.isin(time[1:][behind][:_COMPARED], latest).all()) and not stored.census.clashes


def _without_copies(stored: Stored) -> Iterator[Samples]:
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


def _repeated_time(original: Stored, census: StampCensus, source: Source) -> InputError:
    if original.census.backward:
        return _backward_time(original, source, "the same times come again with other values")
    time_s = census.first_clash_s if census.clashes else census.first_s
    count, rows = 0, list[int]()
    for time in original.times():
        rows += (count + np.flatnonzero(time == time_s)[:2]).tolist()
        count += len(time)
    return InputError(
        f"{source.path}, {source.place(rows[:2][-1])}: the time {time_s:.10g} s comes again with other values, "
        "and no even clock fits the stamps. Export time with more digits, or name a better column as [record] "
        "time_column."
    )


def restart_rows(times: Iterable[Floats]) -> list[tuple[int, float]]:
    """Each row at which time goes back, and its time."""
    found, count, last = [], 0, -np.inf
    for time in times:
        found += [(count + int(row), float(time[row])) for row in np.flatnonzero(np.diff(time, prepend=last) < 0)]
        count, last = count + len(time), time[-1]
    return found


def latest_runs(blocks: Iterable[Samples], restarts: list[tuple[int, float]]) -> Iterator[Samples]:
    """Each run up to the time at which a later one starts."""
    rows, starts_s = zip(*restarts, strict=True)
    ends_s, count = np.minimum.accumulate([np.inf, *starts_s[::-1]])[::-1], 0
    for block in blocks:
        runs = np.searchsorted(rows, np.arange(count, count := count + len(block[TIME])), side="right")
        yield {name: values[block[TIME] < ends_s[runs]] for name, values in block.items()}


def _is_stuck(time_s: Floats) -> bool:
    """Whether one time has far more rows than those beside it, which rounding cannot explain."""
    counts = np.diff(np.flatnonzero(np.diff(time_s, prepend=-np.inf, append=np.inf)))
    beside = np.maximum(np.append(counts[1:], 0), np.append(0, counts[:-1]))
    return bool((counts > _ONE_DIGIT * beside).any())


def untied(blocks: Iterable[Samples], restarts: bool = True) -> Iterator[Samples]:
    """Rows that share a rounded time are spread evenly about it. Of a restart's two copies, the last holds."""
    held: Samples = {}
    before_s = -np.inf
    for block in blocks:
        held = {name: np.concatenate([held.get(name, []), values]) for name, values in block.items()}
        if cut := int(np.searchsorted(held[TIME], held[TIME][-1])):
            yield _untied({name: values[:cut] for name, values in held.items()}, before_s, held[TIME][-1], restarts)
            before_s, held = held[TIME][cut - 1], {name: values[cut:] for name, values in held.items()}
    yield _untied(held, before_s, np.inf, restarts)


def _untied(block: Samples, before_s: float, after_s: float, restarts: bool) -> Samples:
    stamps, firsts, own, counts = np.unique(block[TIME], return_index=True, return_inverse=True, return_counts=True)
    gaps = np.diff(stamps, prepend=before_s, append=after_s)
    room = np.minimum(gaps[:-1], gaps[1:])
    written_again = restarts & (counts <= 2) & (room > _LAST_DIGIT * np.abs(stamps))
    room = np.where(written_again | np.isinf(room), 0.0, room)[own]
    rank = np.arange(len(own)) - firsts[own]
    kept = (room > 0) | (rank == counts[own] - 1)
    spread = block | {TIME: block[TIME] + room * ((rank + 0.5) / counts[own] - 0.5)}
    return {name: values[kept] for name, values in spread.items()}
