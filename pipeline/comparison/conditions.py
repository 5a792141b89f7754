"""What a method takes for granted because it has no input for it. A test that differs is out of its range."""

from flumeloads.pipeline.common.origins import Derived
from flumeloads.pipeline.comparison.setting import Setting
from flumeloads.theory import METHODS
from flumeloads.theory.methods import Compared

_FULL_REFLECTION: Derived[float] = 0.8  # under it the standing wave, (1 + χ) H / 2, is lower by over a tenth


def unmet_conditions(method: str, setting: Setting) -> list[str]:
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
