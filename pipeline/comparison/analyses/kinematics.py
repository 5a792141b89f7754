"""The two terms of Morison's force at a pile: by linear theory, or with each wave as a steady one.

The linear terms end at still water, as in `predict morison`, so the fitted coefficients suit that method. A gauge is
carried to the pile's axis; without one, the highest submerged velocity channel serves. The steady waves are those of
the stream function, up to the moving surface.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.comparison.analyses.study import Lacking, Study, on_load_bins, surface_at_body
from flumeloads.pipeline.signals.filters import running_max
from flumeloads.pipeline.waves.separation import wave_band
from flumeloads.pipeline.waves.spectra import FourierBasis
from flumeloads.theory import GRAVITY, morison_line_force, wave_number
from flumeloads.theory.linear_waves import cosh_ratio
from flumeloads.theory.piles.stream_morison import PileInWave
from flumeloads.theory.piles.stream_wave import NoSteadyWave, steady_wave

_HEIGHTS: Studied[int] = 12  # of Gauss's rule over the depth
_LARGEST_GAIN: Studied[float] = 20.0  # from a deep current meter to the surface: beyond it, it shows mostly noise


@dataclass(frozen=True)
class MorisonTerms:
    """On the load's bins, for coefficients of 1. NaN near a gap or an end of the record."""

    drag_n: Floats
    inertia_n: Floats
    velocity_m_s: Floats
    """At still water."""
    source: str


def morison_terms(study: Study) -> MorisonTerms:
    """By linear theory, from a gauge or a current meter."""
    loads, depth_m = study.loads(), study.depth_m(wanted=True)
    series, ahead_m, gain, source = _source(study, depth_m)
    basis = FourierBasis(0.0, loads.grid.step_s, len(series), loads.scale.period_s)
    amplitudes = basis.without_noise(basis.transform(series - np.nanmean(series)))
    band = slice(1, wave_band(np.abs(amplitudes) ** 2).size)
    sigma, k = 2 * np.pi * basis.frequency_hz[band], np.asarray(wave_number(1 / basis.frequency_hz[band], depth_m))
    at_swl = amplitudes[band] * gain(sigma, k) * np.exp(-1j * k * ahead_m)

    def history(amplitudes: np.ndarray) -> Floats:
        return basis.series(np.append(0, amplitudes))

    diameter_m = study.diameter_m(wanted=True)
    units = {"drag_coefficient": 1.0, "inertia_coefficient": 1.0, "density_kg_m3": study.setting.density_kg_m3}
    drag, inertia = np.zeros((2, len(series)))
    nodes, weights = np.polynomial.legendre.leggauss(_HEIGHTS)
    length_m = study.setting.foot_depth_m
    for z_m, strip_m in zip((nodes - 1) * length_m / 2, weights * length_m / 2, strict=True):
        velocity = at_swl * cosh_ratio(k, np.asarray(depth_m), z_m)
        drag += strip_m * morison_line_force(history(velocity), 0.0, diameter_m, **units)
        inertia += strip_m * morison_line_force(0.0, history(1j * sigma * velocity), diameter_m, **units)
    unknown = np.isnan(series) | (np.diff(loads.grid.time_s, prepend=-np.inf) > 3 * loads.grid.step_s)
    unknown[-1] = True
    drag[running_max(unknown.astype(float), 2 * round(basis.samples_per_period)) > 0] = np.nan
    return MorisonTerms(drag, inertia, history(at_swl), source)


def _source(study: Study, depth_m: float) -> tuple[Floats, float, Callable[[Floats, Floats], Floats], str]:
    """A series, its distance before the pile, and the gain from it to the velocity at still water."""
    signals, surface = study.measurement.signals, surface_at_body(study)
    if surface and np.isfinite(surface.ahead_m):
        return surface.elevation_m, surface.ahead_m, lambda sigma, k: GRAVITY * k / sigma, surface.source
    for row in signals.rows("velocity")[::-1]:
        meter = signals.channels[row]
        if (
            meter.z_m is not None
            and -depth_m <= meter.z_m < 0
            and np.isfinite(series := on_load_bins(study, row)).any()
        ):

            def gain(sigma: Floats, k: Floats, z_m: float = meter.z_m) -> Floats:
                return 1 / np.maximum(
                    cosh_ratio(np.asarray(k, float), np.asarray(depth_m), np.asarray(z_m)), 1 / _LARGEST_GAIN
                )

            ahead_m = 0.0 if meter.x_m is None else study.measurement.site.ahead_m(meter.x_m)
            return series, ahead_m, gain, f"the current meter {meter.name}"
    raise Lacking(
        "It needs the waves at the pile. Add a gauge with its x_m, best abreast of the pile, or a velocity channel "
        "with its z_m.",
        wanted=True,
    )


def steady_terms(study: Study, chosen: Mask) -> MorisonTerms:
    """NaN outside the chosen events, and in those that have no wave of their own."""
    loads, depth_m, diameter_m = study.loads(), study.depth_m(wanted=True), study.diameter_m(wanted=True)
    if (surface := surface_at_body(study)) is None or np.isnan(surface.ahead_m):
        raise Lacking("The stream function needs each wave's surface. Add a gauge with its x_m.", wanted=True)
    time_s, density = loads.grid.time_s, study.setting.density_kg_m3
    heights_m, periods_s = study.column("wave_height_m"), study.column("wave_period_s")
    drag, inertia, velocity = np.full((3, len(time_s)), np.nan)
    failed = 0
    for row, event in study.each(chosen & (heights_m > 0) & (periods_s > 0)):
        # To three digits, so that like waves are solved once.
        height_m, period_s = (float(f"{value:.3g}") for value in (heights_m[row], periods_s[row]))
        try:
            wave = steady_wave(height_m, period_s, depth_m, 0.0)
        except NoSteadyWave:
            failed += 1
            continue
        journey_s, own = surface.ahead_m / wave.celerity, slice(event.span.start, event.span.stop)
        crest_s = _crest_time(time_s, surface.elevation_m, event.shape.peak.time_s - journey_s, periods_s[row])
        phase = 2 * np.pi * (crest_s + journey_s - time_s[own]) / periods_s[row]
        drag[own] = PileInWave(wave, 0.0, density * diameter_m / 2, 0.0).loads(phase)[0]
        inertia[own] = PileInWave(wave, 0.0, 0.0, density * np.pi * diameter_m**2 / 4).loads(phase)[0]
        velocity[own] = wave.kinematics(phase, np.zeros(len(phase)))[0]
    if failed:
        note = f"{failed} wave(s) cannot exist as steady ones, being too high or too long, and stay out of the fit"
        study.log.warn("analysis_doubtful", f"{note} of C_D and C_M.")
    return MorisonTerms(drag, inertia, velocity, surface.source)


def _crest_time(time_s: Floats, elevation_m: Floats, near_s: float, period_s: float) -> float:
    """Of the first harmonic over one period. The second pass centres that period on the crest."""
    for _ in range(2):
        at_s = near_s + period_s * (np.arange(100) / 100 - 0.5)
        surface_m = np.interp(at_s, time_s, elevation_m, np.nan, np.nan)
        near_s += period_s * float(np.angle(surface_m @ np.exp(2j * np.pi * (at_s - near_s) / period_s))) / (2 * np.pi)
    return near_s
