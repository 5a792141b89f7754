"""From a flume or SWASH record to loads, events, a fit and a comparison with theory."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from flumeloads.pipeline.common.version import VERSION

if TYPE_CHECKING:
    from flumeloads.pipeline.api.calibrating import Calibration, calibrate
    from flumeloads.pipeline.api.campaigns import Campaign, load_results, run_campaign
    from flumeloads.pipeline.api.designing import design_load
    from flumeloads.pipeline.api.frames import condition, read_record
    from flumeloads.pipeline.api.loads import find_events, integrate_force
    from flumeloads.pipeline.api.results import Results
    from flumeloads.pipeline.api.running import run
    from flumeloads.pipeline.api.waves import separate_waves
    from flumeloads.pipeline.design.design import Design
    from flumeloads.pipeline.statistics.result import WeibullFit
    from flumeloads.pipeline.statistics.weibull import fit_weibull
    from flumeloads.theory.errors import InputError

__version__ = VERSION
__all__ = [
    "Calibration",
    "Campaign",
    "Design",
    "InputError",
    "Results",
    "WeibullFit",
    "calibrate",
    "condition",
    "design_load",
    "find_events",
    "fit_weibull",
    "integrate_force",
    "load_results",
    "read_record",
    "run",
    "run_campaign",
    "separate_waves",
]

# Each name is loaded when it is first used, so that the command line starts quickly.
_MODULES = {
    "theory.errors": ["InputError"],
    "pipeline.api.calibrating": ["Calibration", "calibrate"],
    "pipeline.api.campaigns": ["Campaign", "load_results", "run_campaign"],
    "pipeline.api.designing": ["design_load"],
    "pipeline.api.frames": ["condition", "read_record"],
    "pipeline.api.loads": ["find_events", "integrate_force"],
    "pipeline.api.results": ["Results"],
    "pipeline.api.running": ["run"],
    "pipeline.api.waves": ["separate_waves"],
    "pipeline.design.design": ["Design"],
    "pipeline.statistics.result": ["WeibullFit"],
    "pipeline.statistics.weibull": ["fit_weibull"],
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"flumeloads.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
