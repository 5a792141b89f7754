"""Single waves by zero down-crossing, and the still water before, between and after them.

A wave is a trough and the crest that follows it, which is what strikes.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask, runs
from flumeloads.pipeline.common.origins import Defined, Studied
from flumeloads.pipeline.waves.spectra import FourierBasis, running_mean

NEGLIGIBLE: Studied[float] = 0.02  # of a wave's height, or of its pressure: less counts as none
QUIET: Studied[float] = 0.25  # of the waves' own size: what moves less is no wave of theirs
_LONGEST_LULL_PERIODS: Studied[float] = 10.0  # a longer quiet within a record is still water
_REST: Studied[float] = 0.08  # of the time to the first crest; a sine of full height leaves zero in 0.013 of it
_LONGEST_TROUGH_PERIODS: Studied[float] = 2.0  # a crest after a longer one rises out of rest
_LOWEST: Studied[float] = 0.02  # the quantile of the surface that counts as its lowest
_EXCEEDED_BY: Defined[float] = 0.02  # the share of the waves that are higher than H_2%


@dataclass(frozen=True)
class WaveStatistics:
    wave_count: int = 0
    significant_height_m: float | None = None
    """The mean of the highest third."""
    mean_height_m: float | None = None
    max_height_m: float | None = None
    mean_period_s: float | None = None
    max_crest_m: float | None = None


def among_waves(values: Floats, samples_per_period: float) -> Mask:
    """False where the surface stays quiet: for over a period at an end, or for longer than a lull in a sea does."""
    known = ~np.isnan(values)
    # After a start at rest, water that stays high is a bore's, however smooth it is.
    about_itself = not _starts_at_rest(values)
    centred = np.where(known, values - about_itself * values[known].mean(), 0)
    share = np.maximum(running_mean(known.astype(float), samples_per_period), 1e-9)
    mean = about_itself * running_mean(centred, samples_per_period) / share
    variance = np.maximum(running_mean(centred**2, samples_per_period) / share - mean**2, 0)
    # Weighted by itself, the variance is that of the waves however long the still water lasts.
    quiet = variance * variance.sum() < QUIET**2 * (variance**2).sum()

    moving = np.ones(values.size, dtype=bool)
    first, after = runs(quiet).T
    periods = np.where((first == 0) | (after == values.size), 1, _LONGEST_LULL_PERIODS)
    for run in np.flatnonzero(after - first > periods * samples_per_period):
        moving[first[run] : after[run]] = False
    return moving if (moving & known).any() else known


def _starts_at_rest(values: Floats) -> bool:
    """Whether the surface stays at zero for longer than a wave that passes through it would."""
    leaves = int(np.argmin(np.abs(values) <= NEGLIGIBLE * np.nanmax(np.abs(values))))
    onwards = np.nan_to_num(values[leaves:] * np.sign(values[leaves]))
    top = int(onwards[: int(np.argmin(np.append(onwards, 0) > 0)) + 1].argmax())
    return leaves > 2 and leaves > _REST * (leaves + top)


def crossing_level(elevation: Floats, active: Mask, basis: FourierBasis) -> float:
    """Still water, where the record has any. Else the mean, as set-up moves the level that the waves cross."""
    if _starts_at_rest(elevation):
        return 0.0
    still = elevation[~np.isnan(elevation) & ~active]
    return float(np.median(still[: int(basis.samples_per_period) + 1]) if still.size else elevation[active].mean())


def single_waves(elevation: Floats, active: Mask, basis: FourierBasis) -> pd.DataFrame:
    """A row for each crest. What a gap or an end of the record cuts is NaN; a wave out of rest has no period."""
    known, rest = ~np.isnan(elevation), crossing_level(elevation, active, basis)
    band = NEGLIGIBLE * 4 * elevation[active].std()
    # Solitary waves have no trough between them: their rest must count as one.
    level = max(rest, np.nanquantile(elevation, _LOWEST) + 2 * band)
    surface = np.where(known, elevation - level, 0)

    # A rise above the band starts a crest. The start of a record, or a return below the band, starts a trough.
    side = np.concatenate([[-1], (surface[1:] > band).astype(int) - (surface[1:] < -band)])
    clear = np.flatnonzero(side)
    turns = clear[np.flatnonzero(np.diff(side[clear], prepend=0))]
    extreme, at = _extremes(np.where(known, elevation, level), turns)
    crests = np.arange(1, turns.size, 2)
    troughs = crests - 1

    falls = np.flatnonzero((surface[:-1] > 0) & (surface[1:] <= 0))
    fall_at = np.concatenate([falls + surface[falls] / (surface[falls] - surface[falls + 1]), [np.nan]])
    fall_at[:-1][~known[falls + 1]] = np.nan
    ends = fall_at[np.searchsorted(falls, at[crests])]
    starts = np.concatenate([[np.nan], ends[:-1]])[: crests.size]
    from_rest = turns[crests] - starts > _LONGEST_TROUGH_PERIODS * basis.samples_per_period

    # An extreme is seen where its stretch has no gap, and it is not the sample at which the record is cut.
    gaps, afters = np.append(0, np.cumsum(~known)), np.append(turns[1:], elevation.size)
    whole, uncut = gaps[afters] == gaps[turns], (turns > 1) & known[turns - 1]
    seen = whole & (uncut | (at > turns)) & (at < elevation.size - 1)
    seen[0] |= whole[0] and (_starts_at_rest(elevation - rest) or not active[0])
    periodic = seen[crests] & whole[troughs] & uncut[troughs] & ~from_rest
    columns = {
        "crest_time_s": basis.start_s + basis.step_s * at[crests],
        "crest_m": np.where(seen[crests], extreme[crests], np.nan),
        "wave_height_m": np.where(seen[crests] & seen[troughs], extreme[crests] - extreme[troughs], np.nan),
        "wave_period_s": np.where(periodic, basis.step_s * (ends - starts), np.nan),
        "active": active[at[crests]],
    }
    return pd.DataFrame(columns)


def _extremes(elevation: Floats, turns: np.ndarray) -> tuple[Floats, np.ndarray]:
    """The lowest and the highest value by turns, one for each stretch between turns, and where they lie."""
    lengths = np.diff(turns, append=elevation.size)
    signed = elevation * np.repeat(np.where(np.arange(turns.size) % 2, 1, -1), lengths)
    reached = np.flatnonzero(signed == np.repeat(np.maximum.reduceat(signed, turns), lengths))
    at = reached[np.searchsorted(reached, turns)]
    return elevation[at], at


def counted(waves: pd.DataFrame) -> pd.DataFrame:
    """The rows of `single_waves` that have a height, and lie outside still water."""
    return waves[waves["active"] & waves["wave_height_m"].notna()]


def wave_statistics(waves: pd.DataFrame) -> WaveStatistics:
    """Of the `counted` waves."""
    waves = counted(waves)
    heights, periods = np.sort(waves["wave_height_m"]), waves["wave_period_s"].dropna().to_numpy()
    if not heights.size:
        return WaveStatistics()
    return WaveStatistics(
        wave_count=heights.size,
        significant_height_m=float(heights[-max(1, round(heights.size / 3)) :].mean()),
        mean_height_m=float(heights.mean()),
        max_height_m=float(heights[-1]),
        mean_period_s=float(periods.mean()) if periods.size else None,
        max_crest_m=float(waves["crest_m"].max()),
    )


def height_2_percent_m(heights_m: Floats) -> float | None:
    """The height at rank 0.02 N from the highest, interpolated. None where that rank is under 1."""
    rank = _EXCEEDED_BY * heights_m.size
    return float(np.interp(rank, 1 + np.arange(heights_m.size), np.sort(heights_m)[::-1])) if rank >= 1 else None
