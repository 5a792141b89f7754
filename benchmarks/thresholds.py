"""Prints what follows from lowering and from raising each studied number. Usage: thresholds.py [FOLDER of pipeline/].

A number is halved and doubled; a share is changed so in its odds, and a ratio under 2 in its excess over 1. Each change
is tried on those of the synthetic records in threshold_trials.py that reach its stage. "Breaks 2" means that two lose
their known answer. "Moves 2" means that in two, a number changes by over 1 % of its column's size, or a class, flag or
warning changes. A dash means that nothing does: the value is not critical, or no record here reaches that rule.
"""

import math
import re
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any

from generate.thresholds import Threshold, thresholds

MOVES = 0.01


def module_of(threshold: Threshold) -> Any:
    return import_module("flumeloads.pipeline." + threshold.path.removesuffix(".py").replace("/", "."))


def changed(value: float, factor: float) -> float:
    if isinstance(value, int):
        return max(1, round(value * factor))
    if value < 1:
        return value * factor / (1 - value + value * factor)
    return 1 + (value - 1) * factor if 1 < value < 2 else value * factor


@contextmanager
def replaced(threshold: Threshold, value: Any) -> Iterator[None]:
    """Also in the modules that import it."""
    own = getattr(module_of(threshold), threshold.name)
    modules = [m for name, m in sys.modules.items() if name.startswith("flumeloads.pipeline")]
    reached = [module_of(threshold)] if threshold.name.startswith("_") else modules
    holders = [module for module in reached if vars(module).get(threshold.name) is own]
    for module in holders:
        setattr(module, threshold.name, value)
    try:
        yield
    finally:
        for module in holders:
            setattr(module, threshold.name, own)


def differs(first: Any, second: Any, size: float = 0.0) -> bool:
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() != second.keys() or any(differs(first[key], second[key]) for key in first)
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        size = max((abs(x) for x in first if isinstance(x, float) and math.isfinite(x)), default=0.0)
        return len(first) != len(second) or any(differs(*pair, size) for pair in zip(first, second, strict=True))
    if isinstance(first, float) and isinstance(second, float):
        return math.isnan(first) != math.isnan(second) or abs(first - second) > MOVES * max(size, abs(first))
    if isinstance(first, str) and isinstance(second, str):
        return re.sub(r"[\d.]", "", first) != re.sub(r"[\d.]", "", second)
    return bool(first != second)


@cache
def trials() -> list[tuple[Any, bool, Any]]:
    from threshold_trials import all_trials

    return [(trial, *trial.run()) for trial in all_trials()]


def effect(threshold: Threshold, factor: float) -> str:
    """Of several numbers under one name, each is changed alone and the worst is given."""
    own, worst = getattr(module_of(threshold), threshold.name), (0, 0)
    chosen = [each for each in trials() if threshold.path.startswith(each[0].folders)]
    if isinstance(own, tuple):
        values = [(*own[:place], changed(own[place], factor), *own[place + 1 :]) for place in range(len(own))]
    else:
        values = [changed(own, factor)]
    for value in values:
        breaks = moves = 0
        for trial, held, before in chosen:
            with replaced(threshold, value), warnings.catch_warnings(action="ignore"):
                try:
                    holds, after = trial.run()
                except Exception:
                    holds, after = False, None
            breaks, moves = breaks + (held and not holds), moves + differs(before, after)
        worst = max(worst, (breaks, moves))
    return f"breaks {worst[0]}" if worst[0] else f"moves {worst[1]}" if worst[1] else "–"


def row(threshold: Threshold) -> str:
    return f"{threshold.path} {threshold.name} = {threshold.value}: {effect(threshold, 0.5)}, {effect(threshold, 2.0)}"


def main() -> None:
    if failing := [trial.name for trial, held, _ in trials() if not held]:
        raise SystemExit(f"These records do not give their known answer: {', '.join(failing)}.")
    folder = "".join(sys.argv[1:2])
    studied = [each for each in thresholds() if each.origin == "Studied" and each.path.startswith(folder)]
    with ProcessPoolExecutor() as pool:
        for line in pool.map(row, studied):
            print(line, flush=True)


if __name__ == "__main__":
    main()
