"""Force from pressures, and events from a force."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import ValidationError

from flumeloads.pipeline.api.arguments import by_position, case_for_frame, numbers
from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.case.mistakes import explain
from flumeloads.pipeline.case.schema import Analysis, Water, Waves
from flumeloads.pipeline.case.table import CaseTable
from flumeloads.pipeline.common.arrays import Floats, known_max, spans
from flumeloads.pipeline.common.catalogue import columns_at
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.text import html_summary
from flumeloads.pipeline.loads.events.analysis import analyse_events
from flumeloads.pipeline.loads.history import integrate_loads
from flumeloads.pipeline.loads.rule import line_rule
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.pipeline.records.timing.clock import Clock, StampCensus, exact_clock
from flumeloads.pipeline.signals.condition import FEWEST_SAMPLES, windowed
from flumeloads.pipeline.signals.faces import SURVEY_TOLERANCE
from flumeloads.pipeline.signals.signals import Mark, Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.signals.timeline import Timeline
from flumeloads.theory.errors import InputError


@dataclass(frozen=True, repr=False, eq=False)
class WallLoad:
    """A value for each sample. The moment is about the foot."""

    force_n_per_m: Floats
    moment_nm_per_m: Floats

    def __repr__(self) -> str:
        largest = f"{known_max(self.force_n_per_m):.4g} N/m and {known_max(self.moment_nm_per_m):.4g} N m/m"
        return f"<WallLoad of {len(self.force_n_per_m):,} samples, up to {largest}>"

    def _repr_html_(self) -> str:
        rows = [(name, f"{-known_max(-v):.4g} to {known_max(v):.4g}") for name, v in vars(self).items()]
        return html_summary(f"WallLoad of {len(self.force_n_per_m):,} samples", rows)


def integrate_force(pressure_pa: ArrayLike, z_m: ArrayLike, *, foot_m: float) -> WallLoad:
    """Force and moment per metre of wall, from a vertical line of pressure sensors.

    The pressure is straight between the sensors. The lowest one's is held down to the foot, and nothing is added above
    the highest. A sample that lacks a sensor (NaN) takes the others, and is NaN with fewer than two.

    Parameters
    ----------
    pressure_pa
        Samples by sensors: the excess over still water, in Pa.
    z_m
        Each sensor's height above still water, in metres, in any order.
    foot_m
        The height of the wall's foot on the same axis: −0.6 for a wall in 0.6 m of water.

    Returns
    -------
    WallLoad
        With the arrays `force_n_per_m` and `moment_nm_per_m`, the moment about the foot.

    References
    ----------
    The trapezoid rule; docs/measuring.md, "Force and moment".

    Examples
    --------
    1 kPa over 0.5 m gives 500 N/m, at half that height:

    >>> integrate_force([[1000, 1000]], [-0.3, 0.0], foot_m=-0.5)
    <WallLoad of 1 samples, up to 500 N/m and 125 N m/m>
    """
    pressure, heights = by_position("pressure_pa", pressure_pa, "z_m", z_m)
    if not -np.inf < foot_m <= heights.min() + SURVEY_TOLERANCE * abs(foot_m):
        raise InputError(
            f"foot_m = {foot_m:g} must lie at or under the lowest sensor, at z_m = {heights.min():g}. "
            "It is a height above still water, so in water it is minus the depth."
        )
    return WallLoad(*line_rule(list(range(len(heights))), heights, min(foot_m, heights.min())).apply(pressure))


def find_events(
    time_s: ArrayLike,
    force_n_per_m: ArrayLike,
    *,
    depth_m: float | None = None,
    period_s: float | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Find each wave's load in a force, and measure its peak, rise times and impulses.

    Parameters
    ----------
    time_s
        The time of each sample, in seconds. The steps may be uneven.
    force_n_per_m
        The excess over still water, in N/m; NaN where missing. It is taken as it is: `condition` cleans a record.
    depth_m
        Still water at the structure, in metres. Give 0 for bores on a dry wall; otherwise it may be left out.
    period_s
        The waves' period in seconds, where the force alone may mislead, as one that swings twice in a wave does.
    **settings
        Any key of `[analysis]`, such as `threshold` in N/m, `min_separation_s`, `quasi_static_window_s` or
        ``rise_time="onset"``. By default they follow from the record's own noise and time scale.

    Returns
    -------
    DataFrame
        A row for each event, with the columns of `events.csv` that a force alone can give. Its `attrs` hold the
        scales that were used, as `detection`, and the `findings` and `warnings`.

    References
    ----------
    Klammer et al. (1996, eq. 18 and 19). docs/measuring.md says how each column is measured.

    Examples
    --------
    A synthetic sine of 2 s rises from zero to its crest in a quarter of that:

    >>> time_s = np.arange(0, 20, 0.002)
    >>> events = find_events(time_s, -400 * np.sin(np.pi * time_s))
    >>> len(events), round(events["peak_force_n_per_m"].mean()), round(float(events["rise_time_s"].mean()), 2)
    (10, 400, 0.5)
    """
    time_s, force = numbers("time_s", time_s, 1), numbers("force_n_per_m", force_n_per_m, 1)
    if len(time_s) != len(force):
        raise InputError(f"time_s has {len(time_s)} values, but force_n_per_m has {len(force)}.")
    try:
        given = _Settings.model_validate(
            plain({"water": {"depth_m": depth_m}, "waves": {"period_s": period_s}, "analysis": settings})
        )
    except ValidationError as error:
        raise InputError("find_events: " + " ".join(explain(error, _Settings))) from None
    site, analysis, log = Site(depth_m), given.analysis, Log()
    signals = windowed(_as_signals(time_s, force, log), analysis.start_s, analysis.end_s, log)
    loads = integrate_loads(signals, site, analysis.quasi_static_window_s, None, period_s, log)
    events = analyse_events(loads, signals, site, None, analysis, given.waves, Corrections(), log)
    table = events.table.drop(
        columns=[name for name, d in columns_at("run/events.csv").items() if not d.from_force], errors="ignore"
    )
    table.attrs = plain({"detection": events.detection, **log.to_dict()})
    return table


