"""The analysis of one record, stage by stage. Each stage gets its own part of the case."""

from dataclasses import replace
from pathlib import Path

from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.case.loading import from_still_water
from flumeloads.pipeline.case.schema import Case, Coefficients
from flumeloads.pipeline.case.slips import Proportions, check_slips, check_time
from flumeloads.pipeline.common.log import Log, Tell
from flumeloads.pipeline.common.tables import conformed
from flumeloads.pipeline.comparison.analyses.runner import run_analyses
from flumeloads.pipeline.comparison.analyses.study import Study
from flumeloads.pipeline.comparison.checks import cross_check
from flumeloads.pipeline.comparison.key_results import key_tables
from flumeloads.pipeline.comparison.measurement import Measurement
from flumeloads.pipeline.comparison.setting import setting_of
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.comparison.timing import gauge_offset_s
from flumeloads.pipeline.loads.events.analysis import analyse_events
from flumeloads.pipeline.loads.face_events import with_faces
from flumeloads.pipeline.loads.history import Loads, integrate_loads
from flumeloads.pipeline.output.summary import summarise
from flumeloads.pipeline.output.writing import Outcome, result_tables
from flumeloads.pipeline.records.assembly import OFFSETS
from flumeloads.pipeline.records.ingest import ingest
from flumeloads.pipeline.records.store.record import Record
from flumeloads.pipeline.signals.condition import CleaningFile, condition, windowed
from flumeloads.pipeline.signals.faces import on_faces
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.pipeline.signals.site import Site, locate
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.statistics.peaks import describe_peaks
from flumeloads.pipeline.waves.analysis import WaveAnalysis, measure_waves
from flumeloads.theory.errors import InputError


def analyse(
    case: Case,
    record: Record,
    coefficients: Coefficients,
    corrections: Corrections,
    workspace: Workspace,
    log: Log,
    cleaning: CleaningFile | None = None,
    tell: Tell = lambda *_: None,
) -> Outcome:
    """All results of a record: its cleaning, waves, loads, events, fit, comparison and checks."""
    tell("Conditioning", 0.5)
    case = from_still_water(case)
    signals, site = clean(case, record, workspace, log, cleaning)
    case = case.model_copy(update={"structure": site.structure})  # A solver's files may have completed it.
    tell("Waves and loads", 0.6)
    waves, loads = waves_and_loads(case, signals, site, log)
    highest_m = waves.summary.get("incident_max_height_m") or waves.summary["hm0_m"]
    check_slips(case, Proportions(site.depth_m, highest_m, waves.summary["peak_period_s"] or case.waves.period_s), log)
    tell("Events", 0.7)
    events = analyse_events(loads, signals, site, waves, case.analysis, case.waves, corrections, log)
    check_time(
        case, site.depth_m, loads.scale.period_s if loads and len(events.table) > 2 else None, record.step_s, log
    )
    events, faces = with_faces(events, loads, signals, site, log)
    peaks = describe_peaks(events.table, events.units, site.from_swash, log)
    events = replace(events, table=events.table.assign(in_fit=peaks.used))
    measurement = Measurement(record, site, signals, loads, waves, events, peaks, faces)
    tell("Comparing", 0.8)
    setting = setting_of(measurement, case.waves, coefficients, case.experiments.celerity_m_s)
    study = Study(measurement, setting, case.experiments, case.waves, case.analysis, case.scale, log)
    comparison, found, tables = run_analyses(study)
    checks = cross_check(measurement, comparison.table, case.waves.period_s, log)
    summary = summarise(case, corrections, measurement, comparison, found, checks, log)
    tables = result_tables(measurement, comparison) | tables
    tables |= key_tables(StoredRun(summary, tables))
    typed = {name: conformed(table, f"run/{name}.csv") for name, table in tables.items()}
    return Outcome(case, measurement, comparison, summary, typed)


def with_wave_offsets(case: Case, scratch: Path, log: Log) -> Case:
    """The case with numbers for `time_offsets_s = "auto"`, which takes a first look at the record."""
    if case.record.time_offsets_s != "auto":
        return case
    record = ingest(case, first_look := scratch / "first_look.parquet", own := Log(), to_analyse=True)
    step = next((step for step in own.steps if step["step"] == OFFSETS), None)
    offsets_s = list(step["offsets_s"]) if step else [0.0] * len(case.record.paths)
    log.steps += [step for step in own.steps if step["step"] == "time" and "offset_s" in step]
    if step and step["unsettled"]:
        names, placed = [case.record.paths[file].name for file in step["unsettled"]], from_still_water(case)
        if not step["gauges_alone"]:
            raise InputError(
                f'[record] time_offsets_s = "auto" cannot place {", ".join(names)} in time: no channel is shared with '
                "the loads, and the waves place only one file, which holds all the gauges. Give the offsets in seconds."
            )
        signals, site = clean(placed, record, Workspace.for_channels(len(record.channels), scratch), own)
        waves, loads = waves_and_loads(placed, signals, site, own)
        offsets_s[step["unsettled"][0]] += gauge_offset_s(loads, waves, site, names[0], log)
    first_look.unlink()
    return case.model_copy(update={"record": case.record.model_copy(update={"time_offsets_s": offsets_s})})


def waves_and_loads(case: Case, signals: Signals, site: Site, log: Log) -> tuple[WaveAnalysis, Loads | None]:
    """The incident waves, and the load's history, whose time scale they help to find."""
    waves, window_s = measure_waves(signals, site, case.waves, log), case.analysis.quasi_static_window_s
    return waves, integrate_loads(signals, site, window_s, waves.mean_period_s, case.waves.period_s, log, case.analysis)


def clean(
    case: Case, record: Record, workspace: Workspace, log: Log, cleaning: CleaningFile | None = None
) -> tuple[Signals, Site]:
    """The cleaned channels within the analysis window, and the site that they describe."""
    site = locate(
        record, case.water, case.structure, case.record, case.waves.gauge_depth_m, log, case.waves.direction, case.faces
    )
    record = replace(record, channels=on_faces(record.channels, site.faces))
    signals = condition(record, site, case.conditioning, workspace, log, cleaning, case.channels)
    return windowed(signals, case.analysis.start_s, case.analysis.end_s, log), site
