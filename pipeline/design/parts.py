"""From the design force to all that goes with it, at the size of the test."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Defined
from flumeloads.pipeline.design import caisson as stands
from flumeloads.pipeline.design.diagram import cushioned, wall_diagram
from flumeloads.pipeline.design.force import DesignForce, Request
from flumeloads.pipeline.design.goda import GodaDesign, goda_design
from flumeloads.pipeline.design.pooling import Pool
from flumeloads.pipeline.design.sample import Sample
from flumeloads.pipeline.design.shapes import Shapes
from flumeloads.theory import Diagram, sliding, triangle_load_factor

_SPREAD: Defined[tuple[float, float, float]] = (0.05, 0.5, 0.95)  # the short, the usual and the long rise time
_STEPS: Budget[int] = 20  # of a history, on the rise and on the fall
_MOST_SHAPES: Budget[int] = 2000  # whose load factors are worked out


@dataclass
class Parts:
    """Every name in `values` and every column ends in its unit, by which it is scaled."""

    values: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    prototype_only: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str | None] = field(default_factory=dict)


def load_parts(pool: Pool, sample: Sample, design: DesignForce, request: Request, log: Log) -> Parts:
    test, parts = pool.reference, Parts()
    units, goda, shapes = test.units, goda_design(pool, log), Shapes.of(sample, test.units)
    diagram, parts.sources["diagram"] = wall_diagram(pool, sample, goda, design.value, log)
    parts.values |= {
        f"force_{units.force}": design.value,
        f"force_low_{units.force}": design.low,
        f"force_high_{units.force}": design.high,
        f"standard_deviation_{units.force}": sample.peaks.std(ddof=1) if design.fit is None else np.nan,
        f"largest_measured_{units.force}": sample.peaks.max(),
        f"moment_{units.moment}": _moment(sample, f"peak_moment_{units.moment}", design, diagram, parts),
        "foot_z_m": -test.setting.foot_depth_m + 0.0,
        "force_top_m": test.events_with("force_top_m")["force_top_m"].dropna().median(),
        **_by_klammer(sample, design, pool),
    }
    if diagram:
        parts.tables["pressure_diagram"] = pd.DataFrame({"z_m": diagram.z_m, "pressure_pa": diagram.values})
        parts.values["peak_pressure_pa"] = diagram.values.max()
        if test.scale and sample.basis == "impacts":
            slow = sample.highest()["quasi_static_force_n_per_m"].median()
            parts.prototype_only |= cushioned(diagram, slow, test.scale)
    if shapes:
        _add_times(parts, pool, shapes, design.value, diagram, log)
        static = parts.values.get(f"equivalent_static_force_{units.force}", np.inf)
        if sample.basis == "impacts" and (larger := int((sample.others[sample.force] > static).sum())):
            log.warn(
                "design_doubtful",
                f"The equivalent static force is that of an impact, and {larger} other wave(s) gave more. Such slow "
                "loads may govern a structure of this natural period.",
            )
    else:
        log.warn("not_analysed", "No load shows the start of its rise, so there are no times and no histories.")
    if goda:
        _add_goda(parts, goda)
    if caisson := stands.caisson_of(test.setting, log):
        _add_stability(parts, caisson, sample, design, shapes, goda, request, log)
    return parts


def _moment(sample: Sample, column: str, design: DesignForce, diagram: Diagram | None, parts: Parts) -> float:
    """That of a measured diagram; else by the measured lever arm; else that of a method's diagram."""
    events = sample.highest(column)
    if diagram and (parts.sources["diagram"] == "measured" or events.empty):
        return float(diagram.moment())
    return float((events[column] / events[sample.force]).median() * design.value) if len(events) else np.nan


def _by_klammer(sample: Sample, design: DesignForce, pool: Pool) -> dict[str, float]:
    """The design force as a relative one, at the H_b of the highest impacts."""
    events = sample.highest("relative_force")
    if sample.basis != "impacts" or events.empty:
        return {}
    height_m, water = events["breaker_height_m"].median(), pool.reference.summary["water"]
    unit_force = water["density_kg_m3"] * water["gravity_m_s2"] * height_m**2
    return {"breaker_height_m": height_m, "relative_force": design.value / unit_force}


