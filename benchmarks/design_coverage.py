"""How often the design force's 95 % interval holds the truth, on seeded synthetic irregular seas with their true peaks.

Usage: python benchmarks/design_coverage.py [SEAS]
"""

import sys

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.schema import Structure, Waves
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.force import Request, design_programme
from flumeloads.pipeline.design.seas import seas_of
from flumeloads.pipeline.synthetic.irregular import IrregularSea

TEST_WAVES, STORM_WAVES, TRUE_STORMS = 480, 1000, 1000
KINDS = {
    "common impacts": IrregularSea(breaking_height_m=0.16),
    "common impacts that scatter widely": IrregularSea(breaking_height_m=0.15, impulsive_scatter=0.7),
    "about 15 impacts": IrregularSea(breaking_height_m=0.2),
    "rare impacts": IrregularSea(breaking_height_m=0.28),
    "rare slightly breaking waves": IrregularSea(breaking_height_m=0.27, impulsive_force=0.8),
    "standing waves, far from breaking": IrregularSea(hm0_m=0.08),
}


def truth(sea: IrregularSea, storms: int = TRUE_STORMS) -> float:
    """The median of the largest load in simulated storms, with their groups."""
    batches = (sea.waves(50 * STORM_WAVES, 10**6 + seed)["peak_force_n_per_m"] for seed in range(storms // 50))
    return float(np.median([peaks.to_numpy().reshape(-1, STORM_WAVES).max(axis=1) for peaks in batches]))


def stored(sea: IrregularSea, seed: int, count: int = TEST_WAVES, name: str = "synthetic") -> StoredRun:
    """One test as a run would store it, with the Hm0 of its own waves."""
    events = sea.waves(count, seed).assign(event=np.arange(1, count + 1), excluded=False, flags=None)
    ratio = events["peak_force_n_per_m"] / events["quasi_static_force_n_per_m"]
    kinds = np.select([ratio > 2.5, ratio > 1.2], ["impact", "slightly_breaking"], "pulsating")
    events = events.assign(load_type=kinds, impulsive=ratio > 2.5, start_time_s=events["peak_time_s"])
    hm0_m = 1.04 * np.sqrt(2 * np.mean(events["wave_height_m"] ** 2))  # this spectrum's heights lie under Rayleigh's
    summary = {
        "name": name,
        "case": {"structure": Structure().model_dump(), "waves": Waves().model_dump()},
        "inputs": [{"sha256": name}],
        "record": {"simulated": False},
        "water": {"depth_m": sea.depth_m, "foot_z_m": -sea.depth_m, "density_kg_m3": 1000.0},
        "waves": {"incident_hm0_m": hm0_m, "peak_period_s": sea.peak_period_s, "incident_wave_count": count},
        "loads": {"per_metre": True},
        "events": {"reflection_coefficient": sea.reflection},
    }
    return StoredRun(summary, {"events": events})


def trials(sea: IrregularSea, count: int, true_force: float) -> pd.DataFrame:
    """For each test, its force and its interval over the truth, and whether a finding is serious."""
    rows = []
    for seed in range(count):
        log = Log()
        force = design_programme(seas_of([stored(sea, seed)], log), Request(storm_waves=STORM_WAVES), log).force
        serious = any(finding.severity == "serious" for finding in log.findings)
        rows.append((force.value / true_force, force.low / true_force, force.high / true_force, serious))
    return pd.DataFrame(rows, columns=["force", "low", "high", "serious"])


def figures(answers: pd.DataFrame) -> dict[str, float]:
    return {
        "holds": 100 * ((answers["low"] <= 1) & (answers["high"] >= 1)).mean(),
        "too low": 100 * (answers["high"] < 1).mean(),
        "high over low": (answers["high"] / answers["low"]).median(),
        "force over truth": answers["force"].median(),
    }


def main(count: int) -> None:
    print("| Sea | Without a serious finding | Hold | Too low | High over low | Force over truth | Hold, of all |")
    print("|---" * 7 + "|")
    for name, sea in KINDS.items():
        answers = trials(sea, count, truth(sea))
        trusted = answers[~answers["serious"]]
        own = "{:.0f} % | {:.0f} % | {:.2f} | {:.2f}".format(*figures(trusted).values()) if len(trusted) else "| | |"
        print(f"| {name} | {len(trusted)} | {own} | {figures(answers)['holds']:.0f} % |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
