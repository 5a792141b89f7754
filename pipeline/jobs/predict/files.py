"""What `predict` writes: strict JSON or CSV, never over another's file, and never half a file."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flumeloads.pipeline.common.arrays import Columns
from flumeloads.pipeline.common.text import as_text
from flumeloads.pipeline.jobs.predict.prediction import FORMAT_VERSION, Prediction
from flumeloads.theory import Method
from flumeloads.theory.errors import InputError

_NOT_TEXT = (".xlsx", ".xls", ".ods", ".parquet", ".png", ".pdf", ".svg", ".gz", ".zip")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def check_targets(sources: Mapping[str, Path | None], **targets: Path | None) -> None:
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
        taken[f"the file of --{option}"] = path


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Each is written beside its place and then renamed, so that a failure leaves an earlier file as it was."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():
                # A pipe or a device is written to, not replaced.
                path.write_bytes(content)
                continue
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
            drafts[draft] = target
            draft.write_bytes(content)
        for draft, path in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Check its folder, rights and disk.") from None
    finally:
        for draft in filter(Path.exists, drafts):
            draft.unlink()


def prediction_json(prediction: Prediction) -> str:
    """One flat object, with the names of the columns that `--cases` writes."""
    values = _known(prediction.inputs | prediction.answers())
    notes = {name: note for name, note in prediction.result.notes.items() if values[name] is not None}
    return _json(prediction.method, {**values, "notes": notes})


def cases_json(method: Method, table: Columns) -> str:
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    return _json(method, {"cases": [_known(dict(zip(table, row, strict=True))) for row in rows]})


def prediction_table(prediction: Prediction) -> Columns:
    return {name: np.array([value]) for name, value in (prediction.inputs | prediction.answers()).items()}


def diagram_table(prediction: Prediction) -> Columns:
    diagrams = {name: build() for name, build in prediction.result.diagrams.items()}
    return {
        "diagram": np.repeat(list(diagrams), [diagram.z_m.size for diagram in diagrams.values()]),
        "z_m": np.concatenate([diagram.z_m for diagram in diagrams.values()]),
        next(iter(diagrams.values())).quantity: np.concatenate([diagram.values for diagram in diagrams.values()]),
    }


def table_csv(table: Columns) -> str:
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
