"""A solver's case folder: which files are its output, and how those of its restarts are joined."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.records.columns.source import Rows, Source
from flumeloads.pipeline.records.formats.text.decoding import TextFile
from flumeloads.theory.errors import InputError

_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"
_SIGNATURES = (
    (r"\A#\s*Probe\s+\d+\s+\(|\A# +x .*\n# +y .*\n# +z .*\n# +Time", "openfoam.open_probes"),
    (r"\A#\s*Location\s+0\s*:", "openfoam.open_interface"),
    (r"\A#\s*(Forces?|Moments?)\s*\n#\s*(Time\s+)?CofR|\A#\s*Time\s+forces[(\[]", "openfoam.open_forces"),
    (r"\ATime\s.*\n-1\s.*\n-2\s.*\n-3\s|\A#\s*Surface Elevation", "openfoam.open_waves2foam"),
    (r"\Anumber of gauges:", "reef3d.open_gauges"),
    (r"\A[\w ]*Probe ID:", "reef3d.open_probe"),
    (r"\Ax_start xend", "reef3d.open_force"),
    (r"\A\s*[;,]?Pos\.?[Xx] ?\[m\]:?[;,]\s*[-\d]", "dualsphysics.open_measured"),
    (r"\Atime \[s\][;,]swlx", "dualsphysics.open_level"),
    (r"\Atime \[s\][;,]force \[N.*forcex|\APart[;,]Time \[s\].*Force\w*\.x", "dualsphysics.open_force"),
)
SOLVERS = ("OpenFOAM", "waves2Foam", "olaFlow", "REEF3D", "DualSPHysics")
"""With which the names of their formats start."""
_DEPTH = 4
_NO_OUTPUT = re.compile(r"\..*|processors?\d+|constant|system|data|.*VT[KUP].*|particles|boundary")
_MAY_BE_TEXT = re.compile(r"[^.]*(\.(dat|csv|txt))?(\.gz)?|.*\.(dat|csv)(\.gz)?")
_LIKE_OUTPUT = re.compile(r"/postProcessing/|\.(dat|csv)(\.gz)?$")
_MOST_NAMED, _MOST_LISTED = 20, 1000
_MOST_RESTARTS = 200  # more time folders hold samples of a field, one for each time
_REPEATS = {"p_rgh": "p", "position": "height"}
_TIME = re.compile(r"\d+(\.\d*)?(e[-+]?\d+)?")
_AGAIN = re.compile(rf"(.+?)(?:_({_TIME.pattern}))?(?:\.dat)?(?:\.gz)?")


def solver_reader(path: Path, start: str) -> str | None:
    """`start` is the file's first lines."""
    reader = next((reader for pattern, reader in _SIGNATURES if re.search(pattern, start)), None)
    if reader is None and re.match(rf"{_NUMBER} +{_NUMBER} *\n", start) and olaflow_position(path):
        reader = "openfoam.open_olaflow"
    return reader and f"solvers.{reader}"


def olaflow_position(path: Path) -> Path | None:
    """olaFlow's scripts write a sensor's rows without a header, and its position beside them."""
    beside = (path.with_name(path.name.removesuffix(".gz") + ending) for ending in (".xyz", ".xy"))
    return next((file for file in beside if file.is_file()), None)


def field_of(path: Path) -> str:
    """The field that a file of probes is named after."""
    return "p_rgh" if path.name.startswith(("p_rgh", "pd")) else re.split("[._-]", path.name)[0]


def output_files(folder: Path, log: Log) -> list[Path]:
    """The files of pressures, gauges and loads; of two that say the same, the better. The log names the rest."""
    found = list(_contents(folder))
    readers = {path: reader for path in found if (reader := _reader_of(path))}
    files = [file for file in readers if not readers[file].endswith("open_probes") or field_of(file) in ("p", "p_rgh")]
    if not files:
        raise InputError(
            f"{folder}: this folder holds no probes, gauges or forces of OpenFOAM, olaFlow, waves2Foam, REEF3D or "
            "DualSPHysics. Give the path of the record itself; for olaFlow's sets, run its postSens scripts first."
        )
    fields = {(file.parent, field_of(file)) for file in files}
    files = [file for file in files if (file.parent, _REPEATS.get(field_of(file))) not in fields]
    files = [file for file in files if not (file.suffix == ".gz" and file.with_suffix("") in readers)]
    used = {*files, *map(olaflow_position, files)}
    others = {path: path.relative_to(folder).as_posix() for path in found if path not in used}
    if unknown := [
        name for path, name in others.items() if path not in readers and _LIKE_OUTPUT.search(path.as_posix())
    ]:
        note = "empty or of an unknown layout, and so not read. Give a plain table beside the folder, in [record] path."
        log.warn("channels_chosen", f"{first_few(unknown, _MOST_NAMED)}: {note}")
    if names := list(others.values()):
        log.step(
            "files", f"No channel was read from {first_few(names, _MOST_NAMED)}.", passed_over=names[:_MOST_LISTED]
        )
    return files


