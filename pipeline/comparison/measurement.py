"""Everything that one record yields by itself, before any theory."""

from dataclasses import dataclass, field

import pandas as pd

from flumeloads.pipeline.loads.events.analysis import Events
from flumeloads.pipeline.loads.history import Loads
from flumeloads.pipeline.loads.rule import LoadUnits
from flumeloads.pipeline.records.store.record import Record
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.statistics.peaks import PeakStatistics
from flumeloads.pipeline.statistics.result import WeibullFit
from flumeloads.pipeline.waves.analysis import WaveAnalysis


@dataclass(frozen=True)
class Measurement:
    """With a workspace on disk, the samples of `signals` and `loads` serve only while the run lasts."""

    record: Record
    site: Site
    signals: Signals
    loads: Loads | None
    """None where the record has only gauges."""

    waves: WaveAnalysis
    events: Events
    peaks: PeakStatistics
    face_events: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def weibull(self) -> WeibullFit | None:
        return self.peaks.weibull

    @property
    def units(self) -> LoadUnits:
        return self.events.units
