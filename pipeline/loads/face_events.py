"""Each face's load in each event, the forces beside the analysed one, and the signs of a wrong outline."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, known_max
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.loads.events.analysis import Events
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.loads.rule import LoadRule, weighted_sums
from flumeloads.pipeline.loads.section import Line, Section
from flumeloads.pipeline.loads.weights import FORCE_X, FORCE_Z, NORMAL
from flumeloads.pipeline.signals.faces import DIGITS, Face, size_of, toe_of
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import UNIT_SLIP, Site
from flumeloads.pipeline.signals.spool import Reader
from flumeloads.theory import GRAVITY

_MOST: Studied[float] = 0.5  # of the force, extrapolated or backwards. A fifth off in that part is a tenth of the whole
_LINES_DIFFER: Studied[float] = 0.1  # of a face's load: a line that lies further from the mean is reported
_HIGHEST_REACH: Studied[float] = 10.0  # in heads of the largest slow pressure: no water that climbs higher gives a load
_LOADED: Studied[float] = 0.1  # of the largest slow pressure: a sensor with less has only spray on it

_PLACE = ("face", "x_m", "y_m", "along_m", "normal_x", "normal_z")


def with_faces(
    events: Events, loads: Loads | None, signals: Signals, site: Site, log: Log
) -> tuple[Events, pd.DataFrame]:
    """The events with their vertical and other forces and their sensors' places, and the table `face_events.csv`."""
    unit, rule = events.units.force, loads.rule if loads else None
    beside = rule.beside if rule else {}
    vertical, other = (
        _extremes(partial(beside[name].read, signals), events, signals)[:, 0]
        if name in beside and events.each
        else np.full((3, len(events.each)), np.nan)
        for name in ("vertical", "other")
    )
    columns = {
        f"max_vertical_force_{unit}": vertical[0],
        f"min_vertical_force_{unit}": vertical[1],
        f"vertical_at_peak_force_{unit}": vertical[2],
        f"other_peak_force_{unit}": other[0],
    }
    section, faces = rule.section if rule else None, from_rows([], "run/face_events.csv")
    places = pd.DataFrame(_places(section), columns=["channel", *_PLACE]).drop_duplicates("channel")
    places = places.astype({"channel": object, "face": object} | dict.fromkeys(_PLACE[1:], float))
    envelope = events.envelope.merge(places, "left", "channel")
    if (rule and rule.direction == "vertical") or not all(face.is_level or face.is_upright for face in site.faces):
        # Klammer's numbers are for the horizontal force on a vertical wall.
        columns |= dict.fromkeys(("k", "relative_force"), np.full(len(events.each), np.nan))
    if rule and section and events.each:
        faces = _face_table(section, rule, events, signals)
        _compare_lines(faces, log)
        if rule.integrates_pressures and not rule.open_top:
            top_m = max(z_m for face in section.faces for _, z_m in face.points_m)
            columns["force_top_m"] = np.full(len(events.each), top_m if rule.direction == "horizontal" else np.nan)
    if rule and section and rule.integrates_pressures:
        highest_pa = dict(zip(envelope["channel"], envelope["max_pa"], strict=True))
        pressure_pa = np.array([highest_pa.get(signals.channels[row].name, np.nan) for row in section.rows])
        _warn_of_reversal(section, site, pressure_pa, rule.direction, log)
        _warn_of_extrapolation(section, site, signals, events, rule, log)
        _warn_of_heights(envelope, site, log)
    return replace(events, table=events.table.assign(**columns), envelope=envelope), faces


def describe_section(loads: Loads | None) -> dict[str, Any] | None:
    """For `summary.json`: the faces, and each sensor's place on them."""
    if loads is None or (section := loads.rule.section) is None:
        return None
    faces = [{"name": face.name, "points_m": face.points_m, "ends": face.ends} for face in section.faces]
    return {
        "pivot_m": section.pivot_m,
        "direction": section.faces[0].direction,
        "faces": faces,
        "sensors": _places(section),
    }


def _places(section: Section | None) -> list[dict[str, Any]]:
    """For each sensor on each face: its channel, its place, and the face's normal there, pointing into the water."""
    places = []
    for face in section.faces if section else ():
        along_m = np.array([seat.along_m for seat in face.seats])
        for seat, (x_m, z_m), normal in zip(
            face.seats, face.at(along_m).round(DIGITS - 1).tolist(), face.normals(along_m), strict=True
        ):
            own = (face.name, x_m, seat.y_m, seat.along_m, *normal.tolist())
            places.append({"channel": seat.channel, "z_m": z_m, **dict(zip(_PLACE, own, strict=True))})
    return places


