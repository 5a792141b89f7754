"""SWASH's moving layers as signals: the force and moment on them, and pressures at fixed heights."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flumeloads.pipeline.common.arrays import Floats, spans
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.records.store.record import Channel, Record, SwashPoint, SwashRun
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.pipeline.signals.signals import Mark, Signals, empty_signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.theory.errors import InputError

_HEIGHTS: Studied[tuple[int, int]] = (16, 10)  # at which pressures are given, under and over still water
_NEARLY_DRY: Studied[float] = 0.1  # of the surface's range: where less water is left, missing values mean a dry bed
_LEAST_CREST_M: Budget[float] = 1e-4  # under it, the heights over still water would get one name


def swash_signals(
    record: Record, run: SwashRun, point: SwashPoint, site: Site, workspace: Workspace, log: Log
) -> Signals:
    """A SWASH record's gauges, and the pressures in the water column at the structure."""
    gauges = [other for other in run.points if other.level]
    channels = [Channel(other.name, "elevation", "m", x_m=other.x_m) for other in gauges]
    levels = [gauge.level for gauge in gauges if gauge.level]
    for shoreline in (channel for channel in record.channels if channel.kind == "runup"):
        # Among loads a run-up channel is the structure's own, and ends each impulse.
        if point.pressures:
            log.step("swash", f"{shoreline.name} is the shoreline's run-up, so it takes no part in the loads.")
        else:
            channels.append(shoreline)
            levels.append(shoreline.name)
    surface = next(iter(point.interfaces), point.level)
    layered = len(point.interfaces) == len(point.pressures) + 1
    heights: Floats = np.empty(0)
    column, may_dry = [], False
    if point.pressures and surface:
        lowest, highest = (level - site.swash_level_m for level in _surface_range(record, surface, point))
        may_dry = lowest - site.foot_z_m < _NEARLY_DRY * (highest - lowest)
        heights = _fixed_heights(site.foot_z_m, highest)
        column = [surface, *point.interfaces, *point.pressures]
        channels += [Channel("force", "force", "N/m"), Channel("moment", "moment", "N m/m")]
        if not layered:
            log.warn("layers_lacking", _layers_note(point))
    elif point.pressures:
        heights, column = np.array([site.foot_z_m]), [point.pressures[-1]]
        log.warn(
            "layers_lacking",
            "The SWASH table has no water level, so only its bed pressure is analysed. Add WATL, ZK and PRESSK.",
        )
    channels += [Channel(f"z={z_m:.4g}", "pressure", "Pa", z_m=z_m) for z_m in heights.tolist()]
    signals, weight = empty_signals(record, channels, workspace), site.density_kg_m3 * run.gravity_m_s2
    start, marks = 0, list(signals.marks)
    for block in record.blocks(list(dict.fromkeys([*levels, *column, *filter(None, [point.breaking])]))):
        block = block | {name: block[name] - site.swash_level_m for name in {*levels, *point.interfaces} & set(block)}
        rows = [block[name] for name in levels]
        if column and surface:
            z_m, total_pa = _column(block, point, surface, layered, site.foot_z_m, may_dry)
            if run.centred and len(point.pressures) > 1:
                total_pa = _at_interfaces(z_m, total_pa, weight)
            rows += _loads(z_m, total_pa, site.foot_z_m, weight)
            rows += _pressures_at(heights, z_m, total_pa, weight)
            marks += [Mark("gap", None, *span) for span in spans(block[TIME], np.isnan(rows[-1])).tolist()]
        elif column:
            rows += [block[column[0]] + weight * min(site.foot_z_m, 0.0)]
        if point.breaking:
            breaking = spans(block[TIME], block[point.breaking] > 0)
            marks += [Mark("swash_breaking", None, *span) for span in breaking.tolist()]
        signals.timeline.spool.write([0], start, [block[TIME]])
        signals.spool.write(range(len(rows)), start, rows)
        start += len(block[TIME])
    if column:
        log.step(
            "zero",
            f"SWASH's pressures at {point.name} were taken less the hydrostatic part of still water.",
            density_kg_m3=site.density_kg_m3,
            gravity_m_s2=run.gravity_m_s2,
            depth_m=site.depth_m,
        )
    return replace(signals, marks=tuple(marks))