def _add_times(parts: Parts, pool: Pool, shapes: Shapes, force: float, diagram: Diagram | None, log: Log) -> None:
    units, structure = pool.reference.units, pool.reference.setting.structure
    chosen_s, rises_s, durations_s = shapes.at(force)
    rise_s, duration_s = float(np.median(rises_s)), float(np.median(durations_s))
    parts.values |= dict(
        zip(("rise_time_low_s", "rise_time_s", "rise_time_high_s"), np.quantile(chosen_s, _SPREAD), strict=True)
    )
    parts.values |= {
        "rise_time_exponent": shapes.exponents[0],
        "triangle_rise_time_s": rise_s,
        "triangle_duration_s": duration_s,
        f"impulse_{units.impulse}": force * duration_s / 2,
    }
    # A triangle with no fall would need two rows at one time.
    fall_s = np.linspace(rise_s, max(duration_s, rise_s * (1 + 1e-6)), _STEPS + 1)
    time_s = np.append(np.linspace(0, rise_s, _STEPS, endpoint=False), fall_s)
    share = np.interp(time_s, [0, rise_s, time_s[-1]], [0, 1, 0])
    parts.tables["force_history"] = pd.DataFrame({"time_s": time_s, f"force_{units.force}": force * share})
    if diagram:
        parts.tables["pressure_history"] = pd.DataFrame(
            {
                "time_s": time_s.repeat(diagram.z_m.size),
                "z_m": np.tile(diagram.z_m, time_s.size),
                "pressure_pa": np.outer(share, diagram.values).ravel(),
            }
        )
    if (period_s := structure.natural_period_s) is None:
        return
    if structure.damping_ratio is None:
        log.warn("design_assumes", "The load factor is that without damping. Add [structure] damping_ratio.")
    some, damping = slice(None, None, -(-rises_s.size // _MOST_SHAPES)), structure.damping_ratio or 0.0
    factor = triangle_load_factor(rise_s, duration_s, period_s, damping)
    factors = triangle_load_factor(rises_s[some], durations_s[some], period_s, damping)
    parts.values |= {
        "natural_period_s": period_s,
        "dynamic_load_factor": factor,
        "dynamic_load_factor_high": max(factor, np.quantile(factors, _SPREAD[-1])),
        f"equivalent_static_force_{units.force}": factor * force,
    }


def _add_goda(parts: Parts, goda: GodaDesign) -> None:
    diagram, top_m = goda.loads.diagrams["crest"](), np.nan_to_num(parts.values["force_top_m"], nan=np.inf)
    parts.tables["goda_diagram"] = pd.DataFrame({"z_m": diagram.z_m, "pressure_pa": diagram.values})
    parts.values |= {
        "goda_height_m": goda.height_m,
        "goda_period_s": goda.period_s,
        **{
            f"goda_{name}": getattr(goda.loads, name) for name in ("force_n_per_m", "moment_nm_per_m", "uplift_n_per_m")
        },
        "force_over_goda": parts.values["force_n_per_m"] / diagram.cut(parts.values["foot_z_m"], top_m).force(),
    }


def _add_stability(
    parts: Parts,
    caisson: dict[str, Any],
    sample: Sample,
    design: DesignForce,
    shapes: Shapes | None,
    goda: GodaDesign | None,
    request: Request,
    log: Log,
) -> None:
    if (uplift := stands.Uplift.of(sample, goda, log)) is None:
        log.warn("not_analysed", "The safeties need the uplift: add sensors under the base, or the incident waves.")
        return
    values, parts.sources["uplift"] = parts.values, uplift.source
    about_base = values["moment_nm_per_m"] + design.value * (values["foot_z_m"] + caisson["base_depth_m"])
    values |= {name: caisson[name] for name in ("mass_kg_per_m", "base_width_m", "friction")}
    values |= stands.safeties(caisson, design.value, about_base, uplift, log)
    values |= stands.goda_safeties(caisson, goda) if goda else {}
    if shapes is None or not values["weight_n_per_m"] > 0:
        return
    limit, waves = stands.sliding_limit(caisson, values["weight_n_per_m"], uplift), request.storm_waves
    ratio = stands.over_triangles(caisson, uplift, shapes, log)
    storm = (caisson, uplift, limit, design, sample, shapes, waves or stands.STORM_WAVES, request.seed, ratio)
    triangle = (values["triangle_rise_time_s"], values["triangle_duration_s"])
    values |= {
        "sliding_limit_n_per_m": max(limit, 0.0),
        "sliding_m": sliding(design.value, uplift.at(design.value), *triangle, **caisson).sliding_m,
        "sliding_storm_waves": waves or stands.STORM_WAVES,
        **stands.storm_sliding(*storm),
        "storm_sliding_at_low_force_m": stands.storm_sliding(*storm, design.low / design.value)["storm_sliding_m"],
        "storm_sliding_at_high_force_m": stands.storm_sliding(*storm, design.high / design.value)["storm_sliding_m"],
    }
    if passing := int((sample.others[sample.force] > limit).sum()):
        log.warn(
            "design_doubtful",
            f"{passing} wave(s) that are not in the sample also pass the sliding limit. The storm's sliding leaves "
            "such waves out, and is too low.",
        )
    if design.fit and values["sliding_storm_waves"] * sample.share.value > len(sample.events):
        log.warn("fit_extrapolated", "The storm is longer than the tests, so its sliding rests on the fit's tail.")
