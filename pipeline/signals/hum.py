"""Hum: steady lines in a channel's spectrum, from the mains or from other equipment.

Each is taken out by subtracting a sine whose amplitude and phase follow the record slowly. A notch filter would ring
after every impact and shave its peak. Here the sine is fitted to short stretches, and the median over several of them
ignores those that hold an impact. A line that a slow sampling rate has aliased is removed where it appears.
At half the sampling rate, as 50 Hz is at 100 Hz, it is a zigzag that swells and fades as the two clocks slip.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.spool import excerpts

_MAINS_HZ: Derived[tuple[float, float]] = (50.0, 60.0)  # the two frequencies of public grids
_EXCERPT_S: Studied[float] = 2.0  # of each spectrum; a quarter of that is the least
_EXCERPTS: Studied[int] = 15  # whose median spectrum is searched
_MOST_LINES: Budget[int] = 12  # that are removed, the most prominent first
_LOBE: Derived[int] = 2  # frequency steps from a line to the end of Hann's main lobe; its shoulders reach to 8
_STANDS_OUT: Studied[float] = 8.0  # in power, over both shoulders
_STEADY: Studied[float] = 0.6  # of its median size: a steady line's least, in the calmest excerpt and seven of eight
_STRETCHES_PER_MEDIAN: Studied[int] = 9  # in an excerpt's time, each with its sine; an impact spoils fewer than half


@dataclass(frozen=True)
class Hum:
    lines_hz: Floats
    """The mains' frequency comes first, or else the most prominent line."""
    present: Mask
    """Channels × lines."""
    from_mains: Mask
    """Whether each line is the mains' frequency, or the case's, or a harmonic of it."""


@dataclass(frozen=True)
class Sines:
    """The hum of one unbroken part of the record, fitted to stretches of `length` samples."""

    rows: list[int]
    start: int
    stop: int
    length: int
    per_median: int
    cycles_per_sample: Floats
    amplitudes: NDArray[np.complex64]
    """Rows × medians × lines."""


