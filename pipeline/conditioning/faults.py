"""Dead and stuck sensors, and missing values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.conditioning.clipping import find_clipping
from flumeloads.pipeline.conditioning.signals import Mark, Signals
from flumeloads.pipeline.conditioning.survey import Grain, Survey
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.series.smoothing import bridged, runs, smoothed, spans, widened
from flumeloads.pipeline.tables import Floats

_ALIVE = 8.0
"""A working sensor's swing, in standard deviations of its noise."""
_WAVES_IN_TRANSIT = 12
"""A gauge may lie still for so many periods while the waves are at another."""


@dataclass(frozen=True)
class _Look:
    signals: Signals
    survey: Survey
    grain: Grain
    swing: Floats
    """The range of each channel's slow part."""


def find_faults(
    signals: Signals, survey: Survey, grain: Grain, levels: Floats, dead: list[str], search: bool, log: Log
) -> list[Mark]:
    """Blank what a sensor did not measure, in the signals and in the survey, and mark it."""
    window = survey.grid.bins(survey.period_s / 8)
    look = _Look(signals, survey, grain, np.array([np.ptp(smoothed(bridged(row), window)) for row in survey.mean]))
    marks: list[Mark] = []
    for row, channel in enumerate(signals.channels):
        missing = np.isnan(survey.mean[row])
        if channel.name in dead:
            marks += _blank(look, row, np.ones_like(missing), "dead", "is named in dead_channels", log)
        elif np.isnan(survey.high[row]).all():
            marks += _blank(look, row, missing, "dead", "holds no values", log)
        elif search and _is_dead(look, row):
            marks += _blank(look, row, np.ones_like(missing), "dead", "shows no waves where it should", log)
        else:
            marks += _report(look, row, missing, "missing", "has missing values", log)
            if search:
                marks += find_clipping(signals, survey, grain, row, float(levels[row]), log)
                marks += _blank(look, row, _stuck(look, row), "stuck", "is stuck at one value", log)
                marks += _blank(look, row, _silent(look, row), "dead", "shows no waves where it should", log)
    return marks


def _sides(look: _Look, row: int) -> tuple[list[int], list[int]]:
    """The pressure sensors of the same vertical line below and above this one, nearest first."""
    channels = look.signals.channels
    line = [r for r in look.signals.rows("pressure") if channels[r].angle_deg == channels[row].angle_deg]
    return line[: line.index(row)][::-1], line[line.index(row) + 1 :]


def _is_dead(look: _Look, row: int) -> bool:
    channel, swing, survey, noise = look.signals.channels[row], look.swing, look.survey, look.grain.noise[row]
    peers = [other for other in look.signals.rows(channel.kind or "") if other != row]
    if channel.kind in ("uplift", "velocity", "moment") or not peers:
        # These can be quiet with good reason, as uplift is at the heel.
        return False
    if channel.kind != "pressure":
        return bool(swing[row] <= _ALIVE * noise and swing[row] < 0.01 * swing[peers].max())
    reach = np.nanmax(survey.high[row]) - np.nanmin(survey.low[row])
    if reach == 0 and all(np.mean(survey.low[other] == survey.high[other]) < 0.01 for other in peers):
        return True
    if reach > max(0.2 * swing[peers].max(), 2 * _ALIVE * noise):
        return False
    below, above = _sides(look, row)
    over, under = ([swing[r] for r in side if swing[r] > _ALIVE * look.grain.noise[r]] for side in (above, below))
    if over and under:
        return bool(swing[row] < 0.1 * min(max(over), max(under)))
    if over:
        # Wave pressure fades with depth, but not twentyfold from one sensor to the next.
        return bool(swing[row] < 0.05 * over[0] and swing[row] <= _ALIVE * noise)
    # With no working sensor above it, one in the air may just have stayed dry.
    return bool(under and (channel.z_m or 0.0) < 0 and swing[row] < 0.1 * under[0])


