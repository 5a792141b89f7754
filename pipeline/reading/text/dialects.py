"""Programs whose text files say more than a plain table does."""

import re
from dataclasses import replace
from pathlib import Path

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.log import Log
from flumeloads.pipeline.reading.source import Column, Source
from flumeloads.pipeline.reading.text.cells import is_number, to_number
from flumeloads.pipeline.reading.text.delimited import text_and_head, text_grid
from flumeloads.pipeline.reading.text.header import Row
from flumeloads.pipeline.reading.text.layout import Layout, find_layout
from flumeloads.pipeline.reading.text.separators import split
from flumeloads.pipeline.reading.time_columns import Grid, timed_sources
from flumeloads.theory.errors import InputError

_PROBE = re.compile(r"#\s*Probe\s+(\d+)\s+\(([^)]*)\)")


def open_lvm(path: Path, options: Reading, log: Log) -> list[Source]:
    """LabVIEW: time is in `X_Value` columns, or follows from each channel's `X0` and `Delta_X`."""
    file, lines = text_and_head(path, options)
    separator = "," if any(re.match(r"Separator.Comma", line) for line in lines[:20]) else "\t"
    rows = [split(line, separator) for line in lines]
    names = next((at for at, row in enumerate(rows) if row[0] == "X_Value"), None)
    below = [] if names is None else rows[names + 1 : names + 300]
    head = [row for row in below if any(map(is_number, row)) and not row[0][:1].isalpha()]
    if names is None or not head:
        raise InputError(f"{path}: this LabVIEW file has no rows below a line of names (X_Value). Export it again.")
    settings = {row[0]: row for row in rows[:names]}
    labels = rows[names][:-1] if rows[names][-1] == "Comment" else rows[names]
    stated = settings.get("Decimal_Separator", ["", ""])[1:2]
    commas = stated == [","] or (stated != ["."] and any("," in cell for cell in head[0][: len(labels)]))
    decimal = options.decimal or ("," if commas else ".")

    def cells(key: str) -> Row:
        return (["", *settings.get(key, [])[1:]] + [""] * len(labels))[: len(labels)]

    if (dimension := next((cell for cell in cells("X_Dimension") if cell), "Time")) != "Time":
        raise InputError(
            f"{path}: its X dimension is {dimension}, not time, so it is no time series. Export the signal."
        )
    empty = [count == "0" for count in cells("Samples")]
    kept = tuple(at for at, label in enumerate(labels) if label and not empty[at])
    units = [cell or None for cell in cells("Y_Unit_Label")]
    layout = Layout(separator, decimal, True, labels, units, kept, lines[: names + 1], head, ragged=True)
    if any(row[0] for row in head):
        return timed_sources(text_grid(file, layout, "LabVIEW LVM", log), options, log)
    template = text_grid(file, replace(layout, value_columns=kept[1:]), "LabVIEW LVM", log).template
    clocks: dict[tuple[str, str], list[int]] = {}
    for index, at in enumerate(kept[1:]):
        clocks.setdefault((cells("X0")[at], cells("Delta_X")[at]), []).append(index)
    return [_lvm_source(template.only(owned), clock, decimal, options) for clock, owned in clocks.items()]


def _lvm_source(source: Source, clock: tuple[str, str], decimal: str, options: Reading) -> Source:
    start_s, step_s = (to_number(cell, decimal, stated=True) if is_number(cell) else 0.0 for cell in clock)
    # Delta_X is printed to six decimals, so the case may know the rate better.
    if options.sample_rate_hz and abs(step_s * options.sample_rate_hz - 1) < 0.05:
        step_s = 1 / options.sample_rate_hz

    return source.clocked(start_s, step_s) if step_s > 0 else replace(source, timed=False)


def open_catman(path: Path, options: Reading, log: Log) -> list[Source]:
    """catman's ASCII export: the names, each ending in `CH=n`, and the units head a long block of settings."""
    file, lines = text_and_head(path, options)
    code = next((found[1] for line in lines[:20] if (found := re.match(r"SEPARATOR:\s*(9|32|44|59)\b", line))), None)
    layout = find_layout(path, lines, options, log, chr(int(code)) if code and code != "32" else None)
    rows = [split(line, layout.separator) for line in layout.above]
    names = next((at for at, row in enumerate(rows[:-1]) if row and re.search(r"CH=\d+$", row[0])), None)
    if names is not None and min(len(rows[names]), len(rows[names + 1])) >= len(layout.labels):
        labels = [re.sub(r"\s*CH=\d+$", "", label) for label in rows[names][: len(layout.labels)]]
        layout = replace(layout, labels=labels, units=[unit or None for unit in rows[names + 1][: len(labels)]])
    steps_ms = {step for line in layout.above for step in re.findall(r"\bdt =\s*(\d+(?:[.,]\d+)?) ms", line)}
    sources = timed_sources(text_grid(file, layout, "catman ASCII", log), options, log)
    if not sources[0].timed and len(steps_ms) == 1 and (step_ms := float(steps_ms.pop().replace(",", "."))):
        return [sources[0].clocked(0.0, step_ms / 1000)]
    return sources


def open_openfoam(path: Path, options: Reading, log: Log) -> list[Source]:
    """OpenFOAM probes of a scalar field. They state no unit: p is in Pa, or divided by the density."""
    file, lines = text_and_head(path, options)
    probes = {found[1]: found[2] for line in lines if (found := _PROBE.match(line))}
    first = next((at for at, line in enumerate(lines) if line.strip() and not line.startswith("#")), len(lines))
    if any("(" in line for line in lines[first : first + 1]):
        raise InputError(f"{path}: these OpenFOAM probes hold vectors. Give the file of a scalar field, such as p.")
    layout = find_layout(path, [""] * first + lines[first:], options, log)
    listed = [line.split()[2:] for line in lines[:first] if re.fullmatch(r"#\s*(Probe|Time)(\s+\d+)+\s*", line)]
    numbers = listed[0] if listed else list(probes)
    if len(numbers) != len(layout.labels) - 1:
        raise InputError(
            f"{path}, line {first + 1}: the row does not hold a value for each of the {len(numbers)} probes."
        )
    layout = replace(layout, labels=["Time", *(f"probe_{number}" for number in numbers)])
    places = {at: probes[number].split() for at, number in enumerate(numbers, 2) if number in probes}
    return timed_sources(_of_a_model(text_grid(file, layout, "OpenFOAM probes", log), places), options, log)


def open_dualsphysics(path: Path, options: Reading, log: Log) -> list[Source]:
    """DualSPHysics' MeasureTool: rows of the points' positions stand above the names."""
    file, lines = text_and_head(path, options)
    layout = find_layout(path, lines, options, log)
    axes = [split(line, layout.separator) for line in layout.above if re.search(r"Pos\.?[XYZ]", line, re.IGNORECASE)]
    places = {at: list(place) for at, place in enumerate(zip(*axes, strict=False), 1)}
    return timed_sources(_of_a_model(text_grid(file, layout, "DualSPHysics", log), places), options, log)


def _of_a_model(grid: Grid, places: dict[int, Row]) -> Grid:
    """A model's axes need not start at still water, so a position is only passed on as a remark."""

    def placed(column: Column) -> Column:
        place = places.get(column.position)
        return replace(column, remark=f"at ({', '.join(place)}) on the model's axes") if place else column

    columns = tuple(map(placed, grid.template.columns))
    return replace(grid, template=replace(grid.template, columns=columns, exact_times=True))
