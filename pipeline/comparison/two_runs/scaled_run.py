"""A stored run's sizes and envelopes, brought to the scale at which two runs are compared."""

from dataclasses import dataclass

import pandas as pd

from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events.envelope import front_line, non_impulsive_pa
from flumeloads.theory import froude_factor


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
