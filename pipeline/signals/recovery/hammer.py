"""A structure's modes, fitted to the frequency response that a hammer test measured.

Dividing by the measured response itself would put the test's noise into every load, and most of all into the slow ones.
An accelerometer as the response gives only the main mode. The test serves up to the frequency at which the blow's
spectrum has fallen to a tenth. A stored run keeps the modes, and opens without the file.
"""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.case.schema import Case, Ringing
from flumeloads.pipeline.case.source import RecordSection
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.records.columns.names import suggestion
from flumeloads.pipeline.records.ingest import ingest
from flumeloads.pipeline.records.store.record import Record
from flumeloads.pipeline.signals.filters import smoothed
from flumeloads.pipeline.signals.recovery.response import Mode, Response
from flumeloads.theory.errors import InputError

_MOST_SAMPLES: Budget[int] = 1 << 22  # of a test, which is held whole
_CONTACT: Studied[float] = 0.25  # of the hardest blow: a larger force is contact, in which a hammer only pushes
_WORST_MISFIT: Studied[float] = 0.3  # of the response, which the modes may leave
_STATIC: Studied[float] = 0.25  # the modes' summed shares over their summed sizes: an accelerometer's cancel
_COLUMNS = "Check force_column and response_column"
_FADES: Studied[float] = 4.0  # both signals are faded to e⁻⁴ at their end, so that a ringing may be cut short there
_EXCITED: Studied[float] = 0.1  # of the blow's largest spectral amplitude: the test knows nothing beyond the last such
_MOST_MODES: Budget[int] = 6  # that are fitted
_WORTH_A_MODE: Studied[float] = 0.001  # of the response's power, that a further mode must explain
_FIRST_DAMPING: Budget[float] = 0.03  # from which a fit starts
_DAMPING: Budget[tuple[float, float]] = (1e-4, 1.0)  # between which it stays


def response_from_hammer(path: Path, settings: Ringing, log: Log) -> Response:
    """It reads a static force rightly, as the channels' own calibration says. So the test's units do not matter."""
    place, accelerates = f"[conditioning] ringing, the hammer test {path}", settings.response == "acceleration"
    force, response, rate_hz = _read(path, settings, place, log)
    force = force - np.median(force)
    if not (hardest := force[np.abs(force).argmax()]) or (force / hardest).min() < -_CONTACT:
        raise InputError(f"{place}: its force is no blow, since it is constant or swings both ways. {_COLUMNS}.")
    contact = force / hardest > _CONTACT
    touch = int(contact.argmax())
    first = max(0, touch - 2 * int(contact[touch:].argmin()) - 2)
    fit = _fit_modes(force[first:], response[first:], rate_hz, accelerates)
    modes = sorted(fit.modes, key=lambda mode: (mode.frequency_hz > fit.band_hz, -abs(mode.share) / mode.damping_ratio))
    static = sum(mode.share for mode in modes)
    if fit.misfit > _WORST_MISFIT or not (accelerates or abs(static) > _STATIC * sum(abs(m.share) for m in modes)):
        raise InputError(
            f"{place}: its response is not that of a structure on load cells (modes leave {fit.misfit:.0%} of it, or "
            f'it has no static part). {_COLUMNS}, give response = "acceleration" for an accelerometer, or hit harder.'
        )
    if modes[0].frequency_hz > fit.band_hz:
        raise InputError(f"{place}: the blow reaches only {fit.band_hz:.3g} Hz, under the ringing. Use a harder tip.")
    # An accelerometer shares the load cells' modes, but not the part that each has in their reading.
    kept = [modes[0]._replace(share=1.0)] if accelerates else [m._replace(share=m.share / static) for m in modes]
    return Response(tuple(kept), f"the hammer test {path.name}", fit.band_hz)


def _read(path: Path, settings: Ringing, place: str, log: Log) -> tuple[Floats, Floats, float]:
    section = RecordSection(path=path, time_column=settings.time_column, sample_rate_hz=settings.sample_rate_hz)
    with tempfile.TemporaryDirectory() as scratch:
        try:
            record = ingest(
                Case(name="hammer", record=section), Path(scratch, "hammer"), own := Log(), every_column=True
            )
        except InputError as error:
            raise InputError(_own_keys(f"[conditioning] ringing, the hammer test: {error}")) from None
        if not record.even or record.gaps_s or record.sample_count > _MOST_SAMPLES:
            raise InputError(
                f"{place}: it needs even time steps, no gap and {_MOST_SAMPLES:,} samples at most. Cut it."
            )
        names = _columns(record, settings, place)
        values = np.hstack([[block[name] for name in names] for block in record.blocks(names)])
    if not np.isfinite(values).all():
        raise InputError(f"{place}: values are missing. Cut out a blow and its decay that are whole.")
    for finding in own.findings:
        log.warn(finding.code, _own_keys(f"In the hammer test: {finding.message}"))
    note = f"In {path.name}, {names[0]} was taken as the hammer's force and {' + '.join(names[1:])} as the response."
    log.step("hammer_test", note, sha256=record.sources[0].sha256)
    return values[0], values[1:].sum(axis=0), 1 / record.step_s


