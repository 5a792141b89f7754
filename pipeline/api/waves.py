"""Incident and reflected waves from an array of gauges."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.pipeline.api.arguments import by_position
from flumeloads.pipeline.common.arrays import Floats, bridged
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import html_summary
from flumeloads.pipeline.waves.gauges import Gauge, prepare
from flumeloads.pipeline.waves.separation import GaugeArray, separate
from flumeloads.theory.errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class SeparatedWaves:
    """The two series are at `x_m`, with a value for each sample, and NaN near a gap."""

    incident_m: Floats
    reflected_m: Floats
    x_m: float
    incident_hm0_m: float
    reflection_coefficient: float
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return (
            f"<SeparatedWaves: incident Hm0 {self.incident_hm0_m:.4g} m, reflection {self.reflection_coefficient:.3f}>"
        )

    def _repr_html_(self) -> str:
        rows = [(name, f"{value:.4g}") for name, value in vars(self).items() if isinstance(value, float)]
        return html_summary("SeparatedWaves", rows, self.warnings)


def separate_waves(
    elevation_m: ArrayLike, x_m: ArrayLike, *, sample_rate_hz: float, depth_m: float, at_x_m: float | None = None
) -> SeparatedWaves:
    """Separate incident from reflected waves, by least squares over two or more gauges on a level bed.

    Parameters
    ----------
    elevation_m
        Samples by gauges: the surface in metres, NaN where missing. Each gauge's mean is taken off.
    x_m
        Each gauge's position, in metres, on an axis that points the way the incident waves travel.
    sample_rate_hz
        The sampling rate. The samples must be evenly spaced.
    depth_m
        The water depth at the gauges, in metres.
    at_x_m
        Where the two series are given. By default that is the first column's gauge.

    Returns
    -------
    SeparatedWaves
        With `incident_m`, `reflected_m`, `incident_hm0_m`, `reflection_coefficient` and `warnings`.

    References
    ----------
    Linear theory, frequency by frequency; docs/waves.md.

    Examples
    --------
    A synthetic wave of 0.05 m amplitude, of which half comes back:

    >>> from flumeloads.theory import wave_number
    >>> x_m, phase = np.array([0.0, 0.4, 1.0]), np.pi * np.arange(0, 60, 0.05)[:, None]
    >>> travel = wave_number(2.0, 0.6) * x_m
    >>> elevation_m = 0.05 * np.cos(phase - travel) + 0.025 * np.cos(phase + travel)
    >>> round(separate_waves(elevation_m, x_m, sample_rate_hz=20, depth_m=0.6).reflection_coefficient, 2)
    0.5
    """
    series, places = by_position("elevation_m", elevation_m, "x_m", x_m)
    if not (0 < sample_rate_hz < np.inf and 0 < depth_m < np.inf):
        raise InputError(f"sample_rate_hz and depth_m must be above 0; given: {sample_rate_hz} and {depth_m}.")
    log, separation, levels = Log(), None, [bridged(row).mean() for row in series]
    gauges = [
        Gauge(f"{n + 1}", x, 0.0, 1 / sample_rate_hz, series[n] - levels[n]) for n, x in enumerate(places.tolist())
    ]
    basis, traces = prepare(gauges, depth_m, log) or (None, [])
    if basis and len({trace.x_m for trace in traces}) > 1:
        separation = separate(GaugeArray(tuple(traces), basis), None, log)
    if separation is None:
        raise InputError(f"The waves cannot be separated. {' '.join(log.warnings)}")
    at_x_m = float(places[0] if at_x_m is None else at_x_m)
    figures = separation.incident_hm0_m, separation.reflection_coefficient
    return SeparatedWaves(*separation.series_at(at_x_m), at_x_m, *figures, tuple(log.warnings))
