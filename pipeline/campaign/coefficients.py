"""The coefficients and laws that a set of tests gives, each with its interval, and what a reader must know of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.campaign.fitting import ENOUGH_TESTS, Jackknife, fit_formula, score
from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Defined, Studied
from flumeloads.pipeline.common.tables import stacked
from flumeloads.pipeline.comparison.analyses.morison_fit import METHOD_ERROR
from flumeloads.pipeline.comparison.analyses.slamming import SLAM_ERRORS
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.events.flags import FLAGS, has_flag
from flumeloads.pipeline.statistics.result import is_narrow
from flumeloads.pipeline.statistics.weibull import estimate_weibull, fit_weibull
from flumeloads.theory import InputError, weibull_quantile

PROBABILITIES = (0.01, 0.05, 0.1, 0.5, 0.9, 0.95, 0.99, 0.996)
ENVELOPE_SHARE: Defined[float] = 0.98  # of the impacts, that lie under a force law's envelope
FEWEST_FOR_A_LAW: Studied[int] = 8  # impacts
_LEAST_SPREAD: Studied[float] = 0.05  # the standard deviation of ln t_r, under which rise times give no law
OF_IMPACTS = ("k", "k_rfh", "k_dfh", "impulse_ratio")
_FROM_A_PEAK = ("slamming_coefficient", "curling_slamming_product")
_FROM_A_HEIGHT = ("curling_factor", "curling_slamming_product")
OF_A_PILE = ("drag_coefficient", "inertia_coefficient", "curling_factor", *_FROM_A_PEAK)
_PEAKS = ("peak_force_n_per_m", "peak_force_n", "peak_pressure_pa")
_OF_LAWS = ("relative_force", "relative_rise_time", "triangle_rise_time_s", "triangle_duration_s")
_POOLED = [*OF_IMPACTS, *_OF_LAWS, *OF_A_PILE, *SLAM_ERRORS, *_PEAKS]


def wall_impacts(run: StoredRun) -> Mask:
    """The events that Klammer's coefficients describe: measured impacts, per metre of a wall that stands in water."""
    setting, events = run.setting, run.events
    suited = (
        setting.structure.kind != "pile" and not (setting.from_swash or setting.undescribed) and setting.depth_m > 0
    )
    measured = events.reindex(columns=["peak_force_n_per_m"]).notna().all(axis=1)
    return np.asarray(suited & (events["load_type"] == "impact") & measured & run.exact_peak)


def pooled_events(runs: Sequence[StoredRun]) -> pd.DataFrame:
    """The events that count, with their `test` and its `rise_time`. Only a wall's impacts have Klammer's columns."""
    tables = [pd.DataFrame(columns=[*_POOLED, "impulsive", "test", "rise_time"], dtype=float)]
    for run in runs:
        table = run.events.reindex(columns=_POOLED)
        table.loc[~wall_impacts(run), [*OF_IMPACTS, *_OF_LAWS]] = np.nan
        impulsive = usable.valid_impacts(run.events, run.from_swash)
        tables.append(table.assign(impulsive=impulsive, test=run.name, rise_time=run.rise_time)[run.exact_peak])
    return stacked(tables)


def commonest_rise_time(events: pd.DataFrame) -> str | None:
    """The definition that most tests with impacts have. A tie goes to the default one."""
    counts = Counter(events.dropna(subset="k_rfh").drop_duplicates("test")["rise_time"])
    return max(counts, key=lambda name: (counts[name], name == "zero_crossing", name), default=None)


def calibration_of(runs: Sequence[StoredRun], events: pd.DataFrame, factors: dict[str, Any]) -> dict[str, Any]:
    """What `calibration.json` holds for these tests, from their `pooled_events` and their model factors."""
    rise_time = commonest_rise_time(events)
    alike, fitted = events[events["rise_time"] == rise_time], set(events.dropna(subset="drag_coefficient")["test"])
    found = {
        "tests": [run.name for run in runs],
        "rise_time": rise_time,
        **{name: median(alike, name) for name in OF_IMPACTS},
        "force_law": force_law(alike),
        "duration_law": duration_law(alike),
        "weibull": _weibull(runs, events),
        **{name: pile_coefficient(events, name) for name in OF_A_PILE},
        "kinematics": sorted({run.summary["case"]["experiments"]["kinematics"] for run in runs if run.name in fitted}),
        "model_factors": factors,
    }
    return found | {"warnings": [*_about_tests(runs, rise_time), *_about_fits(found)]}


def _estimate(ends: Floats) -> dict[str, float]:
    return dict(zip(("value", "low", "high"), ends.tolist(), strict=True))


