"""The design of a test or a programme, at model and at prototype scale, with all that it stands on."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.findings import Finding
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.caisson import add_stability
from flumeloads.pipeline.design.force import (
    HOUR_S,
    MATERIAL,
    Force,
    Programme,
    Request,
    SeaDesign,
    design_programme,
    larger_suspects,
    storm_of,
)
from flumeloads.pipeline.design.histories import DesignLoad, LoadsOf, add_scaled_histories, add_triangle
from flumeloads.pipeline.design.pressures import add_diagram, add_envelope, add_goda, add_pile_diagram
from flumeloads.pipeline.design.seas import named, seas_of
from flumeloads.pipeline.loads.events.flags import FLAGS, has_flag
from flumeloads.pipeline.loads.events.usable import INVALID_FLAGS
from flumeloads.pipeline.statistics.result import WeibullFit
from flumeloads.pipeline.statistics.weibull import fit_weibull
from flumeloads.theory import InputError

FORMAT_VERSION = 1
_BEYOND: Budget[int] = 20  # forces above the largest measured one, in the table of the law
_GODA = "goda_force_n_per_m"
_ENDS = ("force", "force_low", "force_high")
_BEAR_ON_THE_FORCE = (
    *("ringing", "ringing_removed", "low_pass", "sampling_slow", "sensors_sparse", "foot_unmeasured"),
    *("unit_guessed", "component_guessed", "earlier_release"),
)
_LOWER_THE_PEAK = ("top_sensor_wet", "clipped", "gap", "few_samples_on_rise", "sensor_missing", "sensor_stuck")
_WORSE_IF = {"moment": 1, "sliding_safety_factor": -1, "overturning_safety_factor": -1, "storm_sliding_m": 1}
"""The results for which another sea than that of the largest force may govern, and which way."""
_FOLDERS = re.compile(r"(?<![\w./\\])(?:[A-Za-z]:)?[/\\](?:[^\s/\\][^/\\\n,:;]*[/\\])+")
"""Of an absolute path, which messages of format 1 can hold."""
_ASSUMPTIONS = {
    "exceedance": (
        "force",
        "The waves that break and the others each have a modified Weibull of the peak force itself, so the design "
        "holds for the tested seas only. No load is borrowed from another sea. The interval also covers a generalised "
        "Pareto tail. It leaves out errors that all loads share, such as a sensor's gain, and has been checked on "
        "synthetic seas only.",
    ),
    "rise_time_s": (
        "history",
        "The triangle has the median times of the measured loads, carried to the design force, and at least the "
        "largest measured impulse, for an impact on a wall up to the highest run-up. It has no trough and no ringing. "
        "The measured histories are scaled in force and not in time. The diagram acts at one instant and is for "
        "the stability. The envelope's pressures do not act together, and are for the members.",
    ),
    "bagnold_peak_pressure_pa": (
        "scale",
        "Froude's law gives every other result. Bagnold's holds only where an air pocket cushions the peak, and is "
        "applied to the impulsive part of the pressures alone; the longer rise that goes with it is not worked out. "
        "Neither has been checked here against a prototype.",
    ),
    "dynamic_load_factor": (
        "load_factor",
        "The structure is one linear oscillator, at rest before the load. The factor is the triangle's, or the mean of "
        "the scaled histories' if that is larger. It has never been checked against a measured response.",
    ),
    "sliding_safety_factor": (
        "stability",
        "The safeties take the peak as a static load, without the load factor, on a rigid block with its weight at "
        "mid-width. In a storm, each load is a measured history, scaled to a force from the fitted law. A measured "
        "uplift is scaled with it; Goda's is that of his design wave, and rises and falls with each load. The slides "
        "add up. The sliding has never been checked against a measurement.",
    ),
    _GODA: (
        "goda",
        "Goda's design is for the highest wave of the tested sea, whatever the probability. The ratio takes his "
        "diagram over the heights that the measured force covers.",
    ),
}
"""For each result that is there, its part of the page, and what it assumes and was never checked."""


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
    """The plain fit of the basis' peak force, at the size of the test. `tables["exceedance"]` has the design's law."""


def design_of(
    name: str,
    tests: Sequence[StoredRun],
    request: Request,
    log: Log,
    loads_of: LoadsOf = lambda test: test.tables.get("loads"),
) -> Design:
    """Design each sea state of the tests, and give the one that governs with all that goes with its force."""
    seas = seas_of(tests, log)
    _repeat_findings([test for sea in seas for test in sea.tests], log)
    piles = [(sea, test) for sea in seas for test in sea.tests if "design_diagram" in test.tables]
    pile = max(piles, key=lambda own: _diagram_force(own[1]), default=None)
    try:
        programme: Programme | None = design_programme(seas, request, log)
    except InputError as reason:
        if pile is None or (request.given and any(test.has_force for test in tests)):
            raise
        log.warn("design_doubtful", f"The pile's diagram gives the design force, at no probability. {reason}")
        if pile[1].from_swash:
            log.warn("design_doubtful", "The waves are simulated by SWASH, without the pile. The slam is a formula's.")
        programme, load = None, DesignLoad(SeaDesign(pile[0], request), Force(), loads_of, log)
    if programme:
        load = _governing_load(programme, loads_of, log)
    test = load.design.sea.reference
    if pile:
        add_pile_diagram(load, pile[1])
    elif test.setting.structure.kind == "pile":
        log.warn("not_analysed", "The pile has no design diagram. It needs pressures at two heights, and the crest.")
    if programme is None:
        load.values["force_n"] = load.values["diagram_total_force_n"]
    load.values["depth_m"] = test.setting.depth_m
    fit = _plain_fit(load) if programme and not load.design.sea.regular else None
    summary = {"format_version": FORMAT_VERSION, "version": VERSION, "name": name, **_summary(load, programme, tests)}
    summary |= {"weibull": fit and fit.to_dict(), **{key: log.to_dict()[key] for key in ("findings", "warnings")}}
    at_prototype = {f"prototype_{key}": scaled(table, *test.ratios) for key, table in load.tables.items()}
    return Design(plain(summary), load.tables | (at_prototype if test.scale else {}), fit)


def _governing_load(programme: Programme, loads_of: LoadsOf, log: Log) -> DesignLoad:
    """The other seas' loads are worked out too, since one of them may govern the stability or a local pressure."""
    load = DesignLoad(programme.governing, programme.force, loads_of, log)
    others = [each for each in programme.seas if each is not programme.governing and not each.refusal]
    loads = [load, *(DesignLoad(each, each.force, loads_of, Log()) for each in others if each.force.value > 0)]
    for each in loads:
        _add_force(each)
        add_diagram(each, goda := add_goda(each))
        add_triangle(each)
        add_stability(each, goda)
    add_envelope(load, loads)
    add_scaled_histories(load)
    _add_seas(load, loads, programme)
    if not load.design.sea.regular:
        _add_laws(load)
    _report_sample(load)
    return load


