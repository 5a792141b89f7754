"""Channels from other clocks, brought to that of the pressures; and the time between two clocks, by correlation."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats, bridged, runs
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.records.columns.channels import Binding, bind_every_column
from flumeloads.pipeline.records.columns.names import folded
from flumeloads.pipeline.records.columns.si_values import converted
from flumeloads.pipeline.records.columns.source import Source
from flumeloads.pipeline.records.store.record import positions_of
from flumeloads.pipeline.records.store.samples import TIME, Samples
from flumeloads.pipeline.records.timing.clock import Clock
from flumeloads.pipeline.records.timing.track import Track

_COINCIDES: Budget[float] = 1e-3  # of a step: a sample so near to a time is taken as it is
_LEAST_OVERLAP: Studied[float] = 0.25  # of the shorter series: less of it may match by chance
_SAME_SIGNAL: Studied[float] = 0.95  # the correlation of two records of one channel
_RIVAL_MISFIT: Studied[float] = 4.0  # times that of the best match, by which the next best must fit worse
_MOST_BINS: Budget[int] = 1 << 19  # of a channel that is correlated
_ROUNDING: Budget[float] = 1e-6  # of a variance or a correlation, after the transforms
_TRIGGER = re.compile(r"trig|sync|ttl")


def merged(leader: Track, others: Sequence[tuple[Track, float]], peaked: Collection[str]) -> Iterator[Samples]:
    """The leader's blocks with the others' channels, whose times are shifted by the given seconds."""
    followers = [_Follower(track, shift_s, peaked) for track, shift_s in others]
    before = -np.inf
    blocks = leader.blocks()
    block = next(blocks, None)
    while block is not None:
        following = next(blocks, None)
        time = block[TIME]
        after = np.inf if following is None else following[TIME][0]
        # Each sample stands for the time that is nearer to it than to its neighbours, but not for a gap.
        reach = leader.clock.step_s if leader.clock.even else np.inf
        starts = np.maximum((np.concatenate([[before], time[:-1]]) + time) / 2, time - reach)
        ends = np.minimum((np.concatenate([time[1:], [after]]) + time) / 2, time + reach)
        starts[0], ends[-1] = np.nan_to_num(starts[0], neginf=time[0]), np.nan_to_num(ends[-1], posinf=time[-1])
        for follower in followers:
            block = {**block, **follower.at(time, starts, ends)}
        yield block
        block, before = following, time[-1]


class _Follower:
    def __init__(self, track: Track, shift_s: float, peaked: Collection[str]) -> None:
        self._track, self._peaked = track, peaked
        self._blocks = ({**block, TIME: block[TIME] + shift_s} for block in track.blocks())
        self._gaps = np.array(track.clock.gaps_s).reshape(-1, 2) + shift_s
        self._held: Samples = next(self._blocks)

    def at(self, time: Floats, starts: Floats, ends: Floats) -> Samples:
        self._hold(starts[0], ends[-1])
        own = self._held[TIME]
        near = _COINCIDES * self._track.clock.step_s
        nearest = np.clip(np.searchsorted(own, time - near), 0, len(own) - 1)
        coincides = np.abs(own[nearest] - time) <= near
        in_gap = np.searchsorted(self._gaps.ravel(), time) % 2 == 1
        result: Samples = {}
        for name in self._track.names:
            values = np.interp(time, own, self._held[name], left=np.nan, right=np.nan)
            values[in_gap] = np.nan
            values[coincides] = self._held[name][nearest[coincides]]
            if name in self._peaked:
                _keep_peaks(values, starts, ends, own, self._held[name])
            result[name] = values
        return result

    def _hold(self, start_s: float, end_s: float) -> None:
        """Keep the rows of that span, and two more on either side."""
        while True:
            first = max(0, int(np.searchsorted(self._held[TIME], start_s)) - 2)
            self._held = {name: values[first:] for name, values in self._held.items()}
            if np.sum(self._held[TIME] > end_s) >= 2 or (block := next(self._blocks, None)) is None:
                return
            self._held = {name: np.concatenate([values, block[name]]) for name, values in self._held.items()}


def _keep_peaks(result: Floats, starts: Floats, ends: Floats, time: Floats, values: Floats) -> None:
    """Give each crest and trough, in full, to the nearest sample. Of two on one sample, the larger wins."""
    rises = np.diff(values)
    turns = 1 + np.flatnonzero((rises[:-1] * rises[1:] <= 0) & (rises[:-1] != 0))
    rows = np.searchsorted(starts, time[turns], side="right") - 1
    inside = (rows >= 0) & (time[turns] < ends[rows])
    rows, peaks = rows[inside], values[turns[inside]]
    high, low = result.copy(), result.copy()
    np.fmax.at(high, rows, peaks)
    np.fmin.at(low, rows, peaks)
    middle = (np.concatenate([result[:1], result[:-1]]) + np.concatenate([result[1:], result[-1:]])) / 2
    result[:] = np.where(middle - low > high - middle, low, high)


@dataclass(frozen=True)
class Match:
    """How well two series agree when each of `lags_s` is added to the second one's time."""

    lags_s: Floats
    correlation: Floats

    @property
    def best(self) -> float:
        return float(self.correlation.max())

    @property
    def lag_s(self) -> float:
        """That of the best match, between the steps by a parabola."""
        top = int(np.clip(self.correlation.argmax(), 1, len(self.lags_s) - 2))
        before, own, after = self.correlation[top - 1 : top + 2]
        share = (before - after) / (2 * bend) if (bend := before - 2 * own + after) < 0 else 0.0
        return float(self.lags_s[top] + share * (self.lags_s[1] - self.lags_s[0]))

    @property
    def rival(self) -> float:
        """The best correlation outside the peak of the best."""
        others, top = self.correlation.copy(), self.correlation.argmax()
        for first, last in runs(others > self.best / 2):
            others[first:last] *= not first <= top < last
        return float(others.max())