def _contents(folder: Path) -> Iterator[Path]:
    """The files, and the folders that are not entered: those of the set-up and of whole fields."""
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        if len(here.relative_to(folder).parts) >= _DEPTH or len(folders) > _MOST_RESTARTS:
            yield from [here] if folders else []
            folders.clear()
        is_case = "postProcessing" in folders
        closed = [name for name in folders if _NO_OUTPUT.fullmatch(name) or (is_case and name[0].isdigit())]
        folders[:] = sorted(set(folders) - set(closed))
        yield from (here / name for name in sorted(names + closed, key=_in_order) if not name.startswith("."))


def _in_order(name: str) -> list[str]:
    """Sensor 2 before sensor 10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _reader_of(file: Path) -> str | None:
    if not _MAY_BE_TEXT.fullmatch(file.name) or not file.is_file():
        return None
    with file.open("rb") as opened:
        if b"\0" in (start := opened.read(128)) and not start.startswith(b"\x1f\x8b"):
            return None
    return solver_reader(file, TextFile(file).start())


def joined_restarts(sources: Sequence[Source], log: Log) -> list[Source]:
    """One source for each output, in which each run's rows follow those before. The clock settles their overlaps."""
    outputs: dict[object, list[Source]] = {}
    for number, source in enumerate(sources):
        restarted = source.restarts and _TIME.fullmatch(source.path.parent.name)
        outputs.setdefault((source.path.parent.parent, _name(source.path)) if restarted else number, []).append(source)
    joined = [_joined(sorted(runs, key=lambda run: _order(run.path)), log) for runs in outputs.values()]
    uses = Counter(_name(source.path) for source in joined)
    return [_grouped(source) if source.restarts and uses[_name(source.path)] > 1 else source for source in joined]


def _parts(path: Path) -> re.Match[str]:
    """OpenFOAM adds the time to the name of a file that already exists."""
    found = _AGAIN.fullmatch(path.name)
    assert found is not None
    return found


def _name(path: Path) -> str:
    return _parts(path)[1]


def _order(path: Path) -> tuple[float, float]:
    folder = path.parent.name
    return float(folder) if _TIME.fullmatch(folder) else 0.0, float(_parts(path)[2] or -1)


def _without_stale(runs: list[Source], log: Log) -> list[Source]:
    """A run that was made again from its start outdates the later folders that it covers."""
    for earlier, again in pairwise(runs):
        later = [run for run in runs if _order(run.path)[0] > _order(again.path)[0]]
        if earlier.path.parent != again.path.parent or not later:
            continue
        end_s = _reach_s(again)
        if stale := [run for run in later if _reach_s(run, steps=0) <= end_s]:
            names = ", ".join(_short(run) for run in stale)
            log.warn(
                "rows_left_out", f"{names}: passed over as older, since {_short(again)} was run anew and covers it."
            )
            return _without_stale([run for run in runs if run not in stale], log)
        if _reach_s(earlier) >= _order(later[0].path)[0]:
            _warn_of_mixture(later[0], again, log)
    return runs


def _reach_s(run: Source, steps: int = 1) -> float:
    """The time of its last row, and so many of its longest steps."""
    time_s = np.concatenate([rows.time_s for rows in run.read([0]) if rows.time_s is not None])
    return float(np.nanmax(time_s) + steps * np.nanmax(np.diff(time_s), initial=0))


def _short(run: Source) -> str:
    return "/".join(run.path.parts[-3:])


def _warn_of_mixture(later: Source, earlier: Source, log: Log) -> None:
    log.warn(
        "runs_mixed",
        f"{_short(later)} was taken to continue {_short(earlier)}, but may be left from an older run. If it is, remove "
        "its folder; if not, cut the earlier file where the later starts.",
    )


def _joined(runs: list[Source], log: Log) -> Source:
    first, *later = runs = _without_stale(runs, log)
    if not later:
        return first
    for run in later:
        if [(c.label, c.remark) for c in run.columns] != [(c.label, c.remark) for c in first.columns]:
            raise InputError(
                f"{run.path}: its columns or positions are not those of {first.path}, so the runs cannot be joined. "
                "List the files of one set-up as [record] path."
            )

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        ends_s = np.full(len(runs), -np.inf)
        for number, run in enumerate(runs):
            for time_s, values, done in run.read(indices):
                assert time_s is not None
                ends_s[number] = np.fmax.reduce(time_s, initial=ends_s[number])
                yield Rows(time_s, values, (number + done) / len(runs))
        # A restart is made to go further. One that does not may be older than the run that it seems to replace.
        furthest = runs[int(np.argmax(ends_s))]
        if furthest.path.parent != runs[-1].path.parent:
            _warn_of_mixture(runs[-1], furthest, log)

    return replace(first, read=read, place=lambda row: f"row {row + 1} of its {len(runs)} runs")


def _grouped(source: Source) -> Source:
    """Files of one name are told apart by the folder of their function object."""
    if not _TIME.fullmatch(source.path.parent.name):
        return source
    group = f"{source.path.parent.parent.name}/{_name(source.path)}"
    return replace(source, columns=tuple(replace(column, group=group) for column in source.columns))
