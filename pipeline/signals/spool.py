"""Rows of samples, on disk or in memory, that every stage walks a block at a time."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar
from uuid import uuid4

import numpy as np
from numpy.typing import DTypeLike

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.origins import Budget

_Result = TypeVar("_Result")
_BLOCK_SAMPLES: Budget[int] = 1 << 18  # on smaller blocks the threads mostly wait for each other
_BLOCK_VALUES: Budget[int] = 1 << 22  # 16 MB: a record of many channels takes shorter blocks

Reader = Callable[[int, int], Floats]
"""From a range of samples to a rows × samples block."""


class Spool(Protocol):
    length: int

    def read(self, rows: Sequence[int], start: int, stop: int) -> Floats:
        """A copy, as rows × samples."""

    def write(self, rows: Sequence[int], start: int, block: Iterable[Floats]) -> None: ...


class MemorySpool:
    def __init__(self, rows: int, length: int, dtype: DTypeLike) -> None:
        self.length, self._values = length, np.zeros((rows, length), dtype)

    def read(self, rows: Sequence[int], start: int, stop: int) -> Floats:
        return self._values[list(rows), start:stop]

    def write(self, rows: Sequence[int], start: int, block: Iterable[Floats]) -> None:
        for values, row in zip(block, rows, strict=True):
            self._values[row, start : start + len(values)] = values


class FileSpool:
    """It is read, not mapped: mapped pages would count as the process's memory."""

    def __init__(self, path: Path, rows: int, length: int, dtype: DTypeLike) -> None:
        self.length, self._path, self._dtype = length, path, np.dtype(dtype)
        with path.open("wb") as file:
            file.truncate(rows * length * self._dtype.itemsize)

    def read(self, rows: Sequence[int], start: int, stop: int) -> Floats:
        block = np.empty((len(rows), stop - start), self._dtype)
        with self._path.open("rb") as file:
            for values, row in zip(block, rows, strict=True):
                file.seek((row * self.length + start) * self._dtype.itemsize)
                file.readinto(values.data)
        return block

    def write(self, rows: Sequence[int], start: int, block: Iterable[Floats]) -> None:
        with self._path.open("r+b") as file:
            for values, row in zip(block, rows, strict=True):
                file.seek((row * self.length + start) * self._dtype.itemsize)
                file.write(np.ascontiguousarray(values, self._dtype).data)


@dataclass(frozen=True)
class Workspace:
    """Where and how the samples are worked through: in `folder`, or without one in memory. No result depends on it."""

    folder: Path | None = None
    block_samples: int = _BLOCK_SAMPLES
    threads: int = 2

    @classmethod
    def for_channels(cls, count: int, folder: Path | None = None) -> "Workspace":
        return cls(folder, min(_BLOCK_SAMPLES, _BLOCK_VALUES // max(count, 1)))

    def spool(self, rows: int, length: int, dtype: DTypeLike = np.float32) -> Spool:
        if self.folder is None:
            return MemorySpool(rows, length, dtype)
        return FileSpool(self.folder / uuid4().hex, rows, length, dtype)

    def blocks(self, start: int, stop: int, multiple_of: int = 1) -> list[tuple[int, int]]:
        size = max(1, self.block_samples // multiple_of) * multiple_of
        return [(first, min(first + size, stop)) for first in range(start, stop, size)]

    def map(self, work: Callable[..., _Result], blocks: Iterable[tuple[int, ...]]) -> list[_Result]:
        """`work` on each block of samples, or on each row, in threads."""
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(lambda block: work(*block), blocks))


def excerpts(read: Reader, start: int, stop: int, length: int, most: int) -> Floats:
    """Stretches spread evenly over the samples, as rows × stretches × samples."""
    length = min(length, stop - start)
    count = min(most, (stop - start) // length)
    firsts = np.linspace(start, stop - length, count).astype(int)
    return np.stack([read(first, first + length) for first in firsts.tolist()], axis=1)
