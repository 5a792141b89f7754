"""One record for each method. `predict`, the comparison, campaigns, the reports and the manual follow from them."""

from collections.abc import Callable, Mapping
from enum import Enum, auto
from inspect import Parameter, signature
from types import MappingProxyType
from typing import Any, NamedTuple

from flumeloads.theory import glossary
from flumeloads.theory.crown_walls import van_gent
from flumeloads.theory.foundations import sliding, stability
from flumeloads.theory.impacts import breaker_height, klammer, klammer_design, pressure_impulse
from flumeloads.theory.piles import campbell_weynberg, diffraction, morison, stream_morison, wienke
from flumeloads.theory.references import REFERENCES, Reference
from flumeloads.theory.result import Result
from flumeloads.theory.validity import Limit
from flumeloads.theory.walls import goda, goda_style, linear_wall, miche_rundgren, sainflou, shtencel
from flumeloads.theory.waves import battjes_groenendijk


class Compared(Enum):
    """Which of a test's events, or which statistic of them, a method is compared with."""

    UNBROKEN_WAVES = auto()
    """Each event that is no impact, given its wave's `height_m` and `period_s`."""
    STANDING_WAVES = auto()
    """The same, for a method that assumes a level bed and full reflection."""
    STEADY_WAVES = auto()
    """The highest few of the same, for which the stream function has a steady wave."""
    DESIGN_WAVES = auto()
    """The same, and on a berm the impacts too. Under its name with "-design", also the highest loads of a sea."""
    IMPACTS = auto()
    """Each impact's force and moment, given its wave, `breaker_height_m`, `rise_time_s`, and d_b as `depth_m`."""
    IMPACT_QUANTILE = auto()
    """Nothing measured: it is given the fit of the impacts' relative force, and their highest breaker."""
    IMPACT_IMPULSES = auto()
    """The impulse of each impact's impulsive part, given the speed and the height of the water that strikes."""
    BREAKER_HEIGHTS = auto()
    """The height of each wave that gave an impact."""
    SLAMS = auto()
    """The largest slam on a pile, given its wave's `crest_m`."""


OF_IMPACTS = (Compared.IMPACTS, Compared.SLAMS)
"""The comparisons of an impact's peak."""


class Method(NamedTuple):
    """One method of `flumeloads predict`, as data.

    It has its `name`, `label`, `function` and `purpose`, the `structures` that it suits, what it is `compared` with in
    a run, its `parameters` with their `defaults` and which are `required`, the names of its `results`, its `limits` and
    its `references`.
    """

    function: Callable[..., Result]
    structures: tuple[str, ...]
    """What it loads. A run is compared with the methods for its "wall", "pile" or "caisson"."""
    limits: tuple[Limit, ...]
    purpose: str
    meanings: Mapping[str, str] = MappingProxyType({})
    """Where a parameter means more, or other, than the glossary says."""
    label: str = ""
    """Its name in a report."""
    compared: Compared | None = None
    """None for a method that serves `predict` alone."""
    references: tuple[str, ...] = ()
    """Its sources, as keys of `theory.references.REFERENCES`, the main one first. Empty for a derivation."""
    cited_as: str = "the theory of {0}"
    """In the methods paragraph, with its references in the places."""
    leading: bool = False
    """Whether the comparison's figure draws it event by event."""
    rounded_diagram: bool = False
    """Whether its source rounds the diagram, so that a part of it is first scaled to the method's own force."""
    own_parameters: Mapping[str, glossary.Parameter] = MappingProxyType({})
    own_works: Mapping[str, Reference] = MappingProxyType({})
    """What it adds to the glossary and to the references."""

    @property
    def name(self) -> str:
        return self.function.__name__.replace("_", "-")

    @property
    def parameters(self) -> list[str]:
        return list(signature(self.function).parameters)

    @property
    def defaults(self) -> dict[str, Any]:
        """Each parameter that may be left out, with its default: None where it has no value then."""
        parameters = signature(self.function).parameters.values()
        return {entry.name: entry.default for entry in parameters if entry.default is not Parameter.empty}

    @property
    def required(self) -> list[str]:
        defaults = self.defaults
        return [name for name in self.parameters if name not in defaults]

    @property
    def results(self) -> list[str]:
        result: type[Result] = signature(self.function).return_annotation
        return result.names()

    def meaning(self, parameter: str) -> str:
        return self.meanings.get(parameter, glossary.GLOSSARY[parameter].meaning)


