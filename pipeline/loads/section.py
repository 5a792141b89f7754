"""The loads on a cross-section, as weighted sums of the sensors on its faces.

A case without `[faces]` has up to two: the wall, from its foot to the highest sensor, and the base under it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, Indices, Mask
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.weights import (
    FORCE_X,
    FORCE_Z,
    MOMENT_X,
    MOMENT_Z,
    face_weights,
    facing_the_waves,
    wall_face,
)
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.pipeline.signals.faces import DIGITS, SURVEY_TOLERANCE, Face, Point, Seat
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site, base_face


@dataclass(frozen=True)
class Line:
    """The sensors of one face at one place across the flume. `columns` are their places in the section's `rows`."""

    face: Face
    y_m: float | None
    columns: Indices
    along_m: Floats

    def weights(self, working: Mask, pivot_m: Point) -> Floats:
        """As `face_weights`, for all of the section's sensors. NaN where too few work to give this line's diagram."""
        if (key := (working.tobytes(), pivot_m)) not in self._found:
            self._found[key] = self._weights(working, pivot_m)
        return self._found[key]

    @cached_property
    def _found(self) -> dict[tuple[bytes, Point], Floats]:
        """Every block of samples and every event asks for the same few subsets."""
        return {}

    def _weights(self, working: Mask, pivot_m: Point) -> Floats:
        weights, own = np.zeros((5, len(working))), working[self.columns]
        if own.any() and (self.face.ends == ("hold", "hold") or self._known_places(self.along_m[own]) > 1):
            weights[:, self.columns[own]] = face_weights(self.face, self.along_m[own], pivot_m)
        else:
            weights[:] = np.nan
            weights[[FORCE_X, MOMENT_X]] = 0 if self.face.is_level else np.nan
            weights[[FORCE_Z, MOMENT_Z]] = 0 if self.face.is_upright else np.nan
        return weights

    def _known_places(self, along_m: Floats) -> int:
        zeros_m = [at for at, end in zip(self.face.corners_m[[0, -1]], self.face.ends, strict=True) if end == "zero"]
        return len({*along_m.tolist(), *zeros_m})


@dataclass(frozen=True)
class Section:
    """`rows` are those of its sensors in the signals, the lowest first."""

    lines: tuple[Line, ...]
    rows: list[int]
    pivot_m: Point

    @cached_property
    def faces(self) -> list[Face]:
        return list(dict.fromkeys(line.face for line in self.lines))

    def weights(self, working: Mask | None = None) -> Floats:
        """The five rows of `face_weights` for any subset of the sensors: the sum of each face's mean line."""
        working = np.ones(len(self.rows), bool) if working is None else working
        total = np.zeros((5, len(self.rows)))
        for face in self.faces:
            lines = [line.weights(working, self.pivot_m) for line in self.lines if line.face is face]
            total += np.mean([own for own in lines if np.isfinite(own).all()] or lines, axis=0)
        return total

    def of(self, faces: Sequence[Face]) -> "Section":
        """These faces alone, with only their own sensors."""
        lines = [line for line in self.lines if line.face in faces]
        used = np.unique(np.concatenate([line.columns for line in lines]))
        own = tuple(replace(line, columns=used.searchsorted(line.columns)) for line in lines)
        return Section(own, [self.rows[column] for column in used], self.pivot_m)

    def takes(self, direction: str) -> bool:
        """Whether any face can take a "horizontal" or a "vertical" force."""
        return not all(face.is_level if direction == "horizontal" else face.is_upright for face in self.faces)


def section_of(signals: Signals, site: Site, log: Log) -> Section | None:
    """None where no face has sensors that give it a force."""
    faces = site.faces or [*_plain_wall(signals, site, log), *base_face(signals.channels, site, log)]
    groups = [(face, seats) for face in faces for seats in _lines_of(face, log)]
    if not groups:
        return None
    names = {seat.channel for _, seats in groups for seat in seats}
    rows = [row for row in signals.rows("pressure", "uplift") if signals.channels[row].name in names]
    column_of = {signals.channels[row].name: column for column, row in enumerate(rows)}
    lines = [
        Line(face, seats[0].y_m, np.array([column_of[s.channel] for s in seats]), np.array([s.along_m for s in seats]))
        for face, seats in groups
    ]
    pivot_m = site.structure.pivot_m if site.faces else None
    return Section(tuple(lines), rows, pivot_m or (faces[0].points_m[0] if site.faces else (site.x_m, site.foot_z_m)))


def _plain_wall(signals: Signals, site: Site, log: Log) -> list[Face]:
    sensors = [signals.channels[row] for row in signals.rows("pressure")]
    front = facing_the_waves(np.array([sensor.angle_deg or 0.0 for sensor in sensors]))
    sensors = [sensor for sensor, faces_them in zip(sensors, front, strict=True) if faces_them]
    if len(set(heights_m := [sensor.z_m or 0.0 for sensor in sensors])) < 2:
        return []
    _warn_if_not_upright(sensors, float(np.ptp(heights_m)), site, log)
    seats = (Seat(s.name, round((s.z_m or 0.0) - site.foot_z_m, DIGITS), s.y_m) for s in sensors)
    return [replace(wall_face((site.x_m, site.foot_z_m), max(heights_m), site.direction), seats=tuple(seats))]


def _warn_if_not_upright(sensors: list[Channel], height_m: float, site: Site, log: Log) -> None:
    x_m = [sensor.x_m for sensor in sensors if sensor.x_m is not None]
    if x_m and site.structure.kind != "pile" and np.ptp(x_m) > SURVEY_TOLERANCE * height_m:
        log.warn(
            "wall_assumed",
            f"The pressure sensors' x_m span {np.ptp(x_m):.3g} m, but they are taken as one vertical wall, which has "
            "no vertical force. For a slope or a parapet, give its outline under [faces].",
        )


def _lines_of(face: Face, log: Log) -> list[list[Seat]]:
    """A lone sensor beside a line is no line. Sensors that each have their own y_m are one staggered line."""
    across: dict[float, list[Seat]] = {}
    for seat in face.seats:
        across.setdefault(seat.y_m or 0.0, []).append(seat)
    lines = [seats for _, seats in sorted(across.items())]
    if whole := [seats for seats in lines if seats[0].along_m != seats[-1].along_m]:
        return whole
    if len({seat.along_m for seat in face.seats}) < 2:
        return lines
    log.warn("analysis_assumes", f"No two sensors of the face {face.name} share a y_m, so they are taken as one line.")
    return [[seat._replace(y_m=None) for seat in face.seats]]
