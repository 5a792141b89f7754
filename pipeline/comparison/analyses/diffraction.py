"""Mogridge and Jamieson's test: a square caisson or a circular cylinder in regular waves.

The mass coefficient is C*ms = F T² / (ρ π b² H L), their eq. 12. The dimensionless force is F / (ρ g H b²), and the
dimensionless moment M / (C*ms ρ g H L b²), with the measured C*ms as in their figure 5.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, Mask
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.comparison.analyses.cycles import Cycles, Steady, regular_cycles, steady_part, variation
from flumeloads.pipeline.comparison.analyses.study import (
    ABREAST_WAVELENGTHS,
    Contribution,
    Lacking,
    Study,
    Surface,
    spread,
    surface_at_body,
)
from flumeloads.pipeline.loads.rule import direction_shares
from flumeloads.theory import GRAVITY, maccamy_fuchs, square_caisson
from flumeloads.theory.piles.morison import SLENDER

_IRREGULAR: Studied[float] = 0.4  # a pile's waves that vary by more were never meant to be regular
_MEASURED = ("force_n", "moment_nm", "mass_coefficient", "dimensionless_force", "dimensionless_moment", "phase_deg")


def diffraction_test(study: Study) -> Contribution:
    """The steady waves' force, moment and phase, beside diffraction theory."""
    structure, given = study.setting.structure, study.stated
    if study.setting.from_swash or not study.setting.whole_body:
        raise Lacking("It needs the measured force on the whole body. Add force and moment channels.")
    loads = study.loads(wanted=True)
    study.depth_m(wanted=True)
    surface = surface_at_body(study)
    try:
        cycles = regular_cycles(study, surface.elevation_m if surface else loads.mean)
    except Lacking as lacking:
        raise Lacking(str(lacking), wanted=structure.kind == "caisson") from None
    square = structure.kind == "caisson" and structure.width_m is not None
    if not square and structure.diameter_m is None:
        raise Lacking("It needs the body's size. Add [structure] width_m, or diameter_m for a cylinder.", wanted=True)
    if surface is None and given.height_m is None:
        raise Lacking("It needs the wave height. Add a gauge abreast of the body, or [waves] height_m.", wanted=True)
    if structure.kind == "pile" and study.sharp.mean() > 0.5:
        raise Lacking("It needs waves that do not break on the pile.")

    table = _cycle_table(study, cycles, surface)
    # The height of a test without a gauge is nominal, so the force must show where its ramps end.
    sizes = np.array([table["height_m"], table["max_force_n"], -table["min_force_n"]])[0 if surface else 1 :]
    steady = steady_part(np.where(cycles.usable, sizes, np.nan), study.options.steady_tolerance)
    used = np.zeros(len(cycles.usable), bool)
    used[steady.waves] = (cycles.usable & np.isfinite(sizes).all(axis=0))[steady.waves]
    summary = _verdict(study, cycles, steady, table[used])
    if structure.kind == "pile" and np.fmin(summary["height_variation"], summary["force_variation"]) > _IRREGULAR:
        raise Lacking("It needs regular waves, and these vary widely in height.")
    summary |= {
        "shape": "square" if square else "circular",
        "angle_deg": study.setting.angle_deg,
        "wave_source": surface.source if surface else "nominal",
    }
    summary["height_m"] = table["height_m"][used].mean(skipna=False) if surface else given.height_m
    for name in ("force_n", "moment_nm"):
        positive, negative = (
            table[f"max_{name}"][used].mean(skipna=False),
            table[f"min_{name}"][used].mean(skipna=False),
        )
        summary |= {f"positive_{name}": positive, f"negative_{name}": negative, name: (positive - negative) / 2}
    summary |= _against_theory(study, summary, square)
    summary["phase_deg"] = _phase_deg(study, cycles, used, surface, summary["wavelength_m"])
    if not steady.accepted:
        summary |= dict.fromkeys(_MEASURED)
    _explain(study, summary, surface)
    return Contribution(summary, {"regular_waves": table.assign(steady=used & steady.accepted)})


def _cycle_table(study: Study, cycles: Cycles, surface: Surface | None) -> pd.DataFrame:
    loads = study.loads()
    moment = loads.grid.mean(lambda start, stop: loads.spool.read([1], start, stop))[0].astype(float)
    crest, trough = cycles.extremes(surface.elevation_m if surface else np.full(len(moment), np.nan))
    table = {"start_time_s": cycles.crossings_s[:-1], "period_s": cycles.periods_s, "height_m": crest - trough}
    for name, values in (("force_n", loads.mean), ("moment_nm", moment)):
        table[f"max_{name}"], table[f"min_{name}"] = cycles.extremes(values)
    return pd.DataFrame(table)


