"""The clock behind a record's rising stamps: even where they allow it, with its gaps.

An even clock is fitted by least squares, with a new start after each gap. It holds if the stamps lie on it, if they are
its times rounded, or if they scatter about it independently of each other, as the Durbin–Watson statistic shows.
Steps that are truly uneven add up, and so wander off any even clock.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TypeAlias

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Indices
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.records.store.samples import TIME, Samples

Times: TypeAlias = Callable[[], Iterator[Floats]]
"""Gives the stamps in blocks, as often as it is called."""

_STEPS_KEPT: Budget[int] = 1 << 17  # as a sample of all
_EVEN: Budget[tuple[float, int]] = (1e-7, 8)  # by which even steps differ: a share of one, and roundings of a stamp
_SINGLE_PRECISION: Derived[float] = 2.5e-7  # of a stamp: two roundings of 1.2e-7
_SKIPS_A_ROW: Derived[float] = 1.5  # steps: halfway between one and two
_ROUNDED: Derived[tuple[float, float]] = (0.52, 0.55)  # half a tick and a margin: of a stamp, and of a stretch's start
_INDEPENDENT: Derived[float] = 1.0  # Durbin–Watson: halfway between a random walk's 0 and white noise's 2
ON_THE_CLOCK: Studied[tuple[float, float]] = (0.02, 0.3)  # steps by which a model's and a recorder's stamps may miss it
_FEW_GAPS: Studied[int] = 3  # more, if evenly spaced, come from rounding and not from lost rows
_UNEVEN_GAP: Studied[float] = 10.0  # times the mean step and the steps beside it: a gap among uneven times


@dataclass
class StampCensus:
    """What one pass over a record's times shows about them."""

    count: int = 0
    first_s: float = np.nan
    last_s: float = np.nan
    least_step_s: float = np.inf
    greatest_step_s: float = -np.inf
    untimed: int = 0
    backward: int = 0
    copies: int = 0
    """Rows that repeat the one before, time and values."""
    clashes: int = 0
    """Rows that repeat the time before with other values."""
    first_clash_s: float = np.nan
    steps_s: Floats = field(default_factory=lambda: np.empty(0))
    """A sample of the steps, from all over the record."""
    ticks_s: Floats = field(default_factory=lambda: np.empty(0))
    """A sample of the steps that end a run of equal stamps."""
    _last: Samples = field(default_factory=dict)
    _blocks: int = 0

    def add(self, block: Samples) -> None:
        time = block[TIME]
        self.untimed += int(np.isnan(time).sum())
        steps = np.diff(time, prepend=self.last_s)
        if not self.count:
            self.first_s = float(time[0])
        self.count += len(time)
        self.least_step_s = float(np.fmin.reduce(steps, initial=self.least_step_s))
        self.greatest_step_s = float(np.fmax.reduce(steps, initial=self.greatest_step_s))
        if self.least_step_s <= 0:
            self._add_disorder(block, steps)
        self._blocks += 1
        self.steps_s = _sampled(self.steps_s, steps[np.isfinite(steps)], self._blocks)
        self.last_s = float(time[-1])
        self._last = {name: values[-1:].copy() for name, values in block.items()}

    def _add_disorder(self, block: Samples, steps: Floats) -> None:
        self.backward += int((steps < 0).sum())
        repeats = np.flatnonzero(steps == 0)
        if not len(repeats):
            return
        same = np.ones(len(repeats), dtype=bool)
        for name, values in block.items():
            now, before = values[repeats], np.concatenate([self._last.get(name, values[:1]), values])[repeats]
            same &= (now == before) | (np.isnan(now) & np.isnan(before))
        if not self.clashes and not same.all():
            self.first_clash_s = float(block[TIME][repeats[~same][0]])
        self.copies += int(same.sum())
        self.clashes += int((~same).sum())
        following = steps[1:][steps[:-1] == 0]
        self.ticks_s = _sampled(self.ticks_s, following[following > 0], self._blocks + 1)

    @property
    def mean_step_s(self) -> float:
        return (self.last_s - self.first_s) / (self.count - 1)

    @property
    def is_exactly_even(self) -> bool:
        if self.count < 2 or self.untimed or self.least_step_s <= 0:
            return False
        rounding = _EVEN[1] * np.spacing(max(abs(self.first_s), abs(self.last_s)))
        return bool(self.greatest_step_s - self.least_step_s <= _EVEN[0] * self.least_step_s + rounding)


