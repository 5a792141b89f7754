"""How a structure of one mode answers the measured loads.

Each event's dynamic load factor and equivalent static force are found for the impacts and the slightly breaking waves;
in a record without them, for every event. The shock spectrum gives the impacts' static force at any natural period.
"""

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Defined, Derived, Studied
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, largest, spread
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.history import Loads
from flumeloads.theory import dynamic_load_factor
from flumeloads.theory.oscillator import spectrum_of

_SPECTRUM_RATIOS = np.geomspace(1 / 30, 30, 41)
"""Natural periods of the response spectrum, over the case's."""
_OVER: Studied[float] = 0.2  # a load is not over while it still comes back to this share of its peak
SAMPLES_PER_SWING: Derived[int] = 10  # fewer can miss a swing's crest by more than 1 − cos(π/10), or 5 %
_PERIODS: Defined[int] = 41  # of the shock spectrum, evenly spaced in their logarithm
_LONGEST_SWING: Defined[float] = 2.0  # in periods of the waves: the shock spectrum's last natural period


def load_factors(study: Study) -> Contribution:
    """Each event's dynamic load factor at the case's natural period, and the worst one's response spectrum."""
    structure, units = study.setting.structure, study.measurement.units
    if (period_s := structure.natural_period_s) is None:
        wanted = structure.damping_ratio is not None
        raise Lacking("It needs [structure] natural_period_s and damping_ratio.", wanted=wanted)
    loads, damping = study.force(wanted=True), structure.damping_ratio or 0.0
    chosen = study.whole_history & study.sharp if (study.whole_history & study.sharp).any() else study.whole_history
    static = np.full(len(chosen), np.nan)
    for row, event in study.each(chosen):
        time_s, force = pulse_of(loads, event, period_s)
        static[row] = dynamic_load_factor(time_s, force, period_s, damping) * np.abs(force).max()
    if (worst := largest(static, chosen)) is None:
        raise Lacking("It needs events that are neither clipped nor cut by a gap.", wanted=True)
    _warn_of_assumptions(study, loads, period_s)
    warn_of_left_out(study, chosen, static[worst], "The dynamic load factors cover")
    peak = study.column(f"peak_force_{units.force}")
    columns = {"dynamic_load_factor": static / peak, f"equivalent_static_force_{units.force}": static}
    time_s, force = pulse_of(loads, study.measurement.events.each[worst], period_s)
    periods_s = period_s * _SPECTRUM_RATIOS
    factors = dynamic_load_factor(time_s, force, periods_s, damping) * np.abs(force).max() / peak[worst]
    summary = {"natural_period_s": period_s, "damping_ratio": damping, "event": worst + 1}
    return Contribution(
        {**summary, **{name: spread(values) for name, values in columns.items()}},
        {"response_spectrum": pd.DataFrame({"natural_period_s": periods_s, "dynamic_load_factor": factors})},
        columns,
    )


def pulse_of(loads: Loads, event: Event, period_s: float) -> tuple[Floats, Floats]:
    """The force from its rise to its return to zero.

    Where it starts or ends on another wave's load, a ramp leads there: a step would set the structure swinging.
    """
    time_s, force, _ = loads.read(event.lead, event.stop)
    time_s, force = time_s[np.isfinite(force)], force[np.isfinite(force)]
    peak = event.shape.peak
    first = max(0, int(np.searchsorted(time_s, event.shape.start.time_s)) - 1)
    first = first if time_s[first] < peak.time_s else 0
    loaded = np.flatnonzero((force > _OVER * peak.value) | (time_s <= event.end_time_s))[-1]
    returned = np.flatnonzero(force[loaded:] <= 0)
    last = loaded + returned[0] if returned.size else len(force) - 1
    time_s, force = time_s[first : last + 1], force[first : last + 1].copy()
    force[[0, -1]] = np.maximum(force[[0, -1]], 0)
    ramp_s = min(period_s, time_s[-1] - time_s[0])
    return np.concatenate([[time_s[0] - ramp_s], time_s, [time_s[-1] + ramp_s]]), np.pad(force, 1)


