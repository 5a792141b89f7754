"""From a TOML file to a checked `Case`, with its paths made absolute."""

import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from flumeloads.pipeline.case.schema import Case
from flumeloads.theory.errors import InputError

_PATH_KEYS = (("record", "path"), ("record", "deck"), ("coefficients", "calibration"))


def load_case(path: Path) -> Case:
    return build_case(read_settings(path), path)


def read_settings(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None


def build_case(settings: dict[str, Any], path: Path) -> Case:
    """Check `settings`, whose paths are relative to the file at `path`."""
    settings = {"name": path.stem, **settings}
    for table, key in _PATH_KEYS:
        if isinstance(section := settings.get(table), dict) and key in section:
            settings[table] = {**section, key: _absolute(section[key], path.resolve().parent)}
    try:
        return Case.model_validate(settings)
    except ValidationError as error:
        raise InputError(f"{path}: {error}") from None


def _absolute(value: object, folder: Path) -> object:
    if isinstance(value, list):
        return [_absolute(item, folder) for item in value]
    return (folder / value).resolve() if isinstance(value, str) else value
