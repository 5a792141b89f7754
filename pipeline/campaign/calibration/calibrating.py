"""The coefficients of one set of tests, and what a reader must know about them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from flumeloads.pipeline.campaign.calibration import fits
from flumeloads.pipeline.campaign.calibration.evidence import (
    IMPACT_COEFFICIENTS,
    PEAKS,
    PILE_COEFFICIENTS,
    Evidence,
    Members,
    takes_rise_time,
    wall_impacts,
)
from flumeloads.pipeline.campaign.calibration.pile_margins import pile_coefficient
from flumeloads.pipeline.campaign.calibration.resampling import ENOUGH_TESTS
from flumeloads.pipeline.loads.events.flags import FLAGS, has_flag

_DOUBTFUL_FLAGS = ("few_samples_on_rise", "top_sensor_wet")
_IN_PLACE_OF_TESTS = {
    "runs": "come from one test, so runs of its consecutive events were resampled in place of whole tests. "
    "Their intervals say nothing of how tests differ.",
    "tests_and_runs": f"come from fewer than {ENOUGH_TESTS} tests, so runs of consecutive events were resampled "
    "within each resampled test. The intervals of all but a pile's coefficients may be too narrow.",
}


def calibrate(evidence: Evidence, members: Members) -> dict[str, Any]:
    rise_time = _commonest_rise_time(evidence, members)
    alike = members & evidence.defining(rise_time) if rise_time else members
    factors: dict[str, dict[str, Any]] = defaultdict(dict)
    for method, quantity in evidence.predictions:
        if factor := fits.model_factor(
            *evidence.ratios((method, quantity), alike if takes_rise_time(method) else members)
        ):
            factors[method][quantity] = factor | {"events": evidence.events_of((method, quantity), members)}
    coefficients = {
        "tests": [test.name for test, member in zip(evidence.tests, members, strict=True) if member],
        "rise_time": rise_time,
        **{name: fits.median(evidence.known(alike, name), name) for name in IMPACT_COEFFICIENTS},
        "force_law": fits.force_law(evidence.known(alike, "relative_force", "relative_rise_time")),
        "duration_law": fits.duration_law(evidence.known(alike, "triangle_rise_time_s", "triangle_duration_s")),
        "weibull": _weibull(evidence, members),
        **{
            name: pile_coefficient(evidence.events.loc[evidence.known(members, name).index], name)
            for name in PILE_COEFFICIENTS
        },
        "kinematics": sorted(
            {
                evidence.tests[n].summary["case"]["experiments"]["kinematics"]
                for n in evidence.known(members, "drag_coefficient")["test"]
            }
        ),
        "model_factors": dict(factors),
    }
    warnings = [*_about_tests(evidence, members, rise_time), *_about_fits(coefficients)]
    return coefficients | {"warnings": warnings}


def _commonest_rise_time(evidence: Evidence, members: Members) -> str | None:
    """Among the tests with impacts. A tie goes to the default definition."""
    counts = Counter(evidence.tests[test].rise_time for test in set(evidence.known(members, "k_rfh")["test"]))
    return max(counts, key=lambda name: (counts[name], name == "zero_crossing", name), default=None)


def _weibull(evidence: Evidence, members: Members) -> dict[str, Any] | None:
    """Of the impacts' relative force; failing that, of a peak that all the tests measure on one kind of structure.

    Impacts are never pooled with other loads: enough of them are fitted alone, and fewer leave no fit.
    """
    if fit := fits.pooled_weibull(evidence.known(members, "relative_force"), "relative_force"):
        return fit
    loaded = np.unique(evidence.known(members)["test"])
    if len({evidence.tests[test].setting.structure.kind for test in loaded}) == 1:
        for variable in PEAKS:
            if len(np.unique((events := evidence.known(members, variable, "impulsive"))["test"])) == len(loaded):
                impacts = events[events["impulsive"] > 0]
                return fits.pooled_weibull(impacts if len(impacts) else events, variable)
    return None


def _about_tests(evidence: Evidence, members: Members, rise_time: str | None) -> Iterator[str]:
    tests = [test for test, member in zip(evidence.tests, members, strict=True) if member]
    if unsound := sum(int(np.sum(~test.exact_peak)) for test in tests):
        yield f"{unsound} event(s) stay out: they are excluded, clipped, in a gap, suspected spikes, or break in SWASH."
    if len(kinds := Counter(test.setting.structure.kind for test in tests)) > 1:
        listed = ", ".join(f"{kind} ({count})" for kind, count in sorted(kinds.items()))
        yield f"The tests are of different structures: {listed}. Each coefficient comes from those that it describes."
    if 0 < (from_swash := sum(test.setting.from_swash for test in tests)) < len(tests):
        yield f"{from_swash} of the {len(tests)} tests are SWASH runs; the model factors pool them with the others."
    if apart := [test.name for test in tests if rise_time not in (None, test.rise_time) and wall_impacts(test).any()]:
        yield (
            f"The tests define the rise time in different ways. k, k_rFh and the laws are for {rise_time}, without "
            f"{', '.join(apart)}. The groups by rise_time give each definition's."
        )
    for flag in _DOUBTFUL_FLAGS:
        if count := sum(int(np.sum(wall_impacts(t) & t.exact_peak & has_flag(t.events, flag))) for t in tests):
            yield f"{count} of the pooled impacts {FLAGS[flag]} (flag {flag})."


def _about_fits(coefficients: dict[str, Any]) -> Iterator[str]:
    fitted = {name: fit for name, fit in coefficients.items() if isinstance(fit, dict) and "resampled" in fit}
    factors = {method: next(iter(each.values())) for method, each in coefficients["model_factors"].items()}
    if not fitted and not factors:
        yield "Nothing could be calibrated: no test has sound load events that a method applies to."
    for resampled, consequence in _IN_PLACE_OF_TESTS.items():
        names = [name for name, fit in fitted.items() if fit["resampled"] == resampled]
        if methods := [method for method, factor in factors.items() if factor["resampled"] == resampled]:
            names.append(f"the model factors of {', '.join(methods)}")
        if names:
            yield f"The values for {', '.join(names)} {consequence}"
    if outside := [method for method, factor in factors.items() if not factor["in_range"]]:
        yield f"No event lies in the range of {', '.join(outside)}: those model factors come from events outside it."
    if len(coefficients["kinematics"]) > 1:
        yield "C_D and C_M pool fits with linear and with stream-function kinematics. Give all tests the same."
    if "k_rfh" in fitted and "k" not in fitted:
        yield "k is unknown, as no test gives H_b. Add gauges, or [waves] breaker_height_m."
    if "k" in fitted and "force_law" not in fitted:
        yield f"No force law was fitted: it needs {fits.FEWEST_FOR_A_LAW} impacts with different rise times."
    if "duration_law" in fitted and not fitted["duration_law"]["determined"]:
        yield (
            "The durations show no clear bend against rise time, so the two constants of Klammer's eq. 23 are not "
            "determined one by one. Their curve holds only among the measured rise times."
        )
    if weibull := fitted.get("weibull"):
        if weibull["variable"] != "relative_force":
            yield (
                f"The Weibull is fitted to {weibull['variable']}, for want of impacts with a known H_b. "
                "It describes this mix of tests, and no prediction uses it."
            )
        yield from (f"Weibull: {warning}" for warning in weibull["warnings"])
