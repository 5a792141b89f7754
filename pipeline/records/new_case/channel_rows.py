"""Each channel of a drafted case: a guess at its kind from its unit, name and size, and what the user must add."""

import csv
import io
import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flumeloads.pipeline.common.text import as_text
from flumeloads.pipeline.records.columns.names import AXIS
from flumeloads.pipeline.records.columns.units import SI_UNITS_OF_KIND, find_unit, is_electrical
from flumeloads.pipeline.records.new_case.inventory import Inventory, Item
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.theory.errors import InputError

_NAMES = {
    "runup": r"run.?up|^ru\b",
    "uplift": r"uplift|^u\W?\d",
    "pressure": r"press|druck|^(p|pp|ps|pt|pr|dms)\W?\d*$",
    "elevation": r"wave|gauge|gage|eta|elev|level|surface|^(wg|wp|whm|g)\W?\d|^(wg|wp)$",
    "force": r"force|kraft|load|^f\W?[xyz]?\W?\d*$",
    "moment": r"moment|^m\W?[xyz]\W?\d*$",
    "velocity": r"vel|^adv",
}
_KIND_OF_UNIT = {"Pa": "pressure", "N": "force", "N/m": "force", "N m": "moment", "N m/m": "moment", "m/s": "velocity"}

_NOT_IN_LINE = re.compile(r"vertical|lateral|transv|heave|sway|lift")
_NO_WATER = re.compile(r"paddle|piston|stroke|position|wavemaker|wave maker|^wm\b|displ")
TO_FILL = "FILL IN"
_TABLE_KEYS = ("kind", "unit", "z_m", "x_m", "angle_deg", "gain", "offset")


@dataclass(frozen=True)
class Guess:
    kind: str | None
    left_out: str | None = None
    """The reason."""

    @property
    def taken(self) -> str | None:
        return None if self.left_out else self.kind


def guess_channels(inventory: Inventory) -> tuple[list[Guess], list[str]]:
    """One for each item, and what the user must be told of them."""
    items, choice = inventory.items, inventory.choice
    guesses, told = [], list(choice.guesses)
    for item in items:
        model = choice.models.get(name := item.channel.name)
        if not math.isfinite(item.low):
            guesses.append(Guess(None, "it holds no values"))
        elif model or item.of_a_solver:
            guesses.append(Guess(model.kind, choice.left_out.get(name)) if model else Guess(None, "it is no load"))
        else:
            guesses.append(_by_name(item.channel))
    own = [at for at, item in enumerate(items) if not item.of_a_solver and not item.channel.kind]
    told += _keep_in_line(items, guesses, [at for at in own if guesses[at].taken in ("force", "moment")])
    if len(forces := [item.channel.name for item, g in zip(items, guesses, strict=True) if g.taken == "force"]) > 1:
        told.append(f"The forces {', '.join(forces)} will be summed. Remove any that is no part of the one load.")
    for kind in _NAMES:
        if unsure := [items[at].channel.name for at in own if guesses[at].taken == kind and not items[at].unit]:
            told.append(f"Only their names suggest the kind {kind} for {', '.join(unsure)}.")
    return guesses, told


def _plain(channel: Channel) -> str:
    return channel.name.rpartition("/")[2].casefold().replace("_", " ")


def _by_name(channel: Channel) -> Guess:
    if channel.kind:
        return Guess(channel.kind)
    if _NO_WATER.search(name := _plain(channel)):
        return Guess(None, "by its name, it follows the wavemaker or a motion")
    has_si_unit = any(channel.unit in units for units in SI_UNITS_OF_KIND.values())
    for kind, pattern in _NAMES.items():
        head_of_water = kind == "pressure" and channel.unit == "m"
        if re.search(pattern, name) and (not has_si_unit or channel.unit in SI_UNITS_OF_KIND[kind] or head_of_water):
            return Guess(kind)
    by_unit = _KIND_OF_UNIT.get(channel.unit or "")
    return Guess(by_unit, None if by_unit else "neither its name nor its unit tells what it measures")


