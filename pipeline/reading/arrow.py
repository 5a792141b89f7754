"""Between numpy and Arrow, by their buffers: pyarrow's own conversions would import pandas."""

from typing import Any

import numpy as np
import pyarrow as pa

from flumeloads.pipeline.tables import Floats


def to_arrow(values: Floats) -> Any:
    values = np.ascontiguousarray(values, dtype=np.float64)
    return pa.Array.from_buffers(pa.float64(), len(values), [None, pa.py_buffer(values)])


def to_floats(array: Any) -> Floats:
    """A float64 array or chunked array, with NaN for null. The result may be read-only."""
    if isinstance(array, pa.ChunkedArray):
        parts = [to_floats(chunk) for chunk in array.chunks]
        return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0), *parts])
    if not len(array):
        return np.empty(0)
    validity, data = array.buffers()
    values = np.frombuffer(data, np.float64, len(array), 8 * array.offset)
    if not array.null_count:
        return values
    valid = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")
    return np.where(valid[array.offset : array.offset + len(array)], values, np.nan)
