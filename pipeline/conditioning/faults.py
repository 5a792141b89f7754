"""Dead, stuck and clipped sensors, and missing values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.conditioning.signals import Mark, Signals
from flumeloads.pipeline.conditioning.site import LOAD_KINDS
from flumeloads.pipeline.conditioning.survey import Grain, Survey
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.series.smoothing import bridged, runs, smoothed, spans
from flumeloads.pipeline.tables import Floats

_ALIVE = 8.0
"""A working sensor's swing, in standard deviations of its noise."""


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
                marks += _clipping(look, row, float(levels[row]), log)
                marks += _blank(look, row, _stuck(look, row), "stuck", "is stuck at one value", log)
    if gappy := [step["channel"] for step in log.steps if step["step"] == "missing"]:
        log.warn(f"Values are missing in {', '.join(gappy)}. Where they are, only the other channels count.")
    return marks


def _sides(look: _Look, row: int) -> tuple[list[int], list[int]]:
    """The pressure sensors of the same vertical line below and above this one, nearest first."""
    channels = look.signals.channels
    line = [r for r in look.signals.rows("pressure") if channels[r].angle_deg == channels[row].angle_deg]
    return line[: line.index(row)][::-1], line[line.index(row) + 1 :]


def _is_dead(look: _Look, row: int) -> bool:
    channel, swing = look.signals.channels[row], look.swing
    if channel.kind in ("uplift", "velocity", "moment"):
        # These can be quiet with good reason, as uplift is at the heel.
        return False
    if channel.kind != "pressure":
        peers = look.signals.rows(channel.kind or "")
        silent = swing[row] <= _ALIVE * look.grain.noise[row]
        return bool(silent and swing[row] < 0.01 * swing[peers].max())
    if np.ptp(look.survey.high[row][np.isfinite(look.survey.high[row])]) > 0.2 * swing.max(initial=0.0) > 0:
        return False
    below, above = _sides(look, row)
    lively = [other for other in (*below, *above) if swing[other] > _ALIVE * look.grain.noise[other]]
    over, under = (max((swing[r] for r in side if r in lively), default=0.0) for side in (above, below))
    if (channel.z_m or 0.0) >= 0:
        # A sensor in the air may just have stayed dry, unless the water passed it on its way to a higher one.
        return bool(swing[row] < 0.1 * over and swing[row] < 0.1 * (under or over))
    if under:
        return bool(swing[row] < 0.1 * min(under, over or under) and (over or (channel.z_m or 0.0) < -under / 1e5))
    # Wave pressure fades with depth, but not twentyfold from one sensor to the next.
    nearest = next((swing[r] for r in above if r in lively), 0.0)
    return bool(swing[row] < 0.05 * nearest and swing[row] <= _ALIVE * look.grain.noise[row])


def _stuck(look: _Look, row: int) -> NDArray[np.bool_]:
    """Bins in which the channel holds one value for longer than a wave, while the water moves."""
    survey, channel = look.survey, look.signals.channels[row]
    flat = survey.low[row] == survey.high[row]
    flat[1:] &= survey.high[row, 1:] == survey.high[row, :-1]
    witnesses = look.signals.rows(channel.kind or "")
    if channel.kind == "pressure":
        below, above = _sides(look, row)
        witnesses = above + (below[:1] if (channel.z_m or 0.0) < -look.swing[row] / 1e5 else [])
    stuck = np.zeros(len(flat), bool)
    stretches = runs(flat)
    for start, stop in stretches[np.diff(stretches)[:, 0] >= survey.grid.bins(survey.period_s)].tolist():
        moving = any(_moves(look, other, start, stop) for other in witnesses if other != row)
        # Noise that stops is a fault whatever the water does, unless it hides within the converter's step.
        frozen = look.grain.noise[row] > 3 * look.grain.resolution[row] and _is_noisy(look, row, start, stop)
        reached_gauges_first = channel.kind != "pressure" and (start <= 1 or stop == len(flat))
        stuck[max(0, start - 1) : stop] = frozen or (moving and not reached_gauges_first)
    return stuck


def _moves(look: _Look, row: int, start: int, stop: int) -> bool:
    change = np.ptp(bridged(look.survey.mean[row, start:stop]))
    return bool(change > max(0.2 * look.swing[row], 2 * _ALIVE * look.grain.noise[row]))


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
    if step != "missing":
        log.warn(note)
    flag = "sensor_missing" if step == "dead" else "sensor_stuck" if step == "stuck" else "gap"
    return [Mark(flag, channel.name, *span) for span in stretches.tolist()] if channel.kind in LOAD_KINDS else []


def _clipping(look: _Look, row: int, level: float, log: Log) -> list[Mark]:
    """Samples piled up at the channel's extreme, more than a rounded crest would leave there."""
    channel, marks = look.signals.channels[row], []
    # A pressure sensor's lowest value repeats whenever it falls dry.
    for sign, extremes in [(1, look.survey.high[row]), (-1, -look.survey.low[row])][: 2 - (channel.kind == "pressure")]:
        top = np.nanmax(extremes)
        if top - np.median(sign * bridged(look.survey.mean[row])) <= 2 * _ALIVE * look.grain.noise[row]:
            continue
        times, values = _samples_in(look, row, extremes >= np.unique(extremes[np.isfinite(extremes)])[-2:][0])
        distinct, counts = np.unique(sign * values[np.isfinite(values)], return_counts=True)
        if len(distinct) < 2:
            continue
        piled = counts[-1] >= 5 and counts[-1] > 3 * counts[-2]
        cut = counts[-1] >= 2 and counts[-2] == 1 and top - distinct[-2] > 50 * look.grain.resolution[row]
        if piled or cut:
            stretches = spans(times, sign * values == top)
            limit = sign * float(top) + level
            note = f"{channel.name} is clipped at {limit:.6g} {channel.unit}: peaks that reach it are lower bounds."
            log.step("clipped", note, channel=channel.name, value=limit, samples=int(counts[-1]))
            log.warn(note)
            marks += [Mark("clipped", channel.name, *span) for span in stretches.tolist() if channel.kind in LOAD_KINDS]
    return marks


def _samples_in(look: _Look, row: int, bins: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The samples of these bins and of the bins beside them."""
    wide = np.convolve(bins, [1, 1, 1])[1:-1] > 0
    ranges = look.survey.grid.edges[runs(wide)].tolist()
    times = np.concatenate([look.signals.clock.read(*span) for span in ranges])
    return times, np.concatenate([look.signals.spool.read([row], *span)[0] for span in ranges])
