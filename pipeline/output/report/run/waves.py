"""The waves: what the gauges saw, and what reached the structure."""

from functools import partial
from math import isfinite

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from flumeloads.pipeline.common.arrays import Floats, Mask, known_max
from flumeloads.pipeline.common.axes import BLUE, GREY, INK, PALETTE, VERMILION, plain_text
from flumeloads.pipeline.output.report.page import Block, Chart, Facts, Section, TextTable, symbols
from flumeloads.pipeline.output.report.quantities import number, quantity, unit_of
from flumeloads.pipeline.output.report.run.lanes import (
    SMALL_TEXT,
    Bands,
    Lanes,
    bands_of,
    lane_panels,
    lanes_height_in,
    range_text,
)
from flumeloads.pipeline.output.report.run.traces import decimated
from flumeloads.pipeline.output.report.run.view import Run, sentence
from flumeloads.pipeline.output.report.style import Sheet, legend, panels
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.waves.analysis import WaveAnalysis
from flumeloads.theory import BattjesGroenendijk, battjes_groenendijk

_MOST_POINTS = 400
_FACTS = {
    "hm0_m": "Measured H_{m0}, incident and reflected",
    "incident_hm0_m": "Incident H_{m0}",
    "structure_hm0_m": "Incident H_{m0} at the structure",
    "peak_period_s": "Peak period T_{p}",
    "tm10_s": "Spectral period T_{m−1,0}",
    "reflection_coefficient": "Reflection coefficient, measured",
    "assumed_reflection_coefficient": "Reflection coefficient, assumed",
    "incident_significant_height_m": "Incident H_{1/3}",
    "height_2_percent_m": "Incident H_{2%}",
    "incident_max_height_m": "Highest incident wave",
    "incident_mean_period_s": "Mean period",
}
_GAUGE_COLUMNS = {
    "channel": "Gauge",
    "x_m": "x (m)",
    "wave_count": "Waves",
    "hm0_m": "H_{m0} (m)",
    "significant_height_m": "H_{1/3} (m)",
    "max_height_m": "H_{max} (m)",
    "max_crest_m": "Highest crest (m)",
    "peak_period_s": "T_{p} (s)",
    "tm02_s": "T_{m02} (s)",
}
_MOST_GAUGES = 16
_BINS = 1200
_PERIODS_IN_THE_CLOSE_UP = 6
_ENLARGED = "#fbeccb"


def waves_section(run: Run) -> Section:
    """The gauges' traces and spectra, and the incident waves."""
    waves = run.measurement.waves
    if not len(waves.gauges["channel"]):
        return Section("Waves", [])
    summary, band = waves.summary, waves.summary["usable_band_hz"]
    facts: list[tuple[str, str | None]] = [("Source of the incident waves", sentence(summary["source"]))]
    facts += [
        (symbols(_FACTS[key]), quantity(summary[key], unit_of(key))) for key in _FACTS if summary[key] is not None
    ]
    facts.append(("Band that the gauges separate", band and f"{number(band[0])} to {number(band[1])} Hz"))
    blocks: list[Block] = [Facts(facts)]
    if run.measurement.loads and (traces := gauge_traces_chart(run)):
        blocks.append(traces)
    if len(waves.gauge_spectra):
        caption = "Wave spectra" + (", and the incident waves at the structure." if waves.incident is not None else ".")
        if not _separated(waves) and len(waves.gauge_spectra.columns) > len(PALETTE):
            caption += f" {len(PALETTE)} of the {len(waves.gauge_spectra.columns)} gauges are drawn."
        travel_s = next((step["travel_time_s"] for step in run.summary["steps"] if step["step"] == "carry_waves"), 0.0)
        if _extrapolated(waves, travel_s).any():
            caption += (
                f" The waves take {quantity(abs(travel_s), 's')} between the gauges and the structure, so the dotted "
                "stretch passed the gauges outside the record: it is extrapolated, and may show waves that never came."
            )
        blocks.append(Chart("waves", caption, partial(_draw, waves, travel_s), 3.0))
    blocks += _exceedance_chart(run)
    rows = list(zip(*(waves.gauges[name] for name in _GAUGE_COLUMNS), strict=True))
    table = TextTable([symbols(label) for label in _GAUGE_COLUMNS.values()], rows, "At each gauge")
    return Section("Waves", [*blocks, table])


