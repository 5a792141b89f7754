"""Each channel's zero: what it would read in still water at that moment. `zero_fit.py` estimates it.

Here the case's own choices are applied and checked, and what was found is told.
"""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.case.schema import Conditioning
from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.common.arrays import Floats, Indices
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.signals.curve import NOTHING, Curve
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site, hydrostatic_pa
from flumeloads.pipeline.signals.survey import BINS_OF_A_SHORT_RECORD, Survey, distances_m
from flumeloads.pipeline.signals.zero_fit import SERIOUS, Sensor, ZeroFit
from flumeloads.pipeline.signals.zero_readings import CALM, Trace, mean_level, still_water
from flumeloads.theory.errors import InputError

_FRAMES_PER_WAVE: Studied[int] = 32  # at the least, where the samples allow
_KEEP_ONE = "To keep one zero throughout, set [conditioning] drift = false."
_Spans = list[tuple[float, float]]


@dataclass(frozen=True)
class Zero:
    """Of the channel in `row`. `uncertainty` is the half-width of its 95 % interval."""

    row: int
    curve: Curve
    uncertainty: Curve = NOTHING


def find_zeros(
    signals: Signals, survey: Survey, levels: Floats, settings: Conditioning, site: Site, log: Log
) -> list[Zero]:
    """The zero of every channel, from which `levels` has already been taken off."""
    wave_bins, count = survey.grid.bins(survey.period_s), len(survey.grid.time_s)
    # A short record keeps more frames, so that a brief rest shows.
    size = max(1, min(wave_bins // _FRAMES_PER_WAVE, count * _FRAMES_PER_WAVE // BINS_OF_A_SHORT_RECORD))

    def frames(values: Floats) -> Floats:
        return np.asarray(sum(values[first : count // size * size : size] for first in range(size)) / size)

    def sensor_of(row: int) -> Sensor:
        channel, trace = signals.channels[row], Trace(time_s, frames(survey.mean[row]), max(1, wave_bins // size))
        static = hydrostatic_pa([channel], site).item() if channel.kind in ("pressure", "uplift") else 0.0
        return Sensor(
            row, channel.name, trace, -levels.item(row), static, channel.z_m if channel.kind == "pressure" else None
        )

    time_s, zeros = frames(survey.grid.time_s), list[Zero]()
    span_s = [signals.timeline.at(0), signals.timeline.at(signals.spool.length - 1)]
    given = _given_rests(sorted(settings.still_water_s), time_s, span_s) if settings.still_water_s else None
    for kind in dict.fromkeys(channel.kind or "" for channel in signals.channels):
        rows, rests_s = signals.rows(kind), _Spans()
        sensors, unit = signals.workspace.map(sensor_of, [(row,) for row in rows]), signals.channels[rows[0]].unit
        working = [sensor for sensor in sensors if sensor.trace.known.any()]
        if settings.zero == "hydrostatic" and kind in ("pressure", "uplift"):
            how, found = (
                "less their hydrostatic part",
                [Zero(s.row, Curve.constant(s.tare + s.static)) for s in sensors],
            )
        elif settings.zero == "none" or not working:
            how, found = "taken as recorded", [Zero(s.row, Curve.constant(s.tare)) for s in sensors]
        elif settings.zero == "mean":
            how = "zeroed on their mean"
            found = [Zero(s.row, Curve.constant(mean_level(s.trace, True).values.item())) for s in working]
        else:
            fit = ZeroFit(kind, working, distances_m(signals, site), survey.period_s, site, given)
            used = fit.liveliest.rests[fit.rests_off_zero() <= CALM * fit.size] if given is None else given
            rests_s = [(time_s.item(start), time_s.item(stop - 1)) for start, stop in used]
            how, found = _how(fit, rests_s, log), [Zero(sensor.row, *fit.zero(sensor)) for sensor in fit.sensors]
            if given is not None and (kind in LOAD_KINDS or not signals.rows(*LOAD_KINDS)):
                _warn_of_moving_water(fit, given, sorted(settings.still_water_s or []), unit, log)
            if settings.drift:
                _tell_of_changes(fit, found, unit, log)
            else:
                found = [_held_at(float(np.mean(rests_s[0] if rests_s else span_s)), zero) for zero in found]
        by_row = {row: Zero(row, NOTHING) for row in rows} | {zero.row: zero for zero in found}
        named = {signals.channels[row].name: zero for row, zero in by_row.items()}
        ends = {name: zero.curve.at(span_s).tolist() for name, zero in named.items()}
        log.step(
            "zero",
            f"The {kind} channels were {how}.",
            unit=unit,
            offsets={name: levels.item(zero.row) + ends[name][0] for name, zero in named.items()},
            drifts={name: last - first for name, (first, last) in ends.items()},
            ranges={name: float(np.ptp(zero.curve.values)) for name, zero in named.items()},
            doubts={name: float(zero.uncertainty.values.max()) for name, zero in named.items()},
            still_water_s=rests_s,
        )
        zeros += by_row.values()
    return zeros


def _given_rests(ranges_s: _Spans, time_s: Floats, span_s: list[float]) -> Indices:
    """A row (first frame, frame after the last) for each."""
    for start_s, end_s in ranges_s:
        if end_s <= max(start_s, span_s[0]) or start_s >= span_s[1]:
            raise InputError(
                f"[conditioning] still_water_s = [{start_s:g}, {end_s:g}] holds no samples. "
                f"Give a start and a later end between {span_s[0]:.6g} and {span_s[1]:.6g} s."
            )
    starts_s, ends_s = np.transpose(ranges_s)
    starts = np.minimum(np.searchsorted(time_s, starts_s), len(time_s) - 1)
    return np.column_stack([starts, np.maximum(np.searchsorted(time_s, ends_s, "right"), starts + 1)])


def _held_at(time_s: float, zero: Zero) -> Zero:
    """The zero of that moment throughout. What it then moves is uncertainty."""
    first = zero.curve.at(time_s).item()
    moves = Curve(zero.curve.time_s, np.abs(zero.curve.values - first))
    return Zero(zero.row, Curve.constant(first), zero.uncertainty + moves)


def _how(fit: ZeroFit, rests_s: _Spans, log: Log) -> str:
    """What the zero mainly rests on."""
    if rests_s:
        ranges = [f"{start_s:.1f} to {end_s:.1f} s" for start_s, end_s in rests_s]
        return f"zeroed on the still water of {' and '.join(dict.fromkeys([ranges[0], ranges[-1]]))}"
    dry = any(sensor.dry is not None for sensor in fit.sensors)
    how = "zeroed on their mean" + ", or on their dry reading where they fall dry" * dry
    how = fit.stated or (how if fit.in_water else "zeroed on their lowest readings, taken as dry")
    if fit.kind in LOAD_KINDS:
        log.warn(
            "no_still_water",
            f"The record holds no still water, so the {fit.kind} channels were {how}. If you know better, "
            'set [conditioning] zero to "none", "hydrostatic" or "mean", or give still_water_s.',
        )
    return how


def _warn_of_moving_water(fit: ZeroFit, given: Indices, ranges_s: _Spans, unit: str | None, log: Log) -> None:
    """Over a whole wave about each stretch, since a crest or a trough is calm for a moment."""
    trace = fit.liveliest.trace
    rests, _ = still_water(trace, fit.in_water)
    for (start, stop), (start_s, end_s) in zip(given.tolist(), ranges_s, strict=True):
        starts_calm = ((rests[:, 0] <= start) & (start < rests[:, 1])).any()
        more = 0 if starts_calm else max(0, trace.per_wave - stop + start) // 2
        moves = float(np.ptp(trace.slow[max(0, start - more) : stop + more]))
        if moves > 2 * SERIOUS * trace.range + trace.tolerance:
            calm = [f" It is calm from {trace.time_s[a]:.4g} to {trace.time_s[b - 1]:.4g} s." for a, b in rests[:1]]
            log.warn(
                "still_water_in_waves",
                f"[conditioning] still_water_s = [{start_s:g}, {end_s:g}] lies among the waves: {fit.liveliest.name} "
                f"moves by {moves:.3g} {unit} there, {moves / trace.range:.0%} of its range, so the zero is probably "
                f"wrong.{''.join(calm)} Correct the times, in seconds on the record's clock, or leave the key out.",
            )


def _tell_of_changes(fit: ZeroFit, zeros: list[Zero], unit: str | None, log: Log) -> None:
    """`zeros` are those of the fit's sensors."""
    least, main = CALM * fit.size, fit.liveliest
    if (stayed := fit.rests_off_zero()[-1:].sum()) > SERIOUS * fit.size:
        log.warn(
            "rest_level_changed",
            f"After the waves {main.name} rests {stayed:.3g} {unit} off its zero, which was taken for water that "
            "stayed. If it is drift, give both rests as [conditioning] still_water_s.",
        )
    if pulls := {sensor.name: sensor.pull for sensor in fit.sensors if sensor.pull}:
        log.warn(
            "thermal_shock",
            f"Each wetting pulls {', '.join(pulls)} down, by about {max(pulls.values()):.3g} {unit}, as a thermal "
            "shock does. That was removed while they are dry; what they lose while wet is in the intervals. Shield "
            "their faces from the water's temperature.",
        )
    sizes = {sensor.name: np.ptp(zero.curve.values) for sensor, zero in zip(fit.sensors, zeros, strict=True)}
    if fit.tide and np.ptp(fit.tide.values) > least:
        note = f"Still water moves by {np.ptp(fit.tide.values) / fit.weight:.3g} m through the record"
        log.warn("tide", f"{note}, and loads are taken from its moving level. {_KEEP_ONE}")
    elif moved := {name: size for name, size in sizes.items() if size > least and name not in pulls}:
        log.warn(
            "zero_drifts",
            f"The zero of {', '.join(moved)} moves by up to {max(moved.values()):.3g} {unit}, by drift, by a jump or "
            f"with the water level. That was followed and removed. {_KEEP_ONE}",
        )


def subtract_zeros(signals: Signals, zeros: list[Zero]) -> None:
    """In place. Spreading each straight piece over its samples is far faster than looking up each sample's."""

    def work(start: int, stop: int) -> None:
        time_s, points_s = signals.timeline.read(start, stop), NOTHING.time_s[:0]
        for zero in zeros:
            values, curve = signals.spool.read([zero.row], start, stop), zero.curve
            if not np.ptp(curve.values):
                values -= curve.values[0]
            else:
                if not np.array_equal(curve.time_s, points_s):
                    points_s = curve.time_s
                    counts = np.diff(np.searchsorted(time_s, points_s), prepend=0, append=len(time_s))
                    since_s = (time_s - np.repeat(np.append(points_s[0], points_s), counts)).astype(np.float32)
                slopes = np.pad(np.diff(curve.values) / np.diff(points_s), 1)
                values -= np.repeat(np.append(curve.values[0], curve.values).astype(np.float32), counts)
                values -= np.repeat(slopes.astype(np.float32), counts) * since_s
            signals.spool.write([zero.row], start, values)

    signals.workspace.map(work, signals.workspace.blocks(0, signals.spool.length))
