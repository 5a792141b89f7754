"""Whether the loads follow their waves, and the time between their two clocks that makes them."""

import numpy as np

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.records.timing.merging import Match, match
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.waves.analysis import WaveAnalysis
from flumeloads.theory.errors import InputError

IN_STEP: Studied[float] = 0.85  # of the best correlation: a sea that is one wave late keeps under 0.8 of it
RELATED: Studied[float] = 0.5  # the correlation from which the waves explain the load
_SETTLES: Studied[float] = 0.1  # by which the best correlation must pass that at any other crest
_LEADS_AND_LAGS: Studied[tuple[float, float]] = (-0.375, 0.25)  # periods: inertia leads by a quarter, run-up lags
_STEPS_IN_A_WAVE: Derived[int] = 32  # a parabola then finds a cosine's crest within 1e-4 of its period


def load_against_waves(loads: Loads | None, waves: WaveAnalysis) -> Match | None:
    """The slow load's correlation with the incident waves at the structure, by the time that is added to the gauges'.

    None where either is unknown.
    """
    if loads is None or waves.incident is None or not waves.period_s > 0:
        return None
    step_s = waves.period_s / _STEPS_IN_A_WAVE
    time_s = np.arange(loads.grid.time_s[0], loads.grid.time_s[-1], step_s)
    load = np.interp(time_s, loads.grid.time_s, np.where(np.isnan(loads.mean), np.nan, loads.quasi_static))
    surface = np.interp(time_s, waves.incident["time_s"], waves.incident["elevation_m"], np.nan, np.nan)
    if min(np.isfinite(load).sum(), np.isfinite(surface).sum()) < _STEPS_IN_A_WAVE:
        return None
    return match(load, surface, step_s, by_overlap=True)


def in_step(found: Match, period_s: float) -> float:
    """The best correlation at the lags that the flow itself can put between a crest and its load."""
    near = (found.lags_s >= _LEADS_AND_LAGS[0] * period_s) & (found.lags_s <= _LEADS_AND_LAGS[1] * period_s)
    return float(found.correlation[near].max())


def gauge_offset_s(loads: Loads | None, waves: WaveAnalysis, site: Site, file: str, log: Log) -> float:
    """What to add to the gauges' time so that the slow load follows the waves. `file` is the name of theirs."""
    found = load_against_waves(loads, waves)
    if found is None or found.best < RELATED or found.best - found.rival < _SETTLES:
        cause = "the gauges do not give the waves at the structure" if found is None else "the load follows no waves"
        cause = "regular waves match it at every period" if found and found.best >= RELATED else cause
        raise InputError(
            f'[record] time_offsets_s = "auto" cannot place {file} in time: no channel is shared with the loads, and '
            f"{cause}. Give the offsets in seconds, or record a trigger in both files."
        )
    assert loads is not None
    # A wall's force peaks with the crest, a caisson's a quarter period before it, and a pile's in between.
    lead = 0.0 if loads.rule.units.per_metre else 1 / 4 if site.structure.kind == "caisson" else 1 / 8
    offset_s = round(found.lag_s + lead * waves.period_s, 4)
    log.warn(
        "time_guessed",
        f"{file} was moved by {offset_s:+.4g} s, which makes the slow load follow the waves (correlation "
        f"{found.best:.2f}). That gives each event its own wave, but the phase between them is assumed, not measured.",
    )
    return offset_s
