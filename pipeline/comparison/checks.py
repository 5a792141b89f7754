"""A run checks its results against each other, so that a fault which no rule foresaw is still noticed.

A check fails where two results differ by a tenth more than they naturally do, unless a stated interval covers that.
Each failure is a serious finding.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import known_max
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Defined, Derived, Studied
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.comparison.measurement import Measurement
from flumeloads.pipeline.comparison.plans import ALL_WAVES, OTHER_WAVES
from flumeloads.pipeline.comparison.tables import FEW_WAVES
from flumeloads.pipeline.comparison.timing import IN_STEP, RELATED, in_step, load_against_waves
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.signals.filters import smoothed
from flumeloads.pipeline.signals.noise import WETTED
from flumeloads.pipeline.signals.time_scale import SAME_WAVES
from flumeloads.pipeline.signals.timeline import Grid
from flumeloads.pipeline.waves.crossings import NEGLIGIBLE, counted
from flumeloads.theory import GRAVITY

_FEWEST_WAVES: Studied[int] = 10  # whose count and statistics can be checked
_USUAL_SPACINGS: Studied[tuple[float, float]] = (0.1, 0.9)  # quantiles of the times from one load to the next
_A_UNIT_OFF: Derived[float] = 1000**0.5  # halfway, as a ratio, between seconds and milliseconds
_TIME_UNITS = {1: ("milliseconds", "ms"), 2: ("microseconds", "us")}
"""By the power of a thousand by which they lengthen a period that is read as seconds."""
_SENSORS_AGREE: Studied[float] = 1.4  # a sensor's slow pressure over the nearer neighbour's, or under it
_A_DIGIT_OFF: Derived[float] = 10**0.5  # halfway, as a ratio, between a right gain and a tenfold one
_HEIGHTS_AGREE: Derived[tuple[float, float]] = (0.6, 1.25)  # H1/3 over Hm0: 0.71 if regular, 1 for a Rayleigh sea
_PLAUSIBLE_RATIO: Defined[tuple[float, float]] = (0.1, 10.0)  # measured over predicted
_REPLACES_VALUES = ("dead", "stuck", "low_pass", "ringing_removed")


@dataclass(frozen=True)
class Check:
    """`check` is also the code of the finding that it raises if `figure` lies outside `low` to `high`."""

    check: str
    figure: float
    low: float
    high: float
    message: str
    advice: str

    @property
    def held(self) -> bool:
        return bool(self.low <= self.figure <= self.high)


def cross_check(
    measurement: Measurement, comparison: pd.DataFrame, stated_period_s: float | None, log: Log
) -> list[dict[str, Any]]:
    """An entry of `summary.json` for each check that applies. Those that fail also go to the log."""
    checks = [
        *_extremes(measurement, log.steps),
        *_periods(measurement, stated_period_s),
        *_counts(measurement),
        *_forces(measurement),
        *_ringing(measurement),
        *_timing(measurement),
        *_neighbours(measurement),
        *_waves(measurement),
        *_ratios(comparison),
    ]
    for check in checks:
        if not check.held and not log.has(check.check):
            log.warn(check.check, f"{check.message} {check.advice}")
    return [{**asdict(check), "held": check.held} for check in checks]


def _extremes(measurement: Measurement, steps: list[dict[str, Any]]) -> Iterator[Check]:
    signals = measurement.signals
    if signals.raw_range is None:
        return
    blocks = np.unique(signals.workspace.blocks(0, signals.spool.length))
    low, high = Grid(blocks, signals.timeline).reduce(signals.reader(range(len(signals.channels))), np.fmin, np.fmax)
    unexplained = {}
    for row, channel in enumerate(signals.channels):
        raw, cleaned = signals.raw_range[row], np.array([-known_max(-low[row]), known_max(high[row])])
        offset, allowed = _owed_to_steps(channel.name, raw, steps)
        if np.isfinite(cleaned).all() and np.ptp(raw) > 0:
            unexplained[channel.name] = float(np.max(np.abs(raw - offset - cleaned) - allowed) / np.ptp(raw))
    if unexplained:
        worst = max(unexplained, key=unexplained.__getitem__)
        figure = max(0.0, unexplained[worst])
        message = "The listed cleaning steps explain how each channel's lowest and highest value changed."
        if round(figure, 3):  # As it is printed.
            message = (
                f"Cleaning changed the lowest or highest value of {worst} by {figure:.1%} of its range, beyond what "
                "the listed steps explain."
            )
        advice = "Compare Results.signals with the record, and turn the steps off in [conditioning] to find which."
        yield Check("extremes_unexplained", figure, 0.0, SERIOUS_ERROR, message, advice)


def _owed_to_steps(name: str, raw: Any, steps: list[dict[str, Any]]) -> tuple[float, Any]:
    """What the listed steps took off a channel, and how far beyond that they may have moved its lowest and highest."""
    offset, allowed = 0.0, np.zeros(2)
    for step in steps:
        if step["step"] == "zero" and name in step["offsets"]:
            offset, allowed = step["offsets"][name], allowed + step["ranges"][name]
        elif step["step"] == "hum":
            allowed += sum(step["amplitudes"].get(name, ()))
        elif step["step"] == "spikes":
            for spike in (each for each in step["removed"] if each["channel"] == name):
                allowed[np.abs(raw - spike["value"]) <= SERIOUS_ERROR * np.ptp(raw)] = np.inf
        elif step["step"] in _REPLACES_VALUES and name in step.get("channels", [step.get("channel", name)]):
            allowed += np.inf
    return offset, allowed


def _every_wave_loads(measurement: Measurement, loads: Loads) -> bool:
    """Not so on a dry wall, or on a deck or a crown wall that only the higher waves reach."""
    heights_m = [measurement.signals.channels[row].z_m or 0.0 for row in loads.rule.rows]
    return measurement.site.wet and loads.rule.direction == "horizontal" and min(heights_m, default=0.0) <= 0


def _periods(measurement: Measurement, stated_s: float | None) -> Iterator[Check]:
    """The loads against the case and against the gauges. Without loads, the gauges against the case."""
    gauges_s, loads_s = measurement.waves.summary["peak_period_s"], _load_periods(measurement)
    if loads_s is None:
        if gauges_s and stated_s:
            yield _period("waves", _within(_A_UNIT_OFF, gauges_s), "[waves] period_s", stated_s)
        return
    shortest_s, period_s, longest_s = loads_s
    if stated_s:
        yield _period("loads", (shortest_s, period_s, max(longest_s, gauges_s or 0)), "[waves] period_s", stated_s)
    if gauges_s:
        # A broad sea loads the structure at its mean period, which may lie far under its peak period.
        mean_s = min(measurement.waves.mean_period_s or gauges_s, gauges_s)
        allowed_s = shortest_s, period_s, longest_s * gauges_s / mean_s
        yield _period("loads", allowed_s, "the gauges' peak period", gauges_s)


def _period(subject: str, allowed_s: Iterable[float], name: str, reference_s: float) -> Check:
    shortest_s, period_s, longest_s = map(float, allowed_s)
    limits = period_s / longest_s * (1 - SERIOUS_ERROR), period_s / shortest_s * (1 + SERIOUS_ERROR)
    message = f"The {subject} come about every {period_s:,.4g} s, and {name} is {reference_s:,.4g} s."
    advice = "Check the record's time or sampling rate, and that the period is at the record's own scale."
    if unit := _TIME_UNITS.get(round(np.log10(period_s / reference_s) / 3)):
        advice = f'The record\'s time is probably in {unit[0]}: set [record] time_unit = "{unit[1]}".'
    return Check("period_differs", period_s / reference_s, *limits, message, advice)


def _load_periods(measurement: Measurement) -> Iterable[float] | None:
    """The shortest period of waves that could give these loads, the loads' own, and the longest.

    The spacing of many or regular loads shows that, narrowly in regular waves and widely in a sea. A few show it
    roughly by their spectrum. From one load, or where not every wave gives one, only a wrong unit of time can be told.
    """
    if (loads := measurement.loads) is None:
        return None
    spacings_s = np.diff(measurement.events.table["peak_time_s"])
    if not len(spacings_s) or not _every_wave_loads(measurement, loads):
        return _within(_A_UNIT_OFF, loads.scale.own_period_s)
    if len(spacings_s) < (2 if loads.scale.regular else _FEWEST_WAVES):
        return _within(SAME_WAVES, loads.scale.own_period_s)
    return np.asarray(np.quantile(spacings_s, np.insert(_USUAL_SPACINGS, 1, 0.5)))


def _within(factor: float, period_s: float) -> tuple[float, float, float]:
    return period_s / factor, period_s, period_s * factor


def _counts(measurement: Measurement) -> Iterator[Check]:
    """Against the waves that the gauges bring to the structure; else against the load's own swings.

    A wave of under half the significant height need give no event, and the record's ends may cut one.
    """
    waves, incident, loads = measurement.waves.waves, measurement.waves.incident, measurement.loads
    if loads is None or not measurement.site.wet:
        return
    peaks_s = measurement.events.table["peak_time_s"].to_numpy()
    if waves is not None:
        waves = counted(waves[waves["crest_time_s"].between(*loads.grid.time_s[[0, -1]])])
    if waves is not None and incident is not None and len(waves) >= _FEWEST_WAVES:
        first_s, last_s = waves["crest_time_s"].iloc[[0, -1]] + np.array([-0.5, 0.5]) * measurement.waves.period_s
        seen = np.isfinite(np.interp(peaks_s, incident["time_s"], incident["elevation_m"]))
        found = int(np.sum(seen & (peaks_s > first_s) & (peaks_s < last_s)))
        count, source = len(waves), "the gauges show"
        high = waves["wave_height_m"] > measurement.waves.summary["incident_significant_height_m"] / 2
        fewest, most = int(high.sum()) * _every_wave_loads(measurement, loads), float(count)
    else:
        slow = smoothed(loads.quasi_static - np.median(loads.quasi_static), loads.quasi_static_bins)
        side = np.sign(slow[np.abs(slow) > slow.std() / 2])
        found, count, source = len(peaks_s), int(np.sum(np.diff(side) > 0)), "the load swings through"
        fewest, most = count, np.inf
    if count >= _FEWEST_WAVES:
        limits = (1 - SERIOUS_ERROR) * max(fewest - 1, 0) / count, (1 + SERIOUS_ERROR) * (most + 1) / count
        message = f"There are {found} events, and {source} {count} waves."
        advice = "Look at the force history; [analysis] threshold and min_separation_s set what counts as an event."
        yield Check("events_against_waves", found / count, *limits, message, advice)


def _forces(measurement: Measurement) -> Iterator[Check]:
    loads = measurement.loads
    if loads is None or (rule := loads.rule.beside.get("other")) is None:
        return
    if rule.integrates_pressures and measurement.site.structure.kind != "wall":
        return  # The load cells weigh the whole body, of which the sensors may cover only a part.
    other = loads.grid.mean(partial(rule.read, measurement.signals))[0]
    both = np.isfinite(other + loads.mean) & ~loads.impulsive
    cells, pressures = (loads.mean[both], other[both])[:: 1 if rule.integrates_pressures else -1]
    if (power := cells @ cells) > 0:
        figure = float(pressures @ cells / power)
        message = f"Outside the impacts, the pressures give {figure:.2f} times the force of the force channels."
        advice = "Check the units and signs, the sensors' heights, and [structure] width_m."
        events, unit = measurement.events.table, measurement.units.force
        widths = (events[f"peak_force_high_{unit}"] - events[f"peak_force_low_{unit}"]) / events[f"peak_force_{unit}"]
        room = float(np.fmax(SERIOUS_ERROR, widths.median() / 2))
        yield Check("force_against_pressures", figure, max(1 - room, 0.0), 1 + room, message, advice)


def _ringing(measurement: Measurement) -> Iterator[Check]:
    """The swing that the largest load leaves in the load cells is in its peak too. A solver's force has no cells."""
    loads, events = measurement.loads, measurement.events.table
    if loads is None or not loads.ringing_hz or measurement.site.simulated or not usable.valid(events).any():
        return
    peaks, lows = (events[f"peak_force{end}_{measurement.units.force}"].to_numpy() for end in ("", "_low"))
    row = int(np.where(usable.valid(events), peaks, -np.inf).argmax())
    event = measurement.events.each[row]
    time_s, force, _ = loads.read(event.start, event.stop)
    cycles = (time_s - event.shape.peak.time_s) * loads.ringing_hz
    if (after := (cycles >= 1) & (cycles <= 4) & np.isfinite(force)).sum() > 9:
        turn = 2 * np.pi * cycles[after]
        terms = np.column_stack([np.cos(turn), np.sin(turn), np.vander(turn, 3)])
        figure = float(np.hypot(*np.linalg.lstsq(terms, force[after])[0][:2]) / peaks[row])
        message = f"After the largest load the force rings at {loads.ringing_hz:.3g} Hz, with {figure:.0%} of its peak."
        advice = "If that is the structure on its load cells, the peak is off by as much: set [conditioning] ringing."
        stated = float(np.nan_to_num(1 - lows[row] / peaks[row]))
        yield Check("ringing_in_peak", figure, 0.0, SERIOUS_ERROR + stated, message, advice)


