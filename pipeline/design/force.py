"""Each sea's design force with its 95 % interval, and the programme's: the largest, or that of a return period."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil, expm1, floor, log, log1p, nan, sqrt
from numbers import Integral, Real

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, stdtrit

from flumeloads.pipeline.common.arrays import MIDDLE_95, Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Defined, Studied
from flumeloads.pipeline.design.seas import SAME_SEA, Sea
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.statistics.exceedance import Law, pareto_laws, solve, weibull_laws
from flumeloads.pipeline.statistics.result import DESIGN_PROBABILITY, WIDEST_INTERVAL
from flumeloads.pipeline.statistics.weibull import MINIMUM_COUNT
from flumeloads.theory import InputError, breaker_height
from flumeloads.theory.impacts.breaker_height import WALL_REFLECTION

FARTHEST_REACH: Studied[int] = 25  # the design load comes once in at most so many samples: 0.996 from 10 values
_ONE_STORM_H: Studied[float] = 6.0  # a sea that lasts longer in a return period is not the severest of that period
_NEAR_BREAKING: Defined[float] = 0.8  # of Klammer's eq. 12: a higher wave could break
_BOUND: Defined[float] = 0.95  # the confidence of the most impacts that a storm may hold: 3 in n waves after none
MATERIAL: Defined[float] = 0.1  # of a result: what may move it by more is serious
_UNLIKELY: Defined[float] = 0.01  # the chance of the largest measured load, under which the law does not describe it
_LONGEST_STORM: Budget[int] = 10**9  # waves
HOUR_S: Defined[int] = 3600  # seconds


@dataclass(frozen=True)
class Request:
    """At most one of the four says how rare the design force is."""

    probability: float | None = None
    storm_waves: int | None = None
    storm_hours: float | None = None
    return_years: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        chance, waves = self.probability, self.storm_waves
        if self.given > 1:
            raise InputError(
                "A probability, a storm's waves, its hours and a return period each fix the design force. "
                "Give only one of them."
            )
        if chance is not None and not (isinstance(chance, Real) and 0 < chance < 1):
            raise InputError(f"The probability must lie between 0 and 1, such as 0.99; given: {chance!r}.")
        if waves is not None and not (isinstance(waves, Integral) and 1 <= waves <= _LONGEST_STORM):
            raise InputError(f"A storm must hold a whole number of waves, from 1 to 10⁹; given: {waves!r}.")
        for words, time in (("A storm's hours", self.storm_hours), ("A return period's years", self.return_years)):
            if time is not None and not (isinstance(time, Real) and 0 < time <= _LONGEST_STORM):
                raise InputError(f"{words} must be a number above zero, and at most 10⁹; given: {time!r}.")
        if not (isinstance(self.seed, Integral) and self.seed >= 0):
            raise InputError(f"The seed must be a whole number, and not negative; given: {self.seed!r}.")

    @property
    def given(self) -> int:
        return sum(v is not None for v in (self.probability, self.storm_waves, self.storm_hours, self.return_years))


@dataclass(frozen=True)
class Force:
    value: float = nan
    low: float = nan
    high: float = nan
    thresholds: pd.DataFrame | None = field(default=None, compare=False)
    """The Pareto tail's answer for each threshold."""


