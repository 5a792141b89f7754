"""Whether the caisson stands: the static view, and beside it how far the caisson moves."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from flumeloads.pipeline.common.axes import BLUE, GREEN, GREY, INK, PURPLE, VERMILION, logarithmic
from flumeloads.pipeline.output.report.analyses.spreads import spread_table
from flumeloads.pipeline.output.report.page import Block, Chart, KeyFigure, KeyFigures, Paragraph
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, number, quantity
from flumeloads.pipeline.output.report.style import LOAD_STYLES, Sheet, legend, panels

_UPLIFT = {
    "measured": "The uplift is the measured one.",
    "goda": "The uplift was not measured: it is Goda's for each event's wave, in step with the force.",
    "none": "The uplift was not measured, and none is taken.",
}
_LABELS = {
    "sliding_safety_factor": "Safety against sliding",
    "overturning_safety_factor": "Safety against overturning",
    "seaward_sliding_safety_factor": "Safety against sliding seaward",
}
_LIMIT: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 0.9, "label": "Static limit"}


def stability_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    events, history, moves = tables["events"], tables["sliding_history"], found["total_sliding_m"] > 0
    length = DisplayUnit("mm", 1e-3) if found["total_sliding_m"] < 1 else DisplayUnit("m")

    def draw(sheet: Sheet) -> None:
        safeties, push, *motion = panels(sheet, 2, 1 + moves, titled=True)
        _draw_safeties(safeties, events)
        window = _around_the_motion(history)
        _draw_push(push, window, found)
        if motion:
            _draw_distances(motion[0], events, length)
            motion[1].plot(window["time_s"], length(window["sliding_m"]), color=BLUE)
            motion[1].set(
                title=f"Event {found['event']}: its motion", xlabel="Time (s)", ylabel=length.label("Sliding")
            )
            motion[1].locator_params(axis="x", nbins=5)
        legend(sheet)

    overturning, bound = found["overturning_safety_factor"], "at least " * found["is_lower_bound"]
    cards = [
        KeyFigure("Least sliding safety", number(found["sliding_safety_factor"]["min"]), f"event {found['event']}"),
        KeyFigure("Least overturning safety", number(overturning and overturning["min"])),
        KeyFigure(
            "Sliding in the test",
            bound + length.show(found["total_sliding_m"]),
            f"{counted(found['sliding_events'], 'event')} past the limit",
        ),
    ]
    story = (
        f"For {quantity(found['mass_kg_per_m'], 'kg/m')} on a base {quantity(found['base_width_m'], 'm')} wide and "
        f"{quantity(found['base_depth_m'], 'm')} deep, with a friction of {found['friction']:g}. "
        + _UPLIFT[found["uplift_source"]]
    )
    caption = "Each event's static safeties, and the event with the least against sliding."
    caption += " The distance depends on how long a load stays past the limit, not only on how far." * moves
    chart = Chart("stability", caption, draw, 5.4 if moves else 2.9)
    return [KeyFigures(cards), Paragraph(story), chart, spread_table(found, _LABELS), Paragraph(found["assumes"], True)]


def _draw_safeties(axes: Axes, events: pd.DataFrame) -> None:
    for name, colour, marker in (("sliding", GREEN, "d"), ("overturning", PURPLE, "+")):
        if (safety := events[f"{name}_safety_factor"]).notna().any():
            axes.plot(events["peak_time_s"], safety, marker, color=colour, label=name.capitalize())
    axes.axhline(1, **_LIMIT)
    axes.set(title="The static view", xlabel="Time (s)", ylabel="Safety factor")
    if not events[["sliding_safety_factor", "overturning_safety_factor"]].eq(0).to_numpy().any():
        logarithmic(axes, "y")


def _draw_distances(axes: Axes, events: pd.DataFrame, length: DisplayUnit) -> None:
    near = events[(events["sliding_safety_factor"] < 2) | (events["sliding_m"] > 0)]
    for kind, style in LOAD_STYLES.items():
        if len(own := near[near["load_type"] == kind]):
            axes.plot(own["sliding_safety_factor"], length(own["sliding_m"]), linestyle="none", **style)
    axes.axvline(1, **_LIMIT)
    axes.set(title="What it misses: the distance", xlabel="Safety against sliding", ylabel=length.label("Sliding"))


def _around_the_motion(history: pd.DataFrame) -> pd.DataFrame:
    """The motion, with twice its length on either side; all of an event without motion."""
    moving = np.flatnonzero(np.diff(history["sliding_m"]) > 0)
    margin = 2 * (np.ptp(moving) + 5) if moving.size else 0
    return history.iloc[max(0, moving[0] - margin) : moving[-1] + margin] if moving.size else history


def _draw_push(axes: Axes, history: pd.DataFrame, found: dict[str, Any]) -> None:
    time_s, limit = history["time_s"], found["friction"] * found["weight_n_per_m"]
    push = history["force_n_per_m"] + found["friction"] * history["uplift_force_n_per_m"]
    unit = DisplayUnit.fitting("N/m", push, limit)
    axes.plot(time_s, unit(push), color=INK, linewidth=1)
    axes.fill_between(time_s, unit(limit), unit(np.maximum(push, limit)), color=VERMILION, alpha=0.3, linewidth=0)
    axes.axhline(limit / unit.size, **_LIMIT)
    axes.set(title=f"Event {found['event']}: its load", xlabel="Time (s)", ylabel=unit.label("Force + μ × uplift"))
    axes.locator_params(axis="x", nbins=5)
