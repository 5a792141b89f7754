"""What the dictionaries of an OpenFOAM case say about its output.

A value is taken only from a form that is understood in full. Anything else gives None, so that the user is asked.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.records.columns.units import find_unit
from flumeloads.pipeline.records.formats.text.decoding import TextFile

_LEVELS_UP = 5
_LINES = 20_000
_THIN: Studied[float] = 0.1  # of the other side: where no block shows the cells, so thin a side lies across the flume
_COMMENT = re.compile(r"(?s)/\*.*?\*/|//[^\n]*")
_TOKEN = re.compile(
    r'(?s)#\{.*?#\}|(?<![^\n])[ \t]*#[a-z]\w*(?:\s*\([^()]*\)|[^\n]*)|"[^"]*"|\$\{\w+\}|[{}();]|[^\s{}();]+'
)
_KINEMATIC = dict.fromkeys(("0 2 -2 0 0", "kinematicPressure", "m^2/s^2", "m^2 s^-2"), True)
_KINEMATIC |= dict.fromkeys(("1 -1 -2 0 0", "pressure", "Pa", "kg/m/s^2", "kg m^-1 s^-2"), False)
_SCALES = ("scale", "convertToMeters", "units")
_KEEP_THE_WIDTH = {"FoamFile", "vertices", "blocks", "edges", "boundary", "patches", "defaultPatch", "mergePatchPairs"}
_KEEP_THE_WIDTH |= {"faces", "geometry", "mergeType", "fastMerge", "verbose", "checkFaceCorrespondence", *_SCALES}
_OTHER_MESHERS = re.compile(r"transformPoints|mirrorMesh|extrude2DMesh|cartesian2?D?Mesh|^meshDict|\w+ToFoam", re.M)


@dataclass(frozen=True)
class FoamCase:
    folder: Path | None
    log: Log

    @classmethod
    def around(cls, output: Path, log: Log) -> "FoamCase":
        """The case whose folder holds that file. Without one, nothing is known."""
        parents = list(output.absolute().parents)[:_LEVELS_UP]
        return cls(next((up for up in parents if (up / "constant").is_dir() or (up / "system").is_dir()), None), log)

    def up_axis(self, points: Sequence[Sequence[float]] = ()) -> str:
        """By the dictionaries; else y if the points stand in a row along it, and otherwise z."""
        if self._stated_up:
            return self._stated_up
        spread = np.ptp(points, axis=0) if len(points) and {len(point) for point in points} == {3} else np.zeros(3)
        if not spread[1] > 0 == spread[0] == spread[2]:
            return "z"
        self.log.warn(
            "position_guessed",
            "The probes stand in a row along y, so y was taken as up. Keep the case's constant/g to settle that.",
        )
        return "y"

    def is_kinematic(self) -> bool | None:
        """Whether pressure is divided by the density. None if no field shows it."""
        for name in ("0/p", "0.orig/p", "0.org/p", "0/p_rgh", "0.orig/p_rgh", "0.org/p_rgh"):
            dimensions = " ".join(self._entries(name).get("dimensions", ())).strip("[] ").split()
            if (kinematic := _KINEMATIC.get(" ".join(dimensions[:5]))) is not None:
                self.log.taken(name, "pressure per density" if kinematic else "pressure in Pa")
                return kinematic
        return None

    def force_density_kg_m3(self, function: str) -> float | None:
        """The `rhoInf` by which that function object has multiplied a kinematic pressure.

        None where its force is in newtons as it stands, and NaN where the dictionaries leave that open.
        """
        if (kinematic := self.is_kinematic()) is False:
            return None
        control = self._entries("system/controlDict")
        places = {
            "system/controlDict": _section(_section(control, "functions"), function),
            "system/functions": _section(self._entries("system/functions"), function),
            f"system/{function}": _section(own := self._entries(f"system/{function}"), function) or own,
        }
        for name, entries in places.items():
            if len(density := _numbers(entries.get("rhoInf"), control | entries)) == 1 and density[0] > 0:
                self.log.taken(name, f"rhoInf = {density[0]:g}")
                # A solver in pascals ignores rhoInf. Water's density leaves the force the same either way.
                return float(density[0]) if kinematic else None if round(np.log10(density[0])) == 3 else np.nan
        return np.nan if kinematic else None

    def width_m(self) -> tuple[float, str] | None:
        """The thickness of a two-dimensional mesh, and the file that gives it."""
        if self._stated_up is None or self._vertices is None or self._has_other_mesher():
            return None
        across = 2 if self._stated_up == "y" else 1
        if extrusion := self._entries("system/extrudeMeshDict"):
            form = [extrusion.get(key) for key in ("constructFrom", "extrudeModel", "nLayers")]
            thickness = _numbers((extrusion | _section(extrusion, "linearNormalCoeffs")).get("thickness"), extrusion)
            plain = form == [["patch"], ["linearNormal"], ["1"]] and len(thickness) == 1 and thickness[0] > 0
            return (float(thickness[0]), "system/extrudeMeshDict") if plain else None
        planes = np.unique(self._vertices[:, across].round(9))
        if len(planes) != 2 or self._thin_axis not in (None, across) or "empty" not in self._tokens(self._mesh_name):
            return None
        return round(float(planes[1] - planes[0]), 9), self._mesh_name

    @cached_property
    def _stated_up(self) -> str | None:
        """Against gravity, or else along the axis of a two-dimensional mesh that is neither x nor one cell thick."""
        entries = self._entries("constant/g")
        if len(gravity := _numbers(entries.get("value"), entries)) == 3 and gravity.any():
            up, origin = "xyz"[axis := int(np.argmax(np.abs(gravity)))], "constant/g"
            if up == "x" or gravity[axis] > 0:
                note = "Gravity in constant/g points along neither −y nor −z, so the files' heights and forces are not"
                self.log.warn("position_guessed", f"{note} those of a flume. Give each channel its place and its sign.")
                return None
        elif self._thin_axis in (1, 2):
            up, origin = "z" if self._thin_axis == 1 else "y", self._mesh_name
        else:
            return None
        self.log.taken(origin, f"{up} up")
        return up

    @cached_property
    def _mesh_name(self) -> str:
        return "system/blockMeshDict" if self._tokens("system/blockMeshDict") else "constant/polyMesh/blockMeshDict"

    @cached_property
    def _vertices(self) -> Floats | None:
        """In metres. None if any entry is unknown, and so may move them: a transform, or a file that is included."""
        mesh = self._entries(self._mesh_name)
        macros = {token.strip("-${}") for token in self._tokens(self._mesh_name) if token.startswith(("$", "-$"))}
        scales = [key for key in _SCALES if key in mesh]
        if mesh.keys() - _KEEP_THE_WIDTH - macros or len(scales) > 1:
            return None
        if scales == ["units"]:
            unit = find_unit("".join(mesh["units"]))
            scale = np.array([unit.factor] if unit and unit.si == "m" else [])
        else:
            scale = _numbers(mesh[scales[0]], mesh) if scales else np.ones(1)
        vertices = _numbers(mesh.get("vertices"), mesh)
        if len(scale) not in (1, 3) or scale.min() <= 0 or not len(vertices) or len(vertices) % 3:
            return None
        return np.asarray(vertices.reshape(-1, 3) * scale)

    @cached_property
    def _thin_axis(self) -> int | None:
        """That of the first block's single cell, whose three directions lead to its corners 1, 3 and 4."""
        if self._vertices is None:
            return None
        mesh = self._entries(self._mesh_name)
        blocks = " ".join(_expanded(mesh.get("blocks"), mesh))
        if not (block := re.search(r"hex \( ((?:\d+ ){8})\)(?: \w+)? \( (\S+) (\S+) (\S+) \)", blocks)):
            sides = np.ptp(self._vertices, axis=0)[1:]
            return 1 + int(sides.argmin()) if sides.min() < _THIN * sides.max() else None
        if (cells := block.groups()[1:]).count("1") != 1:
            return None
        corners = [int(corner) for corner in block[1].split()]
        if max(corners) >= len(self._vertices):
            return None
        edge = self._vertices[corners[(1, 3, 4)[cells.index("1")]]] - self._vertices[corners[0]]
        return int(np.argmax(np.abs(edge)))

    def _has_other_mesher(self) -> bool:
        """Whether a dictionary, a log or a script shows a program that replaces or moves blockMesh's points."""
        files = [*self.folder.iterdir(), *self.folder.glob("system/*")] if self.folder else []
        scripts = (self._text(file.name) for file in files if file.name.startswith(("Allrun", "Allmesh")))
        return bool(_OTHER_MESHERS.search("\n".join([*(file.name for file in files), *scripts])))

    def _entries(self, name: str) -> dict[str, Any]:
        return _dictionary(iter(self._tokens(name)))

    def _tokens(self, name: str) -> list[str]:
        return _TOKEN.findall(_COMMENT.sub(" ", self._text(name)))

    def _text(self, name: str) -> str:
        """Empty if there is no such file."""
        files = [self.folder / f"{name}{ending}" for ending in ("", ".gz")] if self.folder else []
        # A field's dimensions stand above its values, which may be binary.
        lines = _LINES if not name.startswith("0") else 100
        return next(("\n".join(TextFile(file).head(lines)) for file in files if file.is_file()), "")


