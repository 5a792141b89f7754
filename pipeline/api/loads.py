"""Force from pressures, and events from a force."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from flumeloads.pipeline.api.arguments import by_position, case_for_frame, numbers
from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.common.arrays import Floats, known_max
from flumeloads.pipeline.common.catalogue.chapters import columns_at
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.common.text import html_summary
from flumeloads.pipeline.loads.events.analysis import analyse_events
from flumeloads.pipeline.loads.history import integrate_loads
from flumeloads.pipeline.loads.rule import line_rule
from flumeloads.pipeline.records.ingest import ingest_frame
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.pipeline.signals.condition import condition, windowed
from flumeloads.pipeline.signals.faces import SURVEY_TOLERANCE
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.waves.analysis import measure_waves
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
    columns = {TIME: numbers("time_s", time_s, 1), "force": numbers("force_n_per_m", force_n_per_m, 1)}
    if len(columns[TIME]) != len(columns["force"]):
        raise InputError(f"time_s has {len(columns[TIME])} values, but force_n_per_m has {len(columns['force'])}.")
    tables = {
        "record": {"missing_values": []},
        "water": {"depth_m": depth_m},
        "waves": {"period_s": period_s},
        "channels": {"force": {"kind": "force", "unit": "N/m"}},
        "conditioning": {"zero": "none", "spikes": False, "hum": False, "faults": False},
        "analysis": settings,
    }
    case, site, log = case_for_frame(plain(tables), Path("find_events")), Site(depth_m), Log()
    signals = condition(ingest_frame(pd.DataFrame(columns), case, log), site, case.conditioning, Workspace(), log)
    signals = windowed(signals, case.analysis.start_s, case.analysis.end_s, log)
    loads = integrate_loads(signals, site, case.analysis.quasi_static_window_s, None, period_s, log)
    waves = measure_waves(signals, site, case.waves, log)
    events = analyse_events(loads, signals, site, waves, case.analysis, case.waves, Corrections(), log)
    table = events.table.drop(
        columns=[name for name, d in columns_at("run/events.csv").items() if not d.from_force], errors="ignore"
    )
    table.attrs = plain({"detection": events.detection, **log.to_dict()})
    return table
