"""One event's load and pressures with its measures drawn in, and its pressure against height and time."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, to_hex

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.axes import BLUE, GREEN, INK, ORANGE, SKY, VERMILION, FewTicks
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.loads.events.measuring import Event
from flumeloads.pipeline.loads.weights import facing_the_waves
from flumeloads.pipeline.output.report.page import Chart
from flumeloads.pipeline.output.report.quantities import DisplayUnit
from flumeloads.pipeline.output.report.run.faces import draw_pressures_on_outline
from flumeloads.pipeline.output.report.run.traces import EventTrace, close_up_s, decimated, event_trace
from flumeloads.pipeline.output.report.run.view import Run, mathematics
from flumeloads.pipeline.output.report.style import Sheet, legend, panels

_POINTS = 1500
_MOST_DOTS = 90
_HEIGHTS_IN = {1: 3.3, 2: 4.9, 3: 6.4}
"""By the rows of panels."""
_BAR = (1.032, 0, 0.04, 1)
_FEWEST_HEIGHTS = 3
_INSTANTS, _LEVELS = 240, 120
_UNKNOWN = "0.75"
_TOWARDS_BLUE = np.array([0.7, 0.35, 0.0, 0.0])


def sensor_colours(run: Run) -> list[str]:
    """For the traced sensors, in even steps from the lowest up, however closely they stand."""
    heights, ranks = np.unique(_heights(run), return_inverse=True)
    return [to_hex(colour) for colour in _shades(len(heights))[ranks]]


def _shades(count: int) -> Floats:
    """Without the palest yellows, which vanish on white."""
    return np.asarray(colormaps["viridis"](np.linspace(0, 0.92, count)))


def _heights(run: Run) -> Floats:
    return np.array([run.measurement.signals.channels[row].z_m or 0.0 for row in run.traced_sensors])


def event_chart(run: Run, row: int, name: str, caption: str) -> Chart:
    """The figure of the event in that row."""
    return Chart(name, caption, partial(_draw_event, run, row), _HEIGHTS_IN[_rows_of_panels(run)] + _has_outline(run))


def _rows_of_panels(run: Run) -> int:
    """The load, then the sensors' traces, then their map or the outline."""
    return 1 + bool(run.traced_sensors) + bool(run.traced_sensors and (_has_outline(run) or line_of_sensors(run)))


def _has_outline(run: Run) -> bool:
    return bool(run.measurement.site.faces and run.loads.rule.section)


def _outline_axes(sheet: Sheet, whole: list[Axes], rise: list[Axes]) -> Axes:
    """In place of the last row of panels, which are taken off the two lists."""
    for own in (rise,) if sheet.narrow else (whole, rise):
        own[-2].tick_params(labelbottom=True)
    if sheet.narrow:
        return rise.pop()
    last = [whole.pop(), rise.pop()]
    cell = last[0].get_subplotspec()
    assert cell is not None
    room = cell.get_gridspec()[-1, :].subgridspec(2, 1, height_ratios=[1, 2.6], hspace=0)
    axes = last[0].figure.add_subplot(room[1])
    for old in last:
        old.remove()
    sheet.axes = [*whole, *rise, axes]
    return axes


def _columns(run: Run, sheet: Sheet) -> tuple[list[Axes], list[Axes]]:
    """The panels of the whole event and of its rise. A narrow sheet has the pressures of the rise only."""
    rows = _rows_of_panels(run)
    if sheet.narrow:
        whole, *rise = panels(sheet, 1, 1 + rows)
        whole.figure.set_figheight(0.8 + 1.45 * (1 + rows))  # type: ignore[union-attr]
        for axes in rise[:-1]:
            axes.tick_params(labelbottom=False)
        return [whole], rise
    right_in = 0.9 if len(np.unique(_heights(run))) > 1 else 0.18
    grid = panels(
        sheet,
        2,
        rows,
        gap_in=0.2,
        row_gap_in=0.15,
        right_in=right_in,
        titled=True,
        sharex="col",
        sharey="row",
        height_ratios=[1, 1, 1 + 0.8 * _has_outline(run)][:rows],
    )
    return grid[::2], grid[1::2]


