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
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.noise import Grain
from flumeloads.pipeline.signals.signals import Mark, Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.survey import distances_m
from flumeloads.pipeline.signals.time_scale import SHORTEST_PERIOD_S
from flumeloads.pipeline.signals.timeline import SLACK, Grid
from flumeloads.theory import GRAVITY

NOISE_BAND: Derived[float] = 8.0  # σ from the highest to the lowest of some thousand samples of noise
_MOVES: Studied[float] = 0.1  # of the largest waves on its kind: a channel that moves less is no witness
_FADES: Studied[float] = 0.05  # waves fade with depth and distance, but not to this share from one sensor to the next
_WAVES_IN_TRANSIT: Studied[int] = 12  # a gauge may lie still while so many waves pass another
_NOISE_SAMPLES: Budget[int] = 100  # that show the noise before a sensor sticks
_NOISE_TURNS: Derived[float] = 0.45  # white noise turns at 2/3 of its samples, a smooth signal at hardly any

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


def frozen(signals: Signals, bins: Bins, row: int, grain: Grain, period_s: float) -> Mask:
    """Where a channel's noise stops for over a wave. A computed signal rests exactly, but has no noise before."""
    stuck = np.zeros(bins.mean.shape[1], bool)
    for start, stop in _held(bins, row, period_s):
        first = int(bins.grid.edges[max(0, start - 1)])
        # A channel that comes back from the top of its range was clipped.
        if first >= _NOISE_SAMPLES and (stop == len(stuck) or bins.high[row, start] < np.nanmax(bins.high[row])):
            bends = np.diff(signals.spool.read([row], first - _NOISE_SAMPLES, first)[0], 2)
            turns = np.mean(bends[1:] * bends[:-1] < 0) > _NOISE_TURNS
            stuck[start - 1 : stop] = turns and np.median(np.abs(bends)) > NOISE_BAND / 2 * grain.resolution[row]
    return stuck


def silent_sensors(signals: Signals, bins: Bins, noise: Floats, site: Site, period_s: float) -> list[Outage]:
    """Channels that give one value, or only noise, while others show that the water reaches them."""
    width, count = bins.grid.bins(2 * period_s), bins.mean.shape[1]
    firsts = np.arange(0, count, width)
    ranges = np.fmax.reduceat(bins.mean, firsts, axis=1) - np.fmin.reduceat(bins.mean, firsts, axis=1)
    usual = np.nan_to_num(ranges)
    apart_m, outages = distances_m(signals, site), []
    for row, channel in enumerate(signals.channels):
        peers = [
            other for other in signals.peers(row) if usual[other].max() > NOISE_BAND * noise[other] and other != row
        ]
        can_be_quiet = channel.kind not in ("pressure", "elevation", "force") or (
            channel.kind == "force" and (channel.angle_deg or channel.direction == "vertical")
        )
        if can_be_quiet or not peers or (channel.kind == "pressure" and channel.z_m is None):
            continue
        if channel.kind == "pressure":
            expected = _expected_pressure(signals, row, peers, apart_m[row], usual, site)
        else:
            expected = usual[peers].max(axis=0)
        reached = expected > _MOVES * usual[peers].max()
        quiet = ranges[row] < _FADES * expected
        if channel.kind != "pressure" or not quiet[reached].all():
            quiet &= ranges[row] <= NOISE_BAND * noise[row]
        if channel.kind != "pressure":
            # The waves may take any time to arrive.
            reached &= np.maximum.accumulate(ranges[row] > NOISE_BAND * noise[row]) | quiet[reached].all()
        if reached.any() and quiet[reached].all() and np.fmax.reduce(ranges[row]) < _FADES * expected.max():
            outages.append((row, np.ones(count, bool), "dead", "shows no waves where it should"))
            continue
        # Spray can pass a dry sensor once.
        shortest = 2 if channel.kind == "pressure" else _WAVES_IN_TRANSIT // 2
        silent = np.repeat(binary_opening(quiet & reached, np.ones(shortest, bool)), width)[:count]
        stuck = np.zeros(count, bool)
        for start, stop in _held(bins, row, period_s):
            stuck[max(0, start - 1) : stop] = silent[start:stop].any()
        # The fault begins somewhere in the window before it shows.
        silent = np.repeat(binary_dilation((silent & ~stuck)[firsts]), width)[:count] & ~stuck
        outages += [
            (row, stuck, "stuck", "is stuck at one value"),
            (row, silent, "dead", "shows no waves where it should"),
        ]
    return [outage for found in outages for outage in bins.outage(*found)]


def _expected_pressure(
    signals: Signals, row: int, peers: list[int], apart_m: Floats, ranges: Floats, site: Site
) -> Floats:
    """The range that a sensor should show in each window, from the nearest that work above and below it on its face.

    One in the air may just have stayed dry, unless the water reaches the sensor above it and rises well over the next
    one down.
    """
    own = signals.channels[row]
    rises_m = {other: (signals.channels[other].z_m or 0.0) - (own.z_m or 0.0) for other in peers}
    in_line = [r for r in peers if signals.channels[r].face == own.face and apart_m[r] < np.sqrt(2) * abs(rises_m[r])]
    in_line.sort(key=lambda other: (apart_m[other], signals.channels[other].name))
    above, below = [r for r in in_line if rises_m[r] > 0][:1], [r for r in in_line if rises_m[r] < 0][:1]
    if (own.z_m or 0.0) < 0 or (above and not below):
        return np.asarray(ranges[above + below].min(axis=0) if above + below else 0 * ranges[row])
    if not above:
        return np.zeros(ranges.shape[1])
    covers = ranges[below[0]] > site.density_kg_m3 * GRAVITY * apart_m[below[0]] / 2
    return np.asarray(covers * ranges[above + below].min(axis=0))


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
