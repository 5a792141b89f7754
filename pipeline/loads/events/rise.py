"""The peak, the rise and the impulse of many loads at once, each with its 95 % interval. All of it works on arrays.

The loads lie one after another in one series of samples, and every other array has an entry for each load. σ is the
standard deviation of the noise. An instant's interval spans every candidate: each time at which the load is within
its own uncertainty of the level that defines that instant.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from flumeloads.pipeline.case.schema import RiseTimeDefinition
from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.loads.events.samples import block_means, impulses, last_under, passing, ranges, samples_over

_BAND: Derived[float] = 3.0  # σ from a level, within which a sample may lie on either side of it: 99.7 % do
_BEND_SIGMAS: Derived[float] = 1.65  # σ: the median size of a second difference of noise, 0.6745 √6
_POINTS: Budget[int] = 16  # to which the samples of a fit are averaged
_CANDIDATES: Budget[int] = 9  # starts that are tried in each of two rounds
_AT_ONCE: Budget[int] = 512  # loads whose starts are fitted together, in arrays that stay in the cache
_RIDGE: Budget[float] = 1e-9  # keeps a fit to too few samples solvable
_ROUND_TOP: Studied[float] = 14.0  # σ under the highest sample, down to which a round top is fitted
_OFF_CENTRE: Studied[float] = 0.6  # of half the fitted stretch: a top that lies further from its middle is a cusp
_CORNER: Studied[tuple[float, float]] = (20.0, 0.1)  # the bend at a corner, in σ; the share of it that counts as none
_AT_REST: Studied[float] = 0.005  # of the quasi-static peak: a load so near to its level has not left it
_FOOT: Studied[int] = 6  # bands over the level, up to which a rise is fitted
_MISFIT: Studied[float] = 0.05  # of a sample's distance from the level: how far the fitted shape may miss it
_ONSET_REACH: Studied[float] = 8.0  # times the upper half of an impulsive rise, within which its knee is sought
_SPACING: Studied[float] = 0.6  # times the changes from leaving out each sensor, summed in squares: the peak's error

LeaveOut = Callable[[Indices], Floats]
"""From samples, as loads × points, to how the load there changes without each sensor: sensors × loads × points."""


class Estimate(NamedTuple):
    """Values, and the ends of their 95 % intervals."""

    value: Floats
    low: Floats
    high: Floats

    def widened(self, down: Floats, up: Floats | None = None) -> Self:
        """With independent errors added in squares."""
        value, low, high = self
        return type(self)(
            value, value - np.hypot(value - low, down), value + np.hypot(high - value, down if up is None else up)
        )

    def spanning(self, low: Floats, high: Floats) -> Self:
        return type(self)(self.value, np.fmin(self.low, low), np.fmax(self.high, high))

    def where(self, chosen: Mask, other: "Estimate | Floats") -> Self:
        """With `other` for the chosen loads. A bare array has no error."""
        return type(self)(*np.where(chosen, other, self))


@dataclass(frozen=True)
class Guides:
    """What is known of each load before it is measured."""

    lead: Indices
    """The first sample at which its rise may start."""
    start: Indices
    top: Indices
    """Its highest sample, or that at a peak given by hand. It lies among the load's own, `start` to `stop`."""
    stop: Indices
    floor: Floats
    """The lowest load before the peak. The rise starts from this or from zero, whichever is higher."""
    slow_peak: Floats
    breaks: Mask
    """Whether it has an impulsive part, and so an onset."""
    noise: Floats
    zero_error: Floats
    given_start_s: Floats
    given_peak_s: Floats
    """NaN unless set by hand."""


@dataclass(frozen=True)
class Rises:
    peak: Estimate
    peak_s: Floats
    starts_s: dict[RiseTimeDefinition, Floats]
    start_s: Floats
    """This and the rest follow the chosen definition, or a start that was given by hand."""
    time_s: Estimate
    impulse: Estimate
    samples: Floats
    zero_error_s: Floats
    """What the uncertain zero adds to the rise time's half-width."""