def _timing(measurement: Measurement) -> Iterator[Check]:
    """A load that follows the waves at no lag says something of the clocks only where there are several."""
    if (found := load_against_waves(measurement.loads, measurement.waves)) is None:
        return
    advice = 'If the files were started apart, give [record] time_offsets_s, or "auto". Else check each x_m.'
    near = in_step(found, measurement.waves.period_s)
    message = f"The slow load's correlation with the incident waves is {near:.2f}"
    if found.best >= RELATED:
        message += (
            "." if near == found.best else f", and {found.best:.2f} with {found.lag_s:+.2f} s on the gauges' time."
        )
        yield Check("loads_against_waves", near / found.best, IN_STEP, 1.0, message, advice)
    elif len(measurement.record.sources) > 1 and not measurement.site.simulated:
        message += ", and hardly better at any other lag."
        yield Check("loads_against_waves", near, RELATED / 2, 1.0, message, advice)


def _neighbours(measurement: Measurement) -> Iterator[Check]:
    """Under a crest, the level that a sensor's pressure implies lies between those of the sensors beside it."""
    sensors, channels = measurement.events.sensors, measurement.signals.channels
    if any(channels[row].z_m is None for row in sensors.rows):
        return
    lifts_pa = measurement.site.density_kg_m3 * GRAVITY * np.maximum(sensors.z_m, 0)
    # On faces, only sensors that lie one above the other form such a line.
    lines = [(c.angle_deg, c.y_m, c.face and (c.face, c.x_m)) for c in (channels[row] for row in sensors.rows)]
    found = []
    for key in dict.fromkeys(lines):
        line = [place for place, own in enumerate(lines) if own == key]
        for below, own, above in zip(line, line[1:], line[2:], strict=False):
            slow_pa = sensors.quasi_static_pa[:, [below, own, above]]
            covered = np.isfinite(slow_pa).all(axis=1) & (slow_pa[:, 2] > WETTED * sensors.noise[above])
            covered &= slow_pa[:, 2] > NEGLIGIBLE * slow_pa[:, 0]  # With less, the upper sensor has only spray on it.
            if covered.sum() > 2:
                sides_pa = slow_pa[covered][:, ::2] + lifts_pa[[below, above]] - lifts_pa[own]
                own_pa, bounds_pa = slow_pa[covered, 1].sum(), np.sort(sides_pa.sum(axis=0))
                if bounds_pa[0] > 0:
                    found.append((float(own_pa / np.clip(own_pa, *bounds_pa)), (below, own, above)))
                # The lowest sensor has no neighbour below, but under water a wave's pressure falls with depth.
                lowest_pa, *upper_pa = slow_pa[covered].sum(axis=0)
                if below == line[0] and sensors.z_m[own] < 0 and lowest_pa > _A_DIGIT_OFF * max(upper_pa):
                    found.append((float(lowest_pa / max(upper_pa)), (own, below, above)))
        # Nor has the highest one above, but the water reaches it less than those under it.
        if len(line) > 2 and sensors.z_m[line[-2]] > 0:
            *lower_pa, top_pa = np.nansum(np.fmax(sensors.quasi_static_pa[:, line], 0), axis=0)
            if top_pa > _A_DIGIT_OFF * (allowed_pa := max(*lower_pa[-2:], NEGLIGIBLE * max(lower_pa))) > 0:
                found.append((float(top_pa / allowed_pa), (line[-3], line[-1], line[-2])))
    if found:
        figure, places = max(found, key=lambda each: abs(np.log(max(each[0], 1e-9))))
        below_name, name, above_name = (channels[sensors.rows[place]].name for place in places)
        message = f"Under the crests, {name} reads {figure:.2f} times what {below_name} and {above_name} allow."
        message += " It should lie between the pressures that those neighbours imply."
        if round(figure, 2) == 1:
            message = "Under the crests, each sensor's pressure lies between what its two neighbours imply."
        advice = "Check the gain, unit and z_m of the three, or name the wrong one in [conditioning] dead_channels."
        yield Check("sensor_against_neighbours", figure, 1 / _SENSORS_AGREE, _SENSORS_AGREE, message, advice)