def _stuck(look: _Look, row: int) -> NDArray[np.bool_]:
    """Bins in which the channel holds one value for longer than a wave, while the water moves."""
    survey, channel = look.survey, look.signals.channels[row]
    flat = survey.low[row] == survey.high[row]
    flat[1:] &= survey.high[row, 1:] == survey.high[row, :-1]
    witnesses = [other for other in look.signals.rows(channel.kind or "") if other != row]
    if channel.kind == "pressure":
        below, above = _sides(look, row)
        witnesses = above + (below[:1] if (channel.z_m or 0.0) < 0 else [])
    stuck, wave = np.zeros(len(flat), bool), survey.grid.bins(survey.period_s)
    stretches = runs(flat)
    for start, stop in stretches[np.diff(stretches)[:, 0] >= wave].tolist():
        moving = any(_moves(look, other, start, stop) for other in witnesses)
        # Noise that stops is a fault whatever the water does, unless it hides within the converter's step.
        frozen = look.grain.noise[row] > 3 * look.grain.resolution[row] and _is_noisy(look, row, start, stop)
        at_an_end = start <= 1 or stop == len(flat)
        waves_elsewhere = channel.kind != "pressure" and at_an_end and stop - start < _WAVES_IN_TRANSIT * wave
        stuck[max(0, start - 1) : stop] = frozen or (moving and not waves_elsewhere)
    return stuck


def _silent(look: _Look, row: int) -> NDArray[np.bool_]:
    """Bins in which a pressure sensor gives only noise, though waves load the sensors on both sides of it."""
    mean, width = look.survey.mean, look.survey.grid.bins(2 * look.survey.period_s)
    below, above = _sides(look, row) if look.signals.channels[row].kind == "pressure" else ([], [])
    if not above:
        return np.zeros(mean.shape[1], bool)
    firsts = np.arange(0, mean.shape[1], width)
    own, over, under = (
        np.fmax.reduceat(mean[r], firsts) - np.fmin.reduceat(mean[r], firsts)
        for r in (row, above[0], (below or above)[0])
    )
    quiet = (own < _ALIVE * look.grain.noise[row]) & (own < 0.05 * np.minimum(over, under))
    quiet &= (over > 0.1 * look.swing[[*below, *above]].max()) & (look.swing[row] > 0.1 * over)
    # Spray can pass a dry sensor once. The fault begins somewhere in the stretch before it shows.
    quiet &= np.convolve(quiet, [1, 0, 1])[1:-1] > 0
    return np.repeat(widened(quiet), width)[: mean.shape[1]]


def _moves(look: _Look, row: int, start: int, stop: int) -> bool:
    window = look.survey.grid.bins(look.survey.period_s / 8)
    change = np.ptp(smoothed(bridged(look.survey.mean[row, start:stop]), window))
    largest = look.swing[look.signals.rows(look.signals.channels[row].kind or "")].max()
    return bool(change > max(0.1 * largest, 2 * _ALIVE * look.grain.noise[row]))


def _is_noisy(look: _Look, row: int, start: int, stop: int) -> bool:
    """Whether the channel has true noise, which a computed signal with its exact rests does not."""
    edges = look.survey.grid.edges
    first, last = int(edges[start]), int(edges[stop])
    before = look.signals.spool.read([row], max(0, first - 200), first)[0]
    after = look.signals.spool.read([row], last, min(look.signals.spool.length, last + 200))[0]
    return first > 200 and any(
        len(side) > 50 and np.mean(np.diff(np.diff(side) > 0)) > 0.45 for side in (before, after)
    )


def _blank(look: _Look, row: int, bins: NDArray[np.bool_], step: str, what: str, log: Log) -> list[Mark]:
    edges, signals = look.survey.grid.edges, look.signals
    for first, last in runs(bins).tolist():
        for start, stop in signals.workspace.blocks(int(edges[first]), int(edges[last])):
            signals.spool.write([row], start, [np.full(stop - start, np.nan)])
    for values in (look.survey.mean, look.survey.low, look.survey.high):
        values[row, bins] = np.nan
    return _report(look, row, bins, step, what, log)


def _report(look: _Look, row: int, bins: NDArray[np.bool_], step: str, what: str, log: Log) -> list[Mark]:
    if not bins.any():
        return []
    channel, grid = look.signals.channels[row], look.survey.grid
    stretches = spans(grid.time_s, bins) + np.array([-0.5, 0.5]) * grid.step_s
    when = "" if bins.all() else f" in {len(stretches)} stretch(es), from {max(stretches[0, 0], grid.time_s[0]):.2f} s"
    effect = "The force comes from the sensors that remain" if channel.kind == "pressure" else "It is left out"
    note = f"{channel.name} {what}{when}. {effect}{' there' if when else ''}."
    log.step(step, note, channel=channel.name, share=float(bins.mean()))
    # The reader has already warned of missing values.
    if step != "missing":
        log.warn(note)
    flag = "sensor_missing" if step == "dead" else "sensor_stuck" if step == "stuck" else "gap"
    return [Mark(flag, channel.name, *span) for span in stretches.tolist()] if channel.kind in LOAD_KINDS else []
