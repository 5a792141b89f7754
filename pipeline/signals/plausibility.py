"""What is wrong with a channel and cannot be repaired from the record: clipping, a wrong unit, and a wrong sign."""

import numpy as np

from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.common.arrays import Floats, Mask, bridged, known_max, runs, spans
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.signals.faults import NOISE_BAND, Bins
from flumeloads.pipeline.signals.noise import NoiseFloor
from flumeloads.pipeline.signals.signals import Mark, Signals
from flumeloads.pipeline.signals.site import Site, hydrostatic_pa
from flumeloads.pipeline.signals.survey import Survey, length_scale
from flumeloads.theory import GRAVITY

_SAME_VALUE: Derived[float] = 2e-6  # of the range: 16 roundings of single precision, each 1.2e-7
_BANDS_BELOW: Derived[int] = 3  # a parabola lasts as long in its top band as in so many under it: √4 − 1 = 1
_PILED: Studied[float] = 2.5  # times as many samples at the extreme as a round crest would leave there
_NEAR: Studied[float] = 0.03  # of the range: values that differ by less may be one level, rounded or disturbed
_MOST_CRESTS: Budget[int] = 50  # whose samples are read to decide
_MOST_BINS: Budget[int] = 1 << 16  # of which a quantile is taken
_OUTLIERS: Studied[float] = 0.002  # the share of bins at either end that a range leaves out
_PLAUSIBLE_HEADS: Studied[tuple[float, float]] = (0.003, 10.0)  # the range of pressure, as a head over the depth
_DEEPEST_BORE_M: Studied[float] = 5.0  # stands for the depth on land, where the sensors' heights do not limit it
_HIGHEST_WAVE: Derived[float] = 3.0  # in depths: two waves of 0.78 depths that stand on each other stay under 2
_LIVELY: Studied[float] = 0.2  # of the other sensors' size: a quieter one is not judged
_REVERSED: Derived[float] = 0.5**0.5  # the correlation at which the others explain half of a sensor's variance


def find_clipping(
    signals: Signals, bins: Bins, floor: NoiseFloor, levels: Floats, site: Site, period_s: float, log: Log
) -> list[Mark]:
    """Warn of each channel that reaches an end of its range, and give the marks of those that are loads."""
    marks = []
    for row, channel in enumerate(signals.channels):
        for sign, flag in ((1, "clipped"), (-1, "clipped_low")):
            if found := _at_the_limit(signals, bins, floor, row, sign, site, period_s):
                limit, samples, spans_s = found[0] + levels.item(row), *found[1:]
                effect = "peaks that reach it are lower bounds" if sign > 0 else "troughs that reach it are too shallow"
                note = f"{channel.name} is clipped at {limit:.6g} {channel.unit}: {effect}."
                log.step("clipped", note, channel=channel.name, value=limit, samples=samples)
                log.warn(flag, note)
                marks += [Mark(flag, channel.name, *span) for span in spans_s.tolist() if channel.kind in LOAD_KINDS]
    return marks


def _at_the_limit(
    signals: Signals, bins: Bins, floor: NoiseFloor, row: int, sign: int, site: Site, period_s: float
) -> tuple[float, int, Floats] | None:
    """The limit, the number of samples on it, and their times, if more pile up there than a round crest would leave."""
    channel, extremes = signals.channels[row], bins.high[row] if sign > 0 else -bins.low[row]
    top, band, mean = float(known_max(extremes)), NOISE_BAND * floor.noise[row], sign * _some(bins.mean[row])
    mean = mean[np.isfinite(mean)]
    if not len(mean) or (span := top - mean.min()) <= 2 * band:
        return None
    # The dry reading and the rest repeat with good reason.
    usual, near, may_dry = top - np.median(mean), _NEAR * span + band, channel.kind in ("pressure", "uplift")
    static = hydrostatic_pa([channel], site).item() if may_dry else np.inf
    dry, rests = abs(usual - static) <= near, min(usual, top - mean[0]) <= near
    if sign < 0 and (dry or channel.kind == "runup" or (not site.wet and (rests or not may_dry))):
        return None

    def under_the_top(reach: float, most: int | None) -> tuple[Floats, Floats]:
        crests = runs(extremes >= top - reach)[:most]
        around = np.zeros(len(extremes), bool)
        for start, stop in crests.tolist():
            margin = min(2 * (stop - start), bins.grid.bins(period_s)) if most else 0
            around[max(0, start - margin) : stop + margin] = True
        ranges = bins.grid.edges[runs(around)].tolist()
        times = np.concatenate([signals.timeline.read(*span) for span in ranges])
        return times, top - sign * np.concatenate([signals.spool.read([row], *span)[0] for span in ranges]).astype(
            float
        )

    level = _SAME_VALUE * max(span, abs(top))
    _, under = under_the_top(level, _MOST_CRESTS)
    if not (_flickers(under <= level) if rests else _is_cut(under, level, near)):
        # A floor with noise on it is the air, wherever the troughs can reach the sensor.
        level, room = band, usual > 2 * band * (1 + _BANDS_BELOW) and not (rests or dry or (sign < 0 and static < span))
        if not (room and _is_flat(*under_the_top(band * (1 + _BANDS_BELOW), _MOST_CRESTS), band, period_s)):
            return None
    times, under = under_the_top(level, None)
    return (
        sign * (top - float(np.median(under[under <= level]))),
        int((under <= level).sum()),
        spans(times, under <= level),
    )


