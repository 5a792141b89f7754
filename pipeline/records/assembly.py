"""From open sources to one file of samples on one clock."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias

from flumeloads.pipeline.case.source import LOAD_KINDS, RecordSection
from flumeloads.pipeline.case.table import paths_in
from flumeloads.pipeline.common.findings import SERIOUS_ERROR
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.channels import Binding
from flumeloads.pipeline.records.columns.si_values import converted
from flumeloads.pipeline.records.columns.source import Source
from flumeloads.pipeline.records.columns.time_columns import DAY_S
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.store.record import KEY, Description, ModelSite, Record, SourceFile, SwashRun
from flumeloads.pipeline.records.store.samples import TIME, SampleWriter, Store
from flumeloads.pipeline.records.timing.clock import Clock, StampCensus, exact_clock
from flumeloads.pipeline.records.timing.merging import merged, shared_offset
from flumeloads.pipeline.records.timing.track import Stored, Track, repaired
from flumeloads.theory.errors import InputError

OFFSETS = "time_offsets"
"""The step that lists each file's offset, and those files that "auto" has not settled."""
Progress: TypeAlias = Callable[[float], None]
"""Told the share that is done, from 0 to 1."""
Provenance: TypeAlias = Callable[[], tuple[tuple[SourceFile, ...], str | None]]
"""Asked once all is read: the files' checksums, and the recipe under which the record may serve again."""


def no_progress(done: float) -> None:
    """For a caller that shows none."""
    pass


