"""The conditioned gauges, thinned and handed to the wave analysis."""

import numpy as np

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.conditioning.survey import inspection_grid
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.reading.record import Record
from flumeloads.pipeline.series.lobes import time_scale
from flumeloads.pipeline.series.smoothing import bridged
from flumeloads.pipeline.waves import Gauge, WaveAnalysis, analyse_waves
from flumeloads.theory.errors import InputError

_SAMPLES_PER_WAVE = 60
_MOST_SAMPLES = 1 << 21


def measure_waves(case: Case, record: Record, signals: Signals, site: Site, log: Log) -> WaveAnalysis:
    rows = [gauge_row(signals, name, "gauges") for name in case.waves.gauges or []] or signals.rows("elevation")
    if not rows and site.wet:
        rows = signals.rows("runup")[:1]
    # A caisson on load cells stands free, and a gauge abreast of it reads the incident wave, as beside a pile.
    reflecting = case.structure.kind == "wall" or (case.structure.kind == "caisson" and not signals.rows("force"))
    return analyse_waves(
        _thinned(rows, record, signals, site) if rows else [],
        case.waves.gauge_depth_m or site.depth_m,
        site.x_m,
        reflecting,
        log,
        structure_depth_m=site.depth_m,
        reflection_coefficient=case.waves.reflection_coefficient,
    )


def gauge_row(signals: Signals, name: str, key: str) -> int:
    rows = {signals.channels[row].name: row for row in signals.rows("elevation", "runup")}
    for known, row in rows.items():
        if known.casefold() == name.casefold():
            return row
    raise InputError(f"[waves] {key} names {name!r}, which is no gauge. The gauges are: {', '.join(rows) or 'none'}.")


def _thinned(rows: list[int], record: Record, signals: Signals, site: Site) -> list[Gauge]:
    rough = inspection_grid(signals, site)
    liveliest = max((bridged(row) for row in rough.mean(signals.reader(rows))), key=np.std)
    period_s = time_scale(liveliest - np.median(liveliest), rough.step_s, oscillating=True).load_period_s
    span_s = rough.time_s[-1] - rough.time_s[0]
    grid = signals.clock.grid(signals.start, signals.stop, max(period_s / _SAMPLES_PER_WAVE, span_s / _MOST_SAMPLES))
    step_s = max(grid.step_s, span_s / _MOST_SAMPLES)
    time_s = grid.time_s[0] + step_s * np.arange(int((grid.time_s[-1] - grid.time_s[0]) / step_s + 1e-3) + 1)
    in_gap = np.zeros(len(time_s), bool)
    for gap in signals.clock.gaps_s:
        in_gap[slice(*np.searchsorted(time_s, gap))] = True
    depths = {point.name: point.depth_m for point in record.swash.points} if record.swash else {}
    gauges = []
    for row, mean in zip(rows, grid.mean(signals.reader(rows)), strict=True):
        channel = signals.channels[row]
        x_m = site.x_m if channel.kind == "runup" else channel.x_m
        elevation_m = np.where(in_gap, np.nan, np.interp(time_s, grid.time_s, mean))
        gauges.append(Gauge(channel.name, x_m, float(time_s[0]), step_s, elevation_m, depths.get(channel.name)))
    return gauges
