"""How the waves, the force and its events were found, and what they were compared with."""

from collections.abc import Iterator

import numpy as np

from flumeloads.pipeline.comparison.pairing import Pairing
from flumeloads.pipeline.comparison.sea_state import method_of
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.output.report.quantities import counted
from flumeloads.pipeline.output.report.run.impacts import RISES
from flumeloads.pipeline.output.report.run.paragraph.wording import Citations, figure, series, size, were
from flumeloads.pipeline.output.report.run.statistics import fitted_noun
from flumeloads.pipeline.output.report.run.view import Run
from flumeloads.theory import METHODS

_FORCES = {
    "pressure_line": "The force per metre was integrated from the pressures by the trapezoidal rule, with the lowest "
    "pressure held down to the foot and no load above the highest; the moment was taken about the foot.",
    "pressure_faces": "The horizontal and vertical forces per metre and their moment were integrated along each face, "
    "with the pressure linear between its sensors.",
    "pressure_rings": "The force was integrated from the pressures around each ring of sensors, and then up the pile "
    "by the trapezoidal rule.",
    "force_channels": "The force was taken from the force channels.",
    "swash_layers": "The force per metre was integrated over the model's moving layers by the trapezoidal rule, less "
    "that of still water.",
    "one_sensor": "No force could be integrated, so the pressure served as the load.",
}
_COEFFICIENTS = {
    "k": "k",
    "k_rfh": "k_rFh",
    "drag_coefficient": "C_D",
    "inertia_coefficient": "C_M",
    "curling_factor": "λ",
    "slamming_coefficient": "C_s",
    "reflection_coefficient": "reflection coefficient",
}


def wave_sentences(run: Run, cite: Citations) -> Iterator[str]:
    waves, stated = run.measurement.waves.summary, run.case.waves
    if waves["reflection_coefficient"] is not None:
        gauges = waves["array_gauges"]
        after = cite("mansard-1980" if len(gauges) == 3 else "zelt-1992")
        yield (
            f"Incident and reflected waves were separated at {len(gauges)} gauges by least squares with equal weights, "
            f"after {after}, which gave a reflection coefficient of {waves['reflection_coefficient']:.2f} at "
            "frequencies up to 1.5 times the mean one."
        )
    if (source := waves["source"]).startswith("the gauge"):
        yield f"The incident waves were estimated from {source}."
    elif source.endswith("carried to the structure"):
        yield "The incident waves were carried to the structure by linear theory."
    if run.summary["events"].get("wave_source") == "the case's nominal wave" and stated.height_m:
        period = f" and a period of {size(stated.period_s, 's')}" if stated.period_s else ""
        yield f"Every wave was given the nominal height of {size(stated.height_m, 'm')}{period}."


def event_sentences(run: Run) -> Iterator[str]:
    found, settings, load = run.summary["events"], run.case.analysis, run.load_name.lower()
    yield _FORCES[run.loads.rule.source]
    if not run.loads.has_force and len(run.loads.rule.rows) > 1:
        yield f"It is the mean of {len(run.loads.rule.rows)} sensors."
    if run.load_name == "Pressure integral":
        yield "On a pile, this pressure integral along one line is not the total force."
    least, apart = size(found["threshold"], run.load_si_unit), size(found["min_separation_s"], "s")
    if run.measurement.site.wet:
        reference = "zero" if settings.threshold else "that median"
        yield (
            f"Waves were delimited by the crossings of the smoothed {load} through its running median, and gave a load "
            f"event where they rose {least} over {reference}."
        )
    else:
        yield f"Load events were the peaks of the smoothed {load} over a threshold of {least}."
    yield f"Peaks less than {apart} apart were declustered into one event."
    if lost := found.get("waves_without_event"):
        yield f"{counted(lost, 'wave')} gave no event."
    if run.events.empty:
        yield "None was found."
        return
    yield (
        f"The quasi-static part is the {load} without its impacts and ringing, for a window of "
        f"{size(found['quasi_static_window_s'], 's')}. An event was classed as pulsating where its peak was at most "
        f"{settings.pulsating_limit:g} times its quasi-static maximum, as an impact where it was over "
        f"{settings.impact_limit:g} times, and as slightly breaking in between. A load that "
        "rose and fell no faster than a wave can was taken as wholly quasi-static, with its peak as its "
        "quasi-static maximum."
    )
    yield f"The rise time was taken {RISES[settings.rise_time]}."
    if settings.rise_time != "half_peak":
        yield "Its start was placed by segmented regression."
    if run.loads.rule.integrates_pressures and len(run.loads.rule.rows) > 2:
        yield "The intervals include the sensors' spacing, estimated by leaving out each sensor in turn."
    yield from _by_hand(run)
    kinds = {"pulsating": "pulsating", "slightly_breaking": "slightly breaking"}
    counts = [f"{found[kind]:,} {words}" for kind, words in kinds.items() if found[kind]]
    counts += [counted(found["impact"], "impact")] * bool(found["impact"])
    yield f"This gave {counted(found['count'], 'event')}" + (f": {series(counts)}." if counts else ".")


