"""Two runs at one scale, height by height and at their maxima."""

from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, known_max
from flumeloads.pipeline.common.origins import Published, Studied
from flumeloads.pipeline.common.tables import stacked
from flumeloads.pipeline.comparison.two_runs.scaled_run import ScaledRun
from flumeloads.pipeline.signals.faces import SURVEY_TOLERANCE
from flumeloads.theory import Diagram

PARTS = ("non_impulsive", "impulsive")
AGREEMENT: Published[float] = 0.25  # Mendes and Fonseca's margin between their method and the measurement
_TOO_SMALL: Studied[float] = 0.05  # of an envelope's maximum: a ratio to less tells nothing


def curve(run: ScaledRun, part: str) -> tuple[Floats, Floats]:
    """The known heights and pressures of one part of a run's envelope."""
    slams = part == "impulsive" and run.slam is not None
    z_m, pressure_pa = pd.DataFrame(run.slam if slams else run.envelope[["z_m", f"{part}_pa"]]).dropna().to_numpy().T
    return z_m, pressure_pa


def envelope_table(runs: tuple[ScaledRun, ScaledRun]) -> pd.DataFrame:
    parts = []
    for place, run in zip(("first", "second"), runs, strict=True):
        for part in PARTS:
            z_m, pressure_pa = curve(run, part)
            parts.append({"result": place, "name": run.name, "part": part, "z_m": z_m, "pressure_pa": pressure_pa})
    return stacked([*map(pd.DataFrame, parts)])


def ratio_table(runs: tuple[ScaledRun, ScaledRun], z_m: Floats) -> pd.DataFrame:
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
