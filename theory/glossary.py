"""One glossary of parameter names, units and permitted values. Every formula's input passes through `checked`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flumeloads.theory.arrays import Flags, Floats
from flumeloads.theory.errors import InputError, ParameterError

SEA_WATER_DENSITY = 1025.0

# No flume or ocean lies beyond these sizes, and within them no product in a formula can overflow.
SMALLEST, LARGEST = 1e-12, 1e12


class Permitted(NamedTuple):
    low: float
    high: float
    words: str


POSITIVE = Permitted(SMALLEST, LARGEST, "above 0")
NOT_NEGATIVE = Permitted(0, LARGEST, "0 or more")
ANY = Permitted(-LARGEST, LARGEST, "a finite number")
BELOW_ONE = 1 - SMALLEST


class Parameter(NamedTuple):
    meaning: str
    permitted: Permitted | None = POSITIVE
    """None for a parameter that is a name, not a number."""


GLOSSARY = {
    "height_m": Parameter("Incident wave height H, trough to crest"),
    "significant_height_m": Parameter("Significant wave height H_s; needed on a sloping bed"),
    "hm0_m": Parameter("Spectral height Hm0 of the incident waves"),
    "breaker_height_m": Parameter("Wave height at breaking H_b"),
    "crest_m": Parameter("Height of the breaker's crest above still water η_b"),
    "offshore_height_m": Parameter("Wave height offshore, which is shoaled to the depth at breaking"),
    "offshore_depth_m": Parameter("Depth at which that height holds; deep water if left out"),
    "water_height_m": Parameter("Height H of the water that strikes, from the bed to its top"),
    "impact_fraction": Parameter("Share μ of that height that hits", Permitted(SMALLEST, 1, "above 0 and at most 1")),
    "current_m_s": Parameter("Uniform current, positive with the waves; none if left out", ANY),
    "period_s": Parameter("Wave period T"),
    "tm10_s": Parameter("Spectral period T_m−1,0 of the incident waves"),
    "celerity_m_s": Parameter("Celerity of the breaker; √(g (d + η_b)) if left out"),
    "angle_deg": Parameter("Angle β between the waves and the wall's normal", Permitted(-90, 90, "from -90 to 90")),
    "reflection_coefficient": Parameter("Reflected over incident wave height", Permitted(0, 1, "from 0 to 1")),
    "breaker_type": Parameter("well_developed_plunging, plunging or flip_through; design values if left out", None),
    "depth_m": Parameter("Still-water depth d before the structure and its berm"),
    "density_kg_m3": Parameter("Density of the water ρ"),
    "bed_slope": Parameter("Slope of the bed, rise over run", Permitted(0, 1, "from 0 to 1 (0.02 for 1:50)")),
    "berm_depth_m": Parameter("Depth over the berm; no berm if left out"),
    "berm_width_m": Parameter("Width of the berm; needed with a berm", NOT_NEGATIVE),
    "berm_slope": Parameter("m of the berm's slope 1:m; 1 or steeper if left out", NOT_NEGATIVE),
    "base_depth_m": Parameter("Depth of the wall's base; the wall stands on the berm or bed if left out"),
    "foot_depth_m": Parameter("Depth at which the diagram starts; the berm's, or else depth_m, if left out"),
    "base_width_m": Parameter("Width of the base from toe to heel, for the uplift"),
    "structure_height_m": Parameter("Height of the wall above the bed; above every wave if left out"),
    "freeboard_m": Parameter("Height of the wall's top above still water; above every wave if left out", NOT_NEGATIVE),
    "diameter_m": Parameter("Diameter D"),
    "width_m": Parameter("Side b of the caisson"),
    "mass_kg_per_m": Parameter("Mass M of a metre of the caisson, in air and with its fill"),
    "friction": Parameter("Coefficient of friction μ between the base and the mound"),
    "safety_factor": Parameter("Safety wanted against sliding and overturning, for the required mass and width"),
    "force_n_per_m": Parameter("Horizontal force P at its peak"),
    "moment_nm_per_m": Parameter("Moment M_P of the horizontal force about the heel, without uplift"),
    "uplift_n_per_m": Parameter("Uplift force U of the wave, without the buoyancy", NOT_NEGATIVE),
    "uplift_moment_nm_per_m": Parameter("Moment M_U of the uplift about the heel", NOT_NEGATIVE),
    "rise_time_s": Parameter("Rise time of the force t_rFh, from zero to its peak"),
    "duration_s": Parameter("Duration of the force, rise and fall together"),
    "k": Parameter("Share of the breaker's mass that strikes the wall; the breaker type's if left out"),
    "k_rfh": Parameter("Shape factor of the rise, 1 for a straight one; the breaker type's if left out"),
    "alpha": Parameter("Shape α of the modified Weibull of the relative force"),
    "beta": Parameter("Location β of the modified Weibull", ANY),
    "gamma": Parameter("Inverse scale γ of the modified Weibull"),
    "probability": Parameter("Probability of not being exceeded", Permitted(SMALLEST, BELOW_ONE, "between 0 and 1")),
    "natural_period_s": Parameter("Natural period of the structure T_n, for the dynamic load factor"),
    "damping_ratio": Parameter("Damping over critical damping", Permitted(0, BELOW_ONE, "from 0 to below 1")),
    "drag_coefficient": Parameter("Drag coefficient C_D", NOT_NEGATIVE),
    "inertia_coefficient": Parameter("Inertia coefficient C_M", NOT_NEGATIVE),
    "curling_factor": Parameter("Share λ of the crest that strikes", Permitted(SMALLEST, 1, "above 0 and at most 1")),
    "slamming_coefficient": Parameter("Slamming coefficient C_s"),
    "velocity_m_s": Parameter("Horizontal velocity of the water", ANY),
    "acceleration_m_s2": Parameter("Horizontal acceleration of the water", ANY),
    "pressure_impulse_pa_s": Parameter("Integral of a pressure over time", NOT_NEGATIVE),
    "peak_pressure_pa": Parameter("Peak pressure above the atmosphere's", NOT_NEGATIVE),
    "length_ratio": Parameter("Prototype length over model length"),
    "density_ratio": Parameter("Prototype density over model density"),
    "phase_deg": Parameter("Phase σt for the diagram and the loads at a phase: 0 at the crest, 180 at the trough", ANY),
    "time_s": Parameter("Time for the diagram and the loads at a time", ANY),
}
"""Each parameter's meaning and permitted values, by its name. A method adds those that it alone has."""

