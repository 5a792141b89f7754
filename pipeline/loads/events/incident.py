"""Each event's own wave, and the breaker height and depth that make its load dimensionless."""

from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.schema import Waves
from flumeloads.pipeline.common.arrays import Floats, known_max
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.waves.analysis import WaveAnalysis
from flumeloads.pipeline.waves.gauges import gauge_row
from flumeloads.theory import GRAVITY, breaker_height
from flumeloads.theory.impacts.breaker_height import WALL_REFLECTION


def event_waves(
    events: list[Event], given: Waves, signals: Signals, site: Site, waves: WaveAnalysis | None, log: Log
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """A row for each event, NaN where unknown; and in words where its values come from."""
    peaks_s, source = (
        np.array([event.shape.peak.time_s for event in events]),
        waves.summary["source"] if waves else None,
    )
    height_m, period_s, crest_m = waves.at_events(peaks_s).to_numpy().T if waves else np.full((3, len(events)), np.nan)
    if np.isnan(height_m).all():
        height_m, period_s = (np.full(len(events), value or np.nan) for value in (given.height_m, given.period_s))
        source = "the case's nominal wave" if given.height_m else None
    elif np.isfinite(period_s).any():
        # A wave that rises out of rest has a height but no period of its own.
        period_s = np.where(np.isnan(period_s) & np.isfinite(height_m), np.nanmedian(period_s), period_s)
    crest_source = source if np.isfinite(crest_m).any() else None
    if given.crest_m:
        crest_m, crest_source = np.full(len(events), given.crest_m), "the case's crest_m"
    elif (row := _crest_gauge(given.crest_gauge, signals, site)) is not None:
        crest_m, crest_source = _crests(events, signals, row, site), f"the gauge {signals.channels[row].name}"

    measured = waves.summary["reflection_coefficient"] if waves else None
    reflection = next(value for value in (measured, given.reflection_coefficient, WALL_REFLECTION) if value is not None)
    limit_m, depth_m = _breaking_limit(site, given.breaker_depth_m, period_s, min(reflection, 1.0), log)
    if given.breaker_height_m:
        breaker_m, breaker_source = np.full(len(events), given.breaker_height_m), "the case's breaker_height_m"
    elif site.structure.kind == "pile" or not np.isfinite(height_m + limit_m).any():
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
    columns = {"wave_height_m": height_m, "wave_period_s": period_s, "crest_m": crest_m}
    return pd.DataFrame(columns | {"breaker_height_m": breaker_m, "breaker_depth_m": depth_m}), sources


def warn_of_cap(events: pd.DataFrame, given: Waves, log: Log) -> None:
    """k goes as 1 / H_b², so a cap at the wrong depth inflates it."""
    impacts = events[(events["load_type"] == "impact") & ~events["excluded"] & events["k"].notna()]
    lowered = impacts["breaker_height_m"] / impacts["wave_height_m"]
    if given.breaker_height_m or not len(capped := impacts[lowered < 1]):
        return
    own, limit, depth = capped[["wave_height_m", "breaker_height_m", "breaker_depth_m"]].median()
    advice = "If they break in deeper water, as on a slope, give that depth as [waves] breaker_depth_m."
    log.warn(
        "breaker_height_capped",
        f"Klammer's breaking limit (eq. 12), at a depth of {depth:.3g} m, "
        f"caps H_b of {len(capped)} of {len(impacts)} impacts: typically at "
        f"{limit:.3g} m, for waves of {own:.3g} m. Their median k is {capped['k'].median():.3g} with the cap and "
        f"{(capped['k'] * lowered**2).median():.3g} with their own height, and the relative force goes with it. "
        + ("Check breaker_depth_m, or give [waves] breaker_height_m." if given.breaker_depth_m else advice),
    )


def _breaking_limit(
    site: Site, stated_depth_m: float | None, period_s: Floats, reflection: float, log: Log
) -> tuple[Floats, Floats]:
    """Eq. 12's height, and d_b: the case's, else the depth, or over a berm eq. 13's."""
    known, berm = np.isfinite(period_s), {} if stated_depth_m else site.structure.berm
    limit_m, depth_m = np.full((2, len(period_s)), np.nan)
    if not (own_depth_m := stated_depth_m or site.depth_m):
        return limit_m, depth_m
    if berm.get("berm_depth_m") is None:
        depth_m[:] = own_depth_m
    elif len(period_s) and not known.any():
        log.warn(
            "breaker_height_doubtful",
            "The effective depth over the berm needs the wave period, so k is empty. Add [waves] period_s.",
        )
    if known.any():
        result = breaker_height(period_s[known], own_depth_m, reflection, **berm)
        limit_m[known], depth_m[known] = result.breaker_height_m, result.effective_depth_m
        if reason := next((reason for reason in np.ravel(result.reason) if reason), None):
            log.warn(
                "breaker_height_doubtful",
                f"The breaker height and depth come from Klammer's eq. 12–15 outside their range: {reason}.",
            )
    return limit_m, depth_m


def _crest_gauge(name: str | None, signals: Signals, site: Site) -> int | None:
    """The gauge that the case names; for a pile, else the one beside it."""
    if name:
        return gauge_row(signals, name, "crest_gauge")
    if site.structure.kind != "pile":
        return None
    point = site.swash_point
    for row in signals.rows("elevation"):
        if signals.channels[row].name == point.name if point else signals.channels[row].x_m == site.x_m:
            return row
    return None


def _crests(events: list[Event], signals: Signals, row: int, site: Site) -> Floats:
    """The gauge's highest reading during each event, allowing for the crest's journey to the structure."""
    x_m = signals.channels[row].x_m
    journey_s = site.ahead_m(x_m) / np.sqrt(GRAVITY * site.depth_m) if x_m is not None and site.depth_m else 0.0
    traces = (signals.between([row], e.first_time_s - journey_s, e.last_time_s - journey_s)[1][0] for e in events)
    return np.array([known_max(trace) for trace in traces], float)
