"""What was done to the record, how far it can be trusted, and how to repeat the run."""

import json
from typing import Any

from flumeloads.pipeline.loads.events.flags import FLAGS, has_flag
from flumeloads.pipeline.output.report.page import Block, Facts, Folded, Paragraph, Section, TextTable, Verbatim
from flumeloads.pipeline.output.report.quantities import counted, number, quantity
from flumeloads.pipeline.output.report.run.channels import channel_blocks, repairs_chart
from flumeloads.pipeline.output.report.run.sketch import sketch_chart
from flumeloads.pipeline.output.report.run.view import Run, sentence

_CHECKS = {"sampling": "Sample rate", "sensor_spacing": "Sensor spacing"}


def quality_section(run: Run) -> Section:
    """The set-up, the channels and their repairs, and the checks."""
    record = run.measurement.record
    size = f"{counted(record.sample_count, 'sample')} from {run.time_text(record.start_s)}"
    size += f" to {run.time_text(record.end_s)} s"
    steps = f"{'evenly' if record.even else 'unevenly'} spaced at {quantity(1 / record.step_s, 'Hz', 4)}"
    gaps = f", with {counted(len(record.gaps_s), 'gap')}" if record.gaps_s else ""
    facts: list[tuple[str, str | None]] = [("Record", f"{size}, {steps}{gaps}")]
    for key, label in _CHECKS.items():
        if check := run.summary["adequacy"].get(key):
            facts.append((label, f"{'Enough' if check['enough'] else 'Not enough'}. {check['note']}"))
    if run.measurement.loads:
        found = run.summary["events"]
        facts.append(("Noise", f"{quantity(found['noise'], run.load_si_unit)} (standard deviation)"))
        apart = quantity(found["min_separation_s"], "s")
        facts.append(("Events", f"Peaks over {quantity(found['threshold'], run.load_si_unit)}, at least {apart} apart"))
        facts.append(("Quasi-static window", quantity(found["quasi_static_window_s"], "s")))
    counts = {flag: int(has_flag(run.events, flag).sum()) for flag in FLAGS}
    flags = [[flag, count, f"They {FLAGS[flag]}."] for flag, count in counts.items() if count]
    done = [[sentence(step["step"].replace("_", " ")), step["note"]] for step in run.summary["steps"]]
    checks = [
        ["Yes" if check["held"] else "No", check["message"], number(check["figure"]), _allowed(check)]
        for check in run.summary["checks"]
    ]
    channels = [[c.name, c.kind, c.unit, c.z_m, c.x_m, c.angle_deg] for c in run.measurement.signals.channels]
    header = ["Channel", "Kind", "Unit", "z (m)", "x (m)", "Angle (°)"]
    blocks: list[Block] = [
        Facts(facts),
        *filter(None, [sketch_chart(run), *channel_blocks(run), repairs_chart(run)]),
        TextTable(["Flag", "Events", "Meaning"], flags, "Flagged events: those that are uncertain, or changed by hand"),
        TextTable(["Step", "Note"], done, "What was done to the record"),
        TextTable(["Held", "What was found", "Figure", "Allowed"], checks, "How the results agree with each other"),
        Folded(f"The {counted(len(channels), 'channel')}", [TextTable(header, channels)]),
    ]
    return Section("Data quality", blocks)


def _allowed(check: dict[str, Any]) -> str:
    low, high = check["low"], check["high"]
    return f"{low:g} or more" if high is None else f"{low:g}\u00a0to\u00a0{high:g}"


def settings_section(run: Run) -> Section:
    """The version, the inputs and the case, with which the run can be repeated."""
    summary, water = run.summary, run.summary["water"]
    case = summary["case"] | ({} if run.measurement.site.has_structure else {"structure": None})
    facts: list[tuple[str, str | None]] = [
        ("Version", f"flumeloads {summary['version']}"),
        ("Water", f"Density {water['density_kg_m3']:.6g} kg/m³, g = {water['gravity_m_s2']:g} m/s²"),
        ("Record format", summary["record"]["format"]),
    ]
    for source in summary["inputs"]:
        facts += [("Input", f"{source['path']} ({number(source['size_bytes'])} bytes)"), ("SHA-256", source["sha256"])]
    blocks: list[Block] = [
        Facts(facts),
        Paragraph(
            "Paths start at the result folder. To repeat the run, save the case below there as CASE.toml and give it "
            "to “flumeloads run”.",
            quiet=True,
        ),
        Folded("The case, with every default filled in", [Verbatim(case_text(case))]),
    ]
    return Section("Settings", blocks)


def case_text(case: dict[str, Any]) -> str:
    """As TOML, without what is unset."""
    lines = [f"{key} = {_toml(value)}" for key, value in case.items() if value and not isinstance(value, dict)]
    for name, table in case.items():
        if isinstance(table, dict) and (entries := _entries(table)):
            lines += ["", f"[{name}]", *entries]
    return "\n".join(lines)


def _entries(table: dict[str, Any]) -> list[str]:
    def key(name: str) -> str:
        return name if name.isascii() and name.isidentifier() else _toml(name)

    return [f"{key(name)} = {_toml(value)}" for name, value in table.items() if value is not None]


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_entries(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