class _Settings(CaseTable):
    water: Water
    waves: Waves
    analysis: Analysis


def _as_signals(time_s: Floats, force: Floats, log: Log) -> Signals:
    """Even times are taken as they are. Any others are sorted, and searched for gaps, as those of a record are."""
    (census := StampCensus()).add({TIME: time_s})
    clock = exact_clock(census) if census.is_exactly_even else None
    if clock is None:
        from flumeloads.pipeline.records.ingest import ingest_frame

        tables = {"record": {"missing_values": []}, "channels": {"force": {"kind": "force", "unit": "N/m"}}}
        record = ingest_frame(
            pd.DataFrame({TIME: time_s, "force": force}), case_for_frame(tables, Path("find_events")), log
        )
        time_s, force = np.hstack([(block[TIME], block["force"]) for block in record.blocks(["force"])])
        clock = Clock(len(time_s), record.start_s, record.end_s, record.step_s, record.even, record.gaps_s)
    if len(time_s) < FEWEST_SAMPLES:
        raise InputError(f"{len(time_s)} sample(s) are too few to analyse. Give a longer record.")
    workspace = Workspace()
    times, values = workspace.spool(1, len(force), np.float64), workspace.spool(1, len(force))
    times.write([0], 0, [time_s])
    values.write([0], 0, [force])
    gaps_s = [*clock.gaps_s, *spans(time_s, np.isnan(force)).tolist()]
    timeline, channel = (
        Timeline(times, clock.step_s, clock.even, clock.gaps_s, workspace),
        Channel(name="force", kind="force", unit="N/m"),
    )
    return Signals((channel,), values, timeline, 0, len(force), tuple(Mark("gap", None, *gap) for gap in gaps_s))
