"""`predict --plot`: a method's diagrams, and beside them its force in time where it has one."""

import textwrap
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from flumeloads.pipeline.common.axes import BLUE, GREEN, ORANGE, PURPLE, VERMILION, FewTicks
from flumeloads.pipeline.jobs.predict.answers import label
from flumeloads.pipeline.jobs.predict.prediction import Prediction
from flumeloads.pipeline.output.report.analyses.regular import draw_phase_chart
from flumeloads.pipeline.output.report.journal import DOTS_PER_INCH, width_in
from flumeloads.pipeline.output.report.quantities import DisplayUnit, quantity
from flumeloads.pipeline.output.report.style import house_style, undated_bytes
from flumeloads.theory import Shtencel
from flumeloads.theory.errors import InputError
from flumeloads.theory.glossary import split_unit

FORMATS = ("png", "pdf", "svg", "jpg", "jpeg", "eps")

# Each colour has its own dashes for print.
_STYLES = ((BLUE, "-"), (VERMILION, "--"), (GREEN, "-."), (PURPLE, ":"), (ORANGE, (0, (6, 2, 1, 2))))
_SMALL_PT = 7.5
_HISTORY_LABELS = {"force_at_time_n": "Wienke and Oumeraci", "goda_force_at_time_n": "Goda (1966)"}


def figure_bytes(prediction: Prediction, path: Path) -> bytes:
    """The figure in the format of the path's suffix."""
    kind = path.suffix.lower().removeprefix(".") or "png"
    if kind not in FORMATS:
        raise InputError(f"--plot {path}: {path.suffix} is no figure format. End the name in {', '.join(FORMATS)}.")
    with house_style():
        return undated_bytes(draw(prediction), kind, DOTS_PER_INCH)


def draw(prediction: Prediction) -> Figure:
    clock = next((name for name in ("time_s", "phase_deg") if name in prediction.method.parameters), None)
    count = 1 + bool(clock) + isinstance(prediction.result, Shtencel)
    figure = Figure(figsize=(width_in("double" if clock else "single"), 4.0 if clock else 4.4), layout="constrained")
    panels = figure.subplots(1, count, squeeze=False)[0]
    for axes in panels:
        axes.xaxis.set_major_locator(FewTicks())
        axes.yaxis.set_major_locator(FewTicks())
    if count > 2:
        draw_phase_chart(panels[2], *(prediction.inputs[name] for name in ("height_m", "period_s", "depth_m")))
        panels[2].legend(loc="lower center", bbox_to_anchor=(0.5, 1))
    _draw_diagrams(panels[0], prediction)
    if clock:
        _draw_history(panels[1], prediction, clock)
    _write_heading(figure, prediction, width=125 if clock else 56)
    return figure


def _draw_diagrams(axes: Axes, prediction: Prediction) -> None:
    diagrams = {name: build() for name, build in prediction.result.diagrams.items()}
    main = next(iter(diagrams.values()))
    unit = DisplayUnit.fitting(split_unit(main.quantity)[1], *(diagram.values for diagram in diagrams.values()))
    axes.fill_betweenx(main.z_m, unit(main.values), color=_STYLES[0][0], alpha=0.12, linewidth=0)
    for (name, diagram), (colour, dashes) in zip(diagrams.items(), cycle(_STYLES), strict=False):
        # Closed at the top, where a wall or a slam ends under load.
        z, load = np.append(diagram.z_m, diagram.z_m[-1]), np.append(diagram.values, 0)
        axes.plot(unit(load), z, color=colour, linestyle=dashes, label=name.replace("_", " ").capitalize())
    axes.axvline(0, color="0.2", linewidth=1, zorder=1)
    axes.axhline(0, color="0.5", linewidth=0.8, linestyle=(0, (8, 4)), label="Still water")
    axes.axhline(main.z_m[0], color="#8c6d46", linewidth=2, label="Foot")
    what = "Pressure over that of still water" if main.quantity == "pressure_pa" else label(main.quantity).capitalize()
    axes.set_xlabel(unit.label(what))
    axes.set_ylabel("Height above still water z (m)")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _draw_history(axes: Axes, prediction: Prediction, clock: str) -> None:
    method, inputs, result, _ = prediction
    known = inputs | result.quantities()
    if clock == "phase_deg":
        instants = np.linspace(-180, 180, 361)
    elif duration := known.get("triangle_duration_s", known.get("goda_duration_s", known.get("duration_s"))):
        corners = np.array([0, duration, known.get("triangle_rise_time_s", 0)])
        instants = np.union1d(np.linspace(-0.05, 1.1, 1200) * duration, corners)
    else:
        instants = np.linspace(0, inputs["period_s"], 361)
    in_time = method.function(**{**inputs, clock: instants}).quantities()
    forces = {name: np.asarray(values) for name, values in in_time.items() if "force_at_" in name}
    unit = DisplayUnit.fitting(split_unit(next(iter(forces)))[1], *forces.values())
    across = DisplayUnit.fitting("s" if clock == "time_s" else "°", instants)
    for (name, force), (colour, dashes) in zip(forces.items(), _STYLES, strict=False):
        axes.plot(across(instants), unit(force), color=colour, linestyle=dashes, label=_HISTORY_LABELS.get(name))
    axes.axhline(0, color="0.2", linewidth=1, zorder=1)
    axes.set_ylabel(unit.label("Force"))
    axes.set_xlabel(across.label("Time") if clock == "time_s" else "Phase σt (°), 0 at the crest")
    if clock == "phase_deg":
        axes.set_xticks(range(-180, 181, 90))
    else:
        axes.locator_params(axis="x", nbins=6)
    if note := result.notes.get("triangle_duration_s"):
        axes.set_title(textwrap.fill(f"Duration: {note}", 50), fontsize=_SMALL_PT)
    if len(forces) > 1:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1))


def _write_heading(figure: Figure, prediction: Prediction, width: int) -> None:
    method, inputs, result, _ = prediction
    name, force = next(iter(result.quantities().items()))
    heading = f"{method.name}: {label(name)} {quantity(float(force), split_unit(name)[1])}"
    figure.suptitle(
        textwrap.fill(heading if result.in_range else f"{heading} (out\u00a0of\u00a0range)", width * 3 // 4),
        color="k" if result.in_range else "#b00",
        fontsize=9,
    )
    statements = (_statement(name, value).replace(" ", "\u00a0") for name, value in inputs.items())
    lines = textwrap.wrap(", ".join(statements), width) + textwrap.wrap(str(result.reason), width)
    figure.supxlabel("\n".join(lines), fontsize=_SMALL_PT, color="0.3", parse_math=False)


def _statement(name: str, value: object) -> str:
    if not isinstance(value, float):
        return f"{label(name)} {value}"
    unit = DisplayUnit.fitting(split_unit(name)[1], value)
    return f"{label(name)} {value / unit.size:.5g} {unit.text}".strip().replace(" °", "°")
