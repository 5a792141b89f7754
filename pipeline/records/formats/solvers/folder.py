"""A solver's case folder: which files are its output, and how those of its restarts are joined."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Rows, Source
from flumeloads.pipeline.records.formats.text.decoding import TextFile
from flumeloads.theory.errors import InputError

_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"
_SIGNATURES = (
    (r"\A#\s*Probe\s+\d+\s+\(|\A# +x .*\n# +y .*\n# +z .*\n# +Time", "openfoam.open_probes"),
    (r"\A#\s*Location\s+0\s*:", "openfoam.open_interface"),
    (r"\A#\s*(Forces?|Moments?)\s*\n#\s*CofR|\A#\s*Time\s+forces[(\[]", "openfoam.open_forces"),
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
    """Of pressures, gauges and loads. Where two files say the same, only the better."""
    files = [file for file in _candidates(folder) if _is_output(file)]
    fields = {(file.parent, field_of(file)) for file in files}
    if repeats := [file for file in files if (file.parent, _REPEATS.get(field_of(file))) in fields]:
        names = " and ".join(sorted({file.name for file in repeats}))
        log.step("files", f"{names}: not read, since a file beside each says the same and more.")
    if not files:
        raise InputError(
            f"{folder}: this folder holds no probes, gauges or forces of OpenFOAM, olaFlow, waves2Foam, REEF3D or "
            "DualSPHysics. Give the path of the record itself; for olaFlow's sets, run its postSens scripts first."
        )
    return [
        file for file in files if file not in repeats and not (file.suffix == ".gz" and file.with_suffix("") in files)
    ]


def _candidates(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        is_case = "postProcessing" in folders
        deep = len(here.relative_to(folder).parts) >= _DEPTH or len(folders) > _MOST_RESTARTS
        kept = (name for name in folders if not (deep or _NO_OUTPUT.fullmatch(name) or (is_case and name[0].isdigit())))
        folders[:] = sorted(kept)
        yield from (here / name for name in sorted(names, key=_in_order) if _MAY_BE_TEXT.fullmatch(name))


def _in_order(name: str) -> list[str]:
    """Sensor 2 before sensor 10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _is_output(file: Path) -> bool:
    if not file.is_file():
        return False
    with file.open("rb") as opened:
        if b"\0" in (start := opened.read(128)) and not start.startswith(b"\x1f\x8b"):
            return False
    reader = solver_reader(file, TextFile(file).start())
    return reader is not None and (not reader.endswith("open_probes") or field_of(file) in ("p", "p_rgh"))


def joined_restarts(sources: Sequence[Source]) -> list[Source]:
    """The rows of each run follow those of the one before. Where they overlap is settled with the clock."""
    outputs: dict[object, list[Source]] = {}
    for number, source in enumerate(sources):
        restarted = source.restarts and _TIME.fullmatch(source.path.parent.name)
        outputs.setdefault((source.path.parent.parent, _name(source.path)) if restarted else number, []).append(source)
    joined = [_joined(sorted(runs, key=lambda run: _order(run.path))) for runs in outputs.values()]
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


def _joined(runs: list[Source]) -> Source:
    first, *later = runs
    if not later:
        return first
    for run in later:
        if [(c.label, c.remark) for c in run.columns] != [(c.label, c.remark) for c in first.columns]:
            raise InputError(
                f"{run.path}: its columns or positions are not those of {first.path}, so the runs cannot be joined. "
                "List the files of one set-up as [record] path."
            )

    def read(indices: Sequence[int]) -> Iterator[Rows]:
        for number, run in enumerate(runs):
            yield from (Rows(time_s, values, (number + done) / len(runs)) for time_s, values, done in run.read(indices))

    return replace(first, read=read, place=lambda row: f"row {row + 1} of its {len(runs)} runs")


def _grouped(source: Source) -> Source:
    """Files of one name are told apart by the folder of their function object."""
    if not _TIME.fullmatch(source.path.parent.name):
        return source
    group = f"{source.path.parent.parent.name}/{_name(source.path)}"
    return replace(source, columns=tuple(replace(column, group=group) for column in source.columns))
