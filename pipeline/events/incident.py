"""Each event's own wave, and the breaker height and depth that make its load dimensionless."""

from dataclasses import dataclass

import numpy as np

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.events.measuring import Event
from flumeloads.pipeline.loads.gauges import gauge_row
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.tables import Floats
from flumeloads.pipeline.waves import WaveAnalysis
from flumeloads.theory import GRAVITY, breaker_height
from flumeloads.theory.impacts.breaker_height import WALL_REFLECTION


@dataclass(frozen=True)
class EventWaves:
    """A value for each event, NaN where unknown. `sources` says in words where they come from."""

    height_m: Floats
    period_s: Floats
    crest_m: Floats
    breaker_height_m: Floats
    breaker_depth_m: Floats
    sources: dict[str, str | float | None]


def event_waves(
    events: list[Event], case: Case, signals: Signals, site: Site, waves: WaveAnalysis, log: Log
) -> EventWaves:
    own, given = waves.at_events(np.array([event.shape.peak.time_s for event in events])), case.waves
    height_m, period_s, crest_m = own["wave_height_m"], own["wave_period_s"], own["crest_m"]
    source = waves.summary["source"]
    if np.isnan(height_m).all():
        height_m, period_s = (np.full(len(events), value or np.nan) for value in (given.height_m, given.period_s))
        source = "the case's nominal wave" if given.height_m else None
    elif np.isfinite(period_s).any():
        # A wave that rises out of rest has a height but no period of its own.
        period_s = np.where(np.isnan(period_s) & np.isfinite(height_m), np.nanmedian(period_s), period_s)
    crest_source = source if np.isfinite(crest_m).any() else None
    if given.crest_m:
        crest_m, crest_source = np.full(len(events), given.crest_m), "the case's crest_m"
    elif (row := _crest_gauge(case, signals, site)) is not None:
        crest_m, crest_source = _crests(events, signals, row, site), f"the gauge {signals.channels[row].name}"

    measured = waves.summary["reflection_coefficient"]
    reflection = next(value for value in (measured, given.reflection_coefficient, WALL_REFLECTION) if value is not None)
    limit_m, depth_m = _breaking_limit(case, site, period_s, min(reflection, 1.0), log)
    if given.breaker_height_m:
        breaker_m, breaker_source = np.full(len(events), given.breaker_height_m), "the case's breaker_height_m"
    elif case.structure.kind == "pile" or not np.isfinite(height_m + limit_m).any():
        breaker_m, breaker_source = np.full(len(events), np.nan), None
    else:
        breaker_m = np.minimum(height_m, limit_m)
        breaker_source = (
            f"each event's wave height, capped by Klammer's eq. 12 with a reflection coefficient of {reflection:.2f} "
            f"in {np.sum(height_m > limit_m)} of {len(events)} events"
        )
    sources = {
        "wave_source": source,
        "crest_source": crest_source,
        "breaker_height_source": breaker_source,
        "reflection_coefficient": min(reflection, 1.0),
    }
    return EventWaves(height_m, period_s, crest_m, breaker_m, depth_m, sources)


def _breaking_limit(case: Case, site: Site, period_s: Floats, reflection: float, log: Log) -> tuple[Floats, Floats]:
    """Eq. 12's height, and d_b: the depth, or over a berm eq. 13's."""
    structure, known = case.structure, np.isfinite(period_s)
    limit_m, depth_m = np.full((2, len(period_s)), np.nan)
    if not site.depth_m:
        return limit_m, depth_m
    if structure.berm_depth_m is None:
        depth_m[:] = site.depth_m
    elif len(period_s) and not known.any():
        log.warn("The effective depth over the berm needs the wave period, so k is empty. Add [waves] period_s.")
    if known.any():
        result = breaker_height(period_s[known], site.depth_m, reflection, **structure.berm)
        limit_m[known], depth_m[known] = result.breaker_height_m, result.effective_depth_m
        if reason := next((reason for reason in np.ravel(result.reason) if reason), None):
            log.warn(f"The breaker height and depth come from Klammer's eq. 12–15 outside their range: {reason}.")
    return limit_m, depth_m


def _crest_gauge(case: Case, signals: Signals, site: Site) -> int | None:
    """The gauge that the case names; for a pile, else the one beside it."""
    if case.waves.crest_gauge:
        return gauge_row(signals, case.waves.crest_gauge, "crest_gauge")
    if case.structure.kind != "pile":
        return None
    point = site.swash_point
    for row in signals.rows("elevation"):
        if signals.channels[row].name == point.name if point else signals.channels[row].x_m == site.x_m:
            return row
    return None


def _crests(events: list[Event], signals: Signals, row: int, site: Site) -> Floats:
    """The gauge's highest reading during each event, allowing for the crest's journey to the structure."""
    x_m = signals.channels[row].x_m
    journey_s = (site.x_m - x_m) / np.sqrt(GRAVITY * site.depth_m) if x_m is not None and site.depth_m else 0.0
    traces = (signals.between([row], e.first_time_s - journey_s, e.last_time_s - journey_s)[1][0] for e in events)
    return np.array([np.fmax.reduce(trace, initial=np.nan) for trace in traces], float)
