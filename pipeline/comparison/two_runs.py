"""Two runs brought to one scale, and compared height by height, at their maxima and by their peaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, known_max
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Published, Studied
from flumeloads.pipeline.common.tables import scaled, stacked
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events.sensors import front_line, non_impulsive_pa
from flumeloads.pipeline.signals.faces import SURVEY_TOLERANCE
from flumeloads.theory import Diagram, froude_factor

_SAME: Studied[float] = 0.02  # depths within this share are those of one scale
_ALIKE: Studied[tuple[float, float, float]] = (0.05, 0.05, 0.15)  # the same for one test: depth, diameter and Hm0
_SIZES = {"depth_m": "depths", "diameter_m": "diameters", "hm0_m": "wave heights Hm0"}
PARTS = ("non_impulsive", "impulsive")
AGREEMENT: Published[float] = 0.25  # Mendes and Fonseca's margin between their method and the measurement
_TOO_SMALL: Studied[float] = 0.05  # of an envelope's maximum: a ratio to less tells nothing


@dataclass(frozen=True)
class ScaledRun:
    name: str
    kind: str
    sizes: dict[str, float]
    """The depth, the waves and the largest force, by names that end in their units. Only what is known."""
    envelope: pd.DataFrame
    """`z_m`, `non_impulsive_pa` and `impulsive_pa` along the front, from the lowest up."""
    slam: pd.DataFrame | None
    """`z_m` and `slamming_pa` of a SWASH pier, which stand in for the impacts that it cannot resolve."""


def brought_to(run: StoredRun, length_ratio: float, density_kg_m3: float) -> ScaledRun:
    """By Froude's law, to that size and to water of that density."""
    structure, waves, loads = run.setting.structure, run.summary["waves"], run.summary["loads"] or {}
    ratios = (length_ratio, density_kg_m3 / run.setting.density_kg_m3)
    sizes = {
        "depth_m": run.setting.depth_m,
        "diameter_m": structure.diameter_m,
        "hm0_m": waves.get("structure_hm0_m") or waves["incident_hm0_m"],
        "peak_period_s": waves["peak_period_s"],
        "max_force_n": loads.get("max_force_n"),
        # On a pile, the force per metre is only the integral of a line of pressures.
        "max_force_n_per_m": loads.get("max_force_n_per_m") if structure.kind != "pile" else None,
    }
    envelope = run.tables["envelope"]
    envelope = envelope[front_line(envelope)].dropna(subset="z_m").sort_values("z_m", kind="stable")
    parts = {"non_impulsive_pa": non_impulsive_pa(envelope), "impulsive_pa": envelope["impact_max_pa"].to_numpy()}
    has_slam = run.from_swash and run.summary.get("design_diagram")
    return ScaledRun(
        run.name,
        structure.kind,
        {name: size * float(froude_factor(name, *ratios)) for name, size in sizes.items() if size},
        scaled(envelope[["z_m"]].assign(**parts), *ratios),
        scaled(run.tables["design_diagram"][["z_m", "slamming_pa"]], *ratios) if has_slam else None,
    )


def length_ratios(first: StoredRun, second: StoredRun, given: float | None, log: Log) -> tuple[float, float, str]:
    """What each run's lengths are multiplied by, and why. `given` is the second's size over the first's."""
    first_scale, second_scale = (run.scale[0] if run.scale else None for run in (first, second))
    if given:
        of_second = second_scale or (first_scale / given if first_scale else max(1.0, 1 / given))
        return given * of_second, of_second, f"The second is {given:g} times the size of the first, as given."
    if first_scale and second_scale:
        return first_scale, second_scale, "Each run is brought to its prototype by its case's [scale]."
    depths = [run.setting.depth_m for run in (first, second)]
    deeper = depths[1] / depths[0] if depths[0] and depths[1] else None
    if scale := first_scale or second_scale:
        if deeper and isclose(deeper, 1, rel_tol=_SAME):
            return scale, scale, f"The depths agree, so both runs are taken to be at the one case's 1:{scale:g}."
        note = f"The run with a [scale] is brought up by {scale:g}; the other is taken to be at full size."
        return first_scale or 1.0, second_scale or 1.0, note
    if deeper and isclose(deeper, 1, rel_tol=_SAME):
        return 1.0, 1.0, "Neither case has a [scale] and the depths agree, so both are taken as they are."
    advice = "Add [scale] length to the model's case, or give --length-ratio (1 compares them as they are)."
    if deeper is None:
        log.warn(
            "scale_guessed",
            note := f"Neither case has a [scale], and no depths tell it, so both are taken as they are. {advice}",
        )
        return 1.0, 1.0, note
    note = (
        f"Neither case has a [scale] and the depths differ ({depths[0]:.4g} and {depths[1]:.4g} m), so the shallower "
        f"run is taken as a 1:{max(deeper, 1 / deeper):.4g} model of the other."
    )
    log.warn("scale_guessed", f"{note} {advice}")
    return max(deeper, 1.0), max(1 / deeper, 1.0), note