def measure_rises(
    time_s: Floats, load: Floats, guides: Guides, definition: RiseTimeDefinition, leave_out: LeaveOut | None = None
) -> Rises:
    """`leave_out` is given where the load is integrated from sensors, whose spacing then widens the intervals."""
    lead, top, noise, zero_error = guides.lead, guides.top, guides.noise, guides.zero_error
    peak, peak_s = locate_peaks(time_s, load, guides)
    crossing = locate_starts(time_s, load, lead, top, guides.floor, noise, guides.slow_peak)
    given = np.isfinite(guides.given_start_s)
    crossing = crossing.where(given, guides.given_start_s)
    onset = _onsets(time_s, load, guides, peak.value, crossing)
    half_s = passing(time_s, load, lead, top, peak.value / 2)
    starts: dict[RiseTimeDefinition, Floats] = {
        "zero_crossing": crossing.value,
        "onset": onset.value,
        "half_peak": 2 * half_s - peak_s.value,
    }
    start_s = np.where(given, crossing.value, starts[definition])
    start_s = np.where(start_s < peak_s.value, start_s, np.nan)

    at_start = along_rise = np.zeros_like(noise)
    if leave_out:
        on_peak, (earliest_s, latest_s), at_start, along_rise = _spacing_errors(
            time_s, load, guides, start_s, leave_out
        )
        peak, peak_s = peak.widened(on_peak), peak_s.spanning(earliest_s, latest_s)

    def rise_time(zero_error: Floats) -> Estimate:
        early_s, late_s = peak_s.value - peak_s.low, peak_s.high - peak_s.value
        if definition == "half_peak":
            error = np.hypot(_BAND * noise, np.hypot(peak.high - peak.value, zero_error) / 2)
            lower_s, higher_s = (passing(time_s, load, lead, top, peak.value / 2 + side * error) for side in (-1, 1))
            start = Estimate(start_s, 2 * lower_s - peak_s.value, 2 * np.fmin(higher_s, peak_s.value) - peak_s.value)
            start = start.widened(np.sqrt(3) * late_s, np.sqrt(3) * early_s)  # The start mirrors the peak.
        elif definition == "onset":
            start = onset
        else:
            start = _with_level_error(time_s, load, guides, crossing, np.hypot(zero_error, at_start))
        start, rise_s = start.where(given, start_s), peak_s.value - start_s
        return Estimate(rise_s, peak_s.value - start.high, peak_s.value - start.low).widened(early_s, late_s)

    rise_s = rise_time(zero_error)
    zero_error_s = np.ptp(rise_s, axis=0) - np.ptp(rise_time(0 * noise), axis=0) if zero_error.any() else 0 * noise
    first = np.clip(time_s.searchsorted(start_s), lead, top)
    samples = np.where(np.isnan(start_s), np.nan, top + 1 - first)
    level = np.where(given | (definition != "zero_crossing"), np.nan, np.maximum(guides.floor, 0))
    area = np.where(start_s >= time_s[lead], impulses(time_s, load, start_s, peak_s.value, level), np.nan)
    level = np.abs(np.where(np.isnan(level), load[first], level)) + noise + zero_error
    step_s, missed = rise_s.value / samples, peak.high - peak.value
    impulse = (
        Estimate(area, area, area)
        .widened(peak.value * (peak_s.value - peak_s.low), peak.value * (peak_s.high - peak_s.value))
        .widened(level * (rise_s.value - rise_s.low), level * (rise_s.high - rise_s.value))
        .widened(np.hypot(zero_error, along_rise) * rise_s.value)
        .widened(step_s * np.hypot(2 * noise * np.sqrt(samples), missed / 2))
    )
    return Rises(peak.widened(zero_error), peak_s.value, starts, start_s, rise_s, impulse, samples, zero_error_s / 2)