def _draw_event(run: Run, row: int, sheet: Sheet) -> None:
    event, signals = run.measurement.events.each[row], run.measurement.signals
    time_s, load, _ = run.loads.read(event.lead, event.stop)
    pressure = signals.spool.read(run.traced_sensors, event.lead, event.stop)
    trace, peak_s = event_trace(event, run.loads, time_s, load, pressure, _POINTS), event.shape.peak.time_s
    first_s, last_s = close_up_s(event)
    windows = {"(a) The whole event": (time_s[0], time_s[-1]), "(b) The rise": (max(first_s, time_s[0]), last_s)}
    pressure_unit = DisplayUnit.fitting("Pa", trace.pressure)
    whole, rise = _columns(run, sheet)
    if _has_outline(run) and run.traced_sensors:
        draw_pressures_on_outline(_outline_axes(sheet, whole, rise), run, row)
    for own, (title, window_s) in zip((whole, rise), windows.items(), strict=True):
        clock = DisplayUnit.fitting("s", np.subtract(window_s, peak_s))
        _draw_load(own[0], run, row, trace, clock, window_s)
        if run.loads.recovery:
            shown = (time_s >= window_s[0]) & (time_s <= window_s[1])
            at_s, read = decimated(time_s[shown], run.loads.reading(event.lead, event.stop)[0][shown], _POINTS)
            own[0].plot(clock(at_s - peak_s), run.load_unit(read), color="0.55", lw=0.6, label="Load cells' reading")
        for axes in own[1:2]:
            for values, colour in zip(trace.pressure, sensor_colours(run), strict=True):
                axes.plot(clock(trace.time_s - peak_s), pressure_unit(values), color=colour, linewidth=0.7)
        for axes in own[2:]:
            bar = axes.inset_axes(_BAR) if own is rise else None
            draw_pressure_map(axes, bar, run, event, window_s, clock, pressure_unit)
        own[0].set_title(title)
        own[0].margins(y=0.08)
        for axes in own:
            axes.set_xlim(*clock(np.subtract(window_s, peak_s)))
        own[-1].set_xlabel(clock.label("Time from the peak"))
        if own is whole or sheet.narrow:
            load_label = run.load_unit.label(f"{run.load_name} {mathematics(run.symbols[0])}")
            load_label = load_label.replace("integral ", "integral\n") if sheet.narrow else load_label
            for axes, label in zip(own, (load_label, pressure_unit.label("Pressure"), "Height z (m)"), strict=False):
                axes.set_ylabel(label)
    legend(sheet, _by_hand(run, row))
    if len(heights := np.unique(_heights(run))) > 1:
        _draw_heights(rise[1].inset_axes(_BAR), heights)


def _by_hand(run: Run, row: int) -> str | None:
    done = {flag: has_flag(run.events, flag)[row] for flag in ("included", "corrected")}
    done["excluded"] = run.column("excluded")[row]
    words = " and ".join(word for word in done if done[word])
    return f"Event {row + 1}, {words} by hand" if words else None


