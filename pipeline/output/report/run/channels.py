"""Each channel as recorded and as cleaned, with its zero, and close-ups of its repairs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from flumeloads.pipeline.common.arrays import Floats, runs
from flumeloads.pipeline.common.axes import BLUE, INK, ORANGE, PURPLE, VERMILION, plain_text
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph
from flumeloads.pipeline.output.report.quantities import DisplayUnit, counted, quantity
from flumeloads.pipeline.output.report.run.lanes import Bands, Lanes, lane_panels, lanes_height_in, range_text
from flumeloads.pipeline.output.report.run.view import Run, sentence
from flumeloads.pipeline.output.report.style import Sheet, legend, panels
from flumeloads.pipeline.signals.signals import Outline, Signals
from flumeloads.pipeline.signals.timeline import Grid

_OUTAGES = {"dead": "dead", "stuck": "stuck", "missing": "values missing"}
RECORDED = "#8c8c8c"
_STILL, _NO_VALUE, _OUTSIDE = "#c9ecdf", "#fbdcb4", "#ececec"
_LANES_IN_A_FIGURE = 20
_MOST_FIGURES = 4
_PAGE_HEIGHT_IN = 9.7
_HEADROOM = 0.5
"""Of the cleaned range: a spike that reaches further is cut, so that it does not flatten the rest of its lane."""
_UNSEEN = 1e-3
"""Of a lane's span: a smaller difference cannot be seen, and counts as none."""
_SAMPLES_BESIDE_A_SPIKE = 30
_CYCLES_OF_HUM = 8


@dataclass
class Repairs:
    """Of one channel. Values are the record's."""

    spikes: list[tuple[float, float]] = field(default_factory=list)
    """The time and the value of each sample that was replaced."""
    suspects_s: list[float] = field(default_factory=list)
    """The times of possible spikes, which were kept."""
    clipped_at: list[float] = field(default_factory=list)
    still_water_s: list[tuple[float, float]] = field(default_factory=list)
    hum: float = 0.0
    """The amplitude of its strongest harmonic."""
    words: list[str] = field(default_factory=list)
    """For what else was found or done."""


def repairs_of(signals: Signals, steps: Iterable[Mapping[str, Any]]) -> list[Repairs]:
    """One for each row."""
    found = {channel.name: Repairs() for channel in signals.channels}
    for step in steps:
        match step:
            case {"step": "spikes", "removed": removed}:
                for spike in removed:
                    found[spike["channel"]].spikes.append((spike["time_s"], spike["value"]))
            case {"step": "clipped", "channel": name, "value": value}:
                found[name].clipped_at.append(value)
                found[name].words.append("clipped")
            case {"step": "hum", "amplitudes": amplitudes}:
                for name, harmonics in amplitudes.items():
                    found[name].hum = max(harmonics)
            case {"step": "zero", "offsets": offsets, "still_water_s": intervals}:
                for name in offsets:
                    found[name].still_water_s = [(start_s, end_s) for start_s, end_s in intervals]
            case {"step": "ringing_removed", "channels": names}:
                for name in names:
                    found[name].words.append("ringing removed")
            case {"step": outage, "channel": name} if outage in _OUTAGES:
                found[name].words.append(_OUTAGES[outage])
    for mark in signals.marks:
        if mark.flag == "spike_suspected" and mark.channel:
            found[mark.channel].suspects_s.append(mark.start_s)
    return list(found.values())