def _keep_in_line(items: Sequence[Item], guesses: list[Guess], loads: list[int]) -> list[str]:
    """In place. Of a force's components, only the horizontal one that varies most, with the moment that it gives."""
    names = {at: _plain(items[at].channel) for at in loads}
    axes = {at: found[1] for at, name in names.items() if (found := AXIS.search(name))}
    forces = {at: axis for at, axis in axes.items() if guesses[at].kind == "force"}
    sizes = {axis: sum(items[at].range_si for at in forces if forces[at] == axis) for axis in "xy"}
    main = max(sizes, key=sizes.__getitem__)
    stems = {re.sub(r"\W", "", names[at].replace(axis, "")) for at, axis in axes.items()}
    for at, name in names.items():
        wanted = main if guesses[at].kind == "force" else "xy".replace(main, "")
        if axes.get(at, wanted) != wanted or _NOT_IN_LINE.search(name):
            guesses[at] = replace(guesses[at], left_out="it does not seem to be in line with the waves")
        elif at not in axes and axes and (re.sub(r"\W", "", name) in stems or re.search("total|mag|result", name)):
            guesses[at] = replace(guesses[at], left_out="it seems to be the magnitude of the components")
    if not (rivals := [at for at, axis in forces.items() if axis != main]) or not sizes[main]:
        return []
    taken, others = (
        ", ".join(items[at].channel.name for at in each) for each in (sorted(set(forces) - set(rivals)), rivals)
    )
    return [
        f"{taken} varies most of the horizontal forces, and was taken as in line with the waves, not {others}. "
        "Check that, and that it is positive the way they travel."
    ]


@dataclass(frozen=True)
class ChannelRow:
    name: str
    keys: dict[str, str | float]
    left_out: str | None
    needs: list[str]
    about: str

    @property
    def taken(self) -> str | None:
        """Its kind, unless it is left out."""
        return None if self.left_out else str(self.keys["kind"])

    @property
    def note(self) -> str:
        first = f"left out: {self.left_out}" if self.left_out else self.needs and f"{TO_FILL} {', '.join(self.needs)}"
        return "".join(filter(str.isprintable, " ".join("; ".join(filter(None, [first or "", self.about])).split())))

    def as_toml(self) -> str:
        name = self.name if re.fullmatch(r"[A-Za-z0-9_-]+", self.name) else quoted(self.name)
        settings = ", ".join(f"{key} = {quoted(v) if isinstance(v, str) else repr(v)}" for key, v in self.keys.items())
        return f"{'# ' if self.left_out else ''}{name} = {{ {settings} }}  # {self.note}"


def channel_rows(inventory: Inventory, guesses: Sequence[Guess], heights_m: Sequence[float | None]) -> list[ChannelRow]:
    """`heights_m` are those of the pressures, in order. None leaves one out."""
    sensors = [at for at, guess in enumerate(guesses) if guess.taken == "pressure"]
    if len(heights_m) > len(sensors):
        names = ", ".join(inventory.items[at].channel.name for at in sensors) or "none"
        raise InputError(
            f"--heights-m gives {len(heights_m)} heights, but {len(sensors)} channels look like pressures ({names}). "
            "Give one for each, or use --channels-table to say what the channels are."
        )
    heights, rows = dict(zip(sensors, heights_m, strict=False)), []
    for at, (item, guess) in enumerate(zip(inventory.items, guesses, strict=True)):
        unplaced = heights and at in sensors and heights.get(at) is None
        own = Guess(guess.kind, "no height was given for it") if unplaced else guess
        alone = sum(other.taken == guess.kind for other in guesses) < 2
        rows.append(_row(inventory, item, own, heights.get(at), alone))
    return rows


def _row(inventory: Inventory, item: Item, guess: Guess, z_m: float | None, alone: bool) -> ChannelRow:
    channel, unit, model = item.channel, item.unit, inventory.choice.models.get(item.channel.name)
    place = model.place if model else None
    x_m = place.along_m if place and guess.kind == "elevation" else channel.x_m
    keys = {"kind": guess.kind or "?", "z_m": channel.z_m if z_m is None else z_m, "x_m": x_m}
    keys |= {"angle_deg": channel.angle_deg, "unit": unit if find_unit(unit) else None}
    keys["gain"] = -1 if model and model.sign < 0 and not model.density_kg_m3 else None
    needs = [] if keys["unit"] or model else ["gain", "unit"] if is_electrical(unit) else ["unit"]
    needs += ["gain"] if model and math.isnan(model.density_kg_m3 or 1) else []
    position = {"pressure": "z_m", "uplift": "x_m", "elevation": "x_m"}.get(guess.kind or "")
    if position and keys[position] is None and not place and not (alone and guess.kind == "elevation"):
        needs.insert(0, position)
    span = f"{item.low:.4g} to {item.high:.4g} {unit or ''}" if math.isfinite(item.low) else ""
    known = {key: value for key, value in keys.items() if value is not None}
    return ChannelRow(channel.name, known, guess.left_out, needs, "; ".join(filter(None, [span.strip(), item.remark])))


def as_csv(rows: Sequence[ChannelRow]) -> str:
    """For `channels_table`, in which a row without a kind is not read."""
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(["name", *_TABLE_KEYS, "note"])
    for row in rows:
        cells = [row.name, row.taken or "", *(row.keys.get(key, "") for key in _TABLE_KEYS[1:]), row.note]
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in cells)
    return text.getvalue()


def quoted(text: str) -> str:
    """The text as a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
