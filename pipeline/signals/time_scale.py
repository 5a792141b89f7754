"""The period of a load or of a surface elevation, from its spectrum and its autocorrelation.

Still water adds nothing to a spectrum, and a drift adds only a slope that climbs towards the longest periods. So the
waves are the hump that stands highest over that slope.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from flumeloads.pipeline.common.arrays import QUARTILES, Floats, bridged, runs
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.filters import smoothed
from flumeloads.theory import GRAVITY

SHORTEST_PERIOD_S: Derived[float] = 0.25  # a wave of gT²/2π = 0.1 m: anything quicker is a ripple or a vibration
_BINS_INSPECTED: Budget[int] = 1 << 15  # of a long series, its liveliest part of this length gives the scale
_BANDS_PER_OCTAVE: Budget[int] = 16  # of the spectrum
_HALF_SINE_QUARTILES: Derived[int] = 6  # a half sine gathers the middle half of its area in a sixth of its period
_LEAST_HUMP: Studied[float] = 0.03  # of the spectrum's highest value: a lower hump is a ripple on one long load
_REGULAR: Studied[float] = 0.75  # the correlation from one wave to the next above which waves are regular
_NEARLY_AS_LIKE: Studied[float] = 0.65  # of the best correlation: a load that swings twice in a wave stays under it
SAME_WAVES: Studied[float] = 3.0  # the factor within which a load's own period can lie from that of its waves


@dataclass(frozen=True)
class TimeScale:
    period_s: float
    """From one wave to the next."""
    load_period_s: float
    """The period of a sine whose crest lasts as long as a typical load; shorter than `period_s` for peaked waves."""
    regular: bool
    own_period_s: float = np.nan
    """What the series itself shows, where `period_s` is that of the gauges or the case."""


def time_scale(
    values: Floats, step_s: float, *, oscillating: bool, depth_m: float | None = None, near_s: float | None = None
) -> TimeScale:
    """The series' own scale, whatever its zero. `oscillating` says that it comes from waves in water, not bores.

    `near_s` is the period that the waves are said to have. Any trace of such waves then outranks a slower motion.
    """
    parts = np.array_split(bridged(values).astype(float), -(-len(values) // _BINS_INSPECTED))
    if len(values) < 4 or not (series := max(map(_detrended, parts), key=lambda part: np.abs(part).mean())).any():
        return TimeScale(SHORTEST_PERIOD_S, SHORTEST_PERIOD_S, False)
    size = next_fast_len(2 * len(series), real=True)
    spectrum, frequency_hz = rfft(series, size)[1:], np.arange(1, size // 2 + 1) / (size * step_s)
    # A period under that of a wave half as long as the depth is more likely the structure's.
    shortest_s = max(SHORTEST_PERIOD_S, np.sqrt(np.pi * (depth_m or 0.0) / GRAVITY))
    spectrum *= (frequency_hz * SHORTEST_PERIOD_S <= 1) / np.sqrt(1 + (frequency_hz * shortest_s) ** 4)
    if not (power := np.abs(spectrum) ** 2).any():
        return TimeScale(SHORTEST_PERIOD_S, SHORTEST_PERIOD_S, False)
    period_s = _hump_period(frequency_hz, power, near_s)
    if len(values) * step_s < 2 * period_s:
        # A record of one load is too short for a spectrum to show how long that load lasts.
        area = np.cumsum(np.maximum(bridged(values) - np.nanquantile(values, QUARTILES[0]), 0))
        early, late = area.searchsorted(area[-1] * np.array([QUARTILES[0], QUARTILES[2]]))
        period_s = max(period_s, _HALF_SINE_QUARTILES * step_s * float(late - early))
        return TimeScale(period_s, period_s, False)
    spectrum /= np.sqrt(1 + (SAME_WAVES * period_s * frequency_hz) ** -4)
    lag = _repetition(irfft(np.append(0, np.abs(spectrum) ** 2), size)[: len(series)])
    if oscillating and lag * step_s > SAME_WAVES**2 * period_s:
        lag = 0  # That is a sea whose wavemaker repeats its signal.
    crests_s = 2 * step_s * _crest_length(irfft(np.append(0, spectrum), size)[: len(series)])
    load_period_s = float(np.clip(crests_s, period_s / SAME_WAVES, period_s))
    period_s = lag * step_s or (period_s if oscillating else load_period_s)
    return TimeScale(period_s, min(load_period_s, period_s), lag > 0)


def load_time_scale(
    load: Floats, step_s: float, wet: bool, depth_m: float | None, gauges_s: float | None, stated_s: float | None
) -> TimeScale:
    """With the gauges' period, else the case's unless the load belies it, else the load's own."""
    own = time_scale(load, step_s, oscillating=wet, depth_m=depth_m, near_s=gauges_s or stated_s)
    believed = stated_s if stated_s and 1 / SAME_WAVES < stated_s / own.period_s < SAME_WAVES else None
    period_s = gauges_s or believed or own.period_s
    return TimeScale(period_s, min(own.load_period_s, period_s), own.regular, own.period_s)


def _detrended(values: Floats) -> Floats:
    places = np.linspace(-1, 1, len(values))
    return np.asarray(values - values.mean() - places * (values @ places) / (places @ places))


def _hump_period(frequency_hz: Floats, power: Floats, near_s: float | None) -> float:
    """The mean period of the octave that stands highest over all slower ones, or else of the strongest."""
    octave = _BANDS_PER_OCTAVE
    band = (octave * np.log2(frequency_hz / frequency_hz[0])).astype(int) + octave
    # The search starts at the period that is as long as the series.
    energy, moment = (
        smoothed(np.bincount(band, each, band[-1] + octave).astype(float), 2 * octave)[2 * octave :]
        for each in (power, power * frequency_hz)
    )
    humps = energy - np.minimum.accumulate(energy)
    expected = humps * (energy < SAME_WAVES * (near_s or 0.0) * moment)
    for candidates, least in ((expected, _LEAST_HUMP**2), (humps, _LEAST_HUMP), (energy, 0.0)):
        if candidates.max() > least * energy.max():
            return float(energy[candidates.argmax()] / moment[candidates.argmax()])
    return float(1 / frequency_hz[0])


def _crest_length(waves: Floats) -> float:
    """The median time between an upward and a downward crossing, in samples, with each crest weighed by its area."""
    if not len(crests := runs(waves > 0)):
        return 0.0
    areas = np.add.reduceat(np.maximum(waves, 0), crests[:, 0])
    return float(np.quantile(np.diff(crests)[:, 0], 0.5, weights=areas, method="inverted_cdf"))


def _repetition(covariance: Floats) -> int:
    """If the series repeats itself, the first lag at which it is nearly as like itself as at any; otherwise 0."""
    lags = np.arange(len(covariance) // 2 + 1)
    correlation = covariance[lags] / covariance[0] * len(covariance) / (len(covariance) - lags)
    inner, turned = correlation[1:-1], np.minimum.accumulate(correlation)[1:-1] < 0
    crests = inner * (turned & (inner > correlation[:-2]) & (inner >= correlation[2:]))
    return int(np.argmax(crests > _NEARLY_AS_LIKE * crests.max())) + 1 if (crests > _REGULAR).any() else 0
