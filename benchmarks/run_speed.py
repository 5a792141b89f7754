"""The product beside the baseline and the floor, as whole processes on synthetic records. Needs Linux or macOS.

Usage: run_speed.py [--quick] [--repeats N] [--folder DIR]. The long records, which --quick leaves out,
take 15 GB of disk.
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


def show(what: str, measured: Cost, ratios: str, target: str) -> None:
    print(f"{what:<28} {measured!s:<19} {ratios:<48} {target}", flush=True)


def against(measured: Cost, other: Cost, name: str) -> str:
    return (
        f"{measured.seconds / other.seconds:.2f} × time, {measured.megabytes / other.megabytes:.2f} × memory of {name}"
    )


def benchmark(folder: Path, repeats: int, quick: bool) -> None:
    case, out = synthetic_case(folder, "standard", "waves=1000"), folder / "out"
    record, run = case.with_suffix(".csv"), [*PRODUCT, "run", "-o", out]
    commands: dict[str, list[object]] = {
        "baseline": [sys.executable, HERE / "lab_script.py", record, out],
        "floor": [sys.executable, HERE / "floor.py", record, out],
        "swash": [*run, swash_case(folder), "--no-report"],
        "report": [*run, case],
        "tables": [*run, case, "--no-report"],
    }
    found = side_by_side(commands, repeats, out)
    baseline, floor, tables = found["baseline"], found["floor"], found["tables"]
    show("baseline", baseline, "", "")
    show("floor", floor, against(floor, baseline, "the baseline"), "")
    show("run --no-report", tables, against(tables, baseline, "the baseline"), "target 0.4, 0.4")
    show("run", found["report"], against(found["report"], baseline, "the baseline"), "target 0.85")

    changed = case.with_name("changed.toml")
    changed.write_text(case.read_text() + '\n[analysis]\nrise_time = "onset"\n')
    again = side_by_side({"again": [*run, changed, "--no-report"]}, repeats)["again"]
    show("again, settings changed", again, against(again, tables, "the first run"), "")
    same_size = Cost(floor.seconds * SWASH_BYTES / record.stat().st_size, floor.megabytes)
    show("200 MB of SWASH layers", found["swash"], against(found["swash"], same_size, "its floor"), "target 3")

    predict = [*PRODUCT, "predict", "goda", "--height-m", 5, "--period-s", 9, "--depth-m", 12]
    numpy = [sys.executable, "-c", "import numpy"]
    starts = side_by_side({"numpy": numpy, "--help": [*PRODUCT, "--help"], "predict": predict}, 5 * repeats)
    for name in ("--help", "predict"):
        show(
            name,
            starts[name],
            f"{starts[name].seconds / starts['numpy'].seconds:.2f} × time of import numpy",
            "target 2",
        )

    long_records = {"ten times as long": "waves=10000", "20 kHz for 15 minutes": "waves=490, rate_hz=20000"}
    for number, (name, settings) in enumerate({} if quick else long_records.items()):
        long = side_by_side({name: [*run, synthetic_case(folder, f"long{number}", settings), "--no-report"]}, 1, out)[
            name
        ]
        show(name, long, against(long, tables, "the standard"), "target 10, under 1,074 MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keep the records here, and use those already there")
    options = parser.parse_args()
    # An installed package has its bytecode; a checkout may not.
    for package in ("pipeline", "theory"):
        compileall.compile_dir(HERE.parent / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        (options.folder or Path(scratch)).mkdir(parents=True, exist_ok=True)
        benchmark((options.folder or Path(scratch)).resolve(), options.repeats, options.quick)
