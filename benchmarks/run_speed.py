"""The product beside the baseline and the floor, as whole processes on synthetic records. Needs Linux or macOS.

Usage: run_speed.py [--quick] [--repeats N] [--folder DIR] [--baseline SCRIPT]. The long record, which --quick leaves
out, takes 8 GB of disk.
"""

import argparse
import compileall
import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PRODUCT = [str(Path(sys.executable).with_name("flumeloads"))]
SWASH_BYTES = 200e6
CHANGES = '\n[analysis]\nrise_time = "onset"\n\n[[exclude]]\ntime_s = 100.0\nreason = "a test"\n'


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def cost(command: list[object]) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen([str(part) for part in command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(map(str, command))}")
    return Cost(time.perf_counter() - started, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def side_by_side(commands: dict[str, list[object]], repeats: int, output: Path | None = None) -> dict[str, Cost]:
    """Each command's median, with the commands taking turns and `output` emptied before each."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            if output:
                shutil.rmtree(output, ignore_errors=True)
                output.mkdir()
                os.sync()
            costs[name].append(cost(command))
    return {name: sorted(found, key=lambda c: c.seconds)[len(found) // 2] for name, found in costs.items()}


def synthetic_case(folder: Path, name: str, settings: str) -> Path:
    """Made in a process of its own, since a child's peak memory starts from its parent's."""
    if not (folder / f"{name}.toml").exists():
        make = f"WallTest(name={name!r}, {settings}).dirty().write(Path({str(folder)!r}))"
        imports = "from pathlib import Path; from flumeloads.pipeline.synthetic import WallTest"
        subprocess.run([sys.executable, "-c", f"{imports}; {make}"], check=True)
    return folder / f"{name}.toml"


def swash_case(folder: Path) -> Path:
    """The shipped layered table, repeated on a running clock."""
    with gzip.open(HERE.parent / "sample_data/swash_wall/wall_layers.tab.gz", "rt") as file:
        lines = file.readlines()
    first = max(number for number, line in enumerate(lines[:100]) if "exception value" in line) + 1
    lines_per_time, step = 7, 0
    with (folder / "layers.tab").open("w") as table:
        table.writelines(lines[:first])
        while table.tell() < SWASH_BYTES:
            start = first + lines_per_time * (step % ((len(lines) - first) // lines_per_time))
            table.write(f"  {step / 10:.9E}\n" + "".join(lines[start + 1 : start + lines_per_time]))
            step += 1
    (folder / "layers.toml").write_text('[record]\npath = "layers.tab"\n')
    return folder / "layers.toml"


def show(what: str, ratio: float, target: float, measured: object, other: object) -> None:
    verdict = "met" if ratio <= target else "missed"
    print(f"{what:<52} {ratio:5.2f}  target {target:<4} {verdict:<6}  {measured} against {other}", flush=True)


def show_time(what: str, measured: Cost, other: Cost, target: float) -> None:
    show(what, measured.seconds / other.seconds, target, measured, other)


def floor(case: Path, out: Path) -> list[object]:
    return [sys.executable, HERE / "floor.py", case.with_suffix(".csv"), out]


def run(case: Path, out: Path, *flags: str) -> list[object]:
    return [*PRODUCT, "run", case, "-o", out, *flags]


def standard_record(case: Path, swash: Path, out: Path, repeats: int, baseline: Path) -> Cost:
    """Returns the cost of `run --no-report`."""
    csv_bytes = case.with_suffix(".csv").stat().st_size
    commands: dict[str, list[object]] = {
        "baseline": [sys.executable, baseline, case.with_suffix(".csv"), out],
        "floor": floor(case, out),
        "swash": run(swash, out, "--no-report"),
        "tables": run(case, out, "--no-report"),
        "report": run(case, out),
    }
    found = side_by_side(commands, repeats, out)
    size = sum(path.stat().st_size for path in out.rglob("*") if path.is_file())
    show("result folder over the CSV", size / csv_bytes, 0.45, f"{size / 1e6:.0f} MB", f"{csv_bytes / 1e6:.0f} MB")
    show_time("run --no-report over the floor, 1,000 waves", found["tables"], found["floor"], 2.2)
    show_time("run over the baseline", found["report"], found["baseline"], 1.0)
    changed = case.with_name("changed.toml")
    changed.write_text(case.read_text() + CHANGES)
    again = side_by_side({"again": run(changed, out, "--no-report")}, repeats)["again"]
    show_time("a corrected run over the first, with --no-report", again, found["tables"], 0.6)
    same_size = Cost(found["floor"].seconds * SWASH_BYTES / csv_bytes, found["floor"].megabytes)
    show_time("a SWASH table over the floor at its size", found["swash"], same_size, 2.5)
    return found["tables"]


def long_record(case: Path, out: Path, standard: Cost) -> None:
    found = side_by_side({"floor": floor(case, out), "tables": run(case, out, "--no-report")}, 1, out)
    long = found["tables"]
    show_time("run --no-report over the floor, 10,000 waves", long, found["floor"], 2.2)
    show("memory at 10,000 waves over that at 1,000", long.megabytes / standard.megabytes, 1.25, long, standard)


def start_up(repeats: int) -> None:
    predict = [*PRODUCT, "predict", "goda", "--height-m", 5, "--period-s", 9, "--depth-m", 12]
    numpy = [sys.executable, "-c", "import numpy"]
    starts = side_by_side({"numpy": numpy, "--help": [*PRODUCT, "--help"], "predict": predict}, 5 * repeats)
    for name in ("--help", "predict"):
        show_time(f"{name} over importing NumPy", starts[name], starts["numpy"], 2.0)


def profiles(case: Path, swash: Path, out: Path) -> None:
    for title, own, fresh in (("The first run", case, True), ("The next", case, False), ("SWASH", swash, True)):
        if fresh:
            shutil.rmtree(out)
        print(title, flush=True)
        subprocess.run([sys.executable, HERE / "run_profile.py", own, out], check=True)


def benchmark(folder: Path, repeats: int, quick: bool, baseline: Path) -> None:
    case, swash, out = synthetic_case(folder, "standard", "waves=1000"), swash_case(folder), folder / "out"
    standard = standard_record(case, swash, out, repeats, baseline)
    if not quick:
        long_record(synthetic_case(folder, "long", "waves=10000"), out, standard)
    start_up(repeats)
    profiles(case, swash, out)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keep the records here, and use those already there")
    parser.add_argument(
        "--baseline", type=Path, default=HERE / "lab_script.py", help="another script to set beside run"
    )
    options = parser.parse_args()
    # An installed package has its bytecode; a checkout may not.
    for package in ("pipeline", "theory"):
        compileall.compile_dir(HERE.parent / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        (options.folder or Path(scratch)).mkdir(parents=True, exist_ok=True)
        benchmark((options.folder or Path(scratch)).resolve(), options.repeats, options.quick, options.baseline)