def _is_cut(under: Floats, rounding: float, far: float) -> bool:
    """A converter's limit repeats one value. `under` is how far each sample lies under the extreme.

    A round crest whose numbers are rounded repeats its next values too, and comes to its top in small steps.
    """
    at_top: Mask = under <= rounding
    nearest = np.sort(under[under > rounding])[: _BANDS_BELOW * at_top.sum()]
    if not len(nearest) or nearest[-1] < far or np.diff(runs(at_top)).max() < 2:
        return False
    counts = np.unique((nearest / rounding).round(), return_counts=True)[1]
    return bool(at_top.sum() > _PILED * np.sort(counts)[-_BANDS_BELOW:].sum() or (nearest[0] > far and counts[0] == 1))


def _flickers(at_rest: Mask) -> bool:
    """Whether noise shows on one side of a rest only, leaving it for two samples. A computed signal rests exactly."""
    away = np.diff(runs(~at_rest))
    return bool(len(away) > _MOST_CRESTS / 2 and np.median(away) <= 2)


def _is_flat(times: Floats, under: Floats, band: float, period_s: float) -> bool:
    """An amplifier's limit, with the noise of what comes after it. Water that stands at a level stays for longer."""
    at_top, below = under <= band, np.sum((under > band) & (under <= band * (1 + _BANDS_BELOW)))
    if not at_top.any():  # Only some of the crests were read.
        return False
    brief = np.diff(spans(times, under <= 2 * band)).max() < period_s / 2
    noisy = len(np.unique(under[at_top])) > 2
    return bool(
        brief
        and noisy
        and np.diff(runs(at_top)).max() > _BANDS_BELOW
        and at_top.sum() > _PILED * (below + _BANDS_BELOW)
    )


def _some(values: Floats) -> Floats:
    return values[:: 1 + len(values) // _MOST_BINS]


def _range(values: Floats) -> float:
    return float(np.ptp(np.quantile(bridged(_some(values)), [_OUTLIERS, 1 - _OUTLIERS])))


def warn_of_units(signals: Signals, survey: Survey, site: Site, log: Log) -> None:
    """Pressures or waves whose size does not fit the depth."""
    if range_pa := max((_range(survey.mean[row]) for row in signals.rows("pressure")), default=0.0):
        head_m, (least, most) = range_pa / (site.density_kg_m3 * GRAVITY), _PLAUSIBLE_HEADS

        if not least * length_scale(signals, site) <= head_m <= most * (site.depth_m or _DEEPEST_BORE_M):
            log.warn(
                "implausible_size",
                f"The wave pressures span {range_pa:.3g} Pa, or {head_m:.3g} m of water, which is implausible at a "
                f"depth of {site.depth_m:g} m. Check each channel's unit (kPa taken as Pa?) and gain, and the depth.",
            )
    depth_m = site.gauge_depth_m or site.depth_m
    for row in signals.rows("elevation"):
        if depth_m and (range_m := _range(survey.mean[row])) > _HIGHEST_WAVE * depth_m:
            log.warn(
                "implausible_size",
                f"Gauge {signals.channels[row].name} spans {range_m:.3g} m, which is implausible in {depth_m:g} m of "
                "water. Check its unit and gain, or give the depth there as [waves] gauge_depth_m.",
            )


def warn_of_reversal(signals: Signals, survey: Survey, log: Log) -> None:
    """Sensors in the air that only ever fall, or one that falls whenever the others on its face rise."""
    rows = signals.rows("pressure")
    traces = {row: bridged(_some(survey.mean[row])).astype(float) for row in rows}
    if in_air := [traces[row] for row in rows if (signals.channels[row].z_m or 0.0) > 0]:
        lowest, dry, highest = np.quantile(np.sum(in_air, axis=0), [_OUTLIERS, 0.5, 1 - _OUTLIERS])
        if _LIVELY * (dry - lowest) > highest - dry and dry - lowest > _LIVELY * max(map(_range, traces.values())):
            log.warn(
                "reversed_polarity",
                "The sensors above still water fall when the water reaches them, so the pressures seem to be wired "
                "backwards, and the events are troughs. If so, give each of them gain = -1.",
            )
    for row, channel in ((row, signals.channels[row]) for row in rows):
        line = [r for r in rows if (signals.channels[r].face, signals.channels[r].x_m) == (channel.face, channel.x_m)]
        if len(line) < 3 or channel.angle_deg is not None:
            continue
        own, others = traces[row], np.sum([traces[other] for other in line if other != row], axis=0)
        if own.std() > _LIVELY * others.std() / len(line) > 0 and np.corrcoef(own, others)[0, 1] < -_REVERSED:
            log.warn(
                "reversed_sensor",
                f"{channel.name} falls when the other sensors rise, and so lowers the force. "
                "If it is wired the wrong way round, give it gain = -1.",
            )
