"""Whether a load cell rings at its structure's own frequency."""

import numpy as np

from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.series.spool import excerpts

_LOWEST_HARMONIC = 4
_STANDS_OUT = 5.0
_MATTERS = 0.01


def report_ringing(loads: Loads, log: Log) -> None:
    """Look for a hill in the force's spectrum, well above the waves' own frequencies."""
    length = round(loads.scale.period_s / loads.clock.step_s)
    start, stop = int(loads.grid.edges[0]), int(loads.grid.edges[-1])
    if loads.rule.source != "force_channels" or not loads.clock.even or not 32 <= length <= stop - start:
        return
    stretches = np.nan_to_num(excerpts(lambda a, b: loads.spool.read([0], a, b), start, stop, length, 200)[0])
    window = np.hanning(length)
    power = (np.abs(np.fft.rfft((stretches - stretches.mean(axis=1, keepdims=True)) * window)) ** 2).mean(axis=0)
    variance = np.convolve(2 * power / (length * (window**2).sum()), np.ones(3), "same")[_LOWEST_HARMONIC - 1 : -1]
    dips = np.minimum.accumulate(variance)
    hills = np.where(variance > _STANDS_OUT * np.maximum(dips, np.median(variance)), variance, 0.0)
    top = int(hills.argmax())
    amplitude = float(np.sqrt(2 * hills[top]))
    if amplitude > _MATTERS * np.quantile(np.abs(loads.quasi_static), 0.99):
        near = np.arange(top - 1, top + 2) + _LOWEST_HARMONIC - 1
        frequency_hz = float(np.average(near, weights=power[near]) / (length * loads.clock.step_s))
        note = (
            f"The force channels ring at about {frequency_hz:.3g} Hz, probably the structure's natural frequency. "
            "Peaks include that response, and so differ from the load itself; nothing was removed."
        )
        log.step("ringing", note, frequency_hz=frequency_hz, amplitude=amplitude)
        log.warn(note)
