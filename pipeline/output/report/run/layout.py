"""Where the case puts the structure, the bed, the sensors and the gauges, and what it leaves open.

`behind_m` counts from the structure's face, or a pile's axis, the way the waves travel.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import cos, radians

import numpy as np

from flumeloads.pipeline.records.store.record import Channel
from flumeloads.pipeline.signals.faces import Face
from flumeloads.pipeline.signals.site import Site

_ROUNDING_M = 1e-6


@dataclass(frozen=True)
class Sensor:
    channel: Channel
    behind_m: float
    z_m: float
    fault: str = ""
    """Why it cannot be there."""


@dataclass(frozen=True)
class Gauge:
    name: str
    behind_m: float
    bed_m: float | None


@dataclass(frozen=True)
class BedPoint:
    behind_m: float
    z_m: float
    given: bool = False
    """Whether the case gives the bed from here to the next point."""


@dataclass(frozen=True)
class Layout:
    site: Site
    channels: Sequence[Channel]
    top_m: float | None
    base_width_m: float | None

    def x_m(self, behind_m: float) -> float:
        return self.site.x_m + self.site.direction * behind_m

    @property
    def is_pile(self) -> bool:
        return self.site.structure.kind == "pile"

    @property
    def bed_m(self) -> float | None:
        """At the structure."""
        if self.site.depth_m is None:
            return None
        return self.site.foot_z_m if self.site.from_swash else 0.0 - self.site.depth_m

    @property
    def base_m(self) -> float | None:
        levels_m = (self.site.structure.level_m("base", self.site.depth_m or 0.0), self.berm_m, self.bed_m)
        return next((level for level in levels_m if level is not None), None)

    @property
    def berm_m(self) -> float | None:
        return self.site.structure.level_m("berm", self.site.depth_m or 0.0)

    @property
    def thickness_m(self) -> float | None:
        return self.site.structure.diameter_m if self.is_pile else self.base_width_m

    @property
    def face_m(self) -> float:
        return -(self.thickness_m or 0.0) / 2 if self.is_pile else 0.0

    @property
    def berm_edge_m(self) -> float:
        return self.face_m - (0.0 if self.berm_m is None else self.site.structure.berm_width_m or 0.0)

    @property
    def toe_m(self) -> float:
        """Where the berm, or else the structure, meets the bed."""
        height_m = 0.0 if self.berm_m is None else (self.site.depth_m or 0.0) + self.berm_m
        return self.berm_edge_m - height_m * (self.site.structure.berm_slope or 0.0)

    @cached_property
    def sensors(self) -> list[Sensor]:
        """On the faces, or around a pile."""
        if self.site.faces:
            return self._on_faces(level=False)
        found = []
        for channel in self.channels if self.site.has_structure else ():
            on_it = channel.kind == "pressure" or (channel.kind == "velocity" and channel.x_m is None)
            if on_it and channel.z_m is not None:
                behind_m = self.face_m * cos(radians(channel.angle_deg or 0.0))
                found.append(Sensor(channel, behind_m, channel.z_m, self._fault(channel.z_m)))
        return found

    @cached_property
    def faces(self) -> list[Face]:
        """On the gauges' axis. Those whose x counts from the structure are moved to it."""
        return [replace(f, points_m=tuple((x + self._moved_m, z) for x, z in f.points_m)) for f in self.site.faces]

    @property
    def outline(self) -> list[tuple[float, float]]:
        """The faces' points, as `behind_m` and `z_m`."""
        return [(-self.site.ahead_m(x_m), z_m) for face in self.faces for x_m, z_m in face.points_m]

    @cached_property
    def _moved_m(self) -> float:
        x_m = [x_m for face in self.site.faces for x_m, _ in face.points_m]
        return self.site.x_m if min(x_m) <= 0 <= max(x_m) and not min(x_m) <= self.site.x_m <= max(x_m) else 0.0

    def _on_faces(self, level: bool) -> list[Sensor]:
        levels = [face.name for face in self.faces if face.is_level]
        seated = {seat.channel for face in self.faces for seat in face.seats}
        return [
            Sensor(c, -self.site.ahead_m(c.x_m + self._moved_m), c.z_m, "" if c.name in seated else "on no face")
            for c in self.channels
            if c.kind == "pressure" and c.x_m is not None and c.z_m is not None and (c.face in levels) == level
        ]

    def _fault(self, z_m: float) -> str:
        for limit_m, side, fault in (
            (self.bed_m, -1, "under the bed"),
            (self.base_m, -1, "under the base"),
            (self.top_m, 1, "above the crest"),
        ):
            if limit_m is not None and side * (z_m - limit_m) > _ROUNDING_M:
                return fault
        return ""

    @cached_property
    def uplift(self) -> list[Sensor]:
        if self.site.faces:
            return self._on_faces(level=True)
        channels = [channel for channel in self.channels if channel.kind == "uplift" and channel.x_m is not None]
        x_m, base_m = np.array([channel.x_m for channel in channels], float), self.base_m or 0.0
        behind_m, under = self.site.from_toe_m(x_m, self.base_width_m)
        found = []
        for channel, place_m, fits in zip(channels, behind_m.tolist(), under, strict=True):
            z_m = base_m if channel.z_m is None else channel.z_m
            sunk = self.bed_m is not None and z_m < self.bed_m - _ROUNDING_M
            found.append(Sensor(channel, place_m, z_m, "under the bed" if sunk else "" if fits else "off the base"))
        return found

    @cached_property
    def gauges(self) -> list[Gauge]:
        site, found = self.site, []
        usual_m = site.depth_m if site.wet or not site.has_structure else None  # A dry wall has water before it.
        for channel in self.channels:
            if channel.kind == "runup" and not site.from_swash:
                found.append(Gauge(channel.name, self.face_m, self.bed_m))
            elif channel.kind in ("elevation", "velocity") and channel.x_m is not None:
                depth_m = site.point_depths_m.get(channel.name, site.gauge_depth_m or usual_m)
                found.append(Gauge(channel.name, -site.ahead_m(channel.x_m), None if depth_m is None else -depth_m))
        return sorted(found, key=lambda gauge: gauge.behind_m)

    def bed(self, first_m: float, last_m: float) -> list[BedPoint]:
        """Through every known depth, and level beyond them. A given slope falls from the toe to the gauges' depth."""
        known = [BedPoint(gauge.behind_m, gauge.bed_m) for gauge in self.gauges if gauge.bed_m is not None]
        if self.site.has_structure and self.bed_m is not None:
            heel_m = self.face_m + (self.thickness_m or 0.0)
            before = [point for point in known if point.behind_m < self.toe_m]
            own = [BedPoint(self.toe_m, self.bed_m), BedPoint(heel_m, self.bed_m)]
            if slope := self.site.structure.bed_slope:
                run_m = self.toe_m - (before[-1].behind_m if before else min(first_m, self.toe_m))
                if before:
                    fall_m = self.bed_m - before[-1].z_m
                    run_m = min(run_m, fall_m / slope) if fall_m > 0 else run_m / 2
                own.insert(0, BedPoint(self.toe_m - run_m, self.bed_m - slope * run_m, given=True))
            known = [*before, *own, *(point for point in known if point.behind_m > heel_m)]
        if not known:
            return []
        first, last = known[0], known[-1]
        known = [
            BedPoint(min(first_m, first.behind_m), first.z_m),
            *known,
            BedPoint(max(last_m, last.behind_m), last.z_m),
        ]

        def is_level(here: BedPoint, there: BedPoint) -> bool:
            unknown = any(g.bed_m is None and here.behind_m < g.behind_m < there.behind_m for g in self.gauges)
            return abs(here.z_m - there.z_m) < _ROUNDING_M and not unknown

        return [*(replace(a, given=a.given or is_level(a, b)) for a, b in pairwise(known)), known[-1]]

    @property
    def unplaced(self) -> list[str]:
        placed = {sensor.channel.name for sensor in self.sensors + self.uplift} | {gauge.name for gauge in self.gauges}
        return [c.name for c in self.channels if c.name not in placed and c.kind not in ("force", "moment")]

    def left_open(self) -> Iterator[str]:
        """What the drawing cannot show, each with the key that would give it."""
        structure = self.site.structure
        if self.bed_m is None and all(gauge.bed_m is None for gauge in self.gauges):
            yield "the depth (depth_m)"
        if not self.site.has_structure or self.site.faces:
            return
        if self.top_m is None:
            yield "the crest (freeboard_m)"
        if self.thickness_m is None:
            yield "the diameter (diameter_m)" if self.is_pile else "the width of the base (base_width_m)"
        if self.berm_m is not None and structure.berm_width_m is None:
            yield "the berm's width (berm_width_m)"
        if self.berm_m is not None and structure.berm_slope is None:
            yield "the berm's slope (berm_slope)"
        if self.berm_m is None and self.base_m != self.bed_m:
            yield "the mound's shape (berm_depth_m)"
        places_m = [0.0, *(gauge.behind_m for gauge in self.gauges)]
        if not all(point.given for point in self.bed(min(places_m) - 1, max(places_m) + 1)[:-1]):
            yield "part of the bed (gauge_depth_m, bed_slope)"
