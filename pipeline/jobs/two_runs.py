"""From two result folders to the folder of their comparison."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain, relative_path, write_json
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.comparison.two_runs import (
    AGREEMENT,
    PARTS,
    ScaledRun,
    agreement,
    brought_to,
    check_likeness,
    common_density,
    envelope_table,
    length_ratios,
    maxima,
    peak_table,
    ratio_table,
)
from flumeloads.pipeline.output.csv_files import write_csv
from flumeloads.pipeline.output.folder import Notify, staged
from flumeloads.pipeline.output.manifest import LOADS, RECORD, SUMMARY
from flumeloads.pipeline.output.reading import read_run, unchanged
from flumeloads.theory import InputError, bagnold_pressure

FORMAT_VERSION = 2
_HISTORY_BINS = 1500
_TABLES = ("events", "envelope", "design_diagram")
_PLACES = ("first", "second")


def compare_results(
    first: Path,
    second: Path,
    folder: Path,
    *,
    length_ratio: float | None = None,
    report: bool = True,
    force: bool = False,
    notify: Notify = lambda _: None,
) -> dict[str, Any]:
    """Returns the summary. `length_ratio` is the second's size over the first's."""
    log = Log()
    stored = (read_run(first, *_TABLES), read_run(second, *_TABLES))
    if (folder / RECORD).exists() or folder.resolve() in (first.resolve(), second.resolve()):
        raise InputError(f"{folder} holds the results of a run, which would be replaced. Give -o another folder.")
    *ratios, scale_note = length_ratios(*stored, length_ratio, log)
    density = common_density(*stored, (ratios[0], ratios[1]))
    runs = (_brought_to(stored[0], ratios[0], density), _brought_to(stored[1], ratios[1], density))
    check_likeness(*runs, log)
    reference = int(stored[0].from_swash and not stored[1].from_swash)
    found = {part: maxima(runs, part, reference) for part in PARTS}
    directions = {(run.summary["loads"] or {}).get("direction", "horizontal") for run in stored}
    largest_force = _force(runs, reference) if len(directions) == 1 else None
    if largest_force is None and all(part["ratio"] is None for part in found.values()):
        raise InputError(
            f"{first} and {second} have no load in common. Both need pressure sensors, or both the same kind of force."
        )
    for place, run, ratio in zip(_PLACES, stored, ratios, strict=True):
        found["impulsive"][f"{place}_bagnold_pa"] = _bagnold(run, ratio, density / run.setting.density_kg_m3)
    tables = {
        "envelopes": envelope_table(runs),
        "ratios": ratio_table(runs, runs[reference].envelope["z_m"].to_numpy()),
    }
    scales = [(ratio, density / run.setting.density_kg_m3) for run, ratio in zip(stored, ratios, strict=True)]
    if largest_force:
        tables["peaks"] = peak_table(stored, scales)
    summary: dict[str, Any] = plain(
        {
            "format_version": FORMAT_VERSION,
            "version": VERSION,
            **{place: _describe(stored[n], runs[n], ratios[n], folder) for n, place in enumerate(_PLACES)},
            "scale": scale_note,
            "density_kg_m3": density,
            "reference": _PLACES[reference],
            **found,
            "force": largest_force,
            "verdict": _verdict(stored, found, largest_force, reference),
            "warnings": log.warnings,
        }
    )
    expected = (SUMMARY, *(f"{name}.csv" for name in tables))
    with staged(folder, expected=expected, force=force, notify=notify) as (new, _):
        for name, table in tables.items():
            write_csv(table, new / f"{name}.csv")
        write_json(summary, new / SUMMARY)
        if report:
            from flumeloads.pipeline.output.report.two_runs import write_overlay

            histories = [scaled(_history(run), *own) for run, own in zip(stored, scales, strict=True) if largest_force]
            write_overlay(summary, tables, histories, new)
    return summary


def _describe(run: StoredRun, at_scale: ScaledRun, length_ratio: float, output: Path) -> dict[str, Any]:
    identity = {"name": run.name, "folder": run.folder and relative_path(run.folder, output), "kind": at_scale.kind}
    origin = {"simulated": run.simulated, "from_swash": run.from_swash}
    return {**identity, **origin, "length_ratio": length_ratio, **at_scale.sizes}


def _brought_to(run: StoredRun, length_ratio: float, density_kg_m3: float) -> ScaledRun:
    with unchanged(run.folder or Path()):
        return brought_to(run, length_ratio, density_kg_m3)


def _force(runs: tuple[ScaledRun, ScaledRun], reference: int) -> dict[str, Any] | None:
    for name in ("max_force_n", "max_force_n_per_m"):
        if name in runs[0].sizes and name in runs[1].sizes:
            return {"quantity": name, **agreement((runs[0].sizes[name], runs[1].sizes[name]), reference)}
    return None


def _bagnold(run: StoredRun, length_ratio: float, density_ratio: float) -> float | None:
    envelope = brought_to(run, 1, run.setting.density_kg_m3).envelope
    measured = [pressure for pressure in envelope["impulsive_pa"].tolist() if pressure > 0]
    return (
        float(bagnold_pressure(max(measured), length_ratio, density_ratio)) if measured and length_ratio != 1 else None
    )


def _history(run: StoredRun) -> pd.DataFrame:
    """Time and force, of which each short stretch keeps its lowest and highest sample."""
    assert run.folder is not None
    columns, kept = ["time_s", f"force_{run.units.force}"], []
    with unchanged(path := run.folder / LOADS), pq.ParquetFile(path) as file:
        size = file.metadata.num_rows // _HISTORY_BINS + 1
        for batch in file.iter_batches(size, columns=columns):
            time_s, force = (column.to_numpy() for column in batch.columns)
            rows = sorted({np.nanargmin(force), np.nanargmax(force)}) if np.isfinite(force).any() else [0]
            kept += [(time_s[row], force[row]) for row in rows]
    return pd.DataFrame(kept, columns=columns)


def _verdict(
    runs: tuple[StoredRun, StoredRun], found: dict[str, dict[str, Any]], force: dict[str, Any] | None, reference: int
) -> str:
    """On the impulsive pressures; on the forces where the runs have no pressures in common."""
    by_force = all(part["ratio"] is None for part in found.values())
    impulsive, what = (force, "largest forces") if force and by_force else (found["impulsive"], "impulsive maxima")
    if (deviation := impulsive["deviation"]) is None:
        lacking = next(run for place, run in zip(_PLACES, runs, strict=True) if not impulsive[f"{place}_pa"] > 0)
        cause = (
            "SWASH resolves no impacts, and only a pier gets a slam" if lacking.from_swash else "no sensor shows one"
        )
        return f"The impulsive maxima cannot be compared, as {lacking.name} has none: {cause}."
    return (
        f"The {what} {'agree' if impulsive['within_25_percent'] else 'do not agree'} within {AGREEMENT:.0%}: "
        f"that of {runs[1 - reference].name} is {abs(deviation):.1%} {'under' if deviation < 0 else 'over'} that of "
        f"{runs[reference].name}."
    )
