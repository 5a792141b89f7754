"""Wave loads on walls, piles and caissons: formulas on scalars or arrays, in SI units.

Each method of `flumeloads predict` is one function, whose parameters are the command's options. None needs a record.
Gravity is g = 9.81 m/s², z points up from still water, and a pressure is the excess over that of still water. H is the
incident wave height, T the period, σ = 2π/T, d the depth, L the linear wavelength and k = 2π/L, unless a method says
otherwise.

Scalars give floats, and arrays broadcast. A result that needs an optional input is NaN without it. Outside its range of
validity a method still answers, and `in_range` and `reason` tell of it. A limit that is called a *guard* is this
project's own, set where the source states none.

>>> result = linear_wall(height_m=[1.2, 3.0], period_s=8, depth_m=5)
>>> result.force_n_per_m.round()
array([ 54152., 135379.])
>>> result.in_range
array([ True, False])
>>> result.reason[1]
'H/H_b = 1.04 is above 1: the wave breaks at the wall, so the load is an impact (see klammer)'
"""

from inspect import isfunction

from flumeloads.theory.crown_walls.van_gent import VanGent, van_gent
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.docstrings import complete_docstring
from flumeloads.theory.errors import InputError
from flumeloads.theory.foundations.sliding import Sliding, sliding
from flumeloads.theory.foundations.stability import Stability, stability
from flumeloads.theory.glossary import GLOSSARY
from flumeloads.theory.impacts.breaker_height import BreakerHeight, breaker_height, effective_depth
from flumeloads.theory.impacts.breaker_types import BREAKER_COEFFICIENTS, DESIGN_COEFFICIENTS, normalise_breaker_type
from flumeloads.theory.impacts.klammer import Klammer, breaker_momentum, impacting_length, klammer, triangle_duration
from flumeloads.theory.impacts.klammer_design import klammer_design
from flumeloads.theory.impacts.pressure_impulse import PressureImpulse, pressure_impulse
from flumeloads.theory.linear_waves import GRAVITY, wave_number, wavelength
from flumeloads.theory.methods import METHODS, Method
from flumeloads.theory.oscillator import dynamic_load_factor, triangle_load_factor
from flumeloads.theory.piles.campbell_weynberg import CampbellWeynberg, campbell_weynberg
from flumeloads.theory.piles.diffraction import Diffraction, maccamy_fuchs, square_caisson
from flumeloads.theory.piles.morison import Morison, morison, morison_line_force
from flumeloads.theory.piles.stream_morison import StreamMorison, stream_morison
from flumeloads.theory.piles.wienke import Wienke, goda_1966_coefficient, wienke, wienke_coefficient
from flumeloads.theory.result import Result
from flumeloads.theory.scaling import bagnold_pressure, froude_factor
from flumeloads.theory.validity import Limit
from flumeloads.theory.walls.goda import Goda, goda
from flumeloads.theory.walls.goda_style import GodaStyle, goda_style
from flumeloads.theory.walls.linear_wall import LinearWall, linear_wall
from flumeloads.theory.walls.miche_rundgren import MicheRundgren, miche_rundgren
from flumeloads.theory.walls.sainflou import Sainflou, sainflou
from flumeloads.theory.walls.shtencel import Shtencel, shtencel
from flumeloads.theory.waves.battjes_groenendijk import BattjesGroenendijk, battjes_groenendijk
from flumeloads.theory.weibull import weibull_cdf, weibull_quantile

__all__ = [
    "BREAKER_COEFFICIENTS",
    "DESIGN_COEFFICIENTS",
    "GLOSSARY",
    "GRAVITY",
    "METHODS",
    "BattjesGroenendijk",
    "BreakerHeight",
    "CampbellWeynberg",
    "Diagram",
    "Diffraction",
    "Goda",
    "GodaStyle",
    "InputError",
    "Klammer",
    "Limit",
    "LinearWall",
    "Method",
    "MicheRundgren",
    "Morison",
    "PressureImpulse",
    "Result",
    "Sainflou",
    "Shtencel",
    "Sliding",
    "Stability",
    "StreamMorison",
    "VanGent",
    "Wienke",
    "bagnold_pressure",
    "battjes_groenendijk",
    "breaker_height",
    "breaker_momentum",
    "campbell_weynberg",
    "dynamic_load_factor",
    "effective_depth",
    "froude_factor",
    "goda",
    "goda_1966_coefficient",
    "goda_style",
    "impacting_length",
    "klammer",
    "klammer_design",
    "linear_wall",
    "maccamy_fuchs",
    "miche_rundgren",
    "morison",
    "morison_line_force",
    "normalise_breaker_type",
    "pressure_impulse",
    "sainflou",
    "shtencel",
    "sliding",
    "square_caisson",
    "stability",
    "stream_morison",
    "triangle_duration",
    "triangle_load_factor",
    "van_gent",
    "wave_number",
    "wavelength",
    "weibull_cdf",
    "weibull_quantile",
    "wienke",
    "wienke_coefficient",
]

for _public in map(globals().get, __all__):
    if isfunction(_public):
        complete_docstring(_public)
