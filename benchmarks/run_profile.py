"""Where a run's time goes, stage by stage. Usage: run_profile.py CASE.toml DIR

A stage whose CPU time equals its wall time keeps one core busy, and leaves the other idle.
"""

import sys
import time
from itertools import pairwise
from pathlib import Path

from flumeloads.pipeline.cli.main import tune_the_process

STAGES: list[tuple[str, float, float]] = [("Start-up", time.perf_counter() - time.process_time(), 0.0)]


def note(stage: str, _: float = 0.0) -> None:
    if stage != STAGES[-1][0]:
        STAGES.append((stage, time.perf_counter(), time.process_time()))


if __name__ == "__main__":
    tune_the_process()
    from flumeloads.pipeline.case.loading import load_case
    from flumeloads.pipeline.flow import run_case

    case = load_case(Path(sys.argv[1]))
    note("Reading")
    run_case(case, Path(sys.argv[2]), forking=True, tell=note)
    note("")
    for (stage, *start), (_, *end) in pairwise(STAGES):
        print(f"  {stage:<16} {end[0] - start[0]:5.2f} s, CPU {end[1] - start[1]:5.2f} s")