def _sampled(kept: Floats, new: Floats, blocks: int) -> Floats:
    """Each block so far has an equal share. The draw is seeded, so that no pattern in the steps can bias it."""
    if len(kept) + len(new) <= _STEPS_KEPT:
        return np.concatenate([kept, new])
    share = min(len(new), _STEPS_KEPT // blocks)
    if len(kept):
        kept[np.random.default_rng(blocks).integers(len(kept), size=share)] = new[:share]
    return kept


@dataclass(frozen=True)
class Clock:
    sample_count: int
    start_s: float
    end_s: float
    step_s: float
    even: bool
    gaps_s: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class EvenFit:
    """Stretches with one step, each with its own start."""

    first_rows: Indices
    starts_s: Floats
    step_s: float
    worst_s: float = 0.0
    """The largest distance from a stamp to its time."""
    durbin_watson: float = 0.0
    """Of those distances."""

    def times(self, rows: Indices) -> Floats:
        stretch = np.searchsorted(self.first_rows, rows, side="right") - 1
        return self.starts_s[stretch] + (rows - self.first_rows[stretch]) * self.step_s

    def clock(self, count: int) -> Clock:
        gaps = zip(self.times(self.first_rows[1:] - 1).tolist(), self.starts_s[1:].tolist(), strict=True)
        end_s = float(self.times(np.array([count - 1]))[0])
        return Clock(count, float(self.starts_s[0]), end_s, self.step_s, True, tuple(gaps))


def exact_clock(census: StampCensus) -> Clock:
    """That of stamps which are even as they stand."""
    return Clock(census.count, census.first_s, census.last_s, float(f"{census.mean_step_s:.12g}"), True)


def fit_even_clock(times: Times, census: StampCensus, exact: bool) -> EvenFit | None:
    """The even clock of which the stamps are a rounded or jittered reading, if any. A model's are `exact`."""
    usual = float(np.median(census.steps_s))
    slack_s = _SINGLE_PRECISION * max(abs(census.first_s), abs(census.last_s)) if exact else 0.0
    gapped = _fit(times, _SKIPS_A_ROW * usual, census.count) if census.least_step_s > 0 else None
    if gapped and gapped.worst_s > ON_THE_CLOCK[not exact] * gapped.step_s + slack_s:
        gapped = None
    if gapped and len(gapped.first_rows) <= _FEW_GAPS + 1:
        return gapped
    tick = float(np.median(census.ticks_s)) if len(census.ticks_s) > 2 else max(census.least_step_s, 0.0)
    step = float(np.mean(census.steps_s[census.steps_s <= 3 * max(usual, tick)])) if max(usual, tick) > 0 else 0.0
    coarse_s = tick if tick > _SKIPS_A_ROW * step else 0.0
    if fit := _fit(times, max(3 * step, _SKIPS_A_ROW * tick + step), census.count, coarse_s):
        rounded = fit.worst_s <= _ROUNDED[0] * tick + max(0.0, min(fit.step_s, tick - 2 * fit.step_s))
        independent = fit.durbin_watson - 6 / np.sqrt(census.count) > _INDEPENDENT  # by three standard errors
        jittered = independent and fit.worst_s <= _SKIPS_A_ROW * fit.step_s
        if rounded or (jittered and not gapped):
            # Without the short gaps, a model's steps are uneven.
            return fit if not exact else gapped if gapped and len(gapped.first_rows) == len(fit.first_rows) else None
    return gapped


def uneven_clock(times: Times, census: StampCensus) -> Clock:
    """The stamps as they are, with their median step."""
    gaps: list[tuple[float, float]] = []
    time: Floats = np.full(3, census.first_s)
    for block in chain(times(), [np.array([census.last_s])]):
        steps = np.diff(time := np.concatenate([time[-3:], block]))
        usual = np.maximum(np.minimum(steps[:-2], steps[2:]), np.mean(census.steps_s))
        at = 1 + np.flatnonzero(steps[1:-1] > _UNEVEN_GAP * usual)
        gaps += zip(time[at].tolist(), time[at + 1].tolist(), strict=True)
    return Clock(census.count, census.first_s, census.last_s, float(np.median(census.steps_s)), False, tuple(gaps))


def _fit(times: Times, longest_step_s: float, count: int, coarse_s: float = 0.0) -> EvenFit | None:
    """Least squares, with a new stretch after each longer step. None unless each of those has lost a row.

    `coarse_s` is the resolution of stamps that are coarser than the step: their rounding biases the fit.
    """
    first_rows: list[Indices] = []
    origins: list[Floats] = []
    last = -np.inf
    for rows, time in _numbered(times):
        at = np.diff(time, prepend=last) > longest_step_s
        first_rows.append(rows[at])
        origins.append(time[at])
        last = time[-1]
    firsts, origin = np.concatenate(first_rows), np.concatenate(origins)
    lengths = np.diff(firsts, append=count).astype(float)
    # Long steps one after another are a change of step, not gaps.
    if np.sum(lengths == 1) > max(2, len(lengths) / 2):
        return None
    sums, moment = np.zeros(len(firsts)), 0.0
    for rows, time in _numbered(times):
        stretch = np.searchsorted(firsts, rows, side="right") - 1
        since = time - origin[stretch]
        sums += np.bincount(stretch, since, len(firsts))
        moment += float(np.sum(since * (rows - firsts[stretch] - (lengths[stretch] - 1) / 2)))
    if moment <= 0:
        return None
    step = moment / (spread := float(np.sum(lengths * (lengths**2 - 1) / 12)))
    # Many short bursts that fill little of the time were stamped as a buffer was emptied, not as they were sampled.
    if len(lengths) > lengths.mean() and origin[-1] - origin[0] > 2 * count * step:
        return None
    fit, squares = _with_distances(EvenFit(firsts, origin + sums / lengths - step * (lengths - 1) / 2, step), times)
    # Rounding errors are not independent, so a step also passes if it moves no time by more than the stamps scatter.
    scatter_s, length = np.sqrt(squares / count), lengths.max()
    error = 3 * scatter_s / np.sqrt(spread) + 2 * (coarse_s / length) ** 2 / step
    step = _round_step(step, max(error, 2 * min(scatter_s, step) / length))
    shifts = sums / lengths - step * (lengths - 1) / 2
    # Stamps that were on the clock all along keep their values; others start on a whole step if that is as near.
    starts, near_s = origin + shifts, min(ON_THE_CLOCK[0] * step, fit.worst_s) + _EVEN[0] * step
    for neat in (np.round(starts / step) * step, origin):
        starts = np.where(np.abs(neat - origin - shifts) <= near_s, neat, starts)
    if coarse_s:
        starts = np.where(np.abs(shifts) <= _ROUNDED[1] * coarse_s, np.round(origin / step) * step, starts)
    if np.any(starts[1:] - (starts + (lengths - 1) * step)[:-1] < _SKIPS_A_ROW * step):
        return None
    return replace(fit, starts_s=starts, step_s=step)


def _round_step(step: float, tolerance: float) -> float:
    """The rate, or else the step, with the fewest digits that the fit cannot tell from its own."""
    rounds = (value for n in range(1, 5) for value in (1 / float(f"{1 / step:.{n}g}"), float(f"{step:.{n}g}")))
    return next((value for value in rounds if abs(value - step) <= tolerance + 1e-9 * step), step)


def _with_distances(fit: EvenFit, times: Times) -> tuple[EvenFit, float]:
    """Also gives the sum of their squares."""
    worst, squares, changes = 0.0, 0.0, 0.0
    for rows, time in _numbered(times):
        distance = time - fit.times(rows)
        worst = max(worst, float(np.abs(distance).max()))
        squares += float(np.sum(distance**2))
        changes += float(np.sum(np.diff(distance) ** 2))
    return replace(fit, worst_s=worst, durbin_watson=changes / squares if squares else 0.0), squares


def _numbered(times: Times) -> Iterator[tuple[Indices, Floats]]:
    count = 0
    for time in times():
        yield np.arange(count, count + len(time)), time
        count += len(time)
