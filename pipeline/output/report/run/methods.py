"""A methods paragraph for a paper, with its references. Each sentence says what this run did, from what it holds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from markupsafe import Markup

from flumeloads.pipeline.comparison.pairing import Pairing
from flumeloads.pipeline.comparison.sea_state import method_of
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.output.report.page import Paragraph, Section, asset
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted
from flumeloads.pipeline.output.report.run.impacts import RISES
from flumeloads.pipeline.output.report.run.statistics import fitted_noun
from flumeloads.pipeline.output.report.run.view import INSTRUMENTS, Run, sentence
from flumeloads.theory import METHODS
from flumeloads.theory.references import REFERENCES

_ADVICE = (
    "This paragraph says what this run did. Add what only you know, such as the facility and the sensors' make, and "
    "check each reference against its source before you cite it."
)


@dataclass
class Citations:
    """Call it with keys of `REFERENCES` for their names in a sentence. It keeps those that were cited."""

    keys: set[str] = field(default_factory=set)

    def __call__(self, *keys: str) -> str:
        self.keys.update(keys)
        return series(REFERENCES[key].short for key in keys)

    def in_full(self) -> list[str]:
        return sorted((REFERENCES[key].citation for key in self.keys), key=str.casefold)


def series(parts: Iterable[str], separator: str = ", ") -> str:
    """As "a, b and c"."""
    *first, last = parts
    joint = " and " if separator == ", " else f"{separator}and "
    return f"{separator.join(first)}{joint}{last}" if first else last


def figure(value: float, digits: int = 3) -> str:
    """Without trailing zeros, as a setting is given."""
    return f"{float(f'{value + 0.0:.{digits}g}'):,.12g}".replace("-", "−")


def size(value: float, si_unit: str, digits: int = 3) -> str:
    """A value with its unit, such as "12 kPa"."""
    unit = DisplayUnit.fitting(si_unit, value)
    return f"{figure(value / unit.size, digits)} {unit.text}".strip()


def were(count: int) -> str:
    """The verb that goes with so many things."""
    return "was" if count == 1 else "were"


_OUTAGES = {"dead": "did not work", "stuck": "stuck at one value", "missing": "had missing values"}
_ZERO_FINDINGS = {
    "tide": "Still water moved during the record, and the loads count from its moving level.",
    "thermal_shock": "Thermal shock from each wetting was removed from some sensors while they were dry.",
}
_MOST_NAMED = 4
_Steps = dict[str, list[dict[str, Any]]]


def record_sentences(run: Run, cite: Citations) -> Iterator[str]:
    """What was recorded."""
    record, site = run.measurement.record, run.measurement.site
    origin = f", simulated with SWASH, the model of {cite('zijlema-2011')}," if site.from_swash else ""
    what = "The simulated record" if site.simulated and not origin else "The record"
    yield f"{what} “{run.case.name}”{origin} was analysed with flumeloads {run.summary['version']}."
    rate = f"{figure(1 / record.step_s, 4)} Hz" if record.even else f"uneven steps of about {size(record.step_s, 's')}"
    gaps = f", with {counted(len(record.gaps_s), 'gap')}" if record.gaps_s else ""
    yield f"It covers {size(record.end_s - record.start_s, 's', 4)} at {rate}{gaps}{_channels(run)}."
    if site.has_structure and site.depth_m is not None:
        stood = f"stood in {size(site.depth_m, 'm', 4)} of still water" if site.wet else "stood above still water"
        diameter_m = site.structure.diameter_m if site.structure.kind == "pile" else None
        across = f", {size(diameter_m, 'm', 4)} in diameter," if diameter_m else ""
        density = size(site.density_kg_m3, "kg/m³", 5)
        yield f"The {site.structure.kind}{across} {stood}, and the density of the water was taken as {density}."


def _channels(run: Run) -> str:
    signals, site, parts = run.measurement.signals, run.measurement.site, []
    if site.from_swash:
        return ""
    for kind in dict.fromkeys(channel.kind for channel in signals.channels if channel.kind):
        rows = signals.rows(kind)
        noun = f"{kind} channel" if site.simulated else INSTRUMENTS[kind]
        parts.append(counted(len(rows), noun))
        if kind == "pressure" and not signals.heights_unknown:
            z_m = np.array([signals.channels[row].z_m or 0.0 for row in rows])
            heights = " to ".join(dict.fromkeys(figure(height, 4) for height in (z_m.min(), z_m.max())))
            parts[-1] += f" (z = {heights} m, upwards from {'still water' if site.wet else 'the foot'})"
    return f", and holds {series(parts)}" if parts else ""


def cleaning_sentences(run: Run) -> Iterator[str]:
    """What was done to the channels."""
    steps: _Steps = defaultdict(list)
    for step in run.summary["steps"]:
        steps[step["step"]].append(step)
    if any("step_s" in step for step in steps["time"]):
        yield "Rounded or jittered time stamps were moved onto an even clock."
    if steps["merge"]:
        yield "Channels on other clocks were interpolated onto the record's."
    for step in steps["spikes"]:
        samples, threshold = counted(step["count"], "sample"), run.case.conditioning.spike_threshold
        yield (
            f"The solver's start-up ({samples} in all) was replaced by the first settled values."
            if run.measurement.site.simulated
            else f"Electrical spikes of over {threshold:g} standard deviations of the noise ({samples} in all) were "
            "found with a Hampel filter and replaced by linear interpolation."
        )
    yield from _faults(steps)
    for step in steps["hum"]:
        lines = series(figure(order * step["frequency_hz"]) for order in step["harmonics"])
        channels = counted(len(step["amplitudes"]), "channel")
        yield f"Hum at {lines} Hz was fitted as sines and subtracted from {channels}."
    yield from _zeros(run, steps["zero"])
    for step in steps["ringing_removed"]:
        further = f", and {counted(count, 'further mode')}" if (count := len(step["modes"]) - 1) else ""
        yield (
            f"The structure's ringing ({figure(step['frequency_hz'], 4)} Hz with a damping ratio of "
            f"{figure(step['damping_ratio'], 2)}{further}) was removed from {_named(step['channels'])} by inverse "
            f"filtering up to {figure(step['band_hz'])} Hz."
        )
    for step in steps["low_pass"]:
        names, every = step["channels"], len(step["channels"]) == len(run.measurement.signals.channels)
        which = "All channels were" if every else f"{sentence(_named(names))} {were(len(names))}"
        yield (
            f"{which} low-pass filtered at {step['cutoff_hz']:g} Hz, by a Butterworth filter of order "
            f"{step['order'] // 2} that was run forwards and backwards."
        )
    if run.measurement.loads and not steps["low_pass"] and not steps["ringing_removed"]:
        yield "No low-pass filter was applied to the loads in this analysis."
    if gauges := [step["channel"] for step in steps["gauge_gaps"]]:
        yield f"Short gaps in {_named(gauges)} were interpolated for the wave analysis."
    if gauges := [step["channel"] for step in steps["gauge_noise"]]:
        yield f"Noise above the waves' frequencies was filtered out of {_named(gauges)}."
    for step in steps["window"]:
        yield f"Only the part from {run.time_text(step['start_s'])} to {run.time_text(step['end_s'])} s was analysed."


def _named(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return f"channel{'s' * (len(names) > 1)} {series(names)}" if len(names) <= _MOST_NAMED else f"{len(names)} channels"


def _faults(steps: _Steps) -> Iterator[str]:
    for name, what in _OUTAGES.items():
        for always in (True, False):
            if names := list({step["channel"]: 0 for step in steps[name] if (step["share"] == 1) == always}):
                when, where = ("", "") if always else (" in part of the record", " there")
                yield f"{sentence(_named(names))} {what}{when} and {were(len(names))} left out{where}."
    if names := list({step["channel"]: 0 for step in steps["clipped"]}):
        yield f"{sentence(_named(names))} {were(len(names))} clipped; the clipped samples were kept as recorded."


def _zeros(run: Run, steps: list[dict[str, Any]]) -> Iterator[str]:
    if run.from_swash:
        yield from ["The hydrostatic pressure of still water was subtracted."] * bool(steps)
        return
    kinds = defaultdict(list)
    for step in steps:
        subject, how = step["note"].removesuffix(".").split(" channels were ", 1)
        kinds[how.replace("less their", "reduced by their")].append(subject.removeprefix("The "))
    yield from (f"The {series(own)} channels were {how}." for how, own in kinds.items())
    if any(any(step["ranges"].values()) for step in steps):
        yield (
            "Each zero was followed through the record by a smoothing spline, weighted over still water, dry "
            "intervals and means over whole waves."
        )
    codes = {finding["code"] for finding in run.summary["findings"]}
    yield from (text for code, text in _ZERO_FINDINGS.items() if code in codes)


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
    """How the waves were measured."""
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
    """How the force and its events were found."""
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
    for key, what in (("start_time_s", "start"), ("peak_time_s", "peak"), ("load_type", "type")):
        if count := sum(getattr(event.span.by_hand, key) is not None for event in run.measurement.events.each):
            parts.append(f"the {what} of {counted(count, 'event')} was set")
    if parts:
        yield f"By hand, {series(parts)}."


def fit_sentences(run: Run, cite: Citations) -> Iterator[str]:
    """How the peaks were fitted."""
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
    """Which methods the loads were compared with."""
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


def methods_paragraph(run: Run) -> tuple[str, list[str]]:
    """The paragraph, and its references in full."""
    cite = Citations()
    sentences = [*record_sentences(run, cite), *cleaning_sentences(run), *wave_sentences(run, cite)]
    if run.measurement.loads:
        sentences += [*event_sentences(run), *fit_sentences(run, cite), *comparison_sentences(run, cite)]
    return " ".join(sentences), cite.in_full()


def methods_text(run: Run) -> str:
    """The methods paragraph and its references, as plain text."""
    paragraph, references = methods_paragraph(run)
    return "\n\n".join([paragraph, *["References"] * bool(references), *references])


def methods_section(run: Run) -> Section:
    """The methods paragraph and its references."""
    box = Markup(asset("methods.html")).format(text=methods_text(run))
    return Section("Methods", [Paragraph(_ADVICE, quiet=True), box])
