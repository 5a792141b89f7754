"""All that a prediction may know of a test. It holds no measured load, so a comparison cannot be circular."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from flumeloads.pipeline.case.schema import Coefficients, Structure, Waves
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.comparison.measurement import Measurement
from flumeloads.theory import METHODS
from flumeloads.theory.methods import Compared


@dataclass(frozen=True)
class Setting:
    structure: Structure
    coefficients: Coefficients
    """Only its numbers count: a calibration's have been put in them."""
    depth_m: float
    foot_depth_m: float
    density_kg_m3: float
    reflection_coefficient: float
    significant_height_m: float | None
    angle_deg: float
    breaker_type: str | None
    nominal_crest_m: float | None
    from_swash: bool
    whole_body: bool
    breaker_depth_m: float | None = None
    celerity_m_s: float | None = None
    unlike_a_wall: str | None = None
    """Why the measured force is not that of a plain vertical wall."""
    moment_about_foot: bool = True
    """Whether the measured moment is that force's own, about the foot."""
    incident_wave_count: int | None = None

    @property
    def top_m(self) -> float | None:
        """The structure's top above still water, if the case gives it."""
        structure = self.structure
        if structure.freeboard_m is not None or structure.structure_height_m is None:
            return structure.freeboard_m
        return structure.structure_height_m + self.base_z_m

    @property
    def base_z_m(self) -> float:
        """The height of the structure's base above still water."""
        stated_m = self.structure.level_m("base", self.depth_m)
        return -self.foot_depth_m if stated_m is None else stated_m

    @property
    def undescribed(self) -> str | None:
        """Why no formula describes the measured force; None if one may."""
        if self.foot_depth_m <= 0 < self.depth_m and not self.unlike_a_wall:
            return "the structure's foot stands above the water, and the method is for one that stands in it"
        return self.unlike_a_wall

    @property
    def base_width_m(self) -> float | None:
        return self.structure.base_width_m or (self.structure.width_m if self.structure.kind == "caisson" else None)


_PARTS: tuple[Literal["berm", "base"], ...] = ("berm", "base")
_CREST_OF_A_BREAKER: Studied[float] = 0.78  # η_b / H_b where nothing gives the crest; the result says so


def setting_of(
    measurement: Measurement, stated: Waves, coefficients: Coefficients, celerity_m_s: float | None = None
) -> Setting:
    """The setting of a test that is being run."""
    site = measurement.site
    return Setting(
        structure=site.structure,
        coefficients=coefficients,
        depth_m=site.depth_m or 0.0,
        foot_depth_m=-site.foot_z_m,
        density_kg_m3=site.density_kg_m3,
        reflection_coefficient=measurement.events.detection["reflection_coefficient"],
        from_swash=site.from_swash,
        whole_body=not measurement.units.per_metre,
        celerity_m_s=celerity_m_s,
        **likeness_to_a_wall(measurement),
        **sea_setting(stated, measurement.waves.summary),
    )


def likeness_to_a_wall(measurement: Measurement) -> dict[str, Any]:
    """The fields of a `Setting` that say whether the formulas, which are for a vertical wall, describe the faces."""
    site, rule = measurement.site, measurement.loads.rule if measurement.loads else None
    walls = sorted((face for face in site.faces if not face.is_level), key=lambda face: face.points_m[0][1])
    depth_m, reason = site.depth_m or 0.0, None
    feet_m = [-depth_m, *(site.structure.level_m(part, depth_m) for part in _PARTS)]
    if rule and rule.direction == "vertical":
        reason = "the analysed force is the vertical one, and the method gives a horizontal one"
    elif others := [f.name for f in walls if not f.is_upright or (f.steps_m[:, 1] < 0).any()]:
        reason = f"the force includes that on {', '.join(others)}, and the method is for a plain vertical wall"
    elif any(lower.points_m[-1] != upper.points_m[0] for lower, upper in pairwise(walls)):
        reason = "the faces do not form one vertical wall, which the method is for"
    elif walls and walls[0].points_m[0][1] < 0 and walls[0].points_m[0][1] not in feet_m:
        reason = f"the face {walls[0].name} starts neither on the bed nor on a berm or a base that the case gives"
    section = rule.section if rule and rule.source == "pressure_faces" else None
    plain = section is None or (not section.takes("vertical") and section.pivot_m[1] == site.foot_z_m)
    return {"unlike_a_wall": reason, "moment_about_foot": plain}


def sea_setting(stated: Waves, measured: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a `Setting` that come from the case's waves and from the summary of the measured ones."""
    breaker_m = stated.breaker_height_m or stated.height_m
    return {
        "significant_height_m": measured.get("structure_hm0_m") or measured.get("incident_hm0_m") or stated.height_m,
        "incident_wave_count": measured.get("incident_wave_count"),
        "nominal_crest_m": breaker_m and _CREST_OF_A_BREAKER * breaker_m,
        **stated.model_dump(include={"angle_deg", "breaker_type", "breaker_depth_m"}),
    }


_FULL_REFLECTION: Derived[float] = 0.8  # under it the standing wave, (1 + χ) H / 2, is lower by over a tenth


def unmet_conditions(method: str, setting: Setting) -> list[str]:
    """What a method takes for granted because it has no input for it, and this test does not hold."""
    takes, on_a_wall = METHODS[method].parameters, "wall" in METHODS[method].structures
    standing, reasons = METHODS[method].compared is Compared.STANDING_WAVES, []
    if on_a_wall and setting.angle_deg and "angle_deg" not in takes:
        reasons.append(f"the waves come at {setting.angle_deg:g}°, and the method is for waves that come head-on")
    if setting.foot_depth_m < setting.depth_m and "berm_depth_m" not in takes and (standing or not on_a_wall):
        bed = "its foot" if on_a_wall else "depth_m"
        reasons.append(f"the structure stands on a berm, and the method is applied as if the bed lay at {bed}")
    if standing and setting.structure.bed_slope:
        reasons.append("the bed slopes, and the method is for a level one")
    if standing and setting.reflection_coefficient < _FULL_REFLECTION and "reflection_coefficient" not in takes:
        reasons.append(f"the reflection is {setting.reflection_coefficient:.2f}, and the method takes it as whole")
    return reasons
