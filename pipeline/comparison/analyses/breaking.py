"""Which waves break at the pier, and where the others do: each crest is followed from gauge to gauge."""

from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len

from flumeloads.pipeline.common.arrays import Columns, Floats, Mask, bridged, spans
from flumeloads.pipeline.common.origins import Budget, Derived, Studied
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.comparison.analyses.pile_pressures import predicted_slam
from flumeloads.pipeline.comparison.analyses.study import (
    ABREAST_WAVELENGTHS,
    Contribution,
    Lacking,
    Study,
    on_load_bins,
    spread,
)
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.pipeline.signals.filters import running_max
from flumeloads.theory import wavelength

PLACES = ("at_pier", "seaward", "landward", "unbroken")
_LEANING: Studied[float] = 1.3  # a breaking wave's front is so many times as steep as its back
_SAME_WAVES: Studied[float] = 0.5  # the least correlation at which a crest is known again at the next gauge
_DEPTHS: Budget[tuple[float, float, int]] = (0.1, 3.0, 30)  # over still water's, at which the celerity is tabled
_TIMED_BINS: Derived[int] = 10  # a lag of so many bins gives a celerity within 5 %
_CREST_SOUGHT: Studied[float] = 0.25  # periods before and after a crest is due
_LINEAR_FAVOURED: Studied[float] = 0.05  # the correlation that a lag loses for each period off linear theory's


@dataclass(frozen=True)
class _Station:
    name: str
    x_m: float
    depth_m: float | None
    elevation_m: Floats
    criterion: str
    breaking_s: Floats
    """A row (first, last) for each interval of breaking."""


@dataclass(frozen=True)
class _Passage:
    crest_s: Floats
    """When each event's crest passes; NaN outside the record."""
    travel_time_s: float = 0.0
    correlation: float = np.nan


def track_breaking(study: Study) -> Contribution:
    """Where each wave breaks, and Wienke's slam for those that break at the pier."""
    loads, site = study.loads(), study.measurement.site
    stations, time_s, period_s = _stations(study), loads.grid.time_s, loads.scale.period_s
    x_m = np.array([station.x_m for station in stations])
    home = int(np.abs(x_m - site.x_m).argmin())
    passages = _follow(study, stations, home)
    breaks = np.array(
        [_breaks(s.breaking_s, p.crest_s, period_s) & study.kept for s, p in zip(stations, passages, strict=True)]
    )
    abreast = abs(x_m[home] - site.x_m) <= ABREAST_WAVELENGTHS * wavelength(period_s, study.depth_m())
    slammed = study.kept & (has_flag(study.events, "swash_breaking") if study.setting.from_swash else study.sharp)
    if study.setting.from_swash and not abreast:
        raise Lacking("It needs the water level at the pile. Add WATL and BRKP to its TABLE command.", wanted=True)
    breaks[home] |= slammed & abreast
    at_pier = (breaks[home] & abreast) | slammed
    start_m = np.where(breaks.any(axis=0), x_m[breaks.argmax(axis=0)], np.nan)
    seaward = site.ahead_m(start_m) > 0
    start_m = np.where(slammed & ~seaward, site.x_m, start_m)
    place = np.select([at_pier, seaward, np.isfinite(start_m)], PLACES[:3], PLACES[3]).astype(object)
    place[~study.kept] = None

    if strangers := [s.name for s, p in zip(stations, passages, strict=True) if p.correlation < _SAME_WAVES]:
        study.log.warn(
            "analysis_doubtful",
            f"The waves at {', '.join(strangers)} resemble those at the next gauge too little to follow single crests, "
            "so the place of breaking is uncertain there. Add gauges in between.",
        )
    rows = [
        {
            "channel": station.name,
            "x_m": station.x_m,
            "criterion": station.criterion,
            "travel_time_s": passage.travel_time_s,
            "correlation": passage.correlation,
            "waves": np.sum(study.kept & (passage.crest_s >= time_s[0])),
            "breaking": here.sum(),
            "first_breaking": np.sum(here & (start_m == station.x_m)),
        }
        for station, passage, here in zip(stations, passages, breaks, strict=True)
    ]
    slams = _slams(study, at_pier & (study.column("crest_m") > 0))
    summary = {
        "criterion": stations[home].criterion,
        "waves": int(study.kept.sum()),
        **{name: int(np.sum(place == name)) for name in PLACES},
        **{name: spread(values) for name, values in slams.items()},
    }
    columns = {"breaking": place, "breaking_x_m": start_m, **slams}
    return Contribution(summary, {"breaking": from_rows(rows, "run/breaking.csv")}, columns)


def _stations(study: Study) -> list[_Station]:
    """The working gauges from the sea to the shore, one at each position."""
    measurement, grid, depth_m = study.measurement, study.loads().grid, study.depth_m()
    period_s = study.loads().scale.period_s
    record, signals, site = measurement.record, measurement.signals, measurement.site
    points = {point.name: point for point in record.swash.points} if record.swash else {}
    own = site.swash_point and site.swash_point.name
    stations: dict[float, _Station] = {}
    for row in sorted(signals.rows("elevation"), key=lambda row: signals.channels[row].name != own):
        name, point = signals.channels[row].name, points.get(signals.channels[row].name)
        x_m = site.x_m if name == own else signals.channels[row].x_m
        if x_m is None or x_m in stations or np.isnan(elevation_m := on_load_bins(study, row)).all():
            continue
        own_m = point.depth_m + site.swash_level_m if point and point.depth_m is not None else None
        local_m = depth_m if x_m == site.x_m else own_m or site.gauge_depth_m
        if local_m is not None and local_m <= 0:
            continue
        if point and (flag := point.breaking):
            intervals = np.concatenate([spans(block[TIME], block[flag] > 0) for block in record.blocks([flag])])
            criterion = "swash_flag"
        else:
            steepness = _front_steepness(grid.time_s, bridged(elevation_m), local_m or depth_m, period_s)
            intervals = spans(grid.time_s, steepness > study.options.breaking_steepness)
            criterion = "front_steepness"
        stations[x_m] = _Station(name, x_m, local_m, bridged(elevation_m), criterion, intervals)
    if not stations:
        raise Lacking(
            "It needs working gauges with their x_m: one abreast of the pile, and others before and behind it."
        )
    return [stations[x_m] for x_m in sorted(stations, key=site.ahead_m, reverse=True)]


