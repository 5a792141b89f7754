"""Sensors that fail: for the whole record, or from some moment on.

Each is first judged alone: whether it sits on a rail, or whether its noise stops. Only then are the rest compared, a
few waves at a time, for one that stays silent while the water reaches it. So a failed sensor never testifies against
another, and neither does one that the case names as dead.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import binary_dilation, binary_opening

from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.common.arrays import Floats, Mask, runs
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.signals.noise import EXCERPTS, NoiseFloor
from flumeloads.pipeline.signals.signals import Mark, Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.survey import distances_m
from flumeloads.pipeline.signals.time_scale import SHORTEST_PERIOD_S
from flumeloads.pipeline.signals.timeline import SLACK, Grid
from flumeloads.theory import GRAVITY

NOISE_BAND: Derived[float] = 8.0  # σ from the highest to the lowest of some thousand samples of noise
_MOVES: Studied[float] = 0.1  # of another channel's range: one that moves less does not follow the same water
_WAVES_IN_TRANSIT: Studied[int] = 12  # a gauge may lie still while so many waves pass another
_NOISE_TURNS: Derived[float] = 0.45  # white noise turns at 2/3 of its samples, a smooth signal at hardly any

_SILENT = "shows no waves where it should"
_FLAGS = {"dead": "sensor_missing", "stuck": "sensor_stuck", "missing": "gap"}


@dataclass(frozen=True)
class Outage:
    """The stretches in which a channel measured nothing, as pairs of a first sample and the one after the last."""

    row: int
    samples: list[list[int]]
    step: str
    what: str


@dataclass(frozen=True)
class Bins:
    """The mean, the lowest and the highest value of each channel in each bin."""

    grid: Grid
    mean: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, signals: Signals, grid: Grid) -> "Bins":
        sums, low, high = grid.reduce(signals.reader(range(len(signals.channels))), np.add, np.fmin, np.fmax)
        return cls(grid, grid.means(sums), low, high)

    def outage(self, row: int, bins: Mask, step: str, what: str) -> list[Outage]:
        """These bins as an outage, if there are any. They are then missing here too."""
        self.mean[row, bins] = self.low[row, bins] = self.high[row, bins] = np.nan
        return [Outage(row, self.grid.edges[runs(bins)].tolist(), step, what)] if bins.any() else []


def named_outages(signals: Signals, dead: Sequence[str], valid_s: Mapping[str, tuple[float, float]]) -> list[Outage]:
    """What the case leaves out."""
    outages, timeline, count = [], signals.timeline, signals.spool.length
    for row, channel in enumerate(signals.channels):
        if channel.name in dead:
            outages.append(Outage(row, [[0, count]], "dead", "is named in dead_channels"))
        elif channel.name in valid_s:
            start_s, end_s = valid_s[channel.name]
            start, stop = (
                timeline.index(start_s - SLACK * timeline.step_s),
                timeline.index(end_s + SLACK * timeline.step_s),
            )
            if outside := [[first, last] for first, last in ((0, start), (stop, count)) if last > first]:
                outages.append(Outage(row, outside, "dead", f"lies outside its valid_s = [{start_s:g}, {end_s:g}]"))
    return outages


def missing_values(bins: Bins, named: list[Outage]) -> list[Outage]:
    """What the record itself lacks."""
    outages = []
    for row, mean in enumerate(bins.mean):
        missing = np.isnan(mean)
        for start, stop in (span for outage in named if outage.row == row for span in outage.samples):
            missing[np.searchsorted(bins.grid.edges, start, "right") - 1 : np.searchsorted(bins.grid.edges, stop)] = (
                False
            )
        if missing.any():
            step, what = (
                ("dead", "holds no values") if np.isnan(bins.high[row]).all() else ("missing", "has missing values")
            )
            outages.append(Outage(row, bins.grid.edges[runs(missing)].tolist(), step, what))
    return outages


def on_a_rail(bins: Bins, row: int, noise: float) -> Mask:
    """Where a channel jumps to one level that lies further from all its other values than those span."""
    railed = np.zeros(bins.mean.shape[1], bool)
    for sign, near, far in ((1, bins.high[row], bins.low[row]), (-1, -bins.low[row], -bins.high[row])):
        rail = np.fmax.reduce(near)
        on = far >= rail - NOISE_BAND * noise
        # A level on which the record opens is its rest. A brief top is a clipped impact, and one sample a spike.
        longest = np.diff(runs(on)).max(initial=0)
        if on[0] or longest < (bins.grid.bins(SHORTEST_PERIOD_S) if sign > 0 else 2):
            continue
        on = binary_dilation(on | (near >= rail - NOISE_BAND * noise))
        highest, lowest = np.fmax.reduce(near[~on], initial=np.nan), np.fmin.reduce(far[~on], initial=np.nan)
        if rail - highest > highest - lowest > 2 * NOISE_BAND * noise:
            railed |= on
    return railed


def _held(bins: Bins, row: int, period_s: float) -> list[list[int]]:
    """The first bin and the one after the last, of each stretch of over a wave in which a channel holds one value."""
    flat = bins.low[row] == bins.high[row]
    flat[1:] &= bins.high[row, 1:] == bins.high[row, :-1]
    stretches = runs(flat)
    found: list[list[int]] = stretches[np.diff(stretches)[:, 0] >= bins.grid.bins(period_s)].tolist()
    return found


def frozen(signals: Signals, bins: Bins, row: int, floor: NoiseFloor, period_s: float) -> Mask:
    """Where a channel's noise stops for over a wave. A computed signal rests exactly, but has no noise before."""
    stuck = np.zeros(bins.mean.shape[1], bool)
    for start, stop in _held(bins, row, period_s):
        first = int(bins.grid.edges[max(0, start - 1)])
        # A channel that comes back from the top of its range was clipped.
        if first >= EXCERPTS[0] and (stop == len(stuck) or bins.high[row, start] < np.nanmax(bins.high[row])):
            bends = np.diff(signals.spool.read([row], first - EXCERPTS[0], first)[0], 2)
            turns = np.mean(bends[1:] * bends[:-1] < 0) > _NOISE_TURNS
            stuck[start - 1 : stop] = turns and np.median(np.abs(bends)) > NOISE_BAND / 2 * floor.resolution[row]
    return stuck


