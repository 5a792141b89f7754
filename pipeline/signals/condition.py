"""The conditioning steps in order, and the file from which a later run applies them again.

They work on a copy of the record's samples. The low-pass filter and the recovery of a ringing force come last, and are
worked out in every run.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from flumeloads.pipeline.case.schema import Conditioning
from flumeloads.pipeline.case.source import ChannelSection
from flumeloads.pipeline.common.arrays import Floats, bridged
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived
from flumeloads.pipeline.records.columns.names import suggestion
from flumeloads.pipeline.records.store.record import Record
from flumeloads.pipeline.signals.curve import Curve
from flumeloads.pipeline.signals.faults import (
    Bins,
    Outage,
    blank,
    frozen,
    missing_values,
    named_outages,
    on_a_rail,
    report_outages,
    silent_sensors,
)
from flumeloads.pipeline.signals.filters import LOW_PASS_ORDER
from flumeloads.pipeline.signals.hum import Sines, find_hum, remove_hum, subtract_sines
from flumeloads.pipeline.signals.noise import NoiseFloor, noise_floor
from flumeloads.pipeline.signals.plausibility import find_clipping, warn_of_reversal, warn_of_units
from flumeloads.pipeline.signals.recovery.applied import recover_force
from flumeloads.pipeline.signals.signals import Mark, Signals, spool_record
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spikes import Spike, find_spikes, find_start_up, repair_spikes, report_spikes
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.signals.survey import Survey, distances_m, inspection_grid, wave_period_s
from flumeloads.pipeline.signals.swash_column import swash_signals
from flumeloads.pipeline.signals.timeline import SLACK
from flumeloads.pipeline.signals.zero import Zero, find_zeros, subtract_zeros
from flumeloads.theory.errors import InputError

FORMAT_VERSION = 2
FEWEST_SAMPLES: Derived[int] = 3  # a second difference, which measures the noise, takes three
_CYCLES_TO_SETTLE: Derived[int] = 12  # the slowest pole fades by e^(−2π sin(π/8)) a cycle: to 3e-13 in twelve


@dataclass(frozen=True)
class Cleaning:
    """What is done to a record's samples, as parameters."""

    spikes: list[Spike]
    outages: list[Outage]
    hum: list[Sines]
    zeros: list[Zero]
    marks: list[Mark]
    period_s: float
    """Of the waves."""
    log: Log

    def apply(self, signals: Signals) -> None:
        """In place, to the samples as they come from the record."""
        repair_spikes(signals, self.spikes)
        blank(signals, self.outages)
        for sines in self.hum:
            subtract_sines(signals, sines)
        subtract_zeros(signals, self.zeros)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Cleaning":
        return cls(
            [Spike(**spike) for spike in stored["spikes"]],
            [Outage(**outage) for outage in stored["outages"]],
            [Sines(**sines) for sines in stored["hum"]],
            [Zero(zero["row"], Curve(**zero["curve"]), Curve(**zero["uncertainty"])) for zero in stored["zeros"]],
            [Mark(**mark) for mark in stored["marks"]],
            stored["period_s"],
            Log.from_dict(stored["log"]),
        )


@dataclass(frozen=True)
class CleaningFile:
    """Where this run stores its cleaning, and where an earlier one may have. `samples` is a digest of the record."""

    samples: str
    path: Path
    earlier: Path | None

    def load(self, settings: str) -> Cleaning | None:
        """None unless it was found for the same samples under the same settings."""
        if self.earlier is None:
            return None
        try:
            with np.load(self.earlier, allow_pickle=False) as arrays:
                stored = json.loads(
                    arrays["content"].tobytes(), object_hook=lambda own: arrays[own[""]] if "" in own else own
                )
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):
            return None
        return Cleaning.from_dict(stored["cleaning"]) if stored["of"] == self._heading(settings) else None

    def save(self, settings: str, cleaning: Cleaning) -> None:
        arrays: dict[str, Any] = {}

        def set_aside(value: Any) -> Any:
            if isinstance(value, np.generic):
                return value.item()
            arrays[name := str(len(arrays))] = value
            return {"": name}

        stored = {"of": self._heading(settings), "cleaning": asdict(cleaning) | {"log": cleaning.log.to_dict()}}
        content = json.dumps(stored, default=set_aside)
        np.savez(self.path, content=np.frombuffer(content.encode(), np.uint8), **arrays)

    def _heading(self, settings: str) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, "samples": self.samples, "settings": settings}


