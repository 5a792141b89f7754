"""What a record holds, found by reading all of it."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.loading import build_case, is_case_file
from flumeloads.pipeline.case.schema import Structure
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.channels import entries_of
from flumeloads.pipeline.records.columns.source import Source, UntimedRecord
from flumeloads.pipeline.records.formats.registry import check_is_file, open_sources
from flumeloads.pipeline.records.formats.solvers.folder import SOLVERS, joined_restarts
from flumeloads.pipeline.records.formats.swash.deck import deck_outputs, is_deck
from flumeloads.pipeline.records.ingest import ingest, record_files
from flumeloads.pipeline.records.solver_channels import Choice, choose_columns
from flumeloads.pipeline.records.store.record import Channel, Conversion, Record
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.theory.errors import InputError

_BINS = 1500


@dataclass(frozen=True)
class Item:
    channel: Channel
    unit: str | None
    """As the file states it."""
    outline: Floats
    """The least and the greatest value in each bin of time, in that unit. NaN where there is none."""
    factor: float
    remark: str | None
    of_a_solver: bool

    @property
    def low(self) -> float:
        return float(np.fmin.reduce(self.outline[0]))

    @property
    def high(self) -> float:
        return float(np.fmax.reduce(self.outline[1]))

    @property
    def range_si(self) -> float:
        return (self.high - self.low) * self.factor


@dataclass(frozen=True)
class Inventory:
    paths: list[Path]
    record: Record
    """Its samples are no longer on disk."""
    items: list[Item]
    timed: bool
    sample_rate_hz: float | None
    """As the user gave it."""
    choice: Choice
    """Among a solver's columns."""
    deck: Path | None

    @property
    def bin_times_s(self) -> Floats:
        return np.linspace(self.record.start_s, self.record.end_s, _BINS)


def take_inventory(paths: list[Path], sample_rate_hz: float | None, log: Log) -> Inventory:
    """A SWASH deck stands for the output that it writes."""
    files = [path for path in paths if not path.is_dir()]
    for path in files:
        check_is_file(path)
        if is_case_file(path):
            raise InputError(f"{path}: this is a case file already. Give the record, or start it with flumeloads run.")
    if deck := next(filter(is_deck, files), None):
        paths = [path for path in paths if path != deck] or deck_outputs(deck, log)
    try:
        return _inventory(paths, deck, sample_rate_hz, log, timed=True)
    except UntimedRecord as error:
        log.warn("layout_guessed", str(error))
        return _inventory(paths, deck, 1.0, log, timed=False)


def _inventory(paths: list[Path], deck: Path | None, sample_rate_hz: float | None, log: Log, timed: bool) -> Inventory:
    settings = {"path": [str(path.absolute()) for path in paths], "sample_rate_hz": sample_rate_hz}
    with tempfile.TemporaryDirectory() as scratch:
        case = build_case({"record": settings | ({"deck": str(deck.absolute())} if deck else {})}, paths[0])
        record = ingest(case, Path(scratch) / "record.parquet", log, every_column=True)
        outlines = _outlines(record)
    opened = (
        open_sources(record_files(case, Log()), case.record, Log())
        if any(name in record.format for name in SOLVERS)
        else []
    )
    sources = joined_restarts([each for each in opened if isinstance(each, Source)], Log())
    choice, of_solvers = (
        choose_columns(sources, Structure()),
        {e.name for e in entries_of(sources) if sources[e.source].restarts},
    )

    for model in choice.taken.values():
        if model.kind == "force" and model.width:
            log.taken(model.width[1], f"width_m = {model.width[0]:g}")

    def item(channel: Channel, origin: Conversion, outline: Floats) -> Item:
        unit, factor = (channel.unit, 1.0) if channel.kind else (origin.unit, origin.factor)
        model = choice.models.get(channel.name)
        return Item(
            channel,
            unit or (model.unit if model else None),
            outline / factor,
            factor,
            origin.remark,
            channel.name in of_solvers,
        )

    items = list(map(item, record.channels, record.conversions, outlines))
    return Inventory(paths, record, items, timed, sample_rate_hz if timed else None, choice, deck)


def _outlines(record: Record) -> Floats:
    names = [channel.name for channel in record.channels]
    outlines = np.full((len(names), 2, _BINS), np.nan)
    for block in record.blocks(names):
        bins = np.rint((block[TIME] - record.start_s) / (record.end_s - record.start_s) * (_BINS - 1)).astype(int)
        own, firsts = np.unique(bins.clip(0, _BINS - 1), return_index=True)
        for outline, name in zip(outlines, names, strict=True):
            for side, extreme in zip(outline, (np.fmin, np.fmax), strict=True):
                side[own] = extreme(side[own], extreme.reduceat(block[name], firsts))
    return outlines
