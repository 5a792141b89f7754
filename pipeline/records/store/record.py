"""A record in the product's own parquet, which every later stage reads."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from flumeloads.pipeline.records.store.samples import Samples, Store, read_blocks


@dataclass(frozen=True)
class Channel:
    name: str
    kind: str | None
    unit: str | None
    z_m: float | None = None
    x_m: float | None = None
    angle_deg: float | None = None
    y_m: float | None = None
    face: str | None = None
    direction: str | None = None


POSITIONS = ("z_m", "x_m", "angle_deg", "y_m", "face", "direction")
"""The fields of a `Channel` that say where it is. They shape none of its values."""


def positions_of(described: object) -> dict[str, Any]:
    """The `POSITIONS` of a channel, a column or a case's entry."""
    return {key: getattr(described, key) for key in POSITIONS}


@dataclass(frozen=True)
class Conversion:
    """How the stored values of a channel came from the laboratory's: (raw × gain + offset) × factor."""

    label: str
    position: int
    unit: str | None
    gain: float = 1.0
    offset: float = 0.0
    factor: float = 1.0
    remark: str | None = None


@dataclass(frozen=True)
class SourceFile:
    path: str
    size_bytes: int
    sha256: str


@dataclass(frozen=True)
class SwashPoint:
    """One output point: the names of its channels, None or empty where the table lacks the quantity."""

    name: str
    x_m: float | None
    depth_m: float | None
    level: str | None
    breaking: str | None
    interfaces: tuple[str, ...]
    """Heights of the layers' interfaces, surface first."""
    pressures: tuple[str, ...]
    """Total pressure at each layer's lower interface, top first; the bed pressure alone in a plain table."""
    velocities: tuple[str, ...]
    """Horizontal velocity at each layer's centre, top first; the depth average alone in a plain table."""
    on_closed_boundary: bool = False
    start_level_m: float | None = None
    """Of the water when the run starts. Like `depth_m` and the channels, it counts from the tables' zero."""
    table_zero_m: float = 0.0
    """Over the datum of the model's bed: the deck's SET LEVEL."""
    direction: int | None = None
    """+1 or −1: the way along x in which the deck sends waves past the point."""

    @property
    def layered(self) -> bool:
        return bool(self.interfaces and self.pressures)


@dataclass(frozen=True)
class SwashRun:
    points: tuple[SwashPoint, ...]
    density_kg_m3: float | None
    gravity_m_s2: float
    centred: bool = False
    """Whether the non-hydrostatic part of each layer's pressure is that at the layer's centre."""

    @property
    def obvious_point(self) -> SwashPoint | None:
        """The only point, or the only one with layered pressures: where the structure stands, unless the case says."""
        rivals = self.points if len(self.points) == 1 else [point for point in self.points if point.layered]
        return rivals[0] if len(rivals) == 1 else None


@dataclass(frozen=True)
class ModelSite:
    """What a solver's files show of the structure and the flume. The case overrules it."""

    x_m: float | None
    gauge_depth_m: float | None
    width_m: float | None


@dataclass(frozen=True)
class Record:
    """Time rises strictly. Values are float64 in SI, NaN where missing."""

    store: Store
    format: str
    channels: tuple[Channel, ...]
    conversions: tuple[Conversion, ...]
    """One for each channel."""
    sources: tuple[SourceFile, ...]
    sample_count: int
    start_s: float
    end_s: float
    step_s: float
    """The usual time step."""
    even: bool
    """Whether every step is `step_s`, gaps apart."""
    gaps_s: tuple[tuple[float, float], ...]
    """The times on either side of each stretch of missing rows."""
    swash: SwashRun | None
    model: ModelSite | None = None

    def blocks(self, names: Sequence[str]) -> Iterator[Samples]:
        """`time_s` and the named channels, a bounded number of rows at a time. The arrays may be read-only."""
        return read_blocks(self.store, names)

    def details(self) -> dict[str, Any]:
        """All but the samples, as plain values."""
        return {name: value for name, value in asdict(replace(self, store=Path())).items() if name != "store"}