def channel_blocks(run: Run) -> list[Block]:
    """The figures `channels`, `channels_2` and so on."""
    signals = run.measurement.signals
    if signals.raw_outline is None:
        text = "SWASH's output has no sensors, so nothing was repaired and there are no raw channels to set beside it."
        return [Paragraph(f"{text} The steps below say how its tables became levels and loads.")]
    repairs = repairs_of(signals, run.summary["steps"])
    rows = _rows_shown(repairs)
    caption = (
        "Each channel has its own scale, and its lowest and highest value stand over it. Every extreme is drawn, "
        "but a spike far beyond the rest is cut at the edge of its lane."
    )
    if len(rows) < len(repairs):
        caption += f" {len(rows)} of the {len(repairs)} channels are drawn: the repaired ones first, then a spread."
    parts = np.array_split(rows, ceil(len(rows) / _LANES_IN_A_FIGURE))
    return [
        Chart(
            "channels" if place == 1 else f"channels_{place}",
            f"The channels as recorded and as cleaned. {caption}" if place == 1 else "The channels, continued.",
            partial(_draw, signals, part.tolist(), [repairs[row] for row in part]),
            lanes_height_in(len(part)),
        )
        for place, part in enumerate(parts, 1)
    ]


def _rows_shown(repairs: list[Repairs]) -> list[int]:
    most = _LANES_IN_A_FIGURE * _MOST_FIGURES
    repaired = [row for row, own in enumerate(repairs) if own.spikes or own.words][:most]
    others = np.setdiff1d(np.arange(len(repairs)), repaired)
    spread = np.linspace(0, len(others) - 1, min(len(others), most - len(repaired))).round().astype(int)
    return sorted([*repaired, *others[spread].tolist()])


def _draw(signals: Signals, rows: list[int], repairs: list[Repairs], sheet: Sheet) -> None:
    outline, timeline = signals.raw_outline, signals.timeline
    assert outline is not None
    grid = Grid(outline.edges, timeline)
    low, high, sums = grid.reduce(signals.reader(rows), np.fmin, np.fmax, np.add)
    raw, cleaned = Bands(grid.time_s, outline.low[rows], outline.high[rows]), Bands(grid.time_s, low, high)
    zeros = np.array([signals.zeros[row].at(grid.time_s) for row in rows])
    # A narrow sheet stacks its panels. Where two would outgrow a page, the cleaned traces lie on the recorded ones.
    overlaid = sheet.narrow and 2 * lanes_height_in(len(rows)) > _PAGE_HEIGHT_IN
    every = lane_panels(sheet, [signals.channels[row].name for row in rows], 1 if overlaid else 2)
    before = Lanes(every[0], _raw_limits(raw, cleaned, zeros))
    after = before if overlaid else Lanes(every[1], _with_zero(cleaned.ranges, 0.0))
    first_s, last_s = timeline.at(0), timeline.at(signals.spool.length - 1)
    before.frame(first_s, last_s, "Recorded (grey), and cleaned plus its zero" if overlaid else "(a) As recorded")
    before.bands(raw, timeline.gaps_s, RECORDED)
    after.bands(Bands(grid.time_s, low + zeros, high + zeros) if overlaid else cleaned, timeline.gaps_s, BLUE)
    for lane, (row, own) in enumerate(zip(rows, repairs, strict=True)):
        unit = signals.channels[row].unit or ""
        before.note(lane, f"{range_text(raw.ranges[lane], unit)}; {_zero_text(zeros[lane], raw.ranges[lane], unit)}")
        if not overlaid:
            after.note(lane, "; ".join([range_text(cleaned.ranges[lane], unit), *_repairs_text(own, unit)]))

    before.curves(((lane, grid.time_s, zero) for lane, zero in enumerate(zeros)), color=INK, lw=0.7, label="Zero")
    if not overlaid:
        after.frame(first_s, last_s, "(b) Cleaned")
        after.curves(((lane, np.array([first_s, last_s]), np.zeros(2)) for lane in range(len(rows))), color=INK, lw=0.4)
    _mark_repairs(before, raw, repairs)
    bounds_s = np.concatenate([[first_s], (grid.time_s[1:] + grid.time_s[:-1]) / 2, [last_s]])
    blank: list[tuple[int | None, float, float]] = [
        (lane, start_s, end_s)
        for lane, own in enumerate(np.isnan(sums))
        for start_s, end_s in bounds_s[runs(own)].tolist()
    ]
    blank += [(None, *gap) for gap in timeline.gaps_s]
    for lanes in (before, after):
        lanes.shade(blank, _NO_VALUE, label="Gap, or left out", zorder=0.7)
    after.shade(_outside_the_window(signals), _OUTSIDE, label="Not analysed")
    legend(sheet)