def _verdict(study: Study, cycles: Cycles, steady: Steady, waves: pd.DataFrame) -> dict[str, Any]:
    height = np.nan if waves["height_m"].isna().all() else float(variation(waves["height_m"].to_numpy()))
    force = float(variation(np.array([waves["max_force_n"], waves["min_force_n"]])).max())
    reason = None
    if not steady.accepted:
        tolerance = study.options.steady_tolerance
        varying = f"the force by {force:.1%}" + ("" if np.isnan(height) else f" and the wave height by {height:.1%}")
        reason = (
            f"It is not steady: from wave to wave there is a variation of {varying}, and {tolerance:.0%} is allowed."
        )
        if (count := steady.calmest.stop - steady.calmest.start) > 2:
            first_s, last_s = cycles.crossings_s[[steady.calmest.start, steady.calmest.stop]]
            reason += (
                f" The {count} waves from {first_s:.1f} to {last_s:.1f} s stay within that: to use them alone, set "
                "[analysis] start_s and end_s."
            )
    return {
        "accepted": steady.accepted,
        "rejection": reason,
        "start_s": cycles.crossings_s[steady.waves.start],
        "end_s": cycles.crossings_s[steady.waves.stop],
        "waves": len(waves),
        "height_variation": height,
        "force_variation": force,
        "period_s": waves["period_s"].mean(),
    }


def _against_theory(study: Study, test: dict[str, Any], square: bool) -> dict[str, Any]:
    """Eq. 12 and 15. For a cylinder, its section's area takes the place of b²."""
    setting, height_m = study.setting, test["height_m"]
    size_m = (setting.structure.width_m if square else setting.structure.diameter_m) or np.nan
    method = partial(square_caisson, angle_deg=setting.angle_deg) if square else maccamy_fuchs
    theory = method(height_m, test["period_s"], setting.depth_m, size_m, density_kg_m3=setting.density_kg_m3)
    length_m = theory.wavelength_m
    weight = setting.density_kg_m3 * GRAVITY * height_m * size_m**2 * (1 if square else np.pi / 4)
    coefficient = theory.mass_coefficient * test["force_n"] / theory.force_n
    return {
        "wavelength_m": length_m,
        "steepness": height_m / length_m,
        "relative_width": size_m / length_m,
        "relative_depth": setting.depth_m / length_m,
        "mass_coefficient": coefficient,
        "dimensionless_force": test["force_n"] / weight,
        "dimensionless_moment": test["moment_nm"] / (coefficient * weight * length_m),
        "predicted_force_n": theory.force_n,
        "predicted_moment_nm": theory.moment_nm,
        "predicted_mass_coefficient": theory.mass_coefficient,
        "predicted_dimensionless_force": theory.force_n / weight,
        "predicted_dimensionless_moment": theory.moment_nm / (theory.mass_coefficient * weight * length_m),
        "predicted_phase_deg": theory.phase_deg,
        "in_range": theory.in_range,
        "range_note": theory.reason or None,
    }


def _phase_deg(study: Study, cycles: Cycles, used: Mask, surface: Surface | None, length_m: float) -> float:
    """Of the largest force, after the surface at the axis rises through still water; both by their first harmonics."""
    if surface is None:
        return np.nan
    force, crest = (cycles.crest_phase_deg(v, used) for v in (study.loads().mean, surface.elevation_m))
    return (force - (crest + 360 * surface.ahead_m / length_m - 90) + 180) % 360 - 180


def _explain(study: Study, test: dict[str, Any], surface: Surface | None) -> None:
    warn = study.log.warn
    if not test["accepted"]:
        warn("analysis_doubtful", f"The regular-wave test is rejected. {test['rejection']}")
        return
    if surface is None:
        warn(
            "analysis_assumes",
            "The regular-wave test rests on the nominal height, and has no phase. Add a gauge abreast of the body.",
        )
    elif np.isnan(surface.ahead_m):
        warn("not_analysed", f"The regular-wave test has no phase, as {surface.source} has no x_m.")
    elif abs(surface.ahead_m) > ABREAST_WAVELENGTHS * test["wavelength_m"]:
        warn(
            "analysis_assumes",
            f"The regular-wave test takes {surface.source} as free of the body's reflection, which changes height and "
            "phase. A gauge abreast of the body, or an array of three, would be better.",
        )
    if abs(test["phase_deg"] - test["predicted_phase_deg"]) > 90:
        warn(
            "analysis_doubtful",
            "The force is more than 90° from its theoretical phase. Check its sign and the gauge's x_m.",
        )
    if np.isnan(test["moment_nm"]):
        warn("not_analysed", "The regular-wave test has no moment. Add a moment channel, about the foot.")
    if not test["in_range"] and (test["shape"] == "square" or test["relative_width"] > SLENDER.high):
        warn(
            "out_of_range", f"The regular-wave test lies outside the diffraction theory's range: {test['range_note']}."
        )


def transverse_force(study: Study) -> Contribution:
    """The force across the waves, which Mogridge and Jamieson measured beside the one in line with them."""
    signals = study.measurement.signals
    rows = signals.rows("force")
    _, across = direction_shares([signals.channels[row] for row in rows])
    if not across.any() or not study.setting.whole_body:
        raise Lacking("It needs the force on a whole body across the waves. Give that channel angle_deg = 90.")
    study.loads(wanted=True)
    used, shares = np.array(rows)[across != 0].tolist(), across[across != 0]

    def read(start: int, stop: int) -> Floats:
        return np.asarray((shares[:, None] * signals.spool.read(used, start, stop)).sum(axis=0, keepdims=True))

    (high,), (low,) = study.extremes(read)
    columns = {"transverse_force_n": np.fmax(high, -low)}
    summary = {
        "transverse_force_n": spread(columns["transverse_force_n"]),
        "transverse_share": spread(columns["transverse_force_n"] / study.column("peak_force_n")),
    }
    return Contribution(summary, event_columns=columns)