def _own_keys(message: str) -> str:
    """The readers name the keys of [record], which a hammer test has beside its file."""
    return message.replace("[record]", "[conditioning] ringing")


def _columns(record: Record, settings: Ringing, place: str) -> list[str]:
    """The hammer's, then those that add up to the response. A file of two channels has them in that order."""
    names = [channel.name for channel in record.channels]
    known: dict[int | str, str] = {}
    for name, conversion in zip(names, record.conversions, strict=True):
        known |= dict.fromkeys((conversion.position, conversion.label, name), name)

    def found(wanted: int | str | list[int | str] | None) -> list[str]:
        columns = wanted if isinstance(wanted, list) else [wanted] if wanted else []
        for column in columns:
            if column not in known:
                raise InputError(f"{place}: it has no channel in column {column!r}. {suggestion(str(column), names)}")
        return [known[column] for column in columns]

    force, response = found(settings.force_column), found(settings.response_column)
    if len(names) == 2:
        force = force or [name for name in names if name not in response][:1]
        response = response or [name for name in names if name not in force]
    if not force or not response or len({*force, *response}) <= len(response):
        raise InputError(
            f"{place}: it holds {', '.join(names)}. Name the hammer's as force_column, and another as response_column."
        )
    return force + response


@dataclass(frozen=True)
class Fit:
    modes: list[Mode]
    """With shares in the test's own units."""
    misfit: float
    """What the modes leave of the response within the band, as a share of its root mean square."""
    band_hz: float


def _fit_modes(force: Floats, response: Floats, rate_hz: float, accelerates: bool) -> Fit:
    """Least squares on Y − H X. Fading both signals by e^(−σt) only moves H to the frequency f − iσ / 2π."""
    from scipy.optimize import least_squares

    fade = np.exp(-_FADES * np.arange(len(force)) / len(force))
    blow, answer, offset = np.fft.rfft([force * fade, (response - response.mean()) * fade, fade])
    lines = 1 + int(np.flatnonzero(np.abs(blow) >= _EXCITED * np.abs(blow).max())[-1])
    line_hz = rate_hz / len(force)
    blow, answer, offset, band_hz = blow[:lines], answer[:lines], offset[:lines], (lines - 1) * line_hz
    if lines <= _FADES or not answer.any():  # The fading alone spreads a steady force over that many lines.
        return Fit([], 1.0, band_hz)
    along_hz = line_hz * (np.arange(lines) - 0.5j * _FADES / np.pi)

    def solved(guess: Floats) -> tuple[list[Mode], NDArray[Any]]:
        """`guess` is the delay between the channels, then the logarithms of each frequency and damping ratio."""
        modes = [Mode(*pair) for pair in np.exp(guess[1:]).reshape(-1, 2).tolist()]
        driven = blow * np.exp(-1j * guess[0] * along_hz / band_hz) * (-((along_hz / band_hz) ** 2)) ** accelerates
        columns = np.array([*(driven * mode.at(along_hz) for mode in modes), offset])
        shares = np.linalg.lstsq(columns.view(float).T, answer.view(float))[0]
        return [m._replace(share=s) for m, s in zip(modes, shares.tolist(), strict=False)], answer - shares @ columns

    def misfits(guess: Floats) -> Floats:
        return np.asarray(solved(guess)[1].view(float) / size)

    best = np.zeros(1)
    modes, left = solved(best)
    size = float(np.linalg.norm(left))
    while len(modes) < _MOST_MODES and left.any():
        hill_hz = line_hz * max(1, int(smoothed(np.abs(left) ** 2, 3).argmax()))
        limits = np.log([[line_hz / 2, _DAMPING[0]], [2 * band_hz, _DAMPING[1]]])
        low, high = np.column_stack([[-np.pi, np.pi], np.tile(limits, len(modes) + 1)])
        start = np.append(best, np.log([hill_hz, _FIRST_DAMPING]))
        trial = least_squares(misfits, start, bounds=(low, high), max_nfev=100)
        if modes and (np.linalg.norm(left) / size) ** 2 - np.sum(trial.fun**2) < _WORTH_A_MODE:
            break
        best = trial.x
        modes, left = solved(best)
    return Fit(modes, float(np.linalg.norm(left)) / size, band_hz)