def _draw_heights(bar: Axes, heights: Floats) -> None:
    bar.imshow(_shades(len(heights))[:, None], origin="lower", aspect="auto", interpolation="nearest")
    places = np.arange(0, len(heights), 1 + len(heights) // 6)
    decimals = 1 if np.ptp(heights) > 3 else 2 if np.ptp(heights) > 0.3 else 3
    bar.set_yticks(places, [f"{z_m:z.{decimals}f}".replace("-", "−") for z_m in heights[places]])
    bar.yaxis.set(ticks_position="right", label_position="right")
    bar.set(xticks=[], ylabel="Sensor at z (m)", frame_on=False)
    bar.grid(False)


def _draw_load(
    axes: Axes, run: Run, row: int, trace: EventTrace, clock: DisplayUnit, window_s: tuple[float, float]
) -> None:
    event, unit = run.measurement.events.each[row], run.load_unit
    peak, start_s = event.shape.peak, event.rise.start_s

    def at(time_s: Floats | list[float]) -> Floats:
        return clock(np.subtract(time_s, peak.time_s))

    def shade(from_s: float, to_s: float, colour: str, alpha: float, label: str) -> None:
        if from_s < to_s:
            time_s = np.r_[from_s, trace.time_s[(trace.time_s > from_s) & (trace.time_s < to_s)], to_s]
            load = np.interp(time_s, trace.time_s, trace.load)
            axes.fill_between(at(time_s), unit(load), color=colour, alpha=alpha, linewidth=0, label=label)

    few = np.sum((trace.time_s >= window_s[0]) & (trace.time_s <= window_s[1])) <= _MOST_DOTS
    dots: dict[str, Any] = {"marker": "." if few else "none", "markersize": 2.5}
    name = "Recovered force" if run.loads.recovery else run.load_name
    axes.plot(at(trace.time_s), unit(trace.load), color=INK, linewidth=0.8, label=name, zorder=3, **dots)
    axes.plot(at(trace.time_s), unit(trace.quasi_static), ":", color=BLUE, label="Quasi-static part")
    shade(start_s, peak.time_s, ORANGE, 0.85, f"Rise impulse {mathematics('I_{rFh}')}")
    shade(peak.time_s, event.end_time_s, SKY, 0.28, f"Later impulse {mathematics('ΔI_{dFh}')}")
    if np.isfinite(start_s):
        begins_s = peak.time_s - run.column("triangle_rise_time_s")[row]
        ends_s = np.fmax(begins_s + run.column("triangle_duration_s")[row], peak.time_s)
        corners = at([begins_s, peak.time_s, ends_s]), unit([0, peak.value, 0])
        axes.plot(*corners, "--", color=VERMILION, linewidth=1, label="Equivalent triangle")
        level = unit(np.interp(start_s, trace.time_s, trace.load))
        axes.plot(at([start_s]), level, "o", color=GREEN, markersize=5, label="Rise start", zorder=4)
    axes.plot(0, unit(peak.value), "^", color=VERMILION, markersize=5, label="Peak", zorder=4)


def line_of_sensors(run: Run) -> list[int]:
    """The rows in the signals of the sensors that face the waves, lowest first; none where they are no line."""
    sensors, channels = run.measurement.events.sensors, run.measurement.signals.channels
    front = facing_the_waves(np.array([channels[row].angle_deg or 0.0 for row in sensors.rows]))
    return np.array(sensors.rows)[front].tolist() if len(np.unique(sensors.z_m[front])) >= _FEWEST_HEIGHTS else []


def highest_in_cells(time_s: Floats, values: Floats, edges_s: Floats) -> Floats:
    """Rows × cells. A cell has its highest sample, so that no peak is lost; failing one, the line through it."""
    middles_s, firsts = (edges_s[1:] + edges_s[:-1]) / 2, time_s.searchsorted(edges_s)
    cells = np.array([np.interp(middles_s, time_s, row, left=np.nan, right=np.nan) for row in values])
    if (sampled := np.diff(firsts) > 0).any():
        cells[:, sampled] = np.fmax.reduceat(values[:, : firsts[-1]], firsts[:-1][sampled], axis=1)
    return cells


def between_sensors(z_m: Floats, cells: Floats, levels_m: Floats) -> Floats:
    """Levels × cells, on straight lines between the sensors that work, as the force takes them."""
    heights_m, places = np.unique(z_m, return_inverse=True)
    sums, counts = np.zeros((2, len(heights_m), cells.shape[1]))
    np.add.at(sums, places, np.nan_to_num(cells))
    np.add.at(counts, places, np.isfinite(cells))
    image = np.full((len(levels_m), cells.shape[1]), np.nan)
    for cell in np.flatnonzero(counts.any(axis=0)):
        known = counts[:, cell] > 0
        means = sums[known, cell] / counts[known, cell]
        image[:, cell] = np.interp(levels_m, heights_m[known], means, left=np.nan, right=np.nan)
    return image


def _colours(lowest: float, highest: float) -> Colormap:
    """White at zero, darkening steadily with the pressure so that it reads in grey, and pale blue under zero."""
    levels = np.linspace(lowest, highest, 256) / (max(highest, -lowest) or 1.0)
    under_zero = 1 + levels[:, None] * _TOWARDS_BLUE
    return ListedColormap(np.where(levels[:, None] < 0, under_zero, colormaps["gist_heat_r"](levels)))


def draw_pressure_map(
    axes: Axes,
    bar: Axes | None,
    run: Run,
    event: Event,
    window_s: tuple[float, float],
    clock: DisplayUnit,
    unit: DisplayUnit,
) -> None:
    """The colours span the whole event's pressures, whatever the window."""
    signals, rows = run.measurement.signals, line_of_sensors(run)
    z_m = np.array([signals.channels[row].z_m or 0.0 for row in rows])
    pressure = unit(signals.spool.read(rows, event.lead, event.stop))
    edges_s = np.linspace(*window_s, _INSTANTS + 1)
    cells = highest_in_cells(signals.timeline.read(event.lead, event.stop), pressure, edges_s)
    for before_s, after_s in signals.timeline.gaps_s:
        cells[:, (edges_s[:-1] > before_s) & (edges_s[1:] < after_s)] = np.nan
    levels_m = z_m.min() + np.ptp(z_m) * (np.arange(_LEVELS) + 0.5) / _LEVELS
    left, right = clock(np.subtract(window_s, event.shape.peak.time_s)).tolist()
    lowest, highest = (float(extreme.reduce(pressure, axis=None, initial=0.0)) for extreme in (np.fmin, np.fmax))
    image = axes.imshow(
        between_sensors(z_m, cells, levels_m),
        cmap=_colours(lowest, highest),
        vmin=lowest,
        vmax=highest,
        extent=(left, right, z_m.min(), z_m.max()),
        origin="lower",
        aspect="auto",
        interpolation="none",
    )
    axes.plot(np.full(len(z_m), left), z_m, ">", color=INK, ms=4, mew=0, clip_on=False, zorder=3, label="Sensor")
    axes.set(facecolor=_UNKNOWN, ylim=(z_m.min(), z_m.max()))
    axes.grid(False)
    if bar:
        axes.figure.colorbar(image, cax=bar, ticks=FewTicks(), label=unit.label("Pressure"))
