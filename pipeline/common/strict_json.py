"""JSON that any parser accepts, in a folder that can be moved: what is unknown is null, and paths are relative."""

import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """A copy of JSON's own types alone, with None for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value


def write_json(value: Any, path: Path) -> None:
    """Write the value as indented UTF-8."""
    path.write_text(json.dumps(plain(value), indent=2, ensure_ascii=False, allow_nan=False) + "\n", encoding="utf-8")


def relative_path(path: Path, folder: Path) -> str:
    """With forward slashes. From another Windows drive no relative path leads, so there it is the name alone."""
    ways = []
    for spelling in (path, path.parent.resolve() / path.name):
        try:
            ways.append(Path(os.path.relpath(spelling, folder.resolve())))
        except ValueError:
            continue
    return min(ways, key=lambda way: way.parts.count(".."), default=Path(path.name)).as_posix()


class RelativePaths:
    """Rewrites the absolute ones among `paths`; and in sentences, also whatever lies in a folder above them."""

    def __init__(self, folder: Path, paths: Iterable[Path]) -> None:
        self._folder = folder.resolve()
        known = {path for path in (*paths, self._folder) if path.is_absolute() and path.name}
        beside = {path.parent for path in known}
        above = {each for near in beside for path in (near, near.resolve()) for each in (path, *path.parents)}
        self._known, self._above = _by_spelling(known), _by_spelling(path for path in above if path.name)

    def within(self, value: Any) -> Any:
        """A copy of JSON's plain values."""
        if isinstance(value, dict):
            return {key: self.within(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.within(item) for item in value]
        # A single word may only look like a path, as the name of a channel in HDF5 does.
        if isinstance(value, str) and (value in self._known or " " in value) and ("/" in value or "\\" in value):
            return self._pattern.sub(self._rewritten, value)
        return value

    def _rewritten(self, found: re.Match[str]) -> str:
        return relative_path(self._known.get(found[0]) or self._above[found[0]], self._folder)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        ends = dict.fromkeys(self._above, r"(?=[/\\])") | dict.fromkeys(self._known, r"(?![\w-]|\.\w)")
        longest_first = sorted(ends, key=len, reverse=True)
        return re.compile(rf"(?<![\w./\\])(?:{'|'.join(re.escape(text) + ends[text] for text in longest_first)})")


def _by_spelling(paths: Iterable[Path]) -> dict[str, Path]:
    """The message of an `OSError` doubles each backslash."""
    return {text: path for path in paths for text in (str(path), str(path).replace("\\", "\\\\"))}
