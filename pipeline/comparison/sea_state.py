"""The comparison that designers make: the largest forces of a whole sea against Goda's formula for its highest wave.

H_max is 1.8 H_s, capped by breaking at the lower of 0.142 L tanh kh_b and 0.78 h_b, where h_b is the depth 5 H_s
before the wall. H_s and the period are the means of the highest third of the events' own waves; without gauges they
are the case's. F_1/250 is that of the key results, and needs 250 waves.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import known_max
from flumeloads.pipeline.common.origins import Defined, Derived, Published
from flumeloads.pipeline.comparison.key_results import ONE_IN, highest_250th, ranked
from flumeloads.pipeline.comparison.pairing import Pairing, not_applied, pair
from flumeloads.pipeline.comparison.plans import ALL_WAVES, WAVES_UNKNOWN, NotApplicable, Plan, goda_inputs, steady_part
from flumeloads.pipeline.comparison.setting import Setting
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.theory import METHODS, Method, wave_number
from flumeloads.theory.validity import progressive_breaker_height

WHOLE_SEA = "-design"
"""Follows a method's name in the rows that set it beside a whole sea."""
HIGHEST_250TH = f"highest_1/{ONE_IN}"
_REGULAR = "the waves are regular, and it is for the highest wave of an irregular sea"
_HIGHEST_WAVE: Published[float] = 1.8  # H_max over H_s, in Goda's formula
_A_SEA: Derived[float] = 1.06  # H1/3 over the mean height: 1 + 1.09 σ, for regular waves that scatter by σ = 5 %
_FEWEST_WAVES: Defined[int] = 10  # that have a highest third


def method_of(name: str) -> Method:
    """The method behind a name in the comparison's rows."""
    return METHODS.get(name) or METHODS[name.removesuffix(WHOLE_SEA)]


def pair_sea_state(method: str, setting: Setting, events: pd.DataFrame, regular: bool) -> tuple[list[Pairing], int]:
    """Pairings of one value each, for F_1/250 where the sea has one and for F_max; and the number of waves.

    `regular` is what the load's rhythm says.
    """
    try:
        valid = usable.valid(events) & events["peak_force_n_per_m"].notna().to_numpy()
        if valid.sum() < _FEWEST_WAVES or not setting.depth_m:
            raise NotApplicable(f"it needs the force of {_FEWEST_WAVES} waves or more, on a wall that stands in water")
        if steady_part(events) is not None:
            raise NotApplicable(_REGULAR)
        inputs, about = design_wave(setting, events[valid], regular)
    except NotApplicable as reason:
        return [Pairing(method, not_applied(reason), {"force_n_per_m": np.empty(0)})], 0
    count = setting.incident_wave_count or int(usable.kept(events).sum())
    if has_flag(events[valid], "clipped", "gap").any():
        about += ". Some peaks are clipped or have gaps, so the measured values are lower bounds"
    if suspect := int(has_flag(events, *usable.SUSPECT_FLAGS).sum()):
        about += f". {suspect} wave(s) whose peak may be false are left out, and may have been the largest"
    if count < ONE_IN:
        about += f". Goda's wave is the highest in some {ONE_IN}, and so few waves are likely to stay under it"
    largest = np.arange(len(events)) == events["peak_force_n_per_m"].where(valid).argmax()
    peaks = {name: events[f"peak_{name}"].to_numpy() for name in ("force_n_per_m", "moment_nm_per_m")}
    found = pair(method, setting, events, Plan(largest, ALL_WAVES, about, inputs, peaks))
    if found.prediction is None:
        return [found], 0
    highest = {name: ranked(pd.Series(peaks[name][valid])) for name in found.measured}
    statistics = {
        HIGHEST_250TH: {name: np.array([highest_250th(each, count)]) for name, each in highest.items()},
        "max": {name: np.array([known_max(each)]) for name, each in highest.items()},
    }
    known = {name: loads for name, loads in statistics.items() if np.isfinite(loads["force_n_per_m"]).all()}
    return [replace(found, statistic=name, measured=loads) for name, loads in known.items()], count


def design_wave(setting: Setting, events: pd.DataFrame, regular: bool) -> tuple[dict[str, object], str]:
    """Goda's inputs for the highest wave of this sea, and a sentence on them. Raises `NotApplicable`."""
    waves = events[["wave_height_m", "wave_period_s"]].dropna().sort_values("wave_height_m")
    if waves.empty:
        raise NotApplicable(WAVES_UNKNOWN)
    significant_m, period_s = waves[-max(1, round(len(waves) / 3)) :].mean().tolist()
    nominal = waves["wave_height_m"].nunique() == 1
    if regular if nominal else significant_m < _A_SEA * waves["wave_height_m"].mean():
        raise NotApplicable(_REGULAR)
    # Goda takes the depth 5 H_s before the wall.
    depth_m = setting.depth_m + 5 * significant_m * setting.structure.bed_slope
    limit_m = float(progressive_breaker_height(np.asarray(wave_number(period_s, depth_m)), np.asarray(depth_m)))
    height_m, source = min(_HIGHEST_WAVE * significant_m, limit_m), "the case's height_m" if nominal else "H1/3"
    about = f"All waves, against H_max = {_HIGHEST_WAVE:g} H_s, with H_s = {significant_m:.3g} m ({source})"
    about += f", capped by breaking at {limit_m:.3g} m" if height_m == limit_m else ""
    wave = {"height_m": height_m, "period_s": period_s, "significant_height_m": significant_m}
    return goda_inputs(setting) | wave, about
