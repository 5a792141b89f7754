"""Signs that a channel is wrong in a way that cannot be repaired from the record: these only warn."""

import numpy as np

from flumeloads.pipeline.conditioning.signals import Signals
from flumeloads.pipeline.conditioning.site import Site
from flumeloads.pipeline.conditioning.survey import Survey, length_scale
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.series.smoothing import bridged, running_quantiles
from flumeloads.pipeline.tables import Floats
from flumeloads.theory import GRAVITY

_PLAUSIBLE_HEADS = (0.003, 10.0)
"""The swing of the slow wave pressure, as a head of water over the depth."""
_HIGHEST_WAVE = 3.0
"""In depths: a standing wave at its limit is under 2."""
_WAVES_PER_READING = 5
_DRY_WANDER, _WET_WANDER = 0.02, 0.12
"""As shares of the waves' swing. A wet sensor's mean also moves with the wave groups."""


def _swing(values: Floats) -> float:
    return float(np.ptp(np.quantile(bridged(values), [0.002, 0.998])))


def warn_of_units(signals: Signals, survey: Survey, site: Site, gauge_depth_m: float | None, log: Log) -> None:
    if rows := signals.rows("pressure"):
        swing_pa = max(_swing(survey.mean[row]) for row in rows)
        head_m = swing_pa / (site.density_kg_m3 * GRAVITY)
        if not _PLAUSIBLE_HEADS[0] <= head_m / length_scale(signals, site) <= _PLAUSIBLE_HEADS[1]:
            log.warn(
                f"The wave pressures span {swing_pa:.3g} Pa, or {head_m:.3g} m of water, which is implausible at a "
                f"depth of {site.depth_m:g} m. Check each channel's unit (kPa taken as Pa?) and gain, and the depth."
            )
    depth_m = gauge_depth_m or site.depth_m
    for row in signals.rows("elevation"):
        if depth_m and (swing_m := _swing(survey.mean[row])) > _HIGHEST_WAVE * depth_m:
            log.warn(
                f"Gauge {signals.channels[row].name} spans {swing_m:.3g} m, which is implausible in {depth_m:g} m of "
                "water. Check its unit and gain, or give the depth there as [waves] gauge_depth_m."
            )


def warn_of_reversal(signals: Signals, survey: Survey, log: Log) -> None:
    """A pressure sensor that falls whenever the others rise."""
    rows = signals.rows("pressure")
    if len(rows) < 3:
        return
    together = sum((bridged(survey.mean[row]) for row in rows), np.zeros(survey.mean.shape[1]))
    for row in rows:
        own = bridged(survey.mean[row]).astype(float)
        own, others = own - own.mean(), together - own - (together.mean() - own.mean())
        lively = own.std() > 0.2 * others.std() / len(rows)
        if (
            lively
            and signals.channels[row].angle_deg is None
            and own @ others < -0.7 * np.sqrt((own @ own) * (others @ others))
        ):
            log.warn(
                f"{signals.channels[row].name} falls when the other sensors rise, and so lowers the force. "
                "If it is wired the wrong way round, give it gain = -1."
            )


def warn_of_wandering(
    signals: Signals, rows: list[int], survey: Survey, drift_per_s: Floats, site: Site, log: Log
) -> None:
    """A zero that still moves once the drift is off: seen in a dry sensor's floor, or a submerged one's mean."""
    width, time_s = survey.grid.bins(_WAVES_PER_READING * survey.period_s), survey.grid.time_s
    count = len(time_s) // width
    if count < 3 or width < 20:
        return
    liveliest = max(
        (bridged(survey.mean[row]) for row in rows), key=lambda values: np.abs(values - values.mean()).mean()
    )
    # The median over a fifth of a wave leaves the impacts out of the swing.
    stride = max(1, width // 200)
    swing_pa, wandering = _swing(running_quantiles(liveliest[::stride], width // stride // 25, 0.5)[0]), {}
    for row, drift in zip(rows, drift_per_s.tolist(), strict=True):
        channel = signals.channels[row]
        stretches = (survey.mean[row] - drift * (time_s - time_s[0]))[: count * width].reshape(count, width)
        stretches, z_m = np.sort(stretches[np.isfinite(stretches).all(axis=1)]), channel.z_m or 0.0
        if z_m > 0:
            readings, blur = stretches[:, width // 5], stretches[:, width // 3] - stretches[:, width // 20]
            limit = _DRY_WANDER * swing_pa + (3 * blur.min() if len(blur) else 0.0)
        elif -z_m * site.density_kg_m3 * GRAVITY > swing_pa / 2:
            readings, limit = stretches[:, width // 10 : -width // 10].mean(axis=1), _WET_WANDER * swing_pa
        else:
            continue
        if len(readings) > 2 and (wander := float(np.ptp(np.quantile(readings, [0.05, 0.95])))) > limit:
            wandering[channel.name] = wander
    if wandering and swing_pa:
        worst = max(wandering.values())
        log.warn(
            f"The zero of {', '.join(wandering)} wanders by up to {worst:.3g} Pa, {worst / swing_pa:.0%} of the waves' "
            "swing, and that was not removed. Small loads and rise times from the zero crossing are in doubt: analyse "
            'a shorter window, or set [analysis] rise_time = "onset".'
        )
