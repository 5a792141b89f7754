"""The record, and what was done to it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from flumeloads.pipeline.output.report.quantities import counted
from flumeloads.pipeline.output.report.run.paragraph.wording import Citations, figure, series, size, were
from flumeloads.pipeline.output.report.run.view import INSTRUMENTS, Run, sentence

_OUTAGES = {"dead": "did not work", "stuck": "stuck at one value", "missing": "had missing values"}
_ZERO_FINDINGS = {
    "tide": "Still water moved during the record, and the loads count from its moving level.",
    "thermal_shock": "Thermal shock from each wetting was removed from some sensors while they were dry.",
}
_MOST_NAMED = 4
_Steps = dict[str, list[dict[str, Any]]]


def record_sentences(run: Run, cite: Citations) -> Iterator[str]:
    record, site = run.measurement.record, run.measurement.site
    origin = f", simulated with SWASH, the model of {cite('zijlema-2011')}," if site.from_swash else ""
    what = "The simulated record" if site.simulated and not origin else "The record"
    yield f"{what} “{run.case.name}”{origin} was analysed with flumeloads {run.summary['version']}."
    rate = f"{figure(1 / record.step_s, 4)} Hz" if record.even else f"uneven steps of about {size(record.step_s, 's')}"
    gaps = f", with {counted(len(record.gaps_s), 'gap')}" if record.gaps_s else ""
    yield f"It covers {size(record.end_s - record.start_s, 's', 4)} at {rate}{gaps}{_channels(run)}."
    if site.has_structure and site.depth_m is not None:
        stood = f"stood in {size(site.depth_m, 'm', 4)} of still water" if site.wet else "stood above still water"
        diameter_m = site.structure.diameter_m if site.structure.kind == "pile" else None
        across = f", {size(diameter_m, 'm', 4)} in diameter," if diameter_m else ""
        density = size(site.density_kg_m3, "kg/m³", 5)
        yield f"The {site.structure.kind}{across} {stood}, and the density of the water was taken as {density}."


def _channels(run: Run) -> str:
    signals, site, parts = run.measurement.signals, run.measurement.site, []
    if site.from_swash:
        return ""
    for kind in dict.fromkeys(channel.kind for channel in signals.channels if channel.kind):
        rows = signals.rows(kind)
        noun = f"{kind} channel" if site.simulated else INSTRUMENTS[kind]
        parts.append(counted(len(rows), noun))
        if kind == "pressure" and not signals.heights_unknown:
            z_m = np.array([signals.channels[row].z_m or 0.0 for row in rows])
            heights = " to ".join(dict.fromkeys(figure(height, 4) for height in (z_m.min(), z_m.max())))
            parts[-1] += f" (z = {heights} m, upwards from {'still water' if site.wet else 'the foot'})"
    return f", and holds {series(parts)}" if parts else ""


def cleaning_sentences(run: Run) -> Iterator[str]:
    steps: _Steps = defaultdict(list)
    for step in run.summary["steps"]:
        steps[step["step"]].append(step)
    if any("step_s" in step for step in steps["time"]):
        yield "Rounded or jittered time stamps were moved onto an even clock."
    if steps["merge"]:
        yield "Channels on other clocks were interpolated onto the record's."
    for step in steps["spikes"]:
        samples, threshold = counted(step["count"], "sample"), run.case.conditioning.spike_threshold
        yield (
            f"The solver's start-up ({samples} in all) was replaced by the first settled values."
            if run.measurement.site.simulated
            else f"Electrical spikes of over {threshold:g} standard deviations of the noise ({samples} in all) were "
            "found with a Hampel filter and replaced by linear interpolation."
        )
    yield from _faults(steps)
    for step in steps["hum"]:
        lines = series(figure(order * step["frequency_hz"]) for order in step["harmonics"])
        channels = counted(len(step["amplitudes"]), "channel")
        yield f"Hum at {lines} Hz was fitted as sines and subtracted from {channels}."
    yield from _zeros(run, steps["zero"])
    for step in steps["ringing_removed"]:
        further = f", and {counted(count, 'further mode')}" if (count := len(step["modes"]) - 1) else ""
        yield (
            f"The structure's ringing ({figure(step['frequency_hz'], 4)} Hz with a damping ratio of "
            f"{figure(step['damping_ratio'], 2)}{further}) was removed from {_named(step['channels'])} by inverse "
            f"filtering up to {figure(step['band_hz'])} Hz."
        )
    for step in steps["low_pass"]:
        names, every = step["channels"], len(step["channels"]) == len(run.measurement.signals.channels)
        which = "All channels were" if every else f"{sentence(_named(names))} {were(len(names))}"
        yield (
            f"{which} low-pass filtered at {step['cutoff_hz']:g} Hz, by a Butterworth filter of order "
            f"{step['order'] // 2} that was run forwards and backwards."
        )
    if run.measurement.loads and not steps["low_pass"] and not steps["ringing_removed"]:
        yield "No low-pass filter was applied to the loads in this analysis."
    if gauges := [step["channel"] for step in steps["gauge_gaps"]]:
        yield f"Short gaps in {_named(gauges)} were interpolated for the wave analysis."
    if gauges := [step["channel"] for step in steps["gauge_noise"]]:
        yield f"Noise above the waves' frequencies was filtered out of {_named(gauges)}."
    for step in steps["window"]:
        yield f"Only the part from {run.time_text(step['start_s'])} to {run.time_text(step['end_s'])} s was analysed."


def _named(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return f"channel{'s' * (len(names) > 1)} {series(names)}" if len(names) <= _MOST_NAMED else f"{len(names)} channels"


def _faults(steps: _Steps) -> Iterator[str]:
    for name, what in _OUTAGES.items():
        for always in (True, False):
            if names := list({step["channel"]: 0 for step in steps[name] if (step["share"] == 1) == always}):
                when, where = ("", "") if always else (" in part of the record", " there")
                yield f"{sentence(_named(names))} {what}{when} and {were(len(names))} left out{where}."
    if names := list({step["channel"]: 0 for step in steps["clipped"]}):
        yield f"{sentence(_named(names))} {were(len(names))} clipped; the clipped samples were kept as recorded."


def _zeros(run: Run, steps: list[dict[str, Any]]) -> Iterator[str]:
    if run.from_swash:
        yield from ["The hydrostatic pressure of still water was subtracted."] * bool(steps)
        return
    kinds = defaultdict(list)
    for step in steps:
        subject, how = step["note"].removesuffix(".").split(" channels were ", 1)
        kinds[how.replace("less their", "reduced by their")].append(subject.removeprefix("The "))
    yield from (f"The {series(own)} channels were {how}." for how, own in kinds.items())
    if any(any(step["ranges"].values()) for step in steps):
        yield (
            "Each zero was followed through the record by a smoothing spline, weighted over still water, dry "
            "intervals and means over whole waves."
        )
    codes = {finding["code"] for finding in run.summary["findings"]}
    yield from (text for code, text in _ZERO_FINDINGS.items() if code in codes)