def _add_force(load: DesignLoad) -> None:
    sea, force = load.design.sea, load.force
    test, peaks, unit = sea.reference, sea.peaks.force, sea.reference.units.force
    load.values |= {
        **{f"{end}_{unit}": v for end, v in zip(_ENDS, (force.value, force.low, force.high), strict=True)},
        f"standard_deviation_{unit}": peaks.std(ddof=1) if sea.regular else np.nan,
        f"largest_measured_{unit}": peaks.max(),
        "foot_z_m": -test.setting.foot_depth_m + 0.0,
        "force_top_m": sea.events["force_top_m"].dropna().median(),
    }
    if load.is_impact and len(events := load.highest("relative_force")):
        height_m, water = events["breaker_height_m"].median(), test.summary["water"]
        unit_force = water["density_kg_m3"] * water["gravity_m_s2"] * height_m**2
        load.values |= {"breaker_height_m": height_m, "relative_force": force.value / unit_force}


def _add_laws(load: DesignLoad) -> None:
    """The sea's chance of each force, from its smallest load to the interval's end, and the Pareto tail's answers."""
    sea, unit, tails = load.design.sea, load.design.sea.reference.units.force, load.force.thresholds
    measured = np.sort(sea.peaks.force)[::-1]
    beyond = np.geomspace(max(load.force.high, measured[0]), measured[0], _BEYOND, endpoint=False)
    force = np.append(beyond, measured)
    chances = [law.best_chance(force) for law in load.design.laws]
    ranks = np.append(np.full(beyond.size, np.nan), np.arange(1, measured.size + 1))
    load.tables["exceedance"] = pd.DataFrame(
        {f"force_{unit}": force, "measured": ranks / (sea.waves + 1), "fitted": np.sum(chances, axis=0)}
    )
    if tails is not None:
        load.tables["pareto_thresholds"] = tails
        load.values[f"pareto_force_{unit}"] = tails[f"force_{unit}"].median()


