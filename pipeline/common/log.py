"""What a run repaired, guessed or warns of. All of it goes into `summary.json` and the report."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from flumeloads.pipeline.common.findings import SEVERITIES, Finding, uncoded

Tell = Callable[[str, float], None]
"""Told the stage that is under way, and the share of the whole run that is done."""


@dataclass
class Log:
    findings: list[Finding] = field(default_factory=list)
    steps: list[dict[str, Any]] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return [finding.message for finding in self.findings if finding.severity != "note"]

    def warn(self, code: str, message: str) -> None:
        if (finding := Finding(code, SEVERITIES[code], message)) not in self.findings:
            self.findings.append(finding)

    def has(self, code: str) -> bool:
        return any(finding.code == code for finding in self.findings)

    def step(self, step: str, note: str, **sizes: Any) -> None:
        """Record something done to the data: its name, one sentence for the reader, and its sizes."""
        self.steps.append({"step": step, "note": note, **sizes})

    def taken(self, file: str, value: str) -> None:
        """Record, once, a value that a solver's input file has given."""
        if (step := {"step": "deck", "note": f"{file} gives {value}."}) not in self.steps:
            self.steps.append(step)

    def extend(self, other: "Log") -> None:
        self.findings = list(dict.fromkeys(self.findings + other.findings))
        self.steps += other.steps

    def to_dict(self) -> dict[str, Any]:
        return {"findings": [asdict(each) for each in self.findings], "warnings": self.warnings, "steps": self.steps}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        return cls([Finding(**each) for each in stored.get("findings") or uncoded(stored["warnings"])], stored["steps"])
