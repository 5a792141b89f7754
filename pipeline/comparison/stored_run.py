"""The one view of a run's results, whichever release wrote them. `output/reading.py` fills it from a folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.case.schema import Coefficients, Structure, Waves
from flumeloads.pipeline.common.arrays import Mask
from flumeloads.pipeline.comparison.plans import compared_events, steady_part
from flumeloads.pipeline.comparison.setting import Setting, sea_setting
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.rule import PER_METRE, WHOLE_BODY, LoadUnits
from flumeloads.pipeline.signals.faces import Face, Seat
from flumeloads.pipeline.statistics.peaks import come_regularly, fitted_peaks
from flumeloads.pipeline.statistics.result import WeibullFit


@dataclass(frozen=True, eq=False)
class StoredRun:
    summary: dict[str, Any]
    tables: Mapping[str, pd.DataFrame]
    """By their files' stems: all of them, or those that the reader asked for."""
    folder: Path | None = None

    @property
    def name(self) -> str:
        return str(self.summary["name"])

    @property
    def events(self) -> pd.DataFrame:
        return self.tables["events"]

    @property
    def simulated(self) -> bool:
        return bool(self.summary["record"]["simulated"])

    @property
    def from_swash(self) -> bool:
        """Where a summary does not say, SWASH was the only solver that it knew."""
        return bool(self.summary["record"].get("from_swash", self.simulated))

    @property
    def units(self) -> LoadUnits:
        return PER_METRE if (self.summary["loads"] or {}).get("per_metre", True) else WHOLE_BODY

    @property
    def force(self) -> str:
        """The column of the events' peak force."""
        return f"peak_force_{self.units.force}"

    @property
    def rise_time(self) -> str:
        """The definition that its k, k_rFh and relative rise time rest on."""
        return str(self.summary["events"]["rise_time"])

    @cached_property
    def setting(self) -> Setting:
        """With the published coefficients, whatever the case gave."""
        case, water = self.summary["case"], self.summary["water"]
        return Setting(
            structure=Structure.model_validate(case["structure"]),
            coefficients=Coefficients(),
            depth_m=water["depth_m"] or 0.0,
            foot_depth_m=-water["foot_z_m"],
            density_kg_m3=float(water["density_kg_m3"]),
            reflection_coefficient=self.summary["events"].get("reflection_coefficient"),
            from_swash=self.from_swash,
            whole_body=not self.units.per_metre,
            celerity_m_s=case.get("experiments", {}).get("celerity_m_s"),
            unlike_a_wall=(self.summary["loads"] or {}).get("unlike_a_wall"),
            moment_about_foot=(self.summary["loads"] or {}).get("moment_about_foot", True),
            **sea_setting(Waves.model_validate(case["waves"]), self.summary["waves"]),
        )

    @cached_property
    def faces(self) -> list[Face]:
        """Those of the case's `[faces]` that have sensors, with their seats."""
        section = (self.summary["case"].get("faces") and self.summary.get("cross_section")) or {}
        return [
            Face(
                face["name"],
                tuple(map(tuple, face["points_m"])),
                tuple(face["ends"]),
                section["direction"],
                tuple(Seat(s["channel"], s["along_m"]) for s in section["sensors"] if s["face"] == face["name"]),
            )
            for face in section.get("faces", ())
        ]

    @property
    def scale(self) -> tuple[float, float] | None:
        """The prototype's length and density over the model's, where the case has a `[scale]`."""
        scale, density = self.summary["case"].get("scale"), self.setting.density_kg_m3
        return (float(scale["length"]), (scale.get("density_kg_m3") or density) / density) if scale else None

    @property
    def ratios(self) -> tuple[float, float]:
        return self.scale or (1.0, 1.0)

    @cached_property
    def weibull(self) -> WeibullFit | None:
        stored = self.summary["weibull"]
        return WeibullFit.from_dict(stored, fitted_peaks(self.events, stored["variable"])) if stored else None

    @cached_property
    def valid(self) -> Mask:
        """The valid events that have a force."""
        return np.asarray(usable.valid(self.events) & (self.events[self.force] > 0))

    @cached_property
    def impacts(self) -> Mask:
        return self.valid & usable.valid_impacts(self.events, self.from_swash)

    @cached_property
    def exact_peak(self) -> Mask:
        """The events that are compared with theory, and that a calibration pools."""
        return compared_events(self.events)

    @cached_property
    def regular(self) -> bool:
        """Whether the same load comes again and again, and is no impact."""
        return not self.impacts.any() and come_regularly(self.events[self.valid], self.force)

    @cached_property
    def steady(self) -> Mask | None:
        """Of regular waves, the valid events between the ramps. None for an irregular sea."""
        return steady_part(self.events)

    @property
    def serious_findings(self) -> list[dict[str, str]]:
        return [finding for finding in self.summary["findings"] if finding["severity"] == "serious"]

    @property
    def has_force(self) -> bool:
        """One line of sensors on a pile gives none."""
        return bool(self.valid.any()) and not (self.setting.structure.kind == "pile" and self.units.per_metre)

    def check(self) -> None:
        """Raises `KeyError`, `TypeError` or `ValueError` now if an edit took away what every user of it needs."""
        _ = self.setting, self.scale, self.impacts if "events" in self.tables else None

    def events_with(self, *columns: str) -> pd.DataFrame:
        """The events, with these columns empty where the run or its release did not give them."""
        return self.events.assign(**{name: np.nan for name in columns if name not in self.events})

    def typical(self, column: str, chosen: Mask) -> float:
        """The root mean square, at prototype scale, of a length or a time; NaN if it is unknown."""
        factor = self.ratios[0] ** (0.5 if column.endswith("_s") else 1)
        return float(factor * np.sqrt((self.events[column][chosen] ** 2).mean()))
