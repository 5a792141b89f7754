"""From a TOML file to a checked `Case`, with its paths made absolute and its heights counted from still water."""

import codecs
import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from flumeloads.pipeline.case.corrections import Corrections, usual_file_name
from flumeloads.pipeline.case.mistakes import check_channels, explain, explain_syntax
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.text import decode
from flumeloads.theory.errors import InputError

_PATH_KEYS = (
    ("record", "path"),
    ("record", "deck"),
    ("record", "channels_table"),
    ("coefficients", "calibration"),
    ("conditioning", "ringing", "hammer"),
    ("corrections",),
)
_LARGEST_BYTES = 4 << 20


def load_case(path: Path) -> Case:
    """The checked case in that file."""
    return build_case(read_settings(path), path)


def is_case_file(path: Path) -> bool:
    """Whether it ends in .toml or has a `[record]` table."""
    if path.suffix.lower() == ".toml":
        return True
    with path.open("rb") as file:
        return bool(re.search(r"^\s*\[record\]", _decoded(file.read(1 << 14)), re.MULTILINE))


def read_settings(path: Path) -> dict[str, Any]:
    """The tables of a case file, as yet unchecked."""
    if not path.is_file():
        raise InputError(
            f"{path}: there is no such case file. Check the path, or draft one with flumeloads init RECORD."
        )
    try:
        return _read_toml(path)
    except InputError:
        if path.suffix.lower() == ".toml" or is_case_file(path):
            raise
    raise InputError(f"{path}: this is not a case file. If it is a record, draft its case with: flumeloads init {path}")


def _read_toml(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        data = file.read(_LARGEST_BYTES + 1)
    text = _decoded(data)
    try:
        if len(data) <= _LARGEST_BYTES:
            return tomllib.loads(text)
        problem = f"it is larger than {_LARGEST_BYTES >> 20} MB."
    except (ValueError, RecursionError) as error:
        problem = explain_syntax(error, text)

    raise InputError(f"{path}: {problem}")


def build_case(settings: dict[str, Any], path: Path) -> Case:
    """Check `settings`, whose paths are relative to the file at `path`."""
    settings = {"name": path.stem, **settings}
    for keys in _PATH_KEYS:
        settings = _anchored(settings, keys, path, f"[{keys[0]}] {' '.join(keys[1:])}" if keys[1:] else keys[0])
    try:
        case = Case.model_validate(settings)
    except ValidationError as error:
        problems = explain(error, Case)
    else:
        if not (problems := check_channels(case)):
            _warn_of_unnamed_corrections(case, path)
            return case
    raise InputError(f"{path}: " + "\n  ".join(problems))


def _warn_of_unnamed_corrections(case: Case, path: Path) -> None:
    if case.corrections is None and (found := path.parent / usual_file_name(case.name)).is_file():
        warnings.warn(
            f"{found.name} lies beside {path.name}, but is not applied. To apply it, write "
            f'corrections = "{found.name}" at the top of the case.',
            stacklevel=2,
        )


def case_corrections(case: Case) -> Corrections:
    """The case's own, and then those of its corrections file."""
    own, path = Corrections(exclude=case.exclude, include=case.include, correct=case.correct), case.corrections
    if path is None:
        return own
    if not path.is_file():
        raise InputError(
            f"{path}: there is no such corrections file. Move the file that the report saved to this place, or remove "
            "`corrections` from the case."
        )
    if not (entries := _read_toml(path)):
        raise InputError(
            f"{path}: this corrections file is empty, so its corrections may have been lost. Save it again from the "
            "report. If there are none, write format_version = 1 in it, or remove `corrections` from the case."
        )
    try:
        return own.followed_by(Corrections.model_validate(entries))
    except ValidationError as error:
        raise InputError(f"{path}: " + "\n  ".join(explain(error, Corrections))) from None


def _anchored(value: Any, keys: tuple[str, ...], path: Path, place: str) -> Any:
    """A copy in which the path that `keys` lead to is absolute."""
    if keys:
        held = isinstance(value, dict) and keys[0] in value
        return {**value, keys[0]: _anchored(value[keys[0]], keys[1:], path, place)} if held else value
    if value in ("", []) or any("\0" in str(each) for each in (value if isinstance(value, list) else [value])):
        raise InputError(f"{path}: {place} names no file. Give a path, relative to the case file.")
    return _absolute(value, path.resolve().parent)


def _decoded(data: bytes) -> str:
    """Editors on Windows also save UTF-16 and cp1252, and text from a web page brings no-break spaces."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        lines = data.removeprefix(codecs.BOM_UTF8).splitlines()
        text = "\n".join(map(decode, lines))
    text = re.sub(r"\r\n?", "\n", text)
    return re.sub(r"""("[^"\n]*"|'[^'\n]*')|\u00a0""", lambda found: found[1] or " ", text)


def _absolute(value: object, folder: Path) -> object:
    if isinstance(value, list):
        return [_absolute(item, folder) for item in value]
    if not isinstance(value, str):
        return value
    # A case that was written on Windows should also run elsewhere.
    if "\\" in value and not os.path.exists(folder / value):  # noqa: PTH110 (Path.exists raises on a long name)
        value = value.replace("\\", "/")
    return Path(os.path.normpath(folder / os.path.expanduser(value)))  # noqa: PTH111 (Path's raises on an unknown user)


def from_still_water(case: Case) -> Case:
    """The same case with all its heights from still water. Doing it twice changes nothing.

    A berm or a base under water gets its depth. One at or above still water has none, and keeps its height.
    """
    structure, depth_m = case.structure, case.water.depth_m
    heights = {part: height for part in ("berm", "base") if (height := getattr(structure, f"{part}_height_m"))}
    if structure.heights_from != "bed" and not heights:
        return case
    if depth_m is None:
        raise InputError("[water] depth_m is missing. Heights that count from the bed need it.")

    def level(height_m: float) -> float:
        return round(height_m - depth_m, 9) + 0.0

    own: dict[str, Any] = {"heights_from": "still_water"}
    for part, height_m in heights.items():
        if level(height_m) < 0:
            own |= {f"{part}_depth_m": -level(height_m), f"{part}_height_m": None}
    tables: dict[str, Any] = {}
    if structure.heights_from == "bed":
        tables["channels"] = {
            name: given if given.z_m is None else given.model_copy(update={"z_m": level(given.z_m)})
            for name, given in case.channels.items()
        }
        tables["faces"] = {
            name: face.model_copy(update={"points_m": [(x_m, level(z_m)) for x_m, z_m in face.points_m]})
            for name, face in case.faces.items()
        }
        if structure.pivot_m:
            own["pivot_m"] = (structure.pivot_m[0], level(structure.pivot_m[1]))
        if profile := case.experiments.velocity_profile:
            moved = [(level(z_m), velocity) for z_m, velocity in profile]
            tables["experiments"] = case.experiments.model_copy(update={"velocity_profile": moved})
    return case.model_copy(update=tables | {"structure": structure.model_copy(update=own)})