def median(events: pd.DataFrame, column: str) -> dict[str, Any] | None:
    """A measured coefficient's median, with the quantiles that the sample reaches. None where no event has it.

    A quantile moves in steps, which the jackknife can miss. So its interval also holds Woodruff's, which is that of
    the share of the values under it, read off their distribution.
    """
    events = events.dropna(subset=column)
    if events.empty:
        return None
    values, jackknife = events[column].to_numpy(), Jackknife(events["test"])
    reached = [p for p in PROBABILITIES if min(p, 1 - p) * (len(values) + 1) >= 1]
    best, low, high = jackknife.interval(jackknife.of(lambda kept: np.quantile(values[kept], reached)), min(values) > 0)
    shares = jackknife.interval(jackknife.of(lambda kept: np.mean(values[kept, None] <= best, axis=0)))
    _, under, over = np.quantile(values, np.nan_to_num(np.clip(reached + shares - shares[0], 0, 1)))
    ends = np.transpose([best, np.minimum(low, under), np.maximum(high, over)])
    quantiles = [{"probability": p, **_estimate(each)} for p, each in zip(reached, ends, strict=True)]
    return {**_estimate(ends[reached.index(0.5)]), **jackknife.basis(), "quantiles": quantiles}


def pile_coefficient(events: pd.DataFrame, name: str) -> dict[str, Any] | None:
    """The `median`, with its intervals widened by the errors that all events share, which resampling cannot see.

    Those are 1 % for the method itself; upwards, for C_s and λ C_s, the most that the samples can miss of Wienke's
    peak; and for λ and λ C_s from pressures alone, what the sensors' spacing leaves open. Without them, the intervals
    of λ and C_s can miss the truth in every campaign of `benchmarks/pile_coverage.py`.
    """
    if (fit := median(events, name)) is None:
        return None
    errors = events.dropna(subset=name)[["slam_sampling_error", "slam_spacing_error"]]
    missed, spacing = errors.fillna(0).median()
    either_way = np.hypot(METHOD_ERROR, spacing * (name in _FROM_A_HEIGHT))
    upwards = np.hypot(either_way, missed * (name in _FROM_A_PEAK))
    for estimate in (fit, *fit["quantiles"]):
        value = estimate["value"]
        estimate["low"] = value - np.hypot(value - estimate["low"], either_way * value)
        estimate["high"] = value + np.hypot(estimate["high"] - value, upwards * value)
    return fit


def _against_rise(events: pd.DataFrame, rise: str, other: str) -> tuple[Floats, Floats, Floats] | None:
    """The rise times, the other column and the tests; None where they give no law."""
    known = events[(events[rise] > 0) & (events[other] > 0)]
    if len(known) < FEWEST_FOR_A_LAW or np.log(known[rise]).std() < _LEAST_SPREAD:
        return None
    return known[rise].to_numpy(), known[other].to_numpy(), known["test"].to_numpy()


def force_law(events: pd.DataFrame) -> dict[str, Any] | None:
    """Relative force = coefficient × relative rise time ^ exponent, and its envelopes."""
    if not (known := _against_rise(events, "relative_rise_time", "relative_force")):
        return None
    rise, force, tests = known
    fit = fit_formula(lambda size, exponent: size * rise**exponent, {"size": 1.0, "exponent": -1.0}, force, tests)
    exponent = fit.estimate("exponent")
    sizes = force / rise ** exponent["value"]

    def envelopes(kept: Mask) -> Floats:
        slope = np.linalg.lstsq(np.vander(np.log(rise[kept]), 2), np.log(force[kept]))[0][0]
        return np.quantile(force[kept] / rise[kept] ** [[slope], [-1]], ENVELOPE_SHARE, axis=1, method="inverted_cdf")

    top, inverse = map(_estimate, fit.jackknife.interval(fit.jackknife.of(envelopes), True).T)
    scatter = score(sizes, np.ones(len(sizes)))["scatter"]
    return {
        "best_fit": {"coefficient": fit.estimate("size"), "exponent": exponent, "scatter": scatter},
        "envelope": {
            "coefficient": top,
            "exponent": exponent,
            "share_under": np.mean(sizes <= top["value"] * (1 + 1e-6)),
        },
        "inverse_envelope": {"coefficient": inverse},
        **fit.jackknife.basis(),
    }


def duration_law(events: pd.DataFrame) -> dict[str, Any] | None:
    """Klammer's eq. 23: t_d = t_r + amplitude (1 − exp(−rate t_r))."""
    if not (known := _against_rise(events, "triangle_rise_time_s", "triangle_duration_s")):
        return None
    rise_s, duration_s, tests = known

    def law(amplitude_s: float, rate_per_s: float) -> Floats:
        return np.asarray(rise_s - amplitude_s * np.expm1(-rate_per_s * rise_s))

    start = {"amplitude_s": float(np.median(duration_s)), "rate_per_s": float(1 / np.median(rise_s))}
    fit = fit_formula(law, start, duration_s, tests)
    return {
        **{name: fit.estimate(name) for name in start},
        "determined": bool((fit.coefficients["low"] > 0).all()),
        "residual_s": np.sqrt(np.mean((duration_s - law(*fit.coefficients["value"])) ** 2)),
        **fit.jackknife.basis(),
    }


