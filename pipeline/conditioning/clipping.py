"""A channel that reaches the end of its range."""

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.conditioning.signals import Mark, Signals
from flumeloads.pipeline.conditioning.survey import Grain, Survey
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.series.smoothing import bridged, runs, spans, widened
from flumeloads.pipeline.tables import Floats

_SAME_VALUE = 2e-6
"""Values that differ by less than this share of the range differ only by rounding."""


def find_clipping(signals: Signals, survey: Survey, grain: Grain, row: int, level: float, log: Log) -> list[Mark]:
    """Samples piled up at the channel's extreme, more than a round crest would leave there."""
    channel, marks = signals.channels[row], []
    # A pressure sensor's lowest value repeats whenever it falls dry.
    sides = [(1, survey.high[row])] + (
        [] if channel.kind in ("pressure", "uplift", "runup") else [(-1, -survey.low[row])]
    )
    for sign, extremes in sides:
        top = np.nanmax(extremes)
        height = top - sign * bridged(survey.mean[row]).mean()
        if height <= 16 * grain.noise[row]:
            continue
        rounding = _SAME_VALUE * max(height, abs(top))
        next_extreme = np.fmax.reduce(extremes[extremes < top - rounding], initial=-np.inf)
        times, values = _samples_in(signals, survey, row, extremes >= next_extreme - rounding)
        values, at_top = sign * values, sign * values >= top - rounding
        runner_up = np.fmax.reduce(values[~at_top], initial=-np.inf)
        count, next_count = at_top.sum(), np.sum(np.abs(values - runner_up) <= rounding)
        first, after = runs(at_top).T
        # A computed sine repeats its crest exactly too, but then also the samples that lead to it.
        repeats = len(np.unique((values[first - 1] / (5 * rounding)).round())) < len(first) / 2
        piled = count >= 5 and count > 3 * next_count and ((after - first).max() > 2 or not repeats)
        cut = (at_top[1:] & at_top[:-1]).any() and next_count == 1
        if piled or (cut and top - runner_up > max(50 * grain.resolution[row], 0.002 * height)):
            limit = sign * float(top) + level
            note = f"{channel.name} is clipped at {limit:.6g} {channel.unit}: peaks that reach it are lower bounds."
            log.step("clipped", note, channel=channel.name, value=limit, samples=int(count))
            log.warn(note)
            marks += [Mark("clipped", channel.name, *span) for span in spans(times, at_top).tolist()]
    return marks if channel.kind in LOAD_KINDS else []


def _samples_in(signals: Signals, survey: Survey, row: int, bins: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The times and values of these bins and of the bins beside them."""
    ranges = survey.grid.edges[runs(widened(bins))].tolist()
    times = np.concatenate([signals.clock.read(*span) for span in ranges])
    return times, np.concatenate([signals.spool.read([row], *span)[0] for span in ranges])
