"""The structure's mode from the free decay after the impacts: y = e^(−ζωt) sin(ω √(1 − ζ²) t + φ), on a slow load."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.signals.recovery.response import CYCLES, WIDEST, Mode, Response
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.theory.errors import InputError

FREE: Studied[float] = 0.7  # of a wave after a peak: the decay is sought there, and no other load
_SLOW_TERMS: Studied[int] = 5  # of the polynomial that stands for the slow load
_CLEAR: Studied[float] = 0.2  # what a fit may leave, over the ringing that it explains, both as root mean square
_DAMPING: Studied[tuple[float, float]] = (0.002, 0.12)  # less is a steady tone; more leaves 1 % after those cycles
SAME_FREQUENCY: Studied[float] = 0.02  # the share within which a structure's frequency is known, and repeats itself
_FEWEST: Studied[int] = 4  # impacts that must ring alike
_MOST: Studied[float] = 0.8  # of the impacts that ring clearly, which must ring alike
_FIRST_DAMPING: Budget[float] = 0.03  # from which a fit starts
_HOPELESS: Budget[float] = 0.8  # of the swing: a start that leaves more is not worth a fit
_STEPS: Budget[int] = 15  # of a fit
_ADVICE = "Give { frequency_hz, damping_ratio } or a hammer test instead, or leave ringing out."


class Decay(NamedTuple):
    misfit: float
    cycles_per_sample: float
    damping_ratio: float


def response_from_decay(signals: Signals, row: int, peaks: list[int], period_s: float) -> Response:
    """The one mode at which most of the impacts at `peaks` ring alike. Raises `InputError` if there is none."""
    step_s, count = signals.timeline.step_s, signals.spool.length
    free = (signals.spool.read([row], peak, min(count, peak + round(FREE * period_s / step_s)))[0] for peak in peaks)
    ringing = [found for values in free if (found := sorted(_clear_decays(values.astype(float))))]
    alike = max((_alike(ringing, decay) for found in ringing for decay in found), key=_merit, default=[])
    place = f'[conditioning] ringing = "auto": {signals.channels[row].name}'
    if len(ringing) < _FEWEST:
        raise InputError(
            f"{place} shows a clear free decay after {len(ringing)} impact(s), and it takes {_FEWEST} to tell the "
            f"structure from an air pocket. {_ADVICE}"
        )
    if len(alike) < max(_FEWEST, _MOST * len(ringing)):
        seen_hz = [found[0].cycles_per_sample / step_s for found in ringing]
        raise InputError(
            f"{place} rings at {min(seen_hz):.3g} to {max(seen_hz):.3g} Hz, differently from wave to wave, as an air "
            f"pocket does and a structure does not. {_ADVICE}"
        )
    _, frequency, damping_ratio = np.median(alike, axis=0).tolist()
    return Response((Mode(frequency / step_s, damping_ratio),), f"the free decay after {len(alike)} impacts")


def _alike(ringing: list[list[Decay]], model: Decay) -> list[Decay]:
    """Of each impact, the clearest decay at the frequency of `model`."""
    near = (
        [d for d in found if abs(d.cycles_per_sample / model.cycles_per_sample - 1) <= SAME_FREQUENCY]
        for found in ringing
    )
    return [found[0] for found in near if found]


def _merit(decays: list[Decay]) -> tuple[int, float]:
    return len(decays), -sum(decay.misfit for decay in decays)


def _clear_decays(values: Floats) -> Iterator[Decay]:
    """`values` start at a peak, and serve up to the first that is missing. Fits start 1, 2, 4, … cycles after it."""
    values = values[: np.append(np.isnan(values), True).argmax()]
    for guess in _guesses(values):
        wait = 1
        while (last := round((wait + CYCLES) / guess)) <= len(values):
            decay = _fitted(values[round(wait / guess) : last], guess)
            if decay.misfit <= _CLEAR and _DAMPING[0] <= decay.damping_ratio <= _DAMPING[1]:
                yield decay
            wait *= 2


def _guesses(values: Floats) -> list[float]:
    """In cycles per sample: the top of the spectrum of the whole, of its first half, of its first quarter, and so on.

    The window passes over each part's start, so an air pocket that dies first hides the structure only in the short.
    """
    guesses: list[float] = []
    part = values
    while len(part) * WIDEST > CYCLES:
        slow, along = _slow_basis(len(part)), np.fft.rfftfreq(4 * len(part))
        size = np.abs(np.fft.rfft((part - slow @ (part @ slow)) * np.hanning(len(part)), 4 * len(part)))
        new = float(along[np.argmax(size * ((along * len(part) >= CYCLES) & (along < WIDEST)))])
        if new and all(abs(new / old - 1) > 0.5 / CYCLES for old in guesses):
            guesses.append(new)
        part = part[: len(part) // 2]
    return guesses


def _slow_basis(count: int) -> Floats:
    return np.asarray(np.linalg.qr(np.vander(np.linspace(-1, 1, count), _SLOW_TERMS))[0])


def _fitted(values: Floats, guess: float) -> Decay:
    from scipy.optimize import least_squares

    slow, turn = _slow_basis(len(values)), 2 * np.pi * guess * np.arange(len(values))
    quick = values - slow @ (values @ slow)

    def left(pole: Floats) -> Floats:
        swings = np.exp(-max(pole[1], 0.0) * turn) * np.array([np.cos(pole[0] * turn), np.sin(pole[0] * turn)])
        swings -= swings @ slow @ slow.T
        return np.asarray(quick - np.linalg.lstsq(swings.T, quick)[0] @ swings)

    if np.linalg.norm(left(start := np.array([1.0, _FIRST_DAMPING]))) >= _HOPELESS * np.linalg.norm(quick):
        return Decay(np.inf, guess, _FIRST_DAMPING)
    fit = least_squares(left, start, method="lm", max_nfev=3 * _STEPS, ftol=1e-6, xtol=1e-6)
    natural, explained = float(np.hypot(*fit.x)), float(np.linalg.norm(quick - fit.fun))
    misfit = float(np.linalg.norm(fit.fun)) / explained if explained else np.inf
    return Decay(misfit, natural * guess, float(fit.x[1]) / natural)
