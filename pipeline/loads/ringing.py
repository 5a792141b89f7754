"""Whether a load cell rings at its structure's own frequency."""

from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.signals.signals import Recovery, Signals
from flumeloads.pipeline.signals.spool import Reader, excerpts

_WAVES: Budget[int] = 200  # whose spectra are averaged
_LOWEST_HARMONIC: Studied[int] = 4  # of the waves: what is slower is the waves' own load
_STANDS_OUT: Studied[float] = 5.0  # in variance, over the dip before it and over the median
_MATTERS: Studied[float] = 0.01  # of the load, both as root mean square
_RAISED_NOISE: Studied[float] = 0.7  # of a recovered force's band: a hill above that is the noise that was raised


class Ringing(NamedTuple):
    frequency_hz: float
    amplitude: float


def find_ringing(read_force: Reader, signals: Signals, period_s: float) -> Ringing | None:
    """A hill in the force's spectrum, well above the waves' own frequencies. The times must be even."""
    length = round(period_s / signals.timeline.step_s)
    if not 4 * _LOWEST_HARMONIC <= length <= signals.stop - signals.start:
        return None
    stretches = np.nan_to_num(excerpts(read_force, signals.start, signals.stop, length, _WAVES)[0])
    window = np.hanning(length)
    power = (np.abs(np.fft.rfft((stretches - stretches.mean(axis=1, keepdims=True)) * window)) ** 2).mean(axis=0)
    variance = np.convolve(2 * power / (length * (window**2).sum()), np.ones(3), "same")[_LOWEST_HARMONIC - 1 : -1]
    dips = np.minimum.accumulate(variance)
    hills = np.where(variance > _STANDS_OUT * np.maximum(dips, np.median(variance)), variance, 0.0)
    if not hills.any():
        return None
    near = hills.argmax() + np.arange(-1, 2) + _LOWEST_HARMONIC - 1
    frequency_hz = np.average(near, weights=power[near]) / (length * signals.timeline.step_s)
    return Ringing(float(frequency_hz), float(np.sqrt(2 * hills.max())))


def report_ringing(ringing: Ringing, load: Floats, log: Log, recovery: Recovery | None = None) -> bool:
    """Whether the ringing matters beside the load. If so, it is a finding."""
    if recovery and ringing.frequency_hz > _RAISED_NOISE * recovery.band_hz:
        return False
    if matters := bool(ringing.amplitude**2 / 2 > _MATTERS**2 * np.nanmean(load**2)):
        note = (
            f"The force channels ring at about {ringing.frequency_hz:.3g} Hz, probably the structure's natural "
            "frequency. Peaks include that response, and so differ from the load itself; nothing was removed. "
            "[conditioning] ringing recovers the applied force."
        )
        if recovery:
            note = (
                f"The recovered force still rings at about {ringing.frequency_hz:.3g} Hz. That is an air pocket or a "
                "further mode, or [conditioning] ringing does not describe the structure as it stands in the water."
            )
        log.step("ringing", note, **ringing._asdict())
        log.warn("ringing", note)
    return matters
