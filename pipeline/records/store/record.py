"""A record in the product's own parquet, which every later stage reads.

Its metadata is JSON under the key `flumeloads`:

- `format_version` and `product_version`: the file's format, and the release that wrote it.
- `format` and `sources`: the source's format, and each file's `path`, `size_bytes` and `sha256`.
- `channels`: each one's `name`, `kind`, `unit`, `z_m`, `x_m`, `y_m`, `angle_deg`, `face` and `direction`; and under
  `from`, its column's `label`, `position`, `unit` and `remark`, with the `gain`, `offset` and `factor` that were
  applied. `z_m` counts from still water.
- `sample_count`, `start_s`, `end_s`, `step_s`, `even` and `gaps_s`: the clock. An uneven one has its median step.
- `swash`: the points, density and gravity of a SWASH run and whether its pressures are `centred`, or null.
- `model`: the structure's `x_m` and `width_m`, and the `gauge_depth_m`, that another solver's files show, or null.
- `findings`, `warnings` and `steps`: what reading repaired or warned of.
- `recipe` and `case_density_kg_m3`: a digest of the settings that shaped the values, and the density where it did.
"""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import RelativePaths, plain
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.records.store.samples import Samples, Store, read_blocks
from flumeloads.theory.errors import InputError

KEY = "flumeloads"
FORMAT_VERSION = 3
"""Format 1 holds absolute paths, and 2 relative ones. 3 adds `y_m`, `face`, `direction` and `centred`."""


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


@dataclass(frozen=True)
class Description:
    record: Record

    log: Log
    recipe: str | None
    """A digest of all that shaped the values, but for the sources' own content."""
    density_kg_m3: float | None
    """The case's density, where it shaped the record."""

    def to_json(self, home: Path | None = None, other_inputs: Sequence[Path] = ()) -> str:
        """`home` is the folder that will hold the file."""
        content = self.record.details()
        for channel, conversion in zip(content["channels"], content.pop("conversions"), strict=True):
            channel["from"] = conversion
        content |= self.log.to_dict()
        content |= {"recipe": self.recipe, "case_density_kg_m3": self.density_kg_m3}
        if home:
            relative = RelativePaths(home, [*other_inputs, *(Path(source.path) for source in self.record.sources)])
            content |= {key: relative.within(plain(content[key])) for key in ("sources", *self.log.to_dict())}
        return json.dumps({"format_version": FORMAT_VERSION, "product_version": VERSION, **content})


def read_description(path: Path) -> Description | None:
    """None for a parquet file that is not the product's."""
    metadata = pq.read_metadata(path)
    if (text := (metadata.metadata or {}).get(KEY.encode())) is None:
        return None
    content = json.loads(text)
    if content["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path}: its format {content['format_version']} is newer than this flumeloads. Upgrade it.")
    conversions = tuple(Conversion(**channel.pop("from")) for channel in content["channels"])
    record = Record(
        store=path,
        conversions=conversions,
        format=content["format"],
        channels=tuple(Channel(**channel) for channel in content["channels"]),
        sources=tuple(_source_file(source, path.resolve().parent) for source in content["sources"]),
        sample_count=content["sample_count"],
        start_s=content["start_s"],
        end_s=content["end_s"],
        step_s=content["step_s"],
        even=content["even"],
        gaps_s=tuple((before, after) for before, after in content["gaps_s"]),
        swash=swash_run(content["swash"]) if content["swash"] else None,
        model=ModelSite(**content["model"]) if content.get("model") else None,
    )
    return Description(record, Log.from_dict(content), content["recipe"], content["case_density_kg_m3"])


def _source_file(stored: dict[str, Any], home: Path) -> SourceFile:
    return SourceFile(**stored | {"path": os.path.normpath(home / stored["path"])})


def swash_run(content: dict[str, Any]) -> SwashRun:
    """The run that its stored form describes."""
    lists = ("interfaces", "pressures", "velocities")
    points = tuple(SwashPoint(**point | {key: tuple(point[key]) for key in lists}) for point in content["points"])
    return SwashRun(points, content["density_kg_m3"], content["gravity_m_s2"], content.get("centred", False))
