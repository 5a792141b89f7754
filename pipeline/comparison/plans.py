"""For each kind of comparison: which events a method is set beside, its inputs, and what was measured of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from flumeloads.pipeline.common.arrays import Mask, known_max
from flumeloads.pipeline.common.origins import Defined, Published
from flumeloads.pipeline.comparison.setting import Setting
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.statistics.peaks import are_regular, between_ramps
from flumeloads.theory import GRAVITY, METHODS
from flumeloads.theory.methods import Compared
from flumeloads.theory.piles.stream_wave import NoSteadyWave, steady_wave

IMPACTS, OTHER_WAVES, ALL_WAVES = "impacts", "non-impact waves", "waves of all types"
RELATIVE_DIAGRAM_TOP: Published[float] = 0.8  # η* / H_b: Klammer, Kortenhaus and Oumeraci, eq. 25
_SOLVED_WAVES: Defined[int] = 5  # different waves, the highest, for which the stream function is solved
WAVES_UNKNOWN = "the incident waves are unknown. Add gauges, or [waves] height_m and period_s"
_SUBMERGED = "the wall is submerged, and the method is for one that pierces the surface"
_ON_A_WALL = {
    "trough_force_n_per_m": "trough_force_n_per_m",
    "uplift_n_per_m": "uplift_force_n_per_m",
    "uplift_moment_nm_per_m": "uplift_moment_nm_per_m",
}
_OF_A_SLAM = {
    **dict.fromkeys(("force_n", "goda_force_n"), "slamming_force_n"),
    **dict.fromkeys(("impulse_ns", "goda_impulse_ns"), "slamming_impulse_ns"),
}
"""Further results, and the columns of the events that hold their measurement."""
_SIZES = (
    "peak_force_n_per_m",
    "peak_force_n",
    "quasi_static_force_n_per_m",
    "quasi_static_force_n",
    "peak_pressure_pa",
)


class NotApplicable(Exception):
    pass


@dataclass(frozen=True)
class Plan:
    chosen: Mask
    events: str
    """What the chosen events are called."""
    about: str
    inputs: dict[str, Any]
    measured: Mapping[str, ArrayLike]
    statistic: str = "mean"


def make_plan(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    """By what the method's record says that it is compared with. Raises `NotApplicable`."""
    return _PLANS.get(METHODS[method].compared, _unbroken_waves)(method, setting, events)


def steady_part(events: pd.DataFrame) -> Mask | None:
    """Of regular waves, the valid events between the ramps. None for an irregular sea.

    Impacts differ from wave to wave however regular the sea, so the slow load under them may show it instead.
    """
    valid = usable.valid(events)
    times_s = [events[name].to_numpy() for name in ("peak_time_s", "start_time_s") if name in events]
    for sizes in (events[name].to_numpy(float) for name in _SIZES if name in events):
        rows = np.flatnonzero(valid & (sizes > 0))
        if any(are_regular(time_s[rows], sizes[rows]) for time_s in times_s):
            return np.isin(np.arange(len(events)), rows[between_ramps(sizes[rows])])
    return None


def compared_events(events: pd.DataFrame) -> Mask:
    """Those that are set beside theory one by one: their peak is known, and they lie in no ramp of regular waves."""
    steady = steady_part(events)
    return usable.exact_peak(events) & (True if steady is None else steady)