def _by_hand(run: Run) -> Iterator[str]:
    """By the events, not by the case's entries, of which several may meet one event."""
    marks = {"included": has_flag(run.events, "included"), "excluded": run.column("excluded")}
    parts = [f"{counted(n, 'event')} {were(n)} {what}" for what in marks if (n := int(np.sum(marks[what])))]
    for field, what in (("start_time_s", "start"), ("peak_time_s", "peak"), ("load_type", "type")):
        if count := sum(getattr(event.span.by_hand, field) is not None for event in run.measurement.events.each):
            parts.append(f"the {what} of {counted(count, 'event')} was set")
    if parts:
        yield f"By hand, {series(parts)}."


def fit_sentences(run: Run, cite: Citations) -> Iterator[str]:
    if (fit := run.measurement.weibull) is None:
        return
    variable = f"peak {run.load_name.lower()} in {run.load_si_unit}"
    if fit.variable == "relative_force":
        variable = "relative peak force F_max/(ρ g H_b²)"
    yield (
        f"The modified Weibull distribution of {cite('klammer-1996')}, F(x) = 1 − exp{{−[γ (ln x − β)]^α}}, was fitted "
        f"to the {variable} of {counted(fit.count, fitted_noun(run))} by the maximum product of spacings of "
        f"{cite('cheng-1983')}, which gave α = {figure(fit.alpha, 6)}, β = {figure(fit.beta, 6)} and "
        f"γ = {figure(fit.gamma, 6)}."
    )
    if any("no meaning one by one" in warning for warning in fit.warnings):
        yield (
            "As the sample shows no lower limit, α ran to its bound, so the three parameters have no meaning one by "
            "one. Together they give the quantiles."
        )


def comparison_sentences(run: Run, cite: Citations) -> Iterator[str]:
    table = run.tables["comparison"]
    applied = table[(table["count"] > 0) & table["predicted"].notna()]
    if methods := list(dict.fromkeys(applied["method"])):
        outside = set(applied["method"][applied["in_range"].eq(False)])
        theories = [_theory(run, method, cite) + "*" * (method in outside) for method in methods]
        yield f"The results were compared with {series(theories, '; ' if len(theories) > 2 else ', ')}."
        if outside:
            yield "An asterisk marks a method that was used outside its range of validity for some or all events."
    if any(step["step"] == "calibration" for step in run.summary["steps"]):
        yield "A stored calibration supplied the coefficients that the case did not give."
    uses_breakers = any("breaker_height_m" in method_of(method).parameters for method in methods)
    if uses_breakers or (run.measurement.weibull and run.measurement.weibull.variable == "relative_force"):
        stated_m = run.case.waves.breaker_height_m
        limit = f"the breaking limit of {cite('klammer-1996')}, or the incident wave's height where that was lower"
        yield f"The breaker height H_b was taken as {size(stated_m, 'm') if stated_m else limit}."
    if fitted := run.summary.get("morison_fit"):
        yield (
            f"The equation of {cite('morison-1950')} was fitted to {counted(fitted['waves'], 'non-breaking wave')} by "
            f"least squares, which gave C_D = {figure(fitted['drag_coefficient'])} and "
            f"C_M = {figure(fitted['inertia_coefficient'])}."
        )
    if scaled := run.summary.get("prototype"):
        yield (
            f"Prototype values follow Froude's law at 1:{scaled['length_ratio']:g}, in water of "
            f"{size(scaled['density_kg_m3'], 'kg/m³', 5)}."
        )


def _theory(run: Run, method: str, cite: Citations) -> str:
    record = method_of(method)
    pairing = next((p for p in run.comparison.pairings if p.method == method and p.prediction), None)
    # Without a pairing, only the force from SWASH's layers has coefficients.
    values = _coefficients(pairing) if pairing else run.summary.get("swash_morison") or {}
    remarks = [
        f"{symbol}{'' if ' ' in symbol else ' ='} {figure(values[name])}"
        for name, symbol in _COEFFICIENTS.items()
        if values.get(name) is not None
    ]
    if method != record.name:
        remarks.insert(0, "for the sea's design wave")
    names = [cite(key) for key in record.references[: record.cited_as.count("{")]]
    return (record.cited_as.format(*names) if names else record.label) + f" ({', '.join(remarks)})" * bool(remarks)


def _coefficients(pairing: Pairing) -> dict[str, float]:
    """As the method took them: its result holds those that it chose itself."""
    assert pairing.prediction is not None
    method = METHODS[pairing.method]
    taken = method.defaults | pairing.inputs | pairing.prediction.blocks[0].quantities()
    known = {name: np.unique(taken[name]) for name in _COEFFICIENTS if name in method.parameters}
    return {name: float(values[0]) for name, values in known.items() if len(values) == 1 and values[0] is not None}