def silent_sensors(signals: Signals, bins: Bins, noise: Floats, site: Site, period_s: float) -> list[Outage]:
    """Channels that give one value, or only noise, while others show that the water reaches them."""
    width, count = bins.grid.bins(2 * period_s), bins.mean.shape[1]
    firsts = np.arange(0, count, width)
    ranges = np.fmax.reduceat(bins.mean, firsts, axis=1) - np.fmin.reduceat(bins.mean, firsts, axis=1)
    known, apart_m, found = np.nan_to_num(ranges), distances_m(signals, site), []
    moving = known.max(axis=1) > NOISE_BAND * noise
    for row, channel in enumerate(signals.channels):
        peers = [other for other in signals.peers(row) if moving[other] and other != row]
        witnesses, covered = _witnesses(signals, row, peers, apart_m[row], known, site)
        if not witnesses:
            continue
        on_a_face = channel.kind == "pressure"
        expected = covered * (known[witnesses].min(axis=0) if on_a_face else known[witnesses].max(axis=0))
        reached, quiet = expected > _MOVES * known[peers].max(), ranges[row] < _MOVES * expected
        # Waves fade with depth and distance, but not between two sensors.
        only_noise = ranges[row] <= NOISE_BAND * noise[row]
        always = (quiet & (only_noise | (on_a_face and len(witnesses) == 2)))[reached].all()
        if reached.any() and always and known[row].max() < _MOVES * expected.max():
            found.append((row, np.ones(count, bool), "dead", _SILENT))
            continue
        # The waves may take any time to arrive at a gauge, and spray can pass a dry sensor once.
        reached &= on_a_face | np.maximum.accumulate(~only_noise)
        shortest = np.ones(2 if on_a_face else _WAVES_IN_TRANSIT // 2, bool)
        if (lasting := binary_opening(quiet & only_noise & reached, shortest)).any():
            silent, stuck = np.repeat(lasting, width)[:count], np.zeros(count, bool)
            for start, stop in _held(bins, row, period_s):
                stuck[max(0, start - 1) : stop] = silent[start:stop].any()
            # The fault begins somewhere in the window before it shows.
            silent = np.repeat(binary_dilation((silent & ~stuck)[firsts]), width)[:count] & ~stuck
            found += [(row, stuck, "stuck", "is stuck at one value"), (row, silent, "dead", _SILENT)]
    return [outage for each in found for outage in bins.outage(*each)]


def _witnesses(
    signals: Signals, row: int, peers: list[int], apart_m: Floats, ranges: Floats, site: Site
) -> tuple[list[int], Mask | bool]:
    """The `peers` whose motion a channel should share, and in which windows.

    Those of a pressure sensor are the nearest above and below it on its face. One in the air may just have stayed dry,
    unless the water reaches the sensor above it and rises well over the one below. Uplift at the heel, or a force
    across the waves, can be quiet with good reason.
    """
    own, channels = signals.channels[row], signals.channels
    if own.kind != "pressure" or own.z_m is None:
        in_line = own.kind == "elevation" or (own.kind == "force" and not own.angle_deg and own.direction != "vertical")
        return peers if in_line else [], True
    rises_m = {other: (channels[other].z_m or 0.0) - own.z_m for other in peers if channels[other].face == own.face}
    steep = [other for other, rise_m in rises_m.items() if apart_m[other] < np.sqrt(2) * abs(rise_m)]
    steep.sort(key=lambda other: (apart_m[other], channels[other].name))
    above, below = [r for r in steep if rises_m[r] > 0][:1], [r for r in steep if rises_m[r] < 0][:1]
    if own.z_m < 0 or not below:
        return above + below, True
    return above + below if above else [], ranges[below[0]] > site.density_kg_m3 * GRAVITY * apart_m[below[0]] / 2


def blank(signals: Signals, outages: list[Outage]) -> None:
    """In place. A bin with missing values may hold others, which stay."""
    for outage in (outage for outage in outages if outage.step != "missing"):
        for start, stop in (block for span in outage.samples for block in signals.workspace.blocks(*span)):
            signals.spool.write([outage.row], start, [np.full(stop - start, np.nan)])


def report_outages(signals: Signals, outages: list[Outage], log: Log) -> list[Mark]:
    """Log each, and give the marks of those on loads."""
    marks, timeline = [], signals.timeline
    for outage in sorted(outages, key=lambda outage: signals.channels[outage.row].name):
        channel, share = signals.channels[outage.row], float(np.diff(outage.samples).sum() / signals.spool.length)
        spans_s = [(timeline.at(start), timeline.at(stop - 1)) for start, stop in outage.samples]
        when = "" if share == 1 else f" in {len(spans_s)} stretch(es), from {spans_s[0][0]:.2f} s"
        effect = "The force comes from the sensors that remain" if channel.kind == "pressure" else "It is left out"
        note = f"{channel.name} {outage.what}{when}. {effect}{' there' if when else ''}."
        log.step(outage.step, note, channel=channel.name, share=share)
        # The reader has already warned of missing values.
        if outage.step != "missing":
            log.warn(_FLAGS[outage.step], note)
        if channel.kind in LOAD_KINDS:
            marks += [Mark(_FLAGS[outage.step], channel.name, *span) for span in spans_s]
    return marks
