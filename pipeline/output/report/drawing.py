"""Draws a page's figures, in two processes where that is safe. Threads cannot share matplotlib's work."""

import multiprocessing
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection

from flumeloads.pipeline.common.origins import Budget

_LONGEST_WAIT_S: Budget[float] = 60.0  # for the second process's last figure, before this one draws them itself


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