def match(first: Floats, second: Floats, step_s: float, *, by_overlap: bool = False) -> Match:
    """Pearson's correlation at each lag of two series that start together, over the samples that both have there.

    `by_overlap` lowers it by the root of the share that overlaps, since a few waves resemble any others.
    """
    size = 1 << (len(first) + len(second)).bit_length()

    def transforms(values: Floats) -> list[NDArray[np.complex128]]:
        known = np.isfinite(values)
        centred = np.where(known, values - values[known].mean(), 0.0)
        centred /= centred.std() or 1.0
        return [np.fft.rfft(each, size) for each in (known.astype(float), centred, centred**2)]

    ones, others, lags = transforms(first), transforms(second), np.arange(1 - len(second), len(first))
    count, sum_1, sum_2, squares_1, squares_2, products = (
        np.fft.irfft(ones[a] * others[b].conj(), size)[lags]
        for a, b in ((0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (1, 1))
    )
    share, count = count / count.max(), np.maximum(count, 1)
    spreads = np.array([squares_1 - sum_1**2 / count, squares_2 - sum_2**2 / count])
    enough = (share >= _LEAST_OVERLAP) & (spreads > _ROUNDING * count).all(axis=0)
    correlation = (products - sum_1 * sum_2 / count) / np.sqrt(np.where(enough, spreads.prod(axis=0), np.inf))
    return Match(lags * step_s, correlation * np.sqrt(np.abs(share)) if by_overlap else correlation)


def shared_offset(
    sources: Sequence[Source], bindings: Sequence[Binding], options: Reading, clocks: dict[int, Clock]
) -> tuple[float, str] | None:
    """What to add to the time of the second of two sources, and the channel in both of their files that shows it.

    `clocks` has the two by their number, the leading one first. None if no such channel matches at just one lag.
    """
    first, second = clocks.values()
    step_s = max(min(first.step_s, second.step_s), *((c.end_s - c.start_s) / _MOST_BINS for c in clocks.values()))
    for pair in _shared_columns(sources, bindings, *clocks):
        one, other = (
            _binned(sources[column.source], column, options, clock, step_s)
            for column, clock in zip(pair, clocks.values(), strict=True)
        )
        found = match(one, other, step_s)
        if found.best > _SAME_SIGNAL and 1 - found.rival > _RIVAL_MISFIT * (1 - found.best) + _ROUNDING:
            return first.start_s - second.start_s + found.lag_s, sources[pair[1].source].columns[pair[1].column].name
    return None


def _shared_columns(
    sources: Sequence[Source], bindings: Sequence[Binding], *numbers: int
) -> Iterator[tuple[Binding, Binding]]:
    """Triggers first; then columns of one name, unless the case makes them two different instruments."""
    meant = {(b.source, b.column): (b.channel.kind, positions_of(b.channel)) for b in bindings}
    columns, pairs = bind_every_column(sources), []
    for pair in product(*([c for c in columns if sources[c.source].path == sources[n].path] for n in numbers)):
        names = [folded(sources[c.source].columns[c.column].name) for c in pair]
        uses = [meant[key] for c in pair if (key := (c.source, c.column)) in meant]
        is_trigger = all(_TRIGGER.search(name) for name in names)
        if is_trigger or (names[0] == names[1] and not names[0].startswith("column") and uses[:1] == uses[-1:]):
            pairs.append((not is_trigger, pair))
    return ((one, other) for _, (one, other) in sorted(pairs, key=lambda each: each[0]))


def _binned(source: Source, column: Binding, options: Reading, clock: Clock, step_s: float) -> Floats:
    """The column's means around even steps from the clock's start."""
    sums, counts = np.zeros((2, round((clock.end_s - clock.start_s) / step_s) + 1))
    for block in converted(source, [column], options, Log(), lambda _: None):
        bins, values = np.round((block[TIME] - clock.start_s) / step_s), block[column.channel.name]
        known = np.isfinite(values) & (bins >= 0) & (bins < len(sums))
        sums += np.bincount(bins[known].astype(int), values[known], len(sums))
        counts += np.bincount(bins[known].astype(int), minlength=len(sums))
    return bridged(sums / np.where(counts, counts, np.nan))