# A longer ending stands before any ending that it contains.
UNITS = {
    "_nm_per_m": "N m/m",
    "_ns_per_m": "N s/m",
    "_n_per_m": "N/m",
    "_kg_per_m": "kg/m",
    "_kg_m3": "kg/m³",
    "_m_s2": "m/s²",
    "_pa_s": "Pa s",
    "_m_s": "m/s",
    "_deg": "°",
    "_pa": "Pa",
    "_nm": "N m",
    "_ns": "N s",
    "_hz": "Hz",
    "_n": "N",
    "_m": "m",
    "_s": "s",
}


def split_unit(name: str) -> tuple[str, str]:
    """A name's stem and the unit in which it ends: ("force", "N/m") for `force_n_per_m`."""
    for ending, unit in UNITS.items():
        if name.endswith(ending):
            return name.removesuffix(ending), unit
    return name, ""


def checked(**parameters: ArrayLike | None) -> list[Floats]:
    """Copies of required parameters, as float arrays of one shape. Refuses an impossible value by its name."""
    return checked_with(parameters, optional={})


def checked_with(required: dict[str, ArrayLike | None], optional: dict[str, ArrayLike | None]) -> list[Floats]:
    """As `checked`, followed by optional parameters, which are NaN where they are missing."""
    arrays = {name: _numbers(name, value, name in optional) for name, value in (required | optional).items()}
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"The arrays' shapes do not match: {shapes}. Give each one value for every case.") from None


def refuse(name: str, impossible: Flags, problem: str, values: Floats | None = None) -> None:
    """Raise for the first impossible case. `problem` goes on from the name, and may show the value at `{}`."""
    if np.any(impossible):
        index = tuple(int(i) for i in np.unravel_index(np.argmax(impossible), np.shape(impossible)))
        raise ParameterError(name, problem if values is None else problem.format(f"{values[index]:.12g}"), index)


def _numbers(name: str, value: ArrayLike | None, optional: bool) -> Floats:
    try:
        if np.asarray(value).dtype.kind in "bcmM":
            raise TypeError
        # numpy loads `ma` on first use, which plain numbers need not wait for.
        if isinstance(value, np.ndarray) and type(value) is not np.ndarray and np.ma.isMaskedArray(value):
            value = np.ma.filled(np.ma.asarray(value).astype(np.float64), np.nan)
        array = np.array(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ParameterError(name, f"must be a number or an array of numbers, not {value!r:.60}.") from None
    permitted = GLOSSARY[name].permitted or ANY
    if array.size and not (array.min() >= permitted.low and array.max() <= permitted.high):
        if not optional:
            refuse(name, np.isnan(array), "is missing or not a number. Give it a value.")
        absurd = (np.abs(array) > LARGEST) | ((array > 0) & (array < permitted.low))
        refuse(name, absurd, f"is {{}}, beyond any physical size. It must be {permitted.words}, in SI units.", array)
        refuse(name, (array < permitted.low) | (array > permitted.high), f"must be {permitted.words}, not {{}}.", array)
    return array
