"""The reading stage as a whole: a case's files, a bare record or a frame, to a `Record`.

All that the case still lacks is named at once, so that one try shows it.
"""

import hashlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from uuid import uuid4

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.loading import build_case, from_still_water, is_case_file, load_case
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.common.files import working_folder
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records import reuse
from flumeloads.pipeline.records.assembly import Assembly, Progress, no_progress
from flumeloads.pipeline.records.channel_table import with_channel_table
from flumeloads.pipeline.records.columns.channels import Binding, as_channel, bind_case, bind_every_column
from flumeloads.pipeline.records.columns.source import Source
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.parquet import FRAME, frame_as_parquet, open_frame
from flumeloads.pipeline.records.formats.registry import check_is_file, open_sources
from flumeloads.pipeline.records.formats.solvers.folder import joined_restarts, output_files
from flumeloads.pipeline.records.formats.swash.joining import joined_run
from flumeloads.pipeline.records.formats.swash.output import Output
from flumeloads.pipeline.records.solver_channels import missing_still_water, model_channels
from flumeloads.pipeline.records.store.record import Channel, ModelSite, Record, SourceFile
from flumeloads.pipeline.records.store.samples import Store, pack
from flumeloads.theory.errors import InputError

DEPTH = "the still-water depth at the foot of the structure, or 0 for one that stands dry"
HEIGHT = "its height above still water in metres, negative below; where depth_m = 0, above the foot"
WIDTH = "the width of the plate that the force channels measure"


def ingest(
    case: Case,
    destination: Path,
    log: Log,
    *,
    earlier: Path | None = None,
    home: Path | None = None,
    every_column: bool = False,
    to_analyse: bool = False,
    packed: bool = False,
    progress: Progress = no_progress,
) -> Record:
    """Write the case's channels, in SI, to `destination`. The record at `earlier` serves if nothing has changed.

    `every_column` takes each numeric column in place of the case's channels, in SI where it states a known unit.
    `home` is the folder that `destination` will be moved to, where its stored paths start. `to_analyse` also asks,
    before anything is read, for what only the analysis needs.
    """
    case, own_log = from_still_water(with_channel_table(case, log)), Log()
    paths = record_files(case, own_log)
    for path in paths:
        if destination.exists() and destination.samefile(path):
            raise InputError(f"{destination}: this is the record that is being read. Write to another file.")
    with (
        working_folder(destination.parent, ".reading-") as scratch,
        ThreadPoolExecutor(1) as background,
        # Damaged bytes may decode to any number, and SWASH writes a signalling NaN.
        np.errstate(invalid="ignore", over="ignore"),
    ):
        checksums, before = background.submit(reuse.checksums, paths), _states(paths)

        def provenance() -> tuple[tuple[SourceFile, ...], str | None]:
            files = checksums.result()
            if _states(paths) != before or [file.size_bytes for file in files] != [size for size, _ in before]:
                own_log.warn("record_changed", "The record changed while it was read. Run again when it is complete.")
                return files, None
            return files, None if every_column else reuse.recipe(case)

        def new_store() -> Path:
            return scratch / uuid4().hex

        found = reuse.candidate(earlier, case)
        if found:
            progress(0.0)
        description = reuse.reused(found, checksums.result(), case, new_store()) if found else None
        if description is None:
            opened = open_sources(paths, case.record, own_log, has_channels=bool(case.channels))
            assembly = _assembly(opened, case, every_column, to_analyse, new_store, own_log)
            description = replace(assembly, home=home or destination.parent).write(provenance, progress)
        else:
            refuse(missing_positions(description.record.channels), ())
        store = description.record.store
        if packed:
            pack(description.record.store, store := new_store())
        assert isinstance(store, Path)
        store.replace(destination)
    progress(1.0)
    log.extend(description.log)
    return replace(description.record, store=destination)


def ingest_frame(frame: pd.DataFrame, case: Case, log: Log, home: Path | None = None) -> Record:
    """The same in memory, with `frame` in place of the case's files."""
    case, stored, own_log = from_still_water(with_channel_table(case, log)), frame_as_parquet(frame), Log()
    source = SourceFile(str(FRAME), stored.getbuffer().nbytes, hashlib.sha256(stored.getbuffer()).hexdigest())
    opened = open_frame(stored, frame.attrs, case.record, own_log)
    assembly = replace(_assembly(opened, case, False, False, BytesIO, own_log), home=home)
    record = assembly.write(lambda: ((source,), None)).record
    log.extend(own_log)

    return record


def ingest_file(
    path: Path, destination: Path, log: Log, sample_rate_hz: float | None = None, *, packed: bool = False
) -> Record:
    """Read a case file's channels, or every numeric channel of a bare record."""
    if not path.is_dir():
        check_is_file(path)
    if path.is_dir() or not is_case_file(path):
        case = build_case(
            {"record": {"path": str(path.resolve()) if path.is_dir() else path.name, "sample_rate_hz": sample_rate_hz}},
            path,
        )
        return ingest(case, destination, log, every_column=True, packed=packed)
    if sample_rate_hz is not None:
        raise InputError(f"{path}: a case gives its own rate. Put sample_rate_hz under [record].")
    return ingest(load_case(path), destination, log, packed=packed)


