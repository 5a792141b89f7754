"""The case's channels on the record's columns, or else all that the case still lacks, so that one try shows it."""

from collections.abc import Sequence
from dataclasses import replace

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.case.source import LOAD_KINDS
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.channels import Binding, as_channel, bind_case
from flumeloads.pipeline.records.columns.source import Source
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.solver_channels import missing_still_water, model_channels
from flumeloads.pipeline.records.store.record import Channel, ModelSite
from flumeloads.theory.errors import InputError

DEPTH = "the still-water depth at the foot of the structure, or 0 for one that stands dry"
HEIGHT = "its height above still water in metres, negative below; where depth_m = 0, above the foot"
WIDTH = "the width of the plate that the force channels measure"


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