def _add_seas(load: DesignLoad, loads: list[DesignLoad], programme: Programme) -> None:
    """The table of the seas at the governing one's size, and a finding for each result that another sea governs."""
    sized, rows, results = load.design.sea, [], {each.design: each.values for each in loads}
    units, (length, density) = sized.reference.units, sized.reference.ratios
    worse = {(f"moment_{units.moment}" if name == "moment" else name): way for name, way in _WORSE_IF.items()}
    for each in programme.seas:
        sea, own = each.sea, Force() if each.refusal else each.force
        values = {f"{end}_{units.force}": v for end, v in zip(_ENDS, (own.value, own.low, own.high), strict=True)}
        values[f"largest_measured_{units.force}"] = sea.events[sea.force].max()
        values |= {name: results.get(each, {}).get(name, np.nan) for name in worse}
        rows.append(
            {"sea_state": sea.name, "tests": "; ".join(test.name for test in sea.tests), **sea.state}
            | {"hours_per_year": sea.hours_per_year or np.nan, "waves": sea.waves, "impacts": each.impacts}
            | _scaled(values, sea.reference.ratios)
            | {"risk_share": programme.risks.get(each, np.nan), "governs": sea is sized, "cause": each.refusal}
        )
    load.tables["sea_states"] = table = scaled(pd.DataFrame(rows), 1 / length, 1 / density)
    godas = {each.sea.name: own.get(_GODA, 0) * each.sea.to_prototype for each, own in results.items()}
    if godas[highest := max(godas, key=godas.__getitem__)] > (1 + MATERIAL) * godas[sized.name] > 0:
        higher = f"In {highest} it is {godas[highest] / godas[sized.name]:.2g} times that."
        load.log.warn("design_assumes", f"Goda's force is that of the governing sea. {higher}")
    for name, way in worse.items():
        margins = way * (table[name] - load.values.get(name, np.nan))
        if margins.max() > MATERIAL * abs(load.values.get(name, np.nan)):
            other = table.loc[margins.idxmax()]
            load.log.warn(
                "other_sea_governs",
                f"The sea {other['sea_state']} has a lower force, but governs {name}: {other[name]:.3g} against "
                f"{load.values[name]:.3g}, at the model's size. See sea_states.csv.",
            )


def _plain_fit(load: DesignLoad) -> WeibullFit | None:
    """One law for loads of two kinds has no design values."""
    design, events = load.design, load.design.sea.events
    chosen = events[events["impact"]] if design.basis == "impacts" else events
    probability, seed = _probability(design) or 0.5, design.request.seed
    try:
        fit = fit_weibull(chosen[design.sea.force], "peak_force", probabilities=probability, storm_waves=(), seed=seed)
    except InputError:
        return None
    return fit.not_for_design() if chosen["breaking"].nunique() > 1 else fit


def _probability(design: SeaDesign, chance: float | None = None) -> float | None:
    probability = 1 - (chance or design.chance) / design.share
    return (design.request.probability or probability) if 0 < probability < 1 else None


def _summary(load: DesignLoad, programme: Programme | None, tests: Sequence[StoredRun]) -> dict[str, Any]:
    design, sea, request, test = load.design, load.design.sea, load.design.request, load.design.sea.reference
    prototype = test.scale and _scaled(load.values, test.scale) | load.prototype_only
    top, fitted = prototype or load.values, programme is not None and not sea.regular
    # For a return period, the governing sea bears only its share of the risk.
    chance = design.chance * programme.risks.get(design, 1.0) if programme and fitted else np.nan
    used = [test for each in programme.seas if not each.refusal for test in each.sea.tests] if programme else sea.tests
    count = design.impacts if design.basis == "impacts" else len(sea.events)
    return {
        "basis": design.basis if programme else "pile_diagram",
        **{key: top.get(key) for end in _ENDS for key in (f"{end}_n_per_m", f"{end}_n")},
        "at_scale": "prototype" if prototype else "model",
        "length_ratio": test.scale and test.scale[0],
        "density_ratio": test.scale and test.scale[1],
        "probability": _probability(design, chance) if fitted else None,
        "storm_waves": round(design.storm_waves) if fitted and (request.storm_waves or request.storm_hours) else None,
        **{name: getattr(request, name) if fitted else None for name in ("storm_hours", "return_years")},
        "equivalent_storm_waves": storm_of(chance),
        "equivalent_storm_hours": storm_of(chance) * sea.state["mean_period_s"] / HOUR_S,
        "seed": request.seed,
        "sample": programme
        and {
            "count": count,
            "waves": sea.waves,
            "share": count / sea.waves,
            "one_in": design.share / chance,
            "one_in_waves": 1 / chance,
            "times_the_sample": 1 / (chance * sea.waves),
            "over_largest_measured": load.force.value / sea.peaks.force.max(),
        },
        "sea_states": len(programme.seas) if programme else 1,
        "governing_sea_state": sea.name,
        "reference_test": test.name,
        "tests": {
            "repeats": sorted(each.name for each in sea.tests),
            "carried": [],
            "left_out": [each.name for each in tests if each not in used],
        },
        "corrections": list(_corrections(used)),
        "structure": test.setting.structure.kind,
        "rise_time": test.summary["events"]["rise_time"],
        "sources": load.sources,
        "model": load.values,
        "prototype": prototype,
        "assumptions": {key: text for name, (key, text) in _ASSUMPTIONS.items() if name in top or name in load.tables},
        "notes": test.summary["case"].get("report", {}).get("notes"),
    }