def check_replaceable(destination: Path) -> None:
    """Refuse to overwrite a file that the product did not write."""
    if destination.exists() and destination.stat().st_size and not reuse.readable(destination):
        raise InputError(
            f"{destination}: this file exists and is not a record written by flumeloads. Choose another name."
        )


def record_files(case: Case, log: Log) -> list[Path]:
    """A solver's folder stands for its output."""
    files = [file for path in case.record.paths for file in (output_files(path, log) if path.is_dir() else [path])]
    for file in files:
        check_is_file(file)
    return files


def _assembly(
    opened: Sequence[Source | Output],
    case: Case,
    every_column: bool,
    to_analyse: bool,
    new_store: Callable[[], Store],
    log: Log,
) -> Assembly:
    density = case.water.density_kg_m3
    sources, swash = joined_run(opened, density, log)
    sources = joined_restarts(sources, log)
    if swash and case.channels:
        log.warn(
            "setting_ignored",
            "[channels] was not used: a SWASH record names its own, and [structure] x_m picks the point.",
        )
    bindings, model = (
        (bind_every_column(sources), None) if every_column or swash else bind_channels(sources, case, to_analyse, log)
    )
    return Assembly(sources, bindings, swash, case.record, density, new_store, log, model)


def _states(paths: Sequence[Path]) -> list[tuple[int, int]]:
    return [(state.st_size, state.st_mtime_ns) for state in map(Path.stat, paths)]


def bind_channels(
    sources: Sequence[Source], case: Case, to_analyse: bool, log: Log
) -> tuple[list[Binding], ModelSite | None]:
    given, model = model_channels(sources, case, log)
    unplaced = missing_still_water(sources, given, case)
    problems, bindings = list(unplaced), list[Binding]()
    try:
        bindings = bind_case(sources, given, case.water.density_kg_m3, log)
        channels = [binding.channel for binding in bindings]
    except InputError as error:
        problems.append(str(error))
        channels = [as_channel(key, own, (unit := find_unit(own.unit)) and unit.si) for key, own in given.items()]
    if unplaced:
        channels = [replace(channel, z_m=at) for at, channel in enumerate(channels)]  # as they will be, each apart
    problems += missing_positions(channels) + (missing_for_analysis(channels, case, model) if to_analyse else [])
    if problems and case.record.sample_rate_hz is None and not all(source.timed for source in sources):
        problems.append("[record] sample_rate_hz is missing, and the file holds no time.")
    refuse(problems, channels)
    return bindings, model


def missing_positions(channels: Sequence[Channel]) -> list[str]:
    """Pressures may all lack their heights, and then give no force. If only some do, that is a slip."""
    problems, sensors = [], [channel for channel in channels if channel.kind == "pressure" and channel.face is None]
    if 0 < len(lacking := [sensor.name for sensor in sensors if sensor.z_m is None]) < len(sensors):
        problems.append(f"[channels] {', '.join(lacking)}: each pressure channel needs z_m, {HEIGHT}.")
    if lacking := [channel.name for channel in channels if channel.kind == "uplift" and channel.x_m is None]:
        problems.append(f"[channels] {', '.join(lacking)}: each uplift channel needs x_m, its position under the base.")
    return problems


def missing_depth(channels: Sequence[Channel], depth_m: float | None) -> list[str]:
    """The problem, if these channels need a depth and the case gives none."""
    placed_gauges = [channel for channel in channels if channel.kind == "elevation" and channel.x_m is not None]
    needed = any(channel.kind in LOAD_KINDS for channel in channels) or len(placed_gauges) > 1
    return [f"[water] depth_m is missing. Give {DEPTH}."] if needed and depth_m is None else []


def missing_for_analysis(channels: Sequence[Channel], case: Case, model: ModelSite | None) -> list[str]:
    problems, structure = missing_depth(channels, case.water.depth_m), case.structure
    if needs_width(channels, structure.kind) and not (structure.width_m or (model and model.width_m)):
        mesh = ": the thickness of a two-dimensional mesh, which the solver's files do not settle" if model else ""
        problems.append(f"[structure] width_m is missing. Give {WIDTH}{mesh}.")
    return problems


def needs_width(channels: Sequence[Channel], structure: str) -> bool:
    """A wall's force is per metre, and comes from force channels where it has no line of pressures."""
    heights = {channel.z_m for channel in channels if channel.kind == "pressure"}
    return structure == "wall" and len(heights) < 2 and any(c.kind == "force" and c.unit == "N" for c in channels)


def refuse(problems: Sequence[str], channels: Sequence[Channel]) -> None:
    if not problems:
        return
    sensors = [channel for channel in channels if channel.kind == "pressure"]
    if len(sensors) > 1 and all(sensor.z_m is None and sensor.face is None for sensor in sensors):
        problems = [*problems, f"For a force, each pressure channel needs z_m too: {HEIGHT}."]
    raise InputError(problems[0] if len(problems) == 1 else "\n  ".join(["The case is not complete:", *problems]))
