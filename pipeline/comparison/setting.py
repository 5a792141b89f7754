"""All that a prediction may know of a test. It holds no measured load, so a comparison cannot be circular."""

from dataclasses import dataclass

from flumeloads.pipeline.case.schema import Coefficients, Structure
from flumeloads.pipeline.measurement import Measurement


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
    simulated: bool
    whole_body: bool


_CREST_OF_A_BREAKER = 0.78
"""Taken for η_b / H_b only where nothing gives the crest, and said beside the result."""


def setting_of(measurement: Measurement, coefficients: Coefficients) -> Setting:
    case, site, waves = measurement.case, measurement.site, measurement.waves.summary
    breaker_m = case.waves.breaker_height_m or case.waves.height_m
    return Setting(
        structure=case.structure,
        coefficients=coefficients,
        depth_m=site.depth_m or 0.0,
        foot_depth_m=-site.foot_z_m,
        density_kg_m3=site.density_kg_m3,
        reflection_coefficient=measurement.events.detection["reflection_coefficient"],
        significant_height_m=waves["structure_hm0_m"] or waves["incident_hm0_m"] or case.waves.height_m,
        angle_deg=case.waves.angle_deg,
        breaker_type=case.waves.breaker_type,
        nominal_crest_m=breaker_m and _CREST_OF_A_BREAKER * breaker_m,
        simulated=site.swash_point is not None,
        whole_body=not measurement.units.per_metre,
    )
