"""The zeros of the channels of one kind, as one weighted estimate from all the readings that the record offers:

- still water, which each channel shows for itself;
- the air, whenever a pressure sensor is dry;
- for a deeper sensor, the moments at which a shallow one shows the surface falling through still water;
- the mean over whole waves;
- the level that the case implies, as far as the other readings bear it out: zero, or the hydrostatic pressure.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from flumeloads.pipeline.common.arrays import NORMAL_95, Floats, Indices, Mask
from flumeloads.pipeline.common.origins import Defined, Derived, Studied
from flumeloads.pipeline.signals import zero_readings as read
from flumeloads.pipeline.signals.curve import NOTHING, Curve, Readings, Trend, fit_trend
from flumeloads.pipeline.signals.filters import running_quantile
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.zero_readings import CALM, LEAST_ERROR, Surface, Trace
from flumeloads.theory import GRAVITY

_QUICKEST_DRIFT: Derived[int] = 2 * read.FEW_WAVES  # in waves: readings show no shorter hump of a zero
_QUICKEST_TIDE: Studied[float] = 60.0  # the same for a change of the water level; set-up builds faster
_LARGEST_STEP: Studied[float] = 0.25  # of the waves' range: a reading so far off the zero is water that stayed
_UNTARED: Studied[float] = 100.0  # of the waves' range: the possible offset of a sensor that nobody has zeroed
SERIOUS: Defined[float] = 0.1  # of the waves' range: an error from which on a load is seriously wrong


@dataclass
class Sensor:
    """One working channel, and what is found of it."""

    row: int
    name: str
    trace: Trace
    tare: float
    """Its zero if it was recorded as the excess over still water."""
    static: float
    """What still water adds to its reading in the air."""
    z_m: float | None
    """Of a pressure sensor."""
    rests: Indices = field(default_factory=lambda: np.empty((0, 2), np.intp))
    first_rest_error: float = 0.0
    """Of a rest so short that it may be a crest or a trough."""
    jump: Curve = NOTHING
    dry: Mask | None = None
    """Where it reads the air, if it often does."""
    pull: float = 0.0
    """Of a thermal shock."""


class ZeroFit:
    """`trends` holds each sensor's zero by its row, without its jump. `given` are the case's rests, in frames."""

    def __init__(
        self, kind: str, sensors: list[Sensor], apart_m: Floats, period_s: float, site: Site, given: Indices | None
    ) -> None:
        self.kind, self.apart_m, self.period_s, self.site, self.given = kind, apart_m, period_s, site, given
        self.sensors = sorted(sensors, key=lambda sensor: (sensor.z_m or 0.0, sensor.name))
        self.liveliest = max(self.sensors, key=lambda sensor: sensor.trace.liveliness)
        self.size, self.time_s = self.liveliest.trace.range or 1.0, self.liveliest.trace.time_s
        self.in_water = site.wet or (kind == "elevation" and bool(site.gauge_depth_m))
        self.weight = site.density_kg_m3 * GRAVITY
        self.tide: Trend | None = None
        """As a pressure."""
        self.surface: Surface | None = None
        self._take_out_jumps()
        for sensor in self.sensors:
            rests = read.still_water(sensor.trace, self.in_water) if given is None else (given, 0.0)
            sensor.rests, sensor.first_rest_error = rests
        self.trends, self.stated = self._with_stated_level(self._from_readings())

    def zero(self, sensor: Sensor) -> tuple[Curve, Curve]:
        """Its zero, and the half-width of its 95 % interval. Only the air confirms the size of a jump."""
        time_s, values, error, _ = self.trends[sensor.row]
        of_the_jump = Curve(sensor.jump.time_s, _LARGEST_STEP * np.abs(sensor.jump.values) * (sensor.dry is None))
        curve = Curve(time_s, values) if np.ptp(values) > LEAST_ERROR * self.size else Curve.constant(values.mean())
        return curve + sensor.jump, Curve(time_s, NORMAL_95 * error) + of_the_jump

    def rests_off_zero(self) -> Floats:
        """How far each rest of the liveliest channel lies from its zero."""
        main = self.liveliest
        off = main.trace.slow - self.trends[main.row].at(self.time_s)
        return np.abs([np.median(off[start:stop]) for start, stop in main.rests])

    def _take_out_jumps(self) -> None:
        """Some sensors jump to another zero when they are first wetted. Water that stays would raise the others too."""
        under_water = [sensor.trace for sensor in self.sensors if sensor.z_m is None or sensor.z_m < 0]
        if self.kind != "pressure" or not self.in_water or self.site.simulated or len(under_water) < 3:
            return
        for sensor in self.sensors:
            trace, frame = sensor.trace, read.largest_jump(sensor.trace)
            step, shared = read.step_at(trace, frame), (abs(read.step_at(other, frame)) for other in under_water)
            if abs(step) > SERIOUS * self.size and _LARGEST_STEP * abs(step) > np.median(list(shared)):
                sensor.jump = Curve(self.time_s[frame - 1 : frame + 1], np.array([0, step]))
                sensor.trace = Trace(self.time_s, trace.values - sensor.jump.at(self.time_s), trace.per_wave)

    def _from_readings(self) -> dict[int, Trend]:
        """From the lowest sensor up, as each needs the surface that those under it show."""
        trends: dict[int, Trend] = {}
        water: dict[int, tuple[Floats, Floats]] = {}
        lower = {sensor.row: self._next_under(sensor) for sensor in self.sensors}
        for sensor in self.sensors:
            trace, under, z_m = sensor.trace, lower.pop(sensor.row), sensor.z_m or 0.0
            (surface_m, water_motion), motion = water.get(under, (np.full(1, np.inf), np.zeros(1))), trace.motion()
            if under in water:
                dry = read.left_dry(trace, motion, surface_m < z_m, water_motion)
            else:
                dry = read.on_the_floor(trace) if self._can_fall_dry(sensor) else np.zeros(len(motion), bool)
            if sensor.static and dry.any():
                # Under still water it must also read clearly less than it does on average.
                dry &= trace.slow < trace.level() - sensor.static / 4
            sensor.dry = dry if self._is_often(dry, sensor) else None
            trends[sensor.row] = self._fit(sensor)
            head_m = (trace.values - trends[sensor.row].at(self.time_s)) / self.weight + max(z_m, 0)
            water[sensor.row] = np.fmin(np.where(dry, -np.inf, head_m), surface_m), np.maximum(water_motion, motion)
            water = {row: each for row, each in water.items() if row in lower.values()}
        if self.kind != "pressure" or self.site.simulated:
            return trends
        self._find_shocks()
        if shallow := [sensor for sensor in self.sensors if sensor.dry is not None and sensor.static]:
            self._follow_the_surface(min(shallow, key=lambda sensor: sensor.pull > 0))
        again = [sensor for sensor in self.sensors if sensor.pull or (shallow and self._flood(sensor).any())]
        return trends | {sensor.row: self._fit(sensor) for sensor in again}

    def _next_under(self, sensor: Sensor) -> int:
        """The row of the nearest pressure sensor that lies more under this one than beside it, or −1."""
        apart_m, z_m = self.apart_m[sensor.row], sensor.z_m or 0.0
        lower = [other.row for other in self.sensors if apart_m[other.row] < np.sqrt(2) * (z_m - (other.z_m or 0.0))]
        return min(lower, key=apart_m.item, default=-1)

    def _can_fall_dry(self, sensor: Sensor) -> bool:
        """A trough lies less than half the waves' range under still water."""
        exposed = self.kind in ("pressure", "uplift") or not self.in_water
        return exposed and sensor.static < sensor.trace.range / 2 + sensor.trace.tolerance

    def _is_often(self, dry: Mask, sensor: Sensor) -> bool:
        """In at least half of the waves; and above still water, for half as long as the surface lies under it."""
        waves, firsts = (
            ~self.liveliest.trace.resting & sensor.trace.known,
            np.arange(0, len(dry), sensor.trace.per_wave),
        )
        often = 2 * np.logical_or.reduceat(dry & waves, firsts).sum() >= np.logical_or.reduceat(waves, firsts).sum()
        brief = self.in_water and not sensor.static and 4 * (dry & waves).sum() < waves.sum()
        return bool(dry.any() and often and not brief)

    def _flood(self, sensor: Sensor) -> Floats:
        """What still water adds to the reading in the air, in each frame."""
        if self.tide is None or sensor.z_m is None:
            return np.full(len(self.time_s), sensor.static)
        return np.asarray(np.maximum(self.tide.at(self.time_s) - self.weight * sensor.z_m, 0))

    def _fit(self, sensor: Sensor) -> Trend:
        trace = sensor.trace
        if sensor.dry is not None:
            return self._fit_to_the_air(sensor, sensor.dry)
        in_air = (not self.in_water and self.kind != "velocity") or (sensor.z_m is not None and sensor.z_m >= 0)
        level = (
            read.level_in_the_air(trace, not self.in_water)
            if in_air
            else read.mean_level(trace, self.kind == "elevation")
        )
        # Set-up may be as high as the waves, but without still water nothing would show that.
        sources = [replace(level, error=level.error + trace.range * bool(len(sensor.rests)))]
        if not in_air:
            sources.append(read.over_whole_waves(trace, trace.slow))
        if self.surface and sensor.static:
            sources.append(read.at_crossings(trace, self.surface))
        return self._robust_fit(sensor, read.at_rest(trace, sensor.rests), sources)

    def _fit_to_the_air(self, sensor: Sensor, dry: Mask) -> Trend:
        """The sensor's reading in the air, plus the still water that stands over it."""
        trace, flood = sensor.trace, self._flood(sensor)
        air = np.where(dry, trace.values, trace.values - flood)
        if sensor.pull:
            seen = dry | (trace.resting & self.liveliest.trace.resting)
            values = Curve(self.time_s[seen], running_quantile(air[seen], 3, 0.5)).at(self.time_s) + flood
            # What it loses while it is wet cannot be seen.
            return Trend(self.time_s, values, max(other.pull for other in self.sensors) * ~seen, np.zeros(len(values)))
        rests = read.at_rest(trace, sensor.rests)
        rests = replace(rests, values=rests.values - np.interp(rests.time_s, self.time_s, flood))

        among = dry & ~trace.resting if len(rests.values) else dry
        readings = read.in_windows(trace, self.time_s[among], air[among])
        # Its height is not exact. Still water shows by how much, and without that its median gives an idea.
        bias = sensor.static
        if bias and not len(rests.values):
            bias = min(bias, CALM * bias + abs(np.median((trace.slow - flood)[trace.known]) - np.median(air[dry])) / 2)
        readings = replace(readings, biases=[np.full(len(readings.values), bias)])
        trend = self._robust_fit(sensor, rests, [readings])
        return trend._replace(values=trend.values + np.interp(trend.time_s, self.time_s, flood))

    def _robust_fit(self, sensor: Sensor, rests: Readings, others: Sequence[Readings]) -> Trend:
        """By reweighted least squares, from the rest that opens the record, so that water which stays is no drift."""
        opens = len(sensor.rests) and not sensor.trace.known[: sensor.rests[0, 0]].any()
        first = rests.time_s <= (self.time_s[sensor.rests[0, 1] - 1] if opens else -np.inf)
        rests = replace(rests, biases=[sensor.first_rest_error * first])
        sources = [replace(each, error=each.error + LEAST_ERROR * self.size) for each in (rests, *others)]
        if first.any():
            level = float(np.median(rests.values[first]))
            trend = self._spline([Readings(rests.time_s[first], rests.values[first], sources[0].error[first])], np.inf)
        else:
            level, trend = np.inf, self._spline(sources, _QUICKEST_DRIFT)
        for _ in range(2 if first.any() or not self.in_water else 0):
            weighted = [self._reweighted(source, trend, level) for source in sources]
            weighted[0] = weighted[0] if self.given is None else sources[0]
            trend = self._spline(weighted, _QUICKEST_DRIFT)
            if all((new.error < 2 * old.error).all() for new, old in zip(weighted, sources, strict=True)):
                break
        return trend

    def _reweighted(self, readings: Readings, trend: Trend, level: float) -> Readings:
        """Those far from both the trend and the first level count less.

        On land, water can only add to a reading. A solver does not drift at all.
        """
        off = readings.values - trend.at(readings.time_s)
        off = np.where(np.abs(readings.values - level) < np.abs(off), readings.values - level, off)
        stayed = self.size * (off / (_LARGEST_STEP * self.size)) ** 4
        stayed += np.abs(off) if self.site.simulated else np.maximum(off, 0) * (not self.in_water)
        return replace(readings, error=np.hypot(readings.error, stayed))

    def _spline(self, sources: Sequence[Readings], waves: float) -> Trend:
        """With no hump of fewer waves."""
        return fit_trend(
            sources, self.time_s[[0, -1]], self.size, None if self.site.simulated else waves * self.period_s
        )

    def _find_shocks(self) -> None:
        """Where a third of one sensor's wettings show a thermal shock, one is enough on the others."""
        pulls = {
            sensor.row: read.thermal_pulls(sensor.trace, sensor.dry, CALM / 2 * self.size)
            for sensor in self.sensors
            if sensor.dry is not None
        }
        if any(np.count_nonzero(own) >= max(3, len(own) / 3) for own in pulls.values()):
            for sensor in self.sensors:
                own = pulls.get(sensor.row, np.zeros(0))
                sensor.pull = float(np.median(own[own > 0])) if own.any() else 0.0

    def _follow_the_surface(self, sensor: Sensor) -> None:
        """Find the tide from a sensor under still water that falls dry, and the surface over it."""
        trace, dry = sensor.trace, np.asarray(sensor.dry)
        readings = read.in_windows(trace, self.time_s[dry], trace.values[dry])
        air = self._spline([replace(readings, error=readings.error + LEAST_ERROR * self.size)], _QUICKEST_DRIFT)
        # A median, which the dry troughs do not raise.
        levels = read.over_whole_waves(trace, trace.slow - air.at(self.time_s), median=True)
        rests = read.at_rest(trace, sensor.rests)
        # The air's reading is extrapolated to the rests, and errs alike throughout each.
        unsure, early = np.interp(rests.time_s, air.time_s, air.error), rests.time_s < self.time_s[[0, -1]].mean()
        error = rests.error + LEAST_ERROR * self.size + unsure
        rests = Readings(
            rests.time_s, rests.values - air.at(rests.time_s), error, [2 * unsure * early, 2 * unsure * ~early]
        )
        if len(levels.values):
            tide = self._spline([rests, levels], _QUICKEST_TIDE)
            first = tide.at(rests.time_s[0]) if len(rests.values) else tide.values.mean()
            self.tide = tide._replace(values=tide.values - first)
        zero = self._fit(sensor)
        self.surface = Surface(
            Trace(self.time_s, trace.values - zero.at(self.time_s), trace.per_wave), zero.error.mean()
        )

    def _with_stated_level(self, trends: dict[int, Trend]) -> tuple[dict[int, Trend], str | None]:
        """Move the zeros towards a level that the case implies, by the probability that all the channels have it.

        Also names that level, if it is the more probable.
        """

        found, error = np.array([(trend.values[0], trend.error[0]) for trend in trends.values()]).T
        tared = np.array([sensor.tare for sensor in self.sensors])
        stated = {"taken as already zeroed": tared}
        if any(static := [sensor.static for sensor in self.sensors]):
            stated["taken to include the hydrostatic part"] = tared + static
        offsets = np.array(list(stated.values())) - found
        # A sensor that was zeroed is so within the motion of still water.
        variance = error**2 + (CALM * self.size / 4) ** 2
        odds = (np.log(_UNTARED * self.size / np.sqrt(variance)) - offsets**2 / (2 * variance)).sum(axis=1)
        weights = np.exp(odds - np.logaddexp.reduce([0.0, *odds]))
        moved = {}
        for (row, trend), offset, own in zip(trends.items(), weights @ offsets, variance, strict=True):
            shift, left = trend.with_first / own * offset, trend.error**2 - weights.sum() * trend.with_first**2 / own
            # The readings may be right after all.
            error = np.sqrt(np.maximum(left, 0) + (shift / NORMAL_95) ** 2)
            moved[row] = trend._replace(values=trend.values + shift, error=error)
        return moved, list(stated)[weights.argmax()] if weights.max() > 0.5 else None
