"""Drawing shared with a second core. matplotlib holds the interpreter's lock, so a thread would not help."""

import os
import pickle
import signal
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO

_MOST_JOBS = 255


def share_out(jobs: Sequence[Callable[[], bytes]]) -> list[bytes]:
    """Each job's result. Whatever the second process leaves undone is done here, and so raises here."""
    done: dict[int, bytes] = {}
    in_main_thread = threading.current_thread() is threading.main_thread()
    if sys.platform == "linux" and in_main_thread and len(os.sched_getaffinity(0)) > 1 and len(jobs) > 2:
        with tempfile.TemporaryFile() as results:
            done = _with_a_fork(jobs[:_MOST_JOBS], results)
    return [done[place] if place in done else job() for place, job in enumerate(jobs)]


def _with_a_fork(jobs: Sequence[Callable[[], bytes]], results: IO[bytes]) -> dict[int, bytes]:
    """A fork needs no second import, and inherits the data. Both processes take their next job from one pipe."""
    tickets, entrance = os.pipe()
    os.write(entrance, bytes(range(len(jobs))))
    os.close(entrance)

    def work() -> dict[int, bytes]:
        return {ticket[0]: jobs[ticket[0]]() for ticket in iter(lambda: os.read(tickets, 1), b"")}

    child = None
    try:
        # Python warns of other threads' locks. Ours read, pack and show progress, and drawing takes none of them.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning), suppress(OSError):
            child = os.fork()
        if child == 0:
            try:
                pickle.dump(work(), results)
                results.flush()
            finally:
                os._exit(0)
        done = work()
    except BaseException:
        if child:
            os.kill(child, signal.SIGKILL)
        raise
    finally:
        os.close(tickets)
        if child:
            with suppress(ChildProcessError):
                os.waitpid(child, 0)
    results.seek(0)
    with suppress(EOFError, pickle.UnpicklingError):
        done |= pickle.load(results)
    return done
