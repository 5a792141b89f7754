"""Which column is which channel, and how its values become SI."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from flumeloads.pipeline.case.source import ChannelSection
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.names import folded, split_unit, suggestion
from flumeloads.pipeline.records.columns.source import Column, Source
from flumeloads.pipeline.records.columns.units import SI_UNITS_OF_KIND, Unit, find_unit, is_electrical, spellings_of
from flumeloads.pipeline.records.store.record import Channel, Conversion, positions_of
from flumeloads.pipeline.records.store.samples import TIME
from flumeloads.theory import GRAVITY
from flumeloads.theory.errors import InputError


@dataclass(frozen=True)
class Binding:
    """A channel's values are its column's × scale + shift."""

    channel: Channel
    source: int
    column: int
    conversion: Conversion
    scale: float = 1.0
    shift: float = 0.0


@dataclass(frozen=True)
class Entry:
    source: int
    index: int
    column: Column
    name: str
    """Unique among all the columns."""
    position: int
    """Counted on through the files."""
    path: Path


def bind_every_column(sources: Sequence[Source]) -> list[Binding]:
    """A channel for each column, in SI where it states a known unit."""
    bindings = []
    for entry in entries_of(sources):
        column = entry.column
        unit = find_unit(column.unit)
        # On a channel, `ms` is more often m/s with its stroke lost than a time.
        if unit is None or unit.si == "s":
            unit = Unit(column.unit or "", 1.0)
        channel = Channel(entry.name, column.kind, unit.si or None, **positions_of(column))
        conversion = column.conversion or Conversion(
            column.label, entry.position, column.unit, 1.0, 0.0, unit.factor, column.remark
        )
        bindings.append(Binding(channel, entry.source, entry.index, conversion, unit.factor))
    return bindings


def bind_case(
    sources: Sequence[Source], channels: Mapping[str, ChannelSection], density_kg_m3: float, log: Log
) -> list[Binding]:
    """The case's channels on their columns. All that do not fit are refused together."""
    entries = entries_of(sources)
    if not channels:
        if known := [binding for binding in bind_every_column(sources) if binding.channel.kind]:
            return known
        raise InputError(
            f"{entries[0].path}: the case has no [channels], so nothing says what its columns are. Add a line such as "
            f'"{entries[0].name}" = {{ kind = "pressure", z_m = 0.0, unit = "kPa" }} for each; flumeloads init '
            "drafts them."
        )
    bindings, assumed, problems = [], [], list[str]()
    for key, given in channels.items():
        try:
            entry = find_entry(key, given, entries)
            if entry.column.in_memory and not (given.unit or entry.column.unit):
                given = given.model_copy(update={"unit": SI_UNITS_OF_KIND[given.kind][0]})
                assumed.append(f"{key} in {given.unit}")
            bindings.append(_bind(key, given, entry, density_kg_m3, log))
        except InputError as error:
            problems.append(str(error).removeprefix(f"{entries[0].path}: ") if problems else str(error))
    if problems:
        raise InputError("\n  ".join(problems))
    if assumed:
        log.warn("unit_guessed", f"Channels with no unit were taken as SI: {', '.join(assumed)}. Give each its unit.")
    users: dict[tuple[int, int], str] = {}
    for binding in bindings:
        if (other := users.setdefault((binding.source, binding.column), binding.channel.name)) != binding.channel.name:
            log.warn(
                "layout_guessed", f"The channels {other} and {binding.channel.name} read the same column of the record."
            )
    return bindings


def entries_of(sources: Sequence[Source]) -> list[Entry]:
    """Every column of every source, each under a name that no other has."""
    entries, before, widest = [], 0, 0
    for number, source in enumerate(sources):
        if number and source.path != sources[number - 1].path:
            before, widest = before + widest, 0
        for index, column in enumerate(source.columns):
            widest = max(widest, column.position)
            position = column.conversion.position if column.conversion else before + column.position
            entries.append(Entry(number, index, column, column.name, position, source.path))
    for longer in (
        lambda entry: entry.column.label,
        lambda entry: f"{entry.column.group or sources[entry.source].path.name.split('.')[0]}/{entry.column.name}",
        lambda entry: f"{entry.column.name} {entry.position}",
    ):
        uses = Counter([folded(TIME), *(folded(entry.name) for entry in entries)])
        entries = [replace(entry, name=longer(entry)) if uses[folded(entry.name)] > 1 else entry for entry in entries]
    return entries