def _with_zero(ranges: Floats, zeros: Floats | float) -> Floats:
    return np.column_stack([np.fmin(ranges[:, 0], zeros), np.fmax(ranges[:, 1], zeros)])


def _raw_limits(raw: Bands, cleaned: Bands, zeros: Floats) -> Floats:
    kept = Bands(raw.time_s, cleaned.low + zeros, cleaned.high + zeros).ranges
    room = _HEADROOM * np.ptp(kept, axis=1)
    room[room == 0] = np.nan
    lowest, highest = np.fmax(raw.ranges[:, 0], kept[:, 0] - room), np.fmin(raw.ranges[:, 1], kept[:, 1] + room)
    return _with_zero(_with_zero(np.column_stack([lowest, highest]), zeros.min(axis=1)), zeros.max(axis=1))


def _zero_text(zero: Floats, raw_range: Floats, unit: str) -> str:
    swing, lowest, highest = np.ptp(raw_range), zero.min(), zero.max()
    if highest - lowest > _UNSEEN * swing:
        return f"zero {range_text(np.array([lowest, highest]), unit, 2)}"
    return "zero ≈ 0" if abs(lowest) <= _UNSEEN * swing else f"zero {quantity(float(lowest), unit)}"


def _repairs_text(repairs: Repairs, unit: str) -> Iterator[str]:
    yield from dict.fromkeys(repairs.words)
    if repairs.spikes:
        yield f"{counted(len(repairs.spikes), 'sample')} replaced"
    if repairs.hum:
        yield f"hum {quantity(repairs.hum, unit, 2)}"


def _mark_repairs(lanes: Lanes, raw: Bands, repairs: list[Repairs]) -> None:
    each, clipped = list(enumerate(repairs)), []
    lanes.shade(((lane, *span) for lane, own in each for span in own.still_water_s), _STILL, label="Still water used")
    for lane, own in each:
        near = _UNSEEN * np.ptp(lanes.limits[lane])
        for limit in own.clipped_at:
            reached = (raw.low[lane] - near <= limit) & (limit <= raw.high[lane] + near)
            clipped += [(lane, time_s, limit) for time_s in raw.time_s[reached].tolist()]
    lanes.points(clipped, marker="s", ms=2.5, mew=0, color=PURPLE, label="Clipped")
    removed = ((lane, *spike) for lane, own in each for spike in own.spikes)
    lanes.points(removed, marker="x", ms=4.5, mew=1.1, color=VERMILION, label="Spike removed")
    kept = ((lane, time_s, lanes.limits[lane, 1]) for lane, own in each for time_s in own.suspects_s)
    lanes.points(kept, marker="o", ms=4, mfc="none", color=ORANGE, label="Possible spike, kept")


def _outside_the_window(signals: Signals) -> list[tuple[None, float, float]]:
    stretches = ((0, signals.start), (signals.stop - 1, signals.spool.length - 1))
    return [(None, signals.timeline.at(first), signals.timeline.at(last)) for first, last in stretches if last > first]