@dataclass(frozen=True, eq=False)
class SeaDesign:
    """What is asked of one sea, and its answer. Forces are at the size of its reference test."""

    sea: Sea
    request: Request

    @cached_property
    def impacts(self) -> int:
        return int(self.sea.events["impact"].sum())

    @property
    def basis(self) -> str:
        """What a probability is of. It says what is asked, and changes no law."""
        return "regular_waves" if self.sea.regular else "impacts" if self.impacts >= MINIMUM_COUNT else "waves"

    @property
    def share(self) -> float:
        """Of the waves that are of the basis."""
        return self.impacts / self.sea.waves if self.basis == "impacts" else 1.0

    @cached_property
    def chance(self) -> float:
        """That one wave passes the force. NaN where the sea lacks the times that the request needs."""
        request, each_hour = self.request, HOUR_S / self.sea.state["mean_period_s"]
        if request.return_years:
            return float(1 / (each_hour * (self.sea.hours_per_year or nan) * request.return_years))
        if waves := request.storm_waves or (request.storm_hours and request.storm_hours * each_hour):
            return -expm1(-log(2) / waves)
        return (1 - (request.probability or DESIGN_PROBABILITY)) * self.share

    @property
    def storm_waves(self) -> float:
        return storm_of(self.chance)

    @property
    def reach(self) -> float:
        """How many times as long a test would have to be, to meet the force once."""
        return round(1 / (self.chance * self.sea.waves), 9)

    @cached_property
    def laws(self) -> list[Law]:
        return weibull_laws(self.sea.peaks, self.request.seed)

    @cached_property
    def tails(self) -> list[Law]:
        return pareto_laws(self.sea.peaks, self.request.seed)

    @cached_property
    def force(self) -> Force:
        """Also beyond the sample's reach, where it only tells whether the sea might govern."""
        if self.sea.regular and (peaks := self.sea.peaks.force).size:
            margin = stdtrit(peaks.size - 1, MIDDLE_95[1]) * peaks.std(ddof=1) / sqrt(peaks.size)
            return Force(peaks.mean(), peaks.mean() - margin, peaks.mean() + margin)
        if self.sea.reference.has_force and self.chance < len(self.sea.events) / self.sea.waves:
            return _solved([self], self)
        return Force()

    @cached_property
    def refusal(self) -> str | None:
        """Why the sea cannot be designed, with the remedy."""
        sea, request = self.sea, self.request
        if not sea.reference.has_force:
            return (
                "It has no wave with a force to design for. That needs force channels, or pressure sensors with z_m at "
                "two or more heights, and on a pile also the crest. See its findings, and run it again."
            )
        if has_flag(larger_suspects(sea), "swash_breaking").any():
            return (
                "The largest loads are those of waves that break, and SWASH does not resolve their impacts. Use a "
                "flume test or a solver that resolves impacts, or `flumeloads predict goda` and `predict klammer`."
            )
        if request.return_years and (sea.regular or not sea.hours_per_year):
            return "A return period needs loads that vary from wave to wave, and the sea's [waves] hours_per_year."
        if sea.regular:
            return None
        if len(sea.events) < MINIMUM_COUNT:
            needed = ceil(MINIMUM_COUNT * sea.waves / len(sea.events))
            return (
                f"{len(sea.events)} load(s) are too few, as a fit needs {MINIMUM_COUNT}. Test {needed} waves or more."
            )
        if request.return_years:
            return None
        if np.isnan(self.force.value):
            return f"{len(sea.events)} of {sea.waves} waves gave a load, so the force that is asked for is zero."
        return self._beyond_reach() if self.reach > FARTHEST_REACH else None

    def _beyond_reach(self) -> str:
        rarest, needed = FARTHEST_REACH * self.sea.waves, ceil(self.sea.waves * self.reach / FARTHEST_REACH)
        loads = round(rarest * self.share)
        probability = f"{1 - 1 / loads:.15f}"[: len(f"0.{loads}") + 1].rstrip("0")  # cut, as rounding could pass it
        impacts = f", which would give {round(needed * self.share):,} impacts" * (self.basis == "impacts")
        return (
            f"{self.sea.waves:,} waves cannot carry a force that lies over {FARTHEST_REACH} times beyond them. Test at "
            f"least {needed:,} waves{impacts}, in one test or a campaign. These reach no further than the probability "
            f"{probability}, or {floor(storm_of(1 / rarest)):,} waves."
        )

    def passing(self, force: float) -> list[float]:
        """The best estimate of the chance that one wave passes a force, for each of `laws`."""
        return [float(law.best_chance(np.array(force))[0]) for law in self.laws]

    @cached_property
    def could_break(self) -> str | None:
        """Why the storm's highest wave could break. Where its height is unknown, that cannot be ruled out."""
        sea, setting, (depth_m, hm0_m, period_s, _) = self.sea, self.sea.reference.setting, self.sea.state
        if sea.peaks.breaking[sea.peaks.high].any():
            return "some of its highest loads are those of breaking waves"
        if not (hm0_m > 0 and period_s > 0 and depth_m > 0):
            return "its waves or its depth are unknown, so breaking cannot be ruled out"
        if setting.foot_depth_m <= 0:
            return "the structure stands above the water, which only broken waves reach"
        reflection = WALL_REFLECTION if setting.reflection_coefficient is None else setting.reflection_coefficient
        depth_m = sea.reference.ratios[0] * sea.events["breaker_depth_m"].fillna(setting.depth_m).median()
        limit_m = float(breaker_height(period_s, depth_m, min(reflection, 1.0)).breaker_height_m)
        ratio = hm0_m * sqrt(log(np.fmax(self.storm_waves, 1)) / 2) / limit_m
        return f"its highest wave is {ratio:.2f} times the breaking limit" if ratio > _NEAR_BREAKING else None


