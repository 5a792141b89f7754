"""Incident and reflected waves by least squares over an array of gauges, frequency by frequency, in linear theory.

With the wave number k, the amplitudes I and R are fitted to each gauge's A_j = I exp(−i k x_j) + R exp(+i k x_j). A
frequency is resolved where 1 − |mean exp(2 i k x_j)|² ≥ sin² 18°. The energy at the others is split by the reflection
that was found.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Mask, runs
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.waves.crossings import among_waves
from flumeloads.pipeline.waves.gauges import Trace
from flumeloads.pipeline.waves.propagation import Placement, at_one_depth, group_speed, wave_numbers
from flumeloads.pipeline.waves.spectra import FourierBasis, running_mean
from flumeloads.theory import wavelength

_LEAST_DETERMINANT: Studied[float] = 0.0955  # sin² 18°: two gauges that stand L/20 from a multiple of L/2
_ENERGY_KEPT: Studied[float] = 0.99999  # by the band in which waves are separated
_COMPACT_WAVELENGTHS: Studied[float] = 1.25  # over a longer span, real waves drift out of phase with linear theory
_MOST_GAUGES: Studied[int] = 6  # in an array
_DOUBTFUL_SHARE: Studied[float] = 0.05  # of the energy, that is unresolved or that two linear waves leave unexplained
_LOWEST_WAVE: Studied[float] = 0.1  # of the peak frequency: anything slower is set-up or seiche
_BAND_EDGE: Derived[float] = 4.6  # ln 100: half a harmonic from its edge, the band passes 99 % or 1 %


@dataclass(frozen=True)
class GaugeArray:
    traces: tuple[Trace, ...]
    basis: FourierBasis

    @property
    def names(self) -> str:
        return ", ".join(trace.name for trace in self.traces)

    @property
    def positions_m(self) -> Floats:
        return np.array([trace.x_m for trace in self.traces], dtype=float)

    @property
    def x_m(self) -> float:
        return float(self.positions_m.mean())

    @property
    def depth_m(self) -> float:
        return float(np.array([trace.depth_m for trace in self.traces], dtype=float).mean())

    @cached_property
    def power(self) -> Floats:
        """The gauges' periodograms added up, as far as the waves reach in frequency."""
        return wave_band(sum((np.abs(trace.amplitudes) ** 2 for trace in self.traces), np.zeros(1)))

    @property
    def frequency_hz(self) -> Floats:
        return self.basis.frequency_hz[: self.power.size]

    @cached_property
    def numbers(self) -> Floats:
        return wave_numbers(self.frequency_hz, self.depth_m)

    @cached_property
    def phases(self) -> np.ndarray:
        """An incident wave's factor at each gauge and frequency, against the array's middle."""
        return np.exp(-1j * np.outer(self.positions_m - self.x_m, self.numbers))

    @cached_property
    def overlap(self) -> np.ndarray:
        """How alike an incident and a reflected wave look to these gauges: of size 1 where they look the same."""
        return np.asarray((self.phases**2).mean(axis=0))

    @cached_property
    def determinant(self) -> Floats:
        """Of the normal equations, from 0 to 1. For two gauges it is sin² kΔx."""
        return np.asarray(1 - np.abs(self.overlap) ** 2)

    @cached_property
    def resolved(self) -> Mask:
        return np.asarray(self.determinant >= _LEAST_DETERMINANT)

    @cached_property
    def gaps(self) -> Mask:
        """The samples that any of the gauges lacks."""
        return np.asarray(np.isnan([trace.elevation_m for trace in self.traces]).any(axis=0))

    @property
    def unresolved_share(self) -> float:
        return float(self.power[~self.resolved].sum() / self.power.sum())


@dataclass(frozen=True)
class Separation:
    """At the middle of the array."""

    array: GaugeArray
    incident: np.ndarray
    reflected: np.ndarray
    """Amplitudes at the array's frequencies."""
    known: Mask
    incident_hm0_m: float
    reflection_coefficient: float
    band_hz: tuple[float, float]
    """The unbroken stretch of resolved frequencies that holds most energy."""
    misfit_share: float | None
    """The part of the gauges' energy that the two waves do not explain. Two gauges always fit."""

    def series_at(self, x_m: float) -> tuple[Floats, Floats]:
        """The incident and the reflected elevation, over a bed as deep as at the array."""
        turn, series = np.exp(-1j * self.array.numbers * (x_m - self.array.x_m)), self.array.basis.series
        unknown = np.where(self.known, 0.0, np.nan)
        return series(self.incident * turn) + unknown, series(self.reflected / turn) + unknown


