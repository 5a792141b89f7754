"""The distribution of peaks: Klammer's modified Weibull, its intervals, and other laws beside it."""

from flumeloads.pipeline.statistics.result import WeibullFit
from flumeloads.pipeline.statistics.weibull import MINIMUM_COUNT, estimate_weibull, fit_weibull

__all__ = ["MINIMUM_COUNT", "WeibullFit", "estimate_weibull", "fit_weibull"]
