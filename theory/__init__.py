"""Wave loads on walls, piles and caissons: formulas on scalars or arrays, in SI units."""

from flumeloads.theory.diagram import Diagram
from flumeloads.theory.errors import InputError
from flumeloads.theory.glossary import GLOSSARY
from flumeloads.theory.impacts.breaker_height import BreakerHeight, breaker_height, effective_depth
from flumeloads.theory.impacts.breaker_types import BREAKER_COEFFICIENTS, DESIGN_COEFFICIENTS, normalise_breaker_type
from flumeloads.theory.impacts.klammer import Klammer, breaker_momentum, impacting_length, klammer, triangle_duration
from flumeloads.theory.impacts.klammer_design import klammer_design
from flumeloads.theory.linear_waves import GRAVITY, wave_number, wavelength
from flumeloads.theory.methods import METHODS, Method
from flumeloads.theory.oscillator import dynamic_load_factor, triangle_load_factor
from flumeloads.theory.piles.diffraction import Diffraction, maccamy_fuchs, square_caisson
from flumeloads.theory.piles.morison import Morison, morison, morison_line_force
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
from flumeloads.theory.weibull import weibull_cdf, weibull_quantile

__all__ = ["Diagram","InputError","GLOSSARY","BreakerHeight","breaker_height","effective_depth","BREAKER_COEFFICIENTS","DESIGN_COEFFICIENTS","normalise_breaker_type","Klammer","breaker_momentum","impacting_length","klammer","triangle_duration","klammer_design","GRAVITY","wave_number","wavelength","METHODS","Method","dynamic_load_factor","triangle_load_factor","Diffraction","maccamy_fuchs","square_caisson","Morison","morison","morison_line_force","Wienke","goda_1966_coefficient","wienke","wienke_coefficient","Result","bagnold_pressure","froude_factor","Limit","Goda","goda","GodaStyle","goda_style","LinearWall","linear_wall","MicheRundgren","miche_rundgren","Sainflou","sainflou","Shtencel","shtencel","weibull_cdf","weibull_quantile"]
