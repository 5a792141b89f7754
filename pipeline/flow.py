"""The main job: one way from a case to its result folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flumeloads.pipeline.calibration.applying import case_coefficients
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.comparison.setting import Setting, setting_of
from flumeloads.pipeline.comparison.tables import compare_with_theory
from flumeloads.pipeline.conditioning.condition import condition
from flumeloads.pipeline.events.analysis import analyse_events
from flumeloads.pipeline.events.peaks import fit_peaks
from flumeloads.pipeline.experiments.findings import run_experiments
from flumeloads.pipeline.loads.gauges import measure_waves
from flumeloads.pipeline.loads.history import integrate_loads, load_units
from flumeloads.pipeline.loads.ringing import report_ringing
from flumeloads.pipeline.loads.rule import choose_rule
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.measurement import Measurement
from flumeloads.pipeline.reading.ingest import ingest
from flumeloads.pipeline.reading.record import Record
from flumeloads.pipeline.results.folder import own_files, staged
from flumeloads.pipeline.results.summary import summarise
from flumeloads.pipeline.results.writing import LOADS, RECORD, SUMMARY, result_tables, write_results
from flumeloads.pipeline.series.spool import Workspace
from flumeloads.pipeline.tables import Table

Progress = Callable[[str, float], None]
"""Told the stage that is under way, and the share of the whole run that is done."""


@dataclass(frozen=True)
class Outcome:
    summary: dict[str, Any]
    tables: dict[str, Table]
    setting: Setting


def run_case(case: Case, folder: Path, *, report: bool = True, progress: Progress = lambda *_: None) -> Outcome:
    log = Log()
    coefficients = case_coefficients(case, log)
    earlier = folder / RECORD if RECORD in own_files(folder) else None
    with staged(folder, expected=(RECORD, LOADS, SUMMARY, "events.csv"), inputs=case.input_paths) as (new, scratch):
        record = ingest(case, new / RECORD, log, earlier=earlier, progress=lambda done: progress("Reading", done / 2))
        measurement = measure(case, record, Workspace.for_channels(scratch, len(record.channels)), log, progress)
        progress("Comparing", 0.8)
        comparison = compare_with_theory(measurement, setting_of(measurement, coefficients), log)
        findings = run_experiments(measurement, comparison, log)
        tables = result_tables(measurement, comparison) | findings.tables
        summary = summarise(measurement, comparison, findings.summary, log)
        progress("Writing", 0.85)
        write_results(measurement, tables, summary, new)
        if report:
            from flumeloads.pipeline.report.run_report import write_report

            progress("Report", 0.9)
            write_report(measurement, comparison, summary, tables, new)
    return Outcome(summary, tables, comparison.setting)


def measure(case: Case, record: Record, workspace: Workspace, log: Log, progress: Progress) -> Measurement:
    progress("Conditioning", 0.5)
    signals, site = condition(case, record, workspace, log)
    progress("Waves and loads", 0.6)
    waves = measure_waves(case, record, signals, site, log)
    rule = choose_rule(case, signals, site, log)
    loads = integrate_loads(case, rule, signals, site, waves.summary["incident_mean_period_s"]) if rule else None
    if loads:
        report_ringing(loads, log)
    progress("Events", 0.7)
    units = load_units(rule)
    events = analyse_events(case, signals, site, loads, units, waves, log)
    weibull = fit_peaks(events.table, units, site.swash_point is not None, log)
    return Measurement(case, record, site, signals, loads, units, waves, events, weibull)
