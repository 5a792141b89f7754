"""Values that a formula can take but no flume or coast has, and so are likely in another unit or a power of ten off.

A parameter is judged by its own size, and in Froude's dimensionless form against the case's main length. Its unit gives
that form and a wide range, so a new method needs no entry here. These bounds change no number: a case beyond one is
answered, and called out of range.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.theory import GRAVITY, Result
from flumeloads.theory.glossary import SEA_WATER_DENSITY, split_unit
from flumeloads.theory.validity import Limit

_MAIN_LENGTHS = ("height_m", "breaker_height_m", "hm0_m", "crest_m", "water_height_m", "base_width_m", "depth_m")
"""The first of these that a case has is its main length."""
_HEIGHT_M, _PERIOD_S = (0.001, 40), (0.2, 60)
_OWN_SIZES = {
    **dict.fromkeys(("height_m", "breaker_height_m", "hm0_m", "crest_m", "offshore_height_m"), _HEIGHT_M),
    **dict.fromkeys(("period_s", "tm10_s"), _PERIOD_S),
    "water_height_m": (0.005, 100),
    "base_width_m": (0.01, 100),
    "depth_m": (0.01, 11_000),
    "density_kg_m3": (950, 1300),
    "drag_coefficient": (0.2, 4),
    "inertia_coefficient": (0.3, 4),
    "friction": (0.1, 1.5),
    "safety_factor": (0.5, 5),
    "damping_ratio": (0, 0.5),
    "curling_factor": (0.1, 1),
    "k": (0.03, np.inf),
    "k_rfh": (0.2, np.inf),
    "probability": (0.1, 1),
    "bed_slope": (0, 0.2),
}
_FORMS = {
    "m": ("{}", 1.0, 1, (0.01, 200)),
    "s": ("√({}/g)", GRAVITY**-0.5, 0.5, (0.001, 200)),
    "m/s": ("√(g {})", GRAVITY**0.5, 0.5, (0.001, 10)),
    "N/m": ("(ρ g {}²)", SEA_WATER_DENSITY * GRAVITY, 2, (0.003, 20)),
    "N m/m": ("(ρ g {}³)", SEA_WATER_DENSITY * GRAVITY, 3, (0.001, 20)),
    "kg/m": ("(ρ {}²)", SEA_WATER_DENSITY, 2, (0.1, 1e4)),
}
"""By unit: the divisor as text, its factor, its power of the main length, and the usual range of the ratio."""
_RATIOS = {
    **dict.fromkeys(("period_s", "tm10_s"), (1, 170)),
    "significant_height_m": (0.2, 5),
    "rise_time_s": (0.001, 5),
    "duration_s": (0.002, 20),
    "velocity_m_s": (0.1, 5),
    "celerity_m_s": (0.7, 10),
    **dict.fromkeys(("freeboard_m", "armour_freeboard_m", "base_freeboard_m", "wall_height_m"), (0.005, 50)),
    **dict.fromkeys(("depth_m", "berm_depth_m", "base_depth_m", "foot_depth_m", "structure_height_m"), (0.01, 500)),
    "offshore_depth_m": (0.01, np.inf),
    "time_s": (0, np.inf),
}
"""In place of the unit's range."""
_ARMS = {"moment_nm_per_m": ("force_n_per_m", 0.03, 3), "uplift_moment_nm_per_m": ("uplift_n_per_m", 0.1, 1)}
"""A moment's force, and the range of its arm in main lengths."""
_MISTAKEN_FOR = {"m": "cm or mm", "s": "ms", "m/s": "cm/s", "N/m": "kN/m", "N m/m": "kN m/m", "kg/m": "t/m"}
_MISTAKEN_FOR |= {"kg/m³": "t/m³", "": "per cent"}


def with_slips(result: Result, inputs: Mapping[str, Any]) -> Result:
    """The result, with a further limit for each bound that any of its cases breaks."""
    numbers = {name: np.abs(value) for name, value in inputs.items() if np.asarray(value).dtype.kind in "fi"}
    # A zero says that something is absent, in any unit.
    checks = ((limit, np.where(values > 0, values, np.nan)) for limit, values in _checks(numbers))
    broken = {limit: values for limit, values in checks if limit.broken_by(values).any()}
    return replace(result, checks={**broken, **result.checks}) if broken else result


def _checks(inputs: Mapping[str, Floats]) -> Iterator[tuple[Limit, Floats]]:
    main = next((name for name in _MAIN_LENGTHS if name in inputs), None)
    for name, values in inputs.items():
        unit = split_unit(name)[1]
        form = f"is in {unit}" if unit else "is a plain number"
        why = f"probably a slip, so check the decimal point, and that {name} {form}, not {_MISTAKEN_FOR.get(unit)}"
        if name in _OWN_SIZES:
            yield Limit(name, why, *_OWN_SIZES[name]), values
        if main and name != main and unit in _FORMS:
            divisor, factor, power, usual = _FORMS[unit]
            ratio = values / (factor * inputs[main] ** power)
            yield Limit(f"{name}/{divisor.format(main)}", why, *_RATIOS.get(name, usual)), ratio
        if main and name in _ARMS and (force := _ARMS[name][0]) in inputs:
            arm = values / np.where(inputs[force] > 0, inputs[force] * inputs[main], np.nan)
            yield Limit(f"{name}/({force} {main})", why, *_ARMS[name][1:]), arm
