"""The loaded faces of a cross-section, and the place of each pressure sensor on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.records.columns.names import suggestion
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.theory.errors import InputError

SURVEY_TOLERANCE: Studied[float] = 0.02  # of the structure's size: how far a sensor may seem to lie off it
DIGITS: Budget[int] = 9  # lengths in metres that agree to so many decimals are the same

Point = tuple[float, float]


class Seat(NamedTuple):
    """A sensor on a face. `along_m` counts along the face from its first point."""

    channel: str
    along_m: float
    y_m: float | None = None


@dataclass(frozen=True)
class Face:
    """A polyline with the water on its left, when it is seen with the waves coming from the left."""

    name: str
    points_m: tuple[Point, ...]
    """As (x, z), on the record's axis and from still water."""
    ends: tuple[str, str] = ("hold", "hold")
    direction: int = 1
    """The way the waves travel on that axis."""
    seats: tuple[Seat, ...] = ()

    @property
    def steps_m(self) -> Floats:
        """Each segment's dx, the way the waves travel, and dz."""
        return np.diff(self.points_m, axis=0) * [self.direction, 1]

    @property
    def corners_m(self) -> Floats:
        """How far along the face each of its points lies."""
        return np.append(0.0, np.hypot(*self.steps_m.T).cumsum()).round(DIGITS)

    @property
    def is_level(self) -> bool:
        """Such a face takes no horizontal force."""
        return not self.steps_m[:, 1].any()

    @property
    def is_upright(self) -> bool:
        """Such a face takes no vertical force."""
        return not self.steps_m[:, 0].any()

    def at(self, along_m: Floats) -> Floats:
        """The points so far along the face, as rows of x and z."""
        return np.column_stack([np.interp(along_m, self.corners_m, own) for own in np.transpose(self.points_m)])

    def normals(self, along_m: Floats) -> Floats:
        """Rows of unit vectors that point into the water, with x the way the waves travel. A corner has their mean."""
        each = self.steps_m[:, ::-1] * [-1, 1] / np.diff(self.corners_m)[:, None]
        sides = [self.corners_m[1:-1].searchsorted(along_m, side) for side in ("left", "right")]
        mean = each[sides[0]] + each[sides[1]]
        mean = np.where(mean.any(axis=1, keepdims=True), mean, each[sides[0]])
        return np.asarray((mean / np.hypot(*mean.T)[:, None]).round(DIGITS) + 0.0)


def toe_of(faces: Sequence[Face]) -> Point:
    """Of the faces' lowest points, the one that the waves reach first."""
    return min((point for face in faces for point in face.points_m), key=lambda p: (p[1], faces[0].direction * p[0]))


def undersides(faces: Sequence[Face]) -> list[Face]:
    """The level faces that look down from the lowest level of all. Their load is the uplift."""
    return [f for f in faces if f.is_level and f.steps_m[0, 0] < 0 and f.points_m[0][1] == toe_of(faces)[1]]


def size_of(faces: Sequence[Face]) -> float:
    """The diagonal of the box around the faces."""
    return float(np.hypot(*np.ptp([point for face in faces for point in face.points_m], axis=0)))


def seated(faces: Sequence[Face], sensors: Sequence[Channel]) -> list[Face]:
    """The faces with each sensor on the nearest, or on the one that it names. One that is off them all gets no seat.

    One that names no face and lies where two meet serves both, since the pressure is the same on either side.
    """
    seats: dict[str, list[Seat]] = {face.name: [] for face in faces}
    for sensor in sensors:
        if sensor.face is not None and sensor.face not in seats:
            raise InputError(
                f"[channels] {sensor.name} names the face '{sensor.face}', which [faces] does not have. "
                + suggestion(sensor.face, seats)
            )
        z_m = toe_of(faces)[1] if (sensor.kind, sensor.z_m, sensor.face) == ("uplift", None, None) else sensor.z_m
        allowed = [face for face in faces if sensor.face in (None, face.name)]
        if sensor.kind == "uplift" and sensor.face is None:
            allowed = [face for face in faces if not face.is_upright]
        place = np.array([sensor.x_m, z_m], float)
        for name, along_m in _nearest(allowed, sensor, place, SURVEY_TOLERANCE * size_of(faces)).items():
            seats[name].append(Seat(sensor.name, along_m, sensor.y_m))
    return [replace(face, seats=tuple(sorted(seats[face.name], key=lambda seat: seat.along_m))) for face in faces]


def _nearest(faces: Sequence[Face], sensor: Channel, place: Floats, reach_m: float) -> dict[str, float]:
    """By face, how far along it the sensor lies. Of `place`, only the coordinates that are given count."""
    given, found = np.isfinite(place), []
    for face in faces:
        corners_m, points = face.corners_m, np.array(face.points_m)[:, given]
        for start, step, first_m, last_m in zip(
            points, np.diff(points, axis=0), corners_m, corners_m[1:], strict=False
        ):
            # Along a segment on which the given coordinates do not change, any place fits: its two ends stand for that.
            fixes = bool(step.any())
            for share in [np.clip((place[given] - start) @ step / (step @ step), 0, 1)] if fixes else [0, 1]:
                distance_m = round(float(np.linalg.norm(start + share * step - place[given])), DIGITS)
                along_m = round(float(first_m + share * (last_m - first_m)), DIGITS)
                found.append(((distance_m, not fixes and sensor.face is None), face, along_m))
    best = min((rank for rank, _, _ in found), default=(np.inf, False))
    if best[0] > reach_m:
        return {}
    hits = [(face, along_m) for rank, face, along_m in found if rank == best]
    names, points = {face.name for face, _ in hits}, np.vstack([face.at(np.array([at])) for face, at in hits])
    inside = [face for face, along_m in hits if 0 < along_m < face.corners_m[-1]]
    if np.ptp(points, axis=0).max() > reach_m or (len(names) > 1 and inside):
        raise InputError(
            f"[channels] {sensor.name} fits more than one place on {' and '.join(sorted(names))}. "
            "Give it all of face, x_m and z_m."
        )
    return {face.name: along_m for face, along_m in hits}


def on_faces(channels: Sequence[Channel], faces: Sequence[Face]) -> tuple[Channel, ...]:
    """The channels, of which each that has a seat is a pressure sensor with its face and its whole position."""
    placed: dict[str, tuple[str, float, float]] = {}
    for face in reversed(faces):
        points = face.at(np.array([seat.along_m for seat in face.seats])).round(DIGITS - 1).tolist()
        placed |= {seat.channel: (face.name, x, z) for seat, (x, z) in zip(face.seats, points, strict=True)}

    def completed(channel: Channel) -> Channel:
        face, x_m, z_m = placed[channel.name]
        return replace(channel, kind="pressure", face=face, x_m=x_m, z_m=z_m)

    return tuple(completed(channel) if channel.name in placed else channel for channel in channels)