def _extremes(read: Reader, events: Events, signals: Signals) -> Floats:
    """The highest and the lowest value in each event, and that at its peak force, as 3 × the reader's rows × events."""
    bounds = np.array([(event.start, event.stop) for event in events.each])
    peaks_s = np.array([event.shape.peak.time_s for event in events.each])

    def measure(first: int, last: int) -> Floats:
        start, stop = bounds[first:last, 0].min(), bounds[first:last, 1].max()
        values = np.pad(read(start, stop), ((0, 0), (0, 1)), constant_values=np.nan)
        edges, time_s = (bounds[first:last] - start).ravel(), signals.timeline.read(start, stop)
        nearest = np.interp(peaks_s[first:last], time_s, np.arange(len(time_s))).round().astype(int)
        return np.array([*(f.reduceat(values, edges, axis=1)[:, ::2] for f in (np.fmax, np.fmin)), values[:, nearest]])

    firsts = np.unique(bounds[:, 0] // signals.workspace.block_samples, return_index=True)[1].tolist()
    batches = zip(firsts, [*firsts[1:], len(bounds)], strict=True)
    return np.concatenate(signals.workspace.map(measure, batches), axis=2).astype(float)


def _face_table(section: Section, rule: LoadRule, events: Events, signals: Signals) -> pd.DataFrame:
    """A row for each event and line of sensors."""
    lines, count = section.lines, len(events.each)
    if rule.source == "pressure_line" and len(lines) == 1:  # The wall's load is the force, and needs no second pass.
        normal = horizontal = events.table["peak_force_n_per_m"].to_numpy()
        vertical = np.zeros(count)
    else:

        def weights(working: Any) -> Floats:
            return np.vstack([line.weights(working, section.pivot_m)[[NORMAL, FORCE_X, FORCE_Z]] for line in lines])

        def read(start: int, stop: int) -> Floats:
            return weighted_sums(weights, signals.spool.read(section.rows, start, stop))

        highest, _, at_peak = _extremes(read, events, signals)
        normal, horizontal, vertical = (own.T.ravel() for own in (highest[::3], at_peak[1::3], at_peak[2::3]))
    columns = {
        "event": np.repeat(np.arange(1, count + 1), len(lines)),
        "face": np.tile(np.array([line.face.name for line in lines], object), count),
        "y_m": np.tile(np.array([line.y_m for line in lines], float), count),
        "peak_normal_force_n_per_m": normal,
        "horizontal_at_peak_force_n_per_m": horizontal,
        "vertical_at_peak_force_n_per_m": vertical,
    }
    return pd.DataFrame(columns)


def _compare_lines(faces: pd.DataFrame, log: Log) -> None:
    means = faces.fillna({"y_m": 0.0}).groupby(["face", "y_m"], sort=False)["peak_normal_force_n_per_m"].mean().dropna()
    for name, own in means.groupby(level="face", sort=False):
        if (own - own.mean()).abs().max() > _LINES_DIFFER * abs(own.mean()):
            each = ", ".join(f"{value:.4g} N/m at y_m = {y_m:g}" for y_m, value in own.droplevel("face").items())
            log.warn(
                "lines_differ",
                f"The lines of sensors on the face {name} differ: their mean peaks are {each}. The force is the mean "
                "of the lines, and face_events.csv has each.",
            )


def _warn_of_reversal(section: Section, site: Site, pressure_pa: Floats, direction: str, log: Log) -> None:
    """Faces that meet run head to tail, a base looks down, and the water's pressure drives the analysed force."""
    advice = "List each face with the water on its left: a wall upwards, and an underside against the waves."
    row, working = FORCE_X if direction == "horizontal" else FORCE_Z, np.isfinite(pressure_pa)
    pushes = {
        face.name: replace(section, lines=_lines(section, face)).weights(working)[row] * pressure_pa
        for face in section.faces
    }
    every = np.array([*pushes.values()])
    if np.nansum(every) < -_MOST * np.nansum(np.abs(every)) and known_max(pressure_pa) > 0:
        names = ", ".join(name for name, push in pushes.items() if np.nansum(push) < 0)
        way = "seaward" if row == FORCE_X else "down"
        log.warn("face_reversed", f"The pressure on {names} pushes {way}, so the events are not its blows. {advice}")
    for end, verb in ((0, "start"), (-1, "end")):
        for point, count in Counter(face.points_m[end] for face in site.faces).items():
            if count > 1 and not log.has("face_reversed"):
                names = " and ".join(face.name for face in site.faces if face.points_m[end] == point)
                log.warn("face_reversed", f"{names} both {verb} where they meet, so one is backwards. {advice}")
    walls = [face for face in site.faces if face.steps_m[:, 1].sum() > 0]
    for face in site.faces if walls and not log.has("face_reversed") else ():
        (x_m, z_m), (toe_x_m, toe_z_m) = face.points_m[-1], toe_of(walls)
        if face.is_level and face.steps_m[0, 0] > 0 and z_m <= toe_z_m and site.direction * (x_m - toe_x_m) > 0:
            log.warn("face_reversed", f"The face {face.name} lies under the wall, but its load acts down. {advice}")


def _lines(section: Section, face: Face) -> tuple[Line, ...]:
    return tuple(line for line in section.lines if line.face is face)


def _warn_of_extrapolation(
    section: Section, site: Site, signals: Signals, events: Events, rule: LoadRule, log: Log
) -> None:
    """The share of the force that lies beyond each line's outer sensors, under the events' mean peak pressures."""
    peaks = pd.DataFrame(events.sensors.peak_pa, columns=events.sensors.rows).reindex(columns=section.rows)
    pressure_pa = peaks.mean().abs().to_numpy()
    z_m = np.array([signals.channels[own].z_m or 0.0 for own in section.rows])
    row, working = FORCE_X if rule.direction == "horizontal" else FORCE_Z, np.isfinite(pressure_pa)
    whole, beyond = 0.0, Counter[str]()
    for line in section.lines:
        between = replace(line, face=replace(line.face, ends=("none", "none")))
        full, inner = (own.weights(working, section.pivot_m)[row] for own in (line, between))
        whole += np.nansum(np.abs(full) * pressure_pa)
        beyond[line.face.name] += np.nansum(np.abs(full - inner) * pressure_pa)
    share, lowest_m = round(beyond.total() / whole, 2) if whole else 0.0, z_m[working].min(initial=np.inf)
    plain = not site.faces and rule.direction == "horizontal"
    over_water = plain and site.wet and site.foot_z_m < 0 <= lowest_m
    if share <= _MOST and not over_water:
        return
    cause = f"most of it on the face {max(beyond, key=beyond.__getitem__)}. Check its points_m and its ends."
    if plain:
        cause = f"as the lowest that works, at z_m = {lowest_m:g}, is held down {lowest_m - site.foot_z_m:.3g} m. "
        cause += (
            'If z_m counts from the bed, set [structure] heights_from = "bed". If the wall stands above the water, '
            "give its base_height_m."
            if over_water
            else f"Check [water] depth_m = {site.depth_m:g}. If the wall starts higher up, give its berm or [faces]."
        )
    log.warn("force_extrapolated", f"{share:.0%} of the force lies beyond the sensors, {cause} {UNIT_SLIP}")


def _warn_of_heights(envelope: pd.DataFrame, site: Site, log: Log) -> None:
    """Water climbs about as high as the head of the pressure under it, or as the waves that the depth can carry."""
    slow_pa = envelope["quasi_static_max_pa"].to_numpy()
    head_m = known_max(slow_pa) / (site.density_kg_m3 * GRAVITY)
    highest_m = envelope["z_m"][slow_pa > _LOADED * known_max(slow_pa)].max()
    reach_m = (site.depth_m or max(site.foot_z_m, 0.0)) + _HIGHEST_REACH * head_m
    if highest_m > reach_m:
        seen = f"The water loads a sensor at z_m = {highest_m:g}"
    elif site.faces and size_of(site.faces) > _HIGHEST_REACH * reach_m > 0:
        seen = f"The faces span {size_of(site.faces):.3g} m"
    else:
        return
    log.warn(
        "implausible_size",
        f"{seen}, but the depth is {site.depth_m:g} m and the slow pressure only a head of {head_m:.3g} m. "
        f"{UNIT_SLIP} Check the pressures' unit too.",
    )
