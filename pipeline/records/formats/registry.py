"""The formats that can be read, each told by the start of its content. A new format is one reader and one line."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Source
from flumeloads.pipeline.records.columns.time_columns import dated_like
from flumeloads.pipeline.records.formats.solvers.folder import solver_reader
from flumeloads.pipeline.records.formats.solvers.table import NoRowsYet
from flumeloads.pipeline.records.formats.swash.deck import find_deck
from flumeloads.pipeline.records.formats.swash.output import Output
from flumeloads.pipeline.records.formats.text.decoding import TextFile
from flumeloads.theory.errors import InputError

Opener: TypeAlias = Callable[[Path, Reading, Log], Sequence[Source | Output]]

_HDF5 = b"\x89HDF\r\n"
BINARY_FORMATS = (
    (rb"PAR1", "parquet.open_parquet"),
    (rb"TDS[mh]", "tdms.open_tdms"),
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "workbook.open_workbook"),
    (_HDF5, "arrays.hdf5.open_hdf5"),
    (rb"CDF[\x01\x02]", "arrays.hdf5.open_netcdf"),
    (rb"CDF\x05", "arrays.hdf5.refuse_cdf5"),
    (rb"MULTI_STREAM_FILE_VER", "dewesoft.open_dewesoft"),
    (rb"DHI_DFS_", "dfs0.open_dfs0"),
    (rb"[\x92-\x9f]\x13...\x00", "catman.open_catman_binary"),
    (rb"Data produced by SWASH.{100,106}(IM|MI)", "swash.blocks.open_blocks"),
    (rb"MATLAB \d|.{124}(\x00[\x01\x02]IM|[\x01\x02]\x00MI)", "matlab.open_matlab"),
    # MAT v4 starts with a variable: type, rows, columns, whether complex, and its name's length, in either byte order.
    (rb"[\x00-\x34]\x00{3}.{8}[\x00\x01]\x00{3}[\x02-\x40]\x00{3}[A-Za-z]", "matlab.open_matlab"),
    (rb"\x00\x00[\x03\x04].{9}\x00{3}[\x00\x01]\x00{3}[\x02-\x40][A-Za-z]", "matlab.open_matlab"),
)
TEXT_FORMATS = (
    (r"\ASWASH\s+\d|Run:.*SWASH version", "swash.tables.open_table"),
    (r"\ALabVIEW Measurement", "text.lvm.open_lvm"),
    (r"\AHBM_CATMAN_DATAFILE", "catman.open_catman"),
)


def open_sources(
    paths: Sequence[Path], options: Reading, log: Log, *, has_channels: bool = False
) -> list[Source | Output]:
    """Each file's sources. A solver's file without rows, as in a restart that has just begun, gives none."""
    sources: list[Source | Output] = []
    empty: list[NoRowsYet] = []
    for path in paths:
        check_is_file(path)
        module, _, name = _reader_name(path, options, has_channels).rpartition(".")
        reader: Opener = getattr(import_module(f"flumeloads.pipeline.records.formats.{module}"), name)
        try:
            sources += reader(path, options, log)
        except NoRowsYet as error:
            empty.append(error)
            log.warn("channels_chosen", f"{'/'.join(path.parts[-3:])} holds no rows yet, and was passed over.")
    if not sources and empty:
        raise empty[0]
    for at, source in enumerate(sources):
        if isinstance(source, Source):
            sources[at] = dated_like(source, [other for other in sources if isinstance(other, Source)], log)
    return sources


def check_is_file(path: Path) -> None:
    """Refuse a path that is no file, and suggest a name like it."""
    if path.is_file():
        return
    if path.exists():
        raise InputError(f"{path}: this is a folder or a device, not a file. Give the path of the record itself.")
    beside = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
    near = "".join(f"Did you mean '{name}'? " for name in get_close_matches(path.name, beside, 1, 0.7))
    raise InputError(f"{path}: there is no such file. {near}A path in a case is relative to the case file.")


def _reader_name(path: Path, options: Reading, has_channels: bool) -> str:
    with path.open("rb") as file:
        start = file.read(128)
    for pattern, reader in BINARY_FORMATS:
        if re.match(pattern, start, re.DOTALL):
            return reader
    if _has_user_block(path):
        return "arrays.hdf5.open_hdf5"
    text = TextFile(path, options.encoding).start()
    for expression, reader in TEXT_FORMATS:
        if re.search(expression, text):
            return reader
    if of_a_solver := solver_reader(path, text):
        return of_a_solver
    # A NOHEAD table of SWASH shows nothing of its own.
    if options.deck or options.columns or (not has_channels and find_deck(path, options)):
        return "swash.tables.open_table"
    return "text.delimited.open_delimited"


def _has_user_block(path: Path) -> bool:
    """HDF5 may start after other content, at 512 bytes or at any double of that."""
    with path.open("rb") as file:
        starts = (file.seek(1 << power) for power in range(9, path.stat().st_size.bit_length()))
        return any(file.read(len(_HDF5)) == _HDF5 for _ in starts)