def _exceedance_chart(run: Run) -> list[Chart]:
    """For a sea of enough waves to give H_2%. That of regular waves lies under their Hm0."""
    waves, site = run.measurement.waves, run.measurement.site
    hm0_m = waves.summary["structure_hm0_m"] or waves.summary["incident_hm0_m"]
    if not hm0_m or (waves.summary["height_2_percent_m"] or 0) < hm0_m:
        return []
    at_structure, shallow = waves.summary["incident_place"] == "structure", None
    caption = (
        f"The share of the {len(waves.heights_m):,} incident waves at the {'structure' if at_structure else 'gauges'} "
        f"that reach each height, beside Rayleigh's distribution for their Hm0 of {quantity(hm0_m, 'm')}."
    )
    if at_structure and site.depth_m and site.structure.bed_slope:
        shallow = battjes_groenendijk(hm0_m, site.depth_m, site.structure.bed_slope)
        caption += (
            f" Battjes and Groenendijk's is for {quantity(site.depth_m, 'm')} of water on a slope of "
            f"1:{number(1 / site.structure.bed_slope)}"
            + ("." if shallow.in_range else f", which is outside its range: {shallow.reason}.")
        )
        if "carried" in waves.summary["source"]:
            caption += " The waves were carried there by linear theory, which leaves out their breaking."
    return [Chart("wave_heights", caption, partial(_draw_exceedance, waves.heights_m, hm0_m, shallow), 3.0)]


def _draw_exceedance(heights_m: Floats, hm0_m: float, shallow: BattjesGroenendijk | None, sheet: Sheet) -> None:
    """On Rayleigh paper, √(−ln P), where that distribution is a straight line."""
    (axes,) = panels(sheet)
    ranks = np.unique(np.geomspace(1, len(heights_m), _MOST_POINTS).round().astype(int))
    shares, shown_m = ranks / len(heights_m), np.sort(heights_m)[::-1][ranks - 1]
    axes.plot(np.sqrt(-np.log(shares)), shown_m, "o", color=BLUE, markersize=2.5, label="Incident waves")
    last = np.sqrt(np.log(2 * len(heights_m)))
    axes.plot([0, last], [0, last * hm0_m / np.sqrt(2)], color=GREY, linewidth=1.1, label="Rayleigh")
    if shallow:
        curve_m = np.linspace(0, max(last * hm0_m, shown_m[0]), _MOST_POINTS)
        reduced = np.sqrt(-np.log(np.maximum(shallow.exceedance(curve_m), 1e-300)))
        curve = reduced[reduced <= last], curve_m[reduced <= last]
        axes.plot(*curve, "--", color=VERMILION, linewidth=1.1, label="Battjes and Groenendijk")
    ticks = np.array([100, 50, 10, 2, 0.1, 0.001])
    axes.set_xticks(np.sqrt(np.log(100 / ticks)), [f"{tick:g}" for tick in ticks])
    axes.set(xlabel="Share of the waves that reach the height (%)", ylabel="Wave height $H$ (m)")
    axes.set(xlim=(0, last), ylim=(0, None))
    legend(sheet)


def _separated(waves: WaveAnalysis) -> bool:
    return "incident_m2_per_hz" in waves.spectra


def _extrapolated(waves: WaveAnalysis, travel_s: float) -> Mask:
    """The samples of the incident waves that passed the gauges before or after the record."""
    if waves.incident is None:
        return np.zeros(0, bool)
    time_s, elevation_m = waves.incident.to_numpy().T
    outside = (time_s - travel_s < time_s[0]) | (time_s - travel_s > time_s[-1])
    return np.asarray(outside & np.isfinite(elevation_m))


def _draw(waves: WaveAnalysis, travel_s: float, sheet: Sheet) -> None:
    carried = waves.incident is not None
    spectra, *series = panels(sheet, 1 + carried, left_in=0.85, titled=carried)
    _draw_spectra(spectra, waves)
    if waves.incident is not None:
        time_s, elevation_m = waves.incident.to_numpy().T
        guessed = _extrapolated(waves, travel_s)
        series[0].plot(*decimated(time_s[~guessed], elevation_m[~guessed], 500), color=BLUE, lw=0.5)
        if guessed.any():
            guess = decimated(time_s[guessed], elevation_m[guessed], 500)
            series[0].plot(*guess, ":", color=GREY, lw=0.8, label="Extrapolated")
        series[0].set(title="(b) Incident waves at the structure", xlabel="Time $t$ (s)", ylabel="Elevation η (m)")
        series[0].margins(x=0)
        series[0].locator_params(axis="x", nbins=5)
        spectra.set_title("(a) Spectra")
    legend(sheet)


def _draw_spectra(axes: Axes, waves: WaveAnalysis) -> None:
    frequency_hz = waves.spectra["frequency_hz"]
    if _separated(waves):
        for name, colour, dashes in (("incident", BLUE, "-"), ("reflected", VERMILION, "--")):
            density = np.where(waves.spectra["resolved"], waves.spectra[f"{name}_m2_per_hz"], np.nan)
            axes.plot(frequency_hz, density, dashes, color=colour, linewidth=1.1, label=sentence(name))
    else:
        names = list(waves.gauge_spectra.columns)
        for place in np.unique(np.linspace(0, len(names) - 1, len(PALETTE)).round().astype(int)):
            axes.plot(frequency_hz, waves.gauge_spectra[names[place]], linewidth=1, label=plain_text(names[place]))
    axes.set(xlabel="Frequency $f$ (Hz)", ylabel="Spectral density $S$ (m²/Hz)", xlim=(0, None), ylim=(0, None))
    axes.locator_params(nbins=5)