def _layers_note(point: SwashPoint) -> str:
    if len(point.pressures) > 1:
        return "The SWASH table has no zk, so its layers are taken as equally thick. Add ZK to the TABLE command."
    return (
        "The SWASH table has only the bed pressure, so the pressure is taken as straight from there to the surface. "
        "That is right for one layer or for long waves only: add ZK and PRESSK to the TABLE command."
    )


def _surface_range(record: Record, surface: str, point: SwashPoint) -> tuple[float, float]:
    ranges = [(np.fmin.reduce(block[surface]), np.fmax.reduce(block[surface])) for block in record.blocks([surface])]
    lowest, highest = np.fmin.reduce([r[0] for r in ranges]), np.fmax.reduce([r[1] for r in ranges])
    if np.isnan(lowest):
        raise InputError(
            f"The SWASH point {point.name} is always dry or outside the grid. Pick another with [structure] x_m."
        )
    return float(lowest), float(highest)


def _fixed_heights(foot_z_m: float, crest_m: float) -> Floats:
    under = np.linspace(foot_z_m, 0, _HEIGHTS[0] if foot_z_m < 0 else 0, endpoint=False)
    base = max(foot_z_m, 0.0)
    over = np.linspace(base, crest_m, _HEIGHTS[1] + 1) if crest_m > base + _LEAST_CREST_M else [base]
    return np.concatenate([under, over])


def _column(
    block: dict[str, Floats], point: SwashPoint, surface: str, layered: bool, foot_z_m: float, may_dry: bool
) -> tuple[Floats, Floats]:
    """Heights and total pressures of the interfaces, as interfaces × times from the surface down."""
    total_pa = np.array([np.zeros_like(block[surface]), *(block[name] for name in point.pressures)])
    if layered:
        z_m = np.array([block[name] for name in point.interfaces])
    else:
        z_m = np.linspace(block[surface], foot_z_m, len(total_pa))
    if may_dry:
        dry = np.isnan(total_pa[1:]).all(axis=0)
        z_m[:, dry], total_pa[:, dry] = foot_z_m, 0.0
    missing = np.isnan(z_m + total_pa).any(axis=0)
    z_m[:, missing] = total_pa[:, missing] = np.nan
    return z_m, total_pa


def _at_interfaces(z_m: Floats, total_pa: Floats, weight: float) -> Floats:
    """With the non-hydrostatic part moved there from the layers' centres, by a parabola through three of them.

    That part is zero at the surface, and level at the bed, under which the lowest centre is mirrored.
    """
    hydrostatic, centres_m = weight * (z_m[0] - z_m), (z_m[:-1] + z_m[1:]) / 2
    nodes_m, rest = np.vstack([z_m[0], centres_m, 2 * z_m[-1] - centres_m[-1]]), total_pa - hydrostatic
    slopes = np.diff(rest, axis=0, append=rest[-1:]) / np.minimum(np.diff(nodes_m, axis=0), -1e-9)
    bends = np.diff(slopes, axis=0) / np.minimum(nodes_m[2:] - nodes_m[:-2], -1e-9)
    rest[1:] += (z_m[1:] - centres_m) * (slopes[1:] + bends * (z_m[1:] - nodes_m[2:]))
    return np.asarray(hydrostatic + rest)


def _loads(z_m: Floats, total_pa: Floats, foot_z_m: float, weight: float) -> list[Floats]:
    """The force and the moment about the foot of a pressure that is straight within each layer, less still water's."""
    arm, thickness = z_m - foot_z_m, z_m[:-1] - z_m[1:]
    force = (thickness * (total_pa[:-1] + total_pa[1:])).sum(axis=0) / 2
    moments = total_pa[:-1] * (2 * arm[:-1] + arm[1:]) + total_pa[1:] * (arm[:-1] + 2 * arm[1:])
    depth = max(0.0, -foot_z_m)
    return [force - weight * depth**2 / 2, (thickness * moments).sum(axis=0) / 6 - weight * depth**3 / 6]


def _pressures_at(heights: Floats, z_m: Floats, total_pa: Floats, weight: float) -> Iterator[Floats]:
    """The excess at each height: of every layer's gain in pressure, the share that lies above it."""
    per_metre = (1 / np.maximum(z_m[:-1] - z_m[1:], 1e-12)).astype(np.float32)
    tops, gains = z_m[:-1].astype(np.float32), np.diff(total_pa, axis=0).astype(np.float32)
    for height in heights.tolist():
        shares = (tops - height) * per_metre
        shares.clip(0, 1, out=shares)
        shares *= gains
        yield shares.sum(axis=0) + weight * min(height, 0.0)