def wave_band(power: Floats) -> Floats:
    """A periodogram without the high frequencies that hold next to nothing."""
    energy = np.cumsum(power)
    return power[: np.searchsorted(energy, _ENERGY_KEPT * energy[-1]) + 2]


def best_array(traces: Sequence[Trace], basis: FourierBasis, placement: Placement) -> GaugeArray | None:
    """Of the gauges with a position and a depth; None where no two of them stand apart at one depth.

    First an array must lose little of the waves, to its spacing or to gaps. Then it should stand before the structure,
    be compact, have three gauges or more, and be near the structure.
    """

    def faults(array: GaugeArray) -> tuple[float, ...]:
        lost = 1 - (1 - array.unresolved_share) * (1 - float(array.gaps.mean()))
        return (
            max(lost, 1 - (1 - SERIOUS_ERROR) ** 2),  # The energy that a tenth of the height holds.
            any(map(placement.disturbs, array.traces)),
            float(np.ptp(array.positions_m)) > _COMPACT_WAVELENGTHS * float(wavelength(basis.period_s, array.depth_m)),
            -min(len(array.traces), 3),
            max(lost, _DOUBTFUL_SHARE),
            -len(array.traces),
            abs(array.x_m - placement.x_m),
        )

    placed = sorted((t for t in traces if t.x_m is not None and t.depth_m), key=lambda trace: trace.x_m or 0.0)
    whole = [trace for trace in placed if not np.isnan(trace.elevation_m).any()]
    pools = [placed] if len(whole) == len(placed) else [placed, whole]
    return min((GaugeArray(row, basis) for pool in pools for row in _neighbours(pool)), key=faults, default=None)


def _neighbours(traces: Sequence[Trace]) -> Iterator[tuple[Trace, ...]]:
    """Each row of two or more neighbouring gauges at one depth."""
    for first in range(len(traces)):
        for after in range(first + 2, min(first + _MOST_GAUGES, len(traces)) + 1):
            row = tuple(traces[first:after])
            if row[0].x_m != row[-1].x_m and at_one_depth(*(trace.depth_m or 0.0 for trace in row)):
                yield row


def separate(array: GaugeArray, placement: Placement | None, log: Log) -> Separation | None:
    """None, with the reason in the log, where these gauges cannot tell the two waves apart."""
    basis, resolved = array.basis, array.resolved
    unresolved = (
        f"The spacing of the gauges {array.names} cannot tell incident from reflected waves at frequencies that hold "
        f"{array.unresolved_share:.0%} of their energy"
    )
    if array.power[~resolved].sum() > array.power[resolved].sum():
        note = f"{unresolved}, so they are not separated. Gauges 0.1 to 0.4 wavelengths apart would serve."
        # Gauges at the structure were not set out as an array, and give the incident waves by themselves.
        if placement and any(placement.is_beside(trace) for trace in array.traces):
            log.step("separation", note, unresolved_share=array.unresolved_share)
        else:
            log.warn("not_separated", note)
        return None
    known = running_mean(array.gaps.astype(float), 2 * basis.samples_per_period) < 1e-9
    active = known & np.any([trace.active for trace in array.traces], axis=0)
    if active.sum() < basis.samples_per_period:
        log.warn(
            "not_separated",
            f"The gauges {array.names} share less than one period of waves, so the waves are not separated.",
        )
        return None
    if array.unresolved_share > _DOUBTFUL_SHARE:
        log.warn(
            "separation_doubtful",
            f"{unresolved}. That energy is split by the reflection found at the other frequencies.",
        )

    measured = np.array([trace.amplitudes[: resolved.size] for trace in array.traces])
    towards, away = (measured * array.phases.conj()).mean(axis=0), (measured * array.phases).mean(axis=0)
    # Each wave times the determinant, which is finite at every frequency.
    scaled = towards - array.overlap.conj() * away, away - array.overlap * towards
    reflection = _reflection(array, scaled, active)
    incident, reflected = (wave * resolved / np.where(resolved, array.determinant, 1) for wave in scaled)
    residual = (measured - incident * array.phases - reflected * array.phases.conj())[:, resolved]
    misfit = float((np.abs(residual) ** 2).sum() / array.power[resolved].sum()) if len(array.traces) > 2 else None

    # Where the two cannot be told apart their energies add, but waves far longer than the way to a wall add in phase.
    in_phase = (
        np.exp(-2 * (array.numbers * (placement.x_m - array.x_m)) ** 2) * placement.reflecting if placement else 0
    )
    incident = np.where(resolved, incident, towards / np.sqrt(1 + reflection**2 + 2 * reflection * in_phase))
    reflected = np.where(resolved, reflected, reflection * incident)
    arriving = known & among_waves(np.where(known, basis.series(incident), np.nan), basis.samples_per_period)
    waves_only = np.where(array.frequency_hz > _LOWEST_WAVE / basis.period_s, incident, 0)
    incident_hm0 = 4 * float(np.sqrt(basis.variance(waves_only)[arriving].mean()))

    _warn_of_fit(array, reflection, misfit, log)
    return Separation(array, incident, reflected, known, incident_hm0, reflection, _main_band(array), misfit)