def warn_of_left_out(study: Study, covered: Mask, static: float, subject: str) -> None:
    """Where a kept event that is not `covered` peaks above those that are, or above their largest `static` force."""
    units = study.measurement.units
    peak = study.column(f"peak_force_{units.force}")
    row, highest = largest(peak, study.kept & ~covered), peak[covered].max()
    if row is None or peak[row] <= min(highest, static):
        return
    passed = "peak" if peak[row] > highest else "equivalent static force"
    left_out, own = (
        f"{float(f'{value:.4g}'):,.12g} {units.text('force')}"
        for value in (peak[row], highest if passed == "peak" else static)
    )
    why = "shows no impact" if study.whole_history[row] else "has clipped, missing or suspect samples"
    study.log.warn(
        "analysis_doubtful",
        f"{subject} only {covered.sum():,} of the {study.kept.sum():,} events, whose largest {passed} is {own}. "
        f"Event {row + 1} is left out, as it {why}, but peaks at {left_out}. Design for that load too.",
    )


def _warn_of_assumptions(study: Study, loads: Loads, period_s: float) -> None:
    if study.setting.structure.damping_ratio is None:
        study.log.warn(
            "analysis_assumes", "The dynamic load factors are those without damping. Add [structure] damping_ratio."
        )
    if loads.rule.source == "force_channels" and not study.log.has("ringing_removed"):
        study.log.warn(
            "analysis_assumes",
            "The dynamic load factors take the force channels as the load itself. If the model swings on them, its "
            "response is counted twice.",
        )
    if study.setting.from_swash:
        study.log.warn(
            "analysis_assumes", "The dynamic load factors are those of SWASH's force, which holds no true impacts."
        )
    if period_s < SAMPLES_PER_SWING * loads.timeline.step_s:
        study.log.warn(
            "analysis_doubtful",
            f"The natural period spans under {SAMPLES_PER_SWING} samples, so the record may lack the part of the load "
            "that excites it. natural_period_s is at the record's own scale.",
        )


def shock_spectrum(study: Study) -> Contribution:
    """The equivalent static force of all the impacts against natural period."""
    impacts, loads, unit = study.impacts(), study.force(), study.measurement.units.force
    step_s, damping = loads.timeline.step_s, study.setting.structure.damping_ratio or 0.0
    shortest_s, longest_s = SAMPLES_PER_SWING * step_s, _LONGEST_SWING * loads.scale.period_s
    if shortest_s >= longest_s:
        raise Lacking("It needs a record that is sampled faster.")
    periods_s = np.geomspace(shortest_s, longest_s, _PERIODS)
    respond, spectra = spectrum_of(step_s, periods_s, damping), []
    for _, event in study.each(impacts):
        time_s, force = pulse_of(loads, event, np.inf)
        even_s = time_s[1] + step_s * np.arange(*np.round((time_s[[0, -1]] - time_s[1]) / step_s))
        spectra.append(respond(np.trim_zeros(np.interp(even_s, time_s, force))))
    static = np.array(spectra)
    highest = static.max(axis=0)
    warn_of_left_out(study, impacts, highest.max(), "The shock spectrum covers")
    table = {
        "natural_period_s": periods_s,
        f"max_static_force_{unit}": highest,
        f"median_static_force_{unit}": np.median(static, axis=0),
        "event": np.flatnonzero(impacts)[static.argmax(axis=0)] + 1,
    }
    summary = {
        "impacts": len(static),
        "left_out": int(np.sum(study.kept & study.column("impulsive") & ~impacts)),
        "damping_ratio": damping,
        "worst_period_s": float(periods_s[highest.argmax()]),
        f"max_static_force_{unit}": float(highest.max()),
        f"peak_force_{unit}": float(study.column(f"peak_force_{unit}")[impacts].max()),
    }
    return Contribution(summary, {"shock_spectrum": pd.DataFrame(table)})
