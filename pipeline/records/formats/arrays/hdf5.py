"""HDF5 and NetCDF. NetCDF-4 is HDF5 whose dimensions are dimension scales. Links to other files are not followed.

Classic NetCDF is read through SciPy, since NetCDF's own library reads zeros beyond the end of a file that is cut short.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.source import Source
from flumeloads.pipeline.records.formats.arrays.contents import Array, Contents, Fetch, numbers, text
from flumeloads.pipeline.records.formats.arrays.series import array_sources
from flumeloads.pipeline.records.formats.extras import damage_reported, optional_library
from flumeloads.theory.errors import InputError

_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"
_DEFAULT_FILLS = {"h": -32_767, "i": -2_147_483_647, "f": 9.969209968386869e36, "d": 9.969209968386869e36}
"""What was never written reads as these, by NetCDF's netcdf.h."""


def open_hdf5(path: Path, options: Reading, log: Log) -> list[Source]:
    """The time series among the datasets of all groups."""
    h5py = optional_library("h5py", "h5py", path)
    arrays: list[Array] = []
    groups: dict[str, dict[str, Any]] = {}

    def take(name: str, node: Any) -> None:
        attributes = groups[name] = _attributes(node)
        if not isinstance(node, h5py.Dataset) or not node.size:
            return
        if node.external or node.is_virtual:
            log.warn("channels_left_out", f"{path.name}: the values of {name} lie in other files, and were not read.")
        elif not text(attributes.get("NAME")).startswith(_BARE_DIMENSION):
            if node.size == 1 and node.dtype.kind in "fiu":
                group, _, own_name = name.rpartition("/")
                groups[group].setdefault(own_name, node[()])
            arrays.extend(_arrays(name, node, attributes))

    with damage_reported(path, "HDF5"), h5py.File(path, "r") as file:
        take("", file)
        # The visit follows no link, so it stays within the file.
        file.visititems(take)
    is_netcdf = "_NCProperties" in groups[""] or any("_Netcdf4Dimid" in each for each in groups.values())
    contents = Contents(path, "NetCDF" if is_netcdf else "HDF5", arrays, groups, partial(_opened, h5py, path))
    return array_sources(contents, options, log)


def _attributes(node: Any) -> dict[str, Any]:
    attributes = {}
    for key in node.attrs:
        # Other programs write attributes of types that NumPy lacks.
        with suppress(TypeError):
            attributes[str(key)] = node.attrs[key]
    return attributes


def _arrays(name: str, dataset: Any, attributes: dict[str, Any]) -> Iterator[Array]:
    axes = [axis[0].name.lstrip("/") if len(axis) else None for axis in dataset.dims]
    if dataset.is_scale and axes:
        axes[0] = name
    for field in dataset.dtype.names or ():
        yield Array(
            name, dataset.shape, dataset.dtype[field], tuple(axes), _of_field(dataset, field, attributes), field
        )
    if not dataset.dtype.names:
        # What was never written reads as the fill value. Unset it is 0, and in bytes any value may be data.
        if dataset.dtype.kind in "fiu" and dataset.dtype.itemsize > 1 and numbers(dataset.fillvalue).any():
            attributes = {"_FillValue": dataset.fillvalue} | attributes
        yield Array(name, dataset.shape, dataset.dtype, tuple(axes), attributes)


def _of_field(dataset: Any, field: str, attributes: dict[str, Any]) -> dict[str, Any]:
    """A table's attribute with one entry for each field, such as its units, gives each field its own."""
    fields = dataset.dtype.names
    return {
        key: value[fields.index(field)] if np.shape(value) == (len(fields),) else value
        for key, value in attributes.items()
    }


@contextmanager
def _opened(h5py: Any, path: Path) -> Iterator[Fetch]:
    with damage_reported(path, "HDF5"), h5py.File(path, "r") as file:
        dataset = cache(file.__getitem__)

        def fetch(array: Array, index: tuple[int | slice, ...]) -> NDArray[Any]:
            stored = dataset(array.path)
            return np.asarray((stored.fields(array.field) if array.field else stored)[index])

        yield fetch


def open_netcdf(path: Path, options: Reading, log: Log) -> list[Source]:
    """The time series among a classic file's variables."""
    with _mapped(path) as file:
        arrays = [_array(name, variable) for name, variable in file.variables.items()]
        scalars = {each.path: file.variables[each.path].data.copy() for each in arrays if not each.long_axes}
        groups = {"": scalars | file._attributes}
    return array_sources(Contents(path, "NetCDF", arrays, groups, partial(_opened_netcdf, path)), options, log)


def refuse_cdf5(path: Path, options: Reading, log: Log) -> list[Source]:
    raise InputError(f"{path}: NetCDF's variant CDF-5 cannot be read. Convert it with: nccopy -k nc4 OLD NEW")


def _array(name: str, variable: Any) -> Array:
    attributes = {"_FillValue": _DEFAULT_FILLS.get(variable.typecode())} | variable._attributes
    return Array(name, variable.shape, variable.data.dtype, variable.dimensions, attributes)


@contextmanager
def _mapped(path: Path) -> Iterator[Any]:
    from scipy.io import netcdf_file

    with damage_reported(path, "NetCDF"), path.open("rb") as stream:
        file = netcdf_file(stream, mmap=True)
        try:
            yield file
        finally:
            # SciPy warns if a traceback still holds a view of the file.
            with warnings.catch_warnings(action="ignore"):
                file.close()


@contextmanager
def _opened_netcdf(path: Path) -> Iterator[Fetch]:
    with _mapped(path) as file:
        yield lambda array, index: np.array(file.variables[array.path].data[index])
