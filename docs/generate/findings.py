"""`findings.md`."""

from flumeloads.pipeline.common.findings import CODES
from generate.markup import joined, table

_INTRODUCTION = """
# Findings

*This page is generated from `pipeline/common/findings.py` by `make docs`. Do not edit it.*

A finding tells you that a run repaired or guessed something, or warns of a result. Look its code up here to learn
what to do. Each finding has a `code` that stays the same between releases, a `severity`, and a `message` with the
details. They stand in the report, and under `findings` in `summary.json`. Routine cleaning, such as zeroing and the
removal of hum, is no finding: it is listed under `steps`.

| severity | meaning | in the terminal | among the `warnings` |
|---|---|---|---|
| `serious` | A headline number may be wrong by a tenth or more. | It is printed; `run --strict` exits with 3. | yes |
| `caution` | Something was repaired or guessed, or a result is uncertain. | It is counted. | yes |
| `note` | Something is worth knowing. | It is counted. | no |

A run also checks its results against each other, so that it notices a fault that no rule foresaw.
[`checks` in `summary.json`](results.md#checks) lists each check that applies, and one that fails is a serious finding.
"""


def page() -> str:
    blocks, last = [_INTRODUCTION], None
    for (severity, topic), codes in CODES.items():
        rows = [(f"`{code}`", *explanation) for code, explanation in codes.items()]
        blocks += [f"## {severity.capitalize()}"] * (severity != last)
        blocks += [f"### {topic}", table(("code", "what was seen", "what to do"), rows)]
        last = severity
    return joined(*blocks)
