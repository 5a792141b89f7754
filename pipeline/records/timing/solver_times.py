"""What only a solver does to time: it goes back to start again, and prints too few digits.

Where time goes back, between files or within one, the later run holds from its start on. Repeated times take an even
clock if one fits them, and are otherwise spread evenly with a warning.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Derived
from flumeloads.pipeline.records.store.samples import TIME, Samples

_LAST_DIGIT: Derived[float] = 1e-4  # of the time: the largest step of the last of five digits
_ONE_DIGIT: Derived[int] = 10  # times as many rows share a time once it has lost a digit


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


def is_stuck(time_s: Floats) -> bool:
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
