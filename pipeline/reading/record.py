"""A record in the product's own parquet, which every later stage reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from flumeloads.pipeline.tables import Floats

TIME = "time_s"


@dataclass(frozen=True)
class Channel:
    name: str
    kind: str | None
    unit: str | None
    z_m: float | None = None
    x_m: float | None = None
    angle_deg: float | None = None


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


@dataclass(frozen=True)
class SwashRun:
    points: tuple[SwashPoint, ...]
    density_kg_m3: float | None
    gravity_m_s2: float


@dataclass(frozen=True)
class Record:
    """Time rises strictly. Values are float64 in SI, NaN where missing."""

    path: Path
    format: str
    channels: tuple[Channel, ...]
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

    def blocks(self, names: Sequence[str]) -> Iterator[dict[str, Floats]]:
        """`time_s` and the named channels, a bounded number of rows at a time. The arrays may be read-only."""
        from flumeloads.pipeline.reading.samples import read_blocks

        return read_blocks(self.path, names)
