"""The force of a regular standing wave through one period, beside the second-order theories (Shtencel)."""

from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import NORMAL_95, Floats
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.comparison.analyses.cycles import regular_cycles, steady_part, variation
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study
from flumeloads.pipeline.comparison.pairing import measured_span
from flumeloads.pipeline.comparison.setting import unmet_conditions
from flumeloads.theory import miche_rundgren, sainflou, shtencel

_PHASE_DEG = np.linspace(-180, 180, 73)


def standing_wave(study: Study) -> Contribution:
    """The phase average of the steady waves' force, beside each theory's."""
    loads, setting, events = study.loads(), study.setting, study.events
    study.depth_m()
    if setting.whole_body or not loads.has_force:
        raise Lacking("It needs the force per metre on a wall. Add pressure sensors at several heights.")
    if np.mean(events["impulsive"][study.kept]) > SERIOUS_ERROR:
        raise Lacking("It needs regular waves that do not break on the wall.")
    cycles = regular_cycles(study, _reference(study))
    high, low = cycles.extremes(loads.mean)
    swing = np.where(cycles.usable, high - low, np.nan)
    steady = steady_part(swing[None], study.options.steady_tolerance)
    used = np.zeros(len(swing), bool)
    used[steady.waves] = np.isfinite(swing[steady.waves])
    start_s, end_s = cycles.crossings_s[[steady.waves.start, steady.waves.stop]]
    heights = events["wave_height_m"][
        study.whole_history & (events["peak_time_s"] > start_s) & (events["peak_time_s"] < end_s)
    ]
    if not np.isfinite(heights).any():
        raise Lacking("It needs the incident wave height. Add gauges, or [waves] height_m and period_s.", wanted=True)
    height_m, period_s = float(np.nanmean(heights)), float(cycles.periods_s[used].mean())

    crest_deg = cycles.crest_phase_deg(loads.mean, used)
    each = cycles.by_phase(loads.mean, used, _PHASE_DEG + crest_deg)
    force = each.mean(axis=0)
    table = {"phase_deg": _PHASE_DEG, "force_n_per_m": force, "scatter_n_per_m": each.std(axis=0)}
    wave = (height_m, period_s, setting.foot_depth_m)
    common: dict[str, Any] = {"phase_deg": _PHASE_DEG, "density_kg_m3": setting.density_kg_m3}
    results = {
        "sainflou": sainflou(*wave, **common),
        "miche-rundgren": miche_rundgren(*wave, reflection_coefficient=setting.reflection_coefficient, **common),
        "shtencel": shtencel(*wave, **common),
    }
    theories, top_m = {}, np.median(measured_span(setting, events).to_m)
    for name, result in results.items():
        predicted = np.asarray(result.quantities()["force_at_phase_n_per_m"])
        if np.isfinite(top_m):
            predicted = np.asarray(result.diagram().cut(-setting.foot_depth_m, top_m).force())
        table[f"{name.replace('-', '_')}_n_per_m"] = predicted
        reasons = [*unmet_conditions(name, setting), *filter(None, np.ravel(result.reason)[:1])]
        theories[name] = {
            **_shape(predicted),
            "peak_ratio": force.max() / predicted.max(),
            "rms_error": np.sqrt(np.mean((predicted - force)[1:] ** 2)) / np.ptp(force),
            "in_range": not reasons,
            "range_note": "; ".join(reasons) or None,
        }
    scatter = float(variation(swing[steady.waves]))
    if not steady.accepted:
        study.log.warn(
            "analysis_doubtful",
            f"The phase average is over waves that are not steady: their force varies by {scatter:.0%}.",
        )
    rivals = [name for name in theories if theories[name]["in_range"]] or list(theories)
    summary = {
        "steady": steady.accepted,
        "start_s": start_s,
        "end_s": end_s,
        "waves": int(used.sum()),
        "force_variation": scatter,
        "height_m": height_m,
        "period_s": period_s,
        "depth_m": setting.foot_depth_m,
        **_shape(force, NORMAL_95 * np.sqrt(2 * each.var(axis=0).mean() / len(each))),
        "theories": theories,
        "closest": min(rivals, key=lambda name: theories[name]["rms_error"]),
    }
    return Contribution(summary, {"standing_wave": pd.DataFrame(table)})


def _reference(study: Study) -> Floats:
    """The incident waves where they are known: a force with a deep dip at the crest crosses zero twice in a period."""
    loads, incident = study.loads(), study.measurement.waves.incident
    if incident is None or np.isnan(incident["elevation_m"]).mean() > 0.5:
        return loads.quasi_static
    return np.asarray(np.interp(loads.grid.time_s, incident["time_s"], incident["elevation_m"]))


def _shape(force: Floats, uncertainty: float = 0.0) -> dict[str, Any]:
    """A double hump is a dip between two maxima within a quarter period of the crest, beyond their uncertainty."""
    crest = force[np.abs(_PHASE_DEG) <= 90]
    dip = np.max(np.minimum(np.maximum.accumulate(crest), np.maximum.accumulate(crest[::-1])[::-1]) - crest)
    return {
        "max_force_n_per_m": force.max(),
        "min_force_n_per_m": force.min(),
        "crest_force_n_per_m": force[len(force) // 2],
        "double_hump": bool(dip > uncertainty + 1e-6 * np.ptp(force)),
    }
