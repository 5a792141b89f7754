"""From gauges to waves: statistics, incident and reflected waves, and each load event's own wave."""

from flumeloads.pipeline.waves.analysis import WaveAnalysis, analyse_waves
from flumeloads.pipeline.waves.gauges import Gauge

__all__ = ["Gauge", "WaveAnalysis", "analyse_waves"]