def locate_peaks(time_s: Floats, load: Floats, guides: Guides) -> tuple[Estimate, Estimate]:
    """Each peak's height and time.

    A sharp peak is the highest sample, at the time where its flanks meet. On a round top the highest sample is only the
    one with the most noise, so a fit gives the peak, but never further under that sample than the noise can explain.
    """
    top, noise, highest = guides.top, guides.noise, load[guides.top]
    about = np.clip(top[:, None] + np.arange(-_POINTS, _POINTS + 1), guides.lead[:, None], guides.stop[:, None] - 1)
    # Ringing counts as noise elsewhere, but it is load. Only what changes from sample to sample is averaged away.
    scatter = np.minimum(noise, np.median(np.abs(np.diff(load[about], 2)), axis=1) / _BEND_SIGMAS)
    five, seven = about[:, _POINTS - 2 : _POINTS + 3], about[:, _POINTS - 3 : _POINTS + 4]
    shift_s, missed = _meeting_flanks(time_s[five] - time_s[top, None], load[five] - highest[:, None])
    shift_s = np.where(np.isnan(corner_s := _corner(time_s[seven], load[seven], noise)), shift_s, corner_s)
    # A peak that is one sample wide may have been missed by as much again.
    missed = np.maximum(missed, (highest - load[five[:, 1::2]].max(axis=1).clip(0, highest)) ** 3 / highest**2)

    edge, end = highest - np.minimum(_ROUND_TOP * scatter, highest / 2), len(load) - 1
    first = np.maximum(last_under(load, guides.lead, top, edge) + 1, guides.lead)
    stop = np.minimum(end - last_under(load[::-1], end + 1 - guides.stop, end - top, edge), guides.stop)
    luck = np.sqrt(2 * np.log(stop - first))  # σ that the highest of so many normal samples seldom passes
    is_round, fitted, fitted_s, bluntness = _round_tops(time_s, load, first, stop)
    is_round &= ~(given := np.isfinite(guides.given_peak_s))
    value = np.where(is_round, np.clip(fitted, highest - luck * scatter, highest), highest)
    at_s, missed = np.where(is_round, fitted_s, time_s[top] + shift_s), np.where(is_round | given, 0.0, missed)
    # The fit averages the noise away, but not the detail that the noise hides.
    of_fit = _BAND * noise / np.sqrt(stop - first) + np.where(is_round, np.abs(value - fitted), 0.0)
    error = np.where(is_round, np.hypot(noise, of_fit), 2 * noise)
    low, high = value - np.where(is_round, error, np.maximum(2, luck) * noise), value + np.hypot(error, missed)

    rivals, firsts, counts = samples_over(load, guides.start, guides.stop, value - np.hypot(2 * noise, missed))
    earliest, latest = rivals[firsts], rivals[firsts + counts - 1]
    half_step_s = np.diff(time_s[five[:, 1:4]]).max(axis=1) / 2
    error_s = np.hypot(half_step_s, np.where(is_round, np.sqrt(of_fit * bluntness), 0.0))
    # Any sample that may be as high is a candidate, but within a fitted top the fit knows better.
    peak_s = Estimate(at_s, at_s - error_s, at_s + error_s).spanning(
        np.where(is_round & (earliest >= first), at_s, time_s[earliest]),
        np.where(is_round & (latest < stop), at_s, time_s[latest]),
    )
    return Estimate(value, low, high), peak_s.where(given, guides.given_peak_s)


def _meeting_flanks(time_s: Floats, load: Floats) -> tuple[Floats, Floats]:
    """From five samples, counted from the highest in their middle: when the lines of the rise and the fall meet, and
    how far over that sample. The time is exact for a cusp and for a parabola alike."""
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.diff(load) / np.diff(time_s)
        rising, falling, before_s, after_s = slopes[:, :2], slopes[:, 2:], time_s[:, 1:3], time_s[:, 2:4]
        when_s = (load[:, 2:4] - load[:, 1:3] + rising * before_s - falling * after_s) / (rising - falling)
        excess = load[:, 1:3] + rising * (when_s - before_s)
        meet = (rising > falling) & (before_s <= when_s) & (when_s <= after_s) & (excess > 0)
        excess, when_s = np.where(meet, (excess, when_s), 0.0)
        return np.nan_to_num((when_s * excess).sum(axis=1) / excess.sum(axis=1)), excess.max(axis=1)


def _corner(time_s: Floats, load: Floats, noise: Floats) -> Floats:
    """From seven even samples: how far a corner between two curved flanks lies from the middle one; NaN if none does.

    A corner adds to the second differences of the samples on either side of it, to each by its nearness. A round
    peak, however narrow, adds to both neighbours.
    """
    steps_s, (far_left, left, middle, right, far_right) = np.diff(time_s), -np.diff(load, 2).T
    flanks = (far_left + far_right) / 2
    corner, sides = middle - flanks, np.array([left - far_left, right - far_right])
    stands_out = corner > np.maximum(np.abs(flanks), _CORNER[0] * noise)
    one_sided = np.abs(sides).min(axis=0) <= _CORNER[1] * corner
    bends_down = np.min([far_left, far_right, *sides], axis=0) >= -2 * _CORNER[1] * corner
    found = stands_out & one_sided & bends_down & (np.ptp(steps_s, axis=1) < _CORNER[1] * steps_s[:, 0])
    left, right = np.where(sides > 2 * _BAND * noise, sides, 0.0)
    return np.asarray((right - left) * steps_s[:, 0] / np.where(found, corner + left + right, np.nan))


