"""What a comparison needs of a run, read from its result folder."""

import csv
import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from flumeloads.pipeline.experiments.piers.design import front_line, non_impulsive_pa
from flumeloads.pipeline.experiments.prototype import scaled
from flumeloads.pipeline.results.summary import FORMAT_VERSION
from flumeloads.pipeline.results.writing import SUMMARY
from flumeloads.pipeline.tables import Table, select
from flumeloads.theory import InputError, froude_factor

_ENVELOPE = ("z_m", "angle_deg", "max_pa", "quasi_static_max_pa", "non_impact_max_pa", "impact_max_pa")


@dataclass(frozen=True)
class StoredRun:
    name: str
    folder: Path
    kind: str
    simulated: bool
    density_kg_m3: float
    scale: float | None
    prototype_density_kg_m3: float | None
    sizes: dict[str, float]
    """The depth, the waves and the largest force, by names that end in their units. Only what is known."""
    envelope: Table
    """`z_m`, `non_impulsive_pa` and `impulsive_pa` along the front, from the lowest up."""
    slam: Table | None
    """`z_m` and `slamming_pa` of a SWASH pier, which stand in for the impacts that it cannot resolve."""

    def brought_to(self, length_ratio: float, density_kg_m3: float) -> Self:
        ratios = (length_ratio, density_kg_m3 / self.density_kg_m3)
        return replace(
            self,
            density_kg_m3=density_kg_m3,
            sizes={name: size * float(froude_factor(name, *ratios)) for name, size in self.sizes.items()},
            envelope=scaled(self.envelope, *ratios),
            slam=self.slam and scaled(self.slam, *ratios),
        )


def read_run(folder: Path) -> StoredRun:
    path = folder / SUMMARY
    if not path.is_file():
        cause = f"holds no {SUMMARY}" if folder.is_dir() else "is not a folder"
        raise InputError(f"{folder} {cause}. Give the folder that `flumeloads run CASE.toml -o DIR` wrote.")
    try:
        summary = json.loads(path.read_text(encoding="utf-8-sig"))
        if (version := summary["format_version"]) != FORMAT_VERSION:
            raise InputError(
                f"{path} has the format version {version!r}, and this flumeloads reads {FORMAT_VERSION}. "
                "Run its case again with this version."
            )
        return _run(folder, summary)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{path} is not the summary of a run: {cause}. Give a folder of `flumeloads run`.") from None


def _run(folder: Path, summary: dict[str, Any]) -> StoredRun:
    case, simulated = summary["case"], bool(summary["record"]["simulated"])
    scale, loads, structure = case.get("scale") or {}, summary["loads"] or {}, case["structure"]
    sizes = {
        "depth_m": summary["water"]["depth_m"],
        "diameter_m": structure.get("diameter_m"),
        "hm0_m": summary["waves"].get("structure_hm0_m") or summary["waves"]["incident_hm0_m"],
        "peak_period_s": summary["waves"]["peak_period_s"],
        "max_force_n": loads.get("max_force_n"),
        # On a pile, the force per metre is only the integral of a line of pressures.
        "max_force_n_per_m": loads.get("max_force_n_per_m") if structure["kind"] != "pile" else None,
    }
    envelope = _read_columns(folder / "envelope.csv", _ENVELOPE)
    envelope = select(envelope, front_line(envelope) & np.isfinite(envelope["z_m"]))
    envelope = select(envelope, np.argsort(envelope["z_m"], kind="stable"))
    has_slam = simulated and summary.get("design_diagram")
    return StoredRun(
        name=str(summary["name"]),
        folder=folder,
        kind=structure["kind"],
        simulated=simulated,
        density_kg_m3=float(summary["water"]["density_kg_m3"]),
        scale=scale.get("length") and float(scale["length"]),
        prototype_density_kg_m3=scale.get("density_kg_m3") and float(scale["density_kg_m3"]),
        sizes={name: float(size) for name, size in sizes.items() if size},
        envelope={
            "z_m": envelope["z_m"],
            "non_impulsive_pa": non_impulsive_pa(envelope),
            "impulsive_pa": envelope["impact_max_pa"],
        },
        slam=_read_columns(folder / "design_diagram.csv", ("z_m", "slamming_pa")) if has_slam else None,
    )


def _read_columns(path: Path, names: tuple[str, ...]) -> Table:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        return {name: np.array([float(row[name] or "nan") for row in rows]) for name in names}
    except (FileNotFoundError, ValueError, KeyError, csv.Error) as error:
        cause = "is missing" if isinstance(error, FileNotFoundError) else f"was changed since its run ({error})"
        raise InputError(f"{path} {cause}. Run its case again.") from None
