"""Rows of samples in a scratch file, so that memory holds one block at a time."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np

from flumeloads.pipeline.tables import Floats

T = TypeVar("T")
_BLOCK_VALUES = 1 << 22


@dataclass(frozen=True)
class Workspace:
    """Where and how the samples are worked through. No result depends on it."""

    folder: Path
    block_samples: int
    threads: int = 2

    @classmethod
    def for_channels(cls, folder: Path, count: int) -> Self:
        """Blocks of about 16 MB: on smaller ones the threads mostly wait for each other."""
        return cls(folder, _BLOCK_VALUES // max(count, 16))

    def blocks(self, start: int, stop: int, multiple_of: int = 1) -> list[tuple[int, int]]:
        size = max(1, self.block_samples // multiple_of) * multiple_of
        return [(first, min(first + size, stop)) for first in range(start, stop, size)]

    def map(self, work: Callable[[int, int], T], blocks: Iterable[tuple[int, int]]) -> list[T]:
        pool = ThreadPoolExecutor(self.threads)
        try:
            return list(pool.map(lambda block: work(*block), blocks))
        finally:
            pool.shutdown(cancel_futures=True)


class Spool:
    """A rows × length array on disk. It is read, not mapped: mapped pages would count as the process's memory."""

    def __init__(self, path: Path, rows: int, length: int, dtype: type[np.floating[Any]] = np.float32) -> None:
        self.path, self.rows, self.length, self.dtype = path, rows, length, np.dtype(dtype)
        with path.open("wb") as file:
            file.truncate(rows * length * self.dtype.itemsize)

    def read(self, rows: Sequence[int], start: int, stop: int) -> Floats:
        block = np.empty((len(rows), stop - start), self.dtype)
        with self.path.open("rb") as file:
            for values, row in zip(block, rows, strict=True):
                file.seek((row * self.length + start) * self.dtype.itemsize)
                file.readinto(values.data)
        return block

    def write(self, rows: Sequence[int], start: int, block: Iterable[Floats]) -> None:
        with self.path.open("r+b") as file:
            for values, row in zip(block, rows, strict=True):
                file.seek((row * self.length + start) * self.dtype.itemsize)
                file.write(np.ascontiguousarray(values, self.dtype).data)


Reader = Callable[[int, int], Floats]
"""From a range of samples to a rows × samples block."""


def excerpts(read: Reader, start: int, stop: int, length: int, most: int) -> Floats:
    """Stretches spread evenly over the samples, as rows × stretches × samples."""
    length = min(length, stop - start)
    count = min(most, (stop - start) // length)
    firsts = np.linspace(start, stop - length, count).astype(int)
    return np.stack([read(first, first + length) for first in firsts.tolist()], axis=1)