METHODS: dict[str, Method] = {}
"""Each `Method`, by the name that `flumeloads predict` knows it by."""


def register(*methods: Method) -> None:
    """Make methods known, with their own parameters and works."""
    for method in methods:
        METHODS[method.name] = method._replace(label=method.label or method.name)
        glossary.GLOSSARY.update(method.own_parameters)
        REFERENCES.update(method.own_works)


_WALL, _PILE, _FOUNDATION = ("wall",), ("pile",), ("foundation",)
_IMPACT = {
    "time_s": "Time from the start of the triangular force, for the diagram and the force at a time",
    "period_s": "Wave period T; needed with a berm",
}
_DESIGN = {
    **_IMPACT,
    "period_s": "Wave period T; needed for eq. 12 and with a berm",
    "height_m": "Incident wave height; it is H_b where it is lower than eq. 12's",
    "breaker_height_m": "Wave height at breaking H_b, in place of eq. 12's",
}
_SLAM = {
    "time_s": "Time from first contact, for the diagram and the force at a time",
    "period_s": "Wave period T, only to check that the pile is slender",
}
_CYCLE = {"time_s": "Time after the surface rises through still water, for the diagram and the loads at a time"}
_TURNED = {**_CYCLE, "angle_deg": "Angle β by which the caisson is turned: 0 with a side to the waves, 45 a corner"}
_BASE = {
    "base_width_m": "Width B of the base from toe to heel",
    "base_depth_m": "Depth h′ of the base under still water",
}

