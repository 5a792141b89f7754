"""The conditioning steps, in order."""

from dataclasses import replace
from difflib import get_close_matches

from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.conditioning.faults import find_faults
from flumeloads.pipeline.conditioning.hum import remove_hum
from flumeloads.pipeline.conditioning.low_pass import low_pass
from flumeloads.pipeline.conditioning.plausibility import warn_of_reversal, warn_of_units
from flumeloads.pipeline.conditioning.signals import Signals, spool_record
from flumeloads.pipeline.conditioning.site import Site, laboratory_site, swash_site
from flumeloads.pipeline.conditioning.spikes import remove_spikes
from flumeloads.pipeline.conditioning.survey import measure_grain, survey_channels
from flumeloads.pipeline.conditioning.swash_column import swash_signals
from flumeloads.pipeline.conditioning.zeroing import zero_signals
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.reading.record import Record
from flumeloads.pipeline.reading.swash.selection import structure_point
from flumeloads.pipeline.series.spool import Workspace
from flumeloads.theory.errors import InputError

_FEWEST_SAMPLES = 3


def condition(case: Case, record: Record, workspace: Workspace, log: Log) -> tuple[Signals, Site]:
    if record.sample_count < _FEWEST_SAMPLES:
        raise InputError(
            f"{record.sources[0].path}: {record.sample_count} sample(s) are too few to analyse. Give a longer record."
        )
    if record.swash is None:
        site = laboratory_site(case, record)
        signals = _laboratory_signals(case, record, site, workspace, log)
    else:
        point = structure_point(record, case, log)
        site = swash_site(case, record, point)
        signals = swash_signals(record, record.swash, point, site, workspace, log)
    if case.conditioning.low_pass_hz:
        signals = low_pass(signals, case.conditioning.low_pass_hz, log)
    return _windowed(signals, case, record, log), site


def _laboratory_signals(case: Case, record: Record, site: Site, workspace: Workspace, log: Log) -> Signals:
    settings = case.conditioning
    signals, levels = spool_record(record, workspace)
    names = [channel.name for channel in signals.channels]
    if not names:
        raise InputError(
            f"Case {case.name!r}: [channels] is missing, so nothing says what the record's columns are. "
            "`flumeloads init RECORD` drafts that table."
        )
    for name in settings.dead_channels:
        if name not in names:
            nearest = get_close_matches(name, names, 1, 0.0)[0]
            raise InputError(f"[conditioning] dead_channels names {name!r}, which is no channel. Is it {nearest!r}?")
    grain = measure_grain(signals)
    marks = remove_spikes(signals, levels, grain, settings.spike_threshold, log) if settings.spikes else []
    survey = survey_channels(signals, site)
    marks += find_faults(signals, survey, grain, levels, settings.dead_channels, settings.faults, log)
    warn_of_units(signals, survey, site, case.waves.gauge_depth_m, log)
    warn_of_reversal(signals, survey, log)
    if settings.hum:
        remove_hum(signals, settings.hum_hz, log)
    zero_signals(signals, survey, grain, levels, settings, site, log)
    return replace(signals, marks=(*signals.marks, *marks))


def _windowed(signals: Signals, case: Case, record: Record, log: Log) -> Signals:
    start_s, end_s = case.analysis.start_s, case.analysis.end_s
    if start_s is None and end_s is None:
        return signals
    slack_s = 1e-6 * record.step_s
    start = 0 if start_s is None else signals.clock.index(start_s - slack_s)
    stop = signals.stop if end_s is None else signals.clock.index(end_s + slack_s)
    if stop - start < _FEWEST_SAMPLES:
        raise InputError(
            f"Case {case.name!r}: [analysis] start_s and end_s leave {max(0, stop - start)} sample(s). "
            f"The record runs from {record.start_s:.6g} to {record.end_s:.6g} s: choose a window inside that."
        )
    first_s, last_s = signals.clock.read(start, start + 1).item(), signals.clock.read(stop - 1, stop).item()
    log.step("window", f"Only {first_s:.6g} to {last_s:.6g} s was analysed.", start_s=first_s, end_s=last_s)
    return replace(signals, start=start, stop=stop)