def find_entry(key: str, given: ChannelSection, entries: Sequence[Entry]) -> Entry:
    """The one column that a channel of the case means. None, or several, are refused."""
    wanted = key if given.column is None else given.column
    stored = [entry for entry in entries if entry.column.conversion and entry.name == key]
    if isinstance(wanted, int):
        found = [entry for entry in entries if entry.position == wanted]
    else:
        ways = (
            (entry for entry in entries if wanted in (entry.name, entry.column.label)),
            (entry for entry in entries if folded(wanted) in _spellings(entry)),
            (entry for entry in entries if folded(split_unit(wanted)[0]) in _spellings(entry)),
        )
        found = next((matches for way in ways if (matches := list(way))), [])
    of_its_kind = [entry for entry in found if entry.column.model and entry.column.model.kind == given.kind]
    found = [entry for entry in found if entry in stored] or of_its_kind or found or stored
    paths = ", ".join(dict.fromkeys(str(entry.path) for entry in entries))
    if len(found) > 1:
        options = ", ".join(f'"{entry.name}" (column = {entry.position})' for entry in found[:10])
        parts = " Files in a list are read side by side: join the parts of one long record into one file."
        raise InputError(
            f"{paths}: [channels] {key} fits several columns: {options}. Say which with `column`."
            + (parts if len({entry.path for entry in found}) > 1 else "")
        )
    if found:
        return found[0]
    if isinstance(wanted, int):
        listed = ", ".join(f"{entry.position} ({entry.name})" for entry in entries[:30])
        raise InputError(f"{paths}: [channels] {key} asks for column {wanted}, but the channels are columns {listed}.")
    choices = suggestion(wanted, (entry.name for entry in entries))
    raise InputError(f"{paths}: the record has no column '{wanted}' for [channels] {key}. {choices}")


def _spellings(entry: Entry) -> set[str]:
    column = entry.column
    label = column.conversion.label if column.conversion else column.label
    names = (entry.name, column.name, label, split_unit(label)[0], f"{column.group}/{column.name}")
    return {folded(name) for name in names}


def _bind(key: str, given: ChannelSection, entry: Entry, density_kg_m3: float, log: Log) -> Binding:
    place, column, earlier = f"{entry.path}: [channels] {key}", entry.column, entry.column.conversion
    calibrated = bool({"gain", "offset"} & given.model_fields_set)
    as_stored = not calibrated and (given.unit is None or find_unit(given.unit) == find_unit(column.unit))
    if earlier and as_stored and column.unit in SI_UNITS_OF_KIND[given.kind]:
        return Binding(as_channel(key, given, column.unit), entry.source, entry.index, earlier)
    stated = earlier.unit if earlier else column.unit
    spelling = _unit_spelling(place, given, stated, earlier.label if earlier else column.label, calibrated, log)
    unit = _unit_of_kind(place, given.kind, spelling, density_kg_m3)
    conversion = Conversion(column.label, entry.position, spelling, given.gain, given.offset, unit.factor)
    scale, shift = given.gain * unit.factor, given.offset * unit.factor
    if earlier:
        conversion = replace(conversion, label=earlier.label)
        if (earlier.gain, earlier.offset) == (1, 0):
            scale /= earlier.factor
        elif (earlier.gain, earlier.offset, earlier.factor) == (given.gain, given.offset, unit.factor):
            scale, shift = 1.0, 0.0
        else:
            raise InputError(
                f"{place}: the stored values are already calibrated, with gain = {earlier.gain:g} and offset = "
                f"{earlier.offset:g} to {earlier.unit}. Leave out unit, gain and offset, or read the original file."
            )
    return Binding(as_channel(key, given, unit.si), entry.source, entry.index, conversion, scale, shift)


def as_channel(key: str, given: ChannelSection, unit: str | None) -> Channel:
    """The channel that the case's entry describes."""
    return Channel(key, given.kind, unit, **positions_of(given))


def _unit_spelling(
    place: str, given: ChannelSection, stated: str | None, label: str, calibrated: bool, log: Log
) -> str:
    if given.unit is None:
        if stated is None or is_electrical(stated):
            lack = f"is in {stated}; give its gain, and" if stated else "states no unit; give"
            example = spellings_of(SI_UNITS_OF_KIND[given.kind])[0]
            raise InputError(f'{place}: the column {lack} the unit of its values, such as unit = "{example}".')
        if re.search(r"[_ ]in$", label, re.IGNORECASE) and stated.lower() == "in":
            log.warn(
                "unit_guessed", f"{place}: '{label}' was taken to be in inches. If that means incident, give its unit."
            )
        return stated
    if stated is None or find_unit(stated) == find_unit(given.unit) or find_unit(given.unit) is None:
        return given.unit
    conflict = f"{place} has unit = \"{given.unit}\", but the file says '{stated}'"
    # The end of a name such as WG_m or P_N may be no unit at all.
    ambiguous = (
        len(stated) <= 2
        and stated.lower() not in ("mm", "cm", "pa", "kn")
        and re.search(rf"[_ ]{re.escape(stated)}$", label)
    )
    if is_electrical(stated) and "gain" in given.model_fields_set:
        return given.unit
    if calibrated or ambiguous or not (find_unit(stated) or is_electrical(stated)):
        log.warn("setting_overruled", f"{conflict}; the case's unit was used.")
        return given.unit
    advice = "Give the sensor's gain" if is_electrical(stated) else "Correct or remove the unit"
    raise InputError(f"{conflict}. {advice}; if the file is wrong, say so with gain = 1.")


def _unit_of_kind(place: str, kind: str, spelling: str, density_kg_m3: float) -> Unit:
    unit, allowed = find_unit(spelling), SI_UNITS_OF_KIND[kind]
    if unit and unit.si == "m" and allowed == ("Pa",):
        return Unit("Pa", unit.factor * density_kg_m3 * GRAVITY)
    if unit and unit.si in allowed:
        return unit
    hint = " Give the unit after calibration, with the gain." if is_electrical(spelling) else ""
    raise InputError(f"{place}: '{spelling}' is no unit of {kind}.{hint} {suggestion(spelling, spellings_of(allowed))}")