register(
    Method(
        linear_wall.linear_wall,
        _WALL,
        linear_wall.LIMITS,
        "Low, unbroken waves on a wall, by linear theory.",
        label="Linear theory",
        compared=Compared.STANDING_WAVES,
        references=("wave-loading-2023",),
        cited_as="linear standing-wave theory as given in {0}",
    ),
    Method(
        goda_style.goda_style,
        _WALL,
        goda_style.LIMITS,
        "Linear theory's pressures joined by straight lines, with uplift.",
        {"freeboard_m": "Freeboard wanted above the wave's crest, for the required height"},
        label="Goda-style",
        compared=Compared.STANDING_WAVES,
        references=("wave-loading-2023",),
        cited_as="the straight-line pressure diagram of {0}",
        leading=True,
    ),
    Method(
        goda.goda,
        _WALL,
        goda.LIMITS,
        "The design codes' formula, with Takahashi's impulsive coefficient.",
        {"height_m": "Design wave height H, the highest wave: about 1.8 H_s"},
        label="Goda–Takahashi",
        compared=Compared.DESIGN_WAVES,
        references=("goda-1985", "takahashi-1993", "kds"),
        cited_as="the formula of {0} and {1}",
    ),
    Method(
        sainflou.sainflou,
        _WALL,
        sainflou.LIMITS,
        "Standing waves at crest and trough, by Sainflou.",
        label="Sainflou",
        compared=Compared.STANDING_WAVES,
        references=("sainflou-1928", "shtencel"),
    ),
    Method(
        miche_rundgren.miche_rundgren,
        _WALL,
        miche_rundgren.LIMITS,
        "Standing waves to second order.",
        label="Miche–Rundgren",
        compared=Compared.STANDING_WAVES,
        references=("miche-1944", "rundgren-1958"),
        cited_as="the theory of {0} and {1}",
    ),
    Method(
        shtencel.shtencel,
        _WALL,
        shtencel.LIMITS,
        "Standing waves at any depth, at the worst phase.",
        label="Shtencel",
        compared=Compared.STANDING_WAVES,
        references=("shtencel",),
    ),
    Method(
        breaker_height.breaker_height,
        _WALL,
        breaker_height.LIMITS,
        "The highest wave before a wall or berm.",
        label="Breaker height",
        compared=Compared.BREAKER_HEIGHTS,
        references=("klammer-1996", "oumeraci-1993"),
        cited_as="the breaker height of {0}",
    ),
    Method(
        klammer.klammer,
        _WALL,
        klammer.LIMITS,
        "The impact of a breaking wave, from its rise time.",
        _IMPACT,
        label="Klammer",
        compared=Compared.IMPACTS,
        references=("klammer-1996",),
        cited_as="the impact formula of {0}",
        leading=True,
        rounded_diagram=True,  # Eq. 27 rounds 0.725 to 0.7, so the diagram holds up to 3.6 % more than eq. 21's force.
    ),
    Method(
        klammer_design.klammer_design,
        _WALL,
        klammer.LIMITS,
        "The design impact, from a Weibull fit.",
        _DESIGN,
        label="Klammer's design chain",
        compared=Compared.IMPACT_QUANTILE,
        references=("klammer-1996", "weibull-1951"),
        cited_as="the design load of {0}",
    ),
    Method(
        pressure_impulse.pressure_impulse,
        _WALL,
        pressure_impulse.LIMITS,
        "The pressure impulse of an impact, by Cooker and Peregrine.",
        {"velocity_m_s": "Speed U of the water that strikes", "depth_m": "Still-water depth, for the diagram"},
        label="Cooker–Peregrine",
        compared=Compared.IMPACT_IMPULSES,
        references=("cooker-1995",),
        cited_as="the pressure-impulse theory of {0}",
    ),
    Method(
        morison.morison,
        _PILE,
        morison.LIMITS,
        "Drag and inertia on a slender pile in low waves.",
        _CYCLE,
        label="Morison",
        compared=Compared.UNBROKEN_WAVES,
        references=("morison-1950", "mendes", "spm-1984"),
        cited_as="the equation of {0}",
        leading=True,
    ),
    Method(
        stream_morison.stream_morison,
        _PILE,
        stream_morison.LIMITS,
        "Drag and inertia in steep waves, by the stream function.",
        {"time_s": "Time for the diagram and the loads at a time; the crest passes at a quarter period"},
        label="Morison, stream function",
        compared=Compared.STEADY_WAVES,
        references=("morison-1950", "rienecker-1981"),
        cited_as="Morison's equation on a stream-function wave, after {0} and {1}",
    ),
    Method(
        wienke.wienke,
        _PILE,
        wienke.LIMITS,
        "The slam of a breaking crest on a pile.",
        _SLAM,
        label="Wienke",
        compared=Compared.SLAMS,
        references=("wienke-2005", "mendes", "goda-1966"),
        cited_as="the slamming model of {0}",
        leading=True,
    ),
    Method(
        campbell_weynberg.campbell_weynberg,
        _PILE,
        campbell_weynberg.LIMITS,
        "The same slam, lower and longer, as in DNV's practice.",
        _SLAM,
        label="Campbell–Weynberg",
        compared=Compared.SLAMS,
        references=("campbell-1980", "dnv"),
        cited_as="the slamming coefficient of {0}",
    ),
    Method(
        diffraction.maccamy_fuchs,
        _PILE,
        diffraction.CYLINDER_LIMITS,
        "A large circular cylinder.",
        _CYCLE,
        label="MacCamy–Fuchs",
        compared=Compared.UNBROKEN_WAVES,
        references=("maccamy-1954", "mogridge-1976"),
        cited_as="the diffraction theory of {0}",
    ),
    Method(
        diffraction.square_caisson,
        ("caisson",),
        diffraction.CAISSON_LIMITS,
        "A large square caisson.",
        _TURNED,
        label="Mogridge–Jamieson",
        compared=Compared.UNBROKEN_WAVES,
        references=("mogridge-1976", "maccamy-1954"),
        cited_as="the diffraction theory of {0}",
        leading=True,
    ),
    Method(stability.stability, _FOUNDATION, stability.LIMITS, "A caisson's safeties, or the size it needs.", _BASE),
    Method(sliding.sliding, _FOUNDATION, sliding.LIMITS, "How far an impact slides a caisson.", _BASE),
    Method(
        van_gent.van_gent,
        ("crown wall",),
        van_gent.LIMITS,
        "The force and the uplift that 2 % of the waves exceed.",
        references=tuple(van_gent.WORKS),
        own_parameters=van_gent.PARAMETERS,
        own_works=van_gent.WORKS,
    ),
    Method(
        battjes_groenendijk.battjes_groenendijk,
        ("foreshore",),
        battjes_groenendijk.LIMITS,
        "The heights of the single waves in shallow water.",
        {"depth_m": "Still-water depth d", "bed_slope": "Slope tan α of the foreshore, rise over run"},
        references=tuple(battjes_groenendijk.WORKS),
        own_works=battjes_groenendijk.WORKS,
    ),
)