def find_hum(signals: Signals, noise: Floats, nominal_hz: float | None) -> Hum | None:
    """The lines that are narrow and steady.

    An air pocket's resonance is broad, and the waves' harmonics have others beside them, so neither stands over its
    shoulders. A structure's ringing fades between the blows and in calm water.
    """
    step_s, count = signals.timeline.step_s, signals.spool.length
    length = min(round(_EXCERPT_S / step_s), count // 3)
    if not signals.timeline.even or length * step_s < _EXCERPT_S / 4 or length < 8 * 2 * _LOBE:
        return None
    # Padding puts two points in each frequency step.
    frequency, lobe, hann = np.fft.rfftfreq(2 * length, step_s), 2 * _LOBE, np.hanning(length)
    mains_hz = np.array([nominal_hz] if nominal_hz else _MAINS_HZ)
    named = np.abs(frequency[:, None] - _aliased(mains_hz, step_s)).min(axis=1) <= frequency[lobe] / 2
    found, prominence = {}, np.zeros((len(noise), len(frequency)))
    for row in range(len(noise)):
        own = excerpts(signals.reader([row]), 0, count, length, _EXCERPTS)[0]
        own = own[np.isfinite(own).all(axis=1)]
        if not len(own):
            continue
        found[row] = own = own - own.mean(axis=1, keepdims=True)
        sizes = np.abs(np.fft.rfft(own * hann, 2 * length)) * 2 / hann.sum()
        low, usual = np.sort(sizes, axis=0)[[len(own) // 8, len(own) // 2]]
        # A spectrum is mirrored at half the sampling rate.
        shoulder = np.pad(maximum_filter1d(usual, 3 * lobe + 1), 5 * lobe // 2, "reflect")
        shoulders = np.maximum(shoulder[: len(usual)], shoulder[-len(usual) :])
        steady = named | (np.minimum(low, sizes[own.std(axis=1).argmin()]) > _STEADY * usual)
        # Few excerpts leave more to chance, and a line far under the noise does no harm.
        floor = np.maximum(shoulders * np.sqrt(1 + 3 / len(own)), noise[row] / _STANDS_OUT)
        prominence[row] = steady * (usual / np.maximum(floor, np.finfo(np.float32).tiny)) ** 2
    # Just under half the rate, a line cannot be told from its mirror image. At half the rate the two are one.
    prominence[:, : 4 * lobe + lobe] = prominence[:, -2 * lobe : -1] = 0
    best = prominence.max(axis=0)
    peaks = np.flatnonzero((best > _STANDS_OUT) & (best == maximum_filter1d(best, 4 * lobe + 1)))
    if not len(peaks):
        return None
    peaks = peaks[np.lexsort((-best[peaks], ~named[peaks]))][:_MOST_LINES]
    lines_hz = np.array([_refined(found[int(prominence[:, at].argmax())], frequency[at], step_s) for at in peaks])
    harmonics_hz = _aliased(lines_hz[0] * np.arange(1, _MOST_LINES + 1), step_s)
    from_mains = named[peaks[0]] & (np.abs(lines_hz[:, None] - harmonics_hz).min(axis=1) <= frequency[lobe])
    return Hum(lines_hz, prominence[:, peaks] > np.where(from_mains, _STANDS_OUT / 4, _STANDS_OUT), from_mains)


def remove_hum(signals: Signals, hum: Hum, log: Log) -> list[Sines]:
    """In place."""
    rows, step_s = np.flatnonzero(hum.present.any(axis=1)).tolist(), signals.timeline.step_s
    # The fit's main lobe is three steps wide, and must hold neither another line, nor the waves, nor a line's alias.
    mirrored_hz = 1 / step_s - hum.lines_hz[~_is_zigzag(hum.lines_hz * step_s)]
    nearest_hz = np.diff(np.sort([0, *hum.lines_hz, *mirrored_hz])).min()
    length = round(max(_EXCERPT_S / _STRETCHES_PER_MEDIAN, 3 / nearest_hz, 6 / hum.lines_hz.min()) / step_s)
    sizes: Floats = np.zeros((len(rows), len(hum.lines_hz)))
    bounds = [0, *(signals.timeline.index(end_s) for _, end_s in signals.timeline.gaps_s), signals.spool.length]
    unbroken = [(start, stop) for start, stop in pairwise(bounds) if stop - start >= 3 * length]
    removed = [_fit_sines(signals, rows, *part, length, hum.lines_hz * step_s) for part in unbroken]
    for sines in removed:
        sines.amplitudes[:] *= hum.present[rows][:, None]
        sizes = np.maximum(sizes, np.nan_to_num(np.abs(sines.amplitudes)).max(axis=1))
        subtract_sines(signals, sines)
    lines = ", ".join(f"{line_hz:.1f}" for line_hz in np.sort(hum.lines_hz))
    if not (amplitudes := {signals.channels[r].name: s.tolist() for r, s in zip(rows, sizes, strict=True) if s.any()}):
        note = f"Hum stands out at {lines} Hz, but no unbroken stretch is long enough to remove it."
        log.warn("hum_not_removed", f"{note} If it matters, set [conditioning] low_pass_hz.")
        return removed
    note = f"Subtracted hum at {lines} Hz from {len(amplitudes)} channel(s)."
    ratios = (hum.lines_hz / hum.lines_hz[0]).round(3).tolist()
    log.step("hum", note, frequency_hz=hum.lines_hz.item(0), harmonics=ratios, amplitudes=amplitudes)
    if not hum.from_mains.all():
        others = ", ".join(f"{line_hz:.1f}" for line_hz in np.sort(hum.lines_hz[~hum.from_mains]))
        log.warn(
            "interference_removed",
            f"A steady line at {others} Hz does not fade between the waves, so it was taken for interference and "
            "subtracted. If it is a load, set [conditioning] hum = false.",
        )
    return removed


def _aliased(frequency_hz: Floats, step_s: float) -> Floats:
    return np.asarray(np.abs(frequency_hz - np.round(frequency_hz * step_s) / step_s))


def _is_zigzag(cycles_per_sample: Floats) -> Mask:
    return np.isclose(cycles_per_sample, 1 / 2)


def _refined(stretches: Floats, rough_hz: float, step_s: float) -> float:
    """The frequency, from how far the line's phase turns between the halves of each stretch."""
    half = stretches.shape[1] // 2
    turned = stretches[:, : 2 * half] * np.exp(-2j * np.pi * rough_hz * step_s * np.arange(2 * half))
    first, second = turned[:, :half] @ np.hanning(half), turned[:, half:] @ np.hanning(half)
    turn = 0.0 if _is_zigzag(np.array(rough_hz * step_s)) else np.median(np.angle(second * first.conj()))
    return float(rough_hz + turn / (2 * np.pi * half * step_s))


def _fit_sines(
    signals: Signals, rows: list[int], start: int, stop: int, length: int, cycles_per_sample: Floats
) -> Sines:
    workspace, whole = signals.workspace, (stop - start) // length
    per_median = min(_STRETCHES_PER_MEDIAN, whole)
    # Slightly longer stretches fill the part to its end.
    length = (stop - start) // (whole // per_median * per_median)
    window = np.hanning(length + 2)[1:-1] ** 2
    halves = np.where(_is_zigzag(cycles_per_sample), 1, 2)  # Any other line has half its size in its mirror image.
    weighted = _carrier(np.arange(length), cycles_per_sample).conj() * np.outer(window / window.sum(), halves)
    fitting = weighted.astype(np.complex64).view(np.float32)

    def fit(first: int, last: int) -> NDArray[np.complex64]:
        stretches = signals.spool.read(rows, first, last).reshape(len(rows), -1, per_median, length)
        fitted = (stretches @ fitting).view(np.complex64)
        numbers = np.arange((first - start) // length, (last - start) // length)
        phase = _carrier(numbers * length, cycles_per_sample).astype(np.complex64)
        steady = (fitted * phase.conj().reshape(fitted.shape[1:])).view(np.float32)
        middle: NDArray[np.complex64] = np.sort(steady, axis=2)[:, :, per_median // 2].copy()
        return middle.view(np.complex64)

    group = length * per_median
    blocks = workspace.blocks(start, start + whole // per_median * group, group)
    amplitudes = np.concatenate(workspace.map(fit, blocks), axis=1)
    return Sines(rows, start, stop, length, per_median, cycles_per_sample, amplitudes)


def subtract_sines(signals: Signals, sines: Sines) -> None:
    """In place."""
    rows, length, per_median, slow = sines.rows, sines.length, sines.per_median, np.nan_to_num(sines.amplitudes)
    group, groups = length * per_median, slow.shape[1]
    carrier = _carrier(np.arange(length), sines.cycles_per_sample)
    drawing = np.ascontiguousarray(carrier.conj().astype(np.complex64).view(np.float32).T)

    def take_off(first: int, last: int) -> None:
        count = -(-(last - first) // group)
        numbers = (first - sines.start) // length + np.arange(count * per_median)
        place = np.clip((numbers + 0.5) / per_median - 0.5, 0, groups - 1)
        before, share = place.astype(int), (place % 1).astype(np.float32)[:, None]
        amplitude = slow[:, before] * (1 - share) + slow[:, np.minimum(before + 1, groups - 1)] * share
        phase = _carrier(numbers * length, sines.cycles_per_sample).astype(np.complex64)
        pairs = np.ascontiguousarray(amplitude * phase).view(np.float32)
        hum = (pairs.reshape(len(rows), count, per_median, -1) @ drawing).reshape(len(rows), -1)
        block = signals.spool.read(rows, first, last)
        block -= hum[:, : last - first]
        signals.spool.write(rows, first, block)

    signals.workspace.map(take_off, signals.workspace.blocks(sines.start, sines.stop, group))


def _carrier(samples: Indices, cycles_per_sample: Floats) -> NDArray[np.complex128]:
    return np.exp(2j * np.pi * np.outer(samples, cycles_per_sample))
