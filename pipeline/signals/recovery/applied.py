"""The conditioning step that replaces the load cells' reading by the force that was applied."""

from dataclasses import replace
from typing import Literal

import numpy as np

from flumeloads.pipeline.case.schema import FittedHammer, Ringing
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.signals.recovery.decay import FREE, SAME_FREQUENCY, response_from_decay
from flumeloads.pipeline.signals.recovery.hammer import response_from_hammer
from flumeloads.pipeline.signals.recovery.response import CYCLES, WIDEST, Mode, Response, band_of, filtered
from flumeloads.pipeline.signals.signals import Recovery, Signals
from flumeloads.theory.errors import InputError

_FRAME: Budget[int] = 1 << 16  # samples filtered at once: fixed, so that no rounding depends on the size of a block
_NARROWER: Studied[float] = 0.8  # of the band: what that changes stands for what the band itself has cut off
_BINS_PER_WAVE: Studied[int] = 40  # a load is as sharp as its range within such a bin
_MOST_BLOWS: Budget[int] = 20  # that are looked at


def recover_force(signals: Signals, settings: Ringing | Literal["auto"], period_s: float, log: Log) -> Signals:
    """One response and one band serve all channels, so that their sums stay true. The strongest shows both."""
    rate_hz, count = 1 / signals.timeline.step_s, signals.spool.length
    rows = [row for row in signals.rows("force", "moment") if (signals.channels[row].angle_deg or 0) % 180 != 90]
    forces = [row for row in rows if signals.channels[row].kind == "force"]
    if not forces or not signals.timeline.even:
        raise InputError(
            "[conditioning] ringing needs a force channel in line with the waves, and even time steps. Leave it out."
        )
    strongest = max(forces, key=lambda row: _swing(signals, row))
    peaks = _sharpest_loads(signals, strongest, period_s)
    if settings == "auto":
        response, asked_hz = response_from_decay(signals, strongest, peaks, period_s), None
    else:
        response, asked_hz = _stated(settings, log), settings.band_hz
    if (highest_hz := max(response.frequency_hz, asked_hz or 0)) > WIDEST * rate_hz * (1 + 1e-9):
        raise InputError(
            f"[conditioning] ringing: a record of {rate_hz:.6g} Hz can be recovered up to {WIDEST * rate_hz:.6g} Hz, "
            f"not {highest_hz:.6g} Hz. Check frequency_hz and band_hz, or sample faster."
        )
    unmarked = _unmarked(signals, peaks, CYCLES / response.frequency_hz) or peaks
    own_hz = band_of(signals.reader([strongest]), count, unmarked, response.frequency_hz, rate_hz)
    band_hz = asked_hz or min(own_hz, response.known_to_hz)
    taps = response.inverse(band_hz, rate_hz)
    others = response.inverse(_NARROWER * band_hz, rate_hz), response.inverse(band_hz, rate_hz, 1 + SAME_FREQUENCY)
    applied = signals.workspace.spool(len(signals.channels), count)

    def work(start: int, stop: int) -> None:
        for row in range(len(signals.channels)):
            read = signals.reader([row])
            applied.write(
                [row], start, [filtered(read, taps, start, stop, (0, count))] if row in rows else read(start, stop)
            )

    signals.workspace.map(work, [(start, min(start + _FRAME, count)) for start in range(0, count, _FRAME)])
    for _, after_s in signals.timeline.gaps_s:
        seam = signals.timeline.index(after_s - 0.5 / rate_hz)
        first, last = max(0, seam - len(taps) // 2), min(count, seam + len(taps) // 2)
        applied.write(rows, first, np.full((len(rows), last - first), np.nan))
    _report([signals.channels[row].name for row in rows], response, band_hz, float(np.linalg.norm(taps)), log)
    return replace(signals, spool=applied, recovery=Recovery(signals.spool, rows, band_hz, taps, others))


def _swing(signals: Signals, row: int) -> float:
    blocks = (signals.spool.read([row], *block) for block in signals.workspace.blocks(0, signals.spool.length))
    return max(float(np.fmax.reduce(np.abs(block[0]), initial=0.0)) for block in blocks)


def _stated(settings: Ringing, log: Log) -> Response:
    if settings.hammer is None:
        assert settings.frequency_hz is not None
        return Response((Mode(settings.frequency_hz, settings.damping_ratio or 0.0),), "the case")
    if isinstance(settings, FittedHammer):
        return Response(tuple(Mode(**mode) for mode in settings.modes), f"the hammer test {settings.hammer.name}")
    return response_from_hammer(settings.hammer, settings, log)


def _report(names: list[str], response: Response, band_hz: float, noise_gain: float, log: Log) -> None:
    main, further = response.modes[0], len(response.modes) - 1
    note = (
        f"The applied force was recovered from {', '.join(names)}, up to {band_hz:.3g} Hz. By {response.origin}, the "
        f"structure rings at {main.frequency_hz:.4g} Hz with a damping ratio of {main.damping_ratio:.2g}"
        f"{f', and has {further} further mode(s)' if further else ''}."
    )
    log.step(
        "ringing_removed",
        note,
        channels=names,
        frequency_hz=main.frequency_hz,
        damping_ratio=main.damping_ratio,
        modes=[mode._asdict() for mode in response.modes],
        band_hz=band_hz,
        noise_gain=noise_gain,
    )
    note += f" A force that rises in under {1000 / band_hz:.3g} ms comes back too low."
    unseen = "" if "hammer" in response.origin else " A second mode would stay, outside the intervals."
    log.warn("ringing_removed", note + unseen)


def _sharpest_loads(signals: Signals, row: int, period_s: float) -> list[int]:
    """The samples of their peaks, the sharpest first. They show how the channel rings, and how wide its band is."""
    grid = signals.timeline.grid(0, signals.spool.length, max(period_s / _BINS_PER_WAVE, 2 * signals.timeline.step_s))
    low, high = (each[0] for each in grid.reduce(signals.reader([row]), np.fmin, np.fmax))
    swing, apart, peaks = np.nan_to_num(high - low), grid.bins(FREE * period_s), list[int]()
    while len(peaks) < _MOST_BLOWS and swing[place := int(swing.argmax())] > 0:
        first, last = grid.edges[[max(0, place - 2), min(place + 3, len(swing))]].tolist()
        peaks.append(first + int(np.nanargmax(np.abs(signals.spool.read([row], first, last)[0]))))
        swing[max(0, place - apart) : place + apart + 1] = 0
    return peaks


def _unmarked(signals: Signals, peaks: list[int], reach_s: float) -> list[int]:
    """The peaks that lie clear of clipping, gaps and spikes, whose corners would widen the band as no load does."""
    starts_s, ends_s = np.reshape([(mark.start_s, mark.end_s) for mark in signals.marks], (-1, 2)).T
    times_s = {peak: signals.timeline.at(peak) for peak in peaks}
    return [
        peak for peak, at_s in times_s.items() if not ((starts_s - reach_s < at_s) & (at_s < ends_s + reach_s)).any()
    ]