@dataclass(frozen=True)
class Programme:
    seas: list[SeaDesign]
    governing: SeaDesign
    force: Force
    """At the governing sea's size."""
    risks: dict[SeaDesign, float]
    """Each designed sea's share of the risk, for a return period."""


def design_programme(seas: Sequence[Sea], request: Request, log: Log) -> Programme:
    """Raises `InputError` if no sea can be designed, with the reason of the one that measured the largest load."""
    every = [SeaDesign(sea, request) for sea in seas]
    if not (designed := [each for each in every if each.refusal is None]):
        first = max(every, key=lambda each: each.sea.peaks.force.max(initial=0) * each.sea.to_prototype)
        raise InputError(f"{first.sea.name}: {first.refusal}")
    if request.return_years:
        programme = _of_return_period(every, designed, log)
    else:
        governing = max(designed, key=lambda each: each.force.value * each.sea.to_prototype)
        ends = [
            np.multiply((e.force.low, e.force.high), e.sea.to_prototype / governing.sea.to_prototype) for e in designed
        ]
        low, high = np.max(ends, axis=0)
        programme = Programme(every, governing, replace(governing.force, low=low, high=high), {})
    for each in every:
        _report_sea(each, programme, log)
    for each in designed:
        if not (sea := each.sea).regular and sum(each.passing(sea.peaks.force.max())) * sea.waves < _UNLIKELY:
            log.warn(
                "design_uncertain",
                f"The largest load of the sea {sea.name} lies far above its fitted law. If it is a true load, the "
                "design is too low; if not, [[exclude]] it.",
            )
    if (width := programme.force.high / programme.force.low) > WIDEST_INTERVAL:
        log.warn("design_uncertain", f"The design force's interval spans a factor of {width:.0f}. Test more waves.")
    return programme


def storm_of(chance: float) -> float:
    """The N of (1 − S)^N = ½: the waves of the storm whose median largest load one wave passes with this chance."""
    return -log(2) / log1p(-chance) if 0 < chance < 1 else nan


def larger_suspects(sea: Sea) -> pd.DataFrame:
    """The events that are not rejected, but are left out as suspect although they are larger than any that count."""
    events: pd.DataFrame = pd.concat([sea.resized(test, test.events) for test in sea.tests])
    return events[np.asarray((events[sea.force] > sea.events[sea.force].max()) & ~events["excluded"])]


