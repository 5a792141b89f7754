"""The reading stage as a whole: a case's files, or a bare record, to `record.parquet`."""

import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.loading import build_case, is_case_file, load_case
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.reading import reuse
from flumeloads.pipeline.reading.assembly import Assembly
from flumeloads.pipeline.reading.channels import Binding, bind_case, bind_every_column
from flumeloads.pipeline.reading.clock import Clock
from flumeloads.pipeline.reading.description import Description
from flumeloads.pipeline.reading.formats import check_is_file, open_sources
from flumeloads.pipeline.reading.record import Record, SourceFile
from flumeloads.pipeline.reading.source import Source
from flumeloads.pipeline.reading.swash.joining import joined_run
from flumeloads.pipeline.reading.units import find_unit
from flumeloads.theory.errors import InputError


def ingest(
    case: Case,
    destination: Path,
    log: Log,
    *,
    earlier: Path | None = None,
    progress: Callable[[float], None] | None = None,
) -> Record:
    """Write the case's channels, in SI, to `destination`. The record at `earlier` serves if nothing has changed.

    `progress` is called with the share that is done, from 0 to 1.
    """
    return _ingest(case, destination, log, earlier, progress or _ignore, every_column=False).record


def ingest_bare(case: Case, destination: Path, log: Log) -> Description:
    """Write every numeric channel of the case's files, in SI where they state a known unit."""
    return _ingest(case, destination, log, None, _ignore, every_column=True)


def ingest_file(path: Path, destination: Path, log: Log, sample_rate_hz: float | None = None) -> Record:
    """Read a case file's channels, or every numeric channel of a bare record."""
    check_is_file(path)
    if not is_case_file(path):
        case = build_case({"record": {"path": path.name, "sample_rate_hz": sample_rate_hz}}, path)
        return ingest_bare(case, destination, log).record
    if sample_rate_hz is not None:
        raise InputError(f"{path}: a case gives its own rate. Put sample_rate_hz under [record].")
    return ingest(load_case(path), destination, log)


def check_replaceable(destination: Path) -> None:
    """Refuse to overwrite a file that the product did not write."""
    if destination.exists() and destination.stat().st_size and not reuse.readable(destination):
        raise InputError(
            f"{destination}: this file exists and is not a record written by flumeloads. Choose another name."
        )


def _ingest(
    case: Case, destination: Path, log: Log, earlier: Path | None, progress: Callable[[float], None], every_column: bool
) -> Description:
    paths = case.record.paths
    for path in paths:
        check_is_file(path)
        if destination.exists() and destination.samefile(path):
            raise InputError(f"{destination}: this is the record that is being read. Write to another file.")
    with (
        tempfile.TemporaryDirectory(prefix=".reading-", dir=destination.parent) as scratch,
        ThreadPoolExecutor(1) as background,
        # Damaged bytes may decode to any number, and SWASH writes a signalling NaN.
        np.errstate(invalid="ignore", over="ignore"),
    ):
        path = Path(scratch) / "record.parquet"
        checksums = background.submit(reuse.checksums, paths)
        found = reuse.candidate(earlier, case)
        description = reuse.reused(found, checksums.result(), case, path) if found else None
        description = description or _read(case, path, checksums, progress, every_column)
        path.replace(destination)
    progress(1.0)
    for warning in description.log.warnings:
        log.warn(warning)
    log.steps += description.log.steps
    return description.at(destination)


def _read(
    case: Case,
    path: Path,
    checksums: Future[tuple[SourceFile, ...]],
    progress: Callable[[float], None],
    every_column: bool,
) -> Description:
    log, paths = Log(), case.record.paths
    before = _states(paths)
    opened = open_sources(paths, case.record, log, has_channels=bool(case.channels))
    sources, swash = joined_run(opened, case, log)
    bindings = bind_every_column(sources) if every_column or swash else bind_case(sources, case, log)
    descriptions = []

    def describe(clock: Clock) -> str:
        files = checksums.result()
        settled = _states(paths) == before and [file.size_bytes for file in files] == [size for size, _ in before]
        if not settled:
            log.warn("The record changed while it was read. Run again when it is complete.")
        record = Record(
            path=path,
            format=" and ".join(dict.fromkeys(source.format for source in sources)),
            channels=tuple(binding.channel for binding in bindings),
            sources=files,
            sample_count=clock.count,
            start_s=clock.start_s,
            end_s=clock.end_s,
            step_s=clock.step_s,
            even=clock.even,
            gaps_s=clock.gaps_s,
            swash=swash,
        )
        recipe = reuse.recipe(case) if settled and not every_column else None
        density = case.water.density_kg_m3 if _needs_density(sources, bindings) else None
        descriptions.append(Description(record, tuple(b.calibration for b in bindings), log, recipe, density))
        return descriptions[0].to_json()

    Assembly(sources, bindings, case.record, log).write(path, describe, progress)
    return descriptions[0]


def _needs_density(sources: Sequence[Source], bindings: Sequence[Binding]) -> bool:
    units = (find_unit(binding.calibration.unit) for binding in bindings if binding.channel.unit == "Pa")
    return any(source.swash for source in sources) or any(unit and unit.si == "m" for unit in units)


def _states(paths: Sequence[Path]) -> list[tuple[int, int]]:
    return [(state.st_size, state.st_mtime_ns) for state in map(Path.stat, paths)]


def _ignore(done: float) -> None:
    pass
