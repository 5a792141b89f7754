"""Whether an earlier `record.parquet` can serve again."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.table import paths_in, with_paths
from flumeloads.pipeline.common.files import link_or_copy
from flumeloads.pipeline.common.version import build
from flumeloads.pipeline.records.formats.swash.deck import error_file, find_deck
from flumeloads.pipeline.records.store.record import (
    KEY,
    POSITIONS,
    Description,
    Record,
    SourceFile,
    positions_of,
    read_description,
)
from flumeloads.pipeline.records.store.samples import SampleWriter


def checksums(paths: Sequence[Path]) -> tuple[SourceFile, ...]:
    """Each file's size and SHA-256."""
    files = []
    for path in paths:
        with path.open("rb", buffering=0) as file:
            digest = hashlib.sha256()
            while data := file.read(4 << 20):
                digest.update(data)
            files.append(SourceFile(str(path), file.tell(), digest.hexdigest()))
    return tuple(files)


def recipe(case: Case) -> str:
    """A digest of all that shapes the stored values and warnings, but for the sources' own content."""
    paths = case.record.paths
    decks = [deck.text if (deck := find_deck(path, case.record)) else None for path in paths]
    channels = [
        (key, given.model_dump(exclude=set(POSITIONS)), sorted(given.model_fields_set & {"gain", "offset"}))
        for key, given in case.channels.items()
    ]
    wherever = with_paths(case.record, lambda path: Path(path.name))
    options = wherever.model_dump(mode="json", exclude={"path", "point", "deck", "simulated"})
    content = [build(), [path.name for path in paths], options, channels, decks, [error_file(path) for path in paths]]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def samples_digest(record: Record) -> str | None:
    """The same for two records of the same samples and positions; None where that cannot be told."""
    stored = readable(record.store) if isinstance(record.store, Path) else None
    if stored is None or stored.recipe is None:
        return None
    content = [stored.recipe, record.details() | {"sources": [source.sha256 for source in record.sources]}]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def readable(path: Path) -> Description | None:
    """The description of a record that the product wrote; None for any other file."""
    try:
        return read_description(path)
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException):
        return None


def candidate(earlier: Path | None, case: Case) -> Description | None:
    """The earlier record, if it was made by the same recipe from files of the same sizes."""
    found = readable(earlier) if earlier else None
    if found is None or found.recipe != recipe(case) or found.density_kg_m3 not in (None, case.water.density_kg_m3):
        return None
    sizes = [path.stat().st_size for path in case.record.paths]
    return found if sizes == [source.size_bytes for source in found.record.sources] else None


def reused(earlier: Description, sources: tuple[SourceFile, ...], case: Case, path: Path) -> Description | None:
    """Put the earlier samples at `path`, under the case's present positions. None if a source has changed."""
    record = earlier.record
    if [source.sha256 for source in sources] != [source.sha256 for source in record.sources]:
        return None
    channels = record.channels
    if case.channels and not record.swash:
        channels = tuple(replace(c, **positions_of(case.channels[c.name])) for c in channels)
    present = replace(earlier, record=replace(record, channels=channels, sources=sources))
    assert isinstance(record.store, Path)
    if present == earlier:
        link_or_copy(record.store, path)
    else:
        names = [channel.name for channel in channels]
        with SampleWriter(path, names) as writer:
            for block in record.blocks(names):
                writer.write(block)
            writer.add_metadata(KEY, present.to_json(record.store.parent, paths_in(case.record)))
    return replace(present, record=replace(present.record, store=path))
