"""What a file may hold. Each limit lies well above real use, and is checked before the memory is spent."""

from pathlib import Path

from flumeloads.theory.errors import InputError

COLUMNS = 4096
SWASH_COLUMNS = 20_000
LINE_BYTES = 1 << 20
HEADER_LINES = 5000
HEADER_BYTES = 8 << 20
DECK_BYTES = 4 << 20
SMALL_TABLE_BYTES = 1 << 30
"""In memory, where a table of a million rows and five columns takes about as much."""
IN_MEMORY_BYTES = 1 << 30
"""The unpacked size of a MATLAB file. A larger dfs0 file is read a value at a time."""
WORKBOOK_BYTES = 512 << 20
WORKBOOK_CELLS = 20_000_000
UNSORTED_ROWS = 30_000_000


def check_columns(path: Path, count: int, limit: int = COLUMNS) -> None:
    """Refuse a table with more columns than the limit."""
    if count > limit:
        raise InputError(
            f"{path}: {count:,} columns are more than the limit of {limit:,}. "
            "Export fewer channels, with one row for each time."
        )


def check_size(path: Path, size_bytes: int, limit: int, advice: str) -> None:
    """Refuse a file that would take more memory than the limit."""
    if size_bytes > limit:
        raise InputError(f"{path}: it unpacks to more than the {limit >> 20:,} MB that are held in memory. {advice}")
