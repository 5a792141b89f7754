"""Synthetic samples that must come back bit for bit. The sizes follow from their information: 12 bits, or 8 bytes."""

import numpy as np
import pyarrow.parquet as pq
import pytest

from flumeloads.pipeline.records.store import samples
from flumeloads.pipeline.records.store.samples import SampleWriter, in_equal_blocks, pack, packed_meanwhile, read_blocks

COUNT = 300_000
NAMES = ["counts", "computed"]


@pytest.fixture
def store(tmp_path):
    random = np.random.default_rng(0)
    counts = random.integers(0, 1 << 12, COUNT) * 0.0731
    counts[:5] = np.nan, -0.0, 0.0, np.inf, 5e-324
    with SampleWriter(path := tmp_path / "plain.parquet", NAMES) as writer:
        columns = {"time_s": np.arange(COUNT) / 1000, "counts": counts, "computed": random.normal(size=COUNT)}
        for block in in_equal_blocks([columns]):
            writer.write(block)
        writer.add_metadata("about", "a test")
    return path


def as_bytes(path):
    return [{name: values.tobytes() for name, values in block.items()} for block in read_blocks(path, NAMES)]


def test_a_packed_store_gives_the_same_blocks_and_metadata(store, tmp_path):
    pack(store, packed := tmp_path / "packed.parquet")
    assert as_bytes(packed) == as_bytes(store)
    assert len(as_bytes(packed)) == -(-COUNT // samples.BLOCK_ROWS)
    assert pq.read_metadata(packed).metadata[b"about"] == b"a test"


def test_a_converters_readings_take_about_their_bits_and_computed_numbers_no_more_than_before(store, tmp_path):
    pack(store, packed := tmp_path / "packed.parquet")
    group = pq.read_metadata(packed).row_group(0)
    time, counts, computed = (group.column(place).total_compressed_size / group.num_rows for place in range(3))
    assert time < 1 and counts < 14 / 8 and computed < 8


def test_a_packed_store_is_not_packed_again(store, tmp_path):
    pack(store, packed := tmp_path / "packed.parquet")
    pack(packed, again := tmp_path / "again.parquet")
    assert again.samefile(packed)


def test_a_failure_of_the_packing_or_of_the_work_beside_it_is_raised(store, tmp_path):
    with pytest.raises(OSError), packed_meanwhile(store, tmp_path / "no such folder" / "packed.parquet"):
        pass
    with pytest.raises(KeyError), packed_meanwhile(store, tmp_path / "packed.parquet"):
        raise KeyError