def _round_tops(time_s: Floats, load: Floats, first: Indices, stop: Indices) -> tuple[Mask, Floats, Floats, Floats]:
    """Two half parabolas with one vertex, since an impact rises faster than it falls, by Gauss–Newton steps.

    Gives whether that fits better than a cusp does, the vertex's height and time, and the squared time in which the top
    falls by one unit.
    """
    at_s, means, counts = block_means(time_s, load, first, stop, _POINTS)
    middle_s, half_s = (time_s[stop - 1] + time_s[first]) / 2, (time_s[stop - 1] - time_s[first]) / 2 + _RIDGE
    x, vertex = np.clip((at_s - middle_s[:, None]) / half_s[:, None], -1, 1), np.zeros(len(first))

    def fitted(*terms: Floats) -> tuple[Floats, Floats]:
        basis = np.stack([np.ones_like(x), *terms], axis=2)
        weighted = (basis * counts[..., None]).transpose(0, 2, 1)
        factors = np.linalg.solve(weighted @ basis + _RIDGE * np.eye(basis.shape[2]), weighted @ means[..., None])
        return factors[..., 0].T, (counts * (means - (basis @ factors)[..., 0]) ** 2).sum(axis=1)

    for lopsided in (0, 1, 1):
        away = x - vertex[:, None]
        (height, slope, bend, _), misfit = fitted(away, away**2, lopsided * away * np.abs(away))
        step = np.divide(slope, -2 * bend, out=np.ones(len(first)), where=bend < 0)
        vertex = np.clip(vertex + step, -1, 1)
    is_round = (stop - first >= _POINTS // 2) & (np.abs(vertex) <= _OFF_CENTRE)
    is_round &= misfit < fitted(away, np.abs(away), np.sign(away))[1]
    return is_round, height + slope * step / 2, middle_s + vertex * half_s, half_s**2 / np.abs(bend + _RIDGE)


def locate_starts(
    time_s: Floats, load: Floats, lead: Indices, top: Indices, floor: Floats, noise: Floats, size: Floats
) -> Estimate:
    """When each load last leaves its level, with the fit's own interval. NaN where it never lies on that level.

    `load` may hold several channels end to end, which then share `time_s`. `size` is that of the load's slow part.
    """
    if len(top) > _AT_ONCE:
        parts = np.array_split(np.arange(len(top)), len(top) // _AT_ONCE + 1)
        starts = [locate_starts(time_s, load, lead[own], top[own], floor[own], noise[own], size[own]) for own in parts]
        return Estimate(*np.hstack(starts))
    level, height = np.maximum(floor, 0), load[top] - np.maximum(floor, 0)
    band = _band(noise, size, height)
    inside = last_under(load, lead, top, level + band)
    found, inside = (inside >= 0) & (height > 0), np.maximum(inside, lead)
    foot = last_under(load, inside, top, level + np.minimum(_FOOT * band, height / 2))
    stop = np.minimum(np.maximum(foot + 2, inside + 4), top + 1)
    # The fit reaches back to where the load comes up from its trough, unless it has clearly lingered since.
    unclear = np.maximum(band, _BAND * noise)
    under = last_under(load, np.where(floor < -band / 2, lead, top), inside + 1, np.maximum(-unclear, floor))
    crosses = (under >= 0) & ((inside - under <= _FOOT * (stop - inside)) | (band < unclear))
    under = np.where(crosses, under, np.maximum(lead, 2 * inside - stop))
    first = np.maximum(under - np.maximum(2, inside - under) * crosses, lead)
    at_s, means, counts = block_means(time_s, load, first, stop, _POINTS)
    origin_s, after_s = (time_s[each % len(time_s)] for each in (under, np.minimum(inside + 1, top)))
    # A crossing is fixed by the samples that lead up to it, and a start from rest by those that follow it.
    one_step, means, crosses = crosses & (under == inside), means - level[:, None], crosses[:, None]
    straight = crosses & (at_s < after_s[:, None]) & (means < unclear[:, None])
    misfit = np.where(crosses & ~straight, 1.0, _MISFIT) * means
    variance = np.where(crosses, noise[:, None] ** 2 / np.maximum(counts, 1), (band[:, None] / 2) ** 2) + misfit**2
    with np.errstate(divide="ignore", invalid="ignore"):
        x, y = (at_s - origin_s[:, None]) / (after_s - origin_s)[:, None], means / band[:, None]
        place, error = _broken_line(x, y, (counts > 0) * band[:, None] ** 2 / variance, straight)
        # Across one clear step that is hardly steeper than the one before, the load is smooth and the chord is better.
        earlier, last, following = (load[np.clip(inside + shift, lead, top)] for shift in (-1, 0, 1))
        smooth = np.clip(2 * (last - earlier) / (following - last), 0, 1) ** 2
        place = np.where(one_step, place + smooth * (last / (last - following) - place), place)
    start_s, error_s = np.where(found, origin_s + place * (after_s - origin_s), np.nan), error * (after_s - origin_s)
    return Estimate(start_s, start_s - error_s, start_s + error_s)


def _band(noise: Floats, size: Floats, height: Floats) -> Floats:
    """How near to its level a load counts as on it."""
    return np.asarray(np.minimum(np.maximum(_BAND * noise, _AT_REST * size), height / 4))


def _broken_line(x: Floats, y: Floats, weights: Floats, straight: Mask) -> tuple[Floats, Floats]:
    """Segmented regression: a straight line up to the point (x₀, 0), and a rising parabola from there on.

    That one shape serves a crossing, a corner and a smooth foot. Gives the mean of x₀ in 0 to 1 under its profile
    likelihood, and twice its standard deviation. The points that are marked `straight` stay on the line even past x₀.
    """
    weighted, points = weights * y, np.count_nonzero(weights, axis=1)[:, None]
    total, low, high = (weighted * y).sum(axis=1, keepdims=True), np.zeros(len(x)), np.ones(len(x))

    def summed(terms: Floats, factors: Floats) -> Floats:
        return np.asarray(np.einsum("eck,ek->ec", terms, factors))

    for _ in range(2):
        tried = low[:, None] + (high - low)[:, None] * (np.arange(_CANDIDATES) + 0.5) / _CANDIDATES
        away = x[:, None] - tried[..., None]
        after = np.maximum(away, 0) * ~straight[:, None]
        before = away - after
        square = after * after
        s2, s3, s4 = (summed(terms, weights) + _RIDGE for terms in (square, square * after, square * square))
        y1, y2 = summed(after, weighted), summed(square, weighted)
        slope = np.maximum(y1 - y2 * s3 / s4, 0)
        explained = y2**2 / s4 + slope**2 / np.maximum(s2 - s3**2 / s4, _RIDGE * s2)
        misfit = total - explained - summed(before, weighted) ** 2 / (summed(before * before, weights) + _RIDGE)
        least = misfit.min(axis=1, keepdims=True)
        # Where the shape fits better than was allowed for, that sharpens the estimate but not its interval.
        sharp, broad = (
            np.exp((least - misfit) / (2 * np.maximum(floor, least / points))) for floor in (1 / _POINTS, 1)
        )
        mean = (sharp * tried).sum(axis=1) / sharp.sum(axis=1)
        spread = np.sqrt((broad * (tried - mean[:, None]) ** 2).sum(axis=1) / broad.sum(axis=1))
        error = np.hypot(2 * spread, (high - low) / _CANDIDATES)
        low, high = np.maximum(mean - error, 0), np.minimum(mean + error, 1)
    return mean, error


def _with_level_error(time_s: Floats, load: Floats, guides: Guides, start: Estimate, error: Floats) -> Estimate:
    """From the load's last time clearly under its level to its last time clearly over it.

    A load out of rest was never under it, and its foot may hide in the noise for twice as long as it took to show.
    """
    lead, top, floor, noise = guides.lead, guides.top, guides.floor, guides.noise
    level = np.maximum(floor, 0)
    band = _band(noise, guides.slow_peak, load[top] - level)
    # A rest or a tail is measured where it is, whatever the zero.
    over = level + np.hypot(_band(noise / _BAND, guides.slow_peak, load[top] - level), np.maximum(error - level, 0))
    latest_s = np.fmin(passing(time_s, load, lead, top, over), time_s[top])
    # A corner between two samples lies later than the line between them, as far as the next step's line says.
    first = np.minimum(time_s.searchsorted(latest_s), top)
    second = np.minimum(first + 1, top)
    steps = (load[first] - over) / np.where(load[second] > load[first], load[second] - load[first], np.nan)
    latest_s = np.fmax(latest_s, time_s[first] - steps * (time_s[second] - time_s[first]))
    under_s = passing(time_s, load, lead, top, np.maximum(-np.hypot(_BAND * noise, error), floor))
    unseen_s = np.fmax(latest_s, passing(time_s, load, lead, top, level + band)) - start.value
    resting_s = np.fmin(start.value - 2 * unseen_s, time_s[np.maximum(first - 1, lead)])
    return start.spanning(np.where(floor < -band / 2, under_s, resting_s), latest_s)


def _onsets(time_s: Floats, load: Floats, guides: Guides, peak: Floats, crossing: Estimate) -> Estimate:
    """Where the impulsive part leaves the trend of the slow load before it, but not before the whole load's start."""
    onsets, rows = np.full((3, len(peak)), np.nan), np.flatnonzero(guides.breaks)
    lead, top, slow = guides.lead[rows], guides.top[rows], np.maximum(guides.slow_peak[rows], 0)
    upper_s = np.nan_to_num(time_s[top] - passing(time_s, load, lead, top, (peak[rows] + slow) / 2))
    first = np.maximum(time_s.searchsorted(time_s[top] - _ONSET_REACH * upper_s) - 2, lead)
    samples, firsts, counts = ranges(first, top + 1)
    age_s, gain = (each[samples] - np.repeat(each[first], counts) for each in (time_s, load))

    def over_chord(end: Indices) -> Floats:
        return np.asarray(gain - age_s * np.repeat(gain[end] / (age_s[end] + _RIDGE), counts))

    if len(rows):
        sag, tops = over_chord(firsts + counts - 1), firsts + counts - 1
        knee = last_under(sag, firsts, tops + 1, np.minimum.reduceat(sag, firsts))
        # The trend goes through two samples, and so doubles the noise.
        excess = over_chord((firsts + knee + 1) // 2)
        onsets[:, rows] = locate_starts(
            time_s[samples], excess, firsts, tops, 0 * slow, 2 * guides.noise[rows], excess[tops]
        )
    return Estimate(*onsets).where(guides.breaks & (np.isnan(onsets[0]) | (onsets[0] < crossing.value)), crossing)


def _spacing_errors(
    time_s: Floats, load: Floats, guides: Guides, start_s: Floats, leave_out: LeaveOut
) -> tuple[Floats, tuple[Floats, Floats], Floats, Floats]:
    """From leaving out each sensor in turn: the peak's error, its earliest and latest time, and the load's error at the
    start and on average over the rise."""
    top, shares = guides.top, np.linspace(0, 1, _POINTS)
    high, firsts, counts = samples_over(load, guides.start, guides.stop, load[top] / 2)
    crest = np.column_stack([top, high[firsts[:, None] + (shares * (counts[:, None] - 1)).round().astype(int)]])
    crest = np.where(np.isfinite(guides.given_peak_s)[:, None], top[:, None], crest)
    first = np.clip(time_s.searchsorted(start_s), guides.lead, top)
    rise = first[:, None] + (shares * (top - first)[:, None]).astype(int)
    on_crest, on_rise = np.split(leave_out(np.hstack([crest, rise])), [crest.shape[1]], axis=2)
    others = load[crest] + on_crest
    peaks_s = time_s[crest[np.arange(len(top)), others.argmax(axis=2)]]
    changes = (others.max(axis=2) - load[crest].max(axis=1), on_rise[..., 0], on_rise.mean(axis=2))
    on_peak, at_start, along_rise = np.sqrt(np.square(changes).sum(axis=1))
    return _SPACING * on_peak, (peaks_s.min(axis=0), peaks_s.max(axis=0)), at_start, along_rise