def gauge_traces_chart(run: Run) -> Chart | None:
    """None where the record has no gauge."""
    signals, site = run.measurement.signals, run.measurement.site
    if not (rows := signals.rows("elevation", "runup")):
        return None
    rows.sort(key=lambda row: np.inf if (x_m := signals.channels[row].x_m) is None else site.direction * x_m)
    shown = [rows[place] for place in np.unique(np.linspace(0, len(rows) - 1, _MOST_GAUGES).round().astype(int))]
    caption = "The cleaned surface elevation at each gauge, all to one scale, with still water as a line."
    if len(shown) < len(rows):
        caption += f" {len(shown)} of the {len(rows)} gauges are drawn."
    draw = partial(_draw_traces, signals, shown, _PERIODS_IN_THE_CLOSE_UP * run.measurement.waves.period_s)
    return Chart("gauge_traces", caption, draw, lanes_height_in(len(shown)) - 0.25)


def _draw_traces(signals: Signals, rows: list[int], close_up_s: float, sheet: Sheet) -> None:
    timeline, gauges = signals.timeline, [signals.channels[row] for row in rows]
    whole = bands_of(signals, rows, signals.start, signals.stop, _BINS)
    first_s, last_s = timeline.at(signals.start), timeline.at(signals.stop - 1)
    limits = np.tile(
        [np.fmin.reduce(whole.low, None, initial=0), np.fmax.reduce(whole.high, None, initial=0)], (len(rows), 1)
    )
    views = [("The whole analysis window", whole, first_s, last_s)]
    if isfinite(close_up_s) and 2 * close_up_s < last_s - first_s:
        crest_s = _highest_crest_s(signals, rows, whole)
        start_s = float(np.clip(crest_s - close_up_s / 2, first_s, last_s - close_up_s))
        start, stop = timeline.index(start_s), min(timeline.index(start_s + close_up_s) + 1, signals.stop)
        near = bands_of(signals, rows, start, stop, _BINS // 2)
        views.append(("About the highest crest", near, start_s, start_s + close_up_s))
    every = lane_panels(
        sheet, [gauge.name for gauge in gauges], len(views), right_in=0.65, width_ratios=[5, 3][: len(views)]
    )
    for axes, letter, (title, bands, start_s, end_s) in zip(every, "ab", views, strict=False):
        lanes = Lanes(axes, limits)
        lanes.frame(start_s, end_s, f"({letter}) " * (len(views) > 1) + title)
        lanes.bands(bands, timeline.gaps_s, BLUE)
        lanes.curves(((lane, np.array([start_s, end_s]), np.zeros(2)) for lane in range(len(rows))), color=GREY, lw=0.4)
    _scale_bar(lanes)
    lanes = Lanes(every[0], limits)
    lanes.shade([(None, *view[2:]) for view in views[1:]], _ENLARGED)
    for lane, (gauge, own) in enumerate(zip(gauges, whole.ranges, strict=True)):
        place = "" if gauge.x_m is None else f", at x = {quantity(gauge.x_m, 'm', 4)}"
        lanes.note(lane, range_text(own, "m") + place)


def _highest_crest_s(signals: Signals, rows: list[int], whole: Bands) -> float:
    """A bin of a long record holds many waves, so the crest is looked for again about the highest one."""
    place = int(np.nan_to_num(known_max(whole.high), nan=-np.inf).argmax())
    before_s, after_s = whole.time_s[[max(place - 1, 0), min(place + 1, len(whole.time_s) - 1)]]
    start = signals.timeline.index(before_s)
    near = bands_of(signals, rows, start, min(signals.timeline.index(after_s) + 1, signals.stop), _BINS)
    return float(near.time_s[np.nan_to_num(known_max(near.high), nan=-np.inf).argmax()])


def _scale_bar(lanes: Lanes) -> None:
    lowest, highest = lanes.limits[0]
    if highest > lowest:
        size_m = float(np.diff(MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(0, highest - lowest))[0])
        ends, place = lanes.height(0, np.array([lowest, lowest + size_m])), lanes.axes.get_yaxis_transform()
        lanes.axes.plot([1.025] * 2, ends, "_-", color=INK, lw=1, transform=place, clip_on=False, gid="scale")
        lanes.axes.text(1.05, ends.mean(), f"{size_m:g} m", transform=place, va="center", size=SMALL_TEXT)
