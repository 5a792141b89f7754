"""A prediction as text for a terminal, as strict JSON or as CSV, and which files it may replace."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.common.arrays import Columns
from flumeloads.pipeline.common.text import as_text
from flumeloads.pipeline.jobs.predict.prediction import FORMAT_VERSION, Prediction, option_name
from flumeloads.theory import METHODS, Method
from flumeloads.theory.errors import InputError
from flumeloads.theory.glossary import GLOSSARY, split_unit

_LABELS = {"swl": "at still water", "bed": "at the bed", "base": "at the base", "top": "at the top"}
_NOT_TEXT = (".xlsx", ".xls", ".ods", ".parquet", ".png", ".pdf", ".svg", ".gz", ".zip")
_START_CHARACTERS = 1 << 16
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def prediction_text(prediction: Prediction) -> str:
    """The inputs, the results and the verdict on the range, as an aligned table."""
    method, inputs, result, _ = prediction
    known = {name: value for name, value in result.quantities().items() if not math.isnan(value)}
    shown = {name: value for name, value in known.items() if inputs.get(name) != value} | prediction.calibrated()
    defaults = {name: "default" for name, value in method.defaults.items() if inputs.get(name, "") == value}
    width = max(len(label(name)) for name in (*inputs, *shown))
    lines = [f"{method.name}: {method.purpose}", "", "Input", *_rows(inputs, defaults, width)]
    if left_out := [option_name(name) for name in method.parameters if name not in inputs and name not in known]:
        lines.append(f"  not given: {', '.join(left_out)}")
    lines += ["", "Result", *_rows(shown, result.notes, width), ""]
    tested = [str(limit) for limit, value in result.checks.items() if not math.isnan(value)]
    verdict = f"In range: {', '.join(tested)}" if tested else "In range"
    lines.append(verdict if result.in_range else f"OUT OF RANGE: {result.reason}")
    return "\n".join(lines) + "\n"


def range_text(method: Method) -> str:
    """The method's limits on one line."""
    return ", ".join(map(str, method.limits)) or "none is stated"


def option_help(method: Method, parameter: str) -> str:
    """A parameter's meaning, with its unit, permitted values and default."""
    unit, default = split_unit(parameter)[1], method.defaults.get(parameter)
    permitted = GLOSSARY[parameter].permitted
    facts = [unit, permitted.words if permitted else ""]
    facts.append("required" if parameter in method.required else "" if default is None else f"default {default:g}")
    return f"{method.meaning(parameter)}." + (f"  [{'; '.join(filter(None, facts))}]" if any(facts) else "")


def label(name: str) -> str:
    """A quantity's name as words, without its unit."""
    words = split_unit(name)[0].split("_")
    if words[-2:-1] == ["pressure"]:
        words = [_LABELS.get(word, word) for word in words]
    return " ".join(words).replace("k rfh", "k_rFh")


def number_text(value: float) -> str:
    """Five significant digits, and no exponent for any size that a load has."""
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value + 0.0:.5g}"


def _rows(values: Mapping[str, Any], notes: Mapping[str, str], width: int) -> list[str]:
    texts = {name: value if isinstance(value, str) else number_text(value) for name, value in values.items()}
    return [
        f"  {label(name):<{width}}  {text:>11}  {split_unit(name)[1]:<6} {notes.get(name, '')}".rstrip()
        for name, text in texts.items()
    ]


def check_targets(sources: Mapping[str, Path | None], force: bool, **targets: Path | None) -> None:
    """Refuse an option's file if it is an input or another option's; without `force`, also if it is not our own."""
    taken = {owner: path for owner, path in sources.items() if path}
    for option, path in targets.items():
        if path is None:
            continue
        if path.is_dir():
            raise InputError(f"--{option} {path} is a folder. Name a file.")
        if option != "plot" and path.suffix.lower() in _NOT_TEXT:
            raise InputError(f"--{option} {path}: this is written as text, not as {path.suffix}. End the name in .csv.")
        for owner, other in taken.items():
            if path.resolve() == other.resolve() or (path.exists() and other.exists() and path.samefile(other)):
                raise InputError(f"--{option} {path} would overwrite {owner}. Choose another name.")
        if not force and not _is_replaceable(path, option):
            raise InputError(
                f"--{option} {path}: this file exists, and is not one that predict writes. Choose another name, or "
                "give --force to replace it."
            )
        taken[f"the file of --{option}"] = path


def _is_replaceable(path: Path, option: str) -> bool:
    """Whether the file is empty, a figure, or has the keys or the columns that `predict` writes."""
    if not path.is_file() or not path.stat().st_size:
        return True
    if option == "plot":
        return bool(path.suffix)
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        start = file.read(_START_CHARACTERS)
    if start.lstrip().startswith("{"):
        method = re.search(r'"method":\s*"([^"]*)"', start)
        return bool(method and method[1] in METHODS and '"format_version"' in start and '"in_range"' in start)
    names = re.split("[,;]", start.partition("\n")[0].replace('"', ""))
    if names[-2:] == ["in_range", "reason"]:
        return any(method.results[0] in names for method in METHODS.values())
    return names[:-1] == ["diagram", "z_m"]


def prediction_json(prediction: Prediction) -> str:
    """One flat object, with the names of the columns that `--cases` writes."""
    values = _known(prediction.inputs | prediction.answers())
    notes = {name: note for name, note in prediction.result.notes.items() if values[name] is not None}
    return _json(prediction.method, {**values, "notes": notes})


def cases_json(method: Method, table: Columns) -> str:
    """An object whose `cases` hold the table's rows."""
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    return _json(method, {"cases": [_known(dict(zip(table, row, strict=True))) for row in rows]})


def prediction_table(prediction: Prediction) -> Columns:
    """One row, with the columns that `--cases` writes."""
    return {name: np.array([value]) for name, value in (prediction.inputs | prediction.answers()).items()}


def diagram_table(prediction: Prediction) -> Columns:
    """A row for each point of each diagram."""
    diagrams = {name: build() for name, build in prediction.result.diagrams.items()}
    return {
        "diagram": np.repeat(list(diagrams), [diagram.z_m.size for diagram in diagrams.values()]),
        "z_m": np.concatenate([diagram.z_m for diagram in diagrams.values()]),
        next(iter(diagrams.values())).quantity: np.concatenate([diagram.values for diagram in diagrams.values()]),
    }


def table_csv(table: Columns) -> str:
    """The table with numbers to twelve digits, and text that no spreadsheet runs."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_text, table))
    writer.writerows(zip(*map(_cells, table.values()), strict=True))
    return text.getvalue()


def _cells(column: NDArray[Any]) -> list[str]:
    values = column.tolist()
    if column.dtype.kind == "f":
        return ["" if math.isnan(value) else f"{value + 0.0:.12g}" for value in values]
    if column.dtype.kind == "b":
        return ["true" if value else "false" for value in values]
    # A negative number among carried text is no formula, and must stay a number.
    return [text if _NUMBER.fullmatch(text) else as_text(text) for text in (value or "" for value in values)]


def _known(values: dict[str, Any]) -> dict[str, Any]:
    return {name: None if isinstance(value, float) and math.isnan(value) else value for name, value in values.items()}


def _json(method: Method, body: dict[str, Any]) -> str:
    document = {"format_version": FORMAT_VERSION, "method": method.name, **body, "range": list(map(str, method.limits))}
    return json.dumps(document, indent=2, allow_nan=False) + "\n"