def _solved(seas: Sequence[SeaDesign], sized: SeaDesign) -> Force:
    """The force at which the seas' chances, each over the one that is asked of it, add up to 1.

    The Weibulls give the value. The interval also covers that of the Pareto tail, as the median over its thresholds.
    """

    def answer(laws: Sequence[tuple[SeaDesign, Law]]) -> list[float]:
        def total(force: Floats) -> Floats:
            at_prototype = force * sized.sea.to_prototype
            return np.asarray(sum(law.chance(at_prototype / e.sea.to_prototype) / e.chance for e, law in laws))

        best, *draws = solve(total, sized.sea.peaks.force.max())
        low, high = np.quantile(draws, MIDDLE_95)
        return [best, min(low, best), max(high, best)]

    value, low, high = answer([(each, law) for each in seas for law in each.laws])
    rows = [
        [own.fitted, own.threshold, *answer([(each, each.tails[place]) for each in seas])]
        for place, own in enumerate(sized.tails)
    ]
    unit = sized.sea.reference.units.force
    table = pd.DataFrame(
        rows, columns=["count", *(f"{n}_{unit}" for n in ("threshold", "force", "force_low", "force_high"))]
    )
    *_, tail_low, tail_high = table.median()
    return Force(value, min(low, tail_low), max(high, tail_high), table.drop_duplicates("count"))


def _of_return_period(every: list[SeaDesign], designed: list[SeaDesign], log: Log) -> Programme:
    """Σ ν_j S_j(F) = 1 / R."""
    if sum(len(each.sea.events) / each.sea.waves / each.chance for each in designed) <= 1:
        raise InputError("The seas give less than one load in that time. Give a longer return period.")
    at_prototype = _solved(designed, designed[0]).value * designed[0].sea.to_prototype
    passing = {each: sum(each.passing(at_prototype / each.sea.to_prototype)) for each in designed}
    risks = {each: chance / each.chance for each, chance in passing.items()}
    governing, severest = (max(designed, key=shares.__getitem__) for shares in (risks, passing))
    years = governing.request.return_years or nan
    if (hours := years * (severest.sea.hours_per_year or nan)) > _ONE_STORM_H:
        log.warn(
            "rarer_seas_untested",
            f"The severest tested sea, {severest.sea.name}, lasts {hours:,.0f} hours in {years:g} years, which is more "
            "than one storm. Rarer seas will come in that time, and would govern.",
        )
    if far := [each for each in designed if each.reach > FARTHEST_REACH and risks[each] > MATERIAL]:
        log.warn(
            "design_uncertain",
            f"In {years:g} years the sea {far[0].sea.name} brings {far[0].reach:,.0f} times as many waves as were "
            f"tested. Beyond {FARTHEST_REACH} times, the force rests on the law's form more than on the loads.",
        )
    return Programme(every, governing, _solved(designed, governing), risks)


def _report_sea(each: SeaDesign, programme: Programme, log: Log) -> None:
    """What is not known of a sea is serious, unless its waves are lower and its interval lies under the design."""
    sea, governing = each.sea, programme.governing
    above = each.force.high * sea.to_prototype >= programme.force.value * governing.sea.to_prototype
    milder = sea.state["hm0_m"] < (1 - SAME_SEA[1]) * governing.sea.state["hm0_m"]
    might_govern = above or not milder or (governing.impacts < MINIMUM_COUNT and each.impacts > 0)
    if each.refusal:
        loaded = sea.reference.summary["record"].get("has_structure", True)
        serious = loaded and (might_govern or bool(each.request.return_years and not sea.hours_per_year))
        verdict = "might govern" if serious else "is unlikely to govern"
        log.warn(
            "sea_not_designed" if serious else "design_assumes",
            f"The sea {sea.name} has no design, and {verdict}. {each.refusal}",
        )
    elif each.basis == "waves":
        waves = np.fmax(each.storm_waves, 1)
        most = gammaincinv(each.impacts + 1, _BOUND) / sea.waves * waves
        struck = f"In the sea {sea.name}, {each.impacts} of {sea.waves:,} waves struck"
        if each.could_break is None:
            log.warn("far_from_breaking", f"{struck}, and the storm's highest is far from breaking.")
        else:
            log.warn(
                "impacts_unseen" if might_govern else "design_doubtful",
                f"{struck}, but the storm's waves could break: {each.could_break}. A storm of {waves:,.0f} "
                f"waves may hold up to {ceil(most):,} impacts, whose force the test hardly shows, and which may be "
                "several times the design force.",
            )
