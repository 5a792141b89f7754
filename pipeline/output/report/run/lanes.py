"""Many traces on one axes, each in a lane of its own. An axes for each would take many times as long to draw."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from flumeloads.pipeline.common.arrays import Floats, known_max, runs
from flumeloads.pipeline.common.axes import PALE, plain_text
from flumeloads.pipeline.output.report.quantities import DisplayUnit, number
from flumeloads.pipeline.output.report.style import Sheet, panels
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.timeline import Grid

SMALL_TEXT = 7
_NOTE_IN, _NOTE_COLOUR = 0.15, "#484848"
_MARGINS_IN = 1.1
_FOOT = 0.05
"""Of a lane's height, left clear under its trace."""


@dataclass(frozen=True)
class Bands:
    """Traces decimated to the lowest and the highest value of each bin, as rows × bins."""

    time_s: Floats
    low: Floats
    high: Floats

    @property
    def ranges(self) -> Floats:
        """A row (lowest, highest) for each trace; NaN where it has no value."""
        return np.column_stack([-known_max(-self.low, 1), known_max(self.high, 1)])


def bands_of(signals: Signals, rows: Sequence[int], start: int, stop: int, bins: int) -> Bands:
    """These channels over a range of samples, decimated to about so many bins."""
    timeline = signals.timeline
    longest = sorted(timeline.gaps_s, key=lambda gap: gap[0] - gap[1])[: bins // 10]
    seams = np.array([timeline.index(sum(gap) / 2) for gap in longest], int).clip(start, stop)
    grid = Grid(np.union1d(np.arange(start, stop, ceil((stop - start) / bins)), [*seams, stop]), timeline)
    return Bands(grid.time_s, *grid.reduce(signals.reader(rows), np.fmin, np.fmax))


def lanes_height_in(count: int) -> float:
    """Of a figure with so many lanes: the fewer they are, the higher each."""
    return _MARGINS_IN + count * _lane_in(count)


def lane_panels(sheet: Sheet, names: Sequence[str], columns: int, **layout: Any) -> list[Axes]:
    """With the lanes' names at the left of the first, or of each where a narrow sheet stacks them."""
    names = [plain_text(name, 24) for name in names]
    every = panels(sheet, columns, left_in=0.2 + 0.07 * max(map(len, names)), gap_in=0.25, titled=True, **layout)
    leftmost = [axes for axes in every if axes.get_position().x0 == every[0].get_position().x0]
    if sheet.figure:
        sheet.figure.set_figheight(
            max(sheet.figure.get_figheight(), len(leftmost) * (lanes_height_in(len(names)) - 0.3))
        )
    for axes in leftmost:
        for lane, name in enumerate(names):
            place = axes.get_yaxis_transform()
            axes.text(-0.015, -lane - 0.6, name, transform=place, ha="right", va="center", size=SMALL_TEXT + 0.5)
    return every


def _lane_in(count: int) -> float:
    return float(np.clip(2.2 / count, 0.42, 1.5))


def range_text(ends_si: Floats, si_unit: str, swing_digits: int = 3) -> str:
    """A lowest and a highest value, with enough digits to tell them apart."""
    lowest, highest = ends_si
    if np.isnan(lowest):
        return "no values"
    unit = DisplayUnit.fitting(si_unit, lowest, highest)
    # A small swing about a large offset needs more digits; rounding noise beside a large swing needs none.
    step = 10 ** (np.floor(np.log10(highest - lowest)) + 1 - swing_digits) if highest > lowest else 0.0
    ends = [round(end / step) * step if step else end for end in (lowest, highest)]
    digits = [int(np.clip(np.log10(abs(end) / step) + 1 + 1e-9, 1, 7)) if end and step else 3 for end in ends]
    return f"{number(ends[0] / unit.size, digits[0])} to {unit.show(ends[1], digits[1])}"


@dataclass(frozen=True)
class Lanes:
    """From the top down. Each lane has a line of text, and under it a trace that spans its row of `limits`."""

    axes: Axes
    limits: Floats

    def frame(self, start_s: float, end_s: float, title: str) -> None:
        count = len(self.limits)
        self.axes.set(xlim=(start_s, end_s), ylim=(-count, 0), yticks=[], xlabel="Time $t$ (s)", title=title)
        self.axes.locator_params(axis="x", nbins=5 if end_s < 1e5 else 3)
        self.axes.grid(False)
        self.axes.spines["left"].set_visible(False)
        self.axes.hlines(-np.arange(count), start_s, end_s, PALE, linewidth=0.6)

    def height(self, lane: int, values: Floats | float) -> Floats:
        """Of values on the axes. One beyond the lane's limits stays at its edge."""
        lowest, highest = self.limits[lane]
        share = (np.asarray(values) - lowest) / (highest - lowest) if highest > lowest else np.asarray(values) * 0 + 0.5
        return np.asarray(_FOOT - lane - 1 + self._trace_share * np.clip(share, 0, 1))

    @property
    def _trace_share(self) -> float:
        return 1 - _FOOT - _NOTE_IN / _lane_in(len(self.limits))

    def note(self, lane: int, text: str) -> None:
        place, top = self.axes.get_yaxis_transform(), -lane - 0.03 / _lane_in(len(self.limits))
        self.axes.text(0.005, top, text, transform=place, va="top", size=SMALL_TEXT, color=_NOTE_COLOUR)

    def bands(self, bands: Bands, gaps_s: Sequence[tuple[float, float]], colour: str) -> None:
        """A band breaks where values are missing, and at each gap."""
        time_s, shapes = bands.time_s, []
        wide = [gap for gap in gaps_s if gap[1] - gap[0] > np.ptp(time_s) / len(time_s)]
        breaks = time_s.searchsorted(np.reshape(wide, (-1, 2)).mean(axis=1))
        time_s = np.insert(time_s, breaks, np.nan)
        for lane, (low, high) in enumerate(zip(bands.low, bands.high, strict=True)):
            under, over = (np.insert(self.height(lane, side), breaks, np.nan) for side in (low, high))
            for part in (slice(*run) for run in runs(np.isfinite(under))):
                shapes.append(np.hstack([[time_s[part], over[part]], [time_s[part][::-1], under[part][::-1]]]).T)
        self.axes.add_collection(PolyCollection(shapes, color=colour, linewidth=0.45, gid="bands"), autolim=False)

    def curves(self, curves: Iterable[tuple[int, Floats, Floats]], **style: Any) -> None:
        """Each is a lane, times and values."""
        if lines := [np.column_stack([time_s, self.height(lane, values)]) for lane, time_s, values in curves]:
            self.axes.add_collection(LineCollection(lines, **style), autolim=False)

    def points(self, points: Iterable[tuple[int, float, float]], **style: Any) -> None:
        if places := [(time_s, float(self.height(lane, value))) for lane, time_s, value in points]:
            self.axes.plot(*np.transpose(places), linestyle="none", **style)

    def shade(
        self, spans: Iterable[tuple[int | None, float, float]], colour: str, label: str = "", zorder: float = 0.5
    ) -> None:
        """Each is a lane, or None for all, with a start and an end. The edge keeps the briefest in sight."""
        boxes = []
        for lane, start_s, end_s in spans:
            under, over = (-len(self.limits), 0) if lane is None else (-lane - 1, _FOOT + self._trace_share - lane - 1)
            boxes.append([(start_s, under), (end_s, under), (end_s, over), (start_s, over)])
        if boxes:
            shading = PolyCollection(boxes, color=colour, linewidth=0.8, label=label, zorder=zorder)
            self.axes.add_collection(shading, autolim=False)
