"""Turns a page's figures into PNG, in two processes where that is safe. Threads cannot share matplotlib's work."""

import multiprocessing
import os
import struct
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from flumeloads.pipeline.common.origins import Budget

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS, _RGB, _IN_METRES = 8, 2, 1
_METRES_PER_INCH = 0.0254
_COMPRESSION = 2
_LONGEST_WAIT_S: Budget[float] = 60.0  # for the second process's last figure, before this one draws them itself


def png_bytes(figure: Figure) -> bytes:
    """Pillow tries each filter on each row, which takes three times as long and gains nothing on plots."""
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    height, width, _ = pixels.shape
    # Each row starts with its filter: 0 for none.
    rows = np.zeros((height, 1 + 3 * width), np.uint8)
    for colour in range(3):
        rows[:, 1 + colour :: 3] = pixels[..., colour]
    density = round(figure.dpi / _METRES_PER_INCH)
    chunks = {
        b"IHDR": struct.pack(">IIBB3x", width, height, _BITS, _RGB),
        b"pHYs": struct.pack(">IIB", density, density, _IN_METRES),
        b"IDAT": zlib.compress(rows.data, _COMPRESSION),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )


def can_fork() -> bool:
    """Only Linux forks safely. A process that is started anew would spend its gain on imports."""
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1 and not multiprocessing.current_process().daemon


def in_two_processes(drawings: Sequence[Callable[[], bytes]]) -> list[bytes]:
    """What each drawing gives. Whatever the second process fails at is done again here, where its error is shown."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    # A byte for each drawing waits in a pipe, from which both take. Unlike a lock, it outlives a killed process.
    queue, filling = os.pipe()
    os.write(filling, bytes(range(min(len(drawings), 256))))
    os.close(filling)

    def share() -> Iterator[tuple[int, bytes]]:
        while taken := os.read(queue, 1):
            yield taken[0], drawings[taken[0]]()

    def help_out(sender: Connection) -> None:
        with suppress(BaseException):
            sender.send(dict(share()))

    second = context.Process(target=help_out, args=(sender,), daemon=True)
    try:
        # The other threads, which Python warns of, are Arrow's idle ones and the progress bar's.
        with suppress(OSError), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            second.start()
        sender.close()
        done = dict(share())
        with suppress(EOFError):
            done |= receiver.recv() if receiver.poll(_LONGEST_WAIT_S) else {}
    finally:
        os.close(queue)
        receiver.close()
        if second.pid:
            second.kill()
            second.join()
    return [done.get(place) or drawing() for place, drawing in enumerate(drawings)]
