"""Each channel's reading in still water, and how it drifts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.case.schema import Conditioning
from flumeloads.pipeline.conditioning.among_waves import hydrostatic_pa, zero_among_waves
from flumeloads.pipeline.conditioning.plausibility import warn_of_wandering
from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.conditioning.survey import Grain, Survey
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.series.noise import known_median
from flumeloads.pipeline.series.smoothing import bridged, runs, smoothed
from flumeloads.pipeline.tables import Floats
from flumeloads.theory.errors import InputError

_CALM = 0.02
"""Still water moves by less than this share of what the large waves do."""

Bins = NDArray[np.intp]


@dataclass(frozen=True)
class _Baseline:
    level: Floats
    at_s: float
    drift_per_s: Floats


def zero_signals(
    signals: Signals, survey: Survey, grain: Grain, levels: Floats, settings: Conditioning, site: Site, log: Log
) -> None:
    """`levels` has already been taken off the signals, and is part of the offsets that are reported."""
    for kind in dict.fromkeys(channel.kind or "" for channel in signals.channels):
        rows = signals.rows(kind)
        mean, time_s = survey.mean[rows], survey.grid.time_s
        spells = _given_spells(settings, time_s) or _calm_spells(mean, grain.noise[rows], survey)
        if settings.zero == "none":
            baseline, how = _Baseline(-levels[rows], 0.0, np.zeros(len(rows))), "taken as recorded"
        elif settings.zero == "hydrostatic" and kind in ("pressure", "uplift"):
            still: Floats = hydrostatic_pa([signals.channels[row] for row in rows], site) - levels[rows]
            baseline, how = _Baseline(still, 0.0, np.zeros(len(rows))), "less their hydrostatic part"
        elif spells and settings.zero != "mean":
            baseline = _from_spells(mean, time_s, spells, settings, kind, log)
            ranges = " and ".join(f"{time_s[spell[0]]:.1f} to {time_s[spell[-1]]:.1f} s" for spell in spells)
            how = f"zeroed on the still water of {ranges}"
        else:
            still, how = zero_among_waves(signals, rows, survey, grain, levels, site, settings.zero == "mean", log)
            baseline = _Baseline(still, 0.0, np.zeros(len(rows)))
        _subtract(signals, rows, baseline)
        if kind == "pressure":
            warn_of_wandering(signals, rows, survey, baseline.drift_per_s, site, log)
        names = [signals.channels[row].name for row in rows]
        offsets = levels[rows] + baseline.level + baseline.drift_per_s * (time_s[0] - baseline.at_s)
        log.step(
            "zero",
            f"The {kind} channels were {how}.",
            unit=signals.channels[rows[0]].unit,
            offsets=dict(zip(names, offsets.tolist(), strict=True)),
            drifts=dict(zip(names, (baseline.drift_per_s * (time_s[-1] - time_s[0])).tolist(), strict=True)),
        )


def _given_spells(settings: Conditioning, time_s: Floats) -> list[Bins]:
    spells = []
    for start_s, end_s in sorted(settings.still_water_s or []):
        spells.append(np.flatnonzero((time_s >= start_s) & (time_s <= end_s)))
        if not len(spells[-1]):
            raise InputError(
                f"[conditioning] still_water_s = [{start_s:g}, {end_s:g}] holds no samples. "
                f"Give a start and a later end between {time_s[0]:.6g} and {time_s[-1]:.6g} s."
            )
    return spells


def _calm_spells(mean: Floats, noise: Floats, survey: Survey) -> list[Bins]:
    """The still water at each end of the record, or failing that the longest calm within it."""
    width = max(4, min(survey.grid.bins(survey.period_s / 2), mean.shape[1] // 12))
    count = mean.shape[1] // width
    if count < 3:
        return []
    edges = np.linspace(0, mean.shape[1], count + 1).astype(int)
    motion = np.empty((len(mean), count))
    for row, values in enumerate(mean):
        slow = smoothed(bridged(values), width // 4)
        motion[row] = np.maximum.reduceat(slow, edges[:-1]) - np.minimum.reduceat(slow, edges[:-1])
    large = np.sort(motion.max(axis=0))[-1 - count // 50]
    tolerance = np.maximum(_CALM * large, np.clip(0.2 * large, noise, 4 * noise))
    if (np.sort(motion)[:, -1 - count // 50] <= 4 * noise).all():
        return [np.arange(mean.shape[1])]
    stir = (motion / tolerance[:, None]).max(axis=0)
    # Half a wave of calm might be the crest of a small one, so it counts only if it is very calm.
    calms = [(a, b) for a, b in runs(stir < 1).tolist() if b - a > 1 or (stir[a] < 0.3 and (a == 0 or b == count))]
    # An amplifier may settle during the first moments.
    chosen = [(a, b) for a, b in calms if a == 0 or (a == 1 and b > 4)][:1]
    chosen += [(a, b) for a, b in calms if b == count and (a, b) not in chosen]
    if not chosen and calms and (longest := max(calms, key=lambda calm: calm[1] - calm[0]))[1] - longest[0] > 5:
        chosen = [longest]
    return [np.arange(edges[a], edges[b]) for a, b in chosen]


def _from_spells(
    mean: Floats, time_s: Floats, spells: list[Bins], settings: Conditioning, kind: str, log: Log
) -> _Baseline:
    readings = np.array([_reading(mean[:, spell]) for spell in spells])
    known = np.array([np.isfinite(mean[:, spell]).any(axis=1) for spell in spells])
    # A sensor that was out during a spell takes its reading from another, or else from the whole record.
    fallback = np.where(known.any(axis=0), readings[known.argmax(axis=0), np.arange(len(mean))], 0.0)
    fallback[~known.any(axis=0)] = known_median(mean[~known.any(axis=0)])
    readings = np.where(known, readings, fallback)
    times = np.array([time_s[spell].mean() for spell in spells])
    steady = _Baseline(readings[0], float(times[0]), np.zeros(len(mean)))
    if not settings.drift or np.ptp(times) == 0:
        return steady
    change = np.abs(readings[-1] - readings[0]).max()
    if not settings.still_water_s and change > 0.5 * max(np.ptp(bridged(row)) for row in mean):
        log.warn(
            f"The {kind} channels rest at another level after the waves than before, by as much as the waves "
            "themselves. No drift was removed; if it is drift, give both rests as [conditioning] still_water_s."
        )
        return steady
    slope, level = np.polyfit(times - times[0], readings, 1)
    return _Baseline(level, float(times[0]), slope)


def _reading(mean: Floats) -> Floats:
    """Averaging takes out hum, and the median over the parts a disturbance."""
    parts = np.array_split(mean, min(7, mean.shape[1]), axis=1)
    return known_median(np.transpose([part.mean(axis=1) for part in parts]))


def _subtract(signals: Signals, rows: list[int], baseline: _Baseline) -> None:
    def work(start: int, stop: int) -> None:
        block = signals.spool.read(rows, start, stop)
        since_s = (signals.clock.read(start, stop) - baseline.at_s).astype(np.float32)
        for values, level, drift in zip(block, baseline.level.tolist(), baseline.drift_per_s.tolist(), strict=True):
            values -= level + drift * since_s if drift else level
        signals.spool.write(rows, start, block)

    signals.workspace.map(work, signals.workspace.blocks(0, signals.spool.length))