def _front_steepness(time_s: Floats, elevation_m: Floats, depth_m: float, period_s: float) -> Floats:
    """The slope (∂η/∂t) / c, with the linear celerity at the depth under it, where the wave leans forward; else 0.

    A steep wave that is as steep behind as in front travels on unbroken.
    """
    depths_m = depth_m * np.geomspace(*_DEPTHS)
    celerity = np.interp(depth_m + elevation_m, depths_m, np.asarray(wavelength(period_s, depths_m)) / period_s)
    slope = np.gradient(elevation_m, time_s) / celerity
    back = running_max(-slope, round(period_s / np.median(np.diff(time_s))))
    return np.where(slope > _LEANING * back, slope, 0.0)


def _follow(study: Study, stations: list[_Station], home: int) -> list[_Passage]:
    loads, site = study.loads(), study.measurement.site
    time_s, period_s, first = loads.grid.time_s, loads.scale.period_s, stations[home]
    at_pier = float(wavelength(period_s, study.depth_m())) / period_s
    lag_s = (0.0 - site.ahead_m(first.x_m)) / at_pier
    windows = np.array([(event.first_time_s, event.last_time_s) for event in study.measurement.events.each])
    passages = {home: _Passage(_crests(time_s, first.elevation_m, windows + lag_s), lag_s)}
    for step, places in ((-1, range(home - 1, -1, -1)), (1, range(home + 1, len(stations)))):
        celerity = at_pier
        for place in places:
            before, origin, goal = passages[place - step], stations[place - step], stations[place]
            if origin.depth_m and goal.depth_m:
                celerity = float(wavelength(period_s, (origin.depth_m + goal.depth_m) / 2)) / period_s
            lag_s, correlation = _travel(origin, goal, site.direction * celerity, loads.grid.step_s, period_s)
            if correlation >= _SAME_WAVES and abs(lag_s) > _TIMED_BINS * loads.grid.step_s:
                # Where the depths are unknown, this stretch is the best guess for the next.
                celerity = site.direction * (goal.x_m - origin.x_m) / lag_s
            windows = (before.crest_s + lag_s)[:, None] + np.array([-_CREST_SOUGHT, _CREST_SOUGHT]) * period_s
            crest_s = _crests(time_s, stations[place].elevation_m, windows)
            passages[place] = _Passage(crest_s, before.travel_time_s + lag_s, correlation)
    return [passages[place] for place in range(len(stations))]


def _travel(origin: _Station, goal: _Station, celerity: float, step_s: float, period_s: float) -> tuple[float, float]:
    """The lag at which two gauges are most alike. Where several are, as in regular waves, `celerity` decides."""
    guess_s = (goal.x_m - origin.x_m) / celerity
    first, second = (station.elevation_m - station.elevation_m.mean() for station in (origin, goal))
    size, scale = next_fast_len(2 * len(first), real=True), np.sqrt((first @ first) * (second @ second))
    # From no time at all to twice the guess, as far as half of the record still overlaps.
    lags = int(np.sign(guess_s)) * np.arange(min(round(2 * abs(guess_s) / step_s), len(first) // 2) + 1)
    if not scale or abs(guess_s) > len(first) * step_s / 2:
        return guess_s, 0.0
    likeness = np.fft.irfft(np.fft.rfft(first, size).conj() * np.fft.rfft(second, size), size)[lags] / scale
    overlap = 1 - np.abs(lags) / len(first)
    best = int((likeness / overlap - _LINEAR_FAVOURED * np.abs(lags * step_s - guess_s) / period_s).argmax())
    return float(lags[best] * step_s), float(likeness[best])


def _crests(time_s: Floats, elevation_m: Floats, windows_s: Floats) -> Floats:
    bounds = np.searchsorted(time_s, windows_s).tolist()
    return np.array([time_s[a + elevation_m[a:b].argmax()] if b > a else np.nan for a, b in bounds])


def _breaks(intervals_s: Floats, crest_s: Floats, period_s: float) -> Mask:
    """An interval of breaking belongs to the wave whose crest is nearest."""
    breaks, known = np.zeros(len(crest_s), bool), np.flatnonzero(np.isfinite(crest_s))
    if known.size:
        known = known[crest_s[known].argsort()]
        known_s, middle_s = crest_s[known], intervals_s.mean(axis=1)
        nearest = np.searchsorted((known_s[:-1] + known_s[1:]) / 2, middle_s)
        breaks[known[nearest[np.abs(known_s[nearest] - middle_s) < period_s / 2]]] = True
    return breaks


def _slams(study: Study, chosen: Mask) -> Columns:
    columns = study.blank("wienke_pressure_pa", "wienke_force_n")
    slam = predicted_slam(study, study.column("crest_m")[chosen])
    columns["wienke_pressure_pa"][chosen] = slam.pressure_pa
    columns["wienke_force_n"][chosen] = slam.force_n if study.setting.structure.diameter_m else np.nan
    return columns
