"""The two terms of Morison's force at a pile, by linear theory from a gauge or a current meter.

They end at still water, as in `predict morison`, so the fitted coefficients suit that method. A gauge is carried to
the pile's axis; without one, the highest submerged velocity channel serves.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.comparison.papers.study import Lacking, Study
from flumeloads.pipeline.comparison.papers.surface import surface_at_body, thinned
from flumeloads.pipeline.signals.filters import running_max
from flumeloads.pipeline.waves.separation import wave_band
from flumeloads.pipeline.waves.spectra import FourierBasis
from flumeloads.theory import GRAVITY, morison_line_force, wave_number
from flumeloads.theory.linear_waves import cosh_ratio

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
        if meter.z_m is not None and -depth_m <= meter.z_m < 0 and np.isfinite(series := thinned(study, row)).any():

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
