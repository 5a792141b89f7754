"""Shtencel's figure 2, drawn from his eq. 16 and 17: when in the cycle a standing wave's force is largest."""

import numpy as np
from matplotlib.axes import Axes

from flumeloads.pipeline.common.axes import GREY, INK, VERMILION
from flumeloads.theory import GRAVITY, shtencel, wavelength
from flumeloads.theory.validity import wall_breaker_height

_RELATIVE_DEPTHS = (0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1.0)


def draw_phase_chart(axes: Axes, height_m: float, period_s: float, depth_m: float) -> None:
    """With this wave on it. Each curve ends where its waves break."""
    for relative_depth in _RELATIVE_DEPTHS:
        # Waves one metre long, so that sizes in metres are relative ones.
        own_period_s = np.sqrt(2 * np.pi / (GRAVITY * np.tanh(2 * np.pi * relative_depth)))
        steepness = np.linspace(0.002, 1, 150) * wall_breaker_height(np.array(2 * np.pi), np.array(relative_depth))
        cosine = np.asarray(shtencel(steepness, own_period_s, relative_depth).phase_cosine)
        axes.plot(steepness, cosine, color=GREY, linewidth=1)
        axes.annotate(f" {relative_depth:g}", (steepness[-1], cosine[-1]), va="center", color=INK, fontsize="small")
    length_m = wavelength(period_s, depth_m)
    own = shtencel(height_m, period_s, depth_m).phase_cosine
    label = f"This wave, d/L = {depth_m / length_m:.2f}"
    axes.plot(height_m / length_m, own, "o", color=VERMILION, label=label, clip_on=False)
    axes.set(xlim=(0, max(0.115, 1.05 * height_m / length_m)), ylim=(0, 1.05))
    axes.set(xlabel="Steepness H/L; curves by d/L", ylabel="cos σt of the largest force")
