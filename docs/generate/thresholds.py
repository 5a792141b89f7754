"""`thresholds.md`."""

import ast
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from generate.markup import joined, table

_SOURCE = Path(__file__).resolve().parents[2] / "pipeline"
_ORIGINS = {
    "Defined": "part of a definition in this manual",
    "Derived": "follows from the closed form that is given",
    "Published": "stands in the source that is named",
    "Studied": "chosen by this project",
}
_INTRODUCTION = """
# Thresholds

*This page is generated from `pipeline/` by `make docs`. Do not edit it.*

Every number that decides a result has a name in the code, and one of four origins. `make thresholds` halves and doubles
each studied one, and prints what that does to small synthetic records. It shows how sensitive a choice is, and
validates none.
"""


@dataclass(frozen=True)
class Threshold:
    path: str
    name: str
    origin: str
    value: str
    meaning: str


def thresholds() -> Iterator[Threshold]:
    """Each constant that is annotated with an origin, with the comment beside it."""
    for path in sorted(_SOURCE.rglob("*.py")):
        source = path.read_text("utf-8")
        for node in ast.parse(source).body:
            if not isinstance(node, ast.AnnAssign) or node.value is None:
                continue
            if (origin := ast.unparse(node.annotation).partition("[")[0]) in _ORIGINS:
                meaning = source.splitlines()[(node.end_lineno or node.lineno) - 1].partition("  # ")[2]
                value = (ast.get_source_segment(source, node.value) or "").strip("()")
                yield Threshold(path.relative_to(_SOURCE).as_posix(), ast.unparse(node.target), origin, value, meaning)


def page() -> str:
    every = list(thresholds())
    counts = Counter(threshold.origin for threshold in every)
    origins = [(origin, meaning, str(counts[origin])) for origin, meaning in _ORIGINS.items()]
    blocks = [_INTRODUCTION, table(("origin", "meaning", "count"), origins)]
    for path, group in groupby(every, lambda threshold: threshold.path):
        rows = [(f"`{each.name}`", each.value, each.origin, each.meaning) for each in group]
        blocks += [f"## {path}", table(("name", "value", "origin", "meaning"), rows)]
    return joined(*blocks)