def common_density(first: StoredRun, second: StoredRun, ratios: tuple[float, float]) -> float:
    """The prototype's where a case gives it, else that of the run nearer to full size."""
    larger = first if ratios[0] < ratios[1] else second
    given = [(run.summary["case"].get("scale") or {}).get("density_kg_m3") for run in (first, second)]
    return float(given[0] or given[1] or larger.setting.density_kg_m3)


def check_likeness(first: ScaledRun, second: ScaledRun, log: Log) -> None:
    """Of two runs that are already at one scale."""
    if first.kind != second.kind:
        log.warn("runs_differ", f"The structures differ: a {first.kind} is compared with a {second.kind}.")
    for (name, words), tolerance in zip(_SIZES.items(), _ALIKE, strict=True):
        a, b = first.sizes.get(name), second.sizes.get(name)
        if a and b and not isclose(a, b, rel_tol=tolerance):
            log.warn(
                "runs_differ",
                f"At one scale the {words} still differ, {a:.3g} m against {b:.3g} m: these are not one test.",
            )


def curve(run: ScaledRun, part: str) -> tuple[Floats, Floats]:
    """The known heights and pressures of one part of a run's envelope."""
    slams = part == "impulsive" and run.slam is not None
    z_m, pressure_pa = pd.DataFrame(run.slam if slams else run.envelope[["z_m", f"{part}_pa"]]).dropna().to_numpy().T
    return z_m, pressure_pa


def envelope_table(runs: tuple[ScaledRun, ScaledRun]) -> pd.DataFrame:
    """Both runs' highest pressures by height, for each part of the load."""
    parts = []
    for place, run in zip(("first", "second"), runs, strict=True):
        for part in PARTS:
            z_m, pressure_pa = curve(run, part)
            parts.append({"result": place, "name": run.name, "part": part, "z_m": z_m, "pressure_pa": pressure_pa})
    return stacked([*map(pd.DataFrame, parts)])


def ratio_table(runs: tuple[ScaledRun, ScaledRun], z_m: Floats) -> pd.DataFrame:
    """The ratios between the two runs' envelopes at these heights."""
    table = {"z_m": z_m}
    for part in PARTS:
        first, second = (_at(run, part, z_m) for run in runs)
        telling = [values > _TOO_SMALL * np.fmax.reduce(values, initial=0.0) for values in (first, second)]
        table |= {
            f"first_{part}_pa": first,
            f"second_{part}_pa": second,
            f"{part}_ratio": first / np.where(telling[0] & telling[1], second, np.nan),
        }
    return pd.DataFrame(table)


def _at(run: ScaledRun, part: str, z_m: Floats) -> Floats:
    """Unknown beyond the run's own heights, but for the rounding of a sensor at its foot."""
    heights, pressure_pa = curve(run, part)
    if not heights.size:
        return np.full(len(z_m), np.nan)
    if part == "impulsive" and run.slam is not None:
        return np.asarray(Diagram(heights.astype(float), pressure_pa.astype(float)).at(np.maximum(z_m, heights[0])))
    slack_m = SURVEY_TOLERANCE * np.ptp(heights) + 1e-9
    inside = (z_m >= heights[0] - slack_m) & (z_m <= heights[-1] + slack_m)
    return np.where(inside, np.interp(z_m, heights, pressure_pa), np.nan)


def maxima(runs: tuple[ScaledRun, ScaledRun], part: str, reference: int) -> dict[str, Any]:
    """Each run's highest pressure of that part, its height, and how the two agree."""
    found: dict[str, Any] = {}
    for place, run in zip(("first", "second"), runs, strict=True):
        z_m, pressure_pa = curve(run, part)
        highest = float(known_max(pressure_pa))
        at = z_m[pressure_pa == highest]
        found |= {f"{place}_pa": highest, f"{place}_z_m": (at[0] + at[-1]) / 2 if at.size else np.nan}
    return found | agreement((found["first_pa"], found["second_pa"]), reference)


def agreement(values: tuple[float, float], reference: int) -> dict[str, Any]:
    """`deviation` is the other run's from the reference, as the paper's is the method's from the measurement."""
    if not (values[0] > 0 and values[1] > 0):
        return {"ratio": None, "deviation": None, "within_25_percent": None}
    deviation = values[1 - reference] / values[reference] - 1
    return {"ratio": values[0] / values[1], "deviation": deviation, "within_25_percent": abs(deviation) <= AGREEMENT}


def peak_table(runs: Sequence[StoredRun], ratios: Sequence[tuple[float, float]]) -> pd.DataFrame:
    """Both runs' valid peak forces, each run's from the highest down. `ratios` are those of length and density."""
    parts = []
    for place, run, own in zip(("first", "second"), runs, ratios, strict=True):
        peaks = run.events.loc[run.valid, ["event", "peak_time_s", run.force]].sort_values(run.force, ascending=False)
        exceedance = np.arange(1, len(peaks) + 1) / (len(peaks) + 1)
        parts.append(scaled(peaks, *own).assign(exceedance=exceedance, result=place))
    return stacked(parts)