def condition(
    record: Record,
    site: Site,
    settings: Conditioning,
    workspace: Workspace,
    log: Log,
    file: CleaningFile | None = None,
    entries: Mapping[str, ChannelSection] | None = None,
) -> Signals:
    """The record's channels, cleaned and zero in still water. `entries` are the case's `[channels]`."""
    if record.sample_count < FEWEST_SAMPLES:
        raise InputError(
            f"{record.sources[0].path}: {record.sample_count} sample(s) are too few to analyse. Give a longer record."
        )
    entries = entries or {}
    if record.swash and site.swash_point:
        if settings.ringing:
            log.warn("setting_ignored", "[conditioning] ringing was not used: a SWASH record has no load cells.")
        signals = swash_signals(record, record.swash, site.swash_point, site, workspace, log)
    else:
        valid_s = {name: entry.valid_s for name, entry in entries.items() if entry.valid_s}
        signals = _laboratory_signals(record, site, settings, valid_s, workspace, log, file)
    own_hz = {name: entry.low_pass_hz for name, entry in entries.items() if entry.low_pass_hz}
    return _low_pass(signals, [own_hz.get(channel.name, settings.low_pass_hz) for channel in signals.channels], log)


def _laboratory_signals(
    record: Record,
    site: Site,
    settings: Conditioning,
    valid_s: Mapping[str, tuple[float, float]],
    workspace: Workspace,
    log: Log,
    file: CleaningFile | None,
) -> Signals:
    signals, levels = spool_record(record, workspace)
    deciding = f"{site} {signals.channels} {valid_s} {settings.model_dump_json(exclude={'ringing', 'low_pass_hz'})}"
    if cleaning := file.load(deciding) if file else None:
        cleaning.apply(signals)
    else:
        cleaning = _clean(signals, levels, site, settings, valid_s)
    if file:
        file.save(deciding, cleaning)
    log.extend(cleaning.log)
    signals = replace(
        signals,
        marks=(*signals.marks, *cleaning.marks),
        zeros={zero.row: zero.curve + levels.item(zero.row) for zero in cleaning.zeros},
        zero_uncertainties={zero.row: zero.uncertainty for zero in cleaning.zeros},
    )
    return recover_force(signals, settings.ringing, cleaning.period_s, log) if settings.ringing else signals


def _clean(
    signals: Signals, levels: Floats, site: Site, settings: Conditioning, valid_s: Mapping[str, tuple[float, float]]
) -> Cleaning:
    """In place. Each step looks at what the steps before it have left."""
    names, log = [channel.name for channel in signals.channels], Log()
    for name in settings.dead_channels:
        if name not in names:
            raise InputError(
                f"[conditioning] dead_channels names {name!r}, which is no channel. {suggestion(name, names)}"
            )
    outages = named_outages(signals, settings.dead_channels, valid_s)
    blank(signals, outages)
    floor, spikes = noise_floor(signals), []
    if settings.spikes and site.simulated:
        spikes = find_start_up(signals)
    elif settings.spikes:
        noise = np.where(np.isin(names, settings.dead_channels), np.nan, floor.noise)
        spikes = find_spikes(signals, noise, distances_m(signals, site), settings.spike_threshold)
    repair_spikes(signals, spikes)
    marks = report_spikes(signals, spikes, levels, site.simulated, log)

    outages, clipped, survey = _faults(
        signals, outages, floor, levels, site, settings.faults and not site.simulated, log
    )
    marks += clipped + report_outages(signals, outages, log)
    warn_of_units(signals, survey, site, log)
    warn_of_reversal(signals, survey, log)

    sines = []
    if settings.hum and not site.simulated:
        if hum := find_hum(signals, floor.noise, settings.hum_hz):
            sines = remove_hum(signals, hum, log)
            mean = survey.grid.mean(signals.reader(range(len(names))))
            survey = Survey(survey.grid, mean, wave_period_s(signals, mean, survey.grid, site))
        if settings.hum_hz and not (hum and hum.from_mains.any()):
            note = f"none stands out near {settings.hum_hz:g} Hz, or the times are uneven"
            log.warn("hum_not_removed", f"The hum that the case names was not removed: {note}.")
    zeros = find_zeros(signals, survey, levels, settings, site, log)
    subtract_zeros(signals, zeros)
    return Cleaning(spikes, outages, sines, zeros, marks, survey.period_s, log)


