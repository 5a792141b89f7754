"""The design of a test or a campaign, at model and at prototype scale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.doubts import doubt_sample, repeat_findings
from flumeloads.pipeline.design.force import DesignForce, Request, SampleTooSmall
from flumeloads.pipeline.design.parts import Parts, load_parts
from flumeloads.pipeline.design.pile import add_pile_diagram
from flumeloads.pipeline.design.pooling import Pool, pool
from flumeloads.pipeline.design.sample import Sample, choose_sample
from flumeloads.pipeline.statistics.result import WeibullFit
from flumeloads.theory import InputError

FORMAT_VERSION = 1
_ENDS = ("force", "force_low", "force_high")


@dataclass(frozen=True)
class Design:
    """A design load, as `design_load` gives it. docs/reference/results.md lists the keys and the tables.

    Examples
    --------
    >>> from flumeloads.pipeline import Design
    >>> sorted(Design.__annotations__)
    ['summary', 'tables', 'weibull']
    """

    summary: dict[str, Any] = field(repr=False)
    """What `design.json` holds."""
    tables: dict[str, pd.DataFrame] = field(repr=False)
    """The CSV files, by their names without the suffix."""
    weibull: WeibullFit | None
    """Of the peak force, at the size of the test."""


def design_of(name: str, tests: Sequence[StoredRun], request: Request, log: Log) -> Design:
    pooled = pool(tests, log)
    test = pooled.reference
    repeat_findings(pooled.tests, log)
    sample, force = _sample_and_force(pooled, request, log)
    parts = load_parts(pooled, sample, force, request, log) if sample and force else Parts()
    if test.setting.structure.kind == "pile":
        add_pile_diagram(parts, pooled, log)
    if sample is None:
        parts.values |= {"force_n": parts.values["diagram_total_force_n"]}
    parts.values["depth_m"] = test.setting.depth_m
    prototype = test.scale and _scaled(parts.values, test.scale) | parts.prototype_only
    top = prototype or parts.values
    summary = {
        "format_version": FORMAT_VERSION,
        "version": VERSION,
        "name": name,
        "basis": sample.basis if sample else "pile_diagram",
        **{key: top.get(key) for end in _ENDS for key in (f"{end}_n_per_m", f"{end}_n")},
        "at_scale": "prototype" if prototype else "model",
        "length_ratio": test.scale and test.scale[0],
        "density_ratio": test.scale and test.scale[1],
        "probability": force and force.probability,
        "storm_waves": request.storm_waves if force and force.fit else None,
        "seed": request.seed,
        "sample": _about_sample(sample, force) if sample and force else None,
        "reference_test": test.name,
        "tests": {
            group: [each.name for each in getattr(pooled, group)] for group in ("repeats", "carried", "left_out")
        },
        "structure": test.setting.structure.kind,
        "rise_time": test.summary["events"]["rise_time"],
        "sources": {"diagram": None, "uplift": None} | parts.sources,
        "model": parts.values,
        "prototype": prototype,
        "weibull": force and force.fit and force.fit.to_dict(),
        "assumptions": dict(_assumptions(top, force)),
        "notes": test.summary["case"].get("report", {}).get("notes"),
        **{key: log.to_dict()[key] for key in ("findings", "warnings")},
    }
    at_prototype = {f"prototype_{key}": scaled(table, *test.ratios) for key, table in parts.tables.items()}
    return Design(plain(summary), parts.tables | (at_prototype if test.scale else {}), force.fit if force else None)


def _sample_and_force(pooled: Pool, request: Request, log: Log) -> tuple[Sample | None, DesignForce | None]:
    """A pile without a force that can be fitted still has its diagram."""
    test, has_diagram = pooled.reference, any("design_diagram" in each.tables for each in pooled.repeats)
    if not test.has_force:
        if not has_diagram:
            raise InputError(
                f"{test.name} has no wave with a force to design for. That needs force channels, or pressure sensors "
                "with z_m at two or more heights, and on a pile also the crest. See its findings, and run it again."
            )
        unused = " The probability or storm that was asked for is not used." if request.is_given else ""
        log.warn("design_assumes", f"The pile's whole force is unknown, so its diagram gives the design force.{unused}")
        if test.setting.from_swash:
            log.warn("design_doubtful", "The waves are simulated by SWASH, without the pile. The slam is a formula's.")
        return None, None
    try:
        sample = choose_sample(pooled, request)
        force = sample.design_force(request)
    except SampleTooSmall as reason:
        if request.is_given or not has_diagram:
            raise
        log.warn("design_doubtful", f"The pile's diagram gives the design force, since {reason}")
        return None, None
    doubt_sample(pooled, sample, force, request, log)
    return sample, force


def _scaled(values: dict[str, Any], ratios: tuple[float, float]) -> dict[str, Any]:
    return {str(name): column.iloc[0] for name, column in scaled(pd.DataFrame([values]), *ratios).items()}


def _about_sample(sample: Sample, force: DesignForce) -> dict[str, Any]:
    one_in = 1 / (1 - force.probability) if force.probability else np.nan
    return {
        "count": len(sample.events),
        "waves": sample.share.waves,
        "share": sample.share.value,
        "one_in": one_in,
        "one_in_waves": one_in / sample.share.value,
        "times_the_sample": one_in / len(sample.events),
        "over_largest_measured": force.value / sample.peaks.max(),
    }


def _assumptions(values: dict[str, Any], force: DesignForce | None) -> Iterator[tuple[str, str]]:
    """For each result that is there, what it assumes and what was never checked."""
    if force and force.fit:
        yield (
            "force",
            "The modified Weibull is fitted to the peak force itself, so the design holds for the tested sea and needs "
            "no design breaker height. The loads are taken as independent, and a wave that gave no event is not "
            "counted. The interval leaves out errors that all loads share, such as a sensor's gain, and has been "
            "checked on synthetic populations only.",
        )
    texts = {
        "rise_time_s": (
            "history",
            "Each measured load's times are carried to the design force along the sample's trend, and the triangle has "
            "their medians. It holds the load's impulse under one peak, for an impact on a wall up to the highest "
            "run-up, and has no trough and no ringing. The diagram keeps its shape through time. No history beyond "
            "the measured loads has been checked. Local pressures can be higher than this diagram of the whole load.",
        ),
        "bagnold_peak_pressure_pa": (
            "scale",
            "Froude's law gives every other result. Bagnold's holds only where an air pocket cushions the peak, and is "
            "applied to the diagram's pressures; the longer rise that goes with it is not worked out. Neither has been "
            "checked here against a prototype.",
        ),
        "dynamic_load_factor": (
            "load_factor",
            "The structure is one linear oscillator, at rest before the triangle. The factor has never been checked "
            "against a measured response.",
        ),
        "sliding_safety_factor": (
            "stability",
            "The safeties take the peak as a static load, without the load factor, on a rigid block with its weight at "
            "mid-width. In a storm, each load is a triangle with a force from the fit, the uplift follows it in time, "
            "and the slides add up, scaled to the measured loads' own where ten or more slide. The sliding has "
            "never been checked against a measurement.",
        ),
        "goda_force_n_per_m": (
            "goda",
            "Goda's design is for the highest wave of the tested sea, whatever the probability. The ratio takes his "
            "diagram over the heights that the measured force covers.",
        ),
    }
    yield from (text for name, text in texts.items() if name in values)
