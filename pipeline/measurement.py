"""Everything that one record yields by itself, before any theory."""

from dataclasses import dataclass

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.events.analysis import Events
from flumeloads.pipeline.loads.history import Loads, LoadUnits
from flumeloads.pipeline.reading.record import Record
from flumeloads.pipeline.statistics import WeibullFit
from flumeloads.pipeline.waves import WaveAnalysis


@dataclass(frozen=True)
class Measurement:
    """`record`, `signals` and `loads` read from disk, and so serve only while the run lasts."""

    case: Case
    record: Record
    site: Site
    signals: Signals
    loads: Loads | None
    """None where the record has only gauges."""
    units: LoadUnits
    waves: WaveAnalysis
    events: Events
    weibull: WeibullFit | None
