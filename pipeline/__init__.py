"""From a flume or SWASH record to loads, events, a fit and a comparison with theory."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from flumeloads.pipeline.api import Results, run
    from flumeloads.pipeline.reading.frames import read_record
    from flumeloads.pipeline.statistics import WeibullFit, fit_weibull
    from flumeloads.theory.errors import InputError

__all__ = ["InputError", "Results", "WeibullFit", "fit_weibull", "read_record", "run"]

# Each name is loaded when it is first used, so that the command line starts quickly.
_MODULES = {
    "InputError": "flumeloads.theory.errors",
    "Results": "flumeloads.pipeline.api",
    "WeibullFit": "flumeloads.pipeline.statistics",
    "fit_weibull": "flumeloads.pipeline.statistics",
    "read_record": "flumeloads.pipeline.reading.frames",
    "run": "flumeloads.pipeline.api",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
