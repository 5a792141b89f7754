"""Running tests in this machine's processes, or on the workers of a Dask scheduler.

The standard library's pools do not serve, as one killed process ends them all.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import Any

from flumeloads.pipeline.jobs.campaign.receipts import Job
from flumeloads.theory.errors import InputError

Work = Callable[[Job], str | None]
Finished = Generator[tuple[Job, str | None], None, None]
"""Each job as it ends, with the cause of its failure."""

WORKER_WAIT_S = 60.0
_CONNECT_S, _POLL_S, _RESULT_S = 10, 0.1, 2
_ATTEMPTS = 2
_MOST_ON_WINDOWS = 60
"""Windows waits on at most 63 handles at once, and Python takes some of them."""
# As in Dask's workers: the tests are parallel already, and sums keep one order.
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_in_processes(work: Work, jobs: Sequence[Job], count: int) -> Finished:
    """In up to `count` processes. A job whose process dies gets a second attempt."""
    count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
    waiting, attempts = deque(jobs), Counter[object]()
    idle: list[_Worker] = []
    busy: dict[Connection, tuple[_Worker, Job]] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                worker, job = idle.pop() if idle else _Worker(work), waiting.popleft()
                busy[worker.pipe] = worker, job
                attempts[job.folder] += 1
                with suppress(OSError):
                    worker.pipe.send(job)
            ready = wait(list(busy))
            for worker, job in [busy.pop(pipe) for pipe in list(busy) if pipe in ready]:
                try:
                    cause = worker.pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    cause = f"Its process died in each of {_ATTEMPTS} attempts (exit code {worker.stop()}). "
                    cause += "If the memory ran out, run fewer tests at a time, with --jobs."
                    if attempts[job.folder] < _ATTEMPTS:
                        waiting.append(job)
                        continue
                yield job, cause
    finally:
        for worker in (*idle, *(worker for worker, _ in busy.values())):
            worker.stop()


class _Worker:
    def __init__(self, work: Work) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, far_end), daemon=True)
        added = [name for name in _ONE_THREAD if name not in os.environ]
        os.environ.update(dict.fromkeys(added, "1"))
        # A new process would run the user's script again, unless that guards its work. It needs nothing from there.
        script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            self._process.start()
        finally:
            sys.modules["__main__"] = script
            far_end.close()
            for name in added:
                del os.environ[name]

    def stop(self) -> int | None:
        self._process.terminate()
        self._process.join()
        self.pipe.close()
        return self._process.exitcode


def _serve(work: Work, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    """A killed campaign must leave no process behind, writing where the next run does."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def run_on_cluster(
    work: Work, jobs: Sequence[Job], address: str, tell: Callable[[str], None], worker_wait_s: float = WORKER_WAIT_S
) -> Finished:
    """On the workers of the scheduler at `address`. Raises `InputError` if it, or all of them, are lost."""
    try:
        distributed: Any = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: python -m pip install distributed") from None

    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers ({str(error) or type(error).__name__}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from None
    with client:
        watch = WorkerWatch(address, tell, worker_wait_s)
        batches = [list(jobs)]
        for batch in batches:
            watch.see(_worker_count(client, address), time.monotonic())
            futures = {client.submit(work, job, pure=False): job for job in batch}
            while futures:
                time.sleep(_POLL_S)
                for future in [future for future in futures if future.status not in ("pending", "lost")]:
                    job = futures[future]
                    try:
                        cause = future.result(timeout=_RESULT_S)
                    except TimeoutError:  # The worker went, and took the answer with it.
                        continue
                    except distributed.KilledWorker:
                        cause = "The Dask worker died each time that it ran this test. Check the workers' memory limit."
                        # Dask blames every task that the dead worker held, so each gets a turn alone.
                        if len(batch) > 1:
                            batches.append([futures.pop(future)])
                            continue
                    except (CancelledError, OSError):
                        raise _scheduler_lost(address) from None
                    except Exception as error:
                        cause = f"The Dask worker could not run the test ({error}). Check that it has flumeloads."
                    del futures[future]
                    yield job, cause
                if futures:
                    watch.see(_worker_count(client, address), time.monotonic())


@dataclass
class WorkerWatch:
    """The first worker may queue for any time. Once all have been lost, others get `wait_s` to come."""

    address: str
    tell: Callable[[str], None]
    wait_s: float
    _count: int | None = None
    _lost_at_s: float | None = None

    def see(self, count: int, now_s: float) -> None:
        if count:
            self._lost_at_s = None
        elif self._count is None:
            self.tell(f"The scheduler has no workers yet. Waiting for one: `dask worker {self.address}`.")
        elif self._count:
            self._lost_at_s = now_s
            self.tell(f"All Dask workers were lost. Waiting {self.wait_s:g} s for one: `dask worker {self.address}`.")
        self._count = count
        if self._lost_at_s is not None and now_s - self._lost_at_s >= self.wait_s:
            raise InputError(
                f"--scheduler {self.address}: all workers were lost, and none came within {self.wait_s:g} s. "
                "Finished tests are kept. Start workers and run the campaign again to resume it; "
                "--worker-wait-s makes it wait longer."
            )


def _worker_count(client: Any, address: str) -> int:
    try:
        return len(client.nthreads())
    except Exception:
        raise _scheduler_lost(address) from None


def _scheduler_lost(address: str) -> InputError:
    return InputError(f"--scheduler {address}: the scheduler was lost. Run the campaign again to resume it.")
