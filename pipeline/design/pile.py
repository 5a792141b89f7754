"""A pile's design diagram, as its run gave it: the non-impulsive envelope plus the slam of the worst crest."""

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.design.parts import Parts
from flumeloads.pipeline.design.pooling import Pool
from flumeloads.theory import bagnold_pressure

_STORED = (
    *("crest_m", "celerity_m_s", "slamming_pressure_pa", "impact_bottom_m", "impact_top_m"),
    *("non_impulsive_force_n", "slamming_force_n", "total_force_n", "total_moment_nm"),
)


def add_pile_diagram(parts: Parts, pool: Pool, log: Log) -> None:
    """Of repeated tests, the one with the largest pressure."""
    tests = [test for test in pool.repeats if "design_diagram" in test.tables]
    if not tests:
        log.warn("not_analysed", "The pile has no design diagram. It needs pressures at two heights, and the crest.")
        return
    diagrams = [pool.resized(test, test.tables["design_diagram"]) for test in tests]
    worst = int(np.argmax([diagram["design_pa"].max() for diagram in diagrams]))
    stored = pd.DataFrame([{name: tests[worst].summary["design_diagram"][name] for name in _STORED}], dtype=float)
    values = pool.resized(tests[worst], stored).iloc[0]
    parts.tables["pile_diagram"] = diagrams[worst]
    parts.values |= {f"diagram_{name}": value for name, value in values.items()}
    parts.values["peak_pressure_pa"] = diagrams[worst]["design_pa"].max()
    if scale := pool.reference.scale:
        slow_pa = scaled(diagrams[worst], *scale)["non_impulsive_pa"].max()
        parts.prototype_only["bagnold_peak_pressure_pa"] = max(
            bagnold_pressure(parts.values["peak_pressure_pa"], *scale), slow_pa
        )
    log.warn(
        "design_assumes",
        f"The pile's diagram is the envelope of {tests[worst].name} plus Wienke's slam at its worst crest, both over "
        "the whole diameter. It belongs to the tested waves, and to no probability.",
    )
    if values["total_force_n"] > parts.values.get("force_n", np.inf):
        times = values["total_force_n"] / parts.values["force_n"]
        log.warn("design_doubtful", f"The pile's diagram gives {times:.2f} times the force from the measured peaks.")
    if "force_history" in parts.tables and pool.reference.impacts.any():
        log.warn("design_doubtful", "The triangle is that of the whole wave's force. It does not hold the brief slam.")
