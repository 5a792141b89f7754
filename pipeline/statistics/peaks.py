"""Which peaks the modified Weibull is fitted to: one kind of load, and only loads that are true."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import QUARTILES, Floats, Mask, bridged
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.loads.rule import LoadUnits
from flumeloads.pipeline.statistics.result import DESIGN_PROBABILITY, WeibullFit
from flumeloads.pipeline.statistics.weibull import EXTRAPOLATION, MINIMUM_COUNT, fit_weibull
from flumeloads.theory.errors import InputError

_FEWEST_REGULAR: Studied[int] = 5  # events that can show regular waves
_SAME_PERIOD: Studied[float] = 0.015  # the median share by which the times between regular loads differ from the usual
_SAME_PEAK: Studied[float] = 0.12  # the same for each peak and the one before it
_FULL_HEIGHT: Studied[float] = 0.9  # of the peaks' upper quartile: lower ones at either end belong to the ramps


@dataclass(frozen=True)
class PeakStatistics:
    """At most one of `weibull` and `regular` is given. `used` marks the events that it describes."""

    used: Mask
    weibull: WeibullFit | None = None
    regular: dict[str, Any] | None = None


def fitted_peaks(events: pd.DataFrame, variable: str) -> Floats:
    """The sample of a stored fit. Tables without the column `in_fit` hold a fit of all their kept events or impacts."""
    chosen = ~events["excluded"] & np.isfinite(events[variable])
    if "in_fit" in events:
        chosen = events["in_fit"]
    elif variable == "relative_force":
        chosen &= events["load_type"] == "impact"
    return np.asarray(events[variable][chosen])


def describe_peaks(events: pd.DataFrame, units: LoadUnits, from_swash: bool, log: Log) -> PeakStatistics:
    """The impacts; failing those, the other events, which regular waves leave with only a mean and a scatter."""
    force, valid = f"peak_force_{units.force}", usable.valid(events)
    variable = force if np.isfinite(events[force]).any() else "peak_pressure_pa"
    impacts = usable.valid_impacts(events, from_swash)
    chosen = impacts if impacts.sum() >= MINIMUM_COUNT else valid & ~impacts
    if chosen is impacts and np.isfinite(events["relative_force"][impacts]).sum() >= MINIMUM_COUNT:
        variable = "relative_force"
    used, nothing = chosen & np.isfinite(events[variable].to_numpy()), PeakStatistics(np.zeros(len(events), bool))
    peaks = events[variable].to_numpy()[used]
    if events.empty:
        return nothing
    if not impacts.any() and come_regularly(events[used], variable):
        return _regular(used, peaks, variable, log)
    if len(peaks) < MINIMUM_COUNT:
        kinds = f"{impacts.sum()} impact(s) and {len(peaks)} other" if impacts.any() else len(peaks)
        log.warn(
            "no_fit", f"No Weibull was fitted: {kinds} event(s) are too few, as it needs {MINIMUM_COUNT} of a kind."
        )
        return nothing
    try:
        fit = fit_weibull(peaks, variable, wave_count=int(valid.sum()))
    except InputError as error:
        log.warn("no_fit", f"No Weibull was fitted. {error}")
        return nothing
    _explain_sample(events, used, impacts, variable, from_swash, log)
    largest = events[variable].to_numpy()[~used & usable.kept(events) & (chosen is not impacts)]
    if np.any(largest > peaks.max()):
        fit = fit.not_for_design()
        note = "The Weibull leaves out the largest loads of the record, so its quantiles are no design values."
        log.warn("no_design_value", f"{note} Those loads need a fit of their own, on {MINIMUM_COUNT} or more impacts.")
    elif not fit.at(DESIGN_PROBABILITY).for_design:
        note = f"The {DESIGN_PROBABILITY:g} quantile is no design value: its interval spans over a factor of ten."
        log.warn("no_design_value", f"{note} Test more waves, or pool tests in a campaign.")
    for warning in fit.warnings:
        log.warn("fit_extrapolated" if warning.endswith(EXTRAPOLATION) else "fit_doubtful", warning)
    return PeakStatistics(used, fit)


def come_regularly(events: pd.DataFrame, variable: str) -> bool:
    """By their peaks' times, or by their starts'."""
    peaks = events[variable].to_numpy()
    return any(are_regular(events[at].to_numpy(), peaks) for at in ("peak_time_s", "start_time_s"))


def are_regular(time_s: Floats, peaks: Floats) -> bool:
    """Whether the peaks come at one period and hardly differ from one to the next."""
    if len(peaks) < _FEWEST_REGULAR:
        return False
    periods_s = np.diff(bridged(time_s)) + 1e-12
    on_time = np.median(np.abs(periods_s / np.median(periods_s) - 1)) <= _SAME_PERIOD
    return bool(on_time and np.median(np.abs(np.diff(peaks)) / peaks[1:]) <= _SAME_PEAK)


def between_ramps(peaks: Floats) -> slice:
    """Of regular waves."""
    full = np.flatnonzero(peaks >= _FULL_HEIGHT * np.quantile(peaks, QUARTILES[2]))
    return slice(full[0], full[-1] + 1)


def _regular(used: Mask, peaks: Floats, variable: str, log: Log) -> PeakStatistics:
    steady, rows = peaks[full := between_ramps(peaks)], np.flatnonzero(used)[full]
    figures = {"count": len(steady), "mean": float(steady.mean()), "standard_deviation": float(steady.std(ddof=1))}
    log.warn(
        "regular_peaks",
        f"The waves are regular and give no impacts, so their {len(steady)} peaks between the ramps get a mean and a "
        "scatter, and no Weibull. To fit one all the same, give events.csv to `flumeloads fit`.",
    )
    return PeakStatistics(np.isin(np.arange(len(used)), rows), regular={"variable": variable, **figures})


def _explain_sample(events: pd.DataFrame, used: Mask, impacts: Mask, variable: str, from_swash: bool, log: Log) -> None:
    if variable != "relative_force":
        whose, reason = "the impacts'", "that needs a wall's force and the breaker height"
        if impacts.sum() < MINIMUM_COUNT:
            whose = "the other events'" if impacts.any() else "every event's"
            few = f"that needs {MINIMUM_COUNT} impacts, and the record has {impacts.sum()}"
            reason = "SWASH resolves no impacts" if from_swash else few
        peak = "pressure" if variable == "peak_pressure_pa" else "force"
        log.warn(
            "fit_sample", f"The Weibull is fitted to {whose} peak {peak}, not to the impacts' relative force: {reason}."
        )
    if count := int(np.sum(has_flag(events, *usable.SUSPECT_FLAGS))):
        log.warn("fit_sample", f"{count} event(s) whose peak may be false are left out of the Weibull's sample.")
    for flag in ("clipped", "gap"):
        if count := int(np.sum(has_flag(events, flag) & used)):
            note = f"The Weibull's sample holds {count} event(s) flagged {flag}, whose peaks may be too low."
            log.warn("fit_sample", f"{note} That would bias its upper quantiles.")