def _scaled(values: dict[str, Any], ratios: tuple[float, float]) -> dict[str, Any]:
    return {str(name): column.iloc[0] for name, column in scaled(pd.DataFrame([values]), *ratios).items()}


def _diagram_force(test: StoredRun) -> float:
    return float(_scaled({"force_n": float(test.summary["design_diagram"]["total_force_n"])}, test.ratios)["force_n"])


def _corrections(tests: Sequence[StoredRun]) -> Iterator[dict[str, Any]]:
    """What was changed by hand. The first release stored only the case's own."""
    for test in tests:
        stored = test.summary.get("corrections") or test.summary["case"]
        for kind in ("exclude", "include", "correct"):
            for entry in stored.get(kind) or []:
                details = {key: value for key, value in entry.items() if key != "reason" and value is not None}
                yield {"test": test.name, "kind": kind, "reason": entry.get("reason"), "values": details}


def _report_sample(load: DesignLoad) -> None:
    design, sea, log = load.design, load.design.sea, load.log
    if sea.reference.from_swash:
        log.warn("design_doubtful", "The loads are simulated by SWASH, which resolves no impacts. None is included.")
    elif sea.reference.simulated:
        log.warn("design_doubtful", "The loads are simulated. A solver's peaks depend on its mesh and its time step.")
    loads = f"{len(load.sample)} {'breaking ' * bool(load.sample['breaking'].any())}waves"
    for flag in _LOWER_THE_PEAK:
        if flagged := int(has_flag(load.sample, flag).sum()):
            log.warn("design_doubtful", f"{flagged} of the {loads} {FLAGS[flag]}. The design may be too low.")
    for flag in INVALID_FLAGS:
        if flagged := sum(int(has_flag(each.events, flag).sum()) for each in sea.tests):
            log.warn("design_assumes", f"{flagged} event(s) flagged {flag} count neither as loads nor as waves.")
    if len(larger := larger_suspects(sea)):
        log.warn(
            "largest_load_doubtful",
            f"The design leaves out the load at {larger['peak_time_s'].iloc[0]:.3f} s, which is larger than any that "
            "counts but may be an electrical spike. [[exclude]] it, or set [conditioning] spikes = false.",
        )
    if sea.regular:
        unused = " The probability or storm that was asked for does not change it." * design.request.given
        log.warn(
            "design_assumes",
            f"The waves are regular and give no impacts. The force is the mean of {sea.waves} peaks and its interval "
            f"is the mean's: it is no extreme value, and says nothing of an irregular sea.{unused}",
        )
    elif design.reach > 1:
        log.warn("fit_extrapolated", f"The design force is rarer than one in the {sea.waves:,} tested waves.")


def _repeat_findings(tests: Sequence[StoredRun], log: Log) -> None:
    """Every serious one; and of each caution that bears on the force, the first test's."""
    cautions: dict[tuple[str, str], list[tuple[StoredRun, str]]] = {}
    for test in tests:
        for found in test.summary["findings"]:
            code, message = found["code"], found["message"]
            message = _FOLDERS.sub("", message) if test.summary["format_version"] == 1 else message
            if found["severity"] == "serious":
                log.findings.append(Finding(code, "serious", f"{test.name}: {message}"))
            elif code in _BEAR_ON_THE_FORCE:
                kind = message if code == "earlier_release" or len(tests) == 1 else ""
                cautions.setdefault((code, kind), []).append((test, message))
    for (code, _), ((first, message), *more) in cautions.items():
        others = list(dict.fromkeys(test for test, _ in more if test is not first))
        log.warn(code, f"{first.name}: {message}" + (f" Likewise in {named(others)}." if others else ""))
