"""The metadata of `record.parquet`.

It is JSON under the key `flumeloads`:

- `format_version` and `product_version`: the file's format, and the release that wrote it.
- `format` and `sources`: the source's format, and each file's `path`, `size_bytes` and `sha256`.
- `channels`: each one's `name`, `kind`, `unit`, `z_m`, `x_m`, `y_m`, `angle_deg`, `face` and `direction`; and under
  `from`, its column's `label`, `position`, `unit` and `remark`, with the `gain`, `offset` and `factor` that were
  applied. `z_m` counts from still water.
- `sample_count`, `start_s`, `end_s`, `step_s`, `even` and `gaps_s`: the clock. An uneven one has its median step.
- `swash`: the points, density and gravity of a SWASH run and whether its pressures are `centred`, or null.
- `model`: the structure's `x_m` and `width_m`, and the `gauge_depth_m`, that another solver's files show, or null.
- `findings`, `warnings` and `steps`: what reading repaired or doubted.
- `recipe` and `case_density_kg_m3`: a digest of the settings that shaped the values, and the density where it did.
"""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.relative_paths import RelativePaths
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.records.store.record import (
    Channel,
    Conversion,
    ModelSite,
    Record,
    SourceFile,
    SwashPoint,
    SwashRun,
)
from flumeloads.theory.errors import InputError

KEY = "flumeloads"
FORMAT_VERSION = 3
"""Format 1 holds absolute paths, and 2 relative ones. 3 adds `y_m`, `face`, `direction` and `centred`."""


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
    lists = ("interfaces", "pressures", "velocities")
    points = tuple(SwashPoint(**point | {key: tuple(point[key]) for key in lists}) for point in content["points"])
    return SwashRun(points, content["density_kg_m3"], content["gravity_m_s2"], content.get("centred", False))
