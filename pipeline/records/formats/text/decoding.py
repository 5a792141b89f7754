"""From a file's bytes, packed or not and in any usual encoding, to pieces of whole lines."""

import codecs
import gzip
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from flumeloads.pipeline.common.text import decode
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

PIECE_BYTES = 2 << 20
_GZIP = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Piece(NamedTuple):
    """Whole lines, each ended by a line feed but for the file's last, which may lack it."""

    data: bytes
    done: float


@dataclass
class TextFile:
    path: Path
    encoding: str | None = None
    cut_short: bool = False
    """Set once reading has met the early end of a packed file."""

    def pieces(self, skip_lines: int = 0) -> Iterator[Piece]:
        for data, done in self._whole_lines():
            if skip_lines:
                parts = data.split(b"\n", skip_lines)
                skip_lines -= len(parts) - 1
                data = b"" if skip_lines else parts[-1]
            if data:
                yield Piece(data, done)

    def lines(self) -> Iterator[str]:
        for piece in self.pieces():
            for line in piece.data.removesuffix(b"\n").split(b"\n"):
                yield decode(line)

    def head(self, line_count: int) -> list[str]:
        """The first lines, or as many as the limit on a header allows."""
        lines: list[str] = []
        size = 0
        for line in self.lines():
            lines.append(line)
            size += len(line)
            if len(lines) >= line_count or size > limits.HEADER_BYTES:
                break
        return lines

    def start(self) -> str:
        """Enough to tell the format by."""
        return "\n".join(line[:200] for line in self.head(7))

    def _whole_lines(self) -> Iterator[Piece]:
        rest, done = b"", 0.0
        for data, done in self._transcoded():
            data = rest + data
            if b"\r" in data:
                # A final return may be the first half of a line end.
                body, held = (data[:-1], b"\r") if data.endswith(b"\r") else (data, b"")
                data = body.replace(b"\r\n", b"\n").replace(b"\r", b"\n") + held
            self._check_line_length(data)
            end = data.rfind(b"\n") + 1
            rest = data[end:]
            if end:
                yield Piece(data[:end], done)
        # A logger that loses power leaves zeros at the end, and DOS an end mark.
        if rest := rest.rstrip(b"\0\x1a").replace(b"\r", b"\n"):
            yield Piece(rest, done)

    def _check_line_length(self, data: bytes) -> None:
        start = 0
        while len(data) - start > limits.LINE_BYTES:
            start = data.rfind(b"\n", start, start + limits.LINE_BYTES + 1) + 1
            if not start:
                raise InputError(
                    f"{self.path}: a line is longer than the limit of {limits.LINE_BYTES:,} bytes. "
                    "A table has one row for each time, and one column for each channel."
                )

    def _transcoded(self) -> Iterator[Piece]:
        decoder = None
        for index, (data, done) in enumerate(self._unpacked()):
            if index == 0:
                encoding = _marked_encoding(data) or self.encoding
                if encoding == "utf-8-sig":
                    data = data.removeprefix(codecs.BOM_UTF8)
                elif encoding:
                    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
            yield Piece(decoder.decode(data).encode() if decoder else data, done)

    def _unpacked(self) -> Iterator[Piece]:
        size = max(self.path.stat().st_size, 1)
        with self.path.open("rb") as file:
            if file.peek(2)[:2] != _GZIP:
                while data := file.read(PIECE_BYTES):
                    yield Piece(data, file.tell() / size)
                return
            unpacked, gathered = gzip.GzipFile(fileobj=file), bytearray()
            try:
                while data := unpacked.read1(PIECE_BYTES):
                    gathered += data
                    if len(gathered) >= PIECE_BYTES:
                        yield Piece(bytes(gathered), file.tell() / size)
                        gathered.clear()
            except EOFError:
                self.cut_short = True
            except (gzip.BadGzipFile, zlib.error) as error:
                raise InputError(f"{self.path}: the gzip file is damaged ({error}). Copy or pack it again.") from None
            yield Piece(bytes(gathered), 1.0)


class WithoutBrackets(TextFile):
    """A vector in brackets, such as `(1 0 2)`, as three cells."""

    def pieces(self, skip_lines: int = 0) -> Iterator[Piece]:
        spaces = bytes.maketrans(b"(),\t", b"    ")
        return (Piece(data.translate(spaces), done) for data, done in super().pieces(skip_lines))


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2], start[1:200:2]
    if odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def check_is_text(path: Path, lines: list[str]) -> None:
    """Refuse a file whose first lines are empty or binary."""
    if not any(line.strip() for line in lines):
        raise InputError(f"{path}: the file is empty. Export it again.")
    start = "".join(lines[:50])[:2000]
    if sum(letter < " " and letter not in "\t\n" for letter in start) > 0.02 * len(start):
        raise InputError(
            f"{path}: this is not text, nor a binary format that can be read (parquet, TDMS, MATLAB, HDF5, "
            "NetCDF, catman, Dewesoft, dfs0, xlsx or xls). Export it as one of those."
        )
