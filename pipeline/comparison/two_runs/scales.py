"""The one scale at which two runs are compared."""

from math import isclose

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.comparison.two_runs.scaled_run import ScaledRun

_SAME: Studied[float] = 0.02  # depths within this share are those of one scale
_ALIKE: Studied[tuple[float, float, float]] = (0.05, 0.05, 0.15)  # the same for one test: depth, diameter and Hm0
_SIZES = {"depth_m": "depths", "diameter_m": "diameters", "hm0_m": "wave heights Hm0"}


def length_ratios(first: StoredRun, second: StoredRun, given: float | None, log: Log) -> tuple[float, float, str]:
    """What each run's lengths are multiplied by, and why. `given` is the second's size over the first's."""
    first_scale, second_scale = (run.scale[0] if run.scale else None for run in (first, second))
    if given:
        of_second = second_scale or (first_scale / given if first_scale else max(1.0, 1 / given))
        return given * of_second, of_second, f"The second is {given:g} times the size of the first, as given."
    if first_scale and second_scale:
        return first_scale, second_scale, "Each run is brought to its prototype by its case's [scale]."
    depths = [run.setting.depth_m for run in (first, second)]
    deeper = depths[1] / depths[0] if depths[0] and depths[1] else None
    if scale := first_scale or second_scale:
        if deeper and isclose(deeper, 1, rel_tol=_SAME):
            return scale, scale, f"The depths agree, so both runs are taken to be at the one case's 1:{scale:g}."
        note = f"The run with a [scale] is brought up by {scale:g}; the other is taken to be at full size."
        return first_scale or 1.0, second_scale or 1.0, note
    if deeper and isclose(deeper, 1, rel_tol=_SAME):
        return 1.0, 1.0, "Neither case has a [scale] and the depths agree, so both are taken as they are."
    mend = "Add [scale] length to the model's case, or give --length-ratio (1 compares them as they are)."
    if deeper is None:
        log.warn(
            "scale_guessed",
            note := f"Neither case has a [scale], and no depths tell it, so both are taken as they are. {mend}",
        )
        return 1.0, 1.0, note
    note = (
        f"Neither case has a [scale] and the depths differ ({depths[0]:.4g} and {depths[1]:.4g} m), so the shallower "
        f"run is taken as a 1:{max(deeper, 1 / deeper):.4g} model of the other."
    )
    log.warn("scale_guessed", f"{note} {mend}")
    return max(deeper, 1.0), max(1 / deeper, 1.0), note


def common_density(first: StoredRun, second: StoredRun, ratios: tuple[float, float]) -> float:
    """The prototype's where a case gives it, else that of the run nearer to full size."""
    larger = first if ratios[0] < ratios[1] else second
    given = [(run.summary["case"].get("scale") or {}).get("density_kg_m3") for run in (first, second)]
    return float(given[0] or given[1] or larger.setting.density_kg_m3)


def check_likeness(first: ScaledRun, second: ScaledRun, log: Log) -> None:
    """Of two runs that are already at one scale."""
    if first.kind != second.kind:
        log.warn("runs_differ", f"The structures differ: a {first.kind} is compared with a {second.kind}.")
    for (name, words), tolerance in zip(_SIZES.items(), _ALIKE, strict=True):
        a, b = first.sizes.get(name), second.sizes.get(name)
        if a and b and not isclose(a, b, rel_tol=tolerance):
            log.warn(
                "runs_differ",
                f"At one scale the {words} still differ, {a:.3g} m against {b:.3g} m: these are not one test.",
            )
