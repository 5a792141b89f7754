"""The head of the first screen: what was measured, what is seriously wrong, and the key figures."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from flumeloads.pipeline.comparison.key_results import KEY_RESULTS
from flumeloads.pipeline.output.report.page import (
    Block,
    Chart,
    Heading,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Section,
    Warnings,
    symbols,
)
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, number, quantity, unit_of
from flumeloads.pipeline.output.report.run.findings import messages
from flumeloads.pipeline.output.report.run.loads import draw_history
from flumeloads.pipeline.output.report.run.statistics import fitted_noun, fitted_variable, interval
from flumeloads.pipeline.output.report.run.view import INSTRUMENTS, Run, sentence
from flumeloads.pipeline.output.report.run.waves import gauge_traces_chart

_DESIGN_PROBABILITIES = (0.996, 0.99, 0.9)
_WIDEST_HEADLINE = 2.0
"""The top of a quantile's interval over its bottom. It decides only what the first screen shows."""


_KEY_FORCES = {"force_1_250": "F_{1/250}", "force_2_percent": "F_{2%}", "steady_force": "Mean steady peak"}


def describe_test(run: Run) -> str:
    """The line under the title: the structure, the instruments, the waves and the record."""
    case, site, record, waves = run.case, run.measurement.site, run.measurement.record, run.summary["waves"]
    place = "Waves alone"
    if run.measurement.loads:
        size_m = {"pile": case.structure.diameter_m, "caisson": case.structure.width_m}.get(case.structure.kind)
        place = sentence(case.structure.kind) + (f", {size_m:g} m across," if size_m else "")
    if site.depth_m is not None:
        place += f" in {site.depth_m:.4g} m of water" if site.wet else " standing dry"
    parts = [place] if run.from_swash else [place, _instruments(run)]
    if height_m := waves["incident_hm0_m"] or waves["hm0_m"]:
        label = "incident H_{m0}" if waves["incident_hm0_m"] else "H_{m0}"
        period = f", T_{{p}} {quantity(waves['peak_period_s'], 's')}" if waves["peak_period_s"] else ""
        parts.append(f"{label} {quantity(height_m, 'm')}{period}")
    elif case.waves.height_m:
        period = f", {case.waves.period_s:g} s" if case.waves.period_s else ""
        parts.append(f"nominal waves {case.waves.height_m:g} m{period}")
    duration = f"{quantity(record.end_s - record.start_s, 's')} at {quantity(1 / record.step_s, 'Hz')}"
    parts.append(f"{'SWASH simulation' if run.from_swash else 'simulated'}, {duration}" if site.simulated else duration)
    if case.scale:
        parts.append(f"a model at 1:{case.scale.length:g}")
    return symbols(" · ".join(filter(None, parts)))


def _instruments(run: Run) -> str:
    kinds = Counter(channel.kind for channel in run.measurement.signals.channels)
    return ", ".join(counted(kinds[kind], noun) for kind, noun in INSTRUMENTS.items() if kinds[kind])


def overview_section(run: Run) -> Section:
    """With loads, the history and the events follow at once, in the next section."""
    notes = run.case.report.notes
    blocks: list[Block] = [Paragraph(notes, quiet=True)] if notes else []
    blocks.append(Warnings(messages(run, "serious"), "Serious findings: the results are probably wrong", serious=True))
    if run.measurement.loads:
        cards = [*_load_cards(run), *_safety_cards(run), *_statistics_cards(run), *_warning_cards(run)]
        blocks.append(KeyFigures(cards))
        if run.case.scale:
            caption = f"{run.load_name} history at the prototype's scale, by Froude's law, with each event's peak."
            blocks.append(Chart("prototype_history", caption, partial(draw_history, run, at_prototype=True), 2.2))
            blocks.append(Heading("In the model"))
    else:
        blocks.append(KeyFigures([*_wave_cards(run.summary["waves"]), *_warning_cards(run)]))
        blocks += filter(None, [gauge_traces_chart(run)])
    return Section("Summary", blocks)


