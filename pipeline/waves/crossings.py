"""Single waves by zero down-crossing: each is a trough and the crest that follows it, which is what strikes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Defined, Studied
from flumeloads.pipeline.waves.activity import starts_at_rest
from flumeloads.pipeline.waves.spectra import FourierBasis

_DEAD_BAND: Studied[float] = 0.08  # standard deviations past zero from which a crossing counts: 2 % of Hm0
_LONGEST_TROUGH_PERIODS: Studied[float] = 2.0  # a crest after a longer one rises out of rest
_LOWEST: Studied[float] = 0.02  # the quantile of the surface that counts as its lowest
_EDGE: Studied[int] = 16  # an extreme within this part of a period from a gap or an end is not seen whole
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
    height_2_percent_m: float | None = None


def crossing_level(elevation: Floats, active: Mask, basis: FourierBasis) -> float:
    """Still water, where the record has any. Else the mean, as set-up moves the level that the waves cross."""
    if starts_at_rest(elevation):
        return 0.0
    still = elevation[~np.isnan(elevation) & ~active]
    return float(np.median(still[: int(basis.samples_per_period) + 1]) if still.size else elevation[active].mean())


def single_waves(elevation: Floats, active: Mask, basis: FourierBasis, level: float | None = None) -> pd.DataFrame:
    """A row for each crest. What a gap or an end of the record cuts is NaN; a wave out of rest has no period."""
    known = ~np.isnan(elevation)
    rest = crossing_level(elevation, active, basis) if level is None else level
    band = _DEAD_BAND * elevation[active].std()
    # Solitary waves have no trough between them: their rest must count as one.
    level = max(rest, np.nanquantile(elevation, _LOWEST) + 2 * band)
    surface = np.where(known, elevation - level, 0)

    # A spell above the band starts a crest. The start of a record, or a return below the band, starts a trough.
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

    # An extreme is seen where its stretch has no gap, and it does not lie against a gap or an end of the record.
    gaps, edge = np.concatenate([[0], np.cumsum(~known)]), max(1, int(basis.samples_per_period / _EDGE))
    whole = gaps[np.append(turns[1:], elevation.size)] == gaps[turns]
    out_of_rest = starts_at_rest(elevation - rest)
    inside = ((at >= edge) | out_of_rest) & (at < elevation.size - edge)
    seen = whole & inside & (gaps[np.maximum(at - edge, 0)] == gaps[np.minimum(at + edge + 1, elevation.size)])
    crest_seen, trough_whole = seen[crests], whole[troughs] & known[turns[troughs] - 1]
    led_up_to = out_of_rest | (at[crests] > basis.samples_per_period)
    trough_seen = seen[troughs] | ((troughs == 0) & whole[troughs] & led_up_to)
    columns = {
        "crest_time_s": basis.start_s + basis.step_s * at[crests],
        "crest_m": np.where(crest_seen, extreme[crests], np.nan),
        "wave_height_m": np.where(crest_seen & trough_seen, extreme[crests] - extreme[troughs], np.nan),
        "wave_period_s": np.where(crest_seen & trough_whole & ~from_rest, basis.step_s * (ends - starts), np.nan),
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


def wave_statistics(waves: pd.DataFrame) -> WaveStatistics:
    waves = waves[waves["active"] & waves["wave_height_m"].notna()]
    heights, periods = np.sort(waves["wave_height_m"]), waves["wave_period_s"].dropna().to_numpy()
    if not heights.size:
        return WaveStatistics()
    rank = _EXCEEDED_BY * heights.size
    return WaveStatistics(
        wave_count=heights.size,
        significant_height_m=float(heights[-max(1, round(heights.size / 3)) :].mean()),
        mean_height_m=float(heights.mean()),
        max_height_m=float(heights[-1]),
        mean_period_s=float(periods.mean()) if periods.size else None,
        max_crest_m=float(waves["crest_m"].max()),
        height_2_percent_m=float(np.interp(rank, 1 + np.arange(heights.size), heights[::-1])) if rank >= 1 else None,
    )
