"""Settings that are far out of proportion to the test, as a wrong unit or a lost decimal point makes them."""

from dataclasses import dataclass
from math import sqrt

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.log import Log
from flumeloads.theory import GRAVITY

_SIZE, _HEIGHT, _PERIOD = "the depth or the waves' height", "the highest wave", "the waves' period"
_FREQUENCY, _CELERITY, _WATER = "the waves' frequency", "√(g d)", "the mass of the water over the base"
PLAUSIBLE: dict[str, tuple[str, float, float]] = {
    "structure.diameter_m": (_SIZE, 0.002, 10),
    "structure.width_m": (_SIZE, 0.01, 40),
    "structure.structure_height_m": (_SIZE, 0.02, 30),
    "structure.freeboard_m": (_SIZE, 0.001, 20),
    "structure.base_width_m": (_SIZE, 0.03, 30),
    "structure.berm_width_m": (_SIZE, 0.003, 30),
    "structure.base_height_m": (_SIZE, 0.001, 10),
    "structure.berm_height_m": (_SIZE, 0.001, 10),
    "structure.mass_kg_per_m": (_WATER, 0.03, 12),
    "structure.friction": ("", 0.1, 2),
    "structure.bed_slope": ("", 1e-4, 1),
    "structure.natural_period_s": (_PERIOD, 1e-4, 3),
    "waves.height_m": (_HEIGHT, 0.1, 5),
    "waves.breaker_height_m": (_HEIGHT, 0.15, 5),
    "waves.crest_m": (_HEIGHT, 0.1, 4),
    "waves.breaker_depth_m": (_SIZE, 0.12, 8),
    "waves.gauge_depth_m": (_SIZE, 0.12, 50),
    "scale.length": ("", 0.5, 1000),
    "scale.density_kg_m3": ("", 500, 2500),
    "conditioning.low_pass_hz": (_FREQUENCY, 2, 1e7),
    "conditioning.hum_hz": (_FREQUENCY, 5, 1e6),
    "conditioning.ringing.frequency_hz": (_FREQUENCY, 1.5, 1e6),
    "analysis.quasi_static_window_s": (_PERIOD, 0.04, 2),
    "coefficients.k": ("", 0.003, 3),
    "coefficients.k_rfh": ("", 0.1, 3),
    "coefficients.slamming_coefficient": ("", 0.7, 25),
    "coefficients.drag_coefficient": ("", 0.05, 6),
    "coefficients.inertia_coefficient": ("", 0.25, 8),
    "experiments.celerity_m_s": (_CELERITY, 0.2, 5),
}
"""Each key's yardstick, and the least and the most multiples of it that a test can be expected to have."""
_LONGEST_PERIOD = 150.0
"""In √(d/g), and so the wavelength in depths."""
FASTEST_HZ = 400_000.0
"""At which a record of waves is sampled."""
_SLIPS = {
    "_kg_per_m": (("in tonnes", 1e3), ("in grams", 1e-3)),
    "_kg_m3": (("in tonnes per cubic metre", 1e3),),
    "_m_s": (("in centimetres per second", 1e-2),),
    "_m": (("in centimetres", 1e-2), ("in millimetres", 1e-3)),
    "_s": (("in milliseconds", 1e-3),),
    "_hz": (("in kilohertz", 1e3),),
    "": (("in per cent", 1e-2),),
}
"""By the key's ending: how the value may have been given, and the factor that would put it right."""


@dataclass(frozen=True)
class Proportions:
    """What the record says of the test's size. None is unknown."""

    depth_m: float | None
    highest_wave_m: float | None
    period_s: float | None


def check_slips(case: Case, test: Proportions, log: Log) -> None:
    """Raises a serious finding for each setting that is implausible, with the slip that would explain it."""
    size_m = max(test.depth_m or 0.0, test.highest_wave_m or 0.0)
    yardsticks = {
        "": 1.0,
        _SIZE: size_m,
        _HEIGHT: test.highest_wave_m,
        _PERIOD: test.period_s,
        _FREQUENCY: test.period_s and 1 / test.period_s,
        _CELERITY: sqrt(GRAVITY * size_m),
        _WATER: case.water.density_kg_m3 * size_m * (case.structure.base_width_m or 0.0),
    }
    for path, (name, least, most) in PLAUSIBLE.items():
        if name == _HEIGHT and not test.highest_wave_m:
            name, least, most = _SIZE, least / 100, 2 * most
        value, yardstick = _setting(case, path), yardsticks[name]
        if value and yardstick and not least <= value / yardstick <= most:
            table, key = path.split(".", 1)
            size = f"is {value / yardstick:.3g} times {name}" if name else f"lies outside {least:g} to {most:g}"
            slip = _likely_slip(key, value, least * yardstick, most * yardstick)
            log.warn("implausible_setting", f"[{table}] {key} = {value:g} {size}. {slip}")


def check_time(case: Case, depth_m: float | None, period_s: float | None, step_s: float, log: Log) -> None:
    """Raises a serious finding if the record's time is likely in another unit. `period_s` is that of its loads."""
    key = "sample_rate_hz" if case.record.sample_rate_hz else "time_unit"
    if period_s and depth_m and not case.waves.period_s and period_s > _LONGEST_PERIOD * sqrt(depth_m / GRAVITY):
        log.warn(
            "implausible_setting",
            f"The loads come every {period_s:.3g} s, which is no wave in {depth_m:g} m of water. Is the time in "
            f"milliseconds? Correct [record] {key}, or confirm the period with [waves] period_s.",
        )
    if step_s * FASTEST_HZ < 1 and (case.record.sample_rate_hz or case.record.time_unit not in (None, "s")):
        log.warn("implausible_setting", f"[record] {key} makes the rate {1 / step_s:,.0f} Hz. Check its unit.")


def _setting(case: Case, path: str) -> float | None:
    value: object = case
    for name in path.split("."):
        value = getattr(value, name, None)
    return value if isinstance(value, float) else None


def _likely_slip(key: str, value: float, least: float, most: float) -> str:
    ending = next(ending for ending in _SLIPS if key.endswith(ending))
    meant = {how: value * factor for how, factor in _SLIPS[ending]}
    if key in ("bed_slope", "length"):
        meant = {"upside down": 1 / value}
    guesses = [f"If it is {how}, give {right:.6g}." for how, right in meant.items() if least <= right <= most]
    return " ".join(guesses) or "Check its unit and its decimal point."