def _dictionary(tokens: Iterator[str], depth: int = 0) -> dict[str, Any]:
    """Each entry's tokens, or its own entries. A directive such as `#include` is a key without a value."""
    entries: dict[str, Any] = {}
    for key in tokens:
        if key == "}":
            break
        if key.lstrip().startswith("#"):
            entries[key] = []
        elif key != ";":
            entries[key] = _value(tokens, depth)
    return entries


def _value(tokens: Iterator[str], depth: int) -> Any:
    value: list[str] = []
    brackets = 0
    for token in tokens:
        if token == "{" and not value and depth < _LEVELS_UP:
            return _dictionary(tokens, depth + 1)
        if token == ";" and brackets <= 0:
            break
        brackets += (token in "({") - (token in ")}")
        value.append(token)
    return value


def _section(entries: dict[str, Any], key: str) -> dict[str, Any]:
    return section if isinstance(section := entries.get(key), dict) else {}


def _expanded(value: object, macros: dict[str, Any]) -> list[str]:
    """The tokens of an entry, with each macro that stands for a number, a vector or another such macro put in."""
    words = value if isinstance(value, list) else []
    short = {f"${name}": own for name, own in macros.items() if isinstance(own, list) and len(own) <= 5}
    for _ in range(2):
        words = [part for word in words for part in short.get(re.sub("[{}]", "", word), [word])]
    return words


def _numbers(value: object, macros: dict[str, Any]) -> Floats:
    """The numbers of an entry. Empty if anything else stands among them."""
    try:
        numbers = np.array([float(word) for word in _expanded(value, macros) if word not in "()"])
    except ValueError:
        return np.empty(0)
    return numbers if np.isfinite(numbers).all() else np.empty(0)