def _load_cards(run: Run) -> list[KeyFigure]:
    counts = run.summary["events"]
    kinds = [counted(counts["impact"], "impact")] if counts["impact"] else []
    kinds += [
        f"{counts[kind]:,} {kind.replace('_', ' ')}" for kind in ("slightly_breaking", "pulsating") if counts[kind]
    ]
    excluded = f"; {counts['excluded']:,} more excluded" if counts["excluded"] else ""
    if not len(run.by_size):
        return [KeyFigure("Wave loads", "None", f"No event was found that counts{excluded}")]
    row = (run.summary["loads"]["largest_event"] or int(run.by_size[0]) + 1) - 1
    note = f"Event {row + 1}, at {run.time_text(run.events['peak_time_s'][row])}\u00a0s"
    note += f"; flagged {flags.replace('_', ' ')}" if (flags := run.flags(row)) else ""
    largest = _scaled_card(run, f"Largest {run.load_name.lower()}", run.peaks[row], run.load_column, note)
    cards = [
        KeyFigure("Wave loads", number(counts["count"]), ", ".join(kinds) + excluded),
        replace(largest, value=f"≥ {largest.value}") if "clipped" in flags else largest,
    ]
    for name, label in _KEY_FORCES.items():
        if np.isfinite(value := run.tables[KEY_RESULTS][f"{name}_{run.measurement.units.force}"][0]):
            cards.append(_scaled_card(run, symbols(label), value, run.load_column))
    envelope = run.measurement.events.envelope
    if run.loads.has_force and np.isfinite(envelope["max_pa"]).any():
        place = int(np.nanargmax(envelope["max_pa"]))
        where = f"At z = {number(envelope['z_m'][place] * run.to_prototype('z_m'))} m"
        where += "" if run.from_swash else f" ({envelope['channel'][place]})"
        cards.append(_scaled_card(run, "Largest pressure", envelope["max_pa"][place], "max_pa", where))
    return cards


def _scaled_card(run: Run, label: str, value: float, column: str, note: str = "") -> KeyFigure:
    """At the prototype's scale if there is one, over the model's value. `column` ends in the value's unit."""
    shown = quantity(value * run.to_prototype(column), unit_of(column))
    if not run.case.scale:
        return KeyFigure(label, shown, note)
    return KeyFigure(label + ", prototype", shown, f"Model {quantity(value, unit_of(column))}\n{note}".strip())


def _safety_cards(run: Run) -> list[KeyFigure]:
    if not (found := run.summary.get("stability")):
        return []
    sliding, overturning = found["sliding_safety_factor"], found["overturning_safety_factor"]
    cards = [KeyFigure("Least sliding safety", number(sliding["min"]), f"Event {found['event']}")]
    return cards + ([KeyFigure("Least overturning safety", number(overturning["min"]))] if overturning else [])


def _statistics_cards(run: Run) -> list[KeyFigure]:
    """One figure at most: the rarest design quantile that the sample pins down. Statistics has the others."""
    if run.measurement.peaks.regular or (fit := run.measurement.weibull) is None:
        return []
    _, symbol, unit = fitted_variable(run, fit)
    if (factor := run.to_prototype(fit.variable)) != 1:
        unit = DisplayUnit.fitting(unit_of(fit.variable), run.peaks * factor).of_model(factor)
    for each in map(fit.at, _DESIGN_PROBABILITIES):
        if each.for_design and each.low and each.high and each.high <= _WIDEST_HEADLINE * each.low:
            label = symbols(f"{100 * each.probability:g}\u00a0% {symbol}" + ", prototype" * (factor != 1))
            note = f"Fit to {counted(fit.count, fitted_noun(run))}; 95\u00a0% interval "
            return [KeyFigure(label, unit.show(each.value), note + interval(unit, each.low, each.high))]
    return []


def _warning_cards(run: Run) -> list[KeyFigure]:
    count, link = len(messages(run, "caution")), Markup('<a href="#findings">Read them</a>')
    return [KeyFigure("Cautions", number(count), link)] if count else []


def _wave_cards(waves: dict[str, Any]) -> list[KeyFigure]:
    cards = {
        "hm0_m": "Measured H_{m0}",
        "incident_hm0_m": "Incident H_{m0}",
        "peak_period_s": "Peak period T_{p}",
        "reflection_coefficient": "Reflection coefficient",
        "incident_max_height_m": "Highest incident wave",
    }
    known = [KeyFigure(symbols(cards[key]), quantity(waves[key], unit_of(key))) for key in cards if waves[key]]
    return known or [KeyFigure("Waves", "None", "No gauge shows waves")]
