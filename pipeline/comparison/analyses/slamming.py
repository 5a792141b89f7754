"""The curling and slamming factors of each breaker on a laboratory pile (Mendes and Fonseca, eq. 2).

A breaker is an event with a local slam, or a sharp peak that is clear of the noise. Its slam F gives λ C_s = F / (η_b
ρ R C²), and a front sensor within the slam gives C_s = 2p / (ρ C²). Without a total force, the product comes from the
integral of the slam's pressures. A sampled peak is always too low. A sampled impulse errs either way, by up to half a
step times the peak, so its mean over many breakers is the better figure at a low rate.
"""

import numpy as np

from flumeloads.pipeline.common.arrays import Columns, Floats
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking, Study, spread
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.events.samples import impulse
from flumeloads.pipeline.loads.events.sensors import front_line
from flumeloads.theory import Wienke, wienke, wienke_coefficient
from flumeloads.theory.piles.wienke import END

SLAM_ERRORS = ("slam_sampling_error", "slam_spacing_error")
"""Shares: by which the true peak can pass the sampled one, and by which the sensors leave the struck height open."""
FACTOR_COLUMNS = (
    "slamming_force_n",
    "slamming_impulse_ns",
    "curling_slamming_product",
    "impulse_curling_slamming_product",
    "slamming_coefficient",
    "curling_factor",
    *SLAM_ERRORS,
)
_BACKGROUND_PERIODS: Studied[float] = 0.06  # the slow load under a slam is read within this reach on either side
_SPREAD: Derived[float] = 5.0  # half-widths of a slam that this reach spans at least: a triangle ends at two


def slamming_factors(study: Study) -> Contribution:
    """Each breaker's slam, with its curling and slamming factors."""
    loads, crest_m, setting = study.loads(), study.column("crest_m"), study.setting
    breakers = study.whole_history & study.sharp
    if setting.from_swash or not breakers.any():
        raise Lacking("It needs a laboratory record in which waves break on the pile.")
    if not (breakers := breakers & (crest_m > 0)).any():
        raise Lacking("It needs each breaker's crest. Add a gauge at the pile, or [waves] crest_m.", wanted=True)
    diameter_m = study.diameter_m(wanted=True) if setting.whole_body else setting.structure.diameter_m or 1.0
    columns = study.blank(*FACTOR_COLUMNS)
    for row, event in study.each(breakers):
        unit = wienke(
            crest_m[row],
            study.depth_m(wanted=True),
            diameter_m,
            curling_factor=1.0,
            slamming_coefficient=1.0,
            celerity_m_s=study.options.celerity_m_s,
            density_kg_m3=setting.density_kg_m3,
        )
        for name, value in _factors(study, row, event, unit).items():
            columns[name][row] = value
    if np.isnan(columns["curling_slamming_product"]).all():
        raise Lacking("No sensor lies in a slam. Add force channels, or sensors up to the crest.", wanted=True)
    samples = float(unit.duration_s) / loads.timeline.step_s if setting.structure.diameter_m else np.nan
    if np.fmax.reduce(columns["slam_sampling_error"]) > SERIOUS_ERROR:
        study.log.warn(
            "analysis_doubtful",
            f"By Wienke's theory a slam lasts about {samples:.0f} samples, however slowly the measured load rises. "
            "The record can miss its peak, so the slamming factors may be too low. "
            "Compare the mean impulse_curling_slamming_product, which does not rest on the peak.",
        )
    _warn_of_curling(columns, study)
    summary = {
        "breakers": int(breakers.sum()),
        "source": "force" if setting.whole_body else "pressures",
        "samples_in_slam": samples,
        **{name: spread(values) for name, values in columns.items()},
    }
    return Contribution(summary, event_columns=columns)