def _weibull(runs: Sequence[StoredRun], events: pd.DataFrame) -> dict[str, Any] | None:
    """Of the impacts' relative force; failing that, of a peak that all the tests measure on one kind of structure.

    Impacts are never pooled with other loads: enough of them are fitted alone, and fewer leave no fit. Nor do
    regular waves give one, as their peaks only repeat the heights that were chosen.
    """
    if fit := pooled_weibull(events, "relative_force"):
        return fit
    loaded = set(events["test"])
    kinds = {run.setting.structure.kind for run in runs if run.name in loaded}
    if len(kinds) == 1 and not all(run.regular for run in runs if run.name in loaded):
        for variable in _PEAKS:
            if set((known := events.dropna(subset=variable))["test"]) == loaded:
                return pooled_weibull(known[known["impulsive"]] if known["impulsive"].any() else known, variable)
    return None


def pooled_weibull(events: pd.DataFrame, variable: str) -> dict[str, Any] | None:
    """As a single test's `weibull`, but its intervals allow for the tests' differences."""
    events = events[events[variable] > 0]
    try:
        fit = fit_weibull(events[variable], variable, storm_waves=()).to_dict()
    except InputError:
        return None
    jackknife, probabilities = Jackknife(events["test"]), [each["probability"] for each in fit["quantiles"]]

    def law_and_quantiles(kept: Mask) -> list[float]:
        try:
            law = estimate_weibull(events[variable].to_numpy()[kept])
            return [*law, *np.ravel(weibull_quantile(probabilities, *law))]
        except InputError:
            return [np.nan] * (3 + len(probabilities))

    positive = [True, False, True, *[True] * len(probabilities)]
    ends = jackknife.interval(jackknife.of(law_and_quantiles), positive).T
    for name, (_, low, high) in zip(("alpha", "beta", "gamma"), ends[:3], strict=True):
        fit |= {f"{name}_low": low, f"{name}_high": high}
    # A rarer load cannot lie under a commoner one, although the symmetric intervals widen faster than it grows.
    for quantile, own, low in zip(fit["quantiles"], ends[3:], np.maximum.accumulate(ends[3:, 1]).tolist(), strict=True):
        quantile |= _estimate(own) | {"low": low, "for_design": bool(np.isfinite(own).all() and is_narrow(*own[1:]))}
    single_test_only = ("format_version", "wave_count", "expected_maxima")
    return {name: value for name, value in fit.items() if name not in single_test_only} | jackknife.basis()


def _about_tests(runs: Sequence[StoredRun], rise_time: str | None) -> Iterator[str]:
    if serious := [run.name for run in runs if run.serious_findings]:
        yield f"These tests have serious findings, and are pooled all the same: {', '.join(serious)}."
    if left_out := sum(int(np.sum(~run.exact_peak)) for run in runs):
        yield (
            f"{left_out} event(s) stay out: they are rejected, clipped, in a gap, suspected spikes, in the ramps of "
            "regular waves, or break in SWASH."
        )
    if len(kinds := Counter(run.setting.structure.kind for run in runs)) > 1:
        listed = ", ".join(f"{kind} ({count})" for kind, count in sorted(kinds.items()))
        yield f"The tests are of different structures: {listed}. Each coefficient comes from those that it describes."
    if 0 < (from_swash := sum(run.from_swash for run in runs)) < len(runs):
        yield f"{from_swash} of the {len(runs)} tests are SWASH runs; the model factors pool them with the others."
    if apart := [run.name for run in runs if rise_time not in (None, run.rise_time) and wall_impacts(run).any()]:
        yield (
            f"The tests define the rise time in different ways. k, k_rFh and the laws are for {rise_time}, without "
            f"{', '.join(apart)}. The groups by rise_time give each definition's."
        )
    for flag in ("few_samples_on_rise", "top_sensor_wet"):
        if count := sum(int(np.sum(wall_impacts(run) & has_flag(run.events, flag))) for run in runs):
            yield f"{count} of the pooled impacts {FLAGS[flag]} (flag {flag})."


def _about_fits(found: dict[str, Any]) -> Iterator[str]:
    fitted = {name: fit for name, fit in found.items() if isinstance(fit, dict) and "resampled" in fit}
    factors = {method: next(iter(each.values())) for method, each in found["model_factors"].items()}
    if not fitted and not factors:
        yield "Nothing could be calibrated: no test has valid load events that a method applies to."
    if alone := [name for name, fit in (fitted | factors).items() if fit["tests"] == 1]:
        yield (
            f"The values for {', '.join(alone)} come from one test, so runs of its consecutive events were resampled "
            "in place of whole tests. Their intervals say nothing of how tests differ."
        )
    if few := [name for name, fit in (fitted | factors).items() if 1 < fit["tests"] < ENOUGH_TESTS]:
        yield f"The values for {', '.join(few)} come from fewer than {ENOUGH_TESTS} tests, so have rough intervals."
    if outside := [method for method, factor in factors.items() if not factor["in_range"]]:
        yield f"No event lies in the range of {', '.join(outside)}: those model factors come from events outside it."
    if len(found["kinematics"]) > 1:
        yield "C_D and C_M pool fits with linear and with stream-function kinematics. Give all tests the same."
    if "k_rfh" in fitted and "k" not in fitted:
        yield "k is unknown, as no test gives H_b. Add gauges, or [waves] breaker_height_m."
    if "k" in fitted and "force_law" not in fitted:
        yield f"No force law was fitted: it needs {FEWEST_FOR_A_LAW} impacts with different rise times."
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
