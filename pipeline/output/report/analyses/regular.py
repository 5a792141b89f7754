"""Tests in regular waves on their theoretical curves."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from flumeloads.pipeline.common.axes import BLUE, GREY, INK, PALE, VERMILION
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, TextTable, symbols
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, percent, quantity
from flumeloads.pipeline.output.report.style import Sheet, legend, method_line, method_name, panels
from flumeloads.theory import GRAVITY, maccamy_fuchs, shtencel, square_caisson, wavelength
from flumeloads.theory.piles.diffraction import TESTED_DEPTH, TESTED_WIDTH
from flumeloads.theory.validity import wall_breaker_height

_RELATIVE_DEPTHS = (0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1.0)


def diffraction_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    steady = Chart(
        "regular_waves",
        "Each wave's height and force, and the steady part.",
        partial(_draw_waves, found, tables["regular_waves"]),
        2.6,
    )
    if not found["accepted"]:
        return [Paragraph(f"The test is rejected. {found['rejection']}"), steady]
    validity = "within the theory's range" if found["in_range"] else f"out of range: {found['range_note']}"
    story = (
        f"The steady part holds {counted(found['waves'], 'wave')} of H = {quantity(found['height_m'], 'm')} and T = "
        f"{quantity(found['period_s'], 's')}, from {found['start_s']:.1f} to {found['end_s']:.1f} s. "
        f"Their height varies by {percent(found['height_variation'], 1)} and their force by "
        f"{percent(found['force_variation'], 1)}. With {'b' if found['shape'] == 'square' else 'D'}/L = "
        f"{found['relative_width']:.3f}, d/L = {found['relative_depth']:.3f} and H/L = {found['steepness']:.3f}, "
        f"the test lies {validity}."
    )
    labels = {
        "force_n": ("Force", "N"),
        "moment_nm": ("Moment", "N m"),
        "mass_coefficient": (symbols("Mass coefficient C*_{ms}"), ""),
        "dimensionless_moment": ("Dimensionless moment", ""),
        "phase_deg": ("Phase α", "°"),
    }
    rows = []
    for name, (label, unit) in labels.items():
        measured, predicted = found[name], found[f"predicted_{name}"]
        ratio = measured / predicted if measured is not None and name != "phase_deg" else None
        rows.append([label, quantity(measured, unit), quantity(predicted, unit), ratio])
    caption = "The test on the curves of Mogridge and Jamieson's figures 3 to 5."
    caption += " Their tests confirm the shaded range." if found["shape"] == "square" else " A is the section's area."
    return [
        Paragraph(story),
        TextTable(["", "Measured", "Theory", "Ratio"], rows),
        Chart("diffraction_curves", caption, partial(_draw_curves, found), 2.7),
        steady,
    ]


def _draw_waves(found: dict[str, Any], waves: pd.DataFrame, sheet: Sheet) -> None:
    heights, forces = panels(sheet, 2, sharex=True)
    unit, middle_s = DisplayUnit.fitting("N", waves["max_force_n"]), waves["start_time_s"] + waves["period_s"] / 2
    heights.plot(middle_s, waves["height_m"], "o", color=INK, markersize=3, label="Height")
    forces.plot(middle_s, unit(waves["max_force_n"]), "^", color=VERMILION, label="Positive maximum")
    forces.plot(middle_s, unit(-waves["min_force_n"]), "v", color=BLUE, mfc="none", label="Negative maximum")
    for axes, label in ((heights, "Wave height (m)"), (forces, unit.label("Force"))):
        part = "Steady part" if found["accepted"] else "Examined"
        axes.axvspan(found["start_s"], found["end_s"], color=PALE, zorder=0, label=part)
        axes.set(xlabel="Time (s)", ylabel=label, ylim=(0, 1.1 * axes.get_ylim()[1]))
    legend(sheet)


def _draw_curves(found: dict[str, Any], sheet: Sheet) -> None:
    square = found["shape"] == "square"
    method, name = (square_caisson, "square-caisson") if square else (maccamy_fuchs, "maccamy-fuchs")
    widths = np.linspace(0.002, max(0.55, 1.1 * found["relative_width"]), 200)
    depths = np.linspace(0.002, max(0.85, 1.1 * found["relative_depth"]), 200)
    # Waves one metre long, so that sizes in metres are relative ones.
    periods_s = np.sqrt(2 * np.pi / (GRAVITY * np.tanh(2 * np.pi * depths)))
    by_width = method(1e-3, periods_s[-1], depths[-1], widths)
    by_depth = method(1e-3, periods_s, depths, 1.0, density_kg_m3=1.0)
    moments = by_depth.moment_nm / (by_depth.mass_coefficient * GRAVITY * 1e-3 * (1 if square else np.pi / 4))
    size, area = ("b/L", "b^2") if square else ("D/L", "A")
    curves = (
        ("mass_coefficient", "$C^*_{ms}$", "relative_width", widths, by_width.mass_coefficient),
        ("phase_deg", r"$\alpha$ (°)", "relative_width", widths, by_width.phase_deg),
        ("dimensionless_moment", rf"$M\,/\,C^*_{{ms}} \rho g H L {area}$", "relative_depth", depths, moments),
    )
    for axes, (key, label, along, x, y) in zip(panels(sheet, 3, left_in=0.6), curves, strict=True):
        limit = TESTED_WIDTH if along == "relative_width" else TESTED_DEPTH
        if square:
            axes.axvspan(limit.low, limit.high, color=PALE, zorder=0, label="Range of validity")
        axes.plot(x, y, **method_line(name))
        axes.plot(found[along], np.array(found[key], float), "o", color=INK, markersize=5, label="This test")
        axes.set(xlabel=size if along == "relative_width" else "d/L", ylabel=label, xlim=(0, x[-1]))
    legend(sheet)


def standing_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    table = tables["standing_wave"]

    def draw(sheet: Sheet) -> None:
        (axes,) = panels(sheet)
        unit, phase_deg = DisplayUnit.fitting("N/m", table["force_n_per_m"]), table["phase_deg"]
        force, scatter = unit(table["force_n_per_m"]), unit(table["scatter_n_per_m"])
        axes.fill_between(phase_deg, force - scatter, force + scatter, color=GREY, alpha=0.3, linewidth=0)
        axes.plot(phase_deg, force, color=INK, linewidth=2, label="Phase average")
        for name in found["theories"]:
            axes.plot(phase_deg, unit(table[f"{name.replace('-', '_')}_n_per_m"]), **method_line(name))
        axes.set(xlabel="Phase from the crest (°)", ylabel=unit.label("Force"), xticks=range(-180, 181, 45))
        axes.set_xlim(-180, 180)
        legend(sheet)

    def row(label: str, shape: dict[str, Any]) -> list[object]:
        forces = (quantity(shape[f"{name}_force_n_per_m"], "N/m") for name in ("max", "crest", "min"))
        return [label, *forces, shape["double_hump"], percent(shape.get("rms_error"), 1), shape.get("in_range")]

    rows = [row("Phase average", found), *(row(method_name(name), fit) for name, fit in found["theories"].items())]
    story = (
        f"Over {counted(found['waves'], 'wave')} of H = {quantity(found['height_m'], 'm')} and T = "
        f"{quantity(found['period_s'], 's')}, {method_name(found['closest'])} comes closest"
        f"{' of the theories within their range' if found['theories'][found['closest']]['in_range'] else ''}."
    )
    header = ["", "Largest", "At the crest", "Least", "Double hump", "Rms error / range", "In range"]
    caption = "The force through one period. The band is one standard deviation between waves."

    def draw_chart(sheet: Sheet) -> None:
        draw_phase_chart(panels(sheet)[0], found["height_m"], found["period_s"], found["depth_m"])
        legend(sheet)

    about_chart = (
        "Shtencel's figure 2, from his eq. 17. Under 1, the force is largest before the crest, and again after."
    )
    return [
        *(Paragraph(story), Chart("standing_wave", caption, draw, 3.2), TextTable(header, rows)),
        Chart("shtencel_chart", about_chart, draw_chart, 2.8),
    ]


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