def _faults(
    signals: Signals, named: list[Outage], floor: NoiseFloor, levels: Floats, site: Site, search: bool, log: Log
) -> tuple[list[Outage], list[Mark], Survey]:
    """Blank what the sensors did not measure. Gives the outages, the marks of clipping and a survey of the rest."""
    bins, rows = Bins.of(signals, inspection_grid(signals, site)), range(len(signals.channels) * search)
    found = missing_values(bins, named)
    for row in rows:
        found += bins.outage(row, on_a_rail(bins, row, floor.noise[row]), "stuck", "is stuck far outside its range")
    period_s = wave_period_s(signals, bins.mean, bins.grid, site)
    for row in rows:
        found += bins.outage(row, frozen(signals, bins, row, floor, period_s), "stuck", "is stuck at one value")
    found += silent_sensors(signals, bins, floor.noise, site, period_s) if search else []
    blank(signals, found)
    clipped = find_clipping(signals, bins, floor, levels, site, period_s, log) if search else []
    return named + found, clipped, Survey(bins.grid, bins.mean, period_s)


def _low_pass(signals: Signals, cutoffs_hz: list[float | None], log: Log) -> Signals:
    """Each row through a Butterworth filter of its own cut-off, forwards and backwards, so that it delays nothing."""
    if not any(cutoffs_hz):
        return signals
    from scipy.signal import butter, sosfiltfilt

    rate_hz, count, filters = 1 / signals.timeline.step_s, signals.spool.length, {}
    for cutoff_hz in sorted(set(filter(None, cutoffs_hz))):
        names = [channel.name for channel, own in zip(signals.channels, cutoffs_hz, strict=True) if own == cutoff_hz]
        which = "Every channel" if len(names) == len(cutoffs_hz) else ", ".join(names)
        if not signals.timeline.even or cutoff_hz >= rate_hz / 2:
            raise InputError(
                f"low_pass_hz = {cutoff_hz:g} for {which.replace('Every', 'every')} needs even time steps and a "
                f"cut-off under half the sampling rate, {rate_hz / 2:.6g} Hz. Lower it or leave it out."
            )
        margin = int(_CYCLES_TO_SETTLE * rate_hz / min(cutoff_hz, rate_hz / 2 - cutoff_hz))
        filters[cutoff_hz] = butter(LOW_PASS_ORDER, cutoff_hz, fs=rate_hz, output="sos"), margin
        note = f"{which} {'were' if ',' in which else 'was'} low-pass filtered at {cutoff_hz:g} Hz, with zero phase."
        log.step("low_pass", note, cutoff_hz=cutoff_hz, order=2 * LOW_PASS_ORDER, channels=names)
        slower = f"Impacts that rise in under {1000 / cutoff_hz:.3g} ms come out lower and slower than they were."
        log.warn("low_pass", f"{note} {slower}")
    filtered = signals.workspace.spool(len(cutoffs_hz), count)

    def work(start: int, stop: int) -> None:
        for row, cutoff_hz in enumerate(cutoffs_hz):
            sections, margin = filters[cutoff_hz] if cutoff_hz else (None, 0)
            first, last = max(0, start - margin), min(count, stop + margin)
            values = signals.spool.read([row], first, last)[0]
            if sections is not None:
                smooth = sosfiltfilt(sections, bridged(values).astype(float), padlen=min(margin, last - first - 1))
                values = np.where(np.isnan(values), np.nan, smooth)
            filtered.write([row], start, [values[start - first : stop - first]])

    signals.workspace.map(work, signals.workspace.blocks(0, count))
    return replace(signals, spool=filtered)


def windowed(signals: Signals, start_s: float | None, end_s: float | None, log: Log) -> Signals:
    """It comes after conditioning, so that still water outside the window has served."""
    if start_s is None and end_s is None:
        return signals
    timeline = signals.timeline
    start = 0 if start_s is None else timeline.index(start_s - SLACK * timeline.step_s)
    stop = signals.stop if end_s is None else timeline.index(end_s + SLACK * timeline.step_s)
    if stop - start < FEWEST_SAMPLES:
        raise InputError(
            f"[analysis] start_s and end_s leave {max(0, stop - start)} sample(s). The record runs from "
            f"{timeline.at(0):.6g} to {timeline.at(signals.stop - 1):.6g} s: choose a window inside that."
        )
    first_s, last_s = timeline.at(start), timeline.at(stop - 1)
    log.step("window", f"Only {first_s:.6g} to {last_s:.6g} s was analysed.", start_s=first_s, end_s=last_s)
    return replace(signals, start=start, stop=stop)
