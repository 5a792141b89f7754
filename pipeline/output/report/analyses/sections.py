"""The further analyses in a run's report."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from flumeloads.pipeline.comparison.analyses.runner import ANALYSES
from flumeloads.pipeline.output.report.analyses import piers, piles, regular, response, stability, walls
from flumeloads.pipeline.output.report.page import Block, Facts, Folded, Heading, Section

_Blocks = Callable[[dict[str, Any], dict[str, pd.DataFrame]], list[Block]]

_SECTIONS: dict[str, dict[str, _Blocks]] = {
    "Pile": {
        "design_diagram": piers.design_blocks,
        "swash_morison": piers.layer_force_blocks,
        "breaking": piers.breaking_blocks,
        "morison_fit": piles.fit_blocks,
        "slamming": piles.slamming_blocks,
        "section": piles.section_blocks,
    },
    "Regular waves": {"regular_waves": regular.diffraction_blocks, "standing_wave": regular.standing_blocks},
    "Inside the impacts": {
        "impact_distribution": walls.distribution_blocks,
        "impact_duration": walls.duration_blocks,
        "breaker_types": walls.breaker_type_blocks,
        "pressure_impulse": walls.pressure_impulse_blocks,
        "impacting_mass": walls.mass_blocks,
    },
    "Across the waves": {"transverse": piles.transverse_blocks},
    "Uplift": {"uplift": walls.uplift_blocks},
    "Stability": {"stability": stability.stability_blocks},
    "Dynamic response": {"shock_spectrum": response.shock_blocks, "load_factor": response.load_factor_blocks},
    "Prototype": {"prototype": response.prototype_blocks},
}


def further_section(summary: dict[str, Any], tables: dict[str, pd.DataFrame], has_loads: bool) -> Section:
    """Each topic is folded, and so is what the case would need for the analyses that were not made."""
    folds: list[Block] = []
    for title, parts in _SECTIONS.items():
        blocks: list[Block] = []
        for key, make in parts.items():
            if summary.get(key):
                blocks += [Heading(_title(key))] * (len(parts) > 1) + make(summary[key], tables)
        folds += [Folded(title, blocks)] if blocks else []
    if has_loads and (missing := summary["not_analysed"]):
        needs = Facts([(_title(key), advice) for key, advice in missing.items()])
        folds.append(Folded("What the case would need for the others", [needs]))
    return Section("Further analyses", folds)


def _title(key: str) -> str:
    title = ANALYSES[key].title
    return title if title.startswith("k ") else title[0].upper() + title[1:]