def repairs_chart(run: Run) -> Chart | None:
    """None where neither a spike nor hum was removed. Channels differ in unit, so each is judged by its own range."""
    signals, steps = run.measurement.signals, run.summary["steps"]
    if (outline := signals.raw_outline) is None:
        return None
    repairs, views = repairs_of(signals, steps), dict[str, Callable[[Axes], None]]()
    spikes = [
        (_share(outline, row, size), row, time_s)
        for row, own in enumerate(repairs)
        if own.spikes
        for size, time_s in [max((abs(value - float(signals.zeros[row].at(t))), t) for t, value in own.spikes)]
    ]
    if spikes:
        _, row, time_s = max(spikes)
        views["the largest spike"] = partial(_draw_spike, signals, row, repairs[row], time_s)
    opens = [np.isfinite(samples).all() for samples in outline.opening]
    if hums := [(_share(outline, row, own.hum), row) for row, own in enumerate(repairs) if own.hum and opens[row]]:
        hum_hz = next(step["frequency_hz"] for step in steps if step["step"] == "hum")
        views["the strongest hum"] = partial(_draw_hum, signals, outline, max(hums)[1], hum_hz)

    def draw(sheet: Sheet) -> None:
        for axes, letter, (what, view) in zip(
            panels(sheet, len(views), titled=True), "ab", views.items(), strict=False
        ):
            view(axes)
            axes.set_title(f"({letter}) " * (len(views) > 1) + sentence(what))
            axes.margins(x=0)
            axes.locator_params(nbins=4)
        legend(sheet)

    caption = f"{sentence(' and '.join(views))}, relative to each channel's range. All values count from the zero."
    return Chart("repairs", caption, draw, 2.6) if views else None


def _share(outline: Outline, row: int, size: float) -> float:
    """Of the channel's usual range, which a few spikes leave alone."""
    usual = np.nanquantile(outline.high[row], 0.9) - np.nanquantile(outline.low[row], 0.1)
    return float(size / usual) if usual > 0 else np.inf


def _draw_spike(signals: Signals, row: int, repairs: Repairs, spike_s: float, axes: Axes) -> None:
    channel, middle = signals.channels[row], signals.timeline.index(spike_s)
    start, stop = max(0, middle - _SAMPLES_BESIDE_A_SPIKE), min(signals.spool.length, middle + _SAMPLES_BESIDE_A_SPIKE)
    time_s, cleaned = signals.timeline.read(start, stop), signals.spool.read([row], start, stop)[0]
    removed_s, removed = np.transpose([s for s in repairs.spikes if abs(s[0] - spike_s) <= np.ptp(time_s) / 2])
    removed -= signals.zeros[row].at(removed_s)
    unit, clock = DisplayUnit.fitting(channel.unit or "", cleaned, removed), DisplayUnit.fitting("s", time_s - spike_s)
    axes.vlines(
        clock(removed_s - spike_s), unit(np.interp(removed_s, time_s, cleaned)), unit(removed), RECORDED, lw=0.6
    )
    axes.plot(clock(removed_s - spike_s), unit(removed), "x", color=VERMILION, ms=5, label="Sample replaced")
    axes.plot(clock(time_s - spike_s), unit(cleaned), ".-", color=BLUE, lw=0.9, ms=2.5, label="Cleaned")
    axes.set(xlabel=clock.label(f"Time after $t$ = {spike_s:.8g} s"), ylabel=unit.label(plain_text(channel.name, 18)))


def _draw_hum(signals: Signals, outline: Outline, row: int, hum_hz: float, axes: Axes) -> None:
    channel, stop = signals.channels[row], outline.opening.shape[1]
    start = max(0, stop - round(_CYCLES_OF_HUM / hum_hz / signals.timeline.step_s))
    time_s = signals.timeline.read(start, stop)
    raw, after_s = outline.opening[row, start:] - signals.zeros[row].at(time_s), time_s - time_s[0]
    unit, clock = DisplayUnit.fitting(channel.unit or "", raw), DisplayUnit.fitting("s", after_s)
    axes.plot(clock(after_s), unit(raw), color=RECORDED, lw=0.8, label="As recorded")
    axes.plot(clock(after_s), unit(signals.spool.read([row], start, stop)[0]), color=BLUE, lw=0.9, label="Cleaned")
    axes.set(xlabel=clock.label(f"Time after $t$ = {time_s[0]:.8g} s"), ylabel=unit.label(plain_text(channel.name, 18)))
