"""Blocks of samples in a parquet file. It is first written unpacked, which is fastest, and then packed without loss."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from io import BytesIO
from pathlib import Path
from threading import Event
from typing import Any, Self, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.files import link_or_copy
from flumeloads.pipeline.common.origins import Budget

TIME = "time_s"
Samples: TypeAlias = dict[str, Floats]
Store: TypeAlias = Path | BytesIO
"""A parquet file, or its twin in memory."""

BLOCK_ROWS = 1 << 16
_BLOCK_VALUES = 1 << 21
ZSTD: dict[str, Any] = {"compression": "zstd", "compression_level": 1}
_BLOCKS_IN_A_GROUP: Budget[int] = 4  # which share a dictionary; with one, a record is a quarter larger
_MOSTLY_DISTINCT: Budget[float] = 0.9  # of a block's values: a dictionary of so many saves nothing


def open_store(store: Store) -> Any:
    """The parquet file, read in small parts."""
    # A reader of its own, since several may walk one store at a time.
    source = store if isinstance(store, Path) else pa.BufferReader(store.getvalue())
    return pq.ParquetFile(source, pre_buffer=False, buffer_size=1 << 16)


def read_blocks(store: Store, names: Sequence[str], groups: Iterable[int] | None = None) -> Iterator[Samples]:
    """Time and the named columns, in the same blocks whether the store is packed or not. They may be read-only."""
    wanted = list(dict.fromkeys([TIME, *names]))
    with open_store(store) as file:
        for group in range(file.num_row_groups) if groups is None else groups:
            for batch in file.iter_batches(block_rows(file.metadata.num_columns), [group], wanted, use_threads=False):
                yield {name: batch.column(name).to_numpy(zero_copy_only=False) for name in wanted}
    _give_back_memory()


def _give_back_memory() -> None:
    """Arrow keeps what it has freed, for its own later use. The analysis allocates elsewhere."""
    pa.default_memory_pool().release_unused()


def block_rows(column_count: int) -> int:
    """The rows in a block, which are fewer in a wide record."""
    return min(BLOCK_ROWS, max(256, _BLOCK_VALUES // column_count))


def in_equal_blocks(blocks: Iterable[Samples]) -> Iterator[Samples]:
    """The same rows in new arrays, whose length does not depend on how the source was cut."""
    current: Samples = {}
    filled = 0
    for block in blocks:
        rows, start, length = block_rows(len(block)), 0, len(block[TIME])
        while start < length:
            current = current or {name: np.empty(rows) for name in block}
            count = min(rows - filled, length - start)
            for name, values in block.items():
                current[name][filled : filled + count] = values[start : start + count]
            start, filled = start + count, filled + count
            if filled == rows:
                yield current
                current, filled = {}, 0
    if filled:
        yield {name: values[:filled] for name, values in current.items()}


@contextmanager
def parquet_writer(store: Store, schema: Any, **settings: Any) -> Iterator[Any]:
    writer = pq.ParquetWriter(
        store, schema, write_statistics=False, store_schema=False, write_batch_size=BLOCK_ROWS, **settings
    )
    try:
        yield writer
        writer.close()
    finally:
        # After one failure, such as a full disk, Arrow fails again in words that would hide the cause.
        with suppress(OSError, pa.ArrowException):
            writer.close()
        writer.is_open = False
        _give_back_memory()


class SampleWriter:
    """Writes plain float64 on a thread of its own, a row group for each block."""

    def __init__(self, store: Store, names: Sequence[str]) -> None:
        self.store = store
        self._schema = pa.schema([pa.field(name, pa.float64(), nullable=False) for name in (TIME, *names)])
        self._open = ExitStack()
        self._writer = self._open.enter_context(
            parquet_writer(store, self._schema, compression="none", use_dictionary=False)
        )
        self._thread = self._open.enter_context(ThreadPoolExecutor(1))
        self._pending: deque[Future[None]] = deque()

    def write(self, block: Samples) -> None:
        batch = pa.RecordBatch.from_pydict(block, self._schema)
        self._wait(leave=1)
        self._pending.append(self._thread.submit(self._writer.write_batch, batch))

    def add_metadata(self, key: str, value: str) -> None:
        self._wait()
        self._writer.add_key_value_metadata({key: value})

    def _wait(self, leave: int = 0) -> None:
        while len(self._pending) > leave:
            self._pending.popleft().result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        if failure[0] is None:
            self._open.callback(self._wait)
        self._open.__exit__(*failure)


def pack(store: Store, destination: Path, stopped: Callable[[], bool] = lambda: False) -> None:
    """Write the store again, compressed without loss. It ends early once `stopped` is true."""
    with open_store(store) as file:
        if isinstance(store, Path) and file.metadata.row_group(0).column(0).compression == "ZSTD":
            return link_or_copy(store, destination)
        count = file.num_row_groups
        with parquet_writer(destination, file.schema_arrow.remove_metadata(), **_settings(file)) as writer:
            for first in range(0, count, _BLOCKS_IN_A_GROUP):
                if stopped():
                    return
                groups = range(first, min(first + _BLOCKS_IN_A_GROUP, count))
                writer.write_table(file.read_row_groups(groups, use_threads=False))
            writer.add_key_value_metadata(file.metadata.metadata)


@contextmanager
def packed_meanwhile(store: Store, destination: Path) -> Iterator[None]:
    """Packing takes a core that the analysis mostly leaves idle."""
    failed = Event()
    with ThreadPoolExecutor(1) as background:
        packing = background.submit(pack, store, destination, failed.is_set)
        try:
            yield
            packing.result()
        finally:
            failed.set()


def _settings(file: Any) -> dict[str, Any]:
    """A converter's readings take few values, which go into a dictionary. Computed numbers all differ, and pack best
    with their bytes sorted by significance. The middle of the record tells which, since its ends may be still water.
    """
    block = file.read_row_group((file.num_row_groups - 1) // 2, use_threads=False)
    few = [name for name in block.column_names if len(np.unique(block[name])) < _MOSTLY_DISTINCT * len(block)]
    others = [name for name in block.column_names if name not in few]
    return ZSTD | {"use_dictionary": few, "use_byte_stream_split": others}