def _waves(measurement: Measurement) -> Iterator[Check]:
    gauges, reflection = measurement.waves.gauges, measurement.waves.summary["reflection_coefficient"]
    ratios = (gauges["significant_height_m"] / gauges["hm0_m"])[gauges["wave_count"] >= _FEWEST_WAVES].dropna()
    if len(ratios):
        figure, name = max(
            zip(ratios, gauges["channel"][ratios.index], strict=True),
            key=lambda pair: abs(pair[0] - sum(_HEIGHTS_AGREE) / 2),
        )
        message = f"At the gauge {name}, H1/3 is {figure:.2f} times Hm0; regular waves give 0.71, a random sea 1."
        advice = "Drift, long waves or spikes do that. Look at its trace, and analyse a window of steady waves."
        yield Check("heights_against_spectrum", figure, *_HEIGHTS_AGREE, message, advice)
    if reflection is not None:
        message, advice = (
            f"The reflection coefficient is {reflection:.2f}.",
            'If x_m falls as the waves travel, set [waves] direction = "-x".',
        )
        yield Check("reflection_over_one", reflection, 0.0, 1 + SERIOUS_ERROR, message, advice)


def _ratios(comparison: pd.DataFrame) -> Iterator[Check]:
    """A local peak may pass any diagram tenfold, and so may an impact a method for waves of all types. A method out
    of its range says little while another is in it. Waves that stand before a wall are known best: there, some method
    must come nearer than a slipped digit would allow."""
    rows = [row for row in to_rows(comparison[comparison["ratio"] > 0]) if row["quantity"] != "pressure_pa"]
    rows = [row for row in rows if row.get("events") != ALL_WAVES] or rows
    standing = [row for row in rows if (row["events"], row["quantity"]) == (OTHER_WAVES, "force_n_per_m")]
    judged = [(max, _PLAUSIBLE_RATIO, [row for row in rows if row["in_range"]] or rows)]
    judged += [(min, (1 / _A_DIGIT_OFF, _A_DIGIT_OFF), [row for row in standing if row["count"] >= FEW_WAVES])]
    checks = [_ratio(pick(own, key=lambda row: abs(np.log(row["ratio"]))), *ends) for pick, ends, own in judged if own]
    yield from sorted(checks, key=lambda check: check.held)[:1]


def _ratio(row: dict[str, Any], low: float, high: float) -> Check:
    ratio = f"{float(format(row['ratio'], '.3g')):,.12g}"
    message = f"The measured {row['quantity']} is {ratio} times that of {row['method']}."
    advice = "Check the units and gains, the depth, the structure's size and the waves."
    return Check("ratio_implausible", row["ratio"], low, high, message, advice)