def _reflection(array: GaugeArray, scaled: tuple[np.ndarray, np.ndarray], active: Mask) -> float:
    """The square root of reflected over incident energy, without what only looks like a reflection.

    Noise does, where the determinant is small: so the division by it is damped by ε, after Tikhonov, for both waves
    alike. The harmonics that are bound to steep waves do, being too fast for free ones: so the band ends midway to the
    second. And so does a cut through the waves, which the division remembers for τ/√ε, τ being the time in which they
    cross the array: so twice that is left out at a cut, but for the half period that any continuation gets right.
    A record too short to spare it is damped more.
    """
    basis, frequency_hz = array.basis, array.frequency_hz
    crossing = np.ptp(array.positions_m) / group_speed(basis.period_s, array.depth_m) / basis.step_s
    margin = min(2 * crossing / np.sqrt(_LEAST_DETERMINANT), active.sum() / 8)
    uncut, left_out = np.ones(basis.count, bool), max(0, int(margin - basis.samples_per_period / 2))
    uncut[: active[0] * left_out] = uncut[basis.count - active[-1] * left_out :] = False
    mean_hz = max(float(np.average(frequency_hz, weights=array.power)), 1 / basis.period_s)
    band = 1 - np.tanh(_BAND_EDGE * (frequency_hz / mean_hz - 3 / 2))
    gain = band / (array.determinant + (2 * crossing / margin) ** 2)
    incident, reflected = (basis.variance(gain * wave)[active & uncut].sum() for wave in scaled)
    return float(np.sqrt(reflected / incident))


def _main_band(array: GaugeArray) -> tuple[float, float]:
    first, after = runs(array.resolved).T
    energy = np.concatenate([[0], np.cumsum(array.power)])
    best = (energy[after] - energy[first]).argmax()
    return float(array.frequency_hz[first[best]]), float(array.frequency_hz[after[best] - 1])


def _warn_of_fit(array: GaugeArray, reflection: float, misfit: float | None, log: Log) -> None:
    if reflection > 1 + SERIOUS_ERROR:
        log.warn(
            "reflection_over_one",
            f"The gauges {array.names} give a reflection coefficient of {reflection:.2f}, above 1. "
            "Check that x_m grows the way the incident waves travel, or else that [waves] direction says so.",
        )
    if misfit is not None and misfit > _DOUBTFUL_SHARE:
        log.warn(
            # Hm0 goes with the root of the energy.
            "gauges_disagree" if (1 - misfit) < (1 - SERIOUS_ERROR) ** 2 else "separation_doubtful",
            f"Linear incident and reflected waves leave {misfit:.0%} of the energy at {array.names} unexplained. "
            "Check the gauges' positions, calibration and depth; steep or breaking waves do the same.",
        )
