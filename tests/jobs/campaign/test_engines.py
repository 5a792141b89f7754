"""Local processes and a real Dask scheduler on loopback, with workers that die."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from jobs.campaign.crashing import crash, hang
from places import TESTS

from flumeloads.pipeline import InputError
from flumeloads.pipeline.jobs.campaign import engines
from flumeloads.pipeline.jobs.campaign.engines import run_in_processes
from flumeloads.pipeline.jobs.campaign.receipts import RECEIPT, Job

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
RESULTS = ("tests.csv", "events.parquet", "calibration.json", "validation.csv", "predictions.parquet")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextmanager
def dask_cluster(folder, workers, *worker_options, **settings):
    distributed = pytest.importorskip("distributed")
    paths = os.pathsep.join(filter(None, [str(TESTS), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": paths, **settings}
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, env=environment))
            stack.callback(process.terminate)
            return process

        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        wait_until(lambda: (file := folder / "scheduler.json").exists() and file.read_text().strip().endswith("}"))
        address = json.loads((folder / "scheduler.json").read_text())["address"]
        started = [start("worker", address, "--nthreads", "1", *worker_options) for _ in range(workers)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=120)
        yield address, started


def test_one_process_two_and_dask_agree_even_when_a_worker_is_killed(small, campaign):
    assert (
        campaign(small, "--jobs", "1", out="one").exit_code == campaign(small, "--jobs", "2", out="two").exit_code == 0
    )
    with dask_cluster(small, 2, "--no-nanny") as (address, workers):
        assert campaign(small, "--scheduler", address, out="dask").exit_code == 0
        done_at_kill = []

        def kill_a_busy_worker():
            wait_until(lambda: len(list(small.glob("killed/tests/.*.flumeloads-*"))) == 2)
            workers[0].kill()
            done_at_kill.append(len(list(small.glob(f"killed/tests/*/{RECEIPT}"))))

        threading.Thread(target=kill_a_busy_worker, daemon=True).start()
        assert campaign(small, "--scheduler", address, out="killed").exit_code == 0
        assert workers[0].poll() is not None and done_at_kill[0] < 6
    for name in RESULTS:
        assert len({(small / out / name).read_bytes() for out in ("one", "two", "dask", "killed")}) == 1, name


def causes(finished):
    return {job.folder.name: cause and "died" in cause for job, cause in finished}


def test_a_dying_process_stops_no_other_test(tmp_path):
    jobs = [Job(None, tmp_path / name) for name in ("always", "a", "once", "b")]
    assert causes(run_in_processes(crash, jobs, 2)) == {"always": True, "a": None, "once": None, "b": None}


def test_a_test_that_kills_dask_workers_fails_alone(tmp_path):
    jobs = [Job(None, tmp_path / name) for name in ("always", "a", "b")]
    with dask_cluster(tmp_path, 1, DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0") as (address, _):
        assert causes(engines.run_on_cluster(crash, jobs, address, print)) == {"always": True, "a": None, "b": None}


def test_a_campaign_that_loses_every_dask_worker_says_so_and_ends(tmp_path):
    jobs, told = [Job(None, tmp_path / name) for name in ("a", "hangs")], []
    with dask_cluster(tmp_path, 1, "--no-nanny", "--nthreads", "2") as (address, workers):
        finished = engines.run_on_cluster(hang, jobs, address, told.append, worker_wait_s=0)
        assert next(finished) == (jobs[0], None)
        workers[0].kill()
        with pytest.raises(InputError, match="all workers were lost"):
            next(finished)
    assert len(told) == 1 and "lost" in told[0]


def test_the_first_worker_may_take_any_time_and_each_loss_starts_the_wait_anew():
    watch = engines.WorkerWatch("here", (told := []).append, wait_s=60)
    for count, now_s in [(0, 0), (0, 9000), (2, 9001), (0, 9002), (0, 9061), (1, 9062), (0, 9100), (0, 9159)]:
        watch.see(count, now_s)
    assert ["lost" in text for text in told] == [False, True, True]
    with pytest.raises(InputError, match="--worker-wait-s"):
        watch.see(0, 9160)


@pytest.mark.parametrize(("platform", "started"), [("win32", 60), ("linux", 128)])
def test_windows_waits_on_no_more_processes_than_it_can(tmp_path, monkeypatch, platform, started):
    monkeypatch.setattr(engines, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(engines, "_Worker", worker := Mock(side_effect=lambda _: Mock()))
    monkeypatch.setattr(engines, "wait", lambda pipes: pipes)
    assert len(list(run_in_processes(crash, [Job(None, tmp_path / str(n)) for n in range(200)], 128))) == 200
    assert worker.call_count == started


def test_no_scheduler_or_no_dask_is_bad_input(small, campaign, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(engines, "_CONNECT_S", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        result = campaign(small, "--scheduler", address)
        assert result.exit_code == 2 and "dask scheduler" in result.stderr
        monkeypatch.setitem(sys.modules, "distributed", None)
        result = campaign(small, "--scheduler", address)
        assert result.exit_code == 2 and "python -m pip install distributed" in result.stderr