def _factors(study: Study, row: int, event: Event, unit: Wienke) -> dict[str, float]:
    """`unit` is the wave's slam with both factors at 1."""
    step = study.loads().timeline.step_s / float(unit.goda_duration_s) if study.setting.structure.diameter_m else np.nan
    # At worst the first sample comes a whole step after contact.
    found = {"slam_sampling_error": 2 * np.pi / float(wienke_coefficient(np.minimum(step, END))) - 1}
    if (struck := _struck_pressures(study, row)) and struck[1].any():
        z_m, pressure_pa = struck
        found["slamming_coefficient"] = float(pressure_pa.max() / unit.pressure_pa)
        if np.ptp(z_m) > 0:
            line_load = np.trapezoid(pressure_pa, z_m)
            found["curling_slamming_product"] = float(line_load / (unit.pressure_pa * unit.impact_top_m))
            found["slam_spacing_error"] = float(np.abs(np.diff(pressure_pa)) @ np.diff(z_m) / (2 * line_load))
    if study.setting.whole_body:
        force_n, impulse_ns = _slam(study, event, float(unit.duration_s))
        found |= {
            "slam_spacing_error": np.nan,
            "slamming_force_n": force_n,
            "slamming_impulse_ns": impulse_ns,
            "curling_slamming_product": force_n / float(unit.force_n),
            "impulse_curling_slamming_product": impulse_ns / float(unit.impulse_ns),
        }
    product, coefficient = (found.get(name, np.nan) for name in ("curling_slamming_product", "slamming_coefficient"))
    return found | {"curling_factor": product / coefficient}


def _slam(study: Study, event: Event, duration_s: float) -> tuple[float, float]:
    """The peak and the impulse of what stands above the slow force."""
    loads = study.loads()
    time_s, force, _ = loads.read(event.start, event.stop)
    excess = force - loads.quasi_static_at(time_s)
    top = int(np.nanargmax(excess))
    # A filter or a slow load cell spreads a slam over far more than its own duration.
    under_half = np.flatnonzero(excess <= excess[top] / 2)
    half_width_s = np.abs(time_s[under_half] - time_s[top]).min() if under_half.size else 0.0
    reach_s = max(_BACKGROUND_PERIODS * loads.scale.period_s, _SPREAD * max(half_width_s, duration_s))
    # The quasi-static part leans towards a slam on a slope. A parabola through the force to either side does not.
    away = (time_s - time_s[top]) / reach_s
    beside = (np.abs(away) >= 2 / _SPREAD) & (np.abs(away) <= 1) & np.isfinite(force)
    if min(np.sum(beside & (away < 0)), np.sum(beside & (away > 0))) >= 3:
        excess = np.asarray(force - np.polyval(np.polyfit(away[beside], force[beside], 2), away), float)
    calm = np.flatnonzero(excess <= loads.noise)
    before, after = calm[calm < top], calm[calm > top]
    if not (before.size and after.size):
        return float(excess[top]), np.nan
    limits_s = max(time_s[before[-1]], time_s[top] - reach_s / 2), min(time_s[after[0]], time_s[top] + reach_s / 2)
    return float(excess[top]), impulse(time_s, excess, *limits_s)


def _struck_pressures(study: Study, row: int) -> tuple[Floats, Floats] | None:
    """Heights and slam pressures along the front, if the slam reached a sensor."""
    sensors, envelope = study.measurement.events.sensors, study.envelope
    front = np.flatnonzero(front_line(envelope) & np.isfinite(sensors.peak_pa[row]))
    if not front.size:
        return None
    hardest = front[sensors.peak_pa[row, front].argmax()]
    at_s, reach_s = sensors.peak_time_s[row, hardest], _BACKGROUND_PERIODS * study.loads().scale.period_s
    slow_pa = np.nanmax(sensors.quasi_static_pa[row, front], initial=0)
    if not sensors.peak_pa[row, hardest] > study.analysis.impact_limit * slow_pa:
        return None
    rows = [sensors.rows[place] for place in front]
    time_s, pressure = study.measurement.signals.between(rows, at_s - reach_s, at_s + reach_s)
    if not pressure.size or np.isnan(pressure).any():
        return None
    near = pressure[:, np.abs(time_s - at_s) <= max(reach_s / _SPREAD, np.abs(time_s - at_s).min())]
    slam_pa = np.maximum(near.max(axis=1) - np.median(pressure, axis=1), 0).astype(float)
    return envelope["z_m"].to_numpy()[front], slam_pa


def _warn_of_curling(columns: Columns, study: Study) -> None:
    if count := int(np.sum(columns["curling_factor"] > 1)):
        study.log.warn(
            "analysis_doubtful",
            f"The curling factor of {count} breaker(s) is above 1: the sensors missed the slam's highest pressure, or "
            "it struck below still water. Rely on the product of the two factors there.",
        )
