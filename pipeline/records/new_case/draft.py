"""A commented case file with all that a record reveals. What it cannot know is left out, so that `run` asks for it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from flumeloads.pipeline.case.corrections import usual_file_name
from flumeloads.pipeline.case.schema import Structure
from flumeloads.pipeline.case.source import LOAD_KINDS, Reading
from flumeloads.pipeline.common.files import write_files
from flumeloads.pipeline.records.formats.swash.deck import find_deck
from flumeloads.pipeline.records.ingest import DEPTH, WIDTH, needs_width
from flumeloads.pipeline.records.new_case.channel_rows import TO_FILL, ChannelRow, as_csv, quoted
from flumeloads.pipeline.records.new_case.inventory import Inventory
from flumeloads.pipeline.records.solver_channels import STILL_WATER, model_site
from flumeloads.pipeline.records.store.record import SwashRun
from flumeloads.theory.errors import InputError


@dataclass(frozen=True)
class Given:
    """What the user has already said."""

    depth_m: float | None = None
    still_water_z_m: float | None = None
    channels_table: Path | None = None


def check_is_new(path: Path) -> None:
    """Refuse a path at which anything exists."""
    if path.exists() or path.is_symlink():
        raise InputError(f"{path}: this file exists, and a case is never overwritten. Choose another name with -o.")


def write_draft(inventory: Inventory, rows: Sequence[ChannelRow], given: Given, path: Path) -> list[str]:
    """Returns the lines that remain to be filled in. A table of channels is written only if there is none."""
    swash, table = inventory.record.swash, given.channels_table
    lines = [
        f"# Drafted by flumeloads init. Complete each line marked {TO_FILL}, and check the rest.",
        "# All is SI. z points up from still water, or from the foot where depth_m = 0. x follows the waves.",
        f"name = {quoted(path.stem)}",
        f"# corrections = {quoted(usual_file_name(path.stem))}  # once the report has saved that file",
        *_record_table(inventory, given, path),
        *(_swash_tables(swash) if swash else _site_tables(inventory, rows, given)),
        *([] if swash or table else _channel_table(rows)),
    ]
    to_fill = [line for line in lines[1:] if TO_FILL in line]
    files = {path: ("\n".join(lines) + "\n").encode(errors="replace")}
    if table and not table.exists():
        files[table] = (text := as_csv(rows)).encode("utf-8-sig", "replace")
        to_fill += [line for line in text.splitlines() if TO_FILL in line]
    check_is_new(path)
    write_files(files)
    return to_fill


def _line(key: str, value: float | None, about: str, required: bool = False) -> str:
    start = f"# {key} =" if value is None else f"{key} = {value!r}"
    return f"{start:<24} # {f'{TO_FILL}: ' * (required and value is None)}{about}"


def _record_table(inventory: Inventory, given: Given, case_path: Path) -> list[str]:
    paths = [_relative(path, case_path) for path in inventory.paths]
    lines = ["", "[record]", f"path = {paths[0] if len(paths) == 1 else '[' + ', '.join(paths) + ']'}"]
    if not inventory.timed or inventory.sample_rate_hz:
        lines.append(_line("sample_rate_hz", inventory.sample_rate_hz, "the file holds no time", True))
    if inventory.record.swash and (deck := find_deck(inventory.paths[0], Reading(deck=inventory.deck))):
        lines.append(f"deck = {_relative(deck.path, case_path)}")
    if given.channels_table:
        lines.append(f"channels_table = {_relative(given.channels_table, case_path)}")
    kinds = {model.kind for model in inventory.choice.taken.values()}
    if kinds & {"pressure", "elevation"} or given.still_water_z_m is not None:
        lines.append(_line("still_water_z_m", given.still_water_z_m, STILL_WATER, "pressure" in kinds))
    return lines


def _structure_table(position: list[str], needs_width: bool = False) -> list[str]:
    return [
        "",
        "[structure]",
        'kind = "wall"            # or "pile" or "caisson"',
        *position,
        _line("diameter_m", None, "of a pile"),
        _line("width_m", None, f"for a wall, {WIDTH}; or a caisson's", needs_width),
        "",
        "# [waves]                # the nominal incident waves, where no gauge gives them",
        "# height_m =",
        "# period_s =",
    ]


def _swash_tables(run: SwashRun) -> list[str]:
    places = ", ".join("?" if point.x_m is None else f"{point.x_m:g}" for point in run.points[:40])
    if obvious := run.obvious_point:
        position = [] if obvious.x_m is None else [f"x_m = {obvious.x_m!r}"]
    elif any(point.x_m is None for point in run.points):
        position = [_line("x_m", None, "and give the points' x as [record] points_x_m = [...]", True)]
    else:
        position = [_line("x_m", None, f"the output point at the structure, of {places}", True)]
    closed = (f"{point.x_m:g}" for point in run.points if point.on_closed_boundary and point.x_m is not None)
    position += [f"# x = {x} lies on a closed boundary: take the point one cell in front of it." for x in closed]
    return ["", "# SWASH's output gives the depth, the density and the channels.", *_structure_table(position)]


def _site_tables(inventory: Inventory, rows: Sequence[ChannelRow], given: Given) -> list[str]:
    site, kinds = model_site(inventory.choice.taken, Structure(), None), [row.taken for row in rows]
    # As the channels will be once they are filled in: each pressure at its own height.
    channels = [
        replace(item.channel, kind=row.taken, unit=item.channel.unit or "N", z_m=at)
        for at, (item, row) in enumerate(zip(inventory.items, rows, strict=True))
    ]
    has_loads = bool({*kinds} & {*LOAD_KINDS})
    about = "on the gauges' axis" if site.x_m is None else f"on the gauges' axis; the files put it at {site.x_m:g}"
    return [
        "",
        "[water]",
        _line("depth_m", given.depth_m, DEPTH, True),
        "density_kg_m3 = 1000",
        *_structure_table(
            [_line("x_m", None, about, has_loads and "elevation" in kinds and site.x_m is None and _has_places(rows))],
            needs_width(channels, "wall") and not site.width_m,
        ),
    ]


def _has_places(rows: Sequence[ChannelRow]) -> bool:
    return any("x_m" in (*row.keys, *row.needs) for row in rows if row.taken == "elevation")


def _channel_table(rows: Sequence[ChannelRow]) -> list[str]:
    lines = ["", "[channels]", "# The kinds: pressure, uplift, elevation, runup, force, moment and velocity."]
    lines.append("# Force channels are summed. Remove what was not measured on the structure or in the waves.")
    if not any(row.taken for row in rows):
        lines.append(f"# {TO_FILL}: remove the # before each channel that is wanted, and give its kind.")
    return lines + [row.as_toml() for row in sorted(rows, key=lambda row: not row.taken)]


def _relative(path: Path, case_path: Path) -> str:
    path = path.resolve() if path.is_dir() else path.absolute().parent.resolve() / path.name
    try:
        return quoted(Path(os.path.relpath(path, case_path.resolve().parent)).as_posix())
    except ValueError:  # On Windows no path leads to another drive.
        return quoted(path.as_posix())