@dataclass(frozen=True)
class Assembly:
    sources: Sequence[Source]
    bindings: Sequence[Binding]
    swash: SwashRun | None
    options: RecordSection
    density_kg_m3: float
    new_store: Callable[[], Store]
    log: Log
    model: ModelSite | None = None
    home: Path | None = None
    """The folder where the stored paths start."""

    def write(self, provenance: Provenance, progress: Progress = no_progress) -> Description:
        """One source with even stamps takes a single pass."""
        used = sorted({binding.source for binding in self.bindings})
        tracks = {}
        for done, number in enumerate(used):
            source, bindings = self.sources[number], [binding for binding in self.bindings if binding.source == number]
            stored = Stored(self.new_store(), tuple(binding.channel.name for binding in bindings), StampCensus())
            report = partial(_report_part, progress, done, len(used))
            with SampleWriter(stored.store, stored.names) as writer:
                for block in converted(source, bindings, self.options, self.log, report):
                    if offset_s := self._given_offset_s(source):
                        block[TIME] = block[TIME] + offset_s
                    stored.census.add(block)
                    writer.write(block)
                if len(used) == 1 and stored.census.is_exactly_even:
                    return self._described(writer, self._checked(exact_clock(stored.census), source), provenance)
            tracks[number] = repaired(stored, source, self.new_store, Log() if source.repaired else self.log)
        return self._merge(tracks, provenance)

    def _merge(self, tracks: dict[int, Track], provenance: Provenance) -> Description:
        first = min(tracks, key=lambda number: (self._rank(number), round(tracks[number].clock.step_s, 9)))
        leader = tracks.pop(first)
        clock = self._checked(leader.clock, self.sources[first])
        shifts_s = self._shifts_s({number: track.clock for number, track in tracks.items()}, clock, first)
        others = [(track, shifts_s[number]) for number, track in tracks.items()]
        for number, track in tracks.items():
            self._report_merging(track, number, shifts_s[number], clock, first)
        peaked = {binding.channel.name for binding in self.bindings if self._keeps_peaks(binding)}
        with SampleWriter(self.new_store(), [binding.channel.name for binding in self.bindings]) as writer:
            for block in merged(leader, others, peaked):
                writer.write(block)
            return self._described(writer, clock, provenance)

    def _described(self, writer: SampleWriter, clock: Clock, provenance: Provenance) -> Description:
        files, recipe = provenance()
        if any(source.restarts for source in self.sources):
            recipe = None  # The solver's other files and much of the case shape its channels.
        record = Record(
            store=writer.store,
            format=" and ".join(dict.fromkeys(source.format for source in self.sources)),
            channels=tuple(binding.channel for binding in self.bindings),
            conversions=tuple(binding.conversion for binding in self.bindings),
            sources=files,
            swash=self.swash,
            model=self.model,
            **asdict(clock),
        )
        units = (find_unit(binding.conversion.unit) for binding in self.bindings if binding.channel.unit == "Pa")
        weighed = any(source.swash for source in self.sources) or any(unit and unit.si == "m" for unit in units)
        description = Description(record, self.log, recipe, self.density_kg_m3 if weighed else None)
        writer.add_metadata(KEY, description.to_json(self.home, paths_in(self.options)))
        return description

    def _keeps_peaks(self, binding: Binding) -> bool:
        # SWASH's pressures must stay in step with its surface, which is interpolated.
        is_load = binding.channel.kind in LOAD_KINDS or binding.channel.kind is None
        return is_load and self.sources[binding.source].swash is None

    def _rank(self, number: int) -> int:
        """Layered pressures lead, then other pressures, then other loads."""
        source = self.sources[number]
        channels = [binding.channel for binding in self.bindings if binding.source == number]
        if source.swash and any(channel.kind == "pressure" and channel.name[-1].isdigit() for channel in channels):
            return 0
        if any(channel.kind == "pressure" or (channel.kind is None and channel.unit == "Pa") for channel in channels):
            return 1
        return 2 if any(channel.kind in LOAD_KINDS for channel in channels) else 3

    def _checked(self, clock: Clock, source: Source) -> Clock:
        rate_hz = self.options.sample_rate_hz
        if not rate_hz or not all(each.timed for each in self.sources):
            return clock
        conflict = f"its time steps at {1 / clock.step_s:.6g} Hz, but [record] sample_rate_hz is {rate_hz:g}."
        if abs(rate_hz * clock.step_s - 1) > SERIOUS_ERROR:
            raise InputError(
                f"{source.path}: {conflict} Remove sample_rate_hz, or set time_unit if the time is not in seconds."
            )
        if round(rate_hz * clock.step_s, 6) != 1:
            self.log.warn("setting_overruled", f"{source.path.name}: {conflict} The file's time holds.")
        return clock

    def _file_of(self, source: Source) -> int:
        """Its place in the case's `path`, where a solver's folder stands for its files."""
        return next((n for n, path in enumerate(self.options.paths) if source.path.is_relative_to(path)), 0)

    def _given_offset_s(self, source: Source) -> float:
        offsets_s = self.options.time_offsets_s
        return offsets_s[self._file_of(source)] if isinstance(offsets_s, list) else 0.0

    def _shifts_s(self, clocks: dict[int, Clock], clock: Clock, first: int) -> dict[int, float]:
        """By source, how far its times must move to count as the leader's do. A file's sources move together."""
        leader, given = self.sources[first], self.options.time_offsets_s
        offsets_s = list(given) if isinstance(given, list) else [0.0] * len(self.options.paths)
        moved_s, shifts_s, open_files = {self._file_of(leader): 0.0}, {}, []
        for number, own in clocks.items():
            source, file = self.sources[number], self._file_of(self.sources[number])
            stamped_s = _apart_s(source.origin_s, leader.origin_s) or 0.0
            if file not in moved_s and not isinstance(given, list):
                pair = {first: clock, number: own}
                if given and (shared := shared_offset(self.sources, self.bindings, self.options, pair)):
                    offsets_s[file] = round(shared[0] - stamped_s, 6)
                    note = f"{source.path.name} was moved by {offsets_s[file]:+g} s, at which its {shared[1]} matches."
                    self.log.step("time", note, offset_s=offsets_s[file])
                else:
                    offsets_s[file] = self._header_offset_s(source, own, leader, clock)
                    open_files += [file] if given else []
                moved_s[file] = offsets_s[file]
            shifts_s[number] = stamped_s + moved_s.get(file, 0.0)
        if any(offsets_s) or given == "auto":
            note = f"The files' times were moved as by time_offsets_s = {offsets_s}."
            gauged = {self._file_of(self.sources[b.source]) for b in self.bindings if b.channel.kind == "elevation"}
            alone = len(open_files) == 1 and gauged == {*open_files}
            self.log.step(OFFSETS, note, offsets_s=offsets_s, unsettled=open_files, gauges_alone=alone)
        for file in open_files:
            note = "shares no channel with the loads. Only a run can place it by its waves."
            self.log.warn("time_guessed", f"{self.options.paths[file].name} {note}")
        return shifts_s

    def _header_offset_s(self, source: Source, own: Clock, leader: Source, clock: Clock) -> float:
        """From the start times that text files state, unless both files' rows carry clock times themselves."""
        origins_s = [
            each.origin_s if each.origin_s or each.header_start_s is None else each.header_start_s - its.start_s
            for each, its in ((source, own), (leader, clock))
        ]
        names = f"{source.path.name} and {leader.path.name}"
        if origins_s.count(None) == 1:
            note = f"Only one of {names} has clock times; both were taken to count from the same moment."
            self.log.warn("time_guessed", note)
        one_recording = source.header_start_s is not None and source.header_start_s == leader.header_start_s
        stamped = None not in (source.origin_s, leader.origin_s)
        if one_recording or stamped or not (offset_s := round(_apart_s(*origins_s) or 0.0, 6)):
            return 0.0
        overlap = own.start_s + offset_s < clock.end_s and own.end_s + offset_s > clock.start_s
        outcome = "They were aligned by that" if overlap else "That leaves no overlap, and was not used"
        self.log.warn(
            "time_guessed",
            f"The start times of {names} lie {offset_s:+g} s apart. {outcome}. If the two computers' clocks differ, "
            "give [record] time_offsets_s.",
        )
        return offset_s if overlap else 0.0

    def _report_merging(self, track: Track, number: int, shift_s: float, clock: Clock, first: int) -> None:
        source, leader, own = self.sources[number], self.sources[first], track.clock
        names = ", ".join(track.names[:4]) + (", …" if len(track.names) > 4 else "")
        start_s, end_s = own.start_s + shift_s, own.end_s + shift_s
        if start_s > clock.end_s or end_s < clock.start_s:
            raise InputError(
                f"{source.path}: {names} run from {start_s:.10g} to {end_s:.10g} s, but {leader.path.name} from "
                f"{clock.start_s:.10g} to {clock.end_s:.10g} s. Give files that were recorded together, on one "
                "time axis, or their [record] time_offsets_s."
            )
        slack_s = 2 * max(own.step_s, clock.step_s)
        if start_s > clock.start_s + slack_s or end_s < clock.end_s - slack_s:
            self.log.warn(
                "samples_missing",
                f"{source.path.name}: {names} cover only {start_s:.6g} to {end_s:.6g} s, and are missing outside.",
            )
        if (start_s < clock.start_s - slack_s or end_s > clock.end_s + slack_s) and not source.swash:
            self.log.warn(
                "rows_left_out",
                f"{source.path.name}: {names} were cut to the record's {clock.start_s:.6g} to {clock.end_s:.6g} s.",
            )
        if (own.step_s, start_s, own.even) != (clock.step_s, clock.start_s, True):
            note = f"{names} were interpolated from {1 / own.step_s:.6g} Hz to the record's {1 / clock.step_s:.6g} Hz."
            self.log.step("merge", note, from_step_s=own.step_s, to_step_s=clock.step_s)


def _apart_s(origin_s: float | None, other_s: float | None) -> float | None:
    """Where either has no date, the nearer way round the clock."""
    if origin_s is None or other_s is None:
        return None
    return (
        origin_s - other_s if min(origin_s, other_s) > DAY_S else (origin_s - other_s + DAY_S / 2) % DAY_S - DAY_S / 2
    )


def _report_part(progress: Progress, part: int, parts: int, done: float) -> None:
    progress((part + done) / parts)
