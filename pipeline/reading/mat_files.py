"""The variables of a MATLAB file, as arrays, text, lists and dicts. Objects and functions are left alone."""

import struct
import warnings
import zlib
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from flumeloads.pipeline.reading import limits
from flumeloads.pipeline.reading.extras import damage_reported, optional_library

_HEADER_BYTES = 128
_COMPRESSED = 15
_DEEPEST = 8
_MEND = "Save fewer variables in each file, or export parquet, TDMS or text, which may have any size."


def load_variables(path: Path) -> dict[str, Any]:
    with damage_reported(path, "MATLAB"), path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        if header.startswith(b"MATLAB 7.3") or header[124:] == b"\x00\x02IM":
            return _load_hdf5(path)
        _check_size(path, file, "<" if header.endswith(b"IM") else ">")
        from scipy.io import loadmat

        # SWASH writes Xp again at each time, of which scipy warns.
        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(path, appendmat=False, simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _check_size(path: Path, file: BinaryIO, order: str) -> None:
    """Add up what the variables say they unpack to, before any is unpacked."""
    total = 0
    while len(tag := file.read(8)) == 8:
        kind, size = struct.unpack(f"{order}II", tag)
        following = file.tell() + size
        if kind == _COMPRESSED:
            size = struct.unpack(f"{order}II", zlib.decompressobj().decompress(file.read(min(size, 4096)), 8))[1]
        elif following > path.stat().st_size + 8:
            raise EOFError("it ends within a variable")
        total += size
        limits.check_size(path, total, limits.IN_MEMORY_BYTES, _MEND)
        file.seek(following)


def _load_hdf5(path: Path) -> dict[str, Any]:
    h5py = optional_library("h5py", "hdf5", path)
    total = 0

    def convert(node: Any, depth: int) -> Any:
        nonlocal total
        total += 1024 + getattr(node, "nbytes", 0)
        limits.check_size(path, total, limits.IN_MEMORY_BYTES, _MEND)
        if depth > _DEEPEST:
            return None
        if isinstance(node, h5py.Group):
            # A link could lead into another file.
            own = [name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink)]
            return {name: convert(node[name], depth + 1) for name in own if not name.startswith("#")}
        if node.external or node.is_virtual or {"MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
            return None
        # HDF5 holds MATLAB's arrays with their axes reversed.
        values = np.asarray(node[()]).T
        if h5py.check_dtype(ref=node.dtype):
            return [convert(node.file[reference], depth + 1) for reference in values.ravel()]
        if node.attrs.get("MATLAB_class") in (b"char", "char"):
            rows = [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in np.atleast_2d(values)]
            return rows[0] if len(rows) == 1 else rows
        return values.squeeze()

    with h5py.File(path, "r") as file:
        variables: dict[str, Any] = convert(file, 0)
    return variables