def _unbroken_waves(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    return (_wave_on_wall if "wall" in METHODS[method].structures else _wave_on_body)(method, setting, events)


def _chosen(setting: Setting, events: pd.DataFrame, impacts: bool | None) -> Mask:
    """The impacts, the other events, or with None both; never one that is excluded, clipped or an artefact."""
    if impacts and setting.from_swash:
        raise NotApplicable("SWASH does not resolve impacts")
    chosen = compared_events(events)
    if impacts is not None:
        chosen &= events["impulsive"].to_numpy() == impacts
    if not chosen.any():
        raise NotApplicable(f"the record has no valid {'impacts' if impacts else 'non-impact events'}")
    return chosen


def _is_measured(events: pd.DataFrame, column: str) -> bool:
    return column in events and bool(events[column].notna().any())


def _loads(events: pd.DataFrame, force: str, moment: str) -> dict[str, ArrayLike]:
    if not _is_measured(events, f"peak_{force}"):
        whole = "the total force needs force channels or rings of sensors"
        raise NotApplicable(whole if force == "force_n" else "the force needs two or more sensors, or force channels")
    return {force: events[f"peak_{force}"], moment: events[f"peak_{moment}"]}


def _further(method: str, columns: Mapping[str, str], events: pd.DataFrame) -> dict[str, ArrayLike]:
    results = METHODS[method].results
    return {name: events[own] for name, own in columns.items() if name in results and _is_measured(events, own)}


def _wall_loads(method: str, setting: Setting, events: pd.DataFrame) -> dict[str, ArrayLike]:
    columns = {name: own for name, own in _ON_A_WALL.items() if setting.base_width_m or "uplift" not in name}
    return _loads(events, "force_n_per_m", "moment_nm_per_m") | _further(method, columns, events)


def _waves(events: pd.DataFrame) -> dict[str, Any]:
    return {"height_m": events["wave_height_m"], "period_s": events["wave_period_s"]}


def _wave_on_wall(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    measured, top_m = _wall_loads(method, setting, events), setting.top_m
    if top_m is not None and top_m < 0 and "structure_height_m" not in METHODS[method].parameters:
        raise NotApplicable(_SUBMERGED)
    height_m = None if top_m is None else setting.foot_depth_m + top_m
    inputs = {**_waves(events), "depth_m": setting.foot_depth_m, "structure_height_m": height_m}
    about = "Non-impact events, each against its own wave"
    return Plan(_chosen(setting, events, False), OTHER_WAVES, about, inputs, measured)


def goda_inputs(setting: Setting) -> dict[str, Any]:
    """All but the wave."""
    if setting.top_m is not None and setting.top_m < 0:
        raise NotApplicable(_SUBMERGED)
    return {
        **setting.structure.model_dump(include={"berm_depth_m", "berm_width_m", "base_depth_m", "bed_slope"}),
        "freeboard_m": setting.top_m,
    }


def _design_waves(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    # Only on a mound does Takahashi's coefficient stand for impacts.
    measured, on_berm = _wall_loads(method, setting, events), setting.structure.berm_depth_m is not None
    about = f"{'All' if on_berm else 'Non-impact'} events, each with its own wave as the design wave"
    chosen = _chosen(setting, events, None if on_berm else False)
    inputs = _waves(events) | goda_inputs(setting)
    if setting.structure.bed_slope:
        # It only sets the depth before the wall. No wave is the design wave of a sea that is higher than itself.
        inputs["significant_height_m"] = np.fmin(events["wave_height_m"], setting.significant_height_m or np.nan)
    return Plan(chosen, ALL_WAVES if on_berm else OTHER_WAVES, about, inputs, measured)


def _breaker_heights(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    place = {"depth_m": setting.breaker_depth_m} if setting.breaker_depth_m else setting.structure.berm
    about, measured = (
        "The incident height of the waves that gave impacts",
        {"breaker_height_m": events["wave_height_m"]},
    )
    return Plan(_chosen(setting, events, True), IMPACTS, about, _waves(events) | place, measured)


def _impacts(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    chosen, own = _chosen(setting, events, True), setting.coefficients
    inputs = {
        **_waves(events),
        "breaker_height_m": events["breaker_height_m"],
        "depth_m": events["breaker_depth_m"],
        "foot_depth_m": setting.foot_depth_m,
        "rise_time_s": events["chosen_rise_time_s"],
        "breaker_type": setting.breaker_type,
    }
    published = f"the published {setting.breaker_type or 'design'} coefficients"
    about, takes = "Impacts", METHODS[method].parameters
    about += ", each with its own rise time" if "rise_time_s" in takes else ", each against its own wave"
    about += f", and {'the given coefficients' if own.k or own.k_rfh else published}" if "k" in takes else ""
    return Plan(chosen, IMPACTS, about, inputs, _loads(events, "force_n_per_m", "moment_nm_per_m"))


def striking_water(setting: Setting, events: pd.DataFrame) -> dict[str, Any]:
    """For the pressure impulse: Klammer's breaker, whose face of height H_b reaches η* and moves as eq. 6 says."""
    breaker_m = events["breaker_height_m"].to_numpy()
    height_m = setting.foot_depth_m + RELATIVE_DIAGRAM_TOP * breaker_m
    return {
        "velocity_m_s": np.sqrt(GRAVITY * (events["breaker_depth_m"].to_numpy() + breaker_m)),
        "water_height_m": height_m,
        "impact_fraction": np.minimum(breaker_m / height_m, 1),
        "depth_m": setting.foot_depth_m,
    }


def _impact_impulses(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    chosen = _chosen(setting, events, True)
    if not _is_measured(events, "spike_impulse_ns_per_m"):
        raise NotApplicable("it needs pressure sensors at three or more heights")
    about = "The impulse of each impact's impulsive part, against a face of height H_b that strikes at √(g (d_b + H_b))"
    measured = {"impulse_ns_per_m": events["spike_impulse_ns_per_m"]}
    return Plan(chosen, IMPACTS, about, striking_water(setting, events), measured)


def _wave_on_body(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    measured, about = _loads(events, "force_n", "moment_nm"), "Non-impact events, each against its own wave"
    unslammed = events.reindex(columns=["slamming_force_n"]).isna().all(axis=1).to_numpy()
    if not (chosen := _chosen(setting, events, False) & unslammed).any():
        raise NotApplicable("every wave slams, and the method is for those that do not")
    return Plan(chosen, OTHER_WAVES, about, _waves(events), measured)


def _steady_waves(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    plan, waves = _wave_on_body(method, setting, events), events[["wave_height_m", "wave_period_s"]].to_numpy()
    known = plan.chosen & (waves > 0).all(axis=1)
    if not known.any() or not setting.structure.diameter_m:
        return plan
    chosen, solved, failed = np.zeros(len(events), bool), 0, 0
    for wave in np.unique(waves[known], axis=0)[::-1]:
        if max(solved, failed) == _SOLVED_WAVES:
            break
        try:
            steady_wave(float(wave[0]), float(wave[1]), setting.depth_m, 0.0)
            chosen, solved = chosen | (known & (waves == wave).all(axis=1)), solved + 1
        except NoSteadyWave:
            failed += 1
    if not solved:
        raise NotApplicable("the highest waves cannot exist as steady ones, being too high or too long")
    about = "The highest non-impact waves, each against its own steady wave"
    about += f"; {failed} as high cannot exist as steady ones" if failed else ""
    return Plan(chosen, f"highest {OTHER_WAVES}", about, plan.inputs, plan.measured)


def _slam(method: str, setting: Setting, events: pd.DataFrame) -> Plan:
    crest_m, pressure_pa = events["crest_m"].to_numpy(), events["peak_pressure_pa"].to_numpy()
    unknown, exact = np.full(len(events), np.nan), usable.exact_peak(events)
    impulsive = events["impulsive"].to_numpy(bool) & exact
    # A slam on a pile is often less than the wave's own force, and then no impact by its class.
    if not impulsive.any() and _is_measured(events, "slamming_force_n"):
        impulsive = events["slamming_force_n"].notna().to_numpy()
    slams = impulsive & exact & (not setting.from_swash)
    measured: dict[str, ArrayLike] = {"pressure_pa": pressure_pa if slams.any() else unknown}
    if slams.any():
        chosen, about = slams, "The largest impact, against the slam of its own crest"
    else:
        unit = "n" if setting.whole_body else "n_per_m"
        size = pressure_pa if np.isfinite(pressure_pa).any() else events[f"peak_force_{unit}"].to_numpy()
        chosen = size == known_max(size[usable.kept(events)])
        reason = "SWASH does not resolve impacts" if setting.from_swash else "The record has no impacts that count"
        about = f"{reason}, so the prediction stands alone, for the crest of the wave with the largest load"
    if not np.isfinite(crest_m).any() and setting.nominal_crest_m:
        crest_m = np.full(len(crest_m), setting.nominal_crest_m)
        about += f". No gauge gives the crest, so it is guessed as {setting.nominal_crest_m:.3g} m: add [waves] crest_m"
    if setting.structure.diameter_m:
        whole = slams.any() and setting.whole_body
        measured["force_n"] = unknown
        if whole:
            # The impulsive part is only that of the event's own peak, which a local slam need not be.
            slam_n = events.reindex(columns=["slamming_force_n"])["slamming_force_n"].fillna(events["spike_force_n"])
            measured |= _further(method, _OF_A_SLAM, events.assign(slamming_force_n=slam_n.where(slam_n > 0)))
    inputs = {
        "crest_m": crest_m,
        # The pressure does not depend on the diameter, and without one nothing else is reported.
        "diameter_m": setting.structure.diameter_m or 1.0,
        "period_s": events["wave_period_s"] if setting.structure.diameter_m else None,
    }
    return Plan(chosen, "slams" if slams.any() else "waves", about, inputs, measured, "max")


_PLANS: dict[Compared | None, Callable[[str, Setting, pd.DataFrame], Plan]] = {
    Compared.DESIGN_WAVES: _design_waves,
    Compared.STEADY_WAVES: _steady_waves,
    Compared.BREAKER_HEIGHTS: _breaker_heights,
    Compared.IMPACTS: _impacts,
    Compared.IMPACT_QUANTILE: _impacts,
    Compared.IMPACT_IMPULSES: _impact_impulses,
    Compared.SLAMS: _slam,
}
