"""C_D and C_M of a laboratory pile, by least squares on its non-breaking waves."""

from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import NORMAL_95, Floats, Mask
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.comparison.analyses.kinematics import MorisonTerms, morison_terms, steady_terms
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, spread
from flumeloads.theory import morison, wavelength
from flumeloads.theory.piles.morison import NEARLY_LINEAR, SLENDER

FIT_COLUMNS = ("drag_coefficient", "inertia_coefficient", "keulegan_carpenter")
METHOD_ERROR: Studied[float] = 0.01  # of a coefficient, shared by all waves: see benchmarks/pile_coverage.py
_SCATTERING: Studied[float] = 0.2  # the D/L from which diffraction takes over
_TELLING_SHARE: Derived[float] = 0.02  # of that variance: a phase error of 8° gives a term of sin² 8° = 2 %


def fit_morison(study: Study) -> Contribution:
    """C_D and C_M of the whole record with their intervals, and of each wave."""
    if study.setting.from_swash or not study.setting.whole_body:
        raise Lacking("It needs the measured force on the whole pile. Add force channels, or rings of sensors.")
    loads, diameter_m = study.loads(), study.diameter_m(wanted=True)
    slenderness = float(diameter_m / wavelength(loads.scale.period_s, study.depth_m(wanted=True)))
    if slenderness > _SCATTERING:
        raise Lacking(
            f"It needs a slender pile, and D/L is {slenderness:.2f}. Regular waves give the mass coefficient."
        )
    linear, columns = study.options.kinematics == "linear", study.blank(*FIT_COLUMNS)
    unbroken = study.whole_history & ~study.sharp & (np.asarray(study.events.get("breaking", "")) != "at_pier")
    terms = morison_terms(study) if linear else steady_terms(study, unbroken)
    theory = "linear theory up to still water" if linear else "the stream function up to the moving surface"
    series = np.array([terms.drag_n, terms.inertia_n, loads.mean])
    products, used = np.zeros((len(unbroken), 3, 3)), np.zeros(len(unbroken), bool)
    for row, event in study.each(unbroken):
        own = slice(event.span.start, event.span.stop)
        if np.isfinite(wave := series[:, own]).all() and np.linalg.matrix_rank(wave[:2]) == 2:
            products[row], used[row] = wave @ wave.T, True
            period_s = np.nan_to_num(study.column("wave_period_s")[row], nan=loads.scale.period_s)
            columns["keulegan_carpenter"][row] = np.ptp(terms.velocity_m_s[own]) / 2 * period_s / diameter_m
    if not used.any():
        raise Lacking("It needs non-breaking waves, at least a period from the record's ends.", wanted=True)
    own_fits, pooled = _solve(products[used]), _solve(products[used].sum(axis=0))
    telling = pooled**2 * products[used][:, (0, 1), (0, 1)] >= _TELLING_SHARE * products[used][:, 2, 2:]
    columns["drag_coefficient"][used], columns["inertia_coefficient"][used] = np.where(telling, own_fits, np.nan).T
    summary = {
        **_pooled(products[used]),
        "keulegan_carpenter": spread(columns["keulegan_carpenter"]),
        "kinematics": f"{theory}, from {terms.source}",
        "in_range": slenderness <= SLENDER.high,
    }
    _warn_of_fit(summary, slenderness, study)
    if linear:
        _warn_of_steep_waves(summary, used, study)
    return Contribution(summary, {"morison_fit": _history(study, terms, used, summary)}, columns)


def _solve(products: Floats) -> Floats:
    """From the sums of products of drag, inertia and force, along the last two axes."""
    return np.asarray((np.linalg.pinv(products[..., :2, :2]) @ products[..., :2, 2:])[..., 0])


def _pooled(products: Floats) -> dict[str, Any]:
    """The interval is the jackknife's over waves: the samples within one wave are far from independent."""
    total, count = products.sum(axis=0), len(products)
    fitted = _solve(total)
    error = NORMAL_95 * np.sqrt((count - 1) * _solve(total - products).var(axis=0)) if count > 2 else np.full(2, np.nan)
    error = np.hypot(error, METHOD_ERROR * fitted)
    summary = {"waves": count, "explained_variance": fitted @ total[:2, 2] / total[2, 2]}
    for place, name in enumerate(("drag", "inertia")):
        summary |= {
            f"{name}_coefficient": fitted[place],
            f"{name}_coefficient_low": fitted[place] - error[place],
            f"{name}_coefficient_high": fitted[place] + error[place],
            f"{name}_share": fitted[place] ** 2 * total[place, place] / total[2, 2],
        }
    return summary


def _warn_of_fit(fit: dict[str, Any], slenderness: float, study: Study) -> None:
    if not fit["in_range"]:
        study.log.warn(
            "out_of_range", f"C_D and C_M are fitted outside Morison's range: {SLENDER.reason(slenderness)}."
        )
    negative = any(fit[f"{n}_coefficient"] < 0 and fit[f"{n}_share"] >= _TELLING_SHARE for n in ("drag", "inertia"))
    if fit["explained_variance"] < (1 - SERIOUS_ERROR) ** 2 or negative:
        study.log.warn(
            "analysis_doubtful",
            f"Morison's equation explains {fit['explained_variance']:.0%} of the force's variance, with C_D = "
            f"{fit['drag_coefficient']:.2f} and C_M = {fit['inertia_coefficient']:.2f}: do not rely on them. Check the "
            "force's sign, the gauge's x_m, and that both share one clock.",
        )
    for name in ("drag", "inertia"):
        if fit[f"{name}_share"] < _TELLING_SHARE:
            study.log.warn(
                "analysis_doubtful",
                f"The {name} term is too small a part of the force to fix its coefficient in these waves.",
            )


def _warn_of_steep_waves(fit: dict[str, Any], used: Mask, study: Study) -> None:
    waves = np.array([study.column(name)[used] for name in ("wave_height_m", "wave_period_s")])
    coefficients: dict[str, Any] = {name: max(fit[name], 0) for name in FIT_COLUMNS[:2]}
    height_m, period_s = waves[:, (waves > 0).all(axis=0)]
    result = morison(height_m, period_s, study.depth_m(), study.diameter_m(), **coefficients)
    if 2 * (steep := int(NEARLY_LINEAR.broken_by(result.checks[NEARLY_LINEAR]).sum())) > used.sum():
        study.log.warn(
            "out_of_range",
            f"C_D and C_M are fitted with linear kinematics, for which {steep} of {used.sum()} waves are too steep. "
            'They then suit `morison` in like waves only. Set [experiments] kinematics = "stream_function".',
        )


def _history(study: Study, terms: MorisonTerms, used: Mask, fit: dict[str, Any]) -> pd.DataFrame:
    """The largest of the fitted waves, with the record's coefficients."""
    loads = study.loads()
    span = max((event for _, event in study.each(used)), key=lambda event: event.shape.peak.value).span
    own = slice(span.start, span.stop)
    drag, inertia = fit["drag_coefficient"] * terms.drag_n[own], fit["inertia_coefficient"] * terms.inertia_n[own]
    parts = {"force_n": loads.mean[own], "drag_force_n": drag, "inertia_force_n": inertia}
    return pd.DataFrame({"time_s": loads.grid.time_s[own], **parts})
