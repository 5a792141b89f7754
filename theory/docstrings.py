"""Each public function's parameters, units and sources, put into its docstring from the one glossary."""

from collections.abc import Callable
from inspect import cleandoc, signature
from typing import Any

from flumeloads.theory.glossary import GLOSSARY, split_unit
from flumeloads.theory.methods import METHODS
from flumeloads.theory.references import REFERENCES, SOURCES

NO_SOURCE = "No publication is followed."
_OTHER_PARAMETERS = {
    "force": "The load at each time, in any unit",
    "name": "The name, as text",
    "p": "Probability of not being exceeded",
    "tau": "Time from first contact, as τ = V t / R",
    "x": "A peak, in the unit of the fit",
}
_OWN_MEANINGS = {
    ("dynamic_load_factor", "time_s"): "Time of each sample",
    ("triangle_duration", "rise_time_s"): "Rise time t_r of the triangle",
    ("triangle_load_factor", "rise_time_s"): "Rise time t_r of the triangle",
    ("breaker_momentum", "depth_m"): "Depth at breaking d_b",
    ("wave_number", "depth_m"): "Still-water depth d",
    ("wavelength", "depth_m"): "Still-water depth d",
}


def parameter_meaning(function: Callable[..., Any], name: str) -> str:
    if method := METHODS.get(function.__name__.replace("_", "-")):
        return method.meaning(name)
    return _OWN_MEANINGS.get((function.__name__, name)) or _OTHER_PARAMETERS.get(name) or GLOSSARY[name].meaning


def sources_of(function: Callable[..., Any]) -> tuple[str, ...]:
    """The keys of a public function's references, the main one first."""
    method = METHODS.get(function.__name__.replace("_", "-"))
    return method.references if method else SOURCES[function.__name__]


def complete_docstring(function: Callable[..., Any]) -> None:
    """Adds the parameters, the results and the references to a method's docstring."""
    lines = [cleandoc(function.__doc__ or ""), "", "Parameters", "----------"]
    for name in signature(function).parameters:
        unit = split_unit(name)[1]
        lines += [f"{name} : {unit}" if unit else name, f"    {parameter_meaning(function, name)}."]
    citations = [REFERENCES[key].citation for key in sources_of(function)]
    function.__doc__ = "\n".join([*lines, "", "References", "----------", *(citations or [NO_SOURCE])])
